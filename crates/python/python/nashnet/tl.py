"""Clustering for scanpy, which is not imported here."""

import re
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _calls

__all__ = ["detect"]

_KEY = "nashnet"
_WEIGHT = "weight of "

# The arguments of scanpy, igraph and leidenalg that change the objective, each with what to pass instead.
_INSTEAD = {
    "partition_type": "`game` and `potts` choose the objective",
    "objective_function": "`game` and `potts` choose the objective",
    "initial_membership": "pass `start`",
    "max_comm_size": "pass `max_size`",
    "weights": "pass `adjacency`",
    "node_sizes": "pass a nashnet.Pairwise as `gain`",
    "node_weights": "pass a nashnet.Pairwise as `gain`",
    "within": "pass `restrict_to`",
    "partition": "each cell always gets one cluster",
    "seed": "pass `random_state`",
    "weight": "pass `use_weights`",
}


def detect(
    adata: Any,
    resolution: float | None = 1,
    *,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    key_added: str = _KEY,
    adjacency: Any = None,
    neighbors_key: str | Sequence[str] | None = None,
    obsp: str | Sequence[str] | None = None,
    directed: bool | None = None,
    use_weights: bool = True,
    random_state: Any = None,
    rng: Any = None,
    copy: bool = False,
    levels: bool = False,
    n_iterations: int | None = None,
    flavor: Literal["leidenalg", "igraph"] | None = None,
    **options: Any,
) -> Any:
    """Cluster cells, in place of `scanpy.tl.leiden`.

    It writes the clusters to `obs[key_added]` as the categories "0", "1" and so on, the largest first, and `params`
    and `modularity` to `uns[key_added]`.

    Args:
        adata: An AnnData object.
        resolution: Higher gives smaller clusters.
        restrict_to: A column of `obs` and some of its categories. Only those cells are clustered, and the others keep
            their labels. The default key then ends in "_R".
        key_added: The name of the column.
        adjacency: The graph, as a matrix over all cells. By default it is the one of `scanpy.pp.neighbors`.
        neighbors_key: The `key_added` that `scanpy.pp.neighbors` was given.
        obsp: The name of the graph in `adata.obsp`. A list here, or for either of the last two, gives several graphs,
            which are played as layers named by their keys. Their fitted `weights` go to `uns[key_added]` too.
        directed: Whether the graph's edges have a direction. By default they have none.
        use_weights: Whether the matrix's entries count.
        random_state: A seed or a NumPy generator. The default is 0.
        rng: Another name for `random_state`.
        copy: Return a changed copy of `adata`, and not None.
        levels: Also write each level of the tree, as `obs[key_added + "_level_1"]` for the finest and so on.
        n_iterations: Ignored, since play goes on to an equilibrium.
        flavor: Ignored, since it chooses between two programs for Leiden's search.
        **options: Those of `nashnet.detect`, such as `game="reassign"` for Leiden's own objective.
    """
    import pandas

    for name in options.keys() & _INSTEAD.keys():
        if options.pop(name) is not None:
            raise TypeError(f"nashnet.tl.detect cannot honour `{name}`; {_INSTEAD[name]}")
    seed = _seed(random_state, rng)
    graphs = _graphs(adata, adjacency, neighbors_key, obsp)
    chosen = None if restrict_to is None else _chosen(adata, *restrict_to)
    if chosen is not None:
        graphs = {name: graph[chosen][:, chosen] for name, graph in graphs.items()}
        key_added += "_R" if key_added == _KEY else ""
    if not use_weights:
        options["weight"] = None
    if resolution not in (None, 1):
        options["resolution"] = resolution
    graph = graphs if len(graphs) > 1 else next(iter(graphs.values()))
    found = _calls.detect(graph, partition=True, directed=bool(directed), seed=seed, **options)

    columns = {key_added: found.labels}
    if levels:
        columns |= {f"{key_added}_level_{n}": _labels(level) for n, level in enumerate(found.levels, 1)}
    modularity = found.score()["modularity"]
    adata = adata.copy() if copy else adata
    for key, labels in columns.items():
        names = labels.astype(str).astype(object)
        if restrict_to is not None:
            within, names = names, adata.obs[restrict_to[0]].astype("string").to_numpy(object, copy=True, na_value=None)
            names[chosen] = "-".join(restrict_to[1]) + "," + within
        adata.obs[key] = pandas.Categorical(names, pandas.Index(sorted(set(names) - {None}, key=_natural), object))
    params = {"resolution": 1 if resolution is None else resolution, "random_state": seed, "game": found.game}
    adata.uns[key_added] = {"params": params, "modularity": np.nan if modularity is None else modularity}
    fitted = found.parameters.items()
    if weights := {name.removeprefix(_WEIGHT): value for name, value in fitted if name.startswith(_WEIGHT)}:
        adata.uns[key_added]["weights"] = weights
    return adata if copy else None


def _seed(random_state: Any, rng: Any) -> int:
    if random_state is not None and rng is not None:
        raise TypeError("`random_state` and `rng` are the same argument; pass one")
    given = rng if random_state is None else random_state
    if given is None or isinstance(given, int | np.integer):
        return int(given or 0)
    if isinstance(given, np.random.RandomState):
        return int(given.randint(2**31))
    return int(np.random.default_rng(given).integers(2**31))


def _graphs(adata: Any, adjacency: Any, neighbors_key: Any, obsp: Any) -> dict[str, Any]:
    """One matrix for each layer, by its name."""

    def several(value: Any) -> list[Any]:
        return list(value) if isinstance(value, list | tuple) else [value]

    ways = {"adjacency": adjacency, "neighbors_key": neighbors_key, "obsp": obsp}
    given = [name for name, value in ways.items() if value is not None]
    if len(given) > 1:
        raise ValueError(f"`{given[0]}` and `{given[1]}` both name the graph; pass one")
    if adjacency is not None:
        graphs = {f"layer{place}": graph for place, graph in enumerate(several(adjacency), 1)}
    else:
        keys = [_connectivities(adata, key) for key in several(neighbors_key)] if obsp is None else several(obsp)
        if missing := [key for key in keys if key not in adata.obsp]:
            raise ValueError(f"`adata.obsp` has no {missing[0]!r}; run scanpy.pp.neighbors first, or pass `obsp`")
        names = [key or "neighbors" for key in several(neighbors_key)] if obsp is None else keys
        graphs = {name: adata.obsp[key] for name, key in zip(names, keys)}
    if not graphs or any(np.shape(graph) != (adata.n_obs, adata.n_obs) for graph in graphs.values()):
        raise ValueError(f"`{given[0]}` must give one or more matrices with a row and a column for each cell")
    return {name: graph.tocsr() if hasattr(graph, "tocsr") else graph for name, graph in graphs.items()}


def _connectivities(adata: Any, neighbors_key: str | None) -> str:
    if neighbors_key is not None and neighbors_key not in adata.uns:
        raise ValueError(f"`neighbors_key` is {neighbors_key!r}, which `adata.uns` does not have")
    return str(adata.uns.get(neighbors_key or "neighbors", {}).get("connectivities_key", "connectivities"))


def _chosen(adata: Any, column: str, categories: Sequence[str]) -> NDArray[np.bool_]:
    """Whether each cell is in one of the categories."""
    if column not in adata.obs:
        raise ValueError(f"`restrict_to` names the column {column!r}, which `adata.obs` does not have")
    if isinstance(categories, str) or len(categories) == 0 or not all(isinstance(name, str) for name in categories):
        raise ValueError(f"`restrict_to` holds {categories!r}; expected a list of categories as text, such as ['1']")
    labels = adata.obs[column].astype("category")
    if unknown := [name for name in categories if name not in labels.cat.categories]:
        raise ValueError(f"`restrict_to` holds {unknown[0]!r}, which is no category of {column!r}")
    return np.asarray(labels.isin(categories))


def _labels(communities: list[list[int]]) -> NDArray[np.int64]:
    labels = np.empty(sum(map(len, communities)), np.int64)
    for number, members in enumerate(communities):
        labels[members] = number
    return labels


def _natural(name: str) -> list[Any]:
    """A key that puts "2" before "10"."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d+)", name))]
