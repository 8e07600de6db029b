"""A conformance kit for plugins. In a plugin's tests: ``assert_conforms("mine")``."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from stabrad._analyses.conformance import first_disagreement
from stabrad._analyses.samples import samples
from stabrad._hooks.problem import Problem
from stabrad._hooks.registry import find_hooks
from stabrad._model.errors import InputError, PluginError
from stabrad._model.instance import Instance
from stabrad._model.numbers import count
from stabrad._results.record import RESULT_FORMAT, Record

__all__ = ["Conformance", "assert_conforms", "check_plugin"]


@attrs.frozen(kw_only=True)
class Conformance(Record):
    """The outcome of `check_plugin`. It is true if the plugin passed.

    Attributes
    ----------
    instances
        How many generated instances the plugin took and was examined on.
    check
        The check that failed: ``"hooks"``, ``"enumeration"``, ``"terms"``, ``"search"`` or
        ``"routes"``.
    instance
        The smallest instance found on which it fails.
    """

    problem: str
    passed: bool
    instances: int
    message: str
    check: str | None = None
    instance: Instance | None = None

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        instance = self.instance and self.instance.to_dict()
        return {"format": RESULT_FORMAT, **super().to_dict(), "instance": instance}


def check_plugin(
    problem: str,
    *,
    instances: int = 60,
    max_tasks: int = 5,
    seed: int = 0,
    extras: Mapping[str, Any] | None = None,
) -> Conformance:
    """Check that a plugin's enumeration, balance check, terms, search and route agree.

    Parameters
    ----------
    problem
        The plugin's name.
    instances, max_tasks, seed
        How many instances to generate, of how many tasks at most (up to 7), and from what seed.
    extras
        Set on every instance, over what the plugin's ``stabrad_sample_extras`` gives.
    """
    find_hooks(problem)
    sizes = count(instances, "instances", 10**6), count(max_tasks, "max_tasks", 7)
    examined, refusal = 0, None
    for instance in samples(problem, *sizes, seed, extras):
        try:
            failure = _failure(instance, problem)
        except InputError as error:
            refusal = error
            continue
        examined += 1
        if failure is not None:
            instance, (check, message) = _shrink(instance, problem, failure)
            return Conformance(
                problem=problem,
                passed=False,
                instances=examined,
                message=message,
                check=check,
                instance=instance,
            )
    if not examined:
        message = f"it refused every instance ({refusal}); give extras, or stabrad_sample_extras"
        return Conformance(
            problem=problem, passed=False, instances=0, message=message, check="hooks"
        )
    message = f"enumeration, check, terms, search and routes agree on {examined} instances"
    return Conformance(problem=problem, passed=True, instances=examined, message=message)


def assert_conforms(problem: str, **options: Any) -> None:
    """Raise ``AssertionError``, with the smallest instance, if `check_plugin` fails."""
    outcome = check_plugin(problem, **options)
    if not outcome:
        raise AssertionError(f"{outcome.check}: {outcome.message}\n{outcome.instance!r}")


def _failure(instance: Instance, problem: str) -> tuple[str, str] | None:
    try:
        return first_disagreement(Problem(instance, problem))
    except PluginError as error:
        return "hooks", str(error)


def _shrink(
    instance: Instance, problem: str, failure: tuple[str, str]
) -> tuple[Instance, tuple[str, str]]:
    for simpler in _simplifications(instance):
        try:
            again = _failure(simpler, problem)
        except InputError:
            continue
        # A failure of another kind may only mean that the extras no longer fit.
        if again is not None and again[0] == failure[0]:
            return _shrink(simpler, problem, again)
    return instance, failure


def _simplifications(instance: Instance) -> Iterator[Instance]:
    times, arcs = dict(instance.times), instance.precedence
    for task in times if len(times) > 1 else ():
        yield attrs.evolve(
            instance,
            times={other: time for other, time in times.items() if other != task},
            precedence=[arc for arc in arcs if task not in arc],
            manual=[other for other in instance.manual if other != task],
        )
    if instance.stations and instance.stations > 1:
        yield attrs.evolve(instance, stations=instance.stations - 1)
    for arc in arcs:
        yield attrs.evolve(instance, precedence=[other for other in arcs if other != arc])
    for task, time in times.items():
        for smaller in dict.fromkeys([1, time // 2, time // 1]):
            if 1 <= smaller < time:
                yield attrs.evolve(instance, times=times | {task: smaller})
