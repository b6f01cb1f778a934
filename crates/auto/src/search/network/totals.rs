//! Sums over the communities of a partition.

use nashnet_engine::internal::{Players, Spread};
use nashnet_utility::NodeFacts;
use nashnet_utility::forms::{Level, SummedLevel, SummedState};
use nashnet_utility::kernel::{LabelSets, Row};
use rayon::prelude::*;

use super::{Candidate, Network, Site};
use crate::model::payoff::Prices;
use crate::model::{Model, Sums, Totals};
use crate::search::source::Source;

/// Terms are summed over this many nodes at a time, which bounds their memory.
const AT_ONCE: usize = 1 << 16;

impl Network<'_> {
    /// The sums of the communities of a partition of some players.
    pub(super) fn sums_of(&self, players: &Players, labels: Vec<u32>) -> Vec<Sums> {
        match self.site(players) {
            Site::Whole(tables) => {
                self.on(tables, Prices::NONE, |level| sums(level, &level.state(labels)).collect())
            }
            Site::Spread(players) => self.spread_sums(&*players, &LabelSets::single(labels, 0)),
        }
    }

    /// The sums of the communities of players that are spread over processes.
    pub(crate) fn spread_sums(&self, players: &dyn Spread, labels: &LabelSets) -> Vec<Sums> {
        let all = players.communities(&*Prices::NONE.objective(&self.model), labels);
        all.into_iter().map(|(inner, numbers)| Sums::new(inner, &numbers)).collect()
    }

    /// For each community, the sums of its members' terms. Those follow from a node's links, its
    /// neighbours' labels and its own label.
    pub(crate) fn sum_terms<const N: usize>(
        &self,
        scale: &Candidate,
        terms: impl Fn(Row, &[u32], u32) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        self.sum_over(self.nodes(), &scale.labels, scale.communities.len(), terms)
    }

    /// The same with each community as one player, whose label is its number.
    pub(crate) fn community_terms<const N: usize>(
        &self,
        scale: &Candidate,
        terms: impl Fn(Row, &[u32], u32) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        let numbers: Vec<u32> = (0..scale.communities.len() as u32).collect();
        self.sum_over(&scale.quotient, &numbers, numbers.len(), terms)
    }

    fn sum_over<const N: usize>(
        &self,
        players: &Players,
        labels: &[u32],
        count: usize,
        terms: impl Fn(Row, &[u32], u32) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        let tables = match self.site(players) {
            Site::Whole(tables) => tables,
            Site::Spread(players) => {
                let write = |row: Row, known: &[u32], own, out: &mut [f64]| {
                    out.copy_from_slice(&terms(row, known, own))
                };
                return players.sum_terms(labels, count, N, &write).as_chunks().0.into();
            }
        };
        let mut sums = vec![[0.0; N]; count];
        self.on(tables, Prices::NONE, |level| {
            add_by_label(&mut sums, labels, |node, own| {
                level.tables().prefetch_in_order(node, labels);
                terms(level.tables().row(node), labels, own)
            });
        });
        sums
    }

    /// The totals of a partition of the nodes.
    pub(crate) fn totals(&self, labels: &[u32]) -> Totals {
        self.over_layers(|network| network.pooled_totals(labels))
    }

    fn pooled_totals(&self, labels: &[u32]) -> Totals {
        let (Source::Whole(graph, _), model) = (self.graph, &self.model) else {
            return Totals::new(&self.model, self.sums_of(self.nodes(), labels.into()));
        };
        let mut sums = vec![[0.0; 5]; labels.iter().max().map_or(0, |&last| last as usize + 1)];
        add_by_label(&mut sums, labels, |node, own| {
            let (mut inner, facts) = (0.0, NodeFacts::of(graph, node));
            if graph.csr().2.is_none() {
                let inside = graph.neighbors(node).iter().filter(|&&v| labels[v as usize] == own);
                let [volume, size, surplus, negative] = model.numbers(&facts);
                return [0.5 * inside.count() as f64, volume, size, surplus, negative];
            }
            let links = graph.neighbors(node).iter().zip(model.affinities.of_row(graph, node));
            let links = links.map(|(&other, affinity)| {
                inner += affinity * f64::from(labels[other as usize] == own);
                affinity
            });
            let [volume, size, surplus, negative] = Model::numbers_with(&facts, links);
            [0.5 * inner, volume, size, surplus, negative]
        });
        Totals::new(model, sums.iter().map(|sums| Sums::new(sums[0], &sums[1..])))
    }

    /// The sums of the groups that result when a scale's communities take these labels.
    pub(crate) fn grouped(&self, scale: &Candidate, groups: Vec<u32>) -> Vec<Sums> {
        self.sums_of(&scale.quotient, groups)
    }
}

/// Adds each player's terms, given its number and its label, to that label's sums, in their order.
fn add_by_label<const N: usize>(
    sums: &mut [[f64; N]],
    labels: &[u32],
    terms: impl Fn(u32, u32) -> [f64; N] + Sync,
) {
    let mut found = Vec::new();
    for (first, own) in (0..).step_by(AT_ONCE).zip(labels.chunks(AT_ONCE)) {
        let of = |(place, &own): (usize, &u32)| terms((first + place) as u32, own);
        own.par_iter().enumerate().with_min_len(256).map(of).collect_into_vec(&mut found);
        for (terms, &label) in found.iter().zip(own) {
            sums[label as usize].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    }
}

/// The sums of each community that has members, in the order of their labels.
pub(crate) fn sums<'s>(
    level: &'s SummedLevel,
    state: &'s SummedState,
) -> impl Iterator<Item = Sums> {
    level.communities(state).map(|(_, inner, numbers)| Sums::new(inner, &numbers))
}
