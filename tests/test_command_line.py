"""The commands, their JSON and the Python interface keep to what scripts rely on."""

import json
import os
import subprocess
import sys

import pandas as pd
import pytest

import consultplan

from .support.tabs import with_scenarios, write_folder

SCENARIO_KEYS = [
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
    "likely_low",
    "likely_high",
    "likely_mean",
    "rule_of_thumb_profit",
    "route",
    "stages",
    "plan",
]
PLAN_KEYS = [
    "grade",
    "industry",
    "business_line",
    "year",
    "headcount",
    "hired",
    "promoted_in",
    "dismissed",
    "poor_performance",
    "retired",
    "turnover",
    "hours_sold",
    "capacity_hours",
    "eligible",
    "income",
    "overtime_hours",
    "subcontracted_hours",
    "transferred_in",
    "transferred_out",
    "known_joiners",
    "known_leavers",
    "short_hours",
]


@pytest.fixture
def folder(tabs, tmp_path):
    """Return the small firm as CSV files. Freeze has no plan, and Typo an error."""
    with_scenarios(
        tabs,
        ("Boom", "Growth", "Set", 0.2),
        ("Freeze", "Max hires", "Set", 0),
        ("Typo", "Turnovr", "Set", 0.1),
    )
    return write_folder(tabs, tmp_path / "firm")


def base_profit(source):
    """Solve a folder or some frames, and return the profit of Base."""
    return consultplan.solve(source).summary.loc["Base", "profit"]


def test_the_json_and_that_one_failure_stops_no_other_scenario(folder, run, tmp_path):
    out = tmp_path / "out.json"

    solved = run("solve", folder, "--json", out)

    base, boom, freeze, typo = json.loads(out.read_text())["scenarios"]
    assert base["status"] == "optimal"
    assert list(base) == SCENARIO_KEYS
    assert list(base["plan"][0]) == PLAN_KEYS
    assert len(base["plan"]) == 8
    assert base["objective"] == pytest.approx(base["profit"] - base["penalty"])

    assert boom["status"] == "optimal"

    assert freeze["status"] == "infeasible"
    assert list(freeze) == SCENARIO_KEYS
    assert freeze["objective"] is None
    assert freeze["bound"] is None
    assert freeze["plan"] == []
    assert freeze["messages"][-1] in solved.out

    assert typo["status"] == "invalid"
    assert "Scenarios!B4" in solved.out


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
    solved = run("solve", folder, *options)

    assert solved.status == status


def test_exporting_one_scenario(folder, run, tmp_path):
    exported = run("export", folder, tmp_path / "one", "--scenario", "Boom")

    assert exported.status == 0
    from_the_export = consultplan.solve(tmp_path / "one").plan
    from_the_original = consultplan.solve(folder, ["Base", "Boom"]).plan
    assert from_the_export.equals(from_the_original)


def test_an_export_never_goes_over_its_own_source(folder, run):
    refused = run("export", folder, folder, "--scenario", "Boom")

    assert refused.status == 2


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], "numpy"), (["check", "{folder}"], "numba")],
    ids=["help", "check"],
)
def test_quick_commands_import_nothing_heavy(folder, arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "consultplan"]
    command += [argument.format(folder=folder) for argument in arguments]

    imported = subprocess.run(command, capture_output=True, text=True).stderr

    assert "consultplan.cli" in imported
    assert unwanted not in imported


def test_a_notebook_edits_the_tabs_and_solves_them(tabs, tmp_path):
    folder = write_folder(tabs, tmp_path)

    frames = consultplan.load(folder)
    from_frames = base_profit(frames)
    from_folder = base_profit(folder)

    assert all(isinstance(frame, pd.DataFrame) for frame in frames.values())
    assert from_frames == from_folder

    frames["Costs"]["Labour cost"] *= 1.1
    at_higher_cost = base_profit(frames)

    assert at_higher_cost < from_frames


def test_a_notebooks_bad_edit_is_named_by_its_cell(tabs, tmp_path):
    frames = consultplan.load(write_folder(tabs, tmp_path))
    frames["Staff"].loc[0, "Headcount"] = -1

    with pytest.raises(consultplan.InputError, match="Staff!D2"):
        consultplan.solve(frames)


def test_the_public_names():
    promised = {"InputError", "Results", "__version__", "load", "solve"}

    assert set(consultplan.__all__) >= promised
    for name in consultplan.__all__:
        assert hasattr(consultplan, name), name


@pytest.mark.parametrize("study", ["pyramid", "sensitivity", "risk"])
def test_a_study_needs_a_plan(folder, run, study):
    refused = run(study, folder, "--scenario", "Freeze")

    assert refused.status == 3
    assert "Allow" in refused.err


@pytest.mark.slow
def test_only_the_first_run_compiles_and_it_says_so(folder, tmp_path):
    home = tmp_path / "user"
    new_user = {"HOME": str(home), "LOCALAPPDATA": str(home), "NUMBA_CACHE_DIR": ""}

    def solve():
        return subprocess.run(
            [
                sys.executable,
                "-m",
                "consultplan",
                "solve",
                folder,
                "--scenario",
                "Base",
            ],
            env=os.environ | new_user,
            capture_output=True,
            text=True,
            check=True,
        )

    first = solve()
    second = solve()

    kernels = list(home.rglob("*.nbi"))
    assert "Compiling the search" in first.stderr
    assert "Compiling the search" not in second.stderr
    assert len(kernels) == 3, "the kernels are kept in the user's folder"
