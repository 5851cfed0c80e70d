"""Each grade's prospects agree with a chain that is worked by hand."""

import pytest

from consultplan.planning.run import Planning
from consultplan.results.careers import careers

from ..support.tabs import grids

THREE_GRADES = {
    "Settings": [
        ["Setting", "Value"],
        ["First year", 2027],
        ["Years", 1],
        ["Promotion policy", "Automatic"],
        ["Rounding", "FTE"],
    ],
    "Grades": [["Level", "Grade"], [1, "A"], [2, "B"], [3, "C"]],
    "Staff": [
        ["Industry", "Business line", "Grade", "Headcount"],
        ["R", "T", "A", 100],
        ["R", "T", "B", 100],
        ["R", "T", "C", 100],
    ],
    "Demand": [
        ["Industry", "Business line", "Max income", "Price per hour"],
        ["R", "T", 1e9, 100],
    ],
    "Rates": [
        ["Grade", "Project hours", "Promotion eligibility", "Turnover"],
        ["A", 1000, 0.2, 0.3],
        ["B", 1000, 0.1, 0.1],
        ["C", 1000, 0, 0.05],
    ],
    "Costs": [["Grade", "Labour cost", "Hiring cost"], [None, 1000, 1e9]],
    "Team mix": [["Grade", "Share"], ["A", 0.4], ["B", 0.3], ["C", 0.3]],
}


def test_careers_are_a_markov_chain_worked_by_hand():
    """Each year an A moves up with chance 0.2 and leaves with 0.3.

    A B moves up with 0.1 and leaves with 0.1. So 0.2 / 0.5 of the As become Bs, after
    1 / 0.5 years, and half the Bs reach C, after 1 / 0.2 more.
    """
    planning = Planning(grids(THREE_GRADES))
    (result,) = planning.solve()

    prospects = careers(planning.inputs.scenarios["Base"].firm, result.solution.plan)

    below_top = prospects.loc[["A", "B"]]
    assert prospects["share_promoted"].tolist() == pytest.approx([0.2, 0.1, 0])
    assert below_top["share_passed_over"].tolist() == pytest.approx([0, 0])
    assert below_top["chance_of_top"].tolist() == pytest.approx([0.4 * 0.5, 0.5])
    assert below_top["years_to_top"].tolist() == pytest.approx([2 + 5, 5])
