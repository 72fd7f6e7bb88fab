"""Grades as a table to import, and as a page for each student."""

from __future__ import annotations

from pathlib import Path

from dfel_kit.course.grading import Graded, Grades
from dfel_kit.course.roster import POINTS_POSSIBLE
from dfel_kit.course.students import file_name
from dfel_kit.plots import display
from dfel_kit.tables.writing.writer import Page, write_files

LAST_HEADERS = ("total", "notes")
MAX_NOTES = 20  # in one row
_CSS = """body{font-family:system-ui,sans-serif;max-width:860px;margin:32px auto;padding:0 16px}
h1{font-size:22px;margin:0}section{margin-top:26px}.dfel-card .dfel-scroll{max-height:none}
.dfel-card table.dfel-table{width:100%;font-size:13px}"""


def gradebook(grades: Grades) -> Page:
    """The roster as it came, with a column for each lesson, the total and the notes."""
    added = [*grades.possible, *LAST_HEADERS]
    own = [f"{h} (roster)" if h in added else h for h in grades.roster.headers]
    rows: list[list[object]] = []
    for cells, student in grades.roster.rows:
        more: list[object] = [None] * len(added)
        if student:
            graded = grades.graded[student]
            points = [graded.scores[n].points if n in graded.scores else 0 for n in grades.possible]
            more = [*points, graded.total, " ".join(_notes(graded)) or None]
        elif cells[0] == POINTS_POSSIBLE:
            more = [*grades.possible.values(), sum(grades.possible.values()), None]
        rows.append([*(cell or None for cell in cells), *more])
    return Page([*own, *added], rows)


def write_feedback(folder: Path, grades: Grades) -> None:
    possible = sum(grades.possible.values())
    write_files(
        {
            folder / f"student_{file_name(student.id)}.html": _page(graded, possible)
            for student, graded in grades.graded.items()
        }
    )


def _notes(graded: Graded) -> list[str]:
    notes = sorted(graded.notes, key=lambda note: "FLAG" not in note)
    more = len(notes) - MAX_NOTES
    shown = [note[:500].encode(errors="replace").decode() for note in notes[:MAX_NOTES]]
    return shown + [f"And {more:,} more notes."] * (more > 0)


def _page(graded: Graded, possible: float) -> bytes:
    who = display.escape(graded.student)
    notes = "".join(f"<li>{display.escape(note)}</li>" for note in _notes(graded))
    body = (
        f"<h1>{who}</h1>{display.tiles([('Total', f'{graded.total:g} of {possible:g} points')])}"
        + (f"<ul>{notes}</ul>" if notes else "")
        + "".join(f"<section>{score.html()}</section>" for score in graded.scores.values())
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>Feedback for {who}</title><style>{display.CSS}{_CSS}</style></head>\n"
        f"<body>{display.card(body, styled=False)}</body></html>\n"
    ).encode(errors="replace")
