"""Plain requests: whole values, whole weights and a capacity, with as little work here as can be.

Each function returns None for what is not that simple, or has no solution. A general request then
solves it, or says what is wrong with it.
"""

from __future__ import annotations

import functools
import json
import struct
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._columns import as_int64, unwrapped
from ._options import search_of
from ._process import FAILURE, HEAD, PLAIN, Buffer, Reply, exchange
from ._requests import fail
from ._result import Result
from ._sources import shared_index

# The options that a plain request can have.
OPTIONS = frozenset(("time_limit", "gap", "threads", "memory_limit", "algorithm", "split"))

_MAX_ITEMS = 100_000_000
# Arrays of more items than this are written from where they are, without a copy.
_JOINED_ITEMS = 4096

_ONE_PROBLEM = HEAD.pack(PLAIN, 0, 1)
_PROBLEM_HEAD = struct.Struct("qq")
_SOLVED = struct.Struct("<IIqqqQQQQ")
_STOP_REASONS = (None, "time-limit", "gap", "interrupt")
_OTHER_OUTCOME = len(_STOP_REASONS)


@functools.lru_cache(maxsize=1024)
def _packer(items: int) -> Callable[..., bytes]:
    return struct.Struct(f"{2 + 2 * items}q").pack


def _add_problem(parts: list[Buffer], values: Any, weights: Any, capacity: Any) -> bool:
    """Adds a problem to the parts of a request, and reports whether it is a plain one."""
    try:
        if type(values) is list and type(weights) is list and len(values) == len(weights) <= _JOINED_ITEMS:
            parts.append(_packer(len(values))(len(values), capacity, *values, *weights))
            return True
        _PROBLEM_HEAD.pack(0, capacity)
    except (struct.error, TypeError):
        return False
    value_bytes = as_int64(unwrapped(values))
    weight_bytes = None if value_bytes is None else as_int64(unwrapped(weights))
    if value_bytes is None or weight_bytes is None or not len(value_bytes) == len(weight_bytes) <= 8 * _MAX_ITEMS:
        return False
    shared_index(values, weights)
    parts += _PROBLEM_HEAD.pack(len(value_bytes) // 8, capacity), value_bytes, weight_bytes
    return True


def _head(problems: int, options: Mapping[str, Any]) -> bytes:
    text = json.dumps(search_of(options)).encode() if options else b""
    return HEAD.pack(PLAIN, len(text), problems) + text


def _result_at(data: bytes, start: int, capacity: int, options: Mapping[str, Any]) -> Result | None:
    fields = _SOLVED.unpack_from(data, start)
    outcome = fields[0]
    if outcome == _OTHER_OUTCOME:
        return None
    result = Result()
    result.status = "feasible" if outcome else "optimal"
    result.value = fields[2]
    result.weight = fields[3]
    result.bound = fields[4]
    result.capacity = int(capacity)
    result._effort = fields[5:]
    result._items = data[start + 64 : start + 64 + 4 * fields[1]]
    if outcome:
        result.stopped = _STOP_REASONS[outcome]
    if options:
        result.algorithm = options.get("algorithm") or "auto"
    return result


def solve_one(values: Any, weights: Any, capacity: Any, options: Mapping[str, Any]) -> Result | None:
    """Solves one problem."""
    parts: list[Buffer] = [_head(1, options) if options else _ONE_PROBLEM]
    if not _add_problem(parts, values, weights, capacity):
        return None
    if len(parts[-1]) <= 16 * _JOINED_ITEMS:
        parts = [b"".join(parts)]
    reply = exchange(parts, lambda reply: _result_at(reply[2], 0, capacity, options))
    if reply[0] == FAILURE:
        fail(reply, None)
    return _result_at(reply[2], 0, capacity, options)


def solve_all(problems: Sequence[Any], options: Mapping[str, Any]) -> list[Result | None] | None:
    """Solves problems that are each (values, weights, capacity)."""
    parts: list[Buffer] = [_head(len(problems), options)]
    for problem in problems:
        is_triple = isinstance(problem, (tuple, list)) and len(problem) == 3
        if not is_triple or not _add_problem(parts, *problem):
            return None

    def decode(reply: Reply) -> list[Result | None]:
        data = reply[2]
        results = []
        start = 0
        for problem in problems:
            if start == len(data):
                break  # it was cancelled
            result = _result_at(data, start, problem[2], options)
            results.append(result)
            start += _SOLVED.size + (len(result._items) if result else 0)
        return results

    reply = exchange([b"".join(parts)], decode)
    if reply[0] == FAILURE:
        fail(reply, None)
    return decode(reply)
