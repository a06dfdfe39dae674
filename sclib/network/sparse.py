"""A sparse complex symmetric matrix, factorised once, and the diagonal of its inverse."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import ztrtri
from scipy.sparse.linalg import splu

Vector = NDArray[np.complex128]

_COLUMNS_A_SOLVE = 64


class Singular(Exception):
    """The matrix has no inverse."""


class Factors:
    """The factors of a symmetric matrix in CSC form."""

    def __init__(self, matrix: Any) -> None:
        self.size = int(matrix.shape[0])
        try:
            # Pivots stay on the diagonal unless one is tiny, which keeps the factors symmetric.
            self._lu = splu(
                matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=1e-4, options={"SymmetricMode": True}
            )
        except RuntimeError as error:
            raise Singular from error

    def solve(self, right_side: Vector) -> Vector:
        """The inverse times a vector or a matrix."""
        return np.asarray(self._lu.solve(right_side), complex)

    def inverse_diagonal(self) -> Vector:
        """The diagonal of the inverse, without forming the rest of it."""
        if np.array_equal(self._lu.perm_r, self._lu.perm_c):
            diagonal = _takahashi(self._lu.L, self._lu.U.diagonal())
            return np.asarray(diagonal[self._lu.perm_c], complex)
        blocks = []
        for first in range(0, self.size, _COLUMNS_A_SOLVE):
            width = min(_COLUMNS_A_SOLVE, self.size - first)
            columns = self.solve(np.eye(self.size, width, -first, dtype=complex))
            blocks.append(columns.diagonal(-first).copy())
        return np.concatenate(blocks)


def _takahashi(lower: Any, pivots: Vector) -> Vector:
    """The diagonal of Z = (L·D·Lᵀ)⁻¹, from the last column back.

    Column j needs Z only on the rows below the diagonal where L has entries, and those all lie in
    the dense block (the front) of its parent, the first such row. Runs of columns that share
    their rows are done together, so that the dense end of the factor goes at the speed of BLAS.
    """
    lower.sort_indices()
    rows, values, parents = _closed_columns(lower)
    diagonal = np.empty(len(pivots), complex)
    firsts = [
        j
        for j in range(len(pivots))
        if j == 0 or parents[j - 1] != j or len(rows[j - 1]) != len(rows[j]) + 1
    ]
    runs = list(zip(firsts, [*firsts[1:], len(pivots)], strict=True))
    run_of = np.repeat(firsts, [stop - first for first, stop in runs]).tolist()
    last_user = {run_of[parents[stop - 1]]: first for first, stop in reversed(runs)
                 if parents[stop - 1] >= 0}  # fmt: skip
    fronts: dict[int, Vector] = {}

    for first, stop in reversed(runs):
        width = stop - first
        if parents[stop - 1] < 0:
            below = np.empty((0, 0), complex)
        else:
            parent = run_of[parents[stop - 1]]
            where = rows[parent].searchsorted(rows[first][width:])
            front = fronts.pop(parent) if last_user[parent] == first else fronts[parent]
            below = front.take(where, 0).take(where, 1)
        if width == 1:
            link = values[first][1:]
            across = below.dot(link)
            diagonal[first] = own = 1 / pivots[first] + link.dot(across)
        else:
            panel = np.zeros((len(rows[first]), width), complex)
            for k in range(width):
                panel[k:, k] = values[first + k]
            inverse, _ = ztrtri(panel[:width], lower=True)
            link = panel[width:] @ inverse
            across = (below @ link).T
            own = inverse.T @ (inverse / pivots[first:stop, None]) + across @ link
            diagonal[first:stop] = own.diagonal()
        if first in last_user:
            front = fronts[first] = np.empty((len(rows[first]),) * 2, complex)
            front[:width, :width], front[width:, width:] = own, below
            front[:width, width:] = front.T[:width, width:] = -across
    return diagonal


def _closed_columns(lower: Any) -> tuple[list[NDArray[np.int32]], list[Vector], list[int]]:
    """Each column's rows, values and parent (−1 for none), with the zeros that SuperLU dropped."""
    bounds = lower.indptr.tolist()
    spans = list(zip(bounds, bounds[1:], strict=False))
    rows = [lower.indices[start:stop] for start, stop in spans]
    values = [lower.data[start:stop] for start, stop in spans]
    parents = []
    for own in rows:
        parent = int(own[1]) if len(own) > 1 else -1
        parents.append(parent)
        if len(own) > 2 and not set(rows[parent].tolist()).issuperset(own[2:].tolist()):
            merged = np.union1d(rows[parent], own[1:])
            padded = np.zeros(len(merged), complex)
            padded[merged.searchsorted(rows[parent])] = values[parent]
            rows[parent], values[parent] = merged, padded
    return rows, values, parents
