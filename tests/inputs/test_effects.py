"""Slips that show by their effect, and the honest inputs that look like them."""

import pytest

from consultplan.answers.pages import Pages
from consultplan.model.steady_year import steady_year, todays_profit
from consultplan.planning.run import Planning
from consultplan.results.memory import Memory

from ..support.pages import words
from ..support.tabs import as_a_real_firm, grids, read, with_column, with_scenarios

ACTUALS = ["Industry", "Business line", "Grade", "Year", "Income", "Profit"]
OVERHEADS = ["Item", "Year", "Amount"]


def warnings(tabs):
    return [str(one) for one in read(tabs).problems if one.severity != "Note"]


def with_accounts(tabs, income=1, profit=1):
    today = read(tabs).today
    figures = income * steady_year(today).income.sum(), profit * todays_profit(today)
    return tabs | {"Actuals": [ACTUALS, [None, None, None, 2026, *figures]]}


@pytest.mark.parametrize(
    ("income", "profit", "cell"),
    [(0.8, 1, "E2"), (1.3, 1, "E2"), (1, 0.5, "F2"), (1, -1, "F2")],
)
def test_today_is_held_against_last_years_accounts(tabs, income, profit, cell):
    assert warnings(with_accounts(tabs, 1.05, 1.05)) == []
    (warning,) = warnings(with_accounts(tabs, income, profit))
    assert f"Actuals!{cell}" in warning and "in a steady year" in warning


def test_one_practices_income_is_held_against_its_own(tabs):
    earned = steady_year(read(tabs).today).income[1].sum()
    rows = [
        [ACTUALS, ["Retail", "Tax", None, 2026, one]] for one in (earned, 2 * earned)
    ]
    assert [len(warnings(tabs | {"Actuals": one})) for one in rows] == [0, 1]


def test_a_practices_income_is_not_added_to_the_firms_that_holds_it(tabs):
    tabs = with_accounts(tabs)
    tabs["Actuals"].insert(1, ["Retail", "Tax", None, 2026, 2.5e6])
    assert warnings(tabs) == []


def test_staff_who_could_bill_far_more_than_the_income_are_a_warning(tabs):
    tabs["Rates"][1][4] = 2300
    (warning,) = warnings(tabs)
    assert "Rates!E2" in warning and "could bill" in warning


def three_grades(tabs):
    tabs["Grades"].append([3, "Partner"])
    tabs["Costs"].append(["Partner", None, None, None, 140_000])
    return tabs


SLUMP = [
    ("Slump", "Max income", "Multiply", 0.9, {"Year": year}) for year in (2027, 2028)
]
KIND = "Kind", "Max dismissals", "Set", 0
SLIPS = {
    "less than a person": lambda tabs: with_scenarios(
        tabs, ("A", "Max hires", "Set", 0.2)
    ),
    "Is it in thousands": lambda tabs: (
        tabs | {"Overheads": [OVERHEADS, ["Rent", None, 900]]}
    ),
    "doesn't replace it": lambda tabs: (
        tabs | {"Overheads": [OVERHEADS, ["Rent", None, 9e5], ["Rent", 2028, 1e6]]}
    ),
    "applies twice": lambda tabs: with_scenarios(
        tabs,
        *SLUMP,
        ("Kind", "Based on", "Set", "Slump"),
        *(("Kind", *row[1:]) for row in [*SLUMP, KIND]),
    ),
    "are two scenarios": lambda tabs: with_scenarios(
        tabs, SLUMP[0], ("Slumpp", *SLUMP[1][1:])
    ),
    "Is it a share": lambda tabs: with_column(
        tabs, "Costs", "Promotion cost", None, 0.1
    ),
    "For a discount of 10%": lambda tabs: with_column(
        tabs, "Rates", "Realisation", 0.1
    ),
    "Only Junior has a Cost growth": lambda tabs: with_column(
        three_grades(tabs), "Costs", "Cost growth", 0.03
    ),
}
HONEST = {
    "sublet": lambda tabs: (
        tabs | {"Overheads": [OVERHEADS, ["Rent", None, 9e5], ["Sublet", None, -1e5]]}
    ),
    "an extra": lambda tabs: (
        tabs | {"Overheads": [OVERHEADS, ["Rent", None, 9e5], ["Rent", 2028, 1e5]]}
    ),
    "pandemic": lambda tabs: with_scenarios(
        tabs,
        *(
            ("Shut", name, "Multiply", 0.2, {"Year": 2028})
            for name in ("Max income", "Min income")
        ),
    ),
    "alternatives": lambda tabs: with_scenarios(
        tabs, ("Slow", "Growth", "Set", 0.01), ("Slower", "Growth", "Set", 0)
    ),
    "total": lambda tabs: (
        tabs
        | {
            "Team mix": [
                ["Industry", "Grade", "Share"],
                [None, "Junior", 0.7],
                [None, "Senior", 0.3],
                ["Total", None, 1.003],
            ]
        }
    ),
}


@pytest.mark.parametrize("says", SLIPS)
def test_a_slip_gets_its_warning(tabs, says):
    assert any(says in one for one in warnings(SLIPS[says](tabs)))


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_input_gets_none(tabs, name):
    assert warnings(HONEST[name](tabs)) == []


def test_other_income_comes_off_the_overheads(tabs):
    assert read(HONEST["sublet"](tabs)).scenarios["Base"].firm.overheads.tolist() == [
        8e5,
        8e5,
    ]


@pytest.mark.parametrize("named", [[], ["Business line"]])
def test_a_firm_need_not_name_what_it_has_one_of(tabs, named):
    tabs["Staff"] = [
        ["Grade", "Headcount", *named],
        *([*row[2:], *row[1:2] * len(named)] for row in tabs["Staff"][1:3]),
    ]
    tabs["Demand"] = [["Max income", "Price per hour"], [4.5e6, 100]]
    inputs = read(tabs)
    assert inputs.problems == () and inputs.today.opening.tolist() == [[20, 10]]


def test_the_sheet_says_what_was_changed_since_the_last_solve_and_what_that_did(tabs):
    def solve(memory):
        planning = Planning(grids(tabs), Memory.from_json(memory.to_json()))
        return (
            planning,
            planning.solve(["Base"])[0].totals.hired,
            words(Pages(planning).scenario("Base")),
        )

    with_scenarios(as_a_real_firm(tabs), ("Other", "Turnover", "Set", 0.1))
    first, before, said = solve(Memory())
    assert "Changed since" not in said
    tabs["Rates"][1][6] = 0.3
    tabs["Costs"][1:] = tabs["Costs"][:0:-1]
    tabs["Own plan"] = [["Grade", "Hires"], ["Junior", 3]]  # which Base doesn't rest on
    second, after, said = solve(first.memory)
    assert (
        "Changed since the last solve: Turnover (Rates!G2) from 15% to 30%. Profit went from"
        in said
    )
    assert after > before and f"hires from {before:.0f} to {after:.0f}." in said
    assert "from 15% to 30%" in solve(second.memory)[2]
