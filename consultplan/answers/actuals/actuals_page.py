"""The page that sets the adopted plan beside what happened, and beside the new plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ... import schema
from ...inputs.loading import Inputs
from ...model.firm import Firm
from ...report.blocks import Block, Entry, Page, Table, Text, Tone
from ...report.formats import TEXT, YEAR, figure_format, money_format, people_format
from ...results.adopted import Adopted
from ...results.named_figures import name_of
from ...results.solved_scenario import SolvedScenario
from ..scenario.cautions import doubts
from .review import COLUMNS, WHOLE_FIRM, Exits, Review, staff_today

AGAINST_ACTUAL = "Plan against actual"
_COMPARED = ("Profit", "Headcount", "Hires", "Promotions", "Dismissals")


def actuals_page(
    inputs: Inputs, adopted: Sequence[Adopted], new: SolvedScenario | None, byline: str
) -> Page:
    """`adopted` are those whose first year is over, the latest last."""
    firm, latest = inputs.scenarios[schema.BASE].firm, adopted[-1]
    year = min(firm.years[0] - 1, latest.result.years[-1])
    review = _review(
        inputs, latest, year, is_only_year=len(adopted) == 1 and year == latest.year
    )
    has_staff = year == firm.years[0] - 1 and not latest.has_the_staff_of(firm)
    blocks: list[Block] = [
        *doubts(inputs, schema.BASE),
        Text(
            f"{year} against the plan “{latest.result.name}”, adopted on {latest.adopted_at.partition(',')[0]}.",
            Tone.STRONG,
        ),
        *map(Text, [*_exit_findings(review), *_income_findings(review)]),
    ]
    if not review.rows:
        blocks.append(
            Text(
                f"Actuals has no rows for {year}. Import staff fills in its people; type the income."
            )
        )
    for by_grade in (True, False)[: 1 + (len(latest.result.practices) > 1)]:
        blocks += _beside_the_plan(review, firm if has_staff else None, by_grade)
    blocks += _new_plan(latest.result, new) if new else []
    blocks += _earlier_years(
        [_review(inputs, one, one.year, False) for one in adopted[:-1]]
    )
    return Page(AGAINST_ACTUAL, byline, blocks)


def _review(inputs: Inputs, adopted: Adopted, year: int, is_only_year: bool) -> Review:
    """A blank year is the sum of the years, which is of use only while there has been one."""
    rows = inputs.tables[schema.ACTUALS].rows
    return Review(
        adopted,
        year,
        [
            row
            for row in rows
            if row.values.get(schema.YEAR, year * is_only_year) == year
        ],
    )


def _exit_findings(review: Review) -> Iterator[str]:
    found = list(review.exits())
    yield from (_too_far(one) for one in found if one.is_beyond_chance)
    if usual := [one.grade for one in found if not one.is_beyond_chance]:
        yield f"Exits are as near to their rates as chance allows in {', '.join(usual)}."


def _too_far(exits: Exits) -> str:
    rate, fitting = exits.expected / exits.staff, min(exits.left / exits.staff, 1)
    turnover = (
        f", which is a Turnover of {max(fitting - exits.other_rate, 0):.0%}"
        if exits.other_rate >= 0.005
        else ""
    )
    return (
        f"In {exits.grade}, {exits.left:,.0f} left where {rate:.0%} implies {exits.expected:,.0f}, which is "
        f"{'more' if exits.left > exits.expected else 'fewer'} than chance explains; {fitting:.0%} would fit{turnover}."
    )


def _income_findings(review: Review) -> Iterator[str]:
    if (error := review.income_error()) is None:
        return
    firm_wide, own = review.adopted.spreads
    lead = f"Income was {abs(error.firm):.1%} {'above' if error.firm > 0 else 'below'} the plan"
    if abs(error.firm) <= 2 * error.usual:
        yield f"{lead}, within the {2 * error.usual:.0%} either way that the two spreads allow."
    else:
        fitting = max(error.firm**2 - error.usual**2 + firm_wide**2, 0) ** 0.5
        yield (
            f"{lead}, beyond the {2 * error.usual:.0%} that the two spreads allow. If it will last, change Demand. "
            f"If it was one year's luck, a Firm income spread of {fitting:.0%} would fit."
        )
    if (between := error.between_practices) is not None:
        # A standard deviation from n values is itself uncertain, by about 1 ÷ √(2n − 2) of it.
        is_off = abs(between - own) > 2 * own / (2 * error.practices - 2) ** 0.5
        verdict = f"; {between:.0%} would fit better" if is_off else ", which fits"
        yield f"The practices' errors spread by {between:.0%} against a Practice income spread of {own:.0%}{verdict}."


def _beside_the_plan(
    review: Review, today: Firm | None, by_grade: bool
) -> Iterator[Table]:
    parts = review.parts(by_grade)
    if today:  # with those that have come since
        parts |= (
            {one: (None, None, one) for one in today.grades}
            if by_grade
            else {str(one): (*one, None) for one in today.practices}
        )
    parts |= {"The whole firm": WHOLE_FIRM}
    actual = (
        {"Staff": [staff_today(today, part) for part in parts.values()]}
        if today
        else {}
    )
    found = {
        column: [review.actual(column, part) for part in parts.values()]
        for column in COLUMNS
    }
    # The whole firm's figure alone is worth showing once.
    telling = slice(None) if by_grade else slice(-1)
    shown = actual | {
        name: values
        for name, values in found.items()
        if any(one is not None for one in values[telling])
    }
    header, formats = ["Grade" if by_grade else "Practice"], [TEXT]
    rows: list[list[Entry]] = [[name] for name in parts]
    for column, values in shown.items():
        header += [f"{column}, plan", "Today" if column == "Staff" else "Actual"]
        formats += 2 * [
            money_format(values)
            if column == "Income"
            else people_format(review.adopted.result.whole_people)
        ]
        for row, part, value in zip(rows, parts.values(), values, strict=True):
            row += [review.planned(column, part), value]
    if shown:
        yield Table(
            f"By {header[0].lower()}", header, rows, formats, totals=[len(rows) - 1]
        )


def _new_plan(old: SolvedScenario, new: SolvedScenario) -> Iterator[Table]:
    years = [year for year in old.years if year in new.years]
    rows: list[list[Entry]] = []
    formats = []
    for figure in _COMPARED if years else ():
        before, after = (
            [one.figures[figure][one.years.index(year)] or 0 for year in years]
            for one in (old, new)
        )
        rows += [[f"{figure}, adopted", *before], [f"{figure}, new", *after]]
        formats += 2 * [
            figure_format(
                name_of(figure),
                [*before, *after],
                old.whole_people and new.whole_people,
            )
        ]
    if rows:
        title = f"The new plan ({new.name}) against the adopted one"
        yield Table(
            title,
            ["Figure", *map(str, years)],
            rows,
            formats,
            by_row=True,
            totals=range(1, len(rows), 2),
        )


def _earlier_years(reviews: Sequence[Review]) -> Iterator[Table]:
    columns = ("Income", "Hires", "Exits", "Dismissals")
    rows: list[list[Entry]] = [
        [
            one.adopted.result.name,
            one.year,
            *(
                of(column, WHOLE_FIRM)
                for column in columns
                for of in (one.planned, one.actual)
            ),
        ]
        for one in reviews
    ]
    if rows:
        header = [
            "Adopted",
            "Year",
            *(label for column in columns for label in (f"{column}, plan", "Actual")),
        ]
        yield Table(
            "Earlier years",
            header,
            rows,
            [TEXT, YEAR, *2 * [money_format(rows[0][2:3])], *6 * [people_format(True)]],
        )
