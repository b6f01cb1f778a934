"""Graphs with several kinds of edge."""

import os
from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._inputs import Edges
from ._names import text_of
from ._options import GraphOptions
from ._values import is_instance, is_missing, is_sparse

if TYPE_CHECKING:
    from ._network import Network

_OF_LINKS = ("weight", "directed", "signed", "bipartite", "source", "target", "read")


def named_graphs(graph: Any, further: Any) -> dict[Hashable, Any] | None:
    """The layers by name, if the graph is a dict of graphs or there are `further` ones."""
    layers = dict(graph) if _is_dict_of_graphs(graph) else None
    if further is None:
        return layers
    layers = {_name(graph, 1): graph} if layers is None else layers
    if isinstance(further, Mapping) and _is_dict_of_graphs(further):
        more = list(further.items())
    else:
        is_list = isinstance(further, list | tuple) and not any(isinstance(item, tuple) for item in further)
        more = [
            (_name(own, place), own) for place, own in enumerate(further if is_list else [further], len(layers) + 1)
        ]
    for name, own in more:
        if name in layers:
            raise ValueError(f"two layers are named {name!r}; give a dict of graphs to name them")
        layers[name] = own
    return layers


def _is_dict_of_graphs(given: Any) -> bool:
    """A dict of columns, or of each node's neighbours, is not."""

    def is_graph(value: Any) -> bool:
        if isinstance(value, list | tuple | set):
            return all(isinstance(edge, tuple | list) for edge in value)
        return not isinstance(value, Mapping | int | float)

    if not isinstance(given, dict) or is_sparse(given) or {"source", "target"} <= given.keys():
        return False
    return bool(given) and all(map(is_graph, given.values()))


def _name(graph: Any, place: int) -> str:
    return Path(os.fspath(graph).removesuffix(".gz")).stem if isinstance(graph, str | os.PathLike) else f"layer{place}"


def join(network: "Network", layers: Mapping[Hashable, Any], options: GraphOptions) -> None:
    """Give a network the nodes and edges of all the layers, with the nodes in the order in which they first come."""
    if options.get("layer_column") is not None:
        raise ValueError("`layer_column` divides one graph into layers, so it cannot go with several graphs")
    own: Any = {key: value for key, value in options.items() if key in _OF_LINKS}
    natives = []
    by_name: dict[str, Hashable] = {}
    for name, graph in layers.items():
        layer = type(network)(graph, own, network.threads)
        natives.append((text_of(name), layer.native))
        texts = layer.in_input_order(np.array(layer.native.names(), object))
        by_name |= {text: node for text, node in zip(texts, layer.input_nodes) if text not in by_name}
    joined = _native.from_layers(natives, network.threads)
    numbers = {text: number for number, text in enumerate(joined.names())}
    network.native = joined.renumbered(np.array([numbers[text] for text in by_name], np.uint32), network.threads)
    network.nodes = list(by_name.values())


def divide(graph: Any, edges: Edges, column: Hashable) -> list[tuple[str, Edges]]:
    """The edges of a graph object by an attribute, or for "key" by the keys of a multigraph."""
    if is_instance(graph, "networkx", "Graph"):
        labels = [label for _, _, label in graph.edges(data=column)]
        if column == "key" and graph.is_multigraph() and all(label is None for label in labels):
            labels = [key for _, _, key in graph.edges(keys=True)]
    elif is_instance(graph, "igraph", "Graph"):
        labels = graph.es[column] if column in graph.es.attributes() else [None] * graph.ecount()
    else:
        labels = [own.get(column) if isinstance(own, Mapping) else None for own in graph.edges()]
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        if is_missing(label):
            ends = [edges.nodes[end[row]] for end in edges.ends]
            raise ValueError(f"the edge {ends[0]!r} - {ends[1]!r} has no attribute {column!r} to name its layer")
        rows.setdefault(text_of(label), []).append(row)
    sources, targets = map(np.asarray, edges.ends)

    def part(own: list[int]) -> Edges:
        weights = None if edges.weights is None else edges.weights[own]
        return replace(edges, ends=(sources[own], targets[own]), weights=weights)

    return [(name, part(rows[name])) for name in sorted(rows)]
