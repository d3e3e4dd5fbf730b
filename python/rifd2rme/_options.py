"""Turns Python's forms of paths, texts and sizes into those of a job."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rifd2rme._errors import Error, Message


@dataclass(frozen=True)
class Text:
    """A document that is in no file. Messages call it by its `name`."""

    text: str
    name: str = ""


PathLike = str | os.PathLike[str]
Document = PathLike | Text
Documents = Document | Sequence[Document]


def path_of(path: PathLike | None) -> str:
    return "" if path is None else os.fspath(path)


def paths_of(paths: Mapping[str, PathLike] | None) -> dict[str, str]:
    return {name: os.fspath(path) for name, path in (paths or {}).items()}


def names_of(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def add_documents(documents: Documents, texts: dict[str, str]) -> list[str]:
    """Gives their names, and puts those that are text into `texts`."""
    names = []
    for document in [documents] if isinstance(documents, str | os.PathLike | Text) else documents:
        if isinstance(document, str) and re.search(r"\n|^\s*(Document\s*\(|<|@prefix |@base |mappings:)", document):
            document = Text(document)
        if isinstance(document, Text):
            names.append(document.name or f"text-{len(texts) + 1}")
            texts[names[-1]] = document.text
        else:
            names.append(os.fspath(document))
    return names


def bytes_in(size: int | str | None) -> int:
    """A number of bytes, or a text such as 256M. 0 stands for the default."""
    if not isinstance(size, str):
        return size or 0
    parts = re.fullmatch(r"(\d+) *([KMGT]?)(I?B)?", size.upper())
    if parts is None:
        raise Error([Message(f"{size!r} is no size such as 256M or 2G")])
    return int(parts[1]) << (10 * ["", "K", "M", "G", "T"].index(parts[2]))


def password_or_variable(password: str | None) -> str:
    return os.environ.get("RIFD2RME_PASSWORD", "") if password is None else password
