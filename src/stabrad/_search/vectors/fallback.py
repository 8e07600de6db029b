"""The Python fallback for crews and several products: depth first, one station at a time.

It prunes by each product's total time and by maximal loads, and remembers the states that failed.
Sets of tasks are the bits of an int.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import accumulate, islice
from operator import add, gt, sub
from typing import NamedTuple, TypeAlias, cast

from stabrad._model.budget import Budget
from stabrad._model.tasks import Station
from stabrad._search.fallback.graph import End
from stabrad._search.placing import Loads
from stabrad._search.task_sets import RuleSets, members
from stabrad._search.vectors.question import VectorQuestion
from stabrad._tuning import Packing

CrewTest: TypeAlias = Callable[[list[int], int], bool]
"""Tells whether some tasks may be a station with a crew."""


class _State(NamedTuple):
    """The tasks and the people that are left, and how many stations are filled."""

    rest: int
    people: int
    filled: int


class _Branch(NamedTuple):
    idle: int
    load: int
    crew: int


class VectorFallback:
    """Depth-first searches from both ends of the line, in turns."""

    def __init__(self, tasks: int, arcs: Sequence[tuple[int, int]], memory: int) -> None:
        self._ends = [End(tasks, arcs, is_back=back) for back in (False, True)[: 1 + bool(arcs)]]
        self._max_remembered = memory // (300 + tasks // 7)

    def pack(
        self,
        question: VectorQuestion,
        budget: Budget,
        accept: CrewTest | None = None,
        *,
        gaps: bool = True,
        exactly: bool = False,
    ) -> Loads | None:
        """Return the loads in line order, each a `Station`, or None if there are none.

        Without `gaps` no station is empty, whatever the rules. With `exactly`, which needs an
        `accept`, the crews add up to all the people.
        """
        # The number of a station is known only from the front.
        ends = self._ends[:1] if question.has_positions else self._ends
        refuted: dict[_State, int] = {}
        searches = [
            _Search(question, end, accept, gaps, exactly).run(refuted, self._max_remembered)
            for end in ends
        ]
        while True:
            for end, search in zip(ends, searches, strict=True):
                try:
                    for _ in range(Packing.fallback_ticks_per_turn):
                        next(search)
                        budget.spend(Packing.fallback_steps_per_tick)
                except StopIteration as stop:
                    if stop.value is None:
                        return None
                    found = [Station(members(load), crew) for _, load, crew in stop.value]
                    return cast("Loads", found[::-1] if end.is_back else found)


class _Search:
    """One question, seen from one end."""

    def __init__(
        self, question: VectorQuestion, end: End, accept: CrewTest | None, gaps: bool, exactly: bool
    ) -> None:
        self._question, self._end, self._accept, self._exactly = question, end, accept, exactly
        self._limits = limits = question.limits
        self._has_gaps = gaps and question.has_positions
        self._staffed = question.rules.staffed if question.rules else 0
        self._times = list(zip(*(each.ordinary.times for each in limits.knapsacks), strict=True))
        self._rules = question.rules and RuleSets(len(self._times), question.rules)
        self._may_rise = limits.has_uncertain_stations or any(
            any(each.ordinary.rises) for each in limits.knapsacks
        )
        self._zero = (0,) * len(limits.knapsacks)
        self._before = [0] * len(self._times)
        for task in end.order:
            for after in end.next[task]:
                self._before[after] |= 1 << task

    def run(
        self, refuted: dict[_State, int], memory: int
    ) -> Generator[None, None, list[_Branch] | None]:
        """Yield now and then, and return the stations in the order filled."""
        root = _State((1 << len(self._times)) - 1, self._question.people, 0)
        path = [(root, self._branches(root), _Branch(0, 0, 0))]
        while path:
            yield
            state, branches, _ = path[-1]
            try:
                branch = next(branches)
            except StopIteration:
                if len(refuted) >= memory:
                    refuted.clear()
                key = self._key(state)
                refuted[key] = max(state.people, refuted.get(key, 0))
                path.pop()
                continue
            if branch is None:
                continue
            child = _State(state.rest ^ branch.load, state.people - branch.crew, state.filled + 1)
            if not child.rest:
                if child.filled >= self._staffed and not (self._exactly and child.people):
                    return [*(each for _, _, each in path[1:]), branch]
            elif child.people > refuted.get(self._key(child), 0):
                path.append((child, self._branches(child), branch))
        return None

    def _key(self, state: _State) -> _State:
        """Return what tells a state from others. Unless all people must work, more do no harm."""
        filled = state.filled * self._question.has_positions
        return _State(state.rest, state.people * self._exactly, filled)

    def _branches(self, state: _State) -> Iterator[_Branch | None]:
        """Yield the next stations, the fullest of a batch first, and None as a sign of life."""
        tasks = [task for task in self._end.order if state.rest >> task & 1]
        if state.filled == self._question.stations or state.filled + len(tasks) < self._staffed:
            return
        if self._exactly and state.people > len(tasks) * self._limits.max_crew:
            return
        times = [self._times[task] for task in reversed(tasks)]
        later = list(accumulate(times, _plus, initial=self._zero))[::-1]
        yield from [None] * (len(self._times) // 16)
        crews = range(1, min(state.people, self._limits.max_crew) + 1)
        listings = [self._loads(state, crew, tasks, later) for crew in crews]
        while listings:
            batch: list[_Branch] = []
            for listing in listings[:]:
                listed = 0
                for branch in islice(listing, Packing.fallback_loads_sorted):
                    listed += 1
                    yield None
                    batch += filter(None, [branch])
                if not listed:
                    listings.remove(listing)
            yield from sorted(batch)

    def _loads(
        self, state: _State, crew: int, tasks: list[int], later: list[tuple[int, ...]]
    ) -> Iterator[_Branch | None]:
        """List the loads of one crew. `later` has the total times of `tasks` from each one on."""
        rooms, station = self._limits.rooms, state.filled + 1
        room = (rooms[crew],) * len(self._zero)
        # No room is more than its crew's share of this.
        held = (state.people - crew) * (rooms[-1] + 1) // self._limits.max_crew
        least = tuple(total - held for total in later[0])
        # A fuller load might fail the test, or take the task that a later station needs.
        only_maximal = self._accept is None and station >= self._staffed
        may_stay_empty = self._has_gaps and crew == 1 and station > self._staffed

        def may_join(task: int, load: int, idle: tuple[int, ...]) -> bool:
            if self._before[task] & state.rest & ~load or any(map(gt, self._times[task], idle)):
                return False
            load |= 1 << task
            if self._rules and not self._rules.allow(load, station - 1):
                return False
            return not self._may_rise or self._limits.needed([*members(load)], station) <= room[0]

        # Each entry is a load, its idle times, and the place of the next task to try.
        stack = [(0, room, 0)]
        while stack:
            yield None
            load, idle, start = stack.pop()
            missing = tuple(map(add, least, map(sub, idle, room)))
            place = start
            while place < len(tasks) and not may_join(tasks[place], load, idle):
                place += 1
            if any(map(gt, missing, later[place])):
                continue
            if place < len(tasks):
                task = tasks[place]
                fuller = tuple(map(sub, idle, self._times[task]))
                stack += [(load, idle, place + 1), (load | 1 << task, fuller, place + 1)]
                continue
            if not (load or may_stay_empty):
                continue
            outside = members(state.rest ^ load)
            if only_maximal and any(may_join(task, load, idle) for task in outside):
                continue
            if not load or self._accept is None or self._accept([*members(load)], crew):
                yield _Branch(sum(idle), load, crew)


def _plus(one: tuple[int, ...], other: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(map(add, one, other))
