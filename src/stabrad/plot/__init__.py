"""Pictures of results, drawn with matplotlib. docs/guides/pictures.md shows them.

Each function draws on the `ax` that it is given and returns it. Without one it makes a pyplot
figure of a size that suits the picture. Bounds are drawn as bounds.
"""

from stabrad.plot._needs import require

require("matplotlib")

from stabrad.plot._ball import ball  # noqa: E402
from stabrad.plot._curve import regret_curve  # noqa: E402
from stabrad.plot._gamma import gamma_curve  # noqa: E402
from stabrad.plot._gantt import gantt  # noqa: E402
from stabrad.plot._intervals import comparison, task_ranges  # noqa: E402
from stabrad.plot._loads import loads  # noqa: E402
from stabrad.plot._precedence import precedence  # noqa: E402
from stabrad.plot._region import region  # noqa: E402
from stabrad.plot._steps import steps  # noqa: E402

__all__ = [
    "ball",
    "comparison",
    "gamma_curve",
    "gantt",
    "loads",
    "precedence",
    "region",
    "regret_curve",
    "steps",
    "task_ranges",
]
