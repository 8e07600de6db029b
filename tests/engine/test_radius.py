import json
import math
from fractions import Fraction

import attrs
import pytest

import stabrad
from lines import paper_line
from stabrad import InputError, Instance

B0 = [[3, 4], [1, 6], [2, 5]]


def test_the_papers_example_has_radius_one(backend):
    result = stabrad.radius(paper_line(), "salbp2", B0)
    assert type(result.radius) is Fraction
    plain = json.loads(json.dumps(result.to_dict()))
    witness = plain.pop("witness")
    assert plain == {
        "format": 1,
        "problem": "salbp2",
        "status": "exact",
        "radius": "1",
        "lower": "1",
        "upper": "1",
        "ball": "closed",
        "tolerance": "0",
        "relative": False,
        "objective": "9",
        "balance": B0,
        "gap": None,
        "inside": False,
        "weights": None,
        "parts": None,
        "admissible": None,
        "route": "ray",
        "notes": [],
        "stations": 3,
        "cycle_time": None,
        "manual": [1, 2, 3],
        "extras": {},
    }
    assert witness["cause"] == "rival"
    assert list(witness["times"].values()) == ["2999/1000", "0", "7001/1000", "3", "7", "4"]


@pytest.mark.parametrize(
    ("line", "problem", "options", "expected"),
    [
        # The paper's b1 ties with b0.
        (paper_line(), "salbp2", {"balance": [[3, 4], [5], [1, 2, 6]]}, 0),
        (Instance([3, 4], stations=2), "salbp2", {}, math.inf),
        (Instance([3, 4, 5], manual=[], stations=2), "pcmax", {}, math.inf),
        # 2,3 | 1 loses to 1,3 | 2 once 2 + r > 10 - r.
        (Instance([10, 2, 3], manual=[1, 2], balance=[[1], [2, 3]]), "pcmax", {}, Fraction(4)),
        # Task 1 can fall to zero, but only ever ties with task 2 there.
        (Instance([1, 0, 5], manual=[1], balance=[[1], [2, 3]]), "pcmax", {}, math.inf),
        # Task 1 stops at zero from r = 1 on, so task 2 must make up the tolerance alone.
        (
            Instance([1, 1, 9], manual=[1, 2], balance=[[1], [2, 3]]),
            "pcmax",
            {"tolerance": 4},
            Fraction(3),
        ),
        # A zero time has no relative drift.
        (Instance([0, 4], manual=[1], cycle_time=4), "salbp1", {"relative": True}, math.inf),
        (Instance([0, 4], manual=[1], cycle_time=4), "salbp1", {}, 0),
        # One station suffices once both tasks lose 1; the overload needs 4.
        (Instance([6, 6], cycle_time=10), "salbp1", {}, 1),
        (Instance([6, 6], cycle_time=10), "salbp1", {"relative": True}, Fraction(1, 6)),
        (Instance([6, 6], cycle_time=10), "salbp1", {"tolerance": 1}, 4),
        (Instance([6, 6], cycle_time=10), "salbp1", {"tolerance": "49%"}, 1),
        (Instance([0, 0, 0], stations=2), "salbp2", {}, 0),
    ],
)
def test_radii_worked_by_hand(backend, line, problem, options, expected):
    result = stabrad.radius(line, problem, **options)
    assert (result.status, result.radius) == ("exact", expected)
    assert (result.witness is None) == (expected == math.inf)
    assert stabrad.verify(line, result)


def test_a_share_is_stated_as_an_amount():
    assert stabrad.radius(paper_line(), "salbp2", tolerance="2%").tolerance == Fraction(9, 50)


def test_a_beaten_balance_gets_the_better_one_and_the_gap():
    line = paper_line()
    result = stabrad.radius(line, "salbp2", [[3], [1], [2, 4, 5, 6]])
    assert (result.status, result.radius, result.gap) == ("not_optimal", None, 15 - 9)
    assert max(map(line.times.load, result.witness.rival)) == 9
    assert result.witness.times == line.times


def test_an_overloaded_balance_is_infeasible():
    result = stabrad.radius(Instance([1, 6, 6], cycle_time=10), "salbp1", [[1], [2, 3]])
    assert (result.status, result.witness.cause, result.witness.station) == (
        "infeasible",
        "overload",
        2,
    )


def test_the_instances_own_balance_is_the_default():
    line = attrs.evolve(paper_line(), balance=[[3, 4], [5], [1, 2, 6]])
    assert stabrad.radius(line, "salbp2").radius == 0
    assert stabrad.radius(line, "salbp2", B0).radius == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tolerance": -1}, "tolerance is -1"),
        ({"tolerance": "x%"}, "percentage of the tolerance"),
        ({"relative": "no"}, "relative"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        stabrad.radius(paper_line(), "salbp2", **options)


def test_a_path_is_not_an_instance():
    with pytest.raises(InputError, match=r"stabrad\.read"):
        stabrad.radius("line.alb", "salbp2")
