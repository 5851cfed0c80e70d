"""Pages as blocks. A page is described once; the sheets and the PDF each lay it out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from ..errors import Address
from .chart import WIDTH, Chart

Tone = Literal["plain", "strong", "quiet", "alert"]


class Format(NamedTuple):
    """One way to show a number, as a spreadsheet and as Python spell it."""

    code: str
    spec: str

    def text(self, value: object) -> str:
        if isinstance(value, int | float):
            if math.isnan(value):
                return ""
            shown = format(value, self.spec)
            return shown if shown.strip("+-0.%") else shown.lstrip("+-")
        return "" if value is None else str(value)


TEXT = Format("General", "")
YEAR = Format("0", ".0f")
WHOLE = Format("#,##0", ",.0f")
TENTHS = Format("#,##0.0", ",.1f")
PERCENT = Format("0.0%", ".1%")
GAP = Format("0.000%", ".3%")
CHANGE = Format("+#,##0;-#,##0;0", "+,.0f")
PERCENT_CHANGE = Format("+0.0%;-0.0%;0.0%", "+.1%")

Entry = str | float | Address | None  # an Address is shown as a link to that cell


@dataclass(frozen=True)
class Text:
    text: str
    tone: Tone = "plain"
    sheet_only: bool = False


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[tuple[str, float, Format]]
    sheet_only: bool = False


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    formats: Sequence[Format]  # for each column; with `by_row`, for each row, whose first cell is its label
    by_row: bool = False
    totals: Sequence[int] = ()  # rows that stand out
    wraps: bool = False  # the last column holds sentences
    sheet_only: bool = False

    def format_at(self, row: int, column: int) -> Format:
        if self.by_row:
            return self.formats[row] if column else TEXT
        return self.formats[column]

    @cached_property
    def texts(self) -> list[list[str]]:
        """The rows as they are shown."""
        return [[self.format_at(r, c).text(one) for c, one in enumerate(row)] for r, row in enumerate(self.rows)]

    def is_text(self, column: int) -> bool:
        return self.format_at(0, column) == TEXT


@dataclass(frozen=True)
class Charts:
    charts: Sequence[Chart]
    sheet_only: bool = False

    def in_rows(self) -> list[list[Chart]]:
        """Two charts of the usual width share a row."""
        rows: list[list[Chart]] = []
        for chart in self.charts:
            if rows and len(rows[-1]) == 1 and rows[-1][0].width == chart.width == WIDTH:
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


def people_format(whole_people: bool) -> Format:
    return WHOLE if whole_people else TENTHS


def amount(money: float, currency: str) -> str:
    return f"{currency} {money:,.0f}".strip()


def in_currency(label: str, currency: str) -> str:
    return f"{label} ({currency})" if currency else label
