"""A balance that the commands print has no move left that evens out two stations for nothing."""

import json
from itertools import permutations

import pytest
from hypothesis import given

import oracle
import stabrad
from lines import PROBLEMS, lines, tolerances
from stabrad._analyses.levelled import levelled_optimum, levelled_stablest


def evener(line, problem, balance):
    """Yield the feasible balances that one move makes more even, at no cost in objective."""
    known = {tuple(map(frozenset, each)) for each in oracle.all_balances(line, problem)}
    loads = [oracle.peak([station], line.times) for station in balance]
    cost = oracle.cost(line, problem, balance, line.times)
    for source, target in permutations(range(len(balance)), 2):
        for task in balance[source]:
            moved = [set(station) - {task} for station in balance]
            moved[target].add(task)
            is_evener = 0 < line.times[task] < loads[source] - loads[target]
            if is_evener and tuple(map(frozenset, moved)) in known:
                assert oracle.cost(line, problem, moved, line.times) <= cost
                yield [sorted(station) for station in moved]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_optimum_comes_levelled(problem):
    @given(lines(problem, most=5, fewest=3))
    def check(line):
        result, plain = levelled_optimum(line, problem), stabrad.solve(line, problem)
        assert (result.status, result.objective) == (plain.status, plain.objective)
        assert not (result.balance and list(evener(line, problem, result.balance)))

    check()


@pytest.mark.parametrize("problem", PROBLEMS)
def test_levelling_goes_as_far_as_it_costs_no_stability(problem):
    @given(lines(problem, most=5, fewest=3), tolerances)
    def check(line, tolerance):
        result = levelled_stablest(line, problem, tolerance)
        assert result.radius == stabrad.most_stable(line, problem, tolerance).radius
        if result.balance is not None:
            own = stabrad.radius(line, problem, result.balance, result.tolerance)
            assert own.radius == result.radius
            assert stabrad.verify(line, result)
            for other in evener(line, problem, result.balance):
                assert stabrad.radius(line, problem, other, result.tolerance).radius < own.radius

    check()


@pytest.mark.parametrize("command", ["solve", "stablest"])
def test_the_commands_level(run, tmp_path, command):
    line = stabrad.Instance([9, 1, 1, 1, 1, 1, 1], [(1, 2)], manual=[], stations=3)
    (tmp_path / "line.json").write_text(json.dumps(line.to_dict()))
    balance = json.loads(run(command, tmp_path / "line.json", "--json")[1])["balance"]
    assert sorted(map(line.times.load, balance)) == [3, 3, 9]
