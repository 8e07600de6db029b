import csv
import io
import json
import math
import random
import time
from fractions import Fraction
from itertools import combinations
from types import SimpleNamespace

import attrs
import pytest

import stabrad
from lines import SAMPLE, paper_line
from stabrad import InputError, Instance
from stabrad._engine.radius import RadiusSearch
from stabrad._model.budget import OutOfTime
from stabrad.plugin import Affine
from toys import without_search


def rows(line, problems=("salbp2", "salbp1", "pcmax"), **options):
    return {row.problem: row for row in stabrad.compare(line, problems, **options).rows}


def test_rows_are_radius_results_with_derived_sizes():
    line = paper_line()
    found = rows(line)
    assert found["salbp2"] == stabrad.radius(line, "salbp2")
    assert (found["salbp1"].cycle_time, found["salbp1"].objective) == (9, 3)
    assert "cycle time 9 is derived" in found["salbp1"].notes[0]
    assert all(stabrad.verify(line, row.to_dict()) for row in found.values())
    by_cycle = rows(attrs.evolve(line, stations=None, cycle_time=13))
    assert (by_cycle["salbp2"].stations, by_cycle["salbp1"].notes) == (2, ())


def test_a_balance_is_judged_where_it_is_valid():
    backwards = ((2, 5), (1, 6), (3, 4))
    found = rows(attrs.evolve(paper_line(), stations=None, balance=backwards))
    assert (found["pcmax"].balance, found["pcmax"].radius) == (backwards, 1)
    assert (found["salbp2"].status, found["salbp2"].objective) == ("exact", 9)
    assert "not valid here" in found["salbp2"].notes[0]


def test_a_tolerance_keeps_its_unit():
    line = paper_line()
    timed = rows(line, tolerance=1)
    assert (timed["pcmax"].tolerance, timed["salbp1"].status) == (1, "skipped")
    assert rows(line, ["salbp1"], tolerance=1)["salbp1"].tolerance == 1
    assert [row.tolerance for row in rows(line, tolerance="100%").values()] == [9, 3, 9]
    assert [row.tolerance for row in rows(line, tolerance={"salbp1": 1}).values()] == [0, 1, 0]
    with pytest.raises(InputError, match="salbp3"):
        rows(line, tolerance={"salbp3": 1})


def test_a_problem_that_cannot_take_the_line_is_a_row(add_plugin):
    add_plugin("broken", None)
    found = rows(Instance([1, 2], stations=3), None)
    assert found["pcmax"].radius == math.inf
    assert "too many" in found["salbp2"].reason
    assert found["broken"].to_dict().keys() == {"problem", "status", "reason"}


def test_a_slow_problem_leaves_bounds_and_starves_no_other(add_plugin, kernel):
    slow = add_plugin("slow", without_search("salbp2"))
    found = rows(stabrad.read(SAMPLE), [slow, "salbp1"], time_limit=3)
    assert (found["slow"].status, found["salbp1"].status) == ("bounded", "exact")


def test_ctrl_c_keeps_the_finished_rows():
    def interrupt(progress):
        if progress.stage.startswith("pcmax"):
            raise KeyboardInterrupt

    with pytest.raises(stabrad.Interrupted) as caught:
        stabrad.compare(paper_line(), ["salbp2", "pcmax", "salbp1"], progress=interrupt)
    assert [row.status for row in caught.value.result.rows] == ["exact", "bounded", "skipped"]


def test_the_command(run, tmp_path):
    path = tmp_path / "line"
    path.write_text(json.dumps(Instance({"=1+1": 6, "b": 6}, cycle_time=10).to_dict()))
    flags = ["compare", path, "--problems", "salbp1,pcmax"]
    table = list(csv.DictReader(io.StringIO(run(*flags, "--csv")[1])))
    assert [(row["radius"], row["balance"]) for row in table] == [
        ("1.0", "'=1+1 | b"),
        ("inf", "'=1+1 | b"),
    ]
    document = json.loads(run(*flags, "--tolerance", "salbp1=1", "--json")[1])
    assert (document["format"], document["rows"][0]["radius"]) == (1, "4")
    assert "Skipped: the tolerance" in run(*flags, "--tolerance", "1")[1]


def random_line(rng):
    count = rng.randint(3, 6)
    arcs = [arc for arc in combinations(range(1, count + 1), 2) if rng.random() < 0.3]
    manual = [task for task in range(1, count + 1) if rng.random() < 0.8]
    return Instance([rng.randint(1, 9) for _ in range(count)], arcs, manual, rng.randint(2, 3))


@pytest.mark.parametrize("by", ["radius", "most_stable"])
def test_no_radius_is_below_the_floor(by):
    rng = random.Random(0)
    for _ in range(20):
        line, tolerance = random_line(rng), rng.choice(["2%", "30%", "1/2"])
        gamma = rng.choice([None, None, 2])
        table = stabrad.compare(line, ["salbp2", "pcmax"], tolerance, True, by=by, gamma=gamma)
        for row in table.rows:
            optimum = stabrad.solve(line, row.problem).objective
            floor = table.floors[row.problem]
            assert floor == row.tolerance / (2 * optimum) <= row.radius
            assert row.gamma == gamma


def test_the_floor_is_stated_only_where_it_holds(add_plugin):
    def floors(line, problem, tolerance="20%", relative=True):
        table = stabrad.compare(line, [problem], tolerance, relative)
        return table.rows[0].radius < Fraction(1, 10), table.floors.get(problem)

    line = paper_line()
    assert floors(line, "salbp2") == (False, Fraction(1, 10))
    assert floors(line, "salbp2", 0)[1] is floors(line, "salbp2", relative=False)[1] is None
    assert floors(line, "salbp1") == (True, None)
    tied = Instance([4, 2, 2, 1, 1], stations=3, balance=[[1], [2, 3], [4, 5]])
    assert floors(tied, "salbp2")[1] == Fraction(1, 10)
    assert stabrad.radius(tied, "salbp2", None, "20%", True).radius == Fraction(1, 10)
    assert floors(attrs.evolve(tied, balance=[[1, 4], [2, 3], [5]]), "salbp2") == (True, None)

    def overtime(instance):
        def terms(balance):
            return [Affine(dict.fromkeys(tasks, 1), -8) for tasks in balance] + [Affine({}, 0)]

        return SimpleNamespace(terms=terms, term_shape="loads")

    stabrad.register("overtime", assignment=lambda instance: None, objective=overtime)
    assert floors(Instance([5, 5, 5, 5], stations=2), "pcmax+overtime") == (True, None)


def test_by_the_most_stable_balance_and_by_the_share_of_stable_ones():
    line = attrs.evolve(paper_line(), uncertain_stations=[2])
    best = stabrad.compare(line, ["salbp2", "salbp1"], "20%", True, by="stablest", gamma=1)
    assert best.rows[0] == stabrad.most_stable(line, "salbp2", "20%", True, gamma=1)
    assert stabrad.verify(line, best)
    counts = stabrad.compare(paper_line(), ["salbp2", "pcmax"], by="count")
    found = stabrad.optimal_balances(paper_line(), "pcmax")
    assert counts.rows[1].to_dict() == found.to_dict()
    assert counts.records()[1]["share"] == found.stable / found.count
    for table in (best, counts):
        assert stabrad.load(json.loads(json.dumps(table.to_dict()))) == table
    with pytest.raises(InputError, match="takes no tolerance"):
        stabrad.compare(line, tolerance="2%", by="count")
    with pytest.raises(InputError, match="cannot compare by 'solve'"):
        stabrad.compare(line, by="solve")


@pytest.mark.parametrize(
    ("needs", "statuses"),
    [
        ({"salbp2": 85, "salbp1": 1, "pcmax": 1}, ["exact"] * 3),
        ({"salbp2": 30, "salbp1": 12, "pcmax": 12}, ["exact"] * 3),
        ({"salbp2": 200, "salbp1": 30, "pcmax": 1}, ["bounded", "exact", "exact"]),
    ],
)
def test_time_that_later_rows_leave_goes_back_to_an_open_one(monkeypatch, needs, statuses):
    now, work = [0.0], RadiusSearch.work

    def slowly(search):
        need, left = needs[search._oracle.problem.name], search._clock.seconds_left
        if need > left:
            now[0] += left
            raise OutOfTime
        work(search)
        now[0] += need

    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(RadiusSearch, "work", slowly)
    assert [row.status for row in rows(paper_line(), time_limit=100).values()] == statuses
    assert now[0] <= 100


def test_the_command_shows_the_floor_and_the_shares(run, tmp_path):
    path = tmp_path / "line"
    path.write_text(json.dumps(paper_line().to_dict()))
    flags = ["compare", path, "--problems", "salbp2,salbp1", "--plot", tmp_path / "c.svg"]
    drift = ["--relative", "--tolerance", "2%", "--gamma", "2", "--uncertain-stations", "1"]
    out = run(*flags, *drift, "--by", "stablest")[1]
    assert all(words in out for words in ("most stable", "gamma 2", "Floor", " 1% "))
    assert ">floor<" in (tmp_path / "c.svg").read_text(encoding="utf-8")
    table = list(csv.DictReader(io.StringIO(run(*flags, *drift, "--csv")[1])))
    assert [row["floor"] for row in table] == ["0.01", ""]
    assert "Share of stable" in run(*flags, "--by", "count")[1]
    assert "Share of stable" in (tmp_path / "c.svg").read_text(encoding="utf-8")
