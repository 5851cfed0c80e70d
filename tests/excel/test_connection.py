"""setup and doctor, on a Windows and a Mac home folder made for the test."""

import locale
import os
import plistlib
import subprocess
import sys
from types import SimpleNamespace

import pytest

from consultplan.cli import connecting
from consultplan.excel.connection import Connection


@pytest.fixture(params=["Windows", "Mac"])
def connection(request, tmp_path, monkeypatch):
    python = tmp_path / "Zoë's tools" / "python"
    python.parent.mkdir()
    python.write_text("#!/bin/sh\necho ran $1\n")
    python.chmod(0o755)
    made = Connection(
        request.param == "Mac",
        tmp_path / "XLSTART",
        tmp_path / ".xlwings" / "xlwings.conf",
        tmp_path,
        python,
    )
    monkeypatch.setattr(Connection, "here", lambda: made)
    return made


def failures(checked):
    return [
        line.split(":")[0].removeprefix("FAIL  ")
        for line in checked.out.splitlines()
        if line.startswith("FAIL")
    ]


def test_doctor_fails_until_setup_has_run(connection, run):
    before = run("doctor")
    assert failures(before) == [
        "Add-in",
        *["Mac script"] * connection.is_mac,
        "Interpreter",
    ]
    assert before.status == 1 and before.out.count("Fix: ") == len(failures(before))
    assert run("setup").status == run("doctor").status == 0
    connection.addin.write_bytes(b"some other version")
    assert failures(run("doctor")) == ["Versions match"]


@pytest.mark.skipif(sys.platform == "win32", reason="runs a shell script")
def test_the_recorded_interpreter_runs_despite_a_space_in_its_path(connection, run):
    run("setup")
    recorded = connection.recorded_interpreter()
    assert not (connection.is_mac and " " in recorded)
    assert (
        subprocess.run([recorded, "-c"], capture_output=True, text=True).stdout
        == "ran -c\n"
    )


def test_another_interpreter_is_replaced_only_when_asked_and_the_rest_is_kept(
    connection, run
):
    connection.settings_file.parent.mkdir()
    theirs = b'"PYTHONPATH","C:\\caf\xe9"\r\n"INTERPRETER_WIN","C:\\other.exe"\r\n"INTERPRETER_MAC","/other"\r\n'
    connection.settings_file.write_bytes(theirs)
    refused = run("setup")
    assert (
        refused.status == 1
        and "other" in refused.out
        and connection.settings_file.read_bytes() == theirs
    )
    assert "Warning" in run("setup", "--yes").out
    lines = connection.settings_file.read_bytes().splitlines()
    assert (
        len(lines) == 3
        and lines[0] == theirs.splitlines()[0]
        and sum(b"other" in line[-12:] for line in lines) == 1
    )


@pytest.mark.parametrize(("system", "failed"), [("linux", ["CBC"]), ("darwin", [])])
def test_a_solver_that_cannot_start_is_a_fault_except_on_apple_silicon(
    run, monkeypatch, system, failed
):
    monkeypatch.setattr(connecting, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(connecting.platform, "machine", lambda: "arm64")
    monkeypatch.setattr(Connection, "here", lambda: None)
    monkeypatch.setattr(
        connecting,
        "fault_of",
        lambda solver: "Bad CPU type" if solver.name == "CBC" else "",
    )
    checked = run("doctor")
    assert (
        failures(checked) == failed
        and "HiGHS takes over" in checked.out
        and "no Excel on this system" in checked.out
    )


@pytest.mark.parametrize("connection", ["Windows"], indirect=True)
def test_an_accent_in_the_users_folder_stays_out_of_the_settings(
    connection, run, monkeypatch
):
    monkeypatch.setenv("APPDATA", str(connection.python.parent))
    connection.settings_file.parent.mkdir()
    connection.settings_file.write_bytes(
        f'"INTERPRETER_WIN","{connection.python}"'.encode("cp1252")
    )
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    monkeypatch.setattr(locale, "getpreferredencoding", lambda _: "utf-8")
    assert not connection.has_readable_settings and run("setup").status == 0
    assert (
        connection.settings_file.read_bytes()
        == f'"INTERPRETER_WIN","%APPDATA%{os.sep}python"\r\n'.encode()
    )
    assert all(one.holds for one in connecting._excel_findings(connection))


@pytest.mark.slow
def test_xlwings_loads_over_settings_that_it_cannot_read(tmp_path):
    for folder in (".xlwings", "Library/Containers/com.microsoft.Excel/Data"):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "xlwings.conf").write_bytes(b'"INTERPRETER_WIN","Zo\xeb"')
    home = {**os.environ, "HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    commands = (
        [sys.executable, "-X", "utf8", "-c", f"import {one}"]
        for one in ("xlwings", connecting.__name__)
    )
    assert [
        subprocess.run(one, env=home, capture_output=True).returncode
        for one in commands
    ] == [1, 0]


@pytest.mark.parametrize("connection", ["Mac"], indirect=True)
@pytest.mark.parametrize("command", ["setup", "doctor"])
def test_a_mac_that_denies_excels_folder_names_the_cure(
    connection, run, monkeypatch, command
):
    def denied(_):
        raise PermissionError(1, "Operation not permitted", "xlwings.conf")

    monkeypatch.setattr(Connection, "_lines", denied)
    monkeypatch.setattr(connecting, "_python_findings", list)
    refused = run(command)
    assert refused.status == 1 and "Privacy & Security" in refused.out


@pytest.mark.parametrize(
    "theirs", [b"", b'"INTERPRETER_WIN","other"\n"INTERPRETER_MAC","other"\n']
)
def test_removing_puts_back_what_was_there(connection, run, theirs):
    connection.settings_file.parent.mkdir()
    connection.settings_file.write_bytes(before := b'"PYTHONPATH","mine"\n' + theirs)
    if theirs:
        connection.install_addin()
    assert (
        run("setup", "--yes").status == run("setup").status == 0
        and connection.launcher.exists() == connection.is_mac
    )
    assert run("setup", "--remove").status == 0 and not connection.launcher.exists()
    assert sorted(connection.settings_file.read_bytes().splitlines()) == sorted(
        before.splitlines()
    )
    assert connection.addin.exists() == bool(theirs)


DEFENDER, CHILDREN = (
    r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender",
    "D4F940AB-401B-4EFC-AADC-AD5F3C50688A",
)
RULES, SECURITY = (
    rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules",
    r"Microsoft\Office\16.0\Excel\Security",
)


@pytest.mark.parametrize("connection", ["Windows"], indirect=True)
@pytest.mark.parametrize(
    ("registry", "says"),
    [
        ({(RULES, CHILDREN): "1"}, "starting other programs"),
        ({(RULES, CHILDREN): "2"}, ""),
        (
            {
                (
                    rf"{DEFENDER}\Policy Manager",
                    "ASRRules",
                ): "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b=1|x=1"
            },
            "calling Windows",
        ),
        (
            {(rf"HKCU\Software\Policies\{SECURITY}", "VBAWarnings"): 3},
            "only signed macros",
        ),
        (
            {
                (rf"HKCU\Software\{part}{SECURITY}", "VBAWarnings"): n
                for part, n in (("Policies\\", 2), ("", 4))
            },
            "",
        ),
    ],
)
def test_doctor_names_each_policy_that_blocks_the_buttons(
    connection, monkeypatch, registry, says
):
    monkeypatch.setattr(connecting, "windows_registry", lambda *key: registry.get(key))
    (finding,) = connecting._policies(connection)
    assert (
        finding.holds == (not says)
        and says in finding.detail
        and ("Start menu" in finding.fix) == bool(says)
    )


@pytest.mark.parametrize("connection", ["Mac"], indirect=True)
def test_a_macs_policy(connection, monkeypatch, tmp_path):
    (file := tmp_path / "office.plist").write_bytes(
        plistlib.dumps({"VisualBasicEntirelyDisabled": True})
    )
    monkeypatch.setattr(connecting, "MAC_POLICIES", file)
    assert [one.holds for one in connecting._policies(connection)] == [False]


def test_where_numba_cannot_load_on_windows_the_cure_is_the_runtime(monkeypatch):
    monkeypatch.setattr(connecting, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(connecting, "prepare_kernel", lambda _: False)
    *_, search = connecting._python_findings()
    assert not search.holds and "msvcp140.dll" in search.fix
