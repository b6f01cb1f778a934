//! Attributes whose values are names. Names are numbered in sorted order, so that the order of a
//! file's rows cannot matter.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{SparseMatrix, bad_value};
use crate::GraphError;

const MISSING: u32 = u32::MAX;

/// At most one category for each node.
#[derive(Clone, Debug, PartialEq)]
pub struct Categories {
    names: Arc<[String]>,
    codes: Vec<u32>,
}

impl Categories {
    pub(super) fn new<S: AsRef<str>>(values: impl IntoIterator<Item = Option<S>>) -> Self {
        let mut vocabulary = Vocabulary::default();
        let code = |value: Option<S>| value.map_or(MISSING, |v| vocabulary.code(v.as_ref()));
        let mut codes: Vec<u32> = values.into_iter().map(code).collect();
        let (names, sorted) = vocabulary.sorted();
        for code in codes.iter_mut().filter(|code| **code != MISSING) {
            *code = sorted[*code as usize];
        }
        Self { names, codes }
    }

    /// The categories, sorted. A subgraph keeps those of the whole graph.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The place in [`names`](Self::names) of a node's category. Panics if there is no such node.
    #[inline]
    pub fn code(&self, node: u32) -> Option<u32> {
        Some(self.codes[node as usize]).filter(|&code| code != MISSING)
    }

    /// A node's category. Panics if there is no such node.
    pub fn name(&self, node: u32) -> Option<&str> {
        self.code(node).map(|code| &*self.names[code as usize])
    }

    pub(super) fn node_count(&self) -> usize {
        self.codes.len()
    }

    pub(super) fn gathered(&self, rows: impl Iterator<Item = Option<u32>>) -> Self {
        let codes = rows.map(|row| row.map_or(MISSING, |row| self.codes[row as usize])).collect();
        Self { names: self.names.clone(), codes }
    }
}

/// Any number of tags or words for each node, each with a positive count.
#[derive(Clone, Debug, PartialEq)]
pub struct Tags {
    names: Arc<[String]>,
    counts: SparseMatrix,
}

impl Tags {
    pub(super) fn new<S: AsRef<str>>(
        name: &str,
        node_count: usize,
        entries: impl IntoIterator<Item = (u32, S, f32)>,
    ) -> Result<Self, GraphError> {
        let (mut vocabulary, mut coded) = (Vocabulary::default(), Vec::new());
        for (node, tag, count) in entries {
            if count < 0.0 {
                return Err(bad_value(name, node as usize, count.into(), "a count, zero or more"));
            }
            coded.push((node, vocabulary.code(tag.as_ref()), count));
        }
        let (names, sorted) = vocabulary.sorted();
        coded.iter_mut().for_each(|entry| entry.1 = sorted[entry.1 as usize]);
        Ok(Self { counts: SparseMatrix::new(name, node_count, names.len(), coded)?, names })
    }

    /// The tags, sorted. A subgraph keeps those of the whole graph.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The counts, with a row for each node and a column for each of [`names`](Self::names).
    pub fn counts(&self) -> &SparseMatrix {
        &self.counts
    }

    /// A node's tags with their counts. Panics if there is no such node.
    pub fn of(&self, node: u32) -> impl ExactSizeIterator<Item = (&str, f32)> {
        self.counts.row(node).map(|(tag, count)| (&*self.names[tag as usize], count))
    }

    pub(super) fn gathered(&self, rows: impl Iterator<Item = Option<u32>>) -> Self {
        Self { names: self.names.clone(), counts: self.counts.gathered(rows) }
    }
}

/// Numbers names in the order in which they come.
#[derive(Default)]
struct Vocabulary(HashMap<String, u32>);

impl Vocabulary {
    fn code(&mut self, name: &str) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry_ref(name).or_insert(next)
    }

    /// The names in order, and the place there of each code.
    fn sorted(self) -> (Arc<[String]>, Vec<u32>) {
        let mut entries: Vec<_> = self.0.into_iter().collect();
        entries.sort_unstable();
        let mut places = vec![0; entries.len()];
        (0..).zip(&entries).for_each(|(place, entry)| places[entry.1 as usize] = place);
        (entries.into_iter().map(|entry| entry.0).collect(), places)
    }
}
