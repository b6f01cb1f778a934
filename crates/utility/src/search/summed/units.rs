//! The layout of a cell, and what its integers stand for.

use smallvec::SmallVec;

use crate::GraphFacts;

/// The places in a cell.
pub(crate) const INNER: usize = 0;
/// The low half counts the nodes. With overlap, the high half sums the [parts](Units::elsewhere) of
/// them that are in other communities.
pub(crate) const NODES: usize = 1;
pub(crate) const SUMS: usize = 2;

/// What the integers of a cell stand for.
#[derive(Clone, Debug, PartialEq)]
pub struct Units {
    /// The graph.
    pub graph: GraphFacts,
    /// The affinity of one integer.
    pub inner: f64,
    /// The same for each sum.
    pub sums: Vec<f64>,
}

impl Units {
    /// A cell's integers are this many times finer than their grids, so that a link or a node
    /// divides evenly among up to twelve communities. Totals of 2⁴⁷ leave room for it.
    pub const FINER: i64 = 27_720;

    /// The cell of one node, from its numbers on their grids.
    pub fn cell(numbers: impl Iterator<Item = i64>) -> impl Iterator<Item = i64> {
        [0, 1].into_iter().chain(numbers.map(|number| Self::FINER * number))
    }

    /// Adds the affinity of some links to a cell's inner affinity.
    pub fn enclose(cell: &mut [i64], links: i64) {
        cell[INNER] += Self::FINER * links;
    }

    /// A cell's inner affinity and sums.
    pub fn real(&self, cell: &[i64]) -> (f64, SmallVec<[f64; 8]>) {
        let real = |sum: i64, unit: f64| Self::scaled(sum as f64, unit);
        let sums = cell[SUMS..].iter().zip(&self.sums).map(|(&sum, &unit)| real(sum, unit));
        (real(cell[INNER], self.inner), sums.collect())
    }

    /// What a number of a cell's integers stands for. Dividing is exact where multiplying by the
    /// reciprocal is not, so counts stay whole.
    #[inline(always)]
    pub(super) fn scaled(integers: f64, unit: f64) -> f64 {
        integers / Self::FINER as f64 * unit
    }

    /// The parts into which a node is cut, so that those of all nodes fit half an integer.
    fn parts(graph: &GraphFacts) -> i64 {
        (i64::from(i32::MAX) / graph.node_count.max(1) as i64).clamp(1, Self::FINER)
    }

    /// What a node with this many labels adds to the count of nodes of each, besides 1.
    #[inline]
    pub(super) fn elsewhere(graph: &GraphFacts, labels: usize) -> i64 {
        let parts = Self::parts(graph);
        (parts - (parts / labels as i64).max(1)) << 32
    }

    /// Whether a count of nodes has any that are in other communities too.
    #[inline(always)]
    pub(super) fn is_shared(nodes: i64) -> bool {
        nodes >> 32 != 0
    }

    /// The mean, over some nodes, of one over their number of labels.
    #[inline]
    pub(super) fn own_share(graph: &GraphFacts, nodes: i64) -> f64 {
        if !Self::is_shared(nodes) {
            return 1.0;
        }
        1.0 - (nodes >> 32) as f64 / (i64::from(nodes as u32) * Self::parts(graph)) as f64
    }

    /// Whether a cell has no node.
    pub fn is_empty(cell: &[i64]) -> bool {
        cell[NODES] == 0
    }
}

/// What a link adds to the inner affinity of each of the `count` communities that it lies in.
#[inline(always)]
pub(super) fn share(affinity: i64, count: usize) -> i64 {
    match count {
        0 => 0,
        1..=12 => affinity * SHARES[count],
        _ => affinity * Units::FINER / count as i64,
    }
}

const SHARES: [i64; 13] = {
    let (mut shares, mut count) = ([0; 13], 1);
    while count < shares.len() {
        shares[count] = Units::FINER / count as i64;
        count += 1;
    }
    shares
};

/// The places in `own` of the labels that `theirs` has too. Both are in ascending order.
#[inline]
pub(super) fn common<'a>(own: &'a [u32], theirs: &'a [u32]) -> impl Iterator<Item = usize> {
    let by_own = own.len() <= theirs.len();
    let (few, many) = if by_own { (own, theirs) } else { (theirs, own) };
    few.iter().enumerate().filter_map(move |(place, label)| {
        many.binary_search(label).ok().map(|found| if by_own { place } else { found })
    })
}
