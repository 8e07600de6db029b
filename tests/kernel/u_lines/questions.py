"""Packing questions on U-shaped lines, made from those on straight ones."""

from itertools import combinations

import attrs

from kernel import questions
from kernel.margins import draw_margins
from kernel.rays import on_a_ray, random_line, with_switches
from stabrad._search.station_rules import StationRules


def bent(rng, question):
    """Give a planted packing new arcs, which it obeys only as a U, and perhaps groups together."""
    count, loads = len(question.times), question.planted
    way = {
        task: rng.choice([k, 2 * len(loads) - k]) for k, load in enumerate(loads) for task in load
    }
    spread, density = rng.choice([1, 2, 4]), rng.choice([0.1, 0.3, 0.8])
    order = sorted(range(count), key=lambda task: way[task] + spread * rng.random())
    pairs = combinations(range(count), 2)
    arcs = [(a, b) for a, b in pairs if way[order[a]] <= way[order[b]] and rng.random() < density]

    def renumbered(tasks):
        return tuple(sorted(map(order.index, tasks)))

    rules = question.rules and question.rules._replace(
        apart=tuple(map(renumbered, question.rules.apart)),
        kinds=tuple(question.rules.kinds[task] for task in order),
        pins=tuple((order.index(task), allowed) for task, allowed in question.rules.pins),
    )
    if rules and arcs:
        tied = [load for load in loads if len(load) > 1 and rng.random() < 0.3]
        rules = rules._replace(together=tuple(renumbered(rng.sample(load, 2)) for load in tied))
    moves = question.grid.moves and [question.grid.moves[task] for task in order]
    return attrs.evolve(
        question,
        times=[question.times[task] for task in order],
        arcs=arcs,
        rules=rules,
        grid=question.grid._replace(moves=moves),
        planted=[list(renumbered(load)) for load in loads],
        is_u=True,
    )


def planted_u(rng):
    family = [questions.planted, questions.planted_on_a_ray, questions.planted_with_rules]
    return bent(rng, rng.choice(family)(rng))


def ruled_u(rng):
    """Return a few tasks with many arcs, under rules drawn at random."""
    question = questions.ruled(rng)
    count, density = len(question.times), rng.choice([0.2, 0.5, 0.9])
    arcs = [arc for arc in combinations(range(count), 2) if rng.random() < density] or [(0, 1)]
    some = rng.sample(range(count), rng.choice([0, 2, 3, min(4, count)]))
    groups = [some[:2], some[2:]] if len(some) == 4 else [some] * bool(some)
    rules = rng.choice([question.rules, question.rules, StationRules((), ((),) * count, 0)])
    rules = rules._replace(together=tuple(tuple(sorted(group)) for group in groups))
    return attrs.evolve(question, arcs=arcs, rules=rules, is_u=True)


def narrow_u(rng):
    """Return a line of many arcs and few lengths, with just the stations it needs, or one less."""
    count, capacity = rng.randint(5, 14), rng.choice([6, 10, 20, 100])
    times = [rng.randint(rng.choice([0, capacity // 4]), capacity * 4 // 5) for _ in range(count)]
    width = rng.randint(1, 4)
    pairs = combinations(range(count), 2)
    arcs = [(a, b) for a, b in pairs if rng.random() < (0.3 if b - a < width else 0.9)]
    fewest = questions.fewest_stations(times, arcs, capacity, is_u=True)
    return questions.Question(
        times, arcs, capacity, max(1, fewest - (rng.random() < 0.25)), is_u=True
    )


def draw_known_u(rng, line=None):
    """Return a question with a known packing. `line` gives times and arcs to drift from."""
    if line is None and rng.random() < 0.7:
        return with_switches(rng, planted_u(rng))
    return with_switches(rng, on_a_ray(rng, *(line or random_line(rng, 6, 30)), is_u=True))


def draw_margins_u(rng):
    return attrs.evolve(draw_margins(rng, most_tasks=7), is_u=True)


def draw_decidable_u(rng):
    """Return a question whose answer is a known packing, or comes from a program over subsets."""
    if rng.random() < 0.85:
        return with_switches(rng, rng.choice([planted_u, ruled_u, narrow_u, narrow_u])(rng))
    question = on_a_ray(rng, *random_line(rng, 6, 11), is_u=True)
    if question.capacity > max(*question.times, 1) and rng.random() < 0.3:
        question = attrs.evolve(question, capacity=question.capacity - 1, planted=None)
    return with_switches(rng, question)
