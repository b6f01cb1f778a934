"""Communities through time."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nashnet
import networkx as nx
import pandas as pd
import pytest
from graphs import cliques, ring, sets


def test_ids_stay_while_nodes_come_and_go() -> None:
    tracker = nashnet.Tracker(resolution=1)
    assert [event.kind for event in tracker.observe(ring()).events] == ["birth"] * 6
    before = tracker.communities
    assert sets(before.values()) == cliques()

    later = nx.Graph(reversed(list(ring().edges)))
    later.remove_nodes_from(range(6))
    (death,) = tracker.observe(later).events
    assert (death.kind, before[death.before[0]], death.size_before) == ("death", list(range(6)), 6)
    assert all(sorted(members) == before[key] for key, members in tracker.communities.items())
    assert tracker.community_of(0) is None and tracker.community_of("7") is None and tracker.steps == 2


def test_a_matrix_and_a_graph_have_the_same_nodes() -> None:
    tracker = nashnet.Tracker(resolution=1)
    tracker.observe(nx.to_scipy_sparse_array(ring()), known=cliques())
    assert tracker.observe(ring()).events == []
    assert len(tracker.to_pandas()) == 36


def test_updates() -> None:
    tracker = nashnet.Tracker(resolution=1)
    tracker.observe(ring())
    tracker.update(insert=[(("new", 1), 2), (("new", 1), 3, 2.0)], remove_nodes=[35], add_nodes=["lone"])
    assert tracker.community_of(("new", 1)) == tracker.community_of(2)
    assert tracker.community_of(35) is None and ["lone"] in tracker.communities.values()
    tracker.update(remove=[(("new", 1), 2), (("new", 1), 3)], set_weight=[(("new", 1), 20, 3)])
    assert tracker.community_of(("new", 1)) == tracker.community_of(20)

    before = tracker.communities
    with pytest.raises(ValueError, match='"2" - "20", but there is no such edge'):
        tracker.update(remove=[(2, 3), (2, 20)])
    with pytest.raises(ValueError, match="`set_weight` holds"):
        tracker.update(set_weight=[(2, 3)])
    assert tracker.communities == before


def test_a_saved_tracker_goes_on(tmp_path: Path) -> None:
    tracker = nashnet.Tracker(memory=0.5, seed=3)
    tracker.observe(ring())
    tracker.save(tmp_path / "ring.tracker")
    copies = [nashnet.Tracker.load(tmp_path / "ring.tracker"), pickle.loads(pickle.dumps(tracker))]
    assert copies[1].communities == tracker.communities
    step = tracker.observe(ring(7))
    for copy in copies:
        assert (copy.observe(ring(7)), copy.communities) == (step, tracker.communities)

    tracker.update(insert=[("1", 1)])
    with pytest.raises(ValueError, match="same `str`"):
        tracker.save(tmp_path / "ring.tracker")
    (tmp_path / "other").write_text("text")
    with pytest.raises(ValueError, match="not a saved tracker"):
        nashnet.Tracker.load(tmp_path / "other")


def test_bad_settings() -> None:
    with pytest.raises(ValueError, match="memory"):
        nashnet.Tracker(memory=1)
    with pytest.raises(ValueError, match="`resolution` cannot be used with `gain`"):
        nashnet.Tracker(gain="similarity", resolution=2)


def test_threads_that_observe_lose_no_snapshot() -> None:
    tracker, together = nashnet.Tracker(), threading.Barrier(4)

    def work(thread: int) -> None:
        together.wait()
        for turn in range(5):
            tracker.observe(ring(3 + (thread + turn) % 4))
            tracker.update(insert=[((thread, turn), 0)])

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert tracker.steps == 40
    with pytest.raises(RuntimeError, match="its own `progress`"):
        tracker.observe(ring(9), progress=lambda _: tracker.update(add_nodes=["lost"]))
    assert tracker.steps == 40


def contacts() -> pd.DataFrame:
    """Two triangles meet at 9 and 10 on two days, and node 7 joins the second on the last."""
    hours = pd.to_datetime(["2024-01-01 09:10", "2024-01-01 10:20", "2024-01-02 09:30", "2024-01-02 10:40"])
    rows = [(a, b, hour) for hour in hours for a, b in [(1, 2), (1, 3), (2, 3), (4, 5), (4, 6), (5, 6)]]
    return pd.DataFrame(rows + [(7, other, hours[-1]) for other in (4, 5, 6)], columns=["a", "b", "seen"])


def test_windows_give_the_tables_and_the_picture(tmp_path: Path) -> None:
    history = nashnet.Tracker().track(contacts(), window="1h", time="seen")
    assert history.times == list(contacts()["seen"].dt.floor("h").unique())
    assert history.communities.groupby("community")["size"].agg(list).tolist() == [[3] * 4, [3, 3, 3, 4]]
    assert history.memberships.iloc[-1].tolist() == [history.times[-1], 7, 2]
    assert history.events.iloc[-1].tolist() == [history.times[-1], "growth", [2], [2], 3, 4]
    assert all(text in history.to_svg() for text in (">2 Jan 2024<", ">10:00<", "gap in time"))

    contacts().set_axis(["source", "target", "time"], axis=1).to_csv(tmp_path / "log.csv", index=False)
    of_file = nashnet.Tracker().track(tmp_path / "log.csv", window=pd.Timedelta(hours=1))
    assert of_file.events.equals(history.events) and of_file.found[-1][2] == ["4", "5", "6", "7"]


def test_windows_slide_or_grow() -> None:
    log = contacts().assign(seen=lambda table: table["seen"].rank(method="dense").astype(int))

    def times(**windows: Any) -> list[Any]:
        return nashnet.Tracker().track(log, time="seen", **windows).times

    assert (times(window=2), times(window=2, step=1), times(window=2, cumulative=True)) == ([1, 3], [1, 2, 3], [3, 5])
    with pytest.warns(nashnet.Note, match="6 of 27 edges are in no window"):
        assert times(window=2, origin=2) == [2, 4]
    with pytest.raises(ValueError, match="`window`: expected"):
        times(window="1m")
    with pytest.raises(ValueError, match="`step` needs a `window`"):
        times(step=1)
    with pytest.raises(TypeError, match="needs a `window`"):
        nashnet.Tracker().track(log)


def test_a_table_is_a_batch() -> None:
    tracker = nashnet.Tracker(resolution=1)
    assert tracker.track({"May": ring(5), "June": ring()}).events["time"].tolist() == ["May"] * 5 + ["June"]
    edges = pd.DataFrame({"weight": [1.0, 5.0], "source": [99, 99], "target": [2, 20]})
    tracker.update(insert=edges)
    assert tracker.community_of(99) == tracker.community_of(20)
    tracker.update(remove=edges[1:])
    assert tracker.community_of(99) == tracker.community_of(2)
    with pytest.raises(ValueError, match="`set_weight` needs a table of 3 columns"):
        tracker.update(set_weight=edges[["source", "target"]])


def test_the_tree_is_followed_saved_and_pickled(tmp_path: Path) -> None:
    tracker = nashnet.Tracker(game="auto", leaf_size=4)
    history = tracker.track([ring(), ring()])
    found = nashnet.detect(ring(), leaf_size=4)
    assert sets(branch.nodes for branch in tracker.tree) == sets(branch.nodes for branch in found.tree)
    assert [len(step.changed) for step in history.steps] == [len(found.tree), 0]
    assert history.memberships.groupby(["time", "leaf"]).size().max() <= 4

    tracker.save(tmp_path / "tree.tracker")
    before = {branch.id: set(branch.nodes) for branch in tracker.tree}
    copies = [pickle.loads(pickle.dumps(tracker)), nashnet.Tracker.load(tmp_path / "tree.tracker")]
    step = tracker.update(insert=[("new", 2), ("new", 3)])
    after = {branch.id: set(branch.nodes) for branch in tracker.tree}
    assert step.changed == sorted(key for key in before | after if before.get(key) != after.get(key))
    assert tracker.leaf_of("new") in step.changed and tracker.leaf_of(20) not in step.changed
    assert tracker.to_pandas().set_index("node")["leaf"]["new"] == tracker.leaf_of("new")
    assert all(copy.update(insert=[("new", 2), ("new", 3)]) == step for copy in copies)

    with pytest.raises(ValueError, match="auto does not take `memory`"):
        nashnet.Tracker(game="auto", memory=0.5)
    with pytest.raises(ValueError, match="dynamic does not take `leaf_size`"):
        nashnet.Tracker(leaf_size=5)
    with pytest.raises(ValueError, match="has no tree"):
        nashnet.Tracker().leaf_of(1)
