"""One import, the same for the command and the button."""

from __future__ import annotations

from collections.abc import Sequence

from ..excel.book import Book
from ..report.blocks import Block, Text
from .reading.readings import Readings
from .reading.sheets import ColumnFlags
from .reading.source import SourceSheet
from .survey import survey
from .writing import account
from .writing.import_sheet import import_sheet
from .writing.target import Target


class Import:
    """Nothing reaches the workbook until `propose` or `apply`."""

    def __init__(
        self, target: Target, sheets: Sequence[SourceSheet], readings: Readings, flags: ColumnFlags | None = None
    ) -> None:
        self.target, self.census = target, survey(sheets, readings, target.known, flags or {})
        self.findings: list[Block] = list(account.findings(self.census))
        self.obstacle = self.census.obstacle and f"No Staff was written. {self.census.obstacle}"
        self.to_do: list[str] = []
        if not self.obstacle:
            assumed = target.fill(self.census)
            self.to_do = target.still_to_fill_in()
            if target.holds_example:
                self.findings.append(Text("The example firm's rows and results make way for yours."))
            self.findings += map(Text, target.notes)
            self.findings += account.next_steps(assumed, self.to_do)
        self.estimates = list(account.estimate_tables(self.census))

    def propose(self, book: Book, stamp: str, advice: str = "") -> None:
        lead = Text(advice, "strong"), Text(self.obstacle, "alert")
        self._write_sheet(book, [one for one in lead if one.text], stamp)

    def apply(self, book: Book) -> str:
        """Returns what to tell the user."""
        self.target.book.apply()
        ready = "Fill in what the Import sheet lists, then Solve." if self.to_do else "Solve gives a first plan."
        self._write_sheet(book, [Text(told := f"Imported {account.staff_in(self.census)}. {ready}", "strong")], "")
        return told

    def _write_sheet(self, book: Book, lead: list[Text], stamp: str) -> None:
        book.write(sheet := import_sheet(book, self.census, [*lead, *self.findings], self.estimates, stamp))
        book.show(sheet.name)
