"""What `head_counts` returns."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs

from stabrad._model.numbers import Drift
from stabrad._results.flat import as_float
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.record import RESULT_FORMAT, Record, plain
from stabrad._results.results import Result, SolveResult, Status
from stabrad._results.stablest import StablestResult

FIGURES = (
    *("status", "cycle_time", "cycle_time_lower", "makes_takt", "margin", "margin_upper"),
    *("moves_for_takt", "moves_for_takt_lower", "moves_for_output", "moves_for_output_lower"),
)
"""What a row's JSON repeats of its results."""


@attrs.frozen(kw_only=True)
class HeadCountRow(Record):
    """What one number of people can do. Each figure is that of a balance which was found.

    Attributes
    ----------
    people
        The head count. On a line without crews, it is the number of stations.
    fastest, safest
        The balance of the least cycle time, and that of the largest takt margin.
    to_takt, to_output
        The first step from the balance in use that makes the takt, and that reaches `cycle_time`.
    is_complete
        False if the search stopped before it came to one of those four.
    """

    people: int
    fastest: SolveResult | None = attrs.field(default=None, repr=False)
    safest: StablestResult | None = attrs.field(default=None, repr=False)
    to_takt: RebalanceResult | None = attrs.field(default=None, repr=False)
    to_output: RebalanceResult | None = attrs.field(default=None, repr=False)
    is_complete: bool = attrs.field(default=False, repr=False)

    @property
    def status(self) -> Status:
        """``"exact"`` if every figure meets its bound, and else ``"bounded"``."""
        is_closed = all(each.status != "bounded" for each in (self.fastest, self.safest) if each)
        are_fewest = all(_moves(each) == _fewest(each) for each in (self.to_takt, self.to_output))
        return "exact" if self.is_complete and is_closed and are_fewest else "bounded"

    @property
    def cycle_time(self) -> Fraction | None:
        """The least cycle time found."""
        return self.fastest.objective if self.fastest else None

    @property
    def cycle_time_lower(self) -> Drift | None:
        """No balance has a smaller cycle time than this."""
        return self.fastest.lower if self.fastest else None

    @property
    def makes_takt(self) -> bool | None:
        """Whether any balance makes the takt, or None if there is none or that is not decided."""
        if self.safest is None or (not self.safest.balance and self.safest.status == "bounded"):
            return None
        return self.safest.status != "infeasible"

    @property
    def margin(self) -> Drift | None:
        """The largest takt margin found."""
        return self.safest.lower if self.safest else None

    @property
    def margin_upper(self) -> Drift | None:
        """No balance has a larger takt margin than this."""
        return self.safest.upper if self.safest else None

    @property
    def moves_for_takt(self) -> int | None:
        """The fewest moves found that make the takt."""
        return _moves(self.to_takt)

    @property
    def moves_for_takt_lower(self) -> int | None:
        """No fewer moves than these make the takt."""
        return _fewest(self.to_takt)

    @property
    def moves_for_output(self) -> int | None:
        """The fewest moves found that reach `cycle_time`."""
        return _moves(self.to_output)

    @property
    def moves_for_output_lower(self) -> int | None:
        """No fewer moves than these reach `cycle_time`."""
        return _fewest(self.to_output)

    def results(self) -> Iterator[tuple[str, Result]]:
        """Yield the results behind the figures, each with the name of its field."""
        for name in ("fastest", "safest", "to_takt", "to_output"):
            if (result := getattr(self, name)) is not None:
                yield name, result

    def to_dict(self) -> dict[str, Any]:
        """Return the figures, and then the results behind them, as JSON values."""
        figures = {name: plain(getattr(self, name)) for name in FIGURES}
        return {"people": self.people, **figures, **super().to_dict()}

    def records(self) -> list[dict[str, Any]]:
        """Return the figures as one flat dict, with floats for the exact numbers."""
        figures = {name: getattr(self, name) for name in ("people", *FIGURES)}
        return [{k: as_float(x) if isinstance(x, Fraction) else x for k, x in figures.items()}]


@attrs.frozen(kw_only=True)
class HeadCountTable(Record):
    """The head counts around a line's own.

    Attributes
    ----------
    present
        The head count that the line has or, if it states none, the fewest found for its takt.
    takt
        The line's takt or, if it has none, the cycle time of its balance in use.
    head_counts
        A row for each.
    notes
        What the table takes for granted about this line.
    """

    present: int
    takt: Fraction | None
    relative: bool
    head_counts: tuple[HeadCountRow, ...]
    notes: tuple[str, ...] = ()

    @property
    def status(self) -> Status:
        """``"exact"`` if every row is, and else ``"bounded"``."""
        is_exact = self.head_counts and all(row.status == "exact" for row in self.head_counts)
        return "exact" if is_exact else "bounded"

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints, but for the pieces an hour."""
        return {"format": RESULT_FORMAT, "status": self.status, **super().to_dict()}

    def records(self) -> list[dict[str, Any]]:
        """Return a flat dict for each head count, as ``pandas.DataFrame`` takes them."""
        return [record for row in self.head_counts for record in row.records()]


def _moves(result: RebalanceResult | None) -> int | None:
    return result.steps[0].moves if result and result.steps else None


def _fewest(result: RebalanceResult | None) -> int | None:
    if result is None:
        return None
    refuted = -1 if result.proved_moves is None else result.proved_moves
    return min([refuted + 1, *(step.moves for step in result.steps)])
