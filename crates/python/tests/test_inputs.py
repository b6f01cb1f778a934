"""Each kind of input is the graph that its own library takes it for."""

import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

import igraph
import nashnet
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import BARBELL, TRIANGLES, barbell, cliques, ring, sets
from scipy import sparse


def random_graph(directed: bool, seed: int) -> Any:
    """Weighted, with self-loops."""
    graph, rng = nx.gnm_random_graph(40, 160, seed=seed, directed=directed), np.random.default_rng(seed)
    graph.add_edges_from([(3, 3), (7, 7)])
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = int(rng.integers(1, 9))
    return graph


FORMS = {
    "networkx": lambda graph: graph,
    "igraph": igraph.Graph.from_networkx,
    "dense": nx.to_numpy_array,
    "csr_matrix": lambda graph: sparse.csr_matrix(nx.to_scipy_sparse_array(graph, dtype=np.float32)),
    "adjacency": nx.to_pandas_adjacency,
    "edges": nx.to_pandas_edgelist,
} | {
    form: lambda graph, form=form: nx.to_scipy_sparse_array(graph).asformat(form)
    for form in ("csr", "csc", "coo", "lil", "dok", "bsr")
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weight", ["weight", None])
def test_modularity_is_that_of_networkx(form: str, directed: bool, weight: str | None) -> None:
    graph = random_graph(directed, seed=1)
    found = nashnet.detect(FORMS[form](graph), game="reassign", directed=directed, weight=weight)
    assert found.score()["modularity"] == pytest.approx(nx.community.modularity(graph, found.communities, weight))


def test_every_form_in_one_order_gives_one_result() -> None:
    graph = random_graph(False, seed=2)
    results = [nashnet.detect(FORMS[form](graph), game="reassign").communities for form in FORMS if form != "edges"]
    assert all(result == results[0] for result in results)


def test_nodes_are_any_hashable_values() -> None:
    nodes = [1, "1", (2, 3), frozenset({4}), object(), "\udc80"]
    graph = nx.relabel_nodes(barbell(), dict(zip("abcdef", nodes)))
    found = nashnet.detect(graph, game="reassign", must_link=[(1, "1")])
    assert found.communities == [nodes[:3], nodes[3:]]
    assert found.to_pandas()["node"].tolist() == nodes
    assert found.explain([(2, 3)])[0].node == (2, 3)


def test_the_result_does_not_depend_on_where_nodes_are_in_memory() -> None:
    graph, nodes = nx.gnm_random_graph(200, 400, seed=1), [object() for _ in range(200)]
    first, second = (nx.relabel_nodes(graph, dict(enumerate(order))) for order in (nodes, nodes[::-1]))
    for game in ("cfg-noncoop", "reassign"):
        assert (nashnet.detect(first, game=game).labels == nashnet.detect(second, game=game).labels).all()


@pytest.mark.filterwarnings("ignore::nashnet.Note")
@pytest.mark.parametrize("game", ["auto", "cfg-noncoop", "reassign", "coalition", "shapley-diffusion"])
def test_the_order_of_a_graph_or_of_a_set_of_edges_does_not_matter(game: Any) -> None:
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(80, 4, 0.4, seed=1), "m{}".format)
    expected = nashnet.detect(graph, game=game, seed=7)
    edges = [(b, a) for a, b in np.random.default_rng(0).permutation(list(graph.edges)).tolist()]
    for given in (nx.Graph(edges), igraph.Graph.TupleList(edges), edges, set(edges)):
        found = nashnet.detect(given, game=game, seed=7)
        assert (found.memberships, found.strengths) == (expected.memberships, expected.strengths)
        assert dict(zip(found.nodes, found.labels)) == dict(zip(expected.nodes, expected.labels))


def test_what_goes_by_position_follows_the_input(tmp_path: Path) -> None:
    graph, labels, vector = nx.Graph(), [1, 0, 1, 0, 0, 1], tmp_path / "vector.txt"
    graph.add_nodes_from("faebcd")
    graph.add_edges_from(BARBELL)
    found = pickle.loads(pickle.dumps(nashnet.detect(graph, game="reassign")))
    assert (found.nodes, found.labels.tolist()) == (list("faebcd"), labels)
    assert found.communities == [list("abc"), list("fed")]
    assert found.to_pandas().to_dict("list") == {"node": found.nodes, "community": labels}
    vector.write_text("".join(f"{label}\n" for label in labels))
    with pytest.warns(nashnet.Note, match="membership vector"):
        assert found.score(labels)["ami"] == found.score(vector)["ami"] == 1
    heavy = nashnet.Pairwise([1.0] * 7, [100.0, 1, 1, 1, 1, 1], penalty=0.1)
    assert ["f"] in nashnet.detect(graph, game="reassign", gain=heavy).communities


def test_messages_name_the_callers_nodes() -> None:
    with pytest.raises(ValueError, match='"a" - "b" - "f"'):
        nashnet.detect(barbell(), game="reassign", must_link=[("a", "b"), ("b", "f")], cannot_link=[("a", "f")])


def test_igraph_nodes_are_names_or_else_indices() -> None:
    named = igraph.Graph.TupleList(BARBELL)
    assert nashnet.detect(named, game="reassign").communities == TRIANGLES
    assert nashnet.verify(named, named.community_multilevel(), game="reassign") is None
    named.vs["name"] = list("aabbcc")
    with pytest.warns(nashnet.Note, match="same name"):
        assert nashnet.detect(named, game="reassign").communities == [[0, 1, 2], [3, 4, 5]]


def test_parallel_edges_add_up() -> None:
    graph = nx.MultiGraph(BARBELL + [("c", "d")] * 9)
    found = nashnet.detect(graph, game="reassign")
    assert ["c", "d"] in found.communities
    assert found.score()["modularity"] == pytest.approx(nx.community.modularity(graph, found.communities))


def test_an_untidy_matrix_is_read_and_left_as_it_is() -> None:
    rng = np.random.default_rng(0)
    offsets = np.arange(0, 150_001, 50)
    columns, values = rng.integers(0, 3000, 150_000), rng.integers(0, 3, 150_000).astype(float)
    untidy = sparse.csr_array((values.copy(), columns.copy(), offsets), shape=(3000, 3000))
    tidy = sparse.csr_array(untidy.toarray())
    labels = np.arange(3000) % 7
    for weight in ("weight", None):
        scores = [nashnet.score(matrix, labels, directed=True, weight=weight) for matrix in (untidy, tidy)]
        assert scores[0] == scores[1]
    assert (untidy.indices == columns).all() and (untidy.data == values).all()


def test_a_matrix_that_is_not_symmetric_is_directed() -> None:
    upper = sparse.triu(nx.to_scipy_sparse_array(ring()))
    with pytest.warns(nashnet.Note, match="not symmetric") as caught:
        nashnet.detect(upper, game="reassign")
    assert caught[0].filename == __file__
    assert nashnet.score(upper, cliques(), directed=False) == nashnet.score(ring(), cliques())


def test_correlations_are_a_signed_graph_of_their_columns() -> None:
    rng = np.random.default_rng(0)
    factor = rng.normal(size=(200, 1))
    table = pd.DataFrame(factor * [1, 1, 1, -1, -1, -1] + rng.normal(size=(200, 6)), columns=list("abcdef"))
    with pytest.warns(nashnet.Note, match="diagonal"):
        assert nashnet.detect(table.corr(), game="reassign", signed=True).communities == TRIANGLES
    assert nashnet.detect(np.corrcoef(table.T), game="cfg-noncoop", signed=True).labels.tolist() == [0, 0, 0, 1, 1, 1]
    with pytest.raises(ValueError, match="signed=True"):
        nashnet.detect(table.corr())
    with pytest.raises(ValueError, match="coalition cannot play negative weights"):
        nashnet.detect(np.corrcoef(table.T), game="coalition", signed=True)


def test_columns_of_a_table() -> None:
    table = pd.DataFrame(BARBELL, columns=["x", "y"]).assign(calls=[1, 1, 1, 20, 1, 1, 1])
    with pytest.warns(nashnet.Note, match="calls"):
        assert nashnet.detect(table, game="reassign").communities == TRIANGLES
    assert nashnet.detect(table.astype("category"), game="reassign", weight=None).communities == TRIANGLES
    moved = table[["calls", "y", "x"]]
    assert ["c", "d"] in nashnet.detect(moved, game="reassign", source="x", target="y", weight="calls").communities


def test_every_bipartite_form_has_the_same_barber_modularity() -> None:
    graph = nx.davis_southern_women_graph()
    women, events = graph.graph["top"], graph.graph["bottom"]
    found = nashnet.detect(graph, game="reassign", bipartite=True, barber=True, restarts=10)
    expected = found.score()["barber_modularity"]
    assert expected == pytest.approx(0.3455, abs=1e-3)

    typed = igraph.Graph.from_networkx(graph)
    typed.vs["type"] = typed.vs["bipartite"]
    for other in (typed, nx.bipartite.biadjacency_matrix(graph, women, events)):
        assert nashnet.score(other, found.labels, bipartite=True)["barber_modularity"] == pytest.approx(expected)
    table = nx.to_pandas_edgelist(graph)
    assert nashnet.score(table, found, bipartite=True)["barber_modularity"] == pytest.approx(expected)


@pytest.mark.parametrize("name", ["Weight", "value", "edge_weight"])
def test_weights_under_another_name_are_used_with_a_note(name: str) -> None:
    weighted, renamed = random_graph(False, seed=3), nx.Graph()
    renamed.add_nodes_from(weighted)
    renamed.add_weighted_edges_from(weighted.edges(data="weight"), weight=name)
    labels = np.arange(40) % 3
    for graph in (renamed, igraph.Graph.from_networkx(renamed)):
        with pytest.warns(nashnet.Note, match=f"'{name}' was read as weights"):
            assert nashnet.score(graph, labels) == nashnet.score(weighted, labels)
        assert nashnet.score(graph, labels, weight="weight") == nashnet.score(weighted, labels, weight=None)


def test_numbers_that_are_not_used_get_a_note() -> None:
    for attributes in ({"year": 2001}, {"value": -1}):
        with pytest.warns(nashnet.Note, match="holds numbers but was not read"):
            scores = nashnet.score(nx.Graph((a, b, attributes) for a, b in BARBELL), TRIANGLES)
        assert scores["modularity"] == pytest.approx(5 / 14)


def test_igraph_holds_nan_for_a_weight_that_its_file_lacked() -> None:
    graph = igraph.Graph.TupleList(BARBELL)
    graph.es["weight"] = [1.0] * 6 + [np.nan]
    with pytest.warns(nashnet.Note, match="1 of 7 edges"):
        assert nashnet.score(graph, TRIANGLES)["modularity"] == pytest.approx(5 / 14)


def test_entries_that_are_stored_for_one_cell_add_up() -> None:
    stored = sparse.csr_array(([3.0, -1, 2, 1, 1], [1, 1, 0, 2, 1], [0, 2, 4, 5]), shape=(3, 3))
    assert nashnet.score(stored, [0, 0, 1]) == nashnet.score(stored.toarray(), [0, 0, 1])


def test_a_mapping_may_go_by_node_or_by_community() -> None:
    found = nashnet.detect(ring(), game="reassign")
    for given in (found.memberships, pd.Series(found.memberships), dict(enumerate(found.communities))):
        assert nashnet.score(ring(), given) == found.score()
    with pytest.warns(nashnet.Note, match="two readings"):
        nashnet.score(ring(), {0: [1, 2], 3: [4, 5]})


def test_a_series_beside_a_matrix_says_how_it_was_aligned() -> None:
    matrix, labels = nx.to_numpy_array(barbell()), [0, 0, 0, 1, 1, 1]
    with pytest.warns(nashnet.Note, match="index was taken for row numbers"):
        assert nashnet.score(matrix, pd.Series(labels).iloc[[3, 0, 4, 1, 5, 2]]) == nashnet.score(matrix, labels)
    with pytest.warns(nashnet.Note, match="taken in order"):
        assert nashnet.score(matrix, pd.Series(labels, range(0, 12, 2))) == nashnet.score(matrix, labels)


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, pd.NaT, np.datetime64("NaT", "s")])
def test_a_missing_label_is_no_community(missing: Any) -> None:
    assert nashnet.score(barbell(), [0, 0, 0, missing, missing, missing]) == nashnet.score(barbell(), TRIANGLES[:1])


def test_files(tmp_path: Path) -> None:
    graph, groups = tmp_path / "graph.txt", tmp_path / "groups.txt"
    graph.write_text("".join(f"{a}~{b}\n" for a, b in BARBELL))
    groups.write_text("a b c\nd e f\n")
    assert nashnet.detect(str(graph), game="reassign", read={"delimiter": "~"}).communities == TRIANGLES
    assert nashnet.score(barbell(), groups, truth=TRIANGLES)["ami"] == 1
    with pytest.raises(FileNotFoundError, match="missing.edges"):
        nashnet.detect(tmp_path / "missing.edges")
    graph.write_text("a b 1\nb c -1\n")
    with pytest.raises(ValueError, match="line 2.*signed=True"):
        nashnet.detect(graph)
    assert sets(nashnet.detect(graph, game="reassign", signed=True, weight=3)) == sets(["ab", "c"])


@pytest.mark.filterwarnings("ignore::nashnet.Note")
@pytest.mark.parametrize("game", ["auto", "cfg-noncoop", "reassign", "coalition", "shapley-diffusion"])
def test_graphs_without_edges(game: nashnet.GameName) -> None:
    empty = [nx.Graph(), igraph.Graph(), np.zeros((0, 0)), pd.DataFrame({"source": [], "target": []})]
    for graph in empty:
        found = nashnet.detect(graph, game=game)
        assert (found.communities, found.labels.tolist(), len(found.to_pandas())) == ([], [], 0)
    assert nashnet.detect(sparse.csr_array((3, 3)), game=game).communities == [[0], [1], [2]]


def test_numpy_is_the_only_library_loaded() -> None:
    program = (
        "import sys, numpy, nashnet; nashnet.detect(1 - numpy.eye(4), game='reassign').labels;"
        "assert not {'pandas', 'scipy', 'networkx', 'igraph'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
