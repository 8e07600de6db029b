"""The report on one line under several problems."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP

from stabrad._model.instance import Instance
from stabrad._model.tasks import written
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import shortened
from stabrad._results.comparison import Comparison, Skipped
from stabrad._results.results import RadiusResult

_LONGEST_BALANCE = 1000


def comparison_report(instance: Instance, comparison: Comparison) -> Iterator[Block]:
    """Yield a row for each problem, then their balances and notes."""
    yield Headline("Stability radius by problem")
    header = ("Problem", "Objective", "Tolerance", "Radius", "Ball", "Lost by")
    yield Table(header, [_row(instance, row) for row in comparison.rows], (1, 2))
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


def radius_cell(formatter: Formatter, result: RadiusResult) -> str:
    """Return the radius, its bounds, or why there is none, in a few words."""
    if result.radius is not None:
        return formatter.drift(result.radius)
    if result.status != "bounded":
        return result.status.replace("_", " ")
    ends = (result.lower, ROUND_DOWN), (result.upper, ROUND_UP)
    lower, upper = ("?" if end is None else formatter.drift(end, way) for end, way in ends)
    return f"{lower} to {upper}"


def _row(instance: Instance, row: RadiusResult | Skipped) -> tuple[str, ...]:
    if isinstance(row, Skipped):
        return row.problem, "", "", "skipped", "", ""
    formatter = Formatter(instance, row)
    objective = "" if row.objective is None else formatter.objective(row.objective)
    cause = row.witness.cause if row.witness else ""
    return (
        row.problem,
        objective,
        formatter.objective(row.tolerance),
        radius_cell(formatter, row),
        row.ball,
        cause,
    )
