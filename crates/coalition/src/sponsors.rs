//! Who has sponsored on a level, and who has been absorbed.

use nashnet_graph::{Cover, GraphError};
use rayon::prelude::*;

const NONE: u32 = u32::MAX;

/// It is indexed by the coalitions of the level below.
pub(crate) struct Sponsors {
    /// The turn in which each was first absorbed.
    taken_in: Vec<u32>,
    /// The number of the coalition that each has founded.
    founded: Vec<u32>,
}

impl Sponsors {
    pub(crate) fn new(count: usize) -> Self {
        Self { taken_in: vec![NONE; count], founded: vec![NONE; count] }
    }

    /// The order of turns: by falling value, and among equals by number. If `scattered`, equals go
    /// in a fixed scramble of their numbers, so that those who play side by side are seldom near.
    pub(crate) fn order(count: usize, value: &dyn Fn(u32) -> f64, scattered: bool) -> Vec<u32> {
        let stride = if scattered { 0x9e37_79b1 } else { 1 };
        let mut keyed: Vec<(f64, u32)> = (0..count as u32).map(|one| (value(one), one)).collect();
        let place = |one: u32| one.wrapping_mul(stride);
        keyed.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(place(a.1).cmp(&place(b.1))));
        keyed.into_iter().map(|entry| entry.1).collect()
    }

    #[inline]
    pub(crate) fn is_taken(&self, one: u32) -> bool {
        self.taken_in[one as usize] != NONE
    }

    /// Whether it may still sponsor.
    #[inline]
    pub(crate) fn is_free(&self, one: u32) -> bool {
        !self.is_taken(one) && self.founded(one).is_none()
    }

    #[inline]
    pub(crate) fn founded(&self, one: u32) -> Option<usize> {
        Some(self.founded[one as usize]).filter(|&index| index != NONE).map(|index| index as usize)
    }

    pub(crate) fn record(&mut self, turn: u32, sponsor: u32, coalition: usize, taken: &[u32]) {
        self.founded[sponsor as usize] = coalition as u32;
        for &one in taken {
            self.taken_in[one as usize] = self.taken_in[one as usize].min(turn);
        }
    }

    /// Those who go on to the next level as they are. In the published rule, one that found no
    /// partner in its turn does so even if it is absorbed later: that is `even_if_taken`.
    pub(crate) fn alone(&self, order: &[u32], even_if_taken: bool) -> impl Iterator<Item = u32> {
        let stays = move |(turn, &one): (u32, &u32)| {
            let later = even_if_taken && self.taken_in[one as usize] > turn;
            ((later || !self.is_taken(one)) && self.founded(one).is_none()).then_some(one)
        };
        (0..).zip(order).filter_map(stays)
    }
}

/// A cover of these sets in the order of their members: each once, and none that lies inside another.
pub(crate) fn maximal(count: usize, mut sets: Vec<Vec<u32>>) -> Result<Cover, GraphError> {
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets.sort_unstable();
    sets.dedup();
    let all = Cover::new(count, &sets)?;
    let is_maximal = |set: &&Vec<u32>| {
        let holds =
            |other: &u32| set.iter().all(|&v| all.memberships(v).binary_search(other).is_ok());
        let fewest = set.iter().map(|&v| all.memberships(v)).min_by_key(|labels| labels.len());
        !fewest.unwrap_or(&[]).iter().filter(|&&c| all.members(c).len() > set.len()).any(holds)
    };
    let kept: Vec<_> = sets.par_iter().filter(is_maximal).collect();
    if kept.len() == sets.len() { Ok(all) } else { Cover::new(count, kept) }
}
