"""Lines whose only balance would be lost to a shortcut that is sound without rules."""

from fractions import Fraction
from itertools import product

import pytest

from stabrad import Instance
from stabrad.plugin import Budget, Packer

CHAIN = [(1, 2), (2, 3), (3, 4)]


def obeys(rules, home):
    kinds = [{rules.kinds.get(t) for t in home if home[t] == k} - {None} for k in home.values()]
    return (
        all(len({home[task] for task in group}) == 1 for group in rules.together)
        and all(len({home[task] for task in group}) == len(group) for group in rules.apart)
        and all(home[task] in allowed for task, allowed in rules.stations.items())
        and all(len(own) <= (rules.max_kinds or len(own)) for own in kinds)
    )


def assert_balances(line, capacity, stations, expected):
    """Hold the packer and a list of all balances to the one expected, or to none."""
    numbers, listed = range(1, stations + 1), []
    for choice in product(numbers, repeat=len(line.tasks)):
        home = dict(zip(line.tasks, choice, strict=True))
        loads = [{task for task in home if home[task] == k} for k in numbers]
        fits = all(load and line.times.load(load) <= capacity for load in loads)
        if fits and all(home[a] <= home[b] for a, b in line.precedence) and obeys(line.rules, home):
            listed.append(loads)
    assert listed == ([expected] if expected else [])
    packing = Packer(line, rules=True).pack(
        line.times, Budget(), capacity=Fraction(capacity), stations=stations, exactly=True
    )
    assert (packing and list(map(set, packing))) == expected


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({"together": [[1, 2]]}, [{1, 2}, {3}, {4}]),
        ({"together": [[3, 4]]}, [{1}, {2}, {3, 4}]),
        ({"together": [[1, 3]]}, None),
        ({"stations": {2: [1]}}, [{1, 2}, {3}, {4}]),
        ({"stations": {3: [3]}}, [{1}, {2}, {3, 4}]),
        ({"stations": {4: [1, 2]}}, None),
    ],
)
def test_fewer_stations_are_not_split_freely(backend, rules, expected):
    assert_balances(Instance([1] * 4, CHAIN, rules=rules), 4, 3, expected)


@pytest.mark.parametrize(
    "rules",
    [
        {"apart": [[1, 2], [3, 4]]},
        {"kinds": {1: "a", 2: "b", 3: "b", 4: "a"}, "max_kinds": 1},
        {"stations": {2: [2], 3: [2]}},
    ],
)
def test_both_end_stations_may_have_room_for_another_task(backend, rules):
    assert_balances(Instance([1] * 4, CHAIN, rules=rules), 4, 3, [{1}, {2, 3}, {4}])


@pytest.mark.parametrize(
    "rules",
    [
        {"apart": [[1, 4], [4, 5], [2, 5]]},
        {"apart": [[2, 3], [2, 5], [1, 6], [3, 6]]},
        {"kinds": dict(enumerate("aabbcc", 1)), "max_kinds": 1},
        {"stations": {2: [1], 6: [3]}},
    ],
)
def test_both_end_stations_may_have_room_to_swap_a_task_for_a_longer(backend, rules):
    line = Instance([7, 4, 7, 5, 7, 4], [(1, 3), (3, 5)], rules=rules)
    assert_balances(line, 12, 3, [{1, 2}, {3, 4}, {5, 6}])
