"""The report on one line under several problems."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP

from stabrad._model.instance import Instance
from stabrad._model.numbers import readable
from stabrad._model.tasks import written
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.units import percent
from stabrad._reports.words import shortened
from stabrad._results.comparison import Comparison, ComparisonRow, Skipped, stable_share
from stabrad._results.counts import CountResult
from stabrad._results.results import RadiusResult

_LONGEST_BALANCE = 1000
_OUTPUT = "Pieces an hour"
_TITLES = {
    "radius": "Stability radius",
    "most_stable": "Radius of the most stable balance",
    "count": "Share of stable optimal balances",
}


def comparison_report(instance: Instance, comparison: Comparison) -> Iterator[Block]:
    """Yield a row for each problem, then their balances and notes."""
    yield Headline(comparison_title(comparison))
    yield (_shares if comparison.by == "count" else _radii)(instance, comparison)
    if comparison.floors:
        yield (
            "The floor is the radius that the tolerance alone gives to every optimal balance. "
            "Only what lies above it tells problems apart."
        )
    results = [row for row in comparison.rows if isinstance(row, RadiusResult)]
    balances = [
        (row.problem, shortened(written(row.balance, ", "), _LONGEST_BALANCE))
        for row in results
        if row.balance
    ]
    if balances:
        yield Table(("Problem", "Balance"), balances)
    notes = [
        (
            row.problem,
            f"Skipped: {row.reason}." if isinstance(row, Skipped) else " ".join(row.notes),
        )
        for row in comparison.rows
        if isinstance(row, Skipped) or row.notes
    ]
    if notes:
        yield Table(("Problem", "Notes"), notes)


def comparison_title(comparison: Comparison) -> str:
    """Return what a comparison shows, with its gamma."""
    gammas = (row.gamma for row in comparison.rows if isinstance(row, RadiusResult))
    gamma = next(gammas, None)
    budget = "" if gamma is None else f", with gamma {readable(gamma)}"
    return f"{_TITLES[comparison.by]} by problem{budget}"


def radius_cell(formatter: Formatter, result: RadiusResult) -> str:
    """Return the radius, its bounds, or why there is none, in a few words."""
    if result.radius is not None:
        return formatter.drift(result.radius)
    if result.status != "bounded":
        return result.status.replace("_", " ")
    ends = (result.lower, ROUND_DOWN), (result.upper, ROUND_UP)
    lower, upper = ("?" if end is None else formatter.drift(end, way) for end, way in ends)
    return f"{lower} to {upper}"


def _shares(instance: Instance, comparison: Comparison) -> Table:
    rows = []
    for row in comparison.rows:
        if not isinstance(row, CountResult) or row.objective is None:
            status = "optimum not proved" if row.status == "bounded" else row.status
            rows.append((row.problem, "", status, "", ""))
            continue
        share, least = stable_share(row), "at least " * (row.status != "exact")
        rows.append(
            (
                row.problem,
                Formatter(instance, row).objective_with_output(row.objective),
                f"{least}{row.count:,}",
                f"{least}{row.stable:,}",
                "" if share is None else percent(share),
            )
        )
    return Table(("Problem", "Objective", "Optimal", "Stable", "Share"), rows, (1, 2, 3, 4))


def _radii(instance: Instance, comparison: Comparison) -> Table:
    floor = ("Floor",) if comparison.floors else ()
    rows = [_cells(instance, row, comparison) for row in comparison.rows]
    numbers = ("Objective", *[_OUTPUT] * any(row.get(_OUTPUT) for row in rows), "Tolerance")
    header = ("Problem", *numbers, "Radius", *floor, "Ball", "Lost by")
    cells = [tuple(row.get(title, "") for title in header) for row in rows]
    return Table(header, cells, range(1, len(numbers) + 1))


def _cells(instance: Instance, row: ComparisonRow, comparison: Comparison) -> dict[str, str]:
    if not isinstance(row, RadiusResult):
        return {"Problem": row.problem, "Radius": "skipped"}
    formatter, floor = Formatter(instance, row), comparison.floors.get(row.problem)
    pace = row.objective if formatter.objective_is_time else formatter.takt
    return {
        "Problem": row.problem,
        "Objective": "" if row.objective is None else formatter.objective(row.objective),
        _OUTPUT: "" if row.status == "infeasible" else formatter.rate(pace),
        "Tolerance": formatter.objective(row.tolerance),
        "Radius": radius_cell(formatter, row),
        "Floor": "" if floor is None else formatter.drift(floor),
        "Ball": row.ball,
        "Lost by": row.witness.cause if row.witness else "",
    }
