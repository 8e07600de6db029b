"""The margin test: whether a station keeps its capacity at a drift, in exact numbers."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

import attrs

from stabrad._model.ball import sum_of_largest
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task, crew_of
from stabrad._model.times import Times
from stabrad._search.vectors.products import ProductLoads


@attrs.frozen(kw_only=True, eq=False, slots=False)
class MarginTest:
    """Passes a station if ``load + drift * (its gamma largest weights) <= crew * capacity``.

    It is a `StationTest`, which a plugin hands on to `Packer` like any other. A call cannot tell
    where the station stands, so it takes it for an ordinary one. That only lets more pass, and
    `passes` has the last word.

    On a line with products, times and weights go by `time_key`. Each product's load must then pass
    with its own gamma largest weights. With a mix there is one load, in which each time and each
    weight counts with its product's share.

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

    @cached_property
    def loads(self) -> ProductLoads:
        """Which times make up each load of a station."""
        return ProductLoads.of(self.instance)

    def _holds(self, station: tuple[Task, ...], weights: Mapping[Task, int]) -> bool:
        # Cross-multiplied, since every packing that is found comes this way.
        drift, per_drift = self.drift.as_integer_ratio()
        capacity, per_capacity = self.capacity.as_integer_ratio()
        per_rise, units = per_drift * self.scale, self.times._units
        room = capacity * per_rise * self.times.scale * self.loads.scale * crew_of(station)
        for terms in self.loads.terms:
            own = [term for task in station for term in terms[task]]
            load = sum([units[key] * share for key, share in own])
            weight = sum_of_largest([weights.get(key, 0) * share for key, share in own], self.gamma)
            if (load * per_rise + drift * weight * self.times.scale) * per_capacity > room:
                return False
        return True
