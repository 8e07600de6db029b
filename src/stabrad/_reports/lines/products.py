"""Each product's load and margin at each station, and how far its share can grow."""

import math
from collections.abc import Iterator, Sequence
from decimal import ROUND_DOWN
from fractions import Fraction

from stabrad._analyses.product_loads import ProductLoads, ShareLimit, product_loads, share_limits
from stabrad._model.tasks import Balance, station_name, the_station
from stabrad._reports.blocks import Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import decimal

_PRODUCTS_TO_A_TABLE = 3
_MOST_ROWS = 500


def by_product(
    formatter: Formatter, balance: Balance
) -> tuple[dict[str, ProductLoads], dict[str, ShareLimit]]:
    """Return the products' loads and, with a mix and a takt, the limits on their shares."""
    line = formatter.line
    if not line.products or (level := formatter.level(balance)) is None:
        return {}, {}
    loads = product_loads(line, formatter.ball, balance, level)
    return loads, {} if formatter.takt is None else share_limits(line, loads, level)


def product_tables(
    formatter: Formatter, balance: Balance, names: Sequence[str]
) -> Iterator[Table | str]:
    """Yield the product that breaks first, the stations by product, and the shares."""
    loads, limits = by_product(formatter, balance)
    if not loads:
        return
    what = "pace" if formatter.line.max_crew > 1 else "load"
    yield f"{_first_product(formatter, loads, names)}Each product's own {what} and margin:"
    products = list(loads)
    for first in range(0, len(products), _PRODUCTS_TO_A_TABLE):
        shown = products[first : first + _PRODUCTS_TO_A_TABLE]
        header = ("Station", *(title for product in shown for title in (product, "Margin")))
        rows = [
            (
                station_name(names, k + 1),
                *(x for p in shown for x in _cells(formatter, loads[p], k)),
            )
            for k in range(min(len(balance), _MOST_ROWS))
        ]
        yield Table(header, rows, range(len(header)), len(balance) - len(rows))
    if limits:
        yield (
            "How far each product's share can grow before a station misses takt, while the "
            "others shrink in proportion and no time drifts:"
        )
        rows = [
            (
                product,
                _share(share),
                _share(limits[product].share),
                station_name(names, at) if (at := limits[product].station) else "none",
            )
            for product, share in (formatter.line.mix or {}).items()
        ]
        yield Table(("Product", "Share", "Can grow to", "Limiting station"), rows, (1, 2))


def tightest_share(formatter: Formatter, balance: Balance) -> str:
    """Name the product whose share can grow least before a station misses takt."""
    mix, limits = formatter.line.mix or {}, by_product(formatter, balance)[1]
    room = {
        p: (limit.share - mix[p], limit.station) for p, limit in limits.items() if limit.station
    }
    if not room:
        return "Every mix of these products makes the takt." * bool(limits)
    product = min(room, key=room.__getitem__)
    return (
        f"The share of {product} can grow from {_share(mix[product])} to "
        f"{_share(limits[product].share)} before {formatter.station(room[product][1])} misses takt."
    )


def _first_product(
    formatter: Formatter, loads: dict[str, ProductLoads], names: Sequence[str]
) -> str:
    # Of those that are over already, the one that is furthest over comes first.
    margin, _, k, product = min(
        (-1 if margin is None else margin, -own.paces[k], k, product)
        for product, own in loads.items()
        for k, margin in enumerate(own.margins)
    )
    place = the_station(station_name(names, k + 1))
    if margin == math.inf:
        return ""
    if formatter.line.mix:
        return f"Built alone, {product} would break first, at {place}. "
    if formatter.takt is None:
        return f"{product} sets the {formatter.noun}, at {place}. " if not margin else ""
    return f"{product} {'is furthest over takt' if margin < 0 else 'breaks first'}, at {place}. "


def _cells(formatter: Formatter, loads: ProductLoads, k: int) -> tuple[str, str]:
    margin = loads.margins[k]
    return formatter.time(loads.paces[k]), "over" if margin is None else formatter.margin(margin)


def _share(share: Fraction) -> str:
    return f"{decimal(share * 100, ROUND_DOWN, 3)}%"
