"""The tabs whose rows add up: Known moves and Overheads."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import schema
from ..errors import Address, Problems
from ..model.arrays import Floats, divide
from ..schema import Column
from .headers import TOTAL_WORDS
from .names import key
from .resolve import Resolved, Resolver, TypedValue
from .structure import Structure
from .tables import InputTable, Row

_A_WHOLE_YEARS = 0.5  # of the amount for each year: more is hardly an extra


def known_moves_in(
    table: InputTable, structure: Structure, problems: Problems
) -> dict[Column, list[TypedValue]]:
    entries: dict[Column, list[TypedValue]] = {
        column: [] for column in table.tab.values
    }
    for row in (row for row in table.rows if entries.keys() & row.values.keys()):
        if blank := [key for key in table.tab.keys if key not in row.values]:
            where = table.heading(blank[0])._replace(row=row.where.row)
            problems.error(
                where,
                f"A known move is of one place in one year. Type its {blank[0].name}.",
            )
        elif part := structure.slice_of(row, problems, strict=True):
            for name in entries.keys() & row.values.keys():
                entries[name].append(TypedValue(row.number(name), part, row.cell(name)))
    return entries


def added_up(
    entries: Sequence[TypedValue],
    resolver: Resolver,
    shape: tuple[int, ...],
    heading: Address,
) -> Resolved:
    """A place's cell is that of its largest entry."""
    entries = sorted(entries, key=lambda one: one.value)
    values, source = np.zeros(shape), np.full(shape, -1)
    for index, entry in enumerate(entries):
        places = resolver.structure.mask(entry.part, resolver.years, shape)
        values[places] += entry.value
        source[places] = index
    return Resolved(values, source, (*(entry.cell for entry in entries), heading))


def overhead_rows(table: InputTable, problems: Problems) -> list[Row]:
    """Without a row that totals the others."""
    rows: list[Row] = []
    for row in table.rows:
        if schema.AMOUNT not in row.values:
            if schema.OVERHEAD_GROWTH in row.values:
                problems.warn(
                    row.cell(schema.OVERHEAD_GROWTH),
                    "This row has no Amount, so nothing grows. Type it beside its Amount.",
                )
        elif set(
            key(row.text(schema.ITEM)).strip(":").split()
        ) & TOTAL_WORDS and _is_a_sum(row, rows):
            problems.note(row.where, "This totals row was skipped.")
        else:
            rows.append(row)
    each_year = {
        key(row.text(schema.ITEM)): row for row in rows if schema.YEAR not in row.values
    }
    for row in (row for row in rows if schema.YEAR in row.values):
        other = each_year.get(key(row.text(schema.ITEM)))
        if (
            other
            and row.number(schema.AMOUNT)
            > _A_WHOLE_YEARS * other.number(schema.AMOUNT)
            > 0
        ):
            text = f"This adds to {other.cell(schema.AMOUNT)}, which is for each year. It doesn't replace it."
            problems.warn(
                row.cell(schema.AMOUNT),
                f"{text} Type only the difference, or give this item another name.",
            )
    return rows


def _is_a_sum(row: Row, above: Sequence[Row]) -> bool:
    """Of all the rows above it, or of the last few. `Total` may also be the one row of a firm that doesn't itemise."""
    sums = np.cumsum([one.number(schema.AMOUNT) for one in reversed(above)])
    return any(
        math.isclose(one, row.number(schema.AMOUNT), rel_tol=1e-6) for one in sums
    )


def overhead_growth(
    rows: Sequence[Row], years: tuple[int, ...], base_year: int
) -> Floats:
    """By year: the factor by which that year's amounts have grown, taken together."""
    typed, grown, since = (
        np.zeros(len(years)),
        np.zeros(len(years)),
        np.array(years) - base_year,
    )
    for row in sorted(rows, key=lambda one: one.number(schema.AMOUNT)):
        amounts = row.number(schema.AMOUNT) * np.array(
            [row.values.get(schema.YEAR) in (None, one) for one in years]
        )
        typed += amounts
        grown += amounts * (
            1 + float(row.values.get(schema.OVERHEAD_GROWTH, 0))
        ) ** np.maximum(since, 0)
    return divide(grown, typed, 1)
