"""A gain given as arrays."""

from itertools import combinations
from typing import Any

import igraph
import nashnet
import networkx as nx
import numpy as np
import pytest
from graphs import barbell


def potential(graph: Any, mass: Any, penalty: float, communities: list[list[int]]) -> float:
    inside = sum(graph.subgraph(members).size("affinity") for members in communities)
    return float(inside - penalty * sum(mass[a] * mass[b] for all in communities for a, b in combinations(all, 2)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("directed", [False, True])
def test_each_form_ends_in_an_equilibrium_of_the_formula(seed: int, directed: bool) -> None:
    graph, rng = nx.gnm_random_graph(12, 30, seed=seed, directed=directed), np.random.default_rng(seed)
    affinity, mass = rng.integers(-2, 6, 30), rng.uniform(0.5, 2, 12)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, affinity)), "affinity")
    matrix, table = nx.to_scipy_sparse_array(graph, format="coo"), nx.to_pandas_edgelist(graph)
    values = nx.to_numpy_array(graph, weight="affinity")
    other = igraph.Graph.from_networkx(graph)
    forms = [
        (graph, affinity),
        (other, other.es["affinity"]),
        (matrix, values[matrix.row, matrix.col]),
        (matrix.toarray(), values),
    ]
    for form, given in forms:
        found = nashnet.detect(form, game="reassign", directed=directed, gain=nashnet.Pairwise(given, mass, 0.3))
        reached = potential(graph, mass, 0.3, found.communities)
        assert found.potential == pytest.approx(reached, abs=1e-5)
        for node in graph:
            rest = [[other for other in members if other != node] for members in found] + [[]]
            for joined in rest:
                moved = [members + [node] * (members is joined) for members in rest]
                assert potential(graph, mass, 0.3, moved) <= reached + 1e-5

    gain = nashnet.Pairwise(table["affinity"], np.ones(len({*table["source"], *table["target"]})), 0.3)
    found = nashnet.detect(table, game="reassign", weight=None, directed=directed, gain=gain)
    assert found.potential == pytest.approx(potential(graph, np.ones(12), 0.3, found.communities), abs=1e-5)


@pytest.mark.parametrize("game", ["reassign", "cfg-noncoop"])
def test_modularity_as_arrays_finds_what_the_built_in_one_does(game: nashnet.GameName) -> None:
    graph = nx.karate_club_graph()
    gain = nashnet.Pairwise(np.ones(78), [degree for _, degree in graph.degree], 1 / 156)
    own, built_in = nashnet.detect(graph, game=game, gain=gain), nashnet.detect(graph, game=game, weight=None)
    assert nashnet.verify(graph, own, game=game, weight=None) is None
    assert nashnet.verify(graph, built_in, game=game, gain=gain) is None


@pytest.mark.parametrize(
    ("affinity", "mass", "penalty", "message"),
    [
        ([1] * 6, [1] * 6, 1, "there are 7 edges"),
        ([1] * 7, [1] * 7, 1, "there are 6 nodes"),
        ([np.nan] * 7, [1] * 6, 1, "an affinity is nan"),
        ([1] * 7, [1, -1, 1, 1, 1, 1], 1, 'mass of node "b" is -1'),
        ([1] * 7, [1] * 6, -1, "penalty is -1"),
    ],
)
def test_bad_arrays(affinity: Any, mass: Any, penalty: float, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        nashnet.detect(barbell(), game="reassign", gain=nashnet.Pairwise(affinity, mass, penalty))


def test_a_symmetric_matrix_needs_symmetric_affinities() -> None:
    matrix = nx.to_numpy_array(barbell())
    with pytest.raises(ValueError, match="must be too"):
        nashnet.detect(matrix, game="reassign", gain=nashnet.Pairwise(np.triu(matrix), np.ones(6)))
