"""The table of buttons. Each calls an action, and ends with at most one message."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from .. import schema
from ..answers.studies import STUDIES
from ..answers.studies.study import Study
from ..answers.wording import tally
from ..errors import InputError, Problem
from ..excel.book import Workbook
from ..excel.publish import write_checks
from ..inputs.loading import Inputs
from ..planning.run import NoPlanError
from ..report.charts.fonts import warning_for
from ..solving import Tell
from ..system.documents import open_file, report_path
from . import next_year
from .check import check_workbook
from .request import Done, InWorkbook, Request, Watcher
from .saving import save
from .solve import run_study, solve, write_report

# Given the workbook and the status bar, a button returns the message to show, if any.
Button = Callable[[Workbook, Tell], str]
REPORT = "Report"
_MOST_NAMED = 5  # scenarios


class _StatusBar(Watcher):
    """This passes progress on, and remembers the inputs for the Checks sheet."""

    def __init__(self, tell: Tell) -> None:
        self._tell = tell
        self.inputs: Inputs | None = None

    def tell(self, text: str, done: float | None = None, /) -> None:
        """Show it in the status bar."""
        self._tell(text, done)

    def inputs_read(self, inputs: Inputs) -> None:
        """Remember the inputs, in case a later step finds a problem."""
        self.inputs = inputs


def _solving(book: Workbook, tell: Tell, action: Callable[[Request], str]) -> str:
    """Run an action that solves. If the inputs stop it, list their problems."""
    status_bar = _StatusBar(tell)
    request = Request(InWorkbook(book), status_bar)
    try:
        return action(request)
    except NoPlanError as error:
        return str(error)
    except InputError as error:
        if not error.problems:
            return str(error)
        return _list_problems(book, tell, error.problems, status_bar.inputs)


def _list_problems(
    book: Workbook, tell: Tell, problems: Sequence[Problem], inputs: Inputs | None
) -> str:
    def write() -> str:
        sheet = write_checks(book, problems, inputs)
        book.show(sheet)
        return sheet

    tell("writing the results")
    saved = save(book, write, lambda: book.check_protection(only_checks=True))
    if not problems:
        return f"{tally(problems)}. Ready to solve."
    return f"{tally(problems)}. The {saved.made} sheet links to each cell."


def _caution(done: Done) -> str:
    """Return what the user should know before reading the sheets, if anything."""
    if done.notice_of_edits:
        return done.notice_of_edits
    planning = done.planning
    failed = [result.name for result in planning.solved if not result.has_plan]
    if failed:
        names = ", ".join(failed[:_MOST_NAMED])
        return f"No plan for: {names}. The Compare sheet says why."
    return warning_for(planning.inputs.own_words)


def _solve_base(book: Workbook, tell: Tell) -> str:
    return _solving(book, tell, lambda request: _caution(solve(request, [schema.BASE])))


def _solve_all(book: Workbook, tell: Tell) -> str:
    return _solving(book, tell, lambda request: _caution(solve(request)))


def _study(study: Study[Any], book: Workbook, tell: Tell) -> str:
    return _solving(book, tell, lambda request: _caution(run_study(request, study)))


def _report(book: Workbook, tell: Tell) -> str:
    def beside_the_workbook() -> Path:
        return report_path(str(book.run_helper("WorkbookPath") or ""))

    def write_and_open(request: Request) -> str:
        done = write_report(request, beside_the_workbook)
        if done.report and open_file(done.report):
            return _caution(done)
        return f"The report is {done.report}. {_caution(done)}".strip()

    return _solving(book, tell, write_and_open)


def _check_inputs(book: Workbook, tell: Tell) -> str:
    book.check_protection(only_checks=True)
    book.calculate_if_manual()
    try:
        inputs = check_workbook(book)
    except InputError as error:
        if not error.problems:
            return str(error)
        return _list_problems(book, tell, error.problems, inputs=None)
    return _list_problems(book, tell, inputs.problems, inputs)


def _quick_start(book: Workbook, tell: Tell) -> str:
    from .import_staff import fill_from_quick_start  # it takes a while to load

    try:
        started = fill_from_quick_start(book)
    except InputError as error:
        return str(error)
    if not started.is_filled:
        return started.message
    return f"{started.message} {_solve_base(book, tell)}".strip()


def _import_staff(book: Workbook, tell: Tell) -> str:
    from .import_button import click_import  # it takes a while to load

    return click_import(book, tell)


def _next_year(book: Workbook, tell: Tell) -> str:
    next_year.next_year(book)
    return ""


def _undo_next_year(book: Workbook, tell: Tell) -> str:
    next_year.undo_next_year(book)
    return ""


# They are by caption, in the order in which they stand on Start.
BUTTONS: dict[str, Button] = {
    "Solve": _solve_base,
    "Solve all scenarios": _solve_all,
    "Check inputs": _check_inputs,
    REPORT: _report,
    **{study.button: partial(_study, study) for study in STUDIES},
    "Quick start": _quick_start,
    "Import staff": _import_staff,
    "Next year": _next_year,
    "Undo next year": _undo_next_year,
}
