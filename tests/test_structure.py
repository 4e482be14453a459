"""The shape of the source: small folders, no import circles, and classes that say what they are."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]
SOURCES = [*(ROOT / "parallel_mdvrp").rglob("*.py"), *(ROOT / "cli").rglob("*.py")]


def test_no_folder_holds_many_modules():
    modules = Counter(path.parent for path in SOURCES if not path.name.startswith("__"))
    del modules[ROOT / "cli/pmdvrp_cli/commands"]  # It has one per command.
    assert {folder: count for folder, count in modules.items() if count > 16} == {}


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("parallel_mdvrp", "pmdvrp_cli", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(SOURCES)


def test_every_class_says_what_it_is():
    silent = [
        f"{path.relative_to(ROOT)}: {node.name}"
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ClassDef) and not ast.get_docstring(node)
    ]
    assert silent == []
