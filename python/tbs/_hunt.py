"""The hunt for the instance on which a heuristic does worst."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from . import _arguments as check
from . import _methods, _native, _paper, _schedule
from ._arguments import Exact, Flag, Number, Ties
from ._instance import Instance, wrap
from ._methods import Function, Method
from ._notices import stopped_early, unless_interrupted, warn
from ._progress import Meter
from ._schedule import Chart, Schedule
from ._solve import solve

DEFAULT_SECONDS = 10


@dataclass(frozen=True, repr=False)
class WorstCase:
    """The worst instance that a hunt found, shrunk to few jobs and small numbers."""

    instance: Instance
    cost: Exact
    """The heuristic's cost."""
    optimum: Exact
    schedule: Schedule | None
    """The heuristic's schedule. None after an interrupt, or if a second run differed in cost."""
    rated: int
    """How many instances were rated against a proved optimum."""
    failures: int
    """On how many the heuristic failed."""
    first_failure: tuple[Instance, str] | None
    """The first of those, and what went wrong on it."""

    @property
    def ratio(self) -> Fraction:
        """The heuristic's cost over the optimum."""
        return Fraction(self.cost) / Fraction(self.optimum) if self.optimum else Fraction(1)

    def gantt(self) -> Chart:
        """The heuristic's schedule above an optimal one. A notebook displays this chart."""
        name = self.instance.meta["heuristic"]
        own = [] if self.schedule is None else [self.schedule]
        ratio = f"{float(self.ratio):.4f} times the optimum"
        panels = [(one, f"{name}: cost {self.cost}, {ratio}") for one in own]
        return Chart([*panels, (solve(self.instance).schedule, f"Optimum: cost {self.optimum}")])

    def _repr_svg_(self) -> str:
        return self.gantt().svg

    def __repr__(self) -> str:
        ratio = f"{self.cost}/{self.optimum} = {float(self.ratio):.4f}"
        return f"<WorstCase ratio={ratio}, on {self.instance!r}>"


def hunt(
    *,
    jobs: int,
    capacity: int,
    heuristic: Method = "algorithm1",
    time_limit: float | None = None,
    rounds: int | None = None,
    seed: int = 1,
    vehicles: int = 1,
    batch_cost: Number = 0,
    objective: Literal["ratio", "share"] = "ratio",
    tolerance: Number = 0.003,
    heuristic_time_limit: float | None = None,
    ties: Ties = "input",
    threads: int | None = None,
    progress: bool = True,
    cancel: Flag | None = None,
) -> WorstCase:
    """Searches for the instance on which a heuristic does worst against the proved optimum.

    It also tries times and weights of 0. Ctrl-C raises `Interrupted`, which has the worst so far.

    Args:
        jobs: the most jobs in an instance.
        heuristic: a function, a built-in one's name or "NAME=COMMAND", as for `study`.
        time_limit: in seconds. Without this and without `rounds`, it is 10.
        rounds: so many rounds, without a time limit, always give the same instance.
        batch_cost: the cost of each batch, or "any" to let the hunt choose it.
        objective: "share" maximises (ratio − 1)/(guarantee − 1), with Theorem 2's guarantee.
        tolerance: the fraction of the best value that shrinking may give up.
        cancel: a `threading.Event`. To set it ends the hunt, which returns the worst so far.
    """
    [method] = _methods.named("heuristic", [heuristic], _methods.HEURISTICS, _methods.read_answer)
    allowed, fee = check.seconds("time_limit", time_limit), check.number("batch_cost", batch_cost)
    if allowed is None and rounds is None:
        if time_limit is not None:
            raise ValueError("a hunt needs a finite time_limit, or a number of rounds")
        allowed = DEFAULT_SECONDS
    request = {
        "jobs": check.whole("jobs", jobs, least=1),
        "capacity": check.whole("capacity", capacity, least=1),
        "vehicles": check.whole("vehicles", vehicles, least=1),
        "batch_cost": None if fee == "any" else fee,
        "heuristic": _methods.for_rust(method),
        "heuristic_time_limit": check.seconds("heuristic_time_limit", heuristic_time_limit),
        "ties": check.typed("ties", ties, str),
        "objective": check.typed("objective", objective, str),
        "tolerance": check.number("tolerance", tolerance),
        "time_limit": allowed,
        "rounds": check.optional_whole("rounds", rounds, least=1),
        "seed": check.whole("seed", seed),
        "threads": check.optional_whole("threads", threads, 1, check.MOST_THREADS),
    }
    is_cancelled = check.cancellation(cancel)

    def on_tick(now: tuple[float, int] | None) -> bool:
        if now:
            share_done = meter.elapsed() / allowed if allowed else None
            meter.show(f"worst {objective} {now[0]:.4f} of {now[1]:,} instances", share_done)
        return is_cancelled()

    with Meter(progress) as meter:
        found, exception = _native.hunt(request, on_tick)
        if found is None:
            stopped_early(exception)
        native, cost, optimum, rated, failed = found
        instance, schedule = wrap(native), None
        if exception is None and not is_cancelled():
            try:
                schedule = _run_again(method, instance, ties, seed, heuristic_time_limit or allowed)
            except KeyboardInterrupt as interrupt:
                exception = interrupt

    schedule = schedule if schedule and schedule.cost == cost else None
    failures, first = (failed[0], (wrap(failed[1]), failed[2])) if failed else (0, None)
    worst = WorstCase(instance, cost, optimum, schedule, rated, failures, first)
    unless_interrupted(worst, exception)
    if first:
        warn(f"the heuristic failed on {failures} instances, first on {first[0]!r}: {first[1]}")
    return worst


def _run_again(
    method: str | Function, instance: Instance, ties: Ties, seed: int, time_limit: float | None
) -> Schedule | None:
    """A hunt keeps only costs. A heuristic that is random may fail where it once answered."""
    try:
        if isinstance(method, str):
            return _paper.heuristic(instance, method, ties=ties, seed=seed, time_limit=time_limit)
        answer = _methods.read_answer(instance, method.call(instance, seed, time_limit))
        return _schedule.wrap(instance, _native.Schedule.build(instance._native, answer["plan"]))
    except Exception:
        return None
