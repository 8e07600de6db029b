"""Restates the problem that a result answers, from its line and the settings that it records."""

import math
from fractions import Fraction
from functools import partial

import attrs

from stabrad._hooks.admissible import PREDICATE
from stabrad._hooks.problem import Problem
from stabrad._hooks.registry import find_hooks
from stabrad._model.ball import DriftBall, drift_ball
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, without_pins
from stabrad._model.numbers import Drift
from stabrad._model.options import read_gamma
from stabrad._model.rules import Rules, joined, one_by_one
from stabrad._model.tasks import Balance, Roster
from stabrad._results.results import Result

_NO_PREDICATE = "A predicate is not stored, so that it admits these balances was not checked."
_MOST_RULES_NAMED = 3


class Rejected(Exception):
    """A claim of the result is false."""


def require(holds: object, otherwise: str) -> None:
    """Reject the result unless something holds."""
    if not holds:
        raise Rejected(otherwise)


class Case:
    """The question that a result answers.

    Attributes
    ----------
    balance
        The result's, in the line's own ids. It is not yet checked.
    bind
        Makes the problem anew, with a search that remembers no earlier question.
    caveats
        Sentences on where the question is not just the line's, or cannot be restated.
    """

    def __init__(self, line: Instance, result: Result) -> None:
        find_hooks(result.problem)  # An unknown problem is bad input, not a false result.
        self.has_predicate = result.admissible == PREDICATE
        try:
            rules = Rules.read(result.rules, Roster(line.times))
            instance = attrs.evolve(
                line,
                balance=getattr(result, "balance", None),
                stations=result.stations,
                cycle_time=result.cycle_time,
                manual=result.manual,
                weights=result.weights,
                extras=result.extras,
                rules=rules,
                uncertain_stations=result.uncertain_stations,
                max_crew=result.max_crew,
                mix=result.mix,
            )
            # Such pins bind the way from the balance in use, and no balance by itself.
            self.following_pins = rules.stations if getattr(result, "pins_follow", False) else {}
            instance = without_pins(instance) if self.following_pins else instance
            admissible = None if self.has_predicate else result.admissible
            self.bind = partial(Problem, instance, result.problem, admissible)
            self.problem = self.bind()
            self.gamma = read_gamma(result.gamma)
            ball = drift_ball(self.problem.timing, getattr(result, "relative", False), self.gamma)
        except InputError as error:
            raise Rejected(f"the result does not fit the instance: {error}") from None
        self.balance = instance.balance
        self.ball = ball if self.balance is None else ball.around(self.balance)
        self.caveats = [*_compare_rules(line.rules, rules), *[_NO_PREDICATE] * self.has_predicate]

    def checked(self, stations: object, what: str) -> Balance:
        """Return a balance that the plugin and the rules allow."""
        try:
            balance = self.problem.roster.partition(stations, what)
            self.problem.check(balance)
        except InputError as error:
            raise Rejected(f"{what} is not valid: {error}") from None
        return balance

    def feasible_up_to(self, balance: Balance, ball: DriftBall | None = None) -> Drift:
        """Return the drift beyond which a feasible balance breaks a limit."""
        ball = (ball or self.ball).around(balance)
        reaches = (
            ball.drift_to_gain(-limit.at(ball.centre), limit.coefficients, strictly=True)
            for limit in self.problem.limits(balance)
        )
        return min(reaches, default=math.inf)

    def require_objective(self, balance: Balance, stated: Fraction | None) -> None:
        """Check the objective that is stated for a balance."""
        objective = self.problem.value(balance, self.problem.times)
        require(stated == objective, f"the balance's objective is {objective}, not {stated}")


def _compare_rules(of_line: Rules, used: Rules) -> list[str]:
    """Reject a result that ignored a rule. Flags may add rules and replace a pin, so allow that."""
    kept, own = _singly(used), _singly(of_line)
    for rule, words in _singly(joined([of_line, used])).items():
        require(rule in kept, f"the result was found without the line's rule that {words}")
    added = [words for rule, words in kept.items() if rule not in own]
    dropped = [words for rule, words in own.items() if rule not in kept]
    return [
        f"{opening}: {'; '.join(rules[:_MOST_RULES_NAMED])}"
        + (f"; and {more:,} more." if (more := len(rules) - _MOST_RULES_NAMED) > 0 else ".")
        for opening, rules in [
            ("It was found under rules that the line lacks", added),
            ("These replace the line's own", dropped),
        ]
        if rules
    ]


def _singly(rules: Rules) -> dict[object, str]:
    """Return the words of each rule, under a key that ignores the order within a group."""
    return {
        (
            *(frozenset(map(frozenset, groups)) for groups in (rule.together, rule.apart)),
            *(frozenset(by_task.items()) for by_task in (rule.stations, rule.kinds)),
            rule.max_kinds,
        ): words
        for words, rule in one_by_one(rules)
    }
