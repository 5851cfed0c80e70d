"""What staffing for chance chose, and what it brings."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.arrays import divide
from ...model.firm import Firm
from ...money import in_words
from ...report.blocks import Block, Entry, Table, Text
from ...report.formats import TEXT, Format
from ...results.solved_scenario import SolvedScenario
from ...results.totals import StaffingGain

_LEVEL = Format("0%", ".0%")


def staffing_blocks(
    firm: Firm, result: SolvedScenario, currency: str
) -> Iterator[Block]:
    levels = result.solution.levels
    if gain := result.totals.staffing_gain:
        what = (
            "Staffing for chance brings"
            if firm.spreads
            else "These staffing levels bring"
        )
        yield Text(
            f"{chance_sentence(gain, currency, what)} That rests on the two income spreads on Settings."
        )
    if levels is None:
        return
    years, hours = slice(firm.held_years, firm.shown_years), firm.max_hours
    levels, hours = levels[:, :, years], hours[:, :, years]
    mean = divide((levels * hours).sum(axis=(0, 2)), hours.sum(axis=(0, 2)), 1)
    rows: list[list[Entry]] = [
        [grade, float(mean[g]), float(levels[:, g].min()), float(levels[:, g].max())]
        for g, grade in enumerate(firm.grades)
    ]
    yield Table(
        "Staffing levels, as shares of demand",
        ["Grade", "Level", "Lowest", "Highest"],
        rows,
        [TEXT, *[_LEVEL] * 3],
    )


def chance_sentence(figures: StaffingGain, currency: str, what_brings: str) -> str:
    gain, bad, cost = figures
    if not (gain or cost):
        return "Staffing for chance finds nothing better here than staffing for the forecast."

    def more(money: float) -> str:
        return f"{in_words(abs(money), currency)} {'more' if money >= 0 else 'less'}"

    return (
        f"{what_brings} {more(gain)} on average, and {more(bad)} in a bad future. "
        f"If the forecast holds, that is {more(-cost)}."
    )
