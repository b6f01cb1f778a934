//! An attribute as a sparse row of numbers for each node, and whether linked nodes are alike in it.

use nashnet_graph::{Attribute, Graph, SparseMatrix, Values};
use rayon::prelude::*;

/// Linked nodes must be alike by this many standard errors for an attribute to count.
const SIGNIFICANT: f64 = 4.0;

/// A row for each node, with its columns in ascending order. An empty row is a missing value.
#[derive(Default)]
pub(crate) struct Features {
    pub width: usize,
    ends: Vec<usize>,
    entries: Vec<(u32, f32)>,
}

/// How alike linked nodes are.
#[derive(Clone, Copy)]
pub(crate) struct Likeness {
    /// Moran's I, or zero if it is not significantly above that.
    pub correlation: f64,
    pub variance: f64,
}

impl Features {
    /// Categories become indicators, numbers are centred, and counts become tf-idf of length 1.
    pub(crate) fn of(attribute: &Attribute) -> Self {
        let nodes = attribute.node_count();
        match attribute.values() {
            Values::Categories(all) => {
                Self::new(nodes, all.names().len(), |node| all.code(node).map(|code| (code, 1.0)))
            }
            Values::Numbers(all) => Self::centered(nodes, 1, |node, _| all[node as usize]),
            Values::Dense(all) => {
                Self::centered(nodes, all.width(), |node, at| all.row(node)[at].into())
            }
            Values::Tags(tags) => Self::of_counts(tags.counts()),
            Values::Sparse(matrix) => Self::of_counts(matrix),
            _ => Self::new(nodes, 0, |_| None),
        }
    }

    /// Several blocks side by side, each times a factor.
    pub(crate) fn joined(nodes: usize, blocks: &[(&Self, f64)]) -> Self {
        let mut width = 0;
        let firsts: Vec<usize> =
            blocks.iter().map(|block| (width, width += block.0.width).0).collect();
        Self::new(nodes, width, |node| {
            blocks.iter().zip(&firsts).flat_map(move |(&(block, factor), &first)| {
                let row = block.row(node).iter();
                row.map(move |&(at, value)| (first as u32 + at, factor * f64::from(value)))
            })
        })
    }

    fn new<R: IntoIterator<Item = (u32, f64)>>(
        nodes: usize,
        width: usize,
        row: impl Fn(u32) -> R,
    ) -> Self {
        let mut all = Self { width, ends: vec![0], entries: Vec::new() };
        for node in 0..nodes as u32 {
            all.entries.extend(row(node).into_iter().map(|(at, value)| (at, value as f32)));
            all.ends.push(all.entries.len());
        }
        all
    }

    /// NaN is a missing value. The others are scaled to at most 1, so that no square overflows.
    fn centered(nodes: usize, width: usize, value: impl Fn(u32, usize) -> f64) -> Self {
        let value = &value;
        let row =
            |node| (0..width).map(move |at| (at, value(node, at))).filter(|own| !own.1.is_nan());
        let all = || (0..nodes as u32).flat_map(row);
        let largest = all().fold(f64::MIN_POSITIVE, |most, own| most.max(own.1.abs()));
        let mut sums = vec![[0.0; 2]; width];
        all().for_each(|(at, own)| sums[at] = [sums[at][0] + own / largest, sums[at][1] + 1.0]);
        let centered =
            |(at, own): (usize, f64)| (at as u32, own / largest - sums[at][0] / sums[at][1]);
        Self::new(nodes, width, |node| row(node).map(centered))
    }

    fn of_counts(counts: &SparseMatrix) -> Self {
        // Only the columns in use are numbered, since there may be far more.
        let nodes = counts.row_count();
        let mut used: Vec<u32> =
            (0..nodes as u32).flat_map(|v| counts.row(v)).map(|own| own.0).collect();
        used.sort_unstable();
        let rarity = |run: &[u32]| (run[0], libm::log((nodes + 1) as f64 / run.len() as f64));
        let columns: Vec<(u32, f64)> = used.chunk_by(|a, b| a == b).map(rarity).collect();
        Self::new(nodes, columns.len(), |node| {
            let weigh = |(column, count): (u32, f32)| {
                let at = columns.partition_point(|other| other.0 < column);
                (at as u32, libm::log1p(count.abs().into()).copysign(count.into()) * columns[at].1)
            };
            let row: Vec<_> = counts.row(node).map(weigh).collect();
            let length = row.iter().map(|own| own.1 * own.1).sum::<f64>().sqrt();
            row.into_iter().map(move |(at, value)| (at, value / length))
        })
    }

    pub(crate) fn node_count(&self) -> usize {
        self.ends.len() - 1
    }

    pub(crate) fn row(&self, node: u32) -> &[(u32, f32)] {
        &self.entries[self.ends[node as usize]..self.ends[node as usize + 1]]
    }

    /// The mean number of entries in a row.
    pub(crate) fn density(&self) -> f64 {
        self.entries.len() as f64 / self.node_count().max(1) as f64
    }

    /// The mean of the rows that are not missing, each counted `weight` times.
    pub(crate) fn mean(&self, weight: impl Fn(u32) -> f64) -> Vec<f64> {
        let (mut mean, mut total) = (vec![0.0; self.width], f64::MIN_POSITIVE);
        for node in (0..self.node_count() as u32).filter(|&node| !self.row(node).is_empty()) {
            total += weight(node);
            self.row(node)
                .iter()
                .for_each(|&(at, own)| mean[at as usize] += weight(node) * f64::from(own));
        }
        mean.into_iter().map(|sum| sum / total).collect()
    }

    /// Compares the ends of the positive links. Without links, any attribute that varies counts.
    pub(crate) fn likeness(&self, graph: &Graph) -> Likeness {
        let has_links = graph.total_weight() > 0.0;
        let degree = |node| if has_links { graph.neighbors(node).len() as f64 } else { 1.0 };
        let mean = self.mean(degree);
        let square: f64 = mean.iter().map(|own| own * own).sum();
        let toward =
            |node| self.row(node).iter().map(|&(at, own)| mean[at as usize] * f64::from(own)).sum();
        let toward: Vec<f64> = graph.nodes().map(toward).collect();
        let product = |a: u32, b: u32| {
            dot(self.row(a), self.row(b)) - toward[a as usize] - toward[b as usize] + square
        };
        let of_node = |node: u32| {
            if self.row(node).is_empty() {
                return [0.0; 5];
            }
            let mut sums = [degree(node), degree(node) * product(node, node), 0.0, 0.0, 0.0];
            for (other, weight) in graph.links(node).take_while(|link| link.0 < node) {
                if weight > 0.0 && !self.row(other).is_empty() {
                    let both = product(node, other);
                    (sums[2], sums[3], sums[4]) =
                        (sums[2] + 1.0, sums[3] + both, sums[4] + both * both);
                }
            }
            sums
        };
        let all: Vec<[f64; 5]> = graph.nodes().into_par_iter().map(of_node).collect();
        let [ends, spread, links, sum, squares] =
            std::array::from_fn(|at| all.iter().map(|sums| sums[at]).sum::<f64>());
        let variance = spread / ends;
        let correlation = match variance > 1e-12 {
            true if !has_links => 1.0,
            true if sum > SIGNIFICANT * squares.sqrt() => sum / links / variance,
            _ => 0.0,
        };
        Likeness { correlation, variance }
    }
}

fn dot(one: &[(u32, f32)], other: &[(u32, f32)]) -> f64 {
    let (short, long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let (mut rest, mut sum) = (long.iter().peekable(), 0.0);
    for &(column, value) in short {
        while rest.next_if(|next| next.0 < column).is_some() {}
        sum += rest.next_if(|next| next.0 == column).map_or(0.0, |next| f64::from(value * next.1));
    }
    sum
}
