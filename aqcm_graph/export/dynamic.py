"""Snapshots as one dynamic GEXF file, for Gephi's timeline."""

import datetime
import numbers
import os
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from ..fitting.series import Series, common_numbers, union
from ..network.attributes import as_text, display_names
from . import markup
from .edges import edge_columns


def write_series_gexf(series: Series, path: str | os.PathLike[str]) -> None:
    """A spell runs from the first to the last of the consecutive snapshots that have a node, an edge or a value."""
    markup.write_xml(path, _gexf(series))


def _gexf(series: Series) -> Iterator[str]:
    runs = [one.run for one in series.clusterings]
    whole, numbers = union([run.network for run in runs]), common_numbers([run.network for run in runs])
    ids, (timeformat, times) = markup.node_ids(whole.labels), _times(series.times)
    nodes, edges = _Table(times), _Table(times)
    for place, (one, lasting, own) in enumerate(zip(series.clusterings, series.ids, numbers, strict=True)):
        network, community = one.run.network, lasting[one.clusters.holders(len(own)).members].tolist()
        nodes.add(place, own.tolist(), markup.own_columns(network), community=community)
        sources, targets, weights = network.edges()
        ends, columns = own[np.stack([sources, targets])], edge_columns(network, one.run.input.graph)
        ways = [ends, ends[::-1]] if whole.directed and not network.directed else [ends]
        for way in ways if whole.directed else [np.sort(ends, axis=0)]:
            edges.add(place, list(zip(*way.tolist(), strict=True)), columns, weight=weights.tolist())

    yield f'<gexf xmlns="{markup.GEXF}" version="1.2">\n'
    if timeformat is None:
        (listed,) = markup.escaped([", ".join(map(as_text, series.times))], "the time")
        yield f"<meta><description>Times from 0: {listed}</description></meta>\n"
    kind = "directed" if whole.directed else "undirected"
    yield f'<graph mode="dynamic" timeformat="{timeformat or "double"}" defaultedgetype="{kind}">\n'
    (node_keys, of_nodes), (edge_keys, of_edges) = nodes.elements("node"), edges.elements("edge")
    yield f"{node_keys}{edge_keys}<nodes>\n"
    labels = markup.escaped(display_names(whole), "the name")
    yield from (f'<node id="{ids[node]}" label="{labels[node]}">{inner}</node>\n' for node, inner in of_nodes)
    yield "</nodes>\n<edges>\n"
    for number, ((u, v), inner) in enumerate(of_edges):
        yield f'<edge id="{number}" source="{ids[u]}" target="{ids[v]}">{inner}</edge>\n'
    yield "</edges>\n</graph>\n</gexf>\n"


def _times(times: list[Any]) -> tuple[str | None, list[str]]:
    """GEXF's name for them and their texts. Any other times become their places."""
    if all(isinstance(time, numbers.Real) and np.isfinite(float(time)) for time in times):
        return "double", [repr(float(time)) for time in times]
    if not all(isinstance(time, datetime.date) for time in times):
        return None, list(map(str, range(len(times))))
    if all(not isinstance(time, datetime.datetime) or time.timetz() == datetime.time() for time in times):
        return "date", [time.isoformat()[:10] for time in times]
    return "dateTime", [time.isoformat() for time in times]


class _Table:
    """A row for each node or edge in each snapshot. A column is dynamic only if a value changes, or if it is ours."""

    def __init__(self, times: list[str]) -> None:
        self._times = times
        self._rows: dict[Any, list[int]] = {}
        self._places: list[int] = []
        self._given: dict[str, dict[int, Any]] = {}
        self._ours: dict[str, list[Any]] = {}

    def add(self, place: int, owners: Sequence[Any], given: markup.Columns, **ours: list[Any]) -> None:
        for row, owner in enumerate(owners, len(self._places)):
            self._rows.setdefault(owner, []).append(row)
        for name, values in given.items():
            self._given.setdefault(name, {}).update(enumerate(values, len(self._places)))
        for name, values in ours.items():
            self._ours.setdefault(name, []).extend(values)
        self._places += [place] * len(owners)

    def elements(self, kind: str) -> tuple[str, Iterator[tuple[Any, str]]]:
        """The declarations, and what stands inside the element of each node or edge."""
        given = {name: list(map(values.get, range(len(self._places)))) for name, values in self._given.items()}
        columns = markup.named(given, self._ours, ("id", "label", "viz", "spells") if kind == "node" else ("spells",))
        declared: dict[bool, list[markup.Key]] = {False: [], True: []}
        written = []
        for number, (name, values) in enumerate(columns.items()):
            key = "weight" if (kind, name) == ("edge", "weight") else f"{kind[0]}{number}"  # Gephi knows it by its id
            datatype, texts = markup.typed(name, values)
            changes = name in self._ours or any(len({texts[row] for row in rows}) > 1 for rows in self._rows.values())
            declared[changes].append((key, markup.escaped([name], "the attribute")[0], datatype))
            written.append((key, texts, changes))

        def inner(rows: list[int]) -> str:
            values = "".join(
                f'<attvalue for="{key}" value="{text}"{spell}/>'
                for key, texts, changes in written
                for text, spell in (self._spells(rows, texts) if changes else [(texts[rows[0]], "")])
                if text is not None
            )
            spells = "".join(f"<spell{spell}/>" for _, spell in self._spells(rows, None))
            return f"<attvalues>{values}</attvalues><spells>{spells}</spells>"

        keys = "".join(
            markup.gexf_keys(kind, some, "dynamic" if changes else "static") for changes, some in declared.items()
        )
        return keys, ((owner, inner(rows)) for owner, rows in self._rows.items())

    def _spells(self, rows: list[int], texts: Sequence[str | None] | None) -> Iterator[tuple[str | None, str]]:
        """Each run of consecutive snapshots with one value."""
        places = {self._places[row]: None if texts is None else texts[row] for row in rows}
        for (_, text), run in groupby(enumerate(places), lambda entry: (entry[1] - entry[0], places[entry[1]])):
            spell = [self._times[place] for _, place in run]
            yield text, f' start="{spell[0]}" end="{spell[-1]}"'
