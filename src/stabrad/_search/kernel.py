"""Calls the compiled packing search in short slices, and reuses what earlier questions have left.

That is their packings as starts for local search, their paused searches, and the direction that has
been fastest.
"""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeAlias, TypeVar, cast

from stabrad._model.budget import Budget, OutOfSteps
from stabrad._search.grid import NO_GRID, Grid, GridFinder
from stabrad._search.paused import Paused, PausedSearches
from stabrad._search.robust.knapsack import RobustKnapsack
from stabrad._search.station_rules import StationRules
from stabrad._search.switches import current_switches
from stabrad._search.vectors.question import VectorQuestion
from stabrad._tuning import Packing

if TYPE_CHECKING:
    from stabrad._search import _kernel
    from stabrad._search._kernel import Search, VectorSearch


_Loads: TypeAlias = list[list[int]]
_Search = TypeVar("_Search", "Search", "VectorSearch")


class Kernel:
    """The compiled search."""

    def __init__(
        self, tasks: int, arcs: Sequence[tuple[int, int]], memory: int, *, is_u: bool = False
    ) -> None:
        from stabrad._search import _kernel

        self._module = _kernel
        switches = current_switches()
        self.graph = _kernel.Graph(
            tasks, arcs, _kernel.Switches(switches.off, switches.forced), is_u
        )
        self._deepens = "deepening" not in switches.off
        self._memory = int(memory * (1 - Packing.share_for_paused))
        self._paused = PausedSearches(memory - self._memory)
        self._found: deque[_Loads] = deque(maxlen=Packing.most_hints)
        self._favourite = _kernel.NO_DIRECTION
        # Setting a question up takes time in proportion to the tasks, so its budget must too.
        self._charge = Packing.steps_between_checks // max(1, tasks // Packing.tasks_at_full_charge)
        self._patience = 0 if "deepening" in switches.forced else Packing.steps_before_deepening
        self._wins: dict[int, int] = {}

    def pack(
        self,
        times: list[int],
        capacity: int,
        stations: int,
        budget: Budget,
        grid: GridFinder,
        rules: StationRules | None = None,
        *,
        robust: RobustKnapsack | None = None,
    ) -> _Loads | None:
        """See `Backend.pack`. A question that is asked again goes on where it stopped."""

        def deepen(search: "Search") -> None:
            search.deepen(*self._usable(grid(), capacity), self._hint(times, capacity, stations))

        question = (capacity, stations, rules, robust, *times)
        start = partial(self._start, times, capacity, stations, rules, robust)
        if packing := self._decide(question, start, deepen, len(times), budget):
            last = max(k for k, load in enumerate(packing, 1) if load)
            self._found.appendleft(packing[:last])
        return packing

    def pack_vectors(self, question: VectorQuestion, budget: Budget) -> _Loads | None:
        """Do as `pack` does with crews or products. Each load is within some crew's limits."""
        from stabrad._search import _kernel

        def start() -> "VectorSearch":
            instance = compile_vectors(self.graph, question)
            return _kernel.VectorSearch(instance, self._memory, self._favourite)

        size = sum(len(each.ordinary.times) for each in question.limits.knapsacks)
        return self._decide(question, start, _kernel.VectorSearch.deepen, size, budget)

    def _decide(
        self,
        question: Hashable,
        start: Callable[[], _Search],
        deepen: Callable[[_Search], None],
        times: int,
        budget: Budget,
    ) -> _Loads | None:
        """Start the search of a question about so many times, or go on with it."""
        packed = None
        if paused := self._paused.take(question):
            search, spent = cast("_Search", paused.search), paused.spent
        else:
            search, spent = start(), 0
            packed = search.run(self._patience, 1)
            if packed is None and self._deepens:
                spent = min(self._patience, self._charge)
                self._patience = min(self._patience, Packing.steps_on_a_hard_line)
                budget.spend(spent)
                deepen(search)
        try:
            # Earlier work counts, as it would if it had to be done again.
            if paused:
                budget.spend(spent)
            while packed is None:
                packed = search.run(Packing.steps_between_checks, budget.threads)
                if packed is None:
                    spent += self._charge
                    budget.spend(self._charge)
        except OutOfSteps:
            size = search.size() + times * Packing.bytes_per_task
            self._paused.keep(question, Paused(search, spent, size))
            raise
        if search.winner() != self._module.NO_DIRECTION:
            self._credit(search.winner(), spent + Packing.steps_before_deepening)
        return search.packing() if packed else None

    def _credit(self, winner: int, steps: int) -> None:
        """Favour the direction that has decided the hardest of the recent questions."""
        self._wins = {direction: won * 3 // 4 for direction, won in self._wins.items()}
        self._wins[winner] = self._wins.get(winner, 0) + steps
        self._favourite = max(self._wins, key=self._wins.__getitem__)

    def _start(
        self,
        times: list[int],
        capacity: int,
        stations: int,
        rules: StationRules | None,
        robust: RobustKnapsack | None,
    ) -> "Search":
        bits = self._module.capacity_bits(len(times), stations)
        times, capacity, exact = narrowed(times, capacity, bits)
        compiled = rules and self._module.Rules(len(times), *rules)
        return self._module.Search(
            self.graph,
            times,
            capacity,
            stations,
            exact,
            self._memory,
            self._favourite,
            compiled,
            robust and compile_knapsack(robust, robust.sizes(robust.uncertain)),
        )

    def _usable(self, grid: Grid, capacity: int) -> Grid:
        is_small = max(grid.unit, grid.step, capacity).bit_length() <= self._module.CAPACITY_BITS
        return grid if is_small else NO_GRID

    def _hint(self, times: list[int], capacity: int, stations: int) -> _Loads:
        """Return the recent packing that comes nearest to an answer, or an empty list."""

        def overload(packing: _Loads) -> int:
            return sum(max(0, sum(map(times.__getitem__, load)) - capacity) for load in packing)

        hints = (packing for packing in self._found if len(packing) <= stations)
        return min(hints, key=overload, default=[])


def compile_vectors(graph: "_kernel.Graph", question: VectorQuestion) -> "_kernel.VectorInstance":
    """Return a question with crews or products as the kernel takes it. Each task fits alone."""
    from stabrad._search import _kernel

    limits, people, stations, rules = question
    tasks = len(limits.knapsacks[0].ordinary.times)
    cut = max(0, limits.rooms[-1].bit_length() - _kernel.capacity_bits(tasks, people))
    return _kernel.VectorInstance(
        graph,
        [compile_knapsack(each, [0] * (tasks + limits.max_crew)) for each in limits.with_crews()],
        [[time >> cut for time in each.charged_times()] for each in limits.knapsacks],
        [0, *(max(1, room >> cut) for room in limits.rooms[1:])],
        people,
        stations,
        rules and _kernel.Rules(tasks, *rules),
    )


def compile_knapsack(robust: RobustKnapsack, sizes: list[int]) -> "_kernel.RobustKnapsack":
    """Return a test of stations, with its uncertain sizes, as the kernel takes it."""
    from stabrad._search import _kernel

    ordinary, uncertain, stations, gamma, capacity = robust
    rises = sorted({rise for own in {*ordinary.rises, *uncertain.rises} for rise in own})[::-1]
    rank = {rise: place for place, rise in enumerate(rises)}
    whole, part = divmod(gamma.numerator, gamma.denominator)
    shares = [rise * part // gamma.denominator for rise in rises]
    # Doubling leaves a number for "too large" that has no more bits than the capacity.
    too_large = 2 * capacity + 1
    numbers = [
        2 * number if number <= capacity else too_large
        for number in (*ordinary.times, *uncertain.times, *rises, *shares)
    ]
    return _kernel.RobustKnapsack(
        *narrowed(numbers, 2 * capacity, _kernel.CAPACITY_BITS),
        [[rank[rise] for rise in own] for own in ordinary.rises],
        [[rank[rise] for rise in own] for own in uncertain.rises],
        whole,
        stations,
        sizes,
    )


def narrowed(times: list[int], capacity: int, bits: int) -> tuple[list[int], int, bytes]:
    """Return numbers of at most so many bits, and the exact ones if any bits were cut off.

    The kernel turns to the exact ones wherever the low bits could matter.
    """
    cut = capacity.bit_length() - bits
    if cut <= 0:
        return times, capacity, b""
    width = (capacity.bit_length() + 31) // 32 * 4
    exact = b"".join(number.to_bytes(width, "little") for number in [*times, capacity])
    return [time >> cut for time in times], capacity >> cut, exact
