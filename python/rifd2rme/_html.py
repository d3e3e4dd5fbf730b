"""Tables, trees and pictures for a notebook. All text goes in as text, never as markup."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence

# A notebook takes these for the marks of a formula.
_MATH_MARKS = str.maketrans({"$": "<span>$</span>", "\\": "<span>\\</span>"})
_TEXT_STYLE = "text-align: left; white-space: pre-wrap; font-family: monospace"
_LONGEST_LABEL = 44


def text(value: object) -> str:
    return html.escape(str(value)).translate(_MATH_MARKS)


def code(value: object) -> str:
    return f'<span style="{_TEXT_STYLE}">{text(value)}</span>'


def paragraph(value: object) -> str:
    return f"<p>{text(value)}</p>" if value else ""


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f'<{tag} style="{_TEXT_STYLE}">{text(cell)}</{tag}>' for cell in cells) + "</tr>"

    return f"<table><thead>{line('th', head)}</thead><tbody>{''.join(line('td', row) for row in rows)}</tbody></table>"


def branch(heading: str, parts: Sequence[str], is_open: bool = True) -> str:
    """A node of a tree. Its heading and its parts are markup."""
    if not parts:
        return f"<div>{heading}</div>"
    inside = f'<div style="margin-left: .4em; padding-left: 1em; border-left: 2px solid #8884">{"".join(parts)}</div>'
    return f'<details{" open" if is_open else ""}><summary style="display: list-item">{heading}</summary>{inside}</details>'


def label(value: str) -> str:
    """Text for an HTML-like label of Graphviz, cut short if it is long."""
    printable = "".join(character if character.isprintable() else " " for character in value)
    short = printable if len(printable) <= _LONGEST_LABEL else printable[: _LONGEST_LABEL - 1] + "…"
    return html.escape(short).replace("\\", "\\\\").replace("[", "&#91;").replace("]", "&#93;") or " "


def picture(statements: Iterable[str], description: str) -> str:
    """Empty if Graphviz is not installed. As an image, the drawing can hold no link or script."""
    import base64
    import shutil
    import subprocess

    if shutil.which("dot") is None:
        return ""
    graph = (
        "digraph { rankdir=LR; nodesep=0.15; node [fontname=Helvetica, fontsize=11, height=0.3]; "
        f'edge [fontname=Helvetica, fontsize=10, color="#566273", fontcolor="#1b55a8"]; {" ".join(statements)} }}'
    )
    drawn = subprocess.run(["dot", "-Tsvg"], input=graph.encode(), capture_output=True, check=False)
    if drawn.returncode != 0:
        return ""
    return f'<img alt="{html.escape(description)}" src="data:image/svg+xml;base64,{base64.b64encode(drawn.stdout).decode()}">'
