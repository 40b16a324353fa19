"""What several test files share."""

import itertools
import subprocess
import sys
from fractions import Fraction

import tbs


def pair(**changes):
    """One batch at 0.5 costs 19 × 10.5 = 199.5. Algorithm 1 pays 10 × 10 + 9 × 20 = 280."""
    instance = tbs.Instance([0, 0.5], [10, 9], capacity=2, batch_time=10, return_time=0)
    return instance.replace(**changes)


def hard():
    """Far beyond what can be proved."""
    return tbs.generate(family="proportional", jobs=150, vehicles=3, load=0.3)[0]


def in_input_order(instance):
    return list(range(len(instance)))


def brute_force(instance):
    """The optimum for one vehicle, over every order and every cut of it into batches."""
    transport, weight = ([Fraction(n) for n in ns] for ns in (instance.transport, instance.weight))
    back, duration = Fraction(instance.return_time), Fraction(instance.batch_time)

    def rest(order, departure, free):
        if not order:
            return 0
        costs = []
        for size in range(1, min(instance.capacity, len(order)) + 1):
            returned = departure + sum(transport[job] + back for job in order[:size])
            end = max(free, returned - back) + duration
            own = end * sum(weight[job] for job in order[:size]) + Fraction(instance.batch_cost)
            costs.append(own + rest(order[size:], returned, end))
        return min(costs)

    return min(rest(order, 0, 0) for order in itertools.permutations(range(len(instance))))


def command(*arguments, **options):
    words = [sys.executable, "-m", "tbs", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, **options)


def python(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


MACHINE = {"capacity": 2, "batch_time": 30, "return_time": 5}
TRANSPORT, WEIGHT = [12, 20, 9, 25, 15], [7, 3, 8, 6, 4]


def five():
    """Its optimum is 2192, and 1656 with two vehicles."""
    return tbs.Instance(TRANSPORT, WEIGHT, **MACHINE)
