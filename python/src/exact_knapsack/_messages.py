"""Puts the solver's messages into Python's terms: keywords for flags, and labels for the numbers of rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

# What is in double quotes is the user's own text, and stays as it is.
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_FLAG = re.compile(
    rf"{_QUOTED}|(?<![\w/\\-])--(?P<flag>[a-z][a-z-]*)"
    rf"(?: (?:(?P<word>none|count|point|comma|cover|exact|nearest)\b|(?P<quoted>'[^']*'|{_QUOTED})))?"
)
_ROWS = re.compile(rf"{_QUOTED}|\b(?P<noun>rows?) (?P<numbers>\d+(?:(?:, | and )\d+\b(?! more))*)")
# A message begins with the name of its file, and lists and frames have none.
_NO_NAME = re.compile(r"^\.?: ")
_KEYWORDS = {"from": "start", "to": "stop", "rule": "rules"}


def with_keywords(message: str) -> str:
    """Returns the message with `value="Cost"` for `--value "Cost"`."""

    def keyword(match: re.Match[str]) -> str:
        if not match["flag"]:
            return match[0]
        name = _KEYWORDS.get(match["flag"], match["flag"].replace("-", "_"))
        return f'{name}="{match["word"]}"' if match["word"] else f"{name}={match['quoted'] or ''}"

    return _FLAG.sub(keyword, _NO_NAME.sub("", message))


def with_labels(message: str, labels: Sequence[Any] | None) -> str:
    """Returns the message with each row, which the solver counts from 1, by its label or its position from 0."""

    def label(number: re.Match[str]) -> str:
        position = int(number[0]) - 1
        if labels is None or not 0 <= position < len(labels):
            return str(position)
        return spell_label(labels[position])

    def rows(match: re.Match[str]) -> str:
        if not match["noun"]:
            return match[0]
        return match["noun"] + " " + re.sub(r"\d+", label, match["numbers"])

    return _ROWS.sub(rows, message)


def spell_label(label: Any) -> str:
    """Returns a label as it would be typed, without the name of NumPy's type."""
    if isinstance(label, tuple):
        return f"({', '.join(map(spell_label, label))})"
    return repr(str(label)) if isinstance(label, str) else str(label)
