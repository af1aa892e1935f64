"""General requests: any problem, any option."""

from __future__ import annotations

import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NoReturn, TypeVar

from . import _errors, _replies
from ._columns import Encoder
from ._options import search_of, seconds
from ._process import FAILURE, HEAD, JOINED_SIZE, REQUEST, Buffer, Reply, exchange
from ._result import Result
from ._sources import Source

T = TypeVar("T")


def ask(
    request: dict[str, Any],
    sources: Sequence[Source],
    encoder: Encoder,
    options: Mapping[str, Any],
    decode: Callable[[Any, bytes], T],
) -> T:
    """Sends a request about the sources, and returns what `decode` makes of the text and the data of the reply."""
    callback = options.get("progress")
    if callback is not None and not callable(callback):
        raise TypeError(f"progress must be a function that takes a Progress, not {type(callback).__name__}")
    search = {**search_of(options), "progress": callback is not None}
    request = {**request, "search": search, "sources": [source.encoded for source in sources]}
    text = json.dumps(request, separators=(",", ":")).encode()
    parts: list[Buffer] = [HEAD.pack(REQUEST, len(text), encoder.size) + text, *encoder.parts]
    if encoder.size < JOINED_SIZE or len(sources) > 1:
        parts = [b"".join(parts)]

    def on_progress(message: bytes) -> None:
        if callback is not None:
            callback(_replies.progress_of(_replies.parse(message)))

    def decoded(reply: Reply) -> T:
        return decode(_replies.parse(reply[1]), reply[2])

    reply = exchange(parts, decoded, on_progress)
    if reply[0] == FAILURE:
        fail(reply, sources[0] if len(sources) == 1 else None)
    return decoded(reply)


def fail(reply: Reply, source: Source | None) -> NoReturn:
    """Raises the exception for a reply that is a failure."""
    failure = json.loads(reply[1])
    exception = _errors.BY_KIND.get(failure["kind"], _errors.SolverError)
    raise exception(_replies.reworded(failure["message"], source))


def solve_one(source: Source, encoder: Encoder, options: Mapping[str, Any]) -> Result:
    """Solves the only problem of a source."""

    def decode(results: Any, data: bytes) -> Any:
        return _replies.result_of(results[0], data, source) if results else None

    request = {"ask": "solve", "single": True, "files": _files(options, source.path)}
    result: Result = ask(request, [source], encoder, options, decode)
    if result.rounded:
        warn_of_rounding(result.notes)
    return result


def solve_rest(
    results: list[Result | None], sources: Mapping[int, Source], encoder: Encoder, options: Mapping[str, Any]
) -> list[Result | None]:
    """Solves the source for each of some positions, and returns the results with those filled in."""

    def decode(solved: Any, data: bytes) -> list[Result | None]:
        for fields, position in zip(solved, sources, strict=False):  # after a cancellation there are fewer
            results[position] = _replies.result_of(fields, data, sources[position])
        return results

    ask({"ask": "solve", "files": _files(options, None)}, list(sources.values()), encoder, options, decode)
    warn_of_rounding(next((result.notes for result in results if result and result.rounded), ()))
    return results


def _files(options: Mapping[str, Any], input_path: str | None) -> dict[str, Any]:
    files: dict[str, Any] = {"inputs": [input_path] if input_path else []}
    for name in ("checkpoint", "output"):
        if name in options:
            files[name] = os.path.abspath(os.fsdecode(options[name]))
    if "checkpoint_interval" in options:
        files["checkpoint_interval"] = round(seconds(options["checkpoint_interval"], "checkpoint_interval") * 1e9)
    return files


def warn_of_rounding(notes: Iterable[str]) -> None:
    """Warns of the notes that speak of rounding, at the line that called the package."""
    message = "; ".join(note for note in notes if "rounded" in note)
    if not message:
        return
    frame = sys._getframe()
    level = 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, _errors.RoundingWarning, stacklevel=level)
