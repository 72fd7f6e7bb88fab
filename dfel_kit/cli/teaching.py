"""The commands of `dfel course`, for instructors."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dfel_kit.tables.faults import InputError

if TYPE_CHECKING:
    from dfel_kit.course.roster import Roster

commands = typer.Typer(
    help="For instructors: each student's lessons, the solutions, the answer key and the grades.",
    no_args_is_help=True,
)

_ROSTER = "The class list, as Moodle, Canvas or Excel export it."
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="Where the notebooks go.")]
Students = Annotated[str | None, typer.Option(help="Their ids, such as 1-30 or 4711,s1234567.")]
RosterFile = Annotated[Path | None, typer.Option(metavar="FILE", help=_ROSTER)]
IdColumn = Annotated[
    str | None, typer.Option("--id", metavar="COLUMN", help="The roster's column of ids.")
]
Lessons = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Only this lesson, or a .py file of your own. Repeatable."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace a file that holds another table.")]


@commands.command()
def handouts(
    folder: Folder,
    roster: RosterFile = None,
    students: Students = None,
    lesson: Lessons = None,
    id_column: IdColumn = None,
) -> None:
    """Write a folder of lessons for each student, with their id set and no solutions."""
    from dfel_kit.course.teaching import write_handouts

    ids = _ids(students, roster, id_column)
    _report(folder, *write_handouts(folder.expanduser(), ids, lesson))


@commands.command()
def solutions(
    folder: Folder,
    student: Annotated[str, typer.Option(help="The id to start with.")] = "1",
    lesson: Lessons = None,
) -> None:
    """Write the lessons with every exercise worked. They hold for any id."""
    from dfel_kit.course.teaching import write_solutions

    _report(folder, *write_solutions(folder.expanduser(), student, lesson))


@commands.command()
def key(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="A .csv or .xlsx file.")],
    roster: RosterFile = None,
    students: Students = None,
    lesson: Lessons = None,
    id_column: IdColumn = None,
    force: Force = False,
) -> None:
    """Write each student's answer to each exercise."""
    from dfel_kit.course.teaching import write_key

    _spare(roster, path)
    ids = _ids("1" if students is None and not roster else students, roster, id_column)
    write_key(path.expanduser(), ids, lesson, force)
    print(f"Wrote {path}.")


@commands.command()
def grade(
    hand_ins: Annotated[Path, typer.Argument(metavar="DIR", help="A folder or zip of hand-ins.")],
    roster: Annotated[Path, typer.Option(metavar="FILE", help=_ROSTER)],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .csv or .xlsx file.")] = Path(
        "grades.csv"
    ),
    feedback: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a page for each student here.")
    ] = None,
    lesson: Lessons = None,
    id_column: IdColumn = None,
    force: Force = False,
) -> None:
    """Mark the answers saved in hand-ins, and write a gradebook. No student's code is run."""
    from rich.console import Console
    from rich.progress import track

    from dfel_kit.course import gradebook, grading, teaching
    from dfel_kit.tables.writing.writer import check_writable

    _spare(roster, out)
    listed, quiet = _roster(roster, id_column), not sys.stderr.isatty()
    teaching.check_table(out.expanduser(), gradebook.LAST_HEADERS, force)
    if feedback:
        check_writable(feedback.expanduser() / "page.html")
    grades = grading.grade(
        hand_ins.expanduser(),
        listed,
        lesson or (),
        lambda all: track(all, "Marking", console=Console(stderr=True), disable=quiet),
    )
    teaching.write_table(out.expanduser(), "grades", gradebook.gradebook(grades))
    graded = grades.graded.values()
    print(
        f"Wrote {out}. Students with answers: {sum(bool(each.scores) for each in graded)} of "
        f"{len(graded)}. Rows with notes: {sum(bool(each.notes) for each in graded)}."
    )
    if feedback:
        gradebook.write_feedback(feedback.expanduser(), grades)
        print(f"Wrote a page for each student in {feedback}.")
    flagged = [str(each.student) for each in graded if each.flagged]
    for title, lines in (
        ("Flagged, for work on data that is not their own", flagged),
        ("Unmatched, and so not marked. Put the student's id in the name", grades.unmatched),
    ):
        if lines:
            print(f"{title}:", *lines, sep="\n  ")


def _roster(path: Path, id_column: str | None) -> Roster:
    from dfel_kit.course.roster import read_roster

    roster = read_roster(path.expanduser(), id_column)
    print(f"Students in {path}: {len(roster.students)}, by {roster.id_column}.", *roster.notes)
    return roster


def _ids(students: str | None, roster: Path | None, id_column: str | None) -> list[int | str]:
    from dfel_kit.course.students import listed_ids

    if roster and students is None:
        return [student.id for student in _roster(roster, id_column).students]
    if roster or students is None:
        raise InputError("Give either --roster FILE or --students, such as --students 1-30.")
    if id_column:
        raise InputError("--id names a column of a roster. Give --roster FILE with it.")
    return listed_ids(students)


def _spare(roster: Path | None, out: Path) -> None:
    if roster and roster.expanduser().resolve() == out.expanduser().resolve():
        raise InputError(f"{out} is the roster, and would be overwritten. Choose another name.")


def _report(folder: Path, written: int, kept: int) -> None:
    print(f"Notebooks in {folder}: {written} written, {kept} that were there left as they are.")
