//! The graph as the game sees it, and its quotients.

use nashnet_engine::stages::broken_off;
use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;
use nashnet_utility::kernel::Tables;
use rayon::prelude::*;

use crate::totals::{Sums, Totals};

/// Weights are multiples of this share of the mean weight, so that their sums are exact and do
/// not depend on the order of the terms.
const QUANTUM: f64 = 1.0 / (1 << 24) as f64;

/// A symmetric graph of *atoms*: nodes, or sets of nodes that no coalition separates.
pub(crate) struct Network<'g, S> {
    links: Tables<'g>,
    /// The weight of one integer of the links.
    unit: f64,
    atoms: Vec<S>,
    total_weight: f64,
}

impl<'g> Network<'g, Totals> {
    /// The graph's own weights, in mean edge weights.
    pub(crate) fn new(graph: &'g Graph) -> Result<Self, GameError> {
        if graph.is_signed() {
            let conflict = "the coalition game's value is a share of the volume, which has no \
                            meaning with negative weights; only a summed value can take them";
            return Err(GameError::Conflict(conflict.into()));
        }
        let (_, targets, weights) = graph.csr();
        let loops = graph.nodes().filter(|&node| graph.self_loop(node) > 0.0).count();
        let links = weights.map_or(targets.len(), |all| all.iter().filter(|&&w| w > 0.0).count());
        let mean = graph.total_weight() / (links / 2 + loops) as f64;
        let quanta = |weight: f64| match weight {
            0.0 => 0.0,
            _ => (weight / mean / QUANTUM).round().max(1.0),
        };
        let integers = weights.map(|all| all.iter().map(|&w| quanta(w) as i64).collect());
        let unit = QUANTUM * if weights.is_some() || links == 0 { 1.0 } else { quanta(1.0) };
        Ok(Self::of_nodes(Tables::of_integers(graph, integers)?, unit, |node, strength| {
            let inner = QUANTUM * quanta(graph.self_loop(node));
            Totals { inner, volume: strength + 2.0 * inner, size: 1 }
        }))
    }
}

impl<'g, S: Sums> Network<'g, S> {
    /// `sums` makes a node's sums from its number and the weight of its links.
    pub(crate) fn of_nodes(links: Tables<'g>, unit: f64, sums: impl Fn(u32, f64) -> S) -> Self {
        let atom = |node| sums(node, unit * links.row(node).affinity_to(|_| true) as f64);
        let atoms: Vec<S> = (0..links.node_count() as u32).map(atom).collect();
        let total_weight = atoms.iter().map(|atom| atom.totals().volume).sum::<f64>() / 2.0;
        Self { links, unit, atoms, total_weight }
    }

    pub(crate) fn len(&self) -> usize {
        self.atoms.len()
    }

    pub(crate) fn total_weight(&self) -> f64 {
        self.total_weight
    }

    #[inline]
    pub(crate) fn atom(&self, atom: u32) -> S {
        self.atoms[atom as usize]
    }

    #[inline]
    pub(crate) fn neighbors(&self, atom: u32) -> &[u32] {
        self.links.neighbors(atom)
    }

    /// Visits the links of an atom. An edge of weight zero is no link, though one whose affinity
    /// in a summed value is zero is.
    #[inline(always)]
    pub(crate) fn for_each_link(&self, atom: u32, mut visit: impl FnMut(u32, f64)) {
        self.links.row(atom).for_each(|other, weight| {
            if weight != 0 || !S::PLAIN {
                visit(other, self.unit * weight as f64);
            }
        });
    }

    /// The weight of an atom's links to those for which `counts` holds.
    #[inline]
    pub(crate) fn weight_to(&self, atom: u32, counts: impl Fn(u32) -> bool) -> f64 {
        self.unit * self.links.row(atom).affinity_to(counts) as f64
    }

    /// The network in which each part of a partition, numbered below `count`, is one atom.
    pub(crate) fn quotient(&self, part_of: &[u32], count: usize) -> Network<'static, S> {
        let mut parts = vec![S::default(); count];
        for (&part, &atom) in part_of.iter().zip(&self.atoms) {
            parts[part as usize] = parts[part as usize].plus(atom);
        }
        let links = self.links.contract(part_of, count);
        Network::of_nodes(links, self.unit, |part, outer| {
            let sums = parts[part as usize];
            S::with(Totals { inner: (sums.totals().volume - outer) / 2.0, ..sums.totals() }, || {
                sums
            })
        })
    }

    /// The sums of each community of a cover of the atoms.
    pub(crate) fn sums(&self, cover: &Cover) -> Vec<S> {
        let total = |community: u32| match *cover.members(community) {
            [atom] => self.atom(atom),
            ref atoms => atoms.iter().fold(S::default(), |sum, &atom| {
                let holds = |other| cover.memberships(other).binary_search(&community).is_ok();
                sum.plus(self.atom(atom).linked(self.weight_to(atom, holds) / 2.0))
            }),
        };
        (0..cover.community_count() as u32).into_par_iter().map(total).collect()
    }

    /// Splits each community into its connected pieces.
    pub(crate) fn connected(&self, cover: &Cover) -> Result<Cover, GameError> {
        let pieces = broken_off(&self.links, |atom| cover.memberships(atom), |_| true, &[]);
        let mut gone = vec![Vec::<u32>::new(); cover.community_count()];
        pieces.iter().for_each(|(label, piece)| gone[*label as usize].extend(piece));
        let rest = cover.communities().zip(gone).map(|(members, mut gone)| {
            gone.sort_unstable();
            members.iter().copied().filter(|atom| gone.binary_search(atom).is_err()).collect()
        });
        Ok(Cover::new(self.len(), rest.chain(pieces.into_iter().map(|piece| piece.1)))?)
    }
}
