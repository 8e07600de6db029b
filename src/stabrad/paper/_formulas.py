"""The formulas about one balance, or a pair. Stations u and k are counted from 1."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

import attrs

from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Roster, Task
from stabrad._results.record import Record
from stabrad._search.stations import station_count

Stations: TypeAlias = Sequence[Sequence[Task]]


@attrs.frozen(kw_only=True)
class Delta(Record):
    """A value of δ or Δ, with the station u of b0, the rival's station k and the β that gave it.

    Those are None where the value is infinite, as the minimum of nothing.
    """

    value: Drift
    u: int | None = None
    k: int | None = None
    beta: int | None = None


@attrs.frozen
class Loads:
    """A balance as the formulas see it: each station's load and manual tasks."""

    loads: list[Fraction]
    manual: list[frozenset[Task]]

    @classmethod
    def of(cls, line: Instance, balance: Stations) -> "Loads":
        """Return the view of a balance that is known to hold each task once."""
        manual = frozenset(line.manual)
        return cls([line.times.load(s) for s in balance], [manual.intersection(s) for s in balance])

    @property
    def cycle_time(self) -> Fraction:
        """c(b, t)."""
        return max(self.loads)

    @property
    def critical(self) -> frozenset[frozenset[Task]]:
        """W(b, t)."""
        stations = zip(self.loads, self.manual, strict=True)
        return frozenset(manual for load, manual in stations if load == self.cycle_time)


def require_positive(line: Instance) -> None:
    """Refuse an instance outside the paper's assumptions."""
    if line.weights is not None and any(line.weights[task] != 1 for task in line.manual):
        raise InputError(
            "the paper lets all tasks drift alike, but these have weights; use 'radius'"
        )
    if line.uncertain_stations:
        raise InputError("the paper has no uncertain stations, but this line does; use 'radius'")
    for task, units in line.times.units.items():
        if units == 0:
            raise InputError(
                f"the paper assumes positive times, but task {task} takes 0; "
                "'radius' allows that, and computes Definition 1"
            )


def _views(line: Instance, *balances: Stations) -> list[Loads]:
    require_positive(line)
    roster = Roster(line.times)
    return [Loads.of(line, roster.partition(balance)) for balance in balances]


def _pair(line: Instance, b0: Stations, rival: Stations, u: int, k: int) -> list[Loads]:
    if not (1 <= u <= len(b0) and 1 <= k <= len(rival)):
        raise InputError(f"there is no pair of stations u = {u}, k = {k}; they count from 1")
    return _views(line, b0, rival)


def critical_sets(line: Instance, balance: Stations) -> frozenset[frozenset[Task]]:
    """Return W(b, t): the manual tasks of each station that meets equality (2)."""
    return _views(line, balance)[0].critical


def formula6(line: Instance, b0: Stations, rival: Stations, u: int, k: int) -> Drift:
    """Return the drift at which stations u and k tie, if times could become negative."""
    ours, theirs = _pair(line, b0, rival, u, k)
    return _unclipped(ours, theirs, u, k, theirs.loads[k - 1])


def formula7(line: Instance, b0: Stations, rival: Stations, u: int, k: int) -> Delta:
    """Return (6) corrected for times that reach zero."""
    ours, theirs = _pair(line, b0, rival, u, k)
    return _clipped(line, ours, theirs, u, k, theirs.loads[k - 1])


def formula8(line: Instance, b0: Stations, rival: Stations) -> Delta:
    """Return δ(b0, b_r, t) for a rival that is not optimal."""
    return delta8(line, *_views(line, b0, rival))


def formula11(line: Instance, b0: Stations, rival: Stations, u: int, k: int) -> Drift:
    """Return (6) for an optimal rival, whose cycle time stands for the load of k."""
    ours, theirs = _pair(line, b0, rival, u, k)
    return _unclipped(ours, theirs, u, k, theirs.cycle_time)


def formula12(line: Instance, b0: Stations, rival: Stations, u: int, k: int) -> Delta:
    """Return (11) corrected for times that reach zero."""
    ours, theirs = _pair(line, b0, rival, u, k)
    return _clipped(line, ours, theirs, u, k, theirs.cycle_time)


def formula13(line: Instance, b0: Stations, rival: Stations) -> Delta:
    """Return δ(b0, b_s, t) for a rival that is optimal too."""
    return delta13(line, *_views(line, b0, rival))


def bound15(line: Instance, b0: Stations, rival: Stations) -> Drift:
    """Return the right-hand side of (15): the rival cannot win at a smaller drift."""
    return lemma3_bound(line, *_views(line, b0, rival))


def bound16(line: Instance) -> Fraction:
    """Return the lower bound (16) on the cycle time, rounded up only if all times are whole."""
    require_positive(line)
    mean = line.times.load(line.tasks) / station_count(line)
    return Fraction(math.ceil(mean)) if line.times.scale == 1 else mean


def delta8(line: Instance, ours: Loads, theirs: Loads) -> Delta:
    """Compute (8)."""
    peak = ours.cycle_time
    return _min_max(line, ours, theirs, lambda _, load_k: load_k > peak)


def delta13(line: Instance, ours: Loads, theirs: Loads) -> Delta:
    """Compute (13)."""
    peak = theirs.cycle_time
    return _min_max(line, ours, theirs, lambda load_u, load_k: load_u < peak == load_k)


def lemma3_bound(line: Instance, ours: Loads, theirs: Loads) -> Drift:
    """Compute the right-hand side of (15)."""
    most = min(len(line.manual), max(map(len, ours.manual)) + max(map(len, theirs.manual)))
    return (theirs.cycle_time - ours.cycle_time) / most if most else math.inf


def _min_max(
    line: Instance, ours: Loads, theirs: Loads, counts: Callable[[Fraction, Fraction], bool]
) -> Delta:
    maxima = []
    for u, load_u in enumerate(ours.loads, 1):
        over_k = [
            _clipped(line, ours, theirs, u, k, load_k)
            for k, load_k in enumerate(theirs.loads, 1)
            if counts(load_u, load_k) and ours.manual[u - 1] != theirs.manual[k - 1]
        ]
        if over_k:
            maxima.append(max(over_k, key=lambda delta: delta.value))
    return min(maxima, key=lambda delta: delta.value, default=Delta(value=math.inf))


def _unclipped(ours: Loads, theirs: Loads, u: int, k: int, load: Fraction) -> Drift:
    differing = len(ours.manual[u - 1] ^ theirs.manual[k - 1])
    return (load - ours.loads[u - 1]) / differing if differing else math.inf


def _clipped(line: Instance, ours: Loads, theirs: Loads, u: int, k: int, load: Fraction) -> Delta:
    differing = len(ours.manual[u - 1] ^ theirs.manual[k - 1])
    if not differing:
        return Delta(value=math.inf)
    falling = sorted(line.times[task] for task in theirs.manual[k - 1] - ours.manual[u - 1])
    values = [
        (load - ours.loads[u - 1] - at_zero) / max(1, differing - beta)
        for beta, at_zero in enumerate(accumulate(falling, initial=Fraction(0)))
    ]
    return Delta(value=max(values), u=u, k=k, beta=values.index(max(values)))
