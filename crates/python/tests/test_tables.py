"""A table in memory is read as its file is, whichever library holds it."""

import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nashnet
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pyarrow.parquet
import pytest
import rustworkx
from graphs import BARBELL, TRIANGLES, cliques, ring, sets


def read_back(table: Any, **options: Any) -> Any:
    return pd.read_csv(io.StringIO(table.to_csv()), **options)


def edges(rng: Any, names: str = "source target weight") -> Any:
    count = int(rng.integers(40, 120))
    columns = rng.integers(1, 25, count), rng.integers(1, 15, count), rng.integers(1, 9, count) / 2
    return pd.DataFrame(dict(zip(names.split(), columns)))


def worded(rng: Any) -> Any:
    return edges(rng, "person event").map("né {}".format).assign(event=lambda table: "at, " + table["event"])


def adjacency(rng: Any) -> Any:
    return nx.to_pandas_adjacency(nx.gnm_random_graph(20, 50, seed=int(rng.integers(99))))


def correlations(rng: Any) -> Any:
    return pd.DataFrame(rng.normal(size=(30, 8)), columns=list("abcdefgh")).assign(flat=1.0).corr()


def ratings(rng: Any) -> Any:
    return edges(rng, "userId movieId rating")


TABLES: dict[str, Callable[[Any], Any]] = {
    "edges": edges,
    "saved index": lambda rng: read_back(edges(rng, "src dst weight")),
    "filtered": lambda rng: edges(rng, "gene1 gene2 calls").query("calls > 1"),
    "ends in the index": lambda rng: edges(rng).groupby(["source", "target"]).sum(),
    "missing values": lambda rng: edges(rng).mask(lambda table: table == 3).dropna(subset="source"),
    "dated": lambda rng: edges(rng, "a b").assign(on=lambda table: pd.date_range("2024", periods=len(table)))[
        ["on", "a", "b"]
    ],
    "words": worded,
    "categories": lambda rng: worded(rng).astype("category"),
    "ratings": ratings,
    "pivot": lambda rng: ratings(rng).pivot_table("rating", "userId", "movieId"),
    "crosstab": lambda rng: pd.crosstab(*(column for _, column in worded(rng).items())),
    "crosstab of ends": lambda rng: pd.crosstab(*(column for _, column in edges(rng, "source target").items())),
    "adjacency": adjacency,
    "adjacency read back": lambda rng: read_back(adjacency(rng), index_col=0),
    "adjacency read back with no index": lambda rng: read_back(adjacency(rng)),
    "correlations": correlations,
}


def only_counts(kind: str, table: Any) -> bool:
    return table.index.equals(pd.RangeIndex(len(table))) and kind not in ("adjacency", "adjacency read back")


def reading(graph: Any, **options: Any) -> tuple[Any, ...]:
    """The nodes as text, what a game and the measures make of the edges, and the notes."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        found = nashnet.detect(graph, game="reassign", signed=True, **options)
    notes = [str(note.message).removeprefix(f"{graph}: " if isinstance(graph, Path) else "") for note in heard]
    return list(map(str, found.nodes)), found.labels.tolist(), found.potential, found.score(), notes


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("seed", range(5))
def test_a_table_is_read_as_its_file_is(kind: str, seed: int, tmp_path: Path) -> None:
    table, path = TABLES[kind](np.random.default_rng(seed)), tmp_path / "table.csv"
    table.to_csv(path, index=not only_counts(kind, table))
    assert reading(table) == reading(path, read={"header": True})


@pytest.mark.parametrize("kind", TABLES)
def test_parquet_and_workbooks_are_read_as_the_table_is(kind: str, tmp_path: Path) -> None:
    table, path = TABLES[kind](np.random.default_rng(0)), tmp_path / "table"
    expected = reading(table)
    for compression in ("snappy", "gzip", "zstd", "lz4", None):
        pyarrow.parquet.write_table(pyarrow.table(table.rename(columns=str)), path, compression=compression)
        assert reading(path)[:4] == expected[:4]
    with path.open("wb") as file:
        table.to_excel(file, index=not only_counts(kind, table), engine="openpyxl", merge_cells=False)
    assert reading(path)[:3] == (*expected[:2], pytest.approx(expected[2]))


@pytest.mark.filterwarnings("ignore::nashnet.Note")
def test_nodes_are_the_callers_values() -> None:
    matrix = nx.to_pandas_adjacency(ring())
    saved_index = read_back(pd.DataFrame(list(ring().edges), columns=["src", "dst"]).assign(weight=1.0))
    for table in (saved_index, read_back(matrix, index_col=0), read_back(matrix), matrix.stack().loc[lambda w: w > 0]):
        assert sets(nashnet.detect(table, game="reassign")) == sets(cliques())
    for nodes in ([(1, 2), frozenset({3}), "#4", "NA", "1.0", 2.5], list(pd.date_range("2024", periods=6))):
        pairs = [(nodes["abcdef".index(a)], nodes["abcdef".index(b)]) for a, b in BARBELL]
        for given in (pairs, pd.DataFrame(pairs, columns=["source", "target"])):
            assert nashnet.detect(given, game="reassign").communities == [nodes[:3], nodes[3:]]


@pytest.mark.filterwarnings("ignore::nashnet.Note")
def test_rows_and_columns_may_be_two_sides() -> None:
    people, events = [f"p{i}" for i in range(15)], [f"e{i}" for i in range(12)]
    found = nashnet.detect(pd.DataFrame(np.kron(np.eye(3), np.ones((5, 4))), people, events), bipartite=True)
    assert sets(found) == sets(people[5 * i : 5 * i + 5] + events[4 * i : 4 * i + 4] for i in range(3))
    table = pd.DataFrame([(7, 7, 4.0), (7, 8, 3.0), (8, 8, 5.0)], columns=["userId", "movieId", "rating"])
    assert list(nashnet.detect(table).nodes) == ["L:7", "R:7", "R:8", "L:8"]


def test_an_index_that_labels_edges_is_no_end() -> None:
    table = pd.DataFrame(list(ring().edges), columns=["a", "b"])
    labels = [f"e{row}" for row in table.index], pd.date_range("2024", periods=len(table))
    for given in (table.rename_axis("row").iloc[::-1], *map(table.set_axis, labels)):
        assert nashnet.score(given, cliques()) == nashnet.score(ring(), cliques())
    tree = pd.DataFrame({"boss": ["a", "a"], "team": [1, 2]}, pd.Index(["b", "c"], name="who"))
    assert nashnet.detect(tree, game="reassign", source="who", target="boss", weight=None).nodes == ["b", "a", "c"]


def test_a_number_and_its_text_are_one_node() -> None:
    with pytest.warns(nashnet.Note, match="differ in type"):
        found = nashnet.detect(nx.to_pandas_edgelist(ring()).astype({"target": str}), game="reassign")
    assert len(found.nodes) == len(ring())


def test_a_cell_with_no_value_is_no_edge() -> None:
    table = nx.to_pandas_adjacency(ring(), nonedge=np.nan)
    for given in (table, table.to_numpy()):
        for weight in ("weight", None):
            with pytest.warns(nashnet.Note, match="no value as no edge"):
                assert nashnet.score(given, cliques(), weight=weight) == nashnet.score(ring(), cliques())


CONTAINERS: dict[str, Callable[[Any], Any]] = {
    "tuples": lambda graph: list(graph.edges(data="weight")),
    "lists": lambda graph: [list(edge) for edge in graph.edges(data="weight")],
    "generator": lambda graph: iter(graph.edges(data=True)),
    "view": lambda graph: graph.edges(data=True),
    "view with keys": lambda graph: nx.MultiGraph(graph).edges(data="weight", keys=True),
    "array": lambda graph: np.array(list(graph.edges(data="weight"))),
    "records": lambda graph: nx.to_pandas_edgelist(graph).to_records(index=False),
    "dicts": lambda graph: nx.to_pandas_edgelist(graph).to_dict("records"),
    "named tuples": lambda graph: nx.to_pandas_edgelist(graph).itertuples(),
    "columns": lambda graph: nx.to_pandas_edgelist(graph).to_dict("list"),
    "polars": lambda graph: polars.DataFrame(nx.to_pandas_edgelist(graph).to_dict("list")),
    "arrow": lambda graph: pyarrow.table(nx.to_pandas_edgelist(graph).iloc[::-1]),
    "rustworkx": rustworkx.networkx_converter,
    "rustworkx with attributes": lambda graph: rustworkx.networkx_converter(graph, keep_attributes=True),
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_every_container_gives_the_modularity_of_networkx(kind: str) -> None:
    graph = nx.karate_club_graph()
    graph.edges[0, 1]["weight"] = 2.5
    found = nashnet.detect(CONTAINERS[kind](graph), game="reassign")
    assert {type(node) for node in found.nodes} == {int}
    assert found.score()["modularity"] == pytest.approx(nx.community.modularity(graph, found.communities))


def test_pairs_have_no_weights_and_a_view_keeps_its_direction() -> None:
    for pairs in (BARBELL, np.array(BARBELL), nx.MultiGraph(BARBELL).edges, set(map(frozenset, BARBELL))):
        assert nashnet.score(pairs, TRIANGLES)["modularity"] == pytest.approx(5 / 14)
    arcs = nx.DiGraph(BARBELL)
    assert nashnet.score(arcs.edges, TRIANGLES) == nashnet.score(arcs, TRIANGLES)
    with pytest.warns(nashnet.Note, match="has no weights"):
        nashnet.detect(nx.karate_club_graph().edges, game="reassign")


def test_rustworkx_nodes_with_no_payload_keep_their_indices() -> None:
    graph = rustworkx.generators.barbell_graph(3, 0)
    graph.remove_node(0)
    assert list(nashnet.detect(graph, game="reassign").nodes) == [1, 2, 3, 4, 5]


def test_a_tracker_knows_the_nodes_of_a_table() -> None:
    tracker, pairs = nashnet.Tracker(), np.array(list(ring().edges))
    tracker.observe(ring())
    before = {key: set(nodes) for key, nodes in tracker.communities.items()}
    assert tracker.observe(pd.DataFrame(pairs, columns=["source", "target"])).events == []
    assert {key: set(nodes) for key, nodes in tracker.communities.items()} == before
