"""Record what a release offers and writes: ``python -m tests.released.record FOLDER``, in a checkout of it.

Only public names are used here, so the same functions describe today's package in the tests.
"""

import contextlib
import functools
import inspect
import io
import json
import pickle
import re
import sys
from pathlib import Path

import igraph
import joblib
import networkx as nx
import numpy as np
from scipy import sparse

import aqcm_graph
from aqcm_graph import AQCM, aqcm, aqcm_temporal, community_aqcm, evaluation, plot, read_network
from aqcm_graph.cli import main

PATHS = ("aqcm_graph", "aqcm_graph.evaluation", "aqcm_graph.plot", "aqcm_graph.files", "aqcm_graph.export")
RESULTS = ("signed", "overlap", "limits", "continued", "features", "layers", "sides", "assigned")


def parameters(function):
    """Each parameter's name, kind and default."""
    found = inspect.signature(function).parameters.values()
    return [[one.name, one.kind.name, None if one.default is one.empty else repr(one.default)] for one in found]


def offered():
    """Each public path, with its parameters if it can be called."""
    names = {}
    for path in PATHS:
        module = __import__(path, fromlist=["__all__"])
        for name in module.__all__:
            value = getattr(module, name)
            names[f"{path}:{name}"] = parameters(value) if inspect.isfunction(value) or value is AQCM else None
            for member in vars(value) if inspect.isclass(value) else ():
                if not member.startswith("_"):
                    method = getattr(value, member)
                    names[f"{path}:{name}.{member}"] = parameters(method) if inspect.isfunction(method) else None
    return names


def flags():
    """The command's flags, and the words that they choose among."""
    with contextlib.redirect_stdout(io.StringIO()) as text:
        main(["--help"])
    words = [
        f"{flag} {word}" for flag, some in re.findall(r"(--\w+) {(.+?)}", text.getvalue()) for word in some.split(",")
    ]
    return sorted({*re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text.getvalue()), *words})


def lasting(hierarchy):
    """What may never change: the hierarchy, and the paper's readings of it."""
    density = hierarchy.cut("density")
    return {
        "levels": repr(hierarchy.levels),
        "densities": [cluster.density for cluster in hierarchy.clusters],
        "cuts": repr(
            [hierarchy.cut("paper").communities, density.communities, density.expand().disjoint().communities]
        ),
        "refined": repr(hierarchy.refine().levels),
        "parameters": density.method_parameters,
    }


def tree_of(hierarchy):
    """What may change between releases, unless it was saved."""
    tree = hierarchy.tree
    return [repr(tree.levels), tree.default_level, hierarchy.default_level, repr(hierarchy.cut().communities)]


def reading(result):
    """What a result holds."""
    table = result.to_pandas().drop(columns="strength")
    return [repr(result.communities), result.continues, result.description_gain, table.round(6).to_csv()]


def club():
    graph = nx.relabel_nodes(nx.karate_club_graph(), {0: "Mr Hi", 1: ("pair", 1), 2: 2.5})
    graph.add_edges_from([("x", "y"), (3, 3)])
    graph.add_node("alone")
    return graph


def camps():
    graph = nx.planted_partition_graph(3, 8, 0.8, 0.3, seed=1)
    return nx.Graph((u, v, {"weight": 1 if u // 8 == v // 8 or (u + v) % 4 == 0 else -2}) for u, v in graph.edges)


def blocks(seed):
    return nx.planted_partition_graph(3, 10, 0.6, 0.08, seed=seed)


def grown():
    graph = club()
    graph.add_edges_from([("new", 32), ("new", 33), ("far", "farther")])
    return graph


def beyond_the_edges():
    """Results that need version 3 of the format, or that have an order or sides of their own."""
    described = blocks(1)
    nx.set_node_attributes(described, {node: "abc"[node // 10] for node in described}, "kind")
    return {
        "features": aqcm(described, features=["kind"]),
        "layers": aqcm({"work": blocks(1), 2: blocks(2), "noise": nx.gnm_random_graph(30, 60, seed=1)}),
        "sides": aqcm(nx.davis_southern_women_graph()),
        "assigned": aqcm(club()).assign(grown()),
    }


def series():
    return aqcm_temporal({2001: blocks(1), 2002: blocks(2), 2004: blocks(3).subgraph(range(20))})


def history(found):
    """What a series holds."""
    return [found.times, found.ids, [repr(one.communities) for one in found], found.events().to_csv()]


def points():
    return np.random.default_rng(0).normal(size=(30, 2)) + np.repeat([0, 4, 8], 10)[:, None]


def estimators():
    near = np.maximum(1 - np.linalg.norm(points() - points()[:, None], axis=2) / 5, 0)
    return {
        "points": AQCM(3).fit(points()),
        "manhattan": AQCM(metric="manhattan").fit(points()),
        "cosine": AQCM(metric="cosine", mode="sparse", k=6).fit(points()),
        "dense": AQCM(affinity="precomputed").fit(near),
        "sparse": AQCM(affinity="precomputed", mode="sparse", k=6).fit(sparse.csr_array(near)),
    }


def hierarchies():
    found = {name: estimator.hierarchy_ for name, estimator in estimators().items()}
    found["graph"] = aqcm(club()).hierarchy
    found["directed"] = aqcm(nx.gnp_random_graph(30, 0.1, seed=1, directed=True), mode="sparse", k=6).hierarchy
    found["signed"] = aqcm(camps(), signed=True).hierarchy
    found["overlap"] = aqcm(nx.windmill_graph(3, 9), cut="overlap").hierarchy
    found["limits"] = aqcm(club(), min_size=3, max_size=9, fixed={3: "a", 33: "b"}).hierarchy
    found |= {name: result.hierarchy for name, result in beyond_the_edges().items()}
    found["tree"] = found["graph"].tree
    found["refined"] = found["graph"].refine()
    for name in ("graph", "points"):
        found[f"{name}-branch"] = found[name].branch(max(found[name].clusters[:-1], key=lambda cluster: cluster.size))
    return found


def kept():
    """What people pickle, other than hierarchies and estimators."""
    result = aqcm(club())
    return {
        "partition": result,
        "groups": result.hierarchy.cut("density"),
        "signed": aqcm(camps(), signed=True),
        "overlap": aqcm(nx.windmill_graph(3, 9), cut="overlap"),
        "limits": result.hierarchy.cut(min_size=3, max_size=9, fixed={3: "a", 33: "b"}),
        "continued": result.hierarchy.cut(initial_membership=result),
        **beyond_the_edges(),
        "series": series(),
        "tree": result.tree,
        "cluster": result.hierarchy.clusters[0],
        "igraph": community_aqcm(igraph.Graph.Famous("Zachary")),
        "network": read_network(io.BytesIO(b"a,b,2\nb,c,3\n")),
        "unfitted": AQCM(4, tau=0.1),
        "partial": functools.partial(aqcm, n_communities=2),
        "functions": {
            f"{module.__name__}:{name}": getattr(module, name)
            for module in (aqcm_graph, evaluation, plot)
            for name in module.__all__
            if callable(getattr(module, name))
        },
    }


def record(folder):
    folder.mkdir(parents=True)
    saved, objects, fitted = hierarchies(), kept(), estimators()
    for name, hierarchy in saved.items():
        hierarchy.save(folder / f"{name}.aqcm")
    objects["series"].save(folder / "series.aqcm")
    (folder / "hierarchies.pickle").write_bytes(pickle.dumps(saved))
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects))
    (folder / "protocol-2.pickle").write_bytes(pickle.dumps(objects["partition"], 2))
    joblib.dump(fitted, folder / "estimators.joblib")
    facts = {
        "names": offered(),
        "flags": flags(),
        "hierarchies": {name: lasting(hierarchy) for name, hierarchy in saved.items()},
        "trees": {name: tree_of(hierarchy) for name, hierarchy in saved.items()},
        "communities": {name: repr(objects[name].communities) for name in ("partition", "groups")},
        "results": {name: reading(objects[name]) for name in RESULTS},
        "series": history(objects["series"]),
        "predicted": {
            name: fitted[name].predict(points() + 0.3).tolist() for name in ("points", "manhattan", "cosine")
        },
        "modularity": objects["partition"].modularity,
        "membership": objects["igraph"].membership,
        "labels": {name: estimator.labels_.tolist() for name, estimator in fitted.items()},
    }
    parts = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in facts.items())
    (folder / "facts.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
