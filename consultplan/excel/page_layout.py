"""Lays a page out as a sheet."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from itertools import groupby

from ..errors import Address
from ..report import style
from ..report.blocks import Block, Charts, Entry, KeyFigures, Page, Table, Text, Tone
from .book import Alignment, Content, Formula, Look, Picture, Sheet, quoted
from .sheet_names import mark

WARNING_ROW = 2
_ROW_HEIGHT = 15  # points
_LINE = 140  # characters of running text
_NARROWEST, _WIDEST, _WRAPPED = 13, 60, 100  # columns, in characters
_TONES = {
    Tone.PLAIN: Look(),
    Tone.STRONG: Look(colour=style.NAVY, bold=True),
    Tone.HEADING: Look(colour=style.NAVY, bold=True, size=13),
    Tone.QUIET: Look(colour=style.GREY),
    Tone.ALERT: Look(colour=style.ALERT, bold=True),
}
HEADER = Look(colour=style.WHITE, fill=style.NAVY, bold=True)


def page_sheet(page: Page, name: str) -> Sheet:
    layout = Layout(Sheet(name))
    layout.line(page.title, Look(colour=style.NAVY, bold=True, size=18))
    layout.line(f"{page.subtitle} · {mark(name)}", Look(colour=style.GREY, size=9))
    layout.line(page.warning, _TONES[Tone.ALERT])
    layout.blocks([block for block in page.blocks if not block.is_detail])
    return layout.sheet


class Layout:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet

    def blocks(self, blocks: Sequence[Block]) -> None:
        previous = None
        for block in blocks:
            if previous and not (
                isinstance(block, Text) and isinstance(previous, Text | Table)
            ):
                self.sheet.rows.append([])
            if isinstance(block, Text):
                for line in textwrap.wrap(block.text, _LINE, break_on_hyphens=False):
                    self.line(line, _TONES[block.tone])
            elif isinstance(block, KeyFigures):
                self.key_figures(block)
            elif isinstance(block, Charts):
                self.charts(block)
            else:
                self.table(block)
            previous = block

    def add(self, cells: Sequence[Content], looks: Sequence[Look]) -> None:
        """Neighbours that look alike share one block: open Excel formats a block at a time."""
        row, left, blocks = len(self.sheet.rows), 0, self.sheet.looks
        self.sheet.rows.append(list(cells))
        if looks[0].size > Look().size:
            self.sheet.heights[row] = round(1.45 * looks[0].size)
        for look, run in groupby(looks):
            right = left + len(list(run)) - 1
            recent = range(max(len(blocks) - len(looks), 0), len(blocks))
            above = next(
                (
                    k
                    for k in recent
                    if blocks[k][1] == look
                    and blocks[k][0][1:] == (left, row - 1, right)
                ),
                None,
            )
            top = row if above is None else blocks.pop(above)[0][0]
            blocks.append(((top, left, row, right), look))
            left = right + 1

    def line(self, text: str, look: Look) -> None:
        self.add([text or None], [look])

    def widen(self, column: int, characters: float) -> None:
        widths = self.sheet.widths
        widths.extend([_NARROWEST] * (column + 1 - len(widths)))
        widths[column] = max(widths[column], math.ceil(characters))

    def key_figures(self, block: KeyFigures) -> None:
        tile = Look(colour=style.GREY, fill=style.TINT, align="left")
        self.add([label for label, _, _ in block.figures], [tile] * len(block.figures))
        large = tile._replace(colour=style.NAVY, bold=True, size=16)
        self.add(
            [content_of(value) for _, value, _ in block.figures],
            [large._replace(number_format=one.code) for *_, one in block.figures],
        )
        for column, (label, value, shown) in enumerate(block.figures):
            self.widen(column, max(len(label), 1.6 * len(shown.text(value))) + 2)

    def charts(self, block: Charts) -> None:
        for charts in block.in_rows():
            row = len(self.sheet.rows)
            for place, chart in enumerate(charts):
                self.sheet.pictures.append(
                    Picture(
                        chart.title,
                        chart.png,
                        row,
                        place * (chart.width + 6),
                        chart.width,
                        chart.height,
                    )
                )
            self.sheet.rows.extend(
                []
                for _ in range(max(chart.height for chart in charts) // _ROW_HEIGHT + 1)
            )

    def table(self, table: Table) -> None:
        if table.title:
            self.line(table.title, Look(colour=style.NAVY, bold=True, size=13))
        columns = range(len(table.header))
        is_text = [table.is_text(column) for column in columns]
        # Words that follow a number are centred, so that the two don't touch.
        aligns: list[Alignment] = [
            "right"
            if not is_text[c]
            else "center"
            if c and not is_text[c - 1]
            else "left"
            for c in columns
        ]
        run_on = [None] * self._fit_columns(table, is_text[-1])
        self.add(
            [*table.header, *run_on],
            [
                HEADER._replace(align=one)
                for one in (*aligns, *aligns[-1:] * len(run_on))
            ],
        )
        for index, row in enumerate(table.rows):
            if index in table.headings:
                self.line(str(row[0]), _TONES[Tone.STRONG])
                continue
            base = Look(bold=True, fill=style.TINT) if index in table.totals else Look()
            looks = [
                base._replace(
                    number_format=table.format_at(index, c).code,
                    align=aligns[c],
                    colour=style.BLUE if isinstance(row[c], Address) else base.colour,
                )
                for c in columns
            ]
            last, *more = (
                textwrap.wrap(str(row[-1]), _WRAPPED)
                if table.wraps and row[-1]
                else [row[-1]]
            )
            self.add(
                [*map(content_of, [*row[:-1], last]), *run_on],
                looks + looks[-1:] * len(run_on),
            )
            for line in more:
                self.add([*[None] * columns[-1], content_of(line)], looks)

    def _fit_columns(self, table: Table, ends_in_words: bool) -> int:
        """Returns how many empty cells a last column of words runs on into. Widening it would widen other tables."""
        texts = (
            row for index, row in enumerate(table.texts) if index not in table.headings
        )
        lengths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        for column, (label, longest) in enumerate(
            zip(table.header, lengths, strict=True)
        ):
            if not (ends_in_words and column == len(lengths) - 1):
                self.widen(column, max(min(longest, _WIDEST), len(label)) + 2)
        longest = max(
            min(lengths[-1], _WRAPPED if table.wraps else 3 * _NARROWEST),
            len(table.header[-1]),
        )
        self.widen(len(lengths) - 1, 0)
        return longest // _NARROWEST if ends_in_words else 0


def content_of(entry: Entry) -> Content:
    if isinstance(entry, Address):
        target, label = (
            text.replace('"', '""')
            for text in (f"#{quoted(entry.sheet)}!{entry.cell or 'A1'}", str(entry))
        )
        return Formula(f'HYPERLINK("{target}","{label}")', str(entry))
    return None if entry == "" or entry != entry else entry
