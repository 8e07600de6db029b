"""Solves small linear programs exactly, by the dual simplex method in whole numbers.

It uses Bareiss's fraction-free pivots, and Bland's rule against cycling.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

from stabrad._model.numbers import common_denominator

Row = Sequence[Fraction | int]


def minimise_last(rows: Sequence[Row], check: Callable[[], None]) -> list[Fraction] | None:
    """Return the x >= 0 with the least last entry that has ``row[:-1] @ x <= row[-1]`` in all rows.

    None means that there is no such x. `check` is called often, and may raise.
    """
    columns = len(rows[0]) - 1
    table = []
    for row in rows:
        check()
        scale = common_denominator(row)
        table.append([int(entry * scale) for entry in row])
    # No cost is negative, so x = 0 is a start for the dual method.
    costs = [0] * (columns - 1) + [1, 0]
    # Entries stay whole over one divisor, which each pivot divides out exactly (Bareiss).
    divisor = 1
    free = list(range(columns))
    basic = list(range(columns, columns + len(table)))
    # Taking the lowest-numbered variable in every tie rules out cycling (Bland).
    while violated := [i for i, row in enumerate(table) if row[-1] < 0]:
        leaving = min(violated, key=basic.__getitem__)
        pivot_row = table[leaving]
        options = [j for j in range(columns) if pivot_row[j] < 0]
        if not options:
            return None
        entering = min(options, key=lambda j: (Fraction(costs[j], -pivot_row[j]), free[j]))
        pivot = -pivot_row[entering]
        for row in (*table, costs):
            check()
            if row is not pivot_row:
                factor = row[entering]
                row[:] = [
                    (a * pivot + factor * b) // divisor for a, b in zip(row, pivot_row, strict=True)
                ]
                row[entering] = factor
        pivot_row[:] = [-entry for entry in pivot_row]
        pivot_row[entering] = -divisor
        divisor = pivot
        free[entering], basic[leaving] = basic[leaving], free[entering]
    values = {
        variable: Fraction(row[-1], divisor) for variable, row in zip(basic, table, strict=True)
    }
    return [values.get(variable, Fraction(0)) for variable in range(columns)]
