"""The caller's values as an attribute, in the arrays that the compiled half takes."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._names import text_of
from ._values import is_instance, is_missing, is_sparse, numbers

# Beyond this a float does not hold every whole number.
_EXACT = 2**53


def encode(values: Any, rows: NDArray[np.int64]) -> Any:
    """The attribute in which node i has `values[rows[i]]`, or a missing value where `rows[i]` is -1.

    Numbers stay numbers, sequences of equally many numbers are features, other collections are tags, and anything else
    is a category.
    """
    if is_instance(values, "pandas", "Series") and values.dtype.kind in "iuf":
        values = values.to_numpy(np.float64, na_value=np.nan) if values.hasnans else np.asarray(values)
    is_exact = isinstance(values, np.ndarray) and values.dtype.kind in "iuf" and not (np.abs(values) >= _EXACT).any()
    if is_exact:
        return np.append(values.astype(np.float64), np.nan)[rows]
    is_coded = str(getattr(values, "dtype", "")) == "category"
    listed = [None if is_missing(value) else value for value in values]
    listed.append(None)
    picked = [listed[row] for row in rows.tolist()]
    present = [value for value in picked if value is not None]
    if not is_coded and all(map(_is_number, present)):
        return np.array([np.nan if value is None else value for value in picked], np.float64)
    if not is_coded and all(isinstance(value, list | tuple | set | frozenset | np.ndarray) for value in present):
        return _from_collections(picked, present)
    texts = [None if value is None else _text(value) for value in picked]
    codes = {text: code for code, text in enumerate(dict.fromkeys(text for text in texts if text is not None))}
    return np.array([-1 if text is None else codes[text] for text in texts], np.int64), list(codes)


def _is_number(value: Any) -> bool:
    is_real = isinstance(value, Real) and not isinstance(value, bool)
    if not is_real:
        return False
    return bool(np.isfinite(value)) if isinstance(value, float | np.floating) else bool(abs(value) < _EXACT)


def _text(value: Any) -> str:
    return str(bool(value)).lower() if isinstance(value, bool | np.bool_) else text_of(value)


def _from_collections(picked: list[Any], present: list[Any]) -> Any:
    widths = {len(value) for value in present}
    ordered = not any(isinstance(value, set | frozenset) for value in present)
    if ordered and len(widths) == 1 and 0 not in widths and all(_is_number(x) for value in present for x in value):
        missing = [np.nan] * widths.pop()
        return np.array([missing if value is None else value for value in picked], np.float32)
    return tags((node, tag, 1.0) for node, value in enumerate(picked) if value is not None for tag in value)


def tags(entries: Iterable[tuple[int, Any, float]]) -> Any:
    """From a node's number, a tag and its count."""
    codes: dict[str, int] = {}
    rows, columns, counts = [], [], []
    for node, tag, count in entries:
        rows.append(node)
        columns.append(codes.setdefault(_text(tag), len(codes)))
        counts.append(count)
    return np.array(rows, np.uint32), np.array(columns, np.uint32), _floats(counts, "the counts"), list(codes)


def counted(own: Any) -> Iterable[tuple[Hashable, float]]:
    """One node's tags with their counts. Text is split into words."""
    if isinstance(own, Mapping):
        return own.items()
    return () if is_missing(own) else Counter(own.split() if isinstance(own, str) else own).items()


def matrix(values: Any, rows: NDArray[np.int64], what: str, as_tags: bool = False) -> Any:
    """Features, or counts of tags that are named by their columns, with row `rows[i]` for node i."""
    if not is_sparse(values):
        values = _floats(values, what)
        values = values[:, None] if values.ndim == 1 else values
    if values.ndim != 2 or values.shape[0] != len(rows):
        raise ValueError(f"{what} has the shape {values.shape}; expected a row for each of {len(rows)} nodes")
    places: Any
    if is_sparse(values):
        entries = values.tocsr()[rows].tocoo()
        places, cells = (entries.row, entries.col), _floats(entries.data, what)
    elif as_tags:
        places = np.nonzero(values[rows])
        cells = values[rows][places]
    else:
        return np.ascontiguousarray(values[rows])
    columns = list(map(str, range(values.shape[1]))) if as_tags else values.shape[1]
    return places[0].astype(np.uint32), places[1].astype(np.uint32), cells, columns


def _floats(values: Any, what: str) -> Any:
    # The compiled half refuses a value that is too large, by its row.
    with np.errstate(over="ignore"):
        is_narrow = isinstance(values, np.ndarray) and values.dtype == np.float32
        return np.ascontiguousarray(values if is_narrow else numbers(values, what), np.float32)


def from_dicts(dicts: Sequence[Mapping[Any, Any]]) -> list[tuple[Hashable, list[Any]]]:
    """A column for each key that any of the rows has."""
    names = dict.fromkeys(name for own in dicts for name in own)
    return [(name, [own.get(name) for own in dicts]) for name in names]
