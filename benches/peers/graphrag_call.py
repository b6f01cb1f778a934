"""Times GraphRAG's call of `hierarchical_leiden` beside graspologic-native, from a list of edges to a list of rows."""

import argparse
import statistics
import time
from collections import Counter
from pathlib import Path

import graspologic_native
import nashnet


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="an unweighted edge list without a header")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    edges = [(source, target, 1.0) for source, target in map(str.split, arguments.graph.read_text().splitlines())]
    for library in (nashnet, graspologic_native):
        runs = []
        for seed in range(arguments.seeds):
            began = time.process_time()
            rows = library.hierarchical_leiden(edges=edges, max_cluster_size=10, seed=seed)
            seconds = time.process_time() - began
            top = {row.node: row.cluster for row in rows if row.level == 0}
            sizes = Counter(row.cluster for row in rows if row.is_final_cluster).values()
            runs.append((seconds, nashnet.score(edges, top)["modularity"], len(sizes), max(sizes)))
            del rows
        seconds, modularity, count, largest = map(statistics.median, zip(*runs))
        print(
            f"{library.__name__}: {seconds:.2f} s of processor time, modularity {modularity:.4f}, "
            f"{count:.0f} final clusters of up to {largest:.0f}"
        )


if __name__ == "__main__":
    main()
