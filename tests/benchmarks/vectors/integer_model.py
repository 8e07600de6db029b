"""SALBP-1 and SALBP-2 with crews or products as one CP-SAT model, for the benchmark only.

A greedy balance gives the first upper bound, and with it each task's window of stations. The arcs
have an order encoding. Two neighbours whose crews fit one station can be merged, so the model
forbids them and needs fewer stations.
"""

import math
from bisect import bisect_left
from fractions import Fraction

from ortools.sat.python import cp_model


def by_cp_sat(line, problem, seconds):
    """Return bounds on the optimum. Paces are multiplied by a number that all crews divide."""
    table = line.product_times or {task: {"": time} for task, time in line.times.items()}
    times = [{t: int(table[t].get(x, 0)) for t in line.order} for x in line.products or [""]]
    crews, parts = range(1, line.max_crew + 1), math.lcm(*range(1, line.max_crew + 1))
    total = max(sum(own.values()) for own in times) * parts
    if problem == "salbp1":
        least = most = int(line.cycle_time) * parts
        people = greedy_people(line, times, most, parts)
    else:
        people = line.people
        least = max(-(-total // people), max(max(x.values()) for x in times) * parts // crews[-1])
        most = least + bisect_left(
            range(least, total), True, key=lambda c: greedy_people(line, times, c, parts) <= people
        )
    stations = min(people, 2 * people // (crews[-1] + 1) + 1)
    model = cp_model.CpModel()
    pace = model.new_int_var(least, most, "")
    at = assignment(model, line, windows(line, times, most * crews[-1] // parts, stations))
    has_crew = [{q: model.new_bool_var("") for q in crews} for _ in range(stations)]
    heads = [sum(q * chosen for q, chosen in own.items()) for own in has_crew]
    for k, own in enumerate(has_crew):
        model.add_at_most_one(own.values())
        for product in times:
            load = sum(product[task] * parts * at[task][k] for task in at if k in at[task])
            model.add(load <= most * heads[k])
            for crew, chosen in own.items() if problem == "salbp2" else ():
                model.add(load <= crew * pace).only_enforce_if(chosen)
        if k > 0:
            model.add(heads[k - 1] + heads[k] >= (crews[-1] + 1) * sum(own.values()))
    if problem == "salbp1":
        model.add_linear_constraint(sum(heads), -(-total // most), people)
        model.minimize(sum(heads))
    else:
        model.add(sum(heads) <= people)
        model.minimize(pace)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
    status = solver.solve(model)
    assert status not in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID)
    if status == cp_model.UNKNOWN:
        return 0, math.inf
    bounds = math.ceil(solver.best_objective_bound - 1e-6), round(solver.objective_value)
    return tuple(Fraction(bound, parts if problem == "salbp2" else 1) for bound in bounds)


def greedy_people(line, times, pace, parts):
    """Fill each station of the largest crew with the longest task that is available and fits."""
    waits = {task: {a for a, b in line.precedence if b == task} for task in line.order}
    rest, done, people = sorted(waits, key=line.times.get, reverse=True), set(), 0
    while rest:
        loads, room, before = [0] * len(times), pace * line.max_crew // parts, len(rest)

        def fits(task, loads=loads, room=room):
            pairs = zip(loads, times, strict=True)
            return waits[task] <= done and all(load + own[task] <= room for load, own in pairs)

        while (task := next(filter(fits, rest), None)) is not None:
            rest.remove(task)
            done.add(task)
            loads[:] = [load + own[task] for load, own in zip(loads, times, strict=True)]
        if len(rest) == before:
            return math.inf
        people += max(1, -(-max(loads) * parts // pace))
    return people


def windows(line, times, room, stations):
    before = {task: {task} for task in line.order}
    place = {task: k for k, task in enumerate(line.order)}
    for first, second in sorted(line.precedence, key=lambda arc: place[arc[0]]):
        before[second] |= before[first]

    def needed(tasks):
        return max(1, *(-(-sum(map(own.get, tasks)) // room) for own in times))

    after = {task: [other for other in before if task in before[other]] for task in before}
    return {t: range(needed(before[t]) - 1, stations + 1 - needed(after[t])) for t in before}


def assignment(model, line, window):
    """Return whether each task is at each station of its window."""
    at = {task: {k: model.new_bool_var("") for k in own} for task, own in window.items()}
    by = {task: {k: model.new_bool_var("") for k in own} for task, own in window.items()}
    for task, own in window.items():
        model.add_exactly_one(at[task].values())
        for k in own:
            model.add(by[task][k] == by[task].get(k - 1, 0) + at[task][k])
    for first, second in line.precedence:
        for k in window[second]:
            if k in window[first]:
                model.add_implication(by[second][k], by[first][k])
    return at
