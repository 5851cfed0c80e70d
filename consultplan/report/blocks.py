"""Pages as blocks. A page is described once; the sheets and the PDF each lay it out."""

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
    """How a line of text stands out."""

    PLAIN = auto()
    STRONG = auto()
    QUIET = auto()
    ALERT = auto()
    HEADING = auto()


Entry = str | float | Address | None  # an Address is shown as a link to that cell


@dataclass(frozen=True, kw_only=True)
class _Placed:
    sheet_only: bool = False
    is_detail: bool = False  # only the full PDF has it, after all the answers. In a workbook it is on Figures


@dataclass(frozen=True)
class Text(_Placed):
    text: str
    tone: Tone = Tone.PLAIN


@dataclass(frozen=True)
class KeyFigures(_Placed):
    figures: Sequence[tuple[str, float, Format]]


@dataclass(frozen=True)
class Table(_Placed):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    formats: Sequence[
        Format
    ]  # for each column; with `by_row`, for each row, whose first cell is its label
    by_row: bool = False
    totals: Sequence[int] = ()  # rows that stand out
    wraps: bool = False  # the last column holds sentences
    unprinted: int = 0  # the last so many columns, which a page has no room for
    headings: Sequence[int] = ()  # rows whose one cell heads those below

    def format_at(self, row: int, column: int) -> Format:
        if self.by_row:
            return self.formats[row] if column else TEXT
        return self.formats[column]

    @cached_property
    def texts(self) -> list[list[str]]:
        """The rows as they are shown."""
        return [
            [self.format_at(r, c).text(one) for c, one in enumerate(row)]
            for r, row in enumerate(self.rows)
        ]

    def is_text(self, column: int) -> bool:
        return self.format_at(0, column) == TEXT


@dataclass(frozen=True)
class Charts(_Placed):
    charts: Sequence[Chart]

    def in_rows(self) -> list[list[Chart]]:
        """Charts of one width share a row, which has room for two of the usual."""
        rows: list[list[Chart]] = []
        for chart in self.charts:
            if (
                rows
                and rows[-1][0].width == chart.width
                and len(rows[-1]) < chart.across
            ):
                rows[-1].append(chart)
            else:
                rows.append([chart])
        return rows


Block = Text | KeyFigures | Table | Charts


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    warning: str = ""  # why the page is not to be trusted
    fits_one_page: bool = False

    @property
    def charts(self) -> list[Chart]:
        return [
            chart
            for block in self.blocks
            if isinstance(block, Charts)
            for chart in block.charts
        ]

    def digest(self, drawn_from: object = "") -> str:
        """Equal for pages that look alike, without drawing them. `drawn_from` is whatever only the charts show."""
        blocks = [
            [chart.title for chart in one.charts] if isinstance(one, Charts) else one
            for one in self.blocks
        ]
        return digest_of([self.title, self.subtitle, self.warning, blocks, drawn_from])


def digest_of(content: object) -> str:
    with np.printoptions(
        legacy="1.25"
    ):  # a number prints the same from NumPy and from storage
        return hashlib.sha256(repr((VERSION, content)).encode()).hexdigest()[:16]


def without_repeats(pages: Iterable[Page]) -> Iterator[Page]:
    """Each without the blocks that an earlier one has."""
    said: list[str] = []
    for page in pages:
        keys = [_key(block) for block in page.blocks]
        fresh = [
            block
            for block, key in zip(page.blocks, keys, strict=True)
            if not any(key in one for one in said)
        ]
        yield replace(page, blocks=fresh)
        said += keys


def _key(block: Block) -> str:
    return (
        block.text
        if isinstance(block, Text)
        else f"charts {id(block)}."
        if isinstance(block, Charts)
        else repr(block)
    )
