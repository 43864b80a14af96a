"""The default's lead when each family of networks is left out of the choice of its numbers, and what its rules earn."""

from contextlib import ExitStack
from itertools import product
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from aqcm_graph import aqcm
from aqcm_graph.partition.scale.folds import FOLDS, Fold

from .. import graphs, peers
from ..tables import markdown
from .planted_scales import GRAVITY, UNEQUAL, attachment, with_a_clique
from .study import Study, Tables, ami, membership

Changes = dict[str, Any]  # by their path in `aqcm_graph.partition`

SETTINGS: dict[str, Changes] = {
    f"stride {stride}, power {power}": {
        "scale.resolution._STRIDES": (stride, 1.3),
        "scale.resolution._POWER": power,
        "scale.resolution._LEAST_VOTE": 0.25 ** (power / 8),
    }
    for stride, power in product((0.5, 0.7, 1), (4, 8, 16))
}
WITHOUT: dict[str, Changes] = {
    "the vote: always resolution 1": {"scale.resolution._POWER": 0, "scale.resolution._STRIDES": (1e-9, 1e-9)}
    | {"scale.resolution._LEAST_VOTE": 1},
    "the consensus: one search": {"scale.resolution._PANEL": 1},
    "longer annealing where faint": {"scale.search._PATIENCE": 1},
    "keeping a split that is in doubt": {"scale.resolution._USEFUL": np.inf},
    "dividing communities": {"scale.search.divided": lambda objective, labels, *_: labels},
    "setting heavy communities aside": {"scale.search._HEAVY": np.inf},
    "dropping idle weights": {"scale.resolution.Scanner.or_simpler": lambda self: self},
    "damping the weights": {"partitioner.damped": lambda edges, component: edges},
}
PLANTED = (
    UNEQUAL
    | GRAVITY
    | graphs.GENERATED
    | graphs.WEIGHTED_AND_DIRECTED
    | {"attachment and a clique of 100": lambda seed: with_a_clique(attachment(seed), 100)}
)


def _scores(study: Study, name: str, variants: dict[str, Changes] = SETTINGS) -> dict[str, float]:
    adjacency, truth = PLANTED[name](study.seeds[0]) if name in PLANTED else graphs.public(study.data, name)
    graph = graphs.to_igraph(adjacency)
    scores = {"Leiden": np.mean([ami(truth, peers.igraph_leiden(graph, seed).membership) for seed in study.seeds])}
    for title, changes in ({"AQCM": {}} | variants).items():
        with ExitStack() as stack:
            for path, value in changes.items():
                stack.enter_context(patch(f"aqcm_graph.partition.{path}", value))
            scores[title] = ami(truth, membership(aqcm(adjacency, n_jobs=1, progress=False)))
    return scores


def _over_draws(study: Study, name: str) -> pd.Series:
    """The mean over other divisions of the edges into folds, since one hides what a rule earns in its noise."""
    of, rows = Fold.of, []
    for seed in study.seeds:
        with patch.object(Fold, "of", lambda *given, seed=seed: of(*given[:2], given[2] + 2 * FOLDS * seed)):
            rows.append(_scores(study, name, WITHOUT))
    return pd.DataFrame(rows).mean()


def _summed_up(lead: pd.Series) -> list[str]:
    return [f"{lead.mean():+.3f} ± {lead.sem():.3f}", f"{lead.min():+.3f} ({lead.idxmin()})"]


def choice(study: Study) -> Tables:
    real, planted = (pd.DataFrame(study.over(_over_draws, names)).T for names in (graphs.LABELLED, PLANTED))
    scores = pd.DataFrame(study.over(_scores, graphs.LABELLED)).T
    leads, left_out, rows = scores.sub(scores["Leiden"], axis=0), {}, []
    for family, names in graphs.FAMILIES.items():
        setting = leads.loc[[name for name in graphs.PUBLIC if name not in names], list(SETTINGS)].mean().idxmax()
        left_out |= leads.loc[names, setting].to_dict()
        rows.append([family, len(names), setting, *_summed_up(leads.loc[names, setting])])
    rows.append(["**all**", len(leads), "", *_summed_up(pd.Series(left_out))])
    rows.append(
        ["the test set among them", len(graphs.TEST_SET), "", *_summed_up(pd.Series(left_out)[graphs.TEST_SET])]
    )
    best = leads.loc[graphs.PUBLIC, list(SETTINGS)].mean().idxmax()
    rows.append(["all, with the package's numbers", len(leads), best, *_summed_up(leads["AQCM"])])
    rows.append(["the same over other folds", len(leads), "", *_summed_up(real["AQCM"] - real["Leiden"])])
    changes = [
        [rule, *_summed_up(real[rule] - real["AQCM"]), *_summed_up(planted[rule] - planted["AQCM"])] for rule in WITHOUT
    ]
    return {
        "choice": markdown(["", "networks", "best on the others", "lead over Leiden", "worst"], rows),
        "rules": markdown(["without", "real networks", "worst", "generated graphs", "worst"], changes),
    }
