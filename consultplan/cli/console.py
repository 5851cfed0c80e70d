"""This is what the terminal shows of a run: its progress, its results and its pages."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..answers.compare.comparison import Standing, compare
from ..answers.table_columns import TableColumn, table_of
from ..planning.run import Planning
from ..report.blocks import KeyFigures, Page, Table, Text
from ..report.formats import GAP, TENTHS, TEXT, WHOLE, Format, money_format
from ..results.solved_scenario import SolvedScenario
from ..solving import COMPILING, Solution, Tell

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def progress() -> Iterator[Tell]:
    """Show progress as a bar in a terminal, or in a log as a line every few seconds."""
    if not sys.stderr.isatty():
        yield _LogLines()
        return
    from tqdm import tqdm

    with tqdm(
        total=1.0,
        bar_format="{bar:20} {elapsed} {desc}",
        leave=False,
        dynamic_ncols=True,
        miniters=0,
    ) as bar:

        def tell(text: str, done: float | None = None) -> None:
            if done is not None:
                bar.n = done
            bar.set_description_str(text)

        yield tell


@dataclass
class _LogLines:
    """This prints progress only now and then, so that a short solve prints none."""

    last_printed: float = field(default_factory=time.monotonic)

    def __call__(self, text: str, done: float | None = None) -> None:
        is_due = time.monotonic() > self.last_printed + _SECONDS_BETWEEN_LINES
        if is_due or text == COMPILING:
            print(text, file=sys.stderr, flush=True)
            self.last_printed = time.monotonic()


def print_results(results: Sequence[SolvedScenario], planning: Planning) -> None:
    """Print a row for each of the results, and then what there is to say of them.

    The figures are those of the plan that is kept. That is an earlier run's, if this
    run was stopped before it found one.
    """
    comparison = compare(planning.results(), planning.inputs.scenarios)
    by_name = {standing.name: standing for standing in comparison.standings}
    standings = [by_name[result.name] for result in results]
    solutions = [result.solution for result in results]
    _print_table(_results_table(standings, solutions, planning.inputs.currency))

    for standing in standings:
        if standing.difference and standing.difference.is_reordered:
            later = _gain_format(standings).text(standing.difference.later)
            print(
                f"{standing.name}: its gain counts {later} from the look-ahead year "
                "and the penalty, as they change the order."
            )
    for result in results:
        for message in result.solution.texts:
            print(f"{result.name}: {message}")


def _gain_format(standings: Sequence[Standing]) -> Format:
    """Return the format for gains, which have as many decimals as the profits."""
    profits = [standing.result.totals.profit for standing in standings]
    return money_format(profits, signed=True, in_full=True)


def _results_table(
    standings: Sequence[Standing], solutions: Sequence[Solution], currency: str
) -> Table:
    """Return the table of results. It shows a gain only where that is fair."""
    gains: list[float | None] = []
    references: list[str | None] = []
    for standing in standings:
        is_fair = standing.difference is not None and standing.difference.is_fair
        gains.append(standing.gain if is_fair else None)
        references.append(standing.reference if is_fair else None)

    plans = [standing.result.totals for standing in standings]
    profits = [plan.profit for plan in plans]
    money = money_format(profits, in_full=True)
    columns = [
        TableColumn("Scenario", [standing.name for standing in standings], TEXT),
        TableColumn("Status", [solution.status for solution in solutions], TEXT),
        TableColumn(f"Profit {currency}".strip(), profits, money),
        TableColumn("Likely from", [plan.likely_low for plan in plans], money),
        TableColumn("Up to", [plan.likely_high for plan in plans], money),
        TableColumn("Gain", gains, _gain_format(standings)),
        TableColumn("Against", references, TEXT),
        TableColumn("Penalty", [plan.penalty for plan in plans], money),
        TableColumn("Staff", [plan.headcount for plan in plans], WHOLE),
        TableColumn("Hires", [plan.hired for plan in plans], WHOLE),
        TableColumn("Gap", [solution.gap for solution in solutions], GAP),
        TableColumn("Seconds", [solution.seconds for solution in solutions], TENTHS),
    ]
    return table_of("", columns)


def print_page(page: Page) -> None:
    """Print a page's title, sentences, key figures and tables, but not its charts."""
    print(page.title)
    for block in page.blocks:
        if isinstance(block, Text):
            print(block.text)
        elif isinstance(block, KeyFigures):
            tiles = [
                f"{label}: {number_format.text(value)}"
                for label, value, number_format in block.figures
            ]
            print("   ".join(tiles))
        elif isinstance(block, Table):
            print(f"\n{block.title}")
            _print_table(block)


def _print_table(table: Table) -> None:
    """Print a table in columns, with text to the left and numbers to the right."""
    lines = [list(table.header), *table.texts]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = []
        for column, (text, width) in enumerate(zip(line, widths, strict=True)):
            is_text = table.is_text(column)
            cells.append(text.ljust(width) if is_text else text.rjust(width))
        print("  ".join(cells).rstrip())
