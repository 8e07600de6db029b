"""An enumeration that filters can keep the time limit, and the check finds one that does not."""

from itertools import pairwise, permutations, product

import pytest

import stabrad
from stabrad import plugin
from stabrad.testing import check_plugin

pytestmark = pytest.mark.usefixtures("add_plugin")


class Sequences:
    order_matters = True
    _source = staticmethod(plugin.timed)

    def __init__(self, instance):
        self.instance = instance

    def check(self, balance):
        if len(balance) != 1 or not self._keeps_arcs(balance[0]):
            raise stabrad.InputError("that is no sequence")

    def balances(self):
        every = self._source(permutations(self.instance.tasks))
        return ((order,) for order in every if self._keeps_arcs(order))

    def _keeps_arcs(self, order):
        return all(order.index(a) < order.index(b) for a, b in self.instance.precedence)


def register(source):
    assignment = type("Mine", (Sequences,), {"_source": staticmethod(source)})
    stabrad.register("mine", assignment=assignment, objective=plugin.LargestLoad)


def test_a_timed_filter_ends_though_it_lets_nothing_through():
    register(plugin.timed)
    line = stabrad.Instance([1] * 30, pairwise(range(30, 0, -1)))
    assert stabrad.solve(line, "mine", time_limit=0.05).status == "bounded"
    assert check_plugin("mine", instances=3)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (iter, "plugin.timed"),
        (lambda orders: plugin.timed(order for (order,) in product(orders)), "long list"),
    ],
)
def test_the_check_finds_a_loop_that_is_deaf_to_the_clock(source, words):
    register(source)
    outcome = check_plugin("mine", instances=3)
    assert (outcome.passed, outcome.check) == (False, "enumeration")
    assert words in outcome.message


def test_orders_are_those_of_the_product_but_lazy():
    stations = ((1, 2, 3), (), (4,), (5, 6))
    assert list(plugin.orders(stations)) == list(product(*map(permutations, stations)))
    assert next(plugin.orders((tuple(range(99)),) * 2000))[-1] == tuple(range(99))
