//! A column as it is written, and the attribute that it holds.

use nashnet_graph::Attribute;

use crate::cell::{is_na, is_void};
use crate::error::Result;
use crate::number::{self, is_digits};

/// What a file declares a column to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Kind {
    /// The values must show it, and `NA` is missing.
    #[default]
    Unstated,
    Text,
    #[cfg_attr(not(feature = "xml"), expect(dead_code, reason = "only XML declares booleans"))]
    Boolean,
}

impl Kind {
    /// From the name of a type in GraphML or GEXF.
    #[cfg(feature = "xml")]
    pub(crate) fn named(name: Option<&str>) -> Self {
        match name {
            Some("string" | "liststring" | "anyURI" | "char") => Self::Text,
            Some("boolean") => Self::Boolean,
            _ => Self::Unstated,
        }
    }
}

/// The values of one column, end to end. A row may have none, or several.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    pub(super) name: String,
    pub(super) kind: Kind,
    /// The value of the rows that have none.
    pub(super) default: Option<String>,
    text: String,
    /// Each value's row and length.
    cells: Vec<(u32, u32)>,
}

/// How the values of a file are spelled.
#[derive(Clone, Copy, Default)]
pub(super) struct Spelling {
    /// Whether a comma may mark decimals.
    pub(super) commas: bool,
    /// Whether `NA` is a category.
    pub(super) literal: bool,
}

impl Cells {
    pub(super) fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(super) fn push(&mut self, row: u32, value: &str) {
        if let Ok(length @ 1..) = u32::try_from(value.len()) {
            self.text.push_str(value);
            self.cells.push((row, length));
        }
    }

    /// Forgets the last values, if they are in this row.
    #[cfg(feature = "json")]
    pub(super) fn withdraw(&mut self, row: u32) {
        while let Some((_, length)) = self.cells.pop_if(|cell| cell.0 == row) {
            self.text.truncate(self.text.len() - length as usize);
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.default.is_none()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, &str)> + Clone {
        self.cells.iter().scan(&*self.text, |rest, &(row, length)| {
            let value;
            (value, *rest) = rest.split_at(length as usize);
            Some((row, value))
        })
    }

    /// Each of `count` rows' last value, or the default.
    pub(super) fn by_row(&self, count: usize) -> Vec<Option<&str>> {
        let mut values = vec![self.default.as_deref(); count];
        self.iter().for_each(|(row, value)| values[row as usize] = Some(value));
        values
    }

    /// The first value that is no number, if three in four are.
    pub(super) fn stray(&self, spelling: Spelling) -> Option<&str> {
        let mut strays = self.iter().map(|cell| cell.1).filter(|v| !is_void(v));
        let total = strays.clone().count();
        let is_stray = |value: &&str| numeric(value, spelling.commas).is_none();
        let many = strays.clone().filter(is_stray).nth(total / 4).is_some();
        strays.find(is_stray).filter(|_| !many)
    }

    /// The attribute of `count` rows. Rows with several values make it tags, or features if they
    /// all have equally many numbers.
    pub(super) fn attribute(&self, count: usize, spelling: Spelling) -> Result<Attribute> {
        let mut lengths = vec![0_u32; count];
        self.cells.iter().for_each(|cell| lengths[cell.0 as usize] += 1);
        if let Some(&width) = lengths.iter().find(|&&length| length > 1) {
            let even = lengths.iter().all(|&length| length == width);
            let features = even.then(|| self.features(width as usize)).flatten();
            let tags = || self.iter().map(|(row, tag)| (row, tag, 1.0));
            return Ok(features.map_or_else(|| Attribute::tags(&self.name, count, tags()), Ok)?);
        }
        let values = self.by_row(count);
        if let Some(numbers) = self.numbers(&values, spelling) {
            return Ok(Attribute::numbers(&self.name, numbers)?);
        }
        let literal = spelling.literal || self.kind == Kind::Text;
        let category = |value| match self.kind {
            Kind::Boolean => Some(boolean(value)),
            _ => (literal || !is_na(value)).then_some(value),
        };
        Ok(Attribute::categories(&self.name, values.into_iter().map(|v| v.and_then(category))))
    }

    fn numbers(&self, values: &[Option<&str>], spelling: Spelling) -> Option<Vec<f64>> {
        if self.kind != Kind::Unstated {
            return None;
        }
        let number = |value: &Option<&str>| match value.map(str::trim).filter(|v| !is_void(v)) {
            Some(value) => numeric(value, spelling.commas),
            None => Some(f64::NAN),
        };
        values.iter().map(number).collect()
    }

    fn features(&self, width: usize) -> Option<Attribute> {
        let number = |(row, value)| Some((row, numeric(value, false)? as f32));
        let mut values: Vec<_> = self.iter().map(number).collect::<Option<_>>()?;
        values.sort_by_key(|value| value.0);
        let values = values.into_iter().map(|value| value.1).collect();
        Attribute::features(&self.name, width, values).ok().filter(|_| self.kind == Kind::Unstated)
    }
}

fn boolean(value: &str) -> &str {
    match &*value.trim().to_ascii_lowercase() {
        "1" | "true" => "true",
        "0" | "false" => "false",
        _ => value,
    }
}

/// A number that keeps its meaning as one. Postal codes such as `02139`, telephone numbers and
/// identifiers of more digits than a float holds do not.
fn numeric(text: &str, commas: bool) -> Option<f64> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_code = (digits.len() > 1 && digits.starts_with('0') || digits.len() > 15)
        && is_digits(digits)
        || digits.len() > 7 && text.strip_prefix('+').is_some_and(is_digits);
    let with_comma = || number::parse(text, true).filter(|_| commas && text.contains(','));
    let narrowed = || number::narrowed(text).parse().ok();
    text.parse()
        .ok()
        .or_else(narrowed)
        .or_else(with_comma)
        .filter(|value: &f64| !is_code && !value.is_infinite())
}
