import json
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import tbs
from support import command, pair, python

PARAMETERS = {"capacity": 2, "batch_time": 10, "return_time": 0}


@pytest.mark.parametrize(
    "transport",
    [
        [0.1, 3],
        ("0.1", "3"),
        (Decimal(text) for text in ("0.10", "3")),
        [Fraction(1, 10), Fraction(3)],
        np.array([0.1, 3]),
        np.array([0.1, 3], dtype=np.float32),
        pd.Series([0.1, 3], dtype="float32", index=[7, 5]),
        pd.Series([0.1, 3], dtype="Float64"),
    ],
)
def test_a_float_means_its_shortest_decimal_form(transport):
    instance = tbs.Instance(transport, np.array([1, 2]), **PARAMETERS)
    assert instance.transport == (Decimal("0.1"), 3)
    assert [type(n) for n in instance.transport + instance.weight] == [Decimal] * 2 + [int] * 2


def test_large_numbers_stay_exact():
    instance = tbs.Instance([10**20 + 1], [10**15 + 1], capacity=1, batch_time=1, return_time=0)
    assert tbs.solve(instance).cost == (10**20 + 2) * (10**15 + 1)


def test_only_a_floats_noise_is_dropped_unasked():
    assert pair(transport=[0.125, 1], decimals=2).transport == (Decimal("0.13"), 1)
    noisy = [0.1 + 0.2, 1e5 / 7]
    for own, given in zip(pair(transport=noisy, weight=noisy).weight, noisy, strict=True):
        assert float(own) == pytest.approx(given, rel=1e-12)
    with pytest.raises(ValueError, match="argument decimals"):
        pair(transport=[1e-9 / 3, 1e5 / 7], weight=[1e-9 / 3, 1e5 / 7])


@pytest.mark.parametrize(
    "change, error, cause",
    [
        ({"transport": [1]}, ValueError, "transport has 1 entries, but weight has 2"),
        ({"transport": [], "weight": []}, ValueError, "no jobs"),
        ({"transport": [1, -2]}, ValueError, r"transport\[1\] = -2 is negative"),
        ({"weight": [1, float("nan")]}, ValueError, r"weight\[1\] = nan is not a number"),
        ({"weight": [1, 10**5000]}, ValueError, r"weight\[1\] .* more than 38 digits"),
        ({"weight": [1, Fraction(1, 3)]}, ValueError, "no finite decimal form"),
        ({"weight": [1, 10**37]}, ValueError, "too large"),
        ({"weight": [1, None]}, TypeError, r"weight\[1\] must be a number, not None"),
        ({"weight": [1, True]}, TypeError, r"weight\[1\] must be a number"),
        ({"weight": "12"}, TypeError, "weight must be a list"),
        ({"weight": {1: 5, 2: 6}}, TypeError, "weight must be a list"),
        ({"weight": np.ones((2, 2))}, TypeError, r"weight\[0\] must be a number"),
        ({"capacity": 0}, ValueError, "capacity must be at least 1"),
        ({"capacity": 2.5}, ValueError, "capacity must be a whole number"),
        ({"capacity": 2**70}, ValueError, "capacity must be at most"),
        ({"capacity": "2"}, TypeError, "capacity must be a whole number"),
        ({"batch_time": float("inf")}, ValueError, "batch_time = inf"),
        ({"batch_cost": [2, 1]}, ValueError, "never fall"),
        ({"ids": ["a", "a"]}, ValueError, "same id"),
        ({"ids": ["a"]}, ValueError, "ids has 1"),
        ({"meta": {"x": object()}}, TypeError, "meta"),
        ({"meta": {"x": float("nan")}}, ValueError, "meta"),
    ],
)
def test_bad_input_names_its_cause(change, error, cause):
    with pytest.raises(error, match=cause):
        pair(**change)


def test_an_instance_is_a_value():
    meta = {"size": np.int64(3), "plant": "north"}
    instance = pair(name="é", ids=["a", 7], batch_cost=[1, 2.25], vehicles=2, meta=meta)
    copy = pickle.loads(pickle.dumps(instance))
    assert (copy, hash(copy)) == (instance, hash(instance))
    assert (copy.ids, copy.batch_cost, copy.meta) == (("a", "7"), (1, 2.25), meta)
    assert copy != copy.replace(capacity=1)
    with pytest.raises(AttributeError):
        instance.capacity = 1

    plain = pair(transport=["0.12345678901234567891", 1], batch_cost=0.5)
    assert eval(f"tbs.{plain!r}") == plain


@pytest.mark.parametrize("extension", ["json", "jsonl", "csv"])
def test_a_written_file_reads_back(tmp_path, extension):
    instances = [pair(name="one"), pair(name="two", vehicles=2, weight=[0.25, 3])]
    tbs.write(instances, tmp_path / f"set.{extension}")
    assert tbs.read(tmp_path / f"set.{extension}") == instances


def test_reading_refuses_what_it_cannot_honour(tmp_path):
    path = tmp_path / "pair.csv"
    with pytest.raises(FileNotFoundError):
        tbs.read(path)
    path.write_text("id,transport,weight,due\nПечь,0,10,4\nJ2,0.5,9,7\n", encoding="cp1251")
    with pytest.raises(ValueError, match="argument encoding"):
        tbs.read(path, **PARAMETERS)
    with pytest.raises(ValueError, match="due.*argument ignore_columns"):
        tbs.read(path, encoding="windows-1251", **PARAMETERS)
    [read] = tbs.read(path, encoding="windows-1251", ignore_columns=["due"], **PARAMETERS)
    assert (read.ids, read.instance_hash) == (("Печь", "J2"), pair().instance_hash)
    path.write_text("transport,weight\n0,10\n0.5,heavy\n")
    with pytest.raises(ValueError, match="pair.csv: line 3"):
        tbs.read(path, **PARAMETERS)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs Unix's limits")
@pytest.mark.parametrize(
    "name, call",
    [("set.json", "tbs.write(instances, path)"), ("chart.svg", "chart.save(path)")],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, name, call):
    code = f"""
import errno, resource, tbs
instances, path = tbs.generate(jobs=50, count=5), {name!r}
chart = tbs.algorithm1(instances[0]).gantt()
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    {call}
except OSError as error:
    print(errno.errorcode[error.errno], error.filename)
"""
    (tmp_path / name).write_text("the old content")
    assert python(code, cwd=tmp_path) == f"EFBIG {name}\n"
    assert [(one.name, one.read_text()) for one in tmp_path.iterdir()] == [
        (name, "the old content")
    ]


def test_an_edited_file_is_backed_up(tmp_path):
    path = tmp_path / "pair.json"
    tbs.write(pair(), path)
    edited = path.read_text().replace("10", "11")
    path.write_text(edited)
    with pytest.warns(tbs.TbsWarning, match="pair.json.bak"):
        tbs.write(pair(), path)
    assert (tmp_path / "pair.json.bak").read_text() == edited


def test_a_model_beyond_a_solvers_tolerances_is_refused(tmp_path):
    with pytest.raises(ValueError, match="multiply the weights"):
        tbs.write(pair(weight=[1e-9, 2e-9]), tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "arguments, flags",
    [
        ({}, ""),
        (
            {"family": ["uniform", "weak"], "jobs": range(3, 5), "load": [0.5, 1], "count": 2},
            "--family uniform,weak --jobs 3,4 --load 0.5,1 --count 2",
        ),
        (
            {"transport": [(1, 5), "2..9"], "weight": (3, 4), "batch_time": 7.5, "seed": 9},
            "--transport 1..5,2..9 --weight 3..4 --batch-time 7.5 --seed 9",
        ),
        ({"family": "tight-few", "k": 10}, "--family tight-few --k 10"),
    ],
)
def test_generate_makes_the_commands_instances(tmp_path, arguments, flags):
    command("generate", *flags.split(), "--out", tmp_path / "set.jsonl", check=True)
    instances = tbs.generate(**arguments)
    assert instances == tbs.read(tmp_path / "set.jsonl")
    assert pickle.loads(pickle.dumps(instances)) == instances


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ({"family": "gaussian"}, "family must be one of uniform"),
        ({"jobs": []}, "at least one value"),
        ({"jobs": 10**12}, "must be from 1 to"),
        ({"transport": (9, 1)}, "transport = 9..1"),
        ({"load": 1, "batch_time": 1}, "not both"),
    ],
)
def test_a_bad_design_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        tbs.generate(**arguments)


def test_only_frames_need_pandas(tmp_path):
    code = """
import sys
sys.modules["pandas"] = sys.modules["numpy"] = None
import json, tbs
study = tbs.study(tbs.generate(jobs=3), "study")
try:
    study.runs
except ImportError as error:
    print(json.dumps([study.status()["proved"], str(error)]))
"""
    proved, message = json.loads(python(code, cwd=tmp_path))
    assert proved == 1 and "pip install pandas" in message
