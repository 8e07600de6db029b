"""What `regret` and `regret_curve` return."""

from fractions import Fraction

import attrs

from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._results.record import Record
from stabrad._results.results import Result, Status, Witness


@attrs.frozen(kw_only=True)
class RegretPoint(Record):
    """The regret at one drift, or bounds on it, with the times and the rival that reach `lower`.

    If the balance can break a limit within the drift, the status is ``"infeasible"``, the numbers
    are None, and the witness shows the overload.
    """

    drift: Fraction
    status: Status
    regret: Fraction | None = None
    lower: Fraction | None = None
    upper: Drift | None = None
    witness: Witness | None = attrs.field(default=None, repr=False)


@attrs.frozen(kw_only=True)
class RegretResult(Result):
    """A `RegretPoint`, with its balance, which is feasible up to the drift `feasibility`."""

    drift: Fraction
    regret: Fraction | None
    lower: Fraction | None
    upper: Drift | None
    relative: bool
    objective: Fraction | None
    balance: Balance | None
    feasibility: Drift | None
    witness: Witness | None = attrs.field(repr=False)


@attrs.frozen(kw_only=True)
class RegretCurve(Result):
    """Regret against drift. The status is ``"bounded"`` if that of any point is."""

    points: tuple[RegretPoint, ...]
    relative: bool
    objective: Fraction | None
    balance: Balance | None
    feasibility: Drift | None
