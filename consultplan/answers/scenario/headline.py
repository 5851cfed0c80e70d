"""The sentences at the top of a scenario's page: what it earns, how sure that is, and what to beware of."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from ... import schema
from ...errors import Severity
from ...inputs.loading import Inputs, Scenario
from ...model.firm import Firm
from ...model.held_years import first_year_that_differs
from ...model.plan import Plan
from ...money import in_words
from ...report.blocks import Text, Tone
from ...results import figures
from ...results.named_figures import RANGE
from ...results.solved_scenario import SolvedScenario
from ..wording import counted, status_sentence
from .upheavals import upheavals

_MOST_WARNINGS = 3
_WORTH_TELLING = 0.01  # a smaller gap is left out of the report
_OVERSTATED = 1.1  # times what whole teams could deliver
_HIDDEN_EXITS = 0.1  # of those that the rates imply


def headline(result: SolvedScenario, currency: str) -> Text:
    """Next year's profit, and then that of all years."""

    def earns(at: int, when: str) -> str:
        profit, low, high = (
            result.figures.get(name, [None])[at] for name in ("Profit", *RANGE.values())
        )
        likely = (
            ""
            if low is None or high is None
            else f", likely {in_words(low)} to {in_words(high)}"
        )
        return f"{in_words(profit or 0, currency)} {when}{likely}"

    first, last = result.years[0], result.years[-1]
    in_all = f" It earns {earns(-1, f'over {first}–{last}')}." if last > first else ""
    return Text(f"The plan earns {earns(0, f'in {first}')}.{in_all}", Tone.STRONG)


def foresight(
    scenario: Scenario, result: SolvedScenario, parent: SolvedScenario | None
) -> Iterator[Text]:
    """Where a scenario acts before any of its changes has begun."""
    own, theirs = (
        result.solution.plan,
        parent and not parent.stale and parent.solution.plan,
    )
    if not (
        own
        and theirs
        and scenario.parent
        and own.headcount.shape == theirs.headcount.shape
    ):
        return
    firm = scenario.firm
    start = first_year_that_differs(firm, scenario.parent.firm)
    if (
        not firm.held_years
        and 0 < start < firm.shown_years
        and not np.allclose(
            own.first(start).moves, theirs.first(start).moves, atol=0.01
        )
    ):
        yield Text(
            f"This plan has foresight: its changes start in {firm.years[start]}, but it acts on them sooner. "
            "To let them "
            f"come as a surprise, give this scenario a row that sets Known from to {firm.years[start]}.",
            Tone.ALERT,
        )


def doubts(inputs: Inputs, scenario: str | None = None) -> Iterator[Text]:
    """About the input, for those who only click Solve. Without a scenario, about any of them."""
    found = [one for one in inputs.problems if one.severity == Severity.WARNING]
    found = [one for one in found if scenario is None or one.scenario in ("", scenario)]
    # Each tab's first comes first, so that one tab's many don't hide another's.
    places = [
        sum(other.where.sheet == one.where.sheet for other in found[:k])
        for k, one in enumerate(found[:500])
    ]
    first = [
        one
        for _, one in sorted(zip(places, found, strict=False), key=lambda pair: pair[0])
    ]
    yield from (
        Text(f"Check {one.where}. {one.message}", Tone.ALERT)
        for one in first[:_MOST_WARNINGS]
    )
    if len(found) > _MOST_WARNINGS:
        yield Text(
            f"The Checks sheet has {counted(len(found) - _MOST_WARNINGS, 'more warning')}.",
            Tone.ALERT,
        )
    yield from (
        Text(one.text)
        for one in inputs.problems
        if one.severity == Severity.NOTE and one.scenario == scenario
    )
    settings = inputs.scenarios[scenario].settings if scenario else inputs.settings
    if settings.base_year != settings.years[0] - 1:
        yield Text(
            f"The typed incomes, prices and costs are those of {settings.base_year}, and grow from there."
        )
    if inputs.assumed:
        yield Text(
            f"This rests on starting values that nobody has confirmed: {', '.join(inputs.assumed)}. "
            "Each is shaded on its tab, and named in the Notes there.",
            Tone.ALERT,
        )


def cautions(firm: Firm, plan: Plan) -> Iterator[Text]:
    """Where the plan is drastic, or the paper's model flatters it."""
    yield from (Text(text, Tone.ALERT) for text in upheavals(firm, plan))
    booked, deliverable = plan.income.sum(), figures.deliverable_income(firm, plan)
    if not firm.whole_teams and booked > _OVERSTATED * deliverable:
        yield Text(
            f"This plan sells each grade's hours on their own. Complete teams could deliver only "
            f"{deliverable / booked:.0%} of its income. Set Work sold to Whole teams on the Settings tab.",
            Tone.ALERT,
        )
    implied, counted = figures.exits_by_year(firm, plan).sum()
    if not firm.carries_remainders and implied - counted > _HIDDEN_EXITS * implied:
        yield Text(
            f"The rates imply {implied:,.0f} exits and the plan counts {counted:,.0f}, because whole people are "
            "rounded down. Expect to hire more than it says: set Remainders to Carried on the Settings tab.",
            Tone.ALERT,
        )


def small_print(
    scenario: Scenario, result: SolvedScenario, messages: Iterable[str] = ()
) -> Iterator[Text]:
    firm, settings = scenario.firm, scenario.settings
    years = "–".join(dict.fromkeys([str(settings.years[0]), str(settings.years[-1])]))
    basis = [
        years
        + (f" and {firm.look_ahead} more to look ahead" if firm.look_ahead else ""),
        f"{settings.text(schema.PROMOTION_POLICY).lower()} promotion",
        "work sold " + ("by whole teams" if firm.whole_teams else "by grade"),
        "counted in " + ("whole people" if firm.whole_people else "FTE"),
    ]
    of_base = "Base with " if len(scenario.ancestors) == 1 else ""
    changes = f"{of_base}{result.changes}" if result.changes else "The input as typed"
    yield Text(f"Assumptions: {changes}. {', '.join(basis)}.", Tone.QUIET)
    if result.has_plan:
        solution = result.solution
        line = " ".join(
            [
                status_sentence(solution, firm),
                *messages,
                f"It took {solution.seconds:.1f} seconds.",
            ]
        )
        yield Text(line, Tone.QUIET, sheet_only=(solution.gap or 0) < _WORTH_TELLING)
