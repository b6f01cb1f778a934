"""The NetworkX backend named "nashnet", which serves the Louvain and Leiden functions with the game reassign.

`threshold` and `theta` only tune NetworkX's own search, and are ignored. NetworkX passes every argument of its
function, defaults included, so `metric` keeps its default here only where NetworkX has none: before version 3.7.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from ._calls import detect
from ._options import Pairwise
from ._result import Result

Partition: TypeAlias = list[set[Any]]


def convert_from_nx(graph: Any, *_args: Any, **_kwargs: Any) -> Any:
    """The graph itself, which is read at each call. NetworkX's cache of it is then never out of date."""
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Results are already in NetworkX's form."""
    return result


def leiden_communities(
    G: Any,
    weight: Hashable | None = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Any = None,
    *,
    metric: str = "modularity",
    theta: float | None = None,
) -> Partition:
    """See `networkx.community.leiden_communities`."""
    if max_level is not None and max_level <= 0:
        raise ValueError("max_level argument must be a positive integer or None")
    found = _play(G, weight, resolution, seed, metric)
    return _sets(found, found if max_level is None else _levels(found)[:max_level][-1])


def leiden_partitions(
    G: Any,
    weight: Hashable | None = "weight",
    resolution: float = 1,
    seed: Any = None,
    *,
    metric: str = "modularity",
    theta: float | None = None,
) -> Iterator[Partition]:
    """See `networkx.community.leiden_partitions`."""
    found = _play(G, weight, resolution, seed, metric)
    for level in _levels(found):
        yield _sets(found, level)


def louvain_communities(
    G: Any,
    weight: Hashable | None = "weight",
    resolution: float = 1,
    threshold: float | None = None,
    max_level: int | None = None,
    seed: Any = None,
) -> Partition:
    """See `networkx.community.louvain_communities`."""
    return leiden_communities(G, weight, resolution, max_level, seed)


def louvain_partitions(
    G: Any, weight: Hashable | None = "weight", resolution: float = 1, threshold: float | None = None, seed: Any = None
) -> Iterator[Partition]:
    """See `networkx.community.louvain_partitions`."""
    return leiden_partitions(G, weight, resolution, seed)


def _play(graph: Any, weight: Hashable | None, resolution: float, generator: Any, metric: str) -> Result:
    seed = 0 if generator is None else generator.randint(0, 2**31 - 1)
    if callable(weight):
        raise TypeError("`weight` is a function; expected the name of an edge attribute, or None")
    weights = np.array([1 if weight is None else data.get(weight, 1) for *_, data in graph.edges(data=True)], float)
    if metric == "cpm":
        # In a directed graph NetworkX charges each pair of nodes once in each direction.
        gain = Pairwise(weights, np.ones(len(graph)), resolution * (2 if graph.is_directed() else 1))
        return detect(graph, game="reassign", gain=gain, weight=None, seed=seed)
    if metric != "modularity":
        import networkx

        raise networkx.NetworkXError(f'`metric` is {metric!r}; expected "cpm" or "modularity"')
    if (weights < 0).any():
        raise ValueError("`weight` names negative weights, for which NetworkX's modularity is not defined")
    # An attribute that no edge has is no mistake in NetworkX.
    return detect(
        graph, game="reassign", resolution=resolution, weight=None if (weights == 1).all() else weight, seed=seed
    )


def _levels(found: Result) -> list[list[list[Any]]]:
    """From the finest level up to the communities found."""
    return [*(level for level in found.levels if len(level) > len(found)), found.communities]


def _sets(found: Result, communities: Iterable[list[Any]]) -> Partition:
    """In the graph's order of their last nodes."""
    places = {node: place for place, node in enumerate(found.nodes)}
    return [set(members) for members in sorted(communities, key=lambda members: places[members[-1]])]
