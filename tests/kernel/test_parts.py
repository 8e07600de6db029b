"""The code for hard questions, switched on for easy ones, whose answers are known."""

import random

import pytest

from kernel.checks import check_verdicts, draw_decidable
from kernel.questions import EXAMPLES
from soak import pasteable


@pytest.mark.parametrize("batch", range(4))
def test_no_part_changes_a_verdict(kernel, batch):
    for seed in range(3 * EXAMPLES):
        question = draw_decidable(random.Random(f"{batch} {seed}"))
        with pasteable(check_verdicts, question):
            check_verdicts(question)


@pytest.mark.parametrize(
    ("off", "forced"), [(["guides"], []), (["pauses"], []), (["guide"], ["guide"])]
)
def test_a_switch_that_would_do_nothing_is_refused(kernel, off, forced):
    from stabrad._search import _kernel

    with pytest.raises(ValueError, match=r"no part guides|cannot be turned off"):
        _kernel.Switches(off, forced)
