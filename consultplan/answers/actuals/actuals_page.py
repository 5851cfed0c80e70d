"""This page sets the adopted plan beside what happened, and beside the new plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ... import schema
from ...inputs.loading import Inputs
from ...model.firm import Firm
from ...report.blocks import Block, Entry, Page, Table, Text, Tone
from ...report.formats import (
    TEXT,
    WHOLE,
    YEAR,
    money_format,
    people_format,
)
from ...results.adopted import Adopted
from ...results.named_figures import YEARLY
from ...results.solved_scenario import SolvedScenario
from ..figure_formats import figure_format
from ..scenario.cautions import doubts
from ..table_columns import TableColumn, table_of
from .review import (
    REVIEWED_COLUMNS,
    WHOLE_FIRM,
    ExitCount,
    FirmPart,
    IncomeError,
    Review,
    parts_by_grade,
    parts_by_practice,
    staff_today,
)

AGAINST_ACTUAL = "Plan against actual"

_DEVIATIONS = 2  # An error of up to this many standard deviations is chance.
_RATE_WORTH_NAMING = 0.005  # Less would be shown as 0%.
_NEW_PLANS_FIGURES = ("profit", "headcount", "hired", "promoted_in", "dismissed")
_EARLIER_YEARS_COLUMNS = (
    schema.ACTUAL_INCOME,
    schema.ACTUAL_HIRES,
    schema.ACTUAL_EXITS,
    schema.ACTUAL_DISMISSALS,
)


def actuals_page(
    inputs: Inputs, adopted: Sequence[Adopted], new: SolvedScenario | None, byline: str
) -> Page:
    """Return the page that reviews the last year of the latest adopted plan.

    `adopted` are the plans whose first year is over, with the latest last. `new` is a
    current plan to set against the latest, if there is one.
    """
    *earlier, latest = adopted
    firm = inputs.scenarios[schema.BASE].firm
    last_year = firm.years[0] - 1
    year = min(last_year, latest.result.years[-1])
    is_only_year = not earlier and year == latest.year
    review = _review(inputs, latest, year, is_only_year=is_only_year)
    # Staff shows how the year ended only if it has been renewed since the adoption.
    has_closing_staff = year == last_year and not latest.has_the_staff_of(firm)

    day, _, _ = latest.adopted_at.partition(",")
    lead = f"{year} against the plan “{latest.result.name}”, adopted on {day}."
    blocks: list[Block] = [*doubts(inputs, schema.BASE), Text(lead, Tone.STRONG)]
    blocks += [Text(finding) for finding in _findings(review)]
    blocks += _beside_the_plan(review, firm if has_closing_staff else None)
    if new:
        blocks += _new_plan(latest.result, new)
    if earlier:
        blocks.append(_earlier_years(inputs, earlier))
    return Page(AGAINST_ACTUAL, byline, blocks)


def _review(inputs: Inputs, adopted: Adopted, year: int, is_only_year: bool) -> Review:
    """Return the review of one year, with its rows of Actuals.

    A row with a blank year is the sum of the years, so it is of use only while there
    has been just one.
    """
    rows = []
    for row in inputs.tables[schema.ACTUALS].rows:
        typed_year = row.values.get(schema.YEAR)
        if typed_year == year or (typed_year is None and is_only_year):
            rows.append(row)
    return Review(adopted, year, rows)


def _findings(review: Review) -> Iterator[str]:
    """Say whether chance explains the exits and the income, and what would fit."""
    usual_grades = []
    for exits in review.exits():
        if exits.is_beyond_chance:
            yield _unusual_exits(exits)
        else:
            usual_grades.append(exits.grade)
    if usual_grades:
        grades = ", ".join(usual_grades)
        yield f"Exits are as near to their rates as chance allows in {grades}."

    if error := review.income_error():
        firm_spread, practice_spread = review.adopted.spreads
        yield _firms_income(error, firm_spread)
        yield from _practices_incomes(error, practice_spread)

    if not review.rows:
        yield (
            f"Actuals has no rows for {review.year}. "
            "Import staff fills in its people; type the income."
        )


def _unusual_exits(exits: ExitCount) -> str:
    rate = exits.expected / exits.staff
    fitting_rate = min(exits.left / exits.staff, 1)
    direction = "more" if exits.left > exits.expected else "fewer"
    sentence = (
        f"In {exits.grade}, {exits.left:,.0f} left where {rate:.0%} implies "
        f"{exits.expected:,.0f}, which is {direction} than chance explains; "
        f"{fitting_rate:.0%} would fit"
    )
    if exits.other_rate >= _RATE_WORTH_NAMING:
        turnover = max(fitting_rate - exits.other_rate, 0)
        sentence += f", which is a Turnover of {turnover:.0%}"
    return f"{sentence}."


def _firms_income(error: IncomeError, firm_spread: float) -> str:
    direction = "above" if error.firm > 0 else "below"
    lead = f"Income was {abs(error.firm):.1%} {direction} the plan"
    allowed = _DEVIATIONS * error.usual
    if abs(error.firm) <= allowed:
        return (
            f"{lead}, within the {allowed:.0%} either way that the two spreads allow."
        )
    fitting_spread = max(error.firm**2 - error.usual**2 + firm_spread**2, 0) ** 0.5
    return (
        f"{lead}, beyond the {allowed:.0%} that the two spreads allow. "
        "If it will last, change Demand. If it was one year's luck, a Firm income "
        f"spread of {fitting_spread:.0%} would fit."
    )


def _practices_incomes(error: IncomeError, practice_spread: float) -> Iterator[str]:
    measured = error.between_practices
    if measured is None:
        return
    # A standard deviation from n values is itself uncertain, by about a share of
    # 1 ÷ √(2n − 2).
    allowed = _DEVIATIONS * practice_spread / (2 * error.practices - 2) ** 0.5
    lead = (
        f"The practices' errors spread by {measured:.0%} against a Practice income "
        f"spread of {practice_spread:.0%}"
    )
    if abs(measured - practice_spread) > allowed:
        yield f"{lead}; {measured:.0%} would fit better."
    else:
        yield f"{lead}, which fits."


def _beside_the_plan(review: Review, today: Firm | None) -> Iterator[Table]:
    """Yield the tables by grade and by practice, as far as anything is known of them.

    `today` is the firm whose staff ended the year, if that is known.
    """
    result = review.adopted.result
    grades = parts_by_grade(result.grades)
    practices = parts_by_practice(result.practices)
    if today:  # It may have grades and practices that have come since.
        grades |= parts_by_grade(today.grades)
        practices |= parts_by_practice(today.practices)

    # A figure that is known only for the whole firm is shown once, with the grades.
    known = _known_columns(review, [*grades.values(), WHOLE_FIRM])
    if today or known:
        yield _parts_table(review, "Grade", grades, known=known, today=today)
    if len(result.practices) > 1:
        known = _known_columns(review, list(practices.values()))
        if today or known:
            yield _parts_table(review, "Practice", practices, known=known, today=today)


def _known_columns(review: Review, parts: list[FirmPart]) -> list[schema.Column]:
    """Return the columns of Actuals that have a figure for any of these parts."""
    return [
        column
        for column in REVIEWED_COLUMNS
        if any(review.actual(column, part) is not None for part in parts)
    ]


def _parts_table(
    review: Review,
    heading: str,
    named_parts: dict[str, FirmPart],
    *,
    known: list[schema.Column],
    today: Firm | None,
) -> Table:
    """Return the plan beside what happened, for some parts and for the whole firm."""
    named_parts = named_parts | {"The whole firm": WHOLE_FIRM}
    parts = named_parts.values()
    people = people_format(review.adopted.result.whole_people)

    columns = [TableColumn(heading, list(named_parts), TEXT)]
    if today:
        planned = [review.planned_staff(part) for part in parts]
        staff = [staff_today(today, part) for part in parts]
        columns.append(TableColumn("Staff, plan", planned, people))
        columns.append(TableColumn("Today", staff, people))
    for column in known:
        planned = [review.planned(column, part) for part in parts]
        actual = [review.actual(column, part) for part in parts]
        shown_as = money_format(actual) if column is schema.ACTUAL_INCOME else people
        columns.append(TableColumn(f"{column}, plan", planned, shown_as))
        columns.append(TableColumn("Actual", actual, shown_as))
    return table_of(f"By {heading.lower()}", columns, ends_in_a_total=True)


def _new_plan(old: SolvedScenario, new: SolvedScenario) -> Iterator[Table]:
    """Yield the table of the two plans' main figures, if they have years in common."""
    years = [year for year in old.years if year in new.years]
    if not years:
        return
    whole_people = old.whole_people and new.whole_people
    rows: list[list[Entry]] = []
    formats = []
    for name in _NEW_PLANS_FIGURES:
        figure = YEARLY[name]
        before = _in_years(old, figure, years)
        after = _in_years(new, figure, years)
        shown_as = figure_format(name, [*before, *after], whole_people)
        rows += [[f"{figure}, adopted", *before], [f"{figure}, new", *after]]
        formats += [shown_as, shown_as]
    yield Table(
        title=f"The new plan ({new.name}) against the adopted one",
        header=["Figure", *map(str, years)],
        rows=rows,
        formats=formats,
        by_row=True,
        totals=range(1, len(rows), 2),  # The new plan's rows stand out.
    )


def _in_years(result: SolvedScenario, figure: str, years: list[int]) -> list[float]:
    return [result.figures[figure][result.years.index(year)] or 0 for year in years]


def _earlier_years(inputs: Inputs, earlier: Sequence[Adopted]) -> Table:
    """Return each earlier plan's first year beside what happened to the whole firm."""
    reviews = [
        _review(inputs, adopted, adopted.year, is_only_year=False)
        for adopted in earlier
    ]
    columns = [
        TableColumn("Adopted", [adopted.result.name for adopted in earlier], TEXT),
        TableColumn("Year", [adopted.year for adopted in earlier], YEAR),
    ]
    for column in _EARLIER_YEARS_COLUMNS:
        planned = [review.planned(column, WHOLE_FIRM) for review in reviews]
        actual = [review.actual(column, WHOLE_FIRM) for review in reviews]
        is_money = column is schema.ACTUAL_INCOME
        shown_as = money_format(planned[:1]) if is_money else WHOLE
        columns.append(TableColumn(f"{column}, plan", planned, shown_as))
        columns.append(TableColumn("Actual", actual, shown_as))
    return table_of("Earlier years", columns)
