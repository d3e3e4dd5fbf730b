"""RDF terms and statements, and their counterparts in Python and in rdflib."""

from __future__ import annotations

import contextlib
import datetime
import decimal
import importlib
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any, NamedTuple

XSD = "http://www.w3.org/2001/XMLSchema#"
_INTEGER_TYPES = (
    "integer long int short byte nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger "
    "unsignedLong unsignedInt unsignedShort unsignedByte"
)


def _with_offset(text: str) -> str:
    """Python 3.10 does not read Z."""
    return text.replace("Z", "+00:00")


_READERS: dict[str, Callable[[str], object]] = {
    **{XSD + name: int for name in _INTEGER_TYPES.split()},
    XSD + "decimal": decimal.Decimal,
    XSD + "double": float,
    XSD + "float": float,
    XSD + "boolean": {"true": True, "1": True, "false": False, "0": False}.__getitem__,
    XSD + "date": datetime.date.fromisoformat,
    XSD + "time": lambda text: datetime.time.fromisoformat(_with_offset(text)),
    XSD + "dateTime": lambda text: datetime.datetime.fromisoformat(_with_offset(text)),
    XSD + "hexBinary": bytes.fromhex,
}


@dataclass(frozen=True, slots=True)
class IRI:
    value: str

    def n3(self) -> str:
        """The term as N-Triples has it."""
        return f"<{self.value}>"

    def to_python(self) -> str:
        return self.value


@dataclass(frozen=True, slots=True)
class BlankNode:
    value: str

    def n3(self) -> str:
        return f"_:{self.value}"

    def to_python(self) -> str:
        return self.n3()


@dataclass(frozen=True, slots=True)
class Literal:
    value: str
    datatype: IRI = IRI(XSD + "string")
    language: str = ""

    def n3(self) -> str:
        text = json.dumps(self.value, ensure_ascii=False)
        if self.language:
            return f"{text}@{self.language}"
        return text if self.datatype.value == XSD + "string" else f"{text}^^{self.datatype.n3()}"

    def to_python(self) -> object:
        """A number, a truth value, a date, a time or bytes, if Python has that value. Else the text."""
        with contextlib.suppress(KeyError, ValueError, decimal.InvalidOperation):
            return _READERS[self.datatype.value](self.value)
        return self.value


Term = IRI | BlankNode | Literal


class Statement(NamedTuple):
    """A triple, with its graph unless that is the default one."""

    subject: Term
    predicate: IRI
    object: Term
    graph: Term | None = None

    def n3(self) -> str:
        return " ".join(term.n3() for term in self if term is not None)


class OwnTerms:
    """The factory with which the library makes the terms above."""

    iri = IRI
    blank_node = BlankNode
    literal = Literal


def optional_library(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as missing:
        raise ModuleNotFoundError(f"this needs {name}: pip install {name}", name=name) from missing


class RdflibTerms:
    """The factory of rdflib's terms. They are what its parser would make of the N-Triples."""

    def __init__(self) -> None:
        self.rdflib = optional_library("rdflib")
        self.iri = self.rdflib.URIRef
        self.blank_nodes: dict[str, object] = {}
        self.string = self.iri(XSD + "string")

    def blank_node(self, label: str, /) -> object:
        """Each graph has its own, so that two of them can be merged."""
        if label not in self.blank_nodes:
            self.blank_nodes[label] = self.rdflib.BNode()
        return self.blank_nodes[label]

    def literal(self, value: str, datatype: Any, language: str, /) -> object:
        if language:
            return self.rdflib.Literal(value, lang=language)
        return self.rdflib.Literal(value, datatype=None if datatype == self.string else datatype)


def as_turtle(term: object, is_object: bool) -> str:
    """A term of ours or of rdflib, a Python value, or a text as `Mapping.explain` describes it."""
    if hasattr(term, "n3"):
        return str(term.n3())
    if isinstance(term, bool | int):
        return str(term).lower()
    if isinstance(term, decimal.Decimal):
        return Literal(f"{term.normalize():f}", IRI(XSD + "decimal")).n3()
    if isinstance(term, datetime.date):
        kind = "dateTime" if isinstance(term, datetime.datetime) else "date"
        return Literal(term.isoformat().replace("+00:00", "Z"), IRI(XSD + kind)).n3()
    if not isinstance(term, str):
        raise TypeError(f"{term!r} is no term; give it as a rifd2rme.Literal")
    if re.match(r"[a-z][\w+.-]*://\S*$|urn:\S*$", term):
        return f"<{term}>"
    if term.startswith(("<", '"', "_:")) or re.fullmatch(r"([^\W\d][\w.-]*)?:[\w.%-]*", term) or (term == "a" and not is_object):
        return term
    return Literal(term).n3() if is_object else f"<{term}>"
