//! Prices the merges of whole communities.

use super::entries::correction;
use super::level::SummedLevel;
use super::state::SummedState;
use super::turn::Turn;
use super::units::{Units, common};
use crate::kernel::{Tables, Tally};
use crate::search::payoff::Payoff;

impl SummedLevel<'_> {
    /// The communities that one gains by merging into, best first, with the payoff for each member.
    /// It is priced from the sums and the links between the two, which is exact in a partition. With
    /// overlap it is an estimate, and a community that holds most of the members is tried in any case.
    pub(super) fn partners(
        &self,
        state: &SummedState,
        from: u32,
        members: &[u32],
        Turn { kernel, term_kernel, .. }: &mut Turn,
    ) -> Vec<(u32, f64)> {
        tally_community(&self.tables.links, state, members, &mut kernel.tally);
        let mut payoffs = vec![Payoff::default(); kernel.tally.sums().len()];
        for (term, sums) in self.terms.iter().zip(&state.terms) {
            let (sparse, cell) = (term.sparse(), sums.cells().cell(from));
            if sparse.is_none() && !term.shares_links {
                tally_community(&term.tables.links, state, members, &mut term_kernel.tally);
            }
            for ((into, links), payoff) in kernel.tally.sums().zip(&mut payoffs) {
                let links = match &sparse {
                    Some((_, terms)) => {
                        let mut both = [from, into].map(|label| &sums.keys[label as usize]);
                        both.sort_by_key(|keys| keys.len());
                        let fewer = both[0].iter().map(|(&key, &entry)| (key, entry));
                        correction(fewer, both[1], false, terms)
                    }
                    None if term.shares_links => links,
                    None => term_kernel.tally.get(into),
                };
                let mut trial = term.trial(sums, *payoff);
                trial.shift((from, -1, cell, 0));
                trial.shift((into, 1, cell, Units::FINER * links));
                *payoff = trial.payoff();
            }
        }
        let size = members.len() as f64;
        let offers =
            kernel.tally.sums().zip(payoffs).map(|(sum, payoff)| (sum.0, payoff.get() / size));
        let mut partners: Vec<_> = offers.filter(|offer| offer.1 > 0.0).collect();
        partners.sort_by(|a, b| b.1.total_cmp(&a.1));
        let held = members.iter().flat_map(|&member| state.labels.get(member));
        let mut shared: Vec<u32> = held.copied().filter(|&other| other != from).collect();
        shared.sort_unstable();
        let holders = shared.chunk_by(|a, b| a == b).filter(|run| 2 * run.len() > members.len());
        partners.extend(holders.map(|run| (run[0], f64::MIN_POSITIVE)));
        partners
    }
}

/// Sums by label the links of a community's members that lie in no community yet.
fn tally_community(links: &Tables, state: &SummedState, members: &[u32], tally: &mut Tally) {
    let (labels, mut outer) = (state.labels.reader(), Vec::new());
    for (place, &member) in members.iter().enumerate() {
        links.prefetch(&members[place + 1..], state.labels.cells());
        let own = labels(member);
        links.row(member).for_each(|other, affinity| match labels(other) {
            &[theirs] if !own.contains(&theirs) => outer.push((theirs, affinity)),
            theirs if theirs.len() > 1 && common(own, theirs).next().is_none() => {
                outer.extend(theirs.iter().map(|&theirs| (theirs, affinity)));
            }
            _ => {}
        });
    }
    tally.reset(outer.len().min(state.labels.label_count() as usize));
    tally.add_all(&outer);
}
