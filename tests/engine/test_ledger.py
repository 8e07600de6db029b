import math
from fractions import Fraction

import pytest

import stabrad
from lines import paper_line
from stabrad._engine.clock import Clock
from stabrad._engine.ledger import Ledger, Loss
from stabrad._engine.oracle import bind
from stabrad._engine.query import RadiusQuery
from stabrad._model.ball import DriftBall
from stabrad._model.timing import Timing

LINE, BALANCE = paper_line(), ((3, 4), (1, 6), (2, 5))


@pytest.fixture
def heard():
    return []


@pytest.fixture
def ledger(heard):
    clock = Clock(None, lambda progress: heard.append((progress.lower, progress.upper)))
    oracle = bind(LINE, "salbp2", BALANCE, None, clock)
    return Ledger(
        RadiusQuery.of(oracle, DriftBall(Timing.of(LINE), False), BALANCE, Fraction(0), clock)
    )


def loss(drift):
    return Loss(Fraction(drift), stabrad.Witness(cause="rival", times=LINE.times, rival=BALANCE))


def test_there_is_no_lower_bound_until_the_balance_is_proved_optimal(ledger):
    ledger.no_rival_below(Fraction(1))
    ledger.no_balance_below(Fraction(8))
    assert ledger.lower is None
    ledger.no_balance_below(Fraction(9))
    assert ledger.lower == 1


def test_bounds_never_loosen_and_only_news_is_reported(ledger, heard):
    ledger.no_balance_below(Fraction(9))
    for drift in 2, 1:
        ledger.no_rival_below(Fraction(drift))
    for drift in 3, 4:
        ledger.rival_wins(loss(drift))
    assert heard == [(0, math.inf), (2, math.inf), (2, 3)]
    assert ledger.loss == loss(3)


@pytest.mark.parametrize("order", [1, -1])
def test_bounds_never_cross(ledger, order):
    statements = [lambda: ledger.no_rival_below(Fraction(2)), lambda: ledger.rival_wins(loss(1))]
    first, second = statements[::order]
    first()
    with pytest.raises(stabrad.PluginError, match="missed a balance"):
        second()


def test_a_balance_proved_optimal_cannot_be_beaten(ledger):
    ledger.no_balance_below(Fraction(9))
    with pytest.raises(stabrad.PluginError, match="missed a balance"):
        ledger.rival_wins_already(BALANCE)
