"""`optimal_balances`: proves the optimum, and has the balances that reach it counted."""

import math
from collections.abc import Iterator
from functools import partial

from stabrad._analyses.counting.by_listing import ByListing, enumerated, on_a_line
from stabrad._analyses.counting.by_sets import BySets, OptimalPackings
from stabrad._analyses.counting.tally import Tally
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.methods import Methods
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle, bind
from stabrad._hooks.admissible import Admissible
from stabrad._model.errors import StabradError
from stabrad._model.instance import Instance
from stabrad._model.numbers import Number
from stabrad._model.tasks import Balance
from stabrad._results.counts import CountResult
from stabrad._results.results import Status

_UNPROVED = "The optimum is not proved, so no balance is known to be optimal."
_ONLY_STABLE_IS_OPEN = "The count is exact; only the number of stable balances is a lower bound."
_NO_MEMORY = "The count stopped at the memory cap; STABRAD_MEMORY_MB raises it."


def optimal_balances(
    instance: Instance,
    problem: str,
    time_limit: Number | None = None,
    *,
    admissible: Admissible | None = None,
    threads: Number = 1,
    progress: Listener | None = None,
) -> CountResult:
    """Count the optimal balances, and those whose radius is positive. The result lists them lazily.

    Two orders of the same stations in a line count as two, and interchangeable machines once.

    Parameters
    ----------
    instance
        The line, or the jobs.
    problem
        The name of an installed plugin; ``stabrad plugins`` lists them.
    time_limit
        Seconds after which lower bounds on both counts are returned.
    admissible
        A list of balances, or a function that accepts some. Only those compete, and count.
    threads
        How many the search for the optimum may run. They change no exact answer.
    progress
        Called with a `Progress` whenever the bounds on the optimum move, and as the count grows.

    Raises
    ------
    Interrupted
        On Ctrl-C, with the result so far.
    """
    clock = Clock(time_limit, progress, threads=threads)
    search = CountSearch(bind(instance, problem, None, admissible, clock), clock)
    return conclude(search.work, search.answer)


class CountSearch:
    """The state of one call of `optimal_balances`. `answer` is true at every moment of `work`.

    Parameters
    ----------
    known
        A balance whose objective is proved to be the optimum.
    must_list
        True enumerates the plugin's balances even where they could be counted without a list.
    """

    def __init__(
        self,
        oracle: DecisionOracle,
        clock: Clock,
        known: Balance | None = None,
        must_list: bool = False,
    ) -> None:
        self._oracle, self._clock = oracle, clock
        problem = oracle.problem
        floor = -math.inf if known is None else problem.value(known, problem.times)
        self._optimum = Optimum(oracle, problem.times, clock, floor=floor)
        if known is not None and problem.admits(known):
            self._optimum.keep(known)
        self._lists = must_list or Methods(oracle).for_counting == "enumeration"
        self._tally = Tally(clock)
        self._is_done = self._is_out_of_memory = False

    def work(self) -> None:
        """Make both counts exact, or raise `OutOfTime`."""
        oracle, optimum, clock = self._oracle, self._optimum, self._clock
        oracle.problem.spot_check(clock.with_grace().check)
        if optimum.status == "bounded":
            optimum.close()
        optimum.explain(clock)
        if optimum.balance is None:
            return
        try:
            self._count(optimum.balance)
            self._is_done = True
        except MemoryError:
            self._is_out_of_memory = True

    def answer(self) -> CountResult:
        """Return what is proved so far."""
        optimum, tally = self._optimum, self._tally
        balance = optimum.balance if optimum.status == "exact" else None
        status: Status = "bounded" if balance and not self._is_done else optimum.status
        notes = (
            *optimum.notes,
            *[_UNPROVED] * (optimum.status == "bounded"),
            *[_ONLY_STABLE_IS_OPEN] * (status == "bounded" and tally.has_all),
            *[_NO_MEMORY] * self._is_out_of_memory,
        )
        result = CountResult(
            **self._oracle.settings(notes=notes),
            status=status,
            objective=None if balance is None else optimum.value,
            count=max(tally.count, int(balance is not None)),
            stable=tally.stable,
            balance=balance,
        )
        return result if balance is None else result._listing(partial(self._listed, balance))

    def _count(self, first: Balance) -> None:
        oracle, clock, tally = self._oracle, self._clock, self._tally
        if self._lists:
            ByListing(oracle, clock, tally).judge(enumerated(oracle.problem, first, clock.check))
            return
        optimal = OptimalPackings(oracle.problem, first)
        by_sets = BySets(oracle, optimal, clock, tally)
        if oracle.problem.instance.uncertain_stations:
            # Each balance then has a ball of its own, and no test on single stations holds.
            by_sets.count_all()
            ByListing(oracle, clock, tally).judge(on_a_line(optimal, clock.check))
        else:
            by_sets.count_both()

    def _listed(self, first: Balance) -> Iterator[Balance]:
        problem, tick = self._oracle.problem, Clock(None).check
        try:
            if self._lists:
                yield from enumerated(problem, first, tick)
            else:
                yield from on_a_line(OptimalPackings(problem, first), tick)
        except MemoryError:
            raise StabradError(
                "listing more balances would pass the memory cap; STABRAD_MEMORY_MB raises it"
            ) from None
