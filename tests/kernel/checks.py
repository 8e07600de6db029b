"""The two checks of the kernel that the tests run briefly, and the soak at length."""

from contextlib import suppress

import attrs

from kernel import questions
from kernel.heavy import check_heavy_station
from kernel.rays import ask, on_a_ray, packer_for, random_line, with_switches
from stabrad._model.budget import OutOfSteps

COMPLETE = ["best front", "best back", "best both", "depth front", "depth back"]
_MOST_TASKS_FOR_SUBSETS = 13
# That search follows no known load, and may take minutes on a long line.
_MOST_TASKS_FOR_A_HEAVY_LOAD = 45
_MOST_TASKS_TO_RELAX = 120
_STEPS_ON_A_LONG_LINE = 3_000_000


def draw_known_packing(rng, line=None):
    """Return a question with a known packing. `line` gives times and arcs to drift from."""
    planted = [questions.planted, questions.planted_on_a_ray, questions.planted_with_rules]
    if line is None and rng.random() < 0.4:
        return with_switches(rng, rng.choice(planted)(rng))
    # It takes many tasks to fill every station to within a unit, where the bounds are tightest.
    line = line or random_line(rng, rng.choice([6, 25, 25]), 40)
    return with_switches(rng, on_a_ray(rng, *line))


def check_debug_solution(question):
    """Lead every search along the known packing. A rule that excludes it raises, by name."""
    for deep in (False, True):
        probe = question.probe(deep=False)
        probe.follow(question.planted)
        if deep:
            question.deepen(probe)
            has_pairs = "no closure" not in question.forced
            for pricing in ["knapsack", "pairs"][: 1 + has_pairs]:
                if len(question.times) <= _MOST_TASKS_TO_RELAX:
                    assert probe.run(pricing, [], 10**6)[0] is None
        for name in COMPLETE:
            verdict, packing = probe.run(name, [], 10**10)
            assert verdict, name
            assert [sorted(load) for load in packing] == question.planted, name
        has_pins = question.rules and question.rules.has_positions
        heaviest = max(map(question.time, question.planted))
        if (
            heaviest
            and question.capacity < 2**42
            and len(question.times) <= _MOST_TASKS_FOR_A_HEAVY_LOAD
            and not (has_pins or "no closure" in question.forced)
        ):
            check_heavy_station(question, probe)


def draw_decidable(rng, line=None):
    """Return a question whose answer is a known packing, or comes from a program over subsets."""
    if line is None and rng.random() < 0.3:
        family = rng.choice([questions.ruled, questions.narrow, questions.planted_with_rules])
        return with_switches(rng, family(rng))
    question = on_a_ray(rng, *(line or random_line(rng, 6, _MOST_TASKS_FOR_SUBSETS)))
    if line is None and question.capacity > max(*question.times, 1) and rng.random() < 0.3:
        question = attrs.evolve(question, capacity=question.capacity - 1, planted=None)
    return with_switches(rng, question)


def check_verdicts(question):
    """Ask each search alone, then a fresh packer, then one that has answered other questions."""
    steps = 10**10 if len(question.times) <= 35 else _STEPS_ON_A_LONG_LINE

    def judge(packing, who):
        assert (packing is not None) is question.has_answer, who
        if packing is not None:
            question.check(packing)

    probe = question.probe(deep=True)
    for name in COMPLETE:
        verdict, packing = probe.run(name, [], steps)
        if verdict is not None:
            judge(packing if verdict else None, name)
    if question.nominal is None:
        return
    used, nominal = packer_for(question), [time * question.scale for time in question.nominal]
    share = max(*nominal, sum(nominal) // question.stations)
    for times, capacity in [
        (nominal, share * 21 // 20),
        (question.times, question.capacity * 51 // 50),
        (question.times, question.capacity - 1),
    ]:
        with suppress(OutOfSteps):
            ask(used, attrs.evolve(question, times=times, capacity=capacity), 300_000)
    for who, packer in [("a fresh packer", packer_for(question)), ("a used packer", used)]:
        with suppress(OutOfSteps):
            judge(ask(packer, question, steps), who)
