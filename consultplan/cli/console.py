"""What the terminal shows of a run."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..analysis.result import SolvedScenario
from ..report.blocks import Entry, Page, Table, Text
from ..report.formats import GAP, TENTHS, TEXT, WHOLE, money_format
from ..schema import BASE
from ..solving import COMPILING, Tell


@contextmanager
def progress() -> Iterator[Tell]:
    """A bar in a terminal; in a log, a line every few seconds of a long solve."""
    if not sys.stderr.isatty():
        yield _LogLines()
        return
    from tqdm import tqdm

    with tqdm(total=1.0, bar_format="{bar:20} {elapsed} {desc}", leave=False, dynamic_ncols=True, miniters=0) as bar:

        def tell(text: str, done: float | None = None) -> None:
            bar.n = bar.n if done is None else done
            bar.set_description_str(text)

        yield tell


@dataclass
class _LogLines:
    last: float = field(default_factory=time.monotonic)

    def __call__(self, text: str, done: float | None = None) -> None:
        if text == COMPILING or time.monotonic() > self.last + 5:
            print(text, file=sys.stderr, flush=True)
            self.last = time.monotonic()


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
    money, change = (money_format((row[2] for row in rows), signed, in_full=True) for signed in (False, True))
    print_table(Table("", header, rows, [TEXT, TEXT, money, change, money, WHOLE, WHOLE, GAP, TENTHS]))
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
