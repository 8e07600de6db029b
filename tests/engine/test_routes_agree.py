"""The search, the model and enumeration, on every plugin and every pair of halves."""

import os
import random
from functools import partial
from itertools import product

import pytest

import stabrad
from routes import NAMES, enumeration, line_for_all, using

pytest.importorskip("ortools", reason="the extra 'model' is not installed")
pytestmark = pytest.mark.usefixtures("examples")

SCALE = int(os.environ.get("STABRAD_EXAMPLES", "60")) / 60
# Between them these have weighted terms, limits beside loads, and both.
MIXED = ["salbp2+qcmax", "salbpf+qcmax", "salbp1+salbp2", "salbpf+salbpe", "uline+alwabp"]


def cases(problem, count, most=5):
    for seed in range(round(count * SCALE)):
        rng = random.Random(f"{problem} {seed}")
        line = line_for_all(rng, most=most, rules=seed % 3 == 2)
        options = {"tolerance": rng.choice([0, 1, "10%", "30%"]), "relative": rng.random() < 0.3}
        try:
            with enumeration():
                solved = stabrad.solve(line, problem)
        except stabrad.InputError:
            continue
        yield line, solved, options


def every_way(ask):
    """Return the answers of enumeration, of the model, and of whatever is best."""
    with enumeration():
        listed = ask()
    with using(search=False, model=True):
        return listed, ask(), ask()


def agree(results, *fields):
    values = [tuple(getattr(result, field) for field in fields) for result in results]
    return values[0] == values[1] == values[2] and results[0].status != "bounded"


@pytest.mark.parametrize("problem", NAMES + MIXED)
def test_on_the_optimum_and_the_radius(problem):
    routes = set()
    for line, solved, options in cases(problem, 15):
        optima = every_way(partial(stabrad.solve, line, problem))
        assert agree(optima, "status", "objective")
        if solved.balance:
            radii = every_way(partial(stabrad.radius, line, problem, solved.balance, **options))
            assert agree(radii, "status", "radius"), line.to_dict()
            assert all(stabrad.verify(line, result) for result in radii)
            routes.add(radii[1].route)
    assert routes == {"model"}


@pytest.mark.parametrize("problem", NAMES + MIXED)
def test_on_ranges_regret_and_the_most_stable(problem):
    for line, solved, options in cases(problem, 4, most=4):
        if not (balance := solved.balance):
            continue
        drift = options["tolerance"] or max(line.times.values())
        for ask, field in [
            (partial(stabrad.task_ranges, line, problem, balance, **options), "ranges"),
            (partial(stabrad.regret, line, problem, balance, drift), "regret"),
            (partial(stabrad.most_stable, line, problem, **options, time_limit=20), "radius"),
        ]:
            assert agree(every_way(ask), "status", field), (field, line.to_dict())


@pytest.mark.parametrize("assignment", NAMES)
def test_every_pair_is_right_or_refused(assignment):
    answered = set()
    for objective, seed in product(NAMES, range(round(2 * SCALE))):
        problem, rng = f"{assignment}+{objective}", random.Random(f"{assignment}{objective}{seed}")
        line = line_for_all(rng, 3, 5)
        try:
            with enumeration():
                balance = stabrad.solve(line, problem).balance
                listed = stabrad.radius(line, problem, balance, "10%")
            best = stabrad.radius(line, problem, balance, "10%")
        except stabrad.InputError:
            continue
        assert (best.status, best.radius) == (listed.status, listed.radius), problem
        assert stabrad.solve(line, problem).objective == listed.objective
        answered.add(objective)
    assert answered >= {"salbp2", "salbp1", "pcmax", "salbpe", assignment}
