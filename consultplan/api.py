"""consultplan for notebooks: DataFrames in and out."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from .actions import solve as actions
from .actions.request import InTabs, Request
from .answers.scenario.first_year import first_year_actions
from .inputs import loading
from .inputs.files.grid import Grid
from .inputs.files.sources import read_grids
from .model.firm import Firm
from .model.plan import Plan
from .planning.jobs import Options
from .results.careers import careers
from .results.figures import by_practice, by_year
from .results.solved_scenario import FigureRow, SolvedScenario
from .system.folders import remove_leftovers


@dataclass(frozen=True)
class Results:
    """These tables hold what `solve` found. Money is in the firm's currency.

    Attributes:
        summary: A row for each scenario, indexed by its name, with the keys of the JSON
            in docs/commands.md.
        by_year: Money, people and hours for each scenario and year.
        plan: A row for each scenario, grade, practice and year.
        figures: The Figures sheet: `scenario`, `figure`, `year` (or "All years") and
            `value`.
        practices: Income, margin, growth in staff and unserved income, for each
            scenario and practice.
        careers: The shares promoted, passed over and leaving, and the way to the top,
            for each scenario and grade.
        actions: Whom to hire, promote and dismiss in the first year, for each scenario,
            practice and grade.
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
        A DataFrame for each tab, by the tab's name, with every column of
        docs/inputs.md. Percentages are fractions, and a blank cell is missing.

    Raises:
        InputError: Base can't be solved as typed. The text names every cell to mend.
    """
    frames = {}
    for tab, table in loading.load(Path(path)).tables.items():
        headings = [column.name for column in tab.columns]
        frames[tab.name] = pd.DataFrame(table.as_rows(), columns=headings)
    return frames


def solve(
    source: str | os.PathLike[str] | Mapping[str, pd.DataFrame],
    scenarios: str | Iterable[str] | None = None,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    solver: str | None = None,
    method: str = "auto",
) -> Results:
    """Find the best plan for each scenario.

    Nothing is written, and every plan has passed the verifier.

    Args:
        source: A workbook, a folder of CSV files, or DataFrames by tab as `load` gives
            them.
        scenarios: A scenario's name, or several. By default, Base and every scenario.
        time_limit: The most seconds for each scenario. By default, the Time limit
            setting.
        gap: Stop once no plan can be better by more than this fraction: 0.001 is 0.1%.
            By default, the Target gap setting.
        solver: "CBC", "HiGHS", or another that PuLP finds installed. By default, the
            Solver setting.
        method: "auto" goes practice by practice. "single" hands the whole model to the
            solver, as a slow reference.

    Returns:
        The results. A scenario with no plan raises nothing: its `status` and `messages`
        in the summary say why.

    Raises:
        InputError: Base can't be solved as typed, or an argument is wrong.
    """
    if isinstance(source, Mapping):
        grids = [_grid(name, frame) for name, frame in source.items()]
    else:
        grids = read_grids(Path(source))
    if isinstance(scenarios, str):
        scenarios = [scenarios]
    options = Options(time_limit=time_limit, gap=gap, solver=solver, method=method)
    remove_leftovers()
    done = actions.solve(Request(InTabs(grids), options=options), scenarios)
    return _tables(done.planning.inputs, done.results)


def _grid(name: str, frame: pd.DataFrame) -> Grid:
    cells = frame.astype(object).where(frame.notna(), None)
    return Grid.of(name, [list(frame.columns), *cells.to_numpy().tolist()])


def _tables(inputs: loading.Inputs, results: Sequence[SolvedScenario]) -> Results:
    def of_each_plan(table: Callable[[Firm, Plan], pd.DataFrame]) -> pd.DataFrame:
        frames = {}
        for result in results:
            if plan := result.shown_plan:
                frame = table(inputs.scenarios[result.name].firm.shown, plan)
                frames[result.name] = frame.reset_index(drop=frame.index.name is None)
        return _stacked(frames)

    summary = pd.DataFrame([result.summary() for result in results])
    # Where there is no plan at all, the empty table still has its columns.
    planned = [result for result in results if result.has_plan] or results
    figure_rows = [row for result in results for row in result.figure_rows()]
    return Results(
        summary=summary.set_index("name"),
        by_year=of_each_plan(by_year),
        plan=_stacked({result.name: result.plan_rows() for result in planned}),
        figures=pd.DataFrame(figure_rows, columns=list(FigureRow._fields)),
        practices=of_each_plan(by_practice),
        careers=of_each_plan(careers),
        actions=of_each_plan(first_year_actions),
    )


def _stacked(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Put each scenario's rows under the last, with its name in the first column."""
    if not frames:
        return pd.DataFrame(columns=["scenario"])
    stacked = pd.concat(frames, names=["scenario"])
    return stacked.reset_index("scenario").reset_index(drop=True)
