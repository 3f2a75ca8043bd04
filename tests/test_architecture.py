"""The rules of docs/architecture.md that ruff and import-linter cannot hold."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

import grimp
import pytest

from tests.support import ROOT

PACKAGES = ("fishstock_core", "fishstock_ui")
MOST_FILES_IN_A_FOLDER = 20
VAGUE_NAMES = {"own", "found", "item", "one", "each"}
SWITCH_FIELDS = {
    ("settings", "models"),
    ("settings", "estimate"),
    ("settings", "corrections"),
    ("source", "unasked"),
}


@pytest.fixture(scope="module")
def syntax_trees():
    paths = [path for folder in (*PACKAGES, "pages") for path in (ROOT / folder).rglob("*.py")]
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


def places_where(test, syntax_trees):
    return [
        f"{path}:{node.lineno}"
        for path, tree in syntax_trees.items()
        for node in ast.walk(tree)
        if test(node)
    ]


def test_no_folder_is_a_heap():
    paths = [path for folder in (*PACKAGES, "pages", "tests") for path in (ROOT / folder).rglob("*.py")]
    sizes = Counter(path.parent for path in paths)
    assert [folder for folder, size in sizes.items() if size > MOST_FILES_IN_A_FOLDER] == []


def test_no_modules_import_each_other():
    graph = grimp.build_graph(*PACKAGES, exclude_type_checking_imports=False, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    # The sorter raises CycleError, which names the modules.
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_no_variable_has_a_name_that_says_nothing(syntax_trees):
    def binds_a_vague_name(node):
        if isinstance(node, ast.Name):
            return isinstance(node.ctx, ast.Store) and node.id in VAGUE_NAMES
        return isinstance(node, ast.arg) and node.arg in VAGUE_NAMES

    assert places_where(binds_a_vague_name, syntax_trees) == []


def test_no_conditional_expression_holds_another(syntax_trees):
    def is_nested(node):
        return isinstance(node, ast.IfExp) and sum(isinstance(part, ast.IfExp) for part in ast.walk(node)) > 1

    assert places_where(is_nested, syntax_trees) == []


def test_no_public_class_shares_its_name(syntax_trees):
    names = Counter(
        node.name for tree in syntax_trees.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


def test_the_switches_for_format_1_are_read_in_one_file(syntax_trees):
    def reads_a_switch(node):
        if not isinstance(node, ast.Attribute):
            return False
        owner = ast.unparse(node.value).rpartition(".")[2]
        return (owner, node.attr) in SWITCH_FIELDS or (owner, node.attr) == ("study", "yearly_estimates")

    files = {place.partition(":")[0] for place in places_where(reads_a_switch, syntax_trees)}
    assert files == {"fishstock_core/study/switches.py"}
