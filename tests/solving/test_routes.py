"""The firm decides the route, each stage is logged, and a stalled search stops."""

import json
import math
import time

import pytest

from consultplan import schema
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.scenarios import Change
from consultplan.solving import Job, solve_all, tuning
from consultplan.solving.clock import Stall
from consultplan.solving.plain_job import STALLED
from consultplan.solving.routes import route_for

from ..support.solving import changed_firm
from ..support.tabs import ROOT, as_a_real_firm, write_folder

FIRMS = ROOT / "benchmarks/firms"
FTE = Change(schema.ROUNDING, "FTE")

# Each route has a firm that takes it: a folder, and any changes to its Base.
FIRM_FOR_ROUTE = {
    "small firm": (EXAMPLES / "boutique", []),
    "shared limit": (EXAMPLES / "boutique", [Change(schema.MAX_HIRES, 9.0)]),
    "many practices": (EXAMPLES / "office", []),
    "transfers": (EXAMPLES / "advisory-moves", []),
    "large practices": (FIRMS / "it-services", []),
    "small FTE": (EXAMPLES / "boutique", [FTE]),
    "large FTE": (EXAMPLES / "office", [FTE]),
    "coupled FTE": (EXAMPLES / "office", [FTE, Change(schema.MAX_HIRES, 300.0)]),
}


@pytest.mark.parametrize("name", FIRM_FOR_ROUTE)
def test_each_route_is_for_a_kind_of_firm(name):
    folder, changes = FIRM_FOR_ROUTE[name]
    firm = changed_firm(folder, *changes)

    route = route_for(firm)

    assert route.name == name


def test_the_json_and_the_log_say_what_each_stage_did(tabs, run, tmp_path, monkeypatch):
    monkeypatch.setenv("CONSULTPLAN_HOME", str(tmp_path))
    tabs["Overheads"] = [["Amount"], [100_000]]
    folder = write_folder(as_a_real_firm(tabs), tmp_path / "firm")

    run("solve", folder, "--json", tmp_path / "out.json")

    (base,) = json.loads((tmp_path / "out.json").read_text())["scenarios"]
    stages = base["stages"]
    assert stages[-1]["objective"] == pytest.approx(base["objective"])
    assert stages[-1]["bound"] == pytest.approx(base["bound"])
    assert 0 < sum(stage["seconds"] for stage in stages) <= base["seconds"] + 0.02
    log = (tmp_path / "consultplan.log").read_text()
    assert f"takes the route '{base['route']}'" in log
    for stage in stages:
        assert f"{stage['stage']}: " in log


@pytest.mark.parametrize(
    ("gap_by_second", "stalls_at"),
    [
        ([0.002] * 40, 11),
        ([0.002 * 0.98**second for second in range(40)], None),
        ([0.2] * 40, None),
        ([math.inf] * 40, None),
    ],
    ids=["stuck", "shrinking", "too wide to give up on", "no plan yet"],
)
def test_a_stall_is_a_small_gap_that_has_long_stopped_shrinking(
    gap_by_second, stalls_at, monkeypatch
):
    now = 0
    monkeypatch.setattr(time, "monotonic", lambda: now)
    has_stalled = Stall(gap=lambda: gap_by_second[now], time_limit=60, started=0)

    stalled_at = None
    for now in range(len(gap_by_second)):
        if has_stalled():
            stalled_at = now
            break

    assert stalled_at == stalls_at


def test_a_search_that_has_stalled_stops_and_says_so(monkeypatch):
    monkeypatch.setattr(tuning, "STALL_SECONDS", 0)
    monkeypatch.setattr(tuning, "STALL_SHARE", 0)
    firm = changed_firm(EXAMPLES / "boutique", Change(schema.MAX_LABOUR_COST, 9.46e6))

    (solution,) = solve_all([Job("", firm, target_gap=0)])

    assert solution.status == "feasible"
    assert solution.messages == (STALLED,)
    assert solution.gap < 0.05
