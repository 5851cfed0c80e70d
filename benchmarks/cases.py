"""The benchmark's firms, as CSV folders. All are synthetic."""

from __future__ import annotations

import csv
import itertools
import random
import shutil
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

from consultplan.inputs.files.sources import EXAMPLES

FIRMS = Path(__file__).parent / "firms"
OFFICE = EXAMPLES / "office"


def best_known() -> dict[tuple[str, str], float]:
    with (FIRMS / "best-known.csv").open() as file:
        return {
            (row["Firm"], row["Scenario"]): float(row["Objective"])
            for row in csv.DictReader(file)
        }


def capped_office(folder: Path) -> Path:
    shutil.copytree(OFFICE, folder)
    _write(
        folder,
        "Limits",
        ["Grade", "Max hires", "Max dismissals"],
        [["", 320, ""], ["Partner", "", 0]],
    )
    return folder


def with_checks(example: str, folder: Path) -> Path:
    """An example with the two scenarios that have one right answer: no carried remainders, and no look ahead."""
    shutil.copytree(EXAMPLES / example, folder)
    rows = [["Check whole", "Remainders", "Dropped"], ["Check FTE", "Rounding", "FTE"]]
    rows += [[name, "Look ahead", 0] for name, *_ in rows]
    if example == "advisory-moves":  # its best-known answers are for full teams
        rows += [[name, "Max short", 0] for name in ("Check whole", "Check FTE")]
        more = (
            ("staying put", "Transfers", "None"),
            ("few transfers", "Max transfers", 10),
            ("no layoffs", "Max dismissals", 0),
        )
        for name, *change in more:
            rows += [
                [f"Check {name}", "Based on", "Check FTE"],
                [f"Check {name}", *change],
            ]
    _write(folder, "Scenarios", ["Scenario", "Parameter", "Value"], rows)
    return folder


def with_scenario(source: Path, folder: Path, parameter: str, value: str) -> Path:
    shutil.copytree(source, folder)
    _write(
        folder,
        "Scenarios",
        ["Scenario", "Parameter", "Value"],
        [[value, parameter, value]],
    )
    return folder


def ten_times(source: Path, folder: Path) -> Path:
    """Ten copies of each industry, whose demand differs by up to 4.5%."""
    shutil.copytree(source, folder)
    for tab in (
        one.stem
        for one in source.glob("*.csv")
        if "Industry" in one.read_text().partition("\n")[0]
    ):
        with (source / f"{tab}.csv").open(newline="") as file:
            rows = list(csv.DictReader(file))
        copies = []
        for row, copy in [
            (one, copy) for one in rows for copy in range(10 if one["Industry"] else 1)
        ]:
            incomes = {
                name: float(row[name]) * (1 + copy / 200)
                for name in row
                if "income" in name and row[name]
            }
            copies.append(
                {
                    **row,
                    **incomes,
                    "Industry": row["Industry"] and f"{row['Industry']} {copy + 1}",
                }.values()
            )
        _write(folder, tab, list(rows[0]), map(list, copies))
    return folder


def ladder_firm(
    folder: Path, practices: int, people: int, grades: int, years: int
) -> Path:
    """Each grade is 70% of the one below and costs 20% more. Demand grows 3% a year; the band is ±15%."""
    names, lines = (
        [f"Grade {g + 1}" for g in range(grades)],
        [f"Line {p + 1}" for p in range(practices)],
    )
    shares = [0.7**g / sum(0.7**k for k in range(grades)) for g in range(grades)]
    folder.mkdir()
    _write(
        folder,
        "Settings",
        ["Setting", "Value"],
        [["First year", 2027], ["Years", years], ["Promotion policy", "Restricted"]],
    )
    _write(
        folder,
        "Grades",
        ["Level", "Grade", "Hiring learning loss", "Pyramid penalty"],
        [[g + 1, name, 0.2, 2500] for g, name in enumerate(names)],
    )
    _write(
        folder,
        "Pyramid",
        ["Grade", "Min share", "Max share"],
        [
            [name, 0.85 * share, 1.15 * share]
            for name, share in zip(names, shares, strict=True)
        ],
    )
    staff = [
        ["Firm", line, name, round(people / practices * share)]
        for line in lines
        for name, share in zip(names, shares, strict=True)
    ]
    _write(folder, "Staff", ["Industry", "Business line", "Grade", "Headcount"], staff)
    income = people / practices * 150_000
    _write(
        folder,
        "Demand",
        ["Min income", "Max income", "Price per hour", "Growth"],
        [[0.8 * income, income, 100, 0.03]],
    )
    _write(
        folder,
        "Rates",
        ["Project hours", "Promotion eligibility", "Turnover", "Passed-over turnover"],
        [[1500, 0.2, 0.15, 0.25]],
    )
    costs = [
        [name, round(40_000 * 1.2**g), 4000, 15_000] for g, name in enumerate(names)
    ]
    _write(
        folder,
        "Costs",
        ["Grade", "Labour cost", "Hiring cost", "Dismissal cost"],
        costs,
    )
    _write(
        folder,
        "Scenarios",
        ["Scenario", "Parameter", "Value"],
        [["Automatic promotion", "Promotion policy", "Automatic"]],
    )
    return folder


def _write(
    folder: Path, tab: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    with (folder / f"{tab}.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def job_history(path: Path, rows: int) -> Path:
    """A synthetic export with a row for each hire, pay change, promotion and exit."""

    def events() -> Iterator[list[object]]:
        chance = random.Random(1)
        for person in itertools.count():
            day, grade, event = (
                date(2012, 1, 1) + timedelta(chance.randrange(5400)),
                1,
                "Hire",
            )
            while day.year < 2027:
                pay = round(40_000 * 1.3**grade * chance.uniform(0.9, 1.1))
                yield [
                    f"E{person}",
                    f"Person {person}",
                    f"G{grade}",
                    f"Line {person % 12}",
                    day,
                    event,
                    1,
                    pay,
                ]
                if event == "Termination":
                    break
                day += timedelta(chance.randrange(100, 400))
                (event,) = chance.choices(
                    ["Pay change", "Promotion", "Termination"],
                    [80, 10 * (grade < 6), 10],
                )
                grade += event == "Promotion"

    with path.open("w", newline="") as file:
        header = [
            "Employee ID",
            "Name",
            "Grade",
            "Department",
            "Effective Date",
            "Event",
            "FTE",
            "Annual Salary",
        ]
        csv.writer(file).writerows([header, *itertools.islice(events(), rows)])
    return path
