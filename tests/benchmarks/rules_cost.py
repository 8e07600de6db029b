"""Times `radius` under rules, and on the same lines without them: `rules_cost.py ../shared/data`.

Each line is one of Scholl's graphs with seeded rules that some balance obeys. No balance is given,
so both sides find an optimal one first. The times are those of the processor.
"""

import argparse
import random
import statistics
import time
from itertools import combinations
from pathlib import Path

import attrs

import stabrad

BANDS = {"11-53": range(11, 54), "58-111": range(58, 112), "148-297": range(148, 298)}
ROW = "{:>8} {:>6} {:>12} {:>12} {:>10} {:>10} {:>7} {:>13}"
HEADER = ("tasks", "lines", "exact, plain", "exact, rules", "s, plain", "s, rules", "ratio")


def cut_at_random(rng, line, stations):
    """Return a station for each task, along a random order that obeys the arcs."""
    place = {}
    for task in line.order:
        latest = max((place[a] for a, b in line.precedence if b == task), default=0)
        place[task] = latest + rng.expovariate(1)
    order = sorted(place, key=place.get)
    return {task: 1 + i * stations // len(order) for i, task in enumerate(order)}


def draw_rules(rng, home, stations):
    """Return rules that the stations in `home` obey."""
    pairs = list(combinations(home, 2))
    rng.shuffle(pairs)
    rules = {
        "together": [pair for pair in pairs if home[pair[0]] == home[pair[1]]][: rng.randint(0, 3)],
        "apart": [pair for pair in pairs if home[pair[0]] != home[pair[1]]][: rng.randint(2, 12)],
        "stations": {
            task: sorted({home[task], rng.randint(1, stations)})
            for task in rng.sample(list(home), rng.randint(0, 3))
        },
    }
    if rng.random() < 0.5:
        kinds = "abcd"[: rng.randint(3, 4)]
        own = {number: rng.sample(kinds, 2) for number in range(1, stations + 1)}
        rules["kinds"] = {task: rng.choice(own[home[task]]) for task in home if rng.random() < 0.6}
        rules["max_kinds"] = 2
    return rules


def ruled_line(graph, seed):
    rng = random.Random(seed)
    count = len(graph.tasks)
    stations = rng.randint(3, max(4, min(count // 3, 9 + count // 20)))
    rules = draw_rules(rng, cut_at_random(rng, graph, stations), stations)
    manual = rng.sample(graph.tasks, rng.randint(count // 3, count))
    return attrs.evolve(graph, stations=stations, manual=manual, rules=rules)


def measure(line, limit):
    """Return the seconds that a radius takes, and whether it is exact."""
    start = time.process_time()
    result = stabrad.radius(line, "salbp2", tolerance="2%", time_limit=limit)
    seconds = time.process_time() - start
    if result.witness is not None and not (verdict := stabrad.verify(line, result)):
        raise SystemExit(verdict.message)
    return seconds, result.status == "exact"


def summarise(band, pairs):
    plain, ruled = zip(*pairs, strict=True)
    seconds = [sum(spent for spent, _ in side) for side in (plain, ruled)]
    exact = [sum(is_exact for _, is_exact in side) for side in (plain, ruled)]
    median = statistics.median(after / before for (before, _), (after, _) in pairs)
    figures = [f"{figure:.2f}" for figure in (*seconds, seconds[1] / seconds[0], median)]
    return ROW.format(band, len(pairs), *exact, *figures)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds scholl/")
    parser.add_argument("--lines", type=int, default=10, help="lines for each graph")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for one radius")
    parser.add_argument("--tasks", nargs="+", choices=BANDS, default=list(BANDS))
    options = parser.parse_args()
    paths = sorted((options.data / "scholl").glob("*.IN2"))
    if not paths:
        parser.error(f"{options.data} has no scholl/*.IN2")
    graphs = {path.stem: stabrad.read(path) for path in paths}
    # The first call pays for imports.
    measure(stabrad.Instance([1, 2, 3], stations=2, rules={"together": [[1, 2]]}), None)
    print(ROW.format(*HEADER, "median ratio"))
    for band in options.tasks:
        lines = [
            ruled_line(graph, f"{name} {seed}")
            for name, graph in graphs.items()
            if len(graph.tasks) in BANDS[band]
            for seed in range(options.lines)
        ]
        pairs = [
            [measure(each, options.time_limit) for each in (attrs.evolve(line, rules={}), line)]
            for line in lines
        ]
        print(summarise(band, pairs), flush=True)


if __name__ == "__main__":
    main()
