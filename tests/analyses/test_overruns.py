import random
from fractions import Fraction

import attrs
import pytest

import stabrad
from stabrad import InputError, Instance
from stabrad._analyses.overruns import overrun_chances

PIECES = 20_000
TIMES = {1: {"A": 30, "B": 38}, 2: {"A": 27}, 3: {"A": 70, "B": 61}, 4: {"A": 44, "B": 55}}
DEVIATIONS = {1: 3, 2: 4, 3: 6, 4: 2, "4 (B)": 9}


def simulated(line, product_of_piece):
    """Draw pieces. Each person at a station sees every q-th one, and has q takts for it."""
    rng, late = random.Random(1), [0] * (len(line.balance) + 1)
    for _ in range(PIECES):
        product = product_of_piece(rng)
        over = []
        for tasks, crew in zip(line.balance, line.crews, strict=True):
            needed = [task for task in tasks if product in TIMES[task]]
            spread = {t: DEVIATIONS.get(f"{t} ({product})", DEVIATIONS[t]) for t in needed}
            over.append(sum(rng.gauss(TIMES[t][product], spread[t]) for t in needed) > 60 * crew)
        late = [count + is_over for count, is_over in zip(late, [*over, any(over)], strict=True)]
    return [count / PIECES for count in late]


def test_chances_agree_with_a_simulation():
    line = Instance(TIMES, balance=[[1, 2], [3, 4]], crews=[1, 2], deviations=DEVIATIONS)
    alone = [simulated(line, lambda _, product=product: product) for product in "AB"]
    found = overrun_chances(line, line.balance, Fraction(60))
    assert [*found.stations, found.anywhere] == pytest.approx([*map(max, *alone)], abs=0.01)
    assert found.weakest == 2
    mixed = attrs.evolve(line, mix={"A": 3, "B": 1})
    found = overrun_chances(mixed, line.balance, Fraction(60))
    drawn = simulated(line, lambda rng: rng.choice("AAAB"))
    assert [*found.stations, found.anywhere] == pytest.approx(drawn, abs=0.01)
    assert min(drawn) > 0.1


def test_chances_are_those_of_a_table_of_the_normal_distribution():
    line = Instance([20, 30, 65, 60, 61], deviations={1: 3, 2: 4, 3: 5})
    found = overrun_chances(line, ((1, 2), (3,), (4,), (5,)), Fraction(60))
    assert found.stations == pytest.approx([0.02275, 0.84134, 0, 1], abs=1e-5)
    assert overrun_chances(attrs.evolve(line, deviations=None), ((1, 2),), Fraction(60)) is None


def test_deviations_survive_and_are_checked():
    line = Instance(TIMES, deviations=DEVIATIONS)
    assert Instance.from_dict(line.to_dict()).deviations == line.deviations
    assert Instance.from_networkx(line.to_networkx()).deviations == line.deviations
    assert "deviations" not in Instance([1]).to_dict()
    assert set(attrs.evolve(line, times={1: 5}, manual=None).deviations) == {1}
    for wrong, words in [({"2 (B)": 1}, "unknown task"), ({1: -1}, "negative"), ([1], "must map")]:
        with pytest.raises(InputError, match=words):
            Instance(TIMES, deviations=wrong)


@pytest.mark.parametrize(
    ("header", "cell", "columns", "deviation"),
    [
        ("SD (s)", "4", {}, 4),
        ("Std dev (min)", "0.1", {}, 6),
        ("Time std", "4", {"spread": "Time std"}, 4),
        ("Standardabweichung", "4", {}, 4),
        ("CV", "10%", {}, 5),
        ("SD (s)", "4", {"deviation": None}, None),
        ("SD (s)", "soon", {}, None),
        *((name, "4", {}, None) for name in ("Spread", "Tolerance", "Variance", "3 sigma", "Dev")),
        ("Spread", "4", {"deviation": "Spread"}, 4),
        ("Variance", "4", {"deviation": "Variance"}, 2),
    ],
)
def test_only_a_sure_header_is_read_as_a_deviation(tmp_path, header, cell, columns, deviation):
    path = tmp_path / "line.csv"
    path.write_text(f"Task,Time (s),{header}\na,50,{cell}\nb,20,{cell}\n", encoding="utf-8")
    line = stabrad.read(path, columns=columns)
    assert (line.deviations and line.deviations["a"]) == deviation
    assert (line.weights is not None) == (header == "Spread" or "spread" in columns)
