"""`aqcm_anndata` against the real scanpy."""

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

from aqcm_graph import AQCM, aqcm, aqcm_anndata, plot

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def sc():
    with pd.option_context("future.infer_string", False):  # anndata 0.12 cannot write the text of pandas 3
        yield pytest.importorskip("scanpy")


@pytest.fixture
def adata(sc):
    points, kinds = make_blobs(240, 20, centers=12, random_state=0)
    obs = pd.DataFrame({"kind": pd.Categorical([f"type {kind}" for kind in kinds])}, [f"AC{n}" for n in range(240)])
    adata = sc.AnnData((points - points.min()).astype(np.float32), obs, obsm={"X_umap": points[:, :2]})
    sc.pp.neighbors(adata, use_rep="X", method="gauss")
    return adata


def test_scanpy_takes_the_outcome(sc, adata, tmp_path):
    assert aqcm_anndata(adata, levels=True, random_state=0, flavor="igraph") is None
    assert adata.obs["aqcm"].cat.categories.tolist() == list(map(str, range(12)))
    assert adjusted_rand_score(adata.obs["kind"], adata.obs["aqcm"]) == 1
    sc.pl.umap(adata, color=["aqcm", "aqcm_level_1"], show=False)
    sc.tl.rank_genes_groups(adata, "aqcm")
    sc.tl.leiden(adata, restrict_to=("aqcm", ["0"]), flavor="igraph", n_iterations=2)
    adata.write_h5ad(tmp_path / "cells.h5ad")
    back = sc.read_h5ad(tmp_path / "cells.h5ad")
    assert back.obs["aqcm"].tolist() == adata.obs["aqcm"].tolist()
    assert (back.uns["aqcm"]["params"]["cut"], back.uns["aqcm"]["modularity"] > 0.9) == ("auto", True)


def test_restricting_names_clusters_as_scanpy_does(sc, adata):
    aqcm_anndata(adata, key_added="first")
    aqcm_anndata(adata, 1, restrict_to=("first", ["2", "10"]))
    sc.tl.leiden(adata, restrict_to=("first", ["2", "10"]), flavor="igraph", n_iterations=2)
    assert set(adata.obs["aqcm_R"]) == set(adata.obs["leiden_R"])
    assert adjusted_rand_score(adata.obs["aqcm_R"], adata.obs["leiden_R"]) == 1


def test_another_graph_and_a_copy(sc, adata):
    sc.pp.neighbors(adata, 60, use_rep="X", method="gauss", key_added="wide")
    expected = aqcm(adata.obsp["wide_connectivities"], resolution=0.1).communities
    for choice in ({"neighbors_key": "wide"}, {"obsp": "wide_connectivities"}):
        labels = aqcm_anndata(adata, resolution=0.1, copy=True, **choice).obs["aqcm"]
        assert [np.flatnonzero(labels == name).tolist() for name in labels.cat.categories] == expected
    assert "aqcm" not in adata.obs


def test_columns_and_embeddings_serve_a_result(adata):
    result = aqcm(adata.obsp["connectivities"])
    for kinds in (adata.obs["kind"], adata.obs["kind"].to_numpy(), adata.obs["kind"].values):
        assert result.describe(kinds)["name"].tolist() == [adata.obs["kind"].iloc[one[0]] for one in result.communities]
    ax = plot.network(result, positions=adata.obsm["X_umap"])
    drawn = np.vstack([dots.get_offsets() for dots in ax.collections if len(dots.get_offsets()) > 1])
    assert {*map(tuple, drawn.tolist())} == {*map(tuple, adata.obsm["X_umap"].tolist())}


def test_mistakes(adata):
    for call in (AQCM().fit, aqcm):
        with pytest.raises(TypeError, match="aqcm_anndata"):
            call(adata)
    for options, message in [
        ({"obsp": "other"}, "run scanpy.pp.neighbors"),
        ({"obsp": "distances", "neighbors_key": "neighbors"}, "only one"),
        ({"restrict_to": ("kind", ["typo"])}, "no cell has the category 'typo'"),
    ]:
        with pytest.raises(ValueError, match=message):
            aqcm_anndata(adata, **options)
    assert list(adata.obs) == ["kind"]
