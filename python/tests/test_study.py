import json
import pickle
import time
import warnings
from decimal import Decimal
from fractions import Fraction
from functools import partial

import pytest

import tbs
from support import brute_force, command, five, in_input_order, pair, python


def rows(study, heuristic):
    return study.heuristics[study.heuristics.heuristic == heuristic]


def test_a_study_is_an_ordinary_folder(tmp_path):
    instances = tbs.generate(jobs=[3, 4], count=2)
    study = tbs.study(
        instances,
        tmp_path,
        heuristics={"mine": in_input_order, "smith": "smith"},
        lower_bounds={"third": lambda instance: Fraction(1, 3), "lemma2": "lemma2"},
        certify=True,
    )
    optima = [brute_force(instance) for instance in instances]
    assert study.runs.cost.tolist() == [result.cost for result in study.results()] == optima
    own = [tbs.evaluate(instance, in_input_order(instance)).cost for instance in instances]
    assert rows(study, "mine").cost.tolist() == own
    assert set(study.bounds[study.bounds.bound == "third"].value) == {0.333333333333}
    assert "mine" in str(study) and "mine" in set(study.table("heuristics").heuristic)
    assert study.verify(certify=True) and study.status()["certified"] == 4
    assert pickle.loads(pickle.dumps(study)).runs.equals(study.runs)
    assert tbs.report(tmp_path, group_by="none").table().instances.tolist() == [4]

    command("verify", "--strict", tmp_path, check=True)
    again = command("study", tmp_path / "manifest.json", "--out", tmp_path, "--json", check=True)
    kept = [json.loads(result.to_json())["seconds"] for result in study.results()]
    assert [json.loads(line)["seconds"] for line in again.stdout.splitlines()] == kept


def test_frames_keep_names_as_text_and_results_keep_numbers_exact(tmp_path):
    instances = [pair(name="NA"), pair(name="007", weight=[10**18 + 1, 0])]
    study = tbs.study(instances, tmp_path)
    assert study.runs.name.tolist() == ["NA", "007"]
    assert study.runs.cost.tolist() == [199.5, 1e19]
    assert [result.cost for result in study.results()] == [Decimal("199.5"), 10**19 + 10]


def test_a_function_runs_again_unless_it_is_kept_and_unedited(tmp_path):
    calls = []

    def mine(instance):
        calls.append("first")
        return [0, 1]

    first = tbs.study([pair()], tmp_path, heuristics=[mine])
    tbs.study([pair()], tmp_path, heuristics=[mine])
    tbs.study([pair()], tmp_path, heuristics=[mine], keep="mine")
    assert calls == ["first", "first"]

    def mine(instance):  # noqa: F811
        calls.append("edited")
        return [[0, 1]]

    edited = tbs.study([pair()], tmp_path, heuristics=[mine], keep="mine")
    assert calls == ["first", "first", "edited"]
    assert [rows(study, "mine").cost.item() for study in (first, edited)] == [280, 199.5]
    assert edited.runs.seconds.item() == first.runs.seconds.item()


def test_an_edit_of_a_module_that_a_function_imports_counts(tmp_path):
    code = """
import sys, tbs
sys.dont_write_bytecode = True
def mine(instance):
    from rules import fixed
    return fixed.ORDER
print(tbs.study("five.json", "study", heuristics=mine).heuristics.cost.iloc[-1])
"""
    tbs.write(five(), tmp_path / "five.json")
    (tmp_path / "rules").mkdir()
    for order, cost in ([1, 3, 4, 0, 2], 3170), ([2, 0, 3, 4, 1], 2382):
        (tmp_path / "rules/fixed.py").write_text(f"ORDER = {order}")
        assert int(python(code, cwd=tmp_path)) == cost


def test_a_bound_may_not_apply(tmp_path):
    bounds = tbs.study(pair(), tmp_path, lower_bounds={"mine": lambda _: None}).bounds
    assert bounds.status.tolist() == ["not_applicable"]


def test_every_table_and_the_instances_are_at_hand(tmp_path):
    instances = tbs.generate(jobs=[5, 6], capacity=[2, 3], count=2)
    study = tbs.study(instances, tmp_path)
    names = {file.stem for file in (tmp_path / "tables").iterdir()}
    assert {"factors", "spread"} <= names and all(len(study.table(name)) for name in names)
    assert (
        study.instances == tbs.read(tmp_path) == tbs.read(tmp_path / "manifest.json") == instances
    )


def test_changed_copies_are_not_reported_as_what_was_drawn(tmp_path):
    drawn = tbs.generate(jobs=6, load=0.5, count=5)
    changed = [one.replace(batch_time=900, weight=[1] * 6) for one in drawn]
    tbs.study(changed, tmp_path / "changed")
    text = (tmp_path / "changed/summary.md").read_text(encoding="utf-8")
    assert "weight is" not in text and "load is 0.5" not in text
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*name", tbs.TbsWarning)
        assert tbs.study(drawn + changed, tmp_path / "both").table().instances.tolist() == [5, 5]


def test_the_readers_warnings_reach_the_folder_and_the_report(tmp_path):
    path = tmp_path / "pair.csv"
    path.write_text("c = 2, p = 10, tau = 0\nid,t,w,colour\na,0,10,red\nb,0.5,9,red\n")
    with pytest.warns(tbs.TbsWarning, match="colour"):
        instances = tbs.read(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tbs.TbsWarning)
        tbs.study(instances, tmp_path / "study")
    for name in ("manifest.json", "summary.md"):
        assert "colour" in (tmp_path / "study" / name).read_text(encoding="utf-8")


def test_a_path_is_read_as_asked(tmp_path):
    path = tmp_path / "pair.csv"
    path.write_text("c = 2, p = 10, tau = 0\nid,t,w,due\né,0,10,1\nb,0.5,9,2\n", encoding="cp1252")
    study = tbs.study(path, tmp_path / "study", encoding="windows-1252", ignore_columns="due")
    assert study.instances[0].ids == ("é", "b")


def test_a_key_in_a_command_reaches_no_file_and_no_message(tmp_path):
    program = "exit 1 --token=EXAMPLE"
    with pytest.warns(tbs.TbsWarning) as caught:
        tbs.study(pair(), tmp_path, heuristics={"mine": program}, lower_bounds=[f"low={program}"])
    files = [file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()]
    assert not any(b"EXAMPLE" in content for content in files)
    assert not any("EXAMPLE" in str(one.message) for one in caught)
    for text in (f"mine={program}", f"smith={program}", program):
        with pytest.raises(ValueError) as refusal:
            tbs.heuristic(pair(), text)
        assert "EXAMPLE" not in str(refusal.value)


def test_a_failure_is_recorded_with_its_traceback(tmp_path):
    def helper(instance):
        return 1 / instance.transport[0]

    heuristics = {
        "raises": lambda instance: helper(instance),
        "forgets": lambda instance: None,
        "repeats": lambda instance: [0, 0],
        "works": in_input_order,
    }
    with pytest.warns(tbs.TbsWarning) as caught:
        study = tbs.study([pair(transport=[0, 1])], tmp_path, heuristics=heuristics)
    runs = study.heuristics.set_index("heuristic")
    assert runs.status[list(heuristics)].tolist() == ["crashed", "crashed", "infeasible", "ok"]
    assert runs.message["raises"].startswith("ZeroDivisionError")
    assert "Traceback" in runs.message["raises"] and "in helper" in runs.message["raises"]
    assert "the answer must be a list" in runs.message["forgets"]
    assert any("return 1 / instance.transport[0]" in str(one.message) for one in caught)


def test_a_function_gets_the_seed_that_is_recorded(tmp_path):
    got = set()

    def open_seed(instance, seed, time_limit=None):
        got.add(("open", seed, time_limit))
        return [0, 1]

    def mine(instance, seed=0):
        got.add(("mine", seed))
        return [0, 1]

    heuristics = {"open": open_seed, "mine": mine, "fixed": partial(mine, seed=99)}
    study = tbs.study(
        pair(), tmp_path, heuristics=heuristics, repeats=2, seed=5, heuristic_time_limit=7
    )
    assert got == {("open", 5, 7), ("open", 6, 7), ("mine", 5), ("mine", 6), ("mine", 99)}
    assert rows(study, "mine").heuristic_seed.tolist() == [5, 6]
    assert rows(study, "fixed").heuristic_seed.isna().tolist() == [True, True]
    text = (tmp_path / "summary.md").read_text(encoding="utf-8")
    assert "Python function" in text and "external program" not in text


def test_a_rivals_bound_is_a_claim(tmp_path):
    rivals = {
        "honest": lambda instance: tbs.solve(instance, bound="lemma2"),
        "boastful": lambda instance: {"order": [0, 1], "lower_bound": 280.0, "nodes": 3},
    }
    with pytest.warns(tbs.TbsWarning, match="boastful"):
        study = tbs.study(pair(), tmp_path, heuristics=rivals)
    runs = study.heuristics.set_index("heuristic").loc[list(rivals)]
    assert (runs.lower_bound.tolist(), runs.bound_refuted.tolist()) == ([199.5, 280], [False, True])
    assert study.runs.cost.item() == 199.5


def test_the_wait_for_its_turn_is_not_a_functions_time(tmp_path):
    spans = []

    def slow(instance, seed):
        began = time.perf_counter()
        time.sleep(0.3)
        spans.append(time.perf_counter() - began)
        return [0, 1]

    study = tbs.study(pair(), tmp_path, heuristics=[slow], repeats=3, threads=3)
    # With the waits, three runs would take twice as long as the calls did.
    assert 0.9 <= rows(study, "slow").seconds.sum() < 1.5 * sum(spans)


def test_a_forged_run_fails_verification(tmp_path):
    study = tbs.study(pair(), tmp_path)
    [journal] = (tmp_path / "runs").glob("*.jsonl")
    journal.write_text(journal.read_text().replace("199.5", "199"))
    with pytest.raises(ValueError, match="not sound"):
        study.verify()


@pytest.mark.parametrize(
    "arguments, error, cause",
    [
        ({"instances": []}, ValueError, "at least one instance"),
        ({"instances": [3]}, TypeError, "Instance"),
        ({"instances": "absent.jsonl"}, ValueError, "absent.jsonl"),
        ({"heuristics": ["best"]}, ValueError, "must be one of"),
        ({"heuristics": {"smith": in_input_order}}, ValueError, "built in"),
        ({"heuristics": {"mine": "smith"}}, ValueError, "built in"),
        ({"heuristics": {"mine": [0, 1]}}, TypeError, "mine must be a function"),
        ({"heuristics": [lambda instance, rate: 0]}, TypeError, "rate"),
        ({"heuristics": [lambda i: [0, 1], lambda i: [1, 0]]}, ValueError, "two heuristics"),
        ({"heuristics": [lambda i, n=n: n for n in "ab"]}, ValueError, "two heuristics"),
        ({"keep": "absent"}, ValueError, "absent"),
        ({"group_by": "colour"}, ValueError, "colour"),
        ({"shard": "4/4"}, ValueError, "shard"),
    ],
)
def test_a_slip_is_refused_before_anything_is_written(tmp_path, arguments, error, cause):
    with pytest.raises(error, match=cause):
        tbs.study(**{"instances": pair(), "out": tmp_path / "study"} | arguments)
    assert not (tmp_path / "study").exists()
