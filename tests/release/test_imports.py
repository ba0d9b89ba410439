"""No import circle crosses a folder, and none is hidden inside a function."""

from pathlib import Path

import grimp
import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

ROOT = Path(__file__).parents[2]
PACKAGES = [path.parent.name for tree in ("core", "plugins", "ext") for path in (ROOT / tree).glob("*/__init__.py")]


def circles(graph):
    """The sets of modules that all reach each other. grimp counts imports inside functions too."""
    modules = sorted(graph.modules)
    imports = [graph.find_modules_directly_imported_by(module) for module in modules]
    matrix = np.array([[other in imported for other in modules] for imported in imports])
    count, labels = connected_components(matrix, connection="strong")
    groups = [[module for module, label in zip(modules, labels, strict=True) if label == at] for at in range(count)]
    return [group for group in groups if len(group) > 1]


def crossing(graph):
    def folder(module):
        return module if graph.find_children(module) else module.rpartition(".")[0]

    return [circle for circle in circles(graph) if len(set(map(folder, circle))) > 1]


def test_no_circle_crosses_a_folder_even_for_type_annotations():
    assert crossing(grimp.build_graph(*PACKAGES, "benchmarks", cache_dir=None)) == []


def test_no_circle_exists_at_run_time():
    assert circles(grimp.build_graph(*PACKAGES, "benchmarks", cache_dir=None, exclude_type_checking_imports=True)) == []


@pytest.mark.parametrize(("statement", "found"), [("import knot.top", [["knot.parts.low", "knot.top"]]), ("pass", [])])
def test_a_circle_through_a_function_is_seen(statement, found, tmp_path, monkeypatch):
    (tmp_path / "knot" / "parts").mkdir(parents=True)
    files = {"__init__": "", "parts/__init__": "", "top": "import knot.parts.low", "parts/low": f"def f(): {statement}"}
    for name, text in files.items():
        (tmp_path / "knot" / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    assert crossing(grimp.build_graph("knot", cache_dir=None)) == found
