"""Keeps the proved lower and upper bound on one radius, with the witness of the upper one.

A radius's bounds move only through the four statements of the `Ledger`. They are true at every
moment, which is why a time limit or Ctrl-C can stop the work anywhere.
"""

import math
from fractions import Fraction

import attrs

from stabrad._engine.gap import NO_GAP, Gap
from stabrad._engine.query import RadiusQuery
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._results.results import Parts, Witness

_PART_OF_CAUSE = {"overload": "feasibility", "rival": "optimality", "boundary": "boundary"}
_NOTHING_KNOWN = Fraction(0), math.inf


@attrs.frozen
class Loss:
    """A drift beyond which the balance is lost, and the proof."""

    drift: Fraction
    witness: Witness


class Ledger:
    """Bounds that are true at every moment, so that the work may be stopped at any.

    They never loosen: a statement that is no news is ignored. They never cross: a statement that
    contradicts an earlier one shows that the plugin's search or model is wrong, and raises.

    Parameters
    ----------
    floor
        A proved lower bound on the optimum at the nominal times, besides the declared one.
    overload, boundary
        The losses that need no rival.
    known
        Bounds that an earlier ledger of the same question had reached.
    """

    def __init__(
        self,
        query: RadiusQuery,
        floor: Drift = -math.inf,
        overload: Loss | None = None,
        boundary: Loss | None = None,
        known: tuple[Drift, Drift] = _NOTHING_KNOWN,
    ) -> None:
        self._query = query
        self._floor = Fraction(max(floor, query.problem.least_value(query.ball.centre)))
        self._cleared, self._ceiling = known
        self._overload: Drift = overload.drift if overload else math.inf
        self._loss = boundary if boundary and boundary.drift < self._overload else overload
        self._winner: Balance | None = None
        self._is_optimal = self._floor >= query.target

    def no_balance_below(self, floor: Fraction) -> None:
        """State that no balance has a smaller objective at the nominal times."""
        if floor > self._floor:
            self._require(self._winner is None or floor < self._query.target)
            self._floor, self._is_optimal = floor, floor >= self._query.target
            self.report()

    def no_rival_below(self, drift: Drift) -> None:
        """State that no rival wins at a smaller drift, unless it does at the nominal times."""
        if drift > self._cleared:
            loss = self._loss
            self._require(loss is None or loss.witness.cause != "rival" or drift <= loss.drift)
            self._cleared = drift
            self.report()

    def rival_wins(self, loss: Loss) -> None:
        """State that a rival wins just beyond a drift."""
        if loss.drift < self.upper:
            self._require(loss.drift >= self._cleared)
            self._loss = loss
            self.report()

    def rival_wins_already(self, rival: Balance) -> None:
        """State that a rival wins at the nominal times, so that there is no radius to find."""
        self._require(not self.is_optimal)
        self._winner = rival

    @property
    def floor(self) -> Fraction:
        """The proved lower bound on the optimum at the nominal times."""
        return self._floor

    @property
    def cleared(self) -> Drift:
        """The largest drift stated by `no_rival_below`."""
        return self._cleared

    @property
    def loss(self) -> Loss | None:
        """The earliest loss known."""
        return self._loss

    @property
    def winner(self) -> Balance | None:
        """A rival that wins at the nominal times. With one, the bounds mean nothing."""
        return self._winner

    @property
    def is_optimal(self) -> bool:
        """Whether the balance is proved within the tolerance of the optimum."""
        return self._is_optimal

    @property
    def lower(self) -> Drift | None:
        """The proved lower bound on the radius."""
        return min(self._cleared, self.upper) if self.is_optimal else None

    @property
    def upper(self) -> Drift:
        """The proved upper bound on the radius."""
        loss, ceiling = self._loss, self._ceiling
        if loss is None:
            return ceiling
        return loss.drift if ceiling is math.inf else min(loss.drift, ceiling)

    def parts(self) -> Parts | None:
        """Return the drifts at which feasibility and optimality end, if the problem has limits."""
        if self._query.problem.limit_shape == "none":
            return None
        loss = self._loss
        cause = loss.witness.cause if loss else ""
        upper = loss.drift if loss and cause == "rival" else math.inf
        lower = min(self._cleared, upper) if self.is_optimal else None
        return Parts(
            feasibility=self._overload,
            optimality=upper if lower == upper else None,
            optimality_lower=lower,
            optimality_upper=upper,
            binds=_PART_OF_CAUSE.get(cause) if self.lower == self.upper else None,
        )

    def report(self) -> None:
        """Pass the bounds on to the caller's listener."""
        if self._query.clock.reports_progress:
            self._query.clock.report("radius", self.lower, self.upper)

    def _require(self, is_consistent: bool) -> None:
        if not is_consistent:
            raise self._query.problem.fault(
                "its search or its model missed a balance that turned up later"
            )


@attrs.frozen
class StoppingRule:
    """When the work on a radius may stop short of the exact value.

    Attributes
    ----------
    gap
        Bounds this close will do.
    enough
        An upper bound this low will do.
    """

    gap: Gap = NO_GAP
    enough: Drift | None = None

    def is_moot(self, ledger: Ledger) -> bool:
        """Tell whether the lower bound has ceased to matter."""
        is_low = self.enough is not None and ledger.upper <= self.enough
        return is_low or ledger.winner is not None

    def is_met(self, ledger: Ledger) -> bool:
        """Tell whether the bounds are close enough, or have ceased to matter."""
        return self.gap.is_met(ledger.lower, ledger.upper) or self.is_moot(ledger)


EXACTLY = StoppingRule()
