"""Designs of another case as routings of this one, for a warm start."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from dfel_kit.core.design import Design
from dfel_kit.models.fms.algorithms.arrays import Arrays
from dfel_kit.models.fms.case import Fms

_OPEN = -1  # in place of a machine


def repaired(fms: Fms, designs: Sequence[Design]) -> np.ndarray:
    """Each step keeps its machine if it may. The designs share one case; names link the two."""
    old: Fms = designs[0].case.data
    number = dict.fromkeys(old.machines, _OPEN) | {m: n for n, m in enumerate(fms.machines)}
    old_steps = [(part.name, each.step) for part in old.parts for each in part.operations]
    column = {step: index for index, step in enumerate(old_steps)}
    routes = (design.plan["routes"] for design in designs)
    used = chain.from_iterable([each[part.name] for each in routes for part in old.parts])
    before = np.fromiter(map(number.__getitem__, used), np.int64).reshape(len(designs), -1)
    columns = [column.get((p.name, each.step), -1) for p in fms.parts for each in p.operations]
    routings = np.column_stack([before, np.full(len(before), _OPEN)])[:, columns]
    routings[~fms.arrays.allowed[np.arange(len(columns)), routings]] = _OPEN
    return _place(fms.arrays, routings, ~np.isin(fms.machines, old.machines))


def _place(arrays: Arrays, routings: np.ndarray, added: np.ndarray) -> np.ndarray:
    """Give each open step the machine that worsens the objectives by the least sum of shares.

    So a design with cheap tools stays cheap, and one with level loads stays level. By the same
    measure, any step may move to an `added` machine.
    """
    steps, machines = arrays.work.shape
    placed, every = routings != _OPEN, np.arange(steps)
    loads = np.zeros((len(routings), machines))
    rows = np.arange(len(routings))[:, None]
    np.add.at(loads, (rows, routings), arrays.work[every, routings] * placed)
    tools = (arrays.tool[every, routings] * placed).sum(axis=1, keepdims=True)
    job, tool = (table[arrays.allowed].mean() or 1.0 for table in (arrays.work, arrays.tool))
    tempted = arrays.allowed @ added
    for step in np.flatnonzero(tempted | ~placed.all(axis=0)):
        who = np.flatnonzero(tempted[step] | ~placed[:, step])
        now, stays = routings[who, step], placed[who, step]
        loads[who, now] -= arrays.work[step, now] * stays
        tools[who, 0] -= arrays.tool[step, now] * stays
        choices = arrays.allowed[step] & (
            added | (np.arange(machines) == now[:, None]) | ~stays[:, None]
        )
        load, work = loads[who], arrays.work[step]
        time = np.tile(work, (len(who), 1))
        for other, transport in ((step - 1, arrays.transport), (step + 1, arrays.transport.T)):
            if 0 <= other < steps:
                there = routings[who, other]
                time += (
                    arrays.trips[max(step, other)] * transport[there] * (there != _OPEN)[:, None]
                )
        peak, gaps = load.max(axis=1, keepdims=True), load - load.mean(axis=1, keepdims=True)
        harm = time / (load.sum(axis=1, keepdims=True) + job)
        harm += arrays.tool[step] / (tools[who] + tool)
        harm += np.maximum(load + work - peak, 0) / (peak + job)
        harm += work * (gaps + work / 2) / ((gaps**2).sum(axis=1, keepdims=True) + steps * job**2)
        routings[who, step] = chosen = np.where(choices, harm, np.inf).argmin(axis=1)
        loads[who, chosen] += work[chosen]
        tools[who, 0] += arrays.tool[step, chosen]
    return routings
