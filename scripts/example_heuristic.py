#!/usr/bin/env python3
"""A heuristic to copy: Smith's order with a little noise, in full batches.

tbs study instances --out study --heuristic 'mine=python3 scripts/example_heuristic.py'
"""

import json
import math
import os
import random
import sys
from typing import Any


def main() -> None:
    instance = json.load(sys.stdin)
    noise = random.Random(int(os.environ.get("TBS_SEED", "0")))

    def time_per_weight(job: dict[str, Any]) -> float:
        round_trip: float = job["transport"] + instance["return_time"]
        weight: float = job["weight"] * noise.uniform(0.95, 1.05)
        return round_trip / weight if weight else math.inf

    order = [job["id"] for job in sorted(instance["jobs"], key=time_per_weight)]
    size = instance["capacity"]
    batches = [order[first : first + size] for first in range(0, len(order), size)]
    # {"order": order} would leave the batching to Algorithm 1's second step.
    json.dump({"batches": batches}, sys.stdout)


if __name__ == "__main__":
    main()
