"""Many tables are easiest to describe a column at a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..report.blocks import Entry, Table
from ..report.formats import Format


class TableColumn(NamedTuple):
    """This is one column of a table, with a cell for each row."""

    heading: str
    cells: Iterable[Entry]
    format: Format


def table_of(
    title: str,
    columns: Sequence[TableColumn],
    *,
    ends_in_a_total: bool = False,
    is_detail: bool = False,
) -> Table:
    """Return the table that has these columns, which must be equally long."""
    cells_by_row = zip(*(column.cells for column in columns), strict=True)
    rows = [list(cells) for cells in cells_by_row]
    table = Table(
        title=title,
        header=[column.heading for column in columns],
        rows=rows,
        formats=[column.format for column in columns],
        is_detail=is_detail,
    )
    if ends_in_a_total:
        return replace(table, totals=[len(rows) - 1])
    return table


def is_shown(values: Iterable[float | None]) -> bool:
    """Tell whether to show a row or column: one that is all zeros is left out."""
    return any(abs(value) > 1e-9 for value in values if value is not None)


def or_nan(figure: float | None) -> float:
    """Return a figure, or NaN if it is None. A table shows NaN as a blank."""
    return math.nan if figure is None else figure
