"""Runs one peer on one instance, and prints a line of JSON.

`seconds` and the limit cover the warm start, the model and the search, but not the solver's import.
"""

import argparse
import importlib
import json
import time
from collections.abc import Callable
from pathlib import Path

from .didp import solve_didp
from .problem import Outcome, Problem, Schedule
from .slots import solve_cpsat, solve_highs
from .start import root_bound, warm_start

PEERS: dict[str, tuple[str, Callable[[Problem, Schedule, float, int], Outcome]]] = {
    "cpsat": ("ortools.sat.python.cp_model", solve_cpsat),
    "highs": ("highspy", solve_highs),
    "didp": ("didppy", solve_didp),
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Run a general-purpose solver on an instance.")
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--time-limit", type=float, default=10.0, metavar="S")
    parser.add_argument("--threads", type=int, default=1, metavar="K")
    args = parser.parse_args()
    problem = Problem.read(args.instance)
    module, solve = PEERS[args.peer]
    importlib.import_module(module)  # only this one: ortools and highspy can clash

    began = time.perf_counter()
    start = warm_start(problem)
    outcome = solve(problem, start, began + args.time_limit, args.threads)
    cost = min(problem.cost(outcome.schedule), problem.cost(start))
    bound = max(outcome.lower_bound, root_bound(problem))
    if bound > cost:
        raise RuntimeError(f"lower bound {bound} exceeds the cost {cost} of a schedule")
    result = {
        "peer": args.peer,
        "status": "optimal" if bound == cost else "limit",
        "cost": cost + problem.offset,
        "lower_bound": bound + problem.offset,
        "seconds": round(time.perf_counter() - began, 3),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
