import warnings
from functools import partial

import pytest

import stabrad
from stabrad import plot
from stabrad.plot._files import render

# A letter of Makasar, for which hardly a font exists.
RARE = "\U00011ee0"


@pytest.mark.parametrize("picture", [plot.loads, plot.precedence, plot.region, plot.ball])
@pytest.mark.parametrize(("name", "has_boxes"), [("Säge", False), (RARE, True)])
def test_missing_letters_are_told_without_a_warning(picture, name, has_boxes):
    line = stabrad.Instance({name: 2, "b": 3}, stations=2)
    draw = partial(picture, line, stabrad.radius(line, "pcmax", tolerance=1))
    assert render(draw, "png").lacks_letters == has_boxes


def test_drawing_leaves_the_warnings_of_others_alone():
    def draw(ax):
        # As another thread might, meanwhile.
        warnings.filterwarnings("ignore", "set meanwhile")
        with pytest.raises(UserWarning):
            warnings.warn("not ours", stacklevel=1)

    render(draw, "svg")
    warnings.warn("set meanwhile", stacklevel=1)
