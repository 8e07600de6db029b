"""Runs the greedy rules on any problem, and keeps the balances that its plugin accepts."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from stabrad._engine.clock import Clock
from stabrad._engine.greedy.rules import (
    Costs,
    Line,
    Loads,
    earliest_finish,
    ever_tighter,
    shortest_first,
)
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.tabulation import TabulatedModel
from stabrad._model.balances import with_idle
from stabrad._model.budget import OutOfSteps, polled
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._search.packer import Packer
from stabrad._search.stations import split_stations
from stabrad._tuning import Rounds


def greedy_balances(
    oracle: DecisionOracle, times: Times, clock: Clock, known: Balance | None
) -> Iterator[Balance]:
    """Yield feasible balances, the cheapest to make first. A `known` one is their pattern."""
    problem = oracle.problem
    for balance in polled(_Proposals(oracle, times, clock, known).all(), clock.check):
        clock.check()
        if problem.accepts(balance) and problem.admits(balance):
            balance = problem.adopt(balance)
            if problem.broken_limit(balance, times) is None:
                yield balance


class _Proposals:
    def __init__(
        self, oracle: DecisionOracle, times: Times, clock: Clock, known: Balance | None
    ) -> None:
        self._oracle, self._times, self._clock, self._known = oracle, times, clock, known
        self._problem = problem = oracle.problem
        instance, index = problem.instance, problem.roster.position
        self._tasks = instance.tasks
        # With several times for a task, the instance's one stands for them where no model helps.
        self._plain = instance.times if problem.timing.owners else times
        self._sizes = [self._plain.units[task] / self._plain.scale for task in self._tasks]
        arcs = [(index[before], index[after]) for before, after in instance.precedence]
        self._line = Line(len(self._tasks), arcs, clock.check)

    def all(self) -> Iterator[Balance]:
        problem = self._problem
        capacity = problem.instance.cycle_time
        if problem.limit_shape == "capacity" and self._known is not None:
            capacity = Fraction(-problem.limits(self._known)[0].constant)
        if capacity is not None and problem.limit_shape != "none":
            loads = self._line.in_order([self._sizes] * len(self._tasks), float(capacity))
            if loads is not None:
                yield self._named(loads)
        tables = list(self._cost_tables())
        for rule in self._without_arcs, self._along_arcs, self._packed:
            for costs in tables:
                yield from rule(costs)

    def _cost_tables(self) -> Iterator[Sequence[Costs]]:
        """Yield, for each likely number of stations, what the tasks cost in each station."""
        problem, known = self._problem, self._known
        tabulated_models = (
            []
            if self._oracle.has_search
            else self._oracle.tabulated_models[-Rounds.greedy_counts :]
        )
        tabulated_models = [each for each in tabulated_models if each.is_usable]
        for each in tabulated_models:
            yield self._costs_in(each)
        if known is not None and not tabulated_models:
            factors = [1.0] * len(known)
            for term in problem.terms(known) if problem.term_shape == "affine" else ():
                if station := problem.station_of(term, known):
                    factors[station - 1] = float(max(term.coefficients.values()))
            scaled = {each: [abs(each) * size for size in self._sizes] for each in set(factors)}
            yield [scaled[factor] for factor in factors]
        counts = {len(known or ()), *(each.model.stations for each in tabulated_models)}
        if (stations := problem.instance.stations) and stations not in counts:
            yield [self._sizes] * stations

    def _costs_in(self, tabulated: TabulatedModel) -> Sequence[Costs]:
        by_station = {table.station: table for table in tabulated.terms}
        rows: list[Costs] = []
        for station, slots in enumerate(tabulated.by_station):
            row = self._sizes
            if (table := by_station.get(station)) is not None and slots:
                row = [
                    math.inf if (task, slots[0]) in tabulated.barred else 0.0
                    for task in range(len(self._tasks))
                ]
                for (task, slot), part in table.adds.items():
                    row[task] += abs(float(part.at(self._times))) * (slot == slots[0])
            rows.append(rows[-1] if rows and rows[-1] == row else row)
        return rows

    def _without_arcs(self, costs: Sequence[Costs]) -> Iterator[Balance]:
        if self._problem.order_matters:
            yield self._named(shortest_first(self._sizes, len(costs)))
        yield self._named(earliest_finish(costs, self._clock.check))

    def _along_arcs(self, costs: Sequence[Costs]) -> Iterator[Balance]:
        are_alike = all(own is costs[0] for own in costs)
        least = costs[0] if are_alike else list(map(min, zip(*costs, strict=True)))
        low = max(max(least), sum(least) / len(costs))
        for rule in [self._line.in_order] + [self._line.in_any_order] * (not are_alike):
            for loads in ever_tighter(partial(rule, costs), low, math.inf):
                balance, missing = self._named(loads), len(costs) - len(loads)
                yield split_stations(balance, len(costs)) if missing else balance
                if missing:
                    yield with_idle(balance, len(costs))

    def _packed(self, costs: Sequence[Costs]) -> Iterator[Balance]:
        """Ask the packing search, which knows the rules, for a straight line."""
        if self._oracle.has_search or len(costs) > len(self._tasks):
            return
        packer, index = Packer(self._problem.instance, rules=True), self._problem.roster.position

        def pack(room: float) -> Loads | None:
            with suppress(OutOfSteps):
                budget, capacity = self._clock.budget(Rounds.greedy_packing_steps), Fraction(room)
                packed = packer.pack(
                    self._plain, budget, capacity=capacity, stations=len(costs), exactly=True
                )
                return [[index[task] for task in tasks] for tasks in packed] if packed else None
            return None

        low = max(max(self._sizes), sum(self._sizes) / len(costs))
        yield from map(self._named, ever_tighter(pack, low, math.inf))

    def _named(self, loads: Loads) -> Balance:
        return tuple(tuple(map(self._tasks.__getitem__, load)) for load in loads)
