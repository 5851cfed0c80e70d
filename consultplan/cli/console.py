"""What the terminal shows of a run."""

from __future__ import annotations

import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..analysis.result import SolvedScenario
from ..report.blocks import CHANGE, GAP, TENTHS, TEXT, WHOLE, Entry, Page, Table, Text
from ..schema import BASE
from ..solving import COMPILING, Tell


@contextmanager
def progress() -> Iterator[Tell]:
    """One line that rewrites itself in a terminal; in a log, a line every few seconds of a long solve."""
    last = time.monotonic()

    def tell(text: str) -> None:
        nonlocal last
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)
        elif text == COMPILING or time.monotonic() > last + 5:
            print(text, file=sys.stderr, flush=True)
            last = time.monotonic()

    try:
        yield tell
    finally:
        if sys.stderr.isatty():
            tell("")


def print_results(results: Sequence[SolvedScenario], currency: str) -> None:
    base = next((one.totals["profit"] for one in results if one.name == BASE and one.has_plan), None)
    rows: list[list[Entry]] = []
    for one in results:
        profit = one.totals.get("profit")
        difference = None if base is None or profit is None else profit - base
        figures = map(one.totals.get, ("penalty", "headcount", "hired"))
        rows.append(
            [one.name, one.solution.status, profit, difference, *figures, one.solution.gap, one.solution.seconds]
        )
    header = [
        "Scenario",
        "Status",
        f"Profit {currency}".strip(),
        "Against Base",
        "Penalty",
        "Staff",
        "Hires",
        "Gap",
        "Seconds",
    ]
    print_table(Table("", header, rows, [TEXT, TEXT, WHOLE, CHANGE, WHOLE, WHOLE, WHOLE, GAP, TENTHS]))
    for one in results:
        for message in one.solution.messages:
            print(f"{one.name}: {message}")


def print_page(page: Page) -> None:
    print(page.title)
    for block in page.blocks:
        if isinstance(block, Text):
            print(block.text)
        elif isinstance(block, Table):
            print(f"\n{block.title}")
            print_table(block)


def print_table(table: Table) -> None:
    lines = [list(table.header), *table.texts]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (text.ljust(widths[c]) if table.is_text(c) else text.rjust(widths[c]) for c, text in enumerate(line))
        print("  ".join(cells).rstrip())
