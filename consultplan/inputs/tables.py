"""Grids to typed tables that remember where each value was typed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from .. import schema
from ..errors import Address, Problems, Severity
from ..schema import GRADE, KEYS, LINE, YEAR, Column, Kind, Tab, Value
from .converting import in_own_units
from .files.grid import Cell, Grid
from .files.sources import find_tabs
from .headers import PARAMETER, TOTAL_WORDS, Header, find_header
from .names import did_you_mean, key, label_key, label_slip_for
from .values import BadValueError, Reader, as_name

FACTOR = Column(
    name="The factor",
    kind=Kind.PERCENT,
    unit="a factor",
    help="What Multiply multiplies by",
    low=-1e6,
    high=1e6,
)
_SETTINGS = {label_key(column.name): column for column in schema.SETTING_ROWS}
# A row that only resembles a later setting may be a user's own from before it, so it gets a warning and no error.
_FIRST_SETTINGS = [column.name for column in schema.SETTING_ROWS if column.since == 1]
_PARAMETERS = {label_key(column.name): column for column in schema.PARAMETERS}

RowCells = dict[Column, tuple[Cell, Address]]


@dataclass
class Row:
    """Blank cells are left out. A number that couldn't be read is NaN, so that it causes no further errors."""

    where: Address
    values: dict[Column, Value] = field(default_factory=dict)
    cells: dict[Column, Address] = field(default_factory=dict)
    note: str = ""

    def text(self, column: Column) -> str:
        return str(self.values.get(column, ""))

    def number(self, column: Column) -> float:
        return float(self.values[column])

    def cell(self, column: Column) -> Address:
        return self.cells.get(column, self.where)


@dataclass
class InputTable:
    tab: Tab
    where: Address  # the header's first cell
    rows: list[Row] = field(default_factory=list)
    header: Header | None = None
    grid: Grid | None = None  # as typed; there if the header is
    damaged: bool = (
        False  # something here couldn't be read, so what seems missing may not be
    )

    def heading(self, column: Column) -> Address:
        at = self.header.position(column) if self.header else None
        return self.where if at is None else self.where._replace(column=at)

    def as_rows(self) -> list[list[Value | None]]:
        rows = [
            [row.values.get(column) for column in self.tab.columns] for row in self.rows
        ]
        return [
            row for row in rows if self.tab is not schema.SETTINGS or row[1] is not None
        ]


InputTables = dict[Tab, InputTable]


def read_tables(grids: Sequence[Grid], problems: Problems) -> InputTables:
    found = find_tabs(grids, problems)
    # A later tab may turn out to be the user's own, so it has no say in how the others write their numbers.
    readers = _readers(list(found.values())) | _readers(
        [found[tab] for tab in schema.TABS if tab.since == 1 and tab in found]
    )
    tables: InputTables = {}
    for tab in schema.TABS:
        grid, own = found.get(tab), Problems()
        if grid and _is_the_users_own(grid, tab, tables, problems):
            grid = None
        tables[tab] = _read_table(grid, tab, tables, readers, own)
        for problem in own:
            stops_nothing = (
                tab is schema.ACTUALS and problem.severity == Severity.ERROR
            )  # no plan rests on that tab
            problems.add(
                replace(problem, severity=Severity.WARNING)
                if stops_nothing
                else problem
            )
    return tables


def _read_table(
    grid: Grid | None,
    tab: Tab,
    tables: InputTables,
    readers: dict[str, Reader],
    problems: Problems,
) -> InputTable:
    grades = (
        [row.text(GRADE) for row in tables[schema.GRADES].rows]
        if schema.GRADES in tables
        else []
    )
    header = (
        find_header(grid, tab, grades, max(_version(tables), tab.since), problems)
        if grid
        else None
    )
    if grid is None or header is None:
        where = Address(grid.name if grid else tab.name)
        return InputTable(
            tab, where, damaged=not tab.optional or bool(grid and grid.rows)
        )
    where = Address(grid.name, header.row, min(header.columns))
    table = InputTable(
        tab, where, header=header, grid=grid, damaged=bool(header.misspelt)
    )
    grid = in_own_units(
        grid,
        header,
        readers[grid.file],
        str(_setting(tables, schema.CURRENCY)),
        problems,
    )
    _TableReader(table, readers[grid.file], problems, set(map(key, grades))).read(
        grid, header
    )
    return table


def _is_the_users_own(
    grid: Grid, tab: Tab, tables: InputTables, problems: Problems
) -> bool:
    """An older file may have a sheet of a later tab's name. It is ours only if its headings leave no doubt."""
    if grid.is_too_large:
        problems.warn(
            Address(grid.name),
            f"This sheet can't be read as the {tab.name} tab, so it isn't used.",
        )
        return True
    if tab.since == 1 or _version(tables) >= tab.since or not grid.rows:
        return False
    doubts = Problems()
    header = find_header(grid, tab, [], tab.since, doubts)
    found = set(header.columns.values()) if header else set()
    is_stamped = _setting(tables, schema.FORMAT) != ""
    if tab is schema.KNOWN_MOVES:
        is_ours = bool(found - set(tab.keys)) or (
            not is_stamped and bool(found or doubts.errors)
        )
    else:
        needed = (
            set(tab.columns)
            if tab in (schema.OVERHEADS, schema.OWN_PLAN) and is_stamped
            else set()
        )
        is_ours = (
            bool(found - set(tab.keys))
            and needed <= found
            and not (list(doubts) and is_stamped)
        )
    if not is_ours:
        names = ", ".join(column.name for column in tab.columns)
        problems.note(
            Address(grid.name),
            f"This is taken for a sheet of your own. To plan with it, head its columns {names}.",
        )
    return not is_ours


def _version(tables: InputTables) -> float:
    stamp = _setting(tables, schema.FORMAT)
    return stamp if isinstance(stamp, float) else 1.0


def _setting(tables: InputTables, setting: Column) -> Value:
    rows = tables[schema.SETTINGS].rows if tables else []
    return next(
        (
            row.values[schema.SETTING_VALUE]
            for row in rows
            if row.text(schema.SETTING) == setting.name
            and schema.SETTING_VALUE in row.values
        ),
        "",
    )


def _readers(grids: list[Grid]) -> dict[str, Reader]:
    def cells_of(file: str) -> Iterator[Cell]:
        for grid in (grid for grid in grids if grid.file == file):
            names = _name_columns(grid)
            yield from (
                cell
                for row in grid.rows.values()
                for at, cell in row.items()
                if at not in names
            )

    files = {grid.file: grid.point_is_decimal for grid in grids}
    return {
        file: Reader.settled_by(cells_of(file), point) for file, point in files.items()
    }


def _name_columns(grid: Grid) -> set[int]:
    """A grade named 1.1, or a note, says nothing about how numbers are written."""
    labels = {
        label_key(column.name)
        for column in (GRADE, schema.INDUSTRY, LINE, schema.SCENARIO)
    }
    labels.add(label_key("Notes"))
    top_rows = [grid.rows[row] for row in sorted(grid.rows)[:20]]
    return {
        at
        for row in top_rows
        for at, cell in row.items()
        if isinstance(cell, str) and label_key(cell) in labels
    }


@dataclass
class _TableReader:
    table: InputTable
    reader: Reader
    problems: Problems
    grades: set[str]

    def read(self, grid: Grid, header: Header) -> None:
        merged = grid.merged_into([*header.columns, *header.spread])
        staff_so_far: dict[int, float] = {}
        for row in (
            row
            for row in sorted(grid.rows)
            if row > header.row and row != header.units_row
        ):
            typed = self._typed(grid, header, row, merged)
            cells = {
                column: typed[at]
                for at, column in header.columns.items()
                if at in typed
            }
            self._warn_if_valueless(grid, row, typed, cells)
            if self._is_remark(typed, cells):
                continue
            is_staff = self.table.tab is schema.STAFF
            if (
                self._is_total(header, typed, cells, staff_so_far)
                if is_staff
                else self._totals_the_grades(cells)
            ):
                self.problems.note(
                    Address(grid.name, row, min(typed)), "This totals row was skipped."
                )
                continue
            note = (
                ""
                if header.notes is None
                else str(grid.rows[row].get(header.notes, ""))
            )
            for one_row in self._unspread(header, typed, cells):
                self._add(Address(grid.name, row, min(header.columns)), one_row, note)

    def _typed(
        self,
        grid: Grid,
        header: Header,
        row: int,
        merged: dict[tuple[int, int], tuple[int, int]],
    ) -> dict[int, tuple[Cell, Address]]:
        typed = {}
        for at in (*header.columns, *header.spread):
            top, left = merged.get((row, at), (row, at))
            cell = grid.rows.get(top, {}).get(left)
            is_key = header.columns.get(at) in KEYS
            if (
                cell is None
                or top <= header.row
                or (left != at and (is_key or isinstance(cell, str)))
            ):
                continue  # a label merged across columns belongs to the first of them
            if (
                (top, left) != (row, at)
                and self.table.tab is schema.STAFF
                and not is_key
            ):
                self.problems.error(
                    Address(grid.name, top, left),
                    "This headcount is merged. Give each its own cell.",
                )
            typed[at] = cell, Address(grid.name, top, left)
        return typed

    def _warn_if_valueless(
        self,
        grid: Grid,
        row: int,
        typed: dict[int, tuple[Cell, Address]],
        cells: RowCells,
    ) -> None:
        keys = {
            column: key(str(cell))
            for column, (cell, _) in cells.items()
            if column in KEYS
        }
        is_a_place = len(keys) > 1 or keys.get(GRADE) in self.grades
        if (
            is_a_place
            and len(keys) == len(typed)
            and not self.table.damaged
            and not TOTAL_WORDS & set(keys.values())
        ):
            where = Address(grid.name, row, max(typed) + 1)
            if self.table.tab is schema.STAFF:
                self.problems.warn(
                    where,
                    "This row has no headcount, so nobody is counted. Type one, or 0.",
                )
            elif self.table.tab not in (schema.GRADES, schema.SCENARIOS):
                self.problems.warn(
                    where,
                    "This row has keys but no value, so it does nothing. Type one, or clear it.",
                )

    def _is_remark(
        self, typed: dict[int, tuple[Cell, Address]], cells: RowCells
    ) -> bool:
        """An empty row, a footnote, or the header repeated."""
        labels = {
            column: label_key(cell)
            for column, (cell, _) in cells.items()
            if isinstance(cell, str)
        }
        if len(typed) == 1 and self.table.tab not in (schema.GRADES, schema.SCENARIOS):
            ((cell, address),) = typed.values()
            # Footnotes start at the left edge. Further in, words are a value that went wrong.
            at_edge = address.column == self.table.where.column
            is_sentence = (
                at_edge
                and isinstance(cell, str)
                and cell[0].isalpha()
                and len(cell.split()) > 2
            )
            is_label = any(column.is_text or column is YEAR for column in cells)
            return (is_sentence or is_label) and not _SETTINGS.keys() & labels.values()
        return (
            not typed
            or sum(label == label_key(column.name) for column, label in labels.items())
            == len(cells)
            > 1
        )

    def _is_total(
        self,
        header: Header,
        typed: dict[int, tuple[Cell, Address]],
        cells: RowCells,
        so_far: dict[int, float],
    ) -> bool:
        """By its label or by its sum. An industry may be called Total, but then its row names a place in full."""
        labels = {
            column: key(str(cell)).strip(":")
            for column, (cell, _) in cells.items()
            if column in KEYS
        }
        counts = {
            at: self._count(cell)
            for at, (cell, _) in typed.items()
            if header.columns.get(at) not in KEYS
        }
        in_full = len(labels) == sum(
            column in KEYS for column in header.columns.values()
        )
        says_total = any(TOTAL_WORDS & set(label.split()) for label in labels.values())
        adds_up = bool(so_far) and all(
            math.isclose(count, so_far.get(at, 0)) for at, count in counts.items()
        )
        if in_full:
            is_total = bool(
                {labels.get(GRADE), labels.get(LINE)} & {*TOTAL_WORDS, "grand total"}
            )
        else:
            is_total = says_total or (
                adds_up and len(labels) < 2 and GRADE not in labels
            )
        for at, count in () if is_total else counts.items():
            so_far[at] = so_far.get(at, 0) + count
        return is_total

    def _totals_the_grades(self, cells: RowCells) -> bool:
        """Its sums may be out of range, so they aren't read."""
        tab = self.table.tab
        if tab in (schema.GRADES, schema.LIMITS, schema.SCENARIOS):
            return False
        labels = {
            one: key(str(cells[one][0]))
            for one in (schema.INDUSTRY, LINE, GRADE)
            if one in cells
        }
        totals = {
            one for one, label in labels.items() if label in TOTAL_WORDS - self.grades
        }
        if (
            tab
            in (schema.TEAM_MIX, schema.KNOWN_MOVES, schema.ACTUALS, schema.OWN_PLAN)
            and GRADE not in labels
        ):
            return bool(totals)  # a place in full may be called anything
        return GRADE in totals

    def _count(self, cell: Cell) -> float:
        try:
            return self.reader.number(cell, schema.HEADCOUNT)
        except BadValueError:
            return math.nan

    def _unspread(
        self, header: Header, typed: dict[int, tuple[Cell, Address]], cells: RowCells
    ) -> Iterator[RowCells]:
        """One row for each value, where the tab has a column for each grade or year."""
        if not header.spread:
            yield cells
            return
        across, column = GRADE, schema.HEADCOUNT
        keys = {one: cell for one, cell in cells.items() if one in KEYS}
        spread = [at for at in header.spread if at in typed]
        if self.table.tab is not schema.STAFF:
            if len(keys) < len(cells) - (PARAMETER in cells) or not spread:
                yield {one: cell for one, cell in cells.items() if one is not PARAMETER}
            known = {label_key(one.name): one for one in self.table.tab.values}
            named = (
                self._named(
                    cells.get(PARAMETER), known, "parameter", typed[spread[0]][1]
                )
                if spread
                else None
            )
            if named is None:
                return
            across, column = YEAR, named
        for at in spread:
            heading = self.table.where._replace(column=at)
            yield {**keys, across: (header.spread[at], heading), column: typed[at]}

    def _add(self, where: Address, cells: RowCells, note: str) -> None:
        row = Row(
            where,
            cells={column: address for column, (_, address) in cells.items()},
            note=note,
        )
        for column, (cell, address) in cells.items():
            if column in KEYS and isinstance(cell, str) and key(cell) == "all":
                continue
            if column.kind is not Kind.ANY and column is not PARAMETER:
                row.values[column] = self._value(cell, column, address)
        if self.table.tab in (
            schema.SETTINGS,
            schema.SCENARIOS,
        ) and not self._add_named_value(row, cells):
            return
        unread = {name for name, value in row.values.items() if value != value}
        if unread & set(KEYS) and self.table.tab is not schema.SCENARIOS:
            self.table.damaged = True
        else:
            self.table.rows.append(row)

    def _add_named_value(self, row: Row, cells: RowCells) -> bool:
        """On Settings and Scenarios, another cell of the row says what kind of value it is."""
        if self.table.tab is schema.SETTINGS:
            if self._is_own_setting(row):
                return False
            label = schema.SETTING
            value = schema.SETTING_VALUE
            known = _SETTINGS
        else:
            label = schema.PARAMETER
            value = schema.SCENARIO_VALUE
            known = _PARAMETERS
            if label not in cells and value not in cells:
                return True  # a scenario, or an alternative, that changes nothing
        column = self._named(cells.get(label), known, label.name.lower(), row.where)
        if column is None:
            row.values[value] = math.nan
            return label is schema.PARAMETER
        row.values[label] = column.name
        if value in cells:
            cell, address = cells[value]
            multiplies = row.text(schema.CHANGE) == schema.ChangeKind.MULTIPLY
            row.values[value] = self._value(
                cell, FACTOR if multiplies else column, address
            )
        return True

    def _is_own_setting(self, row: Row) -> bool:
        """A row such as `Prepared by`, which is like none of ours."""
        name = row.text(schema.SETTING)
        ours = [column.name for column in schema.SETTING_ROWS]
        if (
            not name
            or label_key(name) in _SETTINGS
            or label_slip_for(name, _FIRST_SETTINGS)
        ):
            return False
        self.problems.warn(
            row.cell(schema.SETTING),
            f"'{name}' isn't a setting, so it isn't used.{did_you_mean(name, ours)}",
        )
        return True

    def _named(
        self,
        typed: tuple[Cell, Address] | None,
        known: dict[str, Column],
        what: str,
        otherwise: Address,
    ) -> Column | None:
        name = as_name(typed[0]) if typed and isinstance(typed[0], str | float) else ""
        if label_key(name) in known:
            return known[label_key(name)]
        guess = did_you_mean(name, [column.name for column in known.values()])
        text = (
            f"There is no {what} '{name}' here.{guess}"
            if name
            else f"This row names no {what}. Type one."
        )
        self.problems.error(typed[1] if typed else otherwise, text)
        self.table.damaged = True
        return None

    def _value(self, cell: Cell, column: Column, address: Address) -> Value:
        try:
            if (
                column is YEAR
                and isinstance(cell, str)
                and cell.endswith(schema.ONWARDS)
            ):
                return self._year_onwards(cell)
            return self.reader.read(cell, column)
        except BadValueError as error:
            self.problems.error(address, str(error))
            return math.nan

    def _year_onwards(self, text: str) -> str:
        if self.table.tab is not schema.SCENARIOS:
            raise BadValueError(
                f"Only a scenario takes a year such as '{text}'. Type a row for each year here."
            )
        return f"{self.reader.read(text.removesuffix(schema.ONWARDS).strip(), YEAR):.0f}{schema.ONWARDS}"
