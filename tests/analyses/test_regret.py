import json
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import hard_line, lines, paper_line
from stabrad import InputError, Instance


@given(data=st.data(), drift=st.sampled_from([0, Fraction(1, 3), 2, 50]), relative=st.booleans())
def test_regret_against_every_corner(variant, data, drift, relative):
    line = data.draw(lines(variant.base, fewest=2, most=4))
    balances = list(oracle.all_balances(line, variant.base))
    balance = data.draw(st.sampled_from(balances))
    result = stabrad.regret(line, variant.name, balance, drift, relative)
    regrets = []
    for times in oracle.corners(line, drift, relative):
        own, *costs = (variant.cost(line, each, times) for each in [balance, *balances])
        regrets.append(own if own is None else own - min(c for c in costs if c is not None))
    if None in regrets:
        assert (result.status, result.witness.cause) == ("infeasible", "overload")
    else:
        # With weighted terms the worst point can lie between corners.
        assert result.regret == max(regrets) if variant.has_rays else result.regret >= max(regrets)
    assert stabrad.verify(line, result)


@given(data=st.data(), tolerance=st.sampled_from([0, 1, "20%"]))
def test_the_radius_is_where_the_curve_leaves_the_tolerance(variant, data, tolerance):
    line = data.draw(lines(variant.base, fewest=2, most=5))
    found = stabrad.radius(line, variant.name, tolerance=tolerance)

    def stays_within(drift):
        curve = stabrad.regret_curve(line, variant.name, found.balance, drift, points=3)
        return all(p.status == "exact" and p.regret <= found.tolerance for p in curve.points)

    if isinstance(found.radius, Fraction):
        hair = Fraction(1, found.radius.denominator * 10**25)
        assert stays_within(max(0, found.radius - hair))
        assert not stays_within(found.radius + hair)
    else:
        assert stays_within(10**35)


@given(line=lines("salbp2", fewest=6, most=10))
def test_a_curve_is_its_points(line):
    curve = stabrad.regret_curve(line, "salbp2", drift="30%", points=4)
    assert [point.drift for point in curve.points] == [Fraction(k, 10) for k in range(4)]
    for point in curve.points:
        assert (
            point.regret == stabrad.regret(line, "salbp2", curve.balance, point.drift, True).regret
        )


def test_an_overload_names_its_station():
    line = Instance([2, 7, 6], cycle_time=10, balance=[[3], [1, 2]])
    assert stabrad.regret(line, "salbp1", drift="1/2").regret == 0
    result = stabrad.regret(line, "salbp1", drift=1)
    assert (result.status, result.witness.station, result.feasibility) == ("infeasible", 2, 0.5)
    curve = stabrad.regret_curve(line, "salbp1", drift=1, points=3)
    assert [point.status for point in curve.points] == ["exact", "exact", "infeasible"]


@pytest.mark.parametrize("limit", [0, 0.3])
def test_a_time_limit_gives_rising_bounds(limit):
    curve = stabrad.regret_curve(hard_line(), "pcmax", drift="5%", time_limit=limit)
    assert curve.status == "bounded"
    for before, after in pairwise(curve.points):
        assert before.lower <= after.lower <= after.upper >= before.upper


def test_verify_rejects_a_regret_that_is_not_reached():
    stored = stabrad.regret(paper_line(), "salbp2", drift=2).to_dict()
    assert not stabrad.verify(
        paper_line(), stored | dict.fromkeys(["regret", "lower", "upper"], "9")
    )
    assert not stabrad.verify(paper_line(), stored | {"drift": "1"})


def test_bad_arguments():
    with pytest.raises(InputError, match="give the drift"):
        stabrad.regret(paper_line(), "salbp2")
    with pytest.raises(InputError, match="at least 2"):
        stabrad.regret_curve(paper_line(), "salbp2", drift=1, points=1)


def test_the_commands(run, tmp_path):
    path = tmp_path / "line"
    path.write_text(json.dumps(paper_line().to_dict()))
    flags = [path, "--balance", "3|1|2,4,5,6"]
    assert "drift of 0: 6, exact" in run("regret", *flags, "--drift", "0")[1]
    assert json.loads(run("regret", *flags, "--drift", "5%", "--json")[1])["relative"]
    assert (
        "Station 3 is overloaded" in run("regret", *flags, "--drift", "2", "--cycle-time", "16")[1]
    )
    assert "infeasible" in run("curve", *flags, "--drift", "2", "--cycle-time", "16")[1]
