"""Explains an infeasible line by naming a few of its rules that no balance can obey together.

It is a deletion filter: groups of rules are left out in turn, and stay out if the line is still
infeasible without them.
"""

from contextlib import suppress

from stabrad._engine.clock import Clock
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfSteps, OutOfTime
from stabrad._model.errors import InputError
from stabrad._model.instance import with_checked
from stabrad._model.rules import Rules, joined, one_by_one
from stabrad._tuning import Rounds

_MOST_NAMED = 12

_Named = list[tuple[str, Rules]]


def rules_in_conflict(problem: Problem, clock: Clock) -> tuple[str, ...]:
    """Return a note for a problem that is proved to have no feasible balance, if it has rules."""
    kept: _Named = list(one_by_one(problem.instance.rules, problem.instance.station_names))
    if not kept or problem.is_restricted:
        return ()
    with suppress(OutOfTime):
        if _is_hopeless(problem, [], clock):
            return ("No balance is feasible, even without the rules.",)
        # Halves are dropped first, then quarters and so on, as most rules have no part in it.
        size, trials = len(kept), 0
        while size > 1:
            size, start = (size + 1) // 2, 0
            while start < len(kept) and (trials := trials + 1) <= Rounds.conflict_trials:
                fewer = kept[:start] + kept[start + size :]
                if fewer and _is_hopeless(problem, fewer, clock):
                    kept = fewer
                else:
                    start += size
    more = f"; and {len(kept) - _MOST_NAMED:,} more" if len(kept) > _MOST_NAMED else ""
    named = "; ".join(words for words, _ in kept[:_MOST_NAMED])
    return (f"No balance obeys {'these rules' if kept[1:] else 'this rule'}: {named}{more}.",)


def _is_hopeless(problem: Problem, named: _Named, clock: Clock) -> bool:
    clock.check()
    instance = with_checked(problem.instance, rules=joined(rule for _, rule in named))
    try:
        oracle = DecisionOracle(Problem(instance, problem.name))
        return oracle.find(problem.times, None, clock.budget(Rounds.conflict_steps)) is None
    except (OutOfSteps, InputError):
        return False
