"""Describes a page as blocks, which the sheets and the PDF each lay out."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from ..errors import Address
from ..version import VERSION
from .charts.chart import Chart
from .formats import TEXT, Format


class Tone(Enum):
    """A tone says how a line of text stands out."""

    PLAIN = auto()
    STRONG = auto()
    QUIET = auto()
    ALERT = auto()
    HEADING = auto()


# What a table holds in one cell. An Address is shown as a link to that cell.
Entry = str | float | Address | None


@dataclass(frozen=True, kw_only=True)
class _Placed:
    """Every block says where it is shown.

    Attributes:
        sheet_only: The PDF leaves it out.
        is_detail: Only the full PDF has it, after all the answers. In a workbook, its
            numbers are on Figures.
    """

    sheet_only: bool = False
    is_detail: bool = False


@dataclass(frozen=True)
class Text(_Placed):
    """This block is a paragraph or a heading."""

    text: str
    tone: Tone = Tone.PLAIN


@dataclass(frozen=True)
class KeyFigures(_Placed):
    """This block is a row of large numbers, each given as label, value and format."""

    figures: Sequence[tuple[str, float, Format]]


@dataclass(frozen=True)
class Table(_Placed):
    """This block is a table with a title and a header.

    Attributes:
        formats: The format of each column or, if `by_row`, of each row.
        by_row: Each row has one format, but for its first cell, which is its label.
        totals: The rows that stand out.
        wraps: The last column holds sentences.
        unprinted: How many of the last columns a printed page has no room for.
        headings: The rows whose one cell heads those below.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    formats: Sequence[Format]
    by_row: bool = False
    totals: Sequence[int] = ()
    wraps: bool = False
    unprinted: int = 0
    headings: Sequence[int] = ()

    def format_at(self, row: int, column: int) -> Format:
        """Return the format of one cell."""
        if not self.by_row:
            return self.formats[column]
        return TEXT if column == 0 else self.formats[row]

    @cached_property
    def texts(self) -> list[list[str]]:
        """Return the rows as they are shown."""
        return [self._texts_in(row) for row in range(len(self.rows))]

    def _texts_in(self, row: int) -> list[str]:
        return [
            self.format_at(row, column).text(entry)
            for column, entry in enumerate(self.rows[row])
        ]

    def is_text(self, column: int) -> bool:
        """Return whether a column holds words, going by its first row."""
        return self.format_at(0, column) == TEXT


@dataclass(frozen=True)
class Charts(_Placed):
    """This block is a set of charts, side by side where they fit."""

    charts: Sequence[Chart]

    def in_rows(self) -> list[list[Chart]]:
        """Return the charts in rows. Those of one width share a row while they fit."""
        rows: list[list[Chart]] = []
        for chart in self.charts:
            if rows and _has_room_for(chart, rows[-1]):
                rows[-1].append(chart)
            else:
                rows.append([chart])
        return rows


def _has_room_for(chart: Chart, row: list[Chart]) -> bool:
    return row[0].width == chart.width and len(row) < chart.across


Block = Text | KeyFigures | Table | Charts


@dataclass(frozen=True)
class Page:
    """A page becomes one sheet of the workbook, or one section of the PDF.

    Attributes:
        warning: Why the page is not to be trusted, if it isn't.
        fits_one_page: The PDF shrinks it to one side of paper.
    """

    title: str
    subtitle: str
    blocks: Sequence[Block]
    warning: str = ""
    fits_one_page: bool = False

    @property
    def charts(self) -> list[Chart]:
        """Return all of the page's charts."""
        charts: list[Chart] = []
        for block in self.blocks:
            if isinstance(block, Charts):
                charts += block.charts
        return charts

    def digest(self, drawn_from: object = "") -> str:
        """Return a digest that is equal for pages that look alike.

        The charts aren't drawn, so `drawn_from` must hold whatever only they show.
        """
        blocks: list[object] = []
        for block in self.blocks:
            if isinstance(block, Charts):
                blocks.append([chart.title for chart in block.charts])
            else:
                blocks.append(block)
        return digest_of([self.title, self.subtitle, self.warning, blocks, drawn_from])


def digest_of(content: object) -> str:
    """Return a short digest of the `repr` of `content`, and of our version."""
    # This way a number prints the same from NumPy and from storage.
    with np.printoptions(legacy="1.25"):
        text = repr((VERSION, content))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def without_repeats(pages: Iterable[Page]) -> Iterator[Page]:
    """Yield each page without the blocks that an earlier page has, even as a part."""
    said: list[str] = []
    for page in pages:
        keys = [_key(block) for block in page.blocks]
        fresh = [
            block
            for block, key in zip(page.blocks, keys, strict=True)
            if not any(key in earlier for earlier in said)
        ]
        yield replace(page, blocks=fresh)
        said += keys


def _key(block: Block) -> str:
    """Return the text by which a block is known when it comes again."""
    if isinstance(block, Text):
        return block.text
    if isinstance(block, Charts):
        return f"charts {id(block)}."
    return repr(block)
