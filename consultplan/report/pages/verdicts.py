"""What the comparison means, in sentences: first for what the firm chooses, then for what happens to it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...analysis.comparison import BOTH, CHOICE, EVENT, PROFIT_PARTS, against_base, effects_on_profit, profit_bridge
from ...money import in_words
from ...schema import BASE
from ..style import LABELS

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


def choices(frame: pd.DataFrame, currency: str) -> Iterator[str]:
    fair = frame[frame["is_fair"] & (frame["kind"] == CHOICE)].sort_values("difference", ascending=False, kind="stable")
    references = sorted(dict.fromkeys(fair["reference"]), key=lambda name: name != BASE)
    for reference in references[:_MOST_REFERENCES]:
        rivals = fair[fair["reference"] == reference]
        yield _best_choice(rivals, reference, currency)
        yield from _with_ups_and_downs(rivals, reference, currency)


def _best_choice(rivals: pd.DataFrame, reference: str, currency: str) -> str:
    name, best = str(rivals.index[0]), rivals.iloc[0]
    amount = in_words(abs(best["difference"]), currency)
    counting = ", counting the look-ahead year and the pyramid" if best["reordered"] else ""
    when = "If the forecast holds" if reference == BASE else f"In {reference}"
    if best["is_tie"] and best["escapes"]:
        return f"{when}, no choice earns more. {name} can't keep the limits in the look-ahead years."
    if best["is_tie"]:
        cause = "the search can tell" if best["within_gap"] else "who happens to leave could explain"
        return f"{when}, no choice clearly earns more: {name} differs by less than {cause}."
    if best["difference"] > 0:
        why = "" if best["d_profit"] <= 0 else f", mainly from {main_cause(rivals, name).lower()}"
        return f"{when}, the best choice is {name}: {amount} more than {reference}{counting}{why}."
    if len(rivals) == 1:
        return f"{when}, {name} costs {amount}{counting}."
    return f"{when}, no choice earns more than {reference}. {name} comes closest, and earns {amount} less{counting}."


def _with_ups_and_downs(rivals: pd.DataFrame, reference: str, currency: str) -> Iterator[str]:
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
    worse = current[(current["profit"] < frame["profit"].get(BASE, 0)) & ~is_base_like].sort_values("profit")
    happening = worse[worse["kind"].isin([EVENT, BOTH])]
    if len(happening):
        name = str(happening.index[0])
        effects = effects_on_profit(frame.loc[[name]][list(PROFIT_PARTS)] - frame.loc[BASE][list(PROFIT_PARTS)])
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
    if row["escapes"] and row["d_worth"] >= 0:
        return ESCAPES
    if row["is_tie"]:
        return "Within the gap" if row["within_gap"] else "A tie: chance exits"
    if row["reordered"] and row["d_profit"] * row["d_worth"] < 0:
        return HIDDEN_LOSS if row["d_worth"] < 0 else HIDDEN_GAIN
    return main_cause(frame, name)
