"""Adopts a plan, and moves the workbook on by a year."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .. import schema
from ..analysis.adopted import Adopted
from ..errors import InputError, Problem
from ..inputs.files.sources import grids_of
from ..inputs.loading import Inputs, read_inputs
from ..planning import Planning
from ..report.blocks import Page
from ..report.pages.next_year_page import NEXT_YEAR, next_year_page
from .book import Book
from .layout import page_sheet
from .memory import memory_sheet, sheet_name
from .pending import PendingBook
from .publish import mark_all_stale
from .sheet_names import free_name
from .start import CHANGED, update_start
from .tab_editor import TabEditor


def plan_to_adopt(book: Book, planning: Planning, name: str) -> Adopted:
    scenario, settings = planning.inputs.scenario(name), planning.inputs.settings
    result = planning.memory.current(scenario)
    if result is None:
        raise InputError(f"{scenario.name} has no plan for today's inputs, so there is none to adopt. Solve it first.")
    if scenario.firm.years[0] != settings.years[0]:
        raise InputError(
            f"{scenario.name} has a First year of its own. Adopt a plan that starts in {settings.years[0]}."
        )
    for setting in _changes(planning.inputs):
        if (cell := settings.cells[setting]) != planning.inputs.tables[schema.SETTINGS.name].where and book.has_formula(
            *cell
        ):
            raise InputError(
                [Problem("Error", cell, f"{setting} is a formula, and it would be lost. Type it as a year.")]
            )
    return Adopted.of(scenario, result)


def roll_forward(book: Book, planning: Planning, adopted: Adopted) -> Page:
    """Changes First year and a blank Base year, and no other input. Returns the page of what to update."""
    pending, inputs, memory = PendingBook(book), planning.inputs, planning.memory
    editor = TabEditor(pending, inputs.tables[schema.SETTINGS.name])
    for name, year in _changes(inputs).items():
        editor.set({"Setting": name, "Value": year})
    editor.finish()
    memory.adopt(adopted)
    page = next_year_page(inputs, memory.adopted, list(_new_problems(pending, inputs.problems)))
    pending.apply()
    mark_all_stale(book, memory)
    book.write(memory_sheet(memory, sheet_name(book), [])[0])
    update_start(book, {CHANGED: f"Yes: First year is now {adopted.year + 1}"}, inputs.is_example)
    book.write(page_sheet(page, name := free_name(book, NEXT_YEAR, [one.sheet for one in memory.written.values()])))
    book.show(name)
    return page


def _changes(inputs: Inputs) -> dict[str, int]:
    settings = inputs.settings
    base_year = {} if settings.number(schema.BASE_YEAR.name) else {schema.BASE_YEAR.name: settings.base_year}
    return {"First year": settings.years[0] + 1, **base_year}


def _new_problems(book: Book, before: Sequence[Problem]) -> Iterator[Problem]:
    try:
        problems = read_inputs(grids_of(book)).problems
    except InputError as error:
        problems = error.problems
    return (one for one in problems if one.severity != "Note" and one not in before)
