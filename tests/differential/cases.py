"""Draws a question for the whole product. An option joins by a line in `_OPTIONS`."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from random import Random

import attrs

from differential import definitions, planning
from differential.truth import Truth, number
from stabrad._hooks.registry import problem_names
from stabrad.plugin import Station

_KINDS_OF_TIME = [
    lambda rng: rng.randint(0, 4),
    lambda rng: rng.randint(1, 6),
    lambda rng: rng.randint(1, 40),
    lambda rng: Fraction(rng.randint(0, 30), rng.choice([1, 2, 3, 7])),
    lambda rng: f"{rng.randint(1, 20)}/3",
    lambda rng: Decimal(rng.randint(1, 90)) / 10,
    lambda rng: rng.uniform(0.5, 9),
    lambda rng: rng.randint(0, 4) * 10**18 + rng.randint(0, 6),
]
_OPTIONS = {
    "tolerance": [0, 0, 1, "1/2", "10%", "40%"],
    "relative": [False, False, True],
    "gamma": [None] * 5 + [1, 1, "3/2", 2, 3],
    "inside": [False] * 5 + [True],
    "gap": [0] * 8 + ["30%", "1/2"],
    "threads": [1] * 5 + [2],
    "drift": [0, "1/3", 1, 2, 50],
    "points": [2, 3],
    "by": ["radius", "radius", "most_stable", "count"],
    "max_moves": [0, 1, 2, 5],
}
_OF_A_SEARCH = ["gap", "threads", "admissible"]
ANALYSES = {
    "solve": _OF_A_SEARCH,
    "radius": ["balance", "tolerance", "relative", "gamma", "inside", *_OF_A_SEARCH],
    "most_stable": ["balance", "tolerance", "relative", "gamma", "inside", *_OF_A_SEARCH],
    "task_ranges": ["balance", "tolerance", "relative", *_OF_A_SEARCH],
    "regret": ["balance", "drift", "relative", "gamma", *_OF_A_SEARCH],
    "regret_curve": ["balance", "drift", "points", "relative", "gamma", *_OF_A_SEARCH],
    "rebalance": ["balance", "max_moves", "relative", "gamma", "threads"],
    "optimal_balances": ["threads", "admissible"],
    "compare": ["by", "tolerance", "relative", "gamma", "gap", "threads"],
}
# Each of these makes the engine take another way to the same answer.
SETUPS = ["no kernel", "no search", "no model", "few steps", "hard parts", "predicate", "verify"]
# These hand any plugin's terms to the engine in a form that only a few plugins use.
SETUPS_OF_TERMS = ["lazy terms", "few corners", "linear sums"]
# On short lines a rebalancing ends before its relaxation or its heuristics begin, unless so set up.
SETUPS_OF_REBALANCE = ["relaxation", "short turns", "no best of all"]


@attrs.frozen
class Case:
    problem: str
    line: dict
    analysis: str
    options: dict
    setups: tuple[str, ...] = ()


def problems():
    """Return every installed problem, and every pair of two that has a meaning."""
    names = [name for name in problem_names() if name not in definitions.TEST_PLUGINS]
    if missing := [name for name in names if name not in definitions.BALANCES]:
        raise LookupError(f"define {missing} in tests/differential/definitions.py")
    pairs = [(a, b) for a in names for b in names if a != b and not definitions.is_impossible(a, b)]
    return [*names, *definitions.TEST_PLUGINS], ["+".join(pair) for pair in pairs]


def paced_problems():
    """Return the problems, and the pairs of them, that take crews and products."""
    names = sorted(definitions.WITH_CREWS_AND_PRODUCTS)
    return names, names, [f"{a}+{b}" for a in names for b in names if a != b]


def draw_case(rng, problem=None, analysis=None, most_tasks=5, paced=False):
    """With `paced`, the line has crews, several products or both."""
    problem = problem or rng.choice(rng.choice(paced_problems() if paced else problems()))
    analysis = analysis or rng.choice([*ANALYSES, *planning.OPTIONS])
    if analysis in planning.OPTIONS:
        return _planning_case(rng, problem, analysis, most_tasks, paced)
    has_queues = problem.partition("+")[0] in definitions.ORDER_MATTERS
    if paced:
        line = _paced_line(rng, problem, most_tasks)
    elif problem.partition("+")[0] in ("jobshop", "flowshop"):
        line = _shop(rng, problem, most_tasks)
    else:
        # Each pair of jobs has a set-up time, which makes the oracle's programs large.
        most = most_tasks - has_queues - (problem == "setups")
        line = _line(rng, problem, rng.randint(2, max(2, most)))
    _name_some_times(rng, line, problem)
    names, truth = ANALYSES[analysis], Truth(line, problem)
    options = {name: rng.choice(_OPTIONS[name]) for name in names if name in _OPTIONS}
    if options.get("by") == "count":
        options = {name: options[name] for name in ("by", "threads")}
    if analysis == "rebalance":
        options["balance"] = start = _start(rng, truth)
        line["station_names"] = [
            f"OP{k}" for k in range(len(start)) if len(start) > 1
        ] * rng.randint(0, 1)
    elif "balance" in names and truth.balances and rng.random() < 0.6:
        options["balance"] = _given_balance(rng, truth)
    if "admissible" in names and truth.balances and rng.random() < 0.1:
        options["admissible"] = rng.choices(truth.balances, k=rng.randint(1, 6))
    setups = [setup for setup in SETUPS if rng.random() < 0.15]
    if analysis == "rebalance":
        setups += [setup for setup in SETUPS_OF_REBALANCE if rng.random() < 0.5]
    setups += [setup for setup in SETUPS_OF_TERMS if rng.random() < 0.1]
    return Case(problem, line, analysis, options, tuple(setups))


def _planning_case(rng, problem, analysis, most_tasks, paced):
    """Draw as for a radius, with another problem wherever one does not suit."""
    while True:
        line = draw_case(rng, problem, "radius", most_tasks, paced).line
        if planning.suits(analysis, problem, truth := Truth(line, problem)):
            break
        problem = rng.choice(paced_problems()[0])
    options = {name: rng.choice(_OPTIONS[name]) for name in planning.OPTIONS[analysis]}
    options["balance"] = truth.written_out(_given_balance(rng, truth))
    options |= (
        {"times": planning.readings(rng, line)} if analysis == "time_study" else {"around": 1}
    )
    return Case(problem, line, analysis, options, ("verify",) * (rng.random() < 0.1))


def _line(rng, problem, count):
    kind, density = rng.choice(_KINDS_OF_TIME), rng.choice([0, 0.3, 0.6])
    tasks = rng.sample(rng.choice([range(1, 9), "abcdefgh"]), count)
    times = {task: kind(rng) for task in tasks}
    lengths = [number(time) for time in times.values()]
    stations = rng.randint(rng.choice([1, 2, 2]), min(count, 3))
    # Speeds and workers must suffice for the most stations that a balance can have.
    most = {"salbp1": count, "salbpe": min(count, stations + 1)}.get(problem.partition("+")[0])
    crew = most or stations
    return {
        "times": times,
        "precedence": [
            a for a in combinations(rng.sample(tasks, count), 2) if rng.random() < density
        ],
        "manual": [task for task in tasks if rng.random() < 0.75],
        "stations": None if most else stations,
        "cycle_time": max(*lengths, sum(rng.sample(lengths, rng.randint(1, count))))
        + rng.choice([0, 1]),
        "weights": {t: rng.choice([0, 1, 3, "1/2"]) for t in tasks}
        if rng.random() < 0.25
        else None,
        "rules": _rules(rng, tasks, crew) if rng.random() < 0.6 else None,
        "uncertain_stations": [k for k in (1, 2, 3) if rng.random() < 0.5] * (rng.random() < 0.25),
        "extras": {
            **_extras_of_jobs(lengths),
            "speeds": [rng.choice([1, 1, 2, 3, "1/2"]) for _ in range(crew)],
            "min_stations": max(1, stations - 1),
            "max_stations": crew,
            "worker_times": {
                task: [
                    str(time),
                    *(rng.choice([None, *map(str, lengths)]) for _ in range(crew - 1)),
                ]
                for task, time in zip(tasks, lengths, strict=True)
            },
        },
    }


def _shop(rng, problem, most_tasks):
    """Return a job shop, whose fixed machines leave few balances, or a flow shop."""
    is_flow = problem == "flowshop"
    line = _line(
        rng, problem, rng.randint(2, most_tasks + (-2 if is_flow else problem == "jobshop"))
    )
    tasks, lengths = list(line["times"]), [str(number(time)) for time in line["times"].values()]
    if is_flow:
        count = 2 + (len(tasks) == 2)
        rows = {job: rng.choices(lengths, k=count) for job in tasks}
        return line | {"stations": 1, "extras": {"flow_times": rows}, "rules": None}
    homes = rng.sample([1 + k % line["stations"] for k in range(len(tasks))], len(tasks))
    line["extras"]["machines"] = dict(zip(tasks, homes, strict=True))
    # With the machines fixed, most rules would leave no balance.
    return line | {"rules": line["rules"] if rng.random() < 0.2 else None}


def _paced_line(rng, problem, most_tasks):
    max_crew = rng.choice([1, 1, 2, 2, 3])
    names = rng.choice(["AB", "AB", "ABC", *[""] * 5 * (max_crew > 1)])
    line = _line(rng, problem, rng.randint(2, most_tasks - max(max_crew - 1, bool(names))))
    lengths = [number(time) for time in line["times"].values()]
    if names:
        line["times"] = times = {
            task: {name: rng.choice([time, *lengths]) for name in names if rng.random() < 0.8}
            for task, time in line["times"].items()
        }
        times[rng.choice(list(times))] = {name: rng.choice(lengths) for name in names}
        line["mix"] = {name: rng.randint(1, 4) for name in names} if rng.random() < 0.4 else None
    if max_crew > 1:
        line["max_crew"] = max_crew
        line["stations"] = line["stations"] and rng.randint(2, min(6, len(lengths) * max_crew))
        line["cycle_time"] /= rng.randint(1, max_crew)
    return line


def _extras_of_jobs(lengths):
    rng = Random(str(lengths))
    return {
        "priorities": [
            str(rng.choice([0, 1, 1, 2, 3, 7, "1/2", rng.choice(lengths)])) for _ in lengths
        ],
        "due_dates": [str(sum(rng.choices(lengths, k=rng.randint(0, 5)))) for _ in lengths],
        "setups": [[str(rng.choice([0, 1, *lengths])) for _ in lengths] for _ in lengths],
    }


def _name_some_times(rng, line, problem):
    """Let only some of a task's several times drift, or give some a weight of their own."""
    names = list(Truth(line, problem).times)
    if names != list(line["times"]) and rng.random() < 0.4:
        line["manual"] = [name for name in [*line["manual"], *names] if rng.random() < 0.4]
        if line["weights"]:
            line["weights"] |= {name: rng.choice([0, 2, 5]) for name in names if rng.random() < 0.5}


def _rules(rng, tasks, stations):
    def some_stations():
        return sorted({rng.randint(1, stations) for _ in range(rng.randint(1, 2))})

    every = [
        (0.25, {"together": [rng.sample(tasks, 2)]}),
        (0.3, {"apart": [rng.sample(tasks, 2)]}),
        (
            0.6,
            {"stations": {task: some_stations() for task in rng.sample(tasks, rng.randint(1, 2))}},
        ),
        (
            0.25,
            {"kinds": {t: rng.choice("xyz") for t in tasks[1:]}, "max_kinds": rng.randint(1, 2)},
        ),
    ]
    return {k: v for share, rule in every if rng.random() < share for k, v in rule.items()}


def _given_balance(rng, truth):
    """Return a balance, mostly a good one, since a poor one has no radius to find."""
    best = [balance for balance in truth.feasible if truth.value(balance) == truth.optimum]
    balance = rng.choice(best if best and rng.random() < 0.65 else truth.balances)
    while (
        truth.assignment in definitions.MAY_BE_ABRIDGED and not balance[-1] and rng.random() < 0.5
    ):
        balance = balance[:-1]
    return balance


def _start(rng, truth):
    """Return a balance in use, which may break anything and lack a task."""
    if truth.balances and rng.random() < 0.5:
        return rng.choice(truth.balances)
    stations = [[] for _ in range(max(1, (truth.line.stations or 2) + rng.choice([-1, 0, 0, 1])))]
    for task in truth.line.tasks[rng.random() < 0.2 :]:
        rng.choice(stations).append(task)
    if (largest := truth.line.max_crew) > 1:
        return tuple(Station(tasks, rng.randint(1, largest)) for tasks in stations)
    return tuple(map(tuple, stations))
