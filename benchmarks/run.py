"""Print the full table behind docs/performance.md.

Each row is a run of the command line in a process of its own.

python benchmarks/run.py [GROUP ...]
"""

from __future__ import annotations

import argparse
import shutil
import statistics
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cases import (
    FIRMS,
    OFFICE,
    best_known,
    capped_office,
    folder_of,
    job_history,
    ladder_firm,
    ten_times,
    with_checks,
    with_scenario,
)
from measuring import Result, Usage, command, seconds_of_python, solve

BEST_KNOWN = best_known()
IMPORT_THE_LIBRARIES = "import pandas, matplotlib.pyplot, pulp, numba, xlwings"


class Row(NamedTuple):
    """A row of the table holds the text of each of its cells."""

    firm: str
    scenario: str
    method: str
    objective: str = ""
    against_best: str = ""
    bound: str = ""
    gap: str = ""
    solve_seconds: str = ""
    process_seconds: str = ""
    megabytes: str = ""

    def with_usage(self, usage: Usage) -> Row:
        """Return the row with the time and the memory that its process took."""
        return self._replace(
            process_seconds=f"{usage.seconds:.1f}", megabytes=f"{usage.megabytes:.0f}"
        )

    def markdown(self) -> str:
        """Return the row as a line of a Markdown table."""
        return f"| {' | '.join(self)} |"


HEADER = Row(
    firm="Firm",
    scenario="Scenario",
    method="Method",
    objective="Objective",
    against_best="Against best known",
    bound="Bound",
    gap="Gap",
    solve_seconds="Solve (s)",
    process_seconds="Process (s)",
    megabytes="Peak (MB)",
)
ALIGNMENT = "|---|---|---|--:|--:|--:|--:|--:|--:|--:|"


def against_best(firm: str, result: Result) -> float | None:
    """Return by what share a result beats the best known, or None if either lacks."""
    known = BEST_KNOWN.get((firm, result["name"]))
    if known is None or result["objective"] is None:
        return None
    return (result["objective"] - known) / abs(known)


def _shown(figure: float | None, number_format: str) -> str:
    return "none" if figure is None else format(figure, number_format)


def solved(
    source: Path, scenario: str, method: str = "default", options: Sequence[object] = ()
) -> Row:
    """Solve one scenario and return its row. `method` says what the options do."""
    (result,), usage = solve(source, "--scenario", scenario, *options)
    row = Row(
        firm=source.stem,
        scenario=scenario,
        method=method,
        objective=_shown(result["objective"], ",.0f"),
        against_best=_shown(against_best(source.stem, result), "+z.3%"),
        bound=_shown(result["bound"], ",.0f"),
        gap=_shown(result["gap"], ".4%"),
        solve_seconds=_shown(result["seconds"], ".2f"),
    )
    return row.with_usage(usage)


def solved_to(gap: float, source: Path, scenario: str) -> Row:
    """Solve one scenario to a target gap, and return its row."""
    method = f"default, to {gap:.2%}"
    return solved(source, scenario, method=method, options=["--gap", gap])


def click(scratch: Path) -> Iterator[Row]:
    """Time the whole command, against what importing its libraries takes.

    Each time is the median of three.
    """
    fresh = scratch / "fresh.xlsm"
    workbook = scratch / "click.xlsm"
    command("new", fresh)
    solve_it = ("-m", "consultplan", "solve", workbook)

    imports = []
    clicks: dict[str, list[float]] = {"Base": [], "all": [], "all, unchanged": []}
    for _ in range(3):
        imports.append(seconds_of_python("-c", IMPORT_THE_LIBRARIES))
        shutil.copy(fresh, workbook)
        clicks["Base"].append(seconds_of_python(*solve_it, "--scenario", "Base"))
        shutil.copy(fresh, workbook)
        clicks["all"].append(seconds_of_python(*solve_it))
        clicks["all, unchanged"].append(seconds_of_python(*solve_it))

    for scenarios, times in clicks.items():
        seconds = statistics.median(times)
        yield Row(
            firm="advisory-moves",
            scenario=scenarios,
            method=f"workbook, {seconds / statistics.median(imports):.1f} × imports",
            process_seconds=f"{seconds:.1f}",
        )


def roster(scratch: Path) -> Iterator[Row]:
    """Import a long job history."""
    history = job_history(scratch / "history.csv", rows=200_000)
    options = ["--grades", "G1,G2,G3,G4,G5,G6", "--as-of", "2026-12-31"]
    usage = command("import", history, scratch / "imported.xlsm", *options)
    row = Row(firm="200,000 rows of job history", scenario="", method="import")
    yield row.with_usage(usage)


def moves(scratch: Path) -> Iterator[Row]:
    """Solve the example that has transfers and known moves."""
    firm = with_checks("advisory-moves", scratch / "advisory-moves")
    yield solved(firm, "Base", "default, to 0.10%")
    larger = ten_times(firm, scratch / "advisory-moves × 10")
    yield solved(larger, "Base", "default, to 0.10%")
    options = ["--gap", 1e-4, "--time-limit", 20]
    for name in ("FTE", "staying put", "few transfers", "no layoffs", "whole"):
        yield solved(firm, f"Check {name}", options=options)


def chance(scratch: Path) -> Iterator[Row]:
    """Staff for chance, and give the mean gain in futures that the choice never saw."""
    names = (
        "boutique",
        "office-teams",
        "accountants",
        "up-or-out",
        "advisory",
        "it-services",
    )
    for name in names:
        folder = scratch / f"{name} for chance"
        with_scenario(folder_of(name), folder, parameter="Staff for", value="Chance")
        (base, staffed), _ = solve(folder, "--gap", 0.001, "--time-limit", 30)
        gain = staffed["likely_mean"] / base["likely_mean"] - 1
        yield Row(
            firm=name,
            scenario="Staff for Chance",
            method=f"{gain:+.1%} on average",
            solve_seconds=f"{staffed['seconds']:.1f} against {base['seconds']:.1f}",
        )


def real(scratch: Path) -> Iterator[Row]:
    """Solve the firms that have the rules of real ones."""
    boutique = with_checks("boutique", scratch / "boutique")
    office_teams = with_checks("office-teams", scratch / "office-teams")
    gaps = {
        boutique: 0.0005,
        office_teams: 0.0005,
        FIRMS / "up-or-out": 0.001,
        FIRMS / "it-services": 0.001,
    }
    for firm, gap in gaps.items():
        yield solved_to(gap, firm, "Base")
        yield solved(firm, "Check whole")
        yield solved(firm, "Check FTE")
    yield solved_to(0.003, FIRMS / "it-services", "Steady intake")
    larger = ten_times(office_teams, scratch / "office-teams × 10")
    yield solved_to(0.0005, larger, "Base")


def small(scratch: Path) -> Iterator[Row]:
    """Solve small firms, by the default method and as a single model."""
    single = ["--method", "single"]
    for name in ("unpaid-grade", "small-with-cap", "small-fte"):
        yield solved(FIRMS / name, "Base")
        yield solved(FIRMS / name, "Base", method="single, CBC", options=single)


def office(scratch: Path) -> Iterator[Row]:
    """Solve the office in each way and in each scenario, and assess its risk."""
    workbook = scratch / "office.xlsm"
    command("new", workbook, "--example", "office")
    yield solved(workbook, "Base", "default, workbook to charts")
    yield solved(OFFICE, "Base")
    for solver in ("CBC", "HiGHS"):
        single = ["--method", "single", "--solver", solver]
        yield solved(OFFICE, "Base", method=f"single, {solver}", options=single)
    for scenario in ("Automatic promotion", "Boom", "Downturn", "FTE", "More analysts"):
        yield solved(OFFICE, scenario)
    yield solved(capped_office(scratch / "office, capped"), "Base")
    usage = command("risk", OFFICE, "--no-write")
    row = Row(firm="office", scenario="Base", method="risk, 5,000 futures")
    yield row.with_usage(usage)


def long(scratch: Path) -> Iterator[Row]:
    """Solve the office over eight years."""
    for scenario in ("Base", "Automatic promotion", "FTE"):
        yield solved(FIRMS / "office-8y", scenario)


def grid(scratch: Path) -> Iterator[Row]:
    """Solve thirty scenarios in one command, and sum them up in one row."""
    # Base is left out, as it repeats one of the thirty.
    (_, *results), usage = solve(FIRMS / "grid-30")
    gaps = [result["gap"] for result in results]
    worst = min(against_best("grid-30", result) for result in results)
    seconds = statistics.mean(result["seconds"] for result in results)
    row = Row(
        firm="grid-30",
        scenario="all 30",
        method="default",
        against_best=f"{worst:+z.3%} at worst",
        gap=f"{statistics.mean(gaps):.4%} mean, {max(gaps):.4%} at worst",
        solve_seconds=f"{seconds:.2f} mean",
    )
    yield row.with_usage(usage)


def large(scratch: Path) -> Iterator[Row]:
    """Solve firms that have many practices, many people, or many grades and years."""
    for scenario in ("Base", "Automatic promotion", "FTE"):
        yield solved(FIRMS / "global-10x", scenario)
    crowded = ladder_firm(
        scratch / "one practice of 5,000", practices=1, people=5000, grades=6, years=3
    )
    tall = ladder_firm(
        scratch / "12 grades, 15 years", practices=10, people=2000, grades=12, years=15
    )
    for firm in (crowded, tall):
        yield solved(firm, "Base")
        yield solved(firm, "Automatic promotion")


# Each group takes a folder for the files that it makes, and yields its rows.
GROUPS = (click, roster, moves, chance, real, small, office, long, grid, large)


def main() -> None:
    """Print the rows of the groups that were asked for, or else of all."""
    by_name = {group.__name__: group for group in GROUPS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"any of: {', '.join(by_name)}"
    )
    names = parser.parse_args().groups or by_name
    chosen = [by_name[name] for name in names]

    command("solve", OFFICE, "--scenario", "Base")  # This warms the compile cache.
    print(HEADER.markdown())
    print(ALIGNMENT)
    with tempfile.TemporaryDirectory() as scratch:
        for group in chosen:
            for row in group(Path(scratch)):
                print(row.markdown(), flush=True)


if __name__ == "__main__":
    main()
