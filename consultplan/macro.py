"""What the workbook's buttons call. Released workbooks name these functions, so they never change."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    from .excel.live.book import LiveBook
    from .planning import Planning
    from .solving import Tell

__all__ = [
    "check_inputs",
    "if_wrong",
    "import_staff",
    "next_year",
    "price_pyramid",
    "quick_start",
    "risk",
    "sensitivity",
    "solve_all",
    "solve_base",
]

Work = Callable[["Planning"], object]


def solve_base() -> None:
    _click(lambda planning: planning.solve(["Base"]))


def solve_all() -> None:
    _click(lambda planning: planning.solve())


def check_inputs() -> None:
    _click(None)


def price_pyramid() -> None:
    _click(lambda planning: planning.study("Pyramid price"))


def sensitivity() -> None:
    _click(lambda planning: planning.study("Sensitivity"))


def risk() -> None:
    _click(lambda planning: planning.study("Risk"))


def if_wrong() -> None:
    _click(lambda planning: planning.study("If we're wrong"))


def import_staff() -> None:
    from .excel.live.click import run_click

    run_click(_import)


def next_year() -> None:
    from .excel.live.click import run_click

    run_click(_next_year)


def quick_start() -> None:
    from .excel.live.click import run_click

    run_click(_quick_start)


def _quick_start(book: LiveBook, tell: Tell) -> str:
    from .roster import button

    is_filled, said = button.fill_from_quick_start(book)
    return " ".join([said, _run(lambda planning: planning.solve(["Base"]), book, tell)]).strip() if is_filled else said


def _next_year(book: LiveBook, tell: Tell) -> str:
    from .excel.live.protection import check_protection
    from .excel.memory import read_memory
    from .excel.next_year import plan_to_adopt, roll_forward
    from .inputs.files.sources import grids_of
    from .planning import Planning

    check_protection(book, tabs=["Settings"])
    try:
        planning = Planning(grids_of(book), read_memory(book), tell=tell)
        adopted = plan_to_adopt(book, planning, planning.inputs.settings.text("Study scenario"))
    except InputError as error:
        return str(error)
    question = (
        f"Adopt “{adopted.result.name}” as the plan for {adopted.year}, and move First year to {adopted.year + 1}?"
    )
    if book.ask(f"{question} To adopt another, name it as the Study scenario in Settings."):
        with book.quietly():
            roll_forward(book, planning, adopted)
    return ""


def _import(book: LiveBook, tell: Tell) -> str:
    from .roster import button

    return button.import_staff(book, tell)


def _click(work: Work | None) -> None:
    from .excel.live.click import run_click

    run_click(partial(_run, work))


def _run(work: Work | None, book: LiveBook, tell: Tell) -> str:
    """Returns the one message to show, if any."""
    from .excel.live.protection import check_protection
    from .excel.memory import read_memory
    from .excel.publish import publish, write_checks
    from .inputs.files.sources import grids_of
    from .planning import NoPlanError, Pages, Planning
    from .report.charts.fonts import warning_for
    from .report.wording import tally

    check_protection(book, only_checks=work is None)
    book.calculate_if_manual()
    inputs = None
    try:
        planning = Planning(grids_of(book), read_memory(book), tell=tell, will_draw=True)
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
        check_protection(book, only_checks=work is None)
    with book.quietly():
        if work:
            publish(book, Pages(planning))
            failed = [one.name for one in planning.solved if not one.has_plan]
            return (
                f"No plan for: {', '.join(failed[:5])}. The Compare sheet says why."
                if failed
                else warning_for(planning.inputs.names)
            )
        sheet = write_checks(book, problems, inputs)
        book.show(sheet)
    return f"{tally(problems)}." + (f" The {sheet} sheet links to each cell." if problems else " Ready to solve.")
