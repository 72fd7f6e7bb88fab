"""Ruin and recreate, as a mutation: take a run of steps off their machines and place them anew."""

import numpy as np

from dfel_kit.compiled import kernel
from dfel_kit.models.fms.algorithms.arrays import Arrays


@kernel
def reroute(
    arrays: Arrays, routings: np.ndarray, runs: np.ndarray, prices: np.ndarray, balances: np.ndarray
) -> None:
    """Change each routing in place. A row of `runs` has its first step and how many steps follow.

    Each step in turn takes the machine that adds the least to flow time + price x tool cost +
    balance x imbalance. The child is never compared with its parent.
    """
    steps, machines = arrays.work.shape
    for row, routing in enumerate(routings):
        first, length = runs[row, 0], runs[row, 1]
        load = np.zeros(machines)
        for kept in range(first + length, first + steps):
            load[routing[kept % steps]] += arrays.work[kept % steps, routing[kept % steps]]
        for turn in range(first, first + length):
            step, mean, least = turn % steps, load.mean(), np.inf
            before, after = routing[step - 1], routing[(step + 1) % steps]
            onward = arrays.trips[(step + 1) % steps]  # 0 after a part's last step
            for machine in range(machines):
                work = arrays.work[step, machine]
                added = work + prices[row] * arrays.tool[step, machine]
                added += arrays.trips[step] * arrays.transport[before, machine]
                added += onward * arrays.transport[machine, after]
                added += (
                    balances[row] * work * (2 * (load[machine] - mean) + work - work / machines)
                )
                if arrays.allowed[step, machine] and added < least:
                    routing[step], least = machine, added
            load[routing[step]] += arrays.work[step, routing[step]]
