"""What import-linter, whose layers are in pyproject.toml, cannot see."""

import ast
import importlib.util
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ["cases", "uq", "shellfem", "meshes"]
FILES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for package in PACKAGES
    for file in (ROOT / package).rglob("*.py")
}


def imports(module):
    """Pairs of one of our modules and a name from it, or None for the module itself."""
    file = FILES[module]
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names if alias.name in FILES)
        elif isinstance(node, ast.ImportFrom):
            folder = ".".join(file.relative_to(ROOT).parent.parts)
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), folder)
            for alias in node.names if source in FILES else []:
                inner = f"{source}.{alias.name}"
                yield (inner, None) if inner in FILES else (source, alias.name)


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_takes_only_exported_names_from_the_others(package):
    hidden = [
        (module, source, name)
        for module in FILES
        if module.partition(".")[0] == package
        for source, name in imports(module)
        if source.partition(".")[0] != package
        and name not in [None, *getattr(importlib.import_module(source), "__all__", [])]
    ]
    assert hidden == []


def test_no_modules_form_a_circle_even_through_a_folders_init():
    graph = {module: {source for source, _ in imports(module)} - {module} for module in FILES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)
