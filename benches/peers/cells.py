"""Writes the neighbour graph of simulated cells: cells.py POINTS EDGES TRUTH.

The points lie in 14 Gaussian clouds of unequal size in 8 dimensions. Each is linked to its 15
nearest, with a weight that falls with the distance, as in single-cell work.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

CLOUDS = 14
DIMENSIONS = 8
NEIGHBOURS = 15


def main() -> None:
    count, edges_file, truth_file = int(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3])
    random = np.random.default_rng(1)
    clouds = random.choice(CLOUDS, count, p=random.dirichlet([1.5] * CLOUDS))
    points = random.normal(size=(count, DIMENSIONS)) + 2 * random.normal(size=(CLOUDS, DIMENSIONS))[clouds]

    # A point is its own nearest.
    distances, others = (np.asarray(found)[:, 1:] for found in KDTree(points).query(points, NEIGHBOURS + 1))
    beyond_nearest = distances - distances[:, :1]
    weights = np.exp(-beyond_nearest / beyond_nearest.mean(axis=1, keepdims=True))
    arcs = sparse.csr_array((weights.ravel(), (np.arange(count).repeat(NEIGHBOURS), others.ravel())), (count, count))
    links = sparse.triu(arcs.maximum(arcs.T), 1).tocoo()

    members = (np.flatnonzero(clouds == cloud) for cloud in np.unique(clouds))
    truth_file.write_text("".join(" ".join(map(str, nodes)) + "\n" for nodes in members))
    unfinished = edges_file.with_suffix(".part")
    np.savetxt(unfinished, np.column_stack([links.row, links.col, links.data]), "%d %d %.6g")
    unfinished.replace(edges_file)


if __name__ == "__main__":
    main()
