"""What comes back beside results: progress, curves, verdicts and devices."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from . import _html
from ._numbers import Amount

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


class RuleTotal(NamedTuple):
    """A rule's limits, of which either may be None, and the total of the best choice if there is one."""

    name: str
    total: Amount
    min: Amount
    max: Amount


class Work(NamedTuple):
    """How many subsets, nodes of a tree and states of a list a search went through."""

    subsets: int
    nodes: int
    states: int


@dataclass(frozen=True)
class Progress:
    """The state of a running search.

    Attributes:
        value: The value of the best choice so far, or None if there is none yet.
        bound: No choice is better.
        seconds: The time so far.
        remaining: An estimate of the seconds left, or None where that cannot be told.
        problem: The position of the problem in `solve_many`, and otherwise 0.
    """

    value: Amount
    bound: Amount
    seconds: float
    remaining: float | None
    problem: int

    @property
    def gap(self) -> float:
        """How much better a choice could be, as a fraction of the value."""
        return gap_of(self.value, self.bound)


def gap_of(value: Amount, bound: Amount) -> float:
    """Returns |bound - value| / |value|, which is infinite without a value."""
    if value is not None and value == bound:
        return 0.0
    return float(abs(bound - value) / abs(value)) if value else math.inf


class Point(NamedTuple):
    """The outcome at one capacity. The fields are those of a `Result`."""

    capacity: Amount
    status: Status
    value: Amount
    weight: Amount
    bound: Amount
    stopped: str | None


@dataclass(frozen=True)
class Curve:
    """The best value as a function of the capacity. `pandas.DataFrame(curve.points)` makes a table of it.

    Attributes:
        points: The outcomes, by rising capacity.
        steps: Whether the points are all the steps of the function. Each value then holds up to the
            next point's capacity, or under the goal cover down to the previous one's. Otherwise they
            are evenly spaced, and say nothing of what is between them.
        given: The outcome at the problem's own capacity, if it has one.
        notes: How the input was understood, and what was rounded.
    """

    points: list[Point]
    steps: bool
    given: Point | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def capacities(self) -> list[Amount]:
        """The capacity of each point."""
        return [point.capacity for point in self.points]

    @property
    def values(self) -> list[Amount]:
        """The value of each point, which is None where there is no solution."""
        return [point.value for point in self.points]

    def _repr_html_(self) -> str:
        kind = "every step" if self.steps else "evenly spaced"
        rows = [(p.capacity, p.value, p.weight, p.status) for p in self.points[: _html.MOST_ROWS]]
        return _html.block(
            _html.heading("curve", f"{len(self.points)} points, {kind}"),
            _html.table(["capacity", "value", "weight", "status"], rows, len(self.points)),
            _html.notes(self.notes),
        )


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is true if it is valid and finished.

    Attributes:
        valid: Whether no fault was found.
        finished: Whether all checks were made. A limit may stop the search that tests a claim of optimal.
        text: What was confirmed, or what is wrong.
    """

    valid: bool
    finished: bool
    text: str

    def __bool__(self) -> bool:
        return self.valid and self.finished


@dataclass(frozen=True)
class Device:
    """A CUDA or OpenCL device.

    Attributes:
        id: What `device=` takes, such as "cuda:0".
        name: Its make and model.
        gpu: False for a processor or a simulator behind OpenCL.
        units: Its multiprocessors, compute units or cores.
        memory: In bytes.
        driver: The driver's name and version.
    """

    id: str
    name: str
    gpu: bool
    units: int
    memory: int
    driver: str
