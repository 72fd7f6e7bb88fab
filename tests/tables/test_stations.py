"""Tables of stations, with a plant's own figures, and the tables that come with later models."""

import datetime as dt
import warnings

import openpyxl
import pytest

import dfel_kit as dk
from dfel_kit.models import serial_line
from dfel_kit.tables.grids.formats import as_shown
from dfel_kit.tables.grids.sheet import Percent
from tests.tables.test_inputs import INPUTS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def rate(case):
    return serial_line.today(case).objectives["rate"]


@pytest.mark.parametrize(
    ("name", "expected", "doubted"),
    [
        ("two_stations.csv", 26.67, ""),
        ("cycle_loses.csv", 60, "Downtime per shift (min)"),
        ("downtime_as_time.csv", 80, "Downtime_Min"),
        ("rate_not_time.csv", 600, ""),
        ("processes.csv", 120, ""),
        ("row_per_machine.csv", 120, ""),
        ("operators.csv", 120, ""),
        ("yield.csv", 64.8, ""),
        ("availability.csv", 60, ""),
        ("buffer_before.csv", 52.5, ""),
        ("percent_format.xlsx", 64.8, ""),
        ("minutes_format.xlsx", 48, ""),
    ],
)
def test_todays_rate(tmp_path, name, expected, doubted):
    case = dk.load(INPUTS / name)
    assert rate(case) == pytest.approx(expected, rel=0.005)
    assert not case.guesses
    for each in (case, dk.load(case.save(tmp_path / "c.xlsx")), case.replace(max_buffer=3)):
        assert each.typed["stations"].content == case.typed["stations"].content
        assert [doubted in doubt for doubt in each.doubts] == [True] * bool(doubted)


def test_one_of_two_cycle_times_is_a_guess():
    path = INPUTS / "stage_index.csv"
    assert "ideal_cycle_time_sec" in dk.load(path).guesses[0]
    case = dk.load(path, columns={"time": "actual_cycle_time_sec"})
    assert (rate(case), case.guesses, case.doubts) == (pytest.approx(240), [], [])
    assert case.data.names == ("Cut", "Weld", "Paint")


def test_a_row_for_each_machine():
    assert dk.load(INPUTS / "row_per_machine.csv").tables["stations"]["machines"].tolist() == [
        2,
        1,
        2,
    ]
    unequal = dk.load("Stage,Machine,Cycle time (s)\nTurn,L1,60\nTurn,L2,30\nWash,W1,10")
    assert rate(unequal) == pytest.approx(60 + 120)
    assert '"Turn" differ' in unequal.doubts[0]


def test_an_availability_alone_names_the_repair_time_that_it_assumed():
    case = dk.load(INPUTS / "availability_alone.csv")
    assert 55 < rate(case) <= 60
    assert case.data.line.mttr_h.tolist() == pytest.approx([1 / 6] * 2)
    assert "assumed to take 10 min" in " ".join(case.notes)


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Performance", "0.8", 48),
        ("OEE (%)", "60", 36),
        ("OEE,Availability,Performance,Quality", "61.2%,80%,85%,90%", 60 * 0.612),
        ("OEE,Quality", "0.72,0.9", 60 * 0.72),
        ("Availability,MTBF (h)", "75,3", 45),
        ("Machines,Operators", "2,1", 120),
        ("Scrap,Yield", "0.1,0.9", 54),
    ],
)
def test_each_loss_counts_once(headers, cells, expected):
    case = dk.load(f"Station,Ideal cycle time (s),{headers}\nPress,60,{cells}\nTrim,1")
    assert rate(case) == pytest.approx(expected, rel=0.005)
    assert not case.guesses + case.doubts


def test_a_measured_time_is_not_stretched_again():
    case = dk.load("Station,Actual cycle time (s),Performance\nPress,60,0.8\nTrim,9,1")
    assert rate(case) == pytest.approx(60)
    assert "Performance" in case.doubts[0]


@pytest.mark.parametrize(
    "header", ["Speed (bpm)", "Parts per minute", "pcs/min", "Capacity [1/min]"]
)
def test_rates_by_the_minute(header):
    case = dk.load(f"Machine,{header}\nFiller,12\nCapper,10")
    assert (rate(case), case.guesses) == (pytest.approx(600), [])


@pytest.mark.parametrize("other", ["Walk time (s)", "Stop time (s)", "Load time (s)", "Qwerty (s)"])
def test_no_other_time_beats_the_cycle_time(other):
    case = dk.load(f"Station,{other},Cycle time (s)\nSaw,90,20\nMill,80,60")
    assert (rate(case), case.guesses) == (pytest.approx(60), [])
    assert other in case.doubts[0]


def test_a_clock_time_with_no_unit_is_a_guess():
    table = "Station,Time (s),MTBF (h),MTTR\nPress,60,6,4:00\nTrim,10,,"
    case = dk.load(table)
    assert "MTTR: holds times such as 4:00" in case.guesses[0]
    assert case.data.line.mttr_h[0] == pytest.approx(4 / 60)
    hours = dk.load(table, columns={"mttr_h": "MTTR"})
    assert (hours.data.line.mttr_h[0], hours.guesses) == (4, [])


@pytest.mark.parametrize(
    ("number_format", "is_share"),
    [("0%", True), ("0.0%_)", True), ("[Red]0.0%;0", True), (r"0.0\%", False), ('0" %"', False)],
)
def test_a_percent_sign_counts_only_as_a_code(number_format, is_share):
    assert isinstance(as_shown(0.1, number_format), Percent) == is_share


@pytest.mark.parametrize(
    ("header", "value", "number_format", "is_guess"),
    [
        ("MTTR (min)", dt.timedelta(minutes=90), "[h]:mm", False),
        ("MTTR (min)", dt.timedelta(minutes=90), "[ss]", False),
        ("MTTR (s)", dt.timedelta(minutes=90), '[m] "mins"', False),
        ("MTTR", dt.timedelta(minutes=90), "[mm]:ss", False),
        ("MTTR", 90, '0 "min"', False),
        ("MTTR (hh:mm)", dt.time(1, 30), "h:mm", False),
        ("MTTR (min)", dt.time(1, 30), "h:mm", True),  # typing 1:30 gives this, whatever was meant
    ],
)
def test_durations_in_a_workbook(tmp_path, header, value, number_format, is_guess):
    book = openpyxl.Workbook()
    book.active.append(["Station", "Time (s)", "MTBF (h)", header])
    book.active.append(["Press", 60, 6, value])
    book.active["D2"].number_format = number_format
    book.save(tmp_path / "t.xlsx")
    case = dk.load(tmp_path / "t.xlsx")
    assert bool(case.guesses) == is_guess
    assert case.data.line.mttr_h[0] == pytest.approx(1.5 / 60 if is_guess else 1.5)


def test_a_duration_in_an_open_document(tmp_path):
    from odf import opendocument, table
    from odf.text import P

    sheet = table.Table(name="Line")
    for cells in (["Station", "Time (s)", "MTBF (h)", "MTTR (min)"], ["Press", "60", "6", "90"]):
        sheet.addElement(row := table.TableRow())
        for text in cells:
            kind = {"valuetype": "time", "timevalue": "PT01H30M00S"} if text == "90" else {}
            row.addElement(cell := table.TableCell(**kind))
            cell.addElement(P(text=text))
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    book.save(tmp_path / "t.ods")
    assert dk.load(tmp_path / "t.ods").data.line.mttr_h[0] == 1.5


def test_no_money_comes_from_a_price_that_nobody_gave(tmp_path):
    case = dk.load(INPUTS / "unpriced_places.csv", cost_unit="M EUR")
    for each in (case, dk.load(case.save(tmp_path / "c.xlsx"))):
        assert "no price is given for a buffer place" in each.doubts[0]
        assert {design.details["added_places"] for design in dk.solve(each)} == {0}
    priced = case.replace(buffer_cost=1)
    assert (priced.doubts, priced.data.limits[-1], priced == case) == ([], 20, False)
    assert not dk.load(INPUTS / "unpriced_places.csv").data.priced


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("batch.csv", "Batch size"),
        ("cycle_log.csv", "Station"),
        ("stops_log.csv", "Stop start"),
        ("keep_away.csv", "Keep away from"),
        ("same_fixture.csv", "Same fixture as"),
        ("allowed_stations.csv", "Allowed stations"),
        ("variants.csv", "Premium (s)"),
        ("variants_by_row.csv", "Product"),
        ("same_name.csv", "Element"),
        ("yamazumi_rows.xlsx", "Posto"),
        ("yamazumi_grid.xlsx", "Op 1"),
    ],
)
def test_what_no_model_has_is_a_doubt_or_a_refusal(name, column):
    try:
        case = dk.load(INPUTS / name, confirm=True)
    except dk.CaseError as error:
        assert f'"{column}"' in str(error) and "seems to" in str(error)
    else:
        assert column in " ".join(case.doubts)
        assert not case.typed.get("precedence") or name == "variants.csv"
        assert not dk.solve(case).proven


@pytest.mark.parametrize("name", ["yield", "unpriced_places", "odd_availability", "keep_away"])
def test_cases_that_format_2_saved_still_open(name):
    path = INPUTS.parent / "format_2" / "misread" / f"{name}.xlsx"
    case = dk.load(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = dk.load_result(path.with_suffix(".json"))
    assert all(case.evaluate(design).feasible for design in result)
    assert bool(case.doubts) == (name in ("odd_availability", "keep_away"))
    assert name != "yield" or rate(case) == pytest.approx(64.8, rel=0.005)
