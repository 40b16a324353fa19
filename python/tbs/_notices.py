"""Warnings, and what is left after Ctrl-C."""

import inspect
import os
import signal
import threading
import warnings
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")

PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep

_last_interrupted: Any = None


class TbsWarning(UserWarning):
    """Something has failed or was set aside, or a file was backed up."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve, a study or a hunt. It is raised, so that it also ends your loop."""

    result: Any = None
    """What the call would have returned, as far as it had come."""


def last_interrupted() -> Any:
    """The Result, Study or WorstCase of the last call that an exception cut short, or None."""
    return _last_interrupted


def unless_interrupted(value: T, exception: BaseException | None) -> T:
    global _last_interrupted
    if exception is None:
        return value
    _last_interrupted = value
    if not isinstance(exception, KeyboardInterrupt):
        raise exception
    hint = "" if value is None else "tbs.last_interrupted() has the result so far"
    interrupted = Interrupted(hint)
    interrupted.result = value
    raise interrupted.with_traceback(exception.__traceback__) from None


def stopped_early(exception: BaseException | None) -> NoReturn:
    """For work that was interrupted or cancelled before it had anything to return."""
    unless_interrupted(None, exception or KeyboardInterrupt())
    raise AssertionError("that raises")


def misses_ctrl_c() -> bool:
    """Whether Ctrl-C would stop the main thread, and this is another one. Rust asks it."""
    if threading.current_thread() is threading.main_thread():
        return False
    handler = signal.getsignal(signal.SIGINT)
    # `asyncio.run` has a handler that ends in a KeyboardInterrupt too. Yours may mean anything.
    module = getattr(getattr(handler, "func", None), "__module__", None)
    return handler is signal.default_int_handler or module == "asyncio.runners"


def warn(text: str) -> None:
    """Blames the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, TbsWarning, stacklevel=level)
