"""A plain two-phase simplex method in fractions, so that the oracle needs none of the engine's."""

from fractions import Fraction


def maximum(costs, rows):
    """Return the largest ``costs @ x`` over x >= 0 with ``row[:-1] @ x <= row[-1]``, or None.

    The maximum must be finite. Bland's rule keeps the method from cycling.
    """
    columns, count = len(costs), len(rows)
    helper = columns + count
    table = [
        [*map(Fraction, row[:-1]), *(Fraction(k == i) for k in range(count)), -1, Fraction(row[-1])]
        for i, row in enumerate(rows)
    ]
    basis = list(range(columns, helper))

    def pivot(i, j):
        table[i] = [entry / Fraction(table[i][j]) for entry in table[i]]
        for k, row in enumerate(table):
            if k != i and row[j]:
                table[k] = [a - row[j] * b if b else a for a, b in zip(row, table[i], strict=True)]
        basis[i] = j

    def climb(gains, usable):
        while True:
            priced = [(gains[j], row) for j, row in zip(basis, table, strict=True) if gains[j]]
            better = (j for j in range(usable) if gains[j] > sum(g * row[j] for g, row in priced))
            if (j := next(better, None)) is None:
                return sum(gain * row[-1] for gain, row in priced)
            ratios = [(row[-1] / row[j], basis[i], i) for i, row in enumerate(table) if row[j] > 0]
            pivot(min(ratios)[2], j)

    worst = min(range(count), key=lambda i: table[i][-1])
    if table[worst][-1] < 0:
        pivot(worst, helper)
        if climb([0] * helper + [-1], helper + 1) < 0:
            return None
        if helper in basis:
            i = basis.index(helper)
            pivot(i, next(j for j in range(helper) if table[i][j]))
    return climb([*costs, *[0] * (count + 1)], helper)
