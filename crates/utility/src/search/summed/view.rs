//! What a turn reads of the state of play, wherever that is kept.

use crate::kernel::{LabelSets, Row, Tally, prefetch};

/// The communities' cells in a row, each followed by the bits of any totals and of its worth.
#[derive(Clone, Copy, Debug)]
pub struct Cells<'a> {
    /// The integers.
    pub all: &'a [i64],
    /// The length of all that.
    pub stride: usize,
}

impl<'a> Cells<'a> {
    #[inline(always)]
    pub(super) fn cell(self, place: u32) -> &'a [i64] {
        &self.all[place as usize * self.stride..][..self.stride - 1]
    }

    #[inline(always)]
    pub(super) fn worth(self, place: u32) -> f64 {
        f64::from_bits(self.all[(place as usize + 1) * self.stride - 1] as u64)
    }

    /// What a community adds to `count` totals: by the plain count, and then with copies as one.
    #[inline(always)]
    pub(super) fn totals(self, place: u32, count: usize) -> impl Iterator<Item = f64> + 'a {
        self.cell(place)[self.stride - 1 - 2 * count..]
            .iter()
            .map(|&bits| f64::from_bits(bits as u64))
    }

    /// Starts to load the cells of a tally's labels, unless all cells fit the cache.
    #[inline(always)]
    pub(super) fn prefetch_all(self, tally: &Tally) {
        if self.all.len() > 1 << 16 {
            tally.sums().for_each(|sum| self.prefetch(sum.0));
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(self, place: u32) {
        prefetch(self.all, place as usize * self.stride);
        prefetch(self.all, (place as usize + 1) * self.stride - 1);
    }
}

/// The labels of a player's neighbours, and the cells of those labels.
pub trait View {
    /// The neighbours' labels.
    fn labels(&self) -> &LabelSets;

    /// The cells.
    fn cells(&self) -> Cells<'_>;

    /// Where a label is among the cells.
    #[inline(always)]
    fn place(&self, label: u32) -> u32 {
        label
    }

    /// A label's cell.
    #[inline(always)]
    fn cell(&self, label: u32) -> &[i64] {
        self.cells().cell(self.place(label))
    }

    /// A label's worth.
    #[inline(always)]
    fn worth(&self, label: u32) -> f64 {
        self.cells().worth(self.place(label))
    }

    /// Starts to load a label's cell.
    #[inline(always)]
    fn prefetch(&self, label: u32) {
        self.cells().prefetch(self.place(label));
    }
}

/// A player at its turn.
#[derive(Clone, Copy, Debug)]
pub struct Player<'a> {
    /// Its links.
    pub row: Row<'a>,
    /// Its own cell.
    pub cell: &'a [i64],
    /// Its labels, in ascending order.
    pub held: &'a [u32],
}
