"""Lists the loads worth trying in the next station: the maximal ones that Jackson's rule keeps."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate

from stabrad._model.budget import Budget
from stabrad._search.fallback.graph import End
from stabrad._search.fallback.rules import RulesFromEnd, RuleTracker
from stabrad._search.task_sets import members
from stabrad._tuning import Packing

TICK = -1
"""Stands for a load, as a sign of life."""

_TICK = (0, TICK)


class PackingInstance:
    """Times and a capacity, prepared for filling stations from one end."""

    def __init__(
        self,
        end: End,
        times: list[int],
        capacity: int,
        budget: Budget,
        accept: Callable[[Iterable[int], int], bool] | None,
        rules: RulesFromEnd | None,
    ) -> None:
        self.rules, self.has_uncertain_stations = rules, False
        self.end, self.times, self.capacity, self.accept = end, times, capacity, accept
        self.tails = list(times)
        for task in reversed(end.order):
            budget.spend()
            if end.followers is None:
                self.tails[task] += max((self.tails[j] for j in end.next[task]), default=0)
            else:
                self.tails[task] += sum(times[j] for j in members(end.followers[task]))
        # A task's tail is no shorter than its followers', so this order stays topological.
        self.order = sorted(end.order, key=lambda task: -self.tails[task])
        self.longest_first = sorted(self.order, key=lambda task: -times[task])
        self.place = {task: place for place, task in enumerate(self.longest_first)}

    def loads(
        self, rest: int, stations: int, tracker: RuleTracker | None
    ) -> Iterator[tuple[int, int]]:
        """Yield (idle time, load) for the next station, and a `TICK` now and then."""
        times, capacity = self.times, self.capacity
        longest_first = [task for task in self.longest_first if rest >> task & 1]
        slack = self._slack([times[task] for task in longest_first], stations)
        if slack < 0 or (tracker and tracker.refutes(times, capacity)):
            return
        yield from [_TICK] * (len(times) // 16)
        candidates = self._candidates(rest, tracker)
        required = {task for task in longest_first if self.tails[task] > (stations - 1) * capacity}
        if tracker:
            required.update(task for task in longest_first if not tracker.may_stand_later(task))
        is_ordered = self.end.has_arcs or self.has_uncertain_stations
        if not is_ordered and (tracker is None or tracker.are_stations_alike):
            # Stations are then alike, so this one may be the one with the longest task.
            required.add(longest_first[0])
        if required.issubset(candidates):
            yield from self._combine(rest, candidates, required, slack, tracker)

    def _slack(self, times: list[int], stations: int) -> int:
        """Return the idle time to spare, or -1 where a bin-packing bound refutes the times."""
        capacity = self.capacity
        for parts in (1, 2, 3):
            # Fekete and Schepers' dual feasible function; the kernel's bin_bounds.cpp has more.
            shares = (divmod(time * (parts + 1), capacity) for time in times)
            weight = sum(whole * (parts + bool(remainder)) for whole, remainder in shares)
            if weight > stations * parts * (parts + 1):
                return -1
        sums = [0, *accumulate(times)]
        for longest in range(stations + 1, len(sums)):
            share, others = divmod(longest - 1, stations)
            if sums[longest] - sums[longest - (others + 1) * (share + 1)] > (others + 1) * capacity:
                return -1
        return stations * capacity - sums[-1]

    def _candidates(self, rest: int, tracker: RuleTracker | None) -> list[int]:
        """Return the tasks whose longest chain of remaining predecessors fits a station."""
        chains = [0] * len(self.times)
        candidates = []
        for task in self.order:
            if rest >> task & 1:
                chain = chains[task] + self.times[task]
                if tracker and not tracker.may_stand_here(task):
                    chain = self.capacity + 1
                if chain <= self.capacity:
                    candidates.append(task)
                for after in self.end.next[task]:
                    if chains[after] < chain:
                        chains[after] = chain
        return candidates

    def _combine(
        self,
        rest: int,
        candidates: list[int],
        required: set[int],
        max_idle: int,
        tracker: RuleTracker | None,
    ) -> Iterator[tuple[int, int]]:
        """Take or leave each candidate in turn. Every rule lowers `max_idle`."""
        times, place, covers = self.times, self.place, self.end.covers
        if tracker:
            covers = partial(self._may_replace, tracker)
        # A fuller or a dominating load might fail the test, so with one no load is ruled out.
        prunes = self.accept is None
        still_open = set(candidates)
        taken: list[int] = []
        left_out: list[int] = []
        blocked: list[int] = []
        choices = []
        position, idle, undecided = 0, self.capacity, sum(times[task] for task in candidates)
        decisions = load = 0
        while True:
            decisions += 1
            if decisions % Packing.fallback_decisions_per_tick == 0:
                yield _TICK
            while position < len(candidates) and candidates[position] not in still_open:
                position += 1
            if tracker and prunes and max_idle >= 0 and idle - undecided <= max_idle:
                to_come = sum(1 << task for task in still_open.intersection(candidates[position:]))
                for task in left_out:
                    if times[task] <= max_idle and tracker.misses(task, load, to_come):
                        max_idle = times[task] - 1
            alive = max_idle >= 0 and idle - undecided <= max_idle
            if alive and position < len(candidates):
                task = candidates[position]
                if times[task] <= idle and (tracker is None or tracker.may_take(task, load)):
                    choices.append(
                        (position, idle, undecided, max_idle, len(left_out), len(blocked))
                    )
                    taken.append(task)
                    load |= 1 << task
                    position, idle = position + 1, idle - times[task]
                    undecided -= times[task]
                    for other in left_out[-Packing.fallback_dominance_reach :] if prunes else ():
                        if place[other] < place[task] and covers(other, task):
                            max_idle = min(max_idle, times[other] - times[task] - 1)
                    continue
            else:
                if alive and (load or (tracker and tracker.may_stay_empty)):
                    yield idle, load
                if not choices:
                    return
                position, idle, undecided, max_idle, left_count, blocked_count = choices.pop()
                still_open.update(blocked[blocked_count:])
                del left_out[left_count:], blocked[blocked_count:]
                task = taken.pop()
                load ^= 1 << task
            position += 1
            left_out.append(task)
            if prunes and tracker is None:
                max_idle = min(max_idle, times[task] - 1)
            for other in taken[-Packing.fallback_dominance_reach :] if prunes else ():
                if place[task] < place[other] and covers(task, other):
                    max_idle = min(max_idle, times[task] - times[other] - 1)
            lost = self._block(task, still_open)
            blocked += lost[1:]
            undecided -= sum([times[other] for other in lost])
            if not required.isdisjoint(lost):
                max_idle = -1

    def _may_replace(self, tracker: RuleTracker, outside: int, inside: int) -> bool:
        return self.end.covers(outside, inside) and tracker.may_swap(outside, inside)

    def _block(self, task: int, still_open: set[int]) -> list[int]:
        """Close the open followers of a task, and return it with them."""
        lost = [task]
        for before in lost:
            for after in self.end.next[before]:
                if after in still_open:
                    still_open.remove(after)
                    lost.append(after)
        return lost
