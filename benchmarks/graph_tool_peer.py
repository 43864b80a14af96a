"""graph-tool's side of the benchmark of blocks. It runs in a Python that has graph-tool, and imports nothing of ours.

    python graph_tool_peer.py fit|nested|score GRAPH.npz

The file has ``n``, ``edges`` and ``directed``, and for ``score`` also ``flat`` and ``level_0``, ``level_1`` and so on.
The answer is one line of JSON.
"""

import json
import sys
import time
import warnings

import numpy as np


def main(task: str, path: str) -> dict[str, float]:
    warnings.simplefilter("ignore")  # of the drawing modules, which the base package lacks
    import graph_tool.all as gt

    data = np.load(path)
    graph = gt.Graph(int(data["n"]), directed=bool(data["directed"]))
    graph.add_edge_list(data["edges"])

    def flat(labels: np.ndarray) -> float:
        return gt.BlockState(graph, b=graph.new_vp("int", vals=labels)).entropy()

    if task == "score":
        levels = [data[f"level_{number}"] for number in range(sum(name.startswith("level_") for name in data))]
        nested = gt.NestedBlockState(graph, bs=levels).entropy()
        return {"one": flat(np.zeros(int(data["n"]), int)), "flat": flat(data["flat"]), "nested": nested}
    gt.seed_rng(1)
    np.random.seed(1)  # noqa: NPY002  # graph-tool draws from it
    start = time.perf_counter()
    state = (gt.minimize_blockmodel_dl if task == "fit" else gt.minimize_nested_blockmodel_dl)(graph)
    seconds, lowest = time.perf_counter() - start, state if task == "fit" else state.get_levels()[0]
    return {"length": state.entropy(), "blocks": lowest.get_nonempty_B(), "seconds": seconds}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
