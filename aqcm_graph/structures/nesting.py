"""Nested partitions, stored as the steps from one to the next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .dag import Dag, DagBuilder
from .family import Family


class Nesting(NamedTuple):
    """Step 0 gives each node its cluster on level 1, step 1 each of those its cluster on level 2, and so on."""

    steps: list[np.ndarray]  # int32; the clusters of a level are numbered from 0, without gaps
    default: int  # the level of the default partition, from 1

    @staticmethod
    def of(partitions: Sequence[np.ndarray], default: int) -> Nesting:
        """From a label per node for each level, the finest first."""
        steps, below = [], np.arange(len(partitions[0]))
        for labels in partitions:
            steps.append(np.empty(below.max(initial=-1) + 1, np.int32))
            steps[-1][below], below = labels, labels
        return Nesting(steps, default)

    def partitions(self) -> Iterator[np.ndarray]:
        """A label per node for each level, the finest first."""
        return accumulate(self.steps, lambda labels, step: step[labels])

    def dag(self) -> Dag:
        """The same as a hierarchy, if the last level is one cluster. Its densities are not filled in."""
        n = len(self.steps[0])
        builder = DagBuilder(n, np.arange(n))
        for step, labels in zip(self.steps, self.partitions(), strict=True) if n > 1 else ():
            groups = Family.of_labels(step)
            builder.add_level(groups, Family.of_labels(labels), np.full(groups.n_sets, np.nan))
        return builder.finish()
