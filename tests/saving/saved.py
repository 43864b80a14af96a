"""Small models of every kind, all that can be read from one, and files with changed members."""

import functools
import io
import json
import zipfile

import networkx as nx
import numpy as np
from scipy import sparse

from aqcm_graph.fitting.build import RunOptions, build, find
from aqcm_graph.fitting.cuts import read_cut, refined
from aqcm_graph.fitting.options import CutOptions
from aqcm_graph.fitting.summary import method_parameters
from aqcm_graph.paper.similarity.given import checked_similarity
from aqcm_graph.paper.similarity.points import normalised
from aqcm_graph.paper.similarity.sources import PointSource, source_for
from aqcm_graph.runtime.workers import Workers
from aqcm_graph.saving import read_saved
from aqcm_graph.saving.archive import write_archive

KINDS = ("graph", "directed", "points", "dense", "sparse")


def model_of(graph, **options):
    return find(graph, "weight", cut="density", progress=False, n_jobs=1, **options).run


@functools.cache
def sample(kind, mode="exact"):
    options = {"mode": mode, "k": 6 if mode == "sparse" else None}
    if kind == "graph":
        graph = nx.karate_club_graph()
        graph.add_edges_from([("x", "y"), (3, 3)])
        graph.add_node("alone")
        return model_of(graph, **options)
    if kind == "directed":
        return model_of(nx.gnp_random_graph(30, 0.1, seed=1, directed=True), **options)
    points = np.random.default_rng(0).normal(size=(30, 2)) + np.repeat([0, 4, 8], 10)[:, None]
    near = np.maximum(1 - np.linalg.norm(points - points[:, None], axis=2) / 5, 0)
    near[0] = near[:, 0] = 0
    data = normalised(points) if kind == "points" else near if kind == "dense" else sparse.csr_array(near)
    settings = RunOptions.of(mode, options["k"], 1.0, 0.008, 1, False)
    with Workers(1, False) as work:
        if kind == "points":
            return build(PointSource, data, settings, work)
        return build(source_for(data), checked_similarity(data), settings, work)


def branch_of(model):
    dag = model.dag
    return model.branch(int(np.argmax(dag.members.sizes[:-1])))


def refined_of(model):
    with model.input.workers() as work:
        return refined(model, "density", work)


def readings(model):
    """Every cut, both steps after one, the strengths and the refined tree."""
    n = len(model.network)
    choices = [CutOptions.of(cut) for cut in ("auto", "modularity", "density", "paper", "groups")]
    choices += [
        CutOptions.of("density", rank=2),
        *([CutOptions.of(n_communities=min(n, 3)), CutOptions.of(level=1)] if n else []),
    ]
    with model.input.workers() as work:
        found = [read_cut(model, choice, work) for choice in choices]
    found += [found[2].expanded(0.0), found[4].disjoint()]
    tree = refined_of(model).dag
    return {
        "communities": [selection.clusters.lists() for selection in found],
        "numbers": [*found[2].strengths(), *found[0].strengths(), found[0].gain, *tree.density],
        "refined": tree.members.lists(),
        "parameters": method_parameters(found[2]),
    }


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {
            name: (json.load if name.endswith(".json") else np.load)(io.BytesIO(archive.read(name)))
            for name in archive.namelist()
        }


def read_members(members):
    stream = io.BytesIO()
    write_archive(stream, members)
    return read_saved(io.BytesIO(stream.getvalue()))
