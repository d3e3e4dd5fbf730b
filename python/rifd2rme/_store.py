"""The embedded store, and SPARQL endpoints, as targets of published changesets."""

from __future__ import annotations

from rifd2rme import _core
from rifd2rme._calls import Caller
from rifd2rme._options import PathLike, password_or_variable, path_of
from rifd2rme._solutions import Answer


class Store:
    """A file that `Mapping.refresh_store` or `sync` fills."""

    def __init__(self, path: PathLike, *, base: str | None = None, strict: bool = False) -> None:
        self.path = path_of(path)
        job = _core.Job()
        job.base, job.strict = base or "", strict
        self._caller = Caller(job)

    def query(
        self, sparql: str, *, timeout: float | None = None, memory: int | str | None = None, union_default_graph: bool = False
    ) -> Answer:
        return Answer(self._caller, sparql, timeout, memory, union_default_graph, self.path)

    def sync(self, folder: PathLike, *, first: int = 1) -> None:
        """Applies the changesets of the folder that it has not had."""
        options = _core.SyncOptions(self.path, "", "", "", "", "", 1, 1, first)
        self._caller.call(lambda session: session.sync(path_of(folder), options))


def sync_endpoint(
    folder: PathLike,
    url: str,
    *,
    user: str = "",
    password: str | None = None,
    graph: str = "",
    state: PathLike | None = None,
    batch: int = 500,
    attempts: int = 6,
    first: int = 1,
) -> None:
    """As `rifd2rme sync --endpoint`."""
    options = _core.SyncOptions("", url, user, password_or_variable(password), graph, path_of(state), batch, attempts, first)
    Caller(_core.Job()).call(lambda session: session.sync(path_of(folder), options))
