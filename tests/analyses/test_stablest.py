import json
import math
from fractions import Fraction

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import SAMPLE, hard_line, lines, paper_line, tolerances
from stabrad import Instance
from stabrad._analyses.levelled import levelled_stablest
from toys import altered


@given(data=st.data(), tolerance=tolerances, relative=st.booleans(), inside=st.booleans())
def test_it_is_the_largest_radius_of_all(variant, data, tolerance, relative, inside):
    line = data.draw(lines(variant.base, fewest=2, most=4))
    result = stabrad.most_stable(line, variant.name, tolerance, relative, inside=inside)

    def radius(balance):
        return stabrad.radius(
            line, variant.name, balance, result.tolerance, relative, inside=inside
        ).radius

    radii = [radius(balance) for balance in oracle.all_balances(line, variant.base)]
    assert result.radius == max(r for r in radii if r is not None) == radius(result.balance)
    assert stabrad.verify(line, result)


@pytest.mark.parametrize("problem", ["salbp2", "pcmax"])
@given(data=st.data(), tolerance=st.sampled_from([0, "5%", "30%"]))
def test_the_search_by_stations_agrees_with_enumeration(add_plugin, problem, data, tolerance):
    line = data.draw(lines(problem, fewest=5, most=6))
    listed = stabrad.most_stable(line, add_plugin("own", altered(problem)), tolerance)
    assert stabrad.most_stable(line, problem, tolerance).radius == listed.radius


@given(line=lines("salbp2", fewest=7, most=9))
def test_stations_in_doubt_change_no_answer(monkeypatch, line):
    expected = stabrad.most_stable(line, "salbp2", "5%").radius
    seen = []
    with monkeypatch.context() as patch:
        patch.setenv("STABRAD_SEARCH", "python")
        patch.setattr("stabrad._tuning.MostStable.steps_per_station", 1)
        patch.setattr("stabrad._tuning.MostStable.station_share", math.inf)
        assert stabrad.most_stable(line, "salbp2", "5%", progress=seen.append).radius == expected
    steps = [step for step in seen if step.stage == "largest radius"]
    assert all((step.lower or 0) <= expected <= step.upper for step in steps)


def test_a_station_to_spare():
    # Two stations are full, but with a third each task has 5 to gain.
    line = Instance([5, 5, 5], cycle_time=10)
    assert stabrad.most_stable(line, "salbp1").radius == 0
    spare = stabrad.most_stable(line, "salbp1", tolerance=1)
    # One station then wins when 3 * (5 - r) fits 10.
    assert (spare.objective, spare.radius) == (3, Fraction(5, 3))


def test_it_stands_beside_the_users_own():
    result = stabrad.most_stable(paper_line(), "salbp2", balance=[[3, 4], [5], [1, 2, 6]])
    assert (result.radius, result.own.radius) == (1, 0)
    assert result.moves == ((5, 2, 3), (1, 3, 2), (6, 3, 2))
    beaten = stabrad.most_stable(paper_line(), "salbp2", "10%", balance=[[3], [1], [2, 4, 5, 6]])
    assert (beaten.own.status, beaten.tolerance) == ("not_optimal", Fraction(9, 10))


def test_machines_are_not_renumbered():
    line = attrs.evolve(paper_line(), balance=[[2, 5], [3, 4], [1, 6]])
    assert stabrad.most_stable(line, "pcmax").moves == ()
    line = attrs.evolve(line, balance=[[5], [3, 4], [1, 2, 6]])
    assert len(stabrad.most_stable(line, "pcmax").moves) == 1


@pytest.mark.parametrize("limit", [0, 0.4])
def test_a_time_limit_gives_a_balance_and_bounds(limit):
    for line, problem in (stabrad.read(SAMPLE), "pcmax"), (hard_line(), "pcmax"):
        result = stabrad.most_stable(line, problem, "2%", time_limit=limit)
        assert result.status == "bounded"
        assert (result.lower or 0) <= result.balance_upper <= result.upper
        assert stabrad.verify(line, result)


def test_the_command(run, tmp_path):
    path = tmp_path / "line"
    path.write_text(json.dumps(paper_line().to_dict()))
    out = run("stablest", path, "--balance", "3,4|5|1,2,6")[1]
    assert all(phrase in out for phrase in ("radius: 1, exact", "moves 3 tasks", "Yours"))
    assert "Keep your balance" in run("stablest", path, "--balance", "3,4|1,6|2,5")[1]
    assert "stopped early" in run("stablest", SAMPLE, "--time-limit", "0")[1]


def test_times_that_are_all_zero():
    # No rival can beat a load of one task, and a machine with two loses at any drift.
    assert stabrad.most_stable(stabrad.Instance([0, 0, 0], stations=2), "pcmax").radius == 0
    assert stabrad.most_stable(stabrad.Instance([0, 0], stations=2), "pcmax").radius == math.inf


def test_a_long_line_begins_no_more_work_once_its_time_is_up(monkeypatch):
    monkeypatch.setattr("stabrad._tuning.TimeShares.grace_seconds", 0)
    monkeypatch.setattr("stabrad._tuning.Rounds.greedy_most_tasks", 4)
    for work in (
        "_engine.optimum.greedy_balances",
        "_analyses.stablest.search.terms_are_station_loads",
        "_analyses.levelled.levelled",
    ):
        monkeypatch.setattr(f"stabrad.{work}", lambda *_, work=work: pytest.fail(work))
    result = levelled_stablest(stabrad.Instance([3, 3, 2, 2, 2], stations=2), "pcmax", time_limit=0)
    assert (result.status, sum(map(len, result.balance))) == ("bounded", 5)
