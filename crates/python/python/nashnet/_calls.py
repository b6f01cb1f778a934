"""The calls that take a graph.

Each releases the GIL while it works and stops at Ctrl-C. Bad input raises ValueError or TypeError, a file that cannot
be opened raises OSError, and what was assumed is issued as a `nashnet.Note` warning.
"""

from collections.abc import Hashable, Iterable
from typing import Any, Unpack

from . import _describe
from ._game import Game, measure
from ._groups import to_cover
from ._moves import Explanation, Move
from ._network import Network
from ._notes import warn
from ._options import Communities, FurtherOptions, GameName, GameOptions, GraphOptions, require_known
from ._progress import Watcher, reporting
from ._result import Result
from ._values import is_instance


def _with_table(options: Any, nodes: Any) -> Any:
    """The options with the table that was given as `nodes`."""
    if nodes is not None and options.get("node_table") is not None:
        raise TypeError("`nodes` and `node_table` are the same option; give one")
    return options if nodes is None else {**options, "node_table": nodes}


def detect(
    graph: Any,
    *,
    game: GameName = "auto",
    resolution: float | None = None,
    partition: bool = False,
    communities: int | None = None,
    level: int | None = None,
    leaf_size: int | None = None,
    within: Communities | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    weight: Hashable | None = ...,
    directed: bool | None = None,
    signed: bool = False,
    nodes: Any = None,
    seed: int = 0,
    threads: int | None = None,
    start: Communities | None = None,
    restarts: int = 1,
    max_rounds: int | None = None,
    time_limit: float | None = None,
    trace: bool = False,
    progress: Watcher = False,
    **options: Unpack[FurtherOptions],
) -> Result:
    """Find the communities of a graph.

    Args:
        graph: A NetworkX or igraph graph, a SciPy sparse or NumPy matrix, a pandas table of edges, or a path. A dict
            of them is a graph with layers.
        game: "auto" needs no parameters, and "reassign" gives a partition of high modularity.
        resolution: Higher gives smaller communities. The default is 1.
        partition: Give each node exactly one community.
        communities: Find exactly this many communities.
        level: Return this level of the hierarchy, counted from 1, the finest.
        leaf_size: Divide the result's `tree` until no leaf has more nodes than this.
        within: Divide each of these communities, and list only their nodes. The others have the label -1.
        min_size: The fewest nodes in a community.
        max_size: The most nodes in a community.
        weight: The edge attribute or column of weights. By default it is "weight" if there is one. None ignores
            weights.
        directed: Whether edges have a direction. By default the graph says.
        signed: Whether weights may be negative.
        nodes: A table with a row for each node. `attributes` names the columns to play with.
        seed: One seed gives one result, on any number of threads.
        threads: The number of threads. The default is all cores.
        start: Communities to start from. A node that they leave out starts alone.
        restarts: Play this many times, and keep the result with the highest potential.
        max_rounds: Stop after this many rounds.
        time_limit: Stop after about this many seconds.
        trace: Record the single moves that end the search, as the result's `trace`.
        progress: True writes a line to standard error. A function gets a `Progress` up to ten times a second.
        **options: `pin`, `must_link`, `bipartite` and the others of `nashnet.GameOptions`.

    Returns:
        The communities, in the caller's own nodes.

    Raises:
        ValueError: The graph or an option is invalid, or the options cannot hold together.
        TypeError: An argument has the wrong type, or is no option.
    """
    given: Any = {
        "game": game,
        "resolution": resolution,
        "partition": partition,
        "communities": communities,
        "level": level,
        "leaf_size": leaf_size,
        "within": within,
        "min_size": min_size,
        "max_size": max_size,
        "directed": directed,
        "signed": signed,
        "seed": seed,
        "threads": threads,
        **options,
    }
    if weight is not ...:
        given["weight"] = weight
    limits = {"restarts": restarts, "max_rounds": max_rounds, "time_limit": time_limit, "trace": trace}
    played = Game(graph, _with_table(given, nodes), limits)
    first = None if start is None else to_cover(played.network, start, "`start`")
    with reporting(progress) as report:
        found = Result(played, played.native.solve(first, report))
    warn(found.notes)
    if found.stop not in ("equilibrium", "unchecked"):
        warn([f"play stopped early ({found.stop}), so the communities may not be an equilibrium"])
    return found


def verify(graph: Any, found: Communities, /, *, nodes: Any = None, **options: Unpack[GameOptions]) -> Move | None:
    """Check that communities are an equilibrium, whoever found them.

    Args:
        graph: As in `detect`.
        found: Communities that hold every node: collections of nodes, a label for each node, or a path.
        nodes: As in `detect`.
        **options: Those of `nashnet.GameOptions` that the communities are to be an equilibrium under.

    Returns:
        The move that pays most, or None if no move pays.
    """
    game = Game(graph, _with_table(options, nodes))
    return game.verify(to_cover(game.network, found, "the communities"))


def explain(
    graph: Any,
    found: Communities,
    /,
    nodes: Iterable[Hashable] | None = None,
    *,
    least_settled: int | None = 10,
    moves: int | None = 5,
    seeds: int | None = None,
    progress: Watcher = False,
    **options: Unpack[GameOptions],
) -> list[Explanation]:
    """Say why nodes are where they are, in any game but coalition, whose players are not nodes.

    Args:
        graph: As in `detect`.
        found: As in `verify`.
        nodes: The nodes to explain. Without them, those nearest to moving are. A node table is `node_table` here.
        least_settled: How many nodes that is, or None for all that are not pinned.
        moves: How many of a node's best other moves to give, or None for all.
        seeds: Play again with this many other seeds, and give each node's confidence.
        progress: As in `detect`.
        **options: As in `verify`.

    Returns:
        An explanation for each of `nodes` in their order, or for the least settled node first.
    """
    if is_instance(nodes, "pandas", "DataFrame"):
        options, nodes = _with_table(options, nodes), None
    game = Game(graph, options)
    counts = {"least_settled": least_settled, "moves": moves, "seeds": seeds}
    return game.explain(to_cover(game.network, found, "the communities"), nodes, counts, progress)


def describe(
    graph: Any,
    found: Communities,
    /,
    resample: int | None = None,
    *,
    nodes: Any = None,
    progress: Watcher = False,
    **options: Unpack[GameOptions],
) -> _describe.Descriptions:
    """Say what each community is and, with `resample`, how sure it is.

    Args:
        graph: As in `detect`. The attributes of its nodes are described, whether they are played or not.
        found: Communities from any source, as in `score`.
        resample: Play again on this many copies of the graph, each without a random tenth of its edges.
        nodes: As in `detect`.
        progress: As in `detect`.
        **options: Those of `nashnet.GameOptions` to play again under.

    Returns:
        A row for each community, in their order.
    """
    game = Game(graph, _with_table(options, nodes))
    return _describe.describe(game, to_cover(game.network, found, "the communities"), resample, progress)


def score(
    graph: Any,
    found: Communities,
    /,
    truth: Communities | None = None,
    *,
    restrict: bool = False,
    resolution: float = 1.0,
    threads: int | None = None,
    nodes: Any = None,
    **options: Unpack[GraphOptions],
) -> dict[str, float | None]:
    """Measure communities, and compare them with a truth.

    Args:
        graph: As in `detect`.
        found: Collections of nodes, a label for each node, or a path. They need not hold every node.
        truth: Known communities, in any of the same forms.
        restrict: Compare only the nodes that the truth covers.
        resolution: The resolution of modularity.
        threads: The number of threads. The default is all cores.
        nodes: As in `detect`.
        **options: Those of `nashnet.GraphOptions`.

    Returns:
        The measures by name, such as "modularity", "ami" and "f1". One that is undefined, such as "ami" where
        communities overlap, is None.
    """
    require_known(options, GraphOptions)
    network = Network(graph, _with_table(options, nodes), threads)
    return measure(network, to_cover(network, found, "the communities"), truth, restrict, resolution)
