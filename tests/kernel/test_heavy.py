import random

from kernel.heavy import check_heavy, draw_heavy
from kernel.questions import EXAMPLES
from soak import pasteable


def test_no_heavy_load_that_passes_is_missed(kernel):
    for seed in range(2 * EXAMPLES):
        case = draw_heavy(random.Random(seed))
        with pasteable(check_heavy, case):
            check_heavy(case)
