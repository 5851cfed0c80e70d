"""What the terminal shows of a run."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..answers.compare.comparison import compare
from ..planning.run import Planning
from ..report.blocks import KeyFigures, Page, Table, Text
from ..report.formats import GAP, TENTHS, TEXT, WHOLE, Format, money_format
from ..results.named_figures import RANGE
from ..results.solved_scenario import SolvedScenario
from ..solving import COMPILING, Tell


@contextmanager
def progress() -> Iterator[Tell]:
    """A bar in a terminal; in a log, a line every few seconds of a long solve."""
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


def print_results(results: Sequence[SolvedScenario], planning: Planning) -> None:
    currency, comparison = (
        planning.inputs.currency,
        compare(planning.results(), planning.inputs.scenarios),
    )
    comparison.loc[~comparison["is_fair"], "difference"] = float("nan")
    frame = comparison.reindex([one.name for one in results])
    frame = frame.reindex(
        columns=[*dict.fromkeys([*frame.columns, "headcount", "hired", *RANGE])]
    )
    money, change = (
        money_format(frame["profit"].tolist(), signed, in_full=True)
        for signed in (False, True)
    )
    columns: dict[str, tuple[list[Any], Format]] = {
        "Scenario": ([one.name for one in results], TEXT),
        "Status": ([one.solution.status for one in results], TEXT),
        f"Profit {currency}".strip(): (frame["profit"].tolist(), money),
        "Likely from": (frame["likely_low"].tolist(), money),
        "Up to": (frame["likely_high"].tolist(), money),
        "Gain": (frame["difference"].tolist(), change),
        "Against": (
            frame["reference"].where(frame["difference"].notna(), "").tolist(),
            TEXT,
        ),
        "Penalty": (frame["penalty"].tolist(), money),
        "Staff": (frame["headcount"].tolist(), WHOLE),
        "Hires": (frame["hired"].tolist(), WHOLE),
        "Gap": ([one.solution.gap for one in results], GAP),
        "Seconds": ([one.solution.seconds for one in results], TENTHS),
    }
    rows = [
        list(row)
        for row in zip(*(values for values, _ in columns.values()), strict=True)
    ]
    print_table(
        Table("", list(columns), rows, [shown for _, shown in columns.values()])
    )
    for name, row in frame[frame["reordered"].eq(True)].iterrows():
        later = change.text(row["d_worth"] - row["d_profit"])
        print(
            f"{name}: its gain counts {later} from the look-ahead year and the penalty, as they change the order."
        )
    for one in results:
        for message in one.solution.texts:
            print(f"{one.name}: {message}")


def print_page(page: Page) -> None:
    print(page.title)
    for block in page.blocks:
        if isinstance(block, Text):
            print(block.text)
        elif isinstance(block, KeyFigures):
            print(
                "   ".join(
                    f"{label}: {shown.text(value)}"
                    for label, value, shown in block.figures
                )
            )
        elif isinstance(block, Table):
            print(f"\n{block.title}")
            print_table(block)


def print_table(table: Table) -> None:
    lines = [list(table.header), *table.texts]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (
            text.ljust(widths[c]) if table.is_text(c) else text.rjust(widths[c])
            for c, text in enumerate(line)
        )
        print("  ".join(cells).rstrip())
