"""The example of Sotskov, Werner and Zatsiupa's paper, section 5."""

from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance


def example() -> Instance:
    """Return the paper's example, with its balance b0.

    The arcs are a reconstruction of its Fig. 1: they admit every balance that the paper lists.
    """
    return Instance(
        times=[4, 1, 6, 3, 7, 4],
        precedence=[(3, 1), (3, 4), (1, 6), (4, 5), (5, 2), (6, 2)],
        manual=[1, 2, 3],
        stations=3,
        balance=example_balances()[0],
    )


def example_balances() -> list[Balance]:
    """Return the example's b0 to b6. b1 is reconstructed from its set W."""
    return [
        ((3, 4), (1, 6), (2, 5)),
        ((3, 4), (5,), (1, 2, 6)),
        ((3, 4), (1, 5), (2, 6)),
        ((1, 3), (4, 5), (2, 6)),
        ((1, 3), (4, 6), (2, 5)),
        ((1, 3), (6,), (2, 4, 5)),
        ((3,), (4, 5), (1, 2, 6)),
    ]
