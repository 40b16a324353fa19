"""Ctrl-C, the line of progress, and the command, each as a terminal has them."""

import json
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import tbs
from support import command, hard, pair, python

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs Unix's signals")
SCRIPT = Path(sysconfig.get_path("scripts"), "tbs")


def press_ctrl_c_soon():
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()


def test_ctrl_c_ends_a_solve_and_leaves_its_result():
    instance = hard()
    with pytest.raises(KeyboardInterrupt, match="last_interrupted") as caught:
        press_ctrl_c_soon()
        tbs.solve(instance)
    result = caught.value.result
    assert result is tbs.last_interrupted() and result.status == "interrupted"
    assert result.lower_bound < result.schedule.cost <= tbs.algorithm1(instance).cost


def test_ctrl_c_stops_a_function_that_never_ends_and_the_study_goes_on(tmp_path):
    calls = []

    def mine(instance):
        calls.append(instance.name)
        if len(calls) == 2:
            press_ctrl_c_soon()
            while True:
                time.sleep(60)
        return [0, 1]

    instances = [pair(name=name, batch_time=time) for time, name in enumerate("abc", 1)]
    with pytest.raises(tbs.Interrupted) as caught:
        tbs.study(instances, tmp_path, heuristics=[mine], threads=1)
    assert caught.value.result.status()["heuristics"]["mine"] == {"ok": 1, "missing": 2}
    study = tbs.study(instances, tmp_path, heuristics=[mine], keep="mine", threads=1)
    assert calls == ["a", "b", "b", "c"] and study.status()["heuristics"]["mine"] == {"ok": 3}


def test_ctrl_c_ends_a_hunt_with_the_worst_so_far():
    calls = []

    def mine(instance):
        calls.append(None)
        if len(calls) == 10:
            press_ctrl_c_soon()
        return range(len(instance))

    with pytest.raises(tbs.Interrupted) as caught:
        tbs.hunt(jobs=3, capacity=2, heuristic=mine, time_limit=3600)
    assert caught.value.result.ratio >= 1


@pytest.mark.parametrize("is_reset", [False, True])
def test_ctrl_c_ends_a_solve_in_a_worker_thread(is_reset):
    if is_reset:
        # A notebook does so before each cell.
        signal.signal(signal.SIGINT, signal.default_int_handler)
    has_begun = threading.Event()
    with pytest.raises(KeyboardInterrupt), ThreadPoolExecutor() as pool:
        solving = pool.submit(
            tbs.solve, hard(), time_limit=60, on_progress=lambda _: has_begun.set()
        )
        has_begun.wait()
        press_ctrl_c_soon()
        solving.result()
    assert solving.exception().result.status == "interrupted"
    with ThreadPoolExecutor() as pool:
        assert pool.submit(tbs.solve, hard(), time_limit=0.3).result().status == "time_limit"


def test_the_users_own_handler_decides_what_ctrl_c_means():
    presses = []
    usual = signal.signal(signal.SIGINT, lambda *_: presses.append(None))
    try:
        with ThreadPoolExecutor() as pool:
            press_ctrl_c_soon()
            assert pool.submit(tbs.solve, hard(), time_limit=1).result().status == "time_limit"
    finally:
        signal.signal(signal.SIGINT, usual)
    assert presses


def test_ctrl_c_ends_the_writing_of_a_model_and_leaves_no_file(tmp_path):
    [instance] = tbs.generate(family="proportional", jobs=900)
    with pytest.raises(KeyboardInterrupt):
        press_ctrl_c_soon()
        tbs.write(instance, tmp_path / "model.mps")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("call", ["run()", "threading.Thread(target=run).start()"])
def test_sigterm_keeps_the_running_solve_even_if_a_function_hangs(tmp_path, call):
    code = f"""
import os, signal, threading, time, tbs
def hangs(instance):
    time.sleep(1)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(3600)
def run():
    tbs.study("hard.json", "study", heuristics=hangs, threads=2, workers=2)
{call}
"""
    tbs.write(hard(), tmp_path / "hard.json")
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, timeout=120)
    assert done.returncode == -signal.SIGTERM
    [result] = tbs.Study(tmp_path / "study", ("", [], [])).results()
    assert result.status == "interrupted" and result.lower_bound > 0


def test_a_functions_own_processes_still_end_on_sigterm(tmp_path):
    code = """
import multiprocessing, time, tbs
def mine(instance):
    child = multiprocessing.get_context("fork").Process(target=time.sleep, args=[3600])
    child.start()
    child.terminate()
    child.join()
    print(child.exitcode)
    return [0, 1]
tbs.study(tbs.generate(jobs=2), "study", heuristics=mine)
"""
    assert int(python(code, cwd=tmp_path, timeout=120)) == -signal.SIGTERM


@pytest.mark.parametrize(
    "setting, program, counts",
    [
        ("SIGCHLD, SIG_IGN", "cat >/dev/null; cat order.json", {"ok": 1}),
        ("SIGPIPE, SIG_DFL", "exit 1", {"crashed": 1}),
    ],
)
def test_a_program_runs_however_signals_are_set(tmp_path, setting, program, counts):
    code = f"""
import json, tbs
from signal import *
signal({setting})
large = tbs.generate(jobs=5000)
study = tbs.study(large, "study", heuristics={{"mine": {program!r}}}, time_limit=0)
print(json.dumps(study.status()["heuristics"]["mine"]))
"""
    (tmp_path / "order.json").write_text(json.dumps({"order": [f"J{j + 1}" for j in range(5000)]}))
    assert json.loads(python(code, cwd=tmp_path)) == counts


def test_the_commands_log_goes_on_within_a_long_step(tmp_path):
    tbs.write(tbs.generate(jobs=2000, vehicles=3, load=0.3), tmp_path / "large.json")
    words = [SCRIPT, "solve", tmp_path / "large.json", "--verbose", "--time-limit", "60"]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as solving:
        has_gone_on = any(b"..." in line for line in solving.stderr)
        solving.kill()
    assert has_gone_on


def test_progress_shows_in_a_terminal_and_nowhere_else():
    code = "import tbs; tbs.hunt(jobs=3, capacity=2, time_limit=1.2, threads=1)"
    ours, theirs = os.openpty()
    subprocess.run([sys.executable, "-c", code], stderr=theirs, check=True)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    os.close(theirs)
    assert "worst ratio 1." in shown and shown.endswith(" \r") and "\n" not in shown
    assert python(f"import sys; sys.stderr = sys.stdout; {code}") == ""


def test_the_command_has_its_exit_statuses(tmp_path):
    assert command("--version").stdout == f"tbs {tbs.__version__}\n"
    refused = command("solve", tmp_path / "absent.json")
    assert refused.returncode == 2 and "absent.json" in refused.stderr

    tbs.write(hard(), tmp_path / "hard.json")
    words = [SCRIPT, "solve", tmp_path / "hard.json", "--json", "--verbose"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as solving:
        assert any(b"start" in line for line in solving.stderr)
        solving.send_signal(signal.SIGINT)
        printed, logged = solving.communicate(timeout=60)
    assert (solving.returncode, json.loads(printed)["status"]) == (-signal.SIGINT, "interrupted")
    assert b"Traceback" not in logged


@pytest.mark.parametrize("start", [[SCRIPT], [sys.executable, "-m", "tbs"]])
def test_a_clusters_tasks_start_the_command_and_not_the_interpreter(tmp_path, start):
    tbs.write(pair(), tmp_path / "pair.json")
    words = [*start, "study", "pair.json", "--out", "study", "--slurm", "--dry-run"]
    without_slurm = os.environ | {"PATH": ""}
    done = subprocess.run(words, cwd=tmp_path, env=without_slurm, capture_output=True, text=True)
    assert f"{SCRIPT} study " in done.stdout, done.stderr
