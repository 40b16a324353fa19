"""The warm start and the root bound that every peer is given."""

from collections.abc import Sequence

from .problem import Problem, Schedule, smith_ratio


def best_batching(problem: Problem, order: Sequence[int]) -> Schedule:
    """Cut a fixed job order into batches optimally, by (cost, free time) Pareto labels."""
    labels: list[list[tuple[int, int, Schedule]]] = [[(0, 0, [])]]
    clock = 0
    for end, job in enumerate(order, 1):
        clock += problem.trip[job]
        candidates = []
        for begin in range(max(0, end - problem.capacity), end):
            batch = list(order[begin:end])
            weight = sum(problem.weight[j] for j in batch)
            for cost, free, schedule in labels[begin]:
                start = max(free, clock)
                label = (cost + start * weight, start + problem.batch_time, [*schedule, batch])
                candidates.append(label)
        front: list[tuple[int, int, Schedule]] = []
        for label in sorted(candidates):
            if not front or label[1] < front[-1][1]:
                front.append(label)
        labels.append(front)
    return labels[-1][0][2]


def mixed_lengths(problem: Problem) -> list[int]:
    """capacity * (a_j + batch_time / capacity): the lengths in the paper's Lemma 2."""
    return [problem.capacity * a + problem.batch_time for a in problem.trip]


def warm_start(problem: Problem) -> Schedule:
    """The better of Smith's order and the paper's order, each batched optimally."""
    jobs, mixed = range(problem.n), mixed_lengths(problem)
    paper = sorted(jobs, key=lambda j: smith_ratio(mixed[j], problem.weight[j]))
    return min((best_batching(problem, order) for order in (jobs, paper)), key=problem.cost)


def smith_table(problem: Problem, length: Sequence[int]) -> list[list[int]]:
    """The optimum of 1||sum wC on a job set is the sum of table[i][j] over its i <= j."""
    w, jobs = problem.weight, range(problem.n)
    return [[min(length[i] * w[j], length[j] * w[i]) for j in jobs] for i in jobs]


def smith_value(table: list[list[int]]) -> int:
    return sum(sum(row[: i + 1]) for i, row in enumerate(table))


def doubled_waits(problem: Problem) -> list[int]:
    """Twice what each job outside the first batch adds to Smith's bound on the vehicle.

    A batch B starts at least max(a(B), p) after the previous batch arrived, while j arrives
    after (a(B) + a_j) / 2 on average over an order of B and its reverse.
    """
    jobs = zip(problem.trip, problem.weight, strict=True)
    return [w * max(0, problem.batch_time - a) for a, w in jobs]


def root_bound(problem: Problem) -> int:
    """The best of the vehicle bound, the machine bound and their Smith-ordered average."""
    c, p = problem.capacity, problem.batch_time
    waits = sum(sorted(doubled_waits(problem))[:-c])
    vehicle = smith_value(smith_table(problem, problem.trip)) + waits // 2
    first = min(problem.trip)
    by_weight = sorted(problem.weight, reverse=True)
    machine = sum(w * (first + p * (rank // c)) for rank, w in enumerate(by_weight))
    mixed = 2 * smith_value(smith_table(problem, mixed_lengths(problem)))
    mixed += c * waits + sum(problem.weight) * (2 * c * first - p * (c + 1))
    return max(vehicle, machine, mixed // (4 * c))
