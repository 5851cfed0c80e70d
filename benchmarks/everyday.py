"""Solve the scenarios that any partner would try, as a click does.

This prints the rows of a table for the docs.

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

from cases import FIRMS, folder_of

from consultplan import schema
from consultplan.inputs.loading import Inputs, load
from consultplan.inputs.scenarios import Change
from consultplan.inputs.structure import Slice
from consultplan.model.firm import Firm
from consultplan.solving import Job, Parent, Solution, prepare_kernel, solve_all

# These two are the settings of a new workbook.
TIME_LIMIT = 60
TARGET_GAP = 1e-3

QUICK_SECONDS = 3
PATIENCE_SECONDS = 15  # After this, a search is stopped as a user would stop it.
WIDE_GAP = 0.01
RANDOM_CASES = 12

FLEXIBLE = Change(schema.PROMOTION_POLICY, "Flexible")
RESTRICTED = Change(schema.PROMOTION_POLICY, "Restricted")
SHORT_TEAMS = Change(schema.MAX_SHORT, 0.25)
# Every case is solved under each of these sets of rules.
RULES = {
    "Flexible, short teams": (FLEXIBLE, SHORT_TEAMS),
    "Flexible, rigid teams": (FLEXIBLE,),
    "Restricted, short teams": (RESTRICTED, SHORT_TEAMS),
}


class Case(NamedTuple):
    """A case is one scenario of a firm. Base has no changes."""

    firm: str
    scenario: str
    changes: tuple[Change, ...]


class Row(NamedTuple):
    """A row says how the search went for one case, under one set of rules."""

    rules: str
    firm: str
    scenario: str
    seconds: float
    gap: float  # This is 1 where the search gave none.
    objective: float | None


def all_cases() -> list[Case]:
    """Return each firm's Base, then the everyday cases, and then the random ones."""
    everyday = everyday_cases()
    firms = list(dict.fromkeys(case.firm for case in everyday))
    bases = [Case(firm, "Base", changes=()) for firm in firms]
    return [*bases, *everyday, *random_cases(firms)]


def everyday_cases() -> list[Case]:
    """Read the cases that everyday.csv lists."""
    changes_by_case = defaultdict(list)
    with (FIRMS / "everyday.csv").open() as file:
        for row in csv.DictReader(file):
            change = Change(
                parameter=schema.PARAMETER_BY_NAME[row["Parameter"]],
                value=float(row["Value"]),
                multiplies=row["Change"] == schema.ChangeKind.MULTIPLY,
                part=Slice(grade=row["Grade"] or None),
            )
            changes_by_case[row["Firm"], row["Scenario"]].append(change)
    return [
        Case(firm, scenario, tuple(changes))
        for (firm, scenario), changes in changes_by_case.items()
    ]


def random_cases(firms: list[str]) -> Iterator[Case]:
    """Yield seeded cases for the firms in turn."""
    chance = random.Random(1)
    for number in range(RANDOM_CASES):
        name = firms[number % len(firms)]
        changes = random_changes(firm_with(name), chance)
        yield Case(name, f"Random {number + 1}", changes)


def random_changes(firm: Firm, chance: random.Random) -> tuple[Change, ...]:
    """Move both demand and turnover, under one limit that suits the firm's size."""
    first_year_rate = (firm.turnover + firm.poor_performance)[:, :, 0]
    leavers = (firm.opening * first_year_rate).sum()
    most_hires = round(chance.uniform(1, 1.3) * leavers)
    fewest_juniors = round(chance.uniform(1, 1.3) * leavers)
    demand = round(chance.uniform(0.8, 1.2), 2)
    turnover = round(chance.uniform(0.6, 1.2), 2)
    limits = (
        Change(schema.MAX_DISMISSALS, 0.0),
        Change(schema.MAX_HIRES, most_hires),
        Change(schema.MIN_HIRES, fewest_juniors, part=Slice(grade=firm.grades[0])),
    )
    return (
        Change(schema.MAX_INCOME, demand, multiplies=True),
        Change(schema.TURNOVER, turnover, multiplies=True),
        chance.choice(limits),
    )


@cache
def inputs_of(firm: str) -> Inputs:
    """Load a firm by its name, once."""
    return load(folder_of(firm))


def firm_with(name: str, *changes: Change) -> Firm:
    """Return the named firm's Base, after these changes."""
    inputs = inputs_of(name)
    return inputs.variant(inputs.scenarios["Base"], "", changes).firm


def solved(firm: Firm, parent: Parent | None = None) -> Solution:
    """Solve a firm, and interrupt the search when a user's patience would end."""
    deadline = time.monotonic() + PATIENCE_SECONDS

    def watch(text: str, done: float | None = None) -> None:
        # A search that is already stopping is left to hand over its best plan.
        if text != "Stopping." and time.monotonic() > deadline:
            raise KeyboardInterrupt

    job = Job("", firm, time_limit=TIME_LIMIT, target_gap=TARGET_GAP, parent=parent)
    (solution,) = solve_all([job], watch)
    return solution


@cache
def base_of(name: str, rules: str) -> Parent:
    """Solve the named firm's Base once, for its other scenarios to start from."""
    firm = firm_with(name, *RULES[rules])
    return Parent(firm.years, solved(firm))


def row_for(case: Case, rules: str) -> Row:
    """Solve a case under one set of rules."""
    base = base_of(case.firm, rules)
    if case.changes:
        solution = solved(firm_with(case.firm, *case.changes, *RULES[rules]), base)
    else:
        solution = base.solution
    return Row(
        rules=rules,
        firm=case.firm,
        scenario=case.scenario,
        seconds=solution.seconds,
        gap=1 if solution.gap is None else solution.gap,
        objective=solution.objective,
    )


def summary(rules: str, rows: list[Row]) -> str:
    """Return the line of the table for one set of rules."""
    seconds = [row.seconds for row in rows]
    gaps = [row.gap for row in rows]
    quick = sum(row.gap <= TARGET_GAP and row.seconds <= QUICK_SECONDS for row in rows)
    wide = sum(gap > WIDE_GAP for gap in gaps)
    cells = [
        rules,
        f"{quick} of {len(rows)}",
        f"{statistics.median(seconds):.1f}",
        f"{statistics.median(gaps):.2%}",
        f"{max(gaps):.2%}",
        str(wide),
    ]
    return f"| {' | '.join(cells)} |"


def write_rows(rows: list[Row], path: Path) -> None:
    """Write the rows as a CSV file."""
    header = [name.capitalize() for name in Row._fields]
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def parse_arguments() -> argparse.Namespace:
    """Read the command line."""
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
    return parser.parse_args()


def main() -> None:
    """Solve the cases that were asked for, and print a line for each set of rules."""
    arguments = parse_arguments()
    prepare_kernel(print)
    cases = all_cases()
    all_rows = []
    for rules in RULES:
        rows = [
            row_for(case, rules)
            for case in cases
            if re.search(arguments.only, f"{rules} {case.firm} {case.scenario}")
        ]
        if not rows:
            continue
        print(summary(rules, rows), flush=True)
        all_rows += rows
        # Writing after each set keeps the rows so far, if the run is cut short.
        if arguments.rows:
            write_rows(all_rows, arguments.rows)


if __name__ == "__main__":
    main()
