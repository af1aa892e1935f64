"""The exceptions and the warning."""


class KnapsackError(Exception):
    """The base of this package's exceptions."""

    __module__ = "exact_knapsack"


class InputError(KnapsackError, ValueError):
    """A problem, a rule, a file or an option makes no sense. The message names the place."""

    __module__ = "exact_knapsack"


class LimitError(InputError):
    """A problem is past a limit of the solver, such as 2**62 on the sum of its values."""

    __module__ = "exact_knapsack"


class UnboundedError(InputError):
    """There is no best choice, since more copies of some item always make a better one."""

    __module__ = "exact_knapsack"


class FileError(KnapsackError, OSError):
    """A checkpoint or an output cannot be read or written."""

    __module__ = "exact_knapsack"


class DeviceError(KnapsackError, RuntimeError):
    """The device that was asked for cannot be opened."""

    __module__ = "exact_knapsack"


class SolverError(KnapsackError, RuntimeError):
    """The solver could not be started, was killed, or failed. The next call starts another."""

    __module__ = "exact_knapsack"


class RoundingWarning(UserWarning):
    """Amounts had too many digits to add exactly. The result is for the rounded ones, and its notes say how."""

    __module__ = "exact_knapsack"


# The exception for each kind of failure that the solver reports.
BY_KIND: dict[str, type[KnapsackError]] = {
    "input": InputError,
    "limit": LimitError,
    "unbounded": UnboundedError,
    "file": FileError,
    "device": DeviceError,
}
