"""Wherever the runs go, and whatever dies on the way, the table is the same."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import psutil
import pytest

import dfel_kit as dk
from dfel_kit.studies import job, running
from dfel_kit.studies.pool import LocalPool, WorkerError

PLAN = ("bracket", ["nsga2", "spea2"], {"population": 20, "generations": 12}, 5)


@pytest.fixture(scope="module")
def expected():
    with ThreadPoolExecutor(1) as thread:
        return dk.study(*PLAN, executor=thread)


def assert_same(table, expected):
    timed = ["seconds", "file"]
    pd.testing.assert_frame_equal(table.drop(columns=timed), expected.drop(columns=timed))
    assert list(map(dk.load_result, table["file"])) == list(map(dk.load_result, expected["file"]))


def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


@pytest.mark.slow
def test_a_standard_process_pool(expected):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_same(dk.study(*PLAN, executor=pool), expected)
        assert pool.submit(abs, -1).result() == 1  # it is the user's, so it stays open


@pytest.mark.slow
def test_a_killed_study_leaves_no_worker_and_resumes(tmp_path, expected):
    script = tmp_path / "unguarded.py"
    script.write_text(f"import dfel_kit as dk\ndk.study(*{PLAN}, folder='runs', workers=1)")
    with subprocess.Popen([sys.executable, script], cwd=tmp_path) as owner:
        until(lambda: list(tmp_path.glob("runs/*.json"))[1:] or owner.poll() is not None)
        helpers = psutil.Process(owner.pid).children()
        owner.kill()
    assert helpers
    until(lambda: all(not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in helpers))
    damaged, *kept = sorted(tmp_path.glob("runs/*.json"))
    assert 1 <= len(kept) < len(expected) - 1
    damaged.write_bytes(damaged.read_bytes()[:100])
    stamps = [path.stat().st_mtime_ns for path in kept]
    assert_same(dk.study(*PLAN, folder=tmp_path / "runs", workers=2), expected)
    assert [path.stat().st_mtime_ns for path in kept] == stamps


def test_a_changed_case_does_not_resume_old_runs(study):
    case = dk.load("fms_small")
    operations = case.tables["operations"]
    changed = case.replace(operations=operations.assign(tool_cost=2 * operations["tool_cost"]))
    before, after = (study(each, seeds=1)["best_tool_cost"][0] for each in (case, changed))
    assert after == 2 * before


def test_a_failed_run_costs_only_itself_and_is_tried_again(study, monkeypatch):
    tried = []

    def flaky(each):
        tried.append(each.arguments["seed"])
        if tried.count(2) == 1 and each.arguments["seed"] == 2:
            raise MemoryError("no room")
        return job.perform(each)

    monkeypatch.setattr(running, "perform", flaky)
    with pytest.warns(UserWarning, match="1 of 3 runs failed. MemoryError: no room"):
        table = study("fms_small", seeds=3)
    assert table["status"].tolist() == ["finished", "failed", "finished"]
    assert dk.studies.summary(table)["runs"].tolist() == [2]
    assert set(study("fms_small", seeds=3)["status"]) == {"finished"}
    assert sorted(tried) == [1, 2, 2, 3]


def test_an_interrupt_gives_the_table_so_far(study, monkeypatch):
    def one_then_interrupt(executor, function, tasks, keep, errors, progress):
        key = next(iter(tasks))
        keep(key, function(tasks[key]))
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "work_through", one_then_interrupt)
    with pytest.warns(UserWarning, match="interrupted"):
        assert study("fms_small", seeds=2)["status"].tolist() == ["finished", "not run"]


def test_a_worker_that_dies_takes_one_task_with_it():
    with LocalPool(1) as pool:
        tasks = [(print, "noise"), (os._exit, 9), (int, "x"), (abs, -2)]
        printed, died, failed, last = (pool.submit(*task) for task in tasks)
        assert (printed.result(), last.result()) == (None, 2)
        with pytest.raises(WorkerError, match="died"):
            died.result()
        with pytest.raises(ValueError, match="invalid literal"):
            failed.result()
        endless = pool.submit(time.sleep, 3600)
        until(endless.running)
    assert endless.exception()


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(tmp_path, expected):
    distributed = pytest.importorskip("distributed")
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_port=0, scheduler_kwargs=scheduler
    ) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address]
        command += ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard"]
        command += ["--no-nanny", "--nthreads=1", f"--local-directory={tmp_path}"]
        workers = [subprocess.Popen([*command, f"--name={name}"]) for name in ("doomed", "other")]
        lost = []

        def kill_midway():
            doomed = next(w for w in cluster.scheduler.workers.values() if w.name == "doomed")
            until(lambda: list(tmp_path.glob("runs/*.json")) and len(doomed.processing))
            lost.append(len(list(tmp_path.glob("runs/*.json"))))
            workers[0].kill()

        try:
            until(lambda: len(cluster.scheduler.workers) == 2)
            killer = threading.Thread(target=kill_midway)
            killer.start()
            table = dk.study(*PLAN, folder=tmp_path / "runs", executor=address)
            killer.join()
            until(lambda: len(cluster.scheduler.workers) == 1)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert 0 < lost[0] < len(expected)
    assert_same(table, expected)
