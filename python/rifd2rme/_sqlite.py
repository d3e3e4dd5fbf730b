"""Keeps two copies of SQLite in one process from opening one file.

Neither would see the other's locks, and the file could be damaged. The package uses the system's
SQLite, as most Pythons do. Some have a copy of their own.
"""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterable

from rifd2rme import _core
from rifd2rme._errors import Error, Message


def _address_of_sqlite(module_file: str | None) -> int | None:
    import ctypes

    function = getattr(ctypes.CDLL(module_file), "sqlite3_libversion", None)
    return None if function is None else ctypes.cast(function, ctypes.c_void_p).value


def _has_other_sqlite() -> bool:
    if "apsw" in sys.modules or "pysqlite3" in sys.modules:
        return True
    standard = sys.modules.get("_sqlite3")
    return standard is not None and _address_of_sqlite(getattr(standard, "__file__", None)) != _address_of_sqlite(_core.__file__)


def _is_open_for_writing(path: str) -> bool:
    folder = "/proc/self/fd"
    for number in os.listdir(folder) if os.path.isdir(folder) else []:
        with contextlib.suppress(OSError):
            if os.lstat(f"{folder}/{number}").st_mode & 0o200 and os.path.samefile(f"{folder}/{number}", path):
                return True
    return False


def require_safe_to_open(sources: Iterable[str]) -> None:
    for source in sources:
        if os.path.isfile(source) and _is_open_for_writing(source) and _has_other_sqlite():
            text = f"{source} is open in another copy of SQLite in this process, whose locks would be lost"
            raise Error([Message(f"{text}: close that connection first")])
