"""The caller's table as typed columns. What they mean is decided by the reader of files."""

import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._names import Names
from ._notes import warn
from ._options import GraphOptions
from ._values import is_instance, is_missing
from ._weights import from_dicts

ENDS = ("source", "target", "weight")

# The reader's options for rows that are known to be `ENDS`.
EDGE_LIST = {"format": "edgelist", "source_column": "source", "target_column": "target"}


class Table:
    """Named columns, as the compiled half takes them, and the way back from a node's name to the caller's value.

    Attributes:
        names: The columns' names as text.
        arrays: Each is int64, float64, a tuple of microseconds since 1970, or a tuple of codes and their texts.
        matrix: Whether the table is known to be a matrix whose first column labels the rows.
        known: The reader's options that the kind of container settles.
    """

    def __init__(self, columns: Iterable[tuple[Hashable, Any]], matrix: bool = False, **known: Any) -> None:
        self.matrix, self.known, self._objects = matrix, known, Names()
        self.labels: list[Hashable] = []
        self.arrays: list[Any] = []
        self._values: list[list[Any] | None] = []
        for label, values in columns:
            array, distinct = self._encode(values, as_labels=matrix and not self.labels)
            self.labels.append(label)
            self.arrays.append(array)
            self._values.append(distinct)
        self.names = [self.text(label) for label in self.labels]
        # The first may be the name of the index, which a column can share.
        if len(set(self.names[1:])) < len(self.names[1:]) or (not matrix and len(set(self.names)) < len(self.names)):
            raise ValueError("two columns of the table have the same name")

    def text(self, value: Any) -> str:
        """What a file has for a value. An object gets a name that no other has."""
        if isinstance(value, str) and value.isascii() and "\r" not in value:
            return value
        if is_missing(value):
            return ""
        if isinstance(value, int | np.integer | np.bool_) or (isinstance(value, float) and value.is_integer()):
            return str(int(value))
        return (self._objects.add(value) if _is_hashable(value) else str(value)).replace("\r", "\\r")

    def _encode(self, values: Any, as_labels: bool) -> tuple[Any, list[Any] | None]:
        """A column's array, and its different values unless they are numbers or times."""
        values = _plain(values)
        if isinstance(values, np.ndarray) and values.dtype.kind == "c":
            raise TypeError(f"a table's values must be real numbers, not {values.dtype}")
        if isinstance(values, np.ndarray) and not as_labels:
            kind = values.dtype.kind
            if kind in "bi" or (kind == "u" and values.max(initial=0) < 2**63):
                return np.require(values, np.int64, ["C", "A", "E"]), None
            if kind == "f":
                return np.require(values, np.float64, ["C", "A", "E"]), None
            if kind == "M":
                return (np.ascontiguousarray(values, "datetime64[us]").view(np.int64),), None
        codes, distinct = _factorize(values)
        return (np.ascontiguousarray(codes, np.int64), [self.text(value) for value in distinct]), distinct

    def place(self, column: str) -> int:
        """The column that the reader gives by its name, or else by its number from 1."""
        return self.names.index(column) if column in self.names else int(column) - 1

    def with_weights(self, ends: Sequence[int], weights: Any) -> "Table":
        """The edges in two columns, with other weights."""
        arrays = [self.arrays[end] for end in ends]
        count = len(arrays[0][0] if isinstance(arrays[0], tuple) else arrays[0])
        if weights.shape != (count,):
            raise ValueError(f"the affinities have the shape {weights.shape}, but there are {count} edges")
        edges = Table([])
        edges.names, edges.arrays = list(ENDS), [*arrays, weights]
        return edges

    def holds_numbers(self, columns: Sequence[int]) -> bool:
        """Whether all of some columns do."""
        return all(isinstance(self.arrays[column], np.ndarray) for column in columns)

    def nodes(self, names: list[str], columns: Sequence[int], matrix: bool) -> list[Hashable]:
        """The values in some columns, or in a matrix's header, that have these names. A name with none stays text."""
        by_text: dict[str, Hashable] = {}
        twice = None
        for column in columns:
            for text, value in self._distinct(column):
                if by_text.setdefault(text, value) != value:
                    twice = twice or (by_text[text], value)
        if twice:
            warn([f"{twice[0]!r} and {twice[1]!r} differ in type but have the same text, so they are one node"])
        if matrix:
            by_text = dict(zip(self.names, self.labels)) | by_text
        numeric = any(self._values[column] is None for column in columns)
        return [by_text[name] if name in by_text else self._parse(name, columns) if numeric else name for name in names]

    def _distinct(self, column: int) -> Iterable[tuple[str, Hashable]]:
        array, values = self.arrays[column], self._values[column]
        if values is None:
            whole = np.unique(array).tolist() if isinstance(array, np.ndarray) and array.dtype.kind == "i" else []
            return zip(map(str, whole), whole)
        return ((text, value) for text, value in zip(array[1], values) if text and _is_hashable(value))

    def _parse(self, name: str, columns: Sequence[int]) -> Hashable:
        """The float or the time that the compiled half has spelled so."""
        pandas = sys.modules.get("pandas")
        as_time = np.datetime64 if pandas is None else pandas.Timestamp
        parsers: list[Any] = [int, float] if any(self.holds_numbers([column]) for column in columns) else [as_time]
        for parse in parsers:
            try:
                value: Hashable = parse(name)
            except ValueError:
                continue
            return value
        return name


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _plain(values: Any) -> Any:
    """A column of any library as a NumPy array, or else as a list or a pandas column of objects."""
    if is_instance(values, "pandas", "Series") or is_instance(values, "pandas", "Index"):
        kind = values.dtype.kind
        if kind == "M" and not is_instance(values, "pandas", "Index"):
            return values.to_numpy("datetime64[us]")
        if kind == "f":
            return values.to_numpy(np.float64, na_value=np.nan)
        return values.to_numpy() if kind in "biuc" and not values.hasnans else values
    if is_instance(values, "polars", "Series"):
        exact = values.dtype.is_float() or (values.dtype.is_integer() and not values.null_count())
        return values.to_numpy() if exact or str(values.dtype).startswith("Date") else values.to_list()
    if is_instance(values, "pyarrow", "Array") or is_instance(values, "pyarrow", "ChunkedArray"):
        types, kind = sys.modules["pyarrow"].types, values.type
        exact = (
            types.is_floating(kind) or types.is_timestamp(kind) or (types.is_integer(kind) and not values.null_count)
        )
        return values.to_numpy(zero_copy_only=False) if exact else values.to_pylist()
    if isinstance(values, np.ndarray):
        return np.asarray(values)
    values = list(values)
    kinds = set(map(type, values))
    if kinds == {float} or (kinds == {int} and -(2**63) <= min(values) and max(values) < 2**63):
        return np.array(values)
    return values


def _factorize(values: Any) -> tuple[Any, list[Any]]:
    """Each value's place among the different ones, and those. Lists and dicts all count as different."""
    try:
        if hasattr(values, "factorize"):
            codes, distinct = values.factorize()
            return codes, distinct.tolist()
        places: dict[Any, int] = {}
        listed = values.tolist() if isinstance(values, np.ndarray) else values
        return [places.setdefault(value, len(places)) for value in listed], list(places)
    except (TypeError, NotImplementedError):
        return np.arange(len(values)), list(values)


def as_table(given: Any) -> Table | None:
    """The table of anything that has named columns."""
    if is_instance(given, "pandas", "Series") and given.index.nlevels == 2:
        given = given.to_frame("weight" if given.name is None else given.name)
    if is_instance(given, "pandas", "DataFrame"):
        return _from_pandas(given)
    if is_instance(given, "polars", "LazyFrame"):
        given = given.collect()
    if is_instance(given, "polars", "DataFrame"):
        return Table((column.name, column) for column in given.get_columns())
    if is_instance(given, "pyarrow", "Table") or is_instance(given, "pyarrow", "RecordBatch"):
        # pandas stores its index after the other columns.
        index = (given.schema.pandas_metadata or {}).get("index_columns", [])
        columns = sorted(zip(given.column_names, given.columns), key=lambda column: column[0] not in index)
        return Table(("" if name == "__index_level_0__" else name, values) for name, values in columns)
    if isinstance(given, np.ndarray) and given.dtype.names:
        return Table((name, given[name]) for name in given.dtype.names)
    if isinstance(given, dict) and {"source", "target"} <= given.keys():
        return Table(given.items())
    return None


def lists_its_rows(frame: Any) -> bool:
    """Whether a DataFrame's columns are labelled as its rows are, as in `corr()`."""
    square = len(frame) == len(frame.columns) and frame.index.nlevels == 1 and frame.index.is_unique
    return square and set(map(str, frame.index)) == set(map(str, frame.columns))


def _from_pandas(frame: Any) -> Table:
    """The index is a column, as in `to_csv()`, unless it only counts the rows of what may be edges."""
    index = frame.index
    pivoted = index.name is not None and frame.columns.name is not None
    matrix = (lists_its_rows(frame) or pivoted) and all(map(_may_be_cells, (column for _, column in frame.items())))
    counts = index.name is None and index.equals(sys.modules["pandas"].RangeIndex(len(index)))
    if matrix and counts and len(frame) in (2, 3) and frame.columns.equals(index) and not frame.equals(frame.T):
        warn(["a square table with no labels is a matrix by default; if it holds edges, name its columns"])
    levels = [index.get_level_values(level) for level in range(0 if counts and not matrix else index.nlevels)]
    labels = [
        (f"level_{place}" if place else "", level) if level.name is None else (level.name, level)
        for place, level in enumerate(levels)
        if matrix or level.name is None or level.name not in frame.columns
    ]
    table = Table([*labels, *frame.items()], matrix and not frame.empty)
    # An index that tells the rows apart is no end of an edge, unless its name or an option says so.
    is_key = len(labels) == 1 and not matrix and index.dtype.kind != "M" and index.name is not None and index.is_unique
    if is_key and not table.names[0].lower().startswith(("source", "src", "from", "target")):
        table.names[0] = ""
    return table


def _may_be_cells(column: Any) -> bool:
    return bool(column.dtype.kind in "biuf" or not column.map(lambda value: isinstance(value, str)).any())


def from_array(array: Any) -> Table:
    """The rows of an (m, 2) or (m, 3) array as edges."""
    columns = list(np.asarray(array).T)
    for end, column in enumerate(columns[:2]):
        if column.dtype.kind == "f" and are_whole(column):
            columns[end] = column.astype(np.int64)
    return _edge_list(columns)


def are_whole(values: Any) -> bool:
    """Whether an array's numbers could number nodes."""
    return values.dtype.kind in "iu" or bool(((np.abs(values) < 2**53) & (values == np.trunc(values))).all())


def from_rows(given: Iterable[Any], options: GraphOptions, directed: bool = False) -> Table:
    """Edges as (node, node), (node, node, weight) or (node, node, attributes), or rows as dicts or named tuples."""
    rows = list(given)
    kinds = set(map(type, rows))
    if rows and all(issubclass(kind, Mapping) for kind in kinds):
        names = dict.fromkeys(name for row in rows for name in row)
        return Table((name, [row.get(name) for row in rows]) for name in names)
    if len(kinds) == 1 and hasattr(rows[0], "_fields"):
        return Table(zip(rows[0]._fields, zip(*rows)))
    if kinds & {set, frozenset}:
        rows = [sorted(row, key=str) if isinstance(row, set | frozenset) else row for row in rows]
    for row in rows:
        if not isinstance(row, tuple | list | np.ndarray) or len(row) not in (2, 3):
            raise TypeError(
                f"the graph is of type {type(given).__name__} and holds {row!r:.60}; expected (node, node) or "
                "(node, node, weight), or a NumPy array for a matrix"
            )
    if rows and tuple not in kinds and _may_be_matrix(rows):
        raise TypeError(
            f"the graph is of type {type(given).__name__}, and its rows may be edges or a matrix; pass tuples for "
            "edges, or a NumPy array for a matrix"
        )
    columns: list[Any] = [[row[0] for row in rows], [row[1] for row in rows]]
    if any(len(row) == 3 for row in rows):
        thirds = [row[2] if len(row) == 3 else None for row in rows]
        if any(isinstance(third, Mapping) for third in thirds):
            weights = from_dicts([own if isinstance(own, Mapping) else {"weight": own} for own in thirds], options)
            columns += [] if weights is None else [weights]
            return _edge_list(columns, directed)
        columns.append(thirds)
    if options.get("weight") not in (None, "weight"):
        raise ValueError(f"no edge has the attribute {options['weight']!r}")
    return _edge_list(columns, directed)


def _may_be_matrix(rows: list[Any]) -> bool:
    """Whether lists of numbers are a square that is symmetric or has an empty diagonal."""
    if not all(len(row) == len(rows) and all(isinstance(cell, int | float) for cell in row) for row in rows):
        return False
    square = np.array(rows)
    return bool((square == square.T).all() or not square.diagonal().any())


def _edge_list(columns: list[Any], directed: bool = False) -> Table:
    known: dict[str, Any] = EDGE_LIST | {"weight_column": "weight" if len(columns) == 3 else None}
    return Table(zip(ENDS, columns), **known | ({"directed": True} if directed else {}))
