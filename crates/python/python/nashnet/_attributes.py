"""Node tables, tags and features, and the attributes of a graph object."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _columns, _native
from ._names import text_of
from ._notes import warn
from ._options import GraphOptions
from ._values import is_instance, is_missing, is_sparse

if TYPE_CHECKING:
    from ._network import Network

Columns = list[tuple[Hashable, Any]]

# What a column of nodes is called, the likeliest first.
_NODE_COLUMNS = ("node", "node_id", "id", "vertex", "name")


def attach(network: "Network", options: GraphOptions) -> None:
    """Give a network the attributes that the options name, and mark those to play with."""
    table, asked = options.get("node_table"), options.get("attributes")
    played = _named(options.get("features"), "features")
    if is_instance(asked, "pandas", "DataFrame") and table is None:
        table, asked = asked, "all"
    elif is_sparse(asked) or (isinstance(asked, np.ndarray) and asked.dtype.kind not in "OSU"):
        played, asked = {"attributes": asked} | played, None
    if table is None and options.get("node_column") is not None:
        raise ValueError("`node_column` names a column of `nodes`, which was not given")
    tags = options.get("tags")
    add = asked is not None or tags is not None

    rows = input_rows(network)
    features = [(name, _columns.matrix(_by_row(network, own), rows, f"`{name}`")) for name, own in played.items()]
    _add(network, features + (own_attributes(network) if asked is not None else []))
    if table is not None:
        _attach_table(network, table, options.get("node_column"), add)
    if tags is not None:
        _attach_tags(network, tags)
        played["tags"] = tags

    everything = isinstance(asked, str) and asked == "all"
    names = [] if asked is None or everything else asked if isinstance(asked, list | tuple | set) else None
    if names is None:
        names = list(asked) if isinstance(asked, Iterable) and not isinstance(asked, str) else [asked]
    weights = [(text_of(name), weight) for name, weight in (options.get("fix_weight") or {}).items()]
    if everything or names or played or weights:
        network.native = _native.with_play(network.native, everything, [*map(text_of, names), *played], weights)
    if everything:
        roles = _native.attribute_roles(network.native)
        if idle := [name for name, is_played, _ in roles if not is_played]:
            warn([f"ids and drawing hints are not played: {', '.join(idle)}"])
        if len(idle) == len(roles):
            raise ValueError('`attributes` is "all", but there is no attribute to play; `nodes` gives a table')


def _named(given: Any, name: str) -> dict[str, Any]:
    if isinstance(given, Mapping):
        return {text_of(key): value for key, value in given.items()}
    return {} if given is None else {name: given}


def _add(network: "Network", columns: Sequence[tuple[str, Any]]) -> None:
    if columns:
        network.native = _native.with_attributes(network.native, columns, True)


def input_rows(network: "Network") -> NDArray[np.int64]:
    """Each node's position in the input."""
    return np.arange(len(network.nodes)) if network.positions is None else network.positions.astype(np.int64)


def _by_row(network: "Network", values: Any) -> Any:
    """Features in the input's order. A DataFrame has that, unless its index lists the nodes."""
    if is_instance(values, "pandas", "DataFrame") and set(values.index) == set(network.nodes):
        return values.loc[list(network.input_nodes)]
    return values


def own_attributes(network: "Network") -> list[tuple[str, Any]]:
    """Those of the NetworkX and igraph objects that the network was made from. The first to have a value gives it."""
    merged: dict[Hashable, dict[Hashable, Any]] = {}
    for graph in reversed(network.objects):
        for node, own in node_dicts(graph):
            merged[node] = merged[node] | own if node in merged else own
    if not any(merged.values()):
        return []
    columns = _columns.from_dicts([merged.get(node, {}) for node in network.nodes])
    sides = ("bipartite", "type") if network.native.bipartite else ()
    rows = np.arange(len(network.nodes))
    return [(text_of(name), _columns.encode(values, rows)) for name, values in columns if name not in sides]


def node_dicts(graph: Any) -> Iterable[tuple[Hashable, dict[Hashable, Any]]]:
    """Each node of a NetworkX or igraph graph, as results have it, with its attributes."""
    if is_instance(graph, "networkx", "Graph"):
        return list(graph.nodes(data=True))
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    nodes = names if len(set(names)) == graph.vcount() else range(graph.vcount())
    return zip(nodes, (vertex.attributes() for vertex in graph.vs))


class Matcher:
    """Finds the nodes that a table names: by their values, or else by their text, as a file has them."""

    def __init__(self, network: "Network") -> None:
        self.network = network
        self.by_node = {node: place for place, node in enumerate(network.nodes)}
        self.by_text: dict[str, int] | None = None

    def find(self, key: Any) -> int | None:
        """A node's number."""
        place = self.by_node.get(key) if isinstance(key, Hashable) else None
        if place is None:
            if self.by_text is None:
                self.by_text = {text: number for number, text in enumerate(self.network.native.names())}
            place = self.by_text.get(text_of(int(key) if isinstance(key, float) and key.is_integer() else key))
        return place

    def places(self, keys: Sequence[Any], add: bool, what: str) -> list[int | None]:
        """Each key's node. With `add`, those that the graph lacks join it without links."""
        found = [self.find(key) for key in keys]
        strangers = list(dict.fromkeys(key for key, place in zip(keys, found) if place is None))
        if any(map(is_missing, strangers)):
            raise ValueError(f"{what} has a row without a node")
        if self.network.nodes and all(place is None for place in found):
            first = f"its first is {keys[0]!r}" if keys else "it is empty"
            raise ValueError(f"{what} has no node in common with the graph, such as {self.network.nodes[0]!r}: {first}")
        if strangers and add and not self.network.native.bipartite:
            count, texts = len(self.network.nodes), list(map(text_of, strangers))
            self.network.grow(_native.with_nodes(self.network.native, texts, self.network.threads), strangers)
            warn([f"{what}: added {len(strangers)} nodes without links, first {strangers[0]!r}"])
            new = {key: count + place for place, key in enumerate(strangers)}
            return [new[key] if place is None else place for key, place in zip(keys, found)]
        if strangers:
            warn([f"{what}: left out {len(strangers)} names that the graph lacks, first {strangers[0]!r}"])
        return found

    def rows(self, keys: Sequence[Any], add: bool, what: str) -> NDArray[np.int64]:
        """Each node's row in a table of these keys, or -1."""
        places = self.places(keys, add, what)
        rows = [-1] * len(self.network.nodes)
        for row, place in enumerate(places):
            if place is not None:
                if rows[place] >= 0:
                    raise ValueError(f"{what} lists the node {keys[row]!r} twice")
                rows[place] = row
        return np.array(rows, np.int64)


def _read(network: "Network", path: Any, name: str | None, **asked: Any) -> None:
    read = {key: value for key, value in network.read.items() if key != "format"} | asked
    native, notes = _native.with_file(network.native, path, name, read, network.threads)
    network.grow(native, native.names()[len(network.nodes) :] if native.node_count > len(network.nodes) else [])
    warn(f"{os.fspath(path)}: {note}" for note in notes)


def _table_columns(table: Any, what: str) -> Columns:
    """A table's columns. The index of pandas, or the keys of a dict of rows, come first and are called None."""
    if is_instance(table, "pandas", "Series"):
        table = table.to_frame()
    if is_instance(table, "pandas", "DataFrame"):
        return [(None, table.index), *table.items()]
    if is_instance(table, "polars", "DataFrame"):
        return list(table.to_dict(as_series=False).items())
    if is_instance(table, "pyarrow", "Table"):
        return list(table.to_pydict().items())
    if isinstance(table, Mapping) and all(isinstance(row, Mapping) for row in table.values()):
        return [(None, list(table)), *_columns.from_dicts(list(table.values()))]
    if isinstance(table, Mapping) and all(hasattr(own, "__len__") for own in table.values()):
        if len(set(map(len, table.values()))) == 1 and not any(isinstance(own, str) for own in table.values()):
            return list(table.items())
    elif isinstance(table, list | tuple) and table and all(isinstance(row, Mapping) for row in table):
        return list(_columns.from_dicts(table))
    raise TypeError(f"{what} is of type {type(table).__name__}; expected a table, equally long columns or a path")


def _listed(values: Any) -> list[Any]:
    return list(values.tolist() if hasattr(values, "tolist") else values)


def _naming_column(matcher: Matcher, columns: Columns, chosen: Hashable | None) -> int | None:
    """The column that has the most of the graph's nodes, or None if the rows are just in the input's order.

    A column of numbers is taken only if it is called like nodes or is the index, since it could hold ages.
    """
    labels = [label for label, _ in columns]
    if chosen is not None:
        if chosen not in labels:
            raise ValueError(f"`node_column` is {chosen!r}, but the columns are {[x for x in labels if x is not None]}")
        return labels.index(chosen)
    named = [place for name in _NODE_COLUMNS for place, label in enumerate(labels) if str(label).lower() == name]
    counts = labels[0] is None and _listed(columns[0][1]) == list(range(len(columns[0][1])))
    likely = named + ([0] if labels[0] is None and not counts else [])
    worded = [place for place, (_, own) in enumerate(columns) if isinstance(next(iter(own), None), str)]
    for candidates in (likely, worded):
        scores = [len({matcher.find(key) for key in _listed(columns[place][1])} - {None}) for place in candidates]
        if any(scores):
            return candidates[scores.index(max(scores))]
    numbered = set(matcher.network.nodes) == set(range(len(matcher.network.nodes)))
    by_position = not likely and len(columns[0][1]) == len(matcher.network.nodes) and not (counts and numbered)
    return None if by_position else next(iter(likely), 0)


def _attach_table(network: "Network", table: Any, chosen: Hashable | None, add: bool) -> None:
    if isinstance(table, str | os.PathLike):
        _read(network, table, None, add_nodes=add, node_column=None if chosen is None else str(chosen))
        return
    columns, matcher = _table_columns(table, "`nodes`"), Matcher(network)
    if len({text_of(label) for label, _ in columns}) < len(columns):
        raise ValueError("two columns of `nodes` have the same name")
    naming = _naming_column(matcher, columns, chosen)
    if naming is None:
        warn(["no column of `nodes` names the nodes, so its rows were taken in the order of the graph's nodes"])
    rows = input_rows(network) if naming is None else matcher.rows(_listed(columns.pop(naming)[1]), add, "`nodes`")
    _add(network, [(text_of(label), _columns.encode(own, rows)) for label, own in columns if label is not None])


def _attach_tags(network: "Network", tags: Any) -> None:
    if isinstance(tags, str | os.PathLike):
        _read(network, tags, "tags", add_nodes=True)
        return
    if is_sparse(tags) or (isinstance(tags, np.ndarray) and tags.dtype.kind not in "OSU"):
        _add(network, [("tags", _columns.matrix(tags, input_rows(network), "`tags`", as_tags=True))])
        return
    entries: list[Any]
    if is_instance(tags, "pandas", "Series") or (isinstance(tags, Mapping) and not {"node", "tag"} <= tags.keys()):
        entries = [(node, *pair) for node, own in tags.items() for pair in _columns.counted(own)]
    elif isinstance(tags, list | tuple | np.ndarray):
        entries = list(tags)
    else:
        entries = list(zip(*(_listed(own) for label, own in _table_columns(tags, "`tags`") if label is not None)))
    if any(
        isinstance(entry, str) or not isinstance(entry, Iterable) or len([*entry]) not in (2, 3) for entry in entries
    ):
        raise ValueError("each row of `tags` must be a node, a tag and perhaps a count")
    places = Matcher(network).places([entry[0] for entry in entries], True, "`tags`")
    kept = ((place, own) for place, own in zip(places, entries) if place is not None and not is_missing(own[1]))
    _add(network, [("tags", _columns.tags((place, own[1], own[2] if len(own) == 3 else 1.0) for place, own in kept))])
