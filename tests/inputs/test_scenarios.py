import numpy as np
import pytest

from consultplan import schema
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import load
from consultplan.inputs.scenarios import in_words

from ..support.tabs import ROOT, base_firm, errors, read, with_limits, with_scenarios


def firm_of(tabs, *rows):
    return (
        read(with_scenarios(tabs, *(("X", *row) for row in rows))).scenarios["X"].firm
    )


def test_growth_compounds_from_the_first_year(tabs):
    tabs["Demand"].append([None, None, 2027, None, None, None, 0.5])
    assert base_firm(tabs).max_income[0] == pytest.approx([6_750_000, 7_425_000])


def test_every_set_comes_before_every_multiply_and_the_specific_wins(tabs):
    rows = [
        ("Turnover", "Multiply", 2, {"Year": 2028}),
        ("Turnover", "Set", "30%", {"Grade": "Senior"}),
        ("Turnover", "Set", 0.1),
    ]
    assert firm_of(tabs, *rows).turnover[0].tolist() == [[0.1, 0.2], [0.3, 0.6]]


def test_passed_over_turnover_follows_turnover_until_it_is_typed(tabs):
    assert firm_of(tabs, ("Turnover", "Multiply", 2)).passed_over_turnover.max() == 0.3
    assert (
        firm_of(
            tabs, ("Passed-over turnover", "Multiply", 2)
        ).passed_over_turnover.max()
        == 0.3
    )
    tabs["Rates"][0].append("Passed-over turnover")
    tabs["Rates"][1].append(0.4)
    assert np.unique(
        firm_of(tabs, ("Turnover", "Multiply", 2)).passed_over_turnover
    ) == [0.4]


def test_settings_change_too(tabs):
    firm = firm_of(tabs, ("Years", "Multiply", 2), ("rounding", "Set", "fte"))
    assert (firm.years, firm.whole_people) == ((2027, 2028, 2029, 2030), False)


def test_limits_are_added_replaced_and_scaled(tabs):
    with_limits(tabs, {"Max hires": 10}, {"Grade": "Senior", "Max hires": 2})
    firm = firm_of(
        tabs,
        ("Max hires", "Set", 30, {"Year": 2028}),
        ("Max hires", "Multiply", 2, {"Grade": "Senior"}),
        ("Max dismissals", "Set", 0, {"Year": 2027}),
    )
    assert {(one.kind, one.grades, one.year): one.amount for one in firm.limits} == {
        ("Max hires", (0, 1), 0): 10,
        ("Max hires", (0, 1), 1): 30,
        ("Max hires", (1,), 0): 4,
        ("Max hires", (1,), 1): 4,
        ("Max dismissals", (0, 1), 0): 0,
    }


@pytest.mark.parametrize(
    ("row", "says"),
    [
        (("Turnovr", "Set", 0.1), "Did you mean 'Turnover'?"),
        (("Turnover", "Set", 17), "Did you mean 17%?"),
        (("Turnover", "Multiply", 9), "After multiplying"),
        (("Turnover", "Set", 0.9), "more than everyone"),
        (("Turnover", "Times", 2), "Choose Set or Multiply"),
        (("Turnover", "Set", None), "has no value"),
        (("Turnover", "Set", 0.1, {"Grade": "Boss"}), "no grade 'Boss'"),
        (("Turnover", "Set", 0.1, {"Year": "soon"}), "Type a year"),
        (("Growth", "Set", 0.1, {"Grade": "Junior"}), "doesn't depend on the grade"),
        (("Rounding", "Multiply", 2), "can't be multiplied"),
        (("Headcount", "Set", 2), "no parameter 'Headcount'"),
        (("Min income", "Multiply", 3), "above its Max income"),
    ],
)
def test_an_invalid_scenario_leaves_the_others_valid(tabs, row, says):
    inputs = read(with_scenarios(tabs, ("Bad", *row), ("Good", "Growth", "Set", 0.02)))
    assert [name for name, scenario in inputs.scenarios.items() if scenario.errors] == [
        "Bad"
    ]
    assert says in inputs.scenarios["Bad"].errors[0].text
    assert inputs.scenarios["Bad"].errors[0].where[:2] == ("Scenarios", 1)


@pytest.mark.parametrize(
    "row",
    [
        ("Turnover", "Set", 0.15),
        ("Absence", "Multiply", 2),
        ("Growth", "Set", 0.1, {"Year": 2040}),
    ],
)
def test_a_row_that_changes_nothing_gets_a_warning(tabs, row):
    (warning,) = read(
        with_scenarios(tabs, ("X", "Hiring cost", "Set", 1000), ("X", *row))
    ).problems
    assert (warning.severity, str(warning.where)) == (
        "Warning",
        "Scenarios!D3",
    ) and "changes nothing" in warning.text


def test_factors_yield_the_papers_thirty_scenarios():
    combined, typed = (
        load(EXAMPLES / "factors"),
        load(ROOT / "benchmarks" / "firms" / "grid-30"),
    )
    assert (
        len(combined.scenarios) == 31
        and len(combined.tables[schema.SCENARIOS].rows) <= 25
    )
    assert {n: one.fingerprint for n, one in combined.scenarios.items()} == {
        n: one.fingerprint for n, one in typed.scenarios.items()
    }
    assert (
        in_words(typed.scenarios["Auto H up"].changes)
        == "Promotion policy = Automatic; Growth = 5% in 2027–2034"
    )


def test_more_than_five_hundred_are_refused(tabs):
    rows = [
        (f"{f}{n}", "Hiring cost", "Multiply", n + 2, {"Factor": f})
        for f in "abcdefghijkl"
        for n in range(10)
    ]
    tabs["Settings"].append(["Combine factors", "Yes"])
    assert (
        "1,000,000,000,000 scenarios, and the limit is 500"
        in errors(with_scenarios(tabs, *rows))[0]
    )


def test_a_scenario_has_its_parents_rows_and_then_its_own(tabs):
    rows = [
        ("Grandchild", "Based on", "Set", "child"),
        ("Grandchild", "Turnover", "Multiply", 2),
        ("Child", "Based on", "Set", "Parent"),
        ("Child", "Turnover", "Set", 0.1),
        ("Child", "Max hires", "Set", 30),
        ("Child", "Rounding", "Set", "Whole people"),
        ("Parent", "Turnover", "Set", 0.3, {"Grade": "Senior"}),
        ("Parent", "Turnover", "Multiply", 0.5),
        ("Parent", "Labour cost", "Multiply", 2),
        ("Parent", "Max hires", "Set", 20),
        ("Parent", "Rounding", "Set", "FTE"),
    ]
    inputs = read(with_scenarios(tabs, *rows))
    assert (
        list(inputs.scenarios) == ["Base", "Grandchild", "Child", "Parent"]
        and not inputs.errors
    )
    last = inputs.scenarios["Grandchild"]
    assert (
        last.firm.turnover == pytest.approx(0.2)
        and last.firm.labour_cost.max() == 180_000
    )
    assert last.firm.whole_people and {one.amount for one in last.firm.limits} == {30}
    assert last.in_words == "Child with Turnover × 2"
    header = [column.name for column in schema.SCENARIOS.columns]
    assert (
        read({**tabs, "Scenarios": [header, *last.as_rows()]})
        .scenarios["Grandchild"]
        .fingerprint
        == last.fingerprint
    )


@pytest.mark.parametrize(
    ("parents", "says"),
    [
        (
            {"A": "B", "B": "A"},
            "Scenarios!D2: In scenario 'A': A is based on B is based on A.",
        ),
        ({"A": "A"}, "Scenarios!D2: In scenario 'A': A is based on A."),
        ({"A": "Bsae"}, "Scenarios!D2: In scenario 'A': There is no scenario 'Bsae'"),
        (
            {"A": "B", "B": "None"},
            "Scenarios!D2: In scenario 'A': It is based on 'B', which has an error",
        ),
    ],
)
def test_a_parent_that_cannot_be_names_the_cell_and_spares_the_others(
    tabs, parents, says
):
    rows = [(name, "Based on", "Set", parent) for name, parent in parents.items()]
    inputs = read(with_scenarios(tabs, *rows, ("Fine", "Turnover", "Set", 0.1)))
    assert any(says in str(one) for one in inputs.errors)
    assert {name for name, one in inputs.scenarios.items() if one.errors} == set(
        parents
    )
