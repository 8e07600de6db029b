"""The two counts, as lower bounds that are true at every moment."""

from fractions import Fraction

from stabrad._engine.clock import Clock


class Tally:
    """Lower bounds on the numbers of optimal and of stable balances.

    Attributes
    ----------
    has_all
        Whether `count` is proved to be exact.
    """

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.count = self.stable = 0
        self.has_all = False

    def at_least(self, count: int, stable: int) -> None:
        """State that there are so many. What is no news is ignored."""
        self.count = max(self.count, count)
        self.stable = max(self.stable, stable)
        self._clock.report("optimal balances", Fraction(self.count), None)
