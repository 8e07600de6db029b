from kernel.checks import check_verdicts
from kernel.questions import Question, drawn
from kernel.raised import check_weightings, draw_raised
from soak import pasteable


def test_no_load_outweighs_the_weighting_of_moved_tasks(kernel):
    assert sum(map(check_weightings, drawn(draw_raised, 3))) > 5


def test_filling_the_ends_first_changes_no_verdict(kernel):
    for question in drawn(draw_raised, 3):
        with pasteable(check_verdicts, question):
            check_verdicts(question)


def test_one_refuted_middle_leaves_the_others_open(kernel):
    nominal, moves, unit = [4, 5, 2, 1, 6, 3, 1], [0, 1, 1, 0, 0, 1, 1], 10**6
    question = Question(
        [time * unit + move for time, move in zip(nominal, moves, strict=True)],
        [(0, 1), (0, 3), (1, 5), (2, 4), (3, 4), (3, 5), (5, 6)],
        7 * unit,
        4,
        nominal=nominal,
        scale=unit,
        forced=("deepening", "narrow ends"),
        off=("rounding",),
    )
    assert question.has_answer
    check_verdicts(question)
