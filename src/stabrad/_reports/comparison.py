"""The report on one line under several problems."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP

from stabrad._analyses.comparison import Comparison, Skipped
from stabrad._model.tasks import written
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.words import both_ways, decimal, shortened
from stabrad._results.results import RadiusResult

_LONGEST_BALANCE = 1000


def comparison_report(comparison: Comparison) -> Iterator[Block]:
    """Yield a row for each problem, then their balances and notes."""
    yield Headline("Stability radius by problem")
    header = ("Problem", "Objective", "Tolerance", "Radius", "Ball", "Lost by")
    yield Table(header, [_row(row) for row in comparison.rows], (1, 2))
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


def radius_cell(result: RadiusResult) -> str:
    """Return the radius, its bounds, or why there is none, in a few words."""
    if result.radius is not None:
        return both_ways(result.radius)
    if result.status != "bounded":
        return result.status.replace("_", " ")
    ends = (result.lower, ROUND_DOWN), (result.upper, ROUND_UP)
    lower, upper = ("?" if end is None else decimal(end, way) for end, way in ends)
    return f"{lower} to {upper}"


def _row(row: RadiusResult | Skipped) -> tuple[str, ...]:
    if isinstance(row, Skipped):
        return row.problem, "", "", "skipped", "", ""
    objective = "" if row.objective is None else decimal(row.objective)
    cause = row.witness.cause if row.witness else ""
    return row.problem, objective, decimal(row.tolerance), radius_cell(row), row.ball, cause
