"""What keeps the package easy to change."""

import ast
import logging
import re
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from consultplan.actions.buttons import BUTTONS
from consultplan.answers.studies import STUDIES
from consultplan.cli.arguments import parser
from consultplan.model.guesses import first_guess
from consultplan.solving.incumbent import Incumbent
from consultplan.solving.practice.paths import beam, jit, sweep
from consultplan.system.log import logging_to_file

from .support.tabs import ROOT, base_firm

PACKAGE = ROOT / "consultplan"
# A part of the package may import only from the rows below its own.
LAYERS = [
    {"__main__", "__init__"},
    {"cli", "macro", "api"},
    {"actions"},
    {"roster"},
    {"excel"},
    {"answers"},
    {"planning", "report"},
    {"results"},
    {"inputs", "solving"},
    {"model", "parallel", "schema"},
    {"system"},
    {"errors", "money", "version"},
]


def name_of(file):
    """Return a module's name within the package, such as `model.firm`."""
    parts = file.relative_to(PACKAGE).with_suffix("").parts
    is_a_subpackage = len(parts) > 1 and parts[-1] == "__init__"
    return ".".join(parts[:-1] if is_a_subpackage else parts)


MODULES = {name_of(file): file for file in sorted(PACKAGE.rglob("*.py"))}
# The import is still to be rewritten, so its names aren't held to the others'.
OUTSIDE_THE_IMPORT = [
    file for name, file in MODULES.items() if not name.startswith("roster")
]


def imports_of(file):
    """Return our modules that a file imports, even inside a function or for types."""
    package = ".".join(file.relative_to(ROOT).parts[:-1])
    imported = set()
    for node in ast.walk(ast.parse(file.read_bytes())):
        if not isinstance(node, ast.ImportFrom) or not node.level:
            continue
        source = resolve_name("." * node.level + (node.module or ""), package)
        for alias in node.names:
            as_a_module = f"{source}.{alias.name}".removeprefix("consultplan.")
            if as_a_module in MODULES:
                imported.add(as_a_module)
            else:
                imported.add(source.removeprefix("consultplan."))
    return imported


def part_of(module):
    return module.split(".")[0]


@pytest.fixture(scope="module")
def imports():
    """Return each pair of a module and one that it imports."""
    return [
        (module, imported)
        for module, file in MODULES.items()
        for imported in sorted(imports_of(file))
    ]


@pytest.fixture(scope="module")
def imports_between_parts(imports):
    """Return the pairs that reach from one part of the package into another."""
    return [pair for pair in imports if part_of(pair[0]) != part_of(pair[1])]


def test_no_import_goes_up(imports_between_parts):
    depth = {part: row for row, parts in enumerate(LAYERS) for part in parts}

    upwards = [
        (module, imported)
        for module, imported in imports_between_parts
        if depth[part_of(imported)] <= depth[part_of(module)]
    ]

    assert upwards == []


def test_no_import_goes_round(imports):
    needs = defaultdict(set)
    for module, imported in imports:
        needs[module].add(imported)

    in_order = list(TopologicalSorter(needs).static_order())  # raises on a circle

    assert in_order.index("model.firm") < in_order.index("actions.solve")


def test_the_model_imports_no_other_part(imports_between_parts):
    importers = {part_of(module) for module, _ in imports_between_parts}

    assert "model" not in importers


def test_the_search_is_reached_only_through_its_face(imports_between_parts):
    reached = {imported for _, imported in imports_between_parts}

    assert {name for name in reached if part_of(name) == "solving"} == {"solving"}


def test_reading_an_export_knows_nothing_of_writing_it(imports):
    needed = {
        imported for module, imported in imports if module.startswith("roster.reading")
    }

    assert {name for name in needed if name.startswith("roster.writing")} == set()


def repeated(places_by_name):
    return {name: places for name, places in places_by_name.items() if len(places) > 1}


def test_no_two_files_have_one_name():
    folders = defaultdict(list)
    for file in OUTSIDE_THE_IMPORT:
        if file.name != "__init__.py":
            folders[file.name].append(file.parent.name)

    assert repeated(folders) == {}


def public_types_in(file):
    """Yield the names of a file's public classes and type aliases."""
    for node in ast.parse(file.read_bytes()).body:
        if isinstance(node, ast.ClassDef):
            name = node.name
        elif isinstance(node, ast.Assign) and "TypeVar(" not in ast.unparse(node):
            name = ast.unparse(node.targets[0])
        else:
            continue
        if re.fullmatch(r"[A-Z]\w*[a-z]\w*", name):
            yield name


def test_no_two_types_have_one_name():
    modules = defaultdict(list)
    for file in OUTSIDE_THE_IMPORT:
        for name in public_types_in(file):
            modules[name].append(name_of(file))

    assert repeated(modules) == {}


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.command)
def test_each_study_in_the_table_has_its_button_and_its_command(study):
    arguments = parser().parse_args([study.command, "plan.xlsm"])

    assert arguments.run == "solve_commands:study"
    assert f'_click("{study.button}")' in MODULES["macro"].read_text("utf-8")
    assert study.button in BUTTONS


def test_the_kernels_cache_is_keyed_on_every_compiled_file():
    decorator = re.compile(r"^@(helper|inlined|kernel)$", re.MULTILINE)
    compiled = {
        file for file in MODULES.values() if decorator.search(file.read_text("utf-8"))
    }
    digest = jit.digest_of(jit.SOURCES)

    assert len(compiled) >= 4
    assert compiled <= set(jit.SOURCES)
    assert MODULES["model.moves"] in jit.SOURCES
    for kernel in (sweep.sweep_back, sweep.sweep_forward, beam.beam_search):
        assert kernel.py_func.__qualname__.endswith(digest)


def test_an_edit_to_a_compiled_file_changes_the_key(tmp_path):
    *others, last = jit.SOURCES
    edited = tmp_path / last.name
    edited.write_bytes(last.read_bytes() + b" ")

    before = jit.digest_of(jit.SOURCES)
    after = jit.digest_of([*others, edited])

    assert after != before


def test_a_plan_that_is_turned_down_reaches_the_log(tabs, tmp_path, monkeypatch):
    monkeypatch.setenv("CONSULTPLAN_HOME", str(tmp_path))
    best = Incumbent(base_firm(tabs), 1e-4)
    nobody_at_all = 0 * first_guess(best.firm).moves

    with logging_to_file() as log:
        best.offer(nobody_at_all)
        logging.getLogger("consultplan.solving.backends.cbc").info("CBC gave no answer")

    logged = log.read_text()
    assert "the minimum income is met" in logged
    assert "CBC gave no answer" in logged
