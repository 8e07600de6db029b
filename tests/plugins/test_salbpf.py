from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import lines
from stabrad.testing import assert_conforms


def test_it_conforms():
    assert_conforms("salbpf")


@given(line=lines("salbpf"), relative=st.booleans())
def test_the_radius_is_the_margin_and_the_most_stable_has_the_largest(line, relative):
    balances = list(oracle.all_balances(line, "salbpf"))
    margins = {
        balance: oracle.takt_margin(line, balance, relative)
        for balance in balances
        if oracle.cost(line, "salbpf", balance, line.times) is not None
    }
    for balance in balances[0], balances[-1]:
        result = stabrad.radius(line, "salbpf", balance, relative=relative)
        assert result.radius == margins.get(balance)
        assert result.status == ("exact" if balance in margins else "infeasible")
    best = stabrad.most_stable(line, "salbpf", relative=relative)
    assert best.radius == max(margins.values(), default=None) == margins.get(best.balance)
