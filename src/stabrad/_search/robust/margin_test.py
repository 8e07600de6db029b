"""The margin test: whether a station keeps its capacity at a drift, in exact numbers."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import attrs

from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times


def largest_sum(amounts: Iterable[int], gamma: Fraction | None) -> Fraction | int:
    """Return the sum of the `gamma` largest amounts, with a share of the next; for None, of all."""
    if gamma is None:
        return sum(amounts)
    whole, part = divmod(gamma.numerator, gamma.denominator)
    ranked = sorted(amounts, reverse=True)
    total = sum(ranked[:whole])
    if part and whole < len(ranked):
        return total + Fraction(ranked[whole] * part, gamma.denominator)
    return total


@attrs.frozen(kw_only=True, eq=False)
class MarginTest:
    """Passes a station if ``load + drift * (its gamma largest weights) <= capacity``.

    It is a `StationTest`, which a plugin hands on to `Packer` like any other. A call cannot tell
    where the station stands, so it takes it for an ordinary one. That only lets more pass, and
    `passes` has the last word.

    Attributes
    ----------
    instance
        The line whose stations `uncertain_stations` counts.
    times
        The nominal times, which are those to pack.
    weights, uncertain_weights
        The weights at ordinary stations and at uncertain ones, times `scale`. None is smaller in
        the second than in the first. A task that is left out has the weight 0.
    gamma
        At least 1. None lets all weights count.
    """

    instance: Instance
    times: Times
    capacity: Fraction
    drift: Fraction
    weights: Mapping[Task, int]
    uncertain_weights: Mapping[Task, int]
    scale: int
    gamma: Fraction | None
    uncertain_stations: tuple[int, ...]

    def __call__(self, station: tuple[Task, ...], /) -> bool:
        """Tell whether some tasks pass at an ordinary station."""
        return self._holds(station, self.weights)

    def passes(self, balance: Balance) -> bool:
        """Tell whether every station passes where it stands."""
        uncertain = set(self.uncertain_stations)
        return all(
            self._holds(station, self.uncertain_weights if number in uncertain else self.weights)
            for number, station in enumerate(balance, 1)
        )

    def _holds(self, station: tuple[Task, ...], weights: Mapping[Task, int]) -> bool:
        weight = largest_sum([weights.get(task, 0) for task in station], self.gamma)
        load = sum(map(self.times._units.__getitem__, station))
        # Cross-multiplied, since every packing that is found comes this way.
        drift, per_drift = self.drift.as_integer_ratio()
        capacity, per_capacity = self.capacity.as_integer_ratio()
        per_rise = per_drift * self.scale
        needed = load * per_rise + drift * weight * self.times.scale
        return needed * per_capacity <= capacity * per_rise * self.times.scale
