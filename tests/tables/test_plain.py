"""One table of tasks, however it is written, gives the same case or a message."""

import datetime as dt
import io
import re
import warnings
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font
from openpyxl.worksheet.formula import ArrayFormula

import dfel_kit as dk
from dfel_kit.loading import load_files
from tests.tables.samples import write_workbook

TIMES = {"1": 6, "2": 2, "3": 5, "4": 7, "5": 1.5}
ARCS = {("1", "2"), ("1", "3"), ("2", "4"), ("3", "4"), ("4", "5")}
ROWS = [[1, 6, None], [2, 2, 1], [3, 5, 1], [4, 7, "2, 3"], [5, 1.5, 4]]
PAIRS = [list(map(int, arc)) for arc in sorted(ARCS)]
HEAD = ["Task", "Time", "Predecessors"]
BARE = [HEAD[:2], *(row[:2] for row in ROWS)]


def said(case):
    """What a case says, whatever the form of its file."""
    times = {row["block"]: row["time"] for row in case.typed["blocks"]}
    return times, {(row["before"], row["after"]) for row in case.typed["precedence"]}


def text(rows, delimiter=";"):
    return "\n".join(delimiter.join("" if c is None else str(c) for c in row) for row in rows)


def order(*cells, header="Predecessors"):
    return [[*row, cell] for row, cell in zip(BARE, [header, *cells], strict=True)]


@pytest.mark.parametrize(
    "headers",
    [
        "ID|Duration|Immediate predecessor(s)",
        "Work element|Task time (sec)|Depends on",
        "Op No.|Standard time [s]|After",
        "taskId|processingTime|prevTasks",
        "Tâche|Durée (s)|Prédécesseurs",
        "Nr.|Vorgangsdauer in Sekunden|Vorgänger",
        "Tarea|Tiempo (seg)|Precedencia",
        "İş No|Süre (sn)|Öncül",
        "Операция|Время, с|Предшествующие операции",
        "工序|作业时间(秒)|紧前工序",
        "作業|時間|先行作業",
        "Feladat|Idő|Előzmény",
        "Operations|Cycle time|Precedence constraints",
    ],
)
def test_headers_in_many_languages(headers):
    assert said(dk.load(text([headers.split("|"), *ROWS]))) == (TIMES, ARCS)


FORMS = {
    "zero for none": order(0, 1, 1, "2 3", 4),
    "words for none": order("None", 1, 1, "2 and 3", 4),
    "python lists": order("[]", "[1]", "['1']", "[2, 3]", "[4]"),
    "a range": order("-", 1, 1, "2-3", 4),
    "a list made a decimal": order(None, 1.0, 1.0, 2.3, 4.0),
    "a project plan": order(None, "1FS", 1, "2+03", 4),
    "successors": order("2,3", 4, 4, 5, "end", header="Next task"),
    "successors by content": order("2/3", 4, 4, 5, None, header="Seuraajat"),
    "a list that runs on": [HEAD, *ROWS[:3], [4, 7, 2, 3], ROWS[4]],
    "a column a predecessor": [[*HEAD[:2], "Pred 1", "Pred 2"], *ROWS[:3], [4, 7, 2, 3], ROWS[4]],
    "a row a predecessor": [HEAD, *ROWS[:3], [4, 7, 2], [4, 7, 3], ROWS[4]],
    "both orders": [
        [*row, cell]
        for row, cell in zip([HEAD, *ROWS], ["Successors", "2,3", 4, 4, 5, None], strict=True)
    ],
    "no header": ROWS,
    "turned": [list(row) for row in zip(HEAD, *ROWS, strict=True)],
    "titles and a total": [["Pump line"], [], HEAD, *ROWS, ["Summe", 21.5], [], ["Seen in May"]],
    "a total with no name": [HEAD, *ROWS, [None, 21.5]],
    "subtotals": [HEAD, *ROWS[:2], ["Subtotal", 8], ["Housing"], *ROWS[2:], ["Total", 21.5]],
    "units below the header": [HEAD, [None, "(s)", None], *ROWS],
    "units in the cells": [HEAD, *([task, f"{time} sec", before] for task, time, before in ROWS)],
    "the header again": [HEAD, *ROWS[:2], HEAD, *ROWS[2:]],
    "an index of pandas": [[None, *HEAD], *([n, *row] for n, row in enumerate(ROWS))],
    "a name and a number": [
        ["Task", "No.", *HEAD[1:]],
        *([f"Fit part {'abcde'[r[0] - 1]}", *r] for r in ROWS),
    ],
    "a time study": [
        ["Task", "Observed time", "Rating", "Standard time", "Workers", "Predecessors"],
        *([task, 9, 100, time, 1, before] for task, time, before in ROWS),
    ],
    "arcs beside": [
        [*row, None, *pair] for row, pair in zip(BARE, [["From", "To"], *PAIRS], strict=True)
    ],
    "arcs below": [*BARE, [], ["Before", "After"], *PAIRS],
    "a matrix beside": [
        [*BARE[0], *TIMES],
        *([*row, *(int((str(row[0]), b) in ARCS) for b in TIMES)] for row in BARE[1:]),
    ],
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_table(tmp_path, form):
    case = dk.load(write_workbook(tmp_path / "t.xlsx", {"Sheet1": FORMS[form]}))
    assert said(case) == (TIMES, ARCS)
    assert said(dk.load(text(FORMS[form], "\t"))) == (TIMES, ARCS)
    assert dk.load(case.save(tmp_path / "saved")) == dk.load(case.tables) == case


SHEETS = {
    "Precedence": [["i", "j"], *PAIRS],
    "precedence ": [["Task", "Predecessors"], *([row[0], row[2]] for row in ROWS)],
    "Relations": [[f"{a};{b}"] for a, b in PAIRS],
    "Arcs": [["Arc"], *([f"{a} -> {b}"] for a, b in PAIRS)],
    "Sheet2": PAIRS,
    "Sheet3": [
        ["No", "Successor", "Predecessor"],
        *([n, b, a] for n, (a, b) in enumerate(PAIRS[::-1], 1)),
    ],
    "Matrix": [[None, *TIMES], *([a, *(int((a, b) in ARCS) for b in TIMES)] for a in TIMES)],
}


@pytest.mark.parametrize("name", SHEETS)
def test_arcs_on_a_sheet_of_their_own(tmp_path, name):
    path = write_workbook(tmp_path / "t.xlsx", {"Times": BARE, name: SHEETS[name]})
    assert said(dk.load(path)) == (TIMES, ARCS)


def test_frames_and_pasted_text():
    frame = pd.DataFrame(ROWS, columns=HEAD)
    markdown = text([["", *row, ""] for row in [HEAD, ["---"] * 3, *ROWS]], " | ")
    listed = frame.assign(Predecessors=[[], [1], [1], [2, 3], [4]])
    timed = frame.assign(Time=pd.to_timedelta(frame["Time"], "s"))
    forms = [frame, frame.set_index("Task"), frame.to_dict("list"), pd.DataFrame(ROWS), listed]
    for source in [*forms, timed, markdown, text([HEAD, *ROWS], " "), frame.to_csv()]:
        assert said(dk.load(source)) == (TIMES, ARCS)


def pasted_choices(error):
    return [eval(choice) for choice in re.findall(r"columns=(\{.*?\})", str(error))]


def test_an_open_column_is_a_doubt_with_choices_that_work():
    table = text(order(3, None, "2, 5", 1, None, header="Yhteys"))
    with pytest.warns(UserWarning, match="Yhteys: is not read, but its cells name tasks"):
        (doubt,) = dk.load(table).doubts
    before, after, none = (said(dk.load(table, columns=c))[1] for c in pasted_choices(doubt))
    assert before == {("3", "1"), ("2", "3"), ("5", "3"), ("1", "4")}
    assert (after, none) == ({(b, a) for a, b in before}, set())


def test_an_open_sheet_is_a_doubt_with_choices_that_work(tmp_path):
    path = write_workbook(tmp_path / "t.xlsx", {"Tasks": BARE, "Pairs": [[4, 2], [1, 5]]})
    with pytest.warns(UserWarning, match=r"sheet Pairs: .* could hold a rule"):
        (doubt,) = dk.load(path).doubts
    used, left = (said(dk.load(path, columns=c))[1] for c in pasted_choices(doubt))
    assert (used, left) == ({("4", "2"), ("1", "5")}, set())


@pytest.mark.parametrize(
    "table",
    [
        order(None, 4, None, 2, None, header="Not with"),
        order(None, 1, "seven", 3, 4, header="Precedence"),
        order(None, "left", "right", 0, -2, header="fixed_station"),
    ],
)
def test_a_case_with_settings_still_opens_but_is_not_proven(tmp_path, table):
    tables = {"settings": [["setting", "value"], ["kind", "modular_line"]], "blocks": table}
    with pytest.warns(UserWarning, match="no front is called proven"):
        case = dk.load(write_workbook(tmp_path / "c.xlsx", tables))
    result = dk.solve(case.replace(cycle_time=12))
    assert result.designs
    assert not result.proven
    assert case.doubts[0] in result.notes
    settled = dk.load(tmp_path / "c.xlsx", columns={"ignore": table[0][2]})
    assert dk.solve(dk.load(settled.save(tmp_path / "again.xlsx"))).proven


def test_a_sheet_is_chosen_among_several(tmp_path):
    other = [HEAD, [1, 9, None], [2, 9, 1]]
    path = write_workbook(tmp_path / "t.xlsx", {"Line 1": other, "Line 2": [HEAD, *ROWS]})
    with pytest.raises(dk.CaseError, match='"Line 1", "Line 2" could each be'):
        dk.load(path)
    assert said(dk.load(path, sheet="line 2")) == (TIMES, ARCS)
    with pytest.raises(dk.CaseError, match='no sheet "Line 3"'):
        dk.load(path, sheet="Line 3")


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([HEAD, *ROWS[:2], [3, None, 1]], {}, "row 4, Time: is empty"),
        ([HEAD, *ROWS[:2], [3, 5, 9]], {}, 'row 4, Predecessors: "9" is not'),
        (
            [HEAD, *ROWS],
            {"columns": {"time": "Tim"}},
            'no column or sheet "Tim". Did you mean "Time"',
        ),
        ([HEAD, *ROWS], {"columns": {"colour": "Time"}}, 'cannot be read as "colour"'),
        ([["from", "to"], *PAIRS], {}, "the column time is missing"),
        ([HEAD, ["a", 3, None], ["b", 4, "aa"]], {}, '"aa" is not a task of the table'),
        ([HEAD, *ROWS], {"kind": "modular"}, 'Did you mean "modular_line"'),
    ],
)
def test_faults(rows, options, message):
    with pytest.raises(dk.CaseError, match=message):
        dk.load(text(rows), **options)


def test_a_takt_beside_the_table_is_read_and_other_cells_are_noted():
    rows = [["Takt time (min)", 0.2], ["Shifts", 2], [], ["Task", "Time (s)", "After"], *ROWS]
    case = dk.load(text([[*row, None, "check"] if row == ROWS[1] else row for row in rows]))
    assert case.settings.cycle_time == 12
    assert "Shifts" in " ".join(case.notes)
    assert "column E" in " ".join(case.notes)


@pytest.mark.parametrize("encoding", ["cp1251", "gbk", "cp1254"])
def test_a_code_page_is_found_by_its_headers(encoding):
    head = {"cp1251": "Задача;Время;Предшественники", "gbk": "工序;时间;紧前工序"}
    header = head.get(encoding, "İş;Süre;Öncül")
    with pytest.warns(UserWarning, match="is not UTF-8"):
        case = load_files({"t.csv": f"{header}\n{text(ROWS)}".encode(encoding)})
    assert set(header.split(";")) <= set(case.reading["column"])


def rewritten(book, change):
    saved, out = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(out, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(source.read(name)))
    return {"t.xlsx": out.getvalue()}


def test_oddities_of_excel(tmp_path):
    book = openpyxl.load_workbook(write_workbook(tmp_path / "t.xlsx", {"T": [HEAD, *ROWS]}))
    book["T"]["C5"], book["T"]["A3"].font = "2_x000D_\n3", Font(strike=True)
    usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    case = load_files(
        rewritten(book, lambda x: re.sub(usual, rb"http://purl.oclc.org/ooxml/\1/", x))
    )
    assert said(case) == (TIMES, ARCS)
    assert "row 3: is struck out" in " ".join(case.notes)
    book["T"]["C3"], book["T"]["C4"] = ArrayFormula("C3:C4", "={1;1}"), None
    with pytest.raises(dk.CaseError, match=r"(?s)row 3, Pred.*=\{1;1\} has no stored.*row 4, Pred"):
        load_files(rewritten(book, bytes))


def test_an_old_excel_file(tmp_path):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Line")
    for number, row in enumerate([HEAD, *ROWS]):
        for column, cell in enumerate(row):
            if column == 1 and number:
                sheet.write(number, 1, cell / 86400, xlwt.easyxf(num_format_str="mm:ss.0"))
            elif (number, column) not in ((2, 2), (3, 2)):
                sheet.write(number, column, cell)
    sheet.write_merge(2, 3, 2, 2, 1)
    sheet.row(5).hidden = True
    book.save(tmp_path / "t.xls")
    case = dk.load(tmp_path / "t.xls")
    assert said(case) == (TIMES, ARCS)
    assert "row 6: is hidden" in " ".join(case.notes)


def test_an_open_document(tmp_path):
    from odf import opendocument, table
    from odf.text import P

    sheet = table.Table(name="Line")
    for number, cells in enumerate([HEAD, *ROWS], 1):
        row = table.TableRow(visibility="collapse" if number == 6 else "visible")
        for column, value in enumerate(cells):
            kind = {"valuetype": "float", "value": value} if type(value) is int else {}
            if column == 1 and number > 1:
                kind = {"valuetype": "time", "timevalue": f"PT00H00M{value}S"}
            cell = table.TableCell(numberrowsspanned=1 + ((number, column) == (3, 2)), **kind)
            cell.addElement(P(text=str(value or "")))
            row.addElement(table.CoveredTableCell() if (number, column) == (4, 2) else cell)
        sheet.addElement(row)
    sheet.addElement(blank := table.TableRow(numberrowsrepeated=10**6))
    blank.addElement(table.TableCell(numbercolumnsrepeated=16384))
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    book.save(tmp_path / "t.ods")
    case = dk.load(tmp_path / "t.ods")
    assert said(case) == (TIMES, ARCS)
    assert "row 6: is hidden" in " ".join(case.notes)


def test_time_cells_count_as_seconds(tmp_path):
    rows = [HEAD, ["a", dt.time(0, 1, 30), None], ["b", "0:45", "a"]]
    case = dk.load(write_workbook(tmp_path / "t.xlsx", {"T": rows}))
    assert (said(case)[0], case.objectives[1].unit) == ({"a": 90, "b": 45}, "s")


GOOD = [{"Tasks": [HEAD, *ROWS]}, {"Tasks": BARE, "Precedence": [["before", "after"], *PAIRS]}]
WORDS = st.sampled_from(["Xyzzy", "Notes", "Data", "", "Sheet2", "Next", "Time", "Ord.", "Links"])


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data())
def test_renaming_moving_or_merging_never_changes_a_case_in_silence(data):
    """Equal cases have equal fronts, so this compares the cases."""
    bundled = data.draw(st.sampled_from([None, None, "modular_family", "fms_small", "bracket"]))
    grids = dk.load(bundled).grids() if bundled else {}
    tables = {n: [h, *c] for n, (h, c) in grids.items()} or data.draw(st.sampled_from(GOOD))
    book = openpyxl.Workbook()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    good = load_files(rewritten(book, bytes))
    for _ in range(data.draw(st.integers(1, 3))):
        sheet = data.draw(st.sampled_from(book.worksheets[1:]))
        row = data.draw(st.integers(sheet.min_row, sheet.max_row))
        column = data.draw(st.integers(sheet.min_column, sheet.max_column))
        change = data.draw(st.sampled_from(["sheet", "header", "column", "down", "merge", "aside"]))
        if change == "sheet":
            sheet.title = data.draw(WORDS) or "Untitled"
        elif sheet.merged_cells.ranges:
            continue
        elif change == "header":
            word = data.draw(WORDS)
            if (
                word != "Next" or tables is not GOOD[0]
            ):  # there, it would truly turn the order round
                sheet.cell(sheet.min_row, column).value = word or None
        elif change == "down":
            sheet.insert_rows(row)
        elif (
            change == "merge" and sheet.cell(row, column).value == sheet.cell(row + 1, column).value
        ):
            sheet.merge_cells(
                start_row=row, end_row=row + 1, start_column=column, end_column=column
            )
        elif change != "merge":
            letter = sheet.cell(1, column).column_letter
            places = sheet.max_column - column + 1 + (change == "aside")
            sheet.move_range(f"{letter}1:{letter}{sheet.max_row}", cols=places)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            case = load_files(rewritten(book, bytes))
        except dk.CaseError:
            return
    assert same_answers(case, good) or case.doubts or case.guesses, case.notes


def test_settings_under_unknown_names_are_a_doubt(tmp_path):
    tables = {n: [h, *c] for n, (h, c) in dk.load("modular_family").grids().items()}
    tables["Xyzzy"] = [["Xyzzy", "value"], *tables.pop("settings")[1:]]
    with pytest.warns(UserWarning, match="sheet Xyzzy: is not read, but it seems to give the set"):
        assert dk.load(write_workbook(tmp_path / "t.xlsx", tables)).doubts


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("sheet", ["Sheet2", "precedence"])
@pytest.mark.parametrize("headers", [["Next", "after"], ["after", "Next"]])
def test_two_headers_for_what_follows_give_no_sure_direction(tmp_path, sheet, headers):
    case = dk.load(write_workbook(tmp_path / "t.xlsx", {"Tasks": BARE, sheet: [headers, *PAIRS]}))
    assert case.guesses or case.doubts


def same_answers(case, good):
    """Descriptions and remarks on the source change no front."""
    ignored = {"title", "source", "published"}
    for name in set(case.differences(good)) - ignored if case.kind == good.kind else [None]:
        if name not in case.typed:
            return False
        columns = [c.name for c in case.typed[name].spec.columns if c.type != "text"]
        ours, theirs = (
            [[row[c] for c in columns] for row in each.typed[name]] for each in (case, good)
        )
        if ours != theirs:
            return False
    return True
