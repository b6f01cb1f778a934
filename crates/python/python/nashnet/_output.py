"""A network with all that its source knows, for files, pictures and pickles."""

import os
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from . import _columns, _native
from ._attributes import Matcher, input_rows, node_dicts, own_attributes
from ._inputs import Edges, convert
from ._names import text_of
from ._network import Network, reader_options
from ._tables import Table, as_table
from ._values import is_instance, numbers

# The options that each picture takes, beside its title.
_OF_GRAPHS = ("color_by", "positions", "descriptions", "legend", "names", "max_communities")
_PICTURES = {
    "graph": (*_OF_GRAPHS, "max_nodes"),
    "communities": _OF_GRAPHS,
    "matrix": ("max_nodes",),
    "tree": ("max_communities",),
    "hierarchy": (),
    "legitimacy": ("max_nodes", "max_communities"),
    "rm": ("max_nodes", "max_communities"),
}


def with_node_attributes(network: Network) -> _native.Graph:
    """The graph with the attributes of its graph objects too, which are not read until they are needed."""
    own = own_attributes(network)
    return _native.with_attributes(network.native, own, False) if own else network.native


def with_all_attributes(network: Network) -> _native.Graph:
    """The same, with the attributes of the edges. A table of edges is read again for them."""
    graph, source = with_node_attributes(network), network.source
    if _native.edge_table(graph) is not None:
        return graph
    if any(source is own for own in network.objects):
        return _with_object_edges(network, graph)
    table = as_table(source)
    asked = {"edge_attributes": True}
    if isinstance(table, Table):
        again = _native.Graph.from_table(table, reader_options(network.options, table) | asked, network.threads)[0]
    elif isinstance(source, str | os.PathLike):
        again = _native.Graph.read(source, reader_options(network.options) | asked, network.threads)[0]
    else:
        return graph
    edges = _native.edge_table(again)
    if edges is None:
        return graph
    by_name = {name: number for number, name in enumerate(graph.names())}
    places = [by_name.get(name, -1) for name in again.names()]
    return _with_edges(graph, [(places[a], places[b], weight) for a, b, weight in edges[0]], edges[1])


def _with_object_edges(network: Network, graph: _native.Graph) -> _native.Graph:
    source = network.source
    if is_instance(source, "networkx", "Graph"):
        dicts = [own for _, _, own in source.edges(data=True)]
        if network.options.get("layer_column") == "key" and source.is_multigraph():
            dicts = [{"layer": key} | own for _, _, key, own in source.edges(keys=True, data=True)]
    else:
        dicts = [edge.attributes() for edge in source.es]
    # The writer gives each edge its weight under that name.
    is_weight = network.options.get("weight", "weight") == "weight"
    columns = [(name, own) for name, own in _columns.from_dicts(dicts) if not (is_weight and name == "weight")]
    edges = convert(source, network.options) if columns else None
    if not isinstance(edges, Edges):
        return graph
    matcher, rows = Matcher(network), np.arange(len(dicts))
    places = [matcher.by_node.get(node, -1) for node in edges.nodes]
    weights = [1.0] * len(dicts) if edges.weights is None else edges.weights.tolist()
    listed = [(places[a], places[b], weight) for a, b, weight in zip(*edges.ends, weights)]
    return _with_edges(graph, listed, [(text_of(name), _columns.encode(own, rows)) for name, own in columns])


def _with_edges(graph: _native.Graph, edges: list[tuple[int, int, float]], columns: Any) -> _native.Graph:
    if any(min(a, b) < 0 for a, b, _ in edges):
        raise ValueError("the graph has gained nodes since its communities were found")
    return _native.with_edge_table(graph, edges, columns)


def draw(network: Network, cover: _native.Cover, picture: str, options: dict[str, Any]) -> str:
    """`options` have the caller's own nodes, and None where they were not given."""
    graph = with_node_attributes(network)
    color, positions = options.get("color_by"), options.get("positions")
    if color is not None and not isinstance(color, str):
        name = text_of(getattr(color, "name", None) or "color")
        values, rows = _for_each_node(network, color, "`color_by`")
        graph = _native.with_attributes(graph, [(name, _columns.encode(values, rows))], True)
        options = options | {"color_by": name}
    if positions is not None and not (isinstance(positions, tuple | list) and {*map(type, positions)} == {str}):
        values, rows = _for_each_node(network, positions, "`positions`")
        points = numbers(values, "`positions`")
        if points.ndim != 2 or points.shape[1] != 2:
            raise ValueError(f"`positions` has the shape {points.shape}; expected an x and a y for each node")
        options = options | {"positions": np.vstack([points, [np.nan, np.nan]])[rows].tolist()}
    return _native.draw(graph, cover, picture, options)


def require_picture(picture: str, options: Mapping[str, Any]) -> None:
    """Refuse a picture that does not exist, or does not take an option."""
    if picture not in _PICTURES:
        raise ValueError(f"`picture` is {picture!r}; expected one of {', '.join(_PICTURES)}")
    for name, value in options.items():
        if value is not None and name not in _PICTURES[picture]:
            raise ValueError(f"the picture {picture!r} does not take `{name}`")


def _for_each_node(network: Network, given: Any, what: str) -> tuple[Any, Any]:
    """The values of a mapping, a pandas object by its index, or a sequence in the input's order, and each node's row."""
    if isinstance(given, Mapping):
        return list(given.values()), Matcher(network).rows(list(given), False, what)
    if is_instance(given, "pandas", "Series") or is_instance(given, "pandas", "DataFrame"):
        matcher, keys = Matcher(network), given.index.tolist()
        if len(keys) != len(network.nodes) or all(matcher.find(key) is not None for key in keys):
            return given, matcher.rows(keys, False, what)
    if len(given) != len(network.nodes):
        raise ValueError(f"{what} has {len(given)} rows, but there are {len(network.nodes)} nodes")
    return given, input_rows(network)


def annotate(graph: Any, name: str, values: Mapping[Hashable, Any]) -> None:
    """Set an attribute on each node of a NetworkX or igraph graph."""
    if not (is_instance(graph, "networkx", "Graph") or is_instance(graph, "igraph", "Graph")):
        raise TypeError(f"the graph is of type {type(graph).__name__}; expected a NetworkX or igraph graph")
    nodes = list(node_dicts(graph))
    for node, _ in nodes:
        if node not in values:
            raise ValueError(f"the result has no node {node!r}, so it is of another graph")
    if is_instance(graph, "igraph", "Graph"):
        graph.vs[name] = [values[node] for node, _ in nodes]
    else:
        for node, own in nodes:
            own[name] = values[node]


def store_data(network: Network) -> dict[str, Any]:
    """The layers and attributes, as built-in values and arrays. No file or table is read again for it."""
    graph = with_all_attributes(network) if network.objects else network.native
    return {
        "layers": [(name, _native.graph_parts(own), weight) for name, own, weight in _native.layers(graph)],
        "attributes": _native.node_table(graph),
        "roles": _native.attribute_roles(graph),
        "edges": _native.edge_table(graph),
    }


def restore_data(graph: _native.Graph, data: Mapping[str, Any], threads: int | None) -> _native.Graph:
    """The inverse of `store_data`, given the pooled graph."""
    if data["layers"]:
        layers = [(name, _native.graph_from_parts(parts, threads)) for name, parts, _ in data["layers"]]
        graph = _native.from_layers(layers, threads)
    weights = [(name, weight) for name, _, weight in data["layers"] + data["roles"] if weight is not None]
    played = [name for name, is_played, _ in data["roles"] if is_played]
    graph = _native.with_play(_native.with_attributes(graph, data["attributes"], True), False, played, weights)
    return graph if data["edges"] is None else _native.with_edge_table(graph, *data["edges"])
