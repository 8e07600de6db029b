"""What a study asks of each line: an analysis, with one tolerance, gamma and drift."""

from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any

import attrs

from stabrad._analyses.counting.optimal_balances import optimal_balances
from stabrad._analyses.regret import regret
from stabrad._analyses.stablest.search import most_stable
from stabrad._batch.results import Row
from stabrad._batch.settings import spelled_amount
from stabrad._engine.radius import radius
from stabrad._engine.solve import solve
from stabrad._model.errors import InputError
from stabrad._model.options import Amount, read_gamma
from stabrad._model.tasks import listed
from stabrad._results.batch import RADIUS, analysis_named
from stabrad._results.record import Record

_MOST_VALUES = 1_000
_ALWAYS = ("time_limit", "threads", "admissible")
_OF_A_RADIUS = (*_ALWAYS, "gap", "tolerance", "gamma", "relative", "inside")

# Each analysis, with the arguments that it takes.
_ANALYSES: dict[str, tuple[Callable[..., Record], tuple[str, ...]]] = {
    RADIUS: (radius, _OF_A_RADIUS),
    "solve": (solve, (*_ALWAYS, "gap")),
    "most_stable": (most_stable, _OF_A_RADIUS),
    "regret": (regret, (*_ALWAYS, "gap", "drift", "gamma", "relative")),
    "count": (optimal_balances, _ALWAYS),
}


@attrs.frozen
class Question:
    """An analysis, and the arguments in which it differs from the other questions of a study.

    Attributes
    ----------
    options
        All that identifies the question, spelled in one way.
    labels
        The fields that its rows have, whether they are answered or not.
    """

    analysis: str
    arguments: Mapping[str, Any]
    options: Mapping[str, object]
    labels: Row

    def answer(self, instance: object, problem: str, shared: Mapping[str, Any]) -> Row:
        """Return the fields of the result. `shared` has the arguments of the whole study."""
        function, names = _ANALYSES[self.analysis]
        taken = {name: shared[name] for name in names if name in shared}
        return function(instance, problem, **taken, **self.arguments).to_dict()


def several(given: Any, what: str) -> list[Any]:
    """Return the values of an argument that may be one value or a list."""
    if isinstance(given, str) or not isinstance(given, Iterable) or not getattr(given, "ndim", 1):
        return [given]
    if not (values := listed(given, what, _MOST_VALUES)):
        raise InputError(f"the list of {what} is empty; give at least one, or leave it out")
    return values


def questions(
    analyses: Any, varied: Mapping[str, Any], shared: Mapping[str, object]
) -> list[Question]:
    """Return a question for each analysis and each combination of the values that it takes.

    `varied` has the tolerances, gammas and drifts as given, and `shared` the other options as
    `Settings` spells them.
    """
    names = list(dict.fromkeys(map(analysis_named, several(analyses, "analyses"))))
    values = {
        name: {_SPELLINGS[name](each, name): each for each in several(given, f"{name}s")}
        for name, given in varied.items()
    }
    for option in [*shared, *(name for name in values if any(values[name]))]:
        if not any(option in _ANALYSES[name][1] for name in names):
            takers = ", ".join(name for name in _ANALYSES if option in _ANALYSES[name][1])
            raise InputError(
                f"{option} means nothing to {' or '.join(names)}; leave it out, or add an "
                f"analysis that takes it: {takers}"
            )
    if "regret" in names and None in values["drift"]:
        raise InputError("regret needs a drift, such as 2 or 5%; give --drift, or drift=")
    found = []
    for name in names:
        taken = _ANALYSES[name][1]
        own = [option for option in values if option in taken]
        common = {option: value for option, value in shared.items() if option in taken}
        combinations = product(*(values[option].items() for option in own))
        found += [_question(name, common, dict(zip(own, c, strict=True))) for c in combinations]
    return found


def _question(
    analysis: str, common: Mapping[str, object], chosen: Mapping[str, tuple[str | None, Any]]
) -> Question:
    # What is off is left out, and so is the analysis `radius`: stored keys depend on that.
    spelled = {name: spelling for name, (spelling, _) in chosen.items() if spelling}
    options = {**spelled, **common} | ({} if analysis == RADIUS else {"analysis": analysis})
    labels: Row = {"analysis": analysis}
    if "relative" in _ANALYSES[analysis][1]:
        labels["relative"] = "relative" in common or spelled.get("drift", "").endswith("%")
    for name in ("tolerance", "drift"):
        if name in chosen:
            labels[f"{name}_given"] = str(chosen[name][1]).strip()
    if "gamma" in spelled:
        labels["gamma"] = spelled["gamma"]
    return Question(analysis, spelled, options, labels)


def _drift(given: Any, _: str) -> str | None:
    if given is None:
        return None
    amount = Amount.read(given, "the drift")
    return f"{amount.value * 100}%" if amount.is_share else str(amount.value)


def _gamma(given: Any, _: str) -> str | None:
    gamma = read_gamma(given)
    return None if gamma is None else str(gamma)


_SPELLINGS: dict[str, Callable[[Any, str], str | None]] = {
    "tolerance": spelled_amount,
    "gamma": _gamma,
    "drift": _drift,
}
