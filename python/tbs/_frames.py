"""Results as data frames. Only this module needs pandas."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    import pandas

# The columns that pandas would otherwise turn into floats, or might take for numbers.
COSTS = ("cost", "lower_bound", "root_bound", "algorithm1", "value", "certified_bound")
TEXT = ("name", "instance_hash", "heuristic", "bound", "message", "version", "source_file")


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError as cause:
        raise ImportError("data frames need pandas: pip install pandas") from cause
    return pandas


def numbers_of(values: Iterable[int | Decimal | None]) -> Any:
    """Integers if all are whole and fit, and otherwise floats, since pandas cannot mix Decimals."""
    listed = list(values)
    if all(value is None or (value == int(value) and value < 2**63) for value in listed):
        wholes = [None if value is None else int(value) for value in listed]
        return import_pandas().array(wholes, dtype="Int64" if None in wholes else "int64")
    floats = [float("nan" if value is None else value) for value in listed]
    return import_pandas().array(floats, dtype="float64")


def frame_of(content: bytes | None) -> pandas.DataFrame:
    """A study's CSV file."""
    library = import_pandas()
    if content is None:
        return cast("pandas.DataFrame", library.DataFrame())
    header = next(csv.reader(io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="")))
    frame: pandas.DataFrame = library.read_csv(
        io.BytesIO(content),
        dtype={name: str for name in header if name in COSTS + TEXT},
        # A name such as "NA" is no missing value.
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
    )
    for name in set(header) & set(COSTS):
        texts = frame[name]
        frame[name] = numbers_of(Decimal(text) if isinstance(text, str) else None for text in texts)
    return frame
