"""A column of dates is read in the one order that fits it all, or else asked about."""

from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.errors import InputError
from consultplan.roster.reading.dates import DateReader

from ..support.solving import seeded

TODAY = date(2026, 12, 31)
DAYS = st.dates(date(1960, 1, 1), date(2027, 12, 31))
LAYOUTS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y%m%d",
    "%d-%b-%y",
]


def reader_for(column, today=TODAY, day_first=None):
    """Return the reader that a column of cells settles on."""
    return DateReader.settled_by(column, today, day_first=day_first, heading="'Left'")


def first_of(column, day_first=None):
    """Return the date that a column's first cell is read as."""
    return reader_for(column, day_first=day_first).read(column[0])


@pytest.mark.parametrize(
    "column",
    [
        ["03/04/2026", "25/04/2026"],
        ["04/03/2026", "04/25/2026", "unknown"],
        ["3.4.26", "13.4.26"],
        ["26-04-03", "25-01-31"],
        ["2026-04-03T09:00:00"],
        ["20260403"],
        ["03-Apr-26"],
        ["April 3, 2026"],
        [46115.0],
        [datetime(2026, 4, 3, 9)],
    ],
    ids=str,
)
def test_the_whole_column_settles_each_date(column):
    assert first_of(column) == date(2026, 4, 3)


def test_two_digit_years_reach_back_a_century():
    assert first_of(["31/01/98"]) == date(1998, 1, 31)


@pytest.mark.parametrize(
    "column",
    [["03/04/2026", "05/06/2026"], ["03/04/2026", "25/04/2026", "04/25/2026"]],
    ids=["both orders fit", "neither order fits"],
)
def test_a_column_that_settles_nothing_is_asked_about(column):
    with pytest.raises(InputError, match="--day-first or --month-first"):
        first_of(column)

    assert first_of(column, day_first=False) == date(2026, 3, 4)


@seeded(200)
@given(days=st.lists(DAYS, min_size=1, max_size=6), layout=st.sampled_from(LAYOUTS))
def test_dates_are_read_right_or_asked_about(days, layout):
    texts = [day.strftime(layout) for day in days]

    try:
        reader = reader_for(texts, today=date(2026, 12, 1))
    except InputError:
        # It may ask only if each day could be taken for a month.
        assert layout.startswith(("%d", "%m"))
        assert max(day.day for day in days) <= 12
    else:
        assert [reader.read(text) for text in texts] == days
