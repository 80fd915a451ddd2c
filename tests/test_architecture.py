"""Imports point one way, and a plain import stays light."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
# A module may import from its own part and from the layers before its own.
LAYERS = [
    {"core"},
    {"inputs"},
    {"cutpoints", "datasets"},
    {"validation", "gam"},
    {"three_class", "models", "survival"},
    {"combine", "npi", "classifier", "study"},
    {"files"},
    {"commands"},
    {"cli"},
    {"__init__", "__main__"},
    {"gsympoint_py"},
]
LAYER_OF = {part: number for number, parts in enumerate(LAYERS) for part in parts}


def part_of(module):
    package, part, *_ = [*module.split("."), "__init__"]
    return part if package == "optimalcutpoints_py" else package


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: a relative import would escape this check"
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way_and_never_to_r():
    wrong = []
    for path in ROOT.glob("*_py/**/*.py"):
        importer = part_of(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for imported in map(part_of, imported_by(path)):
            upward = imported != importer and LAYER_OF.get(imported, -1) >= LAYER_OF[importer]
            if upward or imported in ("rpy2", "parity_checks"):
                wrong.append(f"{path.relative_to(ROOT)} imports {imported}")
    assert wrong == []


def test_no_modules_import_each_other_in_a_circle():
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in ROOT.glob("*_py/**/*.py")
    }
    graph = {module: set(imported_by(path)) & paths.keys() for module, path in paths.items()}
    order = graphlib.TopologicalSorter(graph).static_order()  # raises at a circle, and names it
    assert set(order) == set(paths)


def test_heavy_and_optional_libraries_wait_until_they_are_needed():
    code = "import sys, optimalcutpoints_py, gsympoint_py; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    heavy = {
        "matplotlib",
        "scipy.stats",
        "sklearn",
        "dask",
        "openpyxl",
        "python_calamine",
        "pyreadstat",
    }
    assert heavy & set(run.stdout.split()) == set()
