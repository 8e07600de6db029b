"""All the paper's results for one line, as ``stabrad paper`` prints them."""

from fractions import Fraction
from heapq import nsmallest
from typing import Any, Unpack

import attrs

from stabrad._model.balances import identity
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, BalanceLike, Task
from stabrad._results.record import RESULT_FORMAT, Record
from stabrad.paper._example import example, example_balances
from stabrad.paper._formulas import Delta, bound16, delta8, delta13, lemma3_bound
from stabrad.paper._sets import Scope, Space
from stabrad.paper._theorems import Field, Pruning

_MOST_LISTED = 20


@attrs.frozen(kw_only=True)
class OptimalBalance(Record):
    """A member of B(t), its set W, and the balance that gives it radius 0 by Theorem 1, if any."""

    name: str
    balance: Balance
    critical_sets: tuple[tuple[Task, ...], ...]
    theorem1: Balance | None


@attrs.frozen(kw_only=True)
class Rival(Record):
    """A rival's `delta` by `formula` 8 or 13, beside its true break-even and its bound (15)."""

    name: str
    balance: Balance
    cycle_time: Fraction
    formula: int
    delta: Delta
    break_even: Drift
    bound15: Drift


@attrs.frozen(kw_only=True)
class Study(Record):
    """What the paper gives for b0, beside the `radius` of Definition 1.

    `optimal` and `rivals` list at most twenty balances each; the counts are of B and B(t).
    """

    problem: str
    balance: Balance
    cycle_time: Fraction
    bound16: Fraction
    balance_count: int
    optimal_count: int
    optimal: tuple[OptimalBalance, ...]
    rivals: tuple[Rival, ...]
    formula10: Drift
    formula14: Drift
    theorem2: Drift
    lemma3: Pruning
    radius: Drift
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        return {"format": RESULT_FORMAT, **super().to_dict()}


def study(
    line: Instance | None = None, balance: BalanceLike | None = None, **scope: Unpack[Scope]
) -> Study:
    """Work through the paper for a line: by default its own example, with its b1 to b6.

    The balance is by default the line's own, or else the first optimal one. For other lines the
    rivals listed are those of least δ.
    """
    space = Space(example() if line is None else line, balance, **scope)
    b0 = space.line.balance or space.optimal()[0]
    field = Field(space, b0)
    pruning = field.lemma3()
    as_printed = line is None and balance is None and not space.problem.is_restricted
    rivals = example_balances()[1:] if as_printed else _least_deltas(field)
    names = {identity(b, ordered=False): f"b{i}" for i, b in enumerate([b0, *rivals])}
    others = [b for b in space.optimal() if identity(b, False) != identity(b0, False)]
    optimal = [b0, *others][:_MOST_LISTED]
    for each in optimal:
        names.setdefault(identity(each, ordered=False), f"b{len(names)}")
    delta, big_delta = field.formula10(), field.formula14()
    entries = tuple(_optimal(space, b, names[identity(b, ordered=False)]) for b in optimal)
    return Study(
        problem=space.problem.name,
        balance=b0,
        cycle_time=field.ours.cycle_time,
        bound16=bound16(space.line),
        balance_count=len(space.members),
        optimal_count=len(space.optimal()),
        optimal=entries,
        rivals=tuple(_rival(field, b, f"b{i}") for i, b in enumerate(rivals, 1)),
        formula10=delta,
        formula14=big_delta,
        theorem2=min(delta, big_delta) if entries[0].theorem1 is None else Fraction(0),
        lemma3=pruning,
        radius=pruning.radius,
        notes=space.problem.notes,
    )


def _delta(field: Field, rival: Balance) -> tuple[int, Delta]:
    line, ours, theirs = field.line, field.ours, field.space.view(rival)
    if theirs.cycle_time == ours.cycle_time:
        return 13, delta13(line, ours, theirs)
    return 8, delta8(line, ours, theirs)


def _least_deltas(field: Field) -> list[Balance]:
    with field.space.timed():
        rivals = field.space.rivals(field.b0)
        ranked = [(_delta(field, rival)[1].value, rival) for rival, _ in rivals]
    return [rival for _, rival in nsmallest(_MOST_LISTED, ranked, key=lambda entry: entry[0])]


def _rival(field: Field, rival: Balance, name: str) -> Rival:
    theirs = field.space.view(rival)
    formula, delta = _delta(field, rival)
    return Rival(
        name=name,
        balance=rival,
        cycle_time=theirs.cycle_time,
        formula=formula,
        delta=delta,
        break_even=field.break_even(rival),
        bound15=lemma3_bound(field.line, field.ours, theirs),
    )


def _optimal(space: Space, balance: Balance, name: str) -> OptimalBalance:
    view = space.view(balance)
    stations = space.problem.roster.tidy(tuple(map(tuple, view.manual)))
    critical = dict.fromkeys(s for s in stations if frozenset(s) in view.critical)
    breaker = Field(space, balance).theorem1()
    return OptimalBalance(
        name=name, balance=balance, critical_sets=tuple(critical), theorem1=breaker
    )
