"""Reading bytes, and networks in a form that compares."""

import io

from aqcm_graph.files import read_network


def read(data, **options):
    return read_network(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


def edges_of(network):
    """The weight of each edge, by the labels of its ends."""
    triples = zip(*(column.tolist() for column in network.edges()), strict=True)
    return {(network.labels[u], network.labels[v]): weight for u, v, weight in triples}
