"""Draws time studies and tables of head counts, and holds them against the oracle."""

import math
from fractions import Fraction

import oracle
from differential import definitions
from differential.truth import Truth, number

OPTIONS = {
    "time_study": ["tolerance", "relative", "gamma", "max_moves"],
    "head_counts": ["relative", "gamma"],
}


def suits(analysis, problem, truth):
    """Tell whether a line has a balance to start from, and times that can be measured again."""
    has_own_times = list(truth.times) != truth.line.tasks and not definitions.has_products(
        truth.line
    )
    is_a_line = problem == "salbpf" or analysis == "time_study"
    return bool(truth.balances) and not has_own_times and is_a_line


def readings(rng, line):
    """Return readings for some of the times. Most stay near the old ones."""
    step = rng.choice([0, Fraction(1, 10), Fraction(1, 2), 1, 3])

    def some(time):
        moves = (step * rng.choice([-1, 0, 1, 1]) for _ in range(rng.randint(1, 3)))
        return [max(0, number(time) + move) for move in moves]

    timed = [task for task, time in line["times"].items() if time != {}]
    manual = [task for task in timed if task in line["manual"]]
    pool = manual if manual and rng.random() < 0.8 else timed
    return {
        task: {name: some(x) for name, x in time.items()} if isinstance(time, dict) else some(time)
        for task in rng.sample(pool, rng.randint(1, len(pool)))
        for time in [line["times"][task]]
    }


def _mean(own):
    if isinstance(own, dict):
        return {name: _mean(each) for name, each in own.items()}
    return Fraction(sum(own), len(own))


def check_time_study(case, result, checks):
    options = case.options
    asked = {"relative": options["relative"], "gamma": options["gamma"]}
    old = Truth(case.line, case.problem, **asked)
    means = {task: _mean(own) for task, own in options["times"].items()}
    new = Truth(case.line | {"times": case.line["times"] | means}, case.problem, **asked)
    balance, tolerance = old.written_out(options["balance"]), result.radius.tolerance
    checks["radius"](old, result.radius, options | {"gap": 0})
    weights = old.weights(balance)
    moves = [(abs(new.times[key] - x), weights.get(key, 0)) for key, x in old.times.items()]
    drifts = [0, *(move / weight if weight else math.inf for move, weight in moves if move)]
    assert result.drift == max(*drifts, sum(drifts) / (old.gamma or len(drifts)))
    is_best = new.holds(balance, new.box(0), tolerance)
    assert (result.status, result.is_best) == ("exact", is_best)
    assert result.objective == new.value(balance)
    if new.limits(balance):
        assert result.makes_takt == (not new.breaks(balance, new.box(0)))
        assert result.makes_takt == all(each.after >= 0 for each in result.slack)
    if result.inside_radius:
        assert is_best
        assert result.drift <= result.radius.radius
    else:
        assert result.radius.radius is None or result.drift >= result.radius.radius
    if result.rebalance is not None:
        checks["rebalance"](new, result.rebalance, options)
    else:
        assert is_best or "has no balance" in result.notes[-1]


def check_head_counts(case, result, _):
    options, takt = case.options, number(case.line["cycle_time"])
    asked, present = (
        {"relative": options["relative"], "gamma": options["gamma"]},
        case.line["stations"],
    )
    most = len(case.line["times"]) * case.line.get("max_crew", 1)
    counts = [row.people for row in result.head_counts]
    assert {present - 1, present, present + 1} & {*range(1, most + 1)} <= set(counts)

    def fewest(line):
        balances = Truth(line, "salbpf").feasible
        return min((oracle.moves(options["balance"], each) for each in balances), default=None)

    for row in result.head_counts:
        line = case.line | {"stations": row.people}
        running = Truth(line, "salbpf", **asked)
        assert row.status == "exact"
        assert row.cycle_time == Truth(line, "salbp2").optimum
        assert row.makes_takt == bool(running.feasible)
        assert row.margin == max(map(running.margin, running.feasible), default=None)
        assert (result.takt, row.moves_for_takt) == (takt, fewest(line))
        if row.cycle_time is not None:
            assert row.moves_for_output == fewest(line | {"cycle_time": row.cycle_time})


CHECKS = {"time_study": check_time_study, "head_counts": check_head_counts}
