"""The result of a solve."""

from __future__ import annotations

import json
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from . import _arguments as check
from . import _native, _schedule
from ._arguments import Exact, Frozen
from ._instance import Instance, cost_of, unwrap
from ._notices import warn
from ._paper import algorithm1
from ._schedule import Chart, Schedule

# For each lower bound, as `tbs verify` has it. Without a limit a hard one would never end.
VERIFY_SECONDS = 600


@dataclass(frozen=True)
class Verdict:
    """What a check without the solver found, if it found no fault. It is true if `proved` is."""

    proved: bool
    """Whether every lower bound was proved again, from a certificate or by brute force."""
    message: str

    def __bool__(self) -> bool:
        return self.proved

    def __str__(self) -> str:
        return f"{'proved' if self.proved else 'NOT PROVED'}: {self.message}"


class Result(Frozen):
    """The best schedule that a solve found, and the best lower bound that it proved.

    `tbs.solve` makes one. `Result(instance, line)` reads a line of `tbs solve --json`, whose
    schedule and cost are checked at once. Its lower bound is a claim until it has passed `verify`.
    """

    instance: Instance
    _native: _native.Record

    def __init__(self, instance: Instance, line: str) -> None:
        native = _native.Record.parse(check.typed("line", line, str))
        native.schedule(unwrap(instance))
        self.__dict__.update(instance=instance, _native=native)

    @property
    def status(self) -> str:
        """One of "optimal", "gap_reached", "time_limit", "memory_limit" and "interrupted"."""
        return self._native.summary()[0]

    @property
    def cost(self) -> Exact:
        return cost_of(self.instance, self._native.summary()[1])

    @property
    def lower_bound(self) -> Exact:
        """No schedule costs less, whatever the status."""
        return cost_of(self.instance, self._native.summary()[2])

    @property
    def gap(self) -> Fraction:
        """(cost − lower bound)/cost."""
        return 1 - Fraction(self.lower_bound) / Fraction(self.cost) if self.cost else Fraction(0)

    @cached_property
    def schedule(self) -> Schedule:
        return _schedule.wrap(self.instance, self._native.schedule(self.instance._native))

    @property
    def root_bound(self) -> Exact:
        """The best bound that was proved without branching."""
        return cost_of(self.instance, str(self._fields["root_bound"]))

    @property
    def nodes(self) -> int:
        return int(self._fields["nodes"])

    @property
    def seconds(self) -> float:
        """The wall time of the search, without that of a certificate."""
        return float(self._fields["seconds"])

    @property
    def certified(self) -> bool:
        """Whether it has a certificate for all of its lower bound."""
        return self._native.is_certified()

    @property
    def certified_bound(self) -> Exact | None:
        """What its certificate proves, which may be less than `lower_bound`."""
        bound = self._native.certified_bound()
        return None if bound is None else cost_of(self.instance, bound)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The certificate as it stands in `to_json`, but with each decimal number as a text."""
        certificate: dict[str, Any] | None = self._fields["certificate"]
        return certificate

    @property
    def certificate_note(self) -> str | None:
        """Why `certify=True` found no certificate, or one for less than the solver's bound."""
        note: str | None = self._fields.get("certificate_note")
        return note

    def to_json(self) -> str:
        """The line that `tbs solve --json` prints and `tbs verify` checks, with every field."""
        return self._native.json()

    def verify(
        self,
        *,
        schedules_only: bool = False,
        time_limit: float | None = VERIFY_SECONDS,
        memory_limit: int | str | None = None,
    ) -> Verdict:
        """Checks all that it says without the solver, and raises ValueError if any is false.

        It makes a certificate if there is none, unless `schedules_only` asks for the quick check.
        The verdict is false, and comes with a warning, if the lower bound was left unchecked.
        """
        limits = check.limits(time_limit, memory_limit, None)
        is_quick = check.flag("schedules_only", schedules_only)
        return verdict(*self._native.verify(self.instance._native, is_quick, limits), is_quick)

    def gantt(self) -> Chart:
        """Algorithm 1's schedule above the best one. A notebook displays a result as this chart."""
        first = algorithm1(self.instance, ties=self._fields["options"]["ties"])
        name = "Algorithm 1" + ", our extension to several vehicles" * (self.instance.vehicles > 1)
        heading = f"Best found, not proved: cost {self.cost}, lower bound {self.lower_bound}"
        if self.status == "optimal":
            heading = f"Optimum: cost {self.cost}"
        return Chart([(first, f"{name}: cost {first.cost}"), (self.schedule, heading)])

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self.to_json(), parse_float=str))

    def _repr_svg_(self) -> str:
        return self.gantt().svg

    def __repr__(self) -> str:
        return f"<Result {self.status}, cost={self.cost}, lower_bound={self.lower_bound}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self.instance, self.to_json())


def verdict(proved: bool, message: str, is_quick: bool) -> Verdict:
    """A caller who drops the verdict and waits for an exception must still hear of a limit."""
    if not proved and not is_quick:
        warn(f"not proved: {message}")
    return Verdict(proved, message)


def wrap(instance: Instance, native: _native.Record) -> Result:
    result = Result.__new__(Result)
    result.__dict__.update(instance=instance, _native=native)
    return result
