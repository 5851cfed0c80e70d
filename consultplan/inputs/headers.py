"""Finds a tab's header row, and what each of its columns holds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from .. import schema
from ..errors import Address, Problems
from ..schema import GRADE, YEAR, Column, Kind, Tab
from .files.grid import Cell, Grid
from .names import did_you_mean, key, label_key, label_slip_for
from .units import Unit, split_heading, unit_of
from .values import as_name, year_in

PARAMETER = Column(
    name="Parameter",
    kind=Kind.NAME,
    unit="name",
    help="In a tab with a column for each year: what the row holds",
)
TOTAL_WORDS = frozenset(
    ["total", "totals", "subtotal", "sum", "totaal", "totale", "gesamt", "summe"]
)
_ROWS_SEARCHED = 60
_NO_UNIT = (
    "-",
    "name",
    "text",
    "year",
    "unit",
    "units",
)  # what a row of units says under a key
_REMARKS = frozenset(["note", "notes", "comment", "comments", "source", "id"])


@dataclass
class Header:
    row: int
    columns: dict[int, Column] = field(default_factory=dict)
    spread: dict[int, str | float] = field(
        default_factory=dict
    )  # a column for each grade, or each year
    units: dict[int, Unit] = field(default_factory=dict)
    units_row: int | None = None
    notes: int | None = None
    misspelt: list[Column] = field(default_factory=list)

    def position(self, column: Column) -> int | None:
        return next((at for at, found in self.columns.items() if found == column), None)


def find_header(
    grid: Grid, tab: Tab, grades: Sequence[str], version: float, problems: Problems
) -> Header | None:
    """None if the tab can't be read; `problems` then says why, unless it is empty and optional.

    A heading that only resembles a column newer than the file's format `version` is the user's own.
    """
    known = {label_key(column.name): column for column in tab.columns}
    if YEAR in tab.keys and tab is not schema.SCENARIOS:
        known[label_key(PARAMETER.name)] = PARAMETER
    row = _likeliest_row(
        grid, {*known, *map(label_key, grades if tab is schema.STAFF else ())}, known
    )
    if row is None:
        if grid.rows or not tab.optional:
            names = ", ".join(column.name for column in tab.columns)
            problems.error(
                Address(grid.name, 0),
                f"No header row was found. It should name: {names}.",
            )
        return None
    header, unknown = Header(row), []
    for at, cell in sorted(grid.rows[row].items()):
        column = known.get(label_key(cell)) if isinstance(cell, str) else None
        if column is None:
            unknown.append(at)
            header.notes = at if key(str(cell)) == "notes" else header.notes
        elif column in header.columns.values():
            problems.error(
                Address(grid.name, row, at),
                f"There are two {column.name} columns. Keep one.",
            )
        else:
            header.columns[at] = column
    of_its_time = {
        label: column for label, column in known.items() if column.since <= version
    }
    unknown = [at for at in unknown if not _has_unit(grid, header, at, of_its_time)]
    _read_units_row(grid, header, problems)
    _find_spread(grid, tab, header, unknown, grades)
    for at in (at for at in unknown if at not in header.spread):
        _explain_unknown(
            grid, tab, header, at, known.values(), grades, version, problems
        )
    _check_unheaded(grid, header, problems)
    return header if _is_complete(grid, tab, header, problems) else None


def _has_unit(grid: Grid, header: Header, at: int, known: dict[str, Column]) -> bool:
    name, text = split_heading(_label(grid.rows[header.row][at]))
    column = known.get(label_key(name))
    unit = (
        unit_of(text, column)
        if text and column and header.position(column) is None
        else None
    )
    if unit and column:
        header.columns[at], header.units[at] = column, unit
    return unit is not None


def _has_units(column: Column) -> bool:
    return column.kind in (Kind.WHOLE, Kind.NUMBER, Kind.MONEY, Kind.PERCENT)


def _read_units_row(grid: Grid, header: Header, problems: Problems) -> None:
    cells = {
        at: cell
        for at, cell in grid.rows.get(header.row + 1, {}).items()
        if at in header.columns
    }
    texts = {
        at: _label(cell).strip("()[]")
        for at, cell in cells.items()
        if _has_units(header.columns[at])
    }
    units = {
        at: unit_of(text, header.columns[at])
        for at, text in texts.items()
        if text != "-"
    }
    names_a_place = any(
        key(_label(cells[at])).strip("()[]") not in _NO_UNIT
        for at in cells.keys() - texts.keys()
    )
    figures = [at for at, text in texts.items() if re.search(r"[1-9]", text)]
    has_values = any(not units[at] for at in figures) or len(figures) == len(
        texts
    )  # 1000 alone is a value
    if (
        names_a_place
        or has_values
        or not (any(units.values()) or set(texts.values()) == {"-"})
    ):
        return
    header.units_row = header.row + 1
    for at, unit in units.items():
        if unit is None:
            column = header.columns[at]
            text = f"The unit '{texts[at]}' isn't understood. Give {column.name} in {column.unit}."
            problems.error(Address(grid.name, header.units_row, at), text)
        elif at not in header.units or header.units[at].factor == 1:
            header.units[at] = unit


def _likeliest_row(
    grid: Grid, labels: set[str], known: dict[str, Column]
) -> int | None:
    def score(row: int) -> tuple[int, int, int]:
        texts = [
            as_name(cell)
            for cell in grid.rows[row].values()
            if isinstance(cell, str | float)
        ]
        found = {
            label_key(one) for text in texts for one in (text, split_heading(text)[0])
        }
        return len(found & set(known)), len(found & labels), -row

    best = max(islice(sorted(grid.rows), _ROWS_SEARCHED), key=score, default=None)
    return best if best is not None and score(best)[0] else None


def _find_spread(
    grid: Grid, tab: Tab, header: Header, unknown: list[int], grades: Sequence[str]
) -> None:
    cells = grid.rows[header.row]
    if tab is schema.STAFF and header.position(GRADE) is None:
        by_key = {key(grade): grade for grade in grades}
        header.spread = {
            at: by_key[key(_label(cells[at]))]
            for at in unknown
            if key(_label(cells[at])) in by_key
        }
    elif header.position(PARAMETER) is not None:
        header.spread = {
            at: float(year) for at in unknown if (year := year_in(cells[at]))
        }


def _explain_unknown(
    grid: Grid,
    tab: Tab,
    header: Header,
    at: int,
    known: Iterable[Column],
    grades: Sequence[str],
    version: float,
    problems: Problems,
) -> None:
    cell, where = grid.rows[header.row][at], Address(grid.name, header.row, at)
    label = _label(cell)
    absent = {
        column.name: column for column in known if header.position(column) is None
    }
    if label_key(label) in _REMARKS or TOTAL_WORDS & set(key(label).split()):
        return
    of_its_time = [name for name, column in absent.items() if column.since <= version]
    name, unit = split_heading(label)
    meant = next(
        (absent[one] for one in of_its_time if label_key(one) == label_key(name)), None
    )
    if unit and meant and _has_units(meant):
        problems.error(
            where,
            f"The unit '{unit}' isn't understood. Give {meant.name} in {meant.unit}, and say so here.",
        )
        header.misspelt.append(meant)
    elif slip := label_slip_for(label, of_its_time) or _shortened(label, of_its_time):
        problems.error(
            where, f"There is no column '{label}'. Did you mean '{slip}'? Rename it."
        )
        header.misspelt.append(absent[slip])
    elif not _holds_numbers(grid, header, at):
        return
    elif header.spread and tab is schema.STAFF:
        problems.error(
            where,
            f"'{label}' isn't a grade on the Grades tab.{did_you_mean(label, grades)}",
        )
    elif header.spread:
        problems.error(
            where,
            f"'{label}' isn't a year. Type one, such as 2027, or head the column Notes.",
        )
    elif year_in(cell) and YEAR in tab.keys:
        problems.error(
            where,
            "With a column for each year, add a Parameter column that says what each row holds.",
        )
    else:
        problems.warn(
            where, f"The column '{label}' isn't used.{did_you_mean(label, absent)}"
        )


def _shortened(label: str, names: Iterable[str]) -> str | None:
    """`Line` for `Business line`, or `Turnover rate` for `Turnover`."""
    words = set(key(label).split())
    if not words or words & _REMARKS:
        return None
    alike = [
        name
        for name in names
        if words < set(key(name).split()) or words - {"rate"} == set(key(name).split())
    ]
    return alike[0] if len(alike) == 1 else None


def _check_unheaded(grid: Grid, header: Header, problems: Problems) -> None:
    headed = grid.rows[header.row]
    for row, cells in grid.rows.items():
        stray = [
            at
            for at, cell in cells.items()
            if at not in headed and row > header.row and _is_number(cell)
        ]
        if stray:
            where = Address(grid.name, row, stray[0])
            # In a comma-separated file this is how an unquoted 0,15 or 45,000 shows.
            if grid.point_is_decimal and stray[0] == max(headed) + 1:
                problems.error(
                    where,
                    "This row has more cells than the header. Put quotes around any comma.",
                )
            else:
                problems.warn(
                    where,
                    "This number is in a column with no heading, so it isn't used.",
                )
            return


def _is_complete(grid: Grid, tab: Tab, header: Header, problems: Problems) -> bool:
    needed = {
        schema.SETTINGS: (schema.SETTING, schema.SETTING_VALUE),
        schema.GRADES: (schema.LEVEL, GRADE),
        schema.STAFF: () if header.spread else (GRADE, schema.HEADCOUNT),
        schema.TEAM_MIX: (schema.SHARE,),
        schema.KNOWN_MOVES: tab.keys,
        schema.OVERHEADS: (schema.AMOUNT,),
        schema.SCENARIOS: (schema.SCENARIO, schema.PARAMETER, schema.SCENARIO_VALUE),
    }.get(tab, ())
    found = {*header.columns.values(), *header.misspelt}
    found |= set(needed) & {YEAR, schema.AMOUNT} if header.spread else set()
    missing = [column.name for column in needed if column not in found]
    for name in missing:
        problems.error(
            Address(grid.name, header.row),
            f"There is no {name} column. Add it to this row.",
        )
    return not missing and not any(
        column in needed or column in tab.keys for column in header.misspelt
    )


def _label(cell: Cell) -> str:
    return as_name(cell) if isinstance(cell, str | float) else str(year_in(cell) or "")


def _is_number(cell: Cell | None) -> bool:
    return isinstance(cell, float) or (
        isinstance(cell, str) and cell.strip("-+€$£%., 0123456789") == "" != cell
    )


def _holds_numbers(grid: Grid, header: Header, at: int) -> bool:
    return any(
        _is_number(cells.get(at))
        for row, cells in grid.rows.items()
        if row > header.row
    )
