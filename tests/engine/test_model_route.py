import random
import signal
import threading
from fractions import Fraction

import pytest

import stabrad
from lines import ROOT
from routes import enumeration
from stabrad import plugin
from stabrad._engine.models import cp_sat
from stabrad.plugin import Affine, SlotModel, SlotSum

pytest.importorskip("ortools", reason="the extra 'model' is not installed")
pytestmark = pytest.mark.usefixtures("examples")

JOBS = stabrad.Instance([7, 5, 4, 3, 2], stations=2, extras={"speeds": [1, 2]})


def hard_jobs():
    rng = random.Random(1)
    times = [rng.randrange(10**11, 10**12) for _ in range(40)]
    return stabrad.Instance(times, extras={"speeds": [1, 2, 3, 5]})


def test_the_result_names_the_solver_only_where_it_was_used():
    assert stabrad.radius(JOBS, "qcmax").solver.startswith("CP-SAT (OR-Tools 9.")
    assert "solver" not in stabrad.radius(JOBS, "pcmax").to_dict()


def test_without_ortools_it_enumerates_and_names_the_extra(monkeypatch):
    by_model = stabrad.radius(JOBS, "qcmax", tolerance=1)
    monkeypatch.setattr(cp_sat.util, "find_spec", lambda _: None)
    listed = stabrad.radius(JOBS, "qcmax", by_model.balance, tolerance=1)
    assert (listed.route, listed.radius, listed.solver) == ("general", by_model.radius, None)
    assert "extra 'model'" in listed.notes[0]
    assert stabrad.radius(JOBS, "pcmax").notes == ()


@pytest.mark.parametrize("version", ["9.9.3963", "8.11"])
def test_an_old_ortools_counts_as_absent_and_the_note_says_to_upgrade(monkeypatch, version):
    monkeypatch.setattr(cp_sat.metadata, "version", lambda _: version)
    listed = stabrad.radius(JOBS, "qcmax", tolerance=1)
    assert (listed.route, listed.solver) == ("general", None)
    assert f"OR-Tools {version} is too old for it, so upgrade" in listed.notes[0]


def test_the_oldest_ortools_is_the_floor_of_the_extra():
    floor = "ortools>={}.{}".format(*cp_sat.OLDEST_VERSION)
    assert f'model = ["{floor}"]' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")


def test_a_model_too_large_to_write_is_left_alone():
    result = stabrad.solve(stabrad.Instance([1] * 600, stations=2), "sumc", time_limit=0)
    assert "more than 300,000 choices" in result.notes[0]


@pytest.mark.parametrize("unit", [10**30, Fraction(1, 10**17)])
def test_long_numbers_stay_exact_and_never_reach_the_solver(unit, monkeypatch):
    seen, solve = [], cp_sat.Solver.solve

    def spy(self, model, budget):
        # Looking at a constraint's linear part would make it a linear one, so look at a copy.
        copy = model.clone()
        seen.extend(abs(c) for each in copy.proto.constraints for c in each.linear.coeffs)
        return solve(self, model, budget)

    monkeypatch.setattr(cp_sat.Solver, "solve", spy)
    # The last digit decides which schedule is best.
    times = [unit * (10**17 * size + last) for size, last in enumerate([1, 5, 2, 7, 3, 8], 1)]
    line = stabrad.Instance(times, extras={"speeds": [1, 2]})
    result = stabrad.radius(line, "qcmax")
    with enumeration():
        assert stabrad.solve(line, "qcmax").objective == result.objective
        assert stabrad.radius(line, "qcmax", result.balance).radius == result.radius
    assert 2**20 < max(seen) <= 2**24


def test_threads_change_no_answer():
    rng = random.Random(5)
    line = stabrad.Instance(rng.choices(range(5, 99), k=14), extras={"speeds": [1, 2, 3]})
    one, three = (stabrad.radius(line, "qcmax", tolerance=2, threads=n) for n in (1, 3))
    assert one.status == "exact"
    assert one == three


def test_the_time_limit_stops_the_solver():
    result = stabrad.solve(hard_jobs(), "qcmax", time_limit=0.5)
    assert result.status == "bounded"
    assert result.lower < result.upper == result.objective


def test_ctrl_c_stops_the_solver_and_leaves_no_thread(monkeypatch):
    def interrupted(*_):
        monkeypatch.setattr(cp_sat, "wait", wait)
        signal.raise_signal(signal.SIGINT)

    wait, before = cp_sat.wait, threading.active_count()
    monkeypatch.setattr(cp_sat, "wait", interrupted)
    monkeypatch.setattr("stabrad._tuning.Models.least_work", 10**6)
    with pytest.raises(stabrad.Interrupted) as stopped:
        stabrad.solve(hard_jobs(), "qcmax")
    assert stopped.value.result.balance
    assert threading.active_count() == before


class Machines(plugin.Assignment, plugin.Objective):
    """Two machines with set-up times, whose parts the tests replace."""

    def __init__(self, instance):
        self.instance = instance

    def check(self, balance):
        pass

    def balances(self):
        return plugin.allocations(self.instance, 2)

    def slot_models(self):
        return [SlotModel(2, self.constrain)]

    def constrain(self, model, x):
        pass

    def terms(self, balance):
        return [Affine.load(tasks, constant=3 * k) for k, tasks in enumerate(balance)]

    def slot_terms(self, model):
        return [SlotSum.load(k, constant=3 * k) for k in range(2)]


def radius_of(**members):
    machines = type("Changed", (Machines,), members)
    stabrad.register("changed", assignment=machines, objective=machines)
    return stabrad.radius(JOBS, "changed", [[1, 2], [3, 4, 5]], tolerance=1)


@pytest.mark.parametrize("shape", ["loads", "affine"])
def test_a_load_may_have_a_constant(shape):
    with enumeration():
        listed = radius_of()
    assert radius_of(term_shape=shape).radius == listed.radius > 0


def test_a_subclass_that_changes_the_terms_does_not_inherit_their_slots():
    result = radius_of(terms=lambda _, balance: list(map(Affine.load, balance)))
    assert (result.route, result.solver) == ("general", None)


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"constrain": lambda _, model, x: model.add(x.at(1, 0) == 0)}, "leave out the balance"),
        ({"constrain": lambda _, model, x: model.minimize(x.at(1, 0))}, "has an objective"),
        ({"constrain": lambda _, model, x: x[1, 0]}, r"KeyError.*test_model_route.py, line \d+"),
        ({"slot_models": lambda _: [2]}, "not a SlotModel"),
        ({"slot_terms": lambda *_: [SlotSum.load(0), SlotSum.load(1)]}, "slot_terms and its terms"),
        ({"slot_terms": lambda *_: [SlotSum.load(2)]}, "not a SlotSum of the model"),
        ({"slot_terms": lambda *_: [SlotSum(lambda *_: Affine({1: 1}))]}, "another's time"),
    ],
)
def test_a_faulty_model_is_blamed(members, words):
    with pytest.raises(stabrad.PluginError, match=words):
        radius_of(**members)
