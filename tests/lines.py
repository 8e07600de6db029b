"""Instances for tests: generated small ones, and a few named ones."""

import random
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import attrs
from hypothesis import strategies as st

import stabrad

PROBLEMS = ["salbp2", "salbp1", "pcmax", "salbpf"]
ROOT = Path(__file__).resolve().parents[1]
SAMPLE = ROOT / "docs" / "examples" / "chair.json"

_KINDS_OF_TIME = [
    lambda rng: rng.randint(0, 4),
    lambda rng: rng.randint(1, 40),
    lambda rng: Fraction(rng.randint(0, 30), rng.choice([1, 2, 3, 7])),
    lambda rng: rng.uniform(0.5, 9),
    lambda rng: rng.randint(0, 4) * 10**18 + rng.randint(0, 6),
    lambda rng: rng.choice([1, 10**30]) * rng.randint(1, 3),
]
tolerances = st.sampled_from([0, 0, 1, "1/2", "10%"])


def random_line(rng, problem, fewest, most):
    count = rng.randint(fewest, most)
    kind = rng.choice(_KINDS_OF_TIME)
    times = [Fraction(str(kind(rng))) for _ in range(count)]
    ids = rng.sample(range(1, count + 1), count)
    density = 0 if problem == "pcmax" else rng.choice([0, 0.15, 0.3, 0.6])
    size = {"stations": rng.randint(1, min(count, 1 + count // 2) + (problem == "pcmax"))}
    if problem in ("salbp1", "salbpf"):
        some = rng.sample(times, rng.randint(0, min(count, 3)))
        size = size if problem == "salbpf" else {}
        size["cycle_time"] = max(*times, sum(some)) + rng.choice([0, 0, 1, kind(rng) // 1])
    return stabrad.Instance(
        times,
        [arc for arc in combinations(ids, 2) if rng.random() < density],
        [task for task in ids if rng.random() < 0.7],
        **size,
        weights=[rng.choice([0, 1, 3, "1/2"]) for _ in ids] if rng.random() < 0.25 else None,
    )


def feasible_line(rng, problem, fewest, most):
    """Return a `random_line` that has a feasible balance. Only a running line may lack one."""
    line = random_line(rng, problem, fewest, most)
    if problem != "salbpf":
        return line
    cuts = [0, *sorted(rng.choices(range(len(line.order)), k=line.stations - 1)), len(line.order)]
    peak = max(line.times.load(line.order[start:end]) for start, end in pairwise(cuts))
    return attrs.evolve(line, cycle_time=max(line.cycle_time, peak))


def lines(problem, most=5, fewest=1):
    # Drawing a seed, not each number, keeps the lines varied: shrunken ones are mostly trivial.
    seeds = st.integers(0, 2**32)
    return seeds.map(lambda seed: feasible_line(random.Random(seed), problem, fewest, most))


def paper_line():
    arcs = [(3, 1), (3, 4), (1, 6), (4, 5), (5, 2), (6, 2)]
    return stabrad.Instance([4, 1, 6, 3, 7, 4], arcs, manual=[1, 2, 3], stations=3)


def hard_line():
    """Return jobs whose optimum no search will prove: a partition of long random numbers."""
    rng = random.Random(1)
    return stabrad.Instance([rng.randrange(10**29, 10**30) for _ in range(90)], stations=7)
