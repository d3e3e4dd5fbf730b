"""Errors and warnings, with their places."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

from rifd2rme import _core


@dataclass(frozen=True)
class Message:
    """An error or a warning. Lines and columns count from 1."""

    text: str
    hint: str = ""
    file: str | None = None
    line: int | None = None
    column: int | None = None
    printed: str = ""

    def __str__(self) -> str:
        return self.printed.rstrip("\n") or self.text


def message_of(given: _core.Message) -> Message:
    return Message(given.text, given.hint, given.file or None, given.line or None, given.column or None, given.printed)


class _Reported(Exception):
    """It has all its `messages`, and the parts of the first as attributes."""

    def __init__(self, messages: Sequence[Message]) -> None:
        super().__init__(messages)
        self.messages = list(messages)
        first = self.messages[0]
        self.text, self.hint = first.text, first.hint
        self.file, self.line, self.column = first.file, first.line, first.column

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))


class Error(_Reported):
    """A fault in a mapping, a query, the data or an output."""


class MappingWarning(_Reported, UserWarning):
    """What the command would print as a warning."""


class Cancelled(Exception):
    """The call was stopped by `Mapping.cancel`."""


def warn(message: Message) -> None:
    """Python names the caller's line, and none of this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(MappingWarning([message]), stacklevel=level)
