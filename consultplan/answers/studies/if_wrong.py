"""What it costs to carry out one scenario's first year, and then meet another."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ... import schema
from ...errors import Address, InputError, Problem, Severity
from ...inputs.loading import Inputs, Scenario
from ...results.solved_scenario import SolvedScenario, if_known
from ..compare.comparison import BESIDE_THE_POINT, is_a_tie
from .variants import Solve

MOST_FUTURES = 8  # each pair of them is solved
_MARKET = {
    *schema.DEMAND.values,
    schema.BILL_RATE,
    schema.REALISATION,
    schema.FEES,
    schema.WORK,
    schema.EFFORT,
}


def candidates(inputs: Inputs) -> list[Scenario]:
    """Base, and the scenarios that differ from it only in demand or prices."""

    def is_of_the_market(scenario: Scenario) -> bool:
        changed = (
            {one.parameter for one in scenario.changes}
            - {schema.KNOWN_FROM}
            - BESIDE_THE_POINT
        )
        return bool(changed) and changed <= _MARKET and not scenario.errors

    return [
        one
        for one in inputs.scenarios.values()
        if one.parent is None or is_of_the_market(one)
    ]


def futures_in(inputs: Inputs) -> list[Scenario]:
    found = candidates(inputs)[:MOST_FUTURES]
    if len(inputs.settings.years) < 2:
        text = "This study plans again from the second year. Plan two years or more."
        raise InputError(
            [Problem(Severity.ERROR, inputs.settings.cells[schema.YEARS], text)]
        )
    if len(found) < 2:
        text = "No scenario differs from Base only in demand or prices. Add one, such as Growth of -10% in a year."
        raise InputError(
            [
                Problem(
                    Severity.ERROR,
                    Address(inputs.tables[schema.SCENARIOS].where.sheet),
                    text,
                )
            ]
        )
    return found


def study(
    inputs: Inputs, solved: Mapping[str, SolvedScenario], solve: Solve
) -> list[dict[Any, Any]]:
    """A row for each first year and each future. Scenarios whose first years are the same share their rows."""
    futures, names = futures_in(inputs), dict[bytes, list[Scenario]]()
    for one in futures:
        if plan := solved[one.name].solution.plan:
            names.setdefault(plan.first(1).decisions.round(6).tobytes(), []).append(one)
    pairs = [(alike, happens) for alike in names.values() for happens in futures]
    # A scenario that is known from the start and comes true has been solved already.
    due = [
        (alike[0], happens)
        for alike, happens in pairs
        if happens is not alike[0] or happens.firm.held_years
    ]
    found = dict(
        zip(
            ((a.name, b.name) for a, b in due),
            solve([inputs.surprise(*pair) for pair in due]),
            strict=True,
        )
    )
    results = {
        (alike[0].name, happens.name): solved[happens.name] for alike, happens in pairs
    } | found
    rows = []
    for alike, happens in pairs:
        result = results[alike[0].name, happens.name]
        rivals = [
            one
            for (_, name), one in results.items()
            if name == happens.name and one.has_plan
        ]
        best = max(rivals, key=lambda one: one.totals.profit, default=result)
        rows.append(
            {
                "planned_for": " or ".join(one.name for one in alike),
                "happens": happens.name,
                "first_hires": solved[alike[0].name].figures["Hires"][0],
                "left_out": len(candidates(inputs)) - len(futures),
                "is_tie": result.has_plan and is_a_tie(result, best),
                **{
                    name: if_known(result.totals.named(name))
                    for name in ("profit", "dismissed")
                },
            }
        )
    return rows


def table_of(rows: pd.DataFrame, figure: str) -> pd.DataFrame:
    """By the first year, and by what happens."""
    table = rows.pivot(index="planned_for", columns="happens", values=figure).astype(
        float
    )
    return table.reindex(
        index=rows["planned_for"].unique(), columns=rows["happens"].unique()
    )


def losses(rows: pd.DataFrame) -> pd.DataFrame:
    """Against the best first year for that future, but for a tie. Infinite where no plan can follow, if any can."""
    possible = table_of(rows, "profit").dropna(axis=1, how="all")
    return (
        (possible.max() - possible)
        .fillna(np.inf)
        .where(table_of(rows, "is_tie")[possible.columns] == 0, 0.0)
    )
