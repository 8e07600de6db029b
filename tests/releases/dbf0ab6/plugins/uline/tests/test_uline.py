import pytest

import stabrad
from stabrad.testing import assert_conforms


def test_it_conforms():
    assert_conforms("uline")


def test_a_station_takes_both_ends_of_a_chain():
    line = stabrad.Instance([3, 8, 4], [(1, 2), (2, 3)], stations=2)
    result = stabrad.radius(line, "uline")
    assert (result.objective, result.balance) == (8, ((1, 3), (2,)))
    # Task 1 joins task 2 once that is shorter than task 3: 8 - r < 4 + r.
    assert result.radius == 2


def test_the_way_back_does_not_turn_again():
    line = stabrad.Instance([1, 1, 1], [(1, 2), (2, 3)], stations=2)
    with pytest.raises(stabrad.InputError, match="task 3 comes before"):
        stabrad.radius(line, "uline", [[2], [1, 3]])
