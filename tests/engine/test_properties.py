import math
import random
from fractions import Fraction

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import PROBLEMS, lines, tolerances
from stabrad._engine.routes.by_terms import ByTerms
from toys import without_search

pytestmark = pytest.mark.parametrize("problem", PROBLEMS)


@given(data=st.data())
def test_solve_matches_brute_force(backend, problem, data):
    line = data.draw(lines(problem))
    result = stabrad.solve(line, problem)
    best = oracle.optimum(line, problem, oracle.all_balances(line, problem), line.times)
    assert (result.status, result.lower, result.objective) == ("exact", best, best)
    assert oracle.cost(line, problem, result.balance, line.times) == best


@given(data=st.data(), tolerance=tolerances, relative=st.booleans())
def test_the_radius_meets_its_definition(problem, data, tolerance, relative):
    line = data.draw(lines(problem, fewest=2))
    result = stabrad.radius(line, problem, tolerance=tolerance, relative=relative)
    balances = list(oracle.all_balances(line, problem))

    def holds_throughout(drift):
        return all(
            oracle.holds(line, problem, balances, result.balance, times, result.tolerance)
            for times in oracle.corners(line, drift, relative)
        )

    hair = Fraction(1, 10**90)
    assert result.status == "exact"
    if result.radius == math.inf:
        assert holds_throughout(10**40)
    else:
        assert holds_throughout(
            result.radius - hair * (result.ball == "open" and result.radius > 0)
        )
        assert not holds_throughout(result.radius + hair)
    assert stabrad.verify(line, result)


@given(data=st.data(), tolerance=tolerances, relative=st.booleans())
def test_search_and_enumeration_agree(backend, add_plugin, problem, data, tolerance, relative):
    line = data.draw(lines(problem, fewest=3, most=6))
    plain = add_plugin("plain", without_search(problem))
    # Optimal at other times, so that it is sometimes beaten or infeasible at these.
    shuffled = attrs.evolve(line, times=sorted(line.times.values()))
    balance = stabrad.solve(data.draw(st.sampled_from([line, line, shuffled])), problem).balance
    ray, listed = (stabrad.radius(line, p, balance, tolerance, relative) for p in (problem, plain))
    assert (ray.route, listed.route) == ("ray", "enumeration")
    assert (ray.status, ray.radius, ray.gap) == (listed.status, listed.radius, listed.gap)
    assert stabrad.verify(line, listed)


@given(data=st.data(), seed=st.integers())
def test_order_and_names_do_not_matter_and_the_radius_scales(problem, data, seed):
    line, rng = data.draw(lines(problem, fewest=6, most=11)), random.Random(seed)
    factor = rng.choice([Fraction(1, 7), 3, 10**15])
    name = {task: f"op {rng.random()}" for task in rng.sample(line.tasks, len(line.tasks))}
    renamed = stabrad.Instance(
        {name[task]: line.times[task] * factor for task in name},
        [(name[a], name[b]) for a, b in reversed(line.precedence)],
        [name[task] for task in line.manual],
        line.stations,
        line.cycle_time and line.cycle_time * factor,
        weights=line.weights and {name[task]: weight for task, weight in line.weights.items()},
    )
    first = stabrad.radius(line, problem, tolerance="3%")
    balance = [[name[task] for task in station] for station in first.balance]
    assert stabrad.radius(renamed, problem, balance, "3%").radius == first.radius * factor
    assert stabrad.radius(line, problem, tolerance="3%") == first


def test_bounds_are_true_at_every_moment(monkeypatch, problem):
    # So few steps that questions stay open, and the bounds must close over several rounds.
    rounds = []

    @given(lines(problem, fewest=7, most=10))
    def check(line):
        expected = stabrad.radius(line, problem, tolerance="5%")
        seen, advance = [], ByTerms.advance
        with monkeypatch.context() as patch:
            patch.setenv("STABRAD_SEARCH", "python")
            patch.setattr("stabrad._tuning.Rounds.first_steps", 500)
            patch.setattr(ByTerms, "advance", lambda *a: (rounds.append(a[1]), advance(*a)))
            result = stabrad.radius(line, problem, expected.balance, "5%", progress=seen.append)
        assert result.radius == expected.radius == seen[-1].lower == seen[-1].upper
        assert all((step.lower or 0) <= result.radius <= step.upper for step in seen)

    check()
    # A running line has no rival, and so no question to leave open.
    assert min(rounds) == 500
    assert problem == "salbpf" or len(set(rounds)) >= 3
