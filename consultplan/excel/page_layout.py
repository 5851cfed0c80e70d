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
TITLE = Look(colour=style.NAVY, bold=True, size=18)
SMALL_PRINT = Look(colour=style.GREY, size=9)
HEADER = Look(colour=style.WHITE, fill=style.NAVY, bold=True)
_PLAIN = Look()
_TOTAL = Look(bold=True, fill=style.TINT)
_TONES = {
    Tone.PLAIN: _PLAIN,
    Tone.STRONG: Look(colour=style.NAVY, bold=True),
    Tone.HEADING: Look(colour=style.NAVY, bold=True, size=13),
    Tone.QUIET: Look(colour=style.GREY),
    Tone.ALERT: Look(colour=style.ALERT, bold=True),
}
_TILE_LABEL = Look(colour=style.GREY, fill=style.TINT, align="left")
_TILE_VALUE = _TILE_LABEL._replace(colour=style.NAVY, bold=True, size=16)
# A tile's value is so many times as wide as plain text.
_TILE_VALUE_WIDTH = 1.6
# A row is so many times as high as its text's size.
_LINE_SPACING = 1.45

# These are in points.
_ROW_HEIGHT = 15
_BETWEEN_CHARTS = 6

# These are in characters.
_RUNNING_TEXT = 140
_WRAPPED_COLUMN = 100
_NARROWEST_COLUMN = 13
_WIDEST_COLUMN = 60
_COLUMN_PADDING = 2


def page_sheet(page: Page, name: str) -> Sheet:
    """Return the sheet of this name that shows a page, without its detail."""
    layout = Layout(Sheet(name))
    layout.line(page.title, TITLE)
    layout.line(f"{page.subtitle} · {mark(name)}", SMALL_PRINT)
    layout.line(page.warning, _TONES[Tone.ALERT])
    layout.blocks([block for block in page.blocks if not block.is_detail])
    return layout.sheet


def content_of(entry: Entry) -> Content:
    """Return what a cell holds to show an entry. An address becomes a link."""
    if isinstance(entry, Address):
        target = _string_literal(f"#{quoted(entry.sheet)}!{entry.cell or 'A1'}")
        label = str(entry)
        return Formula(f"HYPERLINK({target},{_string_literal(label)})", label)
    is_nan = entry != entry
    return None if entry == "" or is_nan else entry


def _string_literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class Layout:
    """A layout adds rows to the bottom of a sheet, and widens its columns to fit."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet

    def blocks(self, blocks: Sequence[Block]) -> None:
        """Add blocks, a row apart, but with text right below a table or other text."""
        previous = None
        for block in blocks:
            follows_on = isinstance(block, Text) and isinstance(previous, Text | Table)
            if previous is not None and not follows_on:
                self.sheet.rows.append([])
            if isinstance(block, Text):
                self._text(block)
            elif isinstance(block, KeyFigures):
                self._key_figures(block)
            elif isinstance(block, Charts):
                self._charts(block)
            else:
                self._table(block)
            previous = block

    def line(self, text: str, look: Look) -> None:
        """Add a row that holds one text."""
        self.add([text or None], [look])

    def add(self, cells: Sequence[Content], looks: Sequence[Look]) -> None:
        """Add a row of cells, with a look for each.

        Neighbours that look alike share one area, as open Excel formats one at a time.
        """
        row = len(self.sheet.rows)
        self.sheet.rows.append(list(cells))
        if looks[0].size > _PLAIN.size:
            self.sheet.heights[row] = round(_LINE_SPACING * looks[0].size)
        styled = self.sheet.looks
        left = 0
        for look, run in groupby(looks):
            right = left + len(list(run)) - 1
            top = row
            # An area that ends just above this run, and is like it, grows to take it.
            for index in range(max(len(styled) - len(looks), 0), len(styled)):
                area, other_look = styled[index]
                if other_look == look and area[1:] == (left, row - 1, right):
                    top = area[0]
                    del styled[index]
                    break
            styled.append(((top, left, row, right), look))
            left = right + 1

    def _widen(self, column: int, characters: float) -> None:
        """Make a column at least this wide, and give a width to all before it."""
        widths = self.sheet.widths
        while len(widths) <= column:
            widths.append(_NARROWEST_COLUMN)
        widths[column] = max(widths[column], math.ceil(characters))

    def _text(self, block: Text) -> None:
        for line in textwrap.wrap(block.text, _RUNNING_TEXT, break_on_hyphens=False):
            self.line(line, _TONES[block.tone])

    def _key_figures(self, block: KeyFigures) -> None:
        """Add a tile for each figure, with its label above its value."""
        labels = []
        values = []
        value_looks = []
        for column, (label, value, number_format) in enumerate(block.figures):
            labels.append(label)
            values.append(content_of(value))
            value_looks.append(_TILE_VALUE._replace(number_format=number_format.code))
            value_width = _TILE_VALUE_WIDTH * len(number_format.text(value))
            self._widen(column, max(len(label), value_width) + _COLUMN_PADDING)
        self.add(labels, [_TILE_LABEL] * len(labels))
        self.add(values, value_looks)

    def _charts(self, block: Charts) -> None:
        """Add the charts, and the empty rows that they cover."""
        for charts in block.in_rows():
            for position, chart in enumerate(charts):
                picture = Picture(
                    description=chart.title,
                    png=chart.png,
                    row=len(self.sheet.rows),
                    left=position * (chart.width + _BETWEEN_CHARTS),
                    width=chart.width,
                    height=chart.height,
                )
                self.sheet.pictures.append(picture)
            tallest = max(chart.height for chart in charts)
            for _ in range(tallest // _ROW_HEIGHT + 1):
                self.sheet.rows.append([])

    def _table(self, table: Table) -> None:
        if table.title:
            self.line(table.title, _TONES[Tone.HEADING])
        aligns = [_alignment(table, column) for column in range(len(table.header))]
        run_on = self._fit_columns(table)
        header_looks = [HEADER._replace(align=align) for align in aligns]
        self._add_running_on(table.header, header_looks, run_on)
        for index, row in enumerate(table.rows):
            if index in table.headings:
                self.line(str(row[0]), _TONES[Tone.STRONG])
                continue
            looks = _row_looks(table, index, aligns)
            *others, last = row
            more_lines: list[str] = []
            if table.wraps and last:
                last, *more_lines = textwrap.wrap(str(last), _WRAPPED_COLUMN)
            contents = [content_of(entry) for entry in (*others, last)]
            self._add_running_on(contents, looks, run_on)
            blanks = [None] * (len(aligns) - 1)
            for line in more_lines:
                self.add([*blanks, content_of(line)], looks)

    def _add_running_on(
        self, cells: Sequence[Content], looks: list[Look], run_on: int
    ) -> None:
        """Add a row, followed by `run_on` empty cells that look like its last."""
        empty_cells = [None] * run_on
        self.add([*cells, *empty_cells], looks + [looks[-1]] * run_on)

    def _fit_columns(self, table: Table) -> int:
        """Widen the columns, and return how many empty cells the last runs on into.

        A last column of words isn't widened, as that would widen other tables too.
        """
        texts = [
            row for index, row in enumerate(table.texts) if index not in table.headings
        ]
        lengths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        needs = [
            max(min(length, _WIDEST_COLUMN), len(label)) + _COLUMN_PADDING
            for label, length in zip(table.header, lengths, strict=True)
        ]
        last = len(needs) - 1
        for column in range(last):
            self._widen(column, needs[column])
        if not table.is_text(last):
            self._widen(last, needs[last])
            return 0
        self._widen(last, characters=0)
        most = _WRAPPED_COLUMN if table.wraps else 3 * _NARROWEST_COLUMN
        longest = max(min(lengths[last], most), len(table.header[last]))
        return longest // _NARROWEST_COLUMN


def _alignment(table: Table, column: int) -> Alignment:
    if not table.is_text(column):
        return "right"
    # Words that follow a number are centred, so that the two don't touch.
    if column > 0 and not table.is_text(column - 1):
        return "center"
    return "left"


def _row_looks(table: Table, row: int, aligns: list[Alignment]) -> list[Look]:
    base = _TOTAL if row in table.totals else _PLAIN
    looks = []
    for column, align in enumerate(aligns):
        is_link = isinstance(table.rows[row][column], Address)
        look = base._replace(
            number_format=table.format_at(row, column).code,
            align=align,
            colour=style.BLUE if is_link else base.colour,
        )
        looks.append(look)
    return looks
