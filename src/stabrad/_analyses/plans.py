"""`solve` and `most_stable` for people who will run the balance: it comes levelled."""

from contextlib import suppress

import attrs

from stabrad._analyses.levelling import levelled
from stabrad._analyses.stablest.hunt import Hunt
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.finder import bind
from stabrad._engine.solve import Solving
from stabrad._hooks.admissible import Admissible
from stabrad._model.budget import OutOfTime
from stabrad._model.instance import Instance
from stabrad._model.numbers import Number
from stabrad._model.options import Options
from stabrad._model.tasks import BalanceLike
from stabrad._results.results import SolveResult
from stabrad._results.stablest import StablestResult

_SHARE_FOR_SOLVING = 0.95
_SHARE_FOR_THE_HUNT = 0.85
_UNLEVELLED = ("The time ran out before the balance was levelled.",)


def levelled_optimum(
    instance: Instance,
    problem: str,
    time_limit: Number | None = None,
    *,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> SolveResult:
    """Do as `solve` does, and then even out the stations."""
    clock = Clock(time_limit, progress, gap, threads)
    finder = bind(instance, problem, None, admissible, clock)
    solving, notes = Solving(finder, clock.share(_SHARE_FOR_SOLVING)), list(_UNLEVELLED)

    def work() -> None:
        with suppress(OutOfTime):
            solving.work()
        if (found := solving.optimum.balance) is not None:
            for balance in levelled(finder.problem, found, clock.with_grace().check):
                solving.optimum.prefer(balance)
        notes.clear()

    def answer() -> SolveResult:
        result = solving.answer()
        return attrs.evolve(result, notes=(*result.notes, *notes * bool(result.balance)))

    return conclude(work, answer)


def levelled_stablest(
    instance: Instance,
    problem: str,
    tolerance: Number = 0,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    balance: BalanceLike | None = None,
    inside: bool = False,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> StablestResult:
    """Do as `most_stable` does, and then even out the stations as far as that costs no stability.

    The instance's own balance stays as it is, if no other is more stable.
    """
    clock = Clock(time_limit, progress, gap, threads)
    finder = bind(instance, problem, balance, admissible, clock)
    hunt = Hunt(finder, Options.read(tolerance, relative, inside), clock.share(_SHARE_FOR_THE_HUNT))
    notes = list(_UNLEVELLED)

    def work() -> None:
        with suppress(OutOfTime):
            hunt.work()
        field, late = hunt.field, clock.with_grace()
        if field is not None and field.best.balance != instance.balance:
            start = field.best.balance
            for _ in levelled(finder.problem, start, late.check, lambda b: field.prefers(b, late)):
                pass
        notes.clear()

    def answer() -> StablestResult:
        result = hunt.answer()
        return attrs.evolve(result, notes=(*result.notes, *notes * bool(result.balance)))

    return conclude(work, answer)
