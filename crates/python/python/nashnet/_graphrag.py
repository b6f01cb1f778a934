"""GraphRAG's call of `graspologic_native.hierarchical_leiden`."""

from collections.abc import Iterable, Mapping
from itertools import repeat
from numbers import Integral
from typing import NamedTuple

from . import _native


class HierarchicalCluster(NamedTuple):
    """A node in one of its clusters.

    Attributes:
        node: The node.
        cluster: The cluster's id, which no other on any level has.
        parent_cluster: The id of the cluster that it is a part of, or None on level 0.
        level: The level, from 0 for the coarsest.
        is_final_cluster: Whether the cluster is not divided further.
    """

    node: str
    cluster: int
    parent_cluster: int | None
    level: int
    is_final_cluster: bool


def hierarchical_leiden(
    edges: Iterable[tuple[str, str, float]],
    starting_communities: Mapping[str, int] | None = None,
    resolution: float = 1.0,
    randomness: float = 0.001,
    iterations: int = 1,
    use_modularity: bool = True,
    max_cluster_size: int = 1000,
    seed: int | None = None,
    max_local_moving_iterations: int | None = None,
) -> list[HierarchicalCluster]:
    """Cluster a graph with the game reassign, and divide the clusters until none is too large.

    It stands in for the function of this name in graspologic-native.

    Args:
        edges: Tuples of two nodes as text and a weight. Repeated edges add up.
        starting_communities: The clusters that the search starts from. Each id passes to the cluster of level 0 that
            has the most of its nodes. A node that is left out starts alone, and one that has no edge is skipped.
        resolution: Higher gives smaller clusters on level 0.
        randomness: Ignored, since it tunes Leiden's own search.
        iterations: Ignored, since play goes on to an equilibrium.
        use_modularity: Play for modularity, and not for the constant Potts model.
        max_cluster_size: No final cluster has more nodes than this, even where there is no structure.
        seed: One seed gives one result. The default is 0.
        max_local_moving_iterations: Ignored, as `iterations` is.

    Returns:
        A row for each node on each level that it reaches, by level. Each node has one final cluster.
    """
    if max_cluster_size < 1:
        raise ValueError(f"`max_cluster_size` is {max_cluster_size}; expected 1 or more")
    start = list((starting_communities or {}).items())
    for node, cluster in start:
        if not (isinstance(node, str) and isinstance(cluster, Integral) and 0 <= int(cluster) < 2**32):
            raise ValueError(f"`starting_communities` holds {node!r}: {cluster!r}; expected text and an id from 0")
    keywords = {"resolution": resolution, "use_modularity": use_modularity, "max_cluster_size": max_cluster_size}
    names, clusters = _native.clusters(edges, start, keywords | {"seed": seed})
    rows: list[HierarchicalCluster] = []
    for *facts, members in clusters:
        # This spares each row the call of a constructor that is written in Python.
        fields = zip(map(names.__getitem__, members), *map(repeat, facts))
        rows.extend(map(tuple.__new__, repeat(HierarchicalCluster), fields))
    return rows
