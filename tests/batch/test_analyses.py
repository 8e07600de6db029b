"""Studies of several analyses, sizes, tolerances and gammas."""

import csv
import json
import shutil
from fractions import Fraction
from itertools import product
from pathlib import Path

import attrs
import numpy as np
import pytest

import stabrad
from lines import ROOT, paper_line
from stabrad import InputError

EVERY = ["radius", "solve", "most_stable", "regret", "count"]


def table(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_row_is_what_its_analysis_returns(save):
    line = paper_line()
    options = {"tolerance": [0, "10.0%"], "gamma": [1, None], "drift": "1/2", "jobs": 1}
    study = stabrad.batch(save("a", line), "r", analysis=EVERY, stations=[2, 3], **options)
    expected = []
    for sized in (attrs.evolve(line, stations=m) for m in (2, 3)):
        pairs = list(product([0, "10%"], [1, None]))
        expected += [stabrad.radius(sized, "salbp2", tolerance=t, gamma=g) for t, g in pairs]
        expected += [stabrad.solve(sized, "salbp2")]
        expected += [stabrad.most_stable(sized, "salbp2", t, gamma=g) for t, g in pairs]
        expected += [stabrad.regret(sized, "salbp2", drift=0.5, gamma=g) for g in (1, None)]
        expected += [stabrad.optimal_balances(sized, "salbp2")]
    for row, result in zip(study.rows, expected, strict=True):
        assert row.items() >= result.to_dict().items()
        assert stabrad.load(row).to_dict() == result.to_dict()
    assert stabrad.load("r").counts() == study.counts()
    assert stabrad.load(study.to_dict()) == study
    assert (study.counts()["exact"], sum(study.counts().values())) == (4, 24)


def test_a_longer_list_computes_only_what_is_new(save, asked):
    def new(**options):
        study = stabrad.batch(save("a", paper_line()), "r", **options)
        assert study.unfinished == 0
        return len(study.rows), len(study.rows) - study.reused

    assert new() == (1, 1)
    assert new(gamma=["inf", 2, "2.0"], tolerance=np.array([0, 1])) == (4, 3)
    assert new(analysis=["solve", "stablest"], tolerance=[0, 1]) == (3, 3)
    assert new(analysis=["solve", "most_stable"], relative=True) == (2, 1)
    assert new(stations=range(2, 5), problems="salbp2") == (3, 2)
    assert len(asked) == 10


@pytest.mark.usefixtures("asked")
def test_the_flat_table_tells_studies_apart(save):
    variants = [
        {},
        {"tolerance": "2.50%"},
        {"tolerance": 2.5},
        {"relative": True},
        {"inside": True},
        {"gamma": "3/2"},
        {"uncertain_stations": [3, 1]},
        {"manual": [1]},
        {"manual": [2]},
        {"rules": {"apart": [[1, 2]]}},
        {"time_limit": 50},
        {"gap": "1%"},
        {"admissible": [[[3, 4], [1, 6], [2, 5]]]},
        {"analysis": "regret", "drift": 1},
        {"analysis": "regret", "drift": "100%"},
        {"analysis": "count"},
    ]
    for options in variants:
        stabrad.batch(save("a", paper_line()), "r", **options)
    records = stabrad.load("r").records()
    question = ["analysis", "line", "relative", "inside", "tolerance_given", "gamma", "drift_given"]
    question += ["time_limit", "stopping_gap", "admissible"]
    assert len({tuple(map(record.get, question)) for record in records}) == len(variants)
    assert [record["tolerance_given"] for record in records[:3]] == ["0", "2.50%", "2.5"]
    assert {record["tasks"] for record in records} == {6}
    assert (records[5]["gamma"], records[6]["uncertain_stations"]) == (1.5, "1,3")
    assert (records[-2]["relative"], records[-3]["relative"]) == (True, False)
    assert records[-1]["share"] == records[-1]["stable"] / records[-1]["count"] > 0


def test_an_error_row_says_what_was_asked():
    options = {"analysis": "stablest", "tolerance": ["2%"], "gamma": 2, "relative": True}
    [record] = stabrad.batch("missing", "r", "pcmax", stations=2, **options).records()
    asked = [record[name] for name in ("status", "tolerance_given", "gamma", "relative", "tasks")]
    assert asked == ["error", "2%", 2, True, None]


@pytest.mark.usefixtures("asked")
def test_a_released_study_gains_rows_and_columns(monkeypatch):
    shutil.copytree(ROOT / "tests" / "releases" / "dbf0ab6", "old")
    monkeypatch.chdir("old/lines")
    options = {"stations": 3, "tolerance": "10%", "time_limit": 60, "csv": "../study.csv"}
    study = stabrad.batch("paper.json", "../study.jsonl", "salbp2", gamma=[None, 1], **options)
    assert (study.reused, "tasks" in study.rows[0]) == (1, False)
    flat = [(r["tasks"], r["tolerance_given"], r["gamma"]) for r in table("../study.csv")]
    assert flat == [("6", "10%", ""), ("6", "10%", "1.0")]


@pytest.mark.usefixtures("asked")
def test_uncertain_stations_come_from_a_list_or_a_flag(save, run):
    line = stabrad.Instance([4, 6], manual=[1], stations=2, cycle_time=7, balance=[[1], [2]])
    Path("list.csv").write_text(f"file,uncertain_stations\n{save('a', line)},\na,2\n")
    assert [row["radius"] for row in stabrad.batch("list.csv", "r").rows] == ["3", "1"]
    out = run("batch", "a", "--out", "r", "--uncertain-stations", "1,2", "--json")[1]
    assert [row["radius"] for row in json.loads(out)["rows"]] == ["1"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"analysis": "ranges"}, "no analysis 'ranges'; choose from radius"),
        ({"analysis": "regret"}, "needs a drift"),
        ({"drift": 1}, "drift means nothing to radius"),
        ({"analysis": "solve", "gamma": 2}, "gamma means nothing to solve"),
        ({"analysis": "count", "relative": True}, "relative means nothing to count"),
        ({"gamma": [2, 0.5]}, "at least 1"),
        ({"tolerance": []}, "list of tolerances is empty"),
        ({"stations": [2, "x"]}, "number of stations is 'x'"),
        ({"uncertain_stations": [0]}, "uncertain station is 0"),
    ],
)
def test_bad_options_are_refused_before_any_work(save, options, words):
    with pytest.raises(InputError, match=words):
        stabrad.batch(save("a", paper_line()), "r", **options)
    assert not Path("r").exists()


@pytest.mark.usefixtures("asked")
def test_the_command_takes_lists(save, run):
    flags = ["batch", save("a", paper_line()), "--out", "r", "--csv", "t.csv"]
    status, out, err = run(
        *flags, "--analysis", ",".join(EVERY), "--gamma", "1,inf", "--drift", "1"
    )
    assert (status, len(table("t.csv"))) == (0, 8)
    assert all(title in out for title in ("Optimum", "Largest radius", "Regret", "Count"))
    assert all(words in err for words in ("gamma=1", "optimum 9", "optimal, "))
    for typed, times in [("9,13", [9, 13]), ("0,25min", [15]), ("0:09,13s", [9, 13])]:
        assert run(*flags, "--takt", typed)[0] == 0
        rows = table("t.csv")
        assert [Fraction(row["cycle_time"]) for row in rows] == times
        assert {row["problem"] for row in rows} == {"salbpf"}


@pytest.mark.usefixtures("asked")
def test_the_command_draws_the_radius_against_gamma(save, run):
    flags = ["batch", save("a", paper_line()), "--out", "r", "--plot", "g.svg"]
    status, _, err = run(*flags, "--analysis", "solve")
    assert (status, "add radius or stablest" in err, Path("r").exists()) == (2, True, False)
    assert run(*flags, "--gamma", "1,2,inf", "--tolerance", "1,2")[0] == 0
    assert "tolerance 2" in Path("g.svg").read_text(encoding="utf-8")
