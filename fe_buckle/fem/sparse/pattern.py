"""The fixed sparse pattern of a model's symmetric matrices, and assembly into it.

A matrix is an array (blocks, 6, 6): one block for each pair of joined nodes, on and above the
diagonal, row by row. The rows and columns of freedoms that are not free are zero.
"""

import numpy as np
from scipy import sparse

from fe_buckle.arrays import Bools, Floats, Ints
from fe_buckle.fem.compiled import threads
from fe_buckle.fem.compiled.blocks import (
    add_terms,
    block,
    less_row_times,
    prefetch_block,
    put_row,
    row,
    row_sums,
    zero_block,
)
from fe_buckle.fem.compiled.jit import kernel
from fe_buckle.fem.compiled.simd import LANES


class Pattern:
    def __init__(self, free: Bools, neighbours: sparse.sparray) -> None:
        """free: (nodes, 6). neighbours: (nodes, nodes), non-zero where an element joins two."""
        self.free, self.equations = free, np.flatnonzero(free)
        self.size = len(self.equations)
        upper = sparse.triu(neighbours + sparse.eye_array(len(free)), format="csr")
        upper.sort_indices()
        self.starts, self.columns = upper.indptr.astype(np.int64), upper.indices.astype(np.int64)
        self.rows = np.repeat(np.arange(len(free)), np.diff(self.starts))
        self._keys = self.rows * len(free) + self.columns
        self._diagonal = 36 * self.starts[self.equations // 6] + 7 * (self.equations % 6)
        whole = free.sum(axis=1) == 6
        self._cut = np.flatnonzero(~(whole[self.rows] & whole[self.columns]))
        self._kept = free[self.rows[self._cut], :, None] & free[self.columns[self._cut], None, :]

    def nodal(self, vector: Floats) -> Floats:
        """A vector of the equations as (nodes, 6), zero elsewhere."""
        out = np.zeros(self.free.size)
        out[self.equations] = vector
        return out.reshape(-1, 6)

    def zeros(self) -> Floats:
        return np.zeros((len(self.columns), 6, 6))

    def _place(self, rows: Ints, columns: Ints) -> Ints:
        """−1 below the diagonal."""
        return np.where(
            rows <= columns, np.searchsorted(self._keys, rows * len(self.free) + columns), -1
        )

    def places(self, nodes: Ints) -> Ints:
        """(elements, k, k): the block of each pair of an element's nodes."""
        return self._place(nodes[:, :, None], nodes[:, None, :])

    def add_elements(self, values: Floats, places: Ints, matrices: Floats) -> None:
        """Each thread fills its own stretch of blocks, so every sum keeps its order."""
        workers, matrices = threads.workers(len(places) // LANES), np.ascontiguousarray(matrices)
        edges = [len(values) * n // workers for n in range(workers + 1)]
        threads.each(
            lambda n: _scatter(edges[n], edges[n + 1], values, places, matrices), range(workers)
        )

    def add_matrix(self, values: Floats, matrix: sparse.sparray) -> None:
        """Add a symmetric matrix over all 6 x nodes freedoms, whose entries lie in the pattern."""
        entries = matrix.tocoo()
        rows, columns = entries.row.astype(np.int64), entries.col.astype(np.int64)
        places = self._place(rows // 6, columns // 6)
        keep = places >= 0
        np.add.at(values, (places[keep], rows[keep] % 6, columns[keep] % 6), entries.data[keep])

    def clear_held(self, values: Floats) -> None:
        values[self._cut] *= self._kept

    def diagonal(self, values: Floats) -> Floats:
        return values.take(self._diagonal)

    def multiply(self, values: Floats, x: Floats) -> Floats:
        out = np.zeros(self.free.shape)
        _subtract_product(self.starts, self.columns, values, self.nodal(x), out)
        return -out.ravel()[self.equations]

    def lower(self, values: Floats) -> sparse.csc_array:
        """The lower triangle, over the equations."""
        upper = sparse.bsr_array((values, self.columns, self.starts), (self.free.size,) * 2).tocsr()
        return sparse.triu(upper[self.equations][:, self.equations], format="csr").T

    def dense(self, values: Floats) -> Floats:
        lower = self.lower(values).toarray()
        return lower + np.tril(lower, -1).T


def add_forces(total: Floats, nodes: Ints, forces: Floats) -> None:
    """Add elements' forces (elements, 6k) to a nodal array."""
    _scatter_forces(total, np.ravel(nodes), np.ascontiguousarray(forces).reshape(-1, 6))


@kernel
def _scatter_forces(total: Floats, nodes: Ints, forces: Floats) -> None:
    for n in range(len(nodes)):
        put_row(total, nodes[n], row(total, nodes[n]) + row(forces, n))


@kernel
def _scatter(first: int, end: int, values: Floats, places: Ints, matrices: Floats) -> None:
    k = places.shape[1]
    for e in range(len(places)):
        for a in range(k):
            for b in range(k):
                prefetch_block(matrices, ((e + 2) * k + a) * k + b)  # for the next element but one
                prefetch_block(values, max(places[min(e + 2, len(places) - 1), a, b], 0))
                p = places[e, a, b]
                if first <= p < end:
                    for i in range(6):
                        added = row(matrices, ((e * k + a) * 6 + i) * k + b)
                        put_row(values, 6 * p + i, row(values, 6 * p + i) + added)


@kernel
def _subtract_product(starts: Ints, columns: Ints, values: Floats, x: Floats, out: Floats) -> None:
    for i in range(len(x)):
        terms = add_terms(zero_block(), block(values, starts[i]), row(x, i))
        for p in range(starts[i] + 1, starts[i + 1]):
            prefetch_block(values, p + 16)
            j, joining = columns[p], block(values, p)
            terms = add_terms(terms, joining, row(x, j))
            put_row(out, j, less_row_times(row(out, j), x, i, joining))
        put_row(out, i, row(out, i) - row_sums(terms))
