"""The scenarios that any partner would try, and seeded random ones of the same kinds. Prints a table for the docs.

python benchmarks/everyday.py [--fte] [--random COUNT] [--only PATTERN]
"""

from __future__ import annotations

import argparse
import csv
import math
import random
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from cases import FIRMS

from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import Inputs, load
from consultplan.inputs.scenarios import Change
from consultplan.inputs.structure import Slice
from consultplan.model.firm import Firm
from consultplan.solving import Job, Method, Parent, Solution, solve_all

SHORT, LONG, GAP = 3, 15, 1e-3  # seconds, seconds, and the target gap
POLICIES = {"Restricted": 0.05, "Flexible": 0.01}  # each with the gap to reach in LONG seconds
BEST = FIRMS / "everyday-best.csv"
Best = dict[tuple[str, str, str], int]  # by firm, scenario and policy


class Case(NamedTuple):
    firm: str
    name: str
    changes: tuple[Change, ...]


def everyday_cases() -> list[Case]:
    changes = defaultdict(list)
    with (FIRMS / "everyday.csv").open() as file:
        for row in csv.DictReader(file):
            change = Change(
                row["Parameter"], float(row["Value"]), row["Change"] == "Multiply", Slice(row["Grade"] or None)
            )
            changes[row["Firm"], row["Scenario"]].append(change)
    return [Case(*key, tuple(own)) for key, own in changes.items()]


def random_cases(count: int) -> Iterator[Case]:
    """Demand and turnover both move, under one limit that is set against Base's own plan."""
    chance, firms = random.Random(1), list(dict.fromkeys(case.firm for case in everyday_cases()))
    for number in range(count):
        name = firms[number % len(firms)]
        hired, junior = (
            base_of(name, "Restricted").solution.plan.hired,
            Slice(inputs_of(name).builder.structure.grades[0]),
        )
        limits = (
            Change("Max dismissals", 0.0),
            Change("Max hires", round(chance.uniform(0.8, 1) * hired.sum(axis=(0, 1)).mean())),
            Change("Min hires", round(chance.uniform(1, 1.25) * hired[:, 0].sum(axis=0).mean()), part=junior),
        )
        demand, turnover = round(chance.uniform(0.8, 1.2), 2), round(chance.uniform(0.6, 1.2), 2)
        changes = Change("Max income", demand, True), Change("Turnover", turnover, True), chance.choice(limits)
        yield Case(name, "; ".join(map(str, changes)), changes)


@cache
def inputs_of(firm: str) -> Inputs:
    return load(FIRMS / firm if (FIRMS / firm).exists() else EXAMPLES / firm)


def firm_with(name: str, *changes: Change) -> Firm:
    return inputs_of(name).variant(inputs_of(name).scenarios["Base"], "", changes).firm


def solved(firm: Firm, seconds: float, parent: Parent | None = None, method: Method = "auto") -> Solution:
    return solve_all([Job("", firm, time_limit=seconds, target_gap=GAP, method=method, parent=parent)])[0]


@cache
def base_of(name: str, policy: str) -> Parent:
    firm = firm_with(name, Change("Promotion policy", policy))
    return Parent(firm.years, solved(firm, SHORT))


@contextmanager
def best_so_far() -> Iterator[Best]:
    """The best objective that any run has found. This run adds to the file."""
    with BEST.open(newline="") as file:
        header, *rows = csv.reader(file)
    best = {(firm, name, policy): int(objective) for firm, name, policy, objective in rows}
    yield best
    with BEST.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *((*key, best[key]) for key in sorted(best))])


def in_whole_people(title: str, cases: list[Case], best: Best) -> None:
    for policy, target in POLICIES.items():
        shortfalls, gaps, overruns = [], [], []
        for case in cases:
            firm, base = (
                firm_with(case.firm, *case.changes, Change("Promotion policy", policy)),
                base_of(case.firm, policy),
            )
            early = solved(firm, SHORT, base)
            late = early if early.status == "optimal" else solved(firm, LONG, base)
            worth = [one.objective or 0 for one in (early, late)]
            key = case.firm, case.name, policy
            best[key] = round(max(*worth, best.get(key, 1)))
            shortfalls.append(max(1 - worth[0] / best[key], 0))
            gaps.append(1 if late.gap is None else late.gap)
            overruns += [early.seconds - SHORT, late.seconds - LONG]
            if shortfalls[-1] > 0.01 or gaps[-1] > target:
                print(f"Missed: {case.firm}, {case.name}, {policy}: {shortfalls[-1]:.2%} short, gap {gaps[-1]:.2%}")
        figures = (f"{summary(one):.2%}" for one in (shortfalls, gaps) for summary in (statistics.median, max))
        print(f"| {title} | {policy} | {' | '.join(figures)} | {max(*overruns, 0):.1f} |", flush=True)


def in_fte(cases: list[Case]) -> None:
    for policy in POLICIES:
        plans, bounds = [], []
        for case in cases:
            firm = firm_with(case.firm, *case.changes, Change("Promotion policy", policy), Change("Rounding", "FTE"))
            own = solved(firm, LONG)
            if own.status == "optimal":  # within the target gap, neither method is asked for more
                continue
            single = solved(firm, LONG, method="single")
            plans.append((own.objective or 0) / single.objective - 1 if single.objective else math.inf)
            bounds.append(1 - own.bound / single.bound)
            print(f"{case.firm}, {case.name}, {policy}: plan {plans[-1]:+.3%}, bound {bounds[-1]:+.3%}", flush=True)
        worst = f"{min(plans, default=0):+.2%} | {min(bounds, default=0):+.2%}"
        print(f"| {policy} | {len(cases) - len(plans)} of {len(cases)} | {worst} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fte", action="store_true", help="set the default against --method single, in FTE")
    parser.add_argument("--random", type=int, default=12, metavar="COUNT")
    parser.add_argument("--only", default="", metavar="PATTERN", help="of the everyday firms and scenarios")
    arguments = parser.parse_args()
    cases = [one for one in everyday_cases() if re.search(arguments.only, f"{one.firm} {one.name}")]
    if arguments.fte:
        in_fte(cases)
        return
    for title, chosen in (("Everyday", cases), ("Random", list(random_cases(arguments.random)))):
        if chosen:
            with best_so_far() as best:
                in_whole_people(title, chosen, best)


if __name__ == "__main__":
    main()
