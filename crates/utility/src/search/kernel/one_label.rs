use std::hint::select_unpredictable;

use super::prices::{Int, Prices};
use super::{Kernel, Mass, Row, Scale, Step, Sums, Verdict};
use crate::Action;

impl Kernel {
    /// The best move of a node that holds one label: a switch to a neighbour's label, or going
    /// alone. `label` gives a neighbour's label, and `volume` a label's total mass.
    ///
    /// Among equal payoffs going alone comes first, then the label of the earliest neighbour.
    #[inline(always)]
    pub fn best_switch(
        &mut self,
        scale: &Scale,
        row: Row,
        own: u32,
        label: impl Fn(u32) -> u32,
        volume: impl Fn(u32) -> Mass,
    ) -> Verdict {
        match Prices::narrow(scale, row.mass) {
            Some(prices) => self.switch_at(prices, scale.signed, row, own, label, volume),
            None => {
                self.switch_at(Prices::wide(scale, row.mass), scale.signed, row, own, label, volume)
            }
        }
    }

    #[inline(always)]
    fn switch_at<I: Int>(
        &mut self,
        prices: Prices<I>,
        signed: bool,
        row: Row,
        own: u32,
        label: impl Fn(u32) -> u32,
        volume: impl Fn(u32) -> Mass,
    ) -> Verdict {
        let crowding = prices.crowding_within(volume(own));
        let (links, Sums { outside, total, largest }) = row.labelled(own, label, &mut self.outside);
        let inside = total - outside;
        let stay = prices.reward(inside) - crowding;
        // Most settled nodes would stay even if all their other links led to one empty community.
        let bound = prices.reward(outside);
        if stay >= bound && !signed {
            return (None, prices.wake_threshold(stay - bound, largest));
        }

        let (mut best, mut target, mut target_links) = (I::from(0), own, 0);
        // A sum of zero scores no more than going alone, so those visits change nothing.
        self.tally.sweep(links, |label, links| {
            let score = prices.reward(links) - prices.crowding(volume(label));
            target = select_unpredictable(score > best, label, target);
            target_links = select_unpredictable(score > best, links, target_links);
            best = select_unpredictable(score > best, score, best);
        });
        if best <= stay {
            return (None, prices.wake_threshold(stay - best, largest));
        }
        let action = if target == own {
            Action::Alone(own)
        } else {
            Action::Switch { from: own, to: target }
        };
        (Some((Step::new(action, target_links - inside), (best - stay).into())), 1)
    }

    /// Every move that [`best_switch`](Self::best_switch) chooses among, going alone first.
    pub fn switches(
        &mut self,
        row: Row,
        own: u32,
        label: impl Fn(u32) -> u32,
    ) -> impl Iterator<Item = Step> {
        self.tally.reset(row.neighbors.len());
        row.for_each(|other, affinity| self.tally.add(label(other), affinity));
        let inside = self.tally.get(own);
        let switch = move |(to, links)| Step::new(Action::Switch { from: own, to }, links - inside);
        let switches = self.tally.sums().filter(move |sum| sum.0 != own).map(switch);
        std::iter::once(Step::new(Action::Alone(own), -inside)).chain(switches)
    }
}
