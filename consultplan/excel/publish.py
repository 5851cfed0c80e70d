"""Puts a run's pages into a workbook, open or saved. Each of our sheets is kept, drawn again or marked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ..answers.actuals.actuals_page import AGAINST_ACTUAL
from ..answers.checks_page import CHECKS, checks_page
from ..answers.studies.variants import IF_WRONG, PYRAMID_PRICE, RISK, SENSITIVITY
from ..answers.wording import (
    CORRECTED,
    DELETED,
    STALE,
    STALE_RISK,
    STATUS_LABELS,
    TAMPERED,
    counted,
)
from ..errors import Problem, Severity
from ..inputs.files.sources import ADOPTED_SHEET
from ..inputs.loading import Inputs
from ..money import in_words
from ..planning import Pages, Planning
from ..planning.memory import Memory, Written
from ..report.blocks import Page, digest_of
from ..results.solved_scenario import now
from ..version import VERSION
from .book import Book, Sheet
from .contents import contents_in, contents_of
from .data_sheets import actions_sheet, bridge_sheet, figures_sheet, plan_sheet
from .memory_sheet import sheet_name, write_memory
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
_OWN_NAMES = (
    START,
    _COMPARE,
    *_TABLES,
    CHECKS,
    PYRAMID_PRICE,
    SENSITIVITY,
    RISK,
    IF_WRONG,
    AGAINST_ACTUAL,
)


class _Due(NamedTuple):
    """A sheet to show."""

    title: str
    digest: str
    sheet_of: Callable[[str], Sheet]
    page: Page | None = None
    scenario: str = ""

    @classmethod
    def of(cls, title: str, page: Page, drawn_from: object, scenario: str = "") -> _Due:
        return cls(
            title, page.digest(drawn_from), partial(page_sheet, page), page, scenario
        )


def publish(book: Book, pages: Pages) -> None:
    planning = pages.planning
    publisher = _Publisher(book, planning)
    due = list(_sheets_due(pages))
    changed = [one for one in due if not publisher.shows(one)]
    pages.draw(one.page for one in changed if one.page)
    for done, one in enumerate(changed):
        planning.tell(f"Writing {one.scenario or one.title}", done / len(changed))
        publisher.write(one)
    if planning.inputs.problems or is_ours(book, free_name(book, CHECKS, ())):
        write_checks(book, planning.inputs.problems, planning.inputs)
    publisher.mark_outdated_sheets(but={one.title for one in due})
    publisher.remember()
    book.show(publisher.written[_title_to_show(planning)].sheet)


def _title_to_show(planning: Planning) -> str:
    if planning.studied:
        return planning.studied[-1]
    names = [one.name for one in planning.solved]
    return (
        _title_of(names[0])
        if len(names) == 1 and planning.inputs.has_own_sheet(names[0])
        else _COMPARE
    )


def _title_of(scenario: str) -> str:
    return f"Scenario {scenario}"


def _sheets_due(pages: Pages) -> Iterator[_Due]:
    """What this run made, and every other sheet of ours whose results still hold."""
    planning = pages.planning
    results, written = planning.results(), planning.memory.written
    solved = [
        (one.name, one.fingerprint, one.solved_at, one.totals, one.stale)
        for one in results
    ]
    if results:
        yield _Due.of(
            _COMPARE, pages.compare, (solved, list(planning.inputs.scenarios))
        )
    wanted = {
        one.name for one in planning.solved if planning.inputs.has_own_sheet(one.name)
    }
    for one in results:
        if one.name in wanted or (_title_of(one.name) in written and not one.stale):
            yield _Due.of(
                _title_of(one.name), pages.scenario(one.name), one.fingerprint, one.name
            )
    for title in pages.current_studies:
        if title in planning.studied or title in written:
            study = planning.memory.studies[title]
            yield _Due.of(title, pages.study(title), study.fingerprint, study.scenario)
    if pages.against_actual:
        yield _Due.of(AGAINST_ACTUAL, pages.against_actual, "")
    for title, sheet_of in _TABLES.items() if results else ():
        yield _Due(title, digest_of(solved), partial(sheet_of, results))


def write_checks(book: Book, problems: Sequence[Problem], inputs: Inputs | None) -> str:
    name = free_name(book, CHECKS, ())
    book.write(
        page_sheet(checks_page(problems, book.names, f"Checked {now()}", inputs), name)
    )
    return name


def mark_all_stale(book: Book, memory: Memory) -> None:
    for title, one in memory.written.items():
        if title not in _TABLES and is_ours(book, one.sheet):
            book.put(one.sheet, WARNING_ROW, 0, STALE)
            memory.written[title] = one._replace(warning=STALE)


class _Publisher:
    def __init__(self, book: Book, planning: Planning) -> None:
        self.book, self.planning = book, planning
        written = planning.memory.written
        self.written = planning.memory.written = {
            page: one for page, one in written.items() if is_ours(book, one.sheet)
        }

    def shows(self, due: _Due) -> bool:
        before = self.written.get(due.title)
        return bool(
            before
            and before.digest == due.digest
            and not before.warning
            and self._is_intact(before)
        )

    def _is_intact(self, written: Written) -> bool:
        return (
            contents_in(self.book, written.sheet, written.warning) == written.contents
        )

    def write(self, due: _Due) -> None:
        before = self.written.get(due.title)
        name = before.sheet if before else self._free_name(due.title, due.scenario)
        self.book.write(sheet := due.sheet_of(name))
        fingerprint = self._fingerprint(due.title, due.scenario) if due.scenario else ""
        self.written[due.title] = Written(
            name, due.scenario, fingerprint, "", due.digest, contents_of(sheet)
        )

    def _fingerprint(self, title: str, name: str) -> str:
        scenario = self.planning.inputs.scenarios[name]
        if title == RISK:
            return self.planning.risk_fingerprint(scenario)
        is_a_study = title != _title_of(name)
        return (
            self.planning.memory.fingerprint_for(title, scenario, self.planning.inputs)
            if is_a_study
            else scenario.fingerprint
        )

    def _free_name(self, title: str, scenario: str) -> str:
        taken = [one.sheet for one in self.written.values()]
        if title in _OWN_NAMES:
            return free_name(self.book, title, taken)
        reserved = [
            *_OWN_NAMES,
            free_name(self.book, CHECKS, ()),
            sheet_name(self.book),
            ADOPTED_SHEET,
            "xlwings.conf",
        ]
        return free_name(self.book, scenario, [*reserved, *taken])

    def mark_outdated_sheets(self, but: set[str]) -> None:
        for title, one in self.written.items():
            if (
                one.scenario
                and title not in but
                and (warning := self._warning(title, one)) != one.warning
            ):
                self.book.put(one.sheet, WARNING_ROW, 0, warning or None)
                self.written[title] = one._replace(warning=warning)

    def _warning(self, title: str, written: Written) -> str:
        scenario = self.planning.inputs.scenarios.get(written.scenario)
        if scenario is None:
            return DELETED
        if (
            title == _title_of(scenario.name)
            and written.fingerprint == scenario.fingerprint
        ):
            return STALE  # or it would have been drawn again: its parent has changed
        if written.fingerprint == self._fingerprint(title, scenario.name):
            return "" if self._is_intact(written) else TAMPERED
        if written.fingerprint == scenario.fingerprint_by_heads != scenario.fingerprint:
            return CORRECTED
        return STALE_RISK if title == RISK else STALE

    def remember(self) -> None:
        changed = write_memory(self.book, self.planning.memory, self.planning.grids)
        fields = {
            LAST_RUN: now(),
            MADE_BY: f"consultplan {VERSION}",
            OUTCOME: self._outcome(),
            CHANGED: changed,
        }
        update_start(self.book, fields, self.planning.inputs.is_example)

    def _outcome(self) -> str:
        solved, stale = (
            self.planning.solved,
            sum(one.stale for one in self.planning.results()),
        )
        statuses = Counter(STATUS_LABELS[one.solution.status].lower() for one in solved)
        parts = [f"{title}: done" for title in self.planning.studied]
        if len(solved) == 1:
            (one,), currency = solved, self.planning.inputs.currency
            first = one.has_plan and in_words(one.figures["Profit"][0] or 0, currency)
            profit = f", with a profit of {first} in {one.years[0]}" if first else ""
            parts.append(f"{solved[0].name}: {next(iter(statuses))}{profit}")
        elif solved:
            parts.append(
                f"{len(solved)} scenarios: "
                + ", ".join(f"{count} {status}" for status, count in statuses.items())
            )
        if warnings := sum(
            one.severity == Severity.WARNING for one in self.planning.inputs.problems
        ):
            parts.append(f"{counted(warnings, 'warning')} on {CHECKS}")
        return ". ".join(
            parts
            + ([f"{counted(stale, 'other scenario')} out of date"] if stale else [])
        )
