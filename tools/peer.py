#!/usr/bin/env python3
"""Runs OR-Tools or HiGHS as a peer of `knapsack bench`.

    pip install ortools highspy
    knapsack bench files examples/trip.json --peer 'highs=python3 tools/peer.py highs'

Usage: peer.py branch-and-bound|cp-sat|highs FILE

Each runs on one thread with a zero gap. The time is that of the solver's call
alone, and the value is added up here from the items it chose.
"""

import os
import sys
import time
from collections.abc import Callable
from decimal import Decimal

# A solve returns the chosen items, or None if it has not proven them optimal.
Solve = Callable[[], "list[int] | None"]


def or_tools(kind: str, values: list[int], weights: list[int], capacity: int, limit: float) -> Solve:
    from ortools.algorithms.python import knapsack_solver

    solver = knapsack_solver.KnapsackSolver(getattr(knapsack_solver.SolverType, kind), "peer")
    if limit:
        solver.set_time_limit(limit)

    def solve() -> "list[int] | None":
        solver.init(values, [weights], [capacity])
        solver.solve()
        if not solver.is_solution_optimal():
            return None
        return [i for i in range(len(values)) if solver.best_solution_contains(i)]

    return solve


def cp_sat(values: list[int], weights: list[int], capacity: int, limit: float) -> Solve:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in values]
    model.add(cp_model.LinearExpr.weighted_sum(taken, weights) <= capacity)
    model.maximize(cp_model.LinearExpr.weighted_sum(taken, values))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.absolute_gap_limit = 0
    if limit:
        solver.parameters.max_time_in_seconds = limit

    def solve() -> "list[int] | None":
        if solver.solve(model) != cp_model.OPTIMAL:
            return None
        return [i for i, x in enumerate(taken) if solver.value(x)]

    return solve


def highs(values: list[int], weights: list[int], capacity: int, limit: float) -> Solve:
    import highspy

    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    for name, setting in (options | ({"time_limit": limit} if limit else {})).items():
        solver.setOptionValue(name, setting)
    n = len(values)
    every = list(range(n))
    solver.addVars(n, [0] * n, [1] * n)
    solver.changeColsCost(n, every, [-value for value in values])
    solver.changeColsIntegrality(n, every, [int(highspy.HighsVarType.kInteger)] * n)
    solver.addRow(-highspy.kHighsInf, capacity, n, every, weights)

    def solve() -> "list[int] | None":
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return [i for i, x in enumerate(solver.getSolution().col_value) if x > 0.5]

    return solve


SOLVERS: dict[str, Callable[[list[int], list[int], int, float], Solve]] = {
    "branch-and-bound": lambda *problem: or_tools("KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER", *problem),
    "cp-sat": cp_sat,
    "highs": highs,
}


def scaled(amounts: list[Decimal]) -> list[int]:
    places = max((-amount.as_tuple().exponent for amount in amounts), default=0)
    return [int(amount.scaleb(places)) for amount in amounts]


def main() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in SOLVERS:
        sys.exit(__doc__)
    with open(sys.argv[2]) as file:
        _, capacity, *items = map(Decimal, file.read().split())
    values = items[0::2]
    room, *weights = scaled([capacity, *items[1::2]])
    solve = SOLVERS[sys.argv[1]](scaled(values), weights, room, float(os.environ.get("KNAPSACK_TIME_LIMIT", 0)))
    began = time.perf_counter()
    chosen = solve()
    seconds = time.perf_counter() - began
    if chosen is None:
        print("unsolved")
    elif sum(weights[i] for i in chosen) > room:
        print(-1, seconds)  # a solution that does not fit is a wrong answer
    else:
        print(sum(values[i] for i in chosen), seconds)


if __name__ == "__main__":
    main()
