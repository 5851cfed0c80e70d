"""These tests run setup and doctor in a made-up home folder, for Windows and a Mac."""

import locale
import os
import plistlib
import subprocess
import sys
from types import SimpleNamespace

import pytest

from consultplan.cli import connecting
from consultplan.excel.connection import Connection

on_windows = pytest.mark.parametrize("connection", ["Windows"], indirect=True)
on_mac = pytest.mark.parametrize("connection", ["Mac"], indirect=True)

# These are the places in Windows' registry where a policy may block the buttons.
DEFENDER = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender"
DEFENDER_RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
MANAGED_RULES = (rf"{DEFENDER}\Policy Manager", "ASRRules")
NO_CHILD_PROGRAMS = (DEFENDER_RULES, "D4F940AB-401B-4EFC-AADC-AD5F3C50688A")
NO_CALLS_TO_WINDOWS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
SECURITY = r"Microsoft\Office\16.0\Excel\Security"
MACRO_POLICY = (rf"HKCU\Software\Policies\{SECURITY}", "VBAWarnings")
MACRO_PREFERENCE = (rf"HKCU\Software\{SECURITY}", "VBAWarnings")


@pytest.fixture(params=["Windows", "Mac"])
def connection(request, tmp_path, monkeypatch):
    """Return a connection that is not yet set up, for a Python with an awkward path."""
    python = tmp_path / "Zoë's tools" / "python"
    python.parent.mkdir()
    python.write_text("#!/bin/sh\necho ran $1\n")
    python.chmod(0o755)
    made = Connection(
        is_mac=request.param == "Mac",
        startup_folder=tmp_path / "XLSTART",
        settings_file=tmp_path / ".xlwings" / "xlwings.conf",
        home=tmp_path,
        python=python,
    )
    monkeypatch.setattr(Connection, "here", lambda: made)
    return made


def write_settings(connection, content):
    """Give the user a file of xlwings settings with these bytes."""
    connection.settings_file.parent.mkdir()
    connection.settings_file.write_bytes(content)


def failures(checked):
    """Return the names of the checks that a run of doctor printed as failed."""
    failed = [line for line in checked.out.splitlines() if line.startswith("FAIL")]
    return [line.split(":")[0].removeprefix("FAIL  ") for line in failed]


def test_doctor_fails_until_setup_has_run(connection, run):
    if connection.is_mac:
        missing = ["Add-in", "Mac script", "Interpreter"]
    else:
        missing = ["Add-in", "Interpreter"]

    before = run("doctor")

    assert before.status == 1
    assert failures(before) == missing
    assert before.out.count("Fix: ") == len(missing)

    setup = run("setup")
    after = run("doctor")

    assert setup.status == 0
    assert after.status == 0

    connection.addin.write_bytes(b"some other version")
    mismatched = run("doctor")

    assert failures(mismatched) == ["Versions match"]


@pytest.mark.skipif(sys.platform == "win32", reason="runs a shell script")
def test_the_recorded_interpreter_runs_despite_a_space_in_its_path(connection, run):
    run("setup")
    recorded = connection.recorded_interpreter()

    ran = subprocess.run([recorded, "-c"], capture_output=True, text=True)

    assert ran.stdout == "ran -c\n"
    if connection.is_mac:
        assert " " not in recorded


def test_another_interpreter_is_replaced_only_when_asked_and_the_rest_is_kept(
    connection, run
):
    theirs = (
        b'"PYTHONPATH","C:\\caf\xe9"\r\n'
        b'"INTERPRETER_WIN","C:\\other.exe"\r\n'
        b'"INTERPRETER_MAC","/other"\r\n'
    )
    write_settings(connection, theirs)

    refused = run("setup")

    assert refused.status == 1
    assert "other" in refused.out
    assert connection.settings_file.read_bytes() == theirs

    replaced = run("setup", "--yes")

    lines = connection.settings_file.read_bytes().splitlines()
    # Only the lines' ends count, as the test's own folder has "other" in its name.
    still_other = [line for line in lines if b"other" in line[-12:]]
    assert "Warning" in replaced.out
    assert len(lines) == 3
    assert lines[0] == theirs.splitlines()[0]
    assert len(still_other) == 1


@pytest.mark.parametrize(
    ("system", "failed"), [("linux", ["CBC"]), ("darwin", [])], ids=["Linux", "Mac"]
)
def test_a_solver_that_cannot_start_is_a_fault_except_on_apple_silicon(
    run, monkeypatch, system, failed
):
    def fault_of(solver):
        return "Bad CPU type" if solver.name == "CBC" else ""

    monkeypatch.setattr(connecting, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(connecting.platform, "machine", lambda: "arm64")
    monkeypatch.setattr(connecting, "fault_of", fault_of)
    monkeypatch.setattr(Connection, "here", lambda: None)

    checked = run("doctor")

    assert failures(checked) == failed
    assert "HiGHS takes over" in checked.out
    assert "no Excel on this system" in checked.out


@on_windows
def test_an_accent_in_the_users_folder_stays_out_of_the_settings(
    connection, run, monkeypatch
):
    monkeypatch.setenv("APPDATA", str(connection.python.parent))
    with_an_accent = f'"INTERPRETER_WIN","{connection.python}"'
    write_settings(connection, with_an_accent.encode("cp1252"))
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    monkeypatch.setattr(locale, "getpreferredencoding", lambda _: "utf-8")
    assert not connection.has_readable_settings

    setup = run("setup")
    findings = list(connecting._excel_findings(connection))

    without_one = f'"INTERPRETER_WIN","%APPDATA%{os.sep}python"\r\n'
    assert setup.status == 0
    assert connection.settings_file.read_bytes() == without_one.encode()
    assert all(finding.holds for finding in findings)


@pytest.mark.slow
def test_xlwings_loads_over_settings_that_it_cannot_read(tmp_path):
    for folder in (".xlwings", "Library/Containers/com.microsoft.Excel/Data"):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "xlwings.conf").write_bytes(b'"INTERPRETER_WIN","Zo\xeb"')
    environment = os.environ | {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}

    def import_in_a_new_python(module):
        command = [sys.executable, "-X", "utf8", "-c", f"import {module}"]
        return subprocess.run(command, env=environment, capture_output=True)

    by_itself = import_in_a_new_python("xlwings")
    through_us = import_in_a_new_python(connecting.__name__)

    assert by_itself.returncode == 1
    assert through_us.returncode == 0


@on_mac
@pytest.mark.parametrize("command", ["setup", "doctor"])
def test_a_mac_that_denies_excels_folder_names_the_cure(
    connection, run, monkeypatch, command
):
    def denied(_):
        raise PermissionError(1, "Operation not permitted", "xlwings.conf")

    monkeypatch.setattr(Connection, "_lines", denied)
    monkeypatch.setattr(connecting, "_python_findings", list)

    refused = run(command)

    assert refused.status == 1
    assert "Privacy & Security" in refused.out


@pytest.mark.parametrize("had_xlwings", [False, True], ids=["no add-in", "an add-in"])
def test_removing_puts_back_what_was_there(connection, run, had_xlwings):
    before = b'"PYTHONPATH","mine"\n'
    if had_xlwings:
        before += b'"INTERPRETER_WIN","other"\n"INTERPRETER_MAC","other"\n'
        connection.install_addin()
    write_settings(connection, before)

    first = run("setup", "--yes")
    second = run("setup")

    assert first.status == 0
    assert second.status == 0
    assert connection.launcher.exists() == connection.is_mac

    removed = run("setup", "--remove")

    after = connection.settings_file.read_bytes()
    assert removed.status == 0
    assert not connection.launcher.exists()
    assert sorted(after.splitlines()) == sorted(before.splitlines())
    assert connection.addin.exists() == had_xlwings


@on_windows
@pytest.mark.parametrize(
    ("registry", "says"),
    [
        ({NO_CHILD_PROGRAMS: "1"}, "starting other programs"),
        ({MANAGED_RULES: f"{NO_CALLS_TO_WINDOWS}=1|x=1"}, "calling Windows"),
        ({MACRO_POLICY: 3}, "only signed macros"),
    ],
    ids=["no child programs", "no calls to Windows", "signed macros"],
)
def test_doctor_names_each_policy_that_blocks_the_buttons(
    connection, monkeypatch, registry, says
):
    monkeypatch.setattr(connecting, "windows_registry", lambda *key: registry.get(key))

    (finding,) = connecting._policies(connection)

    assert not finding.holds
    assert says in finding.detail
    assert "Start menu" in finding.fix


@on_windows
@pytest.mark.parametrize(
    "registry",
    [{NO_CHILD_PROGRAMS: "2"}, {MACRO_POLICY: 2, MACRO_PREFERENCE: 4}],
    ids=["a rule that only audits", "a policy that overrides the user's ban"],
)
def test_doctor_passes_a_policy_that_blocks_nothing(connection, monkeypatch, registry):
    monkeypatch.setattr(connecting, "windows_registry", lambda *key: registry.get(key))

    (finding,) = connecting._policies(connection)

    assert finding.holds
    assert "Start menu" not in finding.fix


@on_mac
def test_doctor_names_a_macs_policy(connection, monkeypatch, tmp_path):
    policies = tmp_path / "office.plist"
    policies.write_bytes(plistlib.dumps({"VisualBasicEntirelyDisabled": True}))
    monkeypatch.setattr(connecting, "MAC_POLICIES", policies)

    (finding,) = connecting._policies(connection)

    assert finding.holds is False


def test_where_numba_cannot_load_on_windows_the_cure_is_the_runtime(monkeypatch):
    monkeypatch.setattr(connecting, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(connecting, "prepare_kernel", lambda _: False)

    *_, search = connecting._python_findings()

    assert not search.holds
    assert "msvcp140.dll" in search.fix
