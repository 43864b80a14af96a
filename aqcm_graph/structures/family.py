"""Families of sets of integers, the form in which clusters pass between steps."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse


class Family(NamedTuple):
    """Set ``i`` is ``members[offsets[i]:offsets[i + 1]]``, in rising order. Kernels take it as it is."""

    offsets: np.ndarray  # int64
    members: np.ndarray  # int32

    @staticmethod
    def of_sizes(sizes: np.ndarray, members: np.ndarray) -> Family:
        """Cut ``members`` into consecutive sets."""
        offsets = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, out=offsets[1:])
        return Family(offsets, np.require(members, np.int32, ["C", "W"]))

    @staticmethod
    def of_sets(sets: Iterable[Iterable[int]]) -> Family:
        """From any collections of integers."""
        lists = [sorted(set(members)) for members in sets]
        sizes = np.fromiter(map(len, lists), np.int64, len(lists))
        return Family.of_sizes(sizes, np.fromiter(chain.from_iterable(lists), np.int32))

    @staticmethod
    def of_matrix(matrix: Any) -> Family:
        """The columns that are stored in each row of a sparse matrix."""
        matrix = matrix.tocsr()
        matrix.sort_indices()
        return Family(matrix.indptr.astype(np.int64), np.require(matrix.indices, np.int32, ["C", "W"]))

    @staticmethod
    def of_pairs(sets: np.ndarray, members: np.ndarray, count: int) -> Family:
        """``count`` sets, where ``sets[i]`` holds ``members[i]``."""
        shape = (count, int(members.max(initial=0)) + 1)
        return Family.of_matrix(sparse.csr_array((np.ones(len(sets), bool), (sets, members)), shape=shape))

    @staticmethod
    def of_labels(labels: np.ndarray) -> Family:
        """The nodes that share each label, in the order of the labels."""
        sizes = np.bincount(labels)
        return Family.of_pairs(labels, np.arange(len(labels)), len(sizes)).take(np.flatnonzero(sizes))

    @staticmethod
    def singles(members: np.ndarray) -> Family:
        """Each member as a set of one."""
        return Family.of_sizes(np.ones(len(members), np.int64), members)

    @staticmethod
    def whole(members: np.ndarray) -> Family:
        """All members, given in rising order, as one set."""
        return Family.of_sizes(np.array([len(members)]), members)

    @staticmethod
    def joined(*families: Family) -> Family:
        """The sets of all families, one family after another."""
        sizes = np.concatenate([family.sizes for family in families])
        return Family.of_sizes(sizes, np.concatenate([family.members for family in families]))

    @property
    def n_sets(self) -> int:
        """The number of sets."""
        return len(self.offsets) - 1

    @property
    def sizes(self) -> np.ndarray:
        """The size of each set."""
        return np.diff(self.offsets)

    @property
    def owners(self) -> np.ndarray:
        """The set of each entry of ``members``."""
        return np.repeat(np.arange(self.n_sets, dtype=np.int32), self.sizes)

    def at(self, number: int) -> np.ndarray:
        """The members of one set."""
        return self.members[self.offsets[number] : self.offsets[number + 1]]

    def matrix(self, n: int, dtype: Any = bool) -> sparse.csr_array:
        """The sets × members incidence matrix."""
        offsets = self.offsets.astype(np.int32) if len(self.members) < 2**31 else self.offsets
        return sparse.csr_array((np.ones(len(self.members), dtype), self.members, offsets), (self.n_sets, n))

    def shares(self, n: int) -> sparse.csr_array:
        """The incidence matrix in which a member of several sets is in each in equal parts."""
        matrix = self.matrix(n, np.float64)
        matrix.data /= np.bincount(self.members)[self.members]
        return matrix

    def intersections(self, other: Family, n: int) -> sparse.coo_array:
        """The size of each intersection with a set of another family that is not empty."""
        return (self.matrix(n, np.int64) @ other.matrix(n, np.int64).T).tocoo()

    def holders(self, n: int) -> Family:
        """For each of ``n`` possible members, the sets that hold it."""
        return Family.of_matrix(self.matrix(n).T)

    def uncovered(self, n: int) -> np.ndarray:
        """Those of ``n`` possible members that are in no set."""
        return np.flatnonzero(np.bincount(self.members, minlength=n) == 0)

    def padded(self, n: int) -> Family:
        """These sets, followed by each uncovered one of ``n`` possible members as a set of one."""
        return Family.joined(self, Family.singles(self.uncovered(n)))

    def take(self, chosen: np.ndarray) -> Family:
        """The sets with these numbers, in this order."""
        return Family.of_sizes(self.offsets[chosen + 1] - self.offsets[chosen], self.members[self.entries(chosen)])

    def entries(self, chosen: np.ndarray) -> np.ndarray:
        """Where in ``members`` those sets lie."""
        starts = self.offsets[chosen]
        sizes = self.offsets[chosen + 1] - starts
        shifts = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
        return shifts + np.arange(len(shifts))

    def filtered(self, kept: np.ndarray) -> Family:
        """The same sets with only the entries of ``members`` that ``kept`` marks."""
        return Family.of_sizes(np.bincount(self.owners[kept], minlength=self.n_sets), self.members[kept])

    def restricted(self, kept: np.ndarray, n: int) -> Family:
        """The same sets with only these of ``n`` possible members, numbered by their places in ``kept``."""
        return Family.of_matrix(self.matrix(n)[:, kept])

    def largest(self, count: int) -> np.ndarray:
        """The numbers of at most so many sets that are not empty, by falling size."""
        return np.argsort(-self.sizes, kind="stable")[: min(np.count_nonzero(self.sizes), count)]

    def renamed(self, names: np.ndarray) -> Family:
        """With ``names[i]`` in place of member ``i``."""
        return Family.of_pairs(self.owners, names[self.members], self.n_sets)

    def unions(self, parts: Family, n: int) -> Family:
        """For each set, the union of the ``parts`` that it lists."""
        return Family.of_matrix(self.matrix(parts.n_sets) @ parts.matrix(n))

    def lists(self, labels: Sequence[Any] | None = None) -> list[list[Any]]:
        """Python lists of the members, or of their labels."""
        flat = self.members.tolist()
        sets = (flat[start:stop] for start, stop in pairwise(self.offsets.tolist()))
        return list(sets) if labels is None else [[labels[member] for member in members] for members in sets]
