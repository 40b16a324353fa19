"""Checks of arguments, whose errors name the argument and the cause."""

import json
import math
import numbers
import operator
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping, Set
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, SupportsFloat, SupportsIndex, TypeAlias, TypeVar, cast

Number: TypeAlias = SupportsFloat | str
"""An int, a float, a Decimal, a Fraction, a NumPy scalar, or a decimal number's text."""
Time: TypeAlias = Number | timedelta
"""A number, a duration, or a text with a unit, such as "30 min"."""
Exact: TypeAlias = int | Decimal
Ties: TypeAlias = Literal["input", "shortest", "longest"]
Bound: TypeAlias = Literal["lemma2", "simple", "network"]

T = TypeVar("T")

MOST = 2**64 - 1
MOST_THREADS = 4096
MOST_DECIMALS = 38


class Flag(Protocol):
    """Such as a `threading.Event`."""

    def is_set(self) -> bool: ...


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    shown = "None" if value is None else f"the {type(value).__name__} {reprlib.repr(value)}"
    return TypeError(f"{name} must be {wanted}, not {shown}")


def typed(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise wrong_type(name, f"of the type {kind.__name__}", value)
    return value


def flag(name: str, value: object) -> bool:
    if not isinstance(value, Iterable) and value in (True, False):
        return bool(value)
    raise wrong_type(name, "True or False", value)


def whole(name: str, value: object, least: int = 0, most: int = MOST) -> int:
    """A float is taken if it is whole, because a data frame's row turns counts into floats."""
    if isinstance(value, bool) or not isinstance(value, (int, numbers.Real, Decimal)):
        raise wrong_type(name, "a whole number", value)
    if isinstance(value, SupportsIndex):
        count = operator.index(value)
    elif not math.isfinite(value) or (count := int(cast(float, value))) != value:
        raise ValueError(f"{name} must be a whole number, not {value}")
    if count < least:
        raise ValueError(f"{name} must be at least {least}, not {count}")
    if count > most:
        raise ValueError(f"{name} must be at most {most}")
    return count


def optional_whole(name: str, value: object, least: int = 0, most: int = MOST) -> int | None:
    return None if value is None else whole(name, value, least, most)


def number(name: str, value: object) -> str:
    """The decimal text that Rust reads. That of a float is its shortest, at its own precision."""
    if isinstance(value, bool) or not isinstance(value, (int, float, Decimal, str, numbers.Real)):
        raise wrong_type(name, "a number", value)
    if isinstance(value, Fraction):
        digits = value * 10**MOST_DECIMALS
        if digits.denominator != 1:
            raise ValueError(f"{name} = {value} has no finite decimal form; scale it, or round it")
        return f"{digits}e-{MOST_DECIMALS}"
    if isinstance(value, int):
        # Python refuses to write out the longest ints.
        return int.__repr__(value) if value.bit_length() < 200 else f"{Decimal(value):.3e}"
    return float.__repr__(value) if isinstance(value, float) else str(value).strip()


def optional_number(name: str, value: object) -> str | None:
    return None if value is None else number(name, value)


def duration(value: Any) -> str | None:
    """A timedelta of Python's, NumPy's or pandas' as H:MM:SS. Anything else is None."""
    value = value.to_timedelta64() if hasattr(value, "to_timedelta64") else value
    if isinstance(value, timedelta):
        nanoseconds = value // timedelta.resolution * 1000
    elif type(value).__name__ == "timedelta64":
        nanoseconds = int(value.astype("timedelta64[ns]").astype("int64"))
    else:
        return None
    if nanoseconds < 0:
        return f"{Decimal(nanoseconds) / 10**9:f} s"  # A clock has no sign.
    minutes, rest = divmod(nanoseconds, 60 * 10**9)
    clock = f"{minutes // 60}:{minutes % 60:02}:{rest // 10**9:02}.{rest % 10**9:09}"
    return clock.removesuffix(".000000000")


def exact(text: str, is_whole: bool) -> Exact:
    return int(text) if is_whole else Decimal(text)


def items(name: str, values: object, of: str) -> list[Any]:
    """The items of anything that has an order."""
    # Iterating over a Series would widen each float32, and so lengthen its decimal form.
    array = values.to_numpy() if hasattr(values, "to_numpy") else values
    is_unordered = isinstance(array, (str, bytes, Mapping, Set))
    if is_unordered or not isinstance(array, Iterable) or getattr(array, "ndim", 1) == 0:
        raise wrong_type(name, f"a list of {of}", values)
    return list(array)


def number_list(name: str, values: object) -> list[str]:
    listed = items(name, values, "numbers")
    return [number(f"{name}[{index}]", value) for index, value in enumerate(listed)]


def is_many(value: object) -> bool:
    is_text = isinstance(value, (str, bytes))
    return isinstance(value, Iterable) and not is_text and getattr(value, "ndim", 1) > 0


def one_or_many(name: str, value: object) -> list[Any]:
    return items(name, value, "values") if is_many(value) else [value]


def words(name: str, value: object) -> list[str]:
    return [typed(name, word, str) for word in one_or_many(name, value)]


def seconds(name: str, value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, (int, float, numbers.Real, Decimal)):
        raise wrong_type(name, "a number of seconds", value)
    if value != value or value < 0:
        raise ValueError(f"{name} must be at least 0 seconds, not {value}")
    return float(value) if value < MOST else None


def size(name: str, value: object) -> int | None:
    """Bytes, from a number of them or from a text such as "500M", in powers of 1024."""
    if isinstance(value, str):
        match = re.fullmatch(r"(\d{1,20}(?:\.\d{1,20})?) ?([kmgt]?)(?:i?b)?", value.strip().lower())
        if not match:
            raise ValueError(f'{name} must be a size such as "500M" or "4G", not {value!r}')
        value = int(Fraction(match[1]) * 1024 ** " kmgt".index(match[2] or " "))
    return optional_whole(f"{name} in bytes", value, least=1 << 20)


def limits(time_limit: object, memory_limit: object, threads: object) -> dict[str, Any]:
    return {
        "time_limit": seconds("time_limit", time_limit),
        "memory_limit": size("memory_limit", memory_limit),
        "threads": optional_whole("threads", threads, 1, MOST_THREADS),
    }


def search(
    gap: object, bound: object, dominance: object, without: object, ties: object, parameters: Any
) -> str:
    """As JSON. Rust checks the values."""
    if parameters is not None and not isinstance(parameters, Mapping):
        raise wrong_type("parameters", "a dict of numbers by name", parameters)
    fields = {
        "gap": number("gap", gap),
        "bound": typed("bound", bound, str),
        "dominance": flag("dominance", dominance),
        "without": words("without", without) if without else [],
        "ties": typed("ties", ties, str),
        "parameters": {
            typed("a parameter's name", name, str): finite(f"parameters[{name!r}]", value)
            for name, value in (parameters or {}).items()
        },
    }
    return json.dumps(fields)


def finite(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, (numbers.Real, Decimal)):
        raise wrong_type(name, "a number", value)
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value}")
    return float(value)


def reading(
    *,
    capacity: object = None,
    batch_time: object = None,
    return_time: object = None,
    vehicles: object = None,
    batch_cost: object = None,
    decimals: object = None,
    encoding: object = None,
    ignore_columns: object = (),
) -> dict[str, Any]:
    return {
        "capacity": optional_whole("capacity", capacity, least=1),
        "batch_time": duration(batch_time) or optional_number("batch_time", batch_time),
        "return_time": duration(return_time) or optional_number("return_time", return_time),
        "vehicles": optional_whole("vehicles", vehicles, least=1),
        "batch_cost": optional_number("batch_cost", batch_cost),
        "decimals": optional_whole("decimals", decimals, most=MOST_DECIMALS),
        "encoding": None if encoding is None else typed("encoding", encoding, str),
        "ignore_columns": [str(name) for name in one_or_many("ignore_columns", ignore_columns)],
    }


def cancellation(cancel: Flag | None) -> Callable[[], bool]:
    if cancel is not None and not hasattr(cancel, "is_set"):
        raise wrong_type("cancel", "a threading.Event", cancel)
    return lambda: cancel is not None and cancel.is_set()


class Frozen:
    """Its attributes show what Rust holds, so to set one would only mislead."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"this {type(self).__name__} cannot be changed")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"this {type(self).__name__} cannot be changed")
