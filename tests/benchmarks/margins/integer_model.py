"""The usual integer model for the balance of largest takt margin, on CP-SAT.

A binary puts each task in one station of its window. The margin is one variable. In the l1 norm it
is at most the idle time of each station that has a drifting task. In the maximum norm each drifting
task takes it to its own station, by the usual linearisation of that product. All weights are 1.
"""

import math
from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate, pairwise

from ortools.sat.python import cp_model


def windows(line):
    """Return the stations that the work before and after each task leaves to it."""
    before = {task: set() for task in line.order}
    place = {task: k for k, task in enumerate(line.order)}
    for first, second in sorted(line.precedence, key=lambda arc: place[arc[1]]):
        before[second] |= before[first] | {first}

    def needed(tasks):
        return max(1, math.ceil(line.times.load(tasks) / line.cycle_time))

    after = {task: [other for other in before if task in before[other]] for task in before}
    return {
        task: range(needed([task, *before[task]]), line.stations + 2 - needed([task, *after[task]]))
        for task in before
    }


def margin_of(line, balance, gamma):
    margins = [math.inf]
    for number, station in enumerate(balance, 1):
        drifting = [t for t in station if t in line.manual or number in line.uncertain_stations]
        if drifting:
            margins.append((line.cycle_time - line.times.load(station)) / (gamma or len(drifting)))
    return min(margins)


def solve(line, gamma, seconds):
    """Return whether it was closed, and the largest margin found, if any. Gamma is 1 or None."""
    # Margins of up to `most` tasks differ by 1 / most^2 or more, so whole numbers tell them apart.
    most = 1 if gamma else bisect_right([*accumulate(sorted(line.times.values()))], line.cycle_time)
    scale = math.lcm(line.times.scale, Fraction(line.cycle_time).denominator) * most**2
    capacity = int(line.cycle_time * scale)
    times = {task: int(time * scale) for task, time in line.times.items()}
    largest = capacity - max(times[task] for task in line.manual)
    model = cp_model.CpModel()
    margin = model.new_int_var(0, largest, "")
    at = {task: {k: model.new_bool_var("") for k in own} for task, own in windows(line).items()}
    for choices in at.values():
        model.add_exactly_one(choices.values())
    home = {task: sum(k * chosen for k, chosen in own.items()) for task, own in at.items()}
    for first, second in line.precedence:
        model.add(home[first] <= home[second])
    carried = {}
    for task, choices in at.items() if gamma is None else ():
        carried[task] = {k: model.new_int_var(0, largest, "") for k in choices}
        for k, chosen in choices.items():
            model.add(carried[task][k] <= largest * chosen)
        model.add(sum(carried[task].values()) == margin)
    numbers = range(1, line.stations + 1)
    used = {k: model.new_bool_var("") for k in numbers}
    for earlier, later in pairwise(used.values()):
        model.add_implication(later, earlier)
    for k in numbers:
        tasks = [task for task in at if k in at[task]]
        drifting = [task for task in tasks if task in line.manual or k in line.uncertain_stations]
        load = sum(times[task] * at[task][k] for task in tasks)
        model.add_max_equality(used[k], [0, *(at[task][k] for task in tasks)])
        if gamma is None:
            model.add(load + sum(carried[task][k] for task in drifting) <= capacity)
            continue
        drifts = model.new_bool_var("")
        for task in drifting:
            model.add_implication(at[task][k], drifts)
        model.add(load <= capacity)
        model.add(load + margin <= capacity + largest * (1 - drifts))
    model.maximize(margin)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
    status = solver.solve(model)
    assert status != cp_model.MODEL_INVALID, model.validate()
    if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
        return status == cp_model.INFEASIBLE, None
    balance = [[task for task in at if solver.value(home[task]) == k] for k in numbers]
    return status == cp_model.OPTIMAL, margin_of(line, balance, gamma)
