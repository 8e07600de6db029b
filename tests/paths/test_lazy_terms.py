"""Terms that are too many to list give the answers of the whole list, which nothing asks for."""

import math
import random
from fractions import Fraction
from itertools import product
from unittest import mock

import attrs
import pytest

import stabrad
from shops import flow_shop, job_shop
from stabrad._hooks.critical_terms import critical_terms
from stabrad._hooks.problem import Problem
from stabrad._model.times import Times
from stabrad.plugin import LongestPath
from stabrad.testing import assert_conforms


def register_with(objective):
    from stabrad_jobshop import JobShop, stabrad_sample_extras

    stabrad.register(
        "shop", assignment=JobShop, objective=objective, sample_extras=stabrad_sample_extras
    )


@pytest.fixture
def no_list():
    with mock.patch.object(
        LongestPath, "terms", side_effect=AssertionError("all terms were listed")
    ):
        yield


def test_the_flow_shop_agrees_with_its_enumeration():
    assert_conforms("flowshop", instances=8, max_tasks=4)


@pytest.mark.parametrize("seed", range(6))
def test_the_critical_terms_give_the_objective_all_over_their_box(seed):
    rng, line = random.Random(seed), flow_shop(5, 4, seed, longest=4)
    problem, balance = Problem(line, "flowshop"), (line.tasks,)
    moving = rng.sample(list(problem.times), 2 + seed)
    low = dict(problem.times)
    high = low | {key: low[key] + Fraction(rng.randint(1, 6), 2) for key in moving}
    terms = list(filter(None, critical_terms(problem, balance, Times.of(low), Times.of(high))))
    every = problem.terms(balance)
    assert len(terms) < len(every) == 35
    corners = product((0, 1), repeat=len(moving))
    for shares in [
        *corners,
        *([Fraction(rng.randint(0, 9), 9) for _ in moving] for _ in range(30)),
    ]:
        moved = {k: low[k] + s * (high[k] - low[k]) for k, s in zip(moving, shares, strict=True)}
        times = Times.of(low | moved)
        assert max(t.at(times) for t in terms) == max(t.at(times) for t in every)


@pytest.mark.parametrize("seed", range(4))
def test_the_answers_are_those_of_the_whole_list(seed):
    line = job_shop(4, 3, seed, longest=9)
    line = attrs.evolve(line, manual=random.Random(seed).sample(line.tasks, 12 - seed))
    balance = stabrad.solve(line, "jobshop").balance

    def answers():
        found = stabrad.radius(line, "jobshop", balance, 1 + seed, relative=seed % 2)
        return found.radius, stabrad.regret(line, "jobshop", balance, 2).regret

    lazily = answers()
    with mock.patch.multiple(LongestPath, longest_term=None, terms_above=None):
        assert answers() == lazily
    assert None not in lazily


def test_no_analysis_asks_for_the_whole_list(no_list):
    line = job_shop(3, 2, 1, longest=9)
    results = [
        stabrad.radius(line, "jobshop", tolerance=1),
        stabrad.radius(line, "jobshop", tolerance=1, gamma=2),
        stabrad.regret(line, "jobshop", drift=2),
        stabrad.regret(line, "jobshop", drift=2, gamma=2),
        stabrad.task_ranges(line, "jobshop"),
        stabrad.most_stable(line, "jobshop", 1),
        stabrad.optimal_balances(line, "jobshop"),
    ]
    for result in results:
        assert result.status == "exact"
        assert stabrad.verify(line, result, lower=True)
    assert stabrad.verify(line, stabrad.compare(line, ["jobshop"]))


def test_no_report_asks_for_the_whole_list(no_list, run, tmp_path):
    (tmp_path / "shop.txt").write_text("2 2\n0 3 1 2\n0 6 1 7\n")
    status, out, err = run("radius", tmp_path / "shop.txt")
    assert status == 0, err
    assert "The makespan is the length of the path 3, 4, 2." in out
    status, _, err = run("report", tmp_path / "shop.txt", "--out", tmp_path / "shop.html")
    assert status == 0, err
    assert 'alt="Schedule.' in (tmp_path / "shop.html").read_text(encoding="utf-8")


def test_a_shop_of_billions_of_paths(no_list):
    # The last machine is never idle, so all depends on how soon the first job reaches it.
    rows = {job: [job] * 19 + [5_000] for job in range(1, 22)}
    line = stabrad.Instance([1] * 21, manual=[1, 2], extras={"flow_times": rows})
    balance, rival = [list(rows)], [[2, 1, *range(3, 22)]]
    result = stabrad.radius(line, "flowshop", balance, admissible=[balance, rival])
    assert (result.objective, result.radius) == (19 + 21 * 5_000, Fraction(1, 2))
    assert stabrad.verify(line, result)


def test_a_longest_term_that_is_not_is_caught():
    class Wrong(LongestPath):
        def longest_term(self, balance, times):
            return self.terms(balance)[0]

    register_with(Wrong)
    with pytest.raises(AssertionError, match="longest_term"):
        assert_conforms("shop")


def test_a_term_that_is_left_out_is_caught():
    class Wrong(LongestPath):
        def terms_above(self, balance, times, value):
            return iter([self.longest_term(balance, times)])

    register_with(Wrong)
    with pytest.raises(AssertionError, match="terms_above"):
        assert_conforms("shop")


def test_half_of_the_protocol_is_said_to_be_unused():
    register_with(type("Half", (LongestPath,), {"terms_above": None}))
    assert "listed in full" in " ".join(stabrad.solve(job_shop(2, 2, 0), "shop").notes)


def stopped_at(is_enough, analysis, *arguments, **options):
    """Return the result so far, once its bounds pass a test."""

    def listen(progress):
        if is_enough(progress):
            raise KeyboardInterrupt

    with pytest.raises(stabrad.Interrupted) as caught:
        analysis(*arguments, progress=listen, time_limit=60, **options)
    return caught.value.result


def test_a_swap_bounds_the_radius_before_the_solver_is_asked():
    line = flow_shop(3, 3, 2)
    balance = stabrad.solve(line, "flowshop").balance
    found = stopped_at(
        lambda now: now.upper < math.inf, stabrad.radius, line, "flowshop", balance, 5
    )
    assert (found.solver, found.lower) == (None, None)
    assert stabrad.verify(line, found)


def test_one_drifting_time_moves_a_lead_by_no_more_than_itself():
    line = job_shop(5, 5, 0)
    asked = {"analysis": stabrad.radius, "instance": line, "problem": "jobshop", "gamma": 1}
    assert stopped_at(lambda now: now.stage == "radius" and now.lower == 9, **asked, tolerance=9)
    asked["analysis"] = stabrad.regret
    assert stopped_at(lambda now: now.stage == "regret" and now.upper == 9, **asked, drift=9)
