"""Imports synthetic exports whose truth is known, and counts those that are wrong in silence or need a question.

python benchmarks/rosters.py [EXPORTS]
"""

from __future__ import annotations

import sys
from collections import Counter
from itertools import count, islice, product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))


def main() -> None:
    from tests.support.exports import SHAPES, STYLES, differences, export, imported

    cases = (
        (seed, *kind) for seed in count(1000) for kind in product(SHAPES, STYLES)
    )  # the tests' seeds are lower
    tally: Counter[tuple[str, str]] = Counter()
    for seed, shape, style in islice(cases, int(sys.argv[1]) if sys.argv[1:] else 1000):
        census, asked = imported(one := export(seed, shape, style))
        wrong = differences(census, one.truth)
        outcome = (
            "stuck"
            if census.obstacle
            else "wrong"
            if wrong
            else "asked"
            if asked
            else "right"
        )
        tally[style, outcome] += 1
        if outcome in ("stuck", "wrong") or (outcome, style) == ("asked", "usual"):
            why = list(wrong.items())[:2] if outcome == "wrong" else asked[-1][:150]
            print(
                seed,
                shape,
                style,
                outcome,
                why,
                one.sheets["Staff"][0],
                file=sys.stderr,
            )
    print(
        "| Headings | Right at once | Right once answered | Wrong in silence | Never settled |\n|---|--:|--:|--:|--:|"
    )
    for style in STYLES:
        print(
            f"| {style} | {' | '.join(str(tally[style, one]) for one in ('right', 'asked', 'wrong', 'stuck'))} |"
        )


if __name__ == "__main__":
    main()
