//! Nearest neighbours: exact among few points, and by random projection trees among many.
//!
//! They must be the same on any platform and thread count, since `verify` finds them again. That rules
//! out the crates for this: `hnsw_rs` and `instant-distance` build their index from threads that race,
//! and `ann-search-rs` picks the instructions for a distance, and so its rounding, by the processor.

use nashnet_engine::Engine;
use rayon::prelude::*;

use crate::embedding::Point;
use crate::mix;

/// The most neighbours that a node can be given.
pub(crate) const NEIGHBORS: usize = 10;

/// Up to this many points are all compared. More are divided into leaves, in each of some trees.
const EXACT: usize = 4096;
const LEAF: usize = 128;
const TREES: u64 = 8;

/// The nearest so far, in ascending order: a squared distance's bits, and the node.
type Nearest = [(u32, u32); NEIGHBORS];
const NOBODY: (u32, u32) = (u32::MAX, u32::MAX);

/// Pairs of each of the `nodes` with the `count` others that are nearest to it.
pub(crate) fn nearest(
    points: &[Point],
    mut nodes: Vec<u32>,
    count: usize,
    engine: &Engine,
) -> impl Iterator<Item = (u32, u32)> + use<> {
    let (trees, leaf) = if nodes.len() <= EXACT { (1, EXACT) } else { (TREES, LEAF) };
    let (mut found, runs) =
        (vec![[NOBODY; NEIGHBORS]; points.len()], || engine.interrupted().is_none());
    for tree in (0..trees).take_while(|_| runs()) {
        nodes.sort_unstable();
        let mut leaves = vec![&mut nodes[..]];
        while leaves[leaves.len() - 1].len() > leaf && runs() {
            leaves =
                leaves.into_par_iter().flat_map_iter(|nodes| halves(points, nodes, tree)).collect();
        }
        let of_leaf = |leaf: &&mut [u32]| runs().then(|| within(points, leaf, &found));
        let all: Vec<_> = leaves.par_iter().map(of_leaf).collect();
        for (leaf, nearest) in leaves.iter().zip(all) {
            leaf.iter()
                .zip(nearest.into_iter().flatten())
                .for_each(|(&v, own)| found[v as usize] = own);
        }
    }
    (0..).zip(found).flat_map(move |(node, nearest)| {
        nearest.into_iter().take(count).filter(|&own| own != NOBODY).map(move |own| (node, own.1))
    })
}

/// The nearest to each node of a leaf, among the others there and those `found` before.
fn within(points: &[Point], leaf: &[u32], found: &[Nearest]) -> Vec<Nearest> {
    let points: Vec<Point> = leaf.iter().map(|&node| points[node as usize]).collect();
    let mut all: Vec<Nearest> = leaf.iter().map(|&node| found[node as usize]).collect();
    for one in 0..leaf.len() {
        for other in 0..one {
            let bits = distance(&points[one], &points[other]).to_bits();
            for (at, other) in [(one, other), (other, one)] {
                if bits <= all[at][NEIGHBORS - 1].0 {
                    offer(&mut all[at], leaf[at], (bits, leaf[other]));
                }
            }
        }
    }
    all
}

/// Each node breaks ties in an order of its own, so that equal points do not all pick the same few.
fn offer(nearest: &mut Nearest, node: u32, new: (u32, u32)) {
    let tie = |other: u32| mix(node.into(), other.into());
    let follows = |old: &(u32, u32)| old.0 > new.0 || (old.0 == new.0 && tie(old.1) >= tie(new.1));
    if let Some(place) = nearest.iter().position(follows).filter(|&place| nearest[place] != new) {
        nearest.copy_within(place..NEIGHBORS - 1, place + 1);
        nearest[place] = new;
    }
}

/// Divides points at their median along the line through two of them. Both halves keep their order.
fn halves<'n>(points: &[Point], nodes: &'n mut [u32], tree: u64) -> [&'n mut [u32]; 2] {
    let salt = mix(tree, (nodes.len() as u64) << 32 | u64::from(nodes[0]));
    let pick = |end| nodes[(mix(salt, end) % nodes.len() as u64) as usize];
    let [from, to] = [0, 1].map(|end| &points[pick(end) as usize]);
    let line: Point = std::array::from_fn(|at| to[at] - from[at]);
    let place = |&node: &u32| {
        let along = sum_over(&points[node as usize], &line, |a, b| a * b);
        (along, mix(salt, node.into()) as u32, node)
    };
    let placed: Vec<_> = nodes.par_iter().with_min_len(4096).map(place).collect();
    let order = |a: &(f32, u32, u32), b: &(f32, u32, u32)| {
        a.0.total_cmp(&b.0).then_with(|| (a.1, a.2).cmp(&(b.1, b.2)))
    };
    let median = *placed.clone().select_nth_unstable_by(nodes.len() / 2, order).1;
    let mut next = [0, nodes.len() / 2];
    for own in &placed {
        let half = usize::from(order(own, &median).is_ge());
        nodes[next[half]] = own.2;
        next[half] += 1;
    }
    nodes.split_at_mut(nodes.len() / 2).into()
}

/// The squared distance.
fn distance(one: &Point, other: &Point) -> f32 {
    sum_over(one, other, |a, b| (a - b) * (a - b))
}

/// It keeps eight sums, so that it takes vectors and is the same on any platform.
#[inline(always)]
fn sum_over(one: &Point, other: &Point, term: impl Fn(f32, f32) -> f32) -> f32 {
    let mut sums = [0.0; 8];
    for (one, other) in one.as_chunks::<8>().0.iter().zip(other.as_chunks::<8>().0) {
        (0..8).for_each(|at| sums[at] += term(one[at], other[at]));
    }
    let halves: [f32; 4] = std::array::from_fn(|at| sums[at] + sums[at + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}

#[cfg(test)]
mod tests {
    use nashnet_engine::Options;

    use super::*;

    /// The share of the first nodes' true neighbours that are found, among points in a cube.
    fn recall(count: u32) -> f64 {
        let value = |node: u32, at: usize| (mix(node.into(), at as u64) >> 44) as f32;
        let point = |node| std::array::from_fn(|at| if at < 3 { value(node, at) } else { 0.0 });
        let (points, engine) =
            (Vec::from_iter((0..count).map(point)), Engine::new(&Options::new()));
        let pairs = Vec::from_iter(nearest(&points, (0..count).collect(), 10, &engine.unwrap()));
        assert_eq!(pairs.len(), 10 * count as usize);
        let hits = |(node, found): (u32, &[(u32, u32)])| {
            let apart = |&other: &u32| {
                (0..3).map(|at| f64::from(value(node, at) - value(other, at)).powi(2)).sum::<f64>()
            };
            let mut others = Vec::from_iter((0..count).filter(|&other| other != node));
            others.sort_by_cached_key(|other| apart(other).to_bits());
            others[..10].iter().filter(|&&other| found.contains(&(node, other))).count()
        };
        (0..30).zip(pairs.chunks(10)).map(hits).sum::<usize>() as f64 / 300.0
    }

    #[test]
    fn neighbors_are_those_of_a_full_search() {
        assert_eq!(recall(300), 1.0);
        assert!(recall(EXACT as u32 + 1) > 0.97);
    }
}
