"""Each product's own pace at each station, and how far its share of a mix can grow."""

from fractions import Fraction
from typing import NamedTuple

from stabrad._model.ball import DriftBall
from stabrad._model.instance import Instance
from stabrad._model.lines.paces import pace
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, crew_of


class ProductLoads(NamedTuple):
    """One product's paces, as if it were built alone, and the drift that each bears.

    A margin is None where the pace is over the takt already.
    """

    paces: list[Fraction]
    margins: list[Drift | None]


class ShareLimit(NamedTuple):
    """The largest share of a product, and the station, from 1, that a larger one overloads."""

    share: Fraction
    station: int | None


def product_loads(
    line: Instance, ball: DriftBall, balance: Balance, takt: Fraction
) -> dict[str, ProductLoads]:
    """Return the loads of each product of a line."""
    ball, found = ball.around(balance), {}
    for product in line.products:
        functions = [pace(line, station, product, crew_of(station)) for station in balance]
        paces = [each.at(ball.centre) for each in functions]
        margins = [
            None if own > takt else ball.drift_to_gain(takt - own, each.coefficients, strictly=True)
            for own, each in zip(paces, functions, strict=True)
        ]
        found[product] = ProductLoads(paces, margins)
    return found


def share_limits(
    line: Instance, loads: dict[str, ProductLoads], takt: Fraction
) -> dict[str, ShareLimit]:
    """Return how far each product's share can grow, while the others shrink in proportion.

    If a station's pace is p for the product, and on average o for the others, a share x gives it
    the pace xp + (1 - x)o. Where p is above the takt c, that limits x to (c - o) / (p - o).
    There are no limits without a mix of several products, or if the mix misses the takt already.
    """
    mix = line.mix or {}
    columns = zip(*(loads[product].paces for product in mix), strict=True)
    averages = [sum(x * y for x, y in zip(mix.values(), own, strict=True)) for own in columns]
    if len(mix) < 2 or max(averages) > takt:
        return {}
    limits = dict.fromkeys(mix, ShareLimit(Fraction(1), None))
    for product, share in mix.items():
        for number, (own, mean) in enumerate(zip(loads[product].paces, averages, strict=True), 1):
            others = (mean - share * own) / (1 - share)
            if own > takt and (most := (takt - others) / (own - others)) < limits[product].share:
                limits[product] = ShareLimit(most, number)
    return limits
