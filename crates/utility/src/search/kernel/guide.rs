use nashnet_graph::Graph;
use rayon::prelude::*;

use super::tables::{Links, Store, affinities};
use super::{Grid, Mass, Scale, Tables};
use crate::{GameError, GraphFacts, NodeFacts, Pairwise};

impl<'g> Tables<'g> {
    /// The affinities of `links`, with the masses and the scale of modularity on the positive ones.
    /// The search picks groups of nodes by these tables when the gain itself is not pairwise.
    pub(crate) fn guide(graph: &'g Graph, links: &dyn Pairwise) -> Result<Self, GameError> {
        let ((store, grid), offsets) = (affinities(graph, links)?, graph.csr().0);
        let strength = |ends: &[usize]| match &store {
            Store::Ones => (ends[1] - ends[0]) as f64,
            Store::Narrow(all) => {
                all[ends[0]..ends[1]].iter().map(|&a| i64::from(a)).sum::<i64>() as f64
            }
            Store::Wide(all) => all[ends[0]..ends[1]].iter().map(|a| a.max(&0)).sum::<i64>() as f64,
        };
        let masses: Vec<f64> = offsets.par_windows(2).with_min_len(4096).map(strength).collect();
        let total = masses.iter().sum::<f64>().max(1.0);
        let mean = total / offsets[offsets.len() - 1].max(1) as f64;
        let guide = Guide { masses, penalty: grid.unit / total, unit: grid.unit * mean.max(1.0) };
        Self::with_affinities(graph, (store, grid), &guide)
    }

    /// The same for players that are groups of nodes, each with this much affinity inside.
    pub(crate) fn guide_of(
        links: Links,
        inner: impl Iterator<Item = i64>,
        graph: &GraphFacts,
    ) -> Result<Self, GameError> {
        let strength = |(ends, inner): (&[usize], i64)| {
            let outer: i64 = links.affinities[ends[0]..ends[1]].iter().map(|a| a.max(&0)).sum();
            [outer + 2 * inner.max(0); 2]
        };
        let masses: Vec<Mass> = links.offsets.windows(2).zip(inner).map(strength).collect();
        let total = masses.iter().map(|mass| mass[0] as f64).sum::<f64>().max(1.0);
        let mean = total / (2 * graph.edge_count).max(1) as f64;
        let guide = Guide { masses: Vec::new(), penalty: 1.0 / total, unit: mean.max(1.0) };
        let signed = links.affinities.iter().any(|&affinity| affinity < 0);
        let total = 2.0 * (total + links.affinities.iter().map(|a| a.abs() as f64).sum::<f64>());
        let grid = Grid { unit: 1.0, total, signed };
        Ok(Self::of_links(links, masses, Scale::new(&guide, graph, grid, grid)?))
    }

    /// Links without masses. Their affinities are these integers, in the order of [`Graph::csr`],
    /// or else all 1.
    pub fn of_integers(graph: &'g Graph, integers: Option<Vec<i64>>) -> Result<Self, GameError> {
        let size = |all: &Vec<i64>| all.iter().map(|one| one.unsigned_abs() as f64).sum();
        let total = integers.as_ref().map_or(graph.csr().1.len() as f64, size) + 1.0;
        let grid = Grid { unit: 1.0, total, signed: integers.iter().flatten().any(|&one| one < 0) };
        let none = Guide { masses: vec![0.0; graph.node_count()], penalty: 0.0, unit: 1.0 };
        Self::with_affinities(graph, (integers.map_or(Store::Ones, Store::Wide), grid), &none)
    }
}

struct Guide {
    masses: Vec<f64>,
    penalty: f64,
    unit: f64,
}

impl Pairwise for Guide {
    fn mass(&self, node: &NodeFacts) -> f64 {
        self.masses[node.node as usize]
    }

    fn penalty(&self, _: &GraphFacts) -> f64 {
        self.penalty
    }

    fn unit(&self, _: &GraphFacts) -> f64 {
        self.unit
    }
}
