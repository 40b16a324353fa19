#!/usr/bin/env python3
"""Tests that HiGHS and CBC read each exported model and reach tbs's optimum, as the rivals do.

    scripts/test_milp.py TBS [--random N] [--extreme N]

It needs `pip install highspy` and Debian's coinor-cbc. ortools and didppy add their rivals, and
gurobipy and cplex their solvers.
"""

import argparse
import csv
import importlib.util
import itertools
import json
import os
import random
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy

RIVAL = Path(__file__).resolve().with_name("rival.py")
JOBS = [(38, 70), (18.5, 23), (12, 55), (64, 40), (25, 61)]
FORMULATIONS = ["textbook", "compact", "strong"]


def instance(name: str, jobs: list[Any], **changes: Any) -> dict[str, Any]:
    listed = [{"transport": transport, "weight": weight} for transport, weight in jobs]
    usual = {"name": name, "capacity": 2, "batch_time": 45, "return_time": 10, "jobs": listed}
    return usual | changes


def variants() -> list[dict[str, Any]]:
    return [
        instance("plain", JOBS),
        instance("slow-machine", JOBS, capacity=3, batch_time=400),
        instance("one-at-a-time", JOBS, capacity=1),
        instance("fleet", JOBS, vehicles=2, batch_time=20),
        instance("fee", JOBS, capacity=9, batch_time=5, batch_cost=900.25),
        instance("fees", JOBS, vehicles=3, batch_time=5, batch_cost=[7, 7, 1500, 1500, 4000]),
        instance("zeros", [(0, 0), (0, 3), (4, 0), (4, 2), (4, 2)], batch_time=0, return_time=0),
        instance("long-return", [(1, 0.5), (2, 0.25), (0, 1)], batch_time=0.125, return_time=30),
        instance("weightless", [(3, 0)], vehicles=4),
    ]


def drawn(seed: int) -> dict[str, Any]:
    """Small ranges, so that ties and zeros are common."""
    draw = random.Random(seed)
    count, top = draw.randint(2, 6), draw.choice([2, 20])
    fees = sorted(draw.randint(0, 5 * top) for _ in range(count))
    return instance(
        f"random-{seed}",
        [(draw.randint(0, top), draw.randint(0, top)) for _ in range(count)],
        capacity=draw.randint(1, 4),
        batch_time=draw.randint(0, 2 * top),
        return_time=draw.randint(0, top),
        vehicles=draw.choice([1, 1, 2, 3]),
        batch_cost=draw.choice([0, top, fees]),
    )


def awkward() -> list[tuple[dict[str, Any], float | None]]:
    """Instances with their optima, or with None if their numbers are beyond a solver."""

    def scaled(name: str, time: str, weight: str, first: str = "12") -> dict[str, Any]:
        jobs = [(first, 7), (20, 3), (9, 8), (25, 6), (15, 4)]
        listed = [(f"{transport}{time}", f"{own}{weight}") for transport, own in jobs]
        return instance(name, listed, batch_time=f"30{time}", return_time=f"5{time}")

    wide = instance("wide", [(1, 7), (2, 3), (3, 8), (500000, 0)], batch_time=2, return_time=0)
    return [
        (wide, None),
        (scaled("tiny-times", "e-8", ""), None),
        (scaled("tiny-weights", "", "e-9"), None),
        (scaled("tiny-times-heavy", "e-8", "e8"), 2192),
        (scaled("long-times-light", "e9", "e-9"), 2192),
        (scaled("long-decimals", "", "", first="12." + "3" * 24), 2198 + 2 / 3),
    ]


def extreme(seed: int) -> dict[str, Any]:
    """Numbers of any size, with few or many digits, and near or far from one another."""
    draw = random.Random(seed)

    def kind_of_numbers(widest: int) -> Callable[[], str]:
        power, digits = draw.choice([0, 0, draw.randint(-8, 8)]), draw.choice([1, 2, 3, 6])
        spread = draw.randint(0, widest)

        def number() -> str:
            shift = draw.choice([0, 0, draw.randint(0, spread), spread])
            return f"{draw.randint(1, 10**digits)}e{power + shift + 1 - digits}"

        return number

    time, weight = kind_of_numbers(5), kind_of_numbers(8)
    count = draw.randint(3, 5)
    return instance(
        f"extreme-{seed}",
        [(time(), weight() if draw.random() < 0.9 else 0) for _ in range(count)],
        capacity=draw.randint(1, 3),
        batch_time=time(),
        return_time=draw.choice([0, time()]),
        vehicles=draw.choice([1, 1, 2]),
        batch_cost=draw.choice([0, 0, 0, weight()]),
    )


def attempt(*command: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(word) for word in command], capture_output=True, text=True)


def run(*command: object) -> str:
    done = attempt(*command)
    if done.returncode != 0:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def by_highs(path: Path, integrality: float = 1e-6) -> float:
    model: Any = highspy.Highs()
    model.silent()
    assert model.readModel(str(path)) == highspy.HighsStatus.kOk, path
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_feasibility_tolerance", integrality)
    model.run()
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal, path
    return float(model.getObjectiveValue())


def by_lenient_highs(path: Path) -> float:
    """With the integrality tolerance of CPLEX and Gurobi."""
    return by_highs(path, 1e-5)


def by_cbc(path: Path) -> float:
    log = run("cbc", path, "solve")
    value = re.search(r"Optimal solution found\s+Objective value:\s+(\S+)", log)
    assert value and not re.search(r"###|Bad image|[1-9]\d* errors", log), f"{path}:\n{log}"
    return float(value[1])


def by_gurobi(path: Path) -> float:
    gurobi = importlib.import_module("gurobipy")
    with gurobi.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 0}) as environment:
        with gurobi.read(str(path), environment) as model:
            model.optimize()
            assert model.Status == gurobi.GRB.OPTIMAL, path
            return float(model.ObjVal)


def by_cplex(path: Path) -> float:
    with importlib.import_module("cplex").Cplex() as model:
        model.set_log_stream(None)
        model.set_results_stream(None)
        model.set_warning_stream(None)
        model.read(str(path))
        model.parameters.threads.set(1)
        model.parameters.mip.tolerances.mipgap.set(0)
        model.solve()
        assert "integer optimal" in model.solution.get_status_string(), path
        return float(model.solution.get_objective_value())


SOLVERS: list[Callable[[Path], float]] = [by_highs, by_lenient_highs, by_cbc]
for module, solver in ("gurobipy", by_gurobi), ("cplex", by_cplex):
    SOLVERS += [solver] if importlib.util.find_spec(module) else []


def check_model(tbs: str, source: Path, formulation: str, kind: str, optimum: float) -> bool:
    """Returns whether the model was written. A refusal leaves no file."""
    path = source.with_suffix(f".{formulation}.{kind}")
    done = attempt(tbs, "export", source, "--out", path, "--formulation", formulation)
    if done.returncode == 2 and "tolerances" in done.stderr and not path.exists():
        return False
    assert done.returncode == 0 and not done.stderr, done.stderr
    for solver in SOLVERS if kind == "mps" else set(SOLVERS) - {by_lenient_highs}:
        cost, place = solver(path), f"{path.name}, {solver.__name__}"
        # Numbers of many digits are right to the gap at which solvers stop by default.
        error = 1e-4 * optimum + 1e-8 if path.name.startswith("extreme") else 1e-3
        assert abs(cost - optimum) < error, f"{place}: {cost}, but the optimum is {optimum}"
    return True


def check_models(tbs: str, source: Path, optimum: float | None = None) -> list[bool]:
    """Each formulation in each format, against tbs's optimum unless one is given."""
    if optimum is None:
        optimum = float(json.loads(run(tbs, "solve", source, "--json"))["cost"])
    models = itertools.product(FORMULATIONS, ["lp", "mps"])
    return [check_model(tbs, source, formulation, kind, optimum) for formulation, kind in models]


def check_rival(tbs: str, source: Path, arguments: str) -> None:
    """tbs prices the rival's schedules itself."""
    study = source.with_name(f"{source.stem} {arguments}")
    command = f"{shlex.join([sys.executable, str(RIVAL)])} {arguments}"
    run(tbs, "study", source, "--out", study, "--heuristic", f"rival={command}")
    optima = {}
    for line in run(tbs, "solve", source, "--json").splitlines():
        optima[json.loads(line)["name"]] = json.loads(line)["cost"]
    with (study / "heuristics.csv").open(encoding="utf-8-sig") as table:
        rows = [row for row in csv.DictReader(table) if row["heuristic"] == "rival"]
    assert len(rows) == len(optima), arguments
    for row in rows:
        assert row["status"] == "ok", f"{arguments}: {row}"
        assert float(row["cost"]) == float(row["lower_bound"]) == optima[row["name"]], row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tbs", type=os.path.abspath)
    parser.add_argument("--random", type=int, default=0, metavar="N", help="add N random instances")
    parser.add_argument("--extreme", type=int, default=8, metavar="N", help="of extreme numbers")
    args = parser.parse_args()
    os.environ["TBS"] = args.tbs
    with tempfile.TemporaryDirectory() as folder:

        def saved(name: str, instances: list[dict[str, Any]]) -> Path:
            path = Path(folder) / f"{name}.json"
            # A number may be given as a text, which keeps all its digits.
            path.write_text(re.sub(r'"(\d[-\d.e]*)"', r"\1", json.dumps(instances)))
            return path

        for one in variants() + [drawn(seed) for seed in range(args.random)]:
            assert all(check_models(args.tbs, saved(one["name"], [one]))), f"{one} is refused"
        for one, optimum in awkward():
            written = check_models(args.tbs, saved(one["name"], [one]), optimum)
            assert set(written) == {optimum is not None}, f"{one}: {written}"
        written = []
        for one in map(extreme, range(args.extreme)):
            written += check_models(args.tbs, saved(one["name"], [one]))
        names = ", ".join(solver.__name__.removeprefix("by_") for solver in SOLVERS)
        print(f"every model that was written gave the optimum with {names}")
        print(f"{written.count(False)} of {len(written)} models of extreme numbers were refused")
        rivals = [("highs", saved("variants", variants()))]
        rivals += [("highs --formulation textbook", saved("fleet", variants()[3:4]))]
        for peer, module in ("cpsat", "ortools"), ("didp", "didppy"):
            if importlib.util.find_spec(module):
                rivals.append((peer, saved("one-vehicle", variants()[:3])))
            else:
                print(f"{peer} is not tested, because {module} is not installed")
        for arguments, source in rivals:
            check_rival(args.tbs, source, arguments)
            print(f"the rival {arguments} proved each optimum")


if __name__ == "__main__":
    main()
