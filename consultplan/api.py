"""consultplan for notebooks: DataFrames in and out."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from .answers.scenario.first_year import first_year_actions
from .inputs import loading
from .inputs.files.grid import Grid
from .inputs.files.sources import read_grids
from .model.firm import Firm
from .model.plan import Plan
from .planning.jobs import Options
from .planning.run import Planning
from .results.careers import careers
from .results.figures import by_practice, by_year
from .system.folders import remove_leftovers


@dataclass(frozen=True)
class Results:
    """What `solve` found. Money is in the firm's currency.

    Attributes:
        summary: A row for each scenario, indexed by its name, with the keys of the JSON in docs/commands.md.
        by_year: Money, people and hours for each scenario and year.
        plan: A row for each scenario, grade, practice and year.
        figures: The Figures sheet: `scenario`, `figure`, `year` (or "All years") and `value`.
        practices: Income, margin, growth in staff and unserved income, for each scenario and practice.
        careers: The shares promoted, passed over and leaving, and the way to the top, for each scenario and grade.
        actions: Whom to hire, promote and dismiss in the first year, for each scenario, practice and grade.
    """

    summary: pd.DataFrame
    by_year: pd.DataFrame
    plan: pd.DataFrame
    figures: pd.DataFrame = field(default_factory=pd.DataFrame)
    practices: pd.DataFrame = field(default_factory=pd.DataFrame)
    careers: pd.DataFrame = field(default_factory=pd.DataFrame)
    actions: pd.DataFrame = field(default_factory=pd.DataFrame)


def load(path: str | os.PathLike[str]) -> dict[str, pd.DataFrame]:
    """Read a firm's input, to look at it or to edit it and pass it to `solve`.

    Args:
        path: A workbook (.xlsm or .xlsx), or a folder with a CSV file for each tab.

    Returns:
        A DataFrame for each tab, by the tab's name, with every column of docs/inputs.md. Percentages are fractions,
        and a blank cell is missing.

    Raises:
        InputError: Base can't be solved as typed. The text names every cell to mend.
    """
    tables = loading.load(Path(path)).tables
    return {
        tab.name: pd.DataFrame(one.as_rows(), columns=[c.name for c in one.tab.columns])
        for tab, one in tables.items()
    }


def solve(
    source: str | os.PathLike[str] | Mapping[str, pd.DataFrame],
    scenarios: str | Iterable[str] | None = None,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    solver: str | None = None,
    method: str = "auto",
) -> Results:
    """Find the best plan for each scenario. Nothing is written, and every plan has passed the verifier.

    Args:
        source: A workbook, a folder of CSV files, or DataFrames by tab as `load` gives them.
        scenarios: A scenario's name, or several. By default, Base and every scenario.
        time_limit: The most seconds for each scenario. By default, the Time limit setting.
        gap: Stop once no plan can be better by more than this fraction: 0.001 is 0.1%. By default, the Target gap
            setting.
        solver: "CBC", "HiGHS", or another that PuLP finds installed. By default, the Solver setting.
        method: "auto" goes practice by practice. "single" hands the whole model to the solver, as a slow reference.

    Returns:
        The results. A scenario with no plan raises nothing: its `status` and `messages` in the summary say why.

    Raises:
        InputError: Base can't be solved as typed, or an argument is wrong.
    """
    grids = (
        [_grid(*tab) for tab in source.items()]
        if isinstance(source, Mapping)
        else read_grids(Path(source))
    )
    remove_leftovers()
    planning = Planning(grids, options=Options(time_limit, gap, solver, method))
    with closing(planning.crew):
        results = planning.solve(
            [scenarios] if isinstance(scenarios, str) else scenarios
        )
    planned = {
        one.name: (planning.inputs.scenarios[one.name].firm.shown, plan)
        for one in results
        if (plan := one.shown_plan)
    }

    def each(table: Callable[[Firm, Plan], pd.DataFrame]) -> pd.DataFrame:
        frames = {name: table(*pair) for name, pair in planned.items()}
        return _stacked(
            {
                name: frame.reset_index(drop=frame.index.name is None)
                for name, frame in frames.items()
            }
        )

    return Results(
        pd.DataFrame([one.summary() for one in results]).set_index("name"),
        each(by_year),
        _stacked(
            {
                one.name: one.plan_rows()
                for one in results
                if one.has_plan or not planned
            }
        ),
        pd.DataFrame(
            [row for one in results for row in one.figure_rows()],
            columns=["scenario", "figure", "year", "value"],
        ),
        each(by_practice),
        each(careers),
        each(first_year_actions),
    )


def _grid(name: str, frame: pd.DataFrame) -> Grid:
    return Grid.of(
        name,
        [
            list(frame.columns),
            *frame.astype(object).where(frame.notna(), None).to_numpy().tolist(),
        ],
    )


def _stacked(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    if not frames:
        return pd.DataFrame(columns=["scenario"])
    return (
        pd.concat(frames, names=["scenario"])
        .reset_index("scenario")
        .reset_index(drop=True)
    )
