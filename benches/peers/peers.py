"""Runs one peer on one graph: peers.py METHOD GRAPH COMMUNITIES REPORT SEED THREADS.

GRAPH has two node numbers a line, counted from 0 without gaps, and perhaps a weight. COMMUNITIES
gets one community a line. REPORT gets the seconds spent reading and solving, in the JSON of
`nashnet detect --report`.
A peer is imported only when it runs, so that the others do not count against its memory.
"""

import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Peer:
    """The three steps of a run. Turning a result into (node, label) pairs is not timed."""

    read: Callable[[str], Any]
    solve: Callable[[Any], Any]
    labels: Callable[[Any], Iterable[tuple[int, int]]]


def networkit_peer(algorithm: str, seed: int, threads: int) -> Peer:
    import networkit

    networkit.setNumberOfThreads(threads)
    networkit.setSeed(seed, True)
    return Peer(
        read=networkit.graphio.EdgeListReader(" ", 0).read,
        solve=lambda graph: getattr(networkit.community, algorithm)(graph).run(),
        labels=lambda result: enumerate(result.getPartition().getVector()),
    )


def igraph_peer(seed: int, _threads: int) -> Peer:
    import random

    import igraph

    def read(path: str) -> Any:
        with Path(path).open() as lines:
            is_weighted = len(lines.readline().split()) > 2
        return igraph.Graph.Read_Ncol(path, directed=False) if is_weighted else igraph.Graph.Read_Edgelist(path, False)

    def labels(result: Any) -> Iterable[tuple[int, int]]:
        nodes = map(int, result.graph.vs["name"]) if result.graph.is_named() else range(result.n)
        return zip(nodes, result.membership)

    random.seed(seed)
    return Peer(
        read=read,
        solve=lambda graph: graph.community_leiden("modularity", weights="weight" if graph.is_weighted() else None),
        labels=labels,
    )


def libreville_peer(seed: int, threads: int) -> Peer:
    import cluster_libreville
    import numpy as np

    def read(path: str) -> Any:
        rows = np.loadtxt(path, ndmin=2)
        ends = rows[:, :2].astype(np.int32)
        return cluster_libreville.edges_to_csr(*ends.T, rows[:, 2] if rows.shape[1] > 2 else None)

    return Peer(
        read=read,
        solve=partial(cluster_libreville.leiden, seed=seed, threads=threads, n_iterations=2, check_symmetry=False),
        labels=lambda result: enumerate(result.tolist()),
    )


def infomap_peer(seed: int, threads: int) -> Peer:
    import infomap

    solver = infomap.Infomap(two_level=True, seed=seed, num_threads=threads)
    return Peer(
        read=solver.read_file,
        solve=lambda _: solver.run(),
        labels=lambda result: result.modules().items(),
    )


PEERS: dict[str, Callable[[int, int], Peer]] = {
    "plm": partial(networkit_peer, "PLM"),
    "parallel-leiden": partial(networkit_peer, "ParallelLeiden"),
    "libreville": libreville_peer,
    "igraph-leiden": igraph_peer,
    "infomap": infomap_peer,
}


def main() -> None:
    method, graph_file, communities_file, report_file, seed, threads = sys.argv[1:]
    peer = PEERS[method](int(seed), int(threads))

    started = time.perf_counter()
    graph = peer.read(graph_file)
    loaded = time.perf_counter()
    result = peer.solve(graph)
    solved = time.perf_counter()

    communities: defaultdict[int, list[int]] = defaultdict(list)
    for node, label in peer.labels(result):
        communities[label].append(node)
    with Path(communities_file).open("w") as out:
        for members in communities.values():
            print(*members, sep="\t", file=out)
    seconds = {"read": loaded - started, "solve": solved - loaded}
    Path(report_file).write_text(json.dumps({"seconds": seconds}))


if __name__ == "__main__":
    main()
