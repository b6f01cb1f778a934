"""The keywords that the calls share."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypedDict

GameName: TypeAlias = Literal["auto", "cfg-noncoop", "reassign", "coalition", "shapley-diffusion"]

Path: TypeAlias = str | os.PathLike[str]

Communities: TypeAlias = Iterable[Iterable[Hashable]] | Iterable[Hashable] | Mapping[Any, Hashable] | Path
"""Collections of nodes, a label for each node (in order, or by node in a mapping or Series), or a file."""


@dataclass(frozen=True, eq=False)
class Pairwise:
    """A gain of your own, which plays as fast as modularity does.

    A node gains the affinity of each neighbour with whom it shares a community, less `penalty` times its mass times
    the mass of each fellow member. Modularity has the weights for affinities, the degrees for masses, and a penalty of
    1 / (2 * total weight).

    Attributes:
        affinity: A finite number for each edge, in the input's order of edges. For a matrix it is a matrix of the
            same shape, or one number for each of a sparse matrix's `data`.
        mass: A number for each node, zero or more, in the input's order of nodes.
        penalty: The factor on products of masses, zero or more.
    """

    affinity: Any
    mass: Any
    penalty: float = 1.0


class _FurtherGraphOptions(TypedDict, total=False):
    bipartite: bool
    source: Hashable
    target: Hashable
    read: Mapping[str, Any]
    layer_column: Hashable | None
    layer: Any
    node_table: Any
    node_column: Hashable | None
    attributes: Any
    tags: Any
    features: Any
    fix_weight: Mapping[Any, float] | None


class FurtherOptions(_FurtherGraphOptions, total=False):
    """Those of `GameOptions` that the signature of `detect` does not spell out."""

    pin: Communities | None
    paper: bool
    must_link: Iterable[Iterable[Hashable]] | None
    cannot_link: Iterable[Iterable[Hashable]] | None
    barber: bool
    potts: float | None
    gain: Literal["modularity", "map-equation", "surprise"] | Pairwise | None
    label_price: float | None
    regroup: bool
    sender_receiver: bool
    legitimacy: float | None
    alpha: Sequence[float] | None
    upper_alpha: float | None
    beta: float | None
    condition_3: bool
    diffusion: Literal["egadm", "gadm", "none"] | None
    trials: int | None
    mutation: float | None


class GraphOptions(_FurtherGraphOptions, total=False):
    """How a graph is read. Every call that takes a graph takes these keywords.

    Attributes:
        weight: The edge attribute or column of weights. By default it is "weight" if there is one. None ignores
            weights, in a matrix too.
        directed: Whether edges have a direction. By default a graph object or a file says, a table's have none, and
            a matrix's have one unless it is symmetric. Where direction is ignored, opposite arcs add up.
        signed: Whether weights may be negative.
        bipartite: Whether the graph has two sides. They are a matrix's rows and columns, the two columns of a table
            or a file, NetworkX's node attribute "bipartite" or igraph's "type".
        source: The column of each edge's first node. By default it is "source" or "from", or else the first.
        target: The column of each edge's second node. By default it is "target" or "to", or else the second.
        read: Further options for files, named as on the command line, such as `{"delimiter": ";"}`.
        layer_column: The column or edge attribute that names each edge's layer, or "key" for a multigraph's keys. A
            dict of graphs has layers without it.
        layer: Further layers: a graph, a list of graphs, or a dict of them by name.
        node_table: A table, a dict of dicts or a file with a row for each node. It changes no community without
            `attributes`. `detect`, `verify`, `describe` and `score` also take it as `nodes`.
        node_column: The column of that table that names the nodes. By default it is the one that has most of them.
        attributes: The columns of that table, or attributes of the graph's own nodes, to play with, or "all" for all
            but ids. Nodes that only the table has then join the graph without links.
        tags: Words or tags to play with: rows of a node, a tag and perhaps a count, a dict of each node's words, a
            matrix of counts, or a file.
        features: A dense or sparse matrix to play with, or a dict of them by name. Rows follow the input's nodes.
        fix_weight: How much some layers or played attributes count, by name. The game decides for the others.
    """

    weight: Hashable | None
    directed: bool | None
    signed: bool


class GameOptions(GraphOptions, FurtherOptions, total=False):
    """The game and its parameters, with `GraphOptions`. One that the game does not take is a ValueError.

    Attributes:
        game: The game. The default is "auto".
        seed: One seed gives one result, on any number of threads. The default is 0.
        threads: The number of threads. The default is all cores.
        pin: Communities whose nodes never move. Other nodes may join them.
        paper: Play the rule as it was published.
        resolution: Higher gives smaller communities. The default is 1.
        partition: Give each node exactly one community.
        level: Return this level of the hierarchy, counted from 1, the finest.
        leaf_size: Divide the result's `tree` until no leaf has more nodes than this.
        within: Divide each of these communities, and list only their nodes (auto, reassign).
        communities: Find exactly this many communities.
        min_size: The fewest nodes in a community.
        max_size: The most nodes in a community.
        must_link: Groups of two or more nodes that must share a community.
        cannot_link: Groups of two or more nodes of which no two may share a community.
        barber: Play Barber's modularity on a bipartite graph (reassign, cfg-noncoop).
        potts: Play the constant Potts gain at this density (reassign, cfg-noncoop).
        gain: Play "modularity", "map-equation", "surprise" or a Pairwise of your own (reassign, cfg-noncoop).
        label_price: The price of each community after a node's first (cfg-noncoop, shapley-diffusion).
        regroup: Move whole groups from `start` too, and not only single nodes (reassign).
        sender_receiver: Give each node one community as a sender and one as a receiver (reassign).
        legitimacy: Also put a node in each community of which it is linked to this share (reassign).
        alpha: The weight of a coalition's cost on level 1, 2 and so on (coalition).
        upper_alpha: That weight on the other levels (coalition).
        beta: Up to 1; lower gives smaller coalitions (coalition).
        condition_3: Apply the paper's limit on a coalition's inner edges (coalition).
        diffusion: How information spreads; "none" takes the weights as measured flows (shapley-diffusion).
        trials: How many runs of the diffusion to average (shapley-diffusion).
        mutation: The probability that EGADM flips a bit (shapley-diffusion).
    """

    game: GameName
    seed: int
    threads: int | None
    resolution: float | None
    partition: bool
    level: int | None
    communities: int | None
    leaf_size: int | None
    within: Communities | None
    min_size: int | None
    max_size: int | None


def require_known(given: Iterable[str], known: Any) -> None:
    """Refuse a keyword that the TypedDict `known` lacks."""
    for name in given:
        if name not in known.__optional_keys__:
            raise TypeError(f"there is no option `{name}`; nashnet.{known.__name__} lists them")


def require_threads(threads: int | None) -> None:
    """Refuse a number of threads that is surely a slip."""
    if threads is not None and threads not in range(1, 1025):
        raise ValueError(f"`threads` is {threads!r}; expected 1 to 1024")
