import csv
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from benchmarks.harness import PUBLIC
from dfel_kit.loading import load_files
from dfel_kit.models.fms.formats import read_file

INPUTS = Path(__file__).parents[3] / "fixtures" / "inputs"
TWO_JOBS = (INPUTS / "two_jobs.fjs").read_text()
steps = st.dictionaries(st.integers(0, 3), st.integers(1, 30), min_size=1)
shops = st.lists(st.lists(steps, min_size=1, max_size=3), min_size=1, max_size=4)


def load(text, name="shop.txt"):
    return load_files({name: text.encode()})


@pytest.mark.parametrize("name", ["two_jobs.fjs", "no_transport"])
def test_two_jobs_with_no_transport(name):
    result = dk.solve(INPUTS / name, progress=False)
    assert result.table[["flow_time", "max_workload"]].min().tolist() == [9, 6]
    assert any("trips take no time" in note for note in result.notes)
    assert "unlinked" not in result.pick().explain()
    assert "Unlinked" not in str(result.pick().plot("traffic"))


@settings(max_examples=60)
@given(
    shops,
    st.sampled_from([0, 1]),
    st.sampled_from(["", " 2", "\t1.15", " 1,5"]),
    st.sampled_from(["\n", "\r\n", " \n\n", "\r"]),
    st.sampled_from(["a.fjs", "a.FJS", "a.txt", "a"]),
)
def test_any_shop_reads_back(jobs, first, mean, newline, name):
    lines = [f"{len(jobs)} 4{mean}"]
    for job in jobs:
        words = [f"{len(s)}  " + " ".join(f"{m + first} {t}" for m, t in s.items()) for s in job]
        lines.append("\t".join([str(len(job)), *words]))
    fms = load(newline.join(lines), name).data
    read = [
        [{int(m) - first: o.time for m, o in step.options.items()} for step in part.operations]
        for part in fms.parts
    ]
    assert read == jobs
    assert len(fms.machines) == 4


def test_comments_and_wrapped_lines():
    wrapped = "# two jobs\n" + TWO_JOBS.replace("2 5 ", "2 5\n")
    assert load(wrapped).tables["operations"].equals(load(TWO_JOBS).tables["operations"])


def test_a_machine_listed_twice_counts_with_its_shorter_time():
    case = load("1 2\n1 3 1 5 1 4 2 9\n")
    assert case.tables["operations"]["time"].tolist() == [4, 9]
    assert "twice" in case.provenance[-1][1]


@pytest.mark.parametrize("name", ["shop.fjs", "shop.txt"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TWO_JOBS.rstrip()[:-2], "ends before a time for step 2 of job 2"),
        (TWO_JOBS.replace("2 5", "7 5"), 'line 2: a machine for step 1 of job 1 is "7"'),
        (TWO_JOBS.replace("2 2 1 3", "2 2 0 3"), "uses the machines 0 and 2"),
        (TWO_JOBS + "1 1 1 1\n", 'line 4: "1" follows job 2'),
        (TWO_JOBS.replace("2 2 1.5", "2 900"), 'line 1: the number of machines is "900"'),
    ],
)
def test_a_fault_is_named_with_its_place(name, text, message):
    with pytest.raises(dk.InputError, match=message):
        load(text, name)


@pytest.mark.parametrize(
    "text",
    [
        "task time\n1 5\n2 7\n3 4\n",
        "1,5,0\n2,7,1\n3,4,2\n",
        "1 6 0\n2 7 1\n3 4 1\n4 2 3\n5 5 4\n",  # as many numbers as an assignment problem
        "10\t5.5\n20\t7\t10\n30\t4\t10 20\n",
        "7 5\n3 7\n9 4\n",
    ],
)
def test_a_plain_table_is_left_to_the_table_reader(text):
    assert read_file("tasks.txt", text.encode(), {}) is None


@pytest.mark.slow
@pytest.mark.parametrize("name", ["k1", "k2", "k3", "mk01", "mk02", "mk04", "mk09"])
def test_public_instances_reach_their_optima(name):
    if not (folder := PUBLIC / "fjsp").is_dir():
        pytest.skip("The flexible job shop files are not here")
    rows = csv.reader((folder / "optima.csv").read_text().splitlines())
    optima = next([float(work), float(peak)] for file, work, peak in rows if file == f"{name}.txt")
    table = dk.solve(folder / f"{name}.txt", effort=0.3, progress=False).table
    assert table[["flow_time", "max_workload"]].min().tolist() == optima
