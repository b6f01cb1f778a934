use std::hint::select_unpredictable;

use super::prices::{Int, Prices};
use super::{Kernel, Mass, Row, Scale, Step, Verdict};
use crate::Action;

/// A node with more labels than this is treated as a hub, which changes the cost of play and not
/// what an equilibrium is.
pub(super) const MANY_LABELS: usize = 16;

impl Kernel {
    /// The best join, leave or switch of a node that holds a set of labels. `own` and what `labels`
    /// gives for a neighbour are in ascending order, `volume` gives a label's total mass, and
    /// `loss` the [integer loss](Scale::loss) for a number of labels.
    ///
    /// Among equal payoffs a lower own label comes first, its leave before its switches, and joins
    /// come last. Other labels rank as the neighbours show them, those with one label first.
    #[inline(always)]
    pub fn best_change<'l>(
        &mut self,
        scale: &Scale,
        row: Row,
        own: &[u32],
        labels: impl Fn(u32) -> &'l [u32],
        volume: impl Fn(u32) -> Mass,
        loss: impl Fn(usize) -> i128,
    ) -> Verdict {
        self.best_of_set(
            scale,
            row,
            own,
            (labels, |_| [0; 2]),
            volume,
            Fees::new(own.len(), loss, false),
        )
    }

    /// The same, but a node with one label may also go alone, which comes first among equals.
    #[inline(always)]
    pub fn best_change_or_alone<'l>(
        &mut self,
        scale: &Scale,
        row: Row,
        own: &[u32],
        labels: impl Fn(u32) -> &'l [u32],
        volume: impl Fn(u32) -> Mass,
        loss: impl Fn(usize) -> i128,
    ) -> Verdict {
        self.best_of_set(
            scale,
            row,
            own,
            (labels, |_| [0; 2]),
            volume,
            Fees::new(own.len(), loss, true),
        )
    }

    /// `mass` gives a neighbour's mass, or less.
    #[inline(always)]
    pub(super) fn best_of_set<'l>(
        &mut self,
        scale: &Scale,
        row: Row,
        own: &[u32],
        (labels, mass): (impl Fn(u32) -> &'l [u32], impl Fn(u32) -> Mass),
        volume: impl Fn(u32) -> Mass,
        fees: Fees,
    ) -> Verdict {
        // A hub's labels are first left unread, and read only if one of them might be the best.
        let mut most = MANY_LABELS.max(2 * row.neighbors.len());
        loop {
            let largest = self.sort_links(row, own, &labels, most);
            let hidden = (!self.hubs.is_empty()).then(|| self.add_hubs(own, &labels, &mass));
            let links = (largest, hidden);
            let verdict = match Prices::narrow(scale, row.mass) {
                Some(prices) => self.change_at(prices, scale.signed, own, fees, links, &volume),
                None => self.change_at(
                    Prices::wide(scale, row.mass),
                    scale.signed,
                    own,
                    fees,
                    links,
                    &volume,
                ),
            };
            match verdict {
                Some(verdict) => return verdict,
                None => most = usize::MAX,
            }
        }
    }

    /// There is no verdict if a hidden label might pay more than the best that was seen.
    #[inline(always)]
    fn change_at<I: Int>(
        &mut self,
        prices: Prices<I>,
        signed: bool,
        own: &[u32],
        fees: Fees,
        (largest, hidden): (i64, Option<Hidden>),
        volume: impl Fn(u32) -> Mass,
    ) -> Option<Verdict> {
        let mut best = (Step::new(Action::Join(0), 0), I::MIN + 1.into());
        let offer = |step, payoff| best = if payoff > best.1 { (step, payoff) } else { best };
        self.offer_changes(prices, own, signed, fees, &volume, offer);
        if let Some(Hidden { won, kept, mass }) = hidden {
            let leave =
                |(&from, &lost)| prices.crowding_within(volume(from)) - prices.reward(lost - kept);
            let most = own
                .iter()
                .zip(&self.sole)
                .map(leave)
                .fold(I::from(0) - I::narrow(fees.join), I::max);
            let bound = most + prices.reward(won) - prices.crowding(mass);
            if bound > best.1.max(0.into()) {
                return None;
            }
            best.1 = best.1.max(bound);
        }
        Some(if best.1 > 0.into() {
            (Some((best.0, best.1.into())), 1)
        } else {
            (None, prices.wake_threshold(I::from(0) - best.1, largest))
        })
    }

    /// Sorts the links to hubs as [`sort_links`](Self::sort_links) does, but only under the labels
    /// that other neighbours show.
    #[inline(never)]
    fn add_hubs<'l>(
        &mut self,
        own: &[u32],
        labels: &dyn Fn(u32) -> &'l [u32],
        mass: &dyn Fn(u32) -> Mass,
    ) -> Hidden {
        let Self { hubs, more, sole, kept, tally, .. } = self;
        let mut hidden = Hidden { won: 0, kept: 0, mass: [i64::MAX; 2] };
        more.clear();
        for &(hub, affinity) in &*hubs {
            let holds = |label: &u32| labels(hub).binary_search(label).is_ok();
            let mut shared = (0..own.len()).filter(|&place| holds(&own[place]));
            let seen = tally.sums().map(|sum| sum.0).filter(holds);
            hidden.mass = [0, 1].map(|half| hidden.mass[half].min(mass(hub)[half]));
            match (shared.next(), shared.next()) {
                (None, _) => {
                    hidden.won += affinity.max(0);
                    more.extend(seen.map(|label| (label, affinity)));
                }
                (Some(place), None) => {
                    hidden.kept += affinity.max(0);
                    sole[place] += affinity;
                    kept.extend(seen.map(|label| (place as u32, label, affinity)));
                }
                _ => {}
            }
        }
        tally.add_all(more);
        kept.sort_unstable();
        hidden
    }

    /// Every move that [`best_change`](Self::best_change) chooses among, with its integer payoff.
    pub fn changes<'l>(
        &mut self,
        scale: &Scale,
        row: Row,
        own: &[u32],
        labels: impl Fn(u32) -> &'l [u32],
        volume: impl Fn(u32) -> Mass,
        loss: impl Fn(usize) -> i128,
    ) -> Vec<(Step, i128)> {
        self.all_of_set(scale, row, own, labels, volume, Fees::new(own.len(), loss, false))
    }

    pub(super) fn all_of_set<'l>(
        &mut self,
        scale: &Scale,
        row: Row,
        own: &[u32],
        labels: impl Fn(u32) -> &'l [u32],
        volume: impl Fn(u32) -> Mass,
        fees: Fees,
    ) -> Vec<(Step, i128)> {
        self.sort_links(row, own, labels, usize::MAX);
        let mut all = Vec::new();
        let offer = |step, payoff| all.push((step, payoff));
        self.offer_changes(Prices::wide(scale, row.mass), own, true, fees, volume, offer);
        all
    }

    /// Sorts the links by what they hang on: `tally` gets the unshared ones under each label that
    /// would win them, `sole` those shared through one label, and `kept` the other labels of those.
    /// Links to neighbours with over `most` labels go to `hubs`. Returns the largest affinity.
    #[inline(always)]
    fn sort_links<'l>(
        &mut self,
        row: Row,
        own: &[u32],
        labels: impl Fn(u32) -> &'l [u32],
        most: usize,
    ) -> i64 {
        let Self { outside, more, sole, kept, tally, hubs, .. } = self;
        hubs.clear();
        if outside.len() < row.neighbors.len() {
            outside.resize(row.neighbors.len(), (0, 0));
        }
        sole.clear();
        sole.resize(own.len(), 0);
        kept.clear();
        more.clear();
        let (outside, sole, first) = (&mut outside[..], &mut sole[..], own[0]);
        let (mut len, mut inside, mut largest) = (0, 0, 1);
        row.for_each(
            #[inline(always)]
            |other, affinity| {
                largest = largest.max(affinity.abs());
                match *labels(other) {
                    // The common case has no branch on whether the label is shared.
                    [label] if own.len() == 1 => {
                        outside[len] = (label, affinity);
                        len += usize::from(label != first);
                        inside += affinity & -i64::from(label == first);
                    }
                    [label] => {
                        let place = position(own, label);
                        outside[len] = (label, affinity);
                        len += usize::from(own[place] != label);
                        sole[place] += affinity & -i64::from(own[place] == label);
                    }
                    ref theirs if theirs.len() > most => hubs.push((other, affinity)),
                    ref theirs => sort_link(own, theirs, affinity, more, sole, kept),
                }
            },
        );
        sole[0] += inside;
        tally.reset(len + more.len());
        tally.add_all(&outside[..len]);
        tally.add_all(more);
        if own.len() > 1 {
            kept.sort_unstable();
        }
        largest
    }

    /// Offers all moves, or unless `all` is set only those that can be the best. A switch is worth
    /// a leave plus a join, plus the links that it keeps; with no negative affinity it is enough to
    /// try the best label to join and the labels that keep something.
    #[inline(always)]
    fn offer_changes<I: Int>(
        &mut self,
        prices: Prices<I>,
        own: &[u32],
        all: bool,
        fees: Fees,
        volume: impl Fn(u32) -> Mass,
        mut offer: impl FnMut(Step, I),
    ) {
        let Self { tally, sole, kept, rescued, .. } = self;
        let worth = |label, links| prices.reward(links) - prices.crowding(volume(label));
        let (mut top, mut top_links, mut top_worth) = (0, 0, I::MIN);
        for (label, links) in tally.sums() {
            let worth = worth(label, links);
            top = select_unpredictable(worth > top_worth, label, top);
            top_links = select_unpredictable(worth > top_worth, links, top_links);
            top_worth = select_unpredictable(worth > top_worth, worth, top_worth);
        }
        let (any, mut kept) = (tally.sums().len() > 0, &kept[..]);
        for (place, (&from, &lost)) in own.iter().zip(&*sole).enumerate() {
            let leave = prices.crowding_within(volume(from)) - prices.reward(lost);
            if own.len() > 1 {
                offer(Step::new(Action::Leave(from), -lost), leave - I::narrow(fees.leave));
            } else if fees.alone {
                offer(Step::new(Action::Alone(from), -lost), leave);
            }
            let mut switch = |to, links, worth| {
                offer(Step::new(Action::Switch { from, to }, links - lost), leave + worth);
            };
            let here = kept.iter().take_while(|link| link.0 == place as u32).count();
            if any && !all {
                switch(top, top_links, top_worth);
            }
            if here == 0 && !all {
                continue;
            }
            rescued.reset(here);
            kept[..here].iter().for_each(|link| rescued.add(link.1, link.2));
            kept = &kept[here..];
            for (to, _) in if all { tally.sums() } else { rescued.sums() } {
                let links = tally.get(to) + rescued.get(to);
                switch(to, links, worth(to, links));
            }
        }
        let fee = I::narrow(fees.join);
        let mut join = |to, links, worth| offer(Step::new(Action::Join(to), links), worth - fee);
        if all {
            tally.sums().for_each(|(to, links)| join(to, links, worth(to, links)));
        } else if any {
            join(top, top_links, top_worth);
        }
    }
}

/// Bounds on a label that only hubs show: the affinity that taking it wins, the affinity that a switch
/// to it keeps besides, and the least volume that it can have.
#[derive(Clone, Copy)]
struct Hidden {
    won: i64,
    kept: i64,
    mass: Mass,
}

/// The change in loss for one label fewer and for one more, and whether the node may go alone.
#[derive(Clone, Copy)]
pub(super) struct Fees {
    leave: i128,
    join: i128,
    alone: bool,
}

impl Fees {
    #[inline(always)]
    pub(super) fn new(held: usize, loss: impl Fn(usize) -> i128, alone: bool) -> Self {
        let now = loss(held);
        let leave = if held > 1 { loss(held - 1) - now } else { 0 };
        Self { leave, join: loss(held + 1) - now, alone }
    }
}

/// Where a label is in a set that is not empty, if it is there at all.
#[inline(always)]
fn position(own: &[u32], label: u32) -> usize {
    own[1..].partition_point(|&held| held <= label)
}

/// Sorts one link to a neighbour with several labels.
fn sort_link(
    own: &[u32],
    theirs: &[u32],
    affinity: i64,
    more: &mut Vec<(u32, i64)>,
    sole: &mut [i64],
    kept: &mut Vec<(u32, u32, i64)>,
) {
    let (first, mut shared, mut last) = (more.len(), 0, 0);
    more.resize(first + theirs.len(), (0, 0));
    let mut end = first;
    for &label in theirs {
        let place = position(own, label);
        more[end] = (label, affinity);
        end += usize::from(own[place] != label);
        shared += usize::from(own[place] == label);
        last = select_unpredictable(own[place] == label, place, last);
    }
    more.truncate(end);
    if shared == 1 {
        sole[last] += affinity;
        kept.extend(more[first..].iter().map(|link| (last as u32, link.0, affinity)));
    }
    if shared > 0 {
        more[first..].iter_mut().for_each(|link| link.1 = 0);
    }
}
