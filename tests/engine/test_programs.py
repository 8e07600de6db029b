from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import PROBLEMS, lines, tolerances
from stabrad._engine.break_even import rivals
from stabrad._engine.break_even.simplex import minimise_last
from toys import altered, weighted

entries = st.fractions(-4, 4, max_denominator=3)


@given(st.lists(st.tuples(entries, entries, entries), min_size=1, max_size=5))
def test_the_simplex_finds_the_lowest_vertex(rows):
    sides = [*rows, (-1, 0, 0), (0, -1, 0)]
    vertices = [
        (Fraction(c * e - b * f) / (a * e - b * d), Fraction(a * f - c * d) / (a * e - b * d))
        for (a, b, c), (d, e, f) in combinations(sides, 2)
        if a * e != b * d
    ]
    inside = [(x, y) for x, y in vertices if all(a * x + b * y <= c for a, b, c in sides)]
    point = minimise_last(rows, lambda: None)
    assert (point and point[1]) == min((y for _, y in inside), default=None)
    assert point is None or all(a * point[0] + b * point[1] <= c for a, b, c in sides)


def by_programs_alone(ball, conditions, before, solver):
    break_even = solver(ball, list(conditions))
    return break_even if break_even is not None and break_even.drift < before else None


@pytest.mark.parametrize("problem", PROBLEMS)
@given(data=st.data(), tolerance=tolerances, relative=st.booleans())
def test_the_general_route_agrees_with_the_ray_route(
    add_plugin, monkeypatch, problem, data, tolerance, relative
):
    line = data.draw(lines(problem, fewest=2, most=5))
    general = add_plugin("general", altered(problem, {"search": None}, {"term_shape": "affine"}))
    ray = stabrad.radius(line, problem, None, tolerance, relative)
    with monkeypatch.context() as patch:
        # Plain sums never conflict, so the closed form would spare every program.
        patch.setattr(rivals, "first_break_even", by_programs_alone)
        result = stabrad.radius(line, general, ray.balance, tolerance, relative)
    assert (result.route, result.radius) == ("general", ray.radius)
    assert stabrad.verify(line, result)


@given(line=lines("salbp2", fewest=2, most=4), tolerance=tolerances, relative=st.booleans())
def test_weighted_terms_hold_inside_the_radius(add_plugin, line, tolerance, relative):
    factors = [1, 3, Fraction(1, 2)]
    listed = stabrad.radius(
        line, add_plugin("slow", weighted("salbp2", factors)), None, tolerance, relative
    )
    # A plugin's own solver must not put it on the ray route, which would overstate the radius.
    searching = add_plugin("solver", weighted("salbp2", factors, search=True))
    searched = stabrad.radius(line, searching, listed.balance, tolerance, relative)
    assert (searched.route, searched.radius) == ("general", listed.radius)
    assert stabrad.verify(line, listed)

    def cost(balance, times):
        return max(f * sum(map(times.get, s)) for f, s in zip(factors, balance, strict=False))

    balances, drift = list(oracle.all_balances(line, "salbp2")), min(listed.radius, 10**35)
    for shares in product([-1, Fraction(-1, 3), Fraction(1, 2), 1], repeat=len(line.manual)):
        times = dict(line.times)
        for task, share in zip(line.manual, shares, strict=True):
            times[task] = max(0, times[task] + share * drift * oracle.weight(line, task, relative))
        best = min(cost(balance, times) for balance in balances)
        assert cost(listed.balance, times) - listed.tolerance <= best
