"""The studies of the pyramid's price and of sensitivity solve the right cases."""

from itertools import pairwise
from unittest import mock

import pandas as pd
import pytest

from consultplan.answers.pages import Pages
from consultplan.answers.studies import PYRAMID_PRICE, SENSITIVITY
from consultplan.errors import InputError
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning

from ..support.editing import scale_column
from ..support.solving import planning_of
from ..support.tabs import with_column, with_scenarios


class StoppedAtTheSearch(Exception):
    """This stops a study once it has said what it wants solved."""


def studied(planning, study, scenario=None):
    """Run a study, and return its cases by their names."""
    study.run(planning, scenario)
    return pd.DataFrame(planning.memory.studies[study.title].rows).set_index("name")


@pytest.mark.slow
def test_a_heavier_penalty_never_raises_the_discrepancy(solved_office):
    planning = Planning(solved_office.grids, options=Options(gap=1e-3))

    cases = studied(planning, PYRAMID_PRICE, "More analysts")

    assert cases["factor"].tolist() == [0, 1, 10, 100, 1000, 10_000]
    free, *penalised = cases.itertuples()
    for light, heavy in pairwise(penalised):
        # Each plan is within its gap of the best at its own penalty, which bounds how
        # far the squares can rise.
        gaps = (light.bound - light.objective) + (heavy.bound - heavy.objective)
        rise = heavy.penalty / heavy.factor - light.penalty / light.factor
        assert rise <= gaps / (heavy.factor - light.factor) + 1e-6
    assert free.outside_band > 40
    assert max(case.outside_band for case in penalised) < 2
    assert free.profit == cases["profit"].max()


def test_no_penalty_to_multiply(tabs):
    tabs["Grades"] = [["Level", "Grade"], [1, "Junior"], [2, "Senior"]]
    planning = planning_of(tabs)

    with pytest.raises(InputError, match="Every Pyramid penalty is 0"):
        PYRAMID_PRICE.run(planning)


def test_each_move_equals_the_scenario_that_a_user_would_type(tabs):
    with_scenarios(
        tabs,
        ("Cost", "Labour cost", "Multiply", 1.1),
        ("Slump", "Min income", "Multiply", 0.9),
        ("Slump", "Max income", "Multiply", 0.9),
    )
    planning = planning_of(tabs, gap=0)

    moved = studied(planning, SENSITIVITY)["objective"]
    typed = {result.name: result.solution.objective for result in planning.solve()}

    assert len(moved) == 13
    assert moved["Base"] == pytest.approx(typed["Base"])
    assert moved["Labour cost +10%"] == pytest.approx(typed["Cost"])
    assert moved["Demand -10%"] == pytest.approx(typed["Slump"])


def test_a_move_that_is_not_allowed_is_reported_and_the_rest_are_solved(tabs):
    # With 75% leaving and 20% eligible, a tenth more leavers is more than everyone.
    scale_column(tabs, "Rates", "Turnover", 5)
    planning = planning_of(tabs)

    cases = studied(planning, SENSITIVITY)
    page = Pages(planning).study(SENSITIVITY)

    assert cases.index[cases["status"] == "invalid"].tolist() == ["Turnover +10%"]
    assert page.charts[0].png


def test_the_price_driver_moves_every_price_once(tabs):
    with_column(tabs, "Rates", "Bill rate", None, 70)
    planning = planning_of(tabs)
    planning.search = mock.Mock(side_effect=StoppedAtTheSearch)

    with pytest.raises(StoppedAtTheSearch):
        SENSITIVITY.run(planning)

    (cases,) = planning.search.call_args.args
    (dearer,) = [case.firm for case in cases if case.name == "Fees +10%"]
    base = planning.inputs.scenarios["Base"].firm
    assert dearer.price == pytest.approx(1.1 * base.price)
    assert dearer.max_hours == pytest.approx(base.max_hours)
