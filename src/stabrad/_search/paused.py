"""Keeps the searches that ran out of steps, so that they go on if their question is asked again."""

import weakref
from collections.abc import Hashable
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from stabrad._tuning import Packing

if TYPE_CHECKING:
    from stabrad._search._kernel import Search, VectorSearch


class Paused(NamedTuple):
    """A search, the steps that it has had, and the bytes that it holds."""

    search: "Search | VectorSearch"
    spent: int
    size: int


class PausedSearches:
    """The paused searches of one line, within a number of bytes."""

    _in_use: ClassVar["weakref.ref[PausedSearches] | None"] = None

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._paused: dict[Hashable, Paused] = {}

    def take(self, question: Hashable) -> Paused | None:
        """Remove and return the search of a question, if it is kept."""
        return self._paused.pop(question, None)

    def keep(self, question: Hashable, paused: Paused) -> None:
        """Add a search. Where room is short, those that have had the least work go."""
        # The memory cap is for the process, so only one line at a time may keep searches.
        other = None if PausedSearches._in_use is None else PausedSearches._in_use()
        if other is not None and other is not self:
            other._paused = {}
        PausedSearches._in_use = weakref.ref(self)
        candidates = [*self._paused.items(), (question, paused)]
        candidates.sort(key=lambda entry: entry[1].spent, reverse=True)
        kept, room = {}, self._memory
        for key, each in candidates[: Packing.most_paused]:
            if each.size <= room:
                kept[key] = each
                room -= each.size
        self._paused = kept
