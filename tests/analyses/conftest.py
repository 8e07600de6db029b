from fractions import Fraction
from types import SimpleNamespace

import pytest

import oracle
from toys import altered, weighted, without_search

FACTORS = [1, 3, Fraction(1, 2), 2]


@pytest.fixture(
    params=[
        "salbp2",
        "salbp1",
        "pcmax",
        "salbp2-listed",
        "salbp1-listed",
        "salbp2-own",
        "salbp2-slow",
    ]
)
def variant(request, add_plugin):
    """Give a problem on each route, with the shipped problem that has the same balances."""
    base, _, kind = request.param.partition("-")
    plugins = {
        "listed": lambda: without_search(base),
        "own": lambda: altered(base),  # A search, but none that takes a test of stations.
        "slow": lambda: weighted(base, FACTORS, search=True),
    }

    def cost(line, balance, times):
        if kind != "slow":
            return oracle.cost(line, base, balance, times)
        return max(f * sum(map(times.get, s)) for f, s in zip(FACTORS, balance, strict=False))

    name = add_plugin(kind, plugins[kind]()) if kind else base
    return SimpleNamespace(name=name, base=base, cost=cost, has_rays=kind != "slow")
