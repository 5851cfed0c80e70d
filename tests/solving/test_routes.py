"""The route follows from the firm, each stage is accounted for, and a search that stalls stops."""

import json
import math

import pytest

from consultplan import schema
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import load
from consultplan.inputs.scenarios import Change
from consultplan.solving import Job, clock, plain_job, solve_all, tuning
from consultplan.solving.routes import route_for

from ..support.tabs import ROOT, as_a_real_firm, write_folder

FIRMS, FTE = ROOT / "benchmarks/firms", Change(schema.ROUNDING, "FTE")


@pytest.mark.parametrize(
    ("folder", "changes", "name"),
    [
        (EXAMPLES / "boutique", [], "small firm"),
        (EXAMPLES / "boutique", [Change(schema.MAX_HIRES, 9.0)], "shared limit"),
        (EXAMPLES / "office", [], "many practices"),
        (EXAMPLES / "advisory-moves", [], "transfers"),
        (FIRMS / "it-services", [], "large practices"),
        (EXAMPLES / "boutique", [FTE], "small FTE"),
        (EXAMPLES / "office", [FTE], "large FTE"),
        (EXAMPLES / "office", [FTE, Change(schema.MAX_HIRES, 300.0)], "coupled FTE"),
    ],
)
def test_each_route_is_for_a_kind_of_firm(folder, changes, name):
    inputs = load(folder)
    assert (
        route_for(inputs.variant(inputs.scenarios["Base"], "", changes).firm).name
        == name
    )


def test_the_json_and_the_log_say_what_each_stage_did(tabs, run, tmp_path, monkeypatch):
    monkeypatch.setenv("CONSULTPLAN_HOME", str(tmp_path))
    tabs["Overheads"] = [["Amount"], [100_000]]
    run(
        "solve",
        write_folder(as_a_real_firm(tabs), tmp_path / "firm"),
        "--json",
        tmp_path / "out.json",
    )
    (base,) = json.loads((tmp_path / "out.json").read_text())["scenarios"]
    last, log = base["stages"][-1], (tmp_path / "consultplan.log").read_text()
    assert (last["objective"], last["bound"]) == pytest.approx(
        (base["objective"], base["bound"])
    )
    assert 0 < sum(one["seconds"] for one in base["stages"]) <= base["seconds"] + 0.02
    assert f"takes the route '{base['route']}'" in log and all(
        f"{one['stage']}: " in log for one in base["stages"]
    )


@pytest.mark.parametrize(
    ("gaps", "seconds"),
    [
        ([0.002] * 40, 11),
        ([0.002 * 0.98**k for k in range(40)], None),
        ([0.2] * 40, None),
        ([math.inf] * 40, None),
    ],
    ids=["stuck", "shrinking", "too wide to give up on", "no plan yet"],
)
def test_a_stall_is_a_small_gap_that_has_long_stopped_shrinking(
    gaps, seconds, monkeypatch
):
    now = [0]
    monkeypatch.setattr(clock.time, "monotonic", lambda: now[0])
    stall = clock.Stall(lambda: gaps[now[0]], 60, 0)
    assert next((now[0] for now[0] in range(40) if stall()), None) == seconds


def test_a_search_that_has_stalled_stops_and_says_so(monkeypatch):
    for name in ("STALL_SECONDS", "STALL_SHARE"):
        monkeypatch.setattr(tuning, name, 0)
    inputs = load(EXAMPLES / "boutique")
    firm = inputs.variant(
        inputs.scenarios["Base"], "", [Change(schema.MAX_LABOUR_COST, 9.46e6)]
    ).firm
    (solution,) = solve_all([Job("", firm, target_gap=0)])
    assert (solution.status, solution.messages) == (
        "feasible",
        (plain_job.STALLED,),
    ) and solution.gap < 0.05
