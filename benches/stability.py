#!/usr/bin/env python3
"""Measures what `nashnet describe --resample` says of planted graphs and of Gaussian clouds.

Usage: stability.py NASHNET
"""

import heapq
import json
import math
import random
import subprocess
import sys
import tempfile
from itertools import pairwise, product
from pathlib import Path
from statistics import mean
from typing import Any

NASHNET = Path(sys.argv[1]).resolve()


def run(folder: Path, command: str) -> str:
    """The output of a subcommand."""
    return subprocess.check_output([NASHNET, "--quiet", *command.split()], cwd=folder, text=True)


def resampled(folder: Path, game: str = "auto") -> Any:
    """The description of the communities of graph.edges, which are left in found.txt."""
    run(folder, f"detect graph.edges --game {game} -o found.txt")
    return json.loads(run(folder, f"describe graph.edges found.txt --game {game} --resample 20 --json"))


def communities(path: Path) -> list[set[str]]:
    """Those of a file with one on each line."""
    return [set(line.split()) for line in path.read_text().splitlines() if not line.startswith("#")]


def planted(folder: Path, game: str) -> None:
    """Print how well communities match the truth, by their stability."""
    pairs, lfr = [], "generate lfr --nodes 1000 --degree 10 --sizes 15-60 -o graph.edges"
    for mixing, seed in product([0.3, 0.4, 0.5, 0.55, 0.6, 0.65], range(3)):
        run(folder, f"{lfr} --mixing {mixing} --seed {seed}")
        rows, truth = resampled(folder, game)["communities"], communities(folder / "graph.truth")
        for row, own in zip(rows, communities(folder / "found.txt"), strict=True):
            if 1 < len(own) < 500:
                pairs.append((row["stability"], max(len(own & other) / len(own | other) for other in truth)))
    for low, high in pairwise([0, 0.25, 0.5, 0.75, 0.9, 1.01]):
        matches = [match for stability, match in pairs if low <= stability < high]
        print(f"{game}, from {low}: {len(matches)} communities, Jaccard index {mean(matches or [math.nan]):.2f}")


def clouds(folder: Path, count: int) -> None:
    """Print the mean stability on the 15-neighbour graph of 2,000 points in ten dimensions."""
    gauss = random.Random(1).gauss
    centers = [[gauss(0, 8) for _ in range(10)] for _ in range(count)]
    points = [[gauss(middle, 1) for middle in centers[node % count]] for node in range(2000)]
    edges = set()
    for node, point in enumerate(points):
        nearest = heapq.nsmallest(16, ((math.dist(point, there), other) for other, there in enumerate(points)))
        edges |= {(min(node, other), max(node, other)) for _, other in nearest[1:]}
    (folder / "graph.edges").write_text("".join(f"{a} {b}\n" for a, b in sorted(edges)))
    print(f"{count} clouds: mean stability {resampled(folder)['resampling']['mean_stability']:.2f}")


with tempfile.TemporaryDirectory() as scratch:
    planted(Path(scratch), "auto")
    planted(Path(scratch), "reassign")
    clouds(Path(scratch), 1)
    clouds(Path(scratch), 8)
