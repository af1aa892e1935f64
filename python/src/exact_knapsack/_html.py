"""The pieces from which results are shown in a notebook. Each escapes all that it is given."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

MOST_ROWS = 30
MOST_COLUMNS = 20
_LONGEST_CELL = 200


def _text(thing: object) -> str:
    text = "" if thing is None else str(thing)
    return escape(text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…")


def heading(word: str, rest: str) -> str:
    """Returns a line that begins with a word in bold."""
    return f"<p><strong>{escape(word)}</strong>: {escape(rest)}</p>"


def table(headers: Sequence[object], rows: Sequence[Iterable[object]], total: int) -> str:
    """Returns a table of the first rows of so many, or nothing if there are none."""
    if not rows:
        return ""
    head = "".join(f"<th>{_text(header)}</th>" for header in headers)
    body = "".join("<tr>" + "".join(f"<td>{_text(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    if total > len(rows):
        body += f'<tr><td colspan="{len(headers)}">and {total - len(rows):,} more</td></tr>'
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def notes(lines: Sequence[str]) -> str:
    """Returns a list in small print, or nothing if it is empty."""
    entries = "".join(f"<li><small>{escape(line)}</small></li>" for line in lines)
    return f"<ul>{entries}</ul>" if entries else ""


def block(*pieces: str) -> str:
    """Returns the pieces as one, in which a notebook takes no dollar sign for the start of a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(pieces)}</div>'
