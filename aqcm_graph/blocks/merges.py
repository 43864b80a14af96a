"""For each block, the other that it would best be merged with."""

from typing import Any

import numpy as np

from ..runtime.compiled import inner, kernel
from .counting import Tables, log_factorial, tables
from .model import Blocks, block_term, inner_term
from .moves import below, next_draw

_PARTNERS = 48  # among more blocks, so many are drawn


def best_partners(blocks: Blocks, zone: np.ndarray, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Each block's partner within its zone, and the rise of `Blocks.fit`, which is infinite where there is none."""
    count, (rows, columns) = len(blocks.sizes), np.nonzero(blocks.between)
    offsets = np.searchsorted(rows, np.arange(count + 1))
    sums = np.append(0, np.cumsum(blocks.between[rows, columns], dtype=np.int64))
    partner, cost = np.zeros(count, np.int64), np.full(count, np.inf)
    _partners(blocks, tables(), offsets, columns.astype(np.uint32), sums, zone, seed, np.full(count, -1), partner, cost)
    return partner, cost


@inner
def _linked_block(offsets: np.ndarray, columns: np.ndarray, sums: np.ndarray, block: Any, draw: np.uint64) -> np.int64:
    """That at the other end of a random edge of this block, or any if it has no edges."""
    low, high, count = offsets[block], offsets[block + 1], len(offsets) - 1
    if low == high:
        return below(draw, count)
    edge = sums[low] + below(draw, sums[high] - sums[low])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if sums[middle] <= edge else (low, middle)
    return np.int64(columns[low]) % count


@inner
def _cost_of_merging(blocks: Blocks, known: Tables, columns: np.ndarray, one: Any, other: Any) -> float:
    """``columns`` are those in which the first block has edges."""
    between, factorial, count, last = blocks.between, known.factorial, len(blocks.sizes), blocks.totals.shape[1] - 1
    outward, inward = (
        blocks.totals[one, 0] + blocks.totals[other, 0],
        blocks.totals[one, last] + blocks.totals[other, last],
    )
    cost = block_term(known, blocks.sizes[one] + blocks.sizes[other], outward, inward, last > 0)
    cost -= blocks.terms[one] + blocks.terms[other]
    for column in columns:
        theirs = between[other, column]
        if theirs and column != one and column != other and column != one + count and column != other + count:
            cost -= _mixing(factorial, between[one, column], theirs)
    for kind in range(blocks.histogram.shape[1]):
        if blocks.histogram[one, kind]:
            cost -= _mixing(factorial, blocks.histogram[one, kind], blocks.histogram[other, kind])
    own, theirs, there, back = between[one, one], between[other, other], between[one, other], between[other, one] * last
    cost += inner_term(factorial, own, last > 0) + inner_term(factorial, theirs, last > 0)
    cost += log_factorial(factorial, there) + log_factorial(factorial, back)
    return cost - inner_term(factorial, own + theirs + there + back, last > 0)


@inner
def _mixing(factorial: np.ndarray, one: Any, other: Any) -> float:
    return log_factorial(factorial, one + other) - log_factorial(factorial, one) - log_factorial(factorial, other)


@kernel
def _partners(
    blocks: Blocks,
    known: Tables,
    offsets: np.ndarray,
    columns: np.ndarray,
    sums: np.ndarray,
    zone: np.ndarray,
    seed: int,
    tried: np.ndarray,
    partner: np.ndarray,
    lowest: np.ndarray,
) -> None:
    """Partners are drawn like a node's proposals: along one edge, along two, or now and then from all."""
    count, draw = len(zone), next_draw(np.uint64(seed))
    for block in range(count):
        tried[block], own = block, columns[offsets[block] : offsets[block + 1]]
        for number in range(min(count, _PARTNERS)):
            draw = next_draw(draw)
            other = np.int64(number) if count <= _PARTNERS else below(draw, count)
            for step in range(0 if count <= _PARTNERS else min(number % 6, 2)):
                draw = next_draw(draw)
                other = _linked_block(offsets, columns, sums, other if step else np.int64(block), draw)
            if tried[other] == block or zone[other] != zone[block]:
                continue
            tried[other], cost = block, _cost_of_merging(blocks, known, own, np.int64(block), other)
            if cost < lowest[block]:
                partner[block], lowest[block] = other, cost
            if cost < lowest[other]:
                partner[other], lowest[other] = block, cost
