"""Runs the compiled counter from both ends of the line in turn, as one is often far easier."""

from stabrad._search.counting.instance import CountingInstance
from stabrad._search.kernel import narrowed
from stabrad._search.switches import current_switches


class KernelCounter:
    """The compiled `Counter`. A listing, whose order must be one search's, runs from the front."""

    def __init__(self, instance: CountingInstance, memory: int) -> None:
        from stabrad._search import _kernel

        tasks, stations, switches = len(instance.times), instance.stations, current_switches()
        graph = _kernel.Graph(tasks, instance.arcs, _kernel.Switches(switches.off, switches.forced))
        bits = _kernel.capacity_bits(tasks, stations)
        times, capacity, exact = narrowed(instance.times, instance.capacity, bits)
        full = -1 if instance.full is None else min(instance.full, capacity)
        # An exact load is full if it does not fit a capacity that is one unit less.
        width = len(exact) // (tasks + 1)
        less = exact and exact[:-width] + (instance.capacity - 1).to_bytes(width, "little")
        rules = instance.rules and _kernel.Rules(tasks, *instance.rules)
        sides = (False, True) if instance.arcs and not instance.is_listing else (False,)
        self._searches = [
            _kernel.Counter(
                graph,
                times,
                capacity,
                stations,
                exact,
                _kernel.StabilityTest(tasks, full, less, instance.drifting, instance.safe),
                from_back,
                instance.is_listing,
                memory // len(sides),
                rules,
            )
            for from_back in sides
        ]

    def run(self, steps: int) -> bool:
        """See `Counter.run`."""
        return any(search.run(steps) for search in self._searches)

    def counts(self) -> tuple[int, int]:
        """See `Counter.counts`."""
        return (
            max(int(search.count(), 16) for search in self._searches),
            max(int(search.stable(), 16) for search in self._searches),
        )

    def packing(self) -> list[list[int]]:
        """See `Counter.packing`."""
        return self._searches[0].packing()
