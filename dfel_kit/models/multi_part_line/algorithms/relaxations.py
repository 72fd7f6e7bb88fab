"""Two relaxations of a line whose types are chosen, and whose machines are always fed.

Their tables are [task, stage], narrowed, and infinite where the stage cannot do the task.
"""

from collections.abc import Sequence

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family

_UNITS, _ENDLESS = 1e12, 2 * 10**12  # the flow is in whole numbers
_TOLERANCE = 1e-6  # of the solver


def cheapest_allocation(costs: np.ndarray, arcs: np.ndarray) -> float:
    """The least sum of costs that keeps precedence, as a minimum cut (Picard 1976).

    A task is a chain with a link for each stage. The link that is cut is the task's stage.
    """
    (tasks, stages), able = costs.shape, costs < np.inf
    scale = _UNITS / (np.where(able, costs, 0).max(axis=1).sum() + 1e-200)
    nodes = 2 + np.arange(tasks * (stages + 1)).reshape(tasks, stages + 1)
    nodes[:, 0], nodes[:, -1] = 0, 1
    links = np.where(able, costs * scale, _ENDLESS).astype(np.int64).ravel()  # rounded down
    before, after = nodes[arcs.T, 1:-1]
    flow = SimpleMaxFlow()
    flow.add_arcs_with_capacity(nodes[:, :-1].ravel(), nodes[:, 1:].ravel(), links)
    for tails, heads in ((nodes[:, 2:-1], nodes[:, 1:-2]), (before, after)):
        flow.add_arcs_with_capacity(tails.ravel(), heads.ravel(), np.full(tails.size, _ENDLESS))
    return float(flow.optimal_flow() / scale) if flow.solve(0, 1) == flow.OPTIMAL else 0.0


def least_ratio_on(family: Family, types: tuple[int, ...], times: Sequence[np.ndarray]) -> float:
    """Cost over rate when all parts use the same machines, and keep the demands and the limits.

    It is for separate demands, and tasks may be split. Dividing by the rate makes it linear
    (Charnes and Cooper 1962). The variables are 1, the machines, the parts' rates, and the rate at
    which each task is done at each stage.
    """
    from scipy import optimize, sparse

    settings, stages, parts = family.settings, len(types), len(times)
    prices, owned = family.prices.take(types), family.owned[np.arange(stages), types]
    hours = 3600 * family.availability.take(types) * (1 - settings.scrap)
    ones, each = np.ones((1, stages)), np.eye(stages)
    limits = np.vstack([
        np.hstack([np.maximum(owned, 1)[:, None], -each]),
        np.hstack([-family.max_at_a_stage * ones.T, each]),
        np.hstack([[[-bounds.max_machines(family)]], ones]),
    ])  # fmt: skip
    shared, rates, loads, whole = [limits], [np.zeros((len(limits), parts))], [], []
    for number, (part, seconds) in enumerate(zip(family.parts, times, strict=True)):
        task, stage = (seconds < np.inf).nonzero()
        load = (
            np.where(stage == np.arange(stages)[:, None], seconds[task, stage], 0) / hours[:, None]
        )
        rows = sparse.vstack(
            [np.zeros((1, len(task))), load, _in_order(part.precedence.arcs, seconds)]
        )
        needed = np.bincount(stage[np.bincount(task)[task] == 1], minlength=stages) > 0
        shared.append(np.zeros((rows.shape[0], 1 + stages)))
        shared[-1][0, 0], shared[-1][1 : 1 + stages, 1:] = part.demand * (1 - _TOLERANCE), -each
        rates.append(np.zeros((rows.shape[0], parts)))
        rates[-1][: 1 + stages, number] = -1, *(settings.handling_time_s * needed / hours)
        loads.append(rows)
        whole.append(sparse.coo_array((np.ones(len(task)), (task, np.arange(len(task))))))

    work = sparse.block_diag([np.zeros((len(limits), 0)), *loads])
    at_most = sparse.hstack([np.vstack(shared), np.vstack(rates), work])
    done = np.vstack([np.ones(parts), -np.repeat(np.eye(parts), [*map(len, times)], axis=0)])
    spread = sparse.block_diag([np.zeros((1, 0)), *whole])
    equal = sparse.hstack([np.zeros((len(done), 1 + stages)), done, spread])
    places = settings.buffer_cost * (family.least_buffers - family.owned_places).sum()
    fixed = family.installed_cost - prices @ owned + places
    found = optimize.linprog(
        np.concatenate([[fixed], prices, np.zeros(parts + work.shape[1])]),
        at_most, np.zeros(at_most.shape[0]), equal, np.arange(len(done)) == 0,
    )  # fmt: skip
    return found.fun * (1 - _TOLERANCE) if found.success else np.inf if found.status == 2 else 0.0


def _in_order(arcs: np.ndarray, seconds: np.ndarray) -> object:
    """Rows for: up to each stage, no more of a task is done than of its predecessor."""
    from scipy import sparse

    able = seconds < np.inf
    column, stages = able.cumsum().reshape(able.shape) - 1, np.arange(able.shape[1])
    last = stages[-1] - able[:, ::-1].argmax(axis=1)
    arc, upto = (able[arcs[:, 1]] & (stages < last[arcs[:, 0], None])).nonzero()
    row, end, stage = (able[arcs[arc]] & (stages <= upto[:, None, None])).nonzero()
    cells = row, column[arcs[arc[row], end], stage]
    return sparse.coo_array((2.0 * end - 1, cells), shape=(len(arc), able.sum()))
