"""Games, their options, and what can be asked of a result."""

from typing import Any
from xml.etree import ElementTree

import nashnet
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import OF_NODES, TRIANGLES, barbell, cliques, ring, sets
from sklearn import metrics

LOPSIDED = [["c", "d", "e", "f"], ["a", "b"]]
pytestmark = pytest.mark.filterwarnings("ignore:(no community structure|some communities are not):nashnet.Note")


@pytest.mark.parametrize("game", [*OF_NODES, "coalition"])
def test_every_game_finds_planted_groups_that_verify_accepts(game: nashnet.GameName) -> None:
    found = nashnet.detect(ring(), game=game, seed=7)
    assert (sets(found), found.stop, found.game, found.seed) == (cliques(), "equilibrium", game, 7)
    assert found.verify() is None
    assert nashnet.verify(ring(), found, game=game, seed=7) is None


OPTIONS: list[tuple[dict[str, Any], dict[str, Any]]] = [
    ({"resolution": 2.5, "partition": True}, {"resolution": 2.5, "partition": True}),
    ({"game": "cfg-noncoop", "potts": 0.3, "label_price": 1}, {"density": 0.3, "label_price": 1}),
    ({"game": "reassign", "legitimacy": 0.3, "regroup": True}, {"overlap": 0.3}),
    ({"game": "coalition", "paper": True, "alpha": [0.2], "upper_alpha": 0.3}, {"alpha": 0.2, "upper_alpha": 0.3}),
    ({"game": "coalition", "beta": 0.5, "condition_3": True}, {"beta": 0.5, "condition_3": True}),
    ({"game": "shapley-diffusion", "trials": 9, "mutation": 0.1}, {"trials": 9, "mutation": 0.1}),
    ({"game": "shapley-diffusion", "diffusion": "none"}, {"trials": 0}),
]


@pytest.mark.parametrize(("options", "reported"), OPTIONS)
def test_options_reach_the_game(options: dict[str, Any], reported: dict[str, Any]) -> None:
    assert reported.items() <= nashnet.detect(ring(), **options).parameters.items()


@pytest.mark.parametrize("gain", ["modularity", "map-equation", "surprise"])
def test_stock_gains_are_chosen_by_name(gain: Any) -> None:
    found = nashnet.detect(ring(), game="reassign", gain=gain)
    assert (sets(found), found.verify()) == (cliques(), None)
    with pytest.raises(ValueError, match="map-equation"):
        nashnet.detect(ring(), game="reassign", gain=gain.upper() + "s")


def test_senders_and_receivers() -> None:
    chain = nx.DiGraph(tuple(arc) for arc in ["ac", "ad", "bc", "bd", "ce", "cf", "de", "df"])
    assert sets(nashnet.detect(chain, game="reassign", sender_receiver=True)) == sets(["abcd", "cdef"])


def test_the_seed_decides_the_result_and_the_threads_do_not() -> None:
    graph = nx.gnm_random_graph(2000, 4000, seed=1)
    first, same, other = (
        nashnet.detect(graph, game="cfg-noncoop", seed=seed, threads=threads).communities
        for seed, threads in [(1, 1), (1, 4), (2, 1)]
    )
    assert first == same != other


@pytest.mark.parametrize("game", OF_NODES)
def test_constraints_and_pins(game: nashnet.GameName) -> None:
    assert len(nashnet.detect(ring(), game=game, communities=3)) == 3
    assert min(map(len, nashnet.detect(ring(), game=game, min_size=7))) >= 7
    capped = nashnet.detect(ring(), game=game, max_size=4)
    assert max(map(len, capped)) <= 4 and capped.verify() is None
    held = nashnet.detect(ring(), game=game, must_link=np.array([[2, 20]]), cannot_link=[{3, 4}]).memberships
    assert set(held[2]) & set(held[20]) and not set(held[3]) & set(held[4])
    pinned = nashnet.detect(ring(), game=game, pin={2: "x", 3: "y"})
    assert pinned.labels[2] != pinned.labels[3] and pinned.verify() is None
    assert {move.node for move in pinned.unstable()} & {2, 3}


@pytest.mark.parametrize("game", ["auto", "reassign", "coalition"])
def test_levels(game: nashnet.GameName) -> None:
    levels = nashnet.detect(ring(40, 4), game=game).levels
    for number, level in enumerate(levels, 1):
        assert nashnet.detect(ring(40, 4), game=game, level=number).communities == level


def test_labels_are_the_strongest_communities() -> None:
    found = nashnet.detect(barbell(), game="reassign", legitimacy=0.3)
    assert found.communities == [["a", "b", "c", "d"], ["c", "d", "e", "f"]]
    assert found.strengths is not None and found.strengths["d"] == pytest.approx({0: 1 / 3, 1: 2 / 3})
    assert found.labels.tolist() == [0, 0, 0, 1, 1, 1]
    table = found.to_pandas()
    assert list(table.columns) == ["node", "community", "strength"] and table["node"].tolist() == list("abccddef")
    assert nashnet.score(barbell(), table) == found.score()

    graph = nx.Graph(nx.disjoint_union(nx.complete_graph(9), nx.complete_graph(8)))
    graph.add_edges_from((17, other) for other in [0, 1, 2, 3, 9, 10, 11, 12, 13])
    found = nashnet.detect(graph, game="cfg-noncoop", potts=0.2, label_price=0.5, start=[range(9), range(9, 18)])
    assert found.strengths is None and found.memberships[17] == [0, 1] and found.labels[17] == found.labels[9] == 1


def test_labels_go_into_scikit_learn_and_a_table_of_observations() -> None:
    graph = nx.karate_club_graph()
    found, clubs = nashnet.detect(graph, game="reassign"), [club for _, club in graph.nodes(data="club")]
    observations = pd.DataFrame({"club": clubs}, index=[f"cell{node}" for node in graph])
    observations["found"] = found.categorical
    assert observations["found"].cat.categories.tolist() == ["0", "1", "2", "3"]
    assert observations["found"].cat.codes.tolist() == found.labels.tolist()

    scores = nashnet.score(nx.to_numpy_array(graph), found.labels, truth=observations["club"])
    assert scores["ami"] == pytest.approx(metrics.adjusted_mutual_info_score(clubs, found.labels))
    assert scores["ari"] == pytest.approx(metrics.adjusted_rand_score(clubs, found.labels))


def test_communities_come_in_many_shapes() -> None:
    labels = dict(zip("abcdef", "xxxyyy"))
    shapes: list[Any] = [
        map(set, TRIANGLES),
        labels,
        pd.Series(labels).iloc[::-1],
        [5, 5, 5, 2, 2, 2],
        pd.Categorical(list("xxxyyy")),
        {"left": TRIANGLES[0], "right": TRIANGLES[1]},
    ]
    for shape in shapes:
        assert nashnet.score(barbell(), shape, truth=TRIANGLES)["ami"] == 1


def test_a_partial_truth() -> None:
    truth = pd.Series({"a": 0, "b": 0, "c": None, "e": 1, "f": 1, "z": 1}, dtype="Int64")
    with pytest.warns(nashnet.Note) as caught:
        assert nashnet.score(barbell(), TRIANGLES, truth)["f1"] == pytest.approx(0.8)
    assert "1 of its nodes" in str(caught[0].message) and "leaves out 2" in str(caught[1].message)
    assert nashnet.score(barbell(), TRIANGLES, truth.drop("z"), restrict=True)["f1"] == 1


def test_payoffs_are_changes_in_modularity() -> None:
    graph = barbell()
    rise = nx.community.modularity(graph, TRIANGLES) - nx.community.modularity(graph, LOPSIDED)
    best = nashnet.verify(graph, LOPSIDED, game="reassign")
    assert best is not None and (best.node, best.action, best.leaves, best.joins) == ("c", "switch", 0, 1)
    assert best.payoff == pytest.approx(7 * rise)

    (why,) = nashnet.explain(graph, LOPSIDED, game="reassign", least_settled=1, moves=1, seeds=3)
    assert (why.node, why.communities, why.margin, why.moves) == ("c", [0], -best.payoff, [best])
    assert why.confidence == 0

    trace = nashnet.detect(graph, game="reassign", start=LOPSIDED, trace=True).trace
    assert trace is not None and (trace.start, trace.moves) == (LOPSIDED, [best])


def test_a_limit_is_not_passed_off_as_an_equilibrium() -> None:
    with pytest.warns(nashnet.Note, match="round limit"):
        assert nashnet.detect(ring(), game="reassign", max_rounds=1).stop == "round limit"
    with pytest.warns(nashnet.Note, match="time limit"):
        nashnet.detect(ring(), game="reassign", time_limit=0)


def test_a_games_note_is_a_warning() -> None:
    with pytest.warns(nashnet.Note, match="no community structure"):
        assert nashnet.detect(nx.star_graph(4)).notes


def test_a_result_draws_itself() -> None:
    found = nashnet.detect(nx.relabel_nodes(barbell(), {"a": "<Ada & Alan>"}), game="reassign")
    assert "<Ada & Alan>" in "".join(ElementTree.fromstring(found._repr_svg_()).itertext())
    assert "<title>Friends" in found.to_html("Friends")
    assert repr(found) == "<nashnet.Result of reassign: 2 communities of 6 nodes, equilibrium>"
