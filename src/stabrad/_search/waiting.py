"""Keeps the searches that ran out of steps, as their questions are often asked again."""

import weakref
from collections.abc import Hashable
from typing import TYPE_CHECKING, ClassVar, NamedTuple

if TYPE_CHECKING:
    from stabrad._search._kernel import Search

_MOST_WAITING = 64


class Paused(NamedTuple):
    """A search, the steps that it has had, and the bytes that it holds."""

    search: "Search"
    spent: int
    size: int


class WaitingRoom:
    """The paused searches of one line, within a number of bytes."""

    _in_use: ClassVar["weakref.ref[WaitingRoom] | None"] = None

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._paused: dict[Hashable, Paused] = {}

    def take(self, question: Hashable) -> Paused | None:
        """Remove and return the search of a question, if it is kept."""
        return self._paused.pop(question, None)

    def keep(self, question: Hashable, paused: Paused) -> None:
        """Add a search. Where room is short, those that have had the least work go."""
        # The memory cap is for the process, so only one line at a time may keep searches.
        other = None if WaitingRoom._in_use is None else WaitingRoom._in_use()
        if other is not None and other is not self:
            other._paused = {}
        WaitingRoom._in_use = weakref.ref(self)
        candidates = [*self._paused.items(), (question, paused)]
        candidates.sort(key=lambda entry: entry[1].spent, reverse=True)
        kept, room = {}, self._memory
        for key, each in candidates[:_MOST_WAITING]:
            if each.size <= room:
                kept[key] = each
                room -= each.size
        self._paused = kept
