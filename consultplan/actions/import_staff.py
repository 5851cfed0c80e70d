"""The actions that fill the tabs: Import staff, and Quick start."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple, Protocol

from .. import schema
from ..excel.book import Workbook
from ..excel.quick_start_sheet import QUICK_START
from ..roster.importing import Import
from ..roster.quick_start import EMPTY, quick_start
from ..roster.reading.readings import Readings
from ..roster.reading.sheets import ColumnFlags
from ..roster.reading.source import SourceSheet
from ..roster.writing.import_sheet import read_choices
from ..roster.writing.target import Target
from .saving import save

THIS_WORKBOOK = "This workbook"  # what messages call it, after a click
_TAB_NAMES = [tab.name for tab in schema.TABS]


class ImportStep(Enum):
    """An import takes one of these steps, once it has read the export."""

    NOTHING = auto()  # the workbook stays as it is
    PROPOSE = auto()  # only the Import sheet is written, for the user to check
    APPLY = auto()  # the tabs are filled too


class Importer(Protocol):
    """An importer stands for the user: it has the export, and says how far to go."""

    @property
    def book_name(self) -> str:
        """Return what messages call the workbook."""

    def export(self) -> Sequence[SourceSheet]:
        """Return the sheets of the export."""

    def choose(self, sheets: Sequence[SourceSheet], readings: Readings) -> ColumnFlags:
        """Add any choices to those on the Import sheet, and return named columns."""

    def decide(self, work: Import, readings: Readings) -> ImportStep:
        """Return the step to take with the export, as it has been read."""

    def propose(self, work: Import, book: Workbook) -> str:
        """Write the Import sheet, and return what to tell the user."""


class Imported(NamedTuple):
    """This says how an import ended."""

    work: Import
    step: ImportStep
    message: str = ""
    saved_as: Path | None = None


class QuickStarted(NamedTuple):
    """This says whether Quick start filled the tabs, and what to tell the user."""

    is_filled: bool
    message: str = ""


def import_staff(book: Workbook, importer: Importer) -> Imported:
    """Read an export from an HR system, and then propose it or apply it."""
    target = Target(book, importer.book_name)
    book.check_protection(tabs=_TAB_NAMES)
    sheets = importer.export()
    readings = read_choices(book)
    named_columns = importer.choose(sheets, readings)
    work = Import(target, sheets, readings, named_columns)

    step = importer.decide(work, readings)
    if step is ImportStep.NOTHING:
        return Imported(work, step)
    if step is ImportStep.PROPOSE:
        saved = save(book, lambda: importer.propose(work, book))
    else:
        saved = save(book, lambda: work.apply(book))
    return Imported(work, step, saved.made, saved.path)


def fill_from_quick_start(book: Workbook) -> QuickStarted:
    """Fill the tabs from the Quick start sheet, or show that sheet if it is empty.

    Filled tabs aren't saved yet. The solve that follows saves them with its results,
    so that the backup is the workbook from before the click.
    """
    target = Target(book, THIS_WORKBOOK)
    book.check_protection(tabs=_TAB_NAMES)
    work = quick_start(book, target)
    if work is None:
        save(book, lambda: book.show(QUICK_START))
        return QuickStarted(is_filled=False, message=EMPTY)

    question = (
        f"Replace the {target.own_staff:,.10g} people on the Staff tab, and their "
        "rates, costs and income? This can't be undone."
    )
    if target.own_staff and not book.ask(question):
        return QuickStarted(is_filled=False)
    with book.quietly():
        work.apply(book)
    book.take_in_changes()
    message = " ".join([*work.derived, "The Import sheet lists what was assumed."])
    return QuickStarted(is_filled=True, message=message)
