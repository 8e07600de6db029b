"""Forecasts how often stations overrun, if the task times are independent and normal.

This is an estimate under an assumption. Unlike a margin, it proves nothing.

A station with a crew of q has q takts c for each piece. If its tasks have the means t and the
standard deviations s, it overruns with the chance 1 - Phi((qc - sum t) / sqrt(sum s^2)).
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from stabrad._model.instance import Instance
from stabrad._model.lines.time_names import time_key
from stabrad._model.tasks import Balance, Task, crew_of

# Beyond this many standard deviations squared, a chance is below the least float.
_CERTAIN = 1600


class Chances(NamedTuple):
    """The shares of pieces that overrun: at each station, and at one or more of them.

    With a mix, they are the products' chances, weighted by their shares. With products and no mix,
    each is that of the product for which it is highest.
    """

    stations: tuple[float, ...]
    anywhere: float

    @property
    def weakest(self) -> int:
        """The station that overruns most often, counted from 1."""
        return self.stations.index(max(self.stations)) + 1


def overrun_chances(line: Instance, balance: Balance, takt: Fraction) -> Chances | None:
    """Return the chances of passing a takt, or None if the line has no standard deviations."""
    if line.deviations is None or not balance:
        return None
    rows = []
    for product in line.products or (None,):
        own = [_chance(line, station, product, takt) for station in balance]
        rows.append([*own, 1 - math.prod(1 - chance for chance in own)])
    shares = [float(line.mix[product]) for product in line.products] if line.mix else None
    *stations, anywhere = (
        max(column) if shares is None else min(1, math.fsum(map(float.__mul__, shares, column)))
        for column in zip(*rows, strict=True)
    )
    return Chances(tuple(stations), anywhere)


def _chance(line: Instance, station: Sequence[Task], product: str | None, takt: Fraction) -> float:
    deviations: Mapping[Task, Fraction] = line.deviations or {}
    room, variance = takt * crew_of(station), Fraction(0)
    for task in station:
        key, time = task, line.times.get(task)
        if line.product_times is not None and product is not None:
            key, time = time_key(task, product), line.product_times[task].get(product)
        if time is not None:
            room -= time
            variance += deviations.get(key, deviations.get(task, 0)) ** 2
    if room**2 >= _CERTAIN * variance:
        return float(room < 0)
    distance = math.sqrt(room**2 / variance)
    return math.erfc((distance if room > 0 else -distance) / math.sqrt(2)) / 2
