"""Puts a tab's numbers into the units that the plan uses, and says so."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ..errors import Address, Problems
from ..schema import Kind
from .files.grid import Grid
from .headers import Header
from .units import currency_in, unit_of
from .values import BadValueError, Reader


def in_own_units(
    grid: Grid, header: Header, reader: Reader, currency: str, problems: Problems
) -> Grid:
    if not header.units:
        return grid
    grid = replace(grid, rows={row: dict(cells) for row, cells in grid.rows.items()})
    numbers = {at: _bare_numbers(grid, header, at, reader) for at in header.units}
    # Under "%", 15 and 0.15 both mean 15%: a cell formatted as a percentage holds the latter.
    in_points = {
        at
        for at, unit in header.units.items()
        if unit.is_percent
        and any(abs(one) > header.columns[at].high for one in numbers[at].values())
    }
    for at, unit in header.units.items():
        column, where = header.columns[at], Address(grid.name, header.row, at)
        firms_own = (
            unit_of(currency, column) if column.kind is Kind.MONEY else None
        )  # it may be kEUR itself
        factor = 0.01 if at in in_points else unit.factor
        factor /= (
            firms_own.factor if firms_own and (unit.currency or unit.factor != 1) else 1
        )
        if factor != 1:
            problems.note(
                where,
                f"{column.name} is in {unit.text}, so its numbers are multiplied by {factor:,.10g}.",
            )
            for row, number in numbers[at].items():
                grid.rows[row][at] = float(f"{number * factor:.15g}")
        elif (
            unit.is_percent
            and in_points
            and (largest := max(numbers[at].values(), default=0))
        ):
            text = f"Here {largest:g} could be {largest:g}% or {largest:.0%}, as another column counts in points."
            problems.error(where, f"{text} Type this tab's rates with the % sign.")
        others = {
            currency_in(currency),
            *(one.currency for one in header.units.values()),
        } - {"", "$", "¥"}
        if unit.currency in others and len(others) > 1:
            problems.warn(
                where,
                f"{column.name} is in {unit.text}, but other money isn't. Nothing is exchanged.",
            )
    return grid


def _bare_numbers(
    grid: Grid, header: Header, at: int, reader: Reader
) -> dict[int, float]:
    """A cell that can't be read is left for the tab's reader to name."""
    numbers = {}
    for row, cells in grid.rows.items():
        if (
            row > (header.units_row or header.row)
            and at in cells
            and "%" not in str(cells[at])
        ):
            with suppress(BadValueError):
                numbers[row] = reader.number(cells[at], header.columns[at])
    return numbers
