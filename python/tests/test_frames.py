"""Data frames, in and out."""

import pickle
from datetime import timedelta
from decimal import Decimal

import pandas as pd
import pytest

import tbs
from support import MACHINE, TRANSPORT, WEIGHT, five


def frame(**columns):
    return pd.DataFrame({"transport": TRANSPORT, "weight": WEIGHT} | columns)


def instance_of(jobs, **arguments):
    return tbs.Instance.from_frame(jobs, **MACHINE | arguments)


def optimum(jobs, **arguments):
    return tbs.solve(instance_of(jobs, **arguments)).cost


def test_columns_mean_what_they_do_in_a_file():
    assert instance_of(frame()) == five()
    assert optimum(frame(Vehicles=2.0)) == 1656
    assert optimum(frame().set_axis(["Travel time", "W"], axis="columns")) == 2192
    assert optimum(frame(release=[0, 0, 100, 0, 0]), ignore_columns="release") == 2192
    assert instance_of(frame(instance="x")).name == "x"


@pytest.mark.parametrize(
    "jobs, cause",
    [
        (frame(release=[0, 0, 100, 0, 0]), "release.*ignore_columns"),
        (frame(release=[0, 1, 2, 3, 9], id=list("ABCDE")).set_index(["id", "release"]), "release"),
        (frame(release=[0, 0, 100, 0, 0]).set_index("release"), "release"),
        (frame(release=[0, 1, 2, 3, 9]).set_index("release"), "release"),
        *(
            (frame().set_axis(pd.Index([0, 1, 2, 3, 9], name="release").astype(kind)), "release")
            for kind in (object, "category", str)
        ),
        (frame(release=[0, 1, 2, 3, 9], id=list("ABCDE")).set_index("release"), "release"),
        (frame(instance=list("xxxyy")), "2 instances"),
        (frame(instance=list("xxxyy")).set_index("instance"), "2 instances"),
        (frame(vehicles=[1, 1, 2, 1, 1]), "vehicles"),
        (frame(weight=[7, None, 8, 6, 4]), "weight"),
        (frame(weight=[7, float("inf"), 8, 6, 4]), "weight"),
        (frame(weight=True), "weight"),
        (frame(transport=pd.to_datetime(TRANSPORT, unit="D")), "transport"),
        (frame(transport=-pd.to_timedelta(TRANSPORT, unit="min")), "transport"),
        (pd.concat([frame(), frame().sum().to_frame("Total").T]), "(?i)sum|total"),
        (frame().rename(columns={"transport": "drive"}), "transport"),
        (frame().iloc[:0], "no jobs"),
    ],
)
def test_what_could_change_the_instance_is_refused(jobs, cause):
    with pytest.raises(ValueError, match=cause):
        instance_of(jobs)


def test_no_frame_is_made_that_would_join_wrongly():
    schedule = tbs.solve(instance_of(pd.concat([frame(), frame()]))).schedule
    with pytest.raises(ValueError, match="reset_index"):
        schedule.to_frame()


def test_named_columns_stand_for_the_usual_ones():
    jobs = pd.DataFrame({"drive": TRANSPORT, "profit": WEIGHT, "weight": 1, "order": list("ABCDE")})
    named = {"transport": "drive", "weight": "profit", "ids": "order"}
    fees, meta = [1, 2, 3, 4, 5], {"plant": "north"}
    made = instance_of(jobs, **named, name="own", meta=meta, batch_cost=fees)
    assert made == five().replace(ids=list("ABCDE"), name="own", meta=meta, batch_cost=fees)
    with pytest.raises(ValueError, match="needs a column 'price'"):
        instance_of(jobs, weight="price")
    with pytest.raises(TypeError, match="trucks"):
        instance_of(frame(), trucks=2)


def test_ids_may_be_in_the_index_or_be_whole_floats():
    for name in ("id", "order"):
        jobs = frame(**{name: list("ABCDE")}).set_index(name)
        assert instance_of(jobs).ids == tuple("ABCDE")
    codes = ["4711-A", "4712-A", "1B", "2B", "3B"]
    assert instance_of(frame(casting=codes).set_index("casting")).ids == tuple(codes)
    floats = [1.0, 2.0, 3.0, 4.0, 5.0]
    assert instance_of(frame(id=floats)) == five().replace(ids=floats)
    assert instance_of(frame(id=floats)).ids == tuple("12345")


@pytest.mark.parametrize(
    "jobs",
    [
        frame().sort_values("transport"),
        frame(id=list("ABCDE")).set_index("id").sort_values("weight"),
        frame().reindex([4, 9, 3, 2, 1, 0]),
    ],
)
def test_a_schedule_joins_the_frame_that_it_came_from(jobs, tmp_path):
    rows = jobs.dropna()
    for made in (instance_of(jobs), tbs.Instance(rows.transport, rows.weight, **MACHINE)):
        copy = pickle.loads(pickle.dumps(made.replace(name="copy")))
        for result in (tbs.solve(copy), *tbs.study(copy, tmp_path).results()):
            joined = jobs.join(result.schedule.to_frame())
            assert (joined.weight * joined.completion).sum() == 2192


def test_series_in_different_orders_are_refused():
    jobs = frame()
    with pytest.raises(ValueError, match="different indexes"):
        tbs.Instance(jobs.transport, jobs.weight.sort_values(), **MACHINE)
    with pytest.raises(ValueError, match="different indexes"):
        instance_of(jobs).replace(weight=jobs.weight.sort_values())


@pytest.mark.filterwarnings("ignore::tbs.TbsWarning")
def test_timedeltas_are_read_as_a_files_durations(tmp_path):
    jobs = frame(transport=pd.to_timedelta(TRANSPORT, unit="min"))
    units = {"batch_time": timedelta(minutes=30), "return_time": "5 min"}
    assert optimum(jobs, **units) == 2192 * 60  # In seconds.
    frame(transport=[f"0:{time:02}:00" for time in TRANSPORT]).to_csv(
        tmp_path / "jobs.csv", index=False
    )
    [read] = tbs.read(tmp_path / "jobs.csv", **MACHINE | units)
    assert read.instance_hash == instance_of(jobs, **units).instance_hash


def test_results_work_with_floats(tmp_path):
    made = instance_of(frame(transport=[Decimal("12.25"), *map(Decimal, TRANSPORT[1:])]))
    schedule = tbs.solve(made).schedule
    halves = schedule.to_frame().completion * 0.5
    assert halves.tolist() == [float(end) / 2 for end in schedule.completions]
    study = tbs.study(made, tmp_path, certify=True)
    for column in (study.runs.cost, study.runs.certified_bound):
        assert (column * 0.5).item() == float(schedule.cost) / 2


@pytest.mark.parametrize("fee", [500, [500, 600, 700, 800, 900]])
def test_a_named_column_of_weights_keeps_its_unit(fee):
    jobs = pd.DataFrame({"transport (min)": TRANSPORT, "value (€/h)": WEIGHT})
    with pytest.raises(ValueError, match="the weights have the unit"):
        instance_of(jobs, weight="value (€/h)", batch_cost=fee)


def test_a_list_of_batch_costs_is_rounded_too():
    made = instance_of(frame(), batch_cost=[1.2, 2.5, 3, 4, 5], decimals=0)
    assert made.batch_cost == (1, 3, 3, 4, 5)


def test_new_ids_keep_the_index():
    jobs = frame().sort_values("weight")
    made = instance_of(jobs).replace(ids=list("VWXYZ"))
    joined = jobs.join(tbs.solve(made).schedule.to_frame()[["completion"]])
    assert (joined.weight * joined.completion).sum() == 2192
