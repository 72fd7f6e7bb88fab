"""The mapping that is proposed, its guesses and doubts, and the remedies of a refusal."""

import json
import re
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import dfel_kit as dk
from dfel_kit import catalog
from dfel_kit.cli.basics import commands
from dfel_kit.reports import Memo
from dfel_kit.tables.choices import Choices
from dfel_kit.tables.grids.text import text_sheet
from dfel_kit.tables.proposing.headers import parse
from dfel_kit.tables.proposing.proposal import propose
from tests.tables.samples import write_workbook
from tests.tables.test_inputs import INPUTS
from tests.tables.test_plain import HEAD, ROWS, same_answers, text

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def proposed(table):
    return propose(catalog.kinds(), [text_sheet("t.csv", table.encode())], Choices())


def test_a_mapping_is_a_plain_value():
    table = "Process,Cycle time (min),No. of machines,Setup\nCut,2,1,5\nWeld,6,2,9\nTotal,8,3,14"
    mapping = proposed(table)
    block = mapping.block("stations")
    assert (mapping.kind, block.rows) == ("serial_line", (1, 2))
    assert [(e.role, e.unit, e.fate) for e in block.entries] == [
        ("station", "", "read"),
        ("time", "min", "read"),
        ("machines", "", "read"),
        ("", "", "doubt"),
    ]
    assert mapping == proposed(table)


@pytest.mark.parametrize(
    ("header", "meaning", "known"),
    [
        ("Setup time (min)", "setup", True),
        ("Time (setup)", "setup", True),
        ("Predecessor task", "predecessors", True),
        ("Number of predecessors", "derived", True),
        ("Machine no.", "machine", True),
        ("No. of machines", "machines", True),
        ("Mean time between failures [h]", "mttf", True),
        ("Vorgangsdauer", "time", True),
        ("Rüstzeit", "setup", True),
        ("Glue time", "time", False),
        ("Machine (s)", "time", False),
        ("Station(s)", "station", True),
        ("Defects %", "scrap", True),
        ("Cost per hour", "cost", True),
    ],
)
def test_meanings(header, meaning, known):
    assert (parse(header).meaning, parse(header).known) == (meaning, known)


@pytest.mark.parametrize(
    ("header", "role", "unit"),
    [
        ("Process_Time_Min", "time", "min"),
        ("C/T sec", "time", "s"),
        ("time_per_part_min", "time", "min"),
        ("Minutes per unit", "time", "min"),
        ("Cycle time (s/pc)", "time", "s"),
        ("PartsPerHour", "rate", "/h"),
        ("Stück pro Minute", "rate", "/min"),
        ("Output (pcs/h)", "rate", "/h"),
        ("JPH", "rate", "/h"),
    ],
)
def test_a_time_is_told_from_a_rate(header, role, unit):
    entry = proposed(f"Station,{header}\nSaw,20\nMill,30").block("stations").entries[1]
    assert (entry.role, entry.unit, entry.fate) == (role, unit, "read")


def test_a_guess_is_said_everywhere_and_lasts_until_it_is_confirmed(tmp_path):
    with pytest.warns(UserWarning, match="Kesto: was taken for the time"):
        case = dk.load(INPUTS / "unknown_headers.csv")
    edited = case.replace(blocks=case.tables["blocks"].replace(9, 8), cycle_time=20)
    result = dk.solve(case)
    saved = [dk.load(case.save(tmp_path / name)) for name in ("c.xlsx", "c.zip", "folder")]
    saved.append(dk.load_result(result.save(tmp_path / "run.json")).case)
    for each in (case, edited, *saved):
        assert len(each.guesses) == 3
        assert not dk.solve(each).proven
    assert all("Kesto" in each._repr_html_() for each in (case, result, result[0]))
    for each in (case, tmp_path / "c.xlsx", INPUTS / "unknown_headers.csv"):
        sure = dk.load(each, confirm=True)
        again = dk.load(sure.save(tmp_path / "sure.xlsx"))
        assert (sure.guesses, again.guesses, dk.solve(again).proven) == ([], [], True)
        assert '"Kesto" as time' in " ".join(again.notes)


def test_the_terminal_says_a_guess_above_the_front():
    arguments = ["solve", str(INPUTS / "unknown_headers.csv")]
    lines = CliRunner().invoke(commands, arguments).output.splitlines()
    assert "not proven, 3 guesses open" in lines[0]
    assert lines[1].startswith("Guess: unknown_headers.csv, Vaihe")
    sure = CliRunner().invoke(commands, [*arguments, "--confirm"]).output
    assert "3 designs, proven" in sure and "Guess" not in sure


def test_a_memos_first_page_has_the_guesses():
    memo = Memo(dk.load(INPUTS / "unknown_headers.csv"))
    assert "Guess: unknown_headers.csv, Kesto" in "".join(map(str, memo.recommendation().parts))


def test_a_doubt_about_a_column_that_was_set_aside_is_saved_and_can_be_settled(tmp_path):
    path = dk.load(INPUTS / "variants.csv", confirm=True).save(tmp_path / "c.xlsx")
    assert len(dk.load(path).doubts) == 2
    assert not dk.load(path, columns={"ignore": ["Comfort (s)", "Premium (s)"]}).doubts


def test_the_kits_own_front_is_no_case(tmp_path):
    for name in ("plain.csv", "two_jobs.fjs"):
        path = dk.solve(INPUTS / name).save(tmp_path / "front.csv")
        with pytest.raises(dk.CaseError, match="is a front that the kit saved"):
            dk.load(path)


@pytest.mark.parametrize("header", ["task", "Tasks"])
def test_a_list_may_be_headed_tasks(header):
    case = dk.load("modular_family")
    tables = {
        name: table.rename(columns={"operations": header, "blocks": header})
        for name, table in case.tables.items()
    }
    read = dk.load(tables)
    assert (read, read.guesses, read.doubts) == (case, [], [])


@pytest.mark.parametrize(
    ("name", "setting", "value"),
    [
        ("plain.csv", "move_cost", 3),
        ("plain.csv", "owned_station_cost", 3),
        ("plain.csv", "demands", "shared"),
        ("processes.csv", "repairers", 1),
        ("processes.csv", "scrap_factor", 2),
        ("two_jobs.fjs", "agv_capacity", 3),
        ("never_fails.xlsx", "mttr_factor", 2),
    ],
)
def test_a_setting_with_no_effect_says_so(name, setting, value):
    said = f"{setting}: has no effect"
    assert said in " ".join(dk.load(INPUTS / name, **{setting: value}).notes)
    assert said not in " ".join(dk.load(INPUTS / name).notes)


TASKS = {"Task": "abcde", "Time (s)": [6, 2, 5, 7, 3], "After": [None, "a", "a", "b c", "d"]}
NUMBERED = dict(zip(HEAD, zip(*ROWS, strict=True), strict=True)) | {
    "Fixed station": [1, *[None] * 4]
}
STATIONS = {
    "Station": ["Saw", "Mill", "Drill", "Wash", "Test"],
    "Cycle time (s)": [20, 54, 31, 12, 15],
    "Machines": [1, 2, 1, 1, 1],
    "Buffer": [3, 0, 2, 5, None],
    "Yield": [1, 0.9, 1, 1, 0.95],
}
FIGURES = [[19, 87, 6, 40, 12], [1, 2, 2, 3, 3], [0, 1, 0, 0, 1], [0.9, 0.8, 0.95, 1, 0.7]]
WORDS = [
    ["ok", None, "check it", None, "new"],
    ["Ann", "Bo", "Cy", "Di", "Ed"],
    [None, None, "a", "b", None],
]
HEADERS = """Downtime per shift (min), Walk time (s), Setup time, Changeover (min), Batch size,
    Comment, Owner, Tool, Weight (kg), Cumulative time, Idle time, Keep away from, Same fixture as,
    Zone, Allowed stations, Lead time (h), Energy (kWh), Glue time, Notes, Rank, Qwerty, Mittari,
    Number of followers, Utilisation, Shift, Model, Stop count, Rework, WIP, Floor area"""
DISTRACTORS = [header.strip() for header in HEADERS.split(",")]


@pytest.mark.slow
@settings(max_examples=400)
@given(st.data())
def test_other_columns_change_no_answer_in_silence(data):
    right = data.draw(st.sampled_from([TASKS, NUMBERED, STATIONS]))
    good = dk.load(text([list(right), *zip(*right.values(), strict=True)]))
    assert not good.guesses + good.doubts
    columns, renamed = dict(right), None
    if data.draw(st.booleans()):
        renamed = data.draw(st.sampled_from(["Xyzzy", "Col 7", "Plugh (2)"]))
        columns[renamed] = columns.pop(data.draw(st.sampled_from(list(right))))
    added = data.draw(st.lists(st.sampled_from(DISTRACTORS), max_size=4, unique=True))
    columns |= {header: data.draw(st.sampled_from(FIGURES + WORDS)) for header in added}
    headers = data.draw(st.permutations(list(columns)))
    try:
        case = dk.load(text([headers, *zip(*(columns[h] for h in headers), strict=True)]))
    except dk.CaseError:
        assert renamed  # columns that are added to a right table never make it a refusal
        return
    if not same_answers(case, good):
        said = " ".join(case.guesses + case.doubts)
        assert any(header in said for header in ([renamed] if renamed else added)), case.notes


REFUSED = [
    "Vaihe,Eka,Toka,Lippu\nseat,6,8,0\ndoor,4,10,1\nroof,5,7,1",
    "Machine,Running,Shift\nPress,1,A\nTrim,0,B\nPack,1,A",
    "Task,Time,Precedence\n1,4,2\n2,9,3\n3,5,",
    "Operation;Time (s);MTBF (h)\n10;90;100\n20;80;100",
    "Task,time_s,time_min\na,4,7\nb,9,2",
    "Machine,Output per shift\nPress,400\nTrim,500",
    "Parameter,Value\nTakt,60\nShifts,2\nDemand,400",
    "Station,Time (s),Performance\nA,30,1.05\nB,40,95",
    "Job,Machine,Time\nJ1,M1,3\nJ1,M2,4\nJ2,M1,5\nJ2,M2,2",
    "From,To\n1,2\n2,3",
    "Task,Time,fixed_statoin\na,4,1\nb,9,",
    "sepal,petal,stem,species\n5.1,3.5,1.4,x\n4.9,3.0,1.4,x\n4.7,3.2,1.3,y",
    "ID,Date,Machine,Duration,Cause\n1,2026-03-02,Press,4,jam\n2,2026-03-03,Trim,7,die",
    "Task,Kesto,Muu,Muu\na,x,,\nb,y,,",
]


def remedies(error):
    """Each as the keywords of `load`, and as the command line has it."""
    for python, flags in re.findall(r"(?m)^To .*?, give (.*) or (--.*)\.$", str(error)):
        yield eval(f"dict({python})"), shlex.split(flags)


@pytest.mark.parametrize(
    "source",
    [*REFUSED, "sheets", "misspelt", *sorted(INPUTS.glob("*.*"))],
    ids=lambda s: getattr(s, "name", s[:20] if isinstance(s, str) else ""),
)
def test_a_refusal_says_what_the_table_is_and_its_remedies_work(tmp_path, source):
    if source == "sheets":
        path = write_workbook(tmp_path / "t.xlsx", {"A": [HEAD, *ROWS], "B's": [HEAD, *ROWS]})
    elif source == "misspelt":
        path = dk.load("modular_family").save(tmp_path / "case")
        (path / "together.csv").rename(path / "togther.csv")
    else:
        path = tmp_path / "t.csv" if source in REFUSED else source
        source in REFUSED and path.write_text(source)
    try:
        dk.load(path)
    except dk.CaseError as error:
        assert re.search("seem|could each be|looks like", str(error))
        offered = list(remedies(error))
        assert len(offered) == str(error).count(" or --")
        assert offered or source not in (*REFUSED[:1], *REFUSED[2:5], "sheets", "misspelt")
        assert not re.search("Machine|Running|Lippu", json.dumps(offered))
        for keywords, flags in offered:
            dk.load(path, **keywords)
            assert CliRunner().invoke(commands, ["check", str(path), *flags]).exit_code == 0
    else:
        assert source not in (*REFUSED, "sheets", "misspelt")
