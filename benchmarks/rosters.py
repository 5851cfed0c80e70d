"""Import synthetic exports whose truth is known.

This counts those that are wrong in silence, and those that need a question.

python benchmarks/rosters.py [EXPORTS]
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from itertools import count, islice, product
from pathlib import Path

# The tests aren't installed with the package.
sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.support.exports import Shape, Style, differences, export, imported

DEFAULT_EXPORTS = 1000
FIRST_SEED = 1000  # The tests' seeds are lower.


class Outcome(StrEnum):
    """An import ends in one of these ways, in the order of the table's columns."""

    RIGHT = "right"
    ASKED = "asked"
    WRONG = "wrong"
    STUCK = "stuck"


def cases() -> Iterator[tuple[int, Shape, Style]]:
    """Yield a seed, a shape and a style of headings for each export, without end."""
    for seed in count(FIRST_SEED):
        for shape, style in product(Shape, Style):
            yield seed, shape, style


def outcome_of(seed: int, shape: Shape, style: Style) -> Outcome:
    """Import one export. If that goes worse than it should, say why on stderr."""
    source = export(seed, shape, style)
    census, asked = imported(source)
    wrong = differences(census, source.truth)

    def explain(outcome: Outcome, why: object) -> None:
        headings = source.sheets["Staff"][0]
        print(seed, shape, style, outcome, why, headings, file=sys.stderr)

    if census.obstacle:
        explain(Outcome.STUCK, asked[-1][:150])
        return Outcome.STUCK
    if wrong:
        explain(Outcome.WRONG, list(wrong.items())[:2])
        return Outcome.WRONG
    if not asked:
        return Outcome.RIGHT
    if style is Style.USUAL:
        explain(Outcome.ASKED, asked[-1][:150])
    return Outcome.ASKED


def main() -> None:
    """Print how many exports of each style end in each way."""
    exports = int(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_EXPORTS
    tally: Counter[tuple[Style, Outcome]] = Counter()
    for seed, shape, style in islice(cases(), exports):
        tally[style, outcome_of(seed, shape, style)] += 1

    print(
        "| Headings | Right at once | Right once answered | Wrong in silence "
        "| Never settled |"
    )
    print("|---|--:|--:|--:|--:|")
    for style in Style:
        counts = [str(tally[style, outcome]) for outcome in Outcome]
        print(f"| {style} | {' | '.join(counts)} |")


if __name__ == "__main__":
    main()
