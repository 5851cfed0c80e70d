"""The verdicts say what a comparison means: what to choose, and what could happen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...inputs.loading import Inputs
from ...money import in_words
from ...report.blocks import Text, Tone
from ...report.style import LABELS
from ...results.solved_scenario import SolvedScenario
from ...schema import BASE
from ..scenario.gains import over_the_parent
from .comparison import Comparison, Standing, recommended_plan
from .difference import Difference
from .scenario_kinds import ScenarioKind

_MOST_REFERENCES = 3  # besides Base, whose best choice is named
_WITH_EVENTS = (ScenarioKind.EVENT, ScenarioKind.BOTH)


def verdicts(inputs: Inputs, comparison: Comparison) -> Iterator[Text]:
    """Yield which choice to make and what it risks, then what to know of the others."""
    comparison = comparison.by_worth()
    results = {standing.name: standing.result for standing in comparison.planned}
    if BASE not in results or results[BASE].stale:
        yield Text(
            "Base has no current plan, so no scenario can be called better or worse "
            "than it.",
            Tone.STRONG,
        )
        return

    currency = inputs.currency
    chosen = recommended_plan(comparison)
    choices = comparison.choices()
    against_base = choices.pop(BASE, [])
    yield Text(_advice(chosen, against_base, currency), Tone.STRONG)
    risks = [
        *_risk_by_chance(results[chosen], currency),
        *_worst_event(comparison, results[BASE], currency),
    ]
    if risks:
        yield Text(" ".join(risks), Tone.STRONG)

    yield from _own_plans(inputs, results)
    yield from _with_ups_and_downs(against_base, currency)
    for reference, rivals in list(choices.items())[:_MOST_REFERENCES]:
        yield Text(f"In {reference}, {_best_choice(rivals, currency)}")


def main_cause(difference: Difference) -> str:
    """Name what does most to make a difference, such as "Lower labour cost"."""
    effects = difference.effects
    amounts = list(effects.values())
    if np.nansum(amounts) > 0:
        part = list(effects)[np.nanargmax(amounts)]
    else:
        part = list(effects)[np.nanargmin(amounts)]
    adds_profit = effects[part] > 0
    is_higher = adds_profit if part == "income" else not adds_profit
    return f"{'Higher' if is_higher else 'Lower'} {LABELS[part].lower()}"


def _advice(chosen: str, against_base: Sequence[Difference], currency: str) -> str:
    """Say which plan to adopt, and why."""
    if not against_base:
        return f"Adopt {chosen}: no other choice within the limits was tried."
    if chosen != BASE:
        against_base = [rival for rival in against_base if rival.result.name == chosen]
    return f"Adopt {chosen}: {_best_choice(against_base, currency)}"


def _best_choice(rivals: Sequence[Difference], currency: str) -> str:
    """Say how the first and best of some choices stands to their reference."""
    best = rivals[0]
    name = best.result.name
    if best.is_tie:
        return _tie(best)

    amount = in_words(abs(best.gain), currency)
    counting = ""
    if best.is_reordered:
        counting = ", counting the look-ahead year and the pyramid"
    if best.gain > 0:
        sentence = f"{name} earns {amount} more than {best.other.name}{counting}"
        if best.profit > 0:
            sentence += f", mainly from {main_cause(best).lower()}"
        return f"{sentence}."
    if len(rivals) == 1:
        return f"{name} costs {amount}{counting}."
    return f"no choice earns more. {name} comes closest, and costs {amount}{counting}."


def _tie(best: Difference) -> str:
    """Say why the best choice is no clear winner."""
    name = best.result.name
    if best.escapes_limits:
        return (
            f"no choice earns more. {name} can't keep the limits in the look-ahead "
            "years."
        )
    if best.is_within_gap:
        cause = "the search can tell"
    else:
        cause = "who happens to leave could explain"
    return f"no choice clearly earns more. {name} differs by less than {cause}."


def _risk_by_chance(result: SolvedScenario, currency: str) -> Iterator[str]:
    if result.totals.likely_low is not None:
        low = in_words(result.totals.likely_low, currency)
        yield f"By chance alone, one future in ten earns under {low}."


def _worst_event(
    comparison: Comparison, base: SolvedScenario, currency: str
) -> Iterator[str]:
    """Name the event that costs most against Base, or say that none costs anything.

    It may be based on any scenario, and the firm may choose anything in it.
    """
    planned = comparison.planned
    events = [standing for standing in planned if standing.kind in _WITH_EVENTS]
    harmful = [event.result for event in events if _is_worse_than_base(event, base)]
    all_can_be_judged = all(
        Difference(standing.result, base).is_fair for standing in planned
    )
    if harmful:
        worst = min(harmful, key=lambda result: result.totals.profit)
        difference = Difference(worst, base)
        cost = in_words(-difference.profit, currency)
        yield (
            f"Of what could happen, {worst.name} would cost most: {cost} against "
            f"Base, mainly from {main_cause(difference).lower()}."
        )
    elif events and all_can_be_judged:
        yield (
            "No event that these scenarios try leaves the firm worse off. "
            "Add a downturn, to see what could go wrong."
        )


def _is_worse_than_base(standing: Standing, base: SolvedScenario) -> bool:
    """Tell whether a current plan clearly earns less than Base, like for like."""
    against_base = Difference(standing.result, base)
    if not against_base.is_fair:
        return False
    if standing.reference == BASE and against_base.is_tie:
        return False
    return against_base.profit < 0


def _own_plans(inputs: Inputs, results: dict[str, SolvedScenario]) -> Iterator[Text]:
    """Say how each current own plan stands to its parent. All `results` have a plan."""
    for result in results.values():
        scenario = inputs.scenarios[result.name]
        if result.stale or scenario.parent is None:
            continue
        parent = results.get(scenario.parent.name)
        if sentence := over_the_parent(scenario, result, parent, inputs.currency):
            yield Text(sentence)


def _with_ups_and_downs(rivals: Sequence[Difference], currency: str) -> Iterator[Text]:
    """Name the staffing levels that gain most on average, if any gain.

    They give up profit to forecast on purpose, so they get this second figure.
    """
    gaining = [
        rival for rival in rivals if rival.has_staffing_levels and rival.on_average > 0
    ]
    if gaining:
        best = max(gaining, key=lambda rival: rival.on_average)
        yield Text(
            f"With the yearly ups and downs, {best.result.name} earns "
            f"{in_words(best.on_average, currency)} more than {best.other.name} "
            "on average."
        )
