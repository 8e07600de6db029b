"""The gap as a stopping rule: how close two bounds must be for the work to end.

This is the option ``gap``. The field ``gap`` of a result is another thing: the amount by which a
balance trails a rival at the nominal times.
"""

from fractions import Fraction

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.numbers import Drift, Number, simplest_between
from stabrad._model.options import Amount
from stabrad._tuning import Rounds

_MET = "The work stopped here, as the bounds are within the gap that was asked for."


@attrs.frozen
class Gap:
    """The most by which the bounds may differ: an amount, or a share of the upper one."""

    _amount: Amount

    @classmethod
    def read(cls, given: Number) -> "Gap":
        """Return the gap as a user gave it, checked."""
        amount = Amount.read(given, "the gap")
        if amount.is_share and amount.value >= 1:
            raise InputError(f"the gap is {excerpt(given)}, but must be less than 100%")
        return cls(amount)

    def __bool__(self) -> bool:
        return self._amount.value.numerator > 0

    def is_met(self, lower: Drift | None, upper: Drift) -> bool:
        """Tell whether two bounds are close enough."""
        if not self or lower is None or isinstance(upper, float):
            return lower == upper
        return upper - lower <= self._amount.of(upper)

    def below(self, upper: Drift) -> Drift:
        """Return a lower bound that would be close enough to an upper one."""
        if not self or isinstance(upper, float):
            return upper
        width = self._amount.of(upper)
        if 0 <= upper <= width:
            return Fraction(0)
        return simplest_between(upper - width, upper - width * Rounds.gap_kept)

    def above(self, lower: Drift) -> Drift:
        """Return an upper bound that would be close enough to a lower one."""
        if not self or isinstance(lower, float):
            return lower
        value = self._amount.value
        width = lower * value / (1 - value) if self._amount.is_share else value
        return simplest_between(lower + width * Rounds.gap_kept, lower + width)

    def notes(self, lower: Drift | None, upper: Drift | None) -> tuple[str, ...]:
        """Return the note for a result that the gap has left open."""
        return (_MET,) if upper is not None and lower != upper and self.is_met(lower, upper) else ()


NO_GAP = Gap.read(0)
