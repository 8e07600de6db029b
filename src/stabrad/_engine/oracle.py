"""The decision oracle, which tells whether a feasible balance is below a bound at given times.

It uses the plugin's search if there is one, else its model, else its enumeration. A "no" is a
proof, and every lower bound rests on such answers.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from stabrad._engine.clock import Clock
from stabrad._engine.models import cp_sat
from stabrad._engine.models.at_times import SearchAtTimes
from stabrad._engine.models.requirements import Requirement
from stabrad._engine.models.search import ModelSearch
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.plugin_search import PluginSearch, TooClose
from stabrad._hooks.problem import Problem
from stabrad._hooks.protocols import StationTest
from stabrad._hooks.slots import MOST_CHOICES
from stabrad._hooks.tabulation import TabulatedModel, tabulated_models
from stabrad._model.ball import DriftBall, drift_ball
from stabrad._model.budget import Budget, OutOfTime, polling
from stabrad._model.errors import PluginError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Number
from stabrad._model.options import read_gamma
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._model.times import Times
from stabrad._results.results import Settings
from stabrad._tuning import Rounds

_NO_SOLVER = (
    "Balances are enumerated, which suits about ten tasks. The plugin has a model that goes much "
    "further: {}."
)
_OTHER_OBJECTIVE = (
    "The assignment's search is not used, as it was written for another objective, and its "
    "goal_fields do not cover what this one asks."
)
_NO_SUMS = (
    "The assignment's slot_models is not used, as slot_terms gives None for one of them, or needs "
    "an order that it cannot see there."
)
_TOO_LARGE = f"The plugin's model is not used, as it has more than {MOST_CHOICES:,} choices."


class DecisionOracle:
    """The plugin's search, else its model, else its enumeration.

    A search that knows no rules looks through more balances than exist, so its "none" is a proof
    all the same. Where its answer breaks a rule, the next means takes over, as it does where a
    search on CP-SAT finds the times too long to decide. A restricted set of balances is always
    enumerated.

    Parameters
    ----------
    search, model
        False leaves that part of the plugin alone, for a second opinion.
    gamma
        That of the questions which the oracle serves. It sets their `ball`, and so their methods.

    Attributes
    ----------
    unused
        A sentence on the search or the model, if it was wanted and could not be used.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        search: bool = True,
        model: bool = True,
        gamma: Fraction | None = None,
    ) -> None:
        self.problem, self.gamma = problem, gamma
        declared, may_search = problem.declared, search and not problem.is_restricted
        wants_solver = may_search and declared.search is None and declared.model_at is not None
        remedy = cp_sat.why_absent() if wants_solver else None
        self._at_times = SearchAtTimes(problem) if wants_solver and not remedy else None
        may_search &= (declared.search or self._at_times) is not None
        self._search = PluginSearch(problem, self._at_times) if may_search else None
        self.has_search = self._search is not None and self._search.fits
        self._may_pack, self._may_model = search, model and not problem.is_restricted
        self.unused = (_OTHER_OBJECTIVE,) * (may_search and not self.has_search)
        self.unused += (_NO_SOLVER.format(remedy),) if remedy else ()

    def ball(self, relative: bool) -> DriftBall:
        """Return the ball in which the problem's times drift."""
        return drift_ball(self.problem.timing, relative, self.gamma)

    @cached_property
    def tabulated_models(self) -> list[TabulatedModel]:
        """The plugin's slot models, if it has any."""
        return tabulated_models(self.problem)

    @property
    def has_model(self) -> bool:
        """Whether the plugin has slot models, and they can be solved."""
        return self.model is not None

    @cached_property
    def model(self) -> ModelSearch | None:
        """The search through the slot models. It is made only once something has need of it."""
        if not (self._may_model and self.tabulated_models):
            return None
        if self.tabulated_models[-1].is_too_large:
            self.unused += (_TOO_LARGE,)
        elif not all(each.is_usable for each in self.tabulated_models):
            self.unused += (_NO_SUMS,)
        elif remedy := cp_sat.why_absent():
            self.unused += (_NO_SOLVER.format(remedy),)
        else:
            return ModelSearch(self.problem, self.tabulated_models, may_pack=self._may_pack)
        return None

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
        usable = (
            [each for each in self.tabulated_models if each.is_usable] if self._may_model else []
        )
        is_whole = len(usable) == len(self.tabulated_models)
        own = [each for each in usable if is_whole and factor in each.factors]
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
        if below is not None and below <= problem.least_value(times):
            return None
        if self._search is not None and (self.has_search or below is None):
            with suppress(TooClose):
                balance = self._search.find(times, below, budget, accept)
                if balance is None or problem.obeys(balance):
                    return balance
        for balance in self.contenders(Requirement.at(times, below), budget):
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
        self, requirement: Requirement, budget: Budget, factors: Sequence[Fraction] = ()
    ) -> Iterator[Balance]:
        """Yield every balance that meets a requirement, among others, as `ModelSearch` does."""
        if self.model is not None:
            return self.model.contenders([requirement], budget, factors)
        return self.problem.balances(lambda: budget.spend(Rounds.steps_per_balance))

    def settings(self, relative: bool = False, notes: tuple[str, ...] = ()) -> Settings:
        """Return what every result records of its question, with further notes."""
        problem, instance, model = self.problem, self.problem.instance, vars(self).get("model")
        if relative and instance.weights is not None:
            notes = ("Relative drift replaces the tasks' weights.", *notes)
        most = instance.stations or len(instance.balance or instance.times)
        if (last := max(instance.uncertain_stations, default=0)) > most:
            notes = (f"Uncertain station {last} is past the end of a line of {most}.", *notes)
        return Settings(
            problem=problem.name,
            notes=problem.notes + self.unused + notes,
            stations=instance.stations,
            cycle_time=instance.cycle_time,
            manual=instance.manual,
            weights=instance.weights,
            extras=instance.extras,
            admissible=problem.admissible,
            rules=instance.rules,
            solver=cp_sat.name()
            if any(each and each.is_used for each in (model, self._at_times))
            else None,
            gamma=self.gamma,
            uncertain_stations=instance.uncertain_stations,
            max_crew=instance.max_crew,
            mix=instance.mix,
        )


def bind(
    instance: Instance,
    name: str,
    balance: BalanceLike | None,
    admissible: Admissible | None,
    clock: Clock,
    gamma: Number | None = None,
    crews: Iterable[Number] | None = None,
) -> DecisionOracle:
    """Return the oracle for a user's arguments. The instance's balance is not yet checked."""
    try:
        with polling(clock.with_grace().check):
            problem = Problem(with_balance(instance, balance, crews), name, admissible)
            return DecisionOracle(problem, gamma=read_gamma(gamma))
    except OutOfTime:
        raise PluginError(
            f"the plugin {name} used up the time limit in its hook, listing balances; "
            "its balances() should yield them one by one"
        ) from None
