"""The three problems straight from their definitions, by brute force and with no stabrad code."""

from itertools import product


def all_balances(line, problem):
    tasks = line.tasks
    counts = range(1, len(tasks) + 1) if problem == "salbp1" else [line.stations]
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
    if problem != "salbp1":
        return peak(balance, times)
    return len(balance) if peak(balance, times) <= line.cycle_time else None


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
