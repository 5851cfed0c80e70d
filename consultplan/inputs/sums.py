"""This module reads the tabs whose rows add up: Known moves and Overheads."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import schema
from ..errors import Address, Problems
from ..model.arrays import Floats, divide
from ..schema import AMOUNT, ITEM, OVERHEAD_GROWTH, YEAR, Column
from .headers import TOTAL_WORDS
from .names import key
from .resolve import NO_ROW, Resolved, Resolver, TypedValue
from .structure import Structure
from .tables import InputTable, Row

# One year's amount is hardly an extra if it passes this share of that for each year.
_LARGEST_EXTRA = 0.5


def known_moves_in(
    table: InputTable, structure: Structure, problems: Problems
) -> dict[Column, list[TypedValue]]:
    """Return the joiners and the leavers that are typed on the Known moves tab."""
    entries: dict[Column, list[TypedValue]] = {move: [] for move in table.tab.values}
    for row in table.rows:
        moves = [move for move in entries if move in row.values]
        if not moves:
            continue
        blanks = [column for column in table.tab.keys if column not in row.values]
        if blanks:
            problems.error(
                table.heading(blanks[0])._replace(row=row.where.row),
                f"A known move is of one place in one year. Type its {blanks[0].name}.",
            )
        elif part := structure.slice_of(row, problems, strict=True):
            for move in moves:
                entries[move].append(TypedValue(row.number(move), part, row.cell(move)))
    return entries


def added_up(
    parameter: Column,
    entries: Sequence[TypedValue],
    *,
    resolver: Resolver,
    heading: Address,
) -> Resolved:
    """Give each place the sum of its entries, and the cell of the largest."""
    entries = sorted(entries, key=lambda entry: entry.value)
    shape = resolver.shape_of(schema.PARAMETERS[parameter])
    values = np.zeros(shape)
    source = np.full(shape, NO_ROW)
    for index, entry in enumerate(entries):
        places = resolver.structure.mask(entry.part, resolver.years, shape)
        values[places] += entry.value
        source[places] = index
    cells = (*(entry.cell for entry in entries), heading)
    return Resolved(values, source, cells)


def overhead_rows(table: InputTable, problems: Problems) -> list[Row]:
    """Return the rows of Overheads that have an amount and don't total the others."""
    rows: list[Row] = []
    for row in table.rows:
        if AMOUNT not in row.values:
            if OVERHEAD_GROWTH in row.values:
                problems.warn(
                    row.cell(OVERHEAD_GROWTH),
                    "This row has no Amount, so nothing grows. "
                    "Type it beside its Amount.",
                )
        elif _is_a_total(row, rows):
            problems.note(row.where, "This totals row was skipped.")
        else:
            rows.append(row)
    _warn_of_amounts_meant_to_replace(rows, problems)
    return rows


def _is_a_total(row: Row, above: Sequence[Row]) -> bool:
    """Return whether a row is called a total, and sums all or the last few above it.

    The word alone isn't enough: Total may be the one row of a firm that doesn't
    itemise.
    """
    words = key(row.text(ITEM)).strip(":").split()
    if TOTAL_WORDS.isdisjoint(words):
        return False
    sums = np.cumsum([other.number(AMOUNT) for other in reversed(above)])
    return any(math.isclose(total, row.number(AMOUNT), rel_tol=1e-6) for total in sums)


def _warn_of_amounts_meant_to_replace(rows: Sequence[Row], problems: Problems) -> None:
    """Warn where a large amount for one year adds to the same item's for each year."""
    each_year = {key(row.text(ITEM)): row for row in rows if YEAR not in row.values}
    for row in rows:
        usual = each_year.get(key(row.text(ITEM)))
        if YEAR not in row.values or usual is None:
            continue
        if row.number(AMOUNT) > _LARGEST_EXTRA * usual.number(AMOUNT) > 0:
            problems.warn(
                row.cell(AMOUNT),
                f"This adds to {usual.cell(AMOUNT)}, which is for each year. It "
                "doesn't replace it. Type only the difference, or give this item "
                "another name.",
            )


def overhead_growth(
    rows: Sequence[Row], years: tuple[int, ...], base_year: int
) -> Floats:
    """Return, by year, the factor by which that year's amounts together have grown."""
    typed = np.zeros(len(years))
    grown = np.zeros(len(years))
    years_of_growth = np.maximum(np.array(years) - base_year, 0)
    for row in sorted(rows, key=lambda row: row.number(AMOUNT)):
        applies = np.array([row.values.get(YEAR) in (None, year) for year in years])
        amounts = row.number(AMOUNT) * applies
        rate = float(row.values.get(OVERHEAD_GROWTH, 0))
        typed += amounts
        grown += amounts * (1 + rate) ** years_of_growth
    return divide(grown, typed, 1)
