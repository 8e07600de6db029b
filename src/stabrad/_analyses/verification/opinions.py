"""What an attempt to break a bound is given, and what it answers."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from stabrad._analyses.verification.case import Case
from stabrad._engine.clock import Clock
from stabrad._engine.oracle import DecisionOracle
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._results.checks import Verdict
from stabrad._results.results import Witness


class Opinion(NamedTuple):
    """What a second route found, in words, and what shows it."""

    verdict: Verdict
    words: str = ""
    witness: Witness | None = None


class Trial(NamedTuple):
    """A case, with the second route and its time. A `heuristic` route can only refute."""

    case: Case
    oracle: DecisionOracle
    clock: Clock
    heuristic: "Heuristic | None" = None


Heuristic: TypeAlias = Callable[[Trial, Times, Fraction | None], Balance | None]
"""Looks for a feasible balance below a bound at some times. Its None proves nothing."""

Attempt: TypeAlias = Callable[[Trial], Opinion]
CONFIRMED, UNDECIDED = Opinion("confirmed"), Opinion("undecided")
