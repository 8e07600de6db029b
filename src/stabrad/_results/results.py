"""What the engine returns. docs/results.md describes every field."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import attrs

from stabrad._model.ball import Ball
from stabrad._model.extras import plain_extras
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, text
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._results.display import as_html

RESULT_FORMAT = 1

Status: TypeAlias = Literal["exact", "bounded", "not_optimal", "infeasible"]


def plain(value: Any) -> Any:
    """Return a field of a result as JSON holds it."""
    if isinstance(value, Fraction | float):
        return text(value)
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return value


@attrs.frozen(kw_only=True)
class Record:
    """Frozen data whose JSON has one key for each field."""

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as JSON values, with exact numbers as text."""
        fields = attrs.fields(type(self))
        return {field.name: plain(getattr(self, field.name)) for field in fields}

    def _repr_html_(self) -> str:
        return as_html(self)


@attrs.frozen(kw_only=True)
class Witness(Record):
    """Times at which a balance is lost, and how.

    Attributes
    ----------
    cause
        ``"rival"`` where `rival` wins, ``"overload"`` where a limit breaks, ``"boundary"``
        where the ball must stay inside the non-negative times and `task` reaches zero.
    times
        The time of every task.
    rival
        The balance that wins.
    station
        The station, counted from 1, whose load breaks the limit or loses to the rival.
    edge
        Times at the upper bound itself, at which the rival has just caught up. It is left
        out where clipping `times` to the ball gives such times.
    """

    cause: str
    times: Times
    rival: Balance | None = None
    station: int | None = None
    task: Task | None = None
    edge: Times | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the fields that apply, as JSON values."""
        return {key: value for key, value in super().to_dict().items() if value is not None}


@attrs.frozen(kw_only=True)
class Result(Record):
    """What every result records of the question that it answers."""

    problem: str
    status: Status
    notes: tuple[str, ...] = attrs.field(repr=False)
    stations: int | None = attrs.field(repr=False)
    cycle_time: Fraction | None = attrs.field(repr=False)
    manual: tuple[Task, ...] = attrs.field(repr=False)
    weights: Times | None = attrs.field(repr=False)
    extras: Mapping[str, Any] = attrs.field(repr=False)
    admissible: tuple[Balance, ...] | str | None = attrs.field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        fields = super().to_dict()
        # The answer comes before the settings, for those who read the JSON.
        settings = {field.name: fields.pop(field.name) for field in attrs.fields(Result)[2:]}
        return {"format": RESULT_FORMAT, **fields, **settings, "extras": plain_extras(self.extras)}


def fields_of(record: Record, other: type[Record]) -> dict[str, Any]:
    """Return those fields of a record that another kind of record has too."""
    shared = attrs.fields_dict(type(record)).keys() & attrs.fields_dict(other).keys()
    return {name: getattr(record, name) for name in shared}


def settings_of(instance: Instance) -> dict[str, Any]:
    """Return the fields of `Result` that come from the instance."""
    return {
        "stations": instance.stations,
        "cycle_time": instance.cycle_time,
        "manual": instance.manual,
        "weights": instance.weights,
        "extras": instance.extras,
    }


@attrs.frozen(kw_only=True)
class SolveResult(Result):
    """The best balance found, and proved bounds `lower` and `upper` on the optimum."""

    objective: Fraction | None
    lower: Drift
    upper: Drift
    balance: Balance | None


@attrs.frozen(kw_only=True)
class Parts(Record):
    """The two ways to lose a balance that has limits.

    Attributes
    ----------
    feasibility
        The drift beyond which the balance breaks a limit.
    optimality
        The drift at which a rival wins, or None where only its bounds are proved.
    optimality_lower, optimality_upper
        Those bounds.
    binds
        ``"feasibility"``, ``"optimality"`` or ``"boundary"``: which sets the radius, if any is
        proved to.
    """

    feasibility: Drift
    optimality: Drift | None
    optimality_lower: Drift | None
    optimality_upper: Drift
    binds: str | None


@attrs.frozen(kw_only=True)
class RadiusResult(Result):
    """The stability radius of a balance, or proved bounds `lower` and `upper` on it.

    `radius` is a ``Fraction`` or ``math.inf`` where `status` is ``"exact"``, and otherwise None.
    """

    radius: Drift | None
    lower: Drift | None
    upper: Drift | None
    ball: Ball
    tolerance: Fraction
    relative: bool
    inside: bool
    objective: Fraction | None
    balance: Balance | None
    witness: Witness | None = attrs.field(repr=False)
    gap: Fraction | None
    parts: Parts | None
    route: str = attrs.field(repr=False)


@attrs.frozen(kw_only=True)
class Progress:
    """The bounds reached so far on the quantity that `stage` names, after `seconds`."""

    stage: str
    lower: Drift | None
    upper: Drift | None
    seconds: float
