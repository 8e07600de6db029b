import json
import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import PROBLEMS, lines, paper_line
from stabrad import InputError, Instance, Parts
from toys import without_search

B0 = [[3, 4], [1, 6], [2, 5]]
B2 = [[3, 4], [1, 5], [2, 6]]


def test_a_list_restricts_optimality_and_the_radius():
    line = paper_line()
    assert stabrad.radius(line, "salbp2", B0, admissible=[B0, B2]).radius == Fraction(3, 2)
    assert stabrad.radius(line, "salbp2", B2, admissible=[B2]).radius == math.inf
    assert stabrad.radius(line, "salbp2", B2, admissible=[B0, B2]).gap == 2
    assert stabrad.solve(line, "salbp2", admissible=[B2]).objective == 11
    assert stabrad.radius(line, "salbp2", admissible=[]).status == "infeasible"
    assert "not admissible" in stabrad.radius(line, "salbp2", B0, admissible=[B2]).notes[0]


def test_a_list_needs_no_enumeration():
    tasks = list(range(1, 5001))
    cuts = [[tasks[:cut], tasks[cut:]] for cut in (2500, 2501)]
    line = Instance([1] * 5000, manual=[2501], stations=2)
    # Moving task 2501 never helps; moving it back would tie.
    assert stabrad.radius(line, "salbp2", admissible=cuts).radius == math.inf


def test_a_faulty_list_is_named():
    with pytest.raises(InputError, match=r"admissible balance 2: .* precedence 3 -> 1"):
        stabrad.radius(paper_line(), "salbp2", admissible=[B0, [[1, 6], [3, 4], [2, 5]]])


@pytest.mark.parametrize("problem", PROBLEMS)
@given(data=st.data())
def test_a_predicate_equals_the_list_that_it_accepts(problem, data):
    # It cares for the order of the stations, which pcmax does not enumerate.
    def accept(balance):
        return 1 in balance[-1]

    line = data.draw(lines(problem, most=4))
    accepted = list(filter(accept, oracle.all_balances(line, problem)))
    best = oracle.optimum(line, problem, accepted, line.times)
    filtered = stabrad.radius(line, problem, tolerance=1, admissible=accept)
    listed = stabrad.radius(line, problem, filtered.balance, 1, admissible=accepted)
    assert (filtered.objective, filtered.radius) == (best, listed.radius)
    assert "predicate" in stabrad.verify(line, filtered).message


def test_verify_wants_an_admissible_rival():
    stored = stabrad.radius(paper_line(), "salbp2", B0, admissible=[B0, B2]).to_dict()
    assert stabrad.verify(paper_line(), stored)
    assert not stabrad.verify(paper_line(), stored | {"admissible": [B0]})


@pytest.mark.parametrize("problem", PROBLEMS)
@given(data=st.data(), relative=st.booleans())
def test_inside_caps_the_radius_where_a_time_reaches_zero(problem, data, relative):
    line = data.draw(lines(problem, most=7))
    usual = stabrad.radius(line, problem, None, "20%", relative)
    capped = stabrad.radius(line, problem, None, "20%", relative, inside=True)
    weights = {task: oracle.weight(line, task, relative) for task in line.manual}
    cap = min((line.times[task] / w for task, w in weights.items() if w), default=math.inf)
    assert capped.radius == min(usual.radius, cap)
    assert cap >= usual.radius or capped.witness.cause == "boundary"
    assert stabrad.verify(line, capped)


def test_verify_checks_a_boundary():
    line = Instance([2, 9], stations=2)
    stored = stabrad.radius(line, "salbp2", inside=True).to_dict()
    assert (stored["radius"], stored["witness"]["task"]) == ("2", 1)
    assert not stabrad.verify(line, stored | {"inside": False})
    assert not stabrad.verify(line, stored | dict.fromkeys(["radius", "lower", "upper"], "3"))
    assert not stabrad.verify(line, stored | {"witness": stored["witness"] | {"task": 2}})


@pytest.mark.parametrize("route", ["salbp1", "plain"])
@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([6, 6], (4, 1, 1, 1, "optimality")),
        ([9, 9], (1, None, 1, math.inf, "feasibility")),
    ],
)
def test_both_parts(add_plugin, route, times, expected):
    add_plugin("plain", without_search("salbp1"))
    parts = stabrad.radius(Instance(times, cycle_time=10), route).parts
    assert parts == Parts(**dict(zip(Parts.__annotations__, expected, strict=True)))


@pytest.mark.parametrize("listing", ["3,4|1,6|2,5\n\n3,4 | 1,5 | 2,6\n", json.dumps([B0, B2])])
def test_the_flags(run, tmp_path, listing):
    line, admissible = tmp_path / "line", tmp_path / "list"
    line.write_text(json.dumps(paper_line().to_dict()))
    admissible.write_text(listing, encoding="utf-16")
    assert "radius: 1.5, exact" in run("radius", line, "--admissible", admissible)[1]
    assert "task 2 reaches zero" in run("radius", line, "--admissible", admissible, "--inside")[1]
    assert "Feasibility sets" in run("radius", line, "--cycle-time", "9")[1]
