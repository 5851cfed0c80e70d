"""A scenario is Base, or its parent, with its own rows applied."""

import numpy as np
import pytest

from consultplan import schema
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import load
from consultplan.inputs.scenarios import in_words

from ..support.editing import set_setting
from ..support.tabs import (
    ROOT,
    base_firm,
    errors,
    read,
    with_column,
    with_limits,
    with_scenarios,
)
from .retyping import (
    EACH_GRADE,
    IN_2028,
    JUNIOR,
    SENIOR,
    add_row,
    fingerprints,
    set_cell,
)


def firm_after(tabs, *rows):
    """Return the firm of a scenario that has these rows."""
    named_rows = [("X", *row) for row in rows]
    inputs = read(with_scenarios(tabs, *named_rows))
    return inputs.scenarios["X"].firm


def invalid_scenarios(inputs):
    """Return the names of the scenarios that have errors."""
    return {name for name, scenario in inputs.scenarios.items() if scenario.errors}


@pytest.fixture
def three_generations(tabs):
    """Return the small firm with a line of three scenarios, the youngest first."""
    return with_scenarios(
        tabs,
        ("Grandchild", "Based on", "Set", "child"),
        ("Grandchild", "Turnover", "Multiply", 2),
        ("Child", "Based on", "Set", "Parent"),
        ("Child", "Turnover", "Set", 0.1),
        ("Child", "Max hires", "Set", 30),
        ("Child", "Rounding", "Set", "Whole people"),
        ("Parent", "Turnover", "Set", 0.3, SENIOR),
        ("Parent", "Turnover", "Multiply", 0.5),
        ("Parent", "Labour cost", "Multiply", 2),
        ("Parent", "Max hires", "Set", 20),
        ("Parent", "Rounding", "Set", "FTE"),
    )


def test_growth_compounds_from_the_first_year(tabs):
    add_row(tabs, "Demand", {"Year": 2027, "Growth": 0.5})

    firm = base_firm(tabs)

    assert firm.max_income[0] == pytest.approx([6_750_000, 7_425_000])


def test_every_set_comes_before_every_multiply_and_the_specific_wins(tabs):
    firm = firm_after(
        tabs,
        ("Turnover", "Multiply", 2, IN_2028),
        ("Turnover", "Set", "30%", SENIOR),
        ("Turnover", "Set", 0.1),
    )

    of_juniors, of_seniors = firm.turnover[0].tolist()
    assert of_juniors == [0.1, 0.2]
    assert of_seniors == [0.3, 0.6]


@pytest.mark.parametrize("doubled", ["Turnover", "Passed-over turnover"])
def test_a_blank_passed_over_turnover_follows_turnover(tabs, doubled):
    firm = firm_after(tabs, (doubled, "Multiply", 2))

    assert firm.passed_over_turnover.max() == 0.3


def test_a_typed_passed_over_turnover_does_not_follow_turnover(tabs):
    with_column(tabs, "Rates", "Passed-over turnover")
    set_cell(tabs, "Rates", EACH_GRADE, "Passed-over turnover", 0.4)

    firm = firm_after(tabs, ("Turnover", "Multiply", 2))

    assert np.unique(firm.passed_over_turnover).tolist() == [0.4]


def test_settings_change_too(tabs):
    firm = firm_after(tabs, ("Years", "Multiply", 2), ("rounding", "Set", "fte"))

    assert firm.years == (2027, 2028, 2029, 2030)
    assert not firm.whole_people


def test_limits_are_added_replaced_and_scaled(tabs):
    with_limits(tabs, {"Max hires": 10}, SENIOR | {"Max hires": 2})

    firm = firm_after(
        tabs,
        ("Max hires", "Set", 30, IN_2028),
        ("Max hires", "Multiply", 2, SENIOR),
        ("Max dismissals", "Set", 0, {"Year": 2027}),
    )

    amounts = {
        (limit.kind, limit.grades, limit.year): limit.amount for limit in firm.limits
    }
    both_grades = (0, 1)
    seniors = (1,)
    assert amounts == {
        ("Max hires", both_grades, 0): 10,
        ("Max hires", both_grades, 1): 30,
        ("Max hires", seniors, 0): 4,
        ("Max hires", seniors, 1): 4,
        ("Max dismissals", both_grades, 0): 0,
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
        (("Growth", "Set", 0.1, JUNIOR), "doesn't depend on the grade"),
        (("Rounding", "Multiply", 2), "can't be multiplied"),
        (("Headcount", "Set", 2), "no parameter 'Headcount'"),
        (("Min income", "Multiply", 3), "above its Max income"),
    ],
)
def test_an_invalid_scenario_leaves_the_others_valid(tabs, row, says):
    with_scenarios(tabs, ("Bad", *row), ("Good", "Growth", "Set", 0.02))

    inputs = read(tabs)

    assert invalid_scenarios(inputs) == {"Bad"}
    error = inputs.scenarios["Bad"].errors[0]
    assert says in error.text
    assert error.where.sheet == "Scenarios"
    assert error.where.row == 1


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(("Turnover", "Set", 0.15), id="as in Base"),
        pytest.param(("Absence", "Multiply", 2), id="twice nothing"),
        pytest.param(("Growth", "Set", 0.1, {"Year": 2040}), id="after the horizon"),
    ],
)
def test_a_row_that_changes_nothing_gets_a_warning(tabs, row):
    with_scenarios(tabs, ("X", "Hiring cost", "Set", 1000), ("X", *row))

    (problem,) = read(tabs).problems

    assert problem.severity == "Warning"
    assert str(problem.where) == "Scenarios!D3"
    assert "changes nothing" in problem.text


def test_factors_yield_the_papers_thirty_scenarios():
    combined = load(EXAMPLES / "factors")
    typed = load(ROOT / "benchmarks" / "firms" / "grid-30")

    assert len(combined.scenarios) == 31
    assert len(combined.tables[schema.SCENARIOS].rows) <= 25
    assert fingerprints(combined) == fingerprints(typed)
    described = in_words(typed.scenarios["Auto H up"].changes)
    assert described == "Promotion policy = Automatic; Growth = 5% in 2027–2034"


def test_more_than_five_hundred_are_refused(tabs):
    rows = []
    for factor in "abcdefghijkl":
        for number in range(10):
            name = f"{factor}{number}"
            rows.append(
                (name, "Hiring cost", "Multiply", number + 2, {"Factor": factor})
            )
    with_scenarios(tabs, *rows)
    set_setting(tabs, "Combine factors", "Yes")

    first, *_ = errors(tabs)

    assert "1,000,000,000,000 scenarios, and the limit is 500" in first


def test_a_scenario_has_its_parents_rows_and_then_its_own(three_generations):
    inputs = read(three_generations)

    assert list(inputs.scenarios) == ["Base", "Grandchild", "Child", "Parent"]
    assert inputs.errors == []
    grandchild = inputs.scenarios["Grandchild"]
    assert grandchild.firm.turnover == pytest.approx(0.2)
    assert grandchild.firm.labour_cost.max() == 180_000
    assert grandchild.firm.whole_people
    assert {limit.amount for limit in grandchild.firm.limits} == {30}
    assert grandchild.in_words == "Child with Turnover × 2"


def test_a_scenarios_rows_make_it_again_with_its_ancestors(three_generations):
    grandchild = read(three_generations).scenarios["Grandchild"]
    header = [column.name for column in schema.SCENARIOS.columns]
    copied = three_generations | {"Scenarios": [header, *grandchild.as_rows()]}

    again = read(copied).scenarios["Grandchild"]

    assert again.fingerprint == grandchild.fingerprint


@pytest.mark.parametrize(
    ("parents", "says"),
    [
        pytest.param(
            {"A": "B", "B": "A"}, "A is based on B is based on A.", id="a circle"
        ),
        pytest.param({"A": "A"}, "A is based on A.", id="itself"),
        pytest.param({"A": "Bsae"}, "There is no scenario 'Bsae'", id="unknown"),
        pytest.param(
            {"A": "B", "B": "None"},
            "It is based on 'B', which has an error",
            id="invalid",
        ),
    ],
)
def test_a_parent_that_cannot_be_names_the_cell_and_spares_the_others(
    tabs, parents, says
):
    rows = [(name, "Based on", "Set", parent) for name, parent in parents.items()]
    with_scenarios(tabs, *rows, ("Fine", "Turnover", "Set", 0.1))

    inputs = read(tabs)

    said = "\n".join(map(str, inputs.errors))
    assert f"Scenarios!D2: In scenario 'A': {says}" in said
    assert invalid_scenarios(inputs) == set(parents)
