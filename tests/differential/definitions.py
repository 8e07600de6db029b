"""Every problem straight from its definition. Of stabrad it uses only `Station`, to hold a crew.

A problem has an entry in `BALANCES` and one in `TERMS`, and one in `WITHIN_TAKT` if its stations
must keep to the cycle time. A function of the times is a dict from a time's key to its
coefficient, with the constant under None.
"""

from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, permutations, product

from stabrad.plugin import Station


def allocations(line, count):
    for homes in product(range(count), repeat=len(line.tasks)):
        at = dict(zip(line.tasks, homes, strict=True))
        yield tuple(tuple(task for task in line.tasks if at[task] == k) for k in range(count))


def _keeps_arcs(line, stations):
    at = {task: k for k, station in enumerate(stations) for task in station}
    return all(at[before] <= at[after] for before, after in line.precedence)


def _straight(line, counts):
    """Return the balances of some numbers of stations or, with crews, of people."""
    sizes = counts if line.max_crew == 1 else range(1, min(max(counts), len(line.tasks)) + 1)
    every = (balance for count in sizes for balance in allocations(line, count))
    plain = [balance for balance in every if all(balance) and _keeps_arcs(line, balance)]
    if line.max_crew == 1:
        return plain
    return [
        tuple(map(Station, balance, crews))
        for balance in plain
        for crews in product(range(1, line.max_crew + 1), repeat=len(balance))
        if sum(crews) in counts
    ]


def crew(station):
    return getattr(station, "option", 1)


def has_products(line):
    return any(isinstance(time, dict) for time in line.times.values())


def product_times(line):
    """Return, by its key, the task and the length of each time that a product has for a task."""
    return {
        f"{task} ({name})": (task, Fraction(str(time)))
        for task, times in line.times.items()
        for name, time in times.items()
    }


def paces(line, balance):
    if not has_products(line):
        return [dict.fromkeys(tasks, Fraction(1, crew(tasks))) for tasks in balance]
    names = {name for times in line.times.values() for name in times}
    mixes = [line.mix] if line.mix else [{name: 1} for name in sorted(names)]
    return [
        {
            f"{task} ({name})": Fraction(amount, sum(mix.values()) * crew(tasks))
            for task in tasks
            for name, amount in mix.items()
            if name in line.times[task]
        }
        for tasks in balance
        for mix in mixes
    ]


def _u_shaped(line):
    def fits(balance):
        for legs in allocations(line, 2):
            up, down = ([set(station) & set(leg) for station in balance] for leg in legs)
            if _keeps_arcs(line, up + down[::-1]):
                return True
        return False

    return [
        balance for balance in allocations(line, line.stations) if all(balance) and fits(balance)
    ]


def _in_any_order(line):
    return [
        balance
        for balance in allocations(line, line.stations)
        if _worker_loads(line, balance)
        and any(_keeps_arcs(line, order) for order in permutations(balance))
    ]


def queues(line, count):
    return [
        order for each in allocations(line, count) for order in product(*map(permutations, each))
    ]


def _loads(balance, factors=None):
    factors = factors or [1] * len(balance)
    return [dict.fromkeys(tasks, factor) for tasks, factor in zip(balance, factors, strict=False)]


def _worker_loads(line, balance):
    """Return None if a task is beyond its worker. There is then no such balance."""
    keys = [[f"{task} (worker {k})" for task in tasks] for k, tasks in enumerate(balance, 1)]
    able = worker_times(line)
    return _loads(keys) if all(key in able for own in keys for key in own) else None


def worker_times(line):
    """Return, by its key, the task and the length of each time that a worker has for a task."""
    return {
        f"{task} (worker {k})": (task, Fraction(str(time)))
        for task, row in line.extras["worker_times"].items()
        for k, time in enumerate(row, 1)
        if time is not None
    }


def _weighted_completion(line, balance):
    priority = dict(zip(line.tasks, map(Fraction, line.extras["priorities"]), strict=True))
    return [
        {job: sum(map(priority.get, jobs[k:])) for jobs in balance for k, job in enumerate(jobs)}
    ]


def _lateness(line, balance):
    due = dict(zip(line.tasks, map(Fraction, line.extras["due_dates"]), strict=True))
    return [
        dict.fromkeys(jobs[: k + 1], 1) | {None: -due[job]}
        for jobs in balance
        for k, job in enumerate(jobs)
    ]


def _setup(job, previous):
    return f"{job} (first)" if previous == job else f"{job} (after {previous})"


def setup_times(line):
    """Return, by its key, the job and the length of each job's work and of each of its set-ups."""
    return {f"{job} (work)": (job, Fraction(str(time))) for job, time in line.times.items()} | {
        _setup(job, previous): (job, Fraction(time))
        for job, row in zip(line.tasks, line.extras["setups"], strict=True)
        for previous, time in zip(line.tasks, row, strict=True)
    }


def _loads_with_setups(line, balance):
    return _loads(
        [
            [*(f"{job} (work)" for job in jobs), *map(_setup, jobs, jobs[:1] + jobs)]
            for jobs in balance
        ]
    )


def _shop_orders(line):
    homes = line.extras["machines"]
    own = ([task for task in line.tasks if homes[task] == k + 1] for k in range(line.stations))
    return [each for each in product(*map(permutations, own)) if _paths(line, each)]


def _paths(line, balance):
    """Return the loads of all paths, or None if there is a cycle. There is then no such balance."""
    arcs = {*line.precedence, *(arc for tasks in balance for arc in pairwise(tasks))}
    found, paths = [], [(task,) for task in line.tasks]
    while paths:
        if any(len(set(path)) < len(path) for path in paths):
            return None
        found += map(frozenset, paths)
        paths = [(*path, after) for path in paths for before, after in arcs if before == path[-1]]
    longest = {path for path in found if not any(path < other for other in found)}
    return _loads(sorted(sorted(path) for path in longest))


def flow_times(line):
    """Return, by its key, the job and the length of each time that a job has on a machine."""
    return {
        f"{job} (machine {k})": (job, Fraction(str(time)))
        for job, row in line.extras["flow_times"].items()
        for k, time in enumerate(row, 1)
    }


def _staircases(line, balance):
    """Return a flow shop's paths, each of which changes to the next machine at some job."""
    [jobs] = balance
    count = len(line.extras["flow_times"][jobs[0]])
    return [
        {
            f"{job} (machine {k})": 1
            for k, (first, last) in enumerate(pairwise((0, *turns, len(jobs) - 1)), 1)
            for job in jobs[first : last + 1]
        }
        for turns in combinations_with_replacement(range(len(jobs)), count - 1)
    ]


_QUEUES = {"sumc", "wsumc", "lateness", "setups"}


def _with_robots(line):
    count = line.stations
    choices = [["fast" if k == fast else "slow" for k in range(count)] for fast in range(count + 1)]
    return [tuple(map(Station, b, robots)) for b in _straight(line, [count]) for robots in choices]


BALANCES = {
    "robots": _with_robots,
    "jobshop": _shop_orders,
    "flowshop": lambda line: queues(line, 1),
    "salbp2": lambda line: _straight(line, [line.stations]),
    "salbp1": lambda line: _straight(line, range(1, len(line.tasks) * line.max_crew + 1)),
    "salbpf": lambda line: _straight(line, range(1, line.stations + 1)),
    "salbpe": lambda line: _straight(
        line, range(line.extras["min_stations"], line.extras["max_stations"] + 1)
    ),
    "pcmax": lambda line: allocations(line, line.stations),
    "qcmax": lambda line: allocations(line, line.stations),
    "uline": _u_shaped,
    "alwabp": _in_any_order,
    **dict.fromkeys(_QUEUES, lambda line: queues(line, line.stations)),
}
TERMS = {
    "robots": lambda line, balance: _loads(
        balance, [Fraction(2, 3) if station.option == "fast" else 1 for station in balance]
    ),
    "jobshop": _paths,
    "flowshop": _staircases,
    "salbp2": paces,
    "salbp1": lambda line, balance: [{None: sum(crew(tasks) for tasks in balance if tasks)}],
    "salbpf": lambda line, balance: [{}],
    "salbpe": lambda line, balance: _loads(balance, [len(balance)] * len(balance)),
    "pcmax": lambda line, balance: _loads(balance),
    "qcmax": lambda line, balance: _loads(
        balance, [1 / Fraction(str(speed)) for speed in line.extras["speeds"]]
    ),
    "uline": lambda line, balance: _loads(balance),
    "alwabp": _worker_loads,
    "wsumc": _weighted_completion,
    "lateness": _lateness,
    "setups": _loads_with_setups,
    "sumc": lambda line, balance: [
        {job: len(jobs) - place for jobs in balance for place, job in enumerate(jobs)}
    ],
}
WITHIN_TAKT = {"salbp1", "salbpf"}
WITH_CREWS_AND_PRODUCTS = {"salbp2", "salbp1", "salbpf"}
SEVERAL_TIMES = {"flowshop": flow_times, "alwabp": worker_times, "setups": setup_times}
ORDER_MATTERS = {"jobshop", "flowshop", *_QUEUES}
# The machines of these are interchangeable, unless the line or the objective tells them apart.
INTERCHANGEABLE = {"pcmax", *_QUEUES}
TELL_STATIONS_APART = {"qcmax", "alwabp"}
# A balance of these may leave out the idle machines at its end.
MAY_BE_ABRIDGED = {"pcmax", *_QUEUES}
# These are modules in tests/, which `check_case` registers. They form no pairs.
TEST_PLUGINS = ["flowshop", "lateness", "setups", "robots"]


def is_impossible(assignment, objective):
    """Tell whether one problem's objective has no meaning on the other's balances."""
    needs_order = objective in ORDER_MATTERS and assignment not in ORDER_MATTERS
    return needs_order or (objective in SEVERAL_TIMES and assignment in WITHIN_TAKT)
