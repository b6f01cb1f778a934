//! Adjacency rows that are copied when they are first edited.

use std::sync::Arc;

use nashnet_graph::Graph;

use crate::kernel::prefetch;

/// Rows take whole blocks of this many entries, so that 32 bits can address them.
const BLOCK: usize = 4;

/// Where an edited row is: its first block of neighbours; one more than its first block of weights,
/// or 0 if all are 1; its length; and its capacity, which is 0 for a row that is not edited.
type Span = [u32; 4];

/// The links of an immutable graph, and a copy of each row that has been edited since.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub(super) base: Arc<Graph>,
    spans: Vec<Span>,
    neighbors: Vec<u32>,
    weights: Vec<f64>,
}

impl Rows {
    pub(super) fn new(base: Arc<Graph>) -> Self {
        let spans = vec![[0; 4]; base.node_count()];
        Self { base, spans, neighbors: Vec::new(), weights: Vec::new() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn resize(&mut self, len: usize) {
        self.spans.resize(len, [0; 4]);
    }

    /// A node's neighbours in ascending order, and their weights unless all are 1.
    #[inline]
    pub(super) fn get(&self, node: u32) -> (&[u32], Option<&[f64]>) {
        let [start, weights, len, capacity] = self.spans[node as usize].map(|x| x as usize);
        if capacity > 0 {
            let weights = weights.checked_sub(1).map(|at| &self.weights[BLOCK * at..][..len]);
            return (&self.neighbors[BLOCK * start..][..len], weights);
        }
        let (offsets, neighbors, weights) = self.base.csr();
        match offsets.get(node as usize..node as usize + 2) {
            Some(&[start, end]) => (&neighbors[start..end], weights.map(|all| &all[start..end])),
            _ => (&[], None),
        }
    }

    /// Starts to load the rows of the `upcoming` nodes: first where a row is, later the row.
    #[inline]
    pub(super) fn prefetch(&self, upcoming: &[u32]) {
        if let Some(&node) = upcoming.get(12) {
            prefetch(&self.spans, node as usize);
            prefetch(self.base.csr().0, node as usize);
        }
        if let Some(&node) = upcoming.get(6).filter(|&&node| (node as usize) < self.len()) {
            let (neighbors, weights) = self.get(node);
            [0, 16, neighbors.len().saturating_sub(1)].iter().for_each(|&i| prefetch(neighbors, i));
            [0, 8, 16].iter().for_each(|&i| prefetch(weights.unwrap_or_default(), i));
        }
    }

    /// Sets or removes one entry of a row.
    pub(super) fn set(&mut self, node: u32, other: u32, weight: Option<f64>) {
        let (neighbors, weights) = self.get(node);
        let (len, found) = (neighbors.len(), neighbors.binary_search(&other));
        let weighted = weights.is_some() || weight.is_some_and(|weight| weight != 1.0);
        let capacity = self.spans[node as usize][3] as usize;
        let needed = len + usize::from(found.is_err() && weight.is_some());
        if capacity < needed.max(1) || weighted != weights.is_some() {
            self.relocate(node, needed + needed / 8 + 2, weighted);
        }
        let [start, weights, ..] = self.spans[node as usize].map(|x| x as usize);
        edit(&mut self.neighbors[BLOCK * start..], len, found, weight.map(|_| other));
        if weighted {
            edit(&mut self.weights[BLOCK * (weights - 1)..], len, found, weight);
        }
        self.spans[node as usize][2] =
            (needed - usize::from(found.is_ok() && weight.is_none())) as u32;
    }

    /// Copies a row to the end of the store.
    fn relocate(&mut self, node: u32, capacity: usize, weighted: bool) {
        let capacity = capacity.next_multiple_of(BLOCK);
        let [old, old_weights, mut len, copied] = self.spans[node as usize].map(|x| x as usize);
        let (start, weights) = (self.neighbors.len(), self.weights.len());
        if copied > 0 {
            self.neighbors.extend_from_within(BLOCK * old..BLOCK * old + len);
            if let Some(old) = old_weights.checked_sub(1) {
                self.weights.extend_from_within(BLOCK * old..BLOCK * old + len);
            }
        } else if (node as usize) < self.base.node_count() {
            let (offsets, neighbors, weights) = self.base.csr();
            let row = offsets[node as usize]..offsets[node as usize + 1];
            len = row.len();
            self.neighbors.extend_from_slice(&neighbors[row.clone()]);
            self.weights.extend_from_slice(weights.map_or(&[], |all| &all[row]));
        }
        self.neighbors.resize(start + capacity, 0);
        self.weights.resize(weights + if weighted { capacity } else { 0 }, 1.0);
        let weights = if weighted { weights / BLOCK + 1 } else { 0 };
        self.spans[node as usize] = [start / BLOCK, weights, len, capacity].map(|x| x as u32);
    }
}

/// Replaces, removes or inserts a value at the result of a binary search in the first `len`.
fn edit<T: Copy>(row: &mut [T], len: usize, found: Result<usize, usize>, value: Option<T>) {
    match (found, value) {
        (Ok(place), Some(value)) => row[place] = value,
        (Ok(place), None) => row.copy_within(place + 1..len, place),
        (Err(place), Some(value)) => {
            row.copy_within(place..len, place + 1);
            row[place] = value;
        }
        (Err(_), None) => {}
    }
}
