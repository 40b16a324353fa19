"""The instance as every peer sees it.

The clock runs the return time ahead, so a batch may start once the round trips of all jobs up to
it have elapsed. The models minimise sum w_j * start_j; `Problem.offset` makes that the true cost.
"""

from __future__ import annotations

import json
import math
import time
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

Schedule = list[list[int]]  # the batches, in processing order


@dataclass(frozen=True)
class Problem:
    """An instance, with its jobs renumbered in Smith order (ties keep the input order)."""

    capacity: int
    batch_time: int
    trip: list[int]
    weight: list[int]
    offset: int

    @staticmethod
    def read(path: Path) -> Problem:
        data = json.loads(path.read_text())
        back, batch_time = data["return_time"], data["batch_time"]
        jobs = [(job["transport"] + back, job["weight"]) for job in data["jobs"]]
        jobs.sort(key=lambda job: (smith_ratio(*job), job[0], -job[1]))
        trip, weight = [a for a, _ in jobs], [w for _, w in jobs]
        offset = (batch_time - back) * sum(weight)
        return Problem(data["capacity"], batch_time, trip, weight, offset)

    @property
    def n(self) -> int:
        return len(self.trip)

    def cost(self, schedule: Schedule) -> int:
        """Sum of w_j * start_j for a schedule, which must be feasible."""
        assert sorted(j for batch in schedule for j in batch) == list(range(self.n))
        clock = free = total = 0
        for batch in schedule:
            assert 1 <= len(batch) <= self.capacity
            clock += sum(self.trip[j] for j in batch)
            start = max(clock, free)
            total += start * sum(self.weight[j] for j in batch)
            free = start + self.batch_time
        return total

    def predecessors(self) -> list[set[int]]:
        """Exchange rule: for each job, the jobs whose batch need not be later than its own."""
        a, w = self.trip, self.weight
        return [{i for i in range(j) if a[i] <= a[j] and w[i] >= w[j]} for j in range(self.n)]

    def max_idle(self) -> list[int]:
        """Upper bounds on the machine's idle time before each batch slot."""
        longest = sum(sorted(self.trip)[-self.capacity :])
        return [longest] + [max(0, longest - self.batch_time)] * (self.n - 1)


@dataclass(frozen=True)
class Outcome:
    schedule: Schedule
    lower_bound: int


def smith_ratio(length: int, weight: int) -> Fraction | float:
    return Fraction(length, weight) if weight else math.inf


def seconds_left(deadline: float) -> float:
    return max(0.0, deadline - time.perf_counter())
