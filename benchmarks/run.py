"""Prints the full table behind docs/performance.md. Each row is a run of the command line in a process of its own.

python benchmarks/run.py [GROUP ...]
"""

from __future__ import annotations

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from cases import (
    FIRMS,
    OFFICE,
    best_known,
    capped_office,
    job_history,
    ladder_firm,
    ten_times,
    with_checks,
    with_scenario,
)

from consultplan.inputs.files.sources import EXAMPLES

HEADER = (
    "Firm",
    "Scenario",
    "Method",
    "Objective",
    "Against best known",
    "Bound",
    "Gap",
    "Solve (s)",
    "Process (s)",
    "Peak (MB)",
)
BEST_KNOWN = best_known()
Row = list[str]


class Run(NamedTuple):
    seconds: float
    megabytes: float  # with its side processes and solvers


def command(*arguments: object) -> Run:
    started, peak = time.monotonic(), 0
    words = [sys.executable, "-m", "consultplan", *map(str, arguments)]
    process = psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            # A child that hasn't yet become a solver or a side process still shows its parent's memory.
            others = [
                one
                for one in process.children(recursive=True)
                if one.cmdline() != one.parent().cmdline()
            ]
            peak = max(peak, sum(one.memory_info().rss for one in (process, *others)))
        time.sleep(0.05)
    if process.returncode not in (0, 3):
        raise SystemExit(f"Failed: {' '.join(words)}")
    return Run(time.monotonic() - started, peak / 2**20)


def solve(source: Path, *options: object) -> tuple[list[dict[str, Any]], Run]:
    with tempfile.TemporaryDirectory() as folder:
        run = command("solve", source, "--json", Path(folder, "out.json"), *options)
        return json.loads(Path(folder, "out.json").read_text())["scenarios"], run


def against_best(firm: str, result: dict[str, Any]) -> float | None:
    known = BEST_KNOWN.get((firm, result["name"]))
    return (
        None
        if known is None or result["objective"] is None
        else (result["objective"] - known) / abs(known)
    )


def row(source: Path, scenario: str, method: str = "default", *options: object) -> Row:
    (result,), run = solve(source, "--scenario", scenario, *options)
    figures = (
        result["objective"],
        against_best(source.stem, result),
        result["bound"],
        result["gap"],
        result["seconds"],
        *run,
    )
    formats = (",.0f", "+z.3%", ",.0f", ".4%", ".2f", ".1f", ".0f")
    return [
        source.stem,
        scenario,
        method,
        *(
            "none" if one is None else format(one, spec)
            for one, spec in zip(figures, formats, strict=True)
        ),
    ]


def beside_single(source: Path, scenario: str) -> Iterator[Row]:
    yield row(source, scenario)
    for solver in ("CBC", "HiGHS"):
        yield row(
            source,
            scenario,
            f"single, {solver}",
            "--method",
            "single",
            "--solver",
            solver,
        )


def office(scratch: Path) -> Iterator[Row]:
    command("new", workbook := scratch / "office.xlsm", "--example", "office")
    yield row(workbook, "Base", "default, workbook to charts")
    yield from beside_single(OFFICE, "Base")
    for scenario in ("Automatic promotion", "Boom", "Downturn", "FTE", "More analysts"):
        yield row(OFFICE, scenario)
    yield row(capped_office(scratch / "office, capped"), "Base")
    run = command("risk", OFFICE, "--no-write")
    yield [
        "office",
        "Base",
        "risk, 5,000 futures",
        *[""] * 5,
        f"{run.seconds:.1f}",
        f"{run.megabytes:.0f}",
    ]


def long(scratch: Path) -> Iterator[Row]:
    for scenario in ("Base", "Automatic promotion", "FTE"):
        yield row(FIRMS / "office-8y", scenario)


def grid(scratch: Path) -> Iterator[Row]:
    results, run = solve(FIRMS / "grid-30")
    results = results[1:]  # Base repeats one of the thirty
    gaps, worst = (
        [one["gap"] for one in results],
        min(against_best("grid-30", one) for one in results),
    )
    figures = (
        f"{worst:+z.3%} at worst",
        "",
        f"{statistics.mean(gaps):.4%} mean, {max(gaps):.4%} at worst",
    )
    seconds = f"{statistics.mean(one['seconds'] for one in results):.2f} mean"
    yield [
        "grid-30",
        "all 30",
        "default",
        "",
        *figures,
        seconds,
        f"{run.seconds:.1f}",
        f"{run.megabytes:.0f}",
    ]


def large(scratch: Path) -> Iterator[Row]:
    for scenario in ("Base", "Automatic promotion", "FTE"):
        yield row(FIRMS / "global-10x", scenario)
    for name, size in {
        "one practice of 5,000": (1, 5000, 6, 3),
        "12 grades, 15 years": (10, 2000, 12, 15),
    }.items():
        firm = ladder_firm(scratch / name, *size)
        yield from (row(firm, scenario) for scenario in ("Base", "Automatic promotion"))


def small(scratch: Path) -> Iterator[Row]:
    for name in ("unpaid-grade", "small-with-cap", "small-fte"):
        yield row(FIRMS / name, "Base")
        yield row(FIRMS / name, "Base", "single, CBC", "--method", "single")


def real(scratch: Path) -> Iterator[Row]:
    firms = {
        with_checks(name, scratch / name): 0.0005
        for name in ("boutique", "office-teams")
    }
    firms |= {FIRMS / "up-or-out": 0.001, FIRMS / "it-services": 0.001}
    for firm, gap in firms.items():
        yield row(firm, "Base", f"default, to {gap:.2%}", "--gap", gap)
        yield from (row(firm, scenario) for scenario in ("Check whole", "Check FTE"))
    yield row(
        FIRMS / "it-services", "Steady intake", "default, to 0.30%", "--gap", 0.003
    )
    yield row(
        ten_times(scratch / "office-teams", scratch / "office-teams × 10"),
        "Base",
        "default, to 0.05%",
        "--gap",
        5e-4,
    )


def moves(scratch: Path) -> Iterator[Row]:
    firm = with_checks("advisory-moves", scratch / "advisory-moves")
    yield row(firm, "Base", "default, to 0.10%")
    yield row(
        ten_times(firm, scratch / "advisory-moves × 10"), "Base", "default, to 0.10%"
    )
    for name in ("FTE", "staying put", "few transfers", "no layoffs", "whole"):
        yield row(firm, f"Check {name}", "default", "--gap", 1e-4, "--time-limit", 20)


def chance(scratch: Path) -> Iterator[Row]:
    """The gain is in the mean of futures that the choice never saw."""
    for name in (
        "boutique",
        "office-teams",
        "accountants",
        "up-or-out",
        "advisory",
        "it-services",
    ):
        firm = with_scenario(
            FIRMS / name if (FIRMS / name).exists() else EXAMPLES / name,
            scratch / f"{name} for chance",
            "Staff for",
            "Chance",
        )
        (base, staffed), _ = solve(firm, "--gap", 0.001, "--time-limit", 30)
        gain = f"{staffed['likely_mean'] / base['likely_mean'] - 1:+.1%} on average"
        yield [
            name,
            "Staff for Chance",
            gain,
            *[""] * 4,
            f"{staffed['seconds']:.1f} against {base['seconds']:.1f}",
            "",
            "",
        ]


def click(scratch: Path) -> Iterator[Row]:
    """The whole command, against what importing its libraries takes. Each is the median of three."""

    def seconds(*words: object) -> float:
        started = time.monotonic()
        subprocess.run(
            [sys.executable, *map(str, words)], capture_output=True, check=True
        )
        return time.monotonic() - started

    command("new", fresh := scratch / "fresh.xlsm")
    times: dict[str, list[float]] = {
        "imports": [],
        "Base": [],
        "all": [],
        "all, unchanged": [],
    }
    for _ in range(3):
        times["imports"].append(
            seconds("-c", "import pandas, matplotlib.pyplot, pulp, numba, xlwings")
        )
        for name, options in (("Base", ("--scenario", "Base")), ("all", ())):
            workbook = shutil.copy(fresh, scratch / "click.xlsm")
            times[name].append(
                seconds("-m", "consultplan", "solve", workbook, *options)
            )
        times["all, unchanged"].append(seconds("-m", "consultplan", "solve", workbook))
    imports = statistics.median(times.pop("imports"))
    for name, taken in times.items():
        median = statistics.median(taken)
        yield [
            "advisory-moves",
            name,
            f"workbook, {median / imports:.1f} × imports",
            *[""] * 5,
            f"{median:.1f}",
            "",
        ]


def roster(scratch: Path) -> Iterator[Row]:
    history = job_history(scratch / "history.csv", 200_000)
    run = command(
        "import",
        history,
        scratch / "imported.xlsm",
        "--grades",
        "G1,G2,G3,G4,G5,G6",
        "--as-of",
        "2026-12-31",
    )
    yield [
        "200,000 rows of job history",
        "",
        "import",
        *[""] * 5,
        f"{run.seconds:.1f}",
        f"{run.megabytes:.0f}",
    ]


def main() -> None:
    groups = {
        group.__name__: group
        for group in (
            click,
            roster,
            moves,
            chance,
            real,
            small,
            office,
            long,
            grid,
            large,
        )
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"any of: {', '.join(groups)}"
    )
    chosen = [groups[name] for name in parser.parse_args().groups or groups]
    command("solve", OFFICE, "--scenario", "Base")  # warms the compile cache
    print(f"| {' | '.join(HEADER)} |\n|---|---|---|{'--:|' * (len(HEADER) - 3)}")
    with tempfile.TemporaryDirectory() as scratch:
        for group in chosen:
            for cells in group(Path(scratch)):
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
