"""Layers, node tables, tags and features, from each kind of container."""

import pickle
from pathlib import Path
from typing import Any

import igraph
import nashnet
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from nashnet import _native
from nashnet._network import Network
from nashnet._output import restore_data, store_data
from scipy import sparse

pytestmark = pytest.mark.filterwarnings("ignore::nashnet.Note")

WORK, LUNCH = [("c", "b"), ("b", "a")], [("a", "d"), ("c", "b")]


def read(graph: Any, **options: Any) -> Network:
    asked: Any = options
    return Network(graph, asked, 1)


def layers(network: Network) -> dict[str, set[frozenset[Any]]]:
    parts = {name: _native.graph_parts(graph) for name, graph, _ in _native.layers(network.native)}
    pairs = {name: zip(own["sources"], own["targets"]) for name, own in parts.items()}
    return {name: {frozenset(network.nodes[end] for end in pair) for pair in own} for name, own in pairs.items()}


def values(network: Network, name: str) -> dict[Any, Any]:
    """Each node's value, if it has one."""
    column = dict(_native.node_table(network.native))[name]
    if isinstance(column, np.ndarray):
        return {node: own.tolist() for node, own in zip(network.nodes, column) if not np.isnan(own).any()}
    if len(column) == 2:
        return {node: column[1][code] for node, code in zip(network.nodes, column[0]) if code >= 0}
    key = (lambda at: at) if isinstance(column[3], int) else column[3].__getitem__
    return {(network.nodes[row], key(at)): count for row, at, count in zip(*column[:3])}


def played(network: Network) -> list[str]:
    return [name for name, is_played, _ in _native.attribute_roles(network.native) if is_played]


def test_every_form_of_layers_gives_the_same_graph(tmp_path: Path) -> None:
    table = pd.DataFrame([(*e, "work") for e in WORK] + [(*e, "lunch") for e in LUNCH], columns=["from", "to", "tie"])
    table.to_csv(tmp_path / "ties.csv", index=False)
    keyed = nx.from_pandas_edgelist(table, "from", "to", create_using=nx.MultiGraph, edge_key="tie")
    for network in [
        read({"work": nx.Graph(WORK), "lunch": LUNCH}),
        read({"work": WORK}, layer={"lunch": nx.Graph(LUNCH)}),
        read(table, layer_column="tie"),
        read(tmp_path / "ties.csv", layer_column="tie"),
        read(keyed, layer_column="key"),
        read(igraph.Graph.DataFrame(table, directed=False, use_vids=False), layer_column="tie"),
    ]:
        assert layers(network) == {"work": set(map(frozenset, WORK)), "lunch": set(map(frozenset, LUNCH))}
        assert network.nodes == network.native.names()
    assert read({"work": WORK, "lunch": LUNCH}).input_nodes == ["c", "b", "a", "d"]
    assert list(layers(read(WORK, layer=LUNCH))) == ["layer1", "layer2"]
    assert not layers(read(keyed))


def test_every_form_of_a_node_table_gives_the_same_attributes(tmp_path: Path) -> None:
    table = pd.DataFrame({"age": [30, None, 50], "who": ["a", "b", "z"], "office": ["Oslo", "Lima", None]})
    table.to_csv(tmp_path / "people.csv", index=False)
    indexed = table.set_index("who")
    for nodes in [table, indexed, indexed.to_dict("index"), table.to_dict("list"), tmp_path / "people.csv"]:
        attached, network = read(WORK, node_table=nodes), read(WORK, node_table=nodes, attributes="all")
        assert (list(attached.input_nodes), played(attached)) == (["c", "b", "a"], [])
        assert (list(network.input_nodes), played(network)) == (["c", "b", "a", "z"], ["age", "office"])
        assert values(network, "age") == {"a": 30, "z": 50}
        assert values(network, "office") == {"a": "Oslo", "b": "Lima"}


def test_a_graph_object_has_attributes_of_its_own() -> None:
    graph = nx.Graph(WORK)
    nx.set_node_attributes(graph, {"a": {"id": "x", "k": 1}, "b": {"id": "y", "k": 1}, "c": {"id": "z", "t": {"u"}}})
    network = read(graph, attributes="all")
    assert sorted(played(network)) == ["k", "t"]
    assert (values(network, "k"), values(network, "t")) == ({"a": 1, "b": 1}, {("c", "u"): 1})


def test_tags_and_features_follow_the_nodes_of_the_input() -> None:
    rows = [("a", "x", 2), ("c", "y", 1)]
    for tags in [rows, pd.DataFrame(rows), {"a": "x x", "c": ["y"]}, {"a": {"x": 2}, "c": {"y": 1}}]:
        assert values(read(WORK, tags=tags), "tags") == {("a", "x"): 2, ("c", "y"): 1}
    matrix = np.array([[1, 0], [0, 0], [0, 3]])
    assert values(read(WORK, features=matrix), "features") == {"c": [1, 0], "b": [0, 0], "a": [0, 3]}
    assert values(read(WORK, features={"f": sparse.csr_array(matrix)}), "f") == {("c", 0): 1, ("a", 1): 3}
    assert values(read(WORK, tags=sparse.csc_array(matrix)), "tags") == {("c", "0"): 1, ("a", "1"): 3}
    assert _native.attribute_roles(read(WORK, features=matrix, fix_weight={"features": 2}).native)[0][1:] == (True, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nodes": {"node": ["a", "a"], "x": [1, 2]}}, "twice"),
        ({"nodes": {"node": ["p", "q"], "x": [1, 2]}}, "no node in common"),
        ({"nodes": {"node": ["a"], "x": [1]}, "attributes": ["y"]}, 'no attribute "y"; there are "x"'),
        ({"attributes": "all"}, "no attribute to play"),
        ({"features": np.ones((2, 2))}, "a row for each of 3 nodes"),
        ({"features": np.full((3, 2), np.inf)}, "32-bit"),
        ({"tags": [("a", "x", -1)]}, "a count"),
        ({"layer_column": "tie"}, "tie"),
        ({"fix_weight": {"x": 1}}, "no layer or played attribute"),
        ({"features": np.ones((3, 2)), "game": "coalition"}, "cannot play node attributes"),
        ({"layer": LUNCH, "game": "coalition"}, "cannot play layers"),
    ],
)
def test_bad_data_is_refused(options: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        nashnet.detect(nx.Graph(WORK), **options)


def test_an_explanation_says_which_evidence_holds_a_node() -> None:
    graph = nx.planted_partition_graph(3, 20, 0.5, 0.03, seed=1)
    graph.remove_edges_from(list(graph.edges(0)))
    found = nashnet.detect(graph, attributes=["block"])
    assert sorted(map(sorted, found.communities)) == [list(range(first, first + 20)) for first in (0, 20, 40)]
    assert nashnet.verify(graph, found.communities, attributes=["block"]) is None
    unlinked, linked = nashnet.explain(graph, found.communities, nodes=[0, 1], attributes=["block"])
    assert list(linked.gains) == ["label prices", "links", "block"]
    assert unlinked.gains["links"] == 0 < unlinked.gains["block"]
    assert sum(linked.gains.values()) == pytest.approx(linked.gain)
    assert sum(linked.margins.values()) == pytest.approx(linked.margin)


def test_a_tracker_refuses_layers_and_played_attributes() -> None:
    with pytest.raises(ValueError, match="tracker cannot"):
        nashnet.Tracker().observe({"work": WORK, "lunch": LUNCH})
    with pytest.raises(ValueError, match="tracker cannot"):
        nashnet.Tracker().observe(WORK, tags={"a": "x"})


def test_layers_and_attributes_survive_pickling() -> None:
    network = read({"work": WORK, "lunch": LUNCH}, tags={"a": "x"}, fix_weight={"lunch": 0.5, "tags": 2})
    before, stored = layers(network), pickle.loads(pickle.dumps(store_data(network)))
    network.native = restore_data(_native.graph_from_parts(_native.graph_parts(network.native), 1), stored, 1)
    assert (layers(network), values(network, "tags")) == (before, {("a", "x"): 1})
    assert _native.layers(network.native)[1][2] == 0.5
    assert _native.attribute_roles(network.native) == [("tags", True, 2)]
