"""A label per node, from whatever the caller has: a mapping, a list in node order, or any method's result."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from ..network import Network
from ..network.arrow import as_list, is_arrow, is_numbered, is_pandas_frame
from ..network.labels import label_order, native


class Labelling(NamedTuple):
    """The labels that the caller gave, as a number per node, and −1 where it has none."""

    start: np.ndarray
    names: list[Any]  # the label of each number of the start
    fixed: np.ndarray
    is_mask: bool  # whether the numbers of the fixed nodes are those of the start

    @staticmethod
    def of(options: Mapping[str, Any], network: Network) -> Labelling:
        """Read ``initial_membership`` and ``fixed``."""
        n, given = len(network), options.get("fixed", {})
        first = _by_node("initial_membership", options.get("initial_membership", {}), network, strict=False)
        start, names = _numbered(_without_placeholders(first, n, sides=True), n)
        fixed = _by_node("fixed", given, network, strict=True)
        if texts := _texts(fixed, n):
            if texts <= {"true", "false"} and "initial_membership" in options:
                marked = np.array([str(fixed[node]).lower() == "true" for node in range(n)])
                return Labelling(start, names, np.where(marked, start, -1), True)
            if texts <= {"true", "false", "0", "1"}:
                warnings.warn(
                    "the option fixed labels every node, which leaves nothing to find; to mark the nodes that keep "
                    "their start, give it True and False, beside the option initial_membership",
                    stacklevel=2,
                )
        # Two sides in an array would fix every node, so there −1 always frees one.
        fixed = _without_placeholders(fixed, n, sides=isinstance(given, Mapping))
        return Labelling(start, names, _numbered(fixed, n)[0], False)


def _by_node(name: str, given: Any, network: Network, strict: bool) -> dict[int, Any]:
    """The label of each node that has one. Unless ``strict``, other nodes may be named too."""
    found: dict[int, Any] = {}
    pairs = [(node, _single(label)) for node, label in _pairs(name, given, network)]
    for node, label in pairs:
        if (number := network.index.get(node)) is None and strict:
            raise ValueError(f"{native(node)!r} in {name} is not a node of the graph")
        if number is not None and not _is_missing(label):
            found.setdefault(number, native(label))
    if pairs and len(network) and not any(node in network.index for node, _ in pairs):
        raise ValueError(
            f"{name} names no node of the graph: it has {pairs[0][0]!r}, and the graph {network.labels[0]!r}"
        )
    try:
        set(found.values())
    except TypeError as error:
        raise TypeError(f"the labels of {name} must be hashable: {error}") from None
    return found


def _single(label: Any) -> Any:
    """Of several labels, as in cdlib's map from a node to its communities, the lowest. Tuples are labels themselves."""
    if not isinstance(label, list | set | np.ndarray) or label is np.ma.masked:
        return label
    labels = np.ravel(label).tolist() if isinstance(label, np.ndarray) else list(label)
    return labels[label_order(labels)[0] if len(labels) > 1 else 0] if labels else None


def _texts(found: dict[int, Any], n: int) -> set[str]:
    """The distinct labels as a file would have them, if every node has one."""
    return {_text(label) for label in set(found.values())} if len(found) == n else set()


def _text(label: Any) -> str:
    return str(label).lower().removesuffix(".0")


def _without_placeholders(found: dict[int, Any], n: int, sides: bool) -> dict[int, Any]:
    """Where no node lacks a label, −1 stands for none, as in scikit-learn. With ``sides``, not if the rest are +1."""
    texts = _texts(found, n)
    if "-1" not in texts or (sides and texts - {"1", "+1"} == {"-1"} != texts):
        return found
    return {node: label for node, label in found.items() if _text(label) != "-1"}


def _numbered(found: dict[int, Any], n: int) -> tuple[np.ndarray, list[Any]]:
    distinct = list(dict.fromkeys(found.values()))
    ranks = {distinct[place]: rank for rank, place in enumerate(label_order(distinct).tolist())}
    numbers = np.full(n, -1, np.int32)
    numbers[list(found)] = [ranks[label] for label in found.values()]
    return numbers, list(ranks)


def _is_missing(label: Any) -> bool:
    pandas = sys.modules.get("pandas")
    if label is None or label is np.ma.masked or (pandas is not None and (label is pandas.NA or label is pandas.NaT)):
        return True
    return isinstance(label, Number | np.generic) and bool(label != label)


def _pairs(name: str, given: Any, network: Network) -> Iterable[tuple[Any, Any]]:
    is_column, given = is_arrow(given), as_list(given)
    if is_pandas_frame(given):
        raise TypeError(f"{name} must be one column of labels or a mapping from node to label, not a whole table")
    if hasattr(given, "items"):
        return given.items()
    if hasattr(given, "membership"):  # igraph's and leidenalg's
        labels = [_single(entry) for entry in given.membership]
        vertices = given.graph.vs
        for key in ("name", "_nx_name"):
            if (
                key in vertices.attributes()
                and len({*vertices[key]}) == len(labels)
                and {*vertices[key]} & network.index.keys()
            ):
                return zip(vertices[key], labels, strict=True)
        given = labels
    entries = list(getattr(given, "communities", given))
    if hasattr(given, "communities") or all(isinstance(entry, list | set | frozenset | range) for entry in entries):
        return ((node, number) for number, members in enumerate(entries) for node in members)
    if len(entries) != len(network):
        raise ValueError(
            f"{name} lists {len(entries):,} labels, but the graph has {len(network):,} nodes; a mapping may miss nodes"
        )
    if is_column and is_numbered(network) and (np.diff(network.position) < 0).any():
        warnings.warn(
            f"{name} has no index, so it is read in the order of the graph's nodes, which is not 0, 1, 2 and so on; "
            "if row i is the node i, give dict(enumerate(column)), and otherwise a list",
            stacklevel=2,
        )
    return zip(network.labels, map(entries.__getitem__, network.position.tolist()), strict=True)
