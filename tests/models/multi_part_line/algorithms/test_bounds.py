import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.buffered_lines.buffers import Allocator
from dfel_kit.models.multi_part_line import planted
from dfel_kit.models.multi_part_line.algorithms.repair import repaired
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.algorithms.walk import capacity_bound
from dfel_kit.models.multi_part_line.algorithms.walk.arrays import arrays
from dfel_kit.models.multi_part_line.synthetic import planted_tables
from dfel_kit.throughput import estimate


def ceilings(space, types, machines):
    (tasks, shop, _), rates = arrays(space), np.empty(len(space.family.parts))
    needs = capacity_bound.blank_needs(tasks, shop)
    assert capacity_bound.tabulate(tasks, shop, np.array(types), needs)
    capacity_bound.ceilings(shop, np.array(types), np.array(machines), needs, rates)
    return rates


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.tuples(*[st.integers(1, 6)] * 3))
def test_no_allocation_beats_the_capacity_bound(seed, machines):
    space = FamilySpace(planted(6, 2, 3, seed=seed)[0].data)
    family, types = space.family, list(space.first_types)
    every = np.array(list(itertools.product(range(3), repeat=6)))
    bounds = ceilings(space, types, machines)
    for part, bound in zip(family.parts, bounds, strict=True):
        before, after = part.precedence.arcs.T
        valid = every[(every[:, before] <= every[:, after]).all(axis=1)]
        seconds = np.where(part.reached, part.seconds[:, types], np.inf)[np.arange(6), valid]
        loads = np.column_stack([np.where(valid == n, seconds, 0).sum(axis=1) for n in range(3)])
        takt = (loads / (machines * family.availability[types])).max(axis=1).min()
        assert 3600 / takt <= bound * (1 + 1e-9)


@pytest.mark.parametrize("stages", [6, 12, 70])
def test_the_capacity_bound_of_a_planted_line_is_its_ceiling(stages):
    tables, plan = planted_tables(3 * stages, 2, stages, 0.97, 0.7, seed=3)
    case = dk.load(tables)
    line = repaired(space := FamilySpace(case.data), plan, case.data.stages)
    bounds = ceilings(space, *line.equipment)
    assert np.allclose(bounds, line.ceilings, rtol=1e-3)


def test_the_ranked_buffers_are_near_the_best_of_their_total():
    case, plan = planted(12, 1, 4, availability=0.98, seed=5)
    space = FamilySpace(case.replace(max_buffer=5).data)
    line = repaired(space, plan, case.data.stages).rated(estimate)

    def rate(buffers):
        return line.with_buffers(np.array(buffers)).rated(estimate).rate

    every = {each: rate(each) for each in itertools.product(range(6), repeat=3)}
    sizes = [tuple(each) for each, _ in Allocator(rate, np.zeros(3, int), 2).towards(np.full(3, 5))]
    assert [sum(each) for each in sizes] == list(range(16))
    best = [max(r for other, r in every.items() if sum(other) == sum(each)) for each in sizes]
    assert np.mean([every[each] for each in sizes]) > 0.999 * np.mean(best)
