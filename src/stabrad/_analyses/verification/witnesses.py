"""Checks a witness from the plugin's definitions alone, without engine or search."""

from fractions import Fraction

from stabrad._analyses.verification.case import Case, Rejected, require
from stabrad._model.ball import WITNESS_MARGIN, DriftBall
from stabrad._model.errors import InputError, excerpt
from stabrad._model.tasks import Balance, Roster
from stabrad._model.times import Times
from stabrad._results.results import Witness

_CAUSES = ("rival", "overload", "boundary")


def present(witness: Witness | None) -> Witness:
    """Return a witness that must be there."""
    if witness is None:
        raise Rejected("the witness is missing")
    if witness.cause not in _CAUSES:
        raise InputError(
            f"'cause' of the witness is {excerpt(witness.cause)}, not one of {', '.join(_CAUSES)}"
        )
    return witness


def times_within(stated: Times, ball: DriftBall, reach: Fraction) -> Times:
    """Return a witness's times under the line's own keys, if they lie in the ball."""
    by_text = {str(key): time for key, time in stated.items()}
    require(by_text.keys() == set(map(str, ball.centre)), "the witness is about other tasks")
    times = {key: by_text[str(key)] for key in ball.centre}
    for key, time in times.items():
        require(time >= 0, f"the witness gives task {key} a negative time")
        if abs(time - ball.centre[key]) > reach * ball.weight(key):
            raise Rejected(
                f"the witness moves task {key} too far, from {ball.centre[key]} to {time}"
            )
    drifted = Times.of(times)
    require(ball.distance(drifted) <= reach, "the witness moves too many tasks at once")
    return drifted


def rival_at(case: Case, witness: Witness, times: Times, itself: Balance | None = None) -> Balance:
    """Return a witness's rival, which must be feasible at some times, and admissible."""
    rival = case.checked(witness.rival, "the rival")
    require(rival == itself or case.problem.admits(rival), "the rival is not admissible")
    require(case.problem.broken_limit(rival, times) is None, "the rival breaks a limit")
    return rival


def check_loss(
    case: Case,
    balance: Balance,
    witness: Witness,
    ball: DriftBall,
    drift: Fraction,
    tolerance: Fraction,
    margin: Fraction = WITNESS_MARGIN,
) -> Times:
    """Check that the balance is lost at the witness's times, and at least tied on the ball's edge.

    All conditions are affine, so it is then lost everywhere between the two. That proves
    the drift itself, and not just the drift plus the margin.
    """
    problem = case.problem
    times = times_within(witness.times, ball, drift + margin)
    if witness.cause == "boundary":
        _check_boundary(witness.task, ball, times, drift)
        return times
    edge = ball.clip(times, drift)
    if witness.edge is not None:
        edge = times_within(witness.edge, ball, drift)
    if witness.cause == "overload":
        leads = [(limit.at(times), limit.at(edge)) for limit in problem.limits(balance)]
        require(any(lead > 0 for lead, _ in leads), "no limit breaks at the witness's times")
        is_shown = any(lead > 0 and at_edge >= 0 for lead, at_edge in leads)
    else:
        rival = rival_at(case, witness, times)
        to_beat, to_tie = (problem.value(rival, at) + tolerance for at in (times, edge))
        require(problem.value(balance, times) > to_beat, "the rival does not win at the witness")
        is_shown = problem.broken_limit(rival, edge) is None and (
            problem.value(balance, edge) > to_tie
            or any(term.at(times) > to_beat for term in problem.terms_from(balance, edge, to_tie))
        )
    require(is_shown, f"the witness shows a loss only further out than {drift}")
    return times


def _check_boundary(named: object, ball: DriftBall, times: Times, upper: Fraction) -> None:
    task = None if named is None else Roster(ball.centre).get(named)
    if task is None or not ball.weight(task):
        raise Rejected(f"task {excerpt(named)} does not drift")
    require(times[task] == 0, f"task {task} is not at zero")
    drift = ball.centre[task] / ball.weight(task)
    require(drift == upper, f"task {task} reaches zero at a drift of {drift}, not {upper}")
