use std::ops::Add;

/// The label of an empty slot.
const NONE: u32 = u32::MAX;

/// Sums of affinity by label, for one node at a time.
pub type Tally = TallyOf<i64>;

/// Sums by label, for one node at a time.
///
/// A label's slot is its low bits, in a table that fits the first-level cache for all but hubs. So
/// a thread's memory follows the largest degree and not the size of the graph.
#[derive(Debug, Default)]
pub struct TallyOf<T> {
    slots: Vec<(u32, T)>,
    used: Vec<u32>,
    len: usize,
    size: usize,
}

impl<T: Copy + Default + Add<Output = T>> TallyOf<T> {
    /// Forgets all sums, and makes room for at most this many distinct labels.
    #[inline]
    pub fn reset(&mut self, labels: usize) {
        self.drain(|_, _| {});
        // So sparse that two labels seldom meet, which keeps the branch on it predictable.
        self.size = if labels <= 128 { 512 } else { (4 * labels).next_power_of_two() };
        if self.slots.len() < self.size {
            self.slots.resize(self.size, (NONE, T::default()));
            self.used.resize(self.size, 0);
        }
    }

    /// Adds to a label's sum. `u32::MAX` is no label.
    #[inline(always)]
    pub fn add(&mut self, label: u32, affinity: T) {
        self.add_all(&[(label, affinity)]);
    }

    /// Adds each affinity to its label's sum.
    #[inline(always)]
    pub fn add_all(&mut self, links: &[(u32, T)]) {
        let (slots, used) = (&mut self.slots[..self.size], &mut self.used[..]);
        let mut len = self.len;
        for &(label, affinity) in links {
            let slot = find(slots, label);
            let (seen, sum) = slots[slot];
            used[len] = slot as u32;
            len += usize::from(seen == NONE);
            slots[slot] = (label, sum + affinity);
        }
        self.len = len;
    }

    /// Sums `links` by label and visits each link's label: with its sum the first time, and with
    /// zero after that. It forgets all sums. Keeping no list of distinct labels leaves no chain of
    /// dependence from one link to the next.
    #[inline(always)]
    pub(super) fn sweep(&mut self, links: &[(u32, T)], mut visit: impl FnMut(u32, T)) {
        self.reset(links.len());
        let (slots, used) = (&mut self.slots[..self.size], &mut self.used[..links.len()]);
        for (&(label, affinity), used) in links.iter().zip(&mut *used) {
            let slot = find(slots, label);
            slots[slot] = (label, slots[slot].1 + affinity);
            *used = slot as u32;
        }
        for (&(label, _), &slot) in links.iter().zip(&*used) {
            visit(label, std::mem::replace(&mut slots[slot as usize], (NONE, T::default())).1);
        }
    }

    /// A label's sum.
    #[inline]
    pub fn get(&self, label: u32) -> T {
        self.slots[find(&self.slots[..self.size], label)].1
    }

    /// Each label with its sum, in the order they were first added.
    #[inline]
    pub fn sums(&self) -> impl ExactSizeIterator<Item = (u32, T)> + Clone {
        self.used[..self.len].iter().map(|&slot| self.slots[slot as usize])
    }

    /// Visits the [`sums`](Self::sums) and forgets them, in one pass.
    #[inline(always)]
    pub fn drain(&mut self, mut visit: impl FnMut(u32, T)) {
        let slots = &mut self.slots[..];
        for &slot in &self.used[..std::mem::take(&mut self.len)] {
            let (label, sum) = std::mem::replace(&mut slots[slot as usize], (NONE, T::default()));
            visit(label, sum);
        }
    }
}

impl TallyOf<u32> {
    /// A label's number in the order that labels were first met, which it keeps in place of a sum.
    #[inline(always)]
    pub(crate) fn number(&mut self, label: u32) -> usize {
        let slot = find(&self.slots[..self.size], label);
        let (seen, number) = self.slots[slot];
        let number = std::hint::select_unpredictable(seen == NONE, self.len as u32, number);
        self.used[self.len] = slot as u32;
        self.len += usize::from(seen == NONE);
        self.slots[slot] = (label, number);
        number as usize
    }
}

/// The slot that holds a label, or the empty one where it would go.
#[inline(always)]
fn find<T>(slots: &[(u32, T)], label: u32) -> usize {
    let mask = slots.len() - 1;
    let mut slot = label as usize & mask;
    // One test for both cases, since which of them holds cannot be predicted.
    while (slots[slot].0 ^ label).min(slots[slot].0 ^ NONE) != 0 {
        std::hint::cold_path();
        // Labels with the same low bits differ in the rest, and so part ways at once.
        slot = (slot + ((label as usize >> 8) | 1)) & mask;
    }
    slot
}
