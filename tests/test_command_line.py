import json
import os
import subprocess
import sys

import pandas as pd
import pytest

import consultplan

from .support.tabs import with_scenarios, write_folder

SUMMARY = [
    "name",
    "status",
    "objective",
    "profit",
    "penalty",
    "bound",
    "gap",
    "seconds",
    "messages",
    "beyond",
]
SUMMARY += [
    "likely_low",
    "likely_high",
    "likely_mean",
    "rule_of_thumb_profit",
    "route",
    "stages",
    "plan",
]
PLAN = "grade industry business_line year headcount hired promoted_in dismissed "
PLAN += "poor_performance retired turnover hours_sold capacity_hours eligible income overtime_hours subcontracted_hours"
PLAN += " transferred_in transferred_out known_joiners known_leavers short_hours"


@pytest.fixture
def folder(tabs, tmp_path):
    rows = (
        ("Boom", "Growth", "Set", 0.2),
        ("Freeze", "Max hires", "Set", 0),
        ("Typo", "Turnovr", "Set", 0.1),
    )
    return write_folder(with_scenarios(tabs, *rows), tmp_path / "firm")


def test_the_json_and_that_one_failure_stops_no_other_scenario(folder, run, tmp_path):
    solved = run("solve", folder, "--json", tmp_path / "out.json")
    base, boom, freeze, typo = json.loads((tmp_path / "out.json").read_text())[
        "scenarios"
    ]
    assert [one["status"] for one in (base, boom, freeze, typo)] == [
        "optimal",
        "optimal",
        "infeasible",
        "invalid",
    ]
    assert (
        list(base) == list(freeze) == SUMMARY
        and list(base["plan"][0]) == PLAN.split()
        and len(base["plan"]) == 8
    )
    assert base["objective"] == pytest.approx(base["profit"] - base["penalty"])
    assert (freeze["objective"], freeze["bound"], freeze["plan"]) == (None, None, [])
    assert freeze["messages"][-1] in solved.out and "Scenarios!B4" in solved.out


@pytest.mark.parametrize(
    ("options", "status"),
    [
        (["--scenario", "Base", "--scenario", "boom"], 0),
        (["--scenario", "Base", "--scenario", "Freeze"], 3),
        ([], 2),
        (["--scenario", "Bom"], 2),
        (["--time-limit", "nan"], 2),
        (["--gap", "5"], 2),
        (["--json", "no/such/folder.json"], 2),
        (["--out", "plan.txt"], 2),
    ],
    ids=str,
)
def test_exit_status(folder, run, options, status):
    assert run("solve", folder, *options).status == status


def test_exporting_one_scenario(folder, run, tmp_path):
    assert run("export", folder, tmp_path / "one", "--scenario", "Boom").status == 0
    assert consultplan.solve(tmp_path / "one").plan.equals(
        consultplan.solve(folder, ["Base", "Boom"]).plan
    )
    assert run("export", folder, folder, "--scenario", "Boom").status == 2


@pytest.mark.parametrize(
    ("arguments", "unwanted"), [(["--help"], "numpy"), (["check", "{}"], "numba")]
)
def test_quick_commands_import_nothing_heavy(folder, arguments, unwanted):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "consultplan",
        *(one.format(folder) for one in arguments),
    ]
    imported = subprocess.run(command, capture_output=True, text=True).stderr
    assert "consultplan.cli" in imported and unwanted not in imported


def test_a_notebook_edits_the_tabs_and_solves_them(tabs, tmp_path):
    frames = consultplan.load(write_folder(tabs, tmp_path))
    assert all(isinstance(frame, pd.DataFrame) for frame in frames.values())
    before = consultplan.solve(frames).summary.loc["Base", "profit"]
    assert before == consultplan.solve(tmp_path).summary.loc["Base", "profit"]
    frames["Costs"]["Labour cost"] *= 1.1
    assert consultplan.solve(frames).summary.loc["Base", "profit"] < before
    frames["Staff"].loc[0, "Headcount"] = -1
    with pytest.raises(consultplan.InputError, match="Staff!D2"):
        consultplan.solve(frames)


def test_the_public_names():
    assert set(consultplan.__all__) >= {
        "InputError",
        "Results",
        "__version__",
        "load",
        "solve",
    }
    assert all(hasattr(consultplan, name) for name in consultplan.__all__)


@pytest.mark.parametrize("study", ["pyramid", "sensitivity", "risk"])
def test_a_study_needs_a_plan(folder, run, study):
    refused = run(study, folder, "--scenario", "Freeze")
    assert refused.status == 3 and "Allow" in refused.err


@pytest.mark.slow
def test_only_the_first_run_compiles_and_it_says_so(folder, tmp_path):
    command = [
        sys.executable,
        "-m",
        "consultplan",
        "solve",
        folder,
        "--scenario",
        "Base",
    ]
    fresh = {
        **os.environ,
        **dict.fromkeys(("HOME", "LOCALAPPDATA"), str(tmp_path / "user")),
        "NUMBA_CACHE_DIR": "",
    }
    runs = [
        subprocess.run(command, env=fresh, capture_output=True, text=True, check=True)
        for _ in range(2)
    ]
    assert ["Compiling the search" in one.stderr for one in runs] == [True, False]
    assert len(list((tmp_path / "user").rglob("*.nbi"))) == 3, (
        "the kernels are kept in the user's folder"
    )
