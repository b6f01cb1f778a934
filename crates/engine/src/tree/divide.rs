//! Divides a community further, even if it has no structure.

use nashnet_graph::Graph;
use nashnet_graph::internal::{components, grouped, positive_links};
use nashnet_utility::kernel::Tables;
use nashnet_utility::{GameError, Modularity};

use crate::connect::split_into_pieces;
use crate::multilevel::{Grouping, Multilevel};
use crate::parallel::par_map;
use crate::{Engine, Outcome};

/// Some nodes, in ascending order, with the positive links among them.
pub(super) struct Subgraph<'a> {
    nodes: &'a [u32],
    links: Graph,
}

impl<'a> Subgraph<'a> {
    pub(super) fn new(graph: &Graph, nodes: &'a [u32]) -> Self {
        let place = |node| nodes.binary_search(&node).ok().map(|place| place as u32);
        Self { nodes, links: positive_links(graph, nodes, place, |weight| weight) }
    }

    /// Connected parts of high modularity, as if the rest of the graph were not there.
    pub(super) fn by_modularity(&self, engine: &Engine) -> Result<Vec<Vec<u32>>, GameError> {
        let (tables, mut engine) =
            (Tables::new(&self.links, &Modularity::default())?, engine.apart());
        let mut search = Multilevel::new(&mut engine, Grouping::Refined, &[]).opening(true);
        let mut labels = search.once(&tables, self.links.nodes().collect());
        split_into_pieces(&tables, &mut labels, &[]);
        Ok(grouped(self.nodes, &labels))
    }

    /// Parts of equal size, in breadth-first order from the node with the most links.
    pub(super) fn in_equal_parts(&self, count: usize) -> Vec<Vec<u32>> {
        let (links, size) = (&self.links, self.nodes.len());
        let hub = links.nodes().max_by_key(|&node| links.neighbors(node).len());
        let (mut labels, mut order) = (vec![u32::MAX; size], Vec::with_capacity(size));
        let (mut starts, mut next) = (hub.into_iter().chain(links.nodes()), 0);
        while order.len() < size {
            let start = if next == order.len() { starts.next() } else { None };
            let reached =
                if start.is_some() { start.as_slice() } else { links.neighbors(order[next]) };
            next += usize::from(start.is_none());
            for &node in reached {
                if labels[node as usize] == u32::MAX {
                    labels[node as usize] = (order.len() * count / size) as u32;
                    order.push(node);
                }
            }
        }
        grouped(self.nodes, &labels)
    }

    pub(super) fn is_connected(&self) -> bool {
        components(&self.links).1 == 1
    }
}

impl Engine {
    /// The most nodes that the options allow in a leaf.
    pub fn leaf_size(&self) -> Option<usize> {
        self.options.leaf_size
    }

    /// Two or more parts of some nodes, which are in ascending order and more than `leaf_size`.
    /// Modularity divides them if it can, with the nodes that it leaves alone as one part. If not,
    /// as in a star or a clique, or once the run is interrupted, the parts are of equal size.
    pub fn divide(
        &self,
        graph: &Graph,
        nodes: &[u32],
        leaf_size: usize,
    ) -> Result<Vec<Vec<u32>>, GameError> {
        let subgraph = Subgraph::new(graph, nodes);
        if self.interrupted().is_none() {
            let (alone, mut parts): (Vec<_>, Vec<_>) =
                subgraph.by_modularity(self)?.into_iter().partition(|part| part.len() == 1);
            parts.extend((!alone.is_empty()).then(|| alone.concat()));
            parts.iter_mut().for_each(|part| part.sort_unstable());
            if parts.len() > 1 {
                return Ok(parts);
            }
        }
        Ok(subgraph.in_equal_parts(nodes.len().div_ceil(leaf_size)))
    }

    /// Divides the leaves of an outcome's tree until none is larger than the options allow.
    pub(crate) fn limit_leaves(
        &self,
        graph: &Graph,
        mut outcome: Outcome,
    ) -> Result<Outcome, GameError> {
        let Some(most) = self.options.leaf_size else { return Ok(outcome) };
        let mut parts: Vec<Vec<u32>> = outcome.tree().leaves().map(|l| l.nodes().into()).collect();
        let mut divisions = Vec::new();
        loop {
            parts.retain(|part| part.len() > most);
            if parts.is_empty() {
                outcome.divisions = divisions.into();
                return Ok(outcome);
            }
            let divided = par_map(parts.len(), |part| self.divide(graph, &parts[part], most));
            parts =
                divided.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
            let mut labels = vec![0; graph.node_count()];
            for (label, part) in (0..).zip(&parts) {
                part.iter().for_each(|&node| labels[node as usize] = label);
            }
            divisions.push(labels);
        }
    }
}
