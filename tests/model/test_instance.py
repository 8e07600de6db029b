import itertools
import json
import pickle
from fractions import Fraction

import attrs
import networkx as nx
import numpy as np
import pytest

from stabrad import InputError, Instance


@pytest.fixture
def line():
    return Instance(
        {"base": "1/3", 7: 2.5, "arm": 0},
        precedence=[("arm", 7), (7, "base"), ("arm", 7)],
        manual=["arm", 7],
        stations=2,
        cycle_time="4.5",
        balance=[["arm", 7], ["base"]],
        extras={"speeds": np.array([1, 2.5]), "third": Fraction(1, 3)},
        weights={"arm": 0.5, "7": 2},
    )


def test_to_dict_is_the_instance_format(line):
    assert json.loads(json.dumps(line.to_dict())) == {
        "format": 1,
        "tasks": [
            {"id": "base", "time": "1/3", "manual": False},
            {"id": 7, "time": "5/2", "manual": True, "weight": "2"},
            {"id": "arm", "time": "0", "manual": True, "weight": "1/2"},
        ],
        "precedence": [["arm", 7], [7, "base"]],
        "stations": 2,
        "cycle_time": "9/2",
        "balance": [["arm", 7], ["base"]],
        "extras": {"speeds": [1, 2.5], "third": "1/3"},
    }


def test_it_is_frozen_all_the_way_down(line):
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        line.stations = 3
    with pytest.raises(TypeError):
        line.times.units["base"] = 1
    line.extras["speeds"].append(9)
    line.to_networkx().remove_node(7)
    assert line.extras["speeds"] == [1, 2.5]
    assert line.order == ("arm", 7, "base")


def test_copies_are_equal(line):
    graph = line.to_networkx()
    for copy in pickle.loads(pickle.dumps(line)), attrs.evolve(line):
        assert copy == line
        assert hash(copy) == hash(line)
    assert Instance.from_networkx(graph) == line
    assert Instance.from_networkx(graph, stations=3) == attrs.evolve(line, stations=3) != line


def test_numpy_arrays_become_plain_values():
    line = Instance(np.array([1.5, 2]), np.array([[2, 1]]), np.array([1]), np.int64(2))
    assert line.times == {1: Fraction(3, 2), 2: 2}
    assert json.dumps([line.precedence, line.manual, line.stations]) == "[[[2, 1]], [1], 2]"


def test_every_task_is_manual_by_default():
    assert Instance([1, 2]).manual == (1, 2)
    assert Instance([1, 2], manual=[]).manual == ()


def test_what_only_some_problems_refuse_is_allowed():
    line = Instance([5, 1], [(1, 2)], stations=9, cycle_time=2, balance=[[2], [], [1]])
    assert line.balance == ((2,), (), (1,))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"times": []}, "no tasks"),
        ({"times": "123"}, "must be a list"),
        ({"times": {1, 2}}, "no order"),
        ({"times": {"arm": -6}}, "task arm is -6"),
        ({"times": [1, float("nan")]}, "task 2 is 'nan'"),
        ({"times": {1: 1, "1": 2}}, "task 1 is given twice"),
        ({"times": {1.5: 1}}, "1.5 cannot be a task id"),
        ({"times": itertools.repeat(1)}, "250,000"),
        ({"times": [Fraction(1, 10**50 + i) for i in range(99)]}, "common denominator"),
        ({"precedence": [(1, 9)]}, "link 1 -> 9 names unknown task 9"),
        ({"precedence": [(1, 2, 3)]}, "link 1 .* pair"),
        ({"precedence": [(2, 2)]}, "cycle: 2 -> 2$"),
        ({"precedence": [(2, 3), (3, 4), (4, 2), (4, 1)]}, "cycle: 4 -> 2 -> 3 -> 4$"),
        ({"weights": [1, 2]}, "2 weights for 4 tasks"),
        ({"weights": {1: 1}, "manual": [1, 3]}, "task 3 is manual, but has no weight"),
        ({"weights": [1, 1, -1, 1]}, "weight of task 3"),
        ({"manual": [5]}, "unknown task 5"),
        ({"manual": [True, False, True, True]}, "True cannot be a task id"),
        ({"stations": 0}, "at least 1"),
        ({"stations": 2.5}, "whole number"),
        ({"stations": 10**9}, "limit of 250,000"),
        ({"cycle_time": -1}, "cycle time is -1"),
        ({"balance": [[1, 2], [2, 3, 4]]}, "task 2 twice: in stations 1 and 2"),
        ({"balance": [[1, 2]]}, "leaves out tasks 3, 4"),
        ({"balance": [1, 2, 3, 4]}, "station 1 of the balance must be a list"),
        ({"extras": {"a": json.loads("[" * 40 + "]" * 40)}}, "nested"),
        ({"extras": {"a": [object()]}}, r"extras.a\[0\]"),
    ],
)
def test_bad_input_is_named(fields, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"times": [1, 2, 3, 4]} | fields)


def test_a_graph_needs_directions_and_times():
    with pytest.raises(InputError, match="directed"):
        Instance.from_networkx(nx.Graph([(1, 2)]))
    with pytest.raises(InputError, match=r"node 1 .* 'time'"):
        Instance.from_networkx(nx.DiGraph([(1, 2)]))
