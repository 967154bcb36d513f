"""Imports run one way, as docs/development.md lists the folders."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from scenes import ROOT

PACKAGE = "usv_depso_planner"
LAYERS = (
    "errors limits model settings kernels search chart planner formats display navigation control "
    "simulation ros reproduction cli"
)
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / PACKAGE).rglob("*.py")
}


def imports(module):
    package = ".".join(FILES[module].parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(FILES[module].read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            for name in (f"{base}.{alias.name}" for alias in node.names):
                yield name if name in FILES else base


def test_a_folder_imports_only_from_those_above_it():
    rank = {f"{PACKAGE}.{name}": place for place, name in enumerate(LAYERS.split())}

    def rank_of(module):
        return rank[".".join(module.split(".")[:2])]

    inner = FILES.keys() - {PACKAGE, f"{PACKAGE}.__main__"}
    pairs = [(module, other) for module in inner for other in inner.intersection(imports(module))]
    assert len(pairs) > len(inner)
    assert [pair for pair in pairs if rank_of(pair[0]) < rank_of(pair[1])] == []


def test_no_modules_import_each_other():
    graph = {module: FILES.keys() & set(imports(module)) for module in FILES}
    assert set(TopologicalSorter(graph).static_order()) == set(FILES)  # A circle raises.


def test_only_the_ros_folder_imports_ros():
    users = {
        module.split(".")[1]
        for module in FILES
        for other in imports(module)
        if other.partition(".")[0].endswith(
            ("rclpy", "launch", "_ros", "_msgs", "_srvs", "_interfaces")
        )
    }
    assert users == {"ros"}
