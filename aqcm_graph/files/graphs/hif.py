"""The Hypergraph Interchange Format, which is the JSON of XGI and HyperNetX."""

from collections.abc import Callable
from typing import Any

from ...network.attributes import beside
from ...network.hypergraph import HYPEREDGE, NODE, hyperedge_labels
from ...network.tables.messages import shown
from .records import Records, as_number


def add_hif(document: dict[str, Any], as_label: Callable[[Any], str], records: Records) -> None:
    """An incidence is an edge, whose weight is its own times its hyperedge's. Arcs run from tails to heads."""
    incidences, directed = _entries(document, "incidences", "node", "edge"), document.get("network-type") == "directed"
    nodes = {as_label(entry["node"]): entry for entry in (*incidences, *_entries(document, "nodes", "node"))}
    described = {as_label(entry["edge"]): entry for entry in _entries(document, "edges", "edge")}
    names = list(dict.fromkeys(as_label(entry["edge"]) for entry in incidences))
    labels = dict(zip(names, hyperedge_labels(names, nodes), strict=True))
    for name, entry in nodes.items():
        records.declare(name, beside({} if "edge" in entry else _attributes(entry), {"side": NODE}))
    for name, label in labels.items():
        records.declare(label, beside(_attributes(described.get(name, {})), {"side": HYPEREDGE}))
    records.directed = directed
    for entry in incidences:
        name, values = as_label(entry["edge"]), _attributes(entry)
        ends = [records.declared(as_label(entry["node"])), records.declared(labels[name])]
        if directed and values.get("direction") not in ("head", "tail"):
            raise ValueError(f'an incidence of hyperedge {shown(name)} has no "direction"; make it "head" or "tail"')
        weights = [as_number(one.get("weight", 1)) for one in (values, _attributes(described.get(name, {})))]
        text = next((weight for weight in weights if not isinstance(weight, int | float)), None)
        values["weight"] = weights[0] * weights[1] if text is None else text
        source, target = ends[::-1] if directed and values.pop("direction") == "head" else ends
        records.edge(source, target, directed, values)


def _entries(document: dict[str, Any], name: str, *needed: str) -> list[dict[str, Any]]:
    entries = document.get(name, [])
    if not isinstance(entries, list) or not all(isinstance(one, dict) and one.keys() >= {*needed} for one in entries):
        raise ValueError(f'"{name}" must be a list of objects, each with {" and ".join(map(shown, needed))}')
    return entries


def _attributes(entry: dict[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in entry.items() if name not in ("node", "edge", "attrs")}
    return {name: value for name, value in ((entry.get("attrs") or {}) | own).items() if value is not None}
