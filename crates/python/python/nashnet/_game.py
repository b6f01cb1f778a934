"""A game on a graph, in the caller's own nodes."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from . import _native
from ._groups import to_cover, to_links
from ._moves import Explanation, Move
from ._network import Network
from ._notes import warn
from ._options import GameOptions, GraphOptions, Pairwise, require_known
from ._progress import Watcher, reporting


class Game:
    """Reads a graph, and checks the options against one another."""

    def __init__(self, graph: Any, options: GameOptions, limits: Mapping[str, Any] | None = None) -> None:
        """`limits` are the keywords that only a search takes."""
        require_known(options, GameOptions)
        keywords: dict[str, Any] = {key: value for key, value in options.items() if key not in _OF_GRAPH}
        threads, gain = keywords.pop("threads", None), keywords.get("gain")
        if not isinstance(gain, str | Pairwise | None):
            raise TypeError(f"`gain` is of type {type(gain).__name__}; expected a name or a nashnet.Pairwise")
        network = Network(graph, options, threads, gain=None if isinstance(gain, str) else gain)
        keywords["gain"] = gain if isinstance(gain, str) else network.gain
        for key in ("pin", "within"):
            if keywords.get(key) is not None:
                keywords[key] = to_cover(network, keywords[key], f"`{key}`")
        for key in ("must_link", "cannot_link"):
            if keywords.get(key) is not None:
                keywords[key] = to_links(network, keywords[key], f"`{key}`")
        self.bind(network, keywords | dict(limits or {}))

    def bind(self, network: Network, keywords: dict[str, Any]) -> None:
        """Set the game up from keywords that hold nodes by their numbers."""
        self.network, self.keywords = network, keywords
        self.native = _native.Game(network.native, keywords, network.threads)

    def _move(self, move: tuple[int | None, str, int | None, int | None, float]) -> Move:
        return Move(None if move[0] is None else self.network.nodes[move[0]], *move[1:])

    def verify(self, cover: _native.Cover) -> Move | None:
        """The move that pays most."""
        best = self.native.verify(cover)
        return None if best is None else self._move(best)

    def unstable(self, cover: _native.Cover) -> list[Move]:
        """The best move of each node that has one that pays."""
        return [self._move(move) for move in self.native.unstable(cover)]

    def explain(
        self,
        cover: _native.Cover,
        nodes: Iterable[Hashable] | None,
        counts: dict[str, int | None],
        progress: Watcher,
    ) -> list[Explanation]:
        """`counts` has `least_settled`, `moves` and `seeds`."""
        if nodes is not None and (isinstance(nodes, str) or not isinstance(nodes, Iterable)):
            raise TypeError(f"`nodes` is {nodes!r}; expected a list of nodes, such as [{nodes!r}]")
        places = None if nodes is None else self.network.places(nodes, "`nodes`")
        with reporting(progress) as report:
            accounts = self.native.explain(cover, places, counts, report)
        offsets, held = cover.memberships()
        return [
            Explanation(
                self.network.nodes[place],
                held[offsets[place] : offsets[place + 1]].tolist(),
                gain,
                loss,
                margin,
                confidence,
                [self._move(move) for move in moves],
                {name: own for name, own, _ in terms},
                {name: own for name, _, own in terms if own is not None},
            )
            for place, gain, loss, margin, confidence, moves, terms in accounts
        ]


_OF_GRAPH = GraphOptions.__optional_keys__


def measure(
    network: Network, cover: _native.Cover, truth: Any, restrict: bool, resolution: float
) -> dict[str, float | None]:
    """Every measure of a cover, by name."""
    if restrict and truth is None:
        raise ValueError("`restrict` needs a `truth`")
    known = None if truth is None else to_cover(network, truth, "`truth`", truth=True)
    measures, left_out = cover.score(known, restrict, resolution, network.threads)
    if left_out:
        warn([f"the truth leaves out {left_out} nodes, which lowers onmi, omega and f1; `restrict` skips them"])
    return measures
