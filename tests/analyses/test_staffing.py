"""Rebalancing with crews, products and options that are words, against enumeration."""

import json
import math
import random
from fractions import Fraction
from itertools import combinations, pairwise, product
from types import SimpleNamespace

import attrs
import pytest

import oracle
import stabrad
from stabrad import InputError, Instance
from stabrad._hooks.registry import find_hooks
from stabrad._tuning import Moves
from stabrad.plugin import Affine, LargestPace, Station, check_line, partitions
from toys import plugin

SHIRT = {
    "times": {"cut": 30, "collar": 100, "cuffs": 40, "hem": 20, "press": 50},
    "precedence": [("cut", "collar"), ("collar", "cuffs"), ("cuffs", "hem"), ("hem", "press")],
    "balance": [["cut"], ["collar"], ["cuffs", "hem"], ["press"]],
    "station_names": ["Cutting", "Collar", "Cuffs", "Pressing"],
    "crews": [1, 1, 2, 1],
    "unit": "s",
}


def drawn(rng, tasks):
    names = rng.choice(["", "", "AB"])
    times = {
        task: {name: rng.randint(1, 20) for name in names} or rng.randint(1, 20)
        for task in range(1, tasks + 1)
    }
    largest = rng.choice([1, 2, 3] if names else [2, 3])
    cuts = [0, *sorted(rng.sample(range(1, tasks), rng.randint(1, 3))), tasks]
    balance = [list(times)[a:b] for a, b in pairwise(cuts)]
    crews = [rng.randint(1, largest) for _ in balance]
    people = max(2, min(6, sum(crews) + rng.choice([-1, 0, 0, 1])))
    return Instance(
        times,
        [arc for arc in combinations(times, 2) if rng.random() < 0.65],
        people=people,
        cycle_time=max(Fraction(20, largest), Fraction(13 * tasks, people)),
        balance=balance,
        crews=crews,
        max_crew=largest,
        mix={"A": 2, "B": 1} if names and rng.random() < 0.3 else None,
    )


def station_figures(line, tasks, gamma):
    """Return the load and the speed of drift of a station, for each product or for the mix."""
    table = line.product_times or {task: {"": time} for task, time in line.times.items()}
    mixes = [line.mix] if line.mix else [{name: 1} for name in line.products or [""]]
    return [
        (
            sum(share * table[task][name] for task in tasks for name, share in mix.items()),
            sum(sorted([*mix.values()] * len(tasks), reverse=True)[:gamma]),
        )
        for mix in mixes
    ]


def ranks(line, name, stations, gamma):
    """Yield the rank and the crews of every feasible way to staff some stations."""
    figures = [station_figures(line, tasks, gamma) for tasks in stations]
    for crews in product(range(1, line.max_crew + 1), repeat=len(stations)):
        pairs = [(x, q) for own, q in zip(figures, crews, strict=True) for x in own]
        if name == "salbp2":
            if sum(crews) == line.people:
                yield (max(load / q for (load, _), q in pairs), 0), crews
        elif sum(crews) <= line.people + 2 * (name == "salbp1"):
            margin = min((line.cycle_time * q - load) / speed for (load, speed), q in pairs)
            if margin >= 0:
                yield (sum(crews) * (name == "salbp1"), -margin), crews


def changes_of_people(line, origins, crews):
    before = [0 if k is None else line.crews[k - 1] for k in origins]
    joining = sum(max(0, new - old) for new, old in zip(crews, before, strict=True))
    return max(joining, joining + sum(line.crews) - sum(crews))


def check_steps(line, name, gamma):
    plain = attrs.evolve(line, max_crew=1, balance=None)
    most = 2
    found = stabrad.rebalance(line, name, max_moves=most, gamma=gamma)
    near = (
        (moves, stations)
        for stations in partitions(plain, 1, len(line.balance) + most)
        if (moves := oracle.moves(line.balance, stations)) <= most
    )
    every = [(moves, rank) for moves, each in near for rank, _ in ranks(line, name, each, gamma)]
    expected = []
    for moves, rank in sorted(every):
        if not expected or rank < expected[-1][1]:
            expected.append((moves, rank))
    # The enumeration leaves out the head counts that are far above the line's.
    steps = [step for step in found.steps if name != "salbp1" or step.objective <= line.people + 2]
    assert [(s.moves, (s.objective, -(s.margin or 0))) for s in steps] == expected
    assert found.status == ("exact" if found.steps else "infeasible")
    for step, (_, best) in zip(steps if line.max_crew > 1 else (), expected, strict=False):
        equal = (crews for rank, crews in ranks(line, name, step.balance, gamma) if rank == best)
        fewest = min(changes_of_people(line, step.origins, crews) for crews in equal)
        assert sum(each.people for each in step.transfers) == fewest
    assert stabrad.verify(line, found)
    assert stabrad.load(found.to_dict()) == found


@pytest.mark.parametrize("name", ["salbp2", "salbp1", "salbpf"])
def test_steps_and_changes_of_people_agree_with_enumeration(name, monkeypatch):
    for seed in range(8):
        rng = random.Random(f"{name} {seed}")
        # Short turns let the heuristics in, and early restarts the relaxation.
        monkeypatch.setattr(Moves, "turn", rng.choice([200, 10_000]))
        monkeypatch.setattr(Moves, "nodes_before_restart", rng.choice([3, 300]))
        check_steps(drawn(rng, 6), name, rng.choice([None, 1, 2]))


def test_people_alone_may_make_a_step():
    found = stabrad.rebalance(Instance(**SHIRT), "salbp2", max_moves=0)
    [step] = found.steps
    assert (step.moves, step.objective, step.crews) == (0, 60, (1, 2, 1, 1))
    assert step.to_dict()["transfers"] == [{"people": 1, "from_station": 3, "to_station": 2}]


def test_crews_can_be_given_beside_the_balance():
    line = Instance(SHIRT["times"], SHIRT["precedence"], max_crew=2)
    found = stabrad.rebalance(line, "salbp2", SHIRT["balance"], 0, crews=[1, 2, 1, 1])
    assert (found.stations, found.steps[0].objective) == (5, 60)
    assert "transfers" not in found.steps[0].to_dict()
    with pytest.raises(InputError, match="has a crew of 3, but the line allows 2"):
        stabrad.rebalance(line, "salbp2", SHIRT["balance"], crews=[1, 3, 1, 1])


def test_verify_rejects_people_who_are_left_out():
    line = Instance(**SHIRT)
    stored = stabrad.rebalance(line, "salbp2", max_moves=0).to_dict()
    del stored["steps"][0]["transfers"]
    assert "the people listed" in stabrad.verify(line, stored).message


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "move one person from station Cuffs to Collar"),
        (["--people", "6"], "add one person at station Collar"),
        (["--people", "4"], "free one person from station Cuffs"),
    ],
)
def test_the_text_says_what_the_people_do(flags, words, tmp_path, run):

    path = tmp_path / "shirt.json"
    path.write_text(json.dumps(Instance(**SHIRT).to_dict()))
    status, printed, _ = run("rebalance", path, "--max-moves", 0, *flags)
    assert status == 0
    assert words in printed
    assert "pieces an hour" in printed


def test_head_counts_that_leave_out_a_balance_are_a_fault(add_plugin):
    def assignment(instance):
        found = find_hooks("salbp2").stabrad_assignment(instance=instance)
        found.head_counts = [4]
        return found

    name = add_plugin("short", plugin(assignment, LargestPace))
    with pytest.raises(stabrad.PluginError, match="head_counts leave out its balance"):
        stabrad.rebalance(Instance(**SHIRT), name)


def robots(instance):
    """Two stations, of which at most one has the robot that works twice as fast."""

    def check(balance):
        check_line(instance, balance)
        if len(balance) != 2 or all(station.option == "fast" for station in balance):
            raise InputError("there are two stations, and one fast robot")

    def balances():
        every = partitions(instance, 2, 2, options=["fast", "slow"])
        return (each for each in every if any(station.option == "slow" for station in each))

    def terms(balance):
        return [Affine.load(s, Fraction(1, 1 + (s.option == "fast"))) for s in balance]

    return SimpleNamespace(
        station_options=["fast", "slow"], check=check, balances=balances, terms=terms
    )


def test_options_that_are_words_are_dealt_out_too(add_plugin):
    name = add_plugin("robots", plugin(robots, robots))
    for seed in range(6):
        rng = random.Random(seed)
        line = Instance([rng.randint(1, 9) for _ in range(5)], [(1, 3), (2, 5)])
        start = Station([1, 2], rng.choice(["fast", "slow"])), Station([3, 4, 5], "slow")
        own = robots(line)
        best = [math.inf] * 3
        for balance in own.balances():
            value = max(term.at(line.times) for term in own.terms(balance))
            for moves in range(oracle.moves(start, balance), 3):
                best[moves] = min(best[moves], value)
        found = stabrad.rebalance(line, name, start, max_moves=2)
        assert found.status == "exact"
        assert {s.moves: s.objective for s in found.steps} == {best.index(x): x for x in best}
        assert stabrad.verify(line, found, lower=True).lower == "confirmed"
