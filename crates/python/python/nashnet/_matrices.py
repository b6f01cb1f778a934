"""Dense and sparse matrices as compressed rows."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._inputs import Edges
from ._notes import warn
from ._values import is_sparse, numbers

# How far a computed matrix, such as one of correlations, may be from its transpose and still be symmetric.
_ROUNDING = {4: 1e-5, 8: 1e-12}


class Rows(NamedTuple):
    """Row i has the entries from `offsets[i]` up to `offsets[i + 1]`."""

    shape: tuple[int, int]
    offsets: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[np.float64] | None


def compress(matrix: Any, weighted: bool = True) -> Rows:
    """Share the arrays of a CSR matrix where that is possible, and never change them."""
    if matrix.ndim != 2:
        raise ValueError(f"a matrix has 2 dimensions, and this has {matrix.ndim}")
    if is_sparse(matrix):
        rows = matrix.tocsr()
        # An entry's weight is the sum of what is stored for it, and only that must not be negative.
        if (
            not weighted or (rows.dtype.kind in "if" and rows.data.min(initial=0) < 0)
        ) and not rows.has_canonical_format:
            rows = rows.copy()
            rows.sum_duplicates()
        offsets, columns, values = rows.indptr, rows.indices, rows.data
    else:
        dense = _dense(matrix)
        sources, columns = np.nonzero(dense)
        offsets, values = np.searchsorted(sources, np.arange(len(dense) + 1)), dense[sources, columns]
    width = np.int32 if offsets.dtype == columns.dtype == np.int32 else np.int64
    offsets, columns = (np.require(array, width, ["C", "A"]) for array in (offsets, columns))
    if not weighted:
        values = (values != 0) & ~np.isnan(numbers(values, "a matrix's entries"))
    # The compiled half looks for ones in float64 itself, and other types are spared a copy.
    ones = values.dtype != np.float64 and values.dtype.kind in "biuf" and bool((values == 1).all())
    return Rows(matrix.shape, offsets, columns, None if ones else numbers(values, "a matrix's entries"))


def _dense(matrix: Any) -> NDArray[np.float64]:
    dense = numbers(np.ma.filled(matrix, 0), "a matrix's entries")
    missing = np.isnan(dense)
    if missing.any() and not missing.all():
        warn([f"read {np.count_nonzero(missing)} cells with no value as no edge"])
        dense = np.where(missing, 0.0, dense)
    rounding = _ROUNDING.get(matrix.dtype.itemsize) if matrix.dtype.kind == "f" else None
    if rounding is None or dense.shape != dense.T.shape or np.array_equal(dense, dense.T):
        return dense
    if np.allclose(dense, dense.T, rtol=rounding, atol=0):
        return np.maximum(dense, dense.T)
    return dense


def two_sided(rows: Rows, directed: bool) -> Edges:
    """The bipartite graph whose nodes are the rows and then the columns."""
    height, width = rows.shape
    sources = np.repeat(np.arange(height), np.diff(rows.offsets))
    kept = slice(None) if rows.values is None else rows.values != 0
    weights = None if rows.values is None else rows.values[kept]
    ends = (sources[kept], rows.columns[kept].astype(np.int64) + height)
    return Edges(range(height + width), ends, weights, directed, [False] * height + [True] * width)


def shaped_like(matrix: Any, values: Any) -> Any:
    """A matrix of `values`, which are one already, or one number for each of a sparse matrix's `data`."""
    values = values if is_sparse(values) else numbers(values, "the affinities")
    if values.shape == matrix.shape:
        return values
    if is_sparse(matrix) and matrix.format in ("csr", "csc", "coo") and values.shape == matrix.data.shape:
        like = matrix.copy()
        like.data = values
        return like
    raise ValueError(f"the affinities have the shape {values.shape}; expected a matrix of the shape {matrix.shape}")
