"""Nothing takes 0 for a lower bound on an objective that declares another."""

import json
from fractions import Fraction

import pytest

import lateness
import stabrad
from stabrad import Instance, PluginError
from stabrad._engine.gap import Gap
from stabrad._reports.progress import progress_words
from stabrad._reports.units import Units
from stabrad._results.results import Progress

# By due dates, the jobs are early by 17, 12 and 23.
JOBS = Instance([3, 6, 9], stations=1, extras={"due_dates": [20, 21, 41]})


@pytest.fixture(autouse=True)
def _registered(add_plugin):
    stabrad.register("lateness", lateness)


def test_a_percentage_is_a_share_of_the_absolute_value():
    result = stabrad.radius(JOBS, "lateness", tolerance="25%")
    assert (result.objective, result.tolerance) == (-12, 3)
    assert stabrad.most_stable(JOBS, "lateness", tolerance="25%").tolerance == 3
    assert Gap.read("25%").is_met(Fraction(-15), Fraction(-12))
    assert -15 <= Gap.read("25%").below(Fraction(-12)) < -12


def test_a_balance_of_objective_zero_can_be_beaten():
    jobs = Instance([3, 6], stations=1, extras={"due_dates": [9, 15]})
    result = stabrad.radius(jobs, "lateness", [[2, 1]])
    assert (result.objective, result.status, result.gap) == (0, "not_optimal", 6)


def test_a_false_lower_bound_below_zero_is_refuted():
    worse = stabrad.solve(JOBS, "lateness", admissible=[[[2, 1, 3]]]).to_dict()
    assert worse["objective"] == "-11"
    assert not stabrad.verify(JOBS, worse | {"admissible": None}, lower=True)


def test_the_regret_ends_where_the_worst_objective_is_zero():
    jobs = Instance([2, 2, 2], stations=2, extras={"due_dates": [4, 4, 4]})
    curve = stabrad.regret_curve(jobs, "lateness", [[2, 3], [1]], 1, points=2, gamma=1)
    assert [point.regret for point in curve.points] == [0, 1]


def test_an_objective_must_declare_that_it_can_be_negative():
    class Undeclared(lateness.Lateness):
        def __init__(self, instance):
            super().__init__(instance)
            del self.never_below

    stabrad.register("mine", assignment=lateness.Queues, objective=Undeclared)
    with pytest.raises(PluginError, match="must set never_below"):
        stabrad.solve(JOBS, "mine")


def test_the_page_gives_no_share_of_a_gain_that_ends_below_zero(run, tmp_path):
    pytest.importorskip("matplotlib")
    path, page = tmp_path / "jobs.json", tmp_path / "jobs.html"
    jobs = Instance([3, 6], stations=2, balance=[[2, 1], []], extras={"due_dates": [9, 9]})
    path.write_text(json.dumps(jobs.to_dict()))
    assert run("report", path, "--problem", "lateness", "--out", page)[0] == 0
    assert "% less" not in page.read_text(encoding="utf-8")
    assert "Load" not in run("solve", path, "--problem", "lateness")[1]


def test_shares_and_bounds_are_worded_with_the_right_sign(run, tmp_path):
    path = tmp_path / "jobs.json"
    path.write_text(json.dumps(JOBS.to_dict()))
    flags = "--problem", "lateness", "--balance", "2,1,3"
    assert "That is 9.1% of its objective" in run("regret", path, *flags, "--drift", 0)[1]
    bounds = Progress(stage="objective", lower=Fraction(-40, 3), upper=Fraction(-20, 3), seconds=0)
    words = progress_words(bounds, Units(JOBS, False))
    assert words.endswith("at least ~-13.34 and at most ~-6.666, 100.0% apart")
