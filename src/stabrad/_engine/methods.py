"""Works out, once, which method each analysis uses for a problem.

The choice follows from the declared shapes of the terms and limits, and from whether the decision
oracle has a search, a model or only enumeration. An analysis asks here, and only looks at the
oracle to skip a step that needs a search or a model.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from stabrad._engine.oracle import DecisionOracle
from stabrad._engine.routes.base import Route
from stabrad._engine.routes.budgeted import BudgetedRoute
from stabrad._engine.routes.enumeration import EnumerationRoute
from stabrad._engine.routes.model import ModelRoute
from stabrad._engine.routes.paced import PacedRoute
from stabrad._engine.routes.ray import RayRoute
from stabrad._engine.routes.scaled import ScaledRoute
from stabrad._model.ball import binds

Means: TypeAlias = Literal["the search", "the model", "enumeration"]
"""What a proof that no rival exists rests on."""


class _Entry(NamedTuple):
    name: str
    route: type[Route]
    means: Means
    is_open: Callable[[DecisionOracle], object]


def _has_budget(oracle: DecisionOracle) -> bool:
    """Tell whether a gamma bears on the rivals. With no objective, there are none."""
    problem = oracle.problem
    return binds(oracle.gamma, problem.timing) and not problem.declared.feasibility_only


def _has_factors(oracle: DecisionOracle) -> bool:
    return bool(oracle.factors) and oracle.problem.limit_shape == "none"


def _has_paces(oracle: DecisionOracle) -> bool:
    problem = oracle.problem
    return problem.term_shape == "paces" and problem.limit_shape == "none" and oracle.has_search


def _starts_from_box(oracle: DecisionOracle) -> bool:
    if not _has_budget(oracle):
        return False
    has_rays = oracle.problem.has_rays and oracle.can_find
    return has_rays or _has_factors(oracle) or _has_paces(oracle)


# The first that is open serves. The name is what a result records.
_ROUTES = (
    _Entry("budget", BudgetedRoute, "the search", lambda o: _starts_from_box(o) and o.has_model),
    _Entry("general", BudgetedRoute, "enumeration", _starts_from_box),
    _Entry("ray", RayRoute, "the search", lambda o: o.problem.has_rays and o.has_search),
    _Entry("model", RayRoute, "the model", lambda o: o.problem.has_rays and o.has_model),
    _Entry("ray", ScaledRoute, "the search", _has_factors),
    _Entry("ray", PacedRoute, "the search", _has_paces),
    _Entry("model", ModelRoute, "the model", lambda o: o.has_model),
    _Entry("enumeration", EnumerationRoute, "enumeration", lambda o: o.problem.has_rays),
    _Entry("general", EnumerationRoute, "enumeration", lambda o: True),
)


def means_of(route_name: str) -> Means:
    """Return what the lower bound of a radius rests on, given the route that it records."""
    return next((each.means for each in _ROUTES if each.name == route_name), "enumeration")


class Methods:
    """The methods that are open to one problem, with one decision oracle.

    Attributes
    ----------
    route, route_name, means
        The class that proves a radius, what a result calls it, and what its proofs rest on.
    on_rays
        Whether one question to the oracle settles a term at a drift, faster than enumeration.
    """

    def __init__(self, oracle: DecisionOracle) -> None:
        self._oracle = oracle
        entry = next(each for each in _ROUTES if each.is_open(oracle))
        self.route, self.route_name, self.means = entry.route, entry.name, entry.means
        self.on_rays = self.route is RayRoute

    @cached_property
    def for_regret(self) -> Literal["rays", "model", "enumeration"]:
        """What gives the upper bound on a regret."""
        return "rays" if self.on_rays else "model" if self._oracle.has_model else "enumeration"

    @cached_property
    def for_counting(self) -> Literal["sets", "enumeration"]:
        """Whether the optimal balances can be counted over sets of tasks, without a list."""
        problem, declared = self._oracle.problem, self._oracle.problem.declared
        is_line = declared.straight_line and declared.all_partitions and declared.station_counts
        is_plain = not (problem.is_restricted or problem.order_matters or problem.timing.owners)
        is_plain = is_plain and not declared.station_options
        if declared.terms_are == "station loads":
            suits = problem.term_shape == "loads" and problem.limit_shape == "none"
        else:
            is_constant = declared.terms_are == "station count" or declared.feasibility_only
            suits = is_constant and (declared.limits_are_loads or problem.limit_shape == "none")
        return "sets" if is_line and is_plain and problem.ordered and suits else "enumeration"

    @property
    def tests_margins(self) -> bool:
        """Whether terms are constant, and the search can be given a test of each takt margin."""
        problem = self._oracle.problem
        declared, instance = problem.declared, problem.instance
        has_own_times = bool(problem.timing.owners) and not instance.products
        has_own_options = bool(declared.station_options) and instance.max_crew == 1
        are_paces = declared.limits_are_paces and not (has_own_times or has_own_options)
        return problem.term_shape == "constant" and are_paces and self._oracle.takes_station_test

    def for_most_stable(
        self, terms_are_station_loads: bool
    ) -> Literal["packing", "stations", "paces", "scenarios", "enumeration"]:
        """Return how balances of a larger radius are found, or proved not to exist."""
        oracle = self._oracle
        if oracle.problem.timing.uncertain_stations:
            if self.tests_margins and oracle.problem.declared.feasibility_only:
                return "packing"
            # Each candidate has a ball of its own, so the loss of one says nothing of another.
            return "enumeration"
        if binds(oracle.gamma, oracle.problem.timing):
            if self.tests_margins:
                return "packing"
            return "scenarios" if oracle.has_model else "enumeration"
        if self.on_rays and oracle.problem.term_shape == "constant":
            return "packing"
        if oracle.problem.has_lazy_terms:
            # One term that is a station's load says nothing of those that were not listed.
            return "scenarios" if oracle.has_model else "enumeration"
        # A station that no rival beats may still break a limit.
        is_unlimited = oracle.problem.limit_shape == "none"
        if self.on_rays and oracle.takes_station_test and terms_are_station_loads and is_unlimited:
            return "stations"
        are_paces = oracle.problem.declared.terms_are == "station paces"
        if are_paces and oracle.takes_station_test and is_unlimited:
            return "paces"
        return "scenarios" if oracle.has_model else "enumeration"
