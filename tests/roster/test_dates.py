from datetime import date, datetime

import pytest

from consultplan.errors import InputError
from consultplan.roster.dates import DateReader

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


@pytest.mark.parametrize("column", [["03/04/2026", "05/06/2026"], ["03/04/2026", "25/04/2026", "04/25/2026"]])
def test_otherwise_it_asks(column):
    with pytest.raises(InputError, match="--day-first or --month-first"):
        first_of(column)
    assert first_of(column, day_first=False) == date(2026, 3, 4)
