"""Adopts a plan, and moves the workbook on by a year."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from .. import schema
from ..answers.next_year_page import NEXT_YEAR, next_year_page
from ..errors import InputError, Problem, Severity
from ..excel.adopted_sheet import add_plans, kept_in
from ..excel.book import Book
from ..excel.memory_sheet import keep_adopted, write_memory
from ..excel.page_layout import page_sheet
from ..excel.pending import PendingBook
from ..excel.publish import mark_all_stale
from ..excel.sheet_names import free_name
from ..excel.start import CHANGED, update_start
from ..excel.tab_editor import TabEditor
from ..inputs.files.sources import ADOPTED_SHEET, grids_of
from ..inputs.loading import Inputs, read_inputs
from ..planning.run import Planning
from ..planning.year_checks import amounts_in, values_run_out
from ..report.blocks import Page, Text, Tone
from ..results.adopted import Adopted
from ..results.edits import typed_in
from ..results.memory import Memory
from ..schema import Column


def plan_to_adopt(book: Book, planning: Planning, name: str) -> Adopted:
    """The stored plan, which is the one that was agreed, even if Staff has been updated since."""
    inputs, memory = planning.inputs, planning.memory
    scenario, first = inputs.scenario(name), inputs.settings.years[0]
    stored = memory.results.get(scenario.name)
    result = (
        stored
        if stored and planning.freshness.is_stale(scenario)
        else planning.freshness.current(scenario)
    )
    if scenario.firm.years[0] != first:
        raise InputError(
            f"{scenario.name} has a First year of its own. Adopt a plan that starts in {first}."
        )
    if (
        not (result and result.solution.plan and result.solution.plan.is_complete)
        or result.years[0] != first
    ):
        raise InputError(
            f"{scenario.name} has no plan for {first}, so there is none to adopt. Solve it first."
        )
    _refuse_formulas(book, inputs, _changes(inputs))
    amounts = amounts_in(memory.typed.get(result.typed) or typed_in(inputs))
    return replace(
        Adopted.of(scenario, result),
        amounts=amounts,
        base_year=inputs.settings.base_year,
    )


def as_solved(planning: Planning, adopted: Adopted) -> str:
    """What to say of a plan whose inputs have changed since."""
    is_stale = planning.freshness.is_stale(
        planning.inputs.scenarios[adopted.result.name]
    )
    return (
        f"It is the plan as solved on {adopted.result.solved_at}. The inputs have changed since. "
        * is_stale
    )


def _refuse_formulas(book: Book, inputs: Inputs, settings: Iterable[Column]) -> None:
    for name in settings:
        cell = inputs.settings.cells[name]
        if cell != inputs.tables[schema.SETTINGS].where and book.has_formula(*cell):
            raise InputError(
                [
                    Problem(
                        Severity.ERROR,
                        cell,
                        f"{name} is a formula, and it would be lost. Type it as a year.",
                    )
                ]
            )


def roll_forward(book: Book, planning: Planning, adopted: Adopted) -> Page:
    """Changes First year and a blank Base year, and no other input. Returns the page of what to update."""
    inputs, memory, remark = (
        planning.inputs,
        planning.memory,
        as_solved(planning, adopted),
    )
    keep_adopted(book, [one for one in memory.adopted if one.year != adopted.year])
    book.take_in_changes()
    add_plans(book, [adopted])
    book.take_in_changes()
    if adopted.identity not in [one.identity for one in kept_in(book).plans]:
        raise InputError(
            f"The plan couldn't be kept on the {ADOPTED_SHEET} sheet, so First year stays. Try again."
        )
    memory.adopt(adopted)
    pending = _with_settings(book, inputs, _changes(inputs))
    page = next_year_page(
        inputs,
        adopted.result.name,
        remark,
        list(_new_problems(pending, inputs.problems, memory)),
    )
    _finish(pending, planning, page, adopted.year + 1)
    return page


def year_to_go_back_to(book: Book, planning: Planning) -> Adopted:
    year = planning.inputs.settings.years[0] - 1
    adopted = next((one for one in planning.memory.adopted if one.year == year), None)
    if adopted is None:
        raise InputError(
            f"No plan was adopted for {year}, so there is no Next year to undo."
        )
    _refuse_formulas(book, planning.inputs, [schema.FIRST_YEAR])
    return adopted


def go_back(book: Book, planning: Planning, adopted: Adopted) -> Page:
    """The plan stays on its sheet, and becomes its scenario's stored plan again."""
    planning.memory.results[adopted.result.name] = adopted.result
    text = (
        f"First year is {adopted.year} again. Nothing else was changed, so put back Staff if you have updated it. "
        f"“{adopted.result.name}” stays on the {ADOPTED_SHEET} sheet."
    )
    page = Page(NEXT_YEAR, "Undone", [Text(text, Tone.STRONG)])
    _finish(
        _with_settings(book, planning.inputs, {schema.FIRST_YEAR: adopted.year}),
        planning,
        page,
        adopted.year,
    )
    return page


def _with_settings(
    book: Book, inputs: Inputs, values: dict[Column, int]
) -> PendingBook:
    editor = TabEditor(pending := PendingBook(book), inputs.tables[schema.SETTINGS])
    for name, year in values.items():
        editor.set({schema.SETTING: name.name, schema.SETTING_VALUE: year})
    editor.finish()
    return pending


def _finish(
    settings: PendingBook, planning: Planning, page: Page, first_year: int
) -> None:
    """The settings go last, so that a failure on the way leaves the inputs as they were."""
    book, memory = settings.book, planning.memory
    mark_all_stale(book, memory)
    write_memory(book, memory)
    book.write(
        page_sheet(
            page,
            name := free_name(
                book, NEXT_YEAR, [one.sheet for one in memory.written.values()]
            ),
        )
    )
    update_start(
        book,
        {CHANGED: f"Yes: First year is now {first_year}"},
        planning.inputs.is_example,
    )
    settings.apply()
    book.show(name)


def _changes(inputs: Inputs) -> dict[Column, int]:
    settings = inputs.settings
    base_year = (
        {}
        if settings.number(schema.BASE_YEAR)
        else {schema.BASE_YEAR: settings.base_year}
    )
    return {**base_year, schema.FIRST_YEAR: settings.years[0] + 1}


def _new_problems(
    book: Book, before: Sequence[Problem], memory: Memory
) -> Iterator[Problem]:
    try:
        inputs = read_inputs(grids_of(book))
        problems = (*inputs.problems, *values_run_out(inputs, memory))
    except InputError as error:
        problems = error.problems
    return (
        one for one in problems if one.severity != Severity.NOTE and one not in before
    )
