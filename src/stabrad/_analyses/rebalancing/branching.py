"""Lists every way to meet the knapsack constraints within some moves, for one matching of stations.

A task is *free* while it is at home and may yet move. It is *lifted*, at the cost of a move, and is
then *loose* until it is put down for good. Each branch lifts one task out of a set that cannot all
stay, and fixes those that earlier branches lifted, so no balance is met twice.

The overloaded stations of a long line are nearly independent, so a search in a fixed order would
fail at one of them again for every way to repair the others. This one repairs first the stations
that have failed most (Boussemart, Hemery, Lecoutre and Sais's weighting of constraints). If it
meets no balance for long, it starts again in that order, with a Lagrangian bound.
"""

import math
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import accumulate, islice, repeat
from operator import or_
from typing import NamedTuple

import attrs

from stabrad._analyses.rebalancing.improvements import IMPOSSIBLE, Improvement, KnapsackConstraint
from stabrad._analyses.rebalancing.moves import Matching, Start
from stabrad._analyses.rebalancing.relaxation import ONE_MOVE, Multipliers, Relaxation, ascent
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._search.task_sets import as_set, members
from stabrad._tuning import Moves


class Node(NamedTuple):
    """A state of the search. On a line with paces, `crews` has those open to each station."""

    stations: list[int]
    loads: list[int]
    free: int
    loose: int
    moves_left: int
    crews: tuple[range, ...]


class _Place(NamedTuple):
    """A station for a loose task. Places sort by promise."""

    bound: int
    moves: int
    load: int
    station: int
    evicted: int


@attrs.define
class WarmStart:
    """What one search hands to the next. It changes their speed, and never what they find.

    Attributes
    ----------
    failures
        How often each station could not be repaired.
    multipliers
        The best of the last relaxation.
    shedding
        `Improvement.shedding` of the last improvement, with the answers that it has given.
    """

    failures: Counter[int] = attrs.Factory(Counter)
    multipliers: Multipliers = attrs.Factory(dict)
    shedding: dict[Improvement, Callable[[int, int], tuple[int, ...]]] = attrs.Factory(dict)


class Branching:
    """One depth-first search, which branches on the first of the knapsack constraints."""

    def __init__(
        self,
        constraints: SideConstraints,
        start: Start,
        matching: Matching,
        improvement: Improvement,
        warm_start: WarmStart,
    ) -> None:
        self._constraints, self._start, self._warm_start = constraints, start, warm_start
        knapsack, *self._other_knapsacks = improvement.knapsacks or [
            KnapsackConstraint((0,) * len(constraints.order), 0)
        ]
        self._knapsack, self._weights, self._room = knapsack, knapsack.weights, knapsack.room
        homes = [() if origin is None else start.balance[origin] for origin in matching]
        self._heaviest_first = [
            self._by_weight(map(constraints.index.__getitem__, t)) for t in homes
        ]
        self._home = {task: k for k, tasks in enumerate(self._heaviest_first) for task in tasks}
        self._stations = list(map(constraints.bits, homes))
        self._clashes: list[int] = []
        self._relaxation: Relaxation | None = None
        self._most_bound = 0
        self._repairs_begun = 0
        self._must_fill = self._may_close = False
        self.node_cost = 1 + len(matching) // Moves.stations_per_node

    def leaves(self, moves: int, *, may_close: bool = False) -> Iterator[list[int] | None]:
        """Yield the stations of each such way, and None for each other node's worth of work.

        With `may_close`, a station of a straight line may lose all its tasks, and is then left out.
        """
        self._must_fill = self._constraints.is_line and not may_close
        self._may_close = may_close
        if (root := self._root(moves)) is None:
            return
        self._most_bound = root.moves_left * ONE_MOVE
        nodes = Moves.nodes_before_restart if any(self._weights) else math.inf
        tightening = self._tighten(root)
        while not (yield from self._search(root, nodes)):
            yield from islice(tightening, math.ceil(nodes * Moves.ascent_share))
            nodes *= Moves.restart_growth

    def _search(self, root: Node, nodes: float) -> Generator[list[int] | None, None, bool]:
        """Do as `leaves` does, but return False if the first so many nodes hold no leaf."""
        stack = [iter([root])]
        while stack:
            if (node := next(stack[-1], None)) is None:
                stack.pop()
                continue
            if (nodes := nodes - 1) < 0:
                return False
            needs = self._needs(node)
            if needs is None or self._bound(node) > self._most_bound:
                yield None
            elif node.loose:
                stack.append(self._put_down(node, needs))
                yield None
            elif self._clashes and (pairs := self._open_clashes(node)):
                pair = min(pairs, key=lambda pair: (pair & node.free).bit_count())
                stack.append(self._lift_one(node, members(pair)))
                yield None
            elif any(needs):
                stack.append(self._relieve(node, needs))
                yield None
            elif (branches := self._save_a_person(node)) is not None:
                stack.append(branches)
                yield None
            elif (suspects := self._conflict(node)) is not None:
                stack.append(self._lift_one(node, suspects))
                yield None
            else:
                nodes = math.inf
                yield list(filter(None, node.stations)) if self._may_close else node.stations
                # The plugin may refuse it, or rank it by more than the constraints know.
                stack.append(self._lift_one(node, members(node.free)))
        return True

    def _first_crews(self) -> tuple[range, ...]:
        return ()

    def _save_a_person(self, node: Node) -> Iterator[Node] | None:
        """Return the branches of a node whose stations all fit, if they need too many people."""
        return None

    def _tighten(self, root: Node) -> Iterator[None]:
        """Set up the relaxation and improve it, yielding once for each node's worth of work."""
        if len(self._weights) * len(root.stations) > Moves.most_pairs_relaxed:
            return
        places = {}
        for task in members(root.free | root.loose):
            found = self._places_from(root, task)
            if found or root.loose >> task & 1:
                places[task] = {place.station: place.evicted for place in found}
            yield None
        stuck = root.free & ~as_set(places)
        places = {
            j: {k: out for k, out in at.items() if not out & stuck} for j, at in places.items()
        }
        first = Relaxation(self._knapsack, root.stations, places, {})
        warm = first.with_multipliers(self._warm_start.multipliers)
        for best in ascent(max(first, warm, key=Relaxation.root_bound)):
            self._relaxation, self._warm_start.multipliers = best, best.multipliers
            if best.root_bound() > self._most_bound:
                return
            yield from repeat(None, len(root.stations))

    def _bound(self, node: Node) -> int:
        return self._relaxation.bound(node.stations, node.free) if self._relaxation else 0

    def _by_weight(self, tasks: Iterable[int]) -> list[int]:
        return sorted(tasks, key=self._weights.__getitem__, reverse=True)

    def _root(self, moves: int) -> Node | None:
        constraints, home = self._constraints, self._home
        placed = sum(self._stations)
        loads = [sum(map(self._weights.__getitem__, tasks)) for tasks in self._heaviest_first]
        left = moves - (len(self._start.home) - len(home))
        loose = (1 << len(constraints.order)) - 1 - placed
        node = Node(self._stations, loads, placed, loose, left, self._first_crews())
        strays = [
            t for t, allowed in constraints.pins.items() if t in home and home[t] not in allowed
        ]
        node = self._lifted(node, sum(1 << task for task in strays), node.free)
        if self._needs(node) is None:
            return None
        self._clashes = [
            1 << a | 1 << b
            for a, b in constraints.arcs
            if a in home and b in home and home[a] > home[b]
        ]
        for task, k in home.items():
            here = self._stations[k]
            if (
                wrong := (
                    constraints.together[task] & placed & ~here | constraints.apart[task] & here
                )
                >> task
            ):
                self._clashes += [1 << task | 1 << task + step for step in members(wrong)]
        return node

    def _lifted(self, node: Node, tasks: int, free: int) -> Node:
        stations, loads = node.stations.copy(), node.loads.copy()
        for task in members(tasks):
            stations[self._home[task]] ^= 1 << task
            loads[self._home[task]] -= self._weights[task]
        left = node.moves_left - tasks.bit_count()
        return Node(stations, loads, free & ~tasks, node.loose | tasks, left, node.crews)

    def _need(self, node: Node, station: int, free: int, arriving: int | None = None) -> int:
        """Return the fewest free tasks that must leave a station for it to fit, with an arrival."""
        excess, count = node.loads[station] - self._room, 0
        if arriving is not None:
            excess += self._weights[arriving]
        if excess <= 0:
            return 0
        for task in self._heaviest_first[station]:
            if free >> task & 1:
                count += 1
                excess -= self._weights[task]
                if excess <= 0:
                    return count
        return IMPOSSIBLE

    def _needs(self, node: Node) -> list[int] | None:
        """Return each station's `_need`, or None if the moves that are left cannot suffice."""
        left = node.moves_left
        if self._must_fill and node.stations.count(0) > left + node.loose.bit_count():
            return None
        needs = self._loads_need(node)
        if needs is None or (self._clashes and len(self._open_clashes(node)) > left):
            return None
        return needs

    def _loads_need(self, node: Node) -> list[int] | None:
        """Do as `_needs` does, going by the loads alone."""
        room, free = self._room, node.free
        needs = [self._need(node, k, free) if x > room else 0 for k, x in enumerate(node.loads)]
        return needs if sum(needs) <= node.moves_left and self._has_gaps(node) else None

    def _has_gaps(self, node: Node) -> bool:
        """Tell whether the stations that can still get a task have room for what is too much."""
        loads, room, arrivals = node.loads, self._room, node.moves_left + node.loose.bit_count()
        surplus = sum(load - room for load in loads if load > room)
        surplus += sum(map(self._weights.__getitem__, members(node.loose)))
        return surplus <= sum(room - load for load in sorted(loads)[:arrivals] if load < room)

    def _open_clashes(self, node: Node) -> list[int]:
        """Return disjoint pairs of tasks that are both still at home, and cannot both stay."""
        at_home = sum(now & was for now, was in zip(node.stations, self._stations, strict=True))
        pairs = []
        for pair in self._clashes:
            if pair & at_home == pair:
                pairs.append(pair)
                at_home ^= pair
        return pairs

    def _relieve(self, node: Node, needs: list[int]) -> Iterator[Node]:
        """Branch on the first task to leave an overloaded station."""
        failures, over = self._warm_start.failures, [k for k, need in enumerate(needs) if need]
        # A station that has taken a task continues a chain of moves, which is finished first.
        chained = [k for k in over if node.stations[k] & ~self._stations[k]]
        k = max(chained or over, key=lambda k: (failures[k], needs[k], node.loads[k]))
        suspects = [task for task in self._heaviest_first[k] if node.free >> task & 1]
        if len(over) > 1 or self._relaxation:
            first = suspects[: Moves.tasks_compared]
            best = {task: min(self._places_from(node, task), default=None) for task in first}
            promise = {task: place[:2] for task, place in best.items() if place}
            suspects.sort(key=lambda task: promise.get(task, (math.inf,)))
        self._repairs_begun += not chained
        begun = self._repairs_begun
        yield from self._lift_one(node, suspects)
        if not chained and self._repairs_begun == begun:
            failures[k] += 1

    def _conflict(self, node: Node) -> Iterable[int] | None:
        """Return tasks of which one must move though all loads fit, or None if none is known."""
        constraints = self._constraints
        for tasks in node.stations if constraints.kinds or self._other_knapsacks else ():
            if constraints.is_mixed(tasks):
                # Some kind leaves altogether, so one task of each stands for it.
                present = (kind & tasks for kind in constraints.kinds if kind & tasks)
                return [next(members(kind)) for kind in present if not kind & ~node.free]
            for knapsack in self._other_knapsacks:
                if not knapsack.fits([*members(tasks)]):
                    return members(tasks)
        return members(node.free) if self._must_fill and 0 in node.stations else None

    def _lift_one(self, node: Node, suspects: Iterable[int]) -> Iterator[Node]:
        free = node.free
        for task in suspects if node.moves_left else ():
            if free >> task & 1:
                yield self._lifted(node, 1 << task, free)
                free ^= 1 << task
                k = self._home[task]
                if self._need(node, k, free) > node.moves_left:
                    return

    def _put_down(self, node: Node, needs: list[int]) -> Iterator[Node]:
        up_to = [0, *accumulate(node.stations, or_)]
        loose = self._by_weight(members(node.loose))[: Moves.tasks_compared]
        task, places = loose[0], self._places(node, loose[0], needs, up_to)
        for other in loose[1:]:
            if len(places) < 2:
                break
            if len(fewer := self._places(node, other, needs, up_to)) < len(places):
                task, places = other, fewer
        for _, _, _, k, forced in sorted(places):
            stations, loads, free, still_loose, left, crews = self._lifted(node, forced, node.free)
            stations[k] |= 1 << task
            loads[k] += self._weights[task]
            yield Node(stations, loads, free, still_loose ^ 1 << task, left, crews)

    def _places_from(self, node: Node, task: int) -> list[_Place]:
        """Return the `_places` that a free or loose task would have once it is lifted."""
        node = self._lifted(node, 1 << task & node.free, node.free)
        if (needs := self._needs(node)) is None:
            return []
        return self._places(node, task, needs, [0, *accumulate(node.stations, or_)])

    def _places(self, node: Node, task: int, needs: list[int], up_to: list[int]) -> list[_Place]:
        """Return the stations that a loose task can go to with the moves that are left."""
        constraints, (stations, loads, free, _, left, _) = self._constraints, node
        placed, home = up_to[-1], self._home.get(task)
        earlier, later = constraints.earlier[task] & placed, constraints.later[task]
        together, apart, allowed = (
            constraints.together[task] & placed,
            constraints.apart[task],
            constraints.pins.get(task),
        )
        fixed, all_needs, places = ~free, sum(needs), []
        overloaded = sum(here for here, need in zip(stations, needs, strict=True) if need)
        relaxation, bound_now = self._relaxation, self._bound(node)
        for k, here in enumerate(stations):
            forced = earlier & ~up_to[k + 1] | later & up_to[k]
            if together or apart:
                forced |= together & ~here | apart & here
            if k == home or forced & fixed or (evicted := forced.bit_count()) > left:
                continue
            if (allowed and k not in allowed) or (
                constraints.kinds and constraints.is_mixed(here & fixed | 1 << task)
            ):
                continue
            need = self._need(node, k, free, task)
            own = max(need, evicted) if forced & here else need + evicted
            # A task evicted from a station that fits is a move besides all the needs.
            besides = (forced & ~overloaded & ~here).bit_count()
            if (cost := max(own, all_needs - needs[k] + need + besides)) > left:
                continue
            bound = bound_now
            if relaxation:
                bound += relaxation.profit(k, here, free)
                bound -= relaxation.profit(k, here | 1 << task, free)
            if bound <= self._most_bound:
                rank = bound * Moves.bound_resolution // ONE_MOVE
                places.append(_Place(rank, cost, loads[k], k, forced))
        return places
