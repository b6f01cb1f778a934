//! A pairwise gain, on the integer kernel. A cell is two masses.

use nashnet_utility::forms::Player;
use nashnet_utility::kernel::{Scale, Tables, prefetch};
use nashnet_utility::{Action, Loss};

use super::interface::{Claim, Payoff, Scratch, Whole, search};
use crate::cache::Known;
use crate::error::Result;
use crate::labels::Labels;
use crate::level::{Level, mass};
use crate::net::Mesh;

/// The loss is tabulated up to this many labels.
const TABULATED: usize = 64;

pub(crate) struct PairwisePayoff<'a> {
    scale: Scale,
    loss: Option<&'a dyn Loss>,
    losses: Vec<i128>,
}

impl<'a> PairwisePayoff<'a> {
    /// With a loss, nodes hold sets of labels.
    pub(crate) fn new(scale: Scale, loss: Option<&'a dyn Loss>) -> Self {
        let mut payoff = Self { scale, loss, losses: Vec::new() };
        payoff.losses = (1..=TABULATED).map(|count| scale.loss(payoff.real_loss(count))).collect();
        payoff
    }

    /// A loss that is no number forbids that many labels, as on one machine.
    fn real_loss(&self, labels: usize) -> f64 {
        let loss = self.loss.map_or(Some(0.0), |loss| loss.by_count(labels));
        loss.filter(|&loss| loss > f64::NEG_INFINITY).unwrap_or(f64::INFINITY)
    }
}

impl Payoff for PairwisePayoff<'_> {
    fn overlaps(&self) -> bool {
        self.loss.is_some()
    }

    fn is_summed(&self) -> bool {
        false
    }

    fn best(
        &self,
        level: &Level,
        Known { labels, cache }: Known,
        row: usize,
        Scratch { kernel, .. }: &mut Scratch,
    ) -> Option<(Action, f64)> {
        let (links, own) = (level.row(row), labels.of(level.rows.slots.slot_of_row(row)));
        let (masses, scale) = (cache.cells().all.as_chunks::<2>().0, &self.scale);
        let volume = |label| masses[cache.place(label) as usize];
        let (best, _) = if self.overlaps() {
            let loss = |count: usize| match self.losses.get(count - 1) {
                _ if count > level.node_count() as usize => scale.loss(f64::INFINITY),
                Some(&loss) => loss,
                None => scale.loss(self.real_loss(count)),
            };
            kernel.best_change_or_alone(scale, links, own, labels.sets.reader(), volume, loss)
        } else {
            let only = labels.only();
            let label = |other: u32| {
                prefetch(masses, only[other as usize] as usize);
                only[other as usize]
            };
            kernel.best_switch(scale, links, own[0], label, volume)
        };
        best.map(|(step, payoff)| (step.action(), scale.real(payoff)))
    }

    fn parts(&self, player: Player, _: &Labels, visit: &mut dyn FnMut(u32, &[i64])) {
        player.held.iter().for_each(|&label| visit(label, player.cell));
    }

    /// Rounding keeps the order of integers, so a payoff above this is above the exact bound.
    fn risk(&self, claims: &[Claim], links: i64) -> f64 {
        let crowding = |claim: &Claim| self.scale.crowding(mass(claim.part), mass(claim.earlier));
        self.scale.real(self.scale.reward(links) + claims.iter().map(crowding).sum::<i128>())
    }

    fn worth(&self, _: &[i64]) -> f64 {
        0.0
    }

    fn enclose(&self, _: &mut [i64], _: i64) {}

    /// Half the sum of the gains, less the losses, in the gain's unit.
    fn potential(&self, mesh: &mut Mesh, level: &Level, known: Known, _: &[i64]) -> Result<f64> {
        let (Known { labels, cache }, slots) = (known, &level.rows.slots);
        let (mut gains, mut holders) = (0, Vec::<u64>::new());
        for row in slots.rows() {
            let (own, links) = (labels.of(slots.slot_of_row(row)), level.row(row));
            let shared = match own {
                &[label] if !self.overlaps() => {
                    links.affinity_to(|other| labels.only()[other as usize] == label)
                }
                _ => links.affinity_to(|other| labels.of(other).iter().any(|l| own.contains(l))),
            };
            let crowding = |&l| self.scale.crowding_within(links.mass(), mass(cache.entry(l)));
            gains += self.scale.reward(shared) - own.iter().map(crowding).sum::<i128>();
            holders.resize(holders.len().max(own.len() + 1), 0);
            holders[own.len()] += 1;
        }
        let all = mesh.gather(&(gains, holders))?;
        let loss = |count: usize| match all.iter().filter_map(|one| one.1.get(count)).sum::<u64>() {
            0 => 0.0,
            holders => holders as f64 * self.real_loss(count),
        };
        let losses: f64 =
            (1..all.iter().map(|one| one.1.len()).fold(0, usize::max)).map(loss).sum();
        Ok(self.scale.real(all.iter().map(|one| one.0).sum()) / 2.0 - losses)
    }

    fn search(&self, whole: Whole, labels: Vec<u32>, seed: u64) -> Result<(Vec<u32>, u64)> {
        let masses = whole.cells.as_chunks().0.to_vec();
        search((&Tables::of_links(whole.links, masses, self.scale)).into(), labels, seed)
    }
}
