from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.errors import InputError
from consultplan.roster.reading.dates import DateReader

from ..support.solving import seeded

TODAY = date(2026, 12, 31)


def first_of(column, day_first=None):
    return DateReader.settled_by(column, TODAY, day_first, "'Left'").read(column[0])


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
    "column", [["03/04/2026", "05/06/2026"], ["03/04/2026", "25/04/2026", "04/25/2026"]]
)
def test_otherwise_it_asks(column):
    with pytest.raises(InputError, match="--day-first or --month-first"):
        first_of(column)
    assert first_of(column, day_first=False) == date(2026, 3, 4)


@seeded(200)
@given(
    days=st.lists(
        st.dates(date(1960, 1, 1), date(2027, 12, 31)), min_size=1, max_size=6
    ),
    layout=st.sampled_from(
        [
            "%Y-%m-%d",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%d %b %Y",
            "%B %d, %Y",
            "%Y%m%d",
            "%d-%b-%y",
        ]
    ),
)
def test_dates_are_read_right_or_asked_about(days, layout):
    texts = [day.strftime(layout) for day in days]
    try:
        reader = DateReader.settled_by(texts, date(2026, 12, 1), None, "Start")
    except InputError:
        assert layout[:2] in ("%d", "%m") and max(day.day for day in days) <= 12
    else:
        assert list(map(reader.read, texts)) == days
