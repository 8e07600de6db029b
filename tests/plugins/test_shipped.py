import attrs
import pytest

import stabrad
from lines import PROBLEMS, paper_line
from stabrad import InputError, Instance
from stabrad.testing import assert_conforms


@pytest.mark.parametrize(
    ("problem", "fields", "message"),
    [
        ("salbp2", {"stations": None}, "needs a number of stations"),
        ("salbp2", {"stations": 7}, "7 stations are too many for 6 tasks"),
        ("salbp2", {"balance": [[1, 6], [3, 4], [2, 5]]}, "breaks the precedence 3 -> 1"),
        ("salbp2", {"balance": [[3, 4, 1, 6], [], [2, 5]]}, "station 2 .* empty"),
        ("salbp2", {"balance": [[3, 4, 1, 6], [2, 5]]}, "2 stations, but the line has 3"),
        ("salbp1", {}, "needs a cycle time"),
        ("salbp1", {"cycle_time": 6}, "task 5 takes 7, longer than the cycle time 6"),
        ("salbp1", {"cycle_time": 9, "balance": [[1, 6], [3, 4], [2, 5]]}, "precedence 3 -> 1"),
        ("pcmax", {"balance": [[1], [2], [3], [4, 5, 6]]}, "4 machines"),
    ],
)
def test_each_plugin_refuses_what_is_wrong_for_it(problem, fields, message):
    with pytest.raises(InputError, match=message):
        stabrad.radius(attrs.evolve(paper_line(), **fields), problem)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_they_conform(problem):
    assert_conforms(problem, instances=30)


def test_pcmax_drops_arcs_and_says_so():
    line = Instance([1, 2, 1], [(1, 2), (2, 3)], stations=2)
    result = stabrad.solve(line, "pcmax")
    assert (result.objective, stabrad.solve(line, "salbp2").objective) == (2, 3)
    assert result.to_dict()["notes"] == ["pcmax has no precedence; links dropped: 2."]


def test_pcmax_allows_idle_machines():
    result = stabrad.solve(Instance([5, 4], stations=4), "pcmax")
    assert sorted(result.balance) == [(), (), (1,), (2,)]


def test_salbp2_fills_every_station():
    result = stabrad.solve(Instance([9, 1, 1, 1], stations=4), "salbp2")
    assert sorted(result.balance) == [(1,), (2,), (3,), (4,)]


def test_salbp1_has_an_open_ball_whose_edge_is_already_lost():
    result = stabrad.radius(Instance([6, 6], cycle_time=10), "salbp1")
    assert (result.ball, result.radius) == ("open", 1)
    assert (result.witness.times, result.witness.rival) == ({1: 5, 2: 5}, ((1, 2),))
