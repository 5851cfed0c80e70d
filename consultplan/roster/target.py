"""The workbook that a roster is imported into."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from .. import schema
from ..errors import InputError, Problems
from ..excel.layout import page_sheet
from ..excel.memory import memory_sheet, read_memory, sheet_name
from ..excel.saved import SavedBook
from ..excel.sheet_names import free_name, is_ours
from ..excel.start import CHANGED, FIELDS, OUTCOME, update_start
from ..excel.template import build_workbook
from ..inputs.loading import read_inputs
from ..inputs.names import key
from ..inputs.sources import EXAMPLES, find_tabs, grids_of, read_grids
from ..inputs.structure import read_settings, read_structure
from ..inputs.tables import Row, read_tables
from ..model.firm import Practice
from ..planning import Memory
from ..report.blocks import Page, Text
from ..report.checks_page import CHECKS
from ..schema import GRADE, INDUSTRY, LINE, PARAMETERS, Tab, Value
from .estimates import Estimate
from .tab_editor import TabEditor

_ONE_FOR_ALL = "General"


class Target:
    def __init__(self, path: Path) -> None:
        self.book = SavedBook(path, None if path.exists() else build_workbook({}, path.suffix.lower() == ".xlsm"))
        grids, problems = grids_of(self.book), Problems()
        self.tables, self.grids = read_tables(grids, problems), find_tabs(grids, problems)
        self.settings = read_settings(self.tables[schema.SETTINGS.name], problems)
        self.structure = read_structure(self.tables, problems)
        self._editors: dict[str, TabEditor] = {}
        examples = [
            read_tables(read_grids(folder), Problems()) for folder in sorted(EXAMPLES.iterdir()) if folder.is_dir()
        ]
        self._example_rows = {
            (name, _content(row)) for tables in examples for name, table in tables.items() for row in table.rows
        }

    def _example_rows_of(self, tab: Tab) -> list[Row]:
        return [row for row in self.tables[tab.name].rows if (tab.name, _content(row)) in self._example_rows]

    @property
    def holds_example(self) -> bool:
        from_example = len(self._example_rows_of(schema.STAFF)) + len(self._example_rows_of(schema.DEMAND))
        return self.settings.text("Firm") in schema.EXAMPLE_FIRMS or from_example >= 20

    def only_practice(self) -> Practice:
        """The names for a roster with no industry or no line: the workbook's own, if it has just one."""
        names = ({practice[part] for practice in self.structure.practices} for part in (0, 1))
        return Practice._make(min(found) if len(found) == 1 else _ONE_FOR_ALL for found in names)

    def _editor(self, tab: Tab) -> TabEditor:
        if tab.name not in self._editors:
            self._editors[tab.name] = TabEditor(self.book, self.tables[tab.name], self.grids.get(tab.name))
        return self._editors[tab.name]

    def fill(
        self, grades: Sequence[str], staff: Mapping[tuple[Practice, str], float], estimates: Sequence[Estimate]
    ) -> None:
        if self.holds_example:
            self._remove_example()
        else:
            update_start(
                self.book, {CHANGED: "Yes: a roster was imported"} if read_memory(self.book).results else {}, False
            )
        if self.holds_example or tuple(grades) != self.structure.grades:
            self._set_grades(grades)
        self._editor(schema.STAFF).remove_all()
        for practice, grade in sorted(staff, key=lambda place: (place[0], grades.index(place[1]))):
            self._editor(schema.STAFF).set({**_keys(grade, practice), "Headcount": staff[practice, grade]})
        for one in estimates:
            self._editor(PARAMETERS[one.parameter][0]).set({**_keys(one.grade, one.practice), one.parameter: one.value})
        for editor in self._editors.values():
            editor.finish()

    def _set_grades(self, grades: Sequence[str]) -> None:
        editor, kept = self._editor(schema.GRADES), set(map(key, grades))
        for row in self.tables[schema.GRADES.name].rows:
            if key(row.text(GRADE.name)) not in kept:
                editor.remove(row)
        for level, grade in enumerate(grades, 1):
            editor.set({"Level": level, GRADE.name: grade})

    def _remove_example(self) -> None:
        """Rows that the user has changed are theirs, and stay."""
        for tab in schema.TABS[1:]:
            for row in self._example_rows_of(tab):
                self._editor(tab).remove(row)
        if self.settings.text("Firm") in schema.EXAMPLE_FIRMS:
            self._editor(schema.SETTINGS).set({"Setting": "Firm", "Value": None})
        memory = read_memory(self.book)
        cleared = Page(
            "Not solved yet", "Cleared by an import", [Text("This sheet held results for the example firm.")]
        )
        for name in {*(one.sheet for one in memory.written.values()), free_name(self.book, CHECKS, ())}:
            if is_ours(self.book, name):
                self.book.write(page_sheet(cleared, name))
        if memory.written:
            self.book.write(memory_sheet(Memory(), sheet_name(self.book), [])[0])
        update_start(self.book, {**dict.fromkeys(FIELDS), OUTCOME: "Not solved yet"}, False)


def still_to_fill_in(book: SavedBook) -> Iterator[str]:
    grids = grids_of(book)
    tables = read_tables(grids, Problems())
    for name in (
        "Max income",
        "Price per hour",
        "Project hours",
        "Turnover",
        "Promotion eligibility",
        "Hiring cost",
        "Dismissal cost",
    ):
        tab, column = PARAMETERS[name]
        if not any(name in row.values for row in tables[tab.name].rows):
            yield f"{tab.name}: {name}" + ("" if column.required else " (0 until then)")
    try:
        errors = read_inputs(grids).errors
    except InputError as error:
        errors = Problems(error.problems).errors
    yield from (f"{one.where}: {one.message}" for one in errors[:12])
    if len(errors) > 12:
        yield f"and {len(errors) - 12} more, which `consultplan check` lists"


def _content(row: Row) -> frozenset[tuple[str, Value]]:
    return frozenset(
        (name, round(value, 9) if isinstance(value, float) else value) for name, value in row.values.items()
    )


def _keys(grade: str, practice: Practice | None) -> dict[str, Value | None]:
    industry, line = practice or (None, None)
    return {INDUSTRY.name: industry, LINE.name: line, GRADE.name: grade}
