"""Rechecks a result's witness from the plugin's definitions alone, without engine or search."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, get_args

import attrs

from stabrad._analyses.stored import Stored
from stabrad._hooks.admissible import PREDICATE
from stabrad._hooks.problem import Problem
from stabrad._hooks.registry import find_hooks
from stabrad._model.ball import WITNESS_MARGIN, DriftBall
from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance, with_balance
from stabrad._model.limits import MAX_RESULT_DIGITS
from stabrad._model.options import switch
from stabrad._model.rules import Rules, joined
from stabrad._model.tasks import Balance, Roster
from stabrad._model.times import Times
from stabrad._results.record import RESULT_FORMAT, Record
from stabrad._results.results import Result, Status

_UPPER_ONLY = "This proves the upper bound only; the lower bound rests on the search."
_NO_PREDICATE = " A predicate is not stored, so that it admits these balances was not checked."


@attrs.frozen(kw_only=True)
class Verification(Record):
    """Whether a result was accepted, and what that proves or why not. It is true if accepted."""

    accepted: bool
    message: str

    def __bool__(self) -> bool:
        return self.accepted

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        return {"format": RESULT_FORMAT, **super().to_dict()}


class _Rejected(Exception):
    pass


def verify(instance: Instance, result: Result | Mapping[str, Any]) -> Verification:
    """Recheck a result against its instance. This proves its upper bound only.

    The sizes, manual tasks and options are those that the result records.

    Parameters
    ----------
    instance
        The tasks, times and arcs that the result is about.
    result
        What `radius`, `solve`, `most_stable` or `regret` returned, or its ``to_dict()``. Of a
        regret, it is the lower bound that is proved.

    Raises
    ------
    InputError
        If `result` is not a result at all. A false one is rejected, not raised.
    """
    stored = Stored.result(result)
    if stored.fields.keys() & {"rows", "points", "ranges", "theorem2"}:
        raise InputError("verify takes one result of radius, solve, stablest or regret")
    try:
        audit = _Audit(instance, stored)
        message = audit.run() + (_NO_PREDICATE if audit.has_predicate else "")
        return Verification(accepted=True, message=message)
    except _Rejected as reason:
        return Verification(accepted=False, message=f"{str(reason)[:1].upper()}{str(reason)[1:]}.")


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise _Rejected(otherwise)


class _Audit:
    def __init__(self, instance: Instance, stored: Stored) -> None:
        self._stored = stored
        self._status = stored.choice("status", *get_args(Status))
        settings = ("stations", "cycle_time", "manual", "weights", "extras")
        recorded = {key: stored[key] for key in settings if key in stored.fields}
        instance, name, balance = with_balance(instance, None), stored["problem"], stored["balance"]
        admissible = stored.fields.get("admissible")
        self.has_predicate = admissible == PREDICATE
        if self.has_predicate:
            admissible = None
        find_hooks(name)  # An unknown problem is bad input, not a false result.
        try:
            # Rules that came from flags are in the result alone, and the line's own always count.
            used = Rules.read(stored.fields.get("rules") or {}, Roster(instance.times))
            rules = joined([instance.rules, used])
            self._instance = attrs.evolve(instance, balance=balance, rules=rules, **recorded)
            self._problem = Problem(self._instance, name, admissible)
        except InputError as error:
            raise _Rejected(f"the result does not fit the instance: {error}") from None

    def run(self) -> str:
        stored, nominal = self._stored, self._problem.times
        if self._instance.balance is None:
            _require(self._status in ("bounded", "infeasible"), "the result has no balance")
            _require(stored.bound("upper") in (None, math.inf), "the upper bound has no balance")
            return "The result has no balance, so there is nothing to check and nothing is proved."
        balance = self._checked(stored["balance"], "the balance")
        objective = self._problem.value(balance, nominal)
        _require(
            stored.number("objective") == objective,
            f"the balance's objective is {objective}, not {stored['objective']}",
        )
        feasible = self._problem.broken_limit(balance, nominal) is None
        if "regret" in stored.fields:
            return self._check_regret(balance)
        if self._status == "infeasible":
            _require(not feasible, "the balance breaks no limit at the nominal times")
            return "The balance breaks a limit at the nominal times, so it is infeasible."
        _require(feasible, "the balance breaks a limit at the nominal times")
        if "radius" not in stored.fields:
            _require(self._problem.admits(balance), "the balance is not admissible")
            self._check_bounds("objective")
            _require(stored.bound("upper") == objective, "the balance misses the upper bound")
            return f"The balance is feasible, so the optimum is at most {objective}. {_UPPER_ONLY}"
        return self._check_radius(balance)

    def _check_radius(self, balance: Balance) -> str:
        stored = self._stored
        _require(stored.number("tolerance") >= 0, "the tolerance is negative")
        _require(stored["ball"] == self._problem.ball, f"the ball is {self._problem.ball}")
        _require(self._status == "exact" or stored["radius"] is None, "the radius is not proved")
        if self._status == "not_optimal":
            self._check_witness(balance, Fraction(0), margin=Fraction(0))
            self._check_gap()
            return "The rival wins at the nominal times, so the balance is not optimal."
        self._check_bounds("radius")
        is_stablest = "balance_upper" in stored.fields
        upper = stored.bound("balance_upper" if is_stablest else "upper")
        _require(
            upper is None or upper >= (stored.bound("lower") or 0), "the bounds are out of order"
        )
        if not isinstance(upper, Fraction):
            return (
                "The balance is valid. With no finite upper bound there is no witness, "
                "so nothing is proved about the radius; its lower bound rests on the search."
            )
        self._check_witness(balance, upper, WITNESS_MARGIN)
        others = " So does the bound on other balances." * is_stablest
        return f"The witness holds, so the radius is at most {upper}. {_UPPER_ONLY}{others}"

    def _check_regret(self, balance: Balance) -> str:
        stored, problem = self._stored, self._problem
        witness = stored.part("witness")
        ball = DriftBall(self._problem.timing, switch(stored["relative"], "'relative'"))
        times = self._times(witness.part("times"), ball, stored.number("drift"))
        is_broken = problem.broken_limit(balance, times) is not None
        _require(
            is_broken == (self._status == "infeasible"), "the witness does not bear out the status"
        )
        if is_broken:
            return "A limit breaks at the witness's times, so the balance can become infeasible."
        self._check_bounds("regret")
        rival = self._checked(witness["rival"], "the rival")
        _require(rival == balance or problem.admits(rival), "the rival is not admissible")
        _require(problem.broken_limit(rival, times) is None, "the rival breaks a limit")
        lead = problem.value(balance, times) - problem.value(rival, times)
        _require(lead == stored.number("lower"), f"the rival leads by {lead}")
        return (
            f"The witness holds, so the regret is at least {lead}. "
            "This proves the lower bound only; the upper bound rests on the search."
        )

    def _check_bounds(self, key: str) -> None:
        lower, upper = self._stored.bound("lower"), self._stored.bound("upper")
        _require(upper is None or 0 <= (lower or 0) <= upper, "the bounds are out of order")
        if self._status == "exact":
            meet = lower is not None and lower == upper == self._stored.bound(key)
            _require(meet, f"the status is exact, but the {key} and its bounds differ")

    def _check_gap(self) -> None:
        if self._stored.fields.get("gap") is not None:
            rival = self._checked(self._stored.part("witness")["rival"], "the rival")
            gap = self._stored.number("objective") - self._problem.value(rival, self._problem.times)
            _require(self._stored.number("gap") == gap, f"the gap to the rival is {gap}")

    def _check_witness(self, balance: Balance, upper: Fraction, margin: Fraction) -> None:
        """Check that the balance is lost at the witness, and at least tied on the ball's edge.

        All conditions are affine, so it is then lost everywhere between the two. That proves
        the bound itself, and not just the bound plus the margin.
        """
        _require(self._stored["witness"] is not None, "the witness is missing")
        problem, witness = self._problem, self._stored.part("witness")
        ball = DriftBall(self._problem.timing, switch(self._stored["relative"], "'relative'"))
        times = self._times(witness.part("times"), ball, upper + margin)
        edge = ball.clip(times, upper)
        if "edge" in witness.fields:
            edge = self._times(witness.part("edge"), ball, upper)
        cause = witness.choice("cause", "rival", "overload", "boundary")
        _require(cause == "rival" or self._status != "not_optimal", "the witness has no rival")
        if cause == "boundary":
            self._check_boundary(witness["task"], ball, times, upper)
            return
        if cause == "overload":
            leads = [(limit.at(times), limit.at(edge)) for limit in problem.limits(balance)]
            _require(any(lead > 0 for lead, _ in leads), "no limit breaks at the witness's times")
        else:
            rival = self._checked(witness["rival"], "the rival")
            _require(problem.admits(rival), "the rival is not admissible")
            _require(problem.broken_limit(rival, times) is None, "the rival breaks a limit")
            tolerance = self._stored.number("tolerance")
            to_beat, to_tie = (problem.value(rival, at) + tolerance for at in (times, edge))
            leads = [(f.at(times) - to_beat, f.at(edge) - to_tie) for f in problem.terms(balance)]
            _require(any(lead > 0 for lead, _ in leads), "the rival does not win at the witness")
            if problem.broken_limit(rival, edge) is not None:
                leads = []
        _require(
            any(lead > 0 and at_edge >= 0 for lead, at_edge in leads),
            f"the witness shows a loss only further out than {upper}",
        )
        lower = self._stored.bound("lower") or 0
        _require(ball.distance(times) >= lower, f"the witness refutes the lower bound {lower}")

    def _check_boundary(
        self, named: object, ball: DriftBall, times: Times, upper: Fraction
    ) -> None:
        _require(
            self._stored.fields.get("inside") is True, "the boundary counts only with 'inside'"
        )
        task = Roster(ball.centre).get(named)
        if task is None or not ball.weight(task):
            raise _Rejected(f"task {excerpt(named)} does not drift")
        _require(times[task] == 0, f"task {task} is not at zero")
        drift = ball.centre[task] / ball.weight(task)
        _require(drift == upper, f"task {task} reaches zero at a drift of {drift}, not {upper}")

    def _checked(self, stations: object, what: str) -> Balance:
        try:
            balance = self._problem.roster.partition(stations, what)
            self._problem.check(balance)
        except InputError as error:
            raise _Rejected(f"{what} is not valid: {error}") from None
        return balance

    def _times(self, stored: Stored, ball: DriftBall, reach: Fraction) -> Times:
        names = {str(task): task for task in ball.centre}
        _require(stored.fields.keys() == names.keys(), "the witness is about other tasks")
        times, scale, too_large = {}, 1, 10**MAX_RESULT_DIGITS
        for name, task in names.items():
            times[task] = time = stored.number(name)
            _require(time >= 0, f"the witness gives task {task} a negative time")
            _require(
                abs(time - ball.centre[task]) <= reach * ball.weight(task),
                f"the witness moves task {task} too far, from {ball.centre[task]} to {time}",
            )
            if (scale := math.lcm(scale, time.denominator)) > too_large:
                raise InputError(f"the witness is past the limit of {MAX_RESULT_DIGITS:,} digits")
        return Times.of(times)
