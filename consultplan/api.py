"""consultplan for notebooks: DataFrames in and out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from .analysis.figures import by_year
from .inputs import loading
from .inputs.grid import Grid
from .inputs.sources import read_grids
from .planning import Options, Planning
from .solving import Method


@dataclass(frozen=True)
class Results:
    summary: pd.DataFrame  # a row for each scenario, indexed by its name
    by_year: pd.DataFrame  # money, people and hours for each scenario and year
    plan: pd.DataFrame  # a row for each scenario, grade, practice and year


def load(path: str | os.PathLike[str]) -> dict[str, pd.DataFrame]:
    """A workbook's or CSV folder's tabs by name, tidied and checked. Raises InputError with every problem."""
    tables = loading.load(Path(path)).tables
    return {
        name: pd.DataFrame(one.as_rows(), columns=[c.name for c in one.tab.columns]) for name, one in tables.items()
    }


def solve(
    source: str | os.PathLike[str] | Mapping[str, pd.DataFrame],
    scenarios: str | Iterable[str] | None = None,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    solver: str | None = None,
    method: Method = "auto",
) -> Results:
    """Solve Base and every scenario, or those named, of a path or of tabs as `load` gives them. Writes nothing."""
    grids = [_grid(*tab) for tab in source.items()] if isinstance(source, Mapping) else read_grids(Path(source))
    planning = Planning(grids, options=Options(time_limit, gap, solver, method))
    results = planning.solve([scenarios] if isinstance(scenarios, str) else scenarios)
    planned = [(one, plan) for one in results if (plan := one.solution.plan)]
    return Results(
        pd.DataFrame([one.summary() for one in results]).set_index("name"),
        _stacked(
            {one.name: by_year(planning.inputs.scenarios[one.name].firm, plan).reset_index() for one, plan in planned}
        ),
        _stacked({one.name: one.plan_rows() for one in [one for one, _ in planned] or results}),
    )


def _grid(name: str, frame: pd.DataFrame) -> Grid:
    return Grid.of(name, [list(frame.columns), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()])


def _stacked(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    if not frames:
        return pd.DataFrame(columns=["scenario"])
    return pd.concat(frames, names=["scenario"]).reset_index("scenario").reset_index(drop=True)
