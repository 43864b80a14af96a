"""Picking the largest entries of a short vector, without sorting it."""

import numpy as np

from ...runtime.compiled import inner


@inner
def keep_largest(items: np.ndarray, scores: np.ndarray, count: int, k: int, near: int) -> int:
    """Move the items with the ``k`` highest of the first ``count`` scores to the front, and return how many.

    The scores are float32 and not negative, so their bits sort like integers; they are overwritten.
    Of items that tie for the last places, those win whose number shares the most leading bits with
    ``near``. That makes a crowd of equal items fall into blocks that choose each other.
    """
    if count <= k:
        return count
    keys = scores.view(np.int32)[:count]
    least, reached = _threshold(keys, k)
    if reached > k:
        for position in range(count):
            tied = 2**31 - 2 - (items[position] ^ near)
            keys[position] = tied if keys[position] == least else (2**31 - 1) * (keys[position] > least)
        least, reached = _threshold(keys, k)
    kept = 0
    for position in range(count):
        items[np.uint32(kept)] = items[position]
        kept += keys[position] >= least
    return kept


@inner
def _threshold(keys: np.ndarray, k: int) -> tuple[int, int]:
    """A bound that as few keys as possible reach, but at least ``k``, and how many do.

    It is found bit by bit. Each trial is a count without branches, which runs in vector registers.
    """
    bound, reached, bit = 0, len(keys), 2**30
    while bit and reached > k:
        trial, count = np.int32(bound + bit), np.int32(0)
        for position in range(len(keys)):
            count = np.int32(count + np.int32(keys[position] >= trial))
        if count >= k:
            bound, reached = bound + bit, int(count)
        bit >>= 1
    return bound, reached
