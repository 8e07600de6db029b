"""The shipped problems straight from their definitions, by brute force and with no stabrad code."""

import math
from fractions import Fraction
from itertools import combinations, product


def all_balances(line, problem):
    tasks = line.tasks
    most = len(tasks) if problem == "salbp1" else line.stations
    counts = range(1, most + 1) if problem in ("salbp1", "salbpf") else [most]
    for count in counts:
        for homes in product(range(count), repeat=len(tasks)):
            home = dict(zip(tasks, homes, strict=True))
            in_line = len(set(homes)) == count and all(
                home[a] <= home[b] for a, b in line.precedence
            )
            if problem == "pcmax" or in_line:
                yield tuple(tuple(t for t in tasks if home[t] == k) for k in range(count))


def peak(balance, times):
    return max(sum(times[task] for task in station) for station in balance)


def cost(line, problem, balance, times):
    """Return the objective, or None if the balance is infeasible."""
    if problem not in ("salbp1", "salbpf"):
        return peak(balance, times)
    if peak(balance, times) > line.cycle_time:
        return None
    return len(balance) if problem == "salbp1" else 0


def optimum(line, problem, balances, times):
    costs = (cost(line, problem, balance, times) for balance in balances)
    return min((value for value in costs if value is not None), default=None)


def holds(line, problem, balances, balance, times, tolerance):
    own = cost(line, problem, balance, times)
    return own is not None and own - tolerance <= optimum(line, problem, balances, times)


def weight(line, task, relative):
    if relative:
        return line.times[task]
    return 1 if line.weights is None else line.weights[task]


def corners(line, drift, relative):
    """Yield the times at every corner of the ball."""
    for signs in product((-1, 1), repeat=len(line.manual)):
        times = dict(line.times)
        for task, sign in zip(line.manual, signs, strict=True):
            times[task] = max(0, times[task] + sign * drift * weight(line, task, relative))
        yield times


def takt_margin(line, balance, relative):
    ends = [math.inf]
    for station in balance:
        if speed := sum(weight(line, task, relative) for task in station if task in line.manual):
            ends.append(Fraction(line.cycle_time - peak([station], line.times)) / speed)
    return min(ends)


def obeys(rules, balance):
    at = {task: k for k, station in enumerate(balance, 1) for task in station}
    kinds = max(len({rules.kinds[t] for t in station if t in rules.kinds}) for station in balance)
    return (
        all(len({at[task] for task in group}) == 1 for group in rules.together)
        and all(len({at[task] for task in group}) == len(group) for group in rules.apart)
        and all(at[task] in allowed for task, allowed in rules.stations.items())
        and kinds <= (rules.max_kinds or kinds)
    )


def moves(old, new, pins=None):
    """Return the fewest moves. `pins` gives some tasks the numbers of their only old stations."""
    short, long = sorted([len(old), len(new)])
    fewest = math.inf
    for kept in combinations(range(long), short):
        pairs = [(k, at) if len(old) < len(new) else (at, k) for k, at in enumerate(kept)]
        origin = {task: was + 1 for was, now in pairs for task in new[now]}
        if all(origin.get(task) in allowed for task, allowed in (pins or {}).items()):
            stay = sum(len(set(old[was]) & set(new[now])) for was, now in pairs)
            fewest = min(fewest, sum(map(len, old)) - stay)
    return fewest
