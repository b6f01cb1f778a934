"""Tests of the caller's values. No library is imported here: one whose object was passed is loaded already."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_instance(value: object, module: str, name: str) -> bool:
    """Whether a value has a class of a library that may not be installed."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_sparse(value: object) -> bool:
    """Whether a value is a SciPy sparse matrix or array."""
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def is_missing(value: object) -> bool:
    """Whether a value is None, NaN, NaT or pandas' NA."""
    if isinstance(value, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(np.isnan(value))
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def numbers(values: Any, what: str) -> NDArray[np.float64]:
    """Real numbers as a contiguous array."""
    if getattr(getattr(values, "dtype", None), "kind", "") in ("c", "M", "m"):
        raise TypeError(f"{what} must be real numbers, not {values.dtype}")
    try:
        return np.require(values, np.float64, ["C", "A", "E"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be numbers: {error}") from None
