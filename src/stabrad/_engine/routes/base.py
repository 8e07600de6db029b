"""What all routes share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Self

from stabrad._engine.bracket import LAST_STEPS, rounds
from stabrad._engine.finder import Finder
from stabrad._engine.ledger import EXACTLY, Aim, Ledger
from stabrad._engine.question import Question


class Route(ABC):
    """Tightens the bounds in a ledger, and touches nothing else.

    Attributes
    ----------
    is_stepwise
        Whether `advance` keeps to its steps, so that many questions can take turns.
    """

    is_stepwise: ClassVar[bool] = True

    def __init__(self, question: Question, ledger: Ledger) -> None:
        self.question, self.ledger = question, ledger

    @classmethod
    @abstractmethod
    def name_for(cls, finder: Finder) -> str | None:
        """Return what a result calls this route, or None if it is not open to a problem."""

    @abstractmethod
    def advance(self, steps: int, aim: Aim = EXACTLY) -> None:
        """Go as far towards the aim as searches of so many steps allow."""

    def advance_to_gap(self, steps: int) -> bool:
        """Go no further than the clock's gap demands, and tell whether it is met."""
        aim = Aim(self.question.clock.gap)
        self.advance(steps, aim)
        is_met = aim.is_met(self.ledger)
        if is_met and not EXACTLY.is_met(self.ledger):
            self.advance(LAST_STEPS)
        return is_met

    @classmethod
    def settle(cls, routes: Sequence[Self]) -> None:
        """Close the bounds of questions about one balance, or raise `OutOfTime`."""
        for route in routes:
            for steps in rounds():
                if route.advance_to_gap(steps):
                    break


def prove_optimal(question: Question, ledger: Ledger, steps: int) -> None:
    """Decide whether a rival wins at the nominal times, or raise `OutOfSteps`."""
    if not ledger.is_optimal and ledger.winner is None:
        question.clock.check()
        budget = question.clock.budget(steps)
        if (rival := question.finder.find(question.ball.centre, question.target, budget)) is None:
            ledger.no_balance_below(question.target)
        else:
            ledger.rival_wins_already(rival)
