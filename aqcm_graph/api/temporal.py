"""Communities over time."""

from __future__ import annotations

import copy
import html
import os
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pandas as pd

from .._pickles import lasting
from ..description.tables import column_of, lasting_rows, series_colours
from ..fitting.events import events
from ..fitting.run import Run
from ..fitting.series import Series
from ..network.sides import SIDES
from ..saving import write_series

if TYPE_CHECKING:
    from .hierarchy import Hierarchy
    from .result import AQCMClustering


@lasting
class TemporalResult(Sequence["AQCMClustering"]):
    """What `aqcm_temporal` finds: a sequence of results, one per snapshot, each with all that `aqcm` gives."""

    def __init__(self, series: Series, view: Callable[[Run], Hierarchy]) -> None:
        self._series, self._hierarchies = series, [view(one.run) for one in series.clusterings]
        self._results: dict[int, AQCMClustering] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {"_series": self._series, "_hierarchies": self._hierarchies, "_results": {}}

    def __len__(self) -> int:
        return len(self._series.times)

    @overload
    def __getitem__(self, place: int) -> AQCMClustering: ...

    @overload
    def __getitem__(self, place: slice) -> list[AQCMClustering]: ...

    def __getitem__(self, place: int | slice) -> AQCMClustering | list[AQCMClustering]:
        from .result import AQCMClustering

        if isinstance(places := range(len(self))[place], range):
            return [self[one] for one in places]
        if places not in self._results:
            self._results[places] = result = AQCMClustering(self._series.clusterings[places], self._hierarchies[places])
            result._lasting = [(id, self._colours[id]) for id in self._series.ids[places].tolist()]
        return self._results[places]

    @cached_property
    def _colours(self) -> dict[int, str]:
        return series_colours(self._series)

    def __repr__(self) -> str:
        counts, ids = list(map(len, self.ids)), {id for some in self.ids for id in some}
        noun = "community" if len(ids) == 1 else "communities"
        lines = [f"Modularity across time: {len(ids):,} {noun} over {len(self):,} snapshots"]
        if any(counts):
            lines.append(f"{min(filter(None, counts)):,} to {max(counts):,} at a time")
            kinds = Counter(kind for _, kind, _, _ in events(self._series))
            lines.append(", ".join(f"{count:,} {kind}{'s' * (count != 1)}" for kind, count in kinds.items()))
        shares = [one.run.input.share_of("snapshots") for one in self._series.clusterings if one.clusters.n_sets]
        if known := [share for share in shares if share is not None]:
            lines.append(f"the snapshots around each count for {min(known):.0%} to {max(known):.0%}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return html.escape(repr(self)).replace("\n", "<br>")

    @property
    def times(self) -> list[Any]:
        """The time of each snapshot: its key, or its place in the list."""
        return list(self._series.times)

    @property
    def ids(self) -> list[list[int]]:
        """For each snapshot, the lasting id of each of its communities. Ids count from 0 in the order of birth."""
        return [ids.tolist() for ids in self._series.ids]

    def to_pandas(self) -> pd.DataFrame:
        """A row per node and snapshot, with ``node``, ``time`` and ``id``, and for a table's two sides ``side``."""
        nodes, ids = [], [np.zeros(0, np.int64)]
        for clustering, names in zip(self._series.clusterings, self._series.ids, strict=True):
            network = clustering.run.network
            order = np.argsort(network.position)
            nodes += [network.labels[node] for node in order.tolist()]
            ids.append(names[clustering.clusters.holders(len(network)).members[order]])
        places = np.repeat(np.arange(len(self)), list(map(len, ids[1:])))
        columns = {"node": column_of(nodes, np.arange(len(nodes))), "time": column_of(self.times, places)}
        table = pd.DataFrame(columns | {"id": np.concatenate(ids)})
        networks = [one.run.network for one in self._series.clusterings if len(one.run.network)]
        if not all("side" in one.attributes for one in networks):
            return table
        sides = [one.attributes["side"][node] for one in networks for node in np.argsort(one.position)]
        return table.assign(side=sides) if set(map(str, sides)) == set(SIDES) else table

    def describe(self, attribute: Any = None) -> pd.DataFrame:
        """A row per lasting id, on all snapshots added up.

        ``first`` and ``last`` are the times at which it is seen, and ``snapshots`` counts them. Its members are the
        nodes that are in it for at least half as long as any is. The other columns and ``attribute`` are those of
        `AQCMClustering.describe`, with ids in ``tied_to``.

        Examples
        --------
        >>> import networkx as nx
        >>> from aqcm_graph import aqcm_temporal
        >>> series = aqcm_temporal([nx.barbell_graph(5, 0), nx.complete_graph(5)])
        >>> series.describe()[["first", "last", "size"]].values.tolist()
        [[0, 1, 5], [0, 0, 5]]
        """
        return lasting_rows(self._series, attribute)

    def events(self) -> pd.DataFrame:
        """A row per ``"birth"``, ``"split"``, ``"merge"`` and ``"death"``, with ``time``, ``event``, ``id``, ``parts``.

        The time is that of the first snapshot that shows it. An id dies when it is gone for good. ``parts`` has the
        ids into which one splits, or from which it merges: each has most of its nodes in it, and a tenth of it or more.
        """
        table = pd.DataFrame(events(self._series), columns=["time", "event", "id", "parts"])
        return table.assign(time=column_of(self.times, table["time"].to_numpy(np.int64)))

    def to_cdlib(self) -> Any:
        """A ``cdlib.TemporalClustering`` in which communities with the same id are matched, by Jaccard's index.

        Its times are 0, 1, 2 and so on, since cdlib needs integers.
        """
        results = list(self)  # which imports cdlib without its side effects
        from cdlib import TemporalClustering

        converted, lives = TemporalClustering(), dict[int, list[tuple[str, set[Any]]]]()
        for time, (result, ids) in enumerate(zip(results, self.ids, strict=True)):
            # cdlib would turn labels that start with a backslash into integers, so it gets them afterwards.
            (bare := copy.copy(result)).communities = []
            converted.add_clustering(bare, time)
            added = converted.get_clustering_at(time)
            added.communities, added.node_coverage = list(result.communities), result.node_coverage
            added.named_communities = {f"{time}_{place}": one for place, one in enumerate(result.communities)}
            for place, (members, id) in enumerate(zip(result.communities, ids, strict=True)):
                lives.setdefault(id, []).append((f"{time}_{place}", set(members)))
        steps = (step for life in lives.values() for step in pairwise(life))
        converted.add_matching([(one, other, len(old & new) / len(old | new)) for (one, old), (other, new) in steps])
        return converted

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file, from which `load` gives this result. It holds each snapshot as `Hierarchy.save` would."""
        write_series(self._series, path)
