"""Has the kernel search for a packing whose stations all pass a `Screen`."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from stabrad._model.budget import Budget
from stabrad._search.backend import memory_for_states
from stabrad._search.bundles import Bundles
from stabrad._search.kernel import narrowed
from stabrad._search.screen import MOST_SCREENS, Screen
from stabrad._search.station_rules import StationRules

if TYPE_CHECKING:
    from stabrad._search._kernel import Graph, Sifter

_STEPS_BETWEEN_CHECKS = 300_000
_MOST_RUNGS = 8


class Packed(NamedTuple):
    """A packing question, with its times counted in `unit`."""

    times: list[int]
    unit: Fraction
    capacity: int
    stations: int
    rules: StationRules | None


class Sifting:
    """The kernel proposes stations that no known rival beats, and the screen has the last word.

    Beside that it lowers the capacity, by showing that no station near it passes.
    """

    def __init__(self, graph: "Graph", bundles: Bundles, packed: Packed, screen: Screen) -> None:
        from stabrad._search import _kernel

        self._module, self._graph, self._bundles = _kernel, graph, bundles
        self._packed, self._screen = packed, screen
        fallen, risen = bundles.totals(screen.fallen), bundles.totals(screen.risen)
        allowance = math.floor(screen.tolerance * screen.fallen.scale)
        # Low bits are cut from long numbers, and a rival must then lead by all that was lost.
        self._lost = max(0, max(sum(risen), allowance).bit_length() + 1 - _kernel.CAPACITY_BITS)
        self._sieve = _kernel.Sieve(
            [time >> self._lost for time in fallen],
            [high - low >> self._lost for low, high in zip(fallen, risen, strict=True)],
            (allowance >> self._lost) + (len(fallen) + 1 if self._lost else 0),
        )
        self._rivals_told = 0
        self._heavy = self._lowest_try = math.ceil(screen.heavy / packed.unit)
        self._capacity = packed.capacity + 1
        self._rung = max(1, (packed.capacity - self._heavy) // _MOST_RUNGS)
        self._try = self._cut = 0
        self._sifter: Sifter | None = None
        self._has_find = False

    def run(self, budget: Budget) -> list[list[int]] | None:
        """Go on to the next packing that passes, or return None if there is none."""
        while (sifter := self._current()) is not None:
            # A find is kept until it is judged, as the budget may run out meanwhile.
            if self._has_find and self._judge(sifter):
                return sifter.found()
            self._tell_rivals()
            before = sifter.steps()
            verdict = sifter.run(_STEPS_BETWEEN_CHECKS)
            self._has_find = verdict is True
            if verdict is False and not sifter.is_about_heavy():
                return None
            if verdict is False:
                self._screen.heaviest = (self._try - 1) * self._packed.unit
            budget.spend(sifter.steps() - before)
        return None

    def _current(self) -> "Sifter | None":
        """Return the search at the least capacity known, unless that is plainly too low."""
        times, unit, capacity, stations, rules = self._packed
        capacity = min(capacity, math.floor(self._screen.heaviest / unit))
        if capacity < max(*times, self._heavy, 1):
            return None
        if capacity < self._capacity:
            module = self._module
            short, room, exact = narrowed(
                times, capacity, module.capacity_bits(len(times), stations)
            )
            self._cut = capacity.bit_length() - room.bit_length()
            light = min(room, self._rounded(math.floor(self._screen.light / unit)))
            memory = memory_for_states() // MOST_SCREENS
            compiled = rules and module.Rules(len(times), *rules)
            self._sifter = module.Sifter(
                self._graph, short, room, stations, exact, self._sieve, light, memory, compiled
            )
            self._capacity, self._has_find = capacity, False
            self._seek_heavy(self._sifter)
        return self._sifter

    def _rounded(self, load: int) -> int:
        """Return what any tasks of this load have at least, once their low bits are cut."""
        return max(-1, (load >> self._cut) - (len(self._packed.times) if self._cut else 0))

    def _seek_heavy(self, sifter: "Sifter") -> None:
        """Try the loads nearest the capacity first, as those are refuted soonest."""
        if self._lowest_try > self._capacity:
            sifter.stop_seeking_heavy()
            return
        down = max(self._rung - 1, (self._capacity - self._lowest_try + 1) // 3)
        self._try = max(self._lowest_try, self._capacity - down)
        screen = self._screen
        fallen = screen.least_fallen(self._try * self._packed.unit) * screen.fallen.scale
        sifter.seek_heavy(self._rounded(self._try), max(0, math.floor(fallen)) >> self._lost)

    def _judge(self, sifter: "Sifter") -> bool:
        """Put a find to the screen, and tell whether it is a packing that passes."""
        times, named = self._packed.times, self._bundles.named
        loads = sorted(sifter.found(), key=lambda load: -sum(map(times.__getitem__, load)))
        refused = next((load for load in loads if not self._screen(named(load))), None)
        if refused is not None:
            self._tell_rivals()
            self._sieve.refuse(refused)
        elif sifter.is_about_heavy():
            self._lowest_try = max(self._try, sum(map(times.__getitem__, loads[0]))) + self._rung
            self._seek_heavy(sifter)
        else:
            return True
        self._has_find = False
        return False

    def _tell_rivals(self) -> None:
        for rival in self._screen.rivals[self._rivals_told :]:
            self._sieve.add_rival(self._bundles.homes(rival))
            self._rivals_told += 1
