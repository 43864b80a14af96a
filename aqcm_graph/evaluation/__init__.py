"""Measures and tables for the communities of any method, and comparisons with and without labels.

``G`` is any graph that `aqcm` takes. ``communities`` is a cdlib ``NodeClustering``, an igraph clustering or
cover, a list of collections of nodes, a mapping from node to label, or the name of a node attribute.
Communities may overlap and leave nodes out.
"""

from .block_model import description_gain, description_length, log_likelihood
from .comparison import compare
from .ensemble import fitness
from .makeup import composition, enrichment
from .prediction import held_out
from .probabilities import block_probabilities, node_probabilities, separations
from .quality import modularity
from .rewiring import significance
from .siblings import hubs
from .study import benchmark
from .tables import community_table, level_table

__all__ = [
    "benchmark",
    "block_probabilities",
    "community_table",
    "compare",
    "composition",
    "description_gain",
    "description_length",
    "enrichment",
    "fitness",
    "held_out",
    "hubs",
    "level_table",
    "log_likelihood",
    "modularity",
    "node_probabilities",
    "separations",
    "significance",
]
