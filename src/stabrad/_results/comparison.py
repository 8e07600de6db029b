"""What `compare` returns."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from stabrad._model.numbers import text
from stabrad._model.tasks import written
from stabrad._results.counts import CountResult
from stabrad._results.flat import as_float
from stabrad._results.record import RESULT_FORMAT, Record
from stabrad._results.results import RadiusResult
from stabrad._results.stablest import StablestResult

_NUMBERS = ("objective", "radius", "lower", "upper", "tolerance")
_COLUMNS = (
    *("problem", "status", *_NUMBERS, "radius_exact", "ball", "cause", "balance", "notes"),
    *("gamma", "floor", "count", "stable", "share"),
)


@attrs.frozen(kw_only=True)
class Skipped(Record):
    """A problem that could not take the instance, and why."""

    problem: str
    status: str = attrs.field(default="skipped", init=False)
    reason: str


ComparisonRow: TypeAlias = RadiusResult | StablestResult | CountResult | Skipped


@attrs.frozen(kw_only=True)
class Comparison(Record):
    """A row for each problem: its result, or `Skipped`.

    Attributes
    ----------
    by
        The analysis of the rows: ``"radius"``, ``"most_stable"`` or ``"count"``.
    floors
        For each problem where it is proved, the radius that relative drift and the tolerance
        alone give to every optimal balance. The row's radius is no smaller.
    """

    rows: tuple[ComparisonRow, ...]
    by: str = attrs.field(default="radius", repr=False)
    floors: Mapping[str, Fraction] = attrs.field(factory=dict, repr=False, hash=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        fields = super().to_dict()
        if self.by == "radius":
            del fields["by"]
        if not self.floors:
            del fields["floors"]
        return {"format": RESULT_FORMAT, **fields}

    def records(self) -> list[dict[str, Any]]:
        """Return a flat dict for each row, as ``pandas.DataFrame`` takes them.

        Numbers are floats; ``radius_exact`` has the radius as a fraction in text.
        """
        return [_flat(row, self.floors.get(row.problem)) for row in self.rows]


def stable_share(row: ComparisonRow) -> Fraction | None:
    """Return the share of the optimal balances that are stable, if a row has counted both."""
    if isinstance(row, CountResult) and row.status == "exact":
        return Fraction(row.stable, row.count)
    return None


def _flat(row: ComparisonRow, floor: Fraction | None) -> dict[str, Any]:
    record: dict[str, Any] = dict.fromkeys(_COLUMNS)
    record |= {"problem": row.problem, "status": row.status}
    if isinstance(row, Skipped):
        return record | {"notes": row.reason}
    numbers = {name: getattr(row, name, None) for name in (*_NUMBERS, "gamma")}
    numbers |= {"floor": floor, "share": stable_share(row)}
    record |= {name: as_float(value) for name, value in numbers.items() if value is not None}
    record |= {"balance": row.balance and written(row.balance), "notes": " ".join(row.notes)}
    if isinstance(row, CountResult):
        return record | {"count": row.count, "stable": row.stable}
    cause = row.witness and row.witness.cause
    return record | {"radius_exact": text(row.radius), "ball": row.ball, "cause": cause}
