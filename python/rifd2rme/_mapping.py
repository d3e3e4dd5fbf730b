"""A mapping with its data, and all that the commands do with them."""

from __future__ import annotations

import codecs
import contextlib
import io
import itertools
import os
from collections import abc
from collections.abc import Callable, Generator, Sequence
from typing import IO, TYPE_CHECKING, Any, Literal

from rifd2rme import _core
from rifd2rme._calls import Caller, Progress
from rifd2rme._options import Document, Documents, PathLike, add_documents, bytes_in, names_of, password_or_variable, path_of, paths_of
from rifd2rme._reports import Changeset, Coverage, Difference, Explanation, Preview, Printed, Schema
from rifd2rme._solutions import Answer, merged_graph
from rifd2rme._terms import OwnTerms, RdflibTerms, Statement, as_turtle

if TYPE_CHECKING:
    import rdflib

    from rifd2rme._frames import Columns

Format = Literal["nt", "nq", "ttl", "trig", "jsonld", "rdf"]
PatchFormat = Literal["patch", "sparql", "nq"]
Stage = Literal["facts", "firings", "derived", "rules", "plan", "sql", "coverage"]


class Mapping:
    """Files, built-in rule bases and texts, which combine. The keywords are the commands' options.

    A string that has a line break, or starts as a document does, is a text. Each call reads the files
    and the database anew. Any threads may share a mapping.
    """

    def __init__(
        self,
        *documents: Document,
        db: PathLike | None = None,
        tables: abc.Mapping[str, Any] | None = None,
        primary_keys: abc.Mapping[str, Columns] | None = None,
        foreign_keys: abc.Mapping[str, str] | None = None,
        sources: abc.Mapping[str, PathLike] | None = None,
        password: str | None = None,
        db_schema: str | Sequence[str] = (),
        include: str | Sequence[str] = (),
        exclude: str | Sequence[str] = (),
        csv_dialect: abc.Mapping[str, str] | None = None,
        base: str | None = None,
        imports: abc.Mapping[str, PathLike] | None = None,
        infer: Documents = (),
        ontology: Documents = (),
        entailment: PathLike | None = None,
        strict: bool = False,
        rich_values: bool = False,
        on_error: Literal["fail", "skip"] = "fail",
        skolem: bool = False,
        graph_per_pivot: bool = False,
        schema_only: bool = False,
        shard: tuple[int, int] = (0, 1),
        snapshot: str | None = None,
        threads: int | None = None,
        memory: int | str | None = None,
        max_firings: int | None = None,
        max_facts: int | None = None,
        progress: bool | Callable[[Progress], object] = True,
    ) -> None:
        if tables is not None and db is not None:
            raise ValueError("give db or tables, and not both")
        if tables is None and (primary_keys or foreign_keys):
            raise ValueError("primary_keys and foreign_keys are for tables")
        if on_error not in ("fail", "skip"):
            raise ValueError(f"on_error is 'fail' or 'skip', and not {on_error!r}")
        frames = None
        if tables is not None:
            from rifd2rme._frames import FrameDatabase

            frames = FrameDatabase(tables, primary_keys or {}, foreign_keys or {})
        job = _core.Job()
        texts: dict[str, str] = {}
        job.mapping, job.infer, job.ontologies = (add_documents(some, texts) for some in (documents, infer, ontology))
        job.texts = texts
        job.database = path_of(db) if frames is None else frames.path
        job.password = password_or_variable(password)
        job.sources, job.imports, job.csv_dialect = paths_of(sources), paths_of(imports), dict(csv_dialect or {})
        job.schemas, job.include, job.exclude = names_of(db_schema), names_of(include), names_of(exclude)
        job.base, job.entailment, job.snapshot = base or "", path_of(entailment), snapshot or ""
        job.strict, job.rich_values, job.skip_errors = strict, rich_values, on_error == "skip"
        job.skolem, job.graph_per_pivot, job.schema_only = skolem, graph_per_pivot, schema_only
        job.shard, job.shards = shard
        job.threads = threads or len(os.sched_getaffinity(0))
        job.memory, job.max_firings, job.max_facts = bytes_in(memory), max_firings or 0, max_facts or 0
        job.on_print = print
        self._caller = Caller(job, progress, frames)
        # Each later call gives the warnings.
        self._caller.call(_core.Session.load, warns=False)

    def __repr__(self) -> str:
        return f"<rifd2rme.Mapping of {', '.join(self._caller.job.mapping)}>"

    def cancel(self) -> None:
        """Stops the calls of this mapping that run now, which raise `Cancelled`. Later ones work."""
        self._caller.cancel()

    # The graph

    def write(self, output: PathLike | IO[bytes] | IO[str], format: Format | None = None, *, provenance: PathLike | None = None) -> int:
        """Writes to a path, whole or not at all, or to an open file. Gives the number of statements.

        The format, and a path's compression, go by its extension. Else it is N-Quads.
        """
        if isinstance(output, str | os.PathLike):
            path = os.fspath(output)
            return self._caller.call(lambda session: session.write_file(path, format or "", path_of(provenance)))
        if provenance is not None:
            raise ValueError("provenance needs a path as the output")
        file: IO[Any] = output
        decode = codecs.getincrementaldecoder("utf-8")().decode if isinstance(file, io.TextIOBase) else bytes
        return self._caller.feed(lambda session, emit: session.write(format or "nq", emit), lambda block: file.write(decode(block)))

    def serialize(self, format: Format = "nq") -> Printed:
        """The whole graph as one text."""
        text = io.StringIO(newline="")
        self.write(text, format)
        return Printed(text.getvalue())

    def _batches(self, terms: _core.TermFactory) -> Generator[Any, None, None]:
        return self._caller.stream(lambda session, emit: session.statements(terms, emit))

    def statements(self) -> Generator[Statement, None, None]:
        """Streams each statement once. To close or drop the iterator stops the work."""
        with contextlib.closing(self._batches(OwnTerms())) as batches:
            yield from map(Statement._make, itertools.chain.from_iterable(batches))

    def graph(self) -> rdflib.Graph:
        """The triples of all graphs, in rdflib."""
        return merged_graph(self._batches)

    def dataset(self) -> rdflib.Dataset:
        """The same with named graphs kept apart."""
        terms = RdflibTerms()
        dataset: rdflib.Dataset = terms.rdflib.Dataset()
        with contextlib.closing(self._batches(terms)) as batches:
            for row in itertools.chain.from_iterable(batches):
                dataset.add(row[:3] if row[3] is None else row)
        return dataset

    def preview(self, rows: int = 10) -> Preview:
        """The statements of the first rows of each table."""

        def work(session: _core.Session) -> Preview:
            found: list[tuple[Any, ...]] = []
            note = session.preview(rows, OwnTerms(), found.extend)
            names = list({term.n3() for row in found for term in row if term is not None})
            return Preview([Statement._make(row) for row in found], note, dict(zip(names, session.shorten(names), strict=True)))

        return self._caller.call(work)

    def query(
        self, sparql: str, *, timeout: float | None = None, memory: int | str | None = None, union_default_graph: bool = False
    ) -> Answer:
        """Answers SPARQL on the live database. The query may use the mapping's prefixes."""
        return Answer(self._caller, sparql, timeout, memory, union_default_graph)

    def diff(self, against: Mapping | Documents | None = None, *, expect: PathLike | None = None, examples: int = 3) -> Difference:
        """Compares with another `Mapping`, with documents that get this one's options, or with a file of RDF."""
        if (against is None) == (expect is None):
            raise ValueError("give either against or expect")
        if against is None:
            return Difference(self._caller.call(lambda session: session.diff_with_file(path_of(expect), examples)))
        if isinstance(against, Mapping):
            return Difference(self._caller.call(lambda session: session.diff_with_job(against._caller.job, examples)))
        texts = self._caller.job.texts
        names = add_documents(against, texts)
        return Difference(self._caller.call(lambda session: session.diff(names, examples, texts)))

    # The mapping

    def check(self) -> None:
        """Raises all errors, and gives all warnings, that need no row."""
        self._caller.call(_core.Session.check)

    def show(self, stage: Stage, notation: Literal["paper", "readable"] = "paper") -> Printed:
        return Printed(self._caller.call(lambda session: session.show(stage, notation)))

    def schema(self) -> Schema:
        return Schema(self._caller.call(_core.Session.schema))

    def coverage(self) -> Coverage:
        return Coverage(self._caller.call(_core.Session.coverage))

    def explain(self, *terms: object) -> Explanation:
        """Why a triple is there, or is not. It takes a statement, a line of Turtle, or the terms one by one.

        A term is one of ours or of rdflib, a Python value, or a string. That is an IRI if it has `://`,
        and Turtle if it looks so, as `<book/1>` and `schema:name` do. Any other is a relative IRI, or
        as the object a literal.
        """
        if len(terms) == 1 and isinstance(terms[0], tuple):
            terms = terms[0]
        given = [term for term in terms if term is not None]
        line = str(given[0]) if len(given) == 1 else " ".join(as_turtle(term, place == 2) for place, term in enumerate(given))
        explained = self._caller.call(lambda session: session.explain(line))
        return Explanation(explained.summary, explained.full)

    def why_not(self, rule: str) -> Explanation:
        """What a rule gave, or why it gave nothing."""
        report = self._caller.call(lambda session: session.why_not(rule))
        return Explanation(report, report)

    def convert(self, to: Literal["xml", "presentation", "r2rml"]) -> Printed:
        """`Mapping("direct").convert("xml")` gives a built-in rule base to edit."""
        return Printed(self._caller.call(lambda session: session.convert(to)))

    def draft_selection(self) -> Printed:
        """A selection file for all tables."""
        return Printed(self._caller.call(_core.Session.draft_selection))

    def reason(self) -> Printed:
        """Runs the rules with no database, and gives the final facts."""
        return Printed(self._caller.call(lambda session: session.reason("")))

    def entails(self, condition: str) -> bool:
        """Whether a condition, in either syntax or as Turtle, holds of those facts."""
        if not condition:
            raise ValueError("the condition is empty")
        return self._caller.call(lambda session: session.reason(condition)).splitlines()[-1] == "entailed"

    # Its changes

    def _changeset(
        self,
        write: Callable[[_core.Session, _core.ChangesOutput], None],
        output: PathLike | None,
        publish: PathLike | None,
        format: PatchFormat | None,
    ) -> Changeset | None:
        if output is not None or publish is not None:
            self._caller.call(lambda session: write(session, _core.ChangesOutput(path_of(output), path_of(publish), format or "")))
            return None
        if format not in (None, "patch"):
            raise ValueError(f"the format {format} needs output or publish")
        import tempfile
        from pathlib import Path

        with tempfile.TemporaryDirectory(prefix="rifd2rme-") as folder:
            patch = Path(folder) / "changes.rdfp"
            self._changeset(write, patch, None, None)
            return Changeset(patch.read_text("utf-8"))

    def delta(
        self, state: PathLike, *, output: PathLike | None = None, publish: PathLike | None = None, format: PatchFormat | None = None
    ) -> Changeset | None:
        """What has changed since the last call with this state file. With `output` or `publish`, it goes there instead."""
        return self._changeset(lambda session, to: session.delta(path_of(state), to), output, publish, format)

    def changes(
        self,
        *,
        all: bool = False,
        whole_states: bool = False,
        output: PathLike | None = None,
        publish: PathLike | None = None,
        format: PatchFormat | None = None,
    ) -> Changeset | None:
        """The same by the triggers of `track`. With `all`, it adds the whole graph."""
        return self._changeset(lambda session, to: session.changes(to, all, whole_states), output, publish, format)

    def track(self) -> None:
        """Adds triggers and their tables to the database."""
        self._caller.call(_core.Session.track)

    def tracking_script(self) -> Printed:
        """The SQL that `track` would run."""
        return Printed(self._caller.call(_core.Session.tracking_script))

    def untrack(self) -> None:
        self._caller.call(_core.Session.untrack)

    def refresh_store(self, path: PathLike) -> None:
        """Makes a `Store` equal to the graph, by a delta."""
        self._caller.call(lambda session: session.refresh_store(path_of(path)))
