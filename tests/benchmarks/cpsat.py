"""The packing question as a CP-SAT model, to stand in for the kernel under the same engine.

It is for the benchmark only: CP-SAT has certified wrong optima with coefficients past 2^31.
"""

import time

from ortools.sat.python import cp_model

from stabrad._model.budget import OutOfTime


class CpSat:
    """Order encoding over each task's window of stations, with bounds on cumulative loads."""

    def __init__(self, tasks, arcs, is_u=False):
        assert not is_u, "this model is of a straight line; leave cpsat out of the U-lines"
        self._arcs = sorted(arcs)
        self._before = [set() for _ in range(tasks)]
        self._after = [set() for _ in range(tasks)]
        for first, second in self._arcs:
            self._before[second] |= self._before[first] | {first}
        for task, ancestors in enumerate(self._before):
            for ancestor in ancestors:
                self._after[ancestor].add(task)

    def pack(self, times, capacity, stations, budget, grid):
        windows = self._windows(times, capacity, stations)
        if not all(windows):
            return None
        model = cp_model.CpModel()
        at = [{k: model.new_bool_var("") for k in window} for window in windows]
        for choices in at:
            model.add_exactly_one(choices.values())
        self._add_arcs(model, at, windows)
        least_load = max(0, sum(times) - (stations - 1) * capacity)
        for k in range(stations):
            tasks = [task for task, choices in enumerate(at) if k in choices]
            load = cp_model.LinearExpr.weighted_sum(
                [at[task][k] for task in tasks], [times[task] for task in tasks]
            )
            model.add_linear_constraint(load, least_load, capacity)
        solver = self._solve(model, budget)
        if solver is None:
            return None
        loads = [[] for _ in range(stations)]
        for task, choices in enumerate(at):
            loads[next(k for k, chosen in choices.items() if solver.value(chosen))].append(task)
        return [load for load in loads if load]

    def _windows(self, times, capacity, stations):
        def needed(task, others):
            return max(1, -(-(times[task] + sum(times[other] for other in others)) // capacity))

        tasks = range(len(times))
        if not self._arcs:
            # Machines are alike, so the k-th longest job may stay among the first k.
            longest = sorted(tasks, key=times.__getitem__, reverse=True)
            rank = {task: place for place, task in enumerate(longest)}
            return [range(min(rank[task] + 1, stations)) for task in tasks]
        return [
            range(
                needed(task, self._before[task]) - 1, stations + 1 - needed(task, self._after[task])
            )
            for task in tasks
        ]

    def _add_arcs(self, model, at, windows):
        if not self._arcs:
            return
        # by[task][k]: the task is in station k or an earlier one.
        by = [{k: model.new_bool_var("") for k in window} for window in windows]
        for task, window in enumerate(windows):
            for k in window:
                model.add(by[task][k] == by[task].get(k - 1, 0) + at[task][k])
        for first, second in self._arcs:
            for k in windows[second]:
                if k in windows[first]:
                    model.add_implication(by[second][k], by[first][k])

    def _solve(self, model, budget):
        """Return the solver if it found a packing. It ignores step limits: restarts would hurt."""
        budget.spend()
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = budget.threads
        solver.parameters.max_time_in_seconds = max(budget._deadline - time.monotonic(), 1e-3)
        status = solver.solve(model)
        if status == cp_model.UNKNOWN:
            raise OutOfTime
        assert status != cp_model.MODEL_INVALID, model.validate()
        return None if status == cp_model.INFEASIBLE else solver
