"""These lines tell the reader what to beware of, in the input and in the plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...errors import Problem, Severity
from ...inputs.loading import Inputs, Scenario
from ...model.firm import Firm
from ...model.flows import implied_by
from ...model.held_years import first_year_that_differs
from ...model.plan import Plan
from ...model.work import within_reach
from ...report.blocks import Text, Tone
from ...results.solved_scenario import SolvedScenario
from ..wording import counted
from .upheavals import upheavals

_MOST_WARNINGS_SHOWN = 3
_MOST_WARNINGS_TO_CHOOSE_FROM = 500
_SAME_MOVE = 0.01  # of a person
_OVERSTATED = 1.1  # times what whole teams could deliver
_HIDDEN_EXITS = 0.1  # of those that the rates imply


def doubts(inputs: Inputs, scenario: str | None = None) -> Iterator[Text]:
    """Yield the doubts about the input, for those who only ever click Solve.

    Without a scenario's name, the warnings are those about any scenario.
    """
    yield from _warnings(inputs, scenario)
    for problem in inputs.problems:
        if problem.severity == Severity.NOTE and problem.scenario == scenario:
            yield Text(problem.text)

    settings = inputs.scenarios[scenario].settings if scenario else inputs.settings
    if settings.base_year != settings.years[0] - 1:
        yield Text(
            f"The typed incomes, prices and costs are those of {settings.base_year}, "
            "and grow from there."
        )
    if inputs.assumed:
        yield Text(
            "This rests on starting values that nobody has confirmed: "
            f"{', '.join(inputs.assumed)}. "
            "Each is shaded on its tab, and named in the Notes there.",
            Tone.ALERT,
        )


def _warnings(inputs: Inputs, scenario: str | None) -> Iterator[Text]:
    """Yield a few of the input's warnings, and then say how many more there are."""
    warnings = []
    for problem in inputs.problems:
        applies = scenario is None or problem.scenario in ("", scenario)
        if problem.severity == Severity.WARNING and applies:
            warnings.append(problem)

    in_turn = _by_tabs_in_turn(warnings[:_MOST_WARNINGS_TO_CHOOSE_FROM])
    for warning in in_turn[:_MOST_WARNINGS_SHOWN]:
        yield Text(f"Check {warning.where}. {warning.message}", Tone.ALERT)
    if len(warnings) > _MOST_WARNINGS_SHOWN:
        more = counted(len(warnings) - _MOST_WARNINGS_SHOWN, "more warning")
        yield Text(f"The Checks sheet has {more}.", Tone.ALERT)


def _by_tabs_in_turn(warnings: list[Problem]) -> list[Problem]:
    """Put each tab's first warning first, so that one tab's many hide no other's."""
    seen_on_tab: Counter[str] = Counter()
    with_turns = []
    for warning in warnings:
        with_turns.append((seen_on_tab[warning.where.sheet], warning))
        seen_on_tab[warning.where.sheet] += 1
    with_turns.sort(key=lambda pair: pair[0])
    return [warning for _, warning in with_turns]


def foresight(
    scenario: Scenario, result: SolvedScenario, parent: SolvedScenario | None
) -> Iterator[Text]:
    """Yield a red line if a scenario acts before any of its changes has begun."""
    if scenario.parent is None or parent is None or parent.stale:
        return
    plan = result.solution.plan
    parents_plan = parent.solution.plan
    if plan is None or parents_plan is None:
        return
    if plan.headcount.shape != parents_plan.headcount.shape:
        return

    firm = scenario.firm
    start = first_year_that_differs(firm, scenario.parent.firm)
    if firm.held_years or not 0 < start < firm.shown_years:
        return
    early_moves = plan.first(start).moves
    parents_early_moves = parents_plan.first(start).moves
    if not np.allclose(early_moves, parents_early_moves, atol=_SAME_MOVE):
        year = firm.years[start]
        yield Text(
            f"This plan has foresight: its changes start in {year}, but it acts on "
            "them sooner. To let them come as a surprise, give this scenario a row "
            f"that sets Known from to {year}.",
            Tone.ALERT,
        )


def cautions(firm: Firm, plan: Plan) -> Iterator[Text]:
    """Yield red lines where the plan is drastic, or the paper's model flatters it."""
    for upheaval in upheavals(firm, plan):
        yield Text(upheaval, Tone.ALERT)

    booked = plan.income.sum()
    deliverable = _deliverable_income(firm, plan)
    if not firm.whole_teams and booked > _OVERSTATED * deliverable:
        yield Text(
            "This plan sells each grade's hours on their own. Complete teams could "
            f"deliver only {deliverable / booked:.0%} of its income. "
            "Set Work sold to Whole teams on the Settings tab.",
            Tone.ALERT,
        )

    exits = exits_by_year(firm, plan).sum()
    hidden_exits = exits["implied"] - exits["counted"]
    if not firm.carries_remainders and hidden_exits > _HIDDEN_EXITS * exits["implied"]:
        yield Text(
            f"The rates imply {exits['implied']:,.0f} exits and the plan counts "
            f"{exits['counted']:,.0f}, because whole people are rounded down. "
            "Expect to hire more than it says: set Remainders to Carried on the "
            "Settings tab.",
            Tone.ALERT,
        )


def exits_by_year(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Return the exits as the rates imply them, and as the plan counts them."""
    columns = {
        "implied": implied_by(firm, plan).exits.sum(axis=(0, 1)),
        "counted": plan.exits.sum(axis=(0, 1)),
    }
    return pd.DataFrame(columns, list(firm.years))


def _deliverable_income(firm: Firm, plan: Plan) -> float:
    """Return what whole teams could sell with the plan's people and all their cover."""
    by_grade = within_reach(firm.cover, firm.max_hours, plan.capacity_hours)
    fraction = by_grade.min(axis=1, keepdims=True)
    return float((np.minimum(fraction, 1) * firm.max_hours * firm.price).sum())
