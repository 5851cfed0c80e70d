from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan import schema
from consultplan.inputs.values import BadValueError, Reader
from consultplan.schema import YEAR

from ..support.solving import seeded

RATE = schema.TURNOVER
MONEY = schema.LABOUR_COST
HOURS = schema.PROJECT_HOURS


def read(cell, column, *rest_of_file):
    return Reader.settled_by([cell, *rest_of_file]).read(cell, column)


@pytest.mark.parametrize(
    ("text", "column", "value"),
    [
        ("15%", RATE, 0.15),
        ("15\u00a0%", RATE, 0.15),
        ("0,15", RATE, 0.15),
        ("0,125", RATE, 0.125),
        ("12,125%", RATE, 0.12125),
        (".5", RATE, 0.5),
        ("1e-2", RATE, 0.01),
        ("1.234,50", MONEY, 1234.5),
        ("1,234.50", MONEY, 1234.5),
        ("1 234", MONEY, 1234),
        ("1\u202f234,5", MONEY, 1234.5),
        ("1'234'567", MONEY, 1234567),
        ("1.234.567", MONEY, 1234567),
        ("12,34,567", MONEY, 1234567),
        ("€ 45,000", MONEY, 45000),
        ("45.000 €", MONEY, 45000),
        ("USD 99.95", MONEY, 99.95),
    ],
)
def test_numbers_as_people_type_them(text, column, value):
    assert read(text, column) == value


@pytest.mark.parametrize(
    "cell",
    [
        2027.0,
        "2027",
        "2027.0",
        "FY2027",
        "fy 27",
        "2027-01-01",
        "31/12/2027",
        datetime(2027, 6, 1),
    ],
)
def test_years(cell):
    assert read(cell, YEAR) == 2027


def test_the_rest_of_the_file_settles_the_comma():
    assert read("1,234", HOURS, "0.15") == 1234
    assert read("1,234", HOURS, "0,15") == 1.234
    assert read("1.234", HOURS, "0,15") == 1234


@pytest.mark.parametrize(
    ("cell", "column", "rest", "says"),
    [
        ("1,234", HOURS, [], "could be 1234 or 1.234"),
        ("1,234", HOURS, ["0,5", "0.5"], "doesn't settle"),
        ("1,23,4", HOURS, [], "odd places"),
        (17.0, RATE, [], "Did you mean 17%?"),
        ("170%", RATE, [], "at most 100%"),
        (-5.0, MONEY, [], "negative"),
        (float("inf"), MONEY, [], "ordinary number"),
        ("nan", MONEY, [], "isn't a number"),
        ("1e999", MONEY, [], "ordinary number"),
        ("45k", MONEY, [], "isn't a number"),
        ("15%", MONEY, [], "not as a percentage"),
        (datetime(2027, 1, 5), RATE, [], "is the date"),
        (27.0, YEAR, [], "Type a year"),
        (datetime(1905, 7, 19), YEAR, [], "Type a year"),
    ],
)
def test_what_is_refused(cell, column, rest, says):
    with pytest.raises(BadValueError) as refused:
        read(cell, column, *rest)
    assert says in str(refused.value)


@seeded(300)
@given(
    cents=st.integers(0, 10**13),
    marks=st.sampled_from(
        [
            (",", "."),
            (".", ","),
            (" ", ","),
            ("\u00a0", ","),
            ("'", "."),
            ("", "."),
            ("", ","),
        ]
    ),
    around=st.sampled_from(["{}", "€{}", "{} €", "USD {}", " {} "]),
)
def test_money_reads_the_same_however_it_is_written(cents, marks, around):
    text = f"{cents // 100:,}".replace(",", marks[0]) + f"{marks[1]}{cents % 100:02}"
    assert read(around.format(text).strip(), MONEY) == pytest.approx(
        cents / 100, rel=1e-15
    )


@seeded(500)
@given(
    text=st.text("0123456789.,%-+ e€'²٣", min_size=1, max_size=9),
    column=st.sampled_from([RATE, MONEY, YEAR]),
)
def test_any_text_is_a_number_in_range_or_a_clear_error(text, column):
    with suppress(BadValueError):
        assert column.low <= read(text, column) <= column.high
