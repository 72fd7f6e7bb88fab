"""A family as the kernels read it. The tasks of all parts stand in one row, part after part."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from dfel_kit.buffered_lines.placing import Links
from dfel_kit.compiled import kernel
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace

_ALL_SETS_UP_TO = 9  # stages; a longer line tries each stage, and each start and end of the line
_BITS = 62  # a still longer one takes its stages in groups
_STEADINESS = {"exponential": 1.0, "erlang2": 0.75, "constant": 0.5}  # (1 + cv squared) / 2


class Tasks(NamedTuple):
    begin: np.ndarray  # where each part's tasks begin, and the last part's end
    links: Links  # they count from the part's first task, as `order` does
    order: np.ndarray
    seconds: np.ndarray  # [task, type]
    reached: np.ndarray  # [task, stage]


class Shop(NamedTuple):
    prices: np.ndarray
    availability: np.ndarray
    repair_s: np.ndarray  # steadier repairs count as shorter ones
    choices: np.ndarray  # [stage, type]
    owned: np.ndarray  # [stage, type]
    bits: np.ndarray  # each stage's bit in `sets`
    sets: np.ndarray  # of stages, for the capacity bound
    max_machines: int
    max_at_a_stage: int
    budget: float  # for the machines


class Orders(NamedTuple):
    demands: np.ndarray
    spreads: np.ndarray  # each part's variance for a second of its work, or 0 to use `cv`
    shared: bool
    changeover_time: float
    handling_s: float
    cv: float
    scrap: float
    margin: float


@kernel
def links_of(tasks: Tasks, part: int) -> Links:
    before_at, before, after_at, after = tasks.links
    begin, end = tasks.begin[part], tasks.begin[part + 1]
    return before_at[begin : end + 1], before, after_at[begin : end + 1], after


def arrays(space: FamilySpace) -> tuple[Tasks, Shop, Orders]:
    family, settings, stages = space.family, space.settings, len(space.stages)
    parts, types = family.parts, family.types
    before_at, before, after_at, after = zip(*(p.precedence.links for p in parts), strict=True)
    tasks = Tasks(
        np.cumsum([0, *(len(part.tasks) for part in parts)], dtype=np.int64),
        (_joined(before_at), np.concatenate(before), _joined(after_at), np.concatenate(after)),
        np.concatenate([part.precedence.order for part in parts]),
        np.vstack([part.seconds for part in parts]),
        np.vstack([part.reached for part in parts]),
    )
    groups = min(stages, _BITS)
    singles, every = 1 << np.arange(groups, dtype=np.int64), 2**groups - 1
    sets = np.unique([singles, 2 * singles - 1, every - (singles - 1)])
    places = (family.least_buffers - family.owned_places).sum()
    shop = Shop(
        family.prices,
        family.availability,
        np.array([3600 * each.mttr_h * _STEADINESS[settings.repairs] for each in types]),
        family.choices,
        family.owned,
        singles[space.stages * groups // stages],
        np.arange(1, every + 1, dtype=np.int64) if stages <= _ALL_SETS_UP_TO else sets,
        int(space.max_machines),
        int(family.max_at_a_stage),
        float((settings.max_cost or math.inf) * (1 + 1e-10) - settings.buffer_cost * places),
    )
    spreads = [
        0.0 if p.variances is None else p.variances.sum() / p.seconds[p.seconds < np.inf].sum()
        for p in parts
    ]
    orders = Orders(
        family.demands, np.array(spreads), family.shared, float(family.changeover_time),
        float(settings.handling_time_s), float(settings.cv), float(settings.scrap), space.margin,
    )  # fmt: skip
    return tasks, shop, orders


def _joined(starts: tuple[np.ndarray, ...]) -> np.ndarray:
    """Where each task's list starts, once all parts' lists are joined."""
    return np.cumsum(np.concatenate([[0], *map(np.diff, starts)]), dtype=np.int64)
