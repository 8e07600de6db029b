"""What the engine returns. The manual describes every field."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict, cast

import attrs

from stabrad._model.ball import Ball
from stabrad._model.extras import plain_extras
from stabrad._model.instance import size_fields
from stabrad._model.numbers import Drift
from stabrad._model.rules import NO_RULES, Rules
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._results.record import RESULT_FORMAT, Record, WithCrews

Status: TypeAlias = Literal["exact", "bounded", "not_optimal", "infeasible"]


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
class Result(Record, WithCrews):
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
    rules: Rules = attrs.field(default=NO_RULES, repr=False)
    solver: str | None = attrs.field(default=None, repr=False)
    gamma: Fraction | None = attrs.field(default=None, repr=False)
    uncertain_stations: tuple[int, ...] = attrs.field(default=(), repr=False)
    max_crew: int = attrs.field(default=1, repr=False)
    mix: Mapping[str, Fraction] | None = attrs.field(default=None, repr=False, hash=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        fields = super().to_dict()
        # The answer comes before the settings, for those who read the JSON.
        settings = {field.name: fields.pop(field.name) for field in attrs.fields(Result)[2:]}
        for optional in ("rules", "solver", "gamma", "uncertain_stations", "mix"):
            if not settings[optional]:
                del settings[optional]
        if self.max_crew == 1:
            del settings["max_crew"]
        settings |= size_fields(self.stations, self.max_crew)
        return {"format": RESULT_FORMAT, **fields, **settings, "extras": plain_extras(self.extras)}


class Settings(TypedDict):
    """The fields of `Result` but its status, to be unpacked into any kind of result."""

    problem: str
    notes: tuple[str, ...]
    stations: int | None
    cycle_time: Fraction | None
    manual: tuple[Task, ...]
    weights: Times | None
    extras: Mapping[str, Any]
    admissible: tuple[Balance, ...] | str | None
    rules: Rules
    solver: str | None
    gamma: Fraction | None
    uncertain_stations: tuple[int, ...]
    max_crew: int
    mix: Mapping[str, Fraction] | None


def settings_in(result: Result) -> Settings:
    """Return a result's settings, for another result about the same question."""
    return cast("Settings", {name: getattr(result, name) for name in Settings.__annotations__})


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
