"""make_notebooks.py [--check]: writes docs/course/notebooks from the lessons, or tells whether it is current.

Prose becomes Markdown, and each command the Python that does the same. A command that only shows a
file stays as its recorded output.
"""

import json
import re
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COURSE = ROOT / "docs" / "course"
SET_UP = """import contextlib, os, pathlib, sqlite3

import rifd2rme
from rifd2rme import Mapping

%load_ext rifd2rme
os.chdir(rifd2rme.copy_samples() / {folder!r})"""

Cell = tuple[str, str]


def call_of(words: list[str]) -> str:
    """The Python for the words after `rifd2rme`."""
    command, *rest = words
    stage = rest.pop(0) if command == "show" else ""
    documents: list[str] = []
    options: dict[str, str] = {}
    while rest:
        word = rest.pop(0)
        if word.startswith("-"):
            options[word.lstrip("-")] = "" if word == "--all" else rest.pop(0)
        else:
            documents.append(word)
    arguments = [repr(name) for name in documents]
    arguments += [f"{name}={options.pop(name)!r}" for name in ("db", "ontology") if name in options]
    if "include" in options:
        arguments.append(f"include={options.pop('include').split(',')!r}")
    return f"Mapping({', '.join(arguments)}).{method_of(command, stage, options)}"


def method_of(command: str, stage: str, options: dict[str, str]) -> str:
    if stage == "coverage":
        return "coverage()"
    name = {"run": "write" if "o" in options else "serialize" if "format" in options else "preview"}.get(command, command)
    if "why-not" in options:
        name = "why_not"
    first = {"write": "o", "serialize": "format", "query": "sparql", "explain": "triple", "why_not": "why-not", "delta": "state"}.get(name)
    arguments = [repr(options.pop(first))] if first else [repr(stage)] if stage else []
    for option, value in options.items():
        arguments.append(f"{'output' if option == 'o' else option}={int(value) if value.isdigit() else value or True!r}")
    return f"{name}({', '.join(arguments)})"


def cell_of(line: str, output: str) -> Cell:
    words = shlex.split(line)
    if words[0] == "rifd2rme" and "|" not in words and words[1] != "init":
        call = call_of(words[1:])
        fails = output.endswith("[exit status 1]\n")
        return "code", f"try:\n    {call}\nexcept rifd2rme.Error as error:\n    print(error)" if fails else call
    if words[0] == "sqlite3" and not output:
        script = f"pathlib.Path({words[2][1:]!r}).read_text()" if words[2].startswith("<") else repr(words[2])
        return "code", f"with contextlib.closing(sqlite3.connect({words[1]!r})) as database:\n    database.executescript({script})"
    if words[0] == "echo":
        return "code", f"%%writefile -a {words[2].removeprefix('>>')}\n{words[1]}"
    return "markdown", f"```text\n{output.rstrip()}\n```" if output else ""


def exercise_of(lesson: Path) -> Iterator[Cell]:
    """The exercise's file, as a cell to edit."""
    for file in (ROOT / "samples" / "course").glob(f"{lesson.name[0]}-exercise.*"):
        if file.suffix != ".sql":
            yield "code", f"%%rifd2rme --db library.sql\n{file.read_text().rstrip()}"


def cells_of(lesson: Path) -> Iterator[Cell]:
    text = re.sub(r"\n(Next: |The \[manual\]).*\n", "", lesson.read_text()).replace("</details>", "")
    text = re.sub(r"\[([^]\n]*)\]\([^)]*\.md[^)]*\)", r"\1", text)
    for piece in re.split(r"^(```.*\n(?:.*\n)*?```$|<details>.*)", text, flags=re.MULTILINE):
        heading, _, body = piece.removesuffix("```").partition("\n")
        if heading == "```console":
            for line, output in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, flags=re.MULTILINE):
                yield ("code", SET_UP.format(folder=line.split("/")[1])) if line.startswith("cd ") else cell_of(line, output)
        elif heading.startswith("```"):
            yield "code", f"%%writefile {heading.rpartition('/')[2]}\n{body.rstrip()}"
        elif heading.startswith("<details>"):
            yield from exercise_of(lesson)
            yield "markdown", "## Solution"
        else:
            yield "markdown", piece.strip()


def notebook_of(lesson: Path) -> str:
    cells: list[object] = [
        {"cell_type": kind, "id": f"cell-{number}", "metadata": {}, "source": source.splitlines(keepends=True)}
        | ({"execution_count": None, "outputs": []} if kind == "code" else {})
        for number, (kind, source) in enumerate(cell for cell in cells_of(lesson) if cell[1])
    ]
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, ensure_ascii=False, indent=1) + "\n"


def main() -> None:
    for lesson in sorted(COURSE.glob("[0-9]*.md")):
        file = COURSE / "notebooks" / f"{lesson.stem}.ipynb"
        if "--check" not in sys.argv:
            file.write_text(notebook_of(lesson))
        elif not file.exists() or file.read_text() != notebook_of(lesson):
            sys.exit(f"{file.name} is behind its lesson: run python3 python/make_notebooks.py")


if __name__ == "__main__":
    main()
