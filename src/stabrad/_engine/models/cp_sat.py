"""Runs the CP-SAT solver on one model, within a budget of work and time.

OR-Tools is an optional extra. It is imported only here, and only when it is needed.
"""

import math
import re
from collections.abc import Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from importlib import import_module, metadata, util
from typing import Any, NamedTuple

from stabrad._model.budget import Budget, OutOfSteps, steps_left
from stabrad._model.errors import StabradError
from stabrad._tuning import Models

OLDEST_VERSION = (9, 10)
"""The floor of the extra ``model``."""


class _Tactic(NamedTuple):
    parameters: Mapping[str, object]
    least_work: float = 0


# A radius asks many small questions, and on those the preparations cost more than they save.
_BRISK = {"cp_model_presolve": False, "cp_model_probing_level": 0, "symmetry_level": 0}
_CLAUSES = _Tactic({**_BRISK, "linearization_level": 0})
_RELAXATION = _Tactic({**_BRISK, "linearization_level": 2})
_THOROUGH = _Tactic({}, least_work=1)


def why_absent() -> str | None:
    """Return what to do if OR-Tools is missing or too old, or None if it will serve.

    It is not imported to find out.
    """
    if util.find_spec("ortools") is None:
        return "install stabrad with its extra 'model' (OR-Tools)"
    try:
        version = metadata.version("ortools")
    except metadata.PackageNotFoundError:
        version = "of unknown version"
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < OLDEST_VERSION:
        oldest = ".".join(map(str, OLDEST_VERSION))
        return f"OR-Tools {version} is too old for it, so upgrade OR-Tools to {oldest} or later"
    return None


def name() -> str:
    """Return the solver as a result names it."""
    return f"CP-SAT (OR-Tools {metadata.version('ortools')})"


def module() -> Any:
    """Return OR-Tools' ``cp_model``."""
    try:
        return import_module("ortools.sat.python.cp_model")
    except ImportError as error:
        raise StabradError(
            f"OR-Tools cannot be imported ({error}); install stabrad's extra 'model' again"
        ) from error


class Solver:
    """Tries a few tactics on each question, the one that last decided first.

    Each runs on one thread for a counted amount of work, and the first in the order that decides
    is heard. So more threads, which run them side by side, change nothing but the time.
    """

    def __init__(self, choices: int, *, relaxation_first: bool) -> None:
        self._least = Models.least_work + choices * Models.least_work_per_choice
        brisk = [_RELAXATION, _CLAUSES] if relaxation_first else [_CLAUSES, _RELAXATION]
        self._tactics = [*brisk, _THOROUGH]

    def solve(self, model: Any, budget: Budget) -> Sequence[int] | None:
        """Return the value of each variable in a solution, or None if there is none."""
        work = steps_left(budget) * Models.work_per_step
        if work < math.inf:
            return self._try(model, max(work, self._least), budget)
        work = self._least
        while True:
            try:
                return self._try(model, work := work * Models.growth, budget)
            except OutOfSteps:
                continue

    def _try(self, model: Any, work: float, budget: Budget) -> Sequence[int] | None:
        budget.spend()
        cp_model, (first, *others) = module(), self._tactics
        turns = [(first, work)]
        if (less := work / 2) >= self._least:
            turns += [(each, less) for each in others if less >= each.least_work]
        solvers = [_solver(tactic, share) for tactic, share in turns]
        # This thread only waits, so that it hears Ctrl-C and keeps the time limit.
        with ThreadPoolExecutor(budget.threads) as pool:
            runs: list[Future[Any]] = []
            try:
                for number, (tactic, _) in enumerate(turns):
                    for solver in solvers[len(runs) : number + budget.threads]:
                        runs.append(pool.submit(solver.solve, model))
                    while wait(
                        [runs[number]], min(Models.poll_seconds, budget.seconds_left)
                    ).not_done:
                        budget.spend()
                    if (status := runs[number].result()) == cp_model.UNKNOWN:
                        continue
                    if status == cp_model.MODEL_INVALID:
                        raise StabradError(f"CP-SAT refuses a model: {model.validate()}")
                    self._tactics.sort(key=lambda each: each is not tactic)
                    found = solvers[number].response_proto.solution
                    return None if status == cp_model.INFEASIBLE else list(found)
            finally:
                for solver, run in zip(solvers, runs, strict=False):
                    # A stop that comes before the search has begun is not heard.
                    while not run.done():
                        solver.stop_search()
                        wait([run], Models.poll_seconds)
        raise OutOfSteps


def _solver(tactic: _Tactic, work: float) -> Any:
    solver = module().CpSolver()
    # Its own handler would take Ctrl-C for a time-out, and leave the process with none.
    common = {"num_workers": 1, "max_deterministic_time": work, "catch_sigint_signal": False}
    for parameter, value in {**common, **tactic.parameters}.items():
        setattr(solver.parameters, parameter, value)
    return solver
