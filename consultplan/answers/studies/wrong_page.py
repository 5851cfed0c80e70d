"""The page that says which first year is safest if the forecast turns out wrong."""

from __future__ import annotations

import math

import pandas as pd

from ...money import in_words
from ...report.blocks import Block, Entry, Page, Table, Text, Tone
from ...report.formats import TEXT, WHOLE, Format, in_currency, money_format
from ...schema import BASE
from ..wording import counted
from .if_wrong import MOST_FUTURES, losses, table_of
from .variants import IF_WRONG


def wrong_page(rows: pd.DataFrame, scenario: str, currency: str, byline: str) -> Page:
    profits, hires = table_of(rows, "profit"), table_of(rows, "first_hires").iloc[:, 0]
    worst = losses(rows).max(axis=1)
    money = money_format(profits.to_numpy().ravel().tolist())
    with_losses = profits.assign(**{"Worst loss ": worst.where(worst < math.inf)})
    note = (
        "Each row carries out one plan's first year. Each column then comes true, and the firm plans again from the "
        "second year. A loss is against the best first year for that column, and is none where the search or who "
        "happens to leave could explain it. A blank means that no plan could follow."
    )
    if left_out := int(rows["left_out"].iloc[0]):
        note += f" Only the first {MOST_FUTURES} are studied, which leaves out {counted(left_out, 'scenario')}."
    blocks: list[Block] = [
        Text(safest_first_year(rows, currency), Tone.STRONG),
        Text(note, Tone.QUIET),
        _table(
            in_currency("Profit, all years, by what happens", currency),
            with_losses,
            money,
        ),
        _table(
            "Dismissals, all years, by what happens",
            table_of(rows, "dismissed").assign(**{"First year's hires ": hires}),
            WHOLE,
        ),
    ]
    return Page(IF_WRONG, byline, blocks)


def safest_first_year(rows: pd.DataFrame, currency: str) -> str:
    lost = losses(rows)
    safest = str(lost.max(axis=1).idxmin())
    own = lost.loc[[safest]].iloc[0]
    if own.max() == math.inf:
        return "Each first year leaves the firm with no plan in some future."
    if not lost.to_numpy().any():
        return "No first year is clearly better than another in any of these futures."
    if not own.max():
        return f"The first year planned for {safest} is as good as any in every one of these futures."
    text = (
        f"The first year planned for {safest} has the smallest worst loss: {in_words(own.max(), currency)}, if "
        f"{own.idxmax()} happens."
    )
    if BASE not in own:
        return text
    return f"{text} If Base comes true, it costs {in_words(own[BASE], currency) if own[BASE] else 'nothing'}."


def _table(title: str, frame: pd.DataFrame, shown: Format) -> Table:
    rows: list[list[Entry]] = [
        [str(name), *row]
        for name, row in zip(frame.index, frame.to_numpy().tolist(), strict=True)
    ]
    header = ["First year planned for", *(str(name).strip() for name in frame.columns)]
    return Table(title, header, rows, [TEXT, *[shown] * len(frame.columns)])
