"""The precedence digraph as the fallback sees it from one end of the line."""

from collections.abc import Sequence

from stabrad._search.task_sets import followers
from stabrad._tuning import Packing


class End:
    """The digraph as seen from one end of the line."""

    def __init__(self, tasks: int, arcs: Sequence[tuple[int, int]], *, is_back: bool) -> None:
        self.is_back = is_back
        self.order = order = range(tasks)[::-1] if is_back else range(tasks)
        self.has_arcs = bool(arcs)
        self.next: list[list[int]] = [[] for _ in order]
        arcs = [(b, a) for a, b in arcs] if is_back else arcs
        for before, after in arcs:
            self.next[before].append(after)
        self.followers = followers(tasks, arcs) if tasks <= Packing.fallback_closure_tasks else None

    def covers(self, other: int, task: int) -> bool:
        """Return True only if every follower of `task` also follows `other`."""
        if self.followers is None:
            return not self.next[task]
        return not self.followers[task] & ~self.followers[other]
