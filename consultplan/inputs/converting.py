"""This module puts a tab's numbers into the units that the plan uses, and says so."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ..errors import Address, Problems
from ..schema import Column, Kind
from .files.grid import Grid
from .headers import Header
from .units import Unit, currency_in, unit_of
from .values import BadValueError, Reader

# The numbers of one column, by their rows.
_Numbers = dict[int, float]

_ONE_POINT = 0.01
# Each of these signs stands for several currencies, so it contradicts none.
_SHARED_SIGNS = {"$", "¥"}


def in_own_units(
    grid: Grid, header: Header, *, reader: Reader, currency: str, problems: Problems
) -> Grid:
    """Return the grid with its numbers in the units of the schema.

    The grid that is given isn't changed. `currency` is the firm's, as it is typed.
    """
    if not header.units:
        return grid
    rows = {row: dict(cells) for row, cells in grid.rows.items()}
    numbers = {
        position: _bare_numbers(grid, header, position=position, reader=reader)
        for position in header.units
    }
    in_points = _columns_in_points(header, numbers)
    clashing_currencies = _clashing_currencies(header, currency)

    for position, unit in header.units.items():
        column = header.columns[position]
        where = Address(grid.name, header.row, position)
        is_in = f"{column.name} is in {unit.text}"
        factor = _ONE_POINT if position in in_points else unit.factor
        factor /= _scale_of_the_firm(currency, column, unit)
        if factor != 1:
            problems.note(
                where, f"{is_in}, so its numbers are multiplied by {factor:,.10g}."
            )
            for row, number in numbers[position].items():
                rows[row][position] = float(f"{number * factor:.15g}")
        elif unit.is_percent and in_points:
            _refuse_unclear_rates(numbers[position], where, problems)
        if unit.currency in clashing_currencies:
            problems.warn(
                where, f"{is_in}, but other money isn't. Nothing is exchanged."
            )
    return replace(grid, rows=rows)


def _bare_numbers(
    grid: Grid, header: Header, *, position: int, reader: Reader
) -> _Numbers:
    """Return the numbers of a column that have no % sign of their own.

    A cell that can't be read is left for the reader of the rows to name.
    """
    last_header_row = header.units_row or header.row
    column = header.columns[position]
    numbers = {}
    for row, cells in grid.rows.items():
        cell = cells.get(position)
        if row <= last_header_row or cell is None or "%" in str(cell):
            continue
        with suppress(BadValueError):
            numbers[row] = reader.number(cell, column)
    return numbers


def _columns_in_points(header: Header, numbers: dict[int, _Numbers]) -> set[int]:
    """Return the positions of the columns in which 15 stands for 15%.

    Under "%" both 15 and 0.15 may mean that, as a cell that is formatted as a
    percentage holds the latter. A number that is too large for a share settles it.
    """
    in_points = set()
    for position, unit in header.units.items():
        highest = header.columns[position].high
        typed = numbers[position].values()
        if unit.is_percent and any(abs(number) > highest for number in typed):
            in_points.add(position)
    return in_points


def _scale_of_the_firm(currency: str, column: Column, unit: Unit) -> float:
    """Return the scale of the firm's own currency, which may be kEUR itself.

    It counts only where the column's unit names a currency or a scale.
    """
    if column.kind is not Kind.MONEY or (not unit.currency and unit.factor == 1):
        return 1
    firms_unit = unit_of(currency, column)
    return firms_unit.factor if firms_unit else 1


def _refuse_unclear_rates(
    numbers: _Numbers, heading: Address, problems: Problems
) -> None:
    """Refuse a column of small rates beside one that counts in points."""
    if largest := max(numbers.values(), default=0):
        problems.error(
            heading,
            f"Here {largest:g} could be {largest:g}% or {largest:.0%}, as another "
            "column counts in points. Type this tab's rates with the % sign.",
        )


def _clashing_currencies(header: Header, currency: str) -> set[str]:
    """Return the currencies of the firm and of the tab, unless they are all one."""
    currencies = {unit.currency for unit in header.units.values()}
    currencies.add(currency_in(currency))
    currencies -= {"", *_SHARED_SIGNS}
    if len(currencies) == 1:
        return set()
    return currencies
