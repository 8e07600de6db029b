"""Lists the optimal balances, and decides of each whether its own radius is positive.

At a small enough drift only the optimal rivals can win, and only a balance's largest terms and
tight limits matter. Balances that agree in those, and in their drifting tasks, share one verdict.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction
from itertools import islice

from stabrad._analyses.counting.by_sets import OptimalPackings
from stabrad._analyses.counting.tally import Tally
from stabrad._engine.bracket import rounds
from stabrad._engine.break_even.limits import open_ledger
from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.clock import Clock
from stabrad._engine.ledger import Ledger, StoppingRule
from stabrad._engine.methods import Methods
from stabrad._engine.oracle import DecisionOracle
from stabrad._engine.query import RadiusQuery
from stabrad._hooks.problem import Problem
from stabrad._model.tasks import Balance
from stabrad._search.backend import memory_for_states
from stabrad._tuning import Counting, LazyTerms

_AT_ZERO = StoppingRule(enough=Fraction(0))


def enumerated(problem: Problem, first: Balance, tick: Callable[[], None]) -> Iterator[Balance]:
    """Yield an optimal balance, and then each other one that the plugin lists.

    A plugin may list a balance twice, so all are remembered, as far as the memory cap allows.
    """
    times, most = problem.times, _most_kept(problem)
    optimum, seen = problem.value(first, times), {problem.identity(first)}
    yield first
    for listed in problem.balances(tick):
        value = problem.value(listed, times)
        if value > optimum or problem.broken_limit(listed, times) is not None:
            continue
        if value < optimum:
            raise problem.fault(f"its search or its model missed a balance of objective {value}")
        balance = problem.adopt(listed)
        if (identity := problem.identity(balance)) not in seen:
            if len(seen) >= most:
                raise MemoryError
            seen.add(identity)
            yield balance


def on_a_line(optimal: OptimalPackings, tick: Callable[[], None]) -> Iterator[Balance]:
    """Yield the first optimal balance of a straight line, and then each other one."""
    problem = optimal.problem
    first = problem.identity(optimal.first)
    yield optimal.first
    for size in optimal.sizes:
        for balance in map(problem.adopt, optimal.packings.listed(size, tick)):
            if problem.identity(balance) != first:
                yield balance


def _most_kept(problem: Problem) -> int:
    tasks = len(problem.instance.times)
    return memory_for_states() // (Counting.bytes_per_listed_task * tasks)


class ByListing:
    """Counts balances one by one."""

    def __init__(self, oracle: DecisionOracle, clock: Clock, tally: Tally) -> None:
        self._oracle, self._problem, self._tally = oracle, oracle.problem, tally
        self._clock = clock.muted()
        self._ball = oracle.ball(relative=False)
        self._methods = Methods(oracle)

    def judge(self, balances: Iterable[Balance]) -> None:
        """Count all the optimal balances, and the stable ones.

        Where a search can prove a radius, each is judged as it comes, so that the stable count
        grows before the list ends. Elsewhere they are compared with one another at the end.
        """
        has_search = self._oracle.has_search and self._methods.on_rays
        examples: dict[Hashable, Balance] = {}
        alike = Counter[Hashable]()
        verdicts: dict[Hashable, bool] = {}
        count, stable, most = 0, 0, _most_kept(self._problem)
        for count, balance in enumerate(balances, 1):
            self._clock.check()
            key = self._key(balance)
            if not has_search:
                examples.setdefault(key, balance)
                alike[key] += 1
            else:
                if key not in verdicts:
                    if len(verdicts) >= most:
                        verdicts.clear()
                    verdicts[key] = self._has_positive_radius(balance)
                stable += verdicts[key]
            self._tally.at_least(count, stable)
            if len(examples) > most:
                raise MemoryError
        self._tally.has_all = True
        rivals = list(examples.values())
        for key, balance in examples.items():
            stable += alike[key] * self._withstands(balance, rivals)
            self._tally.at_least(count, stable)

    def _key(self, balance: Balance) -> Hashable:
        """Return what decides how a balance fares at a small drift, and how it does as a rival."""
        problem, times = self._problem, self._problem.times
        critical = problem.terms_from(balance, times, problem.value(balance, times))
        terms = list(islice(critical, LazyTerms.most_compared if problem.has_lazy_terms else None))
        if next(critical, None) is not None:
            return problem.identity(balance)
        return (
            frozenset(terms),
            frozenset(limit for limit in problem.limits(balance) if limit.at(times) == 0),
            frozenset(self._ball.around(balance).moving),
        )

    def _open(self, balance: Balance) -> tuple[RadiusQuery, Ledger]:
        query = RadiusQuery.of(self._oracle, self._ball, balance, Fraction(0), self._clock)
        return query, open_ledger(query, query.objective)

    def _has_positive_radius(self, balance: Balance) -> bool:
        query, ledger = self._open(balance)
        route, turns = self._methods.route(query, ledger), iter(rounds())
        while ledger.upper > 0 and not ledger.lower:
            route.advance(next(turns), _AT_ZERO)
        return ledger.upper > 0

    def _withstands(self, balance: Balance, rivals: list[Balance]) -> bool:
        """Tell whether no limit, and none of the rivals, ends a balance's radius at 0."""
        query, ledger = self._open(balance)
        if ledger.upper == 0:
            return False
        for place, rival in enumerate(rivals):
            self._clock.check()
            record_break_even(query, ledger, rival)
            if ledger.upper == 0:
                # A rival that beats one balance is likely to beat the next.
                rivals.insert(0, rivals.pop(place))
                return False
        return True
