"""One import, the same for the command and the button."""

from __future__ import annotations

from collections.abc import Sequence

from ..excel.book import Book
from ..report.blocks import Block, Text, Tone
from .reading.readings import OPTION, QuestionError, Readings
from .reading.sheets import ColumnFlags
from .reading.source import SourceSheet
from .survey import survey
from .writing import account
from .writing.fit import LastYear
from .writing.fitting import fit_to
from .writing.import_sheet import import_sheet
from .writing.target import Target

NOT_WRITTEN = "No Staff was written. Answer on the Import sheet and import again. A guess that you leave there counts."


class Import:
    """Nothing reaches the workbook until `propose` or `apply`."""

    def __init__(
        self, target: Target, sheets: Sequence[SourceSheet], readings: Readings, flags: ColumnFlags | None = None
    ) -> None:
        self.target, self.census = target, survey(sheets, readings, target.known, flags or {})
        self.findings: list[Block] = list(account.findings(self.census))
        self.to_do: list[str] = []
        self.derived: list[str] = []
        try:
            self._fill(LastYear.typed_in(readings))
        except QuestionError as question:
            self.census.get_stuck(str(question), OPTION, question.about)
        self.estimates = list(account.estimate_tables(self.census))

    def _fill(self, last_year: LastYear) -> None:
        target = self.target
        if self.census.questions:
            return
        target.fill(self.census)
        self.to_do = target.still_to_fill_in()
        if self.to_do and any(one is not None for one in last_year):
            target.notes.append("Nothing was fitted to last year. Fill in what is missing, and import again with it.")
        elif not self.to_do:
            self.derived = fit_to(last_year, target)
        self.findings[:0] = [Text(one, Tone.STRONG) for one in self.derived]
        if target.holds_example:
            self.findings.append(Text("The example firm's rows and results make way for yours."))
        self.findings += [*map(Text, target.notes), *account.next_steps(target.assumed, self.to_do)]

    @property
    def questions(self) -> list[str]:
        found = self.census.questions
        return [f"{number}. " * (len(found) > 1) + one.text for number, one in enumerate(found, 1)]

    def propose(self, book: Book, stamp: str, advice: str = "") -> None:
        lead = [Text(advice or NOT_WRITTEN, Tone.STRONG), *(Text(one, Tone.ALERT) for one in self.questions)]
        self._write_sheet(book, lead, stamp)

    def apply(self, book: Book) -> str:
        """Returns what to tell the user."""
        self.target.book.apply()
        kept = account.kept_in_words(self.target.disagreements.kept)
        ready = "Fill in what the Import sheet lists, then Solve." if self.to_do else "Solve gives a first plan."
        self._write_sheet(
            book, [Text(told := f"Imported {account.staff_in(self.census)}. {kept}{ready}", Tone.STRONG)], ""
        )
        return told

    def _write_sheet(self, book: Book, lead: list[Text], stamp: str) -> None:
        book.write(sheet := import_sheet(book, self.census, [*lead, *self.findings], self.estimates, stamp))
        book.show(sheet.name)
