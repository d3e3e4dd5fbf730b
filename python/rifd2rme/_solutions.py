"""The answer to a SPARQL query, and graphs as rdflib has them."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, Any

from rifd2rme import _core, _html
from rifd2rme._calls import Caller, Emit
from rifd2rme._options import bytes_in
from rifd2rme._terms import Literal, OwnTerms, RdflibTerms, Term, optional_library

if TYPE_CHECKING:
    import pandas
    import polars
    import rdflib

Solution = tuple[Term | None, ...]

_MOST_SHOWN = 50


def merged_graph(stream: Callable[[RdflibTerms], Generator[Any, None, None]]) -> rdflib.Graph:
    """`stream` gives lists of triples or quads."""
    terms = RdflibTerms()
    graph: rdflib.Graph = terms.rdflib.Graph()
    add = graph.store.add
    with contextlib.closing(stream(terms)) as batches:
        for row in itertools.chain.from_iterable(batches):
            add(row[:3], graph, False)
    return graph


def _shown(term: Term | None) -> str:
    if isinstance(term, Literal):
        return term.value + (f"@{term.language}" if term.language else "")
    return "" if term is None else term.to_python()


class Answer:
    """Each solution is a tuple with a term, or None, for each of the `columns`. A graph has three.

    Solutions are streamed, and not kept: each further use asks the query again. Until the first use has
    ended, or `close` is called, a long answer holds its snapshot of the database.
    """

    def __init__(
        self, caller: Caller, sparql: str, timeout: float | None, memory: int | str | None, union_default_graph: bool, store: str = ""
    ) -> None:
        self._caller = caller
        self._sparql = sparql
        self._options = _core.QueryOptions(timeout or 0, bytes_in(memory), union_default_graph, store)
        self._unused: Generator[Any, None, None] | None = self._ask(OwnTerms())
        form, columns = next(self._unused)
        self.form: str = form  # "select", "ask", or "graph" for CONSTRUCT and DESCRIBE
        self.columns: list[str] = columns

    def _ask(self, terms: _core.TermFactory) -> Generator[Any, None, None]:
        """Gives the form and the columns, and then lists of rows."""
        sparql, options = self._sparql, self._options

        def work(session: _core.Session, emit: Emit) -> None:
            session.query(sparql, options, lambda *head: emit(head), terms, emit)

        return self._caller.stream(work)

    def _ask_again(self, terms: _core.TermFactory) -> Generator[Any, None, None]:
        batches = self._ask(terms)
        next(batches)
        return batches

    def __iter__(self) -> Generator[Solution, None, None]:
        batches, self._unused = self._unused or self._ask_again(OwnTerms()), None
        with contextlib.closing(batches):
            yield from itertools.chain.from_iterable(batches)

    def _first(self, count: int) -> list[Solution]:
        with contextlib.closing(self.__iter__()) as solutions:
            return list(itertools.islice(solutions, count))

    def __bool__(self) -> bool:
        """Whether there is a solution, which is the answer to ASK."""
        return bool(self._first(1))

    def close(self) -> None:
        if self._unused is not None:
            self._unused.close()
        self._unused = None

    def _values(self) -> dict[str, list[object]]:
        rows = [[None if term is None else term.to_python() for term in row] for row in self]
        return {name: [row[place] for row in rows] for place, name in enumerate(self.columns)}

    def to_pandas(self) -> pandas.DataFrame:
        """Literals become Python's values, as `Literal.to_python` gives them, and IRIs text."""
        library = optional_library("pandas")
        columns: dict[str, Any] = self._values()
        for name, values in columns.items():
            # Beside a missing value, pandas would round integers to floats.
            if set(map(type, values)) == {int, type(None)}:
                columns[name] = library.array(values)
        frame: pandas.DataFrame = library.DataFrame(columns)
        return frame

    def to_polars(self) -> polars.DataFrame:
        """As `to_pandas`. A column that has values of several types is of Python's objects."""
        library = optional_library("polars")
        frame: polars.DataFrame = library.DataFrame(
            [
                library.Series(name, values, dtype=library.Object if len({type(value) for value in values} - {type(None)}) > 1 else None)
                for name, values in self._values().items()
            ]
        )
        return frame

    def graph(self) -> rdflib.Graph:
        """The result of CONSTRUCT or DESCRIBE."""
        if self.form != "graph":
            raise ValueError("only CONSTRUCT and DESCRIBE give a graph")
        self.close()
        return merged_graph(self._ask_again)

    def _repr_mimebundle_(self, **_: Iterable[str] | None) -> dict[str, str]:
        if self.form == "ask":
            return {"text/plain": str(bool(self))}
        rows = [[_shown(term) for term in row] for row in self._first(_MOST_SHOWN + 1)]
        more = f"The first {_MOST_SHOWN} solutions" if len(rows) > _MOST_SHOWN else ""
        del rows[_MOST_SHOWN:]
        return {
            "text/plain": "\n".join(["\t".join(row) for row in [self.columns, *rows]] + [more]).rstrip("\n"),
            "text/html": _html.table(self.columns, rows) + _html.paragraph(more),
        }

    def __repr__(self) -> str:
        return f"<rifd2rme.Answer: {self.form} {' '.join(self.columns)}>"
