//! The labels and the integer sums of a game on a graph that changes.

use crate::GraphFacts;
use crate::kernel::prefetch;
use crate::search::summed::{INNER, NODES, SUMS, Units, add};

/// A column's integers add up to about this at first.
const TOTAL: f64 = (1u64 << 56) as f64;

/// They may grow to this, and two such sums still fit.
const LIMIT: f64 = (1u64 << 61) as f64;

/// The fixed-point scale of one place in the cells.
#[derive(Clone, Copy, Debug)]
struct Column {
    /// The integer that stands for 1.
    factor: f64,
    /// The sum of the integers' magnitudes.
    used: f64,
}

/// Each node's label and cell, and each label's cell.
///
/// A cell is that of a summed gain, followed by the degree. Its integers do not depend on the order
/// of the changes that led to them.
#[derive(Clone, Debug)]
pub struct EditableState {
    pub(super) labels: Vec<u32>,
    pub(super) units: Units,
    columns: Vec<Column>,
    parts: Vec<i64>,
    cells: Vec<i64>,
    moves: Vec<(u32, u32)>,
}

impl EditableState {
    /// Empty sums for numbers whose magnitudes add up to `totals`, place by place.
    pub(super) fn new(labels: Vec<u32>, count: usize, totals: &[f64], graph: GraphFacts) -> Self {
        // Powers of two keep counts exact. A total of zero leaves room for nothing else.
        let unit = |total: f64| {
            let least = (total / TOTAL * Units::FINER as f64).max(1e-280);
            f64::from_bits(least.to_bits() >> 52 << 52)
        };
        let units: Vec<f64> = totals.iter().copied().map(unit).collect();
        let column = |unit| Column { factor: Units::FINER as f64 / unit, used: 0.0 };
        let mut columns: Vec<Column> = units.iter().map(column).collect();
        columns[NODES].factor = 1.0;
        let (stride, inner) = (totals.len(), units[INNER]);
        let units = Units { graph, inner, sums: units[SUMS..stride - 1].to_vec() };
        let (parts, cells) = (vec![0; labels.len() * stride], vec![0; count * stride]);
        Self { labels, units, columns, parts, cells, moves: Vec::new() }
    }

    /// Each node's label.
    #[inline]
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// Every label is below this.
    pub fn label_count(&self) -> usize {
        self.cells.len() / self.columns.len()
    }

    /// The number of nodes with a label.
    #[inline]
    pub fn size(&self, label: u32) -> usize {
        self.cell(label)[NODES] as usize
    }

    /// The sum of the degrees of the nodes with a label.
    #[inline]
    pub fn volume(&self, label: u32) -> f64 {
        self.real(self.cell(label), self.columns.len() - 1)
    }

    /// A node's degree.
    #[inline]
    pub fn degree(&self, node: u32) -> f64 {
        self.real(self.part(node), self.columns.len() - 1)
    }

    /// A node's masses under a pairwise gain.
    #[inline]
    pub fn masses(&self, node: u32) -> [f64; 2] {
        [SUMS, SUMS + 1].map(|place| self.real(self.part(node), place))
    }

    /// The larger of a label's two total masses under a pairwise gain.
    #[inline]
    pub fn total_mass(&self, label: u32) -> f64 {
        self.real(self.cell(label), SUMS).max(self.real(self.cell(label), SUMS + 1))
    }

    /// Whether every number so far was finite and has fitted the integers.
    pub fn is_in_range(&self) -> bool {
        self.columns.iter().all(|column| column.used <= LIMIT)
    }

    /// Adds a node with a label of its own, and as yet no numbers.
    pub fn add_node(&mut self) {
        let label = self.open();
        self.labels.push(label);
        self.parts.resize(self.labels.len() * self.columns.len(), 0);
    }

    /// The moves since the last call, each as a node and the label that it left.
    pub fn take_moves(&mut self) -> Vec<(u32, u32)> {
        std::mem::take(&mut self.moves)
    }

    /// Starts to load a node's label and cell.
    #[inline]
    pub fn prefetch(&self, node: u32) {
        prefetch(&self.labels, node as usize);
        prefetch(&self.parts, node as usize * self.columns.len());
        prefetch(&self.parts, (node as usize + 1) * self.columns.len() - 1);
    }

    #[inline]
    pub(super) fn part(&self, node: u32) -> &[i64] {
        &self.parts[node as usize * self.columns.len()..][..self.columns.len()]
    }

    #[inline]
    pub(super) fn cell(&self, label: u32) -> &[i64] {
        &self.cells[label as usize * self.columns.len()..][..self.columns.len()]
    }

    #[inline]
    fn real(&self, cell: &[i64], place: usize) -> f64 {
        cell[place] as f64 / self.columns[place].factor
    }

    /// The integer for an affinity.
    #[inline]
    pub(super) fn round(&self, affinity: f64) -> i64 {
        (affinity * self.columns[INNER].factor) as i64
    }

    /// Replaces an integer of a column by that of `value`, and returns the difference. Once out of
    /// range, a column stays so and changes no more.
    #[inline]
    fn replace(&mut self, place: usize, old: i64, value: f64) -> i64 {
        let Column { factor, used } = &mut self.columns[place];
        let new = value * *factor;
        *used += new.abs() - (old as f64).abs();
        if *used <= LIMIT {
            return new as i64 - old;
        }
        *used = f64::INFINITY;
        0
    }

    /// Gives a node new numbers, as a cell of reals.
    pub(super) fn set_part(&mut self, node: u32, values: &[f64]) {
        let (stride, label) = (self.columns.len(), self.labels[node as usize]);
        for (place, &value) in values.iter().enumerate().skip(NODES) {
            let change = self.replace(place, self.parts[node as usize * stride + place], value);
            self.parts[node as usize * stride + place] += change;
            self.cells[label as usize * stride + place] += change;
        }
    }

    /// Records that the affinity between two nodes has changed.
    #[inline]
    pub(super) fn set_affinity(&mut self, ends: [u32; 2], before: f64, after: f64) {
        let change = self.replace(INNER, self.round(before), after);
        let [first, second] = ends.map(|node| self.labels[node as usize] as usize);
        self.cells[first * self.columns.len() + INNER] += change * i64::from(first == second);
    }

    fn open(&mut self) -> u32 {
        self.cells.resize(self.cells.len() + self.columns.len(), 0);
        self.label_count() as u32 - 1
    }

    /// Moves a node, which has this affinity to its label and to the other. Returns its new label.
    pub(super) fn shift(&mut self, node: u32, to: Option<u32>, links: [i64; 2]) -> u32 {
        let (stride, to) = (self.columns.len(), to.unwrap_or_else(|| self.open()));
        let from = std::mem::replace(&mut self.labels[node as usize], to);
        for (label, sign, links) in [(from, -1, links[0]), (to, 1, links[1])] {
            let cell = &mut self.cells[label as usize * stride..][..stride];
            add(cell, sign, &self.parts[node as usize * stride..][..stride]);
            cell[INNER] += sign * links;
        }
        self.moves.push((node, from));
        to
    }
}
