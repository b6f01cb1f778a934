//! Which edge attribute holds the weight.

use std::collections::HashMap;

use super::attributes::{REMEMBERED, no_attribute};
use crate::error::{Error, Result, shown};
use crate::note::{Notes, Topic, counted};
use crate::number;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::vocabulary::{self, key};

/// Keeps the values of the likeliest attribute so far. A likelier one starts afresh, which loses
/// nothing, since no earlier edge had it.
pub(super) struct Weights<'a> {
    options: &'a Reader,
    /// The ranks of the attributes seen.
    ranks: HashMap<String, Option<usize>>,
    best: Option<Candidate>,
    /// Whether `value` may hold the weight, as it does in the GML of Newman's collection.
    pub(super) in_value: bool,
    /// Another name that the format itself gives the weight.
    pub(super) defined: Option<&'static str>,
    /// The first attribute with a number that is not named like a weight.
    unused: Option<String>,
}

#[derive(Default)]
struct Candidate {
    rank: usize,
    name: String,
    /// NaN where an edge has none.
    values: Vec<f64>,
    default: Option<f64>,
    numeric: bool,
    replaced: usize,
    error: Option<Error>,
}

impl<'a> Weights<'a> {
    pub(super) fn new(options: &'a Reader) -> Self {
        Self {
            options,
            ranks: HashMap::new(),
            best: None,
            in_value: false,
            defined: None,
            unused: None,
        }
    }

    /// Takes an attribute of one edge, or its default for all.
    pub(super) fn offer(&mut self, edge: Option<usize>, name: &str, value: &str, line: u64) {
        let value = value.trim();
        if self.options.unweighted || value.is_empty() {
            return;
        }
        let mut fills = false;
        if self.best.as_ref().is_none_or(|best| best.name != name) {
            let Some(rank) = self.rank(name, value) else { return };
            match self.best.as_ref().filter(|best| best.rank <= rank) {
                // Gephi has some edges' weight in "weight", and that of others in "Weight".
                Some(best) if key(&best.name) == key(name) && edge.is_some() => fills = true,
                Some(_) => return,
                None => {
                    self.best = Some(Candidate { rank, name: name.into(), ..Candidate::default() })
                }
            }
        }
        let Some(best) = &mut self.best else { return };
        match (number::weight(value, self.options.signed), edge) {
            (Ok(weight), Some(edge)) => {
                best.values.resize(best.values.len().max(edge + 1), f64::NAN);
                let old = best.values[edge];
                if fills && !old.is_nan() && (weight == 1.0 || old != 1.0) {
                    return;
                }
                best.values[edge] = weight;
                best.replaced += usize::from(!old.is_nan() && old != weight && !fills);
                best.numeric = true;
            }
            (Ok(weight), None) => (best.default, best.numeric) = (Some(weight), true),
            (Err(error), _) => {
                best.numeric |= number::is_number(value);
                best.error.get_or_insert(error.at(line));
            }
        }
    }

    /// Forgets what was offered for an edge that turned out to be none.
    #[cfg(feature = "json")]
    pub(super) fn withdraw(&mut self, edge: usize) {
        self.best.take_if(|_| edge == 0);
        self.best.iter_mut().for_each(|best| best.values.truncate(edge));
    }

    /// The attribute that holds the weight.
    pub(super) fn name(&self) -> Option<String> {
        self.best.as_ref().filter(|best| best.numeric).map(|best| best.name.clone())
    }

    /// The error for an attribute that no edge has.
    pub(super) fn no_attribute(&self, chosen: &str) -> Error {
        match self.options.unweighted {
            true => Error::option(format!("no edge has the attribute {chosen:?}")),
            false => no_attribute("edge", chosen, self.ranks.keys()),
        }
    }

    fn rank(&mut self, name: &str, value: &str) -> Option<usize> {
        if let Some(&rank) = self.ranks.get(name) {
            return rank;
        }
        let plain = key(name);
        let rank = match &self.options.weight_column {
            Some(chosen) if chosen == name => Some(0),
            Some(chosen) => (key(chosen) == plain).then_some(1),
            None if plain == "weight" || self.defined == Some(name) => Some(0),
            None if plain.starts_with("weight") || plain.ends_with("weight") => Some(1),
            None if self.in_value && plain == "value" => Some(2),
            None if self.options.signed && vocabulary::weight(&plain).is_none() => {
                vocabulary::signed_weight(&plain)
            }
            None => None,
        };
        let identifies = plain.ends_with("id") || plain.ends_with("key") || plain == "label";
        if rank.is_none() && !identifies && number::is_number(value) {
            self.unused.get_or_insert_with(|| name.into());
        }
        if self.ranks.len() < REMEMBERED {
            self.ranks.insert(name.into(), rank);
        }
        rank
    }

    /// The weight of each of `edges` edges, or nothing if all are 1.
    pub(super) fn finish(self, edges: usize, notes: &mut Notes) -> Result<Vec<f64>> {
        let chosen = self.options.weight_column.as_ref().filter(|_| !self.options.unweighted);
        let certain = |best: &Candidate| chosen.is_some() || best.rank == 0;
        let Some(mut best) = self.best.filter(|best| best.numeric || certain(best)) else {
            if let Some(chosen) = chosen.filter(|_| edges > 0) {
                return Err(no_attribute("edge", chosen, self.ranks.keys()));
            }
            if let Some(name) = self.unused {
                let message = format!(
                    "the edge attribute {} holds numbers but was not read as weights",
                    shown(&name)
                );
                notes.add(Topic::Columns, message).advise(&[Setting::WeightColumn], "reads it");
            }
            return Ok(Vec::new());
        };
        if let Some(error) = best.error {
            return Err(error);
        }
        if !certain(&best) && best.values.iter().any(|&weight| weight != 1.0) {
            notes
                .add(
                    Topic::Columns,
                    format!("the edge attribute {} was read as weights", shown(&best.name)),
                )
                .advise(&[Setting::WeightColumn, Setting::Unweighted], "changes that");
        }
        best.values.resize(edges, f64::NAN);
        let missing = best.values.iter_mut().filter(|weight| weight.is_nan());
        let missing = missing.map(|weight| *weight = best.default.unwrap_or(1.0)).count();
        if missing > 0 && best.default.is_none() {
            let edges = counted(missing, "edge");
            notes.add(Topic::Weights, format!("gave the weight 1 to {edges} with none"));
        }
        if best.replaced > 0 {
            notes.add(Topic::Weights, "an edge that has several weights was given its last");
        }
        Ok(best.values)
    }
}
