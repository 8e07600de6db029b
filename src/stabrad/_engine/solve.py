"""`solve`: returns an optimal balance, or the best one found with a proved lower bound."""

from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle, bind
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
    solving = OptimumSearch(bind(instance, problem, None, admissible, clock), clock)
    return conclude(solving.work, solving.answer)


class OptimumSearch:
    """The state of one call of `solve`. `answer` is true at every moment of `work`."""

    def __init__(self, oracle: DecisionOracle, clock: Clock) -> None:
        self._oracle, self._clock = oracle, clock
        self.optimum = Optimum(oracle, oracle.problem.times, clock)

    def work(self) -> None:
        """Close the bounds, or raise `OutOfTime`."""
        self.optimum.close(gap=self._clock.gap)
        self.optimum.explain(self._clock)

    def answer(self) -> SolveResult:
        """Return what is proved so far."""
        optimum = self.optimum
        notes = optimum.notes + self._clock.gap.notes(optimum.lower, optimum.upper)
        return SolveResult(
            **self._oracle.settings(notes=notes),
            status=optimum.status,
            objective=optimum.value,
            lower=optimum.lower,
            upper=optimum.upper,
            balance=optimum.balance,
        )
