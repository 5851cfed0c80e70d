"""The Import staff button. Its first click proposes, and the next one applies."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..excel.book import Workbook
from ..roster.importing import Import
from ..roster.reading.readings import FILE, OPTION, Readings
from ..roster.reading.sheets import ColumnFlags
from ..roster.reading.source import SourceSheet, sheets_in_file
from ..roster.writing.account import staff_in
from ..solving import Tell
from .import_staff import THIS_WORKBOOK, ImportStep, import_staff

_CHECK_IT = (
    "Nothing is imported yet. Check the Import sheet, then click Import staff again to "
    "apply it."
)
_ANSWER = (
    "Answer on the Import sheet, then click Import staff again. A guess that you leave "
    "there counts."
)
_TABS_CHANGED = (
    "The input tabs changed while the export was read, so nothing was written. "
    "Click Import staff again."
)
_MOST_QUESTIONS = 3  # in one message box


def click_import(book: Workbook, tell: Tell) -> str:
    """Do one click of the button, and return the message to show."""
    importer = _Clicks(book, tell)
    try:
        imported = import_staff(book, importer)
    except InputError as error:
        book.run_helper("ForgetRoster")
        return str(error)
    return imported.message or importer.refusal


class _Clicks:
    """This is the button's `Importer`. The macro remembers the file between clicks."""

    book_name = THIS_WORKBOOK

    def __init__(self, book: Workbook, tell: Tell) -> None:
        self._book = book
        self._tell = tell
        self._path = Path()
        self._stamp = ""  # of the export, by which the Import sheet knows it again
        self.refusal = ""

    def export(self) -> Sequence[SourceSheet]:
        """Read the file that the user has picked."""
        self._path = Path(self._book.run_helper("ChosenRoster") or "")
        self._tell("reading the export")
        sheets = sheets_in_file(self._path)
        self._stamp = f"file {hashlib.sha256(self._path.read_bytes()).hexdigest()[:8]}"
        return sheets

    def choose(self, sheets: Sequence[SourceSheet], readings: Readings) -> ColumnFlags:
        """Add nothing, as all the choices are on the Import sheet."""
        return {}

    def decide(self, work: Import, readings: Readings) -> ImportStep:
        """Apply an export that was proposed before, and that leaves no question."""
        was_proposed = readings.chosen(OPTION, FILE) == self._stamp
        applies = was_proposed and not work.questions
        if applies and not self._may_replace_staff(work):
            return ImportStep.NOTHING
        self._tell("writing")
        if self._would_overwrite_edits(work):
            self.refusal = _TABS_CHANGED
            return ImportStep.NOTHING
        if not applies:
            return ImportStep.PROPOSE
        self._book.run_helper("ForgetRoster")
        return ImportStep.APPLY

    def _would_overwrite_edits(self, work: Import) -> bool:
        # A file that has changed is safe, as the import then goes to a copy beside it.
        if not self._book.is_open_in_excel:
            return False
        return self._book.look_again() and not work.target.is_current()

    def _may_replace_staff(self, work: Import) -> bool:
        own_staff = work.target.own_staff
        if not own_staff:
            return True
        return self._book.ask(
            f"Replace the {own_staff:,.10g} people on the Staff tab with "
            f"{staff_in(work.census)} from {self._path.name}? Rates and costs that you "
            "typed stay, unless you chose Replace. This can't be undone."
        )

    def propose(self, work: Import, book: Workbook) -> str:
        """Write the Import sheet, and return its questions or what it counted."""
        if work.questions:
            work.propose(book, self._stamp, _ANSWER)
            return "\n\n".join([*work.questions[:_MOST_QUESTIONS], _ANSWER])
        work.propose(book, self._stamp, _CHECK_IT)
        return f"{self._path.name} has {staff_in(work.census)}. {_CHECK_IT}"
