from itertools import pairwise

import pandas as pd
import pytest

from consultplan.answers.pages import Pages
from consultplan.answers.studies import PYRAMID_PRICE, SENSITIVITY
from consultplan.errors import InputError
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning

from ..support.tabs import grids, with_column, with_scenarios


def studied(planning, study, scenario=None):
    study.run(planning, scenario)
    return pd.DataFrame(planning.memory.studies[study.title].rows).set_index("name")


@pytest.mark.slow
def test_a_heavier_penalty_never_raises_the_discrepancy(solved_office):
    planning = Planning(solved_office.grids, options=Options(gap=1e-3))
    points = studied(planning, PYRAMID_PRICE, "More analysts")
    assert points["factor"].tolist() == [0, 1, 10, 100, 1000, 10_000]
    # Each plan is within its gap of the best at its own penalty, which bounds how far the squares can rise.
    squares = (points["penalty"] / points["factor"]).iloc[1:]
    for light, heavy in pairwise(squares.index):
        gaps = (points["bound"] - points["objective"])[[light, heavy]].sum()
        assert (
            squares[heavy]
            <= squares[light]
            + gaps / (points["factor"][heavy] - points["factor"][light])
            + 1e-6
        )
    assert (
        points["outside_band"].iloc[0] > 40 > 2 > points["outside_band"].iloc[1:].max()
    )
    assert points["profit"].iloc[0] == points["profit"].max()


def test_no_penalty_to_multiply(tabs):
    tabs["Grades"] = [row[:3] for row in tabs["Grades"]]
    with pytest.raises(InputError, match="Every Pyramid penalty is 0"):
        PYRAMID_PRICE.run(Planning(grids(tabs)))


def test_each_move_equals_the_scenario_that_a_user_would_type(tabs):
    typed = [
        ("Cost", "Labour cost", "Multiply", 1.1),
        *(("Slump", name, "Multiply", 0.9) for name in ("Min income", "Max income")),
    ]
    planning = Planning(grids(with_scenarios(tabs, *typed)), options=Options(gap=0))
    runs, expected = (
        studied(planning, SENSITIVITY),
        {one.name: one.solution.objective for one in planning.solve()},
    )
    assert len(runs) == 13
    assert runs["objective"][
        ["Base", "Labour cost +10%", "Demand -10%"]
    ].tolist() == pytest.approx(list(expected.values()))


def test_a_move_that_is_not_allowed_is_reported_and_the_rest_are_solved(tabs):
    tabs["Rates"][1][6] = 0.75
    planning = Planning(grids(tabs))
    runs = studied(planning, SENSITIVITY)
    assert runs.index[runs["status"] == "invalid"].tolist() == ["Turnover +10%"]
    assert Pages(planning).study(SENSITIVITY).blocks[1].charts[0].png


def test_the_price_driver_moves_every_price_once(tabs):
    with_column(tabs, "Rates", "Bill rate", None, 70)
    planning, asked = Planning(grids(tabs)), []
    inputs = planning.inputs
    planning.search = lambda scenarios: asked.extend(scenarios) or 1 / 0
    with pytest.raises(ZeroDivisionError):
        SENSITIVITY.run(planning)
    (dearer,) = (one.firm for one in asked if one.name == "Fees +10%")
    assert dearer.price == pytest.approx(1.1 * inputs.scenarios["Base"].firm.price)
    assert dearer.max_hours == pytest.approx(inputs.scenarios["Base"].firm.max_hours)
