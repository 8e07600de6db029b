"""Lists the loads worth trying in the next station of a U-shaped line: the maximal ones."""

from collections.abc import Iterator, Sequence

from stabrad._search.fallback.graph import End
from stabrad._search.fallback.loads import TICK, PackingInstance
from stabrad._search.fallback.rules import RuleTracker
from stabrad._search.task_sets import as_set, members
from stabrad._tuning import Packing


class OpenEnd(End):
    """The end of a U at which the product enters and leaves.

    An arc says nothing by itself about the stations of its tasks, so windows and bounds see none.

    Attributes
    ----------
    before, after
        For each task, the sets of its direct predecessors and followers.
    """

    def __init__(self, tasks: int, arcs: Sequence[tuple[int, int]]) -> None:
        super().__init__(tasks, (), is_back=False)
        self.has_arcs = True
        self.before, self.after = [0] * tasks, [0] * tasks
        for first, second in arcs:
            self.before[second] |= 1 << first
            self.after[first] |= 1 << second


class UInstance(PackingInstance):
    """A task is available once all its predecessors are placed, or all its followers are."""

    end: OpenEnd

    def _combine(
        self,
        rest: int,
        candidates: list[int],
        required: set[int],
        max_idle: int,
        tracker: RuleTracker | None,
    ) -> Iterator[tuple[int, int]]:
        """Take or leave the longest task that is available, until none is."""
        times, before, after = self.times, self.end.before, self.end.after
        candidates = sorted(candidates, key=self.place.__getitem__)
        needed = as_set(required)
        tied = self.rules.together if self.rules else [0] * len(times)
        # Each entry has the load, the tasks left out, the idle time, and the time not yet decided.
        stack = [(0, 0, self.capacity, sum(map(times.__getitem__, candidates)))]
        decisions = 0
        while stack:
            decisions += 1 + len(candidates) // Packing.fallback_tasks_per_decision
            if decisions >= Packing.fallback_decisions_per_tick:
                decisions = 0
                yield 0, TICK
            load, left_out, idle, undecided = stack.pop()
            if idle - undecided > max_idle:
                continue
            others, decided = rest ^ load, load | left_out
            for task in candidates:
                is_available = not (before[task] & others and after[task] & others)
                if is_available and times[task] <= idle and not decided >> task & 1:
                    break
            else:
                is_whole = not (needed & others or any(tied[j] & others for j in members(load)))
                may_be = idle <= max_idle and (load or (tracker and tracker.may_stay_empty))
                if is_whole and may_be and self._is_maximal(load, left_out, idle, tracker):
                    yield idle, load
                continue
            undecided -= times[task]
            if task not in required and not tied[task] & load:
                stack.append((load, left_out | 1 << task, idle, undecided))
            if not tied[task] & left_out and (tracker is None or tracker.may_take(task, load)):
                stack.append((load | 1 << task, left_out, idle - times[task], undecided))

    def _is_maximal(self, load: int, left_out: int, idle: int, tracker: RuleTracker | None) -> bool:
        # A fuller load might fail the test, so with one no load is ruled out.
        return self.accept is not None or not any(
            self.times[task] <= idle and (tracker is None or tracker.misses(task, load, 0))
            for task in members(left_out)
        )
