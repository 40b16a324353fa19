"""Tests what the proved checker's theorem leaves open: its reading, and that it accepts the truth.

Usage: test_proved_checker.py, after scripts/check-proofs.sh has built the checker.
"""

import itertools
import json
import random
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CHECKER = ROOT / "proofs/.lake/build/bin/proved-checker"
FIXTURES = ROOT / "tests/fixtures/certificates"
# The fixtures with a batch cost or several vehicles.
NOT_COVERED = ("batch-cost", "table-of-costs", "two-vehicles")

Json = dict[str, Any]
Batches = list[tuple[int, ...]]


def check_files(*arguments: Path | str) -> tuple[int, list[str]]:
    done = subprocess.run([CHECKER, *arguments], capture_output=True, text=True, check=False)
    return done.returncode, (done.stdout + done.stderr).splitlines()


def check(instances: list[Json], results: list[Json], *options: str) -> tuple[int, list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("instances.jsonl", "results.jsonl")]
        for path, values in zip(paths, (instances, results), strict=True):
            # Our decimals have few digits, so floats print them exactly.
            path.write_text("".join(json.dumps(value, default=float) + "\n" for value in values))
        return check_files(*options, *paths)


def sequences(jobs: frozenset[int], capacity: int) -> Iterator[Batches]:
    if not jobs:
        yield []
    for size in range(1, min(capacity, len(jobs)) + 1):
        for batch in itertools.combinations(jobs, size):
            yield from ([batch, *rest] for rest in sequences(jobs - set(batch), capacity))


def called_optimal(instance: Json, batches: Batches, delay: Decimal = Decimal(0)) -> Json:
    """A result in which each batch starts `delay` later than it could."""
    jobs, clock = instance["jobs"], -instance["return_time"]
    free, cost, placed = 0, 0, []
    for batch in batches:
        clock += sum(jobs[j]["transport"] + instance["return_time"] for j in batch)
        start = max(free, clock)
        free = start + instance["batch_time"]
        cost += (free + delay) * sum(jobs[j]["weight"] for j in batch)
        placed.append({"start": start + delay, "jobs": [f"J{j + 1}" for j in batch]})
    route = [f"J{j + 1}" for batch in batches for j in batch]
    claim = {"name": instance["name"], "status": "optimal", "cost": cost, "lower_bound": cost}
    return claim | {"schedule": {"routes": [route], "batches": placed}}


def random_instance(name: str, draw: random.Random) -> Json:
    time, weight = (Decimal(draw.choice(["1", "1", "0.25", "0.1", "300"])) for _ in range(2))
    jobs = [
        {"transport": time * draw.randrange(7), "weight": weight * draw.randrange(5)}
        for _ in range(draw.randint(1, 5))
    ]
    return {
        "name": name,
        "capacity": draw.choice([1, 2, 2, 3, 1000]),
        "batch_time": time * draw.choice([0, 1, 3, 7, 20]),
        "return_time": time * draw.choice([0, 0, 1, 9]),
        "jobs": jobs,
    }


PAIR: Json = {
    "name": "pair",
    "capacity": 1,
    "batch_time": 5,
    "return_time": 1,
    "jobs": [{"transport": 2, "weight": 3}, {"transport": 4, "weight": 1}],
}
BEST = called_optimal(PAIR, [(0,), (1,)])


class ProvedChecker(unittest.TestCase):
    def test_agrees_with_brute_force_whatever_the_multipliers(self) -> None:
        draw = random.Random(1)
        instances = [random_instance(f"random-{i}", draw) for i in range(400)]
        true, false = [], []
        for instance in instances:
            jobs = instance["jobs"]
            every = list(sequences(frozenset(range(len(jobs))), instance["capacity"]))
            best = min(every, key=lambda batches: called_optimal(instance, batches)["cost"])
            optimum = called_optimal(instance, best)
            late = called_optimal(instance, best, delay=Decimal("0.001"))
            for multipliers in ([], [optimum["cost"] * draw.randrange(9) / 8 for _ in jobs]):
                certificate = {"certificate": {"multipliers": multipliers}}
                true.append(optimum | certificate)
                if late["cost"] > optimum["cost"]:
                    false.append(late | certificate)
        status, lines = check(instances, true)
        self.assertEqual((status, lines[-1]), (0, f"{len(true)} hold, 0 refused, 0 not covered"))
        status, lines = check(instances, false)
        self.assertEqual(status, 1)
        self.assertEqual(sum("does not confirm the bound" in line for line in lines), len(false))

    def test_agrees_with_the_other_checker_on_its_fixtures(self) -> None:
        for file, verdict, expected in [("valid", "holds", 3), ("invalid", "refused", 1)]:
            path = FIXTURES / f"{file}.jsonl"
            names = [json.loads(line)["name"] for line in path.read_text().splitlines()]
            status, lines = check_files(FIXTURES / "instances.jsonl", path)
            self.assertEqual(status, expected)
            self.assertEqual(
                [line.split(":")[0] for line in lines[:-1]],
                [f'"{name}" {"not covered" if name in NOT_COVERED else verdict}' for name in names],
            )

    def test_refuses_each_false_statement(self) -> None:
        def scheduled(route: list[str], *batches: tuple[float, list[str]]) -> Json:
            placed = [{"start": start, "jobs": jobs} for start, jobs in batches]
            return {"lower_bound": 0, "schedule": {"routes": [route], "batches": placed}}

        both = ["J1", "J2"]
        self.assertEqual(check([PAIR], [BEST])[1][0], '"pair" holds: 33 is optimal')
        # 24.75 is three quarters of the cost.
        stopped = BEST | {"status": "gap_reached", "lower_bound": 24.75}
        self.assertEqual(check([PAIR], [stopped | {"options": {"gap": 0.25}}])[0], 0)
        partly_certified = BEST | {"certified_bound": 30, "certificate": {"bound": 30}}
        self.assertEqual(check([PAIR], [partly_certified])[0], 0)
        self.assertEqual(check([PAIR], [BEST | {"status": "Optimal"}])[0], 2)
        for result, reason in [
            (BEST | {"name": "other"}, 'the instance is "pair"'),
            ({"schedule": BEST["schedule"]}, "no lower bound"),
            (stopped | {"options": {"gap": 0.2499}}, "not within the gap"),
            (stopped, "options.gap"),
            (BEST | {"certificate": {"bound": 30}}, "for less than"),
            (BEST | {"certified_bound": 34}, "above the cost"),
            (BEST | {"solver_bound": 34}, "above the cost"),
            (BEST | {"cost": 32, "lower_bound": 32}, "the cost is not"),
            (BEST | {"cost": 32.5, "lower_bound": 32.5}, "the cost is not"),
            (BEST | {"lower_bound": 32}, "the status must be"),
            (BEST | {"root_bound": 33.5}, "above the cost"),
            (BEST | {"certificate": {"bound": 34}}, "above the cost"),
            (called_optimal(PAIR, [(1,), (0,)]) | {"lower_bound": None}, "does not confirm"),
            (scheduled(both, (1.5, ["J1"]), (7, ["J2"])), "not feasible"),
            (scheduled(both, (3, ["J1"]), (7, ["J2"])), "not feasible"),
            (scheduled(both, (7, both)), "not feasible"),
            (scheduled(both, (2, ["J1"])), "not feasible"),
            (scheduled(["J2"], (2, ["J1"]), (7, ["J2"])), "not feasible"),
            (scheduled(both, (2, ["J1"]), (7, ["J3"])), 'no job "J3"'),
        ]:
            with self.subTest(result=result):
                status, lines = check([PAIR], [result])
                self.assertEqual(status, 1)
                self.assertIn(reason, lines[0])

    def test_says_what_it_does_not_cover_or_cannot_read(self) -> None:
        cases: list[tuple[Json, int, str]] = [
            ({"vehicles": 2}, 3, "not covered: 2 vehicles"),
            ({"batch_cost": 0.5}, 3, "not covered: a batch cost"),
            ({"batch_cost": [0, 1]}, 3, "not covered: a batch cost"),
            ({"jobs": [{"transport": 2, "wieght": 3}]}, 2, 'job 1: unknown key "wieght"'),
            ({"jobs": [{"id": "J2", "transport": 2}, {"transport": 4}]}, 2, "the same id"),
            ({"batch_time": -5}, 2, "batch_time: it is negative"),
            ({"format": 2}, 2, "only format 1"),
        ]
        for change, expected, reason in cases:
            with self.subTest(change=change):
                status, lines = check([PAIR | change], [BEST])
                self.assertEqual(status, expected)
                self.assertIn(reason, lines[0])
        self.assertEqual(check([PAIR], [])[0], 2)

    def test_stops_at_the_memory_limit(self) -> None:
        jobs = [{"transport": j, "weight": j} for j in range(1, 41)]
        instance = PAIR | {"capacity": 10, "batch_time": 100, "jobs": jobs}
        result = called_optimal(instance, [(j,) for j in range(40)])
        hopeless = result | {"certificate": {"multipliers": [0] * 40}}
        status, lines = check([instance], [hopeless], "--memory-limit", "200")
        self.assertEqual(status, 3)
        self.assertIn("stopped at 200 MiB", lines[0])


if __name__ == "__main__":
    unittest.main()
