"""The compiled graph, together with the caller's own nodes."""

import os
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _attributes, _layers, _native
from ._inputs import Edges, Matrix, convert
from ._matrices import Rows, compress, shaped_like, two_sided
from ._names import Names
from ._notes import warn
from ._options import GraphOptions, Pairwise, require_threads
from ._tables import EDGE_LIST, ENDS, Table
from ._values import is_instance, numbers

_PLAYED = ("layer_column", "attributes", "tags", "features")


class Network:
    """A graph from any source. `nodes[i]` is the caller's node that the compiled graph numbers i.

    A graph object or a collection of edges may have the order of a set, which differs from one process to the next,
    so its nodes are numbered by name. What the caller passes or gets by position follows `input_nodes`.
    """

    nodes: Sequence[Hashable]
    native: _native.Graph
    # Each node's position in the input, unless that is its number.
    positions: NDArray[np.uint32] | None = None
    # What the graph was made from, and the NetworkX and igraph objects among that. They have its other attributes.
    source: Any = None
    objects: Sequence[Any] = ()

    def __init__(
        self,
        graph: Any,
        options: GraphOptions,
        threads: int | None,
        names: Names | None = None,
        gain: Pairwise | None = None,
    ) -> None:
        """With `names`, nodes get the names that they had in earlier graphs."""
        require_threads(threads)
        for flag in ("directed", "signed", "bipartite"):
            if not isinstance(options.get(flag), bool | np.bool_ | None):
                raise TypeError(f"`{flag}` is {options.get(flag)!r}; expected True or False")
        self.threads, self.read = threads, dict(options.get("read") or {})
        self.gain: _native.Gain | None = None
        self.source, self.options = graph, options
        layers = _layers.named_graphs(graph, options.get("layer"))
        sources = [graph] if layers is None else layers.values()
        self.objects = [g for g in sources if is_instance(g, "networkx", "Graph") or is_instance(g, "igraph", "Graph")]
        given = [key for key in _PLAYED if options.get(key) is not None] + ["layer"] * (layers is not None)
        if given and (gain is not None or names is not None):
            taker = "a tracker" if gain is None else "a Pairwise gain"
            raise ValueError(f"{taker} cannot play layers or attributes, so it does not take `{given[0]}`")
        if layers is None:
            self._load(graph, options, names, gain)
        else:
            self.source = None
            _layers.join(self, layers, options)
            self._number_by_name()
        _attributes.attach(self, options)

    def grow(self, native: _native.Graph, added: Sequence[Hashable]) -> None:
        """Take a graph with the same nodes and then these."""
        self.native, count = native, len(self.nodes)
        if added:
            self.nodes = [*self.nodes, *added]
            if self.positions is not None:
                self.positions = np.append(self.positions, np.arange(count, len(self.nodes), dtype=np.uint32))
            for cached in ("_numbers", "input_nodes", "_places"):
                vars(self).pop(cached, None)

    def _load(self, graph: Any, options: GraphOptions, names: Names | None, gain: Pairwise | None) -> None:
        if isinstance(graph, str | os.PathLike):
            if gain is not None:
                raise TypeError("a Pairwise gain follows the order of the edges, so it needs a graph and not a file")
            self._read(graph, options)
            return
        found = convert(graph, options)
        column = options.get("layer_column")
        if column is not None and isinstance(found, Matrix):
            raise ValueError("a matrix has no column for `layer_column` to name; give a dict of matrices")
        if column is not None and isinstance(found, Edges) and len(found.ends[0]):
            parts, signed = _layers.divide(graph, found, column), bool(options.get("signed"))
            layers = [(name, self._build(part, part.weights, signed, None)) for name, part in parts]
            self.nodes, self.native, affinities = found.nodes, _native.from_layers(layers, self.threads), None
        elif isinstance(found, Edges):
            affinities = self._from_edges(found, options, names, gain)
        elif isinstance(found, Table):
            affinities = self._from_table(found, options, names, gain)
        else:
            affinities = self._from_matrix(found, options, names, gain)
        if isinstance(found, Edges) or (isinstance(found, Table) and found.known and not isinstance(graph, np.ndarray)):
            self._number_by_name()
        if gain is not None and affinities is not None:
            masses = numbers(gain.mass, "the masses")
            if masses.shape != (len(self.nodes),):
                raise ValueError(f"the masses have the shape {masses.shape}, but there are {len(self.nodes)} nodes")
            if self.positions is not None:
                affinities, masses = affinities.renumbered(self.positions, self.threads), masses[self.positions]
            self.gain = _native.Gain(affinities, masses, gain.penalty)

    def _number_by_name(self) -> None:
        self.positions = self.native.name_order(self.threads)
        if self.positions is not None:
            self.native = self.native.renumbered(self.positions, self.threads)
            self.nodes = [self.nodes[position] for position in self.positions.tolist()]

    @cached_property
    def _numbers(self) -> NDArray[np.uint32] | None:
        """The inverse of `positions`."""
        return None if self.positions is None else np.argsort(self.positions).astype(np.uint32)

    @cached_property
    def input_nodes(self) -> Sequence[Hashable]:
        """The caller's nodes in the input's order."""
        return self.nodes if self._numbers is None else [self.nodes[place] for place in self._numbers.tolist()]

    def in_input_order(self, values: NDArray[Any]) -> NDArray[Any]:
        """A value for each of `nodes`, as one for each of `input_nodes`."""
        return values if self._numbers is None else values[self._numbers]

    def read_cover(self, path: Any, truth: bool) -> _native.Cover:
        """Communities from a file, in which a membership vector follows the input's order."""
        graph = self.native if self._numbers is None else self.native.renumbered(self._numbers, self.threads)
        cover, notes = _native.Cover.read(graph, path, truth, self.read)
        warn(f"{os.fspath(path)}: {note}" for note in notes)
        if self._numbers is None:
            return cover
        offsets, members = cover.members()
        return _native.Cover(self.native, np.diff(offsets).tolist(), self._numbers[members])

    def _read(self, path: Any, options: GraphOptions) -> None:
        # The further columns of a table would slow its reading, and are read only to be written.
        is_document = os.fspath(path).lower().removesuffix(".gz").endswith((".gml", ".graphml", ".gexf", ".json"))
        asked = {"node_attributes": True, "edge_attributes": is_document} | reader_options(options)
        self.native, notes = _native.Graph.read(path, asked, self.threads)
        self.source = None if is_document else path
        self.nodes = self.native.names()
        warn(f"{os.fspath(path)}: {note}" for note in notes)

    def _from_table(
        self, table: Table, options: GraphOptions, names: Names | None, gain: Pairwise | None
    ) -> _native.Graph | None:
        """Return the graph of the gain's affinities, if there is a gain."""
        if len(table.names) < 2:
            raise ValueError(f"a table of edges needs two columns of nodes, and this has {table.labels}")
        self.native, notes, matrix, ends = _native.Graph.from_table(table, reader_options(options, table), self.threads)
        warn(notes)
        columns = [0] * len(ends) if matrix else [table.place(end) for end in ends]
        numbered = self.native.numbers() if table.holds_numbers(columns) and not matrix else None
        self.nodes = table.nodes(self.native.names(), columns, matrix) if numbered is None else numbered.tolist()
        affinities = None if gain is None else self._table_affinities(table, None if matrix else columns, gain)
        if names is not None:
            self.native = self.native.renamed(_texts(self.nodes, names), self.threads)
        return affinities

    def _table_affinities(self, table: Table, ends: list[int] | None, gain: Pairwise) -> _native.Graph:
        """`ends` are the columns of nodes, or None in a matrix."""
        if ends is None:
            own = compress(shaped_like(np.broadcast_to(0.0, (len(self.nodes),) * 2), gain.affinity))
            cells = np.column_stack([array for array in table.arrays[1:] if isinstance(array, np.ndarray)])
            in_order = cells[:, [table.names[1:].index(table.text(node)) for node in self.nodes]]
            return self._matrix_affinities(own, np.allclose(in_order, in_order.T, 1e-6, 0, equal_nan=True))
        values = _finite(numbers(gain.affinity, "the affinities"))
        edges = table.with_weights(ends, values)
        prefixed = any(str(node).startswith("L:") for node in self.nodes[:1]) and self.native.bipartite
        asked = EDGE_LIST | {"directed": True, "signed": True, "separate_sides": prefixed}
        return _native.Graph.from_table(edges, asked, self.threads)[0]

    def _from_edges(
        self, edges: Edges, options: GraphOptions, names: Names | None, gain: Pairwise | None
    ) -> _native.Graph | None:
        """Return the graph of the gain's affinities, if there is a gain."""
        self.nodes = edges.nodes
        self.native = self._build(edges, edges.weights, bool(options.get("signed")), names)
        if gain is None:
            return None
        values, count = numbers(gain.affinity, "the affinities"), len(edges.ends[0])
        if values.shape != (count,):
            raise ValueError(f"the affinities have the shape {values.shape}, but there are {count} edges")
        return self._build(edges, _finite(values), True, names)

    def _build(self, edges: Edges, weights: Any, signed: bool, names: Names | None) -> _native.Graph:
        sources, targets = (np.ascontiguousarray(ends, np.uint32) for ends in edges.ends)
        texts = _texts(edges.nodes, names)
        return _native.Graph.from_edges(
            texts, (sources, targets), weights, edges.right, edges.directed, signed, self.threads
        )

    def _from_matrix(
        self, matrix: Matrix, options: GraphOptions, names: Names | None, gain: Pairwise | None
    ) -> _native.Graph | None:
        """Return the graph of the gain's affinities, if there is a gain."""
        rows, directed = compress(matrix.values, options.get("weight", "weight") is not None), options.get("directed")
        own = None if gain is None else compress(shaped_like(matrix.values, gain.affinity))
        if own is not None and own.values is not None:
            _finite(own.values)
        if options.get("bipartite"):
            if matrix.nodes is not None:
                raise ValueError("the table's rows and columns are the same nodes, so they cannot be two sides")
            self._from_edges(two_sided(rows, bool(directed)), options, names, None)
            edges = None if own is None else two_sided(own, False)
            return None if edges is None else self._build(edges, edges.weights, True, names)
        if rows.shape[0] != rows.shape[1]:
            raise ValueError(
                f"the matrix has the shape {rows.shape}; expected a square, whole numbers in two columns of edges, or "
                "bipartite=True to take its rows and columns as two sides"
            )
        self.nodes = range(rows.shape[0]) if matrix.nodes is None else matrix.nodes
        texts = None if matrix.nodes is None and names is None else _texts(self.nodes, names)
        self.native, symmetric = _native.Graph.from_matrix(
            texts, (rows.offsets, rows.columns), rows.values, directed, bool(options.get("signed")), self.threads
        )
        if directed is None and not symmetric:
            warn(["the matrix is not symmetric, so it is read as directed; `directed` says which it is"])
        return None if own is None else self._matrix_affinities(own, symmetric)

    def _matrix_affinities(self, own: Rows, symmetric: bool) -> _native.Graph:
        """`symmetric` is said of the graph's own matrix."""
        if own.values is not None:
            _finite(own.values)
        # Where each entry is an arc, the affinities of opposite entries add up as their weights do.
        arcs = self.native.directed or not symmetric
        affinities, even = _native.Graph.from_matrix(
            None, (own.offsets, own.columns), own.values, arcs, True, self.threads
        )
        if not arcs and not even:
            raise ValueError("the matrix is symmetric, so its affinities must be too")
        return affinities

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        return {node: place for place, node in enumerate(self.nodes)}

    def __contains__(self, node: object) -> bool:
        return isinstance(node, Hashable) and node in self._places

    def places(self, nodes: Iterable[Hashable], what: str) -> list[int]:
        """The numbers of the caller's nodes. `what` names them in an error."""
        places = self._places
        try:
            return [places[node] for node in nodes]
        except KeyError as error:
            raise ValueError(f"{what}: the graph has no node {error.args[0]!r}") from None

    def lists(self, cover: _native.Cover) -> list[list[Any]]:
        """Each community as a list of the caller's nodes, in the input's order."""
        offsets, members = cover.members()
        if self.positions is not None:
            communities = np.repeat(np.arange(len(cover)), np.diff(offsets))
            members = members[np.lexsort((self.positions[members], communities))]
        flat, bounds = members.tolist(), offsets.tolist()
        if not isinstance(self.nodes, range):
            flat = [self.nodes[place] for place in flat]
        return [flat[start:end] for start, end in pairwise(bounds)]


def reader_options(options: GraphOptions, table: Table | None = None) -> dict[str, Any]:
    """The keywords under the names that the reader has for them, for a file or else for a table."""
    asked: dict[str, Any] = {key: options.get(key) for key in ("directed", "signed", "bipartite")}
    asked["unweighted"] = options.get("weight", "weight") is None
    if (column := options.get("layer_column")) is not None:
        asked["layer_column"] = str(column) if table is None else table.text(column)
    for key in ENDS:
        label = options.get(key)
        if table is None:
            asked[f"{key}_column"] = None if label is None else str(label)
        elif label is not None and label in table.labels:
            asked[f"{key}_column"] = table.names[table.labels.index(label)]
        elif label not in (None, "weight") and not table.known:
            raise ValueError(f"`{key}` is {label!r}, but the table's columns are {table.labels}")
    known = {} if table is None else table.known
    return known | {key: value for key, value in asked.items() if value is not None} | dict(options.get("read") or {})


def _texts(nodes: Sequence[Hashable], names: Names | None) -> list[str]:
    if names is None and all(type(node) is int for node in nodes):
        return list(map(str, nodes))
    return list(map((names or Names()).add, nodes))


def _finite(affinities: Any) -> Any:
    if not np.isfinite(affinities).all():
        raise ValueError(f"an affinity is {affinities[~np.isfinite(affinities)][0]}; expected a finite number")
    return affinities
