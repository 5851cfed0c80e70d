"""The page of one scenario gives the answer first, and the evidence below it."""

from __future__ import annotations

from dataclasses import replace

from ... import schema
from ...inputs.loading import Inputs
from ...report.blocks import Block, Charts, Page, Text, Tone
from ...results import figures
from ...results.solved_scenario import SolvedScenario
from ...results.totals import Totals
from ..wording import counted, status_sentence
from .cautions import cautions, doubts, foresight
from .first_year import actions_table, beside_the_actions
from .gains import over_the_parent, over_the_rule
from .headline import headline, key_figures, small_print
from .limits_table import limits_table
from .plan_charts import plan_charts
from .plan_tables import PlanTables
from .remarks import remarks
from .staffing_gain import staffing_blocks

_NEXT_TO_NOTHING = 5e-4  # of the hours demanded; less would be shown as 0.0%


def scenario_page(
    inputs: Inputs, result: SolvedScenario, parent: SolvedScenario | None, byline: str
) -> Page:
    """Return a scenario's page. `parent` is its parent's result, if there is one."""
    if result.has_plan:
        blocks = answer(inputs, result, parent) + _evidence(inputs, result)
    else:
        blocks = _without_a_plan(inputs, result)
    return Page(result.name, f"{byline} · solved {result.solved_at}", blocks)


def answer(
    inputs: Inputs, result: SolvedScenario, parent: SolvedScenario | None
) -> list[Block]:
    """Return the top of the page: the verdict, the key figures and next year's actions.

    One red line comes before them, and any others follow them.
    """
    scenario = inputs.scenarios[result.name]
    firm = scenario.firm.shown
    plan = result.shown_plan
    assert plan is not None
    currency = scenario.settings.text(schema.CURRENCY)
    notices = [
        *doubts(inputs, scenario.name),
        *foresight(scenario, result, parent),
        *cautions(firm, plan),
    ]

    blocks: list[Block] = []
    if alerts := [notice for notice in notices if notice.tone == Tone.ALERT]:
        blocks.append(_first_red_line(alerts))
        notices = [notice for notice in notices if notice != alerts[0]]

    gain = over_the_parent(scenario, result, parent, currency)
    blocks += [
        headline(result, currency),
        Text(gain or over_the_rule(scenario, result, currency)),
        key_figures(result, currency),
        actions_table(firm, plan),
    ]
    if result.since_last:
        blocks.append(Text(result.since_last, Tone.STRONG, sheet_only=True))
    blocks += beside_the_actions(firm, plan, currency)
    blocks += notices
    for message in result.solution.messages:
        if not message.explains_the_gap:
            blocks.append(Text(message.text))
    blocks += remarks(firm, plan, inputs.today)
    return blocks


def _first_red_line(alerts: list[Text]) -> Text:
    """Return the first alert, which also says how many more there are."""
    first, *others = alerts
    if not others:
        return first
    more = counted(len(others), "more red line")
    return replace(first, text=f"{first.text} {more} below.")


def _evidence(inputs: Inputs, result: SolvedScenario) -> list[Block]:
    """Return the charts, the tables and the small print that follow the answer."""
    scenario = inputs.scenarios[result.name]
    solution = result.solution
    assert solution.plan is not None
    firm = scenario.firm.shown
    plan = solution.plan.shown(scenario.firm)
    yearly = figures.by_year(firm, plan)
    currency = scenario.settings.text(schema.CURRENCY)
    tables = PlanTables(
        firm=firm, plan=plan, yearly=yearly, totals=result.totals, currency=currency
    )

    blocks: list[Block] = [
        Charts(plan_charts(firm, plan, yearly)),
        Text(_capacity_sentence(result.totals)),
    ]
    if scenario.only_has_own_numbers:
        # The answer sets an own plan against its parent instead.
        blocks.append(Text(over_the_rule(scenario, result, currency)))
    blocks += tables.partners_figures(inputs.today)
    blocks.append(tables.bridge(inputs.today))
    if len(firm.practices) > 1 or result.totals.unserved_income:
        blocks.append(tables.practices())
    blocks += staffing_blocks(scenario.firm, result, currency)
    blocks += limits_table(scenario.firm, solution, currency)
    blocks.append(tables.profit_by_year())
    blocks += tables.careers()
    blocks += small_print(scenario, result)
    return blocks


def _without_a_plan(inputs: Inputs, result: SolvedScenario) -> list[Block]:
    """Return the blocks that say why a scenario has no plan."""
    scenario = inputs.scenarios[result.name]
    blocks: list[Block] = list(doubts(inputs, scenario.name))
    blocks.append(Text(status_sentence(result.solution), Tone.ALERT))
    blocks += [Text(text) for text in result.solution.texts if text]
    if result.since_last:
        blocks.append(Text(result.since_last))
    if not scenario.errors:
        blocks += small_print(scenario, result)
    return blocks


def _capacity_sentence(totals: Totals) -> str:
    """Say how much of the demand is covered by whom, and how much is turned away."""
    demand = totals.max_hours
    if not demand:
        return "There is no demand to set the staff's capacity against."
    capacity = totals.capacity_hours / demand
    sentences = [f"The staff's capacity is {capacity:.1%} of the hours demanded."]

    cover_hours = totals.overtime_hours + totals.subcontracted_hours
    if cover_hours >= _NEXT_TO_NOTHING * demand:
        sentences.append(f"Overtime and subcontractors add {cover_hours / demand:.1%}.")
    if totals.short_hours >= _NEXT_TO_NOTHING * demand:
        sentences.append(f"Short teams leave {totals.short_hours / demand:.1%} undone.")

    unserved = totals.unserved_hours / demand
    if unserved >= _NEXT_TO_NOTHING:
        sentences.append(f"{unserved:.1%} is turned away.")
    else:
        sentences.append("Next to nothing is turned away.")
    return " ".join(sentences)
