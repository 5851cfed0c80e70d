"""The scenarios that any partner would try, solved as a click does. Prints a table for the docs.

python benchmarks/everyday.py [--only PATTERN] [--rows FILE.csv]
"""

from __future__ import annotations

import argparse
import csv
import random
import re
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cases import FIRMS

from consultplan import schema
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import Inputs, load
from consultplan.inputs.scenarios import Change
from consultplan.inputs.structure import Slice
from consultplan.model.firm import Firm
from consultplan.solving import Job, Parent, Solution, prepare_kernel, solve_all

TIME_LIMIT, GAP = 60, 1e-3  # those of a new workbook
QUICK, PATIENCE = (
    3,
    15,
)  # seconds. After the second, the run is stopped as a user would stop it
RANDOM_CASES = 12
FLEXIBLE, RESTRICTED = (
    Change(schema.PROMOTION_POLICY, one) for one in ("Flexible", "Restricted")
)
SHORT_TEAMS = Change(schema.MAX_SHORT, 0.25)
RULES = {
    "Flexible, short teams": (FLEXIBLE, SHORT_TEAMS),
    "Flexible, rigid teams": (FLEXIBLE,),
    "Restricted, short teams": (RESTRICTED, SHORT_TEAMS),
}


class Case(NamedTuple):
    firm: str
    name: str
    changes: tuple[Change, ...]


def everyday_cases() -> list[Case]:
    changes = defaultdict(list)
    with (FIRMS / "everyday.csv").open() as file:
        for row in csv.DictReader(file):
            change = Change(
                schema.PARAMETER_BY_NAME[row["Parameter"]],
                float(row["Value"]),
                row["Change"] == schema.ChangeKind.MULTIPLY,
                Slice(row["Grade"] or None),
            )
            changes[row["Firm"], row["Scenario"]].append(change)
    return [Case(*key, tuple(own)) for key, own in changes.items()]


def random_cases(firms: list[str]) -> Iterator[Case]:
    """Demand and turnover both move, under one limit that is set against the firm's own size."""
    chance = random.Random(1)
    for number in range(RANDOM_CASES):
        firm = firm_with(name := firms[number % len(firms)])
        leavers, junior = (
            (firm.opening * (firm.turnover + firm.poor_performance)[:, :, 0]).sum(),
            Slice(firm.grades[0]),
        )
        limits = (
            Change(schema.MAX_DISMISSALS, 0.0),
            Change(schema.MAX_HIRES, round(chance.uniform(1, 1.3) * leavers)),
            Change(
                schema.MIN_HIRES, round(chance.uniform(1, 1.3) * leavers), part=junior
            ),
        )
        demand, turnover = (
            round(chance.uniform(0.8, 1.2), 2),
            round(chance.uniform(0.6, 1.2), 2),
        )
        changes = (
            Change(schema.MAX_INCOME, demand, True),
            Change(schema.TURNOVER, turnover, True),
            chance.choice(limits),
        )
        yield Case(name, f"Random {number + 1}", changes)


@cache
def inputs_of(firm: str) -> Inputs:
    return load(FIRMS / firm if (FIRMS / firm).exists() else EXAMPLES / firm)


def firm_with(name: str, *changes: Change) -> Firm:
    return inputs_of(name).variant(inputs_of(name).scenarios["Base"], "", changes).firm


def solved(firm: Firm, parent: Parent | None = None) -> Solution:
    started = time.monotonic()

    def watch(text: str, done: float | None = None) -> None:
        if text != "Stopping." and time.monotonic() > started + PATIENCE:
            raise KeyboardInterrupt

    return solve_all(
        [Job("", firm, time_limit=TIME_LIMIT, target_gap=GAP, parent=parent)], watch
    )[0]


@cache
def base_of(name: str, rules: str) -> Parent:
    firm = firm_with(name, *RULES[rules])
    return Parent(firm.years, solved(firm))


def rows_for(rules: str, cases: list[Case]) -> Iterator[dict[str, object]]:
    for case in cases:
        base = base_of(case.firm, rules)
        found = (
            solved(firm_with(case.firm, *case.changes, *RULES[rules]), base)
            if case.changes
            else base.solution
        )
        gap = 1 if found.gap is None else found.gap
        yield {
            "Rules": rules,
            "Firm": case.firm,
            "Scenario": case.name,
            "Seconds": found.seconds,
            "Gap": gap,
        } | {"Objective": found.objective}


def summary(rows: list[dict[str, object]]) -> str:
    seconds, gaps = ([one[name] for one in rows] for name in ("Seconds", "Gap"))
    quick = sum(
        gap <= GAP and took <= QUICK for took, gap in zip(seconds, gaps, strict=True)
    )
    figures = (
        f"{statistics.median(seconds):.1f}",
        f"{statistics.median(gaps):.2%}",
        f"{max(gaps):.2%}",
    )
    return f"| {rows[0]['Rules']} | {quick} of {len(rows)} | {' | '.join(figures)} | {sum(one > 0.01 for one in gaps)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only",
        default="",
        metavar="PATTERN",
        help="of the rules, firms and scenarios",
    )
    parser.add_argument(
        "--rows", type=Path, metavar="FILE.csv", help="also write a row for each case"
    )
    arguments = parser.parse_args()
    prepare_kernel(print)
    firms = list(dict.fromkeys(case.firm for case in everyday_cases()))
    cases, written = (
        [
            *(Case(name, "Base", ()) for name in firms),
            *everyday_cases(),
            *random_cases(firms),
        ],
        [],
    )
    for rules in RULES:
        chosen = [
            one
            for one in cases
            if re.search(arguments.only, f"{rules} {one.firm} {one.name}")
        ]
        if rows := list(rows_for(rules, chosen)):
            print(summary(rows), flush=True)
            written += rows
        if arguments.rows and rows:
            with arguments.rows.open("w", newline="") as file:
                csv.writer(file).writerows(
                    [written[0], *(one.values() for one in written)]
                )


if __name__ == "__main__":
    main()
