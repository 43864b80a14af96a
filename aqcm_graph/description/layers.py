"""A row per layer."""

import dataclasses

import numpy as np
import pandas as pd

from ..fitting.clustering import Clustering
from ..network.checked import signed_adjacency
from ..partition.modularity import total_modularity


def layer_rows(clustering: Clustering) -> pd.DataFrame | None:
    """`AQCMClustering.layers`."""
    given, network = clustering.run.input, clustering.run.network
    with given.workers() as workers:
        weights = given.weights(workers)
    if weights is None or network.layers is None:
        return None
    bare = dataclasses.replace(network, loops=np.zeros(len(network)), layers=None, negative_layers=None)
    below = network.negative_layers or {}
    alone = [dataclasses.replace(bare, adjacency=network.layers[key], negative=below.get(key)) for key in weights]
    factors, top = np.array(list(weights.values())), network.adjacency.data.max(initial=1e-300)
    totals = factors * [abs(signed_adjacency(one).data / top).sum() for one in alone]
    columns = {
        "weight": factors,
        "share": totals / (abs(totals).sum() or 1),
        "modularity": [total_modularity(one, clustering.clusters, 1) for one in alone],
        "edges": [one.n_edges for one in alone],
    }
    return pd.DataFrame(columns, pd.Index(list(weights), name="layer", tupleize_cols=False))
