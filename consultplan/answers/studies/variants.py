"""Solving one scenario again and again: at other penalties, and with each main driver moved."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from ... import schema
from ...errors import InputError, Problem, Severity
from ...inputs.loading import Inputs, Scenario
from ...inputs.scenarios import Change
from ...model.accounts import objective
from ...results.solved_scenario import SolvedScenario, if_known
from . import profit_target as target

Solve = Callable[[Sequence[Scenario]], list[SolvedScenario]]
PYRAMID_PRICE, SENSITIVITY, RISK = "Pyramid price", "Sensitivity", "Risk"
IF_WRONG = "If we're wrong"
PENALTY_FACTORS = (0, 1, 10, 100, 1_000, 10_000)
SWING = 0.1
DRIVERS = {
    "Turnover": (schema.TURNOVER,),
    "Fees": (schema.FEES,),
    "Labour cost": (schema.LABOUR_COST,),
    "Project hours": (schema.PROJECT_HOURS,),
    "Promotion eligibility": (schema.PROMOTION_ELIGIBILITY,),
    "Demand": (schema.MIN_INCOME, schema.MAX_INCOME),
}


def pyramid_price(inputs: Inputs, scenario: Scenario, solve: Solve) -> pd.DataFrame:
    if not scenario.firm.pyramid_penalty.any():
        text = "Every Pyramid penalty is 0, so there is nothing to multiply. Type one, such as a third of a salary."
        raise InputError(
            [
                Problem(
                    Severity.ERROR,
                    scenario.cell(schema.PYRAMID_PENALTY),
                    text,
                    scenario.name,
                )
            ]
        )
    variants = [
        inputs.variant(
            scenario,
            f"Penalty × {factor:,}",
            [Change(schema.PYRAMID_PENALTY, float(factor), True)],
        )
        for factor in PENALTY_FACTORS
    ]
    results = solve(variants)
    rows = [
        _row(_best_of(variant, result, results))
        for variant, result in zip(variants, results, strict=True)
    ]
    return pd.DataFrame(rows).assign(factor=PENALTY_FACTORS)


def sensitivity(inputs: Inputs, scenario: Scenario, solve: Solve) -> pd.DataFrame:
    """The scenario as it is, then each driver down and up, then what each lever takes to reach the Profit target."""
    moves = [(driver, swing) for driver in DRIVERS for swing in (-SWING, SWING)]
    variants = [
        inputs.variant(
            scenario,
            f"{driver} {swing:+.0%}",
            [Change(name, 1 + swing, True) for name in DRIVERS[driver]],
        )
        for driver, swing in moves
    ]
    results = solve([scenario, *variants])
    rows = [
        _row(result) | {"driver": driver, "swing": swing}
        for result, (driver, swing) in zip(results, [("", 0.0), *moves], strict=True)
    ]
    wanted = scenario.settings.number(schema.PROFIT_TARGET)
    if pd.notna(wanted) and results[0].has_plan:
        is_short = results[0].totals.profit < wanted
        ways = (
            target.searches(inputs, results[0], scenario, wanted, solve)
            if is_short
            else []
        )
        rows = [one | {"target": wanted, "reaches": None} for one in rows]
        rows += [_way_row(one) for one in ways]
    return pd.DataFrame(rows)


def _way_row(search: target.Search) -> dict[str, object]:
    steps = search.enough or max(
        search.results, key=lambda at: (search.profits[at] is not None, at)
    )
    way = {
        "driver": search.lever.name,
        "swing": search.swing(steps),
        "target": search.target,
    }
    return _row(search.results[steps]) | way | {"reaches": search.enough is not None}


def _best_of(
    variant: Scenario, own: SolvedScenario, results: Sequence[SolvedScenario]
) -> SolvedScenario:
    """The penalty changes no rule, so the plan found at one penalty is a plan at all of them that count exits alike."""
    alike = (
        one
        for one in (own, *results)
        if one.solution.free_ahead == own.solution.free_ahead
    )
    plans = [result.solution.plan for result in alike if result.solution.plan]
    if (
        not own.has_plan
        or own.solution.bound is None
        or variant.firm.has_use_for_a_parent
    ):
        return own
    if any(
        one.solution.levels is not None for one in results
    ):  # then the objectives are for other firms
        return own
    best = max(plans, key=lambda plan: objective(variant.firm, plan))
    worth = objective(variant.firm, best)
    gap = max(own.solution.bound - worth, 0) / max(abs(worth), 1)
    return SolvedScenario.of(
        variant, replace(own.solution, plan=best, objective=worth, gap=gap)
    )


def _row(result: SolvedScenario) -> dict[str, object]:
    figures = {
        name: if_known(result.totals.named(name))
        for name in ("outside_band", "headcount", "hired")
    }
    return {**result.summary(), **figures}
