//! The entries of a [`SparseObjective`] in integers: each player's, and each community's sums.
//!
//! A cell's inner affinity is the sum of its keys' terms. When a player joins a community, that sum
//! grows by the player's own terms and by a correction for the keys that the two have in common. The
//! correction takes the place of the player's affinity to the community.

use hashbrown::HashMap;
use nashnet_graph::Graph;

use crate::kernel::Grid;
use crate::{GameError, NodeFacts, SparseObjective};

/// The terms of the whole graph are about this many integers, and no one term may pass [`LARGEST`].
const TOTAL: f64 = (1u64 << 42) as f64;
const LARGEST: f64 = (1u64 << 46) as f64;

/// The sum of a key's entries, and its term.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    sum: i64,
    term: i64,
}

/// A community's entries. Only integers are summed over it, so its order cannot matter.
pub(super) type Keys = HashMap<u32, Entry>;

/// What the integers of an [`Entry`] stand for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rates {
    sum: f64,
    pub(super) term: f64,
}

/// Gives a key's integer term for an integer sum.
pub(super) trait Terms: Fn(u32, i64) -> i64 {}

impl<F: Fn(u32, i64) -> i64> Terms for F {}

impl Rates {
    /// A term that is not finite or does not fit is reported, and counts as zero.
    #[inline]
    pub(super) fn terms(self, of: &dyn SparseObjective, fail: impl Fn(GameError)) -> impl Terms {
        move |key, sum| {
            let term = if sum == 0 { 0.0 } else { of.term(key, sum as f64 * self.sum) };
            let integers = term / self.term;
            if integers.abs() <= LARGEST {
                return (integers + 0.5f64.copysign(integers)) as i64;
            }
            fail(GameError::Conflict(format!(
                "the term of key {key} for the sum {} is {term}; expected a finite number, no larger \
                 than the terms of the whole graph",
                sum as f64 * self.sum
            )));
            0
        }
    }
}

/// Each player's entries, in the order of their keys.
#[derive(Clone, Debug)]
pub(super) struct Entries {
    offsets: Vec<usize>,
    entries: Vec<(u32, Entry)>,
    pub(super) rates: Rates,
}

impl Entries {
    pub(super) fn new(graph: &Graph, objective: &dyn SparseObjective) -> Result<Self, GameError> {
        let (mut offsets, mut given, mut own) = (vec![0], Vec::new(), Vec::new());
        for node in graph.nodes() {
            objective.entries(&NodeFacts::of(graph, node), &mut own);
            if let Some(&(_, value)) = own.iter().find(|entry| !entry.1.is_finite()) {
                let (what, node, expected) = ("entry", graph.name(node).into(), "a finite number");
                return Err(GameError::Value { what, node, value, expected });
            }
            given.append(&mut own);
            offsets.push(given.len());
        }
        let grid = Grid::new(given.iter().map(|entry| entry.1));
        let rounded = |&(key, value): &(u32, f64)| (key, grid.round(value));
        let rows = offsets.windows(2).map(|ends| given[ends[0]..ends[1]].iter().map(rounded));

        // A term is largest at a node's own entry or near a key's total, unless it is contrived.
        let mut totals = std::collections::BTreeMap::<_, f64>::new();
        given
            .iter()
            .for_each(|&(key, value)| *totals.entry((key, value < 0.0)).or_default() += value);
        let totals = totals.iter().flat_map(|(key, &sum)| [(key.0, sum), (key.0, sum / 2.0)]);
        let samples = totals.chain(given.iter().copied()).filter(|sample| sample.1 != 0.0);
        let sizes = samples.map(|(key, sum)| objective.term(key, sum).abs());
        let size: f64 = sizes.filter(|size| size.is_finite()).sum();
        let rates = Rates { sum: grid.unit, term: if size > 0.0 { size } else { 1.0 } / TOTAL };

        let failure = std::cell::OnceCell::new();
        let terms = rates.terms(objective, |error| _ = failure.set(error));
        let entries = Self::of_rows(rows, rates, &terms);
        failure.get().cloned().map_or(Ok(entries), Err)
    }

    /// Takes each player's keys and integer entries, with repeats and in any order.
    fn of_rows(
        rows: impl Iterator<Item = impl Iterator<Item = (u32, i64)>>,
        rates: Rates,
        terms: &impl Terms,
    ) -> Self {
        let (mut offsets, mut entries, mut own) = (vec![0], Vec::new(), Vec::new());
        for row in rows {
            own.clear();
            own.extend(row);
            own.sort_unstable_by_key(|entry| entry.0);
            for run in own.chunk_by(|a, b| a.0 == b.0) {
                let (key, sum) = (run[0].0, run.iter().map(|entry| entry.1).sum());
                entries.extend((sum != 0).then(|| (key, Entry { sum, term: terms(key, sum) })));
            }
            offsets.push(entries.len());
        }
        Self { offsets, entries, rates }
    }

    /// Each group of players, numbered below `count`, as one player.
    pub(super) fn contract(&self, groups: &[u32], count: usize, terms: &impl Terms) -> Self {
        let mut members = vec![Vec::new(); count];
        (0..).zip(groups).for_each(|(player, &group)| members[group as usize].push(player));
        let sums = |player| self.of(player).map(|(key, entry)| (key, entry.sum));
        let rows = members.into_iter().map(|members| members.into_iter().flat_map(sums));
        Self::of_rows(rows, self.rates, terms)
    }

    #[inline]
    pub(super) fn of(&self, player: u32) -> impl Iterator<Item = (u32, Entry)> {
        self.entries[self.offsets[player as usize]..self.offsets[player as usize + 1]]
            .iter()
            .copied()
    }

    /// Adds a player's entries to a community's sums, and leaves their terms for [`price`].
    pub(super) fn count(&self, player: u32, keys: &mut Keys) {
        self.of(player).for_each(|(key, own)| keys.entry(key).or_default().sum += own.sum);
    }

    /// Adds a player's entries to a community's, or with a negative sign takes them out.
    pub(super) fn shift(&self, player: u32, sign: i64, keys: &mut Keys, terms: &impl Terms) {
        for (key, own) in self.of(player) {
            match keys.get(&key).map_or(0, |entry| entry.sum) + sign * own.sum {
                0 => keys.remove(&key),
                sum => keys.insert(key, Entry { sum, term: terms(key, sum) }),
            };
        }
        // A community that has emptied gives its memory back.
        if keys.is_empty() {
            keys.shrink_to_fit();
        }
    }
}

/// Sets a community's terms from its sums, and returns their total.
pub(super) fn price(keys: &mut Keys, terms: &impl Terms) -> i64 {
    keys.iter_mut().for_each(|(&key, entry)| entry.term = terms(key, entry.sum));
    total(keys.values().copied())
}

pub(super) fn total(entries: impl Iterator<Item = Entry>) -> i64 {
    entries.map(|entry| entry.term).sum()
}

/// By how much the terms of some entries and a community together exceed those of the two apart. The
/// entries are `inside` if the community's sums include them.
#[inline]
pub(super) fn correction(
    entries: impl Iterator<Item = (u32, Entry)>,
    keys: &Keys,
    inside: bool,
    terms: &impl Terms,
) -> i64 {
    let of_key = |(key, own): (u32, Entry)| match (keys.get(&key), inside) {
        (None, false) => 0,
        (Some(theirs), false) => terms(key, theirs.sum + own.sum) - theirs.term - own.term,
        (both, true) => {
            let both = both.copied().unwrap_or_default();
            both.term - terms(key, both.sum - own.sum) - own.term
        }
    };
    entries.map(of_key).sum()
}
