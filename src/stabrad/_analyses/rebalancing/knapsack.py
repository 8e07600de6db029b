"""Solves the 0-1 knapsack problem, with whole numbers, by depth-first branch and bound."""

import math
from collections.abc import Iterable
from typing import TypeAlias

from stabrad._tuning import Moves

Item: TypeAlias = tuple[float, int, int, int]
"""A key that sorts by falling profit per weight, and then the task, its profit and its weight."""


def item(task: int, profit: int, weight: int, room: int) -> Item:
    """Return an item of positive profit, for knapsacks of at most `room`."""
    # Two ratios that differ do so by 1 / room² or more, so the key orders them exactly.
    return -(profit * room * room // weight) if weight else -math.inf, task, profit, weight


def most_profit(items: Iterable[Item], room: int) -> tuple[int, int]:
    """Return an upper bound on the profit that fits, and the best set of tasks that was found.

    The items are sorted. The bound is that set's profit, unless the search grows too long. It is
    then the largest of Dantzig's bounds on the open branches: the profit so far, plus the room
    left times the best ratio of profit to weight that is left.
    """
    fitting = [each for each in items if each[3] <= room]
    best, best_tasks, open_bound = 0, 0, 0
    stack, branches = [(0, room, 0, 0)], Moves.knapsack_branches
    while stack:
        first, left, total, tasks = stack.pop()
        branches -= 1
        for index in range(first, len(fitting)):
            _, task, profit, weight = fitting[index]
            if weight > left:
                continue
            if weight:
                if (bound := total + left * profit // weight) <= best:
                    break
                if branches < 0:
                    open_bound = max(open_bound, bound)
                    break
                stack.append((index + 1, left, total, tasks))
            left, total, tasks = left - weight, total + profit, tasks | 1 << task
        if total > best:
            best, best_tasks = total, tasks
    return max(best, open_bound), best_tasks
