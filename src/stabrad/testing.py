"""A conformance kit for plugins. In a plugin's tests: ``assert_conforms("mine")``."""

from collections.abc import Mapping
from typing import Any

import attrs

from stabrad._analyses.conformance.checks import Failure, first_failure, unused_members
from stabrad._analyses.conformance.lines import trials
from stabrad._analyses.conformance.real_size import failure_on_own
from stabrad._analyses.conformance.shrinking import shrink
from stabrad._analyses.conformance.time_limit import stalling_line
from stabrad._hooks.registry import find_hooks
from stabrad._model.errors import InputError, PluginError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import count
from stabrad._results.checks import Conformance

__all__ = ["Conformance", "assert_conforms", "check_plugin"]


def check_plugin(
    problem: str,
    *,
    instances: int = 60,
    max_tasks: int = 5,
    seed: int = 0,
    extras: Mapping[str, Any] | None = None,
    instance: Instance | None = None,
) -> Conformance:
    """Check that a plugin's enumeration, balance check, terms, search, model and route agree.

    It also fails if the enumeration would overrun a time limit.

    Parameters
    ----------
    problem
        The plugin's name, or ``"A+B"``.
    instances, max_tasks, seed
        How many instances to generate, of how many tasks (up to 7), and from what seed. From 5
        tasks on, the last tenth of them are longer, as far as enumeration stays cheap.
    extras
        Set on every instance, over what the plugin's ``stabrad_sample_extras`` gives.
    instance
        One of your own, of any size, which is examined first.

    Raises
    ------
    InputError
        If the plugin refuses `instance`.
    """
    find_hooks(problem)
    sizes = count(instances, "instances", 10**6), count(max_tasks, "max_tasks", 7)
    examined, refusal, longest = 0, None, 0
    notes: dict[str, None] = {}

    def failed(failure: Failure, line: Instance | None) -> Conformance:
        if line is not None and failure.can_shrink:
            line, failure = shrink(line, problem, failure, extras)
        return Conformance(
            problem=problem,
            passed=False,
            instances=examined,
            message=failure.message,
            check=failure.check,
            instance=line,
            notes=tuple(notes),
        )

    if instance is not None:
        own = attrs.evolve(
            with_balance(instance, None), extras={**instance.extras, **(extras or {})}
        )
        examined, longest = 1, len(own.tasks)
        notes |= dict.fromkeys(unused_members(own, problem))
        if failure := failure_on_own(own, problem):
            return failed(failure, own)
    try:
        for line, checks in trials(problem, *sizes, seed, extras):
            try:
                failure = first_failure(line, problem, checks)
            except InputError as error:
                refusal = error
                continue
            examined, longest = examined + 1, max(longest, len(line.tasks))
            notes |= dict.fromkeys(unused_members(line, problem))
            if failure is not None:
                return failed(failure, line)
        if stall := stalling_line(problem, seed, extras):
            return failed(*stall)
    except PluginError as error:
        return failed(Failure.of("hooks", error), None)
    if not examined:
        message = f"it refused every instance ({refusal}); give extras, or stabrad_sample_extras"
        return failed(Failure("hooks", message), None)
    message = f"parts agree on {examined} instance{'s' * (examined > 1)} of up to {longest:,} tasks"
    return Conformance(
        problem=problem, passed=True, instances=examined, message=message, notes=tuple(notes)
    )


def assert_conforms(problem: str, **options: Any) -> None:
    """Raise ``AssertionError``, with the smallest instance, if `check_plugin` fails."""
    outcome = check_plugin(problem, **options)
    if not outcome:
        raise AssertionError(f"{outcome.check}: {outcome.message}\n{outcome.instance!r}")
