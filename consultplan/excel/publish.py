"""Puts a run's pages into a workbook, open or saved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ..analysis.result import now
from ..analysis.studies import PYRAMID_PRICE, RISK, SENSITIVITY
from ..errors import Problem
from ..inputs.loading import Scenario
from ..money import in_words
from ..planning import Pages, Planning
from ..planning.memory import Written
from ..report.blocks import Page, digest_of
from ..report.checks_page import CHECKS, checks_page
from ..report.wording import CORRECTED, DELETED, STALE, STATUS_LABELS, counted
from ..version import VERSION
from .book import Book, Sheet
from .data_sheets import figures_sheet, plan_sheet
from .layout import WARNING_ROW, page_sheet
from .memory import memory_sheet, sheet_name
from .sheet_names import free_name, is_ours
from .start import CHANGED, LAST_RUN, MADE_BY, OUTCOME, START, update_start

_COMPARE, _PLAN, _FIGURES = "Compare", "Plan", "Figures"
_OWN_NAMES = (START, _COMPARE, _PLAN, _FIGURES, CHECKS, PYRAMID_PRICE, SENSITIVITY, RISK)


class _Due(NamedTuple):
    """A page to show."""

    title: str
    page: Page
    digest: str
    scenario: str = ""


def publish(book: Book, pages: Pages) -> None:
    planning = pages.planning
    publisher, results, shown = _Publisher(book, planning), planning.results(), []
    solved = [(one.name, one.fingerprint, one.solved_at, one.totals, one.stale) for one in results]
    due = list(_pages_due(pages, solved))
    changed = {one.title: one.page for one in due if not publisher.shows(one.title, one.digest)}
    pages.draw(changed.values())
    for done, (title, page, digest, scenario) in enumerate(due):
        if title in changed:
            planning.tell(f"Writing {page.title}", done / len(due))
        shown.append(publisher.write(title, digest, partial(page_sheet, page), scenario))
    for title, sheet_of in ((_FIGURES, figures_sheet), (_PLAN, plan_sheet)) if results else ():
        publisher.write(title, digest_of(solved), partial(sheet_of, results))
    if planning.inputs.problems or is_ours(book, free_name(book, CHECKS, ())):
        write_checks(book, planning.inputs.problems)
    publisher.mark_outdated_sheets()
    publisher.remember()
    book.show(shown[0 if len(planning.solved) > 1 else -1])


def _pages_due(pages: Pages, solved: object) -> Iterator[_Due]:
    planning = pages.planning
    if planning.results():
        yield _Due(_COMPARE, pages.compare, pages.compare.digest((solved, list(planning.inputs.scenarios))))
    for result in planning.solved:
        if planning.inputs.has_own_sheet(result.name):
            page = pages.scenario(result.name)
            yield _Due(f"Scenario {result.name}", page, page.digest(result.fingerprint), result.name)
    for title in planning.studied:
        page, study = pages.study(title), planning.memory.studies[title]
        yield _Due(title, page, page.digest(study.fingerprint), study.scenario)


def _warning(written: Written, scenario: Scenario | None) -> str:
    if scenario is None:
        return DELETED
    if written.fingerprint == scenario.fingerprint:
        return ""
    return CORRECTED if written.fingerprint == scenario.fingerprint_by_heads else STALE


def write_checks(book: Book, problems: Sequence[Problem]) -> str:
    name = free_name(book, CHECKS, ())
    book.write(page_sheet(checks_page(problems, book.names, f"Checked {now()}"), name))
    return name


class _Publisher:
    def __init__(self, book: Book, planning: Planning) -> None:
        self.book, self.planning = book, planning
        written = planning.memory.written
        self.written = planning.memory.written = {
            page: one for page, one in written.items() if is_ours(book, one.sheet)
        }

    def shows(self, title: str, digest: str) -> bool:
        return title in self.written and self.written[title].digest == digest

    def write(self, title: str, digest: str, sheet_of: Callable[[str], Sheet], scenario: str = "") -> str:
        """Unless the sheet already shows just that. Returns its name."""
        if self.shows(title, digest):
            return self.written[title].sheet
        before = self.written.get(title)
        name = before.sheet if before else self._free_name(title, scenario)
        fingerprint = self.planning.inputs.scenarios[scenario].fingerprint if scenario else ""
        self.written[title] = Written(name, scenario, fingerprint, digest=digest)
        self.book.write(sheet_of(name))
        return name

    def _free_name(self, title: str, scenario: str) -> str:
        taken = [one.sheet for one in self.written.values()]
        if title in _OWN_NAMES:
            return free_name(self.book, title, taken)
        reserved = [*_OWN_NAMES, free_name(self.book, CHECKS, ()), sheet_name(self.book), "xlwings.conf"]
        return free_name(self.book, scenario, [*reserved, *taken])

    def mark_outdated_sheets(self) -> None:
        for page, one in self.written.items():
            warning = _warning(one, self.planning.inputs.scenarios.get(one.scenario))
            if one.scenario and warning != one.warning:
                self.book.put(one.sheet, WARNING_ROW, 0, warning or None)
                self.written[page] = one._replace(warning=warning)

    def remember(self) -> None:
        sheet, changed = memory_sheet(self.planning.memory, sheet_name(self.book), self.planning.grids)
        self.book.write(sheet)
        fields = {LAST_RUN: now(), MADE_BY: f"consultplan {VERSION}", OUTCOME: self._outcome(), CHANGED: changed}
        update_start(self.book, fields, self.planning.inputs.is_example)

    def _outcome(self) -> str:
        solved, stale = self.planning.solved, sum(one.stale for one in self.planning.results())
        statuses = Counter(STATUS_LABELS[one.solution.status].lower() for one in solved)
        parts = [f"{title}: done" for title in self.planning.studied]
        if len(solved) == 1:
            profit = (
                f", profit {in_words(solved[0].totals['profit'], self.planning.inputs.currency)} if the forecast holds"
                if solved[0].has_plan
                else ""
            )
            parts.append(f"{solved[0].name}: {next(iter(statuses))}{profit}")
        elif solved:
            parts.append(
                f"{len(solved)} scenarios: " + ", ".join(f"{count} {status}" for status, count in statuses.items())
            )
        if warnings := sum(one.severity == "Warning" for one in self.planning.inputs.problems):
            parts.append(f"{counted(warnings, 'warning')} on {CHECKS}")
        return ". ".join(parts + ([f"{counted(stale, 'other scenario')} out of date"] if stale else []))
