"""Choose the items of greatest total value that fit a capacity, and prove it.

    >>> import exact_knapsack as ek
    >>> ek.solve([60, 100, 120], [10, 20, 30], 50).items
    [1, 2]

`solve` takes lists and arrays, `solve_table` a frame or a spreadsheet, and `solve_many` uses all cores
for many problems. Amounts are exact: a float means the decimal that it prints as.
"""

from ._api import (
    best_so_far,
    curve,
    curve_table,
    devices,
    read,
    solve,
    solve_file,
    solve_many,
    solve_table,
    verify,
)
from ._errors import (
    DeviceError,
    FileError,
    InputError,
    KnapsackError,
    LimitError,
    RoundingWarning,
    SolverError,
    UnboundedError,
)
from ._problem import Problem, Rule
from ._reports import Curve, Device, Point, Progress, RuleTotal, Verdict, Work
from ._result import Choice, Result

__all__ = [
    "Choice",
    "Curve",
    "Device",
    "DeviceError",
    "FileError",
    "InputError",
    "KnapsackError",
    "LimitError",
    "Point",
    "Problem",
    "Progress",
    "Result",
    "RoundingWarning",
    "Rule",
    "RuleTotal",
    "SolverError",
    "UnboundedError",
    "Verdict",
    "Work",
    "best_so_far",
    "curve",
    "curve_table",
    "devices",
    "read",
    "solve",
    "solve_file",
    "solve_many",
    "solve_table",
    "verify",
]


def __getattr__(name: str) -> str:
    """Looks up `__version__` only when asked, since that takes longer than the import."""
    if name != "__version__":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib.metadata import version

    return version("exact-knapsack")
