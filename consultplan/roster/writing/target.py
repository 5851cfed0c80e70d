"""The workbook that a roster is imported into."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from ... import schema
from ...errors import InputError, Problems
from ...excel.book import Book
from ...excel.memory_sheet import read_memory, write_memory
from ...excel.pending import PendingBook
from ...excel.start import CHANGED, update_start
from ...excel.tab_editor import TabEditor
from ...inputs.assumptions import ASSUMED, IMPORTED, assumptions_in
from ...inputs.files.sources import grids_of, tab_named
from ...inputs.firms import Draft, FirmBuilder
from ...inputs.loading import read_inputs
from ...inputs.names import key
from ...inputs.settings_tab import read_settings
from ...inputs.structure import GENERAL
from ...inputs.structure_tabs import read_structure
from ...inputs.table_reading import read_tables
from ...model.firm import Practice
from ...money import in_words
from ...schema import GRADE, INDUSTRY, LINE, PARAMETERS, SETTINGS, Column, Tab, Value
from ..census import Census, Known
from ..rates import moves
from ..rates.estimates import Estimate, headcounts
from ..reading.columns import NOT_USED
from ..reading.readings import COLUMN, CURRENCY, OPTION, Readings
from . import starting_values
from .example import clear_results, example_rows
from .starting_values import Assumed
from .typed_values import Disagreements, in_their_terms, to_write

_NEEDED = (SETTINGS, schema.GRADES, schema.STAFF)
_WITHOUT_PAY = (
    "Costs: Labour cost, for each grade. Type it and import again, and the next two get starting values.",
    "Rates: Bill rate, for each grade (or Demand: Price per hour).",
    "Demand: Max income, for each practice.",
)


class Target:
    def __init__(self, book: Book, called: str) -> None:
        if lacking := [tab.name for tab in _NEEDED if tab not in map(tab_named, book.names)]:
            raise InputError(
                f"{called} isn't a consultplan workbook: it has no {' or '.join(lacking)} tab. Nothing was changed. "
                "Import into a consultplan workbook, or into a name that doesn't exist yet."
            )
        self.book = PendingBook(book)
        self._editors: dict[Tab, TabEditor] = {}
        self.notes: list[str] = []
        self.disagreements = Disagreements(Readings())
        self.read()
        self._example_rows = example_rows(self.tables)
        from_example = sum(len(self._example_rows[tab]) for tab in (schema.STAFF, schema.DEMAND))
        self.holds_example = self.settings.text(schema.FIRM) in schema.EXAMPLE_FIRMS or from_example >= 20
        own = [
            row
            for row in self.tables[schema.STAFF].rows
            if row not in self._example_rows[schema.STAFF] or not self.holds_example
        ]
        self.own_staff = sum(row.number(schema.HEADCOUNT) for row in own if schema.HEADCOUNT in row.values)

    def read(self) -> None:
        """The tabs as they will be once the changes so far are made."""
        for editor in self._editors.values():
            editor.finish()
        problems = Problems()
        self.tables, self._editors = read_tables(grids_of(self.book), problems), {}
        self.settings = read_settings(self.tables[SETTINGS], problems)
        self.structure = read_structure(self.tables, problems)

    def is_current(self) -> bool:
        return self.book.is_current()

    @property
    def known(self) -> Known:
        """A roster with no industry or no line takes the workbook's own, if it has just one."""
        names = ({practice[part] for practice in self.structure.practices} for part in (0, 1))
        only = Practice._make(min(one) if len(one) == 1 and not self.holds_example else GENERAL for one in names)
        currency = "" if self.holds_example else self.settings.text(schema.CURRENCY)
        return Known(self.structure.grades, self.holds_example, only, currency)

    def editor(self, tab: Tab) -> TabEditor:
        if tab not in self._editors:
            self._editors[tab] = TabEditor(self.book, self.tables[tab])
        return self._editors[tab]

    def fill(self, census: Census) -> None:
        if self.holds_example:
            self._remove_example()
        elif (memory := read_memory(self.book.book)).results or memory.adopted:
            if memory.adopted:
                memory.adopted = [replace(one, has_new_staff=True) for one in memory.adopted]
                write_memory(self.book, memory)
            update_start(self.book, {CHANGED: "Yes: a roster was imported"}, False)
        was_assumed = self._withdraw(ASSUMED)
        # A later export of staff alone corrects nothing, and the firm can't be planned without its costs.
        is_set_aside = any(one.chosen == NOT_USED for one in census.readings.made(COLUMN))
        withdrawn = self._withdraw(IMPORTED, () if census.uses("pay") or is_set_aside else (schema.LABOUR_COST,))
        if lost := sorted(withdrawn - {one.parameter for one in census.estimates}, key=str):
            self.notes.append(
                f"The last import's {', '.join(map(str, lost))} had no support in this one, and is withdrawn."
            )
        is_new_firm = not any(schema.MAX_INCOME in row.values for row in self.tables[schema.DEMAND].rows)
        staff = headcounts(census.people)
        if tuple(census.grades) != self.structure.grades:
            self._set_grades(census.grades)
        self.editor(schema.STAFF).remove_all()
        for practice, grade in sorted(staff, key=lambda place: (place[0], census.grades.index(place[1]))):
            self.editor(schema.STAFF).set({**keys_of(grade, practice), schema.HEADCOUNT: staff[practice, grade]})
        counts = [*staff.values(), *(one.person.count for one in census.people.moves if one.day > census.as_of)]
        self._assume_settings(census, is_new_firm and any(count % 1 for count in counts))
        self.disagreements, draft = Disagreements(census.readings), self._draft()
        census.estimates = in_their_terms(census, draft)
        self._write(to_write(census.estimates, draft, self.disagreements), "" if census.is_a_card else IMPORTED)
        for step in (starting_values.working_life, starting_values.prices, starting_values.demand):
            wanted = starting_values.BASES if is_new_firm else {*was_assumed, *lost}
            self._write(step(self._draft(), wanted), ASSUMED)
        self.read()
        self._write_moves(census)
        if census.support_pay and self.has_tab(schema.OVERHEADS):
            self.editor(schema.OVERHEADS).note(
                {schema.ITEM: "Support staff"}, {schema.AMOUNT: census.support_pay}, IMPORTED
            )
            self.notes.append(f"The support staff's pay, {in_words(census.support_pay)} a year, goes to Overheads.")
            self.read()

    @property
    def assumed(self) -> list[str]:
        """In words."""
        typed = {one.parameter: one.row.text(one.column).removesuffix(".0") for one in assumptions_in(self.tables)}
        told = {name: starting_values.BASES.get(name, value) for name, value in typed.items()}
        return [f"{PARAMETERS[name].name}, {name}: {basis}" for name, basis in told.items()]

    def _write_moves(self, census: Census) -> None:
        agreed = moves.known_moves(census.people, census.as_of, self.settings.years[0])
        if self._write_counts(schema.KNOWN_MOVES, agreed):
            joining, leaving = (
                sum(row.get(name, 0) for row in agreed.values()) for name in (schema.JOINING, schema.LEAVING)
            )
            self.notes.append(f"Known moves gets {joining:g} who have signed and {leaving:g} who have given notice.")
        self._write_counts(schema.ACTUALS, moves.actuals(census.people, census.grades, census.end))

    def has_tab(self, tab: Tab) -> bool:
        """It is added if the workbook is older than the tab."""
        if tab not in map(tab_named, self.book.names):
            self.book.add_tab(tab.name, [column.name for column in tab.columns])
            self.read()
        if self.tables[tab].header is None:
            self.notes.append(f"Nothing was written to '{tab.name}', which is a sheet of your own.")
        return self.tables[tab].header is not None

    def _write_counts(self, tab: Tab, counts: moves.Counts) -> bool:
        if not (counts and self.has_tab(tab)):
            return False
        editor = self.editor(tab)
        for (practice, grade, year), values in sorted(counts.items()):
            keys = {**keys_of(grade, practice), schema.YEAR: year}
            agreed = {
                name: value
                for name, value in values.items()
                if self.disagreements.may_write(
                    f"{name}, {grade}, {practice}, {year}", name, editor.number(keys, name), value
                )
            }
            if agreed:
                editor.note(keys, agreed, IMPORTED)
        self.read()
        return True

    def builder(self) -> FirmBuilder:
        self.read()
        return FirmBuilder.read(self.tables, self.structure, self.settings, Problems())

    def _draft(self) -> Draft:
        return self.builder().draft((), Problems())

    def _assume_settings(self, census: Census, has_fractions: bool) -> None:
        usual: dict[Column, Value] = {schema.FIRST_YEAR: census.as_of.year + 1, schema.YEARS: starting_values.YEARS}
        values = {name: value for name, value in usual.items() if not self.settings.number(name) > 0}
        if has_fractions and self.settings.text(schema.ROUNDING) != schema.PeopleRounding.FTE:
            values[schema.ROUNDING] = schema.PeopleRounding.FTE.value
        for name, value in values.items():
            self.editor(SETTINGS).note({schema.SETTING: name.name}, {name: value}, ASSUMED)
        currency = next((one.value for one in census.readings.made(OPTION) if one.label == CURRENCY), "")
        if currency and not self.settings.text(schema.CURRENCY):
            self.editor(SETTINGS).set({schema.SETTING: schema.CURRENCY.name, schema.SETTING_VALUE: currency})

    def _write(self, found: Iterable[Assumed | Estimate], kind: str) -> None:
        by_row: dict[tuple[Tab, str | None, Practice | None], dict[Column, Value]] = defaultdict(dict)
        for one in found:
            by_row[PARAMETERS[one.parameter], one.grade, one.practice][one.parameter] = one.value
        for (tab, grade, practice), values in by_row.items():
            self.editor(tab).note(keys_of(grade, practice), values, kind)

    def _withdraw(self, kind: str, but: Collection[Column] = ()) -> set[Column]:
        """What an earlier import wrote, and nobody has changed since. Returns which rates and costs went."""
        found = [one for one in assumptions_in(self.tables, kind) if one.parameter not in but]
        for _, same in groupby(found, lambda one: id(one.row)):
            first, *others = same
            self.editor(first.tab).forget(first.row, [one.column for one in (first, *others)], kind)
        self.read()
        return {one.parameter for one in found if one.tab in (schema.RATES, schema.COSTS)}

    def _set_grades(self, grades: Sequence[str]) -> None:
        editor, kept = self.editor(schema.GRADES), set(map(key, grades))
        for row in self.tables[schema.GRADES].rows:
            if key(row.text(GRADE)) not in kept:
                editor.remove(row)
        for level, grade in enumerate(grades, 1):
            editor.set({schema.LEVEL: level, GRADE: grade})

    def _remove_example(self) -> None:
        """Rows that the user has changed are theirs, and stay."""
        for tab in schema.TABS[1:]:
            for row in self._example_rows[tab]:
                self.editor(tab).remove(row)
        fresh: Mapping[Column, Value | None] = dict.fromkeys(
            one for one in schema.SETTING_ROWS if one is not schema.FORMAT
        )
        for row in self._example_rows[SETTINGS]:
            setting = schema.SETTING_BY_NAME[row.text(schema.SETTING)]
            if setting in (values := {**fresh, **schema.STARTING_SETTINGS}):
                self.editor(SETTINGS).set({schema.SETTING: setting.name, schema.SETTING_VALUE: values[setting]})
        clear_results(self.book)
        self.read()
        if not any(row.values.keys() & schema.STARTING_RATES.keys() for row in self.tables[schema.RATES].rows):
            self.editor(schema.RATES).set(schema.STARTING_RATES)

    def still_to_fill_in(self) -> list[str]:
        """Everything that stands between the workbook and a plan."""
        has_cost = any(schema.LABOUR_COST in row.values for row in self.tables[schema.COSTS].rows)
        try:
            errors = read_inputs(grids_of(self.book)).errors
        except InputError as error:
            errors = Problems(error.problems).errors
        told = () if has_cost else (schema.COSTS.name, schema.DEMAND.name)
        others = [one for one in errors if one.where.sheet not in told]
        return [*(() if has_cost else _WITHOUT_PAY), *(f"{one.where}: {one.message}" for one in others)]


def keys_of(grade: str | None, practice: Practice | None) -> dict[Column, Value | None]:
    industry, line = practice or (None, None)
    return {INDUSTRY: industry, LINE: line, GRADE: grade}
