"""Puts a run's pages into a workbook, open or saved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..analysis.result import now
from ..analysis.studies import PYRAMID_PRICE, RISK, SENSITIVITY
from ..errors import Problem
from ..planning import Pages, Planning
from ..planning.memory import Written
from ..report.checks_page import CHECKS, checks_page
from ..report.wording import DELETED, STALE, STATUS_LABELS, counted
from ..version import VERSION
from .book import Book
from .layout import WARNING_ROW, page_sheet, plan_sheet
from .memory import memory_sheet, sheet_name
from .sheet_names import free_name, is_ours
from .start import CHANGED, LAST_RUN, MADE_BY, OUTCOME, START, update_start

_COMPARE, _PLAN = "Compare", "Plan"
_OWN_NAMES = (START, _COMPARE, _PLAN, CHECKS, PYRAMID_PRICE, SENSITIVITY, RISK)


def publish(book: Book, pages: Pages) -> None:
    planning = pages.planning
    publisher, results = _Publisher(book, planning), planning.results()
    if results:
        book.write(page_sheet(pages.compare, publisher.name_for(_COMPARE)))
    shown = [publisher.name_for(_COMPARE)] if results else []
    for result in planning.solved:
        if planning.inputs.has_own_sheet(result.name):
            name = publisher.name_for(f"Scenario {result.name}", result.name)
            book.write(page_sheet(pages.scenario(result.name), name))
            shown += [name] if len(planning.solved) == 1 else []
    for title in planning.studied:
        shown.append(publisher.name_for(title, planning.memory.studies[title].scenario))
        book.write(page_sheet(pages.study(title), shown[-1]))
    if results:
        book.write(plan_sheet(results, publisher.name_for(_PLAN)))
    if planning.inputs.problems or is_ours(book, free_name(book, CHECKS, ())):
        write_checks(book, planning.inputs.problems)
    publisher.mark_outdated_sheets()
    publisher.remember()
    book.show(shown[0 if len(planning.solved) > 1 else -1])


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

    def name_for(self, page: str, scenario: str = "") -> str:
        if page in self.written:
            name = self.written[page].sheet
        elif page in _OWN_NAMES:
            name = free_name(self.book, page, [one.sheet for one in self.written.values()])
        else:
            reserved = [*_OWN_NAMES, free_name(self.book, CHECKS, ()), sheet_name(self.book), "xlwings.conf"]
            name = free_name(self.book, scenario, [*reserved, *(one.sheet for one in self.written.values())])
        fingerprint = self.planning.inputs.scenarios[scenario].fingerprint if scenario else ""
        self.written[page] = Written(name, scenario, fingerprint)
        return name

    def mark_outdated_sheets(self) -> None:
        for page, one in self.written.items():
            scenario = self.planning.inputs.scenarios.get(one.scenario)
            warning = DELETED if scenario is None else STALE if scenario.fingerprint != one.fingerprint else ""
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
            profit = f", profit {solved[0].totals['profit']:,.0f}" if solved[0].has_plan else ""
            parts.append(f"{solved[0].name}: {next(iter(statuses))}{profit}")
        elif solved:
            parts.append(
                f"{len(solved)} scenarios: " + ", ".join(f"{count} {status}" for status, count in statuses.items())
            )
        return ". ".join(parts + ([f"{counted(stale, 'other scenario')} out of date"] if stale else []))
