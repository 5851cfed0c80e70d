"""One cell is read as a number or a year, however people type it."""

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

# Each pair is a mark between thousands and a decimal mark.
MARKS = [
    (",", "."),
    (".", ","),
    (" ", ","),
    ("\u00a0", ","),
    ("'", "."),
    ("", "."),
    ("", ","),
]


def read(cell, column, *rest_of_file):
    """Return the value of a cell in a file that also holds some others."""
    reader = Reader.settled_by([cell, *rest_of_file])
    return reader.read(cell, column)


@pytest.mark.parametrize(
    ("text", "column", "expected"),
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
    ids=str,
)
def test_numbers_as_people_type_them(text, column, expected):
    value = read(text, column)

    assert value == expected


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
    ids=repr,
)
def test_years_as_people_type_them(cell):
    year = read(cell, YEAR)

    assert year == 2027


@pytest.mark.parametrize(
    ("text", "other_number", "expected"),
    [("1,234", "0.15", 1234), ("1,234", "0,15", 1.234), ("1.234", "0,15", 1234)],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(text, other_number, expected):
    value = read(text, HOURS, other_number)

    assert value == expected


@pytest.mark.parametrize(
    ("cell", "column", "rest_of_file", "says"),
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
    ids=str,
)
def test_what_is_refused(cell, column, rest_of_file, says):
    with pytest.raises(BadValueError) as refused:
        read(cell, column, *rest_of_file)

    assert says in str(refused.value)


@seeded(300)
@given(
    cents=st.integers(0, 10**13),
    marks=st.sampled_from(MARKS),
    around=st.sampled_from(["{}", "€{}", "{} €", "USD {}", " {} "]),
)
def test_money_reads_the_same_however_it_is_written(cents, marks, around):
    thousands_mark, decimal_mark = marks
    whole = f"{cents // 100:,}".replace(",", thousands_mark)
    text = around.format(f"{whole}{decimal_mark}{cents % 100:02}").strip()

    value = read(text, MONEY)

    assert value == pytest.approx(cents / 100, rel=1e-15)


@seeded(500)
@given(
    text=st.text("0123456789.,%-+ e€'²٣", min_size=1, max_size=9),
    column=st.sampled_from([RATE, MONEY, YEAR]),
)
def test_any_text_is_a_number_in_range_or_a_clear_error(text, column):
    with suppress(BadValueError):
        value = read(text, column)

        assert column.low <= value <= column.high
