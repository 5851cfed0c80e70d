"""The page of one scenario: the answer first, and the detail below."""

from __future__ import annotations

from ...analysis import figures
from ...analysis.named_figures import RANGE
from ...analysis.result import SolvedScenario
from ...inputs.loading import Inputs, Scenario
from ..blocks import Block, Charts, KeyFigures, Page, Text
from ..charts.plan_charts import plan_charts
from ..formats import PERCENT, in_currency, money_format, people_format
from ..wording import capacity_sentence, status_sentence
from .headline import cautions, doubts, foresight, headline, small_print
from .limits_table import limits_table
from .plan_tables import PlanTables
from .remarks import remarks
from .staffing import staffing_blocks


def scenario_page(inputs: Inputs, result: SolvedScenario, parent: SolvedScenario | None, byline: str) -> Page:
    scenario = inputs.scenarios[result.name]
    blocks = _with_plan(inputs, scenario, result) if result.has_plan else _without_plan(scenario, result)
    return Page(
        scenario.name,
        f"{byline} · solved {result.solved_at}",
        [*doubts(inputs, scenario.name), *foresight(scenario, result, parent), *blocks],
    )


def _without_plan(scenario: Scenario, result: SolvedScenario) -> list[Block]:
    blocks: list[Block] = [Text(status_sentence(result.solution), "alert"), *map(Text, result.solution.messages)]
    return blocks if scenario.errors else [*blocks, *small_print(scenario, result)]


def _with_plan(inputs: Inputs, scenario: Scenario, result: SolvedScenario) -> list[Block]:
    assert result.solution.plan is not None
    firm, plan = scenario.firm.shown, result.solution.plan.shown(scenario.firm)
    yearly, currency = figures.by_year(firm, plan), scenario.settings.text("Currency")
    tables = PlanTables(firm, plan, yearly, result.totals, currency)
    return [
        *cautions(firm, plan),
        headline(result, currency),
        *(Text(one, is_detail=True) if "time limit" in one else Text(one) for one in result.solution.messages),
        *small_print(scenario, result),
        key_figures(result, currency),
        Text(capacity_sentence(result.totals)),
        *remarks(firm, plan, inputs.today),
        Charts(plan_charts(firm, plan, yearly)),
        *staffing_blocks(scenario.firm, result, currency),
        *tables.partners_figures(inputs.today),
        tables.bridge_from(inputs.today),
        *tables.next_year(),
        *tables.transfers(),
        *tables.careers(),
        *limits_table(
            result.solution.as_planned(scenario.firm), result.solution.plan, result.solution.limit_prices, currency
        ),
        tables.profit_by_year(),
        tables.practices(),
        tables.bridge(),
        *tables.next_year_by_practice(),
    ]


def key_figures(result: SolvedScenario, currency: str) -> KeyFigures:
    """Next year's."""
    first = {name: values[0] for name, values in result.figures.items() if values[0] is not None}
    money, people = money_format([first["Profit"], *map(first.get, RANGE.values())]), people_format(result.whole_people)
    tiles = {
        "Profit": (in_currency(f"Profit in {result.years[0]}", currency), money),
        RANGE["likely_low"]: ("Likely from", money),
        RANGE["likely_high"]: ("Likely up to", money),
        "Margin": ("Margin", PERCENT),
        "Headcount": ("Staff", people),
        **{name: (name, people) for name in ("Hires", "Promotions", "Dismissals")},
    }
    return KeyFigures([(label, first[name], shown) for name, (label, shown) in tiles.items() if name in first])
