"""Chooses between the C++ kernel and its Python fallback, and states their interface."""

import os
from collections.abc import Sequence
from importlib import import_module
from typing import Protocol

from stabrad._model.budget import Budget
from stabrad._model.errors import InputError, excerpt
from stabrad._model.numbers import count
from stabrad._search.fallback.search import Fallback
from stabrad._search.grid import GridFinder
from stabrad._search.kernel import Kernel
from stabrad._search.robust.knapsack import RobustKnapsack
from stabrad._search.station_rules import StationRules
from stabrad._tuning import Packing

DEFAULT_MEMORY_MB = 2000


class Backend(Protocol):
    """A packing search over tasks numbered from 0 in a topological order."""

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
    ) -> list[list[int]] | None:
        """Return at most `stations` loads within a positive capacity that no time exceeds.

        They obey the rules. If those have positions there are exactly `stations` loads, and
        otherwise none is empty. With `robust`, the loads pass that test, and the times and the
        capacity are its sizes. Its uncertain stations need rules that have positions.
        """


def why_no_kernel() -> str | None:
    """Return why the fallback is in use, or None if the kernel is."""
    choice = os.environ.get("STABRAD_SEARCH", "")
    if choice not in ("", "kernel", "python"):
        raise InputError(f"STABRAD_SEARCH is {excerpt(choice)}, but must be kernel or python")
    if choice == "python":
        return "STABRAD_SEARCH=python"
    try:
        import_module("stabrad._search._kernel")
    except ImportError as error:
        missing = isinstance(error, ModuleNotFoundError)
        reason = "the C++ kernel " + ("was not built" if missing else f"does not load: {error}")
        if choice == "kernel":
            raise InputError(f"STABRAD_SEARCH=kernel, but {reason}") from None
        return reason
    return None


def kernel_additions() -> list[str]:
    """Return the names of the kernel's parts beyond the textbook; none if it is not in use."""
    return [] if why_no_kernel() else list(import_module("stabrad._search._kernel").ADDITIONS)


def memory_for_states() -> int:
    """Return the bytes that a search may fill."""
    setting = os.environ.get("STABRAD_MEMORY_MB") or DEFAULT_MEMORY_MB
    return int(count(setting, "STABRAD_MEMORY_MB", 10**7) * 10**6 * Packing.share_for_states)


def make_backend(tasks: int, arcs: Sequence[tuple[int, int]], *, is_u: bool = False) -> Backend:
    """Return the search that the installation and the environment call for."""
    return (Fallback if why_no_kernel() else Kernel)(tasks, arcs, memory_for_states(), is_u=is_u)
