"""The base class of all routes, and the proof that a balance is optimal at the nominal times."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Self

from stabrad._engine.bracket import rounds
from stabrad._engine.ledger import EXACTLY, Ledger, StoppingRule
from stabrad._engine.query import RadiusQuery
from stabrad._tuning import Rounds


class Route(ABC):
    """Tightens the bounds in a ledger, and touches nothing else.

    Attributes
    ----------
    is_stepwise
        Whether `advance` keeps to its steps, so that many questions can take turns.
    """

    is_stepwise: ClassVar[bool] = True

    def __init__(self, query: RadiusQuery, ledger: Ledger) -> None:
        self.query, self.ledger = query, ledger

    @abstractmethod
    def advance(self, steps: int, stop: StoppingRule = EXACTLY) -> None:
        """Tighten the bounds until `stop` is met, or questions take more than so many steps."""

    def advance_to_gap(self, steps: int) -> bool:
        """Go no further than the clock's gap demands, and tell whether it is met."""
        stop = StoppingRule(self.query.clock.gap)
        self.advance(steps, stop)
        is_met = stop.is_met(self.ledger)
        if is_met and not EXACTLY.is_met(self.ledger):
            self.advance(Rounds.last_steps)
        return is_met

    @classmethod
    def settle(cls, routes: Sequence[Self]) -> None:
        """Close the bounds of questions about one balance, or raise `OutOfTime`."""
        for route in routes:
            for steps in rounds():
                if route.advance_to_gap(steps):
                    break


def prove_optimal(query: RadiusQuery, ledger: Ledger, steps: int) -> None:
    """Decide whether a rival wins at the nominal times, or raise `OutOfSteps`."""
    if not ledger.is_optimal and ledger.winner is None:
        query.clock.check()
        budget = query.clock.budget(steps)
        if (rival := query.oracle.find(query.ball.centre, query.target, budget)) is None:
            ledger.no_balance_below(query.target)
        else:
            ledger.rival_wins_already(rival)
