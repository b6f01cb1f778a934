//! The attributes that a file gives its nodes, or its edges, one value at a time.

use std::collections::HashMap;

use nashnet_graph::Attribute;
use rayon::prelude::*;

use super::cells::{Cells, Kind, Spelling};
use crate::error::Result;
use crate::note::{Notes, Topic};
use crate::vocabulary::key;

/// Each attribute takes memory for every row, whether that has a value or not.
const MAX_ATTRIBUTES: usize = 2000;

#[derive(Default)]
pub(crate) struct Kept {
    all: bool,
    /// The key of an attribute that is kept in any case.
    chosen: Option<String>,
    places: HashMap<String, usize>,
    columns: Vec<Cells>,
    overflowed: bool,
}

impl Kept {
    pub(crate) fn new(all: bool, chosen: Option<&str>) -> Self {
        Self { all, chosen: chosen.map(key), ..Self::default() }
    }

    /// Keeps this attribute too.
    pub(crate) fn choose(&mut self, name: &str) {
        self.chosen = Some(key(name));
    }

    /// An attribute's place, if it is kept.
    pub(crate) fn place(&mut self, name: &str) -> Option<usize> {
        if !self.all && self.chosen.is_none() {
            return None;
        } else if let Some(&place) = self.places.get(name) {
            return Some(place);
        } else if !self.all && self.chosen != Some(key(name)) {
            return None;
        } else if self.columns.len() == MAX_ATTRIBUTES {
            self.overflowed = true;
            return None;
        }
        self.places.insert(name.into(), self.columns.len());
        self.columns.push(Cells::named(name));
        Some(self.columns.len() - 1)
    }

    pub(crate) fn declare(&mut self, name: &str, kind: Kind) {
        if let Some(place) = self.place(name) {
            self.columns[place].kind = kind;
        }
    }

    /// Takes a value of one row, or the default for all.
    pub(crate) fn set(&mut self, row: Option<u32>, name: &str, value: &str) {
        match (self.place(name), row) {
            (Some(place), Some(row)) => self.push(place, row, value),
            (Some(place), None) => self.columns[place].default = Some(value.into()),
            (None, _) => {}
        }
    }

    pub(crate) fn push(&mut self, place: usize, row: u32, value: &str) {
        self.columns[place].push(row, value);
    }

    /// Forgets the values of the last row.
    #[cfg(feature = "json")]
    pub(crate) fn withdraw(&mut self, row: u32) {
        self.columns.iter_mut().for_each(|column| column.withdraw(row));
    }

    /// The attribute with this name, or else with one that differs in case or punctuation.
    pub(crate) fn find(&self, name: &str) -> Option<&Cells> {
        let filled = || self.columns.iter().filter(|column| !column.is_empty());
        let exact = filled().find(|column| column.name == name);
        exact.or_else(|| filled().find(|column| key(&column.name) == key(name)))
    }

    /// The attributes of `count` rows that have a value and are not `left_out`, if all were asked for.
    pub(crate) fn attributes(
        &self,
        count: usize,
        left_out: &[&str],
        notes: &mut Notes,
    ) -> Result<Vec<Attribute>> {
        if self.overflowed {
            notes.add(Topic::Skipped, format!("kept only the first {MAX_ATTRIBUTES} attributes"));
        }
        let wanted = |column: &&Cells| {
            self.all && !column.is_empty() && !left_out.contains(&column.name.as_str())
        };
        let columns = self.columns.par_iter().filter(wanted);
        columns.map(|column| column.attribute(count, Spelling::default())).collect()
    }
}
