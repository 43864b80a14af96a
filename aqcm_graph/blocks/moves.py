"""Moves of single nodes between blocks. Each costs the blocks that a node's edges reach, and not all of them."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..runtime.compiled import inner, kernel
from .counting import Tables, log_factorial, tables
from .model import Blocks, Multigraph, block_term, inner_term

_PROPOSALS = 8
_NOISE = -np.log(-np.log((np.arange(1024) + 0.5) / 1024))  # quantiles of Gumbel's distribution
_LEAST_GAIN = 1e-7


class _Ties(NamedTuple):
    """A node's edges by the columns of `Blocks.between`. ``edges`` is 0 between two nodes."""

    edges: np.ndarray
    met: np.ndarray  # the columns that have any

    @staticmethod
    def of(blocks: Blocks) -> "_Ties":
        return _Ties(np.zeros(blocks.between.shape[1], np.int64), np.empty(blocks.between.shape[1] + 1, np.uint32))


def sweep_blocks(
    graph: Multigraph, blocks: Blocks, zone: np.ndarray, temperatures: np.ndarray, seed: int, stop: np.ndarray
) -> float:
    """One sweep at each temperature, in place. Returns the change of the length.

    A node stays in the blocks of its own ``zone``, which is given for each block. No block is emptied.
    """
    tried = np.full(len(blocks.sizes), -1)
    return _sweeps(graph, blocks, tables(), _Ties.of(blocks), zone, temperatures, seed, _NOISE, tried, stop)


def chance_of_own_block(graph: Multigraph, blocks: Blocks, zone: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """For each node, the posterior probability of its block, with all other nodes held in theirs."""
    _chances(graph, blocks, tables(), _Ties.of(blocks), zone, chances := np.ones(graph.n), stop)
    return chances


@inner
def next_draw(draw: np.uint64) -> np.uint64:
    """A fixed sequence, of which the high bits are random."""
    return draw * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)


@inner
def below(draw: np.uint64, bound: Any) -> np.int64:
    """A random number from 0 up to ``bound``."""
    return np.int64((draw >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32))


@inner
def _tally(graph: Multigraph, blocks: Blocks, node: Any, ties: _Ties) -> int:
    count, reached = len(blocks.sizes), 0
    for entry in range(np.uint64(graph.offsets[node]), np.uint64(graph.offsets[node + 1])):
        column = np.uint32(blocks.labels[np.uint32(graph.targets[entry])] + count * graph.direction[entry])
        ties.met[np.uint32(reached)] = column
        reached += ties.edges[column] == 0
        ties.edges[column] += graph.copies[entry]
    return reached


@inner
def _term_with(graph: Multigraph, blocks: Blocks, known: Tables, node: Any, block: Any, sign: int) -> float:
    """A block's `block_term` with the node added, or taken away."""
    last = graph.degree.shape[1] - 1
    outward = blocks.totals[block, 0] + sign * graph.degree[node, 0]
    inward = blocks.totals[block, last] + sign * graph.degree[node, last]
    return block_term(known, blocks.sizes[block] + sign, outward, inward, last > 0)


@inner
def _change_row(graph: Multigraph, blocks: Blocks, node: Any, block: Any, ties: _Ties, reached: int, sign: int) -> None:
    """Take a node out of its block's own counts, or with the ``sign`` 1 put it in. ``terms`` is left as it is."""
    count, last = len(blocks.sizes), graph.degree.shape[1] - 1
    blocks.sizes[block] += sign
    for direction in range(last + 1):
        blocks.totals[block, direction] += sign * graph.degree[node, direction]
        blocks.histogram[block, graph.degree_class[node, direction]] += sign
    for place in range(reached):
        blocks.between[np.uint32(block), ties.met[place]] += sign * ties.edges[ties.met[place]]
    if last:  # a block's own edges stand in the columns of both directions
        blocks.between[block, block] += sign * ties.edges[block + count]
        blocks.between[block, block + count] += sign * ties.edges[block]


@inner
def _change_column(blocks: Blocks, block: Any, ties: _Ties, reached: int, sign: int) -> None:
    """The same edges in the rows of the other blocks. Those writes are scattered, so they wait until a node moves."""
    count, last = len(blocks.sizes), blocks.totals.shape[1] - 1
    for place in range(reached):
        column = np.int64(ties.met[place])
        comes_in = column >= count
        if column - count * comes_in != block:
            blocks.between[column - count * comes_in, block + count * (last - comes_in)] += sign * ties.edges[column]


@inner
def _cost_of_joining(
    graph: Multigraph, blocks: Blocks, known: Tables, node: Any, block: Any, ties: _Ties, reached: int
) -> float:
    """By how much the length rises if a node that has been taken out of its row joins this block."""
    count, last, factorial = len(blocks.sizes), graph.degree.shape[1] - 1, known.factorial
    cost, row = _term_with(graph, blocks, known, node, block, 1) - blocks.terms[block], np.uint32(block)
    for direction in range(last + 1):
        alike = blocks.histogram[row, graph.degree_class[node, direction]]
        cost -= log_factorial(factorial, alike + 1) - log_factorial(factorial, alike)
    for place in range(reached):
        column = ties.met[np.uint32(place)]
        edges = blocks.between[row, column]
        cost -= log_factorial(factorial, edges + ties.edges[column]) - log_factorial(factorial, edges)
    own = np.int64(blocks.labels[node])
    for direction in range(last + 1 if block != own else 0):  # the column of its old block still counts it
        tied, gone = ties.edges[own + count * direction], ties.edges[block + count * (last - direction)]
        if tied and gone:
            edges = blocks.between[row, own + count * direction]
            cost += log_factorial(factorial, edges + tied) - log_factorial(factorial, edges)
            cost -= log_factorial(factorial, edges - gone + tied) - log_factorial(factorial, edges - gone)
    # Its edges to that block become the block's own. With two directions, both columns are the same count.
    edges, outward, inward = blocks.between[row, row], ties.edges[block], ties.edges[block + count * last] * last
    if outward or inward:
        cost += log_factorial(factorial, edges + outward) + log_factorial(factorial, edges + inward)
        cost -= inner_term(factorial, edges + outward + inward, last > 0) - inner_term(factorial, edges, last > 0)
        cost -= 2 * log_factorial(factorial, edges)
    return cost


@inner
def _proposal(graph: Multigraph, blocks: Blocks, node: Any, number: int, draw: np.uint64) -> np.int64:
    """Any block at first; then that of a neighbour, or more often of a neighbour's neighbour, which links alike."""
    if not number or graph.offsets[node] == graph.offsets[node + 1]:
        return below(draw, len(blocks.sizes))
    other = np.uint32(node)
    for _ in range(1 if number % 4 == 1 else 2):
        start, draw = graph.offsets[other], next_draw(draw)
        other = np.uint32(graph.targets[np.uint64(start + below(draw, graph.offsets[other + 1] - start))])
    return np.int64(blocks.labels[other])


@kernel
def _sweeps(
    graph: Multigraph,
    blocks: Blocks,
    known: Tables,
    ties: _Ties,
    zone: np.ndarray,
    temperatures: np.ndarray,
    seed: int,
    noise: np.ndarray,
    tried: np.ndarray,
    stop: np.ndarray,
) -> float:
    """A node is taken out of the counts once another block is proposed, and then joins the best, up to noise."""
    draw, change, visit = next_draw(np.uint64(seed)), 0.0, 0
    for temperature in temperatures:
        for node in range(len(blocks.labels)):
            own, visit = np.int64(blocks.labels[node]), visit + 1
            if stop[0] or blocks.sizes[own] == 1:
                continue
            tried[own], reached, term = visit, -1, blocks.terms[own]
            chosen, staying, chosen_cost, lowest = own, 0.0, 0.0, 0.0
            for number in range(_PROPOSALS):
                draw = next_draw(next_draw(next_draw(draw)))
                block = _proposal(graph, blocks, node, number, draw)
                if tried[block] == visit or zone[block] != zone[own]:
                    continue
                if reached < 0:
                    reached = _tally(graph, blocks, node, ties)
                    blocks.terms[own] = _term_with(graph, blocks, known, node, own, -1)
                    _change_row(graph, blocks, node, own, ties, reached, -1)
                    staying = chosen_cost = _cost_of_joining(graph, blocks, known, node, own, ties, reached)
                    lowest = staying - temperature * noise[(draw >> np.uint64(12)) % np.uint64(1024)] - _LEAST_GAIN
                tried[block], cost = visit, _cost_of_joining(graph, blocks, known, node, block, ties, reached)
                noisy = cost - temperature * noise[(draw >> np.uint64(22)) % np.uint64(1024)]
                if noisy < lowest:
                    chosen, chosen_cost, lowest = block, cost, noisy
            if reached < 0:
                continue
            blocks.terms[chosen] = term if chosen == own else _term_with(graph, blocks, known, node, chosen, 1)
            _change_row(graph, blocks, node, chosen, ties, reached, 1)
            if chosen != own:
                _change_column(blocks, own, ties, reached, -1)
                _change_column(blocks, chosen, ties, reached, 1)
            blocks.labels[node], change = chosen, change + chosen_cost - staying
            for place in range(reached):
                ties.edges[ties.met[place]] = 0
    return change


@kernel
def _chances(
    graph: Multigraph, blocks: Blocks, known: Tables, ties: _Ties, zone: np.ndarray, out: np.ndarray, stop: np.ndarray
) -> None:
    for node in range(len(out)):
        own = np.int64(blocks.labels[node])
        if stop[0] or blocks.sizes[own] == 1:
            continue
        reached, term, total = _tally(graph, blocks, node, ties), blocks.terms[own], 0.0
        blocks.terms[own] = _term_with(graph, blocks, known, node, own, -1)
        _change_row(graph, blocks, node, own, ties, reached, -1)
        staying = _cost_of_joining(graph, blocks, known, node, own, ties, reached)
        for block in range(len(zone)):
            if zone[block] == zone[own]:
                cost = _cost_of_joining(graph, blocks, known, node, np.int64(block), ties, reached)
                total += math.exp(min(staying - cost, 700.0))
        _change_row(graph, blocks, node, own, ties, reached, 1)
        out[node], blocks.terms[own] = 1 / total, term
        for place in range(reached):
            ties.edges[ties.met[place]] = 0
