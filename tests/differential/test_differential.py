"""The whole product against an oracle that lists every balance."""

import random
from unittest import mock

import pytest

import stabrad
from differential import definitions
from differential.cases import ANALYSES, draw_case, paced_problems, problems
from differential.claims import check_case
from differential.simplex import maximum
from kernel.questions import EXAMPLES
from lines import PROBLEMS
from soak import as_test, pasteable
from stabrad._analyses.rebalancing import branching
from stabrad._analyses.rebalancing.local_search import large_neighbourhoods


def check_some(problem, analysis, count, paced=False):
    # A case of the most stable balance costs several of any other, as the oracle judges them all.
    for seed in range((count + 1) // 2 if analysis == "most_stable" else count):
        case = draw_case(
            random.Random(f"{problem} {analysis} {seed}"), problem, analysis, paced=paced
        )
        with pasteable(check_case, case):
            check_case(case)


@pytest.mark.parametrize("analysis", ANALYSES)
def test_each_installed_problem(examples, analysis):
    for problem in problems()[0]:
        has_pair_model = problem in ("wsumc", "lateness", "setups")
        check_some(problem, analysis, EXAMPLES // (20 if has_pair_model else 10))


@pytest.mark.parametrize("analysis", ANALYSES)
def test_lines_with_crews_or_products(analysis):
    names, _, pairs = paced_problems()
    for problem in names + pairs:
        check_some(problem, analysis, EXAMPLES // (4 if problem in names else 30), paced=True)


@pytest.mark.parametrize("paced", [False, True])
def test_time_studies_and_head_counts(examples, paced):
    check_some("salbpf", "head_counts", EXAMPLES // 20, paced)
    for problem in paced_problems()[0] if paced else problems()[0]:
        check_some(problem, "time_study", EXAMPLES // (12 if paced else 30), paced)


def test_ranges_on_the_model_route(examples):
    # Only these ask the model about one time that moves one way, and without end.
    check_some("qcmax", "task_ranges", 2 * EXAMPLES)


@pytest.mark.parametrize("analysis", ANALYSES)
def test_each_pair_of_problems(examples, analysis):
    # The pairs with an example plugin are too many for each to meet each analysis. The soak does.
    for number, problem in enumerate(problems()[1], list(ANALYSES).index(analysis)):
        if set(problem.split("+")) <= set(PROBLEMS):
            check_some(problem, analysis, EXAMPLES // 4)
        elif number % 3 == 0:
            check_some(problem, analysis, EXAMPLES // 60)


def test_rebalancing_is_checked_with_its_relaxation_and_its_heuristics(examples):
    with (
        mock.patch.object(branching, "ascent", wraps=branching.ascent) as ascent,
        mock.patch.object(
            large_neighbourhoods, "branching", wraps=large_neighbourhoods.branching
        ) as repair,
    ):
        check_some("salbpf", "rebalance", 150)
    assert ascent.called
    assert repair.called


def test_a_pair_that_has_no_meaning_is_refused(examples):
    names, pairs = problems()
    names = set(names) - set(definitions.TEST_PLUGINS)
    impossible = {f"{a}+{b}" for a in names for b in names if a != b} - set(pairs)
    assert {"salbp2+sumc", "salbp1+alwabp"} <= impossible
    for problem in impossible:
        line = draw_case(random.Random(0), problem.partition("+")[0]).line
        with pytest.raises(stabrad.InputError, match="cannot work"):
            stabrad.solve(stabrad.Instance(**line), problem)


def test_an_installed_problem_cannot_be_left_out(examples, monkeypatch):
    monkeypatch.delitem(definitions.BALANCES, "salbpf")
    with pytest.raises(LookupError, match="salbpf"):
        problems()


def test_a_case_is_printed_as_a_test_that_repeats_it(examples, monkeypatch):
    case, seen, names = draw_case(random.Random(3)), [], {}
    exec(as_test(check_case, case), names)
    monkeypatch.setattr("differential.claims.check_case", seen.append)
    names["test_a_case_that_once_failed"](None, None)
    assert seen == [case]


def test_the_simplex_method_of_the_oracle():
    assert maximum([3, 5], [[1, 0, 4], [0, 2, 12], [3, 2, 18]]) == 36
    assert maximum([-1, -1], [[-1, -2, -4], [-3, -1, -7]]) == -3
    assert maximum([1], [[1, 1], [-1, -2]]) is None
