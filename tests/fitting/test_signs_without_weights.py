"""With ``weight=None`` and ``signed=True``, an edge counts as 1 or −1, however the graph comes."""

import csv
import io

import igraph
import networkx as nx
import numpy as np
import pytest

from aqcm_graph import aqcm, aqcm_communities, community_aqcm, read_network
from aqcm_graph.cli import main
from tests.strategies import sets

CAMPS = sets([range(6), range(6, 12)])
SIGNS = np.where(np.arange(12)[:, None] // 6 == np.arange(12) // 6, 1.0, -1.0) - np.eye(12)
MATRIX = SIGNS * np.add.outer(np.arange(12), np.arange(12)) / 4
GRAPH = nx.from_numpy_array(MATRIX)
WRITERS = {
    "edges.txt": nx.write_weighted_edgelist,
    "dicts.txt": nx.write_edgelist,
    "graph.graphml": nx.write_graphml,
    "graph.gml": nx.write_gml,
    "graph.net": nx.write_pajek,
    "edges.csv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path, index=False),
    "commas.csv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path, index=False, sep=";", decimal=","),
    "edges.parquet": lambda graph, path: nx.to_pandas_edgelist(graph).to_parquet(path),
    "matrix.csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "matrix.npy": lambda graph, path: np.save(path, nx.to_numpy_array(graph)),
}


@pytest.mark.parametrize(
    "convert",
    [
        nx.Graph,
        nx.DiGraph,
        nx.MultiGraph,
        igraph.Graph.from_networkx,
        nx.to_numpy_array,
        nx.to_scipy_sparse_array,
        nx.to_pandas_adjacency,
        nx.to_pandas_edgelist,
    ],
)
def test_every_kind_of_graph_keeps_its_signs_and_loses_its_weights(convert):
    result = aqcm(convert(GRAPH), weight=None, signed=True)
    assert sets(result) == CAMPS
    assert result.modularity == pytest.approx(aqcm(SIGNS, signed=True).modularity)
    assert "signs, but no weights" in repr(result)


def test_the_other_entry_points():
    assert sets(list(community_aqcm(igraph.Graph.from_networkx(GRAPH), signed=True))) == CAMPS
    assert sets(aqcm_communities(GRAPH, weight=None, signed=True)) == CAMPS
    assert len(aqcm_communities(GRAPH, weight=None)) == 1


def test_what_is_no_negative_number_counts_as_1():
    graph = nx.Graph(GRAPH)
    graph[0][1]["weight"], graph[0][2]["weight"], graph[0][3]["weight"] = "close", np.nan, 0
    del graph[0][4]["weight"]
    assert aqcm(graph, None, signed=True).modularity == aqcm(SIGNS, signed=True).modularity
    network = read_network(io.BytesIO(b"from,to,weight\na,b,-0.5\nb,c,\nc,d,-0\nd,e,x\n"), weight=None, signed=True)
    assert network.edges()[2].tolist() == [-1, 1, 1, 1]


@pytest.mark.parametrize("name", WRITERS)
def test_files_and_the_command(name, tmp_path, capsys):
    WRITERS[name](GRAPH, path := str(tmp_path / name))
    assert sorted(read_network(path, weight=None, signed=True).edges()[2]) == [-1] * 36 + [1] * 30
    assert main([path, "--no-weight", "--signed"]) == 0
    rows = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert {(int(row["node"]) // 6, row["community"]) for row in rows} == {(0, "0"), (1, "1")}
