"""pymoo's algorithms, a user's own criteria and the patterns of a front, on every kind."""

import functools
import itertools
from concurrent.futures import ThreadPoolExecutor

import cloudpickle
import numpy as np
import pytest
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions
from typer.testing import CliRunner

import dfel_kit as dk
from dfel_kit.cli.basics import commands
from dfel_kit.core.objective import signs
from dfel_kit.models import serial_line, transfer_line
from dfel_kit.plots.views import draw
from dfel_kit.reports import Memo, StudyMemo
from tests.explorer.handling import repeated, screen

MAKERS = {
    "existing_lines": lambda: dk.load("bracket"),
    "serial_line": lambda: serial_line.generate(3),
    "transfer_line": lambda: transfer_line.planted(12, 2)[0],
    "multi_part_line": lambda: dk.load("cylinder_heads"),
    "modular_line": lambda: dk.load("modular_family"),
    "fms": lambda: dk.load("fms_small"),
}
SLOW = ("transfer_line", "multi_part_line")
KINDS = [pytest.param(kind, marks=[pytest.mark.slow] * (kind in SLOW)) for kind in MAKERS]
TASKS = {"task": list("abcde"), "time": [6, 2, 5, 7, 3], "after": ["", "a", "a", "b c", "d"]}


@functools.cache
def case_of(kind):
    return MAKERS[kind]()


def directions(objectives):
    return get_reference_directions(
        "das-dennis", objectives, n_partitions={2: 23, 3: 5}.get(objectives, 2)
    )


def is_checked(result):
    return result.designs and all(result.case.evaluate(d.plan) == d and d.feasible for d in result)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("make", [RVEA, MOEAD, CTAEA, lambda ways: GDE3(len(ways))])
def test_an_object_runs_live_repeats_and_stays_as_it_was(kind, make):
    case = case_of(kind)
    algorithm, seen = make(directions(len(case.objectives))), []
    before = cloudpickle.dumps(algorithm)
    result = dk.solve(case, algorithm, generations=3, seed=2, callback=seen.append)
    assert is_checked(result) and not result.proven
    assert (result.algorithm, result.generations) == (type(algorithm).__name__, 3)
    assert {progress.generation for progress in seen} >= {1, 2, 3}
    assert cloudpickle.dumps(algorithm) == before
    assert dk.solve(case, algorithm, generations=3, seed=2) == result


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("make", [lambda _, **o: NSGA2(24, **o), MOEAD])
def test_a_problem_for_minimize(tmp_path, kind, make):
    case = case_of(kind)
    problem = dk.pymoo_problem(case)
    found = minimize(
        problem, make(directions(problem.n_obj), **problem.operators), ("n_gen", 4), seed=1
    )
    result = problem.result(found)
    assert is_checked(result)
    assert result.evaluations == found.algorithm.evaluator.n_eval
    best = (result.values * signs(case.objectives)).min(axis=0)
    assert best == pytest.approx(found.F.min(axis=0), rel=0.05)
    assert dk.load_result(result.save(tmp_path / "run.json")) == result


@pytest.mark.parametrize(
    ("algorithm", "options", "said"),
    [
        (NSGA2, {}, r"Call it: NSGA2\(\)"),
        (GA(), {}, "is for one objective"),
        (RVEA(directions(3)), {}, "are for 3 objectives, and this case has 2"),
        (None, {"objectives": {"a": "2 * statons"}}, r'Did you mean "stations".*known words are'),
        (None, {"objectives": {"a": "__import__('os')"}}, "is no formula"),
        (None, {"objectives": {"a": "cost.real"}}, "is no formula"),
        (None, {"objectives": {"a": "cost ^ 2"}}, r"It may hold.*\*\*"),
        (None, {"objectives": {"a": "cost / 0"}}, "a fails on a design: ZeroDivisionError"),
        (None, {"objectives": {"a": lambda design: None}}, "Give a finite number"),
        (None, {"objectives": {"cost": "2"}}, 'cannot be called "cost"'),
        (None, {"constraints": {"a": "cost - 2"}}, "must be true or false"),
        ("exact", {"constraints": {"a": "cost < 3"}}, "use auto or a GA"),
    ],
)
def test_mistakes_are_refused_before_the_run(algorithm, options, said):
    with pytest.raises(dk.InputError, match=said):
        dk.start(TASKS, algorithm, **options)


def test_an_objects_population_is_its_own():
    with pytest.warns(UserWarning, match="population has no effect.*The object sets it"):
        assert dk.solve(TASKS, NSGA2(10), population=30, generations=1).evaluations == 10


def test_own_criteria_give_the_enumerated_front():
    """The front needs designs that the kind's own two objectives would throw away."""
    case = dk.load("fms_small")
    steps = case.tables["operations"].groupby(["part", "step"], sort=False)["machine"].agg(list)

    def on_first(design):
        return sum(route.count("M1") for route in design.plan["routes"].values())

    points = set()
    for machines in itertools.product(*steps):
        routes = {}
        for (part, _), machine in zip(steps.index, machines, strict=True):
            routes.setdefault(part, []).append(machine)
        design = case.evaluate({"routes": routes})
        if design.objectives["tool_cost"] % 2 == 0:
            points.add((*design.objectives.values(), on_first(design)))
    front = [p for p in points if not any(q != p and all(np.less_equal(q, p)) for q in points)]
    result = dk.solve(case, objectives={"on_first": on_first}, constraints="tool_cost % 2 == 0")
    assert result.values == pytest.approx(np.array(sorted(front)))
    assert not result.proven and "NSGA-II went on" in " ".join(result.notes)


@pytest.mark.slow
@pytest.mark.parametrize("kind", MAKERS)
def test_own_criteria_on_every_kind(tmp_path, kind):
    case = case_of(kind)
    first, second = (objective.name for objective in case.objectives[:2])
    plain = dk.solve(case, "nsga2", population=24, generations=4)
    limit = plain.values[:, 0].mean() + 1e-6
    own = {"objectives": {"mix": f"2 * {first} + {second}", "size": lambda d: len(str(d.plan))}}
    own["constraints"] = {"small": f"{first} <= {limit}"}
    result = dk.solve(
        case, "nsga2", population=24, generations=4, polish=True, start_from=plain, **own
    )
    table = result.table
    assert is_checked(result) and table[first].max() <= limit
    assert table["mix"].tolist() == pytest.approx((2 * table[first] + table[second]).tolist())
    assert result.pick(size=1).objectives["size"] == table["size"].min()
    opened = dk.load_result(result.save(tmp_path / "run.json"))
    assert opened.table.equals(table)
    assert dk.load(tmp_path / "run.json").objectives == case.objectives
    with pytest.raises(dk.InputError, match="does not keep the function for size"):
        dk.solve(opened.case, "nsga2")
    for each in (result, opened):
        memo = Memo(each)
        for name in (name for name in vars(Memo) if not name.startswith("_")):
            if callable(section := getattr(memo, name)):
                section()
        subjects = {"case": each.case, "result": each, "design": each[0]}
        for view in each.case.model.all_views(each.case):
            draw(view, subjects[view.of], {})
        assert each.plot().data and each.save(tmp_path / "run.xlsx").exists()


def test_a_limit_on_any_column_of_numbers():
    result = dk.solve(TASKS)
    assert result.pick(cycle_time=1, limits={"stations": 2}).objectives["cost"] == 2
    with pytest.raises(dk.InputError, match='Did you mean "stations"'):
        result.pick(limits={"statons": 2})


@pytest.mark.slow
def test_formulas_on_the_command_line():
    flags = ["--objective", "spread=max_workload - tool_cost", "--constraint", "tool_cost<=90"]
    done = CliRunner().invoke(commands, ["solve", "fms_small", "--algorithm", "moead", *flags])
    assert done.exit_code == 0 and "Spread" in done.output


def test_a_study_states_each_budget_and_resumes(tmp_path):
    def run(**more):
        algorithms = [RVEA(directions(5)), "gmoea", "moead"]
        own = {"objectives": {"even": lambda design: design.objectives["tool_cost"] % 2}}
        pool = ThreadPoolExecutor(1)
        return dk.study(
            "fms_small", algorithms, seeds=2, folder=tmp_path, executor=pool, **own | more
        )

    runs = run(generations=3)
    assert runs["algorithm"].unique().tolist() == ["RVEA", "gmoea", "moead"]
    assert runs["best_even"].notna().all()
    assert "The budgets differ" in StudyMemo(runs).findings().parts[0]
    assert run(generations=3).equals(runs)
    assert not {*run(generations=3, objectives="even=tool_cost")["file"]} & {*runs["file"]}


def test_the_explorer_takes_an_object_and_a_formula():
    algorithm = RVEA(directions(3))
    explorer = dk.explore(TASKS, algorithm, generations=4, objectives={"area": "12 * stations"})
    result = explorer.run()
    assert (result.algorithm, result.table["area"][0]) == ("RVEA", 12)
    screen(explorer).search.algorithm.widget.value = "nsga3"
    assert explorer.run().algorithm == "nsga3"
    explorer.close()
    explorer = dk.explore("fms_small", RVEA(directions(5)), objectives={"twice": "2 * tool_cost"})
    result = explorer.run()
    assert repeated(explorer, algorithm=RVEA(directions(5)))["result"] == result
    explorer.close()


def test_polishing_is_a_phase_of_its_own():
    case, sizes = case_of("serial_line"), {"population": 8, "generations": 3}
    plain, polished = (dk.solve(case, "nsga2", polish=each, **sizes) for each in (False, True))
    phases = polished.history.groupby("phase")["evaluations"]
    assert "phase" not in plain.history
    assert plain.evaluations < phases.max()["polish"] == polished.evaluations
    assert polished.plot(view="history").layout.shapes


def test_patterns_say_what_is_shared_and_where_the_rest_changes():
    result = dk.solve(dk.load("station,time_s,cv\nturn,90,1\ngrind,90,1", max_buffer=2))
    assert result.patterns().values.tolist() == [
        ["machines", "shared", 0, "2"],
        ["machines at turn", "shared", 0, "1"],
        ["machines at grind", "shared", 0, "1"],
        ["buffer after turn", "rises", 2,
         "0, then 1 from design 1 (added cost 1), then 2 from design 2 (added cost 2)"],
    ]  # fmt: skip
    assert [trace.x for trace in result.plot(view="patterns").data] == [(1, 1, 1)]
