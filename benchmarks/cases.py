"""These functions write the benchmarks' firms as CSV folders. All are synthetic."""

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

_COPIES = 10
_TOP_GRADE = 6  # of the job history, whose grades count from 1


def folder_of(firm: str) -> Path:
    """Return the folder of the benchmark firm, or else the example, of this name."""
    if (FIRMS / firm).exists():
        return FIRMS / firm
    return EXAMPLES / firm


def best_known() -> dict[tuple[str, str], float]:
    """Return the best objective that is known, by firm and scenario."""
    with (FIRMS / "best-known.csv").open() as file:
        return {
            (row["Firm"], row["Scenario"]): float(row["Objective"])
            for row in csv.DictReader(file)
        }


def capped_office(folder: Path) -> Path:
    """Write the office with a cap on its hires, and no dismissals of partners."""
    shutil.copytree(OFFICE, folder)
    limits = [
        ["Grade", "Max hires", "Max dismissals"],
        ["", 320, ""],
        ["Partner", "", 0],
    ]
    _write(folder / "Limits.csv", limits)
    return folder


def with_checks(example: str, folder: Path) -> Path:
    """Write an example with scenarios that have one right answer.

    They carry no remainders, and don't look ahead.
    """
    shutil.copytree(EXAMPLES / example, folder)
    changes = [
        ["Check whole", "Remainders", "Dropped"],
        ["Check FTE", "Rounding", "FTE"],
        ["Check whole", "Look ahead", 0],
        ["Check FTE", "Look ahead", 0],
    ]
    if example == "advisory-moves":
        changes += [
            # Its best known answers are for full teams.
            ["Check whole", "Max short", 0],
            ["Check FTE", "Max short", 0],
            ["Check staying put", "Based on", "Check FTE"],
            ["Check staying put", "Transfers", "None"],
            ["Check few transfers", "Based on", "Check FTE"],
            ["Check few transfers", "Max transfers", 10],
            ["Check no layoffs", "Based on", "Check FTE"],
            ["Check no layoffs", "Max dismissals", 0],
        ]
    _write_scenarios(folder, changes)
    return folder


def with_scenario(source: Path, folder: Path, parameter: str, value: str) -> Path:
    """Write a firm whose one scenario sets a parameter, and is named for the value."""
    shutil.copytree(source, folder)
    _write_scenarios(folder, [[value, parameter, value]])
    return folder


def ten_times(source: Path, folder: Path) -> Path:
    """Write a firm with ten copies of each industry, up to 4.5% apart in demand."""
    shutil.copytree(source, folder)
    for tab in source.glob("*.csv"):
        header, _, _ = tab.read_text().partition("\n")
        if "Industry" not in header:
            continue
        with tab.open(newline="") as file:
            rows = list(csv.DictReader(file))
        written = [list(rows[0])]
        for row in rows:
            copies = _COPIES if row["Industry"] else 1
            written += [_copy_of(row, number) for number in range(copies)]
        _write(folder / tab.name, written)
    return folder


def _copy_of(row: dict[str, str], number: int) -> list[object]:
    """Return a row's cells for one copy of its industry, counted from 0."""
    cells: list[object] = []
    for heading, text in row.items():
        if text and heading == "Industry":
            cells.append(f"{text} {number + 1}")
        elif text and "income" in heading:
            cells.append(float(text) * (1 + number / 200))
        else:
            cells.append(text)
    return cells


def ladder_firm(
    folder: Path, practices: int, people: int, grades: int, years: int
) -> Path:
    """Write a firm in which each grade is 70% of the one below, and costs 20% more.

    Demand grows by 3% a year, and the pyramid's band is ±15%.
    """
    people_each = people / practices
    income = people_each * 150_000
    tabs = _tabs_by_grade(practices, people_each, grades)
    tabs["Settings"] = [
        ["Setting", "Value"],
        ["First year", 2027],
        ["Years", years],
        ["Promotion policy", "Restricted"],
    ]
    tabs["Demand"] = [
        ["Min income", "Max income", "Price per hour", "Growth"],
        [0.8 * income, income, 100, 0.03],
    ]
    tabs["Rates"] = [
        ["Project hours", "Promotion eligibility", "Turnover", "Passed-over turnover"],
        [1500, 0.2, 0.15, 0.25],
    ]

    folder.mkdir()
    for tab, rows in tabs.items():
        _write(folder / f"{tab}.csv", rows)
    _write_scenarios(folder, [["Automatic promotion", "Promotion policy", "Automatic"]])
    return folder


def _tabs_by_grade(
    practices: int, people_each: float, grades: int
) -> dict[str, list[list[object]]]:
    """Return those tabs of a ladder firm that have a row for each grade."""
    sizes = {f"Grade {g + 1}": 0.7**g for g in range(grades)}
    shares = {name: size / sum(sizes.values()) for name, size in sizes.items()}
    tabs: dict[str, list[list[object]]] = {
        "Grades": [["Level", "Grade", "Hiring learning loss", "Pyramid penalty"]],
        "Pyramid": [["Grade", "Min share", "Max share"]],
        "Costs": [["Grade", "Labour cost", "Hiring cost", "Dismissal cost"]],
        "Staff": [["Industry", "Business line", "Grade", "Headcount"]],
    }
    for g, (name, share) in enumerate(shares.items()):
        tabs["Grades"].append([g + 1, name, 0.2, 2500])
        tabs["Pyramid"].append([name, 0.85 * share, 1.15 * share])
        tabs["Costs"].append([name, round(40_000 * 1.2**g), 4000, 15_000])
    for p in range(practices):
        for name, share in shares.items():
            headcount = round(people_each * share)
            tabs["Staff"].append(["Firm", f"Line {p + 1}", name, headcount])
    return tabs


def job_history(path: Path, rows: int) -> Path:
    """Write an HR export with a row for each hire, pay change, promotion and exit."""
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
    chance = random.Random(1)
    careers = (_career(person, chance) for person in itertools.count())
    events = itertools.chain.from_iterable(careers)
    _write(path, [header, *itertools.islice(events, rows)])
    return path


def _career(person: int, chance: random.Random) -> Iterator[list[object]]:
    """Yield one person's rows of the job history, up to the end of 2026."""
    day = date(2012, 1, 1) + timedelta(chance.randrange(5400))
    grade = 1
    event = "Hire"
    line = f"Line {person % 12}"
    while day.year < 2027:
        pay = round(40_000 * 1.3**grade * chance.uniform(0.9, 1.1))
        yield [f"E{person}", f"Person {person}", f"G{grade}", line, day, event, 1, pay]
        if event == "Termination":
            return
        day += timedelta(chance.randrange(100, 400))
        weights = {
            "Pay change": 80,
            "Promotion": 10 if grade < _TOP_GRADE else 0,
            "Termination": 10,
        }
        (event,) = chance.choices(list(weights), list(weights.values()))
        if event == "Promotion":
            grade += 1


def _write_scenarios(folder: Path, changes: Iterable[Sequence[object]]) -> None:
    _write(folder / "Scenarios.csv", [["Scenario", "Parameter", "Value"], *changes])


def _write(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
