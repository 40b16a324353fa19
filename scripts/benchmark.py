#!/usr/bin/env python3
"""Prints the tables of docs/benchmarks.md that need no peer. Build with --release first."""

import argparse
import itertools
import json
import math
import os
import random
import statistics
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from timing import (
    ROOT,
    TBS,
    Run,
    bundled,
    generated,
    measure,
    print_header,
    print_row,
    saved,
    solve,
)

CELLS = [(2, 1), (3, 0.5), (3, 0.75), (3, 1.25), (5, 0.75), (10, 0.5)]
COLUMNS = ("proved", "median (s)", "longest (s)", "largest gap", "peak MiB")
REPEATS = 2
PROVED_CHECKER = str(ROOT / "proofs/.lake/build/bin/proved-checker")
# Another build of tbs, which takes turns with this one.
BASELINE = os.environ.get("BASELINE")


def cells(options: str, vehicles: int = 1) -> list[str]:
    """An instance for each capacity and load of the bundled sets. The load is for each vehicle."""
    grid = (
        f"--capacity {c} --load {load / vehicles:.3f} --vehicles {vehicles}" for c, load in CELLS
    )
    return [line for cell in grid for line in generated(f"{options} {cell} --seed 2")]


def with_weights(instances: list[str]) -> list[str]:
    """Equal weights are polynomial, and would only dilute a mean."""
    return [line for line in instances if not json.loads(line)["name"].startswith("unit")]


def of_size(name: str, n: int) -> list[str]:
    return [line for line in bundled(name) if len(json.loads(line)["jobs"]) == n]


def header(first: str) -> None:
    extra = ("baseline proved", "baseline gap", "speed-up") if BASELINE else ()
    print_header(first, *COLUMNS, *extra)


def proved(runs: list[Run]) -> str:
    return f"{sum(run.proved for run in runs)}/{len(runs)}"


def largest_gap(runs: list[Run]) -> str:
    gap = max(run.gap for run in runs)
    return f"{gap:.3%}" if gap else ""


def mean_gap(runs: list[Run]) -> str:
    gap = statistics.mean(run.gap for run in runs)
    return f"{gap:.4%}" if gap else ""


def row(name: str, instances: list[str], limit: float, *options: str) -> None:
    programs = [TBS, BASELINE] if BASELINE else [TBS]
    turns = (
        [solve(line, limit, 2, *options, program=tbs) for tbs in programs] for line in instances
    )
    runs, *others = map(list, zip(*turns, strict=True))
    times = [run.seconds for run in runs]
    figures = [proved(runs), f"{statistics.median(times):.3f}", f"{max(times):.2f}"]
    figures += [largest_gap(runs), f"{max(run.peak_mib for run in runs):.0f}"]
    for other in others:
        ratios = (old.seconds / new for old, new in zip(other, times, strict=True))
        figures += [proved(other), largest_gap(other), f"{statistics.geometric_mean(ratios):.2f}"]
    print_row(name, *figures)


def reach(limit: float) -> None:
    header("set")
    for name in ["n20", "n50", "n100", "n200", "fine"]:
        row(name, with_weights(bundled(name)), limit)
    for n in [20, 30, 50]:
        row(f"proportional, n = {n}", of_size("proportional", n), limit)


def large(limit: float) -> None:
    header("instances")
    row("n = 300", cells("--jobs 300"), limit)
    row("n = 1,000, 10 s", cells("--jobs 1000"), 10)
    for n, m in [(30, 2), (25, 3), (45, 2)]:
        row(f"n = {n}, {m} vehicles", cells(f"--jobs {n}", m), limit)
    row("n = 100, 2 vehicles, 10 s", cells("--jobs 100", 2), 10)


def extensions(limit: float) -> None:
    header("instances")
    for fee in [1000, 100_000, 10_000_000]:
        row(f"n = 100, λ = {fee:,}", cells(f"--jobs 100 --batch-cost {fee}"), limit)
    row("n = 100, a table of batch costs", list(map(with_fee_table, cells("--jobs 100"))), limit)
    row("n = 100, times to 10⁶", cells("--jobs 100 --resolution 10000"), limit)
    for n, m in [(15, 2), (15, 3), (20, 2), (20, 3)]:
        row(f"n = {n}, {m} vehicles", cells(f"--jobs {n}", m), limit)
    row("3-Partition, t = 20", [planted_triples(20, seed) for seed in range(len(CELLS))], limit)


def with_fee_table(line: str) -> str:
    """A third of the batches cost 40,000, at random, and the others 1."""
    instance, draw = json.loads(line), random.Random(line)
    steps = (draw.choice([1, 1, 40_000]) for _ in instance["jobs"])
    return json.dumps(instance | {"batch_cost": list(itertools.accumulate(steps))})


def planted_triples(count: int, seed: int) -> str:
    """Theorem 1's instance for numbers between 250 and 500 that split into triples of 1000."""
    draw = random.Random(seed).randint
    numbers = []
    for _ in range(count):
        long = draw(380, 490)
        short = draw(251, (1000 - long) // 2)
        numbers += [long, short, 1000 - long - short]
    return measure("reduce", *map(str, numbers))[0].decode()


def limits(_: float) -> None:
    header("uniform jobs")
    row("n = 100,000, 5 s", cells("--jobs 100000"), 5)
    row("n = 200, 10 s, 50M", cells("--jobs 200"), 10, "--memory-limit", "50M")


# Each switch, under the instances on which it acts and the options that it is measured beside.
ABLATION = {
    ("n100", ""): "network label slope exchange surcharge local-search fixing tentative",
    ("n20", ""): "brief",
    ("n20", "--bound lemma2"): "slope",
    ("n20", "--bound simple"): "vehicle",
    ("n50", "--bound simple"): "machine mix",
    ("n20", "--bound simple --without vehicle,machine,mix"): "lemma2",
    ("n = 5,000", ""): "fluid",
    ("n = 200, weak", ""): "prefixes",
    ("proportional, n = 50", ""): "flow block restart",
    ("proportional, n = 30", "--without flow"): "block",
    ("n = 100, a table of batch costs", ""): "discount",
    ("3-Partition, t = 20", ""): "ties",
    ("n = 30, 2 vehicles, weak", ""): "clocks route surcharge",
    ("n = 15, 3 vehicles", ""): "slope",
    ("n = 15, 3 vehicles", "--bound simple"): "fleet",
    ("n = 100, 2 vehicles", ""): "annealing",
}
# What acts on these pays only in longer runs, so they get five times the limit.
LONG_RUNS = {"n = 200, weak", "n = 30, 2 vehicles, weak"}
SETS: dict[str, Callable[[], list[str]]] = {
    "n20": lambda: with_weights(bundled("n20")),
    "n50": lambda: with_weights(bundled("n50")),
    "n100": lambda: with_weights(bundled("n100")),
    "fine": lambda: bundled("fine"),
    "proportional, n = 20": lambda: of_size("proportional", 20),
    "n = 200, weak": lambda: cells("--jobs 200 --family weak"),
    "n = 5,000": lambda: cells("--jobs 5000"),
    "proportional, n = 30": lambda: of_size("proportional", 30),
    "proportional, n = 50": lambda: of_size("proportional", 50),
    "n = 100, a table of batch costs": lambda: list(map(with_fee_table, cells("--jobs 100"))),
    "3-Partition, t = 20": lambda: [planted_triples(20, seed) for seed in range(len(CELLS))],
    "n = 15, 3 vehicles": lambda: cells("--jobs 15", 3),
    "n = 30, 2 vehicles, weak": lambda: cells("--jobs 30 --family weak", 2),
    "n = 100, 2 vehicles": lambda: cells("--jobs 100", 2),
}


def methods(limit: float) -> None:
    """From the plain method to the default, on one thread."""
    print_header(
        "options",
        *(f"{name}: {title}" for name in ("n20", "n100") for title in ("proved", "mean gap")),
    )
    for method in [
        "lemma2 --no-dominance",
        "lemma2",
        "simple",
        "network --no-dominance",
        "network",
    ]:
        sets = (
            [solve(line, limit, 1, "--bound", *method.split()) for line in SETS[name]()]
            for name in ("n20", "n100")
        )
        print_row(
            f"`--bound {method}`",
            *(text for runs in sets for text in (proved(runs), mean_gap(runs))),
        )


def ablation(limit: float) -> None:
    """Each switch off by itself, on one thread. The runs take turns, against drift."""
    print_header("instances", "without", "proved", "mean gap", "time", "nodes")
    for (name, options), switches in ABLATION.items():
        variants = [options] + [f"{options} --without {switch}" for switch in switches.split()]
        time = 5 * limit if name in LONG_RUNS else limit
        turns = ([solve(line, time, 1, *own.split()) for own in variants] for line in SETS[name]())
        usual, *others = map(list, zip(*turns, strict=True))
        print_row(
            f"{name} `{options}`" if options else name, "", proved(usual), mean_gap(usual), 1, 1
        )
        for switch, runs in zip(switches.split(), others, strict=True):
            pairs = list(zip(runs, usual, strict=True))
            ratio = statistics.geometric_mean(a.seconds / b.seconds for a, b in pairs)
            nodes = statistics.geometric_mean(
                (a.result["nodes"] + 1) / (b.result["nodes"] + 1) for a, b in pairs
            )
            print_row(
                "", f"`{switch}`", proved(runs), mean_gap(runs), f"{ratio:.2f}", f"{nodes:.2f}"
            )


def certificates(limit: float) -> None:
    """Solving with a certificate, and checking it, on one thread."""
    titles = ("certified", "longest solve (s)", "median check (s)", "longest check (s)")
    print_header("instances", *titles, "peak MiB")
    for name in ["n20", "n100", "fine", "proportional, n = 20", "n = 15, 3 vehicles"]:
        runs = [(line, solve(line, limit, 1, "--certify")) for line in SETS[name]()]
        checks = [checked(line, run, TBS, "verify") for line, run in runs if is_certified(run)]
        seconds, peaks = zip(*checks or [(math.nan, math.nan)], strict=True)
        times = [max(run.seconds for _, run in runs), statistics.median(seconds), max(seconds)]
        print_row(
            name, f"{len(checks)}/{len(runs)}", *(f"{t:.2f}" for t in times), f"{max(peaks):.0f}"
        )


def proved_checker(limit: float) -> None:
    """The checker that scripts/check-proofs.sh builds."""
    print_header("instances", "holds", "median (s)", "longest (s)", "peak MiB")
    for name in ["n20", "n50"]:
        runs = [(line, solve(line, limit, 1, "--certify")) for line in bundled(name)]
        checks = [checked(line, run, PROVED_CHECKER) for line, run in runs if is_certified(run)]
        seconds, peaks = zip(*checks or [(math.nan, math.nan)], strict=True)
        times = [statistics.median(seconds), max(seconds)]
        print_row(
            name, f"{len(checks)}/{len(runs)}", *(f"{t:.1f}" for t in times), f"{max(peaks):.0f}"
        )


def is_certified(run: Run) -> bool:
    return bool((run.result["certificate"] or {}).get("bound") == run.result["cost"])


def checked(instance: str, run: Run, program: str, *command: str) -> tuple[float, float]:
    """The seconds and the peak MiB of a check. One that fails ends the script."""
    with saved(instance) as instance_path, saved(json.dumps(run.result)) as result_path:
        return measure(*command, instance_path, result_path, program=program)[1:]


def threads(limit: float) -> None:
    """Medians of alternating runs, on the instances that take one thread over a second."""
    print_header("instance", "1 thread (s)", "2 threads (s)", "speed-up", "two processes")
    rows = []
    for instance in cells("--jobs 200"):
        if solve(instance, limit, 1).seconds > 1:
            rounds = [one_round(instance, limit) for _ in range(REPEATS)]
            rows.append([statistics.median(column) for column in zip(*rounds, strict=True)])
            print_row(json.loads(instance)["name"], *(f"{value:.2f}" for value in rows[-1]))
    means = map(statistics.geometric_mean, zip(*rows, strict=True))
    print_row("geometric mean", *(f"{mean:.2f}" for mean in means))


def one_round(instance: str, limit: float) -> tuple[float, float, float, float]:
    """Also what two separate processes get out of two cores, which no two threads can beat."""
    one, two = (solve(instance, limit, count).seconds for count in (1, 2))
    with ThreadPoolExecutor() as pool:
        both = pool.map(solve, [instance] * 2, [limit] * 2, [1] * 2)
    return one, two, one / two, sum(one / run.seconds for run in both)


def volume(_: float) -> None:
    extra = ("baseline seconds", "baseline MiB") if BASELINE else ()
    print_header("command", "seconds", "peak MiB", *extra)
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/instances.jsonl"
        measure("generate", "--jobs", "1000000", "--out", path)
        best_of("`approx`, 1,000,000 jobs", REPEATS, lambda: ["approx", path, "--json"])
        for count, repeats in [(10_000, REPEATS), (100_000, 1)]:
            measure("generate", "--jobs", "10", "--count", str(count), "--out", path)
            name = f"`study`, {count:,} instances of 10 jobs"
            best_of(name, repeats, lambda: ["study", path, "--out", tempfile.mkdtemp(dir=folder)])


def best_of(name: str, repeats: int, arguments: Callable[[], list[str]]) -> None:
    programs = [TBS, BASELINE] if BASELINE else [TBS]
    turns = ([measure(*arguments(), program=tbs)[1:] for tbs in programs] for _ in range(repeats))
    bests = map(min, zip(*turns, strict=True))
    print_row(
        name, *(text for seconds, peak in bests for text in (f"{seconds:.2f}", f"{peak:.0f}"))
    )


TABLES: dict[str, Callable[[float], None]] = {
    table.__name__: table
    for table in (
        reach,
        large,
        extensions,
        limits,
        methods,
        ablation,
        certificates,
        proved_checker,
        threads,
        volume,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=TABLES)
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    args = parser.parse_args()
    for table in args.tables:
        TABLES[table](args.time_limit)


if __name__ == "__main__":
    main()
