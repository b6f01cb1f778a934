"""Stores a pickled tracker with a released package, or checks that today's package opens one whole.

    python .ci/released_tracker.py store|open FOLDER
"""

import pickle
import sys
from itertools import combinations
from pathlib import Path
from typing import Any

import nashnet
import networkx

# Nodes that text cannot stand for: 1 and "1" have the same.
GROUPS: list[list[Any]] = [[1, 2, 3, 4, 5, 6], ["1", "Zoë", 2.5, ("a", 1), frozenset("xy")], [10, 11, 12, 13]]


def cliques(groups: list[list[Any]]) -> Any:
    return networkx.Graph([pair for group in groups for pair in combinations(group, 2)])


def store(path: Path) -> None:
    tracker = nashnet.Tracker(memory=0.75, growth_threshold=0.25, seed=7, threads=1)
    tracker.observe(cliques(GROUPS))
    tracker.observe(cliques(GROUPS[:2]))
    tracker.update(insert=[("late", 1, 2.5), ("late", 2)])
    path.write_bytes(pickle.dumps(tracker, protocol=4))


def check(path: Path) -> None:
    tracker = pickle.loads(path.read_bytes())
    found = {number: set(members) for number, members in tracker.communities.items()}
    assert found == {1: {*GROUPS[0], "late"}, 2: set(GROUPS[1])}, found
    assert (tracker.steps, tracker.community_of(1), tracker.community_of("1")) == (3, 1, 2)
    # The edges are there, and so is the absent group. Losing one node of seven is below the saved threshold.
    tracker.update(remove=[("late", 1)])
    events = [(event.kind, event.after) for event in tracker.observe(cliques(GROUPS)).events]
    assert events == [("return", [3])], events


if __name__ == "__main__":
    {"store": store, "open": check}[sys.argv[1]](Path(sys.argv[2]) / "tracker.pickle")
