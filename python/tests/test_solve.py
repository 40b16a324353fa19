import doctest
import json
import math
import multiprocessing
import pickle
import random
import sys
import threading
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import tbs
from support import brute_force, command, hard, pair, python


def test_the_packages_own_example_runs():
    assert doctest.testmod(tbs) == (0, 4)


@pytest.mark.parametrize("seed", range(12))
def test_optima_agree_with_brute_force(seed):
    draw = random.Random(seed).randrange
    instance = tbs.Instance(
        [draw(40) / 4 for _ in range(5)],
        [draw(30) / 10 for _ in range(5)],
        capacity=draw(1, 4),
        batch_time=draw(20),
        return_time=draw(3),
        batch_cost=draw(2) * 2.5,
    )
    result, optimum = tbs.solve(instance), brute_force(instance)
    assert (result.status, result.gap) == ("optimal", 0)
    assert result.cost == result.lower_bound == result.schedule.cost == optimum
    assert all(bound is None or bound <= optimum for bound in tbs.bounds(instance).values())


def test_orders_batches_and_schedules_are_priced():
    instance = pair()
    assert tbs.algorithm1(instance).cost == tbs.quantities(instance).algorithm1 == 280
    assert tbs.evaluate(instance, np.array(tbs.order13(instance))) == tbs.algorithm1(instance)
    assert tbs.evaluate(instance, [(1,), (0,)]).cost == 9 * 10.5 + 10 * 20.5
    assert tbs.heuristic(instance, "smith").cost == Decimal("199.5")

    late = tbs.Schedule(instance, [[0, 1]], routes=[[1, 0]], starts=[2])
    assert (late.cost, late.arrivals, late.completions) == (19 * 12, (0.5, 0.5), (12, 12))
    assert late.to_frame().loc[1].tolist() == ["J2", 0, 0.5, 0, 2, 12]
    assert tbs.evaluate(instance, late) == late
    assert tbs.evaluate(pair(transport=[1, 3]), late).starts == (4,)


@pytest.mark.parametrize(
    "proposal, error, cause",
    [
        ([1, 2], ValueError, "numbered from 0"),
        ([0, -1], ValueError, "at least 0"),
        ([0, 0], ValueError, "twice .*job 0"),
        ([0], ValueError, "missing .*job 1"),
        ([[0, 1], []], ValueError, "batch 2 is empty"),
        ([[0], 1], TypeError, r"batches\[1\] must be a list"),
        (["J1", "J2"], TypeError, "whole number"),
        ({0, 1}, TypeError, "must be a list"),
        (None, TypeError, "not None"),
    ],
)
def test_a_wrong_proposal_names_its_cause(proposal, error, cause):
    with pytest.raises(error, match=cause):
        tbs.evaluate(pair(), proposal)


def test_a_changed_parameter_is_recorded(tmp_path):
    listed = json.loads(command("parameters", "--json").stdout.splitlines()[0])
    value = listed["max"] if listed["default"] == listed["min"] else listed["min"]
    changed = {listed["name"]: value}
    solved = tbs.solve(pair(), parameters=changed)
    (studied,) = tbs.study(pair(), tmp_path / "study", parameters=changed).results()
    for result in (solved, studied):
        assert json.loads(result.to_json())["options"]["parameters"] == changed


@pytest.mark.parametrize(
    "option, error",
    [
        ({"time_limit": -1}, ValueError),
        ({"time_limit": float("nan")}, ValueError),
        ({"time_limit": "1"}, TypeError),
        ({"gap": 5}, ValueError),
        ({"threads": 0}, ValueError),
        ({"memory_limit": "lots"}, ValueError),
        ({"memory_limit": 4}, ValueError),
        ({"bound": "best"}, ValueError),
        ({"without": ["luck"]}, ValueError),
        ({"parameters": {"luck": 1}}, ValueError),
        ({"parameters": {"luck": math.inf}}, ValueError),
        ({"parameters": {"luck": "1"}}, TypeError),
        ({"parameters": ["luck"]}, TypeError),
        ({"ties": None}, TypeError),
        ({"certify": "no"}, TypeError),
        ({"on_progress": 3}, TypeError),
        ({"cancel": True}, TypeError),
    ],
)
def test_a_bad_option_is_named(option, error):
    with pytest.raises(error, match=next(iter(option))):
        tbs.solve(pair(), **option)


def test_a_certified_result_passes_the_command_and_a_forged_one_fails(tmp_path):
    [instance] = tbs.generate(jobs=12)
    plain = tbs.solve(instance)
    assert plain.verify() and not plain.verify(schedules_only=True)
    assert plain.certified_bound is None
    result = tbs.solve(instance, certify=True, memory_limit="1.5G", time_limit=float("inf"))
    assert result.certified and "certificate" in result.verify().message
    assert result.certified_bound == result.cost
    tbs.write(instance, tmp_path / "instance.json")
    (tmp_path / "result.json").write_text(result.to_json())
    command("verify", "--strict", "instance.json", "result.json", cwd=tmp_path, check=True)

    with pytest.raises(ValueError, match="instance_hash"):
        tbs.Result(pair(), result.to_json())
    forged = result.to_json().replace('"has_ties":false', '"has_ties":true')
    with pytest.raises(ValueError, match="has_ties"):
        tbs.Result(instance, forged).verify()


def test_an_unchecked_claim_never_looks_like_success():
    [instance] = tbs.generate(jobs=14)
    with pytest.warns(tbs.TbsWarning, match="not proved"):
        verdict = tbs.solve(instance).verify(time_limit=0)
    assert not verdict and not verdict.proved and str(verdict).startswith("NOT PROVED")


def test_a_start_is_used():
    [instance] = tbs.generate(jobs=12)
    best = tbs.solve(instance)
    assert best.cost < tbs.algorithm1(instance).cost
    for start in (best, best.schedule, best.schedule.batches):
        assert tbs.solve(instance, start=start, time_limit=0).cost == best.cost


def test_progress_comes_on_the_calling_thread_and_true_stops_the_solve():
    steps = []

    def watch(step):
        steps.append((threading.current_thread(), step))
        return len(steps) == 2 or "any other value"

    result = tbs.solve(hard().replace(vehicles=1), on_progress=watch)
    assert result.status == "interrupted"
    assert {thread for thread, _ in steps} == {threading.current_thread()}
    assert all(step.lower_bound <= result.lower_bound < step.cost for _, step in steps)
    assert result.gap == Fraction(result.cost - result.lower_bound, result.cost)


def test_progress_goes_on_within_a_long_step_and_has_the_best_schedule():
    steps = []

    def watch(step):
        steps.append(step)
        # The search for a certificate has no steps to report.
        return [one.phase for one in steps].count("certificate") == 2

    [instance] = tbs.generate(family="proportional", jobs=100, resolution=1000)
    result = tbs.solve(instance, time_limit=4, certify=True, on_progress=watch)
    assert [step.phase for step in steps[-2:]] == ["certificate"] * 2
    assert all(step.schedule.cost == step.cost >= result.cost for step in steps)


def test_another_thread_can_cancel(tmp_path):
    cancel = threading.Event()
    threading.Timer(0.3, cancel.set).start()
    assert tbs.solve(hard(), cancel=cancel).status == "interrupted"
    cancel.clear()

    def mine(instance):
        cancel.set()
        return range(len(instance))

    assert (
        tbs.study(hard(), tmp_path, heuristics=mine, cancel=cancel, threads=2).status()["proved"]
        == 0
    )


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_no_thread_stays_when_idle():
    code = """
import os, time, tbs
tbs.solve(tbs.generate(jobs=12)[0])
while len(os.listdir("/proc/self/task")) > 1:
    time.sleep(0.05)
"""
    python(code, timeout=60)


def test_an_exception_in_the_callback_ends_the_solve_and_keeps_its_result():
    instance = hard()
    with pytest.raises(ZeroDivisionError):
        tbs.solve(instance, on_progress=lambda step: 1 / 0)
    assert tbs.last_interrupted().instance is instance


def test_other_threads_run_during_a_solve():
    solving = threading.Thread(target=tbs.solve, args=[hard()], kwargs={"time_limit": 0.5})
    solving.start()
    turns = 0
    while solving.is_alive():
        solving.join(0.001)
        turns += 1
    assert turns > 10


def test_results_pickle():
    result = tbs.solve(pair(batch_cost=0.125), certify=True)
    for value in (result, result.schedule, tbs.quantities(pair()), result.verify()):
        assert pickle.loads(pickle.dumps(value)) == value
        assert b"tbs._" not in pickle.dumps(value)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_worker_processes_solve(method):
    instances = tbs.generate(jobs=14, count=2)
    costs = [tbs.solve(instance).cost for instance in instances]
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert [result.cost for result in pool.map_async(tbs.solve, instances).get(60)] == costs


def test_schedules_display_as_charts_in_which_names_stay_text(tmp_path):
    result = tbs.solve(pair(ids=["<a>", "b&"]))
    texts = "".join(ElementTree.fromstring(result._repr_svg_()).itertext())
    assert all(text in texts for text in ("<a>", "Algorithm 1: cost 280", "Optimum: cost 199.5"))
    assert "cost 199.5" in result.schedule._repr_svg_()

    tbs.gantt({"mine": result.schedule}).save(tmp_path / "chart.pdf")
    assert (tmp_path / "chart.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(ValueError, match="one instance"):
        tbs.gantt({"a": result.schedule, "b": tbs.algorithm1(pair(capacity=1))})
