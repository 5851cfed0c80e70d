"""A scenario's page opens with what the plan earns, and closes with small print."""

from __future__ import annotations

from collections.abc import Iterator

from ... import schema
from ...inputs.loading import Scenario
from ...money import in_words
from ...report.blocks import KeyFigures, Text, Tone
from ...report.formats import PERCENT, in_currency, money_format, people_format
from ...results.named_figures import RANGE, YEARLY
from ...results.solved_scenario import SolvedScenario
from ..wording import status_sentence

_GAP_WORTH_TELLING = 0.01  # a smaller gap is left out of the report

# These are names in `SolvedScenario.figures`, and places among a figure's values.
_PROFIT = YEARLY["profit"]
_LIKELY_LOW = RANGE["likely_low"]
_LIKELY_HIGH = RANGE["likely_high"]
_FIRST_YEAR = 0
_ALL_YEARS = -1


def headline(result: SolvedScenario, currency: str) -> Text:
    """Say what the plan earns next year, and then over all years."""

    def earnings(place: int, when: str) -> str:
        profit = _figure(result, _PROFIT, place)
        low = _figure(result, _LIKELY_LOW, place)
        high = _figure(result, _LIKELY_HIGH, place)
        words = f"{in_words(profit or 0, currency)} {when}"
        if low is not None and high is not None:
            words += f", likely {in_words(low)} to {in_words(high)}"
        return words

    first = result.years[0]
    last = result.years[-1]
    text = f"The plan earns {earnings(_FIRST_YEAR, f'in {first}')}."
    if last > first:
        text += f" It earns {earnings(_ALL_YEARS, f'over {first}–{last}')}."
    return Text(text, Tone.STRONG)


def key_figures(result: SolvedScenario, currency: str) -> KeyFigures:
    """Return the tiles that show next year's profit, staff and moves."""
    amounts = (_PROFIT, _LIKELY_LOW, _LIKELY_HIGH)
    money = money_format([_figure(result, name, _FIRST_YEAR) for name in amounts])
    people = people_format(result.whole_people)
    wanted = [
        (_PROFIT, in_currency(f"Profit in {result.years[0]}", currency), money),
        (_LIKELY_LOW, "Likely from", money),
        (_LIKELY_HIGH, "Likely up to", money),
        (YEARLY["margin"], "Margin", PERCENT),
        (YEARLY["headcount"], "Staff", people),
        (YEARLY["hired"], "Hires", people),
        (YEARLY["promoted_in"], "Promotions", people),
        (YEARLY["dismissed"], "Dismissals", people),
    ]

    tiles = []
    for name, label, number_format in wanted:
        value = _figure(result, name, _FIRST_YEAR)
        if value is not None:
            tiles.append((label, value, number_format))
    return KeyFigures(tiles, sheet_only=True)


def _figure(result: SolvedScenario, name: str, place: int) -> float | None:
    """Return one value of a named figure, or None if the result lacks it."""
    if name not in result.figures:
        return None
    return result.figures[name][place]


def small_print(scenario: Scenario, result: SolvedScenario) -> Iterator[Text]:
    """Yield what the scenario assumes and, if it has a plan, how the search went."""
    changes = _changes(scenario, result)
    yield Text(f"Assumptions: {changes}. {_basis(scenario)}.", Tone.QUIET)
    if not result.has_plan:
        return

    solution = result.solution
    sentences = [status_sentence(solution, scenario.firm)]
    for message in solution.messages:
        if message.explains_the_gap:
            sentences.append(message.text)
    sentences.append(f"It took {solution.seconds:.1f} seconds.")
    gap_is_small = (solution.gap or 0) < _GAP_WORTH_TELLING
    yield Text(" ".join(sentences), Tone.QUIET, sheet_only=gap_is_small)


def _changes(scenario: Scenario, result: SolvedScenario) -> str:
    if not result.changes:
        return "The input as typed"
    if len(scenario.ancestors) == 1:
        return f"Base with {result.changes}"
    return result.changes  # These already name the parent.


def _basis(scenario: Scenario) -> str:
    """Say which years are planned, and how people and work are counted."""
    firm = scenario.firm
    first = scenario.settings.years[0]
    last = scenario.settings.years[-1]
    years = str(first) if first == last else f"{first}–{last}"
    if firm.look_ahead:
        years += f" and {firm.look_ahead} more to look ahead"

    policy = scenario.settings.text(schema.PROMOTION_POLICY).lower()
    sold_by = "whole teams" if firm.whole_teams else "grade"
    unit = "whole people" if firm.whole_people else "FTE"
    return f"{years}, {policy} promotion, work sold by {sold_by}, counted in {unit}"
