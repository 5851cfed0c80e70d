"""What an action that solves is given: an input, options, and someone to tell."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from ..answers.pages import Pages
from ..answers.studies import STUDIES
from ..answers.studies.study import Study
from ..errors import InputError
from ..excel.book import Workbook
from ..excel.memory_sheet import read_memory
from ..excel.publish import publish
from ..inputs.files.grid import Grid
from ..inputs.files.sources import grids_of
from ..inputs.loading import Inputs
from ..planning.jobs import Options
from ..planning.run import Planning
from ..results.memory import Memory
from ..results.solved_scenario import SolvedScenario
from .saving import save

_EDITED = (
    "The inputs were changed during the solve, so its results are marked out of date. "
    "Solve again."
)


class Watcher:
    """A watcher hears how an action is going. This one ignores all of it."""

    def tell(self, text: str, done: float | None = None, /) -> None:
        """Hear what is being done, and what share of that step is done."""

    def inputs_read(self, inputs: Inputs) -> None:
        """Hear of the inputs and their problems, before anything is solved."""

    def solved(self, planning: Planning, results: Sequence[SolvedScenario]) -> None:
        """Hear of the scenarios that were asked for, before anything is written."""

    def studied(self, planning: Planning, study: Study[Any]) -> None:
        """Hear that a study has its findings, before anything is written."""


class Done(NamedTuple):
    """This is a finished run: its pages, and the file that they were saved in."""

    pages: Pages
    saved_as: Path | None = None  # None if they weren't, or went to open Excel
    results: Sequence[SolvedScenario] = ()  # of the scenarios that Solve was asked for
    report: Path | None = None  # the PDF, if one was written

    @property
    def planning(self) -> Planning:
        """Return the run itself."""
        return self.pages.planning

    @property
    def notice_of_edits(self) -> str:
        """Say so, if edits during the run have put what it found out of date."""
        planning = self.planning
        if not planning.was_edited:
            return ""
        results = [self.pages.results[result.name] for result in planning.solved]
        studies = [study for study in STUDIES if study.title in planning.findings]
        has_stale_plans = any(result.stale for result in results)
        has_stale_studies = any(self.pages.study(study).warning for study in studies)
        return _EDITED if has_stale_plans or has_stale_studies else ""


class Source(Protocol):
    """A source holds the firm's input, and may have a place for the results."""

    @property
    def gets_sheets(self) -> bool:
        """Tell whether the results will be written as sheets."""

    def read(self) -> tuple[Sequence[Grid], Memory]:
        """Return the input, and what is remembered of earlier runs."""

    def keep(self, planning: Planning) -> Done:
        """Put the results of a run where they belong, if anywhere."""


class InWorkbook:
    """The input is in a workbook, which gets the results unless it is only read."""

    def __init__(self, book: Workbook, gets_sheets: bool = True) -> None:
        """Refuse a workbook that won't take its results, before any time is spent."""
        self._book = book
        self.gets_sheets = gets_sheets
        if gets_sheets:
            book.check_protection()

    def read(self) -> tuple[Sequence[Grid], Memory]:
        """Read the tabs as they stand, and the hidden sheet."""
        self._book.calculate_if_manual()
        return grids_of(self._book), read_memory(self._book)

    def keep(self, planning: Planning) -> Done:
        """Hold the results against the newest version, and write them on top of it."""
        book = self._book
        if not self.gets_sheets:
            if book.look_again():
                planning.notice_edits(_grids_if_readable(book))
            return Done(Pages(planning))

        def catch_up() -> None:
            book.check_protection()
            planning.join(read_memory(book))
            planning.notice_edits(_grids_if_readable(book))

        def write() -> Pages:
            pages = Pages(planning)
            publish(book, pages)
            return pages

        planning.tell("writing the results")
        saved = save(book, write, catch_up)
        return Done(saved.made, saved.path)


def _grids_if_readable(book: Workbook) -> list[Grid]:
    """Return no sheets at all if one can't be read, so that the results still land."""
    try:
        return grids_of(book)
    except InputError:
        return []


@dataclass(frozen=True)
class InTabs:
    """The input is only tabs, such as a folder's. Results may go to a new workbook."""

    grids: Sequence[Grid]
    new_workbook: Path | None = None

    @property
    def gets_sheets(self) -> bool:
        """Tell whether a new workbook will be made."""
        return self.new_workbook is not None

    def read(self) -> tuple[Sequence[Grid], Memory]:
        """Return the tabs. Nothing is remembered with them."""
        return self.grids, Memory()

    def keep(self, planning: Planning) -> Done:
        """Write the input and its results to the new workbook, if there is one."""
        if self.new_workbook is None:
            return Done(Pages(planning))
        from .new_workbook import unsaved_workbook  # its libraries take a while to load

        book = unsaved_workbook(self.new_workbook, planning.inputs.tables)
        return InWorkbook(book).keep(planning.moved_to(grids_of(book)))


@dataclass(frozen=True)
class Request:
    """A request says what to solve, how hard to search, and who is watching."""

    source: Source
    watcher: Watcher = field(default_factory=Watcher)
    options: Options = field(default_factory=Options)
