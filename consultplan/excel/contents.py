"""Digests of what a sheet holds, which tell whether anyone has changed one of ours since it was written."""

from __future__ import annotations

import hashlib

from ..errors import InputError
from ..inputs.files.grid import Grid
from .book import Book, Sheet


def contents_of(sheet: Sheet) -> str:
    try:
        return _digest(Grid.of(sheet.name, sheet.rows), len(sheet.pictures), "")
    except InputError:
        return "too large to read back, so it is written each time"


def contents_in(book: Book, name: str, warning: str) -> str:
    """Without the `warning` that it was marked with later."""
    try:
        return _digest(book.grid(name), book.chart_count(name), warning)
    except InputError:
        return ""


def _digest(grid: Grid, charts: int, left_out: str) -> str:
    # Twelve digits forgive those that saving in another program drops.
    cells = [
        f"{row} {column} {cell:z.12g}"
        if isinstance(cell, float)
        else f"{row} {column} {cell}"
        for row, line in sorted(grid.rows.items())
        for column, cell in sorted(line.items())
        if cell != left_out
    ]
    return hashlib.sha256(
        "\n".join([str(charts), *cells]).encode(errors="replace")
    ).hexdigest()[:16]
