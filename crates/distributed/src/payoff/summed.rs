//! A summed gain. A cell is a community's inner affinity, its number of nodes and its sums.

use nashnet_utility::forms::{DynObjective, Units};
use nashnet_utility::forms::{Labelled, Level as _, Player, SumTables, SummedLevel, SummedSets};
use nashnet_utility::kernel::Links;
use nashnet_utility::{Action, Loss};
use smallvec::SmallVec;

use super::interface::{Claim, Payoff, Scratch, Whole, search};
use crate::cache::Known;
use crate::error::Result;
use crate::labels::Labels;
use crate::level::{Level, add};
use crate::net::Mesh;

pub(crate) struct SummedPayoff<'a> {
    objective: &'a dyn DynObjective,
    /// The objective on a level with no players, which prices the rows that it is shown.
    prices: &'a SummedLevel<'a>,
    sets: Option<SummedSets<'a>>,
}

impl SummedPayoff<'_> {
    /// Lends the payoff to `work`. With a loss, nodes hold sets of labels.
    pub(crate) fn with<T>(
        units: &Units,
        objective: &dyn DynObjective,
        loss: Option<&dyn Loss>,
        work: impl FnOnce(&dyn Payoff) -> T,
    ) -> Result<T> {
        let nobody = Links { offsets: vec![0], ..Links::default() };
        let tables = SumTables::of_links(nobody, Vec::new(), units.clone())?;
        let prices = &SummedLevel::new(tables.into(), objective);
        let sets = loss.map(|loss| SummedSets::new(prices, loss)).transpose()?;
        Ok(work(&SummedPayoff { objective, prices, sets }))
    }
}

impl Payoff for SummedPayoff<'_> {
    fn overlaps(&self) -> bool {
        self.sets.is_some()
    }

    fn is_summed(&self) -> bool {
        true
    }

    fn best(
        &self,
        level: &Level,
        known @ Known { labels, cache }: Known,
        row: usize,
        Scratch { turn, .. }: &mut Scratch,
    ) -> Option<(Action, f64)> {
        let held = labels.of(level.rows.slots.slot_of_row(row));
        if let Some(sets) = &self.sets {
            return sets.best_change(&known, level.player(row, held), turn).0;
        }
        let (own, only) = ([cache.place(held[0])], labels.only());
        let place = |other: u32| cache.place(only[other as usize]);
        let (switch, payoff) =
            self.prices.best_switch(cache.cells(), level.player(row, &own), place, turn).0?;
        let to = switch.to.map(|place| cache.label_at(place));
        Some((to.map_or(Action::Alone(held[0]), |to| Action::Switch { from: held[0], to }), payoff))
    }

    fn parts(&self, player: Player, labels: &Labels, visit: &mut dyn FnMut(u32, &[i64])) {
        self.prices.parts(player, labels.sets.reader(), visit);
    }

    /// It is a heuristic, since worth can be any function: it compares only the two ends, where
    /// none and where all of the earlier claims are granted.
    fn risk(&self, claims: &[Claim], mut links: i64) -> f64 {
        let mut risk = 0.0;
        for &Claim { sign, cell, part, earlier } in claims.iter().rev() {
            let lost = -Units::FINER * std::mem::take(&mut links);
            if lost == 0 && Units::is_empty(earlier) {
                continue;
            }
            let rise =
                |cell: &[i64], lost| self.prices.worth(cell, sign, part, lost) - self.worth(cell);
            let mut later = SmallVec::<[i64; 8]>::from_slice(cell);
            add(&mut later, sign, earlier);
            // A state that is only feared may be one that no community can be in.
            let units = self.prices.sum_tables().units();
            let feared = self.objective.of(units, &later, sign, part, lost)
                - self.objective.of(units, &later, 0, part, 0);
            risk += if feared.is_finite() { (rise(cell, 0) - feared).max(0.0) } else { f64::MAX };
        }
        risk
    }

    #[inline]
    fn worth(&self, cell: &[i64]) -> f64 {
        self.prices.worth(cell, 0, cell, 0)
    }

    fn enclose(&self, cell: &mut [i64], links: i64) {
        Units::enclose(cell, links);
    }

    fn potential(&self, mesh: &mut Mesh, level: &Level, known: Known, kept: &[i64]) -> Result<f64> {
        let (slots, worths) = (&level.rows.slots, kept.chunks(level.width).map(|c| self.worth(c)));
        let terms = slots.rows().filter_map(|row| {
            let slot = slots.slot_of_row(row);
            Some(self.sets.as_ref()?.terms(&known, slot, level.player(row, known.labels.of(slot))))
        });
        let terms: Vec<f64> = worths.chain(terms).filter(|&term| term != 0.0).collect();
        mesh.exact_sum(&terms)
    }

    fn search(&self, whole: Whole, labels: Vec<u32>, seed: u64) -> Result<(Vec<u32>, u64)> {
        let units = self.prices.sum_tables().units().clone();
        let tables = SumTables::of_links(whole.links, whole.cells, units)?;
        let level = SummedLevel::new(tables.into(), self.objective);
        let found = search((&level).into(), labels, seed)?;
        level.game().status()?;
        Ok(found)
    }

    fn status(&self) -> Result<()> {
        Ok(self.prices.status()?)
    }
}
