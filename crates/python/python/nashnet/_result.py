"""What `detect` returns."""

import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native, _output, _stored
from ._describe import Descriptions, describe
from ._game import Game, measure
from ._moves import Explanation, Move, Trace
from ._options import Communities, Path
from ._progress import Watcher
from ._tree import Community

if TYPE_CHECKING:
    import pandas


class Result:
    """Communities, and how the game came to them. Iterating gives `communities`, and a notebook draws them.

    A community's number is its place in `communities`. A result can be copied and pickled, with its graph and options.

    Attributes:
        game: The game's name.
        nodes: The caller's nodes, in the input's order.
        stop: Why play ended. Only "equilibrium" says that no move pays.
        seed: The seed.
        rounds: The rounds played.
        moves: The moves made.
        potential: The game's potential at the end, if it has one. Higher is better.
        parameters: The game's parameters, given or fitted.
        notes: The game's remarks, which were also issued as warnings.
        seconds: How long play took, without reading the graph.
    """

    def __init__(self, game: Game, outcome: _native.Outcome | _stored.Outcome) -> None:
        """Not for callers: `nashnet.detect` makes a result."""
        self._game, self._outcome, self._cover = game, outcome, outcome.cover()
        self.game: str = game.native.name
        self.nodes: Sequence[Any] = game.network.input_nodes
        self.stop: str = outcome.stop
        self.seed: int = outcome.seed
        self.rounds: int = outcome.rounds
        self.moves: int = outcome.moves
        self.potential: float | None = outcome.potential
        self.parameters: dict[str, float | bool | str] = outcome.parameters
        self.notes: list[str] = outcome.notes
        self.seconds: float = outcome.seconds

    @cached_property
    def communities(self) -> list[list[Any]]:
        """Lists of the caller's nodes, the largest first. They may overlap."""
        return self._game.network.lists(self._cover)

    @cached_property
    def labels(self) -> NDArray[np.int64]:
        """Each node's strongest community, in the order of `nodes`, or -1 for one that `within` leaves out.

        In a game without `strengths` it is the one to which the node has the most weight. Among equals it is the
        largest.
        """
        strengths, (offsets, held) = self._outcome.strengths(), self._cover.memberships()
        labels, counts = self._cover.best_linked(), np.diff(offsets)
        if strengths is not None and (counts > 1).any():
            starts = offsets[:-1][counts > 0]
            highest = np.repeat(np.maximum.reduceat(strengths, starts), counts[counts > 0])
            labels[counts > 0] = np.minimum.reduceat(np.where(strengths == highest, held, len(self)), starts)
        return self._game.network.in_input_order(labels)

    @property
    def categorical(self) -> "pandas.Categorical":
        """`labels` as the categories "0", "1" and so on, which is what a scanpy `obs` column holds."""
        import pandas

        return pandas.Categorical.from_codes(self.labels, [str(number) for number in range(len(self))])

    @cached_property
    def memberships(self) -> dict[Any, list[int]]:
        """Each node's communities."""
        return self._by_node(self._cover.memberships()[1])

    def _by_node(self, values: NDArray[Any]) -> dict[Any, list[Any]]:
        """Each node's share of a value for each membership."""
        offsets, flat = self._cover.memberships()[0], values.tolist()
        starts, ends = (self._game.network.in_input_order(part).tolist() for part in (offsets[:-1], offsets[1:]))
        return {node: flat[start:end] for node, start, end in zip(self.nodes, starts, ends)}

    @cached_property
    def strengths(self) -> dict[Any, dict[int, float]] | None:
        """How strongly each node belongs to each of its communities: in auto, or in reassign with `legitimacy`."""
        strengths = self._outcome.strengths()
        if strengths is None:
            return None
        values = self._by_node(strengths)
        return {node: dict(zip(held, values[node])) for node, held in self.memberships.items()}

    @cached_property
    def levels(self) -> list[list[list[Any]]]:
        """The communities on each level, the finest first, so that `level=1` gives `levels[0]`.

        A game without a hierarchy has one level.
        """
        network = self._game.network
        return [network.lists(level) for level in self._outcome.levels(network.threads) or [self._cover]]

    @cached_property
    def tree(self) -> list[Community]:
        """The nested communities, of which the chosen ones are `communities`. `leaf_size` caps its leaves."""
        network = self._game.network
        members, shape = self._outcome.tree(network.threads)
        branches = enumerate(zip(shape, network.lists(members)))
        return [Community(number, *place, nodes) for number, (place, nodes) in branches]

    @cached_property
    def trace(self) -> Trace | None:
        """The single moves that ended the search, if `detect` was given `trace=True`."""
        trace = self._outcome.trace()
        if trace is None:
            return None
        moves = [Move(self._game.network.nodes[move[0]], *move[1:]) for move in trace[1]]
        return Trace(self._game.network.lists(trace[0]), moves)

    def verify(self) -> Move | None:
        """The move that pays most, or None in an equilibrium. See `nashnet.verify`."""
        return self._game.verify(self._cover)

    def unstable(self) -> list[Move]:
        """The best move of each node that would gain if no constraint or pin held it, the highest payoff first."""
        return self._game.unstable(self._cover)

    def explain(
        self,
        nodes: Iterable[Hashable] | None = None,
        *,
        least_settled: int | None = 10,
        moves: int | None = 5,
        seeds: int | None = None,
        progress: Watcher = False,
    ) -> list[Explanation]:
        """Say why nodes are where they are. See `nashnet.explain`."""
        counts = {"least_settled": least_settled, "moves": moves, "seeds": seeds}
        return self._game.explain(self._cover, nodes, counts, progress)

    def score(
        self, truth: Communities | None = None, *, restrict: bool = False, resolution: float = 1.0
    ) -> dict[str, float | None]:
        """Measure the communities, and compare them with a truth. See `nashnet.score`."""
        return measure(self._game.network, self._cover, truth, restrict, resolution)

    def describe(self, resample: int | None = None, *, progress: Watcher = False) -> Descriptions:
        """Say what each community is and, with `resample`, how sure it is. See `nashnet.describe`."""
        return describe(self._game, self._cover, resample, progress)

    def write(self, path: Path, format: str | None = None) -> None:
        """Write the communities. GraphML and GEXF hold the whole graph, with its node and edge attributes.

        Args:
            path: The file, which is replaced only once the new one is whole.
            format: "lines", "csv", "json", "graphml" or "gexf". By default the extension says.
        """
        network, name = self._game.network, (format or os.fspath(path)).lower()
        is_whole = name.removesuffix(".gz").endswith(("graphml", "gexf"))
        _native.write(_output.with_all_attributes(network) if is_whole else network.native, self._cover, path, format)

    def annotate(self, graph: Any, name: str = "community") -> None:
        """Put `labels` on the nodes of a NetworkX or igraph graph, as the attribute `name`."""
        _output.annotate(graph, name, dict(zip(self.nodes, self.labels.tolist())))

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each node in each of its communities: `node`, `community`, and `strength` if there is one."""
        import pandas

        offsets, held = self._cover.memberships()
        positions = self._game.network.positions
        places = np.repeat(np.arange(len(self.nodes)) if positions is None else positions, np.diff(offsets))
        rows = np.argsort(places, kind="stable")
        # An index keeps a mix of types as it is, where a Series would turn 1 and 2.5 into floats.
        nodes = pandas.Index(self.nodes, dtype=object, tupleize_cols=False).take(places[rows])
        if len(set(map(type, self.nodes))) == 1:
            nodes = nodes.infer_objects()
        table = pandas.DataFrame({"node": nodes, "community": held[rows].astype(np.int64)})
        strengths = self._outcome.strengths()
        return table if strengths is None else table.assign(strength=strengths[rows])

    def to_svg(
        self,
        title: str = "",
        *,
        picture: Literal["graph", "communities", "matrix", "tree", "hierarchy", "legitimacy", "rm"] = "graph",
        color_by: Any = None,
        positions: Any = None,
        descriptions: Sequence[str] | None = None,
        legend: bool | None = None,
        names: bool | None = None,
        max_nodes: int | None = None,
        max_communities: int | None = None,
    ) -> str:
        """A picture, by default of the graph, or above 5,000 nodes of its communities.

        Args:
            title: The heading.
            picture: "matrix" is a heat map of the weights, which suits correlations, and "tree" shows `tree`.
            color_by: The name of an attribute, or a value for each node, by node or in the order of `nodes`.
            positions: An x and a y for each node, given in the same ways, or the names of two attributes.
            descriptions: What the legend says of each community. By default it is what `describe` says.
            legend: Whether to number and describe the largest communities.
            names: Whether to write the nodes' names.
            max_nodes: The most nodes to draw one by one.
            max_communities: How many of the largest communities to show.
        """
        options: dict[str, Any] = {"color_by": color_by, "positions": positions, "descriptions": descriptions}
        options |= {"legend": legend, "names": names, "max_nodes": max_nodes, "max_communities": max_communities}
        _output.require_picture(picture, options)
        return self._draw(picture, title, options)

    def to_html(self, title: str = "", *, positions: Any = None, descriptions: Sequence[str] | None = None) -> str:
        """A page to zoom, search, click and go down the tree, which needs no other file. See `to_svg`."""
        return self._draw("page", title, {"positions": positions, "descriptions": descriptions})

    def _draw(self, picture: str, title: str, options: dict[str, Any]) -> str:
        network = self._game.network
        if picture in ("tree", "page"):
            options["tree"] = self._outcome.tree(network.threads)
        if picture in ("hierarchy", "page"):
            options["levels"] = self._outcome.levels(network.threads) or [self._cover]
        return _output.draw(network, self._cover, picture, options | {"title": title, "seed": self.seed})

    def __getstate__(self) -> dict[str, Any]:
        return _stored.store(self._game, self._outcome)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Result.__init__(self, *_stored.restore(state))

    def _repr_svg_(self) -> str:
        # A notebook keeps its pictures, and each node or edge takes tens of bytes.
        is_large = len(self.nodes) > 500 or self._game.network.native.edge_count > 5000
        return self.to_svg(picture="communities" if is_large else "graph")

    def __len__(self) -> int:
        return len(self._cover)

    def __iter__(self) -> Iterator[list[Any]]:
        return iter(self.communities)

    def __repr__(self) -> str:
        return f"<nashnet.Result of {self.game}: {len(self)} communities of {len(self.nodes)} nodes, {self.stop}>"
