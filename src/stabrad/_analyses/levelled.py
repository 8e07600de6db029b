"""`solve` and `most_stable` as the command runs them, with the balance levelled afterwards."""

from contextlib import suppress

import attrs

from stabrad._analyses.levelling import levelled
from stabrad._analyses.stablest.search import MostStableSearch
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.oracle import bind
from stabrad._engine.solve import OptimumSearch
from stabrad._hooks.admissible import Admissible
from stabrad._model.budget import OutOfTime
from stabrad._model.instance import Instance
from stabrad._model.numbers import Number
from stabrad._model.options import Options
from stabrad._model.tasks import BalanceLike
from stabrad._results.results import SolveResult
from stabrad._results.stablest import StablestResult
from stabrad._tuning import TimeShares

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
    oracle = bind(instance, problem, None, admissible, clock)
    solving, notes = (
        OptimumSearch(oracle, clock.share(TimeShares.optimum_before_levelling)),
        list(_UNLEVELLED),
    )

    def work() -> None:
        with suppress(OutOfTime):
            solving.work()
        if (found := solving.optimum.balance) is not None:
            for balance in levelled(oracle.problem, found, clock.with_grace().check):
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
    gamma: Number | None = None,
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
    oracle = bind(instance, problem, balance, admissible, clock, gamma)
    search = MostStableSearch(
        oracle,
        Options.read(tolerance, relative, inside),
        clock.share(TimeShares.most_stable_before_levelling),
    )
    notes = list(_UNLEVELLED)

    def work() -> None:
        with suppress(OutOfTime):
            search.work()
        pool, late = search.pool, clock.with_grace()
        if pool is not None and pool.best.balance != instance.balance:
            late.check()
            start = pool.best.balance
            for _ in levelled(oracle.problem, start, late.check, lambda b: pool.prefers(b, late)):
                pass
        notes.clear()

    def answer() -> StablestResult:
        result = search.answer()
        return attrs.evolve(result, notes=(*result.notes, *notes * bool(result.balance)))

    return conclude(work, answer)
