"""The line's rules bind every plugin, whether or not it has heard of them."""

import random

import attrs
import pytest

import oracle
import stabrad
from routes import line_for_all
from stabrad import plugin
from toys import altered, without_search


def obeys(rules, balance):
    home = {task: k for k, tasks in enumerate(balance, 1) for task in tasks}
    kinds = [{rules.kinds[t] for t in tasks if t in rules.kinds} for tasks in balance]
    return (
        all(len({home[task] for task in group}) == 1 for group in rules.together)
        and all(len({home[task] for task in group}) == len(group) for group in rules.apart)
        and all(home[task] in allowed for task, allowed in rules.stations.items())
        and max(map(len, kinds)) <= (rules.max_kinds or len(home))
    )


def blind_to_rules(line):
    packer = plugin.Packer(line)

    def search(goal, budget):
        capacity, count = goal.max_load, line.stations
        return packer.pack(goal.times, budget, capacity=capacity, stations=count, exactly=True)

    return altered("salbp2", {"search": search})


@pytest.mark.parametrize("seed", range(40))
def test_rules_do_what_a_list_of_the_obedient_balances_does(add_plugin, seed):
    line = line_for_all(random.Random(seed), 3, 6, rules=True)
    stabrad.register("blind", blind_to_rules(line))
    stabrad.register("plain", without_search("salbp2"))
    obedient = [b for b in oracle.all_balances(line, "salbp2") if obeys(line.rules, b)]
    best = oracle.optimum(line, "salbp2", obedient, line.times)
    for problem in "salbp2", "blind", "plain":
        result = stabrad.radius(line, problem, tolerance=1)
        assert (result.status, result.objective) == ("exact" if obedient else "infeasible", best)
        if obedient:
            free = attrs.evolve(line, rules=None)
            listed = stabrad.radius(free, "salbp2", result.balance, 1, admissible=obedient)
            assert result.radius == listed.radius


def test_a_conflict_is_named_without_the_rules_that_have_no_part_in_it():
    rules = {"together": [[1, 2], [5, 6]], "apart": [[2, 3], [4, 5]], "stations": {1: 2, 3: 2}}
    result = stabrad.solve(stabrad.Instance([1] * 6, stations=3, rules=rules), "salbp2")
    assert result.status == "infeasible"
    assert result.notes == (
        "No balance obeys these rules: tasks 1, 2 go together; tasks 2, 3 stay apart; "
        "task 1 may only use station 2; task 3 may only use station 2.",
    )


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"together": [[1, 3]]}, "task 1 is in station 1 and task 3 in station 2"),
        ({"apart": [[1, 2]]}, "tasks 1 and 2 stay apart, but share station 1"),
        ({"stations": {3: [1]}}, "task 3 may only use station 1, but is in station 2"),
        ({"kinds": {1: "press", 2: "glue"}, "max_kinds": 1}, "station 1 holds 2 kinds"),
    ],
)
def test_a_given_balance_is_told_which_rule_it_breaks(rules, words):
    line = stabrad.Instance([1, 1, 2], stations=2, rules=rules)
    with pytest.raises(stabrad.InputError, match=words):
        stabrad.radius(line, "salbp2", [[1, 2], [3]])


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"beside": []}, "there is no rule 'beside'"),
        ({"together": [[1, 9]]}, "group 1 of 'together'"),
        ({"apart": [[1, 1]]}, "names a task twice"),
        ({"stations": {1: []}}, "allowed for task 1 are none"),
        ({"stations": {1: [0]}}, "stations allowed for task 1"),
        ({"max_kinds": 0}, "max_kinds"),
    ],
)
def test_bad_rules_are_refused(rules, words):
    with pytest.raises(stabrad.InputError, match=words):
        stabrad.Instance([1, 2], rules=rules)
