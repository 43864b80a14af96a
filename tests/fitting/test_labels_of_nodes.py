"""The forms that ``fixed`` and ``initial_membership`` take."""

import csv
import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from aqcm_graph import AQCM, aqcm, community_aqcm
from aqcm_graph.cli import main
from tests.strategies import sets

RING = nx.ring_of_cliques(4, 6)
CLIQUES = sets(range(first, first + 6) for first in range(0, 24, 6))
FEW = np.array([0, *[-1] * 5, 1, *[-1] * 17])
GAPS = np.where(FEW < 0, np.nan, FEW)
START = [1, *[0] * 5, *[1] * 6, *[2] * 6, *[3] * 5, 2]  # the first node and the last are out of place
MASK = [True, *[False] * 5, True, True, *[False] * 16]


@pytest.mark.parametrize(
    "labels",
    [
        FEW,
        FEW.tolist(),
        FEW.astype(float),
        FEW.astype(str),
        pd.Series(FEW),
        dict(enumerate(FEW)),
        GAPS.astype(np.float32),
        GAPS.astype(np.float16),
        pd.Series(GAPS, dtype="float32"),
        np.ma.masked_less(FEW, 0),
    ],
)
def test_the_unlabelled_are_free(labels):
    assert sets(aqcm(RING, fixed=labels)) == CLIQUES
    assert (
        aqcm(RING, initial_membership=labels).continues == aqcm(RING, partition={0: labels[0], 6: labels[6]}).continues
    )


def test_minus_one_is_a_label_where_it_is_one_of_two_sides_or_other_nodes_have_none():
    sides = [-1] * 12 + [1] * 12
    for fixed in ({0: -1, 12: -1, 6: 1}, [{0: -1, 12: -1, 6: 1}.get(node) for node in RING]):
        assert any({0, 12} <= {*one} and 6 not in one for one in aqcm(RING, fixed=fixed).communities)
    assert sets(aqcm(RING, fixed=dict(enumerate(sides)))) == sets([range(12), range(12, 24)])
    assert {-1, 1} <= set(aqcm(RING, initial_membership=sides).continues)
    assert sets(aqcm(RING, fixed=np.where(FEW == 1, 1, -1))) == CLIQUES


@pytest.mark.parametrize("cut", ["auto", "modularity"])
@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda mask: dict(enumerate(mask))])
def test_a_mask_keeps_the_start_of_the_marked_nodes(form, cut):
    result = aqcm(RING, cut=cut, initial_membership=START, fixed=form(MASK))
    found = {node: result.continues[place] for place, one in enumerate(result.communities) for node in one}
    assert [found[node] for node in (0, 6, 7, 12, 23)] == [1, 1, 1, 2, 3]


def test_a_marked_node_keeps_its_label_when_the_others_leave():
    result = aqcm(RING, initial_membership=["a"] * 7 + [None] * 17, fixed=np.arange(24) == 6)
    assert (sets(result), result.continues) == (CLIQUES, [None, "a", None, None])


def test_a_mask_without_a_start_warns():
    with pytest.warns(UserWarning, match="initial_membership"):
        aqcm(RING, fixed=MASK)


def test_the_other_entry_points(tmp_path, monkeypatch, capsys):
    def run(**tables):
        for name, labels in tables.items():
            pd.Series(labels, name="label").rename_axis("node").to_csv(name)
        assert main(["edges.txt", *(f"--{name.replace('_', '-')}={name}" for name in tables)]) == 0
        table = pd.DataFrame(csv.DictReader(io.StringIO(capsys.readouterr().out))).astype({"node": int})
        return sets(table.groupby("community")["node"].agg(list).tolist())

    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(RING, "edges.txt", data=False)
    masked = {"initial_membership": START, "fixed": MASK}
    expected = sets(aqcm(RING, **masked))
    assert len(expected) > 2
    assert any({0, 6, 7} <= one for one in expected)
    for options, right in ((masked, expected), ({"fixed": FEW}, CLIQUES)):
        assert run(**options) == sets(list(community_aqcm(igraph.Graph(list(RING.edges)), **options))) == right
        assert len(set(AQCM(affinity="graph", **options).fit_predict(RING))) == len(right)
