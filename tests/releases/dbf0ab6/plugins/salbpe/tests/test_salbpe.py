from fractions import Fraction

import pytest

import stabrad
from stabrad.testing import assert_conforms


def test_it_conforms():
    assert_conforms("salbpe")


def test_a_third_station_wins_when_the_long_task_shrinks():
    line = stabrad.Instance([8, 4, 4], manual=[1], extras={"min_stations": 2, "max_stations": 3})
    result = stabrad.radius(line, "salbpe")
    # 3 * (8 - r) < 2 * 8.
    assert (result.objective, result.route, result.radius) == (16, "ray", Fraction(8, 3))


@pytest.mark.parametrize("extras", [{}, {"min_stations": 4, "max_stations": 5}])
def test_bad_ranges_are_refused(extras):
    with pytest.raises(stabrad.InputError, match="stations"):
        stabrad.solve(stabrad.Instance([8, 4, 4], extras=extras), "salbpe")
