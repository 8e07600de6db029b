"""Short lines on which some tasks have all risen, or all fallen, by one step."""

from itertools import combinations

from kernel.questions import Question
from stabrad._search.grid import Grid


def draw_raised(rng):
    """Return a tight question, on which the narrow ends are filled from the first step."""
    count, unit = rng.randint(5, 11), rng.choice([7, 60, 10**6])
    nominal = [rng.randint(*rng.choice([(1, 4), (2, 9)])) for _ in range(count)]
    sign, step = rng.choice([1, 1, -1]), rng.choice([1, rng.randint(1, unit - 1)])
    moves = [sign * (rng.random() < 0.6) for _ in nominal]
    times = [time * unit + move * step for time, move in zip(nominal, moves, strict=True)]
    density, stations = rng.choice([0.1, 0.3, 0.6]), rng.randint(2, 5)
    arcs = [arc for arc in combinations(range(count), 2) if rng.random() < density]
    capacity = (max(*nominal, sum(times) // (stations * unit)) + rng.randint(1, 2)) * unit
    return Question(
        times,
        arcs,
        capacity,
        stations,
        grid=Grid(unit, step, moves),
        nominal=nominal,
        scale=unit,
        forced=("deepening", "narrow ends"),
        # It would replace the weighting of the moved tasks, or leave it too little to gain.
        off=("rounding",),
    )


def check_weightings(question):
    """Assert that no load outweighs any weighting. Tell whether the moved tasks gave a new one."""
    loads = [()]
    for task in range(len(question.times)):
        loads += [each for load in loads if question.allows(each := (*load, task), 1)]
    weightings = question.probe(deep=True).weightings()
    for weights, capacity in weightings:
        assert all(sum(weights[task] for task in load) <= capacity for load in loads)
    return weightings != question.probe(deep=False).weightings()
