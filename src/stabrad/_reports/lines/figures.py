"""The numbers that a report derives from a result, as ``--json`` holds them under ``figures``."""

from fractions import Fraction
from typing import Any

from stabrad._model.instance import Instance
from stabrad._model.numbers import text
from stabrad._model.tasks import Balance
from stabrad._problems.with_crews import WithCrews
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.forecast import chances, measurable
from stabrad._reports.lines.products import by_product
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.results import Result


def with_figures(line: Instance, result: Result, crews: WithCrews | None = None) -> dict[str, Any]:
    """Return a result's JSON, with the figures of its balances where there are any."""
    fields = result.to_dict()
    if not (
        line.unit or line.clock or line.deviations or line.products or line.max_crew > 1 or crews
    ):
        return fields
    formatter = Formatter(line, result)
    before = result.start if isinstance(result, RebalanceResult) else None
    if (own := getattr(result, "own", None)) is not None:
        before = own.balance
    before = measurable(formatter, before)
    level = formatter.level(before) if before else None
    figures = {"takt_pieces_an_hour": text(formatter.hourly(formatter.takt))}
    if balance := getattr(result, "balance", None):
        figures |= _of(formatter, balance, level)
    elif formatter.objective_is_time:
        figures["pieces_an_hour"] = text(formatter.hourly(getattr(result, "objective", None)))
    figures["before"] = before and _of(formatter, before, level)
    if isinstance(result, RebalanceResult):
        steps = [_of(formatter, step.balance, level) for step in result.steps]
        figures["steps"] = any(steps) and steps
    figures["with_crews"] = crews and _of_crews(formatter, crews)
    return fields | _used({"figures": _used(figures)})


def _of(formatter: Formatter, balance: Balance, level: Fraction | None) -> dict[str, Any]:
    measures = formatter.measures(balance) if formatter.counts_loads else None
    paces = [each.at(formatter.times) for each in measures or ()]
    found, (loads, limits) = chances(formatter, balance, level), by_product(formatter, balance)
    products = {
        name: {"paces": list(map(text, own.paces)), "margins": list(map(text, own.margins))}
        for name, own in loads.items()
    }
    for name, limit in limits.items():
        products[name] |= {"largest_share": text(limit.share), "limiting_station": limit.station}  # type: ignore[dict-item]
    return _used(
        {
            "pieces_an_hour": text(formatter.hourly(max(paces, default=None))),
            "paces": formatter.problem.has_paces and list(map(text, paces)),
            "products": products,
            "forecast": found
            and {
                "limit": text(formatter.level(balance) if level is None else level),
                "overrun_chances": [round(share, 6) for share in found.stations],
                "anywhere": round(found.anywhere, 6),
            },
        }
    )


def _of_crews(formatter: Formatter, found: WithCrews) -> dict[str, Any]:
    least, now = found.least, found.as_staffed_now
    staffed = found.staffed.to_dict() if found.staffed else {}
    return _used(
        {
            "least_crews": {str(task): crew for task, crew in found.needed.items()},
            "people_lower": least and least.too_few + 1,
            "people_upper": least and least.enough,
            **{key: staffed.get(key) for key in ("balance", "crews")},
            "cycle_time_now": now and text(now.objective),
            "pieces_an_hour_now": now and text(formatter.hourly(now.objective)),
        }
    )


def _used(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value}
