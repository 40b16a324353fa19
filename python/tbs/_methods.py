"""Heuristics and lower bounds, in the form in which Rust takes them."""

import inspect
import math
import numbers
import traceback
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from . import _arguments as check
from . import _native
from ._fingerprint import fingerprint
from ._instance import Instance, wrap
from ._notices import PACKAGE_FOLDER
from ._paper import algorithm1
from ._result import Result
from ._schedule import plan_of

Method: TypeAlias = str | Callable[..., object]
"""A built-in one's name, a program as "NAME=COMMAND", or a function of the instance."""
Methods: TypeAlias = Method | Iterable[Method] | Mapping[str, Method]
Reader: TypeAlias = Callable[[Instance, Any], object]

HEURISTICS, BOUNDS = _native.built_in()
# A bound such as 1/3 is rounded down to so many decimals.
BOUND_DECIMALS = 12
CLAIMS = ("lower_bound", "nodes", "seconds")
FORMS = ("order", "batches", "schedule")


class Function:
    """A user's function. An exception in it is the failure of one run, and ends nothing else."""

    def __init__(self, name: str, function: Callable[..., object], read: Reader) -> None:
        self.name, self.function, self._read = name, function, read
        self._wanted = _conditions_wanted(name, function, is_heuristic=read is read_answer)
        self.uses_seed = "seed" in self._wanted
        self._tracebacks: dict[object, str] = {}

    def __call__(
        self, native: _native.Instance, seed: int, time_limit: float | None
    ) -> tuple[object, str | None]:
        instance = wrap(native)
        try:
            return self._read(instance, self.call(instance, seed, time_limit)), None
        except Exception as error:
            return None, self._describe(error)

    def call(self, instance: Instance, seed: int, time_limit: float | None) -> object:
        conditions = {"seed": seed, "time_limit": time_limit}
        return self.function(instance, **{name: conditions[name] for name in self._wanted})

    def _describe(self, error: Exception) -> str:
        """The cause comes first, for wherever only the beginning is shown."""
        cause = "".join(traceback.format_exception_only(error)).strip()
        first = error.__traceback__
        while first and first.tb_frame.f_code.co_filename.startswith(PACKAGE_FOLDER):
            first = first.tb_next
        if first is None:
            return cause
        # A hunt may meet one fault thousands of times, and a traceback is slow to write.
        place = cause, *((frame.f_code, line) for frame, line in traceback.walk_tb(first))
        if place not in self._tracebacks:
            lines = traceback.format_exception(type(error), error, first)
            self._tracebacks = {place: f"{cause}\n{''.join(lines).rstrip()}"}
        return self._tracebacks[place]


def named(name: str, methods: Methods, built_in: list[str], read: Reader) -> list[str | Function]:
    pairs: list[tuple[str | None, object]]
    if isinstance(methods, Mapping):
        pairs = [(check.typed(f"a key of {name}", key, str), one) for key, one in methods.items()]
    else:
        pairs = [(None, method) for method in check.one_or_many(name, methods)]
    listed = [_one(name, key, method, built_in, read) for key, method in pairs]
    # Two functions with one fingerprint may still differ, so Rust cannot tell this.
    functions: dict[str, object] = {}
    for one in listed:
        if (
            isinstance(one, Function)
            and functions.setdefault(one.name, one.function) != one.function
        ):
            raise ValueError(f"two {name} are named {one.name}; give a dict with a name for each")
    return listed


def _one(
    argument: str, key: str | None, method: object, built_in: list[str], read: Reader
) -> str | Function:
    if method is algorithm1 and key in (None, "algorithm1"):
        return "algorithm1"
    if callable(method):
        name = getattr(getattr(method, "func", method), "__name__", type(method).__name__)
        name = f"own {name}" if name.lower() in built_in else name
        return Function(name if key is None else key, method, read)
    if not isinstance(method, str):
        raise check.wrong_type(key or argument, "a function or a name", method)
    if key is None or key == method:
        return method
    if method in built_in:
        raise ValueError(f"{method} is built in and keeps its name, so its key cannot be {key!r}")
    if "=" in key:
        raise ValueError(f"a program's name cannot have an =, as {key!r} has")
    return f"{key}={method}"


def for_rust(method: str | Function) -> object:
    if isinstance(method, str):
        return method
    return method.name, fingerprint(method.function), method.uses_seed, method


def read_answer(instance: Instance, answer: object) -> dict[str, Any]:
    claims: Mapping[str, Any] = {}
    if isinstance(answer, Result):
        # What it proved of another instance, such as a rounded copy, does not hold for this one.
        is_own = answer.instance.instance_hash == instance.instance_hash
        claims = {name: getattr(answer, name) for name in CLAIMS if is_own}
        answer = answer.schedule
    elif isinstance(answer, Mapping):
        forms = [key for key in answer if key not in CLAIMS]
        if len(forms) != 1 or forms[0] not in FORMS:
            raise ValueError(f"the answer needs one of the keys {FORMS}, and may have {CLAIMS}")
        claims, answer = answer, answer[forms[0]]
    return {
        "plan": plan_of(instance, answer, "the answer"),
        "lower_bound": read_bound(instance, claims.get("lower_bound")),
        "nodes": check.optional_whole("nodes", claims.get("nodes")),
        "seconds": check.optional_number("seconds", claims.get("seconds")),
    }


def read_bound(_instance: Instance, bound: object) -> str | None:
    """None does not apply. No cost is negative, so a negative bound says as much as 0."""
    if isinstance(bound, (numbers.Real, Decimal)) and bound == bound and bound < 0:
        return "0"
    if isinstance(bound, Fraction):
        return f"{math.floor(bound * 10**BOUND_DECIMALS)}e-{BOUND_DECIMALS}"
    return check.optional_number("the bound", bound)


def _conditions_wanted(name: str, function: Callable[..., object], is_heuristic: bool) -> list[str]:
    """A default of the function's own stays, but a heuristic's seed is the one that is recorded."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return []
    others = list(signature.parameters.values())[1:]
    open_ones = [one.name for one in others if one.default is one.empty or one.default is None]
    is_fixed = isinstance(function, partial) and "seed" in function.keywords
    if is_heuristic and not is_fixed:
        open_ones += [one.name for one in others if one.name == "seed"]
    wanted: list[str] = [one for one in ("seed", "time_limit") if one in open_ones]
    try:
        signature.bind(None, **dict.fromkeys(wanted))
    except TypeError as cause:
        raise TypeError(f"{name} must be callable with an instance alone: {cause}") from None
    return wanted
