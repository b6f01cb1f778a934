use std::borrow::Cow;

use nashnet_graph::Graph;
use rayon::prelude::*;

use super::masses::Masses;
use super::{Affinities, Grid, Mass, Row, Scale, prefetch};
use crate::error::NON_NEGATIVE;
use crate::{GameError, GraphFacts, NodeFacts, Pairwise, pairwise};

/// Below this many nodes their labels stay in cache, and prefetching only costs.
const CACHED: usize = 1 << 14;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Store {
    Ones,
    Narrow(Vec<u32>),
    Wide(Vec<i64>),
}

/// The links of players that were gathered from elsewhere, as compressed rows.
#[derive(Clone, Debug, Default)]
pub struct Links {
    /// Where each row starts, and then their total length.
    pub offsets: Vec<usize>,
    /// The other end of each link.
    pub neighbors: Vec<u32>,
    /// Its integer affinity.
    pub affinities: Vec<i64>,
}

/// A [`Pairwise`] gain on one graph, in integers. The links are the graph's own, and equal
/// affinities take no memory.
#[derive(Clone, Debug)]
pub struct Tables<'g> {
    pub(super) offsets: Cow<'g, [usize]>,
    pub(super) neighbors: Cow<'g, [u32]>,
    pub(super) affinities: Store,
    /// Whether every sum of affinities fits a `u32`.
    pub(super) narrow: bool,
    pub(super) masses: Masses,
    pub(super) scale: Scale,
}

impl<'g> Tables<'g> {
    /// Asks the gain about every node and link, and refuses a value out of range.
    pub fn new(graph: &'g Graph, gain: &dyn Pairwise) -> Result<Self, GameError> {
        Self::with_affinities(graph, affinities(graph, gain)?, gain)
    }

    /// Takes links and masses that are already integers of this scale.
    pub fn of_links(links: Links, masses: Vec<Mass>, scale: Scale) -> Self {
        let (offsets, neighbors) = (links.offsets.into(), links.neighbors.into());
        let (affinities, masses) = (Store::Wide(links.affinities), Masses::Double(masses));
        Self { offsets, neighbors, affinities, narrow: false, masses, scale }
    }

    /// Takes only the masses and the exchange rates from the gain.
    pub(super) fn with_affinities(
        graph: &'g Graph,
        (affinities, affinity_grid): (Store, Grid),
        gain: &dyn Pairwise,
    ) -> Result<Self, GameError> {
        let (offsets, neighbors, _) = graph.csr();
        let (masses, mass_grid) = masses(graph, gain)?;
        Ok(Self {
            offsets: offsets.into(),
            neighbors: neighbors.into(),
            affinities,
            narrow: is_narrow(affinity_grid),
            masses,
            scale: Scale::new(gain, &GraphFacts::of(graph), affinity_grid, mass_grid)?,
        })
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of links, each counted from both ends.
    pub fn link_count(&self) -> usize {
        self.neighbors.len()
    }

    /// Whether other tables of the same graph have the same integer affinities.
    pub(crate) fn has_links_of(&self, other: &Self) -> bool {
        self.affinities == other.affinities
    }

    /// The exchange rates.
    #[inline]
    pub fn scale(&self) -> &Scale {
        &self.scale
    }

    /// Halves the gain's penalty, as halving modularity's resolution does.
    pub fn halve_penalty(&mut self) {
        self.scale = self.scale.times_penalty(0.5);
    }

    /// These tables with the gain's penalty times a factor, which for modularity is the resolution.
    /// They borrow the links.
    pub fn times_penalty(&self, factor: f64) -> Tables<'_> {
        Tables {
            offsets: Cow::Borrowed(&self.offsets),
            neighbors: Cow::Borrowed(&self.neighbors),
            affinities: self.affinities.clone(),
            narrow: self.narrow,
            masses: self.masses.clone(),
            scale: self.scale.times_penalty(factor),
        }
    }

    /// A node's mass.
    #[inline(always)]
    pub fn mass(&self, node: u32) -> Mass {
        self.masses.get(node)
    }

    /// A node's neighbours.
    #[inline(always)]
    pub fn neighbors(&self, node: u32) -> &[u32] {
        &self.neighbors[self.offsets[node as usize]..self.offsets[node as usize + 1]]
    }

    /// Whether a node has so many links that its turn should wait while few others move.
    #[inline]
    pub fn is_hub(&self, node: u32) -> bool {
        self.neighbors(node).len() > 1024
    }

    /// A node's links and mass.
    #[inline(always)]
    pub fn row(&self, node: u32) -> Row<'_> {
        let links = self.offsets[node as usize]..self.offsets[node as usize + 1];
        let affinities = match &self.affinities {
            Store::Ones => Affinities::Ones,
            Store::Narrow(all) => Affinities::Narrow(&all[links.clone()]),
            Store::Wide(all) => Affinities::Wide(&all[links.clone()]),
        };
        Row::new(&self.neighbors[links], affinities, self.mass(node))
    }

    /// Starts to load what the `upcoming` nodes will read: their rows, and a few nodes ahead the
    /// neighbours' entries in `labels`.
    #[inline(always)]
    pub fn prefetch<T>(&self, upcoming: &[u32], labels: &[T]) {
        self.prefetch_rows(upcoming);
        if let Some(&node) = upcoming.get(3) {
            prefetch(labels, node as usize);
            self.peek(node, |other| prefetch(labels, other as usize));
        }
    }

    /// The same for a pass through all nodes in their order, which is at `node`.
    #[inline(always)]
    pub fn prefetch_in_order<T>(&self, node: u32, labels: &[T]) {
        if node as usize + 3 < self.node_count() {
            self.peek(node + 3, |other| prefetch(labels, other as usize));
        }
    }

    /// Visits a node's first neighbours in order to prefetch for them. It goes by eights and on
    /// into the next row, because a loop of exactly a row's length ends in a mispredicted branch.
    #[inline(always)]
    pub(crate) fn peek(&self, node: u32, visit: impl Fn(u32)) {
        if self.node_count() >= CACHED {
            let (start, end) = (self.offsets[node as usize], self.offsets[node as usize + 1]);
            let eights = self.neighbors[start..].as_chunks::<8>().0.iter();
            for eight in eights.take((end - start).div_ceil(8).min(8)) {
                eight.iter().for_each(|&other| visit(other));
            }
        }
    }

    /// Starts to load the rows of the `upcoming` nodes: first where a row is, later the row.
    #[inline(always)]
    pub fn prefetch_rows(&self, upcoming: &[u32]) {
        if self.node_count() < CACHED {
            return;
        }
        if let Some(&node) = upcoming.get(12) {
            prefetch(&self.offsets, node as usize);
            self.masses.prefetch(node);
        }
        if let Some(&node) = upcoming.get(7) {
            let start = self.offsets[node as usize];
            prefetch(&self.neighbors, start);
            prefetch(&self.neighbors, start + 16);
            match &self.affinities {
                Store::Ones => {}
                Store::Narrow(all) => prefetch(all, start),
                Store::Wide(all) => prefetch(all, start),
            }
        }
    }
}

fn is_narrow(grid: Grid) -> bool {
    !grid.signed && grid.total <= f64::from(u32::MAX)
}

pub(super) fn affinities(graph: &Graph, gain: &dyn Pairwise) -> Result<(Store, Grid), GameError> {
    let (offsets, neighbors, _) = graph.csr();
    if let Some(unit) = gain.common_affinity(graph).filter(|a| a.is_finite() && *a > 0.0) {
        let total = 2.0 * neighbors.len() as f64 + 1.0;
        return Ok((Store::Ones, Grid { unit, total, signed: false }));
    }
    let values = gain.listed_affinities(graph).unwrap_or_else(|| ask_each_link(graph, gain));
    if let Some(link) = values.par_iter().position_first(|value| !value.is_finite()) {
        let node = graph.name(offsets.partition_point(|&start| start <= link) as u32 - 1).into();
        let (what, expected) = ("affinity on a link", "a finite number");
        return Err(GameError::Value { what, node, value: values[link], expected });
    }
    let grid = Grid::of_slice(&values);
    let fits = |&value: &f64| u32::try_from(grid.round(value)).is_ok();
    let store = if is_narrow(grid) || values.par_chunks(1 << 16).all(|part| part.iter().all(fits)) {
        Store::Narrow(values.par_iter().map(|&value| grid.round(value) as u32).collect())
    } else {
        Store::Wide(values.par_iter().map(|&value| grid.round(value)).collect())
    };
    Ok((store, grid))
}

fn ask_each_link(graph: &Graph, gain: &dyn Pairwise) -> Vec<f64> {
    let (offsets, neighbors, _) = graph.csr();
    let mut values = vec![0.0; neighbors.len()];
    let mut rest = &mut values[..];
    let mut parts = Vec::new();
    for first in (0..graph.node_count()).step_by(1024) {
        let last = graph.node_count().min(first + 1024);
        parts.push((
            first as u32..last as u32,
            rest.split_off_mut(..offsets[last] - offsets[first]),
        ));
    }
    parts.into_par_iter().for_each(|(nodes, part)| {
        let links = nodes.flat_map(|node| graph.links(node).map(move |link| (node, link)));
        for (value, (node, (other, weight))) in part.into_iter().flatten().zip(links) {
            *value = pairwise::affinity(gain, node, other, weight);
        }
    });
    values
}

fn masses(graph: &Graph, gain: &dyn Pairwise) -> Result<(Masses, Grid), GameError> {
    let both = |node| {
        let facts = NodeFacts::of(graph, node);
        [gain.mass(&facts), gain.in_mass(&facts)]
    };
    let pairs: Vec<[f64; 2]> = graph.nodes().into_par_iter().with_min_len(4096).map(both).collect();
    let values = pairs.as_flattened();
    if let Some(place) = values.iter().position(|value| !(value.is_finite() && *value >= 0.0)) {
        let (node, value) = (graph.name(place as u32 / 2).into(), values[place]);
        return Err(GameError::Value { what: "mass", node, value, expected: NON_NEGATIVE });
    }
    let grid = Grid::of_slice(values);
    let first = pairs.par_iter().with_min_len(4096).map(|pair| grid.round(pair[0]));
    let masses = if pairs.iter().any(|pair| pair[0] != pair[1]) {
        Masses::Double(pairs.iter().map(|pair| pair.map(|mass| grid.round(mass))).collect())
    } else if is_narrow(grid) {
        Masses::Narrow(first.map(|mass| mass as u32).collect())
    } else {
        Masses::Single(first.collect())
    };
    Ok((masses, grid))
}
