"""The actions that adopt a plan and move the workbook on by a year, or undo that."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from .. import schema
from ..answers.next_year_page import NEXT_YEAR, next_year_page
from ..errors import InputError, Problem, Severity
from ..excel.adopted_sheet import add_plans, kept_in
from ..excel.book import Book, Workbook
from ..excel.memory_sheet import keep_adopted, read_memory, write_memory
from ..excel.page_layout import page_sheet
from ..excel.pending import PendingBook
from ..excel.publish import mark_all_stale
from ..excel.sheet_names import free_name
from ..excel.start import CHANGED, update_start
from ..excel.tab_editor import TabEditor
from ..inputs.files.sources import ADOPTED_SHEET, grids_of
from ..inputs.loading import Inputs, Scenario, read_inputs
from ..planning.run import Planning
from ..planning.year_checks import amounts_in, values_run_out
from ..report.blocks import Page, Text, Tone
from ..results.adopted import Adopted
from ..results.edits import typed_in
from ..results.solved_scenario import SolvedScenario
from ..schema import Column
from .saving import Saved, save


def next_year(book: Workbook, name: str | None = None) -> Saved[Page] | None:
    """Adopt the named scenario's plan, or else the Study scenario's, and move on.

    Of the inputs, only First year and a blank Base year change. Return the page of
    what to update, or None if the user says no.
    """
    planning = _read(book)
    inputs = planning.inputs
    if name is None:
        name = inputs.settings.text(schema.STUDY_SCENARIO)
    scenario = inputs.scenario(name)
    adopted = _adoption_of(planning, scenario)
    _refuse_formulas(book, inputs, _next_years_settings(inputs))

    remark = ""
    if planning.freshness.is_stale(scenario):
        remark = (
            f"It is the plan as solved on {adopted.result.solved_at}. "
            "The inputs have changed since. "
        )
    question = (
        f"Adopt “{scenario.name}” as the plan for {adopted.year}, and move First year "
        f"to {adopted.year + 1}? {remark}"
        "To adopt another, name it as the Study scenario in Settings."
    )
    if not book.ask(question):
        return None
    return save(book, lambda: _roll_forward(book, planning, adopted, remark))


def undo_next_year(book: Workbook) -> Saved[Page] | None:
    """Move First year back to the year that a plan was last adopted for.

    Return the page that says so, or None if the user says no.
    """
    planning = _read(book)
    year = planning.inputs.settings.years[0] - 1
    by_year = {plan.year: plan for plan in planning.memory.adopted}
    if year not in by_year:
        raise InputError(
            f"No plan was adopted for {year}, so there is no Next year to undo."
        )
    _refuse_formulas(book, planning.inputs, [schema.FIRST_YEAR])

    question = f"Move First year back to {year}? The adopted plan stays on its sheet."
    if not book.ask(question):
        return None
    return save(book, lambda: _go_back(book, planning, by_year[year]))


def _read(book: Workbook) -> Planning:
    book.check_protection(tabs=[schema.SETTINGS.name, ADOPTED_SHEET])
    return Planning(grids_of(book), read_memory(book))


def _adoption_of(planning: Planning, scenario: Scenario) -> Adopted:
    settings = planning.inputs.settings
    first_year = settings.years[0]
    if scenario.firm.years[0] != first_year:
        raise InputError(
            f"{scenario.name} has a First year of its own. "
            f"Adopt a plan that starts in {first_year}."
        )
    result = _agreed_result(planning, scenario)
    if result is None or result.years[0] != first_year:
        raise InputError(
            f"{scenario.name} has no plan for {first_year}, so there is none to adopt. "
            "Solve it first."
        )
    typed = planning.memory.typed.get(result.typed) or typed_in(planning.inputs)
    return replace(
        Adopted.of(scenario, result),
        amounts=amounts_in(typed),
        base_year=settings.base_year,
    )


def _agreed_result(planning: Planning, scenario: Scenario) -> SolvedScenario | None:
    """Return the stored plan, which is the agreed one even if Staff is newer."""
    result = planning.memory.results.get(scenario.name)
    if result and not planning.freshness.is_stale(scenario):
        result = planning.freshness.current(scenario)
    if result is None or result.solution.plan is None:
        return None
    return result if result.solution.plan.is_complete else None


def _next_years_settings(inputs: Inputs) -> dict[Column, int]:
    settings = inputs.settings
    changes = {}
    if not settings.number(schema.BASE_YEAR):
        changes[schema.BASE_YEAR] = settings.base_year
    changes[schema.FIRST_YEAR] = settings.years[0] + 1
    return changes


def _refuse_formulas(book: Book, inputs: Inputs, settings: Iterable[Column]) -> None:
    for setting in settings:
        cell = inputs.settings.cells[setting]
        has_a_row = cell != inputs.tables[schema.SETTINGS].where
        if has_a_row and book.has_formula(*cell):
            text = (
                f"{setting.name} is a formula, and it would be lost. Type it as a year."
            )
            raise InputError([Problem(Severity.ERROR, cell, text)])


def _roll_forward(
    book: Book, planning: Planning, adopted: Adopted, remark: str
) -> Page:
    inputs = planning.inputs
    memory = planning.memory
    keep_adopted(book, [plan for plan in memory.adopted if plan.year != adopted.year])
    book.take_in_changes()
    add_plans(book, [adopted])
    book.take_in_changes()
    if adopted.identity not in [plan.identity for plan in kept_in(book).plans]:
        raise InputError(
            f"The plan couldn't be kept on the {ADOPTED_SHEET} sheet, so First year "
            "stays. Try again."
        )
    memory.adopt(adopted)

    moved_on = _with_settings(book, inputs, _next_years_settings(inputs))
    problems = _new_problems(moved_on, planning)
    page = next_year_page(inputs, adopted.result.name, remark, problems)
    _finish(moved_on, planning, page, adopted.year + 1)
    return page


def _go_back(book: Book, planning: Planning, adopted: Adopted) -> Page:
    """Leave the plan on its sheet, and make it its scenario's stored plan again."""
    planning.memory.results[adopted.result.name] = adopted.result
    text = (
        f"First year is {adopted.year} again. Nothing else was changed, so put back "
        f"Staff if you have updated it. “{adopted.result.name}” stays on the "
        f"{ADOPTED_SHEET} sheet."
    )
    page = Page(NEXT_YEAR, "Undone", [Text(text, Tone.STRONG)])
    moved_back = _with_settings(
        book, planning.inputs, {schema.FIRST_YEAR: adopted.year}
    )
    _finish(moved_back, planning, page, adopted.year)
    return page


def _with_settings(book: Book, inputs: Inputs, years: dict[Column, int]) -> PendingBook:
    """Return the workbook as it would be with these settings. Nothing changes yet."""
    pending = PendingBook(book)
    editor = TabEditor(pending, inputs.tables[schema.SETTINGS])
    for setting, year in years.items():
        editor.set({schema.SETTING: setting.name, schema.SETTING_VALUE: year})
    editor.finish()
    return pending


def _new_problems(moved_on: PendingBook, planning: Planning) -> list[Problem]:
    """Return the errors and warnings that the new First year brings."""
    try:
        inputs = read_inputs(grids_of(moved_on))
        problems = [*inputs.problems, *values_run_out(inputs, planning.memory)]
    except InputError as error:
        problems = list(error.problems)
    known = planning.inputs.problems
    return [
        problem
        for problem in problems
        if problem.severity is not Severity.NOTE and problem not in known
    ]


def _finish(
    settings: PendingBook, planning: Planning, page: Page, first_year: int
) -> None:
    """Write the page and the memory, and only then change the settings.

    A failure on the way then leaves the inputs as they were.
    """
    book = settings.book
    memory = planning.memory
    mark_all_stale(book, memory)
    write_memory(book, memory)
    taken = [written.sheet for written in memory.written.values()]
    name = free_name(book, NEXT_YEAR, taken)
    book.write(page_sheet(page, name))
    fields = {CHANGED: f"Yes: First year is now {first_year}"}
    update_start(book, fields, planning.inputs.is_example)
    settings.apply()
    book.show(name)
