"""Every route finds two published answers.

They are those of the textbook Workco problem, and of year one of David Maister's Guru
Associates, for which the costs are ours.
"""

import pytest

import consultplan

from ..support.tabs import ROOT

FIRMS = ROOT / "tests" / "firms"
every_route = pytest.mark.parametrize(
    "options",
    [
        {},
        {"solver": "HiGHS"},
        {"method": "single"},
        {"method": "single", "solver": "HiGHS"},
    ],
    ids=str,
)


@every_route
def test_workco_holds_idle_workers_rather_than_rehire(options):
    results = consultplan.solve(FIRMS / "hire-or-hold", **options)

    assert results.plan["headcount"].tolist() == [20, 20, 25]
    assert results.summary.loc["Base", "profit"] == pytest.approx(49_400)
    assert results.by_year["cost"].sum() == pytest.approx(11_600)
    assert results.summary.loc["Base", "status"] == "optimal"


@every_route
def test_guru_associates_first_year(options):
    results = consultplan.solve(FIRMS / "guru", **options)

    plan = results.plan.set_index("grade")
    assert plan["promoted_in"].to_dict() == {"Junior": 0, "Manager": 4, "Senior": 1}
    assert plan["turnover"].sum() == 2
    assert plan["headcount"].to_dict() == {"Junior": 25, "Manager": 10, "Senior": 5}
    assert plan["hired"].to_dict() == {"Junior": 10, "Manager": 0, "Senior": 0}
