"""An instance, made from lists, arrays or a data frame."""

from __future__ import annotations

import json
import numbers
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from . import _arguments as check
from . import _native
from ._arguments import Exact, Frozen, Number
from ._notices import warn
from ._tables import table_of

if TYPE_CHECKING:
    import pandas

PARAMETERS = ("capacity", "batch_time", "return_time", "vehicles", "batch_cost")
# A longer instance's repr leaves out its jobs.
MOST_JOBS_SHOWN = 20
# What the reader calls a data frame, as it would a file.
FRAME = "frame"


class Instance(Frozen):
    """Jobs that vehicles carry, one at a time, to a machine that processes them in batches.

    A float stands for its shortest decimal form, so 0.1 is exactly a tenth. Times, weights and
    costs each come back as `int` if all of their kind are whole, and otherwise as `Decimal`.

    Args:
        transport: each job's time for the loaded trip.
        weight: each job's weight.
        capacity: the most jobs in a batch.
        batch_time: the time that a batch takes.
        return_time: the time of an empty return.
        batch_cost: the cost of each batch, or a list with the cost of 1, 2, … n batches.
        ids: the jobs' names in files, charts and messages. The default is J1, J2, …
        meta: free data, by whose keys a study's tables can be grouped.
        decimals: round every number to so many decimals.
    """

    _native: _native.Instance
    _index: Any = None
    """pandas' labels of the jobs, if they came from a frame or a Series."""
    _warnings: Sequence[str] = ()
    """What the reader said of its source, which a study keeps."""

    def __init__(
        self,
        transport: Iterable[Number],
        weight: Iterable[Number],
        *,
        capacity: int,
        batch_time: Number,
        return_time: Number,
        vehicles: int = 1,
        batch_cost: Number | Iterable[Number] = 0,
        name: str = "",
        ids: Iterable[str | float] | None = None,
        meta: Mapping[str, Any] | None = None,
        decimals: int | None = None,
    ) -> None:
        read_fees = check.number_list if check.is_many(batch_cost) else check.number
        fields: dict[str, Any] = {
            "index": _common_index(transport, weight, ids),
            "transport": check.number_list("transport", transport),
            "weight": check.number_list("weight", weight),
            "capacity": check.whole("capacity", capacity, least=1),
            "batch_time": check.number("batch_time", batch_time),
            "return_time": check.number("return_time", return_time),
            "vehicles": check.whole("vehicles", vehicles, least=1),
            "batch_cost": read_fees("batch_cost", batch_cost),
            "name": check.typed("name", name, str),
            "ids": None if ids is None else [_id(id_) for id_ in check.items("ids", ids, "names")],
            "meta": _meta_json(meta),
            "decimals": check.optional_whole("decimals", decimals, most=check.MOST_DECIMALS),
        }
        jobs = len(fields["transport"])
        for other in ("weight", "ids"):
            if fields[other] is not None and len(fields[other]) != jobs:
                count = len(fields[other])
                raise ValueError(f"transport has {jobs} entries, but {other} has {count}")
        self.__setstate__(fields)

    @classmethod
    def from_frame(
        cls,
        frame: pandas.DataFrame,
        *,
        transport: str | None = None,
        weight: str | None = None,
        ids: str | None = None,
        ignore_columns: str | Iterable[str] = (),
        name: str | None = None,
        meta: Mapping[str, Any] | None = None,
        **parameters: Any,
    ) -> Instance:
        """An instance with a job for each row, read with the names, units and checks of a file.

        The parameters, such as `capacity`, and `decimals` are those of `tbs.read`. Each gives or
        replaces a column. `Schedule.to_frame` has the frame's index, so that the two can be joined.

        Args:
            transport: the column to take, if it has none of the usual names.
            weight: the same.
            ids: the same. Without a column of ids, the index gives them.
            ignore_columns: the columns to leave unread on purpose.
        """
        for unknown in parameters.keys() - {*PARAMETERS, "decimals"}:
            raise TypeError(f"from_frame() got an unexpected keyword argument {unknown!r}")
        table, index = table_of(frame, {"transport": transport, "weight": weight, "id": ids})
        changes = {}
        if check.is_many(parameters.get("batch_cost")):
            # The reader takes one number, and checks the units only beside a cost that is not 0.
            changes = {
                "batch_cost": parameters["batch_cost"],
                "decimals": parameters.get("decimals"),
            }
            parameters["batch_cost"] = 1
        given = check.reading(ignore_columns=ignore_columns, **parameters)
        natives, warnings = _native.read_frame(table, FRAME, given)
        if len(natives) > 1:
            raise ValueError(
                f"the frame holds {len(natives)} instances; group it by the column that names "
                "them, and give from_frame each group"
            )
        found = wrap(natives[0], warnings)
        if index is not None and len(index) != len(found):
            raise ValueError(f"only {len(found)} of the frame's {len(index)} rows are jobs")
        found.__dict__["_index"] = index
        for warning in warnings:
            warn(warning)
        name = ("" if found.name == FRAME else found.name) if name is None else name
        return found.replace(name=name, meta=found.meta | json.loads(_meta_json(meta)), **changes)

    def replace(self, **changes: Any) -> Instance:
        """A copy with some of the arguments of `Instance` changed."""
        copy = Instance(**(self._arguments() | changes))
        copy.__dict__["_warnings"] = self._warnings
        has_same_jobs = copy.ids == self.ids or not {"transport", "weight"} & changes.keys()
        if self._index is not None and has_same_jobs:
            # A Series that replaces only a part of each job must list the jobs as they are.
            if copy._index is None:
                copy.__dict__["_index"] = self._index
            elif not {"transport", "weight"} <= changes.keys():
                _check_aligned([self._index, copy._index])
        return copy

    @cached_property
    def transport(self) -> tuple[Exact, ...]:
        return tuple(self._native.transport())

    @cached_property
    def weight(self) -> tuple[Exact, ...]:
        return tuple(self._native.weight())

    @cached_property
    def capacity(self) -> int:
        return self._native.capacity()

    @cached_property
    def batch_time(self) -> Exact:
        return self._native.batch_time()

    @cached_property
    def return_time(self) -> Exact:
        return self._native.return_time()

    @cached_property
    def vehicles(self) -> int:
        return self._native.vehicles()

    @cached_property
    def batch_cost(self) -> Exact | tuple[Exact, ...]:
        fees = self._native.batch_cost()
        return tuple(fees) if isinstance(fees, list) else fees

    @cached_property
    def name(self) -> str:
        return self._native.name()

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(self._native.ids())

    @property
    def meta(self) -> dict[str, Any]:
        """A copy of the free data."""
        return dict(json.loads(self._native.meta()))

    @cached_property
    def instance_hash(self) -> str:
        """What identifies its numbers in results and studies."""
        return self._native.instance_hash()

    def __len__(self) -> int:
        """The number of jobs."""
        return self._native.jobs()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._native == other._native

    def __hash__(self) -> int:
        return hash(self.instance_hash)

    def __repr__(self) -> str:
        numbers = {name: getattr(self, name) for name in PARAMETERS}
        usual = {"vehicles": 1, "batch_cost": 0}
        is_short = len(self) <= MOST_JOBS_SHOWN
        if is_short:
            numbers = {"transport": self.transport, "weight": self.weight} | numbers
        parts = [f"{name}={_shown(n)}" for name, n in numbers.items() if usual.get(name) != n]
        text = ", ".join(parts + [f"name={self.name!r}"] * bool(self.name))
        return f"Instance({text})" if is_short else f"<Instance of {len(self)} jobs, {text}>"

    def __getstate__(self) -> dict[str, Any]:
        fields = self._arguments() | {"meta": self._native.meta(), "decimals": None}
        fields |= {"index": self._index, "warnings": self._warnings}
        for name in ("transport", "weight", "batch_time", "return_time", "batch_cost"):
            value = fields[name]
            fields[name] = [str(n) for n in value] if isinstance(value, tuple) else str(value)
        return fields

    def __setstate__(self, fields: dict[str, Any]) -> None:
        self.__dict__["_native"] = _native.Instance.build(fields)
        self.__dict__.update(_index=fields.get("index"), _warnings=fields.get("warnings", ()))

    def _arguments(self) -> dict[str, Any]:
        names = ("transport", "weight", *PARAMETERS, "name", "meta")
        has_own_ids = any(id_ != f"J{place}" for place, id_ in enumerate(self.ids, 1))
        ids = self.ids if has_own_ids else None
        return {name: getattr(self, name) for name in names} | {"ids": ids}


def wrap(native: _native.Instance, warnings: Sequence[str] = ()) -> Instance:
    instance = Instance.__new__(Instance)
    instance.__dict__.update(_native=native, _warnings=warnings)
    return instance


def unwrap(instance: object, name: str = "instance") -> _native.Instance:
    return check.typed(name, instance, Instance)._native


def cost_of(instance: Instance, text: str) -> Exact:
    return check.exact(text, instance._native.has_whole_costs())


def _shown(value: Exact | tuple[Exact, ...]) -> str:
    if not isinstance(value, tuple):
        survives_as_float = isinstance(value, int) or Decimal(str(float(value))) == value
        return str(value) if survives_as_float else f"'{value}'"
    shown = [_shown(number) for number in value[:MOST_JOBS_SHOWN]]
    return f"[{', '.join(shown + ['...'] * (len(value) > MOST_JOBS_SHOWN))}]"


def _id(value: object) -> str:
    """A column of whole numbers turns into floats after a merge or a missing value."""
    if isinstance(value, numbers.Real) and value % 1 == 0:
        return str(int(cast(float, value)))
    if not isinstance(value, str):
        raise check.wrong_type("each of ids", "a text or a whole number", value)
    return str(value)


def _common_index(*columns: object) -> Any:
    """The index of those that are Series, or None."""
    indexes = [getattr(column, "index", None) for column in columns]
    indexes = [index for index in indexes if hasattr(index, "equals")]
    _check_aligned(indexes)
    return indexes[0] if indexes else None


def _check_aligned(indexes: list[Any]) -> None:
    """pandas pairs Series by their index, and we pair them by position."""
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError("the jobs' columns have different indexes; align them first")


def _meta_json(meta: object) -> str:
    def plain(value: Any) -> Any:
        if hasattr(value, "tolist"):
            return value.tolist()
        if isinstance(value, (Decimal, numbers.Real)):
            return float(value)
        raise check.wrong_type("each value of meta", "a text, a number or a list", value)

    if not isinstance(meta, Mapping | None):
        raise check.wrong_type("meta", "a dict", meta)
    try:
        return json.dumps(dict(meta or {}), default=plain, allow_nan=False)
    except ValueError as cause:
        raise ValueError(f"meta: {cause}") from None
