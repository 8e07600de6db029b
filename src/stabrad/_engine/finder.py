"""Answers "is there a balance that beats this at these times?" by the best means at hand."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from stabrad._engine.clock import Clock
from stabrad._engine.models import cp_sat
from stabrad._engine.models.demands import Demand
from stabrad._engine.models.search import ModelSearch
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.problem import Problem
from stabrad._hooks.protocols import StationTest
from stabrad._model.budget import Budget, OutOfTime, pulsing
from stabrad._model.errors import PluginError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.slots import MOST_CHOICES
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._model.times import Times
from stabrad._results.results import Settings

STEPS_PER_BALANCE = 2_000

_NO_SOLVER = (
    "Balances are enumerated, which suits about ten tasks. The plugin has a model that goes much "
    "further: {}."
)
_TOO_LARGE = f"The plugin's model is not used, as it has more than {MOST_CHOICES:,} choices."


class Finder:
    """The plugin's search, else its model, else its enumeration.

    A search that knows no rules looks through more balances than exist, so its "none" is a proof
    all the same. Where its answer breaks a rule, the next means takes over. A restricted set of
    balances is always enumerated.

    Parameters
    ----------
    search, model
        False leaves that part of the plugin alone, for a second opinion.
    """

    def __init__(self, problem: Problem, *, search: bool = True, model: bool = True) -> None:
        self.problem = problem
        self._search = problem.search if search and not problem.is_restricted else None
        self.has_search = self._search is not None and self._search.fits
        self._may_pack = search
        self._may_model = self._reads_models = model and not problem.is_restricted
        self._model: ModelSearch | None = None
        self._notes: tuple[str, ...] = ()

    @property
    def has_model(self) -> bool:
        """Whether the plugin has slot models, and they can be solved."""
        return self.model is not None

    @property
    def model(self) -> ModelSearch | None:
        """The search through the slot models. It is made only once something has need of it."""
        if self._may_model and (slottings := self.problem.slottings):
            if slottings[-1].is_too_large:
                self._notes = (_TOO_LARGE,)
            elif remedy := cp_sat.why_absent():
                self._notes = (_NO_SOLVER.format(remedy),)
            else:
                self._model = ModelSearch(self.problem, slottings, may_pack=self._may_pack)
        self._may_model = False
        return self._model

    @property
    def can_find(self) -> bool:
        """Whether `find` has anything better than enumeration."""
        return self.has_search or self.has_model

    @property
    def factors(self) -> Sequence[Fraction]:
        """For scaled terms, all the factors that balances have, if the search tells them."""
        is_scaled = self.has_search and self.problem.term_shape == "scaled"
        return self._search.factors if self._search is not None and is_scaled else ()

    def most_loads(self, factor: Fraction) -> int | None:
        """Return how many loads share all the times at one of the `factors`, if the models say."""
        slottings = self.problem.slottings if self._reads_models else []
        own = [each for each in slottings if not each.is_too_large and factor in each.factors]
        if own and all(each.shares_out_all_times for each in own):
            return max(len(each.terms) for each in own)
        return None

    @property
    def takes_station_test(self) -> bool:
        """Whether `find` may be given a test for stations."""
        return self._search is not None and self._search.takes_station_test

    def find(
        self,
        times: Times,
        below: Fraction | None,
        budget: Budget,
        accept: StationTest | None = None,
    ) -> Balance | None:
        """Return a balance that is feasible at `times` and beats `below`, or None if none does.

        `accept`, which needs `takes_station_test`, must also pass each of its stations.
        """
        problem = self.problem
        if below is not None and below <= 0:
            return None
        if self._search is not None and (self.has_search or below is None):
            balance = self._search.find(times, below, budget, accept)
            if balance is None or problem.obeys(balance):
                return balance
        for balance in self.contenders(Demand.at(times, below), budget):
            is_better = below is None or problem.value(balance, times) < below
            is_wanted = is_better and problem.broken_limit(balance, times) is None
            if is_wanted and (accept is None or all(map(accept, balance))):
                return problem.adopt(balance)
        return None

    def propose(
        self, times: Times, below: Fraction, budget: Budget, factor: Fraction
    ) -> Balance | None:
        """Ask the search alone about one of the `factors`. Its answer may break a rule."""
        assert self._search is not None
        return self._search.find(times, below, budget, factor=factor)

    def contenders(
        self, demand: Demand, budget: Budget, factors: Sequence[Fraction] = ()
    ) -> Iterator[Balance]:
        """Yield every balance that meets a demand, among others. See `ModelSearch.contenders`."""
        if self.model is not None:
            return self.model.contenders([demand], budget, factors)
        return self.problem.balances(lambda: budget.spend(STEPS_PER_BALANCE))

    def settings(self, relative: bool = False, notes: tuple[str, ...] = ()) -> Settings:
        """Return what every result records of its question, with further notes."""
        problem, instance = self.problem, self.problem.instance
        if relative and instance.weights is not None:
            notes = ("Relative drift replaces the tasks' weights.", *notes)
        return Settings(
            problem=problem.name,
            notes=problem.notes + self._notes + notes,
            stations=instance.stations,
            cycle_time=instance.cycle_time,
            manual=instance.manual,
            weights=instance.weights,
            extras=instance.extras,
            admissible=problem.admissible,
            rules=instance.rules,
            solver=cp_sat.name() if self._model and self._model.is_used else None,
        )


def bind(
    instance: Instance,
    name: str,
    balance: BalanceLike | None,
    admissible: Admissible | None,
    clock: Clock,
) -> Finder:
    """Return the finder for a user's arguments. The instance's balance is not yet checked."""
    try:
        with pulsing(clock.with_grace().check):
            return Finder(Problem(with_balance(instance, balance), name, admissible))
    except OutOfTime:
        raise PluginError(
            f"the plugin {name} used up the time limit in its hook, listing balances; "
            "its balances() should yield them one by one"
        ) from None
