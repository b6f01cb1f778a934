"""The caller's communities, in any of their usual shapes, as a compiled cover."""

import os
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from . import _native
from ._network import Network
from ._notes import warn
from ._values import is_instance, is_missing


def to_cover(network: Network, given: Any, what: str, truth: bool = False) -> _native.Cover:
    """`what` names the argument in an error. A truth may hold nodes that the graph lacks, which are skipped."""
    if isinstance(given, str | os.PathLike):
        return network.read_cover(given, truth)
    groups = _groups(network, given, what)
    if truth:
        known = [[node for node in group if node in network] for group in groups]
        if skipped := sum(map(len, groups)) - sum(map(len, known)):
            warn([f"{what}: {skipped} of its nodes are not in the graph, and are skipped"])
        groups = known
    members = np.array(network.places(chain.from_iterable(groups), what), np.uint32)
    return _native.Cover(network.native, [len(group) for group in groups], members)


def to_links(network: Network, given: Any, what: str) -> list[list[int]]:
    """Must-links or cannot-links."""
    links = []
    for group in _items(given, what):
        if not _is_group(group):
            raise TypeError(f"{what} holds {group!r}; expected pairs or larger groups of nodes")
        links.append(list(dict.fromkeys(network.places(group, what))))
        if len(links[-1]) < 2:
            raise ValueError(f"{what} holds {group!r}; expected two or more different nodes")
    return links


def _items(given: Any, what: str) -> list[Any]:
    if not _is_group(given):
        raise TypeError(f"{what} is {given!r}; expected a collection")
    return list(given.tolist() if isinstance(given, np.ndarray) else given)


def _is_group(item: object) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _groups(network: Network, given: Any, what: str) -> list[list[Hashable]]:
    if is_instance(given, "igraph", "Clustering") or is_instance(given, "igraph", "Cover"):
        if given.n != len(network.nodes):
            raise ValueError(f"{what} is for {given.n} nodes, but the graph has {len(network.nodes)}")
        return [[network.input_nodes[place] for place in group] for group in given]
    if is_instance(given, "pandas", "DataFrame"):
        if not {"node", "community"} <= set(given.columns):
            raise ValueError(f"{what} is a table, so it needs the columns 'node' and 'community'")
        return _by_label(zip(given["node"].tolist(), given["community"].tolist()))
    if is_instance(given, "pandas", "Series"):
        if not _follows_rows(network, given, what):
            return _from_pairs(network, list(given.items()), what)
        given = given.tolist()
    elif isinstance(given, Mapping):
        return _from_pairs(network, list(given.items()), what)
    items = _items(given, what)
    if all(map(_is_group, items)):
        return [list(group) for group in items]
    if any(map(_is_group, items)) or len(items) != len(network.nodes):
        raise ValueError(
            f"{what} has {len(items)} items; expected collections of nodes, or a label for each of the "
            f"{len(network.nodes)} nodes"
        )
    return _by_label(zip(network.input_nodes, items))


def _follows_rows(network: Network, series: Any, what: str) -> bool:
    """Whether a Series beside a matrix goes by position, as a column of a table with the matrix's rows does."""
    if not isinstance(network.nodes, range):
        return False
    known = sum(node in network for node in series.index)
    if known and len(series) == len(network.nodes) and series.index.tolist() != list(network.nodes):
        if known < len(series) or not series.index.is_unique:
            warn([f"{what}: its index is not the row numbers, so the labels were taken in order"])
            return True
        warn([f"{what}: its index was taken for row numbers; pass `.to_numpy()` if the labels are in the rows' order"])
    return not known


def _from_pairs(network: Network, pairs: list[tuple[Any, Any]], what: str) -> list[list[Hashable]]:
    """A mapping gives each node its communities, or each community its nodes. The reading with more nodes is meant."""
    grouped = [_is_group(value) for _, value in pairs]
    if not any(grouped):
        return _by_label(pairs)
    lists = [list(value) if is_group else [value] for (_, value), is_group in zip(pairs, grouped)]
    keys = sum(key in network for key, _ in pairs)
    members = len({member for items in lists for member in items if member in network})
    fits_nodes = keys == len(pairs) and all(isinstance(item, Hashable) for items in lists for item in items)
    fits_communities = all(grouped) and all(member in network for items in lists for member in items)
    by_node = not all(grouped) or (keys > members if fits_nodes == fits_communities else fits_nodes and keys >= members)
    if fits_nodes and fits_communities and (keys == members or max(keys, members) < len(network.nodes)):
        meant = "each node's communities" if by_node else "each community's nodes"
        warn([f"{what}: the mapping has two readings, and was read as {meant}; a list of communities has one"])
    if by_node:
        return _by_label((node, label) for (node, _), labels in zip(pairs, lists) for label in labels)
    return lists


def _by_label(pairs: Iterable[tuple[Hashable, Any]]) -> list[list[Hashable]]:
    """Groups in the order of their labels, if those have one. A node whose label is missing is in none."""
    groups: dict[Any, list[Hashable]] = {}
    for node, label in pairs:
        groups.setdefault(label, []).append(node)
    labels = [label for label in groups if not is_missing(label)]
    if all(isinstance(label, int | float | np.number) for label in labels):
        labels.sort()
    return [groups[label] for label in labels]
