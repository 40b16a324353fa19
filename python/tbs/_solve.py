"""The exact solver."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from . import _arguments as check
from . import _native, _schedule
from ._arguments import Bound, Exact, Flag, Number, Ties
from ._instance import Instance, unwrap
from ._notices import unless_interrupted
from ._progress import Meter
from ._result import Result, wrap
from ._schedule import Proposal, Schedule, evaluate

_Fields: TypeAlias = tuple[str, float, Exact, Exact, int]


@dataclass(frozen=True)
class Progress:
    """Where a solve stands."""

    phase: str
    """What the last step did, such as "dual ascent" or "beam search"."""
    seconds: float
    cost: Exact
    lower_bound: Exact
    nodes: int
    schedule: Schedule
    """The best so far, which has that cost."""


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    gap: Number = 0,
    certify: bool = False,
    start: Proposal | Result | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    progress: bool = True,
    cancel: Flag | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    bound: Bound = "network",
    dominance: bool = True,
    without: str | Iterable[str] = (),
    ties: Ties = "input",
    parameters: Mapping[str, float] | None = None,
) -> Result:
    """Finds an optimal schedule, or the best schedule and lower bound within the limits.

    Other Python threads run meanwhile. Ctrl-C raises `Interrupted` in any thread, and that has the
    result so far.

    Args:
        time_limit: in seconds.
        gap: stop once the lower bound is within this fraction of the cost.
        certify: add a certificate, from which `Result.verify` and `tbs verify` prove the lower
            bound without the solver. It gets the same time and memory limits again.
        start: an order, batches, a Schedule or a Result to begin from.
        on_progress: called after each step, and at least once a second. To return True ends the
            solve as "interrupted".
        progress: whether a long solve shows a line of progress in a terminal or a notebook.
        cancel: a `threading.Event`. To set it, from any thread, ends the solve as "interrupted".
        memory_limit: for the solve, in bytes or as "4G". The default fits the machine.
        threads: the default is the cores that the process may use.
        bound: the strongest lower bound to use.
        dominance: whether to use the dominance rules.
        without: bounds and dominance rules to switch off, by name.
        ties: how Algorithm 1, the first incumbent, settles ties in order (13).
        parameters: new values for numbers that steer the search, which `tbs parameters` lists.
    """
    native = unwrap(instance)
    limits = check.limits(time_limit, memory_limit, threads)
    search = check.search(gap, bound, dominance, without, ties, parameters)
    if on_progress is not None and not callable(on_progress):
        raise check.wrong_type("on_progress", "a function", on_progress)
    if isinstance(start, Result):
        start = start.schedule

    is_cancelled = check.cancellation(cancel)

    def tell(fields: _Fields, best: _native.Schedule) -> bool:
        answer = on_progress and on_progress(Progress(*fields, _schedule.wrap(instance, best)))
        # A function such as `file.write` returns a count, which is no wish to stop.
        return type(answer).__name__ in ("bool", "bool_") and bool(answer)

    def on_tick(fields: _Fields | None) -> bool:
        if fields:
            phase, _, cost, lower_bound, _ = fields
            gap = 1 - float(lower_bound) / float(cost) if cost else 0
            meter.show(f"{phase}: cost {cost}, lower bound {lower_bound}, gap {gap:.3%}")
        return is_cancelled()

    extras = {
        "start": None if start is None else evaluate(instance, start)._native,
        "certify": check.flag("certify", certify),
        "on_progress": None if on_progress is None else tell,
        "on_tick": on_tick,
    }
    with Meter(progress) as meter:
        record, exception = _native.solve(native, limits, search, extras)
    return unless_interrupted(wrap(instance, record), exception)
