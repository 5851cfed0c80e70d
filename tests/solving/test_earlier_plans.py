"""Inputs of formats 1 and 2 keep their plans. Each figure here is from version 1.1.1, commit b1686c7."""

import hashlib

import numpy as np
import pytest

from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import load
from consultplan.inputs.scenarios import Change
from consultplan.inputs.structure import Slice
from consultplan.solving import Job, solve_all
from consultplan.solving.decomposition.column_generation import ColumnGeneration

from ..support.tabs import ROOT

FIRMS = ROOT / "benchmarks/firms"
DROPPED, BY_GRADE = Change("Remainders", "Dropped"), Change("Work sold", "By grade")
AUTOMATIC = Change("Promotion policy", "Automatic")


def cap(people):
    return Change("Max hires", float(people))


def intake(people):
    return Change("Min hires", float(people), part=Slice("Analyst"))


def solved(folder, changes, gap=1e-4, seconds=600):
    inputs = load(folder)
    firm = inputs.variant(inputs.scenarios["Base"], "", changes).firm
    return solve_all([Job("Base", firm, time_limit=seconds, target_gap=gap)])[0]


def digest_of(plan):
    people = np.array([plan.headcount, plan.hired, plan.promoted_in, plan.dismissed, plan.turnover])
    return hashlib.sha256(people.round().astype("<i4").tobytes()).hexdigest()[:8]


@pytest.mark.parametrize(
    ("folder", "changes", "gap", "objective", "digest"),
    [
        pytest.param(EXAMPLES / "office", [AUTOMATIC], 1e-4, 170_472_163, "162acc97", id="ties"),
        pytest.param(EXAMPLES / "office", [cap(340)], 1e-3, 245_732_185, "1436454c", id="a cap on many"),
        pytest.param(FIRMS / "advisory", [DROPPED, BY_GRADE, cap(205)], 1e-3, 544_172_148, "fe25e9b9", id="on few"),
        pytest.param(EXAMPLES / "boutique", [intake(8)], 1e-3, 21_185_821, "6c41ce12", id="an intake"),
        pytest.param(FIRMS / "it-services", [], 1e-2, 656_851_989, "7e317735", id="large", marks=pytest.mark.thorough),
    ],
)
def test_the_plan_is_the_same_person_for_person(folder, changes, gap, objective, digest):
    solution = solved(folder, changes, gap)
    assert (round(solution.objective), digest_of(solution.plan)) == (objective, digest)


@pytest.mark.parametrize(("seconds", "are_plain"), [(19, False), (20, True)])
def test_only_a_time_limit_that_can_wait_gets_plain_limits(seconds, are_plain, monkeypatch):
    asked, set_plain = [], ColumnGeneration.set_plain_limits
    monkeypatch.setattr(ColumnGeneration, "set_plain_limits", lambda one, on: asked.append(on) or set_plain(one, on))
    solved(EXAMPLES / "boutique", [intake(8)], 0.05, seconds)
    assert asked[0] == are_plain


@pytest.mark.thorough
def test_an_intake_among_many_practices_is_shared_out_as_well_as_before():
    solution = solved(EXAMPLES / "office", [Change("Max income", 0.97, True), intake(200)], gap=3e-4)
    assert solution.objective == pytest.approx(228_363_385, rel=3e-4)
