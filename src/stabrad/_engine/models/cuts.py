"""Makes cutting planes: linear constraints on a model's choices that every winning rival obeys.

A rival that beats a term u somewhere in a box also beats it there with any convex combination v of
its own terms. So sum_j max over t'_j of (u_j - v_j)·t'_j > τ. Each summand depends only on the slot
of task j, which makes the inequality linear in the choices.

A budget of Γ·r is relaxed with a Lagrange multiplier μ ≥ 0, its price: each summand loses
μ·|t'_j - t_j| / w_j before it is maximised, and the sum gains μ·Γ·r.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence, Sized
from fractions import Fraction
from functools import partial
from typing import Any

import attrs

from stabrad._engine.models.requirements import Level, Requirement
from stabrad._hooks.tabulation import Choice, Table, TabulatedModel
from stabrad._model.affine import Affine
from stabrad._model.budget import poll
from stabrad._model.numbers import common_denominator
from stabrad._model.tasks import Task


@attrs.frozen
class ConvexCombination:
    """Multipliers of a model's terms and limits, by index, and of the budget if there is one.

    Any such give a valid cutting plane.
    """

    terms: tuple[tuple[int, int], ...] = ()
    limits: tuple[tuple[int, int], ...] = ()
    price: Fraction | int = 0


@attrs.frozen(eq=False)
class Cut:
    """The costs of the choices made add up to at most `bound`.

    Attributes
    ----------
    station
        The only station whose choices cost anything, if there is one.
    """

    costs: Mapping[Any, int]
    bound: int
    station: int | None = None

    @property
    def most_units(self) -> int:
        """How many costs a solution can incur at most."""
        return len({task for task, _ in self.costs})

    def expressions(self, model: Any, choices: Sequence[Sequence[Any]]) -> list[Any]:
        """Return what the costs multiply, in a model whose `choices` go by task and slot."""
        return [choices[task][slot] for task, slot in self.costs]

    def span(self) -> tuple[int, int]:
        """Return numbers that no total is below, and above."""
        least: dict[int, int] = defaultdict(int)
        most: dict[int, int] = defaultdict(int)
        for (task, _), cost in self.costs.items():
            if cost > most[task]:
                most[task] = cost
            elif cost < least[task]:
                least[task] = cost
        return sum(least.values()), sum(most.values())


def first_prices(requirement: Requirement) -> list[Fraction | int]:
    """Return the prices of the budget to start with: 0, and the most that a unit of it can gain."""
    budget, slopes = requirement.levels[0].budget, requirement.slopes or {}
    if budget is None:
        return [0]
    gains = (weight * max(1, slopes.get(key, 1)) for key, weight in budget.weights.items())
    return [0, max(gains, default=0)]


def singles(
    halves: tuple[Sized, Sized], requirement: Requirement, price: Fraction | int
) -> Iterator[ConvexCombination]:
    """Yield each of the terms alone, if there is a bar, and each of the limits alone."""
    for index in range(len(halves[0]) if requirement.slopes is not None else 0):
        yield ConvexCombination(terms=((index, 1),), price=price)
    for index in range(len(halves[1])):
        yield ConvexCombination(limits=((index, 1),), price=price)


def cut_of(
    tabulated: TabulatedModel, requirement: Requirement, combination: ConvexCombination
) -> Cut:
    """Return the cutting plane that a requirement gives for one convex combination."""
    table = _mixed(
        [(tabulated.terms[index], weight) for index, weight in combination.terms]
        + [(tabulated.limits[index], weight) for index, weight in combination.limits]
    )
    share = sum(weight for _, weight in combination.terms)
    slopes = (
        {key: share * slope for key, slope in (requirement.slopes or {}).items()} if share else {}
    )
    cut = over_levels(
        requirement, bool(share), partial(_in_level, table, slopes, share, price=combination.price)
    )
    return Cut(cut.costs, cut.bound, table.station)


def over_levels(requirement: Requirement, has_bar: bool, in_level: Callable[[Level], Cut]) -> Cut:
    """Return one cut for those of all levels, each of which only settles ties in the one before."""
    is_strict = has_bar and requirement.strictly
    levels = requirement.levels[:-1] if is_strict and requirement.shrinks else requirement.levels
    cut = in_level(levels[-1])
    for level in reversed(levels[:-1]):
        cut = _ranked(in_level(level), cut)
    return _reduced(attrs.evolve(cut, bound=cut.bound - is_strict))


def least_loads(tabulated: TabulatedModel, cuts: Sequence[Cut]) -> Iterator[Cut]:
    """Yield what follows from a cut on every station: each must take what the others cannot.

    CP-SAT does not find this by itself, and is many times faster with it.
    """
    stations, tasks = tabulated.by_station, range(len(tabulated.tasks))
    if len(stations) < 2 or [cut.station for cut in cuts] != list(range(len(stations))):
        return
    # Costs are compared as shares of what all tasks would cost there, so speeds cancel out.
    rows = [
        [min((cut.costs.get((task, slot), 0) for slot in slots), default=0) for task in tasks]
        for cut, slots in zip(cuts, stations, strict=True)
    ]
    totals = [max(1, sum(map(abs, row))) for row in rows]
    whole = math.lcm(*totals)
    rates = [whole // total for total in totals]
    room = sum(cut.bound * rate for cut, rate in zip(cuts, rates, strict=True))
    cheapest = []
    for task in tasks:
        open_to_it = [
            (rows[k][task] * rates[k], k)
            for k, slots in enumerate(stations)
            if not tabulated.barred.issuperset((task, slot) for slot in slots)
        ]
        # Where it has no second choice, any number will do for one.
        cheapest.append([*sorted(open_to_it), (0, -1), (0, -1)])
    if sum(options[0][0] for options in cheapest) > room:
        yield Cut({}, -1)
        return
    for k, (cut, rate) in enumerate(zip(cuts, rates, strict=True)):
        poll()
        elsewhere = [options[options[0][1] == k][0] for options in cheapest]
        excess = sum(elsewhere) - (room - cut.bound * rate)
        if excess > 0:
            costs = {(t, slot): -elsewhere[t] // rate for t in tasks for slot in stations[k]}
            yield _reduced(Cut(costs, -excess // rate, k))


def _mixed(parts: Sequence[tuple[Table, int]]) -> Table:
    if len(parts) == 1 and parts[0][1] == 1:
        return parts[0][0]
    adds: dict[Choice, Affine] = {}
    for table, weight in parts:
        poll()
        for choice, part in table.adds.items():
            adds[choice] = adds[choice] + part * weight if choice in adds else part * weight
    return Table(None, Fraction(sum(table.constant * weight for table, weight in parts)), adds)


def _in_level(
    table: Table,
    slopes: Mapping[Task, Fraction | int],
    share: int,
    level: Level,
    price: Fraction | int,
) -> Cut:
    poll()
    low, high, unit = level.low, level.high, level.scale * level.is_unit
    budget = level.budget if price else None

    def highest(key: Task, slope: Fraction | int) -> Fraction | int:
        end = high[key] if slope > 0 else low[key]
        if budget is None or key not in budget.weights:
            return slope * end
        centre, toll = budget.centre[key], price / budget.weights[key]
        net = 0 if -toll < slope < toll else slope - toll if slope > 0 else slope + toll
        return slope * centre + net * (end - centre)

    best = {key: highest(key, slope) for key, slope in slopes.items()}
    costs = {}
    for choice, part in table.adds.items():
        cost = part.constant * unit
        for key, factor in part.coefficients.items():
            cost += best.get(key, 0) - highest(key, slopes.get(key, 0) - factor)
        costs[choice] = cost
    bound = sum(best.values()) + share * level.offset * level.scale - table.constant * unit
    bound += price * budget.total * level.scale if budget else 0
    scale = common_denominator([bound, *costs.values()])
    return Cut({choice: int(cost * scale) for choice, cost in costs.items()}, int(bound * scale))


def _ranked(first: Cut, second: Cut) -> Cut:
    """Return the cut in which the second only settles a tie in the first."""
    weight = 1 + max(abs(total - second.bound) for total in second.span())
    costs = dict(second.costs)
    for choice, cost in first.costs.items():
        costs[choice] = cost * weight + costs.get(choice, 0)
    return type(first)(costs, first.bound * weight + second.bound)


def _reduced(cut: Cut) -> Cut:
    divisor = math.gcd(*cut.costs.values()) or 1
    kept = {choice: cost // divisor for choice, cost in cut.costs.items() if cost}
    return type(cut)(kept, cut.bound // divisor, cut.station)
