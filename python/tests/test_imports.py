"""The package's modules depend one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import dualcable

PACKAGE = Path(dualcable.__file__).parent


def module(file):
    return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


def imported(file):
    """Every import counts: inside a function or for type checking, too."""
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield ".".join(filter(None, ["dualcable" if node.level else "", node.module]))


def test_there_is_no_import_cycle():
    graph = {module(file): set(imported(file)) for file in PACKAGE.rglob("*.py")}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("dualcable._jvm") < order.index("dualcable._model")
