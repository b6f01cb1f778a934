//! The graph, on one machine or spread over several.

use nashnet_engine::internal::Shards;
use nashnet_graph::Graph;
use nashnet_utility::Gain;

/// What a game on one machine may have beside the graph.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<'g> {
    /// Whether the graph is a weighted sum of its layers, so that its weights count as they are, and
    /// not by their ranks.
    pub is_linear: bool,
    /// A user's term of the potential.
    pub term: Option<&'g dyn Gain>,
}

/// Where the graph is. With shards, a list of the nodes' labels has only this process's nodes.
#[derive(Clone, Copy)]
pub(crate) enum Source<'g> {
    Whole(&'g Graph, Extras<'g>),
    Shards(&'g dyn Shards),
}

impl<'g> Source<'g> {
    pub(crate) fn whole(self) -> Option<&'g Graph> {
        match self {
            Self::Whole(graph, _) => Some(graph),
            Self::Shards(_) => None,
        }
    }

    pub(crate) fn extras(self) -> Extras<'g> {
        match self {
            Self::Whole(_, extras) => extras,
            Self::Shards(_) => Extras::default(),
        }
    }

    pub(crate) fn edge_count(self) -> usize {
        match self {
            Self::Whole(graph, _) => graph.edge_count(),
            Self::Shards(shards) => shards.facts().edge_count,
        }
    }

    pub(crate) fn is_directed(self) -> bool {
        match self {
            Self::Whole(graph, _) => graph.is_directed(),
            Self::Shards(shards) => shards.is_directed(),
        }
    }

    pub(crate) fn is_bipartite(self) -> bool {
        match self {
            Self::Whole(graph, _) => graph.is_bipartite(),
            Self::Shards(shards) => shards.is_bipartite(),
        }
    }

    pub(crate) fn is_signed(self) -> bool {
        self.whole().is_some_and(Graph::is_signed)
    }

    /// Counts the links whose weight is not zero by class, from 0 to below `classes`. `class` is
    /// given the weight, and whether the ends have the same label.
    pub(crate) fn count_links(
        self,
        labels: &[u32],
        classes: usize,
        class: impl Fn(f64, bool) -> usize,
    ) -> Vec<u64> {
        let graph = match self {
            Self::Whole(graph, _) => graph,
            Self::Shards(shards) => return shards.count_links(Some(labels), classes, &class),
        };
        let mut counts = vec![0; classes];
        for node in graph.nodes() {
            for (other, weight) in graph.links(node).filter(|link| link.0 < node && link.1 != 0.0) {
                counts[class(weight, labels[node as usize] == labels[other as usize])] += 1;
            }
        }
        counts
    }
}
