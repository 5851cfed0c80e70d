import pytest

from consultplan.planning.run import Planning
from consultplan.results.careers import careers

from ..support.tabs import KEYS, grids


def test_careers_are_a_markov_chain_worked_by_hand():
    """Each year an A moves up with chance 0.2 and leaves with 0.3; a B moves up with 0.1 and leaves with 0.1.

    So 0.2 / 0.5 of the As become Bs, after 1 / 0.5 years, and half the Bs reach C, after 1 / 0.2 more.
    """
    settings = {
        "First year": 2027,
        "Years": 1,
        "Promotion policy": "Automatic",
        "Rounding": "FTE",
    }
    rates = {"A": (0.2, 0.3), "B": (0.1, 0.1), "C": (0, 0.05)}
    tabs = {
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
        "Grades": [
            ["Level", "Grade"],
            *([level, grade] for level, grade in enumerate(rates, 1)),
        ],
        "Staff": [
            ["Industry", "Business line", "Grade", "Headcount"],
            *(["R", "T", one, 100] for one in rates),
        ],
        "Demand": [
            ["Industry", "Business line", "Max income", "Price per hour"],
            ["R", "T", 1e9, 100],
        ],
        "Rates": [
            [*KEYS, "Project hours", "Promotion eligibility", "Turnover"],
            *([grade, None, None, None, 1000, *two] for grade, two in rates.items()),
        ],
        "Costs": [["Grade", "Labour cost", "Hiring cost"], [None, 1000, 1e9]],
        "Team mix": [["Grade", "Share"], ["A", 0.4], ["B", 0.3], ["C", 0.3]],
    }
    planning = Planning(grids(tabs))
    (result,) = planning.solve()
    found = careers(planning.inputs.scenarios["Base"].firm, result.solution.plan)
    assert found["share_promoted"].tolist() == pytest.approx([0.2, 0.1, 0])
    assert found["share_passed_over"].tolist()[:2] == pytest.approx([0, 0])
    assert found["chance_of_top"].tolist()[:2] == pytest.approx([0.4 * 0.5, 0.5])
    assert found["years_to_top"].tolist()[:2] == pytest.approx([2 + 5, 5])
