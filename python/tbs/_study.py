"""Studies: many instances solved, with every run kept in a folder."""

from __future__ import annotations

import html
import itertools
import json
import os
from collections.abc import Callable, Container, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _arguments as check
from . import _instance, _methods, _native, _result
from ._arguments import Bound, Flag, Number, Ties
from ._files import read
from ._frames import frame_of
from ._instance import Instance
from ._methods import Function, Methods
from ._notices import stopped_early, unless_interrupted, warn
from ._progress import Meter
from ._result import VERIFY_SECONDS, Result, Verdict

if TYPE_CHECKING:
    import pandas

Source: TypeAlias = Instance | str | os.PathLike[str]
_Read: TypeAlias = tuple[list[_native.Instance], list[str]]
"""Instances, and the warnings of their reading."""

TABLES = {"ratios": "summary"} | {
    name: f"summary-{name}"
    for name in ("solver", "heuristics", "spread", "pairs", "bounds", "factors")
}
MOST_FAULTS_SHOWN = 20
# These arguments change no result.
UNQUOTED = ("progress", "cancel", "shard")


class Study:
    """A study's report, which `tbs.study` and `tbs.report` return. Print it to see its tables.

    The tables and frames stay as they were when it was made. Its methods read the folder anew.
    """

    def __init__(
        self, folder: Path, findings: tuple[str, list[str], list[str]], given: Iterable[object] = ()
    ) -> None:
        self.folder = folder
        """It has report.html, the figures and the LaTeX tables."""
        self._text, self.warnings, self.contradictions = findings
        files = {
            name: folder / f"{name}.csv"
            for name in ("runs", "heuristics", "bounds", *TABLES.values())
        }
        self._files = {name: file.read_bytes() for name, file in files.items() if file.exists()}
        # The folder does not know the index of the frame that an instance came from.
        framed = (one for one in given if isinstance(one, Instance) and one._index is not None)
        self._indexes = {(one.instance_hash, one.ids): one._index for one in framed}

    @cached_property
    def runs(self) -> pandas.DataFrame:
        """A row for each instance."""
        return frame_of(self._files.get("runs"))

    @cached_property
    def heuristics(self) -> pandas.DataFrame:
        """A row for each instance, heuristic and repeat, with Algorithm 1 as "algorithm1"."""
        return frame_of(self._files.get("heuristics"))

    @cached_property
    def bounds(self) -> pandas.DataFrame:
        """A row for each instance and lower bound. It is empty if the study has none."""
        return frame_of(self._files.get("bounds"))

    def table(self, name: str = "ratios") -> pandas.DataFrame:
        """One of "ratios", "solver", "heuristics", "spread", "pairs", "bounds" or "factors"."""
        present = [table for table, file in TABLES.items() if file in self._files]
        if name not in present:
            raise ValueError(f"this study has the tables {', '.join(present)}, and no {name!r}")
        return frame_of(self._files[TABLES[name]])

    @property
    def instances(self) -> list[Instance]:
        """Its instances, in the order of `runs` and `results`."""
        return [self._with_index(instance) for instance in read(self.folder)]

    def results(self) -> list[Result | None]:
        """Each instance's best result. It is None if it has not run, or is contradicted."""
        return [
            record and _result.wrap(self._with_index(_instance.wrap(instance)), record)
            for instance, record in _native.study_results(self.folder)
        ]

    def status(self) -> dict[str, Any]:
        """The counts that `tbs status --json` prints."""
        return dict(json.loads(_native.study_status(self.folder)))

    def verify(
        self,
        *,
        schedules_only: bool = False,
        time_limit: float | None = VERIFY_SECONDS,
        memory_limit: int | str | None = None,
        threads: int | None = None,
        progress: bool = True,
        certify: bool = True,
    ) -> Verdict:
        """Checks every run without the solver, as `tbs verify` does. A fault raises ValueError.

        It makes the certificates that are missing, and keeps none, unless `schedules_only` asks for
        the quick check. `time_limit` is for each. The verdict is false, and comes with a warning,
        if a lower bound was left unchecked. `certify` has no effect.
        """
        is_quick = check.flag("schedules_only", schedules_only)
        limits = check.limits(time_limit, memory_limit, threads)
        with Meter(progress) as meter:
            (faults, is_sound, counts), exception = _native.audit_study(
                self.folder, is_quick, limits, _listeners(meter)
            )
        if exception:
            raise exception
        if faults:
            shown = "\n".join(faults[:MOST_FAULTS_SHOWN])
            raise ValueError(f"the study is not sound; faults found: {len(faults)}\n{shown}")
        return _result.verdict(is_sound, counts, is_quick)

    def _with_index(self, instance: Instance) -> Instance:
        if self._indexes:
            instance.__dict__["_index"] = self._indexes.get((instance.instance_hash, instance.ids))
        return instance

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        style = "font-family: monospace; line-height: 1.2; max-height: 36em; overflow: auto"
        return f'<pre style="{style}">{html.escape(repr(self))}</pre>'


def study(
    instances: Source | Iterable[Source],
    out: str | os.PathLike[str],
    *,
    heuristics: Methods | None = None,
    lower_bounds: Methods | None = None,
    time_limit: float | None = None,
    heuristic_time_limit: float | None = 60,
    certify: bool = False,
    repeats: int = 1,
    seed: int = 1,
    keep: str | Iterable[str] = (),
    rerun: str | Iterable[str] = (),
    group_by: str | Iterable[str] = (),
    line_at_two: bool = False,
    latex_prefix: str | None = None,
    encoding: str | None = None,
    ignore_columns: str | Iterable[str] = (),
    progress: bool = True,
    cancel: Flag | None = None,
    workers: int | None = None,
    threads: int | None = None,
    memory_limit: int | str | None = None,
    shard: str | None = None,
    gap: Number = 0,
    bound: Bound = "network",
    dominance: bool = True,
    without: str | Iterable[str] = (),
    ties: Ties = "input",
    parameters: Mapping[str, float] | None = None,
) -> Study:
    """Does what the study in the folder `out` still lacks, and writes its report.

    Each run is kept as it ends, so after Ctrl-C or SIGTERM the same call goes on. Your own
    functions and programs run again on every call, unless `keep` names them. The arguments are the
    flags of `tbs study`.

    Args:
        instances: instances, and paths of files or folders.
        heuristics: a dict of functions by name, or a list of functions, built-in names and
            "NAME=COMMAND". A function takes the instance, and also `seed` and `time_limit` if it
            has such parameters. It returns an order, batches or a Schedule.
        lower_bounds: the same, for functions that return a number, or None if it does not apply.
        time_limit: for each solve, in seconds.
        heuristic_time_limit: for each run of a heuristic or a bound. A function cannot be stopped,
            but an answer that comes over a second late does not count.
        repeats: the runs of local search and of your heuristics, with `seed`, `seed` + 1, …
        keep: the names of your heuristics and bounds that are as they were, whose runs to keep.
        rerun: the names of heuristics and bounds whose runs to set aside and do again.
        group_by: what the tables' rows are grouped by, such as ["family", "n"].
        encoding: as for `read`, for the instances that are paths; so is `ignore_columns`.
        cancel: a `threading.Event`. To set it ends the study, which returns what it has.
        shard: the share of the instances to run, from "0/4" to "3/4".
        parameters: as for `solve`; a study's `--set`.
    """
    arguments = dict(locals())
    own = _methods.named("heuristics", heuristics or (), _methods.HEURISTICS, _methods.read_answer)
    own_bounds = _methods.named(
        "lower_bounds", lower_bounds or (), _methods.BOUNDS, _methods.read_bound
    )
    request = {
        "limits": check.limits(time_limit, memory_limit, threads),
        "search": check.search(gap, bound, dominance, without, ties, parameters),
        "layout": _layout(group_by, line_at_two, latex_prefix),
        "read": check.reading(encoding=encoding, ignore_columns=ignore_columns),
        "workers": check.optional_whole("workers", workers, 1, check.MOST_THREADS),
        "certify": check.flag("certify", certify),
        "heuristics": [_methods.for_rust(method) for method in own],
        "lower_bounds": [_methods.for_rust(method) for method in own_bounds],
        "heuristic_time_limit": check.seconds("heuristic_time_limit", heuristic_time_limit),
        "repeats": check.whole("repeats", repeats, 1, 1_000_000),
        "seed": check.whole("seed", seed),
        "keep": check.words("keep", keep),
        "rerun": check.words("rerun", rerun),
        "shard": None if shard is None else check.typed("shard", shard, str),
        "command": _command(arguments, heuristics=own, lower_bounds=own_bounds),
    }
    given = check.one_or_many("instances", instances)
    sources, folder = _sources(given), Path(out).absolute()
    told = {text for source in sources if isinstance(source, tuple) for text in source[1]}
    with Meter(progress) as meter:
        listeners = _listeners(meter, cancel, told)
        findings, exception = _native.run_study(sources, folder, request, listeners)
    if findings is None:
        stopped_early(exception)
    return _conclude(Study(folder, findings, given), exception)


def report(
    folder: str | os.PathLike[str],
    *,
    group_by: str | Iterable[str] = (),
    line_at_two: bool = False,
    latex_prefix: str | None = None,
) -> Study:
    """Opens a study's folder, whoever made it, and writes its report again. It solves nothing."""
    layout, folder = _layout(group_by, line_at_two, latex_prefix), Path(folder).absolute()
    findings, exception = _native.report_study(folder, layout, _listeners(Meter(False)))
    return _conclude(Study(folder, findings), exception)


def _conclude(made: Study, exception: BaseException | None) -> Study:
    unless_interrupted(made, exception)
    for text in made.warnings + made.contradictions:
        warn(text)
    return made


def _layout(group_by: object, line_at_two: object, latex_prefix: object) -> dict[str, Any]:
    if latex_prefix is not None:
        check.typed("latex_prefix", latex_prefix, str)
    return {
        "group_by": check.words("group_by", group_by),
        "line_at_two": check.flag("line_at_two", line_at_two),
        "latex_prefix": latex_prefix,
    }


def _sources(listed: list[Any]) -> list[_Read | Path]:
    sources: list[_Read | Path] = []
    for is_path, run in itertools.groupby(listed, lambda one: isinstance(one, (str, os.PathLike))):
        if is_path:
            sources.extend(map(Path, run))
        else:
            own = [check.typed("each of instances", one, Instance) for one in run]
            # The instances of one file share their list.
            lists = {id(one._warnings): one._warnings for one in own}.values()
            warnings = dict.fromkeys(itertools.chain.from_iterable(lists))
            sources.append(([one._native for one in own], list(warnings)))
    return sources


def _listeners(
    meter: Meter, cancel: Flag | None = None, told: Container[str] = ()
) -> tuple[Callable[[int, int, str | None], bool], Callable[[str], None]]:
    is_cancelled = check.cancellation(cancel)

    def on_tick(done: int, total: int, longest: str | None) -> bool:
        if total:
            meter.show(f"{done} of {total} runs" + f"; {longest}" * bool(longest), done / total)
        return is_cancelled()

    def on_warning(text: str) -> None:
        if text not in told:
            meter.clear()
            warn(text)

    return on_tick, on_warning


def _command(arguments: dict[str, Any], **methods: list[str | Function]) -> str:
    """The call, for the report to quote. It is the same for every shard."""
    defaults = study.__kwdefaults__ or {}
    shown = {name: arguments[name] for name in defaults if name not in UNQUOTED}
    for name, listed in methods.items():
        shown[name] = [
            _native.redacted(one) if isinstance(one, str) else one.name for one in listed
        ] or None
    changed = {name: value for name, value in shown.items() if repr(value) != repr(defaults[name])}
    parts = [f"out={os.fspath(arguments['out'])!r}", *(f"{n}={v!r}" for n, v in changed.items())]
    return f"tbs.study(instances, {', '.join(parts)})"
