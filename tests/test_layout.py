"""The package stays easy to find one's way in."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).parent.parent
SOURCES = [path for folder in ("aqcm_graph", "benchmarks", "tests") for path in (ROOT / folder).rglob("*.py")]


def imports(node):
    """Also those inside functions, but not those that only a type checker reads."""
    if isinstance(node, ast.ImportFrom):
        yield node
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child)


def test_no_files_import_each_other_in_a_circle():
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in SOURCES}
    graph = nx.DiGraph()
    for name, path in modules.items():
        for line in imports(ast.parse(path.read_text(encoding="utf-8"))):
            target = resolve_name("." * line.level + (line.module or ""), name.rpartition(".")[0])
            for alias in line.names:
                candidates = f"{target}.{alias.name}", f"{target}.{alias.name}.__init__", target, f"{target}.__init__"
                graph.add_edge(name, next((one for one in candidates if one in modules), target))
    assert graph.has_edge("aqcm_graph.network.convert", "aqcm_graph.network.tables.frames")
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []
