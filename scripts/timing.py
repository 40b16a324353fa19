"""Runs target/release/tbs as a user would, and measures the whole process."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TBS = os.environ.get("TBS", str(ROOT / "target/release/tbs"))


@dataclass(frozen=True)
class Run:
    result: dict[str, Any]
    seconds: float
    peak_mib: float

    @property
    def proved(self) -> bool:
        return bool(self.result["status"] == "optimal")

    @property
    def gap(self) -> float:
        return float((self.result["cost"] - self.result["lower_bound"]) / self.result["cost"])


def bundled(name: str) -> list[str]:
    """The instances of a set in instances/, each a line of JSON."""
    return (ROOT / "instances" / f"{name}.jsonl").read_text().splitlines()


def generated(options: str) -> list[str]:
    command = [TBS, "generate", *options.split()]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()


@contextmanager
def saved(instance: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "instance.json"
        path.write_text(instance)
        yield str(path)


def measure(*arguments: str, program: str = TBS) -> tuple[bytes, float, float]:
    """The output, the seconds and the peak MiB, which is never below this script's own size."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as messages:
        began = time.perf_counter()
        process = subprocess.Popen([program, *arguments], stdout=out, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            messages.seek(0)
            raise RuntimeError(f"tbs {' '.join(arguments)}: {messages.read().decode()}")
        out.seek(0)
        return out.read(), seconds, usage.ru_maxrss / 1024


def solve(instance: str, limit: float, threads: int = 2, *options: str, program: str = TBS) -> Run:
    limits = ["--time-limit", str(limit), "--threads", str(threads)]
    with saved(instance) as path:
        output, seconds, peak = measure("solve", path, "--json", *limits, *options, program=program)
    result = json.loads(output)
    if "--certify" not in options:
        del result["schedule"]
    return Run(result, seconds, peak)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))
