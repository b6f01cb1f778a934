"""Communities followed through time."""

import os
import threading
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias, TypeVar, Unpack

from . import _native
from ._groups import to_cover
from ._history import History, table
from ._names import Names
from ._network import Network
from ._options import Communities, GraphOptions, Path, require_known, require_threads
from ._progress import Watcher, reporting
from ._tables import as_table
from ._tree import Community
from ._windows import windows

if TYPE_CHECKING:
    import pandas

_T = TypeVar("_T")

Edges: TypeAlias = Iterable[Sequence[Any]] | Any
"""Tuples, or a table of edges."""


@dataclass(frozen=True)
class Event:
    """A change to communities, which go by their stable ids.

    Attributes:
        kind: "birth", "death", "growth", "shrinking", "merge", "split" or "return".
        before: The communities before: none for a birth or a return, several for a merge.
        after: The communities after: none for a death, several for a split.
        size_before: The number of their members before.
        size_after: The number of their members after.
    """

    kind: str
    before: list[int]
    after: list[int]
    size_before: int
    size_after: int


@dataclass(frozen=True)
class Step:
    """What a snapshot or an update did.

    Attributes:
        events: What happened to the communities.
        stop: Why play ended.
        resolution: The resolution of modularity, given or chosen, if that is the gain.
        moves: The moves made.
        changed: In the game auto, the ids of the tree's communities that began, ended or have other members.
    """

    events: list[Event]
    stop: str
    resolution: float | None
    moves: int
    changed: list[int] = field(default_factory=list)


class Tracker:
    """Follows the communities of one network through snapshots and updates, under ids that stay.

    It can be pickled. Threads that change it take turns.
    """

    def __init__(
        self,
        *,
        game: Literal["dynamic", "auto"] = "dynamic",
        leaf_size: int | None = None,
        memory: float | None = None,
        gain: Literal["modularity", "similarity"] | None = None,
        resolution: float | None = None,
        paper: bool = False,
        start: Literal["all", "previous", "alone"] | None = None,
        overlap: bool = False,
        growth_threshold: float | None = None,
        seed: int = 0,
        threads: int | None = None,
    ) -> None:
        """Make a tracker of an empty network.

        Args:
            game: "auto" follows the tree of `nashnet.detect`, and changes it only where the graph changes. It takes
                none of the options from `memory` to `overlap`.
            leaf_size: The most nodes in a leaf of that tree.
            memory: How much a snapshot counts against the next, from 0 to below 1.
            gain: What nodes play for. The default is modularity at a resolution chosen from the graph.
            resolution: The resolution of modularity. Higher gives smaller communities.
            paper: Play D-GT as published.
            start: What each snapshot starts from: all of a node's past communities, its last, or one of its own.
            overlap: Let a node be in several communities.
            growth_threshold: The change in size that counts as growth or shrinking.
            seed: One seed gives one result.
            threads: The number of threads. The default is all cores.
        """
        require_threads(threads)
        keywords = {"memory": memory, "gain": gain, "resolution": resolution, "paper": paper, "start": start}
        others: dict[str, Any] = {"overlap": overlap, "growth_threshold": growth_threshold, "seed": seed}
        others |= {"game": game, "leaf_size": leaf_size}
        self._native = _native.Tracker(keywords | others, threads)
        self._names, self._threads = Names(), threads
        self._lock, self._is_playing = threading.RLock(), False

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Keep other threads from changing the tracker."""
        with self._lock:
            if self._is_playing:
                raise RuntimeError("a tracker cannot be changed from its own `progress` function")
            self._is_playing = True
            try:
                yield
            finally:
                self._is_playing = False

    def observe(
        self,
        graph: Any,
        known: Communities | None = None,
        *,
        progress: Watcher = False,
        **options: Unpack[GraphOptions],
    ) -> Step:
        """Take the next snapshot. After an error or Ctrl-C the tracker is as it was.

        Args:
            graph: As in `nashnet.detect`. Its nodes are matched to the earlier ones that they equal.
            known: Groups that are known in advance. Their nodes start there, and are free to move.
            progress: As in `nashnet.detect`.
            **options: Those of `nashnet.GraphOptions`.
        """
        require_known(options, GraphOptions)
        with self._turn():
            network = Network(graph, options, self._threads, self._names)
            groups = None if known is None else to_cover(network, known, "`known`")
            return self._observe(network.native, groups, progress)

    def _observe(self, graph: _native.Graph, known: _native.Cover | None, progress: Watcher) -> Step:
        with reporting(progress) as report:
            return _step(self._native.observe(graph, known, report))

    def track(
        self,
        series: Any,
        *,
        window: str | float | timedelta | None = None,
        step: str | float | timedelta | None = None,
        cumulative: bool = False,
        origin: Any = None,
        time: Hashable | None = None,
        progress: Watcher = False,
        **options: Unpack[GraphOptions],
    ) -> History:
        """Take a series of snapshots, as `nashnet track` does. After an error or Ctrl-C the earlier ones stay taken.

        Args:
            series: Graphs in order of time, in a list or in a dict by their names. With `window`, a table of
                timestamped edges or its path. Every window is a new snapshot, even if an earlier call began it.
            window: The length of a window: "30min", "12h", "7d", "2w", "1mo", "1y", or a number in the times' unit.
            step: How far a window slides. The default is its length.
            cumulative: Keep the start of the window, and let it grow by its length each time.
            origin: Where the first window starts. The default is the first edge's day or hour.
            time: The column of times. By default it is found as in a file.
            progress: As in `nashnet.detect`.
            **options: Those of `nashnet.GraphOptions`.
        """
        require_known(options, GraphOptions)
        cutting = {"step": step, "cumulative": cumulative or None, "origin": origin}
        if step is not None and cumulative:
            raise ValueError("`step` cannot be used with `cumulative`: such a window grows by its length")
        graphs: Iterable[tuple[Any, _native.Graph]]
        if window is not None:
            graphs = windows(series, cutting | {"window": window}, time, options, self._names, self._threads)
        elif given := [name for name, value in (cutting | {"time": time}).items() if value is not None]:
            raise ValueError(f"`{given[0]}` needs a `window`")
        elif isinstance(series, str | os.PathLike) or as_table(series) is not None:
            raise TypeError("a table or a path needs a `window`; pass a list of them to take each as a snapshot")
        else:
            named = series.items() if isinstance(series, Mapping) else enumerate(series, self.steps)
            graphs = ((name, Network(graph, options, self._threads, self._names).native) for name, graph in named)
        with self._turn():
            history = History([], [], [], None if self._native.leaf_size is None else [])
            for name, graph in graphs:
                history.steps.append(self._observe(graph, None, progress))
                history.times.append(name)
                history.found.append(self.communities)
                if history.leaves is not None:
                    history.leaves.append(self._leaves(history.found[-1]))
        return history

    def update(
        self,
        *,
        remove: Edges = (),
        remove_nodes: Iterable[Hashable] = (),
        add_nodes: Iterable[Hashable] = (),
        insert: Edges = (),
        set_weight: Edges = (),
    ) -> Step:
        """Change the present snapshot and return to equilibrium, in a time that follows the size of the change.

        The changes take effect in the order below. If one is invalid, none does. After Ctrl-C they have taken effect,
        but the communities may not be an equilibrium. Edges may also be a table, which is read as a graph is.

        Args:
            remove: Edges to remove, as pairs of nodes.
            remove_nodes: Nodes to remove, with their edges.
            add_nodes: Nodes to add.
            insert: Edges to add, as (node, node) or (node, node, weight). A weight adds to that of an existing edge.
            set_weight: Edges with their new weights, as (node, node, weight).
        """
        with self._turn():
            find, add = self._names.find, self._names.add
            changes = [("remove", find(a), find(b), 0.0) for a, b, _ in _edges(remove, "remove", (2,))]
            changes += [("remove_nodes", find(node), "", 0.0) for node in _nodes(remove_nodes, "remove_nodes")]
            changes += [("add_nodes", add(node), "", 0.0) for node in _nodes(add_nodes, "add_nodes")]
            for kind, edges, lengths in (("insert", insert, (2, 3)), ("set_weight", set_weight, (3,))):
                changes += [(kind, add(a), add(b), weight) for a, b, weight in _edges(edges, kind, lengths)]
            return _step(self._native.update(changes))

    @property
    def communities(self) -> dict[int, list[Any]]:
        """The members of each community of the present snapshot, by its id."""
        return {number: self._nodes(names) for number, names in self._native.communities()}

    @property
    def tree(self) -> list[Community]:
        """In the game auto, every community of the tree under its lasting id."""
        return [Community(*branch[:4], self._nodes(branch[4])) for branch in _of_tree(self._native.tree())]

    def _nodes(self, names: list[str]) -> list[Any]:
        nodes = self._names.by_name
        return [nodes.get(name, name) for name in names]

    def _leaves(self, communities: dict[int, list[Any]]) -> dict[Any, Any]:
        nodes = [node for members in communities.values() for node in members]
        return dict(zip(nodes, _of_tree(self._native.leaves_of(list(map(self._names.find, nodes))))))

    def leaf_of(self, node: Hashable) -> int | None:
        """In the game auto, the id of a node's leaf, or None if the node is absent."""
        return _of_tree(self._native.leaves_of([self._names.find(node)]))[0]

    def community_of(self, node: Hashable) -> int | None:
        """The id of a node's main community, or None if the node is absent."""
        return self._native.community_of(self._names.find(node))

    @property
    def steps(self) -> int:
        """The number of snapshots and updates taken."""
        return self._native.steps

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each node in each of its communities: `node`, `community`, and with a leaf size `leaf`."""
        with self._lock:
            communities = self.communities
            leaves = None if self._native.leaf_size is None else self._leaves(communities)
        found = table([(node, key) for key, members in communities.items() for node in members], "node community")
        return found if leaves is None else found.assign(leaf=list(leaves.values()))

    def save(self, path: Path) -> None:
        """Write the file that `load` and `nashnet track --resume` open. It holds each node as its `str`."""
        with self._lock:
            if self._names.marked:
                raise ValueError(
                    "two nodes have the same `str`, so a file could not tell them apart; pickle the tracker"
                )
            self._native.save(path)

    @classmethod
    def load(cls, path: Path, *, threads: int | None = None) -> Self:
        """Open a saved tracker. Each node is text until a snapshot or an update brings the node with that `str`."""
        tracker = cls(threads=threads)
        tracker._native = _native.Tracker.load(path, threads)
        return tracker

    def __getstate__(self) -> tuple[bytes, dict[Hashable, str], bool, int | None]:
        with self._lock:
            return self._native.to_bytes(), dict(self._names.by_node), self._names.marked, self._threads

    def __setstate__(self, state: tuple[bytes, dict[Hashable, str], bool, int | None]) -> None:
        self._names = names = Names()
        self._lock, self._is_playing = threading.RLock(), False
        saved, by_node, names.marked, self._threads = state
        names.by_node, names.by_name = dict(by_node), {name: node for node, name in by_node.items()}
        self._native = _native.Tracker.from_bytes(saved, self._threads)


def _step(step: tuple[list[tuple[str, list[int], list[int], int, int]], str, float | None, int, list[int]]) -> Step:
    return Step([Event(*event) for event in step[0]], *step[1:])


def _of_tree(found: list[_T] | None) -> list[_T]:
    if found is None:
        raise ValueError('this tracker has no tree; make one with game="auto"')
    return found


def _nodes(nodes: Iterable[Hashable], what: str) -> Iterable[Hashable]:
    if isinstance(nodes, str):
        raise TypeError(f"`{what}` is {nodes!r}; expected a list of nodes, such as [{nodes!r}]")
    return nodes


def _edges(edges: Edges, what: str, lengths: tuple[int, ...]) -> Iterable[tuple[Any, Any, float]]:
    if (columns := as_table(edges)) is not None:
        if len(columns.labels) < min(lengths):
            raise ValueError(f"`{what}` needs a table of {min(lengths)} columns, and this has {columns.labels}")
        yield from _rows(edges, weighted=max(lengths) > 2)
        return
    for edge in edges:
        if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) not in lengths:
            shapes = " or ".join("(node, node, weight)" if length == 3 else "(node, node)" for length in lengths)
            raise ValueError(f"`{what}` holds {edge!r}; expected {shapes}")
        yield edge[0], edge[1], float(edge[2]) if len(edge) == 3 else 1.0


def _rows(edges: Any, weighted: bool) -> Iterable[tuple[Any, Any, float]]:
    """A table's edges. The tracker decides on their direction and their signs."""
    options: GraphOptions = {"directed": True, "signed": True}
    network = Network(edges, options if weighted else options | {"weight": None}, None)
    parts, nodes = _native.graph_parts(network.native), network.nodes
    rows = zip(*(parts[name].tolist() for name in ("sources", "targets", "weights")))
    return ((nodes[source], nodes[target], weight) for source, target, weight in rows)
