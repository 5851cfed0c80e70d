"""What the pyramid costs: the same scenario, solved at several penalties."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ... import schema
from ...errors import InputError, Problem, Severity
from ...inputs.loading import Inputs, Scenario
from ...inputs.scenarios import Change
from ...model.accounts import objective
from ...model.arrays import Floats
from ...money import in_words
from ...planning.run import Planning
from ...report import style
from ...report.blocks import Block, Charts, Page, Text, Tone
from ...report.charts.chart import WIDTH, Chart, scaled, value_axis
from ...report.formats import TENTHS, WHOLE, in_currency, money_format
from ...results.freshness import scenario_stamp
from ...results.memory import StudyRows
from ...results.solved_scenario import SolvedScenario
from .study import Subject, case_row, cases_table, finished_cases, prepare_for_variants

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PENALTY_FACTORS = (0, 1, 10, 100, 1_000, 10_000)
# Points that are nearer than these shares of the chart's two ranges share a label.
_NEAR_IN_PEOPLE = 0.2
_NEAR_IN_PROFIT = 0.06


def find(planning: Planning, scenario: Scenario) -> StudyRows:
    """Solve the scenario at each multiple of its typed penalty."""
    prepare_for_variants(planning, scenario)
    if not scenario.firm.pyramid_penalty.any():
        cell = scenario.cell(schema.PYRAMID_PENALTY)
        text = (
            "Every Pyramid penalty is 0, so there is nothing to multiply. "
            "Type one, such as a third of a salary."
        )
        raise InputError([Problem(Severity.ERROR, cell, text, scenario.name)])

    variants = []
    for factor in PENALTY_FACTORS:
        change = Change(schema.PYRAMID_PENALTY, float(factor), multiplies=True)
        name = f"Penalty × {factor:,}"
        variants.append(planning.inputs.variant(scenario, name, [change]))
    results = planning.search(variants)

    rows = []
    for factor, variant, result in zip(PENALTY_FACTORS, variants, results, strict=True):
        best = _with_the_best_plan(variant, result, results)
        rows.append(case_row(best) | {"factor": factor})
    return finished_cases(scenario, rows)


def stamp(inputs: Inputs, scenario: Scenario) -> str:
    """Return the stamp of the input that the study rests on."""
    return scenario_stamp(scenario)


def _with_the_best_plan(
    variant: Scenario, result: SolvedScenario, results: Sequence[SolvedScenario]
) -> SolvedScenario:
    """Give a variant the best of the plans that were found at any penalty.

    The penalty changes no rule, so a plan at one penalty is a plan at all of them,
    as long as they count exits alike.
    """
    solution = result.solution
    if solution.plan is None or solution.bound is None:
        return result
    if variant.firm.has_use_for_a_parent:
        return result
    # With staffing levels, each objective is for a firm of its own.
    if any(other.solution.levels is not None for other in results):
        return result

    plans = [solution.plan]
    for other in results:
        if other.solution.plan and other.solution.free_ahead == solution.free_ahead:
            plans.append(other.solution.plan)
    best = max(plans, key=partial(objective, variant.firm))
    worth = objective(variant.firm, best)
    gap = max(solution.bound - worth, 0) / max(abs(worth), 1)
    improved = replace(solution, plan=best, objective=worth, gap=gap)
    return SolvedScenario.of(variant, improved)


def page(rows: StudyRows, subject: Subject) -> Page:
    """Show profit against the people outside the band."""
    cases = pd.DataFrame(rows)
    planned = cases.dropna(subset="profit")
    cases["given_up"] = planned["profit"].max() - cases["profit"]
    chart = Chart(
        "Profit against people outside the band",
        partial(_draw_trade_off, planned, subject.currency),
        height=300,
        width=3 * WIDTH // 2,
    )
    profit_heading = in_currency("Profit", subject.currency)
    columns = {
        "profit": (profit_heading, money_format(cases["profit"].tolist())),
        "given_up": ("Profit given up", money_format(cases["given_up"].tolist())),
        "outside_band": ("Outside the band", TENTHS),
        "headcount": ("Final headcount", WHOLE),
        "hired": ("Hires", WHOLE),
    }
    note = (
        "“Outside the band” adds up the grades' people above or below it, "
        "as a mean over the years."
    )
    blocks: list[Block] = [
        Text(_verdict(planned, subject.currency), Tone.STRONG),
        Charts([chart]),
        *cases_table("Times the typed penalty", cases, columns),
        Text(note, Tone.QUIET),
    ]
    return Page(f"What the pyramid costs: {subject.scenario}", subject.byline, blocks)


def _verdict(planned: pd.DataFrame, currency: str) -> str:
    loosest = planned.iloc[0]
    strictest = planned.iloc[-1]
    if not loosest["outside_band"]:
        return (
            "The pyramid costs nothing here: "
            "the most profitable plan is inside the band anyway."
        )
    cost = in_words(loosest["profit"] - strictest["profit"], currency)
    return (
        f"Going from {loosest['outside_band']:,.1f} to "
        f"{strictest['outside_band']:,.1f} people outside the band costs {cost} of "
        "profit. Choose a point, and type its penalty on Grades."
    )


@dataclass
class _Label:
    """A label stands at the first of some points that nearly coincide."""

    people: float
    profit: float
    factors: list[int]

    @property
    def text(self) -> str:
        first = f"× {self.factors[0]:,}"
        return first if len(self.factors) == 1 else f"{first} to × {self.factors[-1]:,}"


def _draw_trade_off(cases: pd.DataFrame, currency: str, axes: Axes) -> None:
    size, unit = scaled(cases["profit"], currency or "Money")
    people = cases["outside_band"].to_numpy(float)
    profits = cases["profit"].to_numpy(float) / size
    axes.plot(people, profits, "o-", color=style.BLUE)
    for label in _labels(people, profits, cases["factor"].tolist()):
        point = (label.people, label.profit)
        axes.annotate(label.text, point, (8, -11), textcoords="offset points")
    axes.margins(0.14)
    _, right = axes.get_xlim()
    axes.set_xlim(left=-0.03 * right)
    value_axis(axes, "x", "People outside the band, mean of the years")
    value_axis(axes, "y", f"Profit: {unit}")


def _labels(people: Floats, profits: Floats, factors: list[int]) -> list[_Label]:
    def is_near(label: _Label, x: float, y: float) -> bool:
        is_near_across = abs(x - label.people) <= _NEAR_IN_PEOPLE * np.ptp(people)
        is_near_upwards = abs(y - label.profit) <= _NEAR_IN_PROFIT * np.ptp(profits)
        return bool(is_near_across and is_near_upwards)

    labels: list[_Label] = []
    for x, y, factor in zip(people, profits, factors, strict=True):
        if labels and is_near(labels[-1], x, y):
            labels[-1].factors.append(factor)
        else:
            labels.append(_Label(x, y, [factor]))
    return labels
