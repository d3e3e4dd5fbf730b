"""Results that print as the commands print them, and show in a notebook as trees, tables and pictures."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from rifd2rme import _core, _html
from rifd2rme._terms import Literal, OwnTerms, Statement

Node = dict[str, Any]

_MOST_DRAWN = 40
_MOST_LISTED = 200


def statement_of(line: str) -> Statement:
    return Statement._make(_core.parse_statement(line, OwnTerms()))


class Printed(str):
    """A text that shows with its line breaks, and with no quotes."""

    __slots__ = ()

    def __repr__(self) -> str:
        return self.rstrip("\n")


class _Report:
    def __init__(self, report: _core.Report) -> None:
        self.text = report.text

    def __repr__(self) -> str:
        return self.text.rstrip("\n")


def _tree_html(node: Node, is_open: bool = True) -> str:
    heading = f"<b>{_html.text(node['kind'])}</b> {_html.code(node.get('readable', node['text']))}"
    if "file" in node:
        heading += f" <small>{_html.text(node['file'])}:{node['line']}</small>"
    values = node.get("values", [])
    parts = [_html.table([one["name"] for one in values], [[one["value"] for one in values]])] if values else []
    parts += [_tree_html(child, child["kind"] != "firing") for child in node.get("children", [])]
    return _html.branch(heading, parts, is_open)


class Explanation(_Report):
    """Why a triple is there or is not, or what a rule gave. It is true unless a triple is missing.

    `tree` has all of it, as `explain --format json` does, and `full` is that as text.
    """

    def __init__(self, summary: _core.Report, full: _core.Report) -> None:
        super().__init__(summary)
        self.full = Printed(full.text)
        self.tree: Node = json.loads(full.json)
        self._summary: Node = json.loads(summary.json)

    def __bool__(self) -> bool:
        return bool(self.tree["kind"] != "missing triple")

    def _repr_html_(self) -> str:
        rest = "" if self.full == self.text else _html.branch("In full", [_tree_html(self.tree)], is_open=False)
        return _tree_html(self._summary) + rest


@dataclass(frozen=True)
class PredicateDifference:
    predicate: str
    added: int
    removed: int
    added_examples: list[Statement]
    removed_examples: list[Statement]


class Difference(_Report):
    """`added` counts what only the first graph has, and `removed` what only the second has. It is true if they differ."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        found = json.loads(report.json)
        self.added: int = found["added"]
        self.removed: int = found["removed"]
        self.common: int = found["common"]
        self.predicates = [
            PredicateDifference(
                one["predicate"], one["added"], one["removed"], _examples(one["addedExamples"]), _examples(one["removedExamples"])
            )
            for one in found["predicates"]
        ]

    def __bool__(self) -> bool:
        return bool(self.predicates)

    def _repr_html_(self) -> str:
        """The text has the mapping's short names: a line for each predicate, with its examples indented."""
        *lines, summary = self.text.rstrip("\n").split("\n")
        rows: list[list[str]] = []
        for line in lines:
            if line.startswith("  "):
                rows[-1][3] += line[2:] + "\n"
            else:
                name, _, counts = line.rpartition(": ")
                rows.append([name, *counts.split(), ""])
        return (_html.table(["Predicate", "Only here", "Only there", "Examples"], rows) if rows else "") + _html.paragraph(summary)


def _examples(lines: list[str]) -> list[Statement]:
    return [statement_of(_with_labels(line) + " .\n") for line in lines]


def _with_labels(line: str) -> str:
    """An example has [] for a blank node."""
    start, quote, rest = line.partition('"')
    literal, close, end = rest.rpartition('"')
    before, after = (" ".join("_:b" if word == "[]" else word for word in part.split(" ")) for part in (start, end))
    return before + quote + literal + close + after


@dataclass(frozen=True)
class Covered:
    """A table, a column or a foreign key. The `verdict` is as `show coverage` prints it."""

    kind: str
    name: str
    verdict: str
    rules: list[str]
    reason: str


class Coverage(_Report):
    """What the rules map, and what can be recovered from the graph. `coverage["book.title"]` is one entry."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.entries = [Covered(**entry) for entry in json.loads(report.json)]

    def __iter__(self) -> Iterator[Covered]:
        return iter(self.entries)

    def __getitem__(self, name: str) -> Covered:
        return {entry.name: entry for entry in self.entries}[name]

    def _repr_html_(self) -> str:
        rows = [[entry.name, entry.verdict, ", ".join(entry.rules), entry.reason] for entry in self.entries]
        return _html.table(["Name", "Verdict", "Rules", "Why"], rows) + _html.paragraph(self.text.splitlines()[-1].removeprefix("-- "))


class Schema:
    """`tables` has the names of each table's columns, with their SQL types."""

    def __init__(self, text: str) -> None:
        self._outlines: list[Node] = json.loads(text)
        self.tables: dict[str, dict[str, str]] = {
            table["name"]: {column["name"]: column["type"] for column in table["columns"]} for table in self._outlines
        }

    def __repr__(self) -> str:
        return "\n".join(f"{name}({', '.join(columns)})" for name, columns in self.tables.items())

    def _repr_html_(self) -> str:
        drawn = _html.picture(self._dot(), repr(self)) if len(self.tables) <= _MOST_DRAWN else ""
        rows = [[table, name, sql_type] for table, columns in self.tables.items() for name, sql_type in columns.items()]
        return drawn or _html.table(["Table", "Column", "Type"], rows)

    def _dot(self) -> Iterator[str]:
        for number, table in enumerate(self._outlines):
            rows = [f'<tr><td colspan="2" bgcolor="#d4e4fb"><b>{_html.label(table["name"])}</b></td></tr>']
            for place, column in enumerate(table["columns"]):
                name = ("<u>{}</u>" if column["isKey"] else "{}").format(_html.label(column["name"]))
                rows.append(
                    f'<tr><td align="left" port="in{place}">{name}</td><td align="left" port="out{place}">{_html.label(column["type"])}</td></tr>'
                )
            yield f't{number} [shape=plain, label=<<table cellborder="0" cellspacing="0" color="#9aa5b4">{"".join(rows)}</table>>];'
            for key in table["references"]:
                yield f"t{number}:out{key['column']}:e -> t{key['table']}:in{key['target']}:w;"


@dataclass(frozen=True, repr=False)
class Preview:
    """The statements of the first rows of each table. `note` says what is left out, if anything is."""

    statements: list[Statement]
    note: str
    _short_names: dict[str, str] = field(compare=False)

    def __iter__(self) -> Iterator[Statement]:
        return iter(self.statements)

    def __len__(self) -> int:
        return len(self.statements)

    def _rows(self) -> list[list[str]]:
        return [[self._short_names[term.n3()] for term in one if term is not None] for one in self.statements[:_MOST_LISTED]]

    def _last_words(self) -> str:
        more = len(self) - _MOST_LISTED
        return (f"{more:,} more statements. " if more > 0 else "") + self.note

    def __repr__(self) -> str:
        return "\n".join([*(" ".join(row) + " ." for row in self._rows()), self._last_words()]).rstrip("\n")

    def _repr_html_(self) -> str:
        rows = self._rows()
        listed = _html.table(["Subject", "Predicate", "Object", "Graph"][: max(map(len, rows), default=3)], rows)
        drawn = _html.picture(self._dot(rows), f"{len(self)} statements") if 0 < len(self) <= _MOST_DRAWN else ""
        return (drawn + _html.branch("As a table", [listed], is_open=False) if drawn else listed) + _html.paragraph(self._last_words())

    def _dot(self, rows: Sequence[Sequence[str]]) -> Iterator[str]:
        """A literal is drawn once for each statement."""
        nodes: dict[object, str] = {}
        for number, (statement, names) in enumerate(zip(self.statements, rows, strict=True)):
            ends = []
            for term, name in ((statement.subject, names[0]), (statement.object, names[2])):
                is_literal = isinstance(term, Literal)
                ends.append(nodes.setdefault(number if is_literal else term, f"n{len(nodes)}"))
                style = "" if is_literal else ', style="filled,rounded", fillcolor="#d4e4fb"'
                yield f'{ends[-1]} [shape=box, color="#9aa5b4", label=<{_html.label(name)}>{style}];'
            yield f"{ends[0]} -> {ends[1]} [label=<{_html.label(names[1])}>];"


class Changeset:
    """The statements to remove and to add. `text` is the same as RDF Patch. It is true unless it is empty."""

    def __init__(self, text: str) -> None:
        self.text = text
        lines = text.split("\n")
        self.removed = [statement_of(line[2:] + "\n") for line in lines if line.startswith("D ")]
        self.added = [statement_of(line[2:] + "\n") for line in lines if line.startswith("A ")]

    def __bool__(self) -> bool:
        return bool(self.removed or self.added)

    def __repr__(self) -> str:
        return self.text.rstrip("\n") or "no change"

    def _repr_html_(self) -> str:
        rows = [[sign, one.n3()] for sign, some in (("-", self.removed), ("+", self.added)) for one in some[:_MOST_LISTED]]
        return (_html.table(["", "Statement"], rows) if rows else "") + _html.paragraph(
            f"{len(self.removed):,} removed, {len(self.added):,} added"
        )
