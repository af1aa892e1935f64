"""Times the package beside OR-Tools' knapsack solver, both called from Python.

    pip install ./python ortools numpy
    python python/benchmarks/beside_ortools.py

Values and weights are uniform in 1..1000, and the capacity is half the weight of all items. The two
sides take turns, each figure is the median of its turns, and their optima must agree.
"""

import os
import platform
import statistics
import time

import numpy as np
import ortools
from ortools.algorithms.python import knapsack_solver

import exact_knapsack as ek

TURNS = 7
# Its general branch and bound, and the quicker one that takes at most 64 items.
BRANCH_AND_BOUND = knapsack_solver.SolverType.KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER
BRANCH_AND_BOUND_64 = knapsack_solver.SolverType.KNAPSACK_64ITEMS_SOLVER


def arrays(items, seed):
    """Returns the values, the weights and the capacity of a problem."""
    values, weights = np.random.default_rng(seed).integers(1, 1001, (2, items))
    return values, weights, int(weights.sum()) // 2


def lists(items, seed):
    """Returns the same problem as lists."""
    values, weights, capacity = arrays(items, seed)
    return values.tolist(), weights.tolist(), capacity


def with_ortools(problems, kind):
    """Returns the optima. One solver serves all, and is not asked for its items, which would take longer."""
    solver = knapsack_solver.KnapsackSolver(kind, "benchmark")
    optima = []
    for values, weights, capacity in problems:
        solver.init(values, [weights], [capacity])
        optima.append(solver.solve())
    return optima


def items_with_ortools(problems):
    """Returns the optima as the sums of the chosen items, which the solver for 64 items is asked for."""
    solver = knapsack_solver.KnapsackSolver(BRANCH_AND_BOUND_64, "benchmark")
    optima = []
    for values, weights, capacity in problems:
        solver.init(values, [weights], [capacity])
        solver.solve()
        optima.append(sum(values[i] for i in range(len(values)) if solver.best_solution_contains(i)))
    return optima


def items_all_at_once(problems):
    """Returns the optima as the sums of the chosen items, from one call."""
    results = ek.solve_many(problems)
    return [sum(problem[0][i] for i in result.items) for problem, result in zip(problems, results, strict=True)]


def one_by_one(problems):
    """Returns the optima, from a call for each."""
    return [ek.solve(values, weights, capacity).value for values, weights, capacity in problems]


def all_at_once(problems):
    """Returns the optima, from one call."""
    return [result.value for result in ek.solve_many(problems)]


def median_seconds(contenders):
    """Returns the time of each function, all of which must give the same answer."""
    times = {name: [] for name in contenders}
    answers = []
    for _ in range(TURNS):
        for name, function in contenders.items():
            began = time.perf_counter()
            answers.append(function())
            times[name].append(time.perf_counter() - began)
    if any(answer != answers[0] for answer in answers):
        raise SystemExit("the optima differ")
    return {name: statistics.median(seconds) for name, seconds in times.items()}


def report(case, ours, theirs, other):
    """Prints a line of the table."""
    print(f"{case:<42} {ours * 1e3:>10.4f} {theirs * 1e3:>10.4f} {ours / theirs:>7.3f}  {other}")


def small_problems():
    """Times 10,000 problems of 50 items."""
    problems = [lists(50, seed) for seed in range(10_000)]
    took = median_seconds(
        {
            "solve": lambda: one_by_one(problems),
            "solve_many": lambda: all_at_once(problems),
            "general": lambda: with_ortools(problems, BRANCH_AND_BOUND),
            "64 items": lambda: with_ortools(problems, BRANCH_AND_BOUND_64),
            "our items": lambda: items_all_at_once(problems),
            "their items": lambda: items_with_ortools(problems),
        }
    )
    count = len(problems)
    for kind in ("general", "64 items"):
        report("one call, 50 items", took["solve"] / count, took[kind] / count, f"OR-Tools, {kind}")
    for kind in ("general", "64 items"):
        report("10,000 such problems, solve_many", took["solve_many"], took[kind], f"OR-Tools, {kind}")
    report("the same, with the chosen items", took["our items"], took["their items"], "OR-Tools, 64 items")


def large_problems():
    """Times problems of 10,000 items."""
    problems = [lists(10_000, seed) for seed in range(5)]
    took = median_seconds(
        {"solve": lambda: one_by_one(problems), "general": lambda: with_ortools(problems, BRANCH_AND_BOUND)}
    )
    report("one call, 10,000 items", took["solve"] / 5, took["general"] / 5, "OR-Tools, general")


def million_items():
    """Times a million items from NumPy beside the Go solve within the same call."""
    calls, with_lists, solves = [], [], []
    for seed in range(3 * TURNS):
        problem = arrays(1_000_000, seed)
        began = time.perf_counter()
        result = ek.solve(*problem)
        chosen = np.asarray(result.item_array)
        calls.append(time.perf_counter() - began)
        items = result.items
        with_lists.append(time.perf_counter() - began)
        solves.append(result.seconds)
        if problem[0][chosen].sum() != result.value or len(items) != len(chosen):
            raise SystemExit("the items do not add up")
        del result, items  # so that freeing them is not timed
    solve = statistics.median(solves)
    report("a million items, chosen ones as an array", statistics.median(calls), solve, "the Go solve")
    report("a million items, chosen ones as a list", statistics.median(with_lists), solve, "the Go solve")


def main():
    """Prints the table."""
    print(f"Python {platform.python_version()}, OR-Tools {ortools.__version__}, {os.cpu_count()} cores")
    began = time.perf_counter()
    ek.solve([1], [1], 1)
    print(f"the first call, which starts the solver: {(time.perf_counter() - began) * 1e3:.1f} ms\n")
    print(f"{'':<42} {'ours, ms':>10} {'other, ms':>10} {'ratio':>7}")
    small_problems()
    large_problems()
    million_items()


if __name__ == "__main__":
    main()
