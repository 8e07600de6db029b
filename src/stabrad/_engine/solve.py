"""`solve`: an optimal balance, or the best found with a proved bound."""

from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.finder import bind
from stabrad._engine.optimum import Optimum
from stabrad._hooks.admissible import Admissible
from stabrad._model.instance import Instance
from stabrad._model.numbers import Number
from stabrad._results.results import SolveResult


def solve(
    instance: Instance,
    problem: str,
    time_limit: Number | None = None,
    *,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> SolveResult:
    """Find an optimal balance.

    Parameters
    ----------
    instance
        The line, or the jobs.
    problem
        The name of an installed plugin; ``stabrad plugins`` lists them.
    time_limit
        Seconds after which the best balance so far is returned, with a proved lower bound.
    admissible
        A list of balances, or a function that accepts some. Only those compete.
    gap
        Stop once the bounds differ by no more than this. ``"1%"`` is a share of the upper one.
    threads
        How many the search may run. They change no exact answer, and no balance.
    progress
        Called with a `Progress` whenever the bounds move.

    Raises
    ------
    Interrupted
        On Ctrl-C, with the result so far.
    """
    clock = Clock(time_limit, progress, gap, threads)
    finder = bind(instance, problem, None, admissible, clock)
    optimum = Optimum(finder, finder.problem.times, clock)

    def work() -> None:
        optimum.close(gap=clock.gap)
        optimum.explain(clock)

    def answer() -> SolveResult:
        notes = optimum.notes + clock.gap.notes(optimum.lower, optimum.upper)
        return SolveResult(
            **finder.settings(notes=notes),
            status=optimum.status,
            objective=optimum.value,
            lower=optimum.lower,
            upper=optimum.upper,
            balance=optimum.balance,
        )

    return conclude(work, answer)
