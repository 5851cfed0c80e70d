"""What the comparison means, in sentences: first for what the firm chooses, then for what happens to it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ...inputs.loading import Inputs
from ...money import in_words
from ...report.blocks import Text, Tone
from ...report.style import LABELS
from ...results.solved_scenario import SolvedScenario
from ...schema import BASE
from ..scenario.gains import over_the_parent
from .comparison import (
    BOTH,
    CHOICE,
    EVENT,
    PROFIT_PARTS,
    against_base,
    effects_on_profit,
    profit_bridge,
)

_MOST_REFERENCES = 3
HIDDEN_LOSS, HIDDEN_GAIN = "Loses after the years shown", "Gains after the years shown"
ESCAPES = "Breaks limits later"
READINGS = {
    ESCAPES: "no plan keeps the limits in the look-ahead years, and it earns no less only by dropping them there",
    "Within the gap": "the difference is smaller than the search can tell, so it means nothing",
    "A tie: chance exits": "who happens to leave, and when, could explain the difference",
    "Not like for like": "the scenario has other years, or counts people or work another way",
    HIDDEN_LOSS: "it earns more in those years, by leaving the look-ahead year or the pyramid worse off",
    HIDDEN_GAIN: "it earns less in those years, and leaves the look-ahead year or the pyramid better off",
}


def verdicts(
    inputs: Inputs, by_name: Mapping[str, SolvedScenario], frame: pd.DataFrame
) -> Iterator[Text]:
    """Which choice to make and what it risks, and then what is worth knowing of the others."""
    if BASE not in frame.index or by_name[BASE].stale:
        yield Text(
            "Base has no current plan, so no scenario can be called better or worse than it.",
            Tone.STRONG,
        )
        return
    currency, chosen = inputs.currency, plan_to_adopt(frame)
    yield Text(_advice(frame, chosen, currency), Tone.STRONG)
    low = by_name[chosen].totals.likely_low
    chance = (
        []
        if low is None
        else [
            f"By chance alone, one future in ten earns under {in_words(low, currency)}."
        ]
    )
    if risks := [*chance, *events(frame, currency)]:
        yield Text(" ".join(risks), Tone.STRONG)
    for scenario in (inputs.scenarios[name] for name in frame.index[~frame["stale"]]):
        parent = by_name.get(scenario.parent.name) if scenario.parent else None
        result = by_name[scenario.name]
        if sentence := over_the_parent(scenario, result, parent, currency):
            yield Text(sentence)
    fair = _choices(frame)
    yield from map(
        Text, _with_ups_and_downs(fair[fair["reference"] == BASE], BASE, currency)
    )
    for reference in [
        name for name in dict.fromkeys(fair["reference"]) if name != BASE
    ][:_MOST_REFERENCES]:
        yield Text(
            f"In {reference}, {_best_choice(fair[fair['reference'] == reference], reference, currency)}"
        )


def _choices(frame: pd.DataFrame) -> pd.DataFrame:
    """The best first. One that breaks the firm's own limits isn't open to it."""
    is_open = (
        frame["is_fair"] & (frame["kind"] == CHOICE) & ~(frame["broken_limits"] > 0)
    )
    return frame[is_open].sort_values("difference", ascending=False, kind="stable")


def plan_to_adopt(frame: pd.DataFrame) -> str:
    fair = _choices(frame)
    better = fair[
        (fair["reference"] == BASE) & (fair["difference"] > 0) & ~fair["is_tie"]
    ]
    return str(better.index[0]) if len(better) else BASE


def _advice(frame: pd.DataFrame, chosen: str, currency: str) -> str:
    fair = _choices(frame)
    rivals = fair[fair["reference"] == BASE] if chosen == BASE else fair.loc[[chosen]]
    return f"Adopt {chosen}: " + (
        _best_choice(rivals, BASE, currency)
        if len(rivals)
        else "no other choice within the limits was tried."
    )


def _best_choice(rivals: pd.DataFrame, reference: str, currency: str) -> str:
    name, best = str(rivals.index[0]), rivals.iloc[0]
    amount = in_words(abs(best["difference"]), currency)
    counting = (
        ", counting the look-ahead year and the pyramid" if best["reordered"] else ""
    )
    if best["is_tie"] and best["escapes"]:
        return f"no choice earns more. {name} can't keep the limits in the look-ahead years."
    if best["is_tie"]:
        cause = (
            "the search can tell"
            if best["within_gap"]
            else "who happens to leave could explain"
        )
        return f"no choice clearly earns more. {name} differs by less than {cause}."
    if best["difference"] > 0:
        why = (
            ""
            if best["d_profit"] <= 0
            else f", mainly from {main_cause(rivals, name).lower()}"
        )
        return f"{name} earns {amount} more than {reference}{counting}{why}."
    if len(rivals) == 1:
        return f"{name} costs {amount}{counting}."
    return f"no choice earns more. {name} comes closest, and costs {amount}{counting}."


def _with_ups_and_downs(
    rivals: pd.DataFrame, reference: str, currency: str
) -> Iterator[str]:
    """Staffing levels give up profit to forecast on purpose, so the best of them gets a second gain."""
    gains = rivals.loc[rivals["restaffs"], "d_likely_mean"].dropna()
    if len(gains) and gains.max() > 0:
        yield (
            f"With the yearly ups and downs, {gains.idxmax()} earns {in_words(gains.max(), currency)} more than "
            f"{reference} on average."
        )


def events(frame: pd.DataFrame, currency: str) -> Iterator[str]:
    """The worst against Base, whatever it is based on and whatever the firm chooses in it."""
    current = frame[~frame["stale"] & (frame["basis"] == frame["basis"].get(BASE))]
    is_base_like = current["is_tie"] & (current["reference"] == BASE)
    worse = current[
        (current["profit"] < frame["profit"].get(BASE, 0)) & ~is_base_like
    ].sort_values("profit")
    happening = worse[worse["kind"].isin([EVENT, BOTH])]
    if len(happening):
        name = str(happening.index[0])
        effects = effects_on_profit(
            frame.loc[[name]][list(PROFIT_PARTS)] - frame.loc[BASE][list(PROFIT_PARTS)]
        )
        yield (
            f"Of what could happen, {name} would cost most: {in_words(-against_base(frame)[name], currency)} against "
            f"Base, mainly from {_largest(effects.iloc[0]).lower()}."
        )
    elif frame["kind"].isin([EVENT, BOTH]).any() and len(current) == len(frame):
        yield "No event that these scenarios try leaves the firm worse off. Add a downturn, to see what could go wrong."


def main_cause(frame: pd.DataFrame, name: str) -> str:
    return _largest(profit_bridge(frame).loc[name])


def _largest(effects: Any) -> str:
    part = effects.idxmax() if effects.sum() > 0 else effects.idxmin()
    rises = (effects[part] > 0) == (part == "income")
    return f"{'Higher' if rises else 'Lower'} {LABELS[part].lower()}"


def reading(frame: pd.DataFrame, name: str) -> str:
    if name not in frame.index or pd.isna(frame.loc[name, "d_profit"]):
        return ""
    row: Any = frame.loc[name]
    if not row["like_for_like"]:
        return "Not like for like"
    if row["broken_limits"] > 0:
        return "Breaks the limits"
    if row["escapes"] and row["d_worth"] >= 0:
        return ESCAPES
    if row["is_tie"]:
        return "Within the gap" if row["within_gap"] else "A tie: chance exits"
    if row["reordered"] and row["d_profit"] * row["d_worth"] < 0:
        return HIDDEN_LOSS if row["d_worth"] < 0 else HIDDEN_GAIN
    return main_cause(frame, name)
