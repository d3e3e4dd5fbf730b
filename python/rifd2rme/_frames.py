"""Copies data frames into a temporary SQLite database, so that they are tables like any others."""

from __future__ import annotations

import contextlib
import datetime
import decimal
import json
import shutil
import sqlite3
import tempfile
import weakref
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from rifd2rme._errors import Error, Message

Columns = str | Sequence[str]

# A subclass comes before its base. TEXT in a type's name keeps SQLite from rounding the digits.
_SQL_TYPES: list[tuple[type | tuple[type, ...], str, Callable[[Any], object]]] = [
    (bool, "BOOLEAN", int),
    (int, "INTEGER", int),
    (float, "DOUBLE", float),
    (decimal.Decimal, "DECIMAL TEXT", "{:f}".format),
    (str, "TEXT", str),
    (bytes, "BLOB", bytes),
    (datetime.datetime, "TIMESTAMP", lambda value: value.isoformat()),
    (datetime.date, "DATE", datetime.date.isoformat),
    (datetime.time, "TIME", datetime.time.isoformat),
    ((list, dict), "TEXT", lambda value: json.dumps(value, ensure_ascii=False, default=str)),
]


def _quoted(names: Columns) -> str:
    return ", ".join('"' + name.replace('"', '""') + '"' for name in ([names] if isinstance(names, str) else names))


def _columns_of(frame: Any) -> tuple[list[tuple[str, list[Any]]], list[str]]:
    """Each with its values, in which None is missing. The names of a unique index of pandas come too."""
    if hasattr(frame, "get_columns"):
        return [(column.name, column.to_list()) for column in frame.get_columns()], []
    if not hasattr(frame, "reset_index"):
        raise TypeError(f"a table is a DataFrame of pandas or Polars, and not {type(frame).__name__}")
    index = [str(name) for name in frame.index.names] if None not in frame.index.names else []
    whole = frame.reset_index() if index and not set(index) <= set(frame.columns) else frame
    columns = [
        (str(name), [None if is_missing else value for value, is_missing in zip(column.tolist(), column.isna().tolist(), strict=True)])
        for name, column in whole.items()
    ]
    return columns, index if frame.index.is_unique else []


def _as_sql(name: str, values: list[Any]) -> tuple[str, list[object]]:
    """A column with values of several types has none declared."""
    values = [value.item() if type(value).__module__ == "numpy" and value.ndim == 0 else value for value in values]
    writers: dict[type, Callable[[Any], object]] = {type(None): lambda _: None}
    declared = set()
    for kind in set(map(type, values)) - set(writers):
        fitting = [(sql_type, write) for base, sql_type, write in _SQL_TYPES if issubclass(kind, base)]
        if not fitting:
            raise TypeError(f"column {name!r} has values of type {kind.__name__}, for which SQL has none; convert them")
        declared.add(fitting[0][0])
        writers[kind] = fitting[0][1]
    if declared == {"INTEGER"} and any(value is not None and value.bit_length() > 63 for value in values):
        return "SERIAL TEXT", [None if value is None else str(value) for value in values]
    return declared.pop() if len(declared) == 1 else "", [writers[type(value)](value) for value in values]


class FrameDatabase:
    """Its file goes when it does."""

    def __init__(self, tables: Mapping[str, Any], primary_keys: Mapping[str, Columns], foreign_keys: Mapping[str, str]) -> None:
        folder = tempfile.mkdtemp(prefix="rifd2rme-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.path = str(Path(folder) / "frames.db")
        links = [(*_column_named(own), *_column_named(target)) for own, target in foreign_keys.items()]
        for name in [*primary_keys, *(link[0] for link in links), *(link[2] for link in links)]:
            if name not in tables:
                raise ValueError(f"a key names the table {name!r}, which is not among the tables")
        with contextlib.closing(sqlite3.connect(self.path)) as database:
            database.execute("PRAGMA synchronous = OFF")
            for name, frame in tables.items():
                constraints = [
                    f"FOREIGN KEY ({_quoted(column)}) REFERENCES {_quoted(target)} ({_quoted(key)})"
                    for table, column, target, key in links
                    if table == name
                ]
                try:
                    _copy(frame, name, primary_keys.get(name), constraints, database)
                except (sqlite3.Error, OverflowError, UnicodeError) as fault:
                    raise Error([Message(f"table {name!r} cannot be made of its frame: {fault}")]) from fault
            database.commit()


def _column_named(text: str) -> tuple[str, str]:
    table, dot, column = text.partition(".")
    if not dot:
        raise ValueError(f"a foreign key has TABLE.COLUMN at either end, and not {text!r}")
    return table, column


def _copy(frame: Any, name: str, key: Columns | None, constraints: list[str], database: sqlite3.Connection) -> None:
    columns, index = _columns_of(frame)
    typed = [(column, *_as_sql(f"{name}.{column}", values)) for column, values in columns]
    key = key or index
    parts = [f"{_quoted(column)} {sql_type}" for column, sql_type, _ in typed]
    if key:
        parts.append(f"PRIMARY KEY ({_quoted(key)})")
    # With a rowid, SQLite would make up a number for a key that is missing.
    database.execute(f"CREATE TABLE {_quoted(name)} ({', '.join(parts + constraints)}){' WITHOUT ROWID' if key else ''}")
    marks = ", ".join("?" * len(typed))
    database.executemany(f"INSERT INTO {_quoted(name)} VALUES ({marks})", zip(*(values for _, _, values in typed), strict=True))
