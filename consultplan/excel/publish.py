"""Puts a run's pages into a workbook. Each of our sheets is kept, redrawn or marked."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..answers.actuals.actuals_page import AGAINST_ACTUAL
from ..answers.checks_page import CHECKS, checks_page
from ..answers.pages import Pages
from ..answers.studies import STUDIES
from ..answers.studies.study import Study
from ..answers.wording import STATUS_LABELS, counted
from ..errors import InputError, Problem, Severity
from ..inputs.files.grid import Grid
from ..inputs.files.sources import ADOPTED_SHEET
from ..inputs.loading import Inputs
from ..money import in_words
from ..planning.run import Planning
from ..report.blocks import Page, digest_of
from ..results.freshness import OutOfDate
from ..results.memory import Memory, Written
from ..results.named_figures import YEARLY
from ..results.solved_scenario import SolvedScenario, now
from ..version import VERSION
from .book import Book, Sheet
from .data_sheets import actions_sheet, bridge_sheet, figures_sheet, plan_sheet
from .memory_sheet import memory_sheet_name, write_memory
from .page_layout import WARNING_ROW, page_sheet
from .sheet_names import free_name, is_ours
from .start import CHANGED, LAST_RUN, MADE_BY, OUTCOME, START, update_start

_COMPARE = "Compare"
_TABLES = {
    "Actions": actions_sheet,
    "Bridge": bridge_sheet,
    "Figures": figures_sheet,
    "Plan": plan_sheet,
}
_STUDIES: dict[str, Study[Any]] = {study.title: study for study in STUDIES}
# No scenario's sheet gets one of these names.
_OWN_NAMES = (START, _COMPARE, *_TABLES, CHECKS, *_STUDIES, AGAINST_ACTUAL)


@dataclass(frozen=True)
class _Due:
    """This is a sheet that the workbook should show."""

    title: str  # by which the memory knows it
    digest: str  # of what it should show
    laid_out: Callable[[str], Sheet]  # given the sheet's name
    page: Page | None = None  # None for a sheet that is one table
    scenario: str = ""  # empty for a sheet that is about all of them

    @classmethod
    def of(cls, title: str, page: Page, drawn_from: object, scenario: str = "") -> _Due:
        """Describe a page's sheet. `drawn_from` is whatever only its charts show."""
        digest = page.digest(drawn_from)
        return cls(title, digest, partial(page_sheet, page), page, scenario)


def publish(book: Book, pages: Pages) -> None:
    """Bring our sheets in step with a run, store its memory and show its main sheet."""
    planning = pages.planning
    publisher = _Publisher(book, planning)
    due = list(_sheets_due(pages))
    changed = [sheet for sheet in due if not publisher.shows(sheet)]
    pages.draw(sheet.page for sheet in changed if sheet.page)
    for done, sheet in enumerate(changed):
        planning.tell(f"Writing {sheet.scenario or sheet.title}", done / len(changed))
        publisher.write(sheet)

    has_checks_sheet = is_ours(book, free_name(book, CHECKS, ()))
    if planning.inputs.problems or has_checks_sheet:
        write_checks(book, planning.inputs.problems, planning.inputs)
    publisher.mark_outdated_sheets(but={sheet.title for sheet in due})
    _remember(book, pages)
    book.show(planning.memory.written[_title_to_show(planning)].sheet)


def write_checks(book: Book, problems: Sequence[Problem], inputs: Inputs | None) -> str:
    """Write the Checks sheet, and return its name."""
    name = free_name(book, CHECKS, ())
    page = checks_page(problems, book.names, f"Checked {now()}", inputs)
    book.write(page_sheet(page, name))
    return name


def mark_all_stale(book: Book, memory: Memory) -> None:
    """Mark each of our pages out of date, as when First year has moved."""
    warning = OutOfDate.INPUTS_CHANGED.value
    for title, written in memory.written.items():
        if title not in _TABLES and is_ours(book, written.sheet):
            book.put(written.sheet, WARNING_ROW, 0, warning)
            memory.written[title] = written._replace(warning=warning)


def _title_of(scenario: str) -> str:
    return f"Scenario {scenario}"


def _title_to_show(planning: Planning) -> str:
    if planning.findings:
        return list(planning.findings)[-1]
    names = [result.name for result in planning.solved]
    if len(names) == 1 and planning.inputs.has_own_sheet(names[0]):
        return _title_of(names[0])
    return _COMPARE


def _sheets_due(pages: Pages) -> Iterator[_Due]:
    """Yield what this run made, and each other sheet of ours that still holds."""
    planning = pages.planning
    results = list(pages.results.values())
    solves = [
        (result.name, result.fingerprint, result.solved_at, result.totals, result.stale)
        for result in results
    ]
    if results:
        drawn_from = (solves, list(planning.inputs.scenarios))
        yield _Due.of(_COMPARE, pages.compare, drawn_from)
    yield from _scenario_sheets_due(pages)
    for study in pages.current_studies:
        if study.title in planning.findings or study.title in planning.memory.written:
            stored = planning.memory.studies[study.title]
            page = pages.study(study)
            yield _Due.of(study.title, page, stored.fingerprint, stored.scenario)
    if pages.against_actual:
        yield _Due.of(AGAINST_ACTUAL, pages.against_actual, drawn_from="")
    if results:
        for title, table_sheet in _TABLES.items():
            yield _Due(title, digest_of(solves), partial(table_sheet, results))


def _scenario_sheets_due(pages: Pages) -> Iterator[_Due]:
    planning = pages.planning
    solved_now = {result.name for result in planning.solved}
    for name, result in pages.results.items():
        title = _title_of(name)
        is_new = name in solved_now and planning.inputs.has_own_sheet(name)
        still_holds = title in planning.memory.written and not result.stale
        if is_new or still_holds:
            yield _Due.of(title, pages.scenario(name), result.fingerprint, name)


class _Publisher:
    """This writes and marks our sheets, and keeps the memory's record of them true."""

    def __init__(self, book: Book, planning: Planning) -> None:
        self._book = book
        self._freshness = planning.freshness
        # A sheet that was deleted or renamed is no longer ours.
        self._written = {
            title: written
            for title, written in planning.memory.written.items()
            if is_ours(book, written.sheet)
        }
        planning.memory.written = self._written

    def shows(self, due: _Due) -> bool:
        """Tell whether the workbook already has the sheet, just as it should be."""
        written = self._written.get(due.title)
        if written is None or written.digest != due.digest or written.warning:
            return False
        return self._is_intact(written)

    def write(self, due: _Due) -> None:
        """Write a sheet, in its old place if it has one."""
        before = self._written.get(due.title)
        name = before.sheet if before else self._free_name(due)
        sheet = due.laid_out(name)
        self._book.write(sheet)
        stamp = ""
        warning = ""
        if due.scenario and due.page:
            warning = due.page.warning
            scenario = self._freshness.inputs.scenarios[due.scenario]
            stamp = self._freshness.sheet_stamp(scenario, _STUDIES.get(due.title))
        self._written[due.title] = Written(
            sheet=name,
            scenario=due.scenario,
            fingerprint=stamp,
            warning=warning,
            digest=due.digest,
            contents=_contents_of(sheet, left_out=warning),
        )

    def mark_outdated_sheets(self, but: set[str]) -> None:
        """Put a warning on each sheet of a scenario or a study that needs one."""
        for title, written in self._written.items():
            if title in but or not written.scenario:
                continue
            warning = self._warning_for(title, written)
            if warning != written.warning:
                self._book.put(written.sheet, WARNING_ROW, 0, warning or None)
                self._written[title] = written._replace(warning=warning)

    def _warning_for(self, title: str, written: Written) -> str:
        if reason := self._freshness.sheet_warning(written, _STUDIES.get(title)):
            return reason.value
        return "" if self._is_intact(written) else OutOfDate.TYPED_OVER.value

    def _is_intact(self, written: Written) -> bool:
        """Tell whether a sheet holds what was written, apart from its warning."""
        try:
            grid = self._book.grid(written.sheet)
            charts = self._book.chart_count(written.sheet)
        except InputError:
            return False
        return _digest(grid, charts, left_out=written.warning) == written.contents

    def _free_name(self, due: _Due) -> str:
        book = self._book
        taken = [written.sheet for written in self._written.values()]
        if due.title in _OWN_NAMES:
            return free_name(book, due.title, taken)
        reserved = [
            *_OWN_NAMES,
            free_name(book, CHECKS, ()),
            memory_sheet_name(book),
            ADOPTED_SHEET,
            "xlwings.conf",
        ]
        return free_name(book, due.scenario, [*reserved, *taken])


def _contents_of(sheet: Sheet, left_out: str) -> str:
    try:
        grid = Grid.of(sheet.name, sheet.rows)
    except InputError:
        return "too large to read back, so it is written each time"
    return _digest(grid, len(sheet.pictures), left_out)


def _digest(grid: Grid, charts: int, left_out: str) -> str:
    """Return a digest of a sheet's cells and its number of charts."""
    lines = [str(charts)]
    for row, cells in sorted(grid.rows.items()):
        for column, cell in sorted(cells.items()):
            # Twelve digits forgive those that saving in another program drops.
            shown = f"{cell:z.12g}" if isinstance(cell, float) else cell
            if cell != left_out:
                lines.append(f"{row} {column} {shown}")
    text = "\n".join(lines)
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _remember(book: Book, pages: Pages) -> None:
    """Store the memory, and say on Start how the run went."""
    planning = pages.planning
    inputs_changed = write_memory(
        book, planning.memory, planning.grids, was_edited=planning.was_edited
    )
    fields = {
        LAST_RUN: now(),
        MADE_BY: f"consultplan {VERSION}",
        OUTCOME: _outcome(pages),
        CHANGED: inputs_changed,
    }
    update_start(book, fields, planning.inputs.is_example)


def _outcome(pages: Pages) -> str:
    planning = pages.planning
    parts = [f"{title}: done" for title in planning.findings]
    if len(planning.solved) == 1:
        parts.append(_outcome_of_one(planning.solved[0], planning.inputs.currency))
    elif planning.solved:
        parts.append(_outcome_of_several(planning.solved))
    problems = planning.inputs.problems
    if warnings := sum(problem.severity is Severity.WARNING for problem in problems):
        parts.append(f"{counted(warnings, 'warning')} on {CHECKS}")
    if stale := {name for name, result in pages.results.items() if result.stale}:
        are_others = stale.isdisjoint(result.name for result in planning.solved)
        scenario = "other scenario" if are_others else "scenario"
        parts.append(f"{counted(len(stale), scenario)} out of date")
    return ". ".join(parts)


def _outcome_of_one(result: SolvedScenario, currency: str) -> str:
    text = f"{result.name}: {_status_of(result)}"
    if result.has_plan:
        profit = in_words(result.figures[YEARLY["profit"]][0] or 0, currency)
        text += f", with a profit of {profit} in {result.years[0]}"
    return text


def _outcome_of_several(results: list[SolvedScenario]) -> str:
    statuses = Counter(_status_of(result) for result in results)
    counts = ", ".join(f"{count} {status}" for status, count in statuses.items())
    return f"{len(results)} scenarios: {counts}"


def _status_of(result: SolvedScenario) -> str:
    return STATUS_LABELS[result.solution.status].lower()
