"""What each button does, to a workbook that is open in Excel or to a saved one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from .. import schema
from ..answers.drawing import get_ready_to_draw
from ..answers.pages import Pages, complete_for_the_report
from ..answers.studies import IF_WRONG, PYRAMID_PRICE, RISK, SENSITIVITY
from ..answers.studies.study import Study
from ..answers.wording import tally
from ..errors import InputError
from ..excel.book import Workbook
from ..excel.memory_sheet import read_memory
from ..excel.publish import publish, write_checks
from ..inputs.files.sources import ADOPTED_SHEET, grids_of
from ..planning.run import NoPlanError, Planning
from ..report.charts.fonts import warning_for
from ..schema import BASE
from ..solving import Tell
from ..system.files import write_file
from .next_year import (
    as_solved,
    go_back,
    plan_to_adopt,
    roll_forward,
    year_to_go_back_to,
)

Button = Callable[[Workbook, Tell], str]  # returns the one message to show, if any
Work = Callable[[Planning], object]


def _run(
    work: Work | None,
    book: Workbook,
    tell: Tell,
    then: Callable[[Pages], str] | None = None,
) -> str:
    book.check_protection(only_checks=work is None)
    book.calculate_if_manual()
    inputs = None
    try:
        planning = Planning(
            grids_of(book),
            read_memory(book),
            tell=tell,
            before_a_search=get_ready_to_draw,
        )
        inputs, problems = planning.inputs, planning.inputs.problems
        if work:
            work(planning)
    except NoPlanError as error:
        return str(error)
    except InputError as error:
        if not error.problems:
            return str(error)
        work, problems = None, error.problems
    tell("writing the results")
    if book.look_again():
        book.check_protection(only_checks=work is None)
    with book.quietly():
        if work is None:
            book.show(sheet := write_checks(book, problems, inputs))
            return f"{tally(problems)}." + (
                f" The {sheet} sheet links to each cell."
                if problems
                else " Ready to solve."
            )
        publish(book, pages := Pages(planning))
    failed = [one.name for one in planning.solved if not one.has_plan]
    said = (
        f"No plan for: {', '.join(failed[:5])}. The Compare sheet says why."
        if failed
        else ""
    )
    return " ".join(
        filter(None, [then and then(pages), said or warning_for(planning.inputs.names)])
    )


def _study(study: Study[Any]) -> Button:
    return partial(_run, study.run)


def _solve_base(book: Workbook, tell: Tell) -> str:
    return _run(lambda planning: planning.solve([BASE]), book, tell)


def _report(book: Workbook, tell: Tell) -> str:
    from ..system.documents import open_file, report_path

    def write(pages: Pages) -> str:
        path = report_path(str(book.run_helper("WorkbookPath") or ""))
        write_file(path, pages.pdf(in_full=False))
        return "" if open_file(path) else f"The report is {path}."

    return _run(complete_for_the_report, book, tell, write)


def _quick_start(book: Workbook, tell: Tell) -> str:
    from .import_staff import fill_from_quick_start

    is_filled, said = fill_from_quick_start(book)
    return f"{said} {_solve_base(book, tell)}".strip() if is_filled else said


def _import(book: Workbook, tell: Tell) -> str:
    from .import_staff import import_staff

    return import_staff(book, tell)


def _next_year(book: Workbook, tell: Tell) -> str:
    book.check_protection(tabs=[schema.SETTINGS.name, ADOPTED_SHEET])
    planning = Planning(grids_of(book), read_memory(book), tell=tell)
    adopted = plan_to_adopt(
        book, planning, planning.inputs.settings.text(schema.STUDY_SCENARIO)
    )
    question = f"Adopt “{adopted.result.name}” as the plan for {adopted.year}, and move First year to {adopted.year + 1}?"
    if book.ask(
        f"{question} {as_solved(planning, adopted)}To adopt another, name it as the Study scenario in Settings."
    ):
        with book.quietly():
            roll_forward(book, planning, adopted)
    return ""


def _undo_next_year(book: Workbook, tell: Tell) -> str:
    book.check_protection(tabs=[schema.SETTINGS.name, ADOPTED_SHEET])
    planning = Planning(grids_of(book), read_memory(book), tell=tell)
    adopted = year_to_go_back_to(book, planning)
    if book.ask(
        f"Move First year back to {adopted.year}? The adopted plan stays on its sheet."
    ):
        with book.quietly():
            go_back(book, planning, adopted)
    return ""


BUTTONS: dict[str, Button] = {
    "Solve": _solve_base,
    "Solve all scenarios": partial(_run, Planning.solve),
    "Check inputs": partial(_run, None),
    "Report": _report,
    "Price the pyramid": _study(PYRAMID_PRICE),
    "What matters most": _study(SENSITIVITY),
    "Risk": _study(RISK),
    "If we're wrong": _study(IF_WRONG),
    "Quick start": _quick_start,
    "Import staff": _import,
    "Next year": _next_year,
    "Undo next year": _undo_next_year,
}
