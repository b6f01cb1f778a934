//! Other cuts through the tree than the default: for a resolution, or for a number of communities.

use nashnet_engine::stages::Cuts;
use nashnet_engine::{Engine, Outcome};
use nashnet_graph::internal::{components, positive_links};
use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;

use crate::search::network::Network;

/// A tree on a graph.
pub(crate) struct Levels {
    /// The positive links, weighted by their affinities.
    links: Graph,
    /// Each node's label on each level, from the connected components to the finest.
    labels: Vec<Vec<u32>>,
    counts: Vec<usize>,
    chosen: usize,
}

impl Levels {
    pub(crate) fn new(network: &Network, outcome: &Outcome) -> Self {
        let (graph, model) =
            (network.graph.whole().expect("a tree is of a whole graph"), &network.model);
        let nodes: Vec<u32> = graph.nodes().collect();
        let links = positive_links(graph, &nodes, Some, |weight| model.affinities.of(weight));
        let ((top, count), strongest) = (components(&links), outcome.strongest_labels());
        let (mut labels, mut counts, mut chosen) = (vec![top], vec![count], 0);
        for level in outcome.hierarchy().levels().iter().rev() {
            // A node sits under its strongest community, and so where that one's first member does.
            let above = |&own: &u32| {
                let held = |node: &u32| level.memberships(*node);
                held(
                    outcome.cover().members(own).iter().min_by_key(|v| held(v).len()).unwrap_or(&0),
                )[0]
            };
            labels.push(if level.community_count() > outcome.cover().community_count() {
                graph.nodes().map(|node| level.memberships(node)[0]).collect()
            } else {
                chosen = labels.len();
                let parents =
                    Vec::from_iter((0..outcome.communities().len() as u32).map(|own| above(&own)));
                strongest.iter().map(|&own| parents[own as usize]).collect()
            });
            counts.push(level.community_count());
        }
        Self { links, labels, counts, chosen }
    }

    /// Each level's labels, finest first.
    pub(crate) fn finest_first(&self) -> Vec<&[u32]> {
        self.labels[1..].iter().rev().map(Vec::as_slice).collect()
    }

    fn slices(&self) -> Vec<&[u32]> {
        self.labels.iter().map(Vec::as_slice).collect()
    }

    /// The cut at a resolution other than 1. `own` is the modularity resolution that the default cut
    /// stands for.
    pub(crate) fn at_resolution(
        &self,
        resolution: f64,
        own: f64,
        engine: &Engine,
    ) -> Result<Vec<u32>, GameError> {
        // The height is a multiple of an anchor's far from 1, and near 1 that of the first step.
        let height = |anchor: f64, first: f64| {
            resolution * anchor * libm::pow(first / anchor, resolution.min(1.0 / resolution))
        };
        let all = self.slices();
        let (coarser, finer) = all.split_at(self.chosen + 1);
        if resolution < 1.0 {
            let mut whole = Cuts::new(&self.links, all[0], coarser, None)?;
            whole.until(usize::MAX, f64::INFINITY)?;
            let height = height(1.0, whole.greatest_height().max(1.0));
            return Cuts::new(&self.links, all[0], coarser, None)?.until(usize::MAX, height);
        }
        let mut cuts = Cuts::new(&self.links, all[self.chosen], finer, Some(engine))?;
        let height = height(own, cuts.next_height().map_or(own, |first| first.min(own)));
        cuts.until(usize::MAX, height)
    }

    /// A cut with this many communities, or with as many as the tree has. Where tiny components
    /// would use up a quarter of them, those come on top, and are left to the constraint.
    pub(crate) fn with_count(&self, count: usize, engine: &Engine) -> Result<Vec<u32>, GameError> {
        let top = Cover::from_labels(&self.labels[0]);
        let is_tiny = |nodes: &&[u32]| nodes.len().saturating_mul(count) < top.node_count() / 10;
        let tiny = top.communities().filter(is_tiny).count();
        let count =
            if tiny > count / 4 && !self.counts.contains(&count) { count + tiny } else { count };
        let from = self.counts.iter().rposition(|&own| own <= count).unwrap_or(0);
        let all = self.slices();
        let (next, below) =
            (all.get(from + 1..from + 2), Some(engine).filter(|_| from + 1 == all.len()));
        Cuts::new(&self.links, all[from], next.unwrap_or_default(), below)?
            .until(count, f64::INFINITY)
    }
}

/// Merges each of the smallest communities into the one that it has the most links to, until `count`
/// are left. Those with pinned nodes stay.
pub(crate) fn merge_smallest(graph: &Graph, cover: &Cover, count: usize, pinned: &[bool]) -> Cover {
    let mut sets = nashnet_graph::internal::UnionFind::new(cover.community_count());
    let (mut left, is_pinned) =
        (cover.community_count(), |&v: &u32| pinned.get(v as usize) == Some(&true));
    for own in cover.sorted_order().into_iter().rev() {
        if left <= count || cover.members(own).iter().any(is_pinned) {
            continue;
        }
        let links = cover.members(own).iter().flat_map(|&node| graph.links(node));
        let near = links.filter(|link| link.1 > 0.0).flat_map(|link| cover.memberships(link.0));
        let (root, mut near) =
            (sets.find(own), Vec::from_iter(near.map(|&other| sets.find(other))));
        near.retain(|&other| other != root);
        near.sort_unstable();
        if let Some(most) = near.chunk_by(|a, b| a == b).max_by_key(|run| run.len()) {
            left -= usize::from(sets.union(own, most[0]));
        }
    }
    let merged = sets.into_labels().0;
    let held =
        |node| Vec::from_iter(cover.memberships(node).iter().map(|&own| merged[own as usize]));
    Cover::from_memberships(graph.nodes().map(held))
}
