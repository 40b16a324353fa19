#!/usr/bin/env python3
"""Prints the tables of docs/benchmarks.md that need no peer. Build with --release first."""

import argparse
import json
import random
import statistics
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from timing import Run, bundled, generated, measure, print_header, print_row, solve

CELLS = [(2, 1), (3, 0.5), (3, 0.75), (3, 1.25), (5, 0.75), (10, 0.5)]
COLUMNS = ("proved", "median (s)", "longest (s)", "largest gap", "peak MiB")
REPEATS = 3


def cells(options: str, vehicles: int = 1) -> list[str]:
    """An instance for each capacity and load of the bundled sets. The load is for each vehicle."""
    grid = (
        f"--capacity {c} --load {load / vehicles:.3f} --vehicles {vehicles}" for c, load in CELLS
    )
    return [line for cell in grid for line in generated(f"{options} {cell} --seed 2")]


def summarise(name: str, runs: list[Run]) -> None:
    times = [run.seconds for run in runs]
    gap = max(run.gap for run in runs)
    print_row(
        name,
        f"{sum(run.proved for run in runs)}/{len(runs)}",
        f"{statistics.median(times):.3f}",
        f"{max(times):.2f}",
        f"{gap:.3%}" if gap else "",
        f"{max(run.peak_mib for run in runs):.0f}",
    )


def reach(limit: float) -> None:
    print_header("set", *COLUMNS)
    for name in ["n20", "n50", "n100", "n200", "fine"]:
        summarise(name, [solve(instance, limit) for instance in bundled(name)])
    for n in [20, 30, 50]:
        instances = [line for line in bundled("proportional") if len(json.loads(line)["jobs"]) == n]
        summarise(f"proportional, n = {n}", [solve(instance, limit) for instance in instances])


def extensions(limit: float) -> None:
    print_header("instances", *COLUMNS)
    for fee in [1000, 100_000, 10_000_000]:
        instances = cells(f"--jobs 100 --batch-cost {fee}")
        summarise(f"n = 100, λ = {fee:,}", [solve(instance, limit) for instance in instances])
    instances = cells("--jobs 100 --resolution 10000")
    summarise("n = 100, times to 10⁶", [solve(instance, limit) for instance in instances])
    for n in [15, 20]:
        for m in [2, 3]:
            runs = [solve(instance, limit) for instance in cells(f"--jobs {n}", m)]
            summarise(f"n = {n}, {m} vehicles", runs)
    runs = [solve(planted_triples(20, seed), limit) for seed in range(len(CELLS))]
    summarise("3-Partition, t = 20", runs)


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
    print_header("uniform jobs", *COLUMNS)
    for n in [1000, 100_000]:
        summarise(f"n = {n:,}, 10 s", [solve(instance, 10) for instance in cells(f"--jobs {n}")])
    runs = [solve(instance, 10, 2, "--memory-limit", "200M") for instance in cells("--jobs 200")]
    summarise("n = 200, 10 s, 200M", runs)


def threads(limit: float) -> None:
    """Medians of alternating runs, on the instances that take one thread over a second."""
    print_header("instance", "1 thread (s)", "2 threads (s)", "speed-up", "two processes")
    rows = []
    for instance in bundled("n100") + cells("--jobs 150"):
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
    print_header("command", "seconds", "peak MiB")
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/instances.jsonl"
        for n in [100_000, 1_000_000]:
            measure("generate", "--jobs", str(n), "--out", path)
            seconds, peak = min(measure("approx", path, "--json")[1:] for _ in range(REPEATS))
            print_row(f"`approx`, {n:,} jobs", f"{seconds:.2f}", f"{peak:.0f}")
        for count in [10_000, 100_000]:
            measure("generate", "--jobs", "10", "--count", str(count), "--out", path)
            seconds, peak = measure("study", path, "--out", f"{folder}/{count}")[1:]
            print_row(f"`study`, {count:,} instances of 10 jobs", f"{seconds:.2f}", f"{peak:.0f}")


TABLES: dict[str, Callable[[float], None]] = {
    table.__name__: table for table in (reach, extensions, limits, threads, volume)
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
