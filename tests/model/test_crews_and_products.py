"""Lines with crews or products: what they accept, and that they are stored whole."""

import pickle
from fractions import Fraction

import attrs
import pytest

import stabrad
from stabrad import InputError, Instance
from stabrad.plugin import Station

TIMES = [{"B": 5}, {"A": 3, "B": "1/2"}, 2]
LINE = Instance(TIMES, balance=[[1], [2, 3]], crews=[2, 1], people=3, mix={"A": 3, "B": 1})


def test_a_line_sums_up_its_products_and_takes_its_largest_crew_from_the_balance():
    assert (LINE.products, LINE.mix) == (("A", "B"), {"A": Fraction(3, 4), "B": Fraction(1, 4)})
    assert list(LINE.times.values()) == [Fraction(5, 4), Fraction(19, 8), 2]
    assert list(Instance(TIMES).times.values()) == [5, 3, 2]
    assert (LINE.max_crew, LINE.crews, LINE.people) == (2, (2, 1), 3)


@pytest.mark.parametrize(
    "copy",
    [
        attrs.evolve,
        lambda line: Instance.from_dict(line.to_dict()),
        lambda line: Instance.from_networkx(line.to_networkx()),
        lambda line: pickle.loads(pickle.dumps(line)),
    ],
)
@pytest.mark.parametrize(
    "line", [LINE, Instance([1, 2], balance=[Station([1], "fast"), Station([2], "slow")])]
)
def test_a_copy_is_whole(copy, line):
    assert copy(line) == line
    assert copy(line).to_dict() == line.to_dict()


def test_lines_differ_by_their_crews_and_by_the_time_of_one_product():
    assert attrs.evolve(LINE, crews=[1, 2]) != LINE
    assert Instance([{"A": 2, "B": 1}]) != Instance([{"A": 2, "B": 2}])


def test_a_line_with_crews_of_one_is_a_plain_line():
    plain = Instance([1, 2], stations=2, balance=[[1], [2]])
    assert Instance([1, 2], people=2, balance=[[1], [2]], crews=[1, 1]).to_dict() == plain.to_dict()
    assert not {"people", "crews", "max_crew", "mix"} & plain.to_dict().keys()


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"crews": [1]}, "give the balance too"),
        ({"balance": [[1], [2]], "crews": [1]}, "1 crews for 2 stations"),
        ({"balance": [[1], [2]], "crews": [1, 0]}, "crew of station 2 is 0"),
        ({"balance": [[1], [2]], "crews": [1, 1.5]}, "whole number"),
        ({"balance": [[1], [2]], "crews": [3, 1], "max_crew": 2}, "crew of 3.*--max-crew"),
        ({"max_crew": 101}, "past the limit of 100"),
        ({"mix": {"A": 1}}, "a mix needs several products"),
        ({"times": [{"A": 1, "B": 2}], "mix": {"A": 1}}, "no amount for product B"),
        ({"times": [{"A": 1}], "mix": {"A": 1, "C": 1}}, "names 'C'"),
        ({"times": [{"A": 1}], "mix": {"A": 0}}, "must be positive"),
        ({"times": [{"A": -1}]}, "task 1 for A"),
        ({"times": [{"A": 1, "B": None}]}, "product B has no time"),
        ({"times": [{7: 1}]}, "must be text"),
        ({"times": [{}]}, "no task has a time"),
        ({"times": [dict.fromkeys(map(str, range(101)), 1)]}, "more than 100"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fields, words):
    with pytest.raises(InputError, match=words):
        Instance(**{"times": [1, 2]} | fields)


def test_a_result_keeps_the_crews_of_its_balance_its_rival_and_its_admissible_balances():
    line = Instance([4, 18, 5], [(1, 2), (2, 3)], people=4, max_crew=3)
    ours, rival = [[1], Station([2, 3], 3)], [Station([1, 2], 3), [3]]
    result = stabrad.radius(line, "salbp2", ours, tolerance=1, admissible=[ours, rival])
    stored = result.to_dict()
    assert (stored["crews"], stored["witness"]["rival_crews"]) == ([1, 3], [3, 1])
    assert (stored["stations"], stored["people"]) == (None, 4)
    assert stored["admissible_crews"] == [[1, 3], [3, 1]]
    assert stabrad.load(stored) == result
    assert stabrad.verify(line, stored)
    assert not stabrad.verify(line, stored | {"crews": [2, 2]})


@pytest.mark.parametrize("problem", ["pcmax", "salbp2+pcmax", "salbp1+pcmax"])
def test_a_problem_that_would_overlook_crews_or_products_refuses_them(problem):
    with pytest.raises(InputError, match="knows no crews"):
        stabrad.solve(Instance([1, 2], people=2, cycle_time=3, max_crew=2), problem)
    with pytest.raises(InputError, match="knows one product"):
        stabrad.solve(Instance(TIMES, stations=2, cycle_time=9), problem)


def test_all_tasks_that_are_too_long_are_named_with_their_crews():
    words = "task 3 needs a crew of 4, task 1 needs a crew of 3; give --max-crew 4"
    with pytest.raises(InputError, match=words):
        stabrad.solve(Instance([21, 20, 31], cycle_time=10, max_crew=2), "salbp1")
