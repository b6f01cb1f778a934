//! Where nodes go. Each community gets a disc, the discs are packed with linked ones close, and
//! the members are spaced evenly in their disc. A small graph is then relaxed, so that its own
//! shape shows. Negative edges do not attract.
//!
//! Neighbouring nodes end about one unit apart. Only arithmetic that is the same on every platform
//! is used, and every step that visits all pairs works on a bounded number of items.

mod discs;
mod spiral;
mod stress;

use nashnet_graph::{Cover, Graph};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::assignment::Assignment;
use crate::error::{DrawError, finite, same_count};
use crate::geometry::{Point, Rect, distance, lay_flat, minus};
use crate::links::{normalize, positive_strength, summed};
use crate::select::shared;

pub(crate) use discs::pack;

/// The most nodes in a graph that is relaxed.
pub(crate) const SMALL: usize = 200;

/// A small graph is laid out so many times, and the layout with the shortest edges is kept.
const ATTEMPTS: usize = 8;

#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) assignment: Assignment,
    pub(crate) nodes: Vec<Point>,
}

impl Layout {
    /// The user's positions, with y upwards, at the usual scale if they are spread evenly.
    pub(crate) fn given(
        graph: &Graph,
        cover: &Cover,
        positions: &[Point],
    ) -> Result<Self, DrawError> {
        same_count("positions", graph.node_count(), positions.len())?;
        for (node, position) in graph.nodes().zip(positions) {
            let place = || format!("the position of {:?}", graph.name(node));
            position.iter().try_for_each(|&value| finite(value, place).map(drop))?;
        }
        // Halves, since the whole range may not be finite.
        let halves = positions.iter().map(|&[x, y]| [x / 2.0, -y / 2.0]);
        let extent = Rect::bounding(halves.clone().map(|at| Rect::around(at, [0.0; 2])));
        let longest = extent.size().into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let side = 2.0 * (positions.len() as f64).sqrt();
        let nodes = halves.map(|at| minus(at, extent.low).map(|x| x / longest * side)).collect();
        Ok(Self { assignment: Assignment::new(graph, cover), nodes })
    }

    pub(crate) fn new(graph: &Graph, cover: &Cover, seed: u64) -> Self {
        let assignment = Assignment::new(graph, cover);
        let radii: Vec<f64> = assignment.members.iter().map(|m| spiral::radius(m.len())).collect();
        // Communities that share a node belong side by side, as if it had all its links to each.
        let ties = cover.overlapping_nodes().flat_map(|node| {
            let (primary, weight) = (assignment.of[node as usize], positive_strength(graph, node));
            cover
                .memberships(node)
                .iter()
                .map(move |&other| (primary, other as usize, 4.0 * weight))
        });
        let small = graph.node_count() <= SMALL;
        let mut links = summed(assignment.links(graph, 1.0).into_iter().chain(ties));
        normalize(&mut links);
        if small {
            // Every edge can be followed by eye, so light links must count too.
            links.iter_mut().for_each(|link| link.2 = link.2.sqrt());
        }
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let attempt = |_| {
            let mut nodes = spiral::assign(graph, &assignment, &pack(&radii, &links, &mut rng));
            if small {
                stress::relax(graph, cover, &mut nodes, &mut rng);
                lay_flat(&mut nodes);
            }
            // An edge within a community is long only if another community has got in the way.
            let cost = |(a, b, _)| {
                let length = distance(nodes[a as usize], nodes[b as usize]);
                length * length * if shared(cover, a, b).next().is_some() { 12.0 } else { 1.0 }
            };
            (graph.edges().filter(|edge| edge.2 >= 0.0).map(cost).sum::<f64>(), nodes)
        };
        let attempts = (0..if small { ATTEMPTS } else { 1 }).map(attempt);
        let (_, nodes) = attempts.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        Self { assignment, nodes }
    }
}
