"""Schedules: proposed, checked and drawn."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias

from . import _arguments as check
from . import _native
from ._arguments import Exact, Frozen, Number
from ._frames import import_pandas, numbers_of
from ._instance import Instance, unwrap
from ._notices import warn

if TYPE_CHECKING:
    import pandas

Jobs: TypeAlias = Iterable[SupportsIndex]
Proposal: TypeAlias = "Jobs | Iterable[Jobs] | Schedule"
"""An order of the jobs, batches of them, or a whole schedule."""


class Schedule(Frozen):
    """A feasible schedule. Making one runs the checker, which raises ValueError.

    Args:
        batches: the jobs of each batch, in the order in which the machine takes them.
        routes: the jobs that each vehicle carries, in order. By default they go batch by batch,
            each on the first free vehicle.
        starts: when each batch starts. By default that is as early as it can.
    """

    instance: Instance
    _native: _native.Schedule

    def __init__(
        self,
        instance: Instance,
        batches: Iterable[Jobs],
        routes: Iterable[Jobs] | None = None,
        starts: Iterable[Number] | None = None,
    ) -> None:
        native = unwrap(instance)
        plan = _plan(
            batches=_job_lists("batches", batches, len(instance)),
            routes=None if routes is None else _job_lists("routes", routes, len(instance)),
            starts=None if starts is None else check.number_list("starts", starts),
        )
        if plan["starts"] is not None and len(plan["starts"]) != len(plan["batches"]):
            raise ValueError("starts must have one entry for each batch")
        self.__dict__.update(instance=instance, _native=_native.Schedule.build(native, plan))

    @cached_property
    def cost(self) -> Exact:
        """The total weighted completion time, and the cost of the batches."""
        return self._native.cost()

    @property
    def batches(self) -> list[list[int]]:
        """The jobs of each batch. The lists are new ones, which you may change."""
        return self._native.batches()

    @property
    def routes(self) -> list[list[int]]:
        """The jobs that each vehicle in use carries, in order."""
        return self._native.routes()

    @cached_property
    def starts(self) -> tuple[Exact, ...]:
        """When each batch starts."""
        return tuple(self._native.starts())

    @cached_property
    def arrivals(self) -> tuple[Exact, ...]:
        """When each job reaches the machine."""
        return tuple(self._native.arrivals())

    @cached_property
    def completions(self) -> tuple[Exact, ...]:
        """When each job is done."""
        return tuple(self._native.completions())

    def to_frame(self) -> pandas.DataFrame:
        """A row for each job. Vehicles and batches count from 0, as jobs do.

        Times are floats unless they are whole. The index is that of the instance's frame, if any.
        """
        jobs = range(len(self.instance))
        vehicle, batch = (
            {job: index for index, listed in enumerate(lists) for job in listed}
            for lists in (self.routes, self.batches)
        )
        columns = {
            "id": self.instance.ids,
            "vehicle": [vehicle[job] for job in jobs],
            "arrival": numbers_of(self.arrivals),
            "batch": [batch[job] for job in jobs],
            "start": numbers_of(self.starts[batch[job]] for job in jobs),
            "completion": numbers_of(self.completions),
        }
        index = self.instance._index
        if index is not None and not index.is_unique:
            # A join on repeated labels would pair each job with the others' times.
            cause = "the index of the instance's frame has repeats"
            raise ValueError(f"{cause}; make the instance from frame.reset_index(drop=True)")
        frame: pandas.DataFrame = import_pandas().DataFrame(columns, index=index)
        if index is None:
            return frame.rename_axis("job")
        return frame.drop(columns="id") if "id" in index.names else frame

    def gantt(self) -> Chart:
        """Its Gantt chart, as which a notebook displays it."""
        return gantt({"Schedule": self})

    def _repr_svg_(self) -> str:
        return self.gantt().svg

    def __repr__(self) -> str:
        batches = self.batches
        shown = f"batches={batches}" if len(self.instance) <= 20 else f"{len(batches)} batches"
        return f"<Schedule cost={self.cost}, {shown}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.instance, self.completions))

    def __reduce__(self) -> tuple[Any, ...]:
        return Schedule, (self.instance, self.batches, self.routes, self.starts)


class Chart:
    """A Gantt chart, which a notebook displays. `tbs.gantt` makes one."""

    def __init__(self, panels: list[tuple[Schedule, str]]) -> None:
        self._panels = panels

    @property
    def svg(self) -> str:
        return _native.gantt(self._natives())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .svg or a .pdf file. A failure leaves the old one."""
        extension = Path(path).suffix.lower()
        if extension not in (".svg", ".pdf"):
            raise ValueError(f"{path}: a chart's file must end in .svg or .pdf")
        for warning in _native.save_gantt(self._natives(), path, extension == ".pdf"):
            warn(warning)

    def _natives(self) -> list[tuple[_native.Schedule, str]]:
        return [(schedule._native, heading) for schedule, heading in self._panels]

    def _repr_svg_(self) -> str:
        return self.svg


def gantt(schedules: Mapping[str, Schedule] | Schedule) -> Chart:
    """Draws schedules of one instance on one time axis, each under its name and cost."""
    if isinstance(schedules, Schedule):
        return schedules.gantt()
    if not isinstance(schedules, Mapping):
        raise check.wrong_type("schedules", "a Schedule, or a dict of them by name", schedules)
    checked = {name: check.typed(f"{name!r}", one, Schedule) for name, one in schedules.items()}
    if len({one.instance.instance_hash for one in checked.values()}) != 1:
        raise ValueError("a chart needs one or more schedules, all of one instance")
    return Chart([(one, f"{name}: cost {one.cost}") for name, one in checked.items()])


def evaluate(instance: Instance, proposal: Proposal) -> Schedule:
    """Checks and prices an order such as [2, 0, 1], or batches such as [[2, 0], [1]].

    The jobs of an order are carried in that order, and Algorithm 1's second step batches them.
    Batches are carried one after another, and each starts as early as it can. A schedule of another
    instance keeps its routes and batches, which also start as early as they can.
    """
    native = unwrap(instance)
    return wrap(instance, _native.Schedule.build(native, plan_of(instance, proposal)))


def wrap(instance: Instance, native: _native.Schedule) -> Schedule:
    schedule = Schedule.__new__(Schedule)
    schedule.__dict__.update(instance=instance, _native=native)
    return schedule


def plan_of(instance: Instance, proposal: object, name: str = "the proposal") -> dict[str, Any]:
    if isinstance(proposal, Schedule):
        is_own = proposal.instance == instance
        starts = [str(start) for start in proposal.starts] if is_own else None
        return _plan(batches=proposal.batches, routes=proposal.routes, starts=starts)
    listed = check.items(name, proposal, "jobs or of batches, or a Schedule")
    if listed and check.is_many(listed[0]):
        return _plan(batches=_job_lists("batches", listed, len(instance)))
    return _plan(order=_jobs("the order", listed, len(instance)))


def _plan(**parts: object) -> dict[str, Any]:
    return {"order": None, "batches": [], "routes": None, "starts": None} | parts


def _jobs(name: str, jobs: list[Any], count: int) -> list[int]:
    if all(type(job) is int and 0 <= job < count for job in jobs):
        return jobs
    name = f"a job in {name}, where jobs are numbered from 0,"
    return [check.whole(name, job, most=count - 1) for job in jobs]


def _job_lists(name: str, lists: object, count: int) -> list[list[int]]:
    listed = enumerate(check.items(name, lists, "lists of jobs"))
    named = ((f"{name}[{index}]", jobs) for index, jobs in listed)
    return [_jobs(name, check.items(name, jobs, "jobs"), count) for name, jobs in named]
