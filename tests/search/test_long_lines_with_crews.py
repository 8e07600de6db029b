"""A loose question about a long line with crews or products needs no search."""

import random

import pytest

import stabrad
from stabrad._model.lines.paces import paces
from stabrad._model.timing import Timing
from stabrad.plugin import Budget, Packer, check_line, head_count


@pytest.mark.parametrize("products", ["A", "ABC"])
@pytest.mark.parametrize("max_crew", [1, 3])
def test_it_is_answered_in_no_steps(products, max_crew):
    rng = random.Random(0)
    times = [{name: rng.randint(1, 100) for name in products} for _ in range(400)]
    line = stabrad.Instance(times, [(j, j + 2) for j in range(1, 399)], max_crew=max_crew)
    at = Timing.of(line, line.product_times).times
    packer = Packer(line, crews=True, products=True)
    balance = packer.pack(at, Budget(steps=0), capacity=400, stations=90, exactly=True)
    check_line(line, balance)
    assert sorted(task for station in balance for task in station) == list(line.tasks)
    assert head_count(balance) == 90
    assert max(pace.at(at) for pace in paces(line, balance)) <= 400
