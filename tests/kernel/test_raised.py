from kernel.checks import check_verdicts
from kernel.questions import drawn
from kernel.raised import check_weightings, draw_raised
from soak import pasteable


def test_no_load_outweighs_the_weighting_of_moved_tasks(kernel):
    assert sum(map(check_weightings, drawn(draw_raised, 3))) > 5


def test_filling_the_ends_first_changes_no_verdict(kernel):
    for question in drawn(draw_raised, 3):
        with pasteable(check_verdicts, question):
            check_verdicts(question)
