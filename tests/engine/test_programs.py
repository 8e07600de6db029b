from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stabrad
from lines import PROBLEMS, lines, tolerances
from stabrad._engine import contest
from stabrad._engine.simplex import minimise_last
from toys import altered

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
    crossing = solver(ball, list(conditions))
    return crossing if crossing is not None and crossing.drift < before else None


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
        patch.setattr(contest, "first_crossing", by_programs_alone)
        result = stabrad.radius(line, general, ray.balance, tolerance, relative)
    assert (result.route, result.radius) == ("general", ray.radius)
    assert stabrad.verify(line, result)
