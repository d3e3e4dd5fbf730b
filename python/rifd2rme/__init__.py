"""Relational databases and files to RDF, by RIF-PRD rules, R2RML, RML or YARRRML.

>>> mapping = rifd2rme.Mapping("direct", db="shop.db")
>>> mapping.write("shop.ttl")
"""

# What an export does not need is imported where it is used, so that a short script starts sooner.
from rifd2rme._calls import Progress
from rifd2rme._core import version as __version__
from rifd2rme._errors import Cancelled, Error, MappingWarning, Message
from rifd2rme._mapping import Mapping
from rifd2rme._options import Text
from rifd2rme._reports import Changeset, Coverage, Difference, Explanation, Preview, Printed, Schema
from rifd2rme._samples import copy_samples
from rifd2rme._solutions import Answer
from rifd2rme._store import Store, sync_endpoint
from rifd2rme._terms import IRI, BlankNode, Literal, Statement, Term

__all__ = [
    "IRI",
    "Answer",
    "BlankNode",
    "Cancelled",
    "Changeset",
    "Coverage",
    "Difference",
    "Error",
    "Explanation",
    "Literal",
    "Mapping",
    "MappingWarning",
    "Message",
    "Preview",
    "Printed",
    "Progress",
    "Schema",
    "Statement",
    "Store",
    "Term",
    "Text",
    "__version__",
    "copy_samples",
    "load_ipython_extension",
    "sync_endpoint",
]


def load_ipython_extension(shell: object) -> None:
    """IPython calls this at `%load_ext rifd2rme`."""
    from rifd2rme._magic import register

    register(shell)
