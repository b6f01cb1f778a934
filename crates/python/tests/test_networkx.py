"""The NetworkX backend, by NetworkX's own tests and against its objectives."""

import inspect
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import pytest
from graphs import cliques, ring, sets
from nashnet import _networkx

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs are saved to cache")

# NetworkX's tests of Louvain that expect its exact random choices, with what each expects.
OWN_CHOICES = {
    "test_karate_club_partition": "the partition of seed 2, whose modularity is below the optimum",
    "test_undirected_selfloops": "the same partition",
    "test_none_weight_param": "the same partition",
    "test_multigraph": "one partition of two graphs with different weights, which is not the best for both",
}
# Those of Leiden, which NetworkX has had since 3.7.
if "metric" in inspect.signature(nx.community.leiden_communities).parameters:
    OWN_CHOICES |= {
        "test_resolution_kwarg_cpm[MultiGraph]": "more communities at 0.7 than at 0.5, where we find 135 at both",
        "test_expected_stable_across_code_changes_cpm": "the partition of seed 3",
        "test_undirected_selfloops[cpm]": "two seeds to differ, since self-loops do not change the objective",
        "test_directed_weights_matter[modularity]": "a size of the fourth community in its own order",
        "test_cpm_node_weights_on_G": "the partition of seed 0, whose objective is lower than ours",
    }


def test_networkx_passes_its_own_tests_with_the_backend(tmp_path: Path) -> None:
    modules = [f"networkx.algorithms.community.tests.test_{name}" for name in ("louvain", "leiden")]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-rA", "-p", "no:cacheprovider", "--pyargs", *modules],
        env=os.environ | {"NETWORKX_TEST_BACKEND": "nashnet", "NETWORKX_FALLBACK_TO_NX": "True", "COLUMNS": "300"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    failed = sorted(re.findall(r"^(?:FAILED|ERROR) \S*?::(\S+)", run.stdout, re.MULTILINE))
    assert failed == sorted(OWN_CHOICES), run.stdout + run.stderr
    assert run.stdout.count("PASSED") >= 20 and "SKIPPED" not in run.stdout, run.stdout


def test_importing_networkx_does_not_import_nashnet() -> None:
    check = "import sys, networkx as nx; assert 'nashnet' in nx.community.louvain_communities.backends - {*sys.modules}"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_modularity_reaches_the_proven_optimum() -> None:
    karate = nx.karate_club_graph()
    found = nx.community.louvain_communities(karate, weight=None, seed=1, backend="nashnet")
    assert nx.community.modularity(karate, found, weight=None) == pytest.approx(0.4197896)
    assert sets(nx.community.louvain_communities(ring(), weight="absent", backend="nashnet")) == cliques()


def partitions(nodes: list[int]) -> Iterator[list[set[int]]]:
    if not nodes:
        yield []
        return
    for rest in partitions(nodes[1:]):
        yield [{nodes[0]}, *rest]
        yield from ([*rest[:i], rest[i] | {nodes[0]}, *rest[i + 1 :]] for i in range(len(rest)))


def potts(graph: Any, partition: list[set[int]], resolution: float) -> float:
    pairs = sum(len(part) * (len(part) - 1) for part in partition) / (1 if graph.is_directed() else 2)
    inner = sum(weight for a, b, weight in graph.edges(data="weight") if any({a, b} <= part for part in partition))
    return float(inner - resolution * pairs)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("resolution", [0.3, 1.2, 2.5])
def test_each_objective_is_the_one_asked_for(kind: Any, resolution: float) -> None:
    graph = kind()
    edges = [
        (0, 1, 6),
        (1, 2, 2),
        (2, 0, 2),
        (1, 0, 3),
        (2, 3, 1),
        (3, 4, 4),
        (4, 5, 1),
        (5, 3, 2),
        (6, 5, 1),
        (6, 6, 2),
    ]
    graph.add_weighted_edges_from(edges)

    def modularity(graph: Any, partition: list[set[int]], resolution: float) -> float:
        return float(nx.community.modularity(graph, partition, resolution=resolution))

    for metric, objective in (("cpm", potts), ("modularity", modularity)):
        found = _networkx.leiden_communities(graph, resolution=resolution, metric=metric)
        best = max(objective(graph, partition, resolution) for partition in partitions(list(graph)))
        assert objective(graph, found, resolution) == pytest.approx(best), metric


def test_what_cannot_be_honoured_is_named() -> None:
    with pytest.raises(ValueError, match="`weight` names negative"):
        nx.community.louvain_communities(nx.Graph([(0, 1, {"weight": -1})]), backend="nashnet")
    with pytest.raises(nx.NetworkXError, match="`metric` is 'surprise'"):
        _networkx.leiden_communities(ring(), metric="surprise")
