"""What keeps the package easy to change."""

import ast
import logging
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from consultplan.model.guesses import first_guess
from consultplan.solving.incumbent import Incumbent
from consultplan.solving.practice.paths import beam, jit, sweep
from consultplan.system.log import logging_to_file

from .support.tabs import ROOT, base_firm

PACKAGE = ROOT / "consultplan"


def imports_of(file):
    package = ".".join(file.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield resolve_name("." * node.level + (node.module or ""), package).split(
                "."
            )[1:]


def test_imports_point_one_way_and_only_at_the_face_of_solving():
    needs = {}
    for file in PACKAGE.glob("*/**/*.py"):
        room = file.relative_to(PACKAGE).parts[0]
        outside = [parts for parts in imports_of(file) if parts and parts[0] != room]
        needs.setdefault(room, set()).update(parts[0] for parts in outside)
        assert not [
            parts for parts in outside if parts[0] == "solving" and parts[1:]
        ], file
    TopologicalSorter(needs).prepare()
    assert needs["model"] == set()
    assert needs["solving"] <= {
        "model",
        "parallel",
        "errors",
        "schema",
        "money",
        "system",
    }
    assert not needs["report"] & {"excel", "planning", "roster"} and not needs[
        "inputs"
    ] & {"solving", "analysis"}


def test_no_module_of_the_roster_imports_in_a_circle():
    needs = {
        ".".join(file.relative_to(PACKAGE).with_suffix("").parts): {
            ".".join(parts) for parts in imports_of(file)
        }
        for file in PACKAGE.glob("roster/**/*.py")
    }
    TopologicalSorter(needs).prepare()
    assert not any(
        "roster.writing" in one
        for name, found in needs.items()
        if ".reading." in name
        for one in found
    )


def test_the_kernels_cache_is_keyed_on_every_compiled_file(tmp_path):
    compiled = {
        file
        for file in PACKAGE.rglob("*.py")
        if re.search(
            r"^@(helper|inlined|kernel)$", file.read_text("utf-8"), re.MULTILINE
        )
    }
    assert len(compiled) >= 4 and compiled | {PACKAGE / "model" / "moves.py"} <= set(
        jit.SOURCES
    )
    for kernel in (sweep.sweep_back, sweep.sweep_forward, beam.beam_search):
        assert kernel.py_func.__qualname__.endswith(jit.digest_of(jit.SOURCES))
    (edited := tmp_path / "rules.py").write_bytes(jit.SOURCES[-1].read_bytes() + b" ")
    assert jit.digest_of([*jit.SOURCES[:-1], edited]) != jit.digest_of(jit.SOURCES)


def test_a_plan_that_is_turned_down_reaches_the_log(tabs, tmp_path, monkeypatch):
    monkeypatch.setenv("CONSULTPLAN_HOME", str(tmp_path))
    best = Incumbent(base_firm(tabs), 1e-4)
    with logging_to_file() as log:
        best.offer(0 * first_guess(best.firm).moves)
        logging.getLogger("consultplan.solving.backends.cbc").info("CBC gave no answer")
    assert (
        "the minimum income is met" in log.read_text()
        and "CBC gave no answer" in log.read_text()
    )
