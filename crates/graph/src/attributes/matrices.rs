//! Rows of features, one for each node.

use std::iter::repeat_n;

use super::bad_value;
use crate::GraphError;

/// Rows of equal length. Each value is finite, or NaN where it is missing.
#[derive(Clone, Debug, PartialEq)]
pub struct DenseMatrix {
    width: usize,
    values: Vec<f32>,
}

impl DenseMatrix {
    pub(super) fn new(name: &str, width: usize, values: Vec<f32>) -> Result<Self, GraphError> {
        if width == 0 || !values.len().is_multiple_of(width) {
            return Err(GraphError::Width { attribute: name.into(), width });
        }
        match values.iter().position(|value| value.is_infinite()) {
            Some(at) => Err(bad_value(name, at / width, values[at].into(), FINITE)),
            None => Ok(Self { width, values }),
        }
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.values.len() / self.width
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// A node's features. Panics if there is no such node.
    #[inline]
    pub fn row(&self, node: u32) -> &[f32] {
        &self.values[node as usize * self.width..][..self.width]
    }

    pub(super) fn gathered(&self, rows: impl Iterator<Item = Option<u32>>) -> Self {
        let mut values = Vec::with_capacity(rows.size_hint().0 * self.width);
        for row in rows {
            match row {
                Some(row) => values.extend_from_slice(self.row(row)),
                None => values.extend(repeat_n(f32::NAN, self.width)),
            }
        }
        Self { width: self.width, values }
    }
}

const FINITE: &str = "a number within the range of 32-bit floats";

/// Compressed sparse rows of finite values, none of them zero.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix {
    width: usize,
    offsets: Vec<usize>,
    entries: Vec<(u32, f32)>,
}

impl SparseMatrix {
    pub(super) fn new(
        name: &str,
        node_count: usize,
        width: usize,
        mut given: Vec<(u32, u32, f32)>,
    ) -> Result<Self, GraphError> {
        if node_count > crate::error::MAX_NODES {
            return Err(GraphError::TooManyNodes);
        }
        // Repeats are sorted by value too, so that their sum is the same in any order.
        given.sort_unstable_by_key(|&(node, column, value)| (node, column, value.to_bits()));
        let (mut offsets, mut entries) = (vec![0; node_count + 1], Vec::with_capacity(given.len()));
        for repeats in given.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (node, column, _) = repeats[0];
            let value: f32 = repeats.iter().map(|entry| entry.2).sum();
            if node as usize >= node_count {
                return Err(GraphError::NoSuchNode { node, node_count });
            } else if column as usize >= width {
                return Err(GraphError::Width { attribute: name.into(), width });
            } else if !value.is_finite() {
                return Err(bad_value(name, node as usize, value.into(), FINITE));
            } else if value != 0.0 {
                offsets[node as usize + 1] += 1;
                entries.push((column, value));
            }
        }
        (0..node_count).for_each(|node| offsets[node + 1] += offsets[node]);
        Ok(Self { width, offsets, entries })
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// A node's columns in ascending order, with their values. Panics if there is no such node.
    #[inline]
    pub fn row(&self, node: u32) -> impl ExactSizeIterator<Item = (u32, f32)> + Clone {
        self.entries[self.offsets[node as usize]..self.offsets[node as usize + 1]].iter().copied()
    }

    pub(super) fn gathered(&self, rows: impl Iterator<Item = Option<u32>>) -> Self {
        let (mut offsets, mut entries) = (vec![0], Vec::new());
        for row in rows {
            if let Some(row) = row {
                entries.extend(self.row(row));
            }
            offsets.push(entries.len());
        }
        Self { width: self.width, offsets, entries }
    }
}
