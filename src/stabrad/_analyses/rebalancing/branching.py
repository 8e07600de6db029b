"""Lists every way to meet the knapsack constraints within some moves, for one matching of stations.

A task is *free* while it is at home and may yet move. It is *lifted*, at the cost of a move, and is
then *loose* until it is put down for good. Each branch lifts one task out of a set that cannot all
stay, and fixes those that earlier branches lifted, so no balance is met twice.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from stabrad._analyses.rebalancing.improvements import Improvement, KnapsackConstraint
from stabrad._analyses.rebalancing.moves import Matching, Start
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._search.task_sets import members
from stabrad._tuning import Moves

_IMPOSSIBLE = 10**9


class _Node(NamedTuple):
    stations: list[int]
    loads: list[int]
    free: int
    loose: int
    moves_left: int


class Branching:
    """One depth-first search, which branches on the first of the knapsack constraints."""

    def __init__(
        self,
        constraints: SideConstraints,
        start: Start,
        matching: Matching,
        improvement: Improvement,
    ) -> None:
        self._constraints, self._start = constraints, start
        knapsack, *self._other_knapsacks = improvement.knapsacks or [
            KnapsackConstraint((0,) * len(constraints.order), 0)
        ]
        self._weights, self._room = knapsack.weights, knapsack.room
        homes = [() if origin is None else start.balance[origin] for origin in matching]
        self._heaviest_first = [
            self._by_weight(map(constraints.index.__getitem__, t)) for t in homes
        ]
        self._home = {task: k for k, tasks in enumerate(self._heaviest_first) for task in tasks}
        self._stations = list(map(constraints.bits, homes))
        self._clashes: list[int] = []

    def leaves(self, moves: int) -> Iterator[list[int] | None]:
        """Yield the stations of each such way, and None for each other node."""
        root = self._root(moves)
        stack = [iter([root] if root else [])]
        while stack:
            if (node := next(stack[-1], None)) is None:
                stack.pop()
                continue
            needs = self._needs(node)
            if needs is None:
                yield None
            elif node.loose:
                stack.append(self._put_down(node, needs))
                yield None
            elif (suspects := self._conflict(node, needs)) is not None:
                stack.append(self._lift_one(node, suspects))
                yield None
            else:
                yield node.stations
                # The plugin may refuse it, or rank it by more than the constraints know.
                stack.append(self._lift_one(node, members(node.free)))

    def _by_weight(self, tasks: Iterable[int]) -> list[int]:
        return sorted(tasks, key=self._weights.__getitem__, reverse=True)

    def _root(self, moves: int) -> _Node | None:
        constraints, home = self._constraints, self._home
        placed = sum(self._stations)
        loads = [sum(map(self._weights.__getitem__, tasks)) for tasks in self._heaviest_first]
        left = moves - (len(self._start.home) - len(home))
        node = _Node(
            self._stations, loads, placed, (1 << len(constraints.order)) - 1 - placed, left
        )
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

    def _lifted(self, node: _Node, tasks: int, free: int) -> _Node:
        stations, loads = node.stations.copy(), node.loads.copy()
        for task in members(tasks):
            stations[self._home[task]] ^= 1 << task
            loads[self._home[task]] -= self._weights[task]
        left = node.moves_left - tasks.bit_count()
        return _Node(stations, loads, free & ~tasks, node.loose | tasks, left)

    def _need(self, station: int, load: int, free: int) -> int:
        """Return the fewest tasks that must leave a station for its load to fit."""
        excess, count = load - self._room, 0
        if excess <= 0:
            return 0
        for task in self._heaviest_first[station]:
            if free >> task & 1:
                count += 1
                excess -= self._weights[task]
                if excess <= 0:
                    return count
        return _IMPOSSIBLE

    def _needs(self, node: _Node) -> list[int] | None:
        """Return each station's `_need`, or None if the moves that are left cannot suffice."""
        stations, loads, free, loose, left = node
        room = self._room
        needs = [self._need(k, load, free) if load > room else 0 for k, load in enumerate(loads)]
        arrivals = left + loose.bit_count()
        if sum(needs) > left or (self._constraints.is_line and stations.count(0) > arrivals):
            return None
        # Only stations that get a task can take up what is too much elsewhere.
        surplus = sum(load - room for load in loads if load > room)
        surplus += sum(map(self._weights.__getitem__, members(loose)))
        if surplus > sum(room - load for load in sorted(loads)[:arrivals] if load < room):
            return None
        if self._clashes and len(self._open_clashes(node)) > left:
            return None
        return needs

    def _open_clashes(self, node: _Node) -> list[int]:
        """Return disjoint pairs of tasks that are both still at home, and cannot both stay."""
        at_home = sum(now & was for now, was in zip(node.stations, self._stations, strict=True))
        pairs = []
        for pair in self._clashes:
            if pair & at_home == pair:
                pairs.append(pair)
                at_home ^= pair
        return pairs

    def _conflict(self, node: _Node, needs: list[int]) -> Iterable[int] | None:
        """Return tasks of which one must move, or None if no fault is known."""
        constraints = self._constraints
        if self._clashes and (pairs := self._open_clashes(node)):
            return members(min(pairs, key=lambda pair: (pair & node.free).bit_count()))
        if any(needs):
            worst = max(range(len(needs)), key=lambda k: (needs[k], node.loads[k]))
            return self._heaviest_first[worst]
        for tasks in node.stations if constraints.kinds or self._other_knapsacks else ():
            if constraints.is_mixed(tasks):
                # Some kind leaves altogether, so one task of each stands for it.
                present = (kind & tasks for kind in constraints.kinds if kind & tasks)
                return [next(members(kind)) for kind in present if not kind & ~node.free]
            for knapsack in self._other_knapsacks:
                if sum(map(knapsack.weights.__getitem__, members(tasks))) > knapsack.room:
                    return members(tasks)
        return members(node.free) if constraints.is_line and 0 in node.stations else None

    def _lift_one(self, node: _Node, suspects: Iterable[int]) -> Iterator[_Node]:
        free = node.free
        for task in suspects if node.moves_left else ():
            if free >> task & 1:
                yield self._lifted(node, 1 << task, free)
                free ^= 1 << task
                k = self._home[task]
                if self._need(k, node.loads[k], free) > node.moves_left:
                    return

    def _put_down(self, node: _Node, needs: list[int]) -> Iterator[_Node]:
        up_to = [0, *accumulate(node.stations, or_)]
        loose = self._by_weight(members(node.loose))[: Moves.tasks_compared]
        task, places = loose[0], self._places(node, loose[0], needs, up_to)
        for other in loose[1:]:
            if len(places) < 2:
                break
            if len(fewer := self._places(node, other, needs, up_to)) < len(places):
                task, places = other, fewer
        for _, _, k, forced in sorted(places):
            stations, loads, free, still_loose, left = self._lifted(node, forced, node.free)
            stations[k] |= 1 << task
            loads[k] += self._weights[task]
            yield _Node(stations, loads, free, still_loose ^ 1 << task, left)

    def _places(
        self, node: _Node, task: int, needs: list[int], up_to: list[int]
    ) -> list[tuple[int, int, int, int]]:
        """Return the least cost, the load, the index and the evicted tasks of each station."""
        constraints, (stations, loads, free, _, left) = self._constraints, node
        placed, weight, home = up_to[-1], self._weights[task], self._home.get(task)
        earlier, later = constraints.earlier[task] & placed, constraints.later[task]
        together, apart, allowed = (
            constraints.together[task] & placed,
            constraints.apart[task],
            constraints.pins.get(task),
        )
        fixed, all_needs, places = ~free, sum(needs), []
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
            need = self._need(k, loads[k] + weight, free)
            own = max(need, evicted) if forced & here else need + evicted
            if (cost := max(own, all_needs - needs[k] + need)) <= left:
                places.append((cost, loads[k], k, forced))
        return places
