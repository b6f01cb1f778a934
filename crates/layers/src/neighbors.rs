//! Nearest neighbours: exact among few points, and by random projection trees among many.

use nashnet_engine::Engine;
use rayon::prelude::*;

use crate::embedding::Point;
use crate::mix;

/// Up to this many points are all compared. More are divided into leaves, in each of some trees.
const EXACT: usize = 4096;
const LEAF: usize = 128;
const TREES: u64 = 8;

/// A squared distance's bits, a number that breaks ties evenly, and the node.
type Neighbor = (u32, u32, u32);

/// Pairs of each of the `nodes` with the `count` others that are nearest to it.
pub(crate) fn nearest(
    points: &[Point],
    mut nodes: Vec<u32>,
    count: usize,
    engine: &Engine,
) -> Vec<(u32, u32)> {
    let (trees, leaf) = if nodes.len() <= EXACT { (1, EXACT) } else { (TREES, LEAF) };
    let mut found: Vec<Vec<Neighbor>> = vec![Vec::new(); points.len()];
    for tree in 0..trees {
        let mut leaves = vec![&mut nodes[..]];
        while leaves[leaves.len() - 1].len() > leaf && engine.interrupted().is_none() {
            leaves =
                leaves.into_par_iter().flat_map_iter(|nodes| halves(points, nodes, tree)).collect();
        }
        let of_node = |node: u32, leaf: &[u32]| {
            if engine.interrupted().is_some() {
                return (node, Vec::new());
            }
            let measure = |&other: &u32| {
                let tie = mix(node.into(), other.into()) as u32;
                (distance(&points[node as usize], &points[other as usize]).to_bits(), tie, other)
            };
            let mut all: Vec<_> =
                leaf.iter().filter(|&&other| other != node).map(measure).collect();
            all.extend(&found[node as usize]);
            // No neighbour is there more than twice.
            if all.len() > 2 * count {
                all.select_nth_unstable(2 * count);
                all.truncate(2 * count);
            }
            all.sort_unstable();
            all.dedup();
            (node, all[..count.min(all.len())].to_vec())
        };
        let all =
            leaves.par_iter().flat_map(|leaf| leaf.par_iter().map(|&node| of_node(node, leaf)));
        for (node, best) in all.collect::<Vec<_>>() {
            found[node as usize] = best;
        }
    }
    (0..)
        .zip(found)
        .flat_map(|(node, best)| best.into_iter().map(move |own| (node, own.2)))
        .collect()
}

/// Divides points at their median along the line through two of them.
fn halves<'n>(points: &[Point], nodes: &'n mut [u32], tree: u64) -> [&'n mut [u32]; 2] {
    let pick = |end: u64| nodes[mix(2 * tree + end, nodes[0].into()) as usize % nodes.len()];
    let [from, to] = [0, 1].map(|end| &points[pick(end) as usize]);
    let place = |&node: &u32| {
        let point = &points[node as usize];
        (distance(point, from) - distance(point, to), mix(tree, node.into()), node)
    };
    let mut placed: Vec<_> = nodes.iter().map(place).collect();
    placed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    nodes.iter_mut().zip(placed).for_each(|(node, placed)| *node = placed.2);
    nodes.split_at_mut(nodes.len() / 2).into()
}

/// The squared distance, in eight sums so that it takes vectors and is the same on any platform.
fn distance(one: &Point, other: &Point) -> f32 {
    let mut sums = [0.0; 8];
    for (one, other) in one.as_chunks::<8>().0.iter().zip(other.as_chunks::<8>().0) {
        (0..8).for_each(|at| sums[at] += (one[at] - other[at]) * (one[at] - other[at]));
    }
    sums.iter().sum()
}
