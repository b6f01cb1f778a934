"""Descriptions, stability, files and pictures, against NetworkX and igraph."""

import pickle
import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import igraph
import nashnet
import networkx as nx
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::nashnet.Note")

MARKUP = '</text><script a="&">'


def texts(svg: str) -> list[str]:
    return [element.text or "" for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_rows_agree_with_networkx() -> None:
    graph = nx.karate_club_graph()
    found = nashnet.detect(graph, game="reassign")
    rows = found.describe()
    for row, members in zip(rows, found, strict=True):
        inner = graph.subgraph(members)
        assert (row.size, row["inner_weight"]) == (len(members), inner.size("weight"))
        assert row.density == pytest.approx(nx.density(inner))
        assert row.conductance == pytest.approx(nx.conductance(graph, members, weight="weight"))
        assert row.best_connected[0] == max(members, key=inner.degree(weight="weight").__getitem__)
    assert rows[0].description == "club: Officer"
    assert rows.to_pandas()["size"].tolist() == rows["size"]
    assert "club: Mr. Hi" in repr(rows)
    assert nashnet.describe(graph, found.labels) == rows == pickle.loads(pickle.dumps(found)).describe()


def test_resampling_tells_cliques_from_a_continuum() -> None:
    found = nashnet.detect(nx.ring_of_cliques(4, 9))
    rows = found.describe(resample=5)
    assert (rows["stability"], rows.consensus, rows.community_counts) == ([1.0] * 4, found.communities, [4] * 5)
    assert rows.node_stability == dict.fromkeys(range(36), 1.0)
    assert "slices of a continuum" in repr(nashnet.detect(nx.hypercube_graph(8), game="reassign").describe(6))
    with pytest.raises(ValueError, match="resample"):
        found.describe(0)


@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
def test_files_keep_every_attribute(tmp_path: Path, suffix: str) -> None:
    graph = nx.Graph()
    graph.add_nodes_from([("b", {"code": "007", "age": 30, "ok": True}), ("a", {"code": MARKUP, "size": 0.5})])
    graph.add_edges_from([("b", "a", {"weight": 2.5, "since": 1999}), ("a", "c", {"weight": 1.0, "via": "fax"})])
    nx.write_graphml(graph, tmp_path / "in.graphml")
    table, path = nx.to_pandas_edgelist(graph), tmp_path / f"out.{suffix}"
    table.to_csv(tmp_path / "in.csv", index=False)
    nodes = dict(graph.nodes(data=True))
    sources: list[Any] = [(graph, None), (tmp_path / "in.graphml", None), (table, nodes), (tmp_path / "in.csv", nodes)]
    for source, given in sources:
        nashnet.detect(source, nodes=given, game="reassign").write(path)
        again = nx.read_gexf(path) if suffix == "gexf" else nx.read_graphml(path)
        assert all((own | {"community": 0}).items() <= again.nodes[node].items() for node, own in nodes.items())
        assert all(own.items() <= again.edges[a, b].items() for a, b, own in graph.edges(data=True))


def test_labels_go_back_on_a_graph() -> None:
    graph = nx.les_miserables_graph()
    found = nashnet.detect(graph)
    found.annotate(graph)
    assert [label for _, label in graph.nodes(data="community")] == found.labels.tolist()
    famous = igraph.Graph.Famous("Zachary")
    found = nashnet.detect(famous)
    found.annotate(famous, "group")
    assert famous.vs["group"] == found.labels.tolist()
    with pytest.raises(ValueError, match="another graph"):
        found.annotate(graph)


def test_pictures_take_the_callers_nodes() -> None:
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"n{33 - node}")
    found, layout = nashnet.detect(graph, game="reassign"), nx.circular_layout(graph)
    nx.set_node_attributes(graph, {node: {"x": x, "y": y} for node, (x, y) in layout.items()})
    placed = found.to_svg(positions=layout, color_by="club")
    assert {"Mr. Hi", "Officer"} <= set(texts(placed))
    clubs = pd.Series(dict(graph.nodes(data="club")), name="club").sort_index()
    assert placed == found.to_svg(positions=np.array(list(layout.values())), color_by=clubs)
    assert placed == found.to_svg(positions=("x", "y"), color_by="club")
    assert MARKUP in texts(found.to_svg(color_by=[MARKUP] * 34))
    assert "Weight" in texts(found.to_svg(picture="matrix"))
    assert "Legitimacy" in found.to_svg(picture="legitimacy")
    assert '"parent":0' in found.to_html()
    with pytest.raises(ValueError, match="does not take `color_by`"):
        found.to_svg(picture="tree", color_by="club")


def test_the_picture_of_the_tree_has_the_trees_numbers() -> None:
    found = nashnet.detect(nx.les_miserables_graph(), leaf_size=5)
    rows = [re.match(r"(\d+): .*\((\d+)", text) for text in texts(found.to_svg(picture="tree", max_communities=999))]
    assert {int(row[1]): int(row[2]) for row in rows if row} == {own.id: len(own.nodes) for own in found.tree}


def test_a_notebook_gets_the_overview_of_a_large_graph() -> None:
    svg = nashnet.detect(nx.ring_of_cliques(40, 30), game="reassign")._repr_svg_()
    assert "A disc is a community" in svg
    assert len(svg) < 100_000
