"""The tree of a result, and GraphRAG's call beside graspologic-native."""

from collections import defaultdict
from typing import Any

import graspologic_native
import nashnet
import networkx as nx
import pytest
from graphs import cliques, ring, sets


@pytest.mark.parametrize("game", ["auto", "reassign"])
def test_children_divide_their_parent_down_to_the_leaf_size(game: nashnet.GameName) -> None:
    graph = nx.les_miserables_graph()
    found = nashnet.detect(graph, game=game, partition=True, leaf_size=3)
    assert sets(branch.nodes for branch in found.tree if branch.chosen) == sets(found)
    below: dict[int | None, list[str]] = defaultdict(list)
    for place, branch in enumerate(found.tree):
        below[branch.parent] += branch.nodes
        assert (branch.id, branch.depth) == (place, 0 if branch.parent is None else found.tree[branch.parent].depth + 1)
    assert sorted(below[None]) == sorted(graph)
    assert all(sorted(below[b.id]) == sorted(b.nodes) if b.id in below else len(b.nodes) <= 3 for b in found.tree)


@pytest.mark.parametrize("game", ["auto", "reassign"])
def test_within_lists_only_its_own_nodes(game: nashnet.GameName) -> None:
    found = nashnet.detect(ring(), game=game, within=[range(18)])
    assert sets(found) == cliques(3) and found.verify() is None
    assert (found.labels[:18] >= 0).all() and (found.labels[18:] == -1).all() and found.categorical.isna().sum() == 18


def triples(graph: Any) -> list[tuple[str, str, float]]:
    return [(str(a), str(b), float(weight)) for a, b, weight in graph.edges(data="weight", default=1)]


def clusters(rows: list[Any], **wanted: Any) -> dict[int, set[str]]:
    found = defaultdict(set)
    for row in rows:
        if all(getattr(row, key) == value for key, value in wanted.items()):
            found[row.cluster].add(row.node)
    return found


@pytest.mark.parametrize("cap", [1, 10, 1000])
def test_the_rows_are_those_of_graspologic_under_a_true_cap(cap: int) -> None:
    edges = triples(nx.les_miserables_graph()) + [("Valjean", f"extra {n}", 1.0) for n in range(60)]
    edges += [("hermit", "hermit", 1.0), ("weightless", "Myriel", 0.0)]
    call: dict[str, Any] = {"edges": edges, "seed": 0xDEADBEEF, "starting_communities": None, "resolution": 1.0}
    call |= {"randomness": 0.001, "use_modularity": True, "iterations": 1}
    rows = nashnet.hierarchical_leiden(**call, max_cluster_size=cap)
    theirs = graspologic_native.hierarchical_leiden(**call, max_cluster_size=10)
    assert all(type(getattr(rows[0], key)) is type(getattr(theirs[0], key)) for key in rows[0]._fields)

    graph, members = nx.Graph([(a, b, {"weight": weight}) for a, b, weight in edges]), clusters(rows)
    assert sorted(row.node for row in rows if row.is_final_cluster) == sorted(graph)
    levels = {row.cluster: row.level for row in rows}
    for row in rows:
        assert row.is_final_cluster == (len(members[row.cluster]) <= cap) and levels[row.cluster] == row.level
        above = row.parent_cluster
        assert row.level == 0 if above is None else (row.node in members[above] and levels[above] == row.level - 1)
    ours, peer = (nx.community.modularity(graph, clusters(own, level=0).values()) for own in (rows, theirs))
    assert ours >= peer - 1e-12


def test_starting_communities_are_kept_where_they_are_as_good_as_any() -> None:
    """Pairs of neighbouring cliques are best here, and there are two ways to pair them."""
    edges = triples(ring(18, 4))
    for shift in (0, 4):
        start = {str(node): 50 + (node + shift) % 72 // 8 for node in range(72)}
        rows = nashnet.hierarchical_leiden(edges, start | {"deleted": 3}, max_cluster_size=4)
        assert {row.node: row.cluster for row in rows if row.level == 0} == start
        assert len(clusters(rows)) == 9 + 18


def test_the_constant_potts_model_has_its_own_resolution() -> None:
    edges = [(a, b, 3 * weight) for a, b, weight in triples(ring())]
    counts = [
        len(clusters(nashnet.hierarchical_leiden(edges, resolution=at, use_modularity=False))) for at in (2.9, 3.1)
    ]
    assert counts == [6, 36]
    assert nashnet.hierarchical_leiden([]) == nashnet.hierarchical_leiden([], use_modularity=False) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"edges": [(1, 2, 1.0)]}, "`edges` holds"),
        ({"edges": [("a", "b", -1.0)]}, "`edges` holds"),
        ({"max_cluster_size": 0}, "`max_cluster_size` is 0"),
        ({"starting_communities": {"a": -1}}, "`starting_communities` holds"),
        ({"resolution": -1}, "resolution is -1"),
        ({"seed": -1}, "`seed` is -1"),
    ],
)
def test_bad_arguments_are_named(arguments: dict[str, Any], message: str) -> None:
    call: dict[str, Any] = {"edges": [("a", "b", 1.0)]} | arguments
    with pytest.raises((TypeError, ValueError), match=message):
        nashnet.hierarchical_leiden(**call)
