"""A result survives pickling and copying, and the common keywords are typed."""

import copy
import inspect
import multiprocessing
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

import nashnet
import networkx as nx
import numpy as np
import pytest
from graphs import cliques, ring, sets

FACTS = (
    "game stop seed rounds moves potential parameters notes seconds communities memberships strengths levels trace tree"
)


def told(found: nashnet.Result) -> list[Any]:
    facts = [getattr(found, name) for name in FACTS.split()]
    why = None if found.game == "coalition" else found.explain(found.communities[0][:3])
    return [*facts, list(found.nodes), found.labels.tolist(), found.verify(), why, found.score(), found.to_svg()]


def arcs() -> Any:
    return nx.DiGraph(
        [(a, b, {"weight": 1 + a % 3}) for a, b in ring().edges] + [(7, 6, {"weight": 1}), (3, 3, {"weight": 2})]
    )


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (nx.les_miserables_graph(), {"leaf_size": 4}),
        (ring(), {"game": "reassign", "within": [range(18)]}),
        (nx.to_scipy_sparse_array(ring()), {"game": "coalition"}),
        (nx.relabel_nodes(ring(), {0: "1", 2: (2, "x")}), {"game": "cfg-noncoop", "trace": True, "seed": 4}),
        (arcs(), {"game": "reassign", "pin": [[0, 20]], "resolution": 2}),
        (ring(), {"game": "reassign", "cannot_link": [(1, 2)], "max_size": 5}),
        (ring(), {"game": "reassign", "gain": nashnet.Pairwise(np.linspace(-0.2, 1, 96), np.ones(36), 0.1)}),
        (nx.davis_southern_women_graph(), {"game": "reassign", "bipartite": True, "barber": True}),
        (nx.Graph([(0, 1), (2, 3), (1, 2, {"weight": -1})]).subgraph([1, 2]), {"game": "reassign", "signed": True}),
    ],
)
def test_a_copy_says_all_that_the_result_does(graph: Any, options: dict[str, Any]) -> None:
    found = nashnet.detect(graph, **options)
    for other in (pickle.loads(pickle.dumps(found)), copy.copy(found), copy.deepcopy(copy.deepcopy(found))):
        assert told(other) == told(found)


def test_a_result_comes_back_from_another_process() -> None:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (found,) = pool.map(nashnet.detect, [nx.to_scipy_sparse_array(ring())])
    assert sets(found) == cliques() and found.verify() is None


def test_version_1_still_opens() -> None:
    """The file holds reassign on a ring of four 4-cliques, with nodes 0 and 5 pinned. It must never be regenerated."""
    found = pickle.loads((Path(__file__).parent / "result-version-1.pickle").read_bytes())
    assert sets(found) == sets([range(8), range(8, 12), range(12, 16)])
    assert (found.game, found.seed, found.verify()) == ("reassign", 3, None)
    assert [len(branch.nodes) for branch in found.tree if branch.chosen] == [8, 4, 4]
    assert found.score()["modularity"] == pytest.approx(nx.community.modularity(ring(4, 4), found))


def test_a_newer_pickle_is_refused() -> None:
    state = nashnet.detect(ring()).__getstate__() | {"version": 99}
    with pytest.raises(ValueError, match="newer nashnet, in version 99"):
        nashnet.Result.__new__(nashnet.Result).__setstate__(state)


def test_the_common_keywords_are_in_the_signature_and_typed(tmp_path: Path) -> None:
    assert {"game", "resolution", "seed", "weight"} <= inspect.signature(nashnet.detect).parameters.keys()
    calls = ['detect(0, game="reassign", potts=0.1)', 'detect(0, game="leiden")', 'verify(0, [], game="leiden")']
    (tmp_path / "user.py").write_text("import nashnet\n" + "".join(f"nashnet.{call}\n" for call in calls))
    said = subprocess.run(
        [sys.executable, "-m", "mypy", "user.py"], cwd=tmp_path, capture_output=True, text=True, check=False
    ).stdout
    assert [line.split(":")[1] for line in said.splitlines() if ": error:" in line] == ["3", "4"], said
