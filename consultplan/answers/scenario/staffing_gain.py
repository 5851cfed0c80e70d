"""These blocks show which staffing levels a plan has, and what they bring."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.arrays import Floats, divide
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
    """Yield the gain from a plan's staffing levels and their table, if it has any."""
    if gain := result.totals.staffing_gain:
        if firm.spreads:
            what_brings = "Staffing for chance brings"
        else:
            what_brings = "These staffing levels bring"
        sentence = chance_sentence(gain, currency, what_brings)
        yield Text(f"{sentence} That rests on the two income spreads on Settings.")
    if result.solution.levels is not None:
        yield _levels_table(firm, result.solution.levels)


def _levels_table(firm: Firm, all_levels: Floats) -> Table:
    """Return each grade's level, over those years shown that aren't held."""
    years = slice(firm.held_years, firm.shown_years)
    levels = all_levels[:, :, years]
    hours = firm.max_hours[:, :, years]
    mean = divide((levels * hours).sum(axis=(0, 2)), hours.sum(axis=(0, 2)), 1)

    rows: list[list[Entry]] = []
    for g, grade in enumerate(firm.grades):
        lowest = float(levels[:, g].min())
        highest = float(levels[:, g].max())
        rows.append([grade, float(mean[g]), lowest, highest])
    return Table(
        title="Staffing levels, as shares of demand",
        header=["Grade", "Level", "Lowest", "Highest"],
        rows=rows,
        formats=[TEXT, _LEVEL, _LEVEL, _LEVEL],
    )


def chance_sentence(figures: StaffingGain, currency: str, what_brings: str) -> str:
    """Say what staffing levels gain. `what_brings` is the subject, with its verb."""
    cost = figures.cost_if_the_forecast_holds
    if not figures.on_average and not cost:
        return (
            "Staffing for chance finds nothing better here than staffing for the "
            "forecast."
        )

    def more_or_less(money: float) -> str:
        direction = "more" if money >= 0 else "less"
        return f"{in_words(abs(money), currency)} {direction}"

    return (
        f"{what_brings} {more_or_less(figures.on_average)} on average, "
        f"and {more_or_less(figures.in_a_bad_future)} in a bad future. "
        f"If the forecast holds, that is {more_or_less(-cost)}."
    )
