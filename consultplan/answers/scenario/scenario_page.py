"""The page of one scenario: the answer first, and the detail below."""

from __future__ import annotations

from dataclasses import replace

from ... import schema
from ...inputs.loading import Inputs, Scenario
from ...report.blocks import Block, Charts, KeyFigures, Page, Text, Tone
from ...report.formats import PERCENT, in_currency, money_format, people_format
from ...results import figures
from ...results.named_figures import RANGE
from ...results.solved_scenario import SolvedScenario
from ..wording import capacity_sentence, counted, status_sentence
from .actions_table import beside_the_actions, next_years_actions
from .gains import over_the_parent, over_the_rule
from .headline import cautions, doubts, foresight, headline, small_print
from .limits_table import limits_table
from .plan_charts import plan_charts
from .plan_tables import PlanTables
from .remarks import remarks
from .staffing_gain import staffing_blocks


def scenario_page(
    inputs: Inputs, result: SolvedScenario, parent: SolvedScenario | None, byline: str
) -> Page:
    scenario = inputs.scenarios[result.name]
    if result.has_plan:
        blocks = [*answer(inputs, result, parent), *_evidence(inputs, scenario, result)]
    else:
        blocks = [
            *doubts(inputs, scenario.name),
            Text(status_sentence(result.solution), Tone.ALERT),
        ]
        blocks += [
            *map(Text, filter(None, (*result.solution.texts, result.since_last))),
            *(() if scenario.errors else small_print(scenario, result)),
        ]
    return Page(scenario.name, f"{byline} · solved {result.solved_at}", blocks)


def answer(
    inputs: Inputs, result: SolvedScenario, parent: SolvedScenario | None
) -> list[Block]:
    """The verdict, the key figures and next year's actions. One red line comes first, and any others follow."""
    assert result.shown_plan is not None
    scenario = inputs.scenarios[result.name]
    firm, plan, currency = (
        scenario.firm.shown,
        result.shown_plan,
        scenario.settings.text(schema.CURRENCY),
    )
    notices = [
        *doubts(inputs, scenario.name),
        *foresight(scenario, result, parent),
        *cautions(firm, plan),
    ]
    alerts = [one for one in notices if one.tone == Tone.ALERT]
    more = f" {counted(len(alerts) - 1, 'more red line')} below." if alerts[1:] else ""
    return [
        *(replace(one, text=one.text + more) for one in alerts[:1]),
        headline(result, currency),
        *map(
            Text,
            list(over_the_parent(scenario, result, parent, currency))
            or [over_the_rule(scenario, result, currency)],
        ),
        key_figures(result, currency),
        next_years_actions(firm, plan),
        *(
            [Text(result.since_last, Tone.STRONG, sheet_only=True)]
            if result.since_last
            else []
        ),
        *beside_the_actions(firm, plan, currency),
        *(one for one in notices if one not in alerts[:1]),
        *(
            Text(message.text)
            for message in result.solution.messages
            if not message.explains_the_gap
        ),
        *remarks(firm, plan, inputs.today),
    ]


def _evidence(
    inputs: Inputs, scenario: Scenario, result: SolvedScenario
) -> list[Block]:
    assert result.solution.plan is not None
    solution, firm, plan = (
        result.solution,
        scenario.firm.shown,
        result.solution.plan.shown(scenario.firm),
    )
    yearly, currency = (
        figures.by_year(firm, plan),
        scenario.settings.text(schema.CURRENCY),
    )
    tables = PlanTables(firm, plan, yearly, result.totals, currency)
    return [
        Charts(plan_charts(firm, plan, yearly)),
        Text(capacity_sentence(result.totals)),
        *(
            [Text(over_the_rule(scenario, result, currency))]
            if scenario.only_has_own_numbers
            else []
        ),
        *tables.partners_figures(inputs.today),
        tables.bridge_from(inputs.today),
        *(
            [tables.practices()]
            if len(firm.practices) > 1 or result.totals.unserved_income
            else []
        ),
        *staffing_blocks(scenario.firm, result, currency),
        *limits_table(
            solution.as_planned(scenario.firm),
            result.solution.plan,
            solution.limit_prices,
            currency,
        ),
        tables.profit_by_year(),
        *tables.careers(),
        *small_print(
            scenario,
            result,
            [message.text for message in solution.messages if message.explains_the_gap],
        ),
    ]


def key_figures(result: SolvedScenario, currency: str) -> KeyFigures:
    """Next year's."""
    first = {
        name: values[0]
        for name, values in result.figures.items()
        if values[0] is not None
    }
    money, people = (
        money_format([first["Profit"], *map(first.get, RANGE.values())]),
        people_format(result.whole_people),
    )
    tiles = {
        "Profit": (in_currency(f"Profit in {result.years[0]}", currency), money),
        RANGE["likely_low"]: ("Likely from", money),
        RANGE["likely_high"]: ("Likely up to", money),
        "Margin": ("Margin", PERCENT),
        "Headcount": ("Staff", people),
        **{name: (name, people) for name in ("Hires", "Promotions", "Dismissals")},
    }
    return KeyFigures(
        [
            (label, first[name], shown)
            for name, (label, shown) in tiles.items()
            if name in first
        ],
        sheet_only=True,
    )
