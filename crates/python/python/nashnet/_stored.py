"""A result as built-in values and NumPy arrays, which is what its pickle holds.

The pickle names no class of this package but `Result`. A change to what it holds needs a new version, and every earlier
version must still open.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._game import Game
from ._network import Network
from ._output import restore_data, store_data

VERSION = 1

_FACTS = ("stop", "seed", "rounds", "moves", "potential", "parameters", "notes", "seconds")


@dataclass(frozen=True, eq=False)
class Outcome:
    """Stands in for the compiled outcome of a result that was unpickled."""

    graph: _native.Graph
    found: dict[str, Any]
    stop: str
    seed: int
    rounds: int
    moves: int
    potential: float | None
    parameters: dict[str, float | bool | str]
    notes: list[str]
    seconds: float

    def cover(self) -> _native.Cover:
        return _cover(self.graph, self.found["cover"])

    def strengths(self) -> NDArray[np.float64] | None:
        strengths = self.found["strengths"]
        return None if strengths is None else np.array(strengths)

    def levels(self, _threads: int | None) -> list[_native.Cover]:
        return [_cover(self.graph, level) for level in self.found["levels"]]

    def tree(self, _threads: int | None) -> tuple[_native.Cover, list[tuple[int | None, int, bool]]]:
        members, shape = self.found["tree"]
        return _cover(self.graph, members), shape

    def trace(self) -> tuple[_native.Cover, list[tuple[int, str, int | None, int | None, float]]] | None:
        trace = self.found["trace"]
        return None if trace is None else (_cover(self.graph, trace[0]), trace[1])


def store(game: Game, outcome: _native.Outcome | Outcome) -> dict[str, Any]:
    """All that a result's members and methods need."""
    network, trace, tree = game.network, outcome.trace(), outcome.tree(game.network.threads)
    return {
        "version": VERSION,
        "nodes": network.nodes,
        "positions": network.positions,
        "graph": _native.graph_parts(network.native),
        "data": store_data(network),
        "threads": network.threads,
        "read": network.read,
        "keywords": {key: _store_keyword(value) for key, value in game.keywords.items()},
        "facts": {name: getattr(outcome, name) for name in _FACTS},
        "found": {
            "cover": outcome.cover().members(),
            "strengths": outcome.strengths(),
            "levels": [level.members() for level in outcome.levels(network.threads)],
            "tree": (tree[0].members(), tree[1]),
            "trace": None if trace is None else (trace[0].members(), trace[1]),
        },
    }


def restore(state: dict[str, Any]) -> tuple[Game, Outcome]:
    """The inverse of `store`."""
    if state["version"] > VERSION:
        raise ValueError(
            f"the result was pickled by a newer nashnet, in version {state['version']}; this one reads up to {VERSION}"
        )
    network, game = Network.__new__(Network), Game.__new__(Game)
    network.nodes, network.threads, network.read = state["nodes"], state["threads"], state["read"]
    network.positions = state["positions"]
    network.native = _native.graph_from_parts(state["graph"], network.threads)
    if "data" in state:
        network.native = restore_data(network.native, state["data"], network.threads)
    game.bind(network, {key: _restore_keyword(network, *value) for key, value in state["keywords"].items()})
    return game, Outcome(network.native, state["found"], **state["facts"])


def _cover(graph: _native.Graph, lists: tuple[Any, Any]) -> _native.Cover:
    return _native.Cover(graph, np.diff(lists[0]).tolist(), np.ascontiguousarray(lists[1], np.uint32))


def _store_keyword(value: Any) -> tuple[str, Any]:
    if isinstance(value, _native.Cover):
        return "cover", value.members()
    if isinstance(value, _native.Gain):
        affinities, masses, penalty = value.parts()
        return "pairwise", (_native.graph_parts(affinities), masses, penalty)
    return "plain", value


def _restore_keyword(network: Network, kind: str, value: Any) -> Any:
    if kind == "cover":
        return _cover(network.native, value)
    if kind == "pairwise":
        return _native.Gain(_native.graph_from_parts(value[0], network.threads), *value[1:])
    return value
