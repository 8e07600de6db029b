"""Tells the fallback what the line's rules allow in the next station, from one end of the line.

Sets of tasks are the bits of an int, and so are sets of positions from that end.
"""

from collections.abc import Iterable, Sequence

from stabrad._search.fallback.graph import End
from stabrad._search.station_rules import StationRules
from stabrad._search.task_sets import RuleSets, as_set, members, partners


class RulesFromEnd(RuleSets):
    """The rules, with the stations counted from 0 at one end."""

    def __init__(self, rules: StationRules, end: End, stations: int) -> None:
        def positions(numbers: Iterable[int]) -> int:
            return sum(1 << (stations - k if end.is_back else k - 1) for k in numbers)

        super().__init__(len(rules.kinds), rules)
        self.stations, self.has_positions = stations, rules.has_positions
        self.staffed = positions(range(1, rules.staffed + 1))
        self.groups = list(map(as_set, rules.apart))
        self.together = partners(len(rules.kinds), rules.together)
        self.kinds_of, self.pinned = rules.kinds, as_set(self.pins)
        self.windows = [(1 << stations) - 1] * len(rules.kinds)
        for task, allowed in rules.pins:
            self.windows[task] = positions(allowed)
        self._narrow_windows(end)

    def _narrow_windows(self, end: End) -> None:
        windows = self.windows
        for task in end.order:
            earliest = windows[task] & -windows[task]
            for after in end.next[task]:
                windows[after] &= -(earliest << (self.apart[task] >> after & 1))
        for task in reversed(end.order):
            for after in end.next[task]:
                up_to_latest = (1 << windows[after].bit_length()) - 1
                windows[task] &= up_to_latest >> (self.apart[task] >> after & 1)


class RuleTracker:
    """What the rules allow in the next station, given the tasks and the stations that are left."""

    def __init__(self, rules: RulesFromEnd, rest: int, left: int) -> None:
        self._rules, self._rest, self._left = rules, rest, left
        self._position = position = rules.stations - left
        self._to_staff = rules.staffed >> position + 1 << position + 1
        self._staff: dict[int, int] = {}
        self.may_stay_empty = rules.has_positions and not rules.staffed >> position & 1
        self.needs_staff = bool(self._to_staff)
        self.are_stations_alike = not (rules.pinned & rest or self._to_staff)

    def refutes(self, times: Sequence[int], capacity: int) -> bool:
        """Return True only if no packing of the tasks that are left obeys the rules."""
        rules = self._rules
        due = [0] * self._left
        for task in members(self._rest):
            if not (window := rules.windows[task] >> self._position):
                return True
            due[window.bit_length() - 1] += times[task]
        idle = 0
        return (
            any((idle := idle + capacity - time) < 0 for time in due)
            or rules.kinds_in(self._rest) > self._left * rules.max_kinds
            or any((group & self._rest).bit_count() > self._left for group in rules.groups)
            or not all(self._find_staff(post, 0) for post in members(self._to_staff))
        )

    def may_stand_here(self, task: int) -> bool:
        """Return whether the station is open to a task."""
        return bool(self._rules.windows[task] >> self._position & 1)

    def may_stand_later(self, task: int) -> bool:
        """Return whether a later station is."""
        return bool(self._rules.windows[task] >> self._position + 1)

    def may_take(self, task: int, load: int) -> bool:
        """Return whether a task can join a load, and leave enough to staff the later stations."""
        if not self._admits(task, load):
            return False
        if task not in self._staff:
            return True
        post = self._staff.pop(task)
        if self._find_staff(post, load | 1 << task):
            return True
        self._staff[task] = post
        return False

    def misses(self, task: int, load: int, to_come: int) -> bool:
        """Return True only if a load with room would be no worse with the task, whatever comes."""
        rules = self._rules
        # It could be all that keeps a later station from being empty.
        if rules.windows[task] & self._to_staff or rules.apart[task] & (load | to_come):
            return False
        if rules.together[task]:
            return False
        if not rules.kinds_of[task]:
            return True
        if to_come:
            return rules.kinds_in(load | 1 << task) == rules.kinds_in(load)
        return self._admits(task, load)

    def may_swap(self, outside: int, inside: int) -> bool:
        """Return True only if two tasks that may both stand here can always change places."""
        rules = self._rules
        bound = rules.pinned >> inside & 1 or rules.apart[inside] or rules.apart[outside]
        return not bound and rules.kinds_of[inside] == rules.kinds_of[outside]

    def _admits(self, task: int, load: int) -> bool:
        rules = self._rules
        if rules.apart[task] & load:
            return False
        return not (rules.kinds_of[task] and rules.is_mixed(load | 1 << task))

    def _find_staff(self, post: int, taken: int) -> bool:
        """Set a task aside for a station, moving others along an augmenting path."""
        unseen = self._rest & ~taken
        # Each station in the queue comes with the moves that free it of its present task.
        queue: list[tuple[int, dict[int, int]]] = [(post, {})]
        for asking, moves in queue:
            for task in members(unseen):
                if self._rules.windows[task] >> asking & 1:
                    if task not in self._staff:
                        self._staff |= moves | {task: asking}
                        return True
                    unseen ^= 1 << task
                    queue.append((self._staff[task], moves | {task: asking}))
        return False
