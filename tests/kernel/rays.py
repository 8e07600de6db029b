"""Tight packing questions at times that have drifted from a nominal line, as a radius asks them."""

from contextlib import suppress
from fractions import Fraction
from itertools import combinations

import attrs

from kernel.questions import Question
from stabrad import Instance
from stabrad._model.budget import OutOfSteps
from stabrad._search.grid import find_grid
from stabrad._search.switches import switched
from stabrad.plugin import Budget, Packer

_STEPS_TO_TIGHTEN = 300_000
_IDLE_BOUNDS = ["odd tasks", "sparse sums", "remainders"]
_KINDS_OF_TIME = [
    lambda rng: rng.randint(0, 9),
    lambda rng: rng.randint(1, 100),
    lambda rng: rng.randint(20, 28),
    lambda rng: rng.randint(40, 200) * rng.choice([1, 1, 1, 8]),
    lambda rng: rng.randint(1, 10**6),
]


def random_line(rng, fewest, most):
    """Return times, and arcs between tasks that count from 0. One task may be very long."""
    count, kind = rng.randint(fewest, most), rng.choice(_KINDS_OF_TIME)
    times = [kind(rng) or int(task == 0) for task in range(count)]
    if rng.random() < 0.3:
        times[rng.randrange(count)] = sum(times) // rng.randint(2, 6) + 1
    density = rng.choice([0, 0, 1, 3, 6]) / count
    return times, [arc for arc in combinations(range(count), 2) if rng.random() < density]


def on_a_ray(rng, nominal, arcs, is_u=False):
    """Return a question with the best packing that a short search finds, and no room beyond it."""
    count = len(nominal)
    is_relative = rng.random() < 0.6
    scale = rng.choice([1, 7, 50, 84, 681, 9973, 357_840, 10**15 + 37])
    step = rng.randint(1, max(1, scale // 8) if is_relative else 2 * scale)
    raised, manual = rng.choice([0.1, 0.3, 0.5]), rng.choice([0.2, 0.5, 1, 1])
    times = []
    for time in nominal:
        sign = (rng.random() < manual) * (1 if rng.random() < raised else -1)
        times.append(max(0, time * scale + sign * step * (time if is_relative else 1)))
    stations = rng.randint(2, max(2, min(count // 2, rng.choice([5, 8, 30]))))
    grid = find_grid(times, nominal, Fraction(scale))
    loose = Question(
        times, arcs, sum(times) + 1, stations, grid=grid, nominal=nominal, scale=scale, is_u=is_u
    )
    return _tightened(loose)


def _tightened(question):
    packer, low = packer_for(question), sum(question.times) // question.stations - 1
    best = ask(packer, question)
    for _ in range(40):
        high = max(map(question.time, best))
        if high - low <= 1:
            break
        middle, found = (low + high) // 2, None
        with suppress(OutOfSteps):
            found = ask(packer, attrs.evolve(question, capacity=middle), _STEPS_TO_TIGHTEN)
        best, low = (best, middle) if found is None else (found, low)
    return attrs.evolve(question, capacity=max(1, *map(question.time, best)), planted=best)


def with_switches(rng, question):
    """Turn on one part of the kernel alone, or all of them, or some of them."""
    from stabrad._search._kernel import ADDITIONS, SAFEGUARDS

    parts = [*ADDITIONS, *SAFEGUARDS]
    share = rng.choice([0, 0.3, 0.6, 1])
    forced = {"deepening", rng.choice(parts), *(part for part in parts if rng.random() < share)}
    # These two take the place of other parts, which would then seldom run.
    forced -= {part for part in ("depth first", "no closure") if share and rng.random() < 0.75}
    off = set() if rng.random() < 0.3 else set(ADDITIONS) - forced
    # One bound on idle time is in use at a time: the first of these that is on and applies.
    *before, chosen = _IDLE_BOUNDS[: rng.randint(1, len(_IDLE_BOUNDS))]
    forced, off = (forced - {*before}) | {chosen}, (off - {chosen}) | {*before}
    return attrs.evolve(question, off=tuple(sorted(off)), forced=tuple(sorted(forced)))


def packer_for(question):
    """Return a packer that is built on the nominal line."""
    return Packer(
        Instance(dict(enumerate(question.nominal)), question.arcs), u_shaped=question.is_u
    )


def ask(packer, question, steps=10**12):
    times = {task: Fraction(time, question.scale) for task, time in enumerate(question.times)}
    capacity = Fraction(question.capacity, question.scale)
    with switched(question.off, question.forced):
        found = packer.pack(
            times, Budget(steps=steps), capacity=capacity, stations=question.stations
        )
    return found and [sorted(load) for load in found]
