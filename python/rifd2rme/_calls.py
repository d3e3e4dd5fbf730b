"""Runs each call of the library in a thread of its own.

The caller's thread only waits. So it notices Ctrl-C at once, shows the progress, and can take a stream
of results as an iterator.
"""

from __future__ import annotations

import atexit
import contextlib
import queue
import sys
import threading
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from rifd2rme import _core
from rifd2rme._errors import Cancelled, Error, message_of, warn
from rifd2rme._sqlite import require_safe_to_open

T = TypeVar("T")
Emit = Callable[[Any], None]

_FIRST_REPORT_SECONDS = 1.0
_REPORT_SECONDS = 0.2


@dataclass(frozen=True)
class Progress:
    """How far a call has come. `expected_rows` is an estimate, or 0."""

    seconds: float
    rows: int
    expected_rows: int
    statements: int

    def __str__(self) -> str:
        share = f"{self.rows / self.expected_rows:.0%}, " if 0 < self.rows <= self.expected_rows else ""
        done = f"{self.statements:,} statements" if self.statements else f"{self.rows:,} rows" if self.rows else "working"
        return f"rifd2rme: {share}{done}, {self.seconds:.0f} s"


class _ProgressLine:
    """One line on standard error, which is written over, and wiped at the end."""

    def __init__(self) -> None:
        self.width = 0

    def __call__(self, progress: Progress) -> None:
        if progress.seconds >= _FIRST_REPORT_SECONDS:
            self.width = max(self.width, len(str(progress)))
            print(f"\r{progress!s:{self.width}}", end="", file=sys.stderr, flush=True)

    def wipe(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class _Call(threading.Thread):
    """`work` gets a session, and a function by which it hands items to the caller."""

    running: ClassVar[set[_Call]] = set()
    END = object()

    def __init__(self, owner: Caller, work: Callable[[_core.Session, Emit], Any]) -> None:
        super().__init__(name="rifd2rme", daemon=True)
        self.owner = owner
        self.work = work
        self.session = _core.Session(owner.job)
        self.items: queue.Queue[Any] = queue.Queue(maxsize=4)
        self.is_cancelled = False
        self.result: Any = None
        self.failure: BaseException | None = None

    def run(self) -> None:
        try:
            self.result = self.work(self.session, self.emit)
        except _core.Errors as errors:
            self.failure = Error([message_of(one) for one in errors.args[0]])
        except _core.Interrupted:
            self.failure = Cancelled()
        except BaseException as failure:  # noqa: BLE001  # The caller's thread raises it.
            self.failure = failure
        self.running.discard(self)
        self.emit(self.END)

    def emit(self, item: object) -> None:
        while not self.is_cancelled:
            with contextlib.suppress(queue.Full):
                self.items.put(item, timeout=_REPORT_SECONDS / 4)
                return

    def cancel(self) -> None:
        self.is_cancelled = True
        self.session.cancel()

    def take_items(self, report: Callable[[Progress], object] | None) -> Generator[Any, None, None]:
        start = reported = time.monotonic()
        while not self.is_cancelled:
            try:
                item = self.items.get(timeout=_REPORT_SECONDS)
            except queue.Empty:
                pass
            else:
                if item is self.END:
                    return
                yield item
            if report is not None and time.monotonic() - reported >= _REPORT_SECONDS:
                reported, now = time.monotonic(), self.session.progress()
                report(Progress(reported - start, now.rows, now.expected_rows, now.statements))
        raise Cancelled


@atexit.register
def _stop_all() -> None:
    """No call may come back to an interpreter that has ended."""
    for call in list(_Call.running):
        call.cancel()
        call.join()


@dataclass
class Caller:
    """Makes the calls of one job. Each has a session of its own, so any threads may share this."""

    job: _core.Job
    progress: bool | Callable[[Progress], object] = True
    keeps: object = None
    """What must outlive the calls, such as the file that holds data frames."""

    def cancel(self) -> None:
        for call in list(_Call.running):
            if call.owner is self:
                call.cancel()

    def stream(self, work: Callable[[_core.Session, Emit], T], warns: bool = True) -> Generator[Any, None, T]:
        """Gives what `work` emits, and returns its result. To close the generator stops the work."""
        if not _Call.running:
            require_safe_to_open([self.job.database, *self.job.sources.values()])
        call = _Call(self, work)
        line = _ProgressLine()
        report = self.progress if callable(self.progress) else line if self.progress and _is_watched() else None
        _Call.running.add(call)
        call.start()
        try:
            yield from call.take_items(report)
        except BaseException:
            call.cancel()
            raise
        finally:
            # The garbage collector may close a forgotten generator from any thread.
            if threading.current_thread() is not call:
                call.join()
            line.wipe()
        for message in call.session.take_warnings() if warns else []:
            warn(message_of(message))
        if call.failure is not None:
            raise call.failure
        result: T = call.result
        return result

    def call(self, work: Callable[[_core.Session], T], warns: bool = True) -> T:
        return self.feed(lambda session, _: work(session), lambda _: None, warns)

    def feed(self, work: Callable[[_core.Session, Emit], T], take: Callable[[Any], object], warns: bool = True) -> T:
        """Gives each item to `take`, in the caller's thread."""
        with contextlib.closing(self.stream(work, warns)) as items:
            while True:
                try:
                    item = next(items)
                except StopIteration as end:
                    result: T = end.value
                    return result
                take(item)
