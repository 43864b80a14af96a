"""The notebooks run, and what is saved in them is fit to publish."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.io import savemat

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

FOLDER = Path(__file__).parent.parent / "notebooks"

# What the prose of each notebook says, as code that runs after its last cell.
CLAIMS = {
    "1-first-look": """
assert memberships[memberships > 1].index.tolist() == ["Marius"] and groups.unclustered == ["Javert", "Valjean"]
assert {"Marius", "Enjolras"} <= set(groups.communities[0]) and "Marius" in family
assert result.communities in tree.levels
assert [name.partition(" (")[0] for name in sorted(found.describe("side")["name"][:2])] == ["Mr. Hi", "Officer"]
""",
    "2-louvain-and-leiden": """
best = runs.pivot_table("held_out", "method", "graph").idxmax()
assert runs["error"].isna().all() and best.nunique() > 1
counts = evaluation.compare(ring)["communities"]
assert counts["AQCM (auto)"] == 40 > counts[["AQCM (modularity)", "Leiden", "Louvain"]].max()
assert 0.15 < test.modularity < 0.25 and test.p > 0.05 and len(aqcm(noise).communities) == 1
""",
    "3-campus": """
assert len(table) == 4 and table[["share_of_community", "share_of_value"]].min(axis=None) > 0.97
assert members == sociable
years = [{node for node in G if G.nodes[node]["year"] == year} for year in range(2006, 2010)]
assert any(all(set(one) in years for one in level) for level in hierarchy.tree.levels)
""",
    "4-colours": """
assert all(row["clusters"] == 9 and row["AMI on the clustered"] > 0.98 for row in rows.values())
assert 0 < rows["AQCM, the paper's cut"]["unclustered"] < 30
""",
    "5-bridges": """
assert {"Valjean", "Marius"} <= set(shares.index) and (shares.sum(axis=1) - 1).abs().max() < 1e-9
""",
    "6-roles": """
assert dict(zip(table["name"], table["size"])) == groups and len(aqcm(G).communities) < 6
""",
}


@pytest.fixture
def run(monkeypatch, tmp_path):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    return lambda notebook: nbclient.execute(notebook, cwd=tmp_path, timeout=600)


def read(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


@pytest.mark.parametrize("name", CLAIMS)
def test_the_notebook_runs_and_its_prose_holds(name, run):
    notebook = read(name)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS[name]))
    run(notebook)


def test_the_campus_notebook_takes_a_facebook100_file(tmp_path, run):
    graph = nx.relaxed_caveman_graph(12, 8, 0.15, seed=0)
    codes = np.tile(np.arange(len(graph))[:, None] // 24, 7)
    savemat(tmp_path / "campus.mat", {"A": nx.to_scipy_sparse_array(graph, dtype=float), "local_info": codes})
    notebook = read("3-campus")
    for cell in notebook.cells:
        cell.source = cell.source.replace("PATH = None", 'PATH = "campus.mat"')
    assert "<Hierarchy: 96 nodes" in nbformat.writes(run(notebook))


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)
def test_the_saved_notebook_is_small_and_has_its_pictures(path):
    outputs = [output for cell in read(path.stem).cells for output in cell.get("outputs", [])]
    assert path.stem in CLAIMS
    assert path.stat().st_size < 1_000_000
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not any(output.output_type == "error" or output.get("name") == "stderr" for output in outputs)
