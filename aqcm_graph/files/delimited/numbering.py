"""From the names at the ends of edges to the numbers of nodes."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...runtime.workers import in_threads


def numbered(sources: list[pa.Array], targets: list[pa.Array]) -> tuple[list[str], np.ndarray]:
    """The distinct names in their order of appearance, and both ends of each edge as their numbers."""
    if not sum(map(len, sources)):
        return [], np.empty((2, 0), np.int32)
    sides = list((in_threads if len(sources) > 1 else map)(_encoded, [sources, targets]))
    labels, places = _encoded([names for names, _ in sides])
    ends = np.stack([places[sides[0][1]], places[len(sides[0][0]) :][sides[1][1]]])
    first = np.full(len(labels), ends.size)
    for side in (0, 1):
        np.minimum.at(first, ends[side], np.arange(side, ends.size, 2))
    order = np.argsort(first)
    return labels.take(order).to_pylist(), np.argsort(order).astype(np.int32)[ends]


def _encoded(chunks: list[pa.Array]) -> tuple[pa.Array, np.ndarray]:
    """The distinct names, and the place of each name among them."""
    names = pa.chunked_array(chunks).cast(pa.large_string())
    # Numbers hash much faster than text, and stand for it exactly unless they have leading zeros.
    if pc.all(pc.ascii_is_decimal(names)).as_py() and pc.max(lengths := pc.binary_length(names)).as_py() < 19:
        padded = pc.and_(pc.starts_with(names, "0"), pc.greater(lengths, 1))
        names = names if pc.any(padded).as_py() else names.cast(pa.int64())
    encoded = names.dictionary_encode()
    places = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])
    return encoded.chunks[-1].dictionary.cast(pa.large_string()), places
