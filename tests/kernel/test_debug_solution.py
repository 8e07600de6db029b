"""No bound, table or guide may exclude a packing that is known to exist."""

import random

import attrs
import pytest

from kernel.checks import check_debug_solution, draw_known_packing
from kernel.questions import EXAMPLES, Question
from soak import pasteable


@pytest.mark.parametrize("batch", range(4))
def test_no_rule_excludes_a_known_packing(kernel, batch):
    for seed in range(3 * EXAMPLES):
        question = draw_known_packing(random.Random(f"{batch} {seed}"))
        with pasteable(check_debug_solution, question):
            check_debug_solution(question)


@pytest.mark.parametrize(
    ("times", "arcs", "false_packing", "rule"),
    [
        ([6, 6, 1], [], [[0, 1], [2]], "dual feasible functions"),
        ([6, 6, 1], [(0, 1)], [[1], [0, 2]], "windows"),
        ([1, 1, 1], [(0, 1)], [[1], [0, 2]], "candidates"),
    ],
)
def test_a_failure_names_the_rule(kernel, times, arcs, false_packing, rule):
    question = Question(times, arcs, capacity=10, stations=2)
    with pytest.raises(RuntimeError, match=f"excluded by: {rule}"):
        check_debug_solution(attrs.evolve(question, planted=false_packing))
