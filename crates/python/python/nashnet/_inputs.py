"""The caller's graph as arrays of edges, as a matrix or as a table."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._notes import warn
from ._options import GraphOptions
from ._tables import Table, are_whole, as_table, from_array, from_rows, lists_its_rows
from ._values import is_instance, is_missing, is_sparse, numbers
from ._weights import from_columns, from_dicts

# The most columns that the reader of tables takes.
_COLUMNS = 16_384


@dataclass(frozen=True, eq=False)
class Edges:
    """Edges between the places of `nodes`. `right` marks the second side of a bipartite graph."""

    nodes: Sequence[Hashable]
    ends: tuple[Any, Any]
    weights: NDArray[np.float64] | None
    directed: bool
    right: Sequence[bool] | None = None


@dataclass(frozen=True, eq=False)
class Matrix:
    """A dense or sparse matrix, with its nodes if they are not its row numbers."""

    values: Any
    nodes: Sequence[Hashable] | None = None


def convert(graph: Any, options: GraphOptions) -> Edges | Matrix | Table:
    """Take apart any graph that is not a file."""
    found: Edges | Matrix | Table
    if is_instance(graph, "pandas", "DataFrame") and len(graph.columns) >= _COLUMNS and lists_its_rows(graph):
        found = Matrix(numbers(graph.loc[:, graph.index], "a matrix's entries"), graph.index.tolist())
    elif (table := as_table(graph)) is not None:
        return table
    elif is_instance(graph, "networkx", "Graph"):
        found = _from_networkx(graph, options)
    elif is_instance(graph, "igraph", "Graph"):
        found = _from_igraph(graph, options)
    elif is_instance(graph, "rustworkx", "PyGraph") or is_instance(graph, "rustworkx", "PyDiGraph"):
        found = _from_rustworkx(graph, options)
    elif is_sparse(graph) or isinstance(graph, np.ndarray):
        if options.get("weight") not in (None, "weight"):
            raise ValueError("an array has no attribute for `weight` to name; None ignores its values")
        found = from_array(graph) if _holds_edges(graph, options) else Matrix(graph)
    elif type(graph).__module__ == "networkx.classes.reportviews" and "Edge" in type(graph).__name__:
        found = _from_edge_view(graph, options)
    elif isinstance(graph, Iterable) and not isinstance(graph, Mapping | bytes):
        found = from_rows(graph, options)
    else:
        raise TypeError(
            f"the graph is of type {type(graph).__name__}; expected a NetworkX, igraph or rustworkx graph, a SciPy "
            "sparse or NumPy matrix, a table, a list of edges or a path"
        )
    if isinstance(found, Table) and not found.known:
        return found
    if "source" in options or "target" in options:
        raise ValueError("`source` and `target` are for a table of edges with named columns")
    return found


def _holds_edges(array: Any, options: GraphOptions) -> bool:
    """Whether an array has an edge on each row. A square is a matrix, and so is any array with `bipartite`."""
    if is_sparse(array) or array.ndim != 2 or array.shape[1] not in (2, 3):
        return False
    square, ends = array.shape[0] == array.shape[1], np.asarray(array[:, :2])
    if array.dtype.kind in "OSU":
        worded = any(isinstance(end, str) for end in ends.flat)
        return not square and (worded or not options.get("bipartite"))
    # Zeros and ones alone are an incidence matrix.
    if array.dtype.kind not in "iuf" or not are_whole(ends) or (ends.size and ends.max() <= 1):
        return False
    if options.get("bipartite") and not square:
        warn(["the array was read as a matrix of two sides; if its rows are edges, pass them as a list of tuples"])
    elif square and np.trace(array) and (array != array.T).any():
        warn(["the square array was read as a matrix; if its rows are edges, pass them as a list of tuples"])
    return not square and not options.get("bipartite")


def _from_edge_view(view: Any, options: GraphOptions) -> Table:
    """NetworkX's `edges`, with or without `data`. A multigraph's keys are no weights."""
    kind = type(view).__name__
    rows = view
    if isinstance(view, Mapping):
        rows = [edge[:2] for edge in view]
        if "weight" not in options and any("weight" in attributes for attributes in view.values()):
            warn(["a view of edges without data=True has no weights; pass the graph to use them, or weight=None"])
    elif "Multi" in kind and view.keys:
        rows = [(*edge[:2], *edge[3:]) for edge in view]
    return from_rows(rows, options, directed=kind.startswith(("Out", "In")))


def _direction(stated: bool, options: GraphOptions) -> bool:
    asked = options.get("directed")
    if asked and not stated:
        raise ValueError("`directed` is True, but the graph's edges have no direction")
    return stated and asked is not False


def _sides(values: list[Any], name: str) -> list[bool]:
    if not all(value in (0, 1) for value in values):
        raise ValueError(f"`bipartite` needs the attribute {name!r} on every node, as 0 or 1")
    return [bool(value) for value in values]


def _from_networkx(graph: Any, options: GraphOptions) -> Edges:
    nodes = list(graph)
    place = {node: number for number, node in enumerate(nodes)}
    sources, targets, attributes = [], [], []
    for source, target, own in graph.edges(data=True):
        sources.append(place[source])
        targets.append(place[target])
        attributes.append(own)
    weights = from_dicts(attributes, options)
    bipartite = options.get("bipartite")
    right = _sides([side for _, side in graph.nodes(data="bipartite")], "bipartite") if bipartite else None
    return Edges(nodes, (sources, targets), weights, _direction(graph.is_directed(), options), right)


def _from_igraph(graph: Any, options: GraphOptions) -> Edges:
    def column(items: Any, name: Hashable) -> list[Any]:
        return list(items[name]) if name in items.attributes() else [None] * len(items)

    nodes: Sequence[Hashable] = range(graph.vcount())
    if "name" in graph.vs.attributes():
        names = graph.vs["name"]
        if len(set(names)) == len(names):
            nodes = names
        else:
            warn(["some vertices have the same name, so all go by their indices"])
    pairs = graph.get_edgelist()
    ends = np.fromiter((end for pair in pairs for end in pair), np.uint32, 2 * len(pairs))
    # Where a file gave an edge no value, igraph holds NaN.
    name, known = options.get("weight", "weight"), graph.es.attributes()
    names = [name] if name in known or "weight" in options else known
    columns = {name: [None if is_missing(value) else value for value in column(graph.es, name)] for name in names}
    weights = from_columns(columns, options, len(pairs))
    right = _sides(column(graph.vs, "type"), "type") if options.get("bipartite") else None
    return Edges(nodes, (ends[::2], ends[1::2]), weights, _direction(graph.is_directed(), options), right)


def _from_rustworkx(graph: Any, options: GraphOptions) -> Edges:
    """An edge's payload is its weight or a dict of attributes. A node's is its name, if all are fit for that."""
    indices, payloads = list(graph.node_indices()), list(graph.nodes())
    names = [own.get("__networkx_node__") if isinstance(own, dict) else own for own in payloads]
    named = all(isinstance(name, Hashable) and name is not None for name in names)
    if named and len(set(names)) < len(names):
        named = False
        warn(["some nodes have the same payload, so all go by their indices"])
    place = {index: number for number, index in enumerate(indices)}
    edges = list(graph.weighted_edge_list())
    ends = [place[edge[0]] for edge in edges], [place[edge[1]] for edge in edges]
    attributes = [
        own if isinstance(own, Mapping) else {"weight": own} if isinstance(own, Real) else {} for _, _, own in edges
    ]
    sides = [own.get("bipartite") if isinstance(own, dict) else None for own in payloads]
    right = _sides(sides, "bipartite") if options.get("bipartite") else None
    directed = _direction(is_instance(graph, "rustworkx", "PyDiGraph"), options)
    return Edges(names if named else indices, ends, from_dicts(attributes, options), directed, right)
