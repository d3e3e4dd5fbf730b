"""The cell magic %%rifd2rme, which runs a cell of rules, R2RML or YARRRML."""

from __future__ import annotations

import argparse
import shlex
from typing import Any, NoReturn

from rifd2rme._mapping import Mapping
from rifd2rme._options import Text
from rifd2rme._reports import Preview


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}\n{self.format_usage()}")


def _parser() -> _Parser:
    parser = _Parser(prog="%%rifd2rme", add_help=False)
    parser.add_argument("mappings", nargs="*", metavar="MAPPING", help="files and rule bases to combine with the cell")
    parser.add_argument("--db", metavar="SOURCE")
    parser.add_argument("--tables", metavar="NAME,NAME", help="variables that hold data frames, as tables of those names")
    parser.add_argument("--base", metavar="IRI")
    parser.add_argument("--ontology", metavar="FILE", action="append", default=[])
    parser.add_argument("--rows", metavar="N", type=int, default=10, help="how many rows of each table to preview (10)")
    parser.add_argument("--name", metavar="VARIABLE", default="mapping", help="what the Mapping is kept as (mapping)")
    return parser


def register(shell: Any) -> None:
    def rifd2rme(line: str, cell: str) -> Preview:
        given = _parser().parse_intermixed_args(shlex.split(line))
        tables = {name: shell.ev(name) for name in given.tables.split(",")} if given.tables else None
        # With a line for the magic's own, a message has the line that the notebook shows.
        text = Text(cell if cell.startswith("<?xml") else "\n" + cell, "cell")
        mapping = Mapping(*given.mappings, text, db=given.db, tables=tables, base=given.base, ontology=given.ontology)
        shell.user_ns[given.name] = mapping
        return mapping.preview(given.rows)

    rifd2rme.__doc__ = "Runs the cell as a mapping, and previews its graph.\n\n" + _parser().format_help()
    shell.register_magic_function(rifd2rme, magic_kind="cell")
