"""The sentences at the top of a scenario's page: what it earns, how sure that is, and what to beware of."""

from __future__ import annotations

from collections.abc import Iterator

from ..analysis import figures
from ..analysis.result import SolvedScenario
from ..inputs.loading import Inputs, Scenario
from ..model.firm import Firm
from ..model.plan import Plan
from ..money import in_words
from .blocks import Text
from .upheavals import upheavals
from .wording import counted, status_sentence, why_lower

_MOST_WARNINGS = 3
_OVERSTATED = 1.1  # times what whole teams could deliver
_HIDDEN_EXITS = 0.1  # of those that the rates imply


def headline(result: SolvedScenario, currency: str) -> Iterator[Text]:
    totals, years = result.totals, result.years
    when = f"in {years[0]}" if len(years) == 1 else f"over {years[0]}–{years[-1]}"
    yield Text(f"If the forecast holds, the firm earns {in_words(totals['profit'], currency)} {when}.", "strong")
    if "likely_low" not in totals:
        return
    low, high = totals["likely_low"], totals["likely_high"]
    yield Text(f"The likely range is {in_words(low, currency)} to {in_words(high)}.", "strong")
    yield Text("Eight in ten simulated futures fall in that range. " + why_lower(totals["profit"], low, high))


def doubts(inputs: Inputs, scenario: str | None = None) -> Iterator[Text]:
    """About the input, for those who only click Solve. Without a scenario, about any of them."""
    found = [one for one in inputs.problems if one.severity == "Warning"]
    found = [one for one in found if scenario is None or one.scenario in ("", scenario)]
    # Each tab's first comes first, so that one tab's many don't hide another's.
    places = [sum(other.where.sheet == one.where.sheet for other in found[:k]) for k, one in enumerate(found[:500])]
    first = [one for _, one in sorted(zip(places, found, strict=False), key=lambda pair: pair[0])]
    yield from (Text(f"Check {one.where}. {one.message}", "alert") for one in first[:_MOST_WARNINGS])
    if len(found) > _MOST_WARNINGS:
        yield Text(f"The Checks sheet has {counted(len(found) - _MOST_WARNINGS, 'more warning')}.", "alert")
    if inputs.assumed:
        yield Text(
            f"This rests on starting values that nobody has confirmed: {', '.join(inputs.assumed)}. "
            "Each is marked in the Notes of its tab.",
            "alert",
        )


def cautions(firm: Firm, plan: Plan) -> Iterator[Text]:
    """Where the plan is drastic, or the paper's model flatters it."""
    yield from (Text(text, "alert") for text in upheavals(firm, plan))
    booked, deliverable = plan.income.sum(), figures.deliverable_income(firm, plan)
    if not firm.whole_teams and booked > _OVERSTATED * deliverable:
        yield Text(
            f"This plan sells each grade's hours on their own. Complete teams could deliver only "
            f"{deliverable / booked:.0%} of its income. Set Work sold to Whole teams on the Settings tab.",
            "alert",
        )
    implied, counted = figures.exits_by_year(firm, plan).sum()
    if not firm.carries_remainders and implied - counted > _HIDDEN_EXITS * implied:
        yield Text(
            f"The rates imply {implied:,.0f} exits and the plan counts {counted:,.0f}, because whole people are "
            "rounded down. Expect to hire more than it says: set Remainders to Carried on the Settings tab.",
            "alert",
        )


def small_print(scenario: Scenario, result: SolvedScenario) -> Iterator[Text]:
    firm, settings = scenario.firm, scenario.settings
    years = "–".join(dict.fromkeys([str(settings.years[0]), str(settings.years[-1])]))
    basis = [
        years + (f" and {firm.look_ahead} more to look ahead" if firm.look_ahead else ""),
        f"{settings.text('Promotion policy').lower()} promotion",
        "work sold " + ("by whole teams" if firm.whole_teams else "by grade"),
        "counted in " + ("whole people" if firm.whole_people else "FTE"),
    ]
    of_base = "Base with " if len(scenario.ancestors) == 1 else ""
    changes = f"{of_base}{result.changes}" if result.changes else "The input as typed"
    status = status_sentence(result.solution, firm.carries_remainders) + " " if result.has_plan else ""
    yield Text(f"{status}Assumptions: {changes}. {', '.join(basis)}.", "quiet")
