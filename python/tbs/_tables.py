"""A data frame as the table that the reader of files takes, so that both pass the same checks."""

import json
import math
import numbers
import re
from decimal import Decimal
from typing import Any

from . import _arguments as check
from . import _native

MISSING = "null"


def table_of(frame: Any, chosen: dict[str, object]) -> tuple[str, Any]:
    """The table as JSON, and the index of its rows. `chosen` has the column of some fields."""
    if not hasattr(frame, "columns"):
        raise check.wrong_type("frame", "a data frame", frame)
    labels = list(frame.columns)
    index: Any = getattr(frame, "index", None)
    if len(set(map(str, labels))) < len(labels):
        raise ValueError(f"two of the frame's columns have one name: {labels}")
    columns = {str(label): _cells(frame[label]) for label in labels}
    filled = [set(row) != {MISSING} for row in zip(*columns.values(), strict=True)]
    if not any(filled):
        raise ValueError("the frame has no jobs")
    has_id_column = chosen["id"] is not None or "id" in map(_field, labels)
    for name in [] if index is None else index.names:
        is_read = name in chosen.values() or _field(name) not in (None, "id", "index")
        # Under an unknown name, numbers or dates may be release dates, which the reader must see.
        is_doubtful = _field(name) is None and (has_id_column or not any(map(_is_word, index)))
        is_column = is_read or is_doubtful or not _has_ids(index)
        if name is not None and name not in labels and is_column:
            columns[str(name)] = _cells(index.get_level_values(name))
    is_index_used = index is None or str(index.name) in columns
    columns = _renamed(
        columns, {field: str(own) for field, own in chosen.items() if own is not None}
    )
    if not is_index_used and _has_ids(index) and "id" not in map(_field, columns):
        columns = {"id": _cells(index)} | columns
    if "transport" not in map(_field, columns):
        raise ValueError(f"give transport= the column of transport times, among {labels}")

    rows = zip(filled, *columns.values(), strict=True)
    data = ",".join(f"[{','.join(cells)}]" for is_filled, *cells in rows if is_filled)
    table = f'{{"columns": {json.dumps(list(columns))}, "data": [{data}]}}'
    return table, None if index is None else index[filled]


def _field(label: object) -> str | None:
    return _native.column_meaning(str(label))[0]


def _is_word(label: object) -> bool:
    """Unlike a number, a date or a time, in whatever type it is stored."""
    return isinstance(label, str) and not re.fullmatch(
        r"\d[\d\W_TZ]*( ?(m?s|min|h|d|days?))?", label
    )


def _has_ids(index: Any) -> bool:
    """Row numbers are no ids, unless they have a name or are not 0 to n − 1 in turn."""
    if index.nlevels > 1:
        return False
    if index.name is not None or index.dtype.kind not in "iu":
        return bool(index.is_unique) or _field(index.name) == "id"
    return bool(index.is_unique) and list(index) != list(range(len(index)))


def _renamed(columns: dict[str, list[str]], chosen: dict[str, str]) -> dict[str, list[str]]:
    """Each chosen column stands for its field, in place of any that has such a name."""
    for label in chosen.values():
        if label not in columns:
            raise ValueError(f"the frame needs a column {label!r}, but it has {list(columns)}")
    others = [own for own in columns if own not in chosen.values() and _field(own) not in chosen]
    renamed = {own: columns[own] for own in others}
    for field, label in chosen.items():
        unit = _native.column_meaning(label)[1].strip("()[] ") if field != "id" else ""
        renamed[f"{field} ({unit})" if unit else field] = columns[label]
    return renamed


def _cells(column: object) -> list[str]:
    return [_cell(value) for value in check.items("a column", column, "values")]


def _cell(value: Any) -> str:
    is_number = isinstance(value, (numbers.Real, Decimal)) and not isinstance(value, bool)
    if value is None or str(value) in ("<NA>", "NaT") or (is_number and value != value):
        return MISSING
    if duration := check.duration(value):
        return json.dumps(duration)
    if is_number and abs(value) != math.inf:
        return check.number("a cell", value).removesuffix(".0")
    return json.dumps(str(value))
