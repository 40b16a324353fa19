"""Files of instances."""

import os
from collections.abc import Iterable

from . import _arguments as check
from . import _native
from ._arguments import Number, Time
from ._instance import Instance, unwrap, wrap
from ._notices import warn


def read(
    path: str | os.PathLike[str],
    *,
    capacity: int | None = None,
    batch_time: Time | None = None,
    return_time: Time | None = None,
    vehicles: int | None = None,
    batch_cost: Number | None = None,
    decimals: int | None = None,
    encoding: str | None = None,
    ignore_columns: str | Iterable[str] = (),
) -> list[Instance]:
    """The instances in a JSON, CSV, TSV or plain text file, a workbook, or a study's folder.

    The parameters give or replace the file's, as the commands' flags do. Whatever could change an
    instance raises ValueError.

    Args:
        decimals: round every number to so many decimals.
        encoding: of a text that is not UTF-8 and has no byte-order mark, such as "windows-1252".
        ignore_columns: the columns to leave unread on purpose.
    """
    given = check.reading(
        capacity=capacity,
        batch_time=batch_time,
        return_time=return_time,
        vehicles=vehicles,
        batch_cost=batch_cost,
        decimals=decimals,
        encoding=encoding,
        ignore_columns=ignore_columns,
    )
    if os.fspath(path) != "-":
        os.stat(path)  # Raises Python's own FileNotFoundError.
    instances, warnings = _native.read(path, given)
    for warning in warnings:
        warn(warning)
    return [wrap(instance, warnings) for instance in instances]


def write(
    instances: Instance | Iterable[Instance],
    path: str | os.PathLike[str],
    *,
    formulation: str | None = None,
) -> None:
    """Writes a .json, .jsonl, .csv, .tsv or .txt file, or one instance's MILP as .lp or .mps.

    `formulation` chooses the MILP, as for `tbs export`. A failure leaves the old file, and one that
    is not as tbs wrote it is backed up.
    """
    listed = check.one_or_many("instances", instances)
    natives = [unwrap(instance, "each of instances") for instance in listed]
    if not natives:
        raise ValueError("there is no instance to write")
    if formulation is not None:
        check.typed("formulation", formulation, str)
    for warning in _native.write(natives, path, formulation):
        warn(warning)
