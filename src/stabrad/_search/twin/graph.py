"""The twin's sets of tasks, and its digraph."""

from collections.abc import Iterator, Sequence

# The transitive closure takes quadratic time and space, so long lines go without.
_CLOSURE_LIMIT = 400


def members(tasks: int) -> Iterator[int]:
    """Yield the tasks of a set."""
    while tasks:
        lowest = tasks & -tasks
        yield lowest.bit_length() - 1
        tasks ^= lowest


class End:
    """The digraph as seen from one end of the line."""

    def __init__(self, tasks: int, arcs: Sequence[tuple[int, int]], *, is_back: bool) -> None:
        self.is_back = is_back
        self.order = order = range(tasks)[::-1] if is_back else range(tasks)
        self.has_arcs = bool(arcs)
        self.next: list[list[int]] = [[] for _ in order]
        for before, after in [(b, a) for a, b in arcs] if is_back else arcs:
            self.next[before].append(after)
        self.followers: list[int] | None = None
        if len(order) <= _CLOSURE_LIMIT:
            self.followers = [0] * len(order)
            for task in reversed(order):
                for after in self.next[task]:
                    self.followers[task] |= 1 << after | self.followers[after]

    def covers(self, other: int, task: int) -> bool:
        """Return True only if every follower of `task` also follows `other`."""
        if self.followers is None:
            return not self.next[task]
        return not self.followers[task] & ~self.followers[other]
