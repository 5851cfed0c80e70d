"""The Import staff button: the first click proposes, and the next applies."""

from __future__ import annotations

import hashlib
from pathlib import Path

from ..errors import InputError
from ..excel.book import Workbook
from ..excel.quick_start_sheet import QUICK_START
from ..roster.importing import Import
from ..roster.quick_start import EMPTY, quick_start
from ..roster.reading.readings import FILE, OPTION
from ..roster.reading.source import sheets_in_file
from ..roster.writing.account import staff_in
from ..roster.writing.import_sheet import read_choices
from ..roster.writing.target import Target
from ..schema import TABS
from ..solving import Tell

_CHECK_IT = "Nothing is imported yet. Check the Import sheet, then click Import staff again to apply it."
_MOST_IN_A_MESSAGE = 3
_ANSWER = "Answer on the Import sheet, then click Import staff again. A guess that you leave there counts."


def import_staff(book: Workbook, tell: Tell) -> str:
    try:
        return _import(book, tell)
    except InputError as error:
        book.run_helper("ForgetRoster")
        return str(error)


def _import(book: Workbook, tell: Tell) -> str:
    target = Target(book, "This workbook")
    book.check_protection(tabs=[tab.name for tab in TABS])
    path, readings = Path(book.run_helper("ChosenRoster") or ""), read_choices(book)
    tell("reading the export")
    work = Import(target, sheets_in_file(path), readings)
    stamp = f"file {hashlib.sha256(path.read_bytes()).hexdigest()[:8]}"
    obstacle, staff = work.census.obstacle, staff_in(work.census)
    applies = not obstacle and readings.chosen(OPTION, FILE) == stamp
    if applies and target.own_staff:
        question = f"Replace the {target.own_staff:,.10g} people on the Staff tab with {staff} from {path.name}?"
        if not book.ask(
            f"{question} Rates and costs that you typed stay, unless you chose Replace. This can't be undone."
        ):
            return ""
    tell("writing")
    if book.look_again() and not target.is_current():
        return "The input tabs changed while the export was read, so nothing was written. Click Import staff again."
    with book.quietly():
        if applies:
            book.run_helper("ForgetRoster")
            return work.apply(book)
        work.propose(book, stamp, _ANSWER if obstacle else _CHECK_IT)
    return (
        "\n\n".join([*work.questions[:_MOST_IN_A_MESSAGE], _ANSWER])
        if obstacle
        else f"{path.name} has {staff}. {_CHECK_IT}"
    )


def fill_from_quick_start(book: Workbook) -> tuple[bool, str]:
    """Whether the tabs were filled, and what to tell the user."""
    try:
        target = Target(book, "This workbook")
        book.check_protection(tabs=[tab.name for tab in TABS])
        work = quick_start(book, target)
    except InputError as error:
        return False, str(error)
    if work is None:
        with book.quietly():
            book.show(QUICK_START)
        return False, EMPTY
    question = f"Replace the {target.own_staff:,.10g} people on the Staff tab, and their rates, costs and income?"
    if target.own_staff and not book.ask(f"{question} This can't be undone."):
        return False, ""
    with book.quietly():
        work.apply(book)
    return True, " ".join([*work.derived, "The Import sheet lists what was assumed."])
