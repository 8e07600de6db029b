"""The questions of the benchmark, with the published values that their answers must agree with."""

import csv
import json
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from importlib import import_module
from pathlib import Path

import attrs

import stabrad
from stabrad._hooks.registry import problem_names


@dataclass(frozen=True)
class Trial:
    suite: str
    name: str
    ask: str
    problem: str
    instance: Callable
    options: dict
    optimum: tuple | None = None
    radius: object = None


# What a user asks first. Every task is manual in these suites, and the odd ones in the others.
_FIRST = {"tolerance": "2%", "relative": True}

# Suite: the table of optima, the folder of its files, the function asked, and its options.
PUBLISHED = {
    "first": ("salbp2", "scholl/", "radius", _FIRST),
    "first-stablest": ("salbp2", "scholl/", "most_stable", _FIRST),
    "first-uline": ("salbp2", "scholl/", "radius", _FIRST),
    "scholl1": ("salbp1", "scholl/", "radius", {}),
    "scholl1-stablest": ("salbp1", "scholl/", "most_stable", {}),
    "scholl2": ("salbp2", "scholl/", "radius", {}),
    "frangioni": ("pcmax", "frangioni/", "solve", {}),
    "otto": ("salbp1", "otto/", "solve", {}),
}
SUITES = [*PUBLISHED, "hard-pcmax", "perturbed"]
_MOST_TASKS = {"first-stablest": 75, "first-uline": 111}


def trials(suite, data):
    if suite in PUBLISHED:
        return list(_published(suite, data))
    return list(_perturbed(data) if suite == "perturbed" else _hard_pcmax(data))


def find_plugin(problem):
    """Register an example plugin from the source tree, unless it is installed."""
    if problem not in problem_names():
        sys.path.append(str(Path(__file__).resolve().parents[2] / "plugins" / "examples" / problem))
        stabrad.register(problem, import_module(f"stabrad_{problem}"))


def odd_tasks_manual(path, **size):
    line = stabrad.read(path, **size)
    return attrs.evolve(line, manual=[task for task in line.tasks if task % 2])


def _published(suite, data):
    problem, folder, ask, options = PUBLISHED[suite]
    with (data / "optima" / f"{problem}.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in (row for row in rows if row["file"].startswith(folder)):
        size = {key: int(row[key]) for key in ("stations", "cycle_time") if key in row}
        path = data / row["file"]
        if suite in _MOST_TASKS and len(stabrad.read(path).tasks) > _MOST_TASKS[suite]:
            continue
        name = f"{path.stem}:{next(iter(size.values()))}"
        instance = partial(stabrad.read if options is _FIRST else odd_tasks_manual, path, **size)
        optimum = int(row["lower"]), int(row["upper"])
        if suite == "first-uline":
            # A U is no slower than the straight line, and no faster than its mean load.
            mean = Fraction(sum(instance().times.values()), size["stations"])
            yield Trial(suite, name, ask, "uline", instance, options, (mean, optimum[1]))
        else:
            yield Trial(suite, name, ask, problem, instance, options, optimum)


def _cases(data, name):
    return map(json.loads, (data.parent / "cases" / name).read_text("utf-8").splitlines())


def _hard_pcmax(data):
    """The P||Cmax families of Lawrinenko and Laupichler, whose files give their machines."""
    for case in _cases(data, "optima_hard_pcmax.jsonl"):
        path = data / case["file"]
        instance = partial(stabrad.read, path)
        yield Trial("hard-pcmax", path.stem, "solve", "pcmax", instance, {}, tuple(case["expect"]))


def _perturbed(data):
    """Given balances of Scholl's graphs, some with perturbed times, and their known radii."""
    for case in _cases(data, "benchmark.jsonl"):
        if "graph" in case:
            arcs = stabrad.read(data / case["graph"]).precedence
            instance = partial(stabrad.Instance, precedence=arcs, **case["instance"])
        else:
            sizes = _pick(case, "stations", "cycle_time", "manual")
            instance = partial(stabrad.read, data / case["file"], **sizes)
        options = _pick(case, "balance", "tolerance", "relative")
        known = math.inf if case["expect"] == "inf" else Fraction(case["expect"])
        yield Trial(
            "perturbed", case["id"], "radius", case["problem"], instance, options, radius=known
        )


def _pick(case, *keys):
    return {key: case[key] for key in keys if key in case}


def check(trial, line, result):
    """Fail if a result contradicts a published value, or its own witness."""
    assert result.status in ("exact", "bounded"), result.status
    if trial.radius is not None:
        assert (result.lower or 0) <= trial.radius <= result.upper, (result.lower, result.upper)
    elif trial.ask == "solve":
        assert result.lower <= trial.optimum[1], result.lower
        assert result.upper >= trial.optimum[0], result.upper
    elif result.objective is not None:
        least, most = trial.optimum
        assert result.objective >= least, result.objective
        if result.lower is not None:
            assert result.objective - result.tolerance <= most, result.objective
        if result.status == "exact" and trial.ask == "radius":
            assert result.objective <= most, result.objective
    if trial.ask != "solve" and result.witness is not None:
        verdict = stabrad.verify(line, result)
        assert verdict, verdict.message
