"""The nodes' attributes as the page shows and saves them."""

from __future__ import annotations

import math
import numbers
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...description.identity import attribute_groups
from ...network import Network
from ...network.attributes import as_text, free_name, is_bulky


class Attribute(NamedTuple):
    """An attribute, with each distinct text stored once."""

    name: str
    texts: list[str]
    codes: np.ndarray  # each node's place in ``texts``, or −1
    is_numeric: bool

    @staticmethod
    def of(name: str, values: list[Any]) -> Attribute:
        """None and NaN are no value."""
        values = [None if pd.isna(value) is True else value for value in values]
        places: dict[str, int] = {}
        codes = [-1 if value is None else places.setdefault(as_text(value), len(places)) for value in values]
        is_numeric = all(value is None or isinstance(value, numbers.Real) for value in values)
        return Attribute(name, list(places), np.array(codes, np.int64), is_numeric and all(map(_is_finite, places)))

    @property
    def lengths(self) -> np.ndarray:
        """The characters that each node takes. Those with the same text share its cost."""
        known = self.codes[self.codes >= 0]
        shares = np.array([len(text) + 3 for text in self.texts]) / np.bincount(known, minlength=len(self.texts))
        return np.append(shares, 0)[self.codes] + len(str(len(self.texts))) + 1

    def among(self, nodes: np.ndarray) -> Attribute:
        """Without the other nodes and their texts."""
        used, codes = np.unique(np.append(-1, self.codes[nodes]), return_inverse=True)
        return self._replace(texts=[self.texts[code] for code in used[1:].tolist()], codes=codes[1:] - 1)


def attributes_of(network: Network, attribute: Any, graph: Any) -> list[Attribute]:
    """The network's own, and ``attribute`` if it is none of those."""
    given = {str(key): values for key, values in network.attributes.items() if not is_bulky(values)}
    if attribute is not None and not (isinstance(attribute, str) and attribute in given):
        groups, values = attribute_groups(network, attribute, graph)
        name = attribute if isinstance(attribute, str) else getattr(attribute, "name", None) or "attribute"
        given[free_name(str(name), given)] = [
            some if len(some) > 1 else next(iter(some), None) for some in groups.holders(len(network)).lists(values)
        ]
    columns = (Attribute.of(name, given[name]) for name in sorted(given))
    return [column for column in columns if column.texts]


def _is_finite(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:  # a truth value or a fraction
        return False
