"""Checks that a plugin's ``balances()`` never works for long without a look at the clock.

The time limit is heard between two balances, and inside stabrad's own generators. Work is counted
in lines of Python and in memory, not in seconds, so that the outcome is the same on any machine.
"""

import sys
import tracemalloc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import pairwise
from random import Random
from typing import Any

import attrs

from stabrad._analyses.conformance.checks import Failure
from stabrad._analyses.samples import sample
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfSteps, polled, polling
from stabrad._model.errors import StabradError
from stabrad._model.instance import Instance
from stabrad._tuning import Checks


class _Stall(OutOfSteps):
    """Too much was done between two looks at the clock."""


def stalling_line(
    name: str, seed: int, extras: Mapping[str, Any] | None
) -> tuple[Failure, Instance] | None:
    """Return the shortest generated line on which the enumeration stalls, if there is one.

    Lines grow by one task at a time, so that one that fills the memory is caught before it can.
    """
    rng = Random(seed)
    for size in Checks.sizes_for_stalls:
        line = sample(name, size, 1, rng, extras)
        # A chain in no natural order leaves a filter very little to let through.
        chained = attrs.evolve(line, precedence=pairwise(rng.sample(line.tasks, size)))
        for trial in chained, line:
            try:
                with _watched() as tick, polling(tick):
                    problem = Problem(trial, name)
            except OutOfSteps:
                return None  # Its hook is slow on such lines, which is no fault of the enumeration.
            except StabradError:
                continue
            if (what := _stall_in(problem)) is not None:
                message = f"on {size} tasks, balances() {what}, so it would overrun a time limit"
                return Failure("enumeration", message, can_shrink=False), trial
            break
    return None


def _stall_in(problem: Problem) -> str | None:
    try:
        with _watched() as tick, suppress(StabradError), problem.guard:
            with polling(tick):
                balances = iter(problem.declared.balances())
            for _ in polled(balances, tick):
                tick()
    except _Stall as stall:
        return str(stall)
    except OutOfSteps:
        pass
    return None


@contextmanager
def _watched() -> Iterator[Any]:
    """Give a `tick` that ends the work after a few calls. Much work between two raises `_Stall`."""
    lines = ticks = 0
    was_tracing, tracer = tracemalloc.is_tracing(), sys.gettrace()

    def count(*_: object) -> Any:
        nonlocal lines
        if (lines := lines + 1) > Checks.most_lines_unheard:
            raise _Stall("works for long between two balances (put plugin.timed around its loop)")
        return count

    def tick() -> None:
        nonlocal lines, ticks
        lines, ticks = 0, ticks + 1
        if tracemalloc.get_traced_memory()[1] - start > Checks.most_bytes_unheard:
            raise _Stall("makes a long list first, as itertools.product does (see plugin.orders)")
        if ticks > Checks.looks_for_stalls:
            raise OutOfSteps

    tracemalloc.start()
    tracemalloc.reset_peak()
    start = tracemalloc.get_traced_memory()[0]
    sys.settrace(count)
    try:
        yield tick
    finally:
        sys.settrace(tracer)
        if not was_tracing:
            tracemalloc.stop()
