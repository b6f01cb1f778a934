//! Hands out the columns of an edge table, each at most once.

use std::ops::Range;

use super::ends::Evidence;
use super::profile;
use super::row::{BLANKS, Row, find_column};
use super::sample::Sample;
use crate::cell::{are_default, is_void};
use crate::error::{Error, Result, shown};
use crate::note::{Note, Notes, Topic};
use crate::number::is_number;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::time::{self, is_unix_time};
use crate::vocabulary;

pub(super) const ENDS: &[Setting] = &[Setting::SourceColumn, Setting::TargetColumn];

pub(super) struct Roles<'a> {
    pub(super) sample: &'a Sample,
    pub(super) header: Option<&'a Row>,
    pub(super) evidence: Evidence<'a>,
    /// The number of columns.
    pub(super) width: usize,
    pub(super) taken: Vec<usize>,
    pub(super) notes: &'a mut Notes,
}

impl Roles<'_> {
    pub(super) fn all(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        profile::all(&self.sample.rows, column, test)
    }

    /// Whether a column has `+`, and otherwise only `-` or nothing.
    pub(super) fn holds_signs(&self, column: usize) -> bool {
        self.all(column, |value| value == "+")
    }

    pub(super) fn take(&mut self, column: Option<usize>) -> Option<usize> {
        self.taken.extend(column);
        column
    }

    pub(super) fn unclaimed(&self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(|column| !self.taken.contains(column))
    }

    pub(super) fn key(&self, column: usize) -> &str {
        self.evidence.keys.get(column).map_or("", String::as_str)
    }

    pub(super) fn title(&self, column: usize) -> String {
        match self.header.map_or("", |header| header.get(column)) {
            "" => format!("column {}", column + 1),
            name => format!("column {}", shown(name)),
        }
    }

    fn note(&mut self, column: usize, message: &str) -> &mut Note {
        self.notes.add(Topic::Columns, format!("{} {message}", self.title(column)))
    }

    pub(super) fn chosen(&mut self, choice: Option<&str>) -> Result<Option<usize>> {
        let Some(choice) = choice else { return Ok(None) };
        let widest = self.sample.rows.iter().map(Row::len).fold(self.width, usize::max);
        let column = find_column(choice, self.header, widest)?;
        if self.taken.contains(&column) {
            return Err(Error::option(format!("{} is chosen twice", self.title(column))));
        }
        Ok(self.take(Some(column)))
    }

    fn best(&self, role: fn(&str) -> Option<usize>) -> Option<usize> {
        let ranked = self.unclaimed().filter_map(|column| Some((role(self.key(column))?, column)));
        ranked.min().map(|best| best.1)
    }

    pub(super) fn named(&mut self, role: fn(&str) -> Option<usize>) -> Option<usize> {
        self.take(self.best(role))
    }

    /// The ends that the header names, and the start of any interval that only seemed to be them.
    pub(super) fn named_ends(
        &mut self,
        chosen: [Option<usize>; 2],
    ) -> ([Option<usize>; 2], Option<usize>) {
        let mut start = None;
        for _ in 0..3 {
            let named = [
                chosen[0].or_else(|| self.named(vocabulary::source)),
                chosen[1].or_else(|| self.named(vocabulary::target)),
            ];
            let is_value = |key| vocabulary::weight(key).or(vocabulary::time(key)).is_some();
            let others: Vec<_> = self.unclaimed().filter(|&c| !is_value(self.key(c))).collect();
            if chosen != [None; 2] || !self.evidence.are_attributes(named, &others) {
                return (named, start);
            }
            let is_time = |&column: &usize| self.all(column, |v| is_number(v) || time::is_date(v));
            start = start.or(named[0].filter(is_time));
        }
        ([None; 2], start)
    }

    /// Completes the ends from the columns that are free.
    pub(super) fn ends(&mut self, named: [Option<usize>; 2]) -> [usize; 2] {
        let free: Vec<_> = self.unclaimed().collect();
        let rest = match free[..] {
            [index, _] if named != [None; 2] && self.evidence.is_index(index) => &free[1..],
            _ => self.evidence.past_row_keys(&free),
        };
        self.taken.extend(&free[..free.len() - rest.len()]);
        let pair = self.evidence.pair(rest).filter(|_| named == [None; 2]);
        self.taken.extend(pair.iter().flatten());
        let ends = pair.unwrap_or_else(|| {
            named.map(|end| {
                let free = (0..).find(|column| !self.taken.contains(column));
                end.or_else(|| self.take(free)).unwrap_or_default()
            })
        });
        let lopsided = named[0].is_none() != named[1].is_none();
        let passed_over = rest.len() < free.len() && !self.key(free[0]).is_empty();
        let are_twins = |one, two| self.evidence.are_twins(one, two);
        let only_twins =
            are_twins(ends[0], ends[1]) && !self.unclaimed().any(|c| are_twins(c, c + 1));
        let doubtful = lopsided || passed_over || (self.unclaimed().count() > 0 && !only_twins);
        if named.contains(&None) && self.header.is_some() && doubtful {
            let message = format!("and {} were read as an edge's ends", self.title(ends[1]));
            self.note(ends[0], &message).advise(ENDS, "changes that");
        }
        ends
    }

    pub(super) fn named_weight(&mut self, options: &Reader) -> Option<usize> {
        let role = if options.signed { vocabulary::signed_weight } else { vocabulary::weight };
        let column = self.named(role)?;
        if self.key(column) == "weight" || self.holds_signs(column) || options.unweighted {
            return Some(column);
        }
        let values = || self.sample.rows.iter().map(|row| row.get(column));
        let numbers = values().filter(|value| is_number(value)).count();
        // BioGRID has a score for few of its rows, and "-" for the others.
        if numbers == 0 || numbers < values().filter(|v| !v.is_empty() && is_void(v)).count() {
            return None;
        }
        self.note(column, "was read as weights")
            .advise(&[Setting::WeightColumn, Setting::Unweighted], "changes that");
        Some(column)
    }

    /// Takes the first column if it holds layers, and tells whether it does.
    pub(super) fn leading_layer(&mut self, options: &Reader) -> bool {
        let chosen = [&options.source_column, &options.target_column, &options.time_column];
        let open = self.header.is_none()
            && !self.sample.stated.konect
            && chosen.iter().all(|c| c.is_none());
        let is_time = self.all(0, |value| time::is_time(value) || is_unix_time(value));
        let found = open
            && self.width == 4
            && !is_time
            && !self.evidence.has_leading_number()
            && self.evidence.has_leading_layer();
        if found {
            self.taken.push(0);
            self.note(0, "was read as layers, which are added up")
                .advise(&[Setting::LayerColumn], "keeps them apart")
                .advise(&[Setting::SourceColumn], "reads it as nodes");
        }
        found
    }

    /// Contact lists such as SocioPatterns' put the time first.
    pub(super) fn leading_time(&mut self, timed: bool) -> Option<usize> {
        if self.header.is_some() || self.width < 3 || self.sample.stated.konect {
            return None;
        }
        let large = |column| self.sample.rows.iter().any(|row| is_unix_time(row.get(column)));
        let labeled = self.width > 3 && self.all(3, |v| !is_number(v) && !time::is_date(v));
        let linked = profile::overlap(&self.sample.rows, 1, 2) > 0.25;
        let unix = (timed || labeled || linked) && self.all(0, is_unix_time) && !(1..4).any(large);
        if !(unix || self.all(0, time::is_time) || self.evidence.has_leading_number()) {
            return None;
        }
        self.note(0, "was read as times")
            .advise(&[Setting::TimeColumn, Setting::SourceColumn], "changes that");
        self.taken.extend(0..self.clock_end(0));
        Some(0)
    }

    pub(super) fn unnamed_time(&mut self, timed: bool, ends: [usize; 2]) -> Option<usize> {
        if self.sample.stated.konect {
            return self.take((self.width > 3).then_some(3));
        }
        let dates = (0..self.width).find(|c| !ends.contains(c) && self.all(*c, time::is_date));
        let stamp = |value: &str| is_unix_time(value) || time::is_time(value);
        let stamps = || self.unclaimed().find(|&column| self.all(column, stamp));
        let numbers = || {
            let first = |column| self.sample.rows.first().map_or("", |row| row.get(column));
            let numeric =
                |&column: &usize| is_number(first(column)) || time::is_date(first(column));
            self.unclaimed().filter(numeric).take(2).last().filter(|_| timed)
        };
        let column = dates.or_else(stamps).or_else(numbers)?;
        if timed && dates.is_none() && self.unclaimed().count() > 1 {
            self.note(column, "was read as times").advise(&[Setting::TimeColumn], "changes that");
        } else if !timed && dates.is_none() {
            self.note(column, "looks like times and was not read as weights")
                .advise(&[Setting::WeightColumn], "reads it");
        }
        self.take(Some(column))
    }

    fn clock_end(&self, start: usize) -> usize {
        let continues = |&column: &usize| {
            (self.sample.delimiter == BLANKS || column == start + 1)
                && self.all(start, time::is_date)
                && self.all(column, time::continues_date)
        };
        start + 1 + (start + 1..start + 4).take_while(continues).count()
    }

    /// All the columns of a time: a date and a time of day, or a year, a month and a day.
    pub(super) fn whole_time(&mut self, column: usize) -> Range<usize> {
        let parts = |year: usize| {
            let named = (year..).zip(["year", "month", "day"]);
            year..year + named.take_while(|&(column, name)| self.key(column) == name).count()
        };
        let mut dates = (column.saturating_sub(2)..=column).map(parts);
        let columns =
            dates.find(|parts| parts.len() > 1 && parts.contains(&column)).unwrap_or_else(|| {
                let start =
                    column.checked_sub(1).filter(|&c| self.clock_end(c) > column).unwrap_or(column);
                start..self.clock_end(start)
            });
        self.taken.extend(columns.clone());
        columns
    }

    /// `after` is the column that follows the two nodes, if they come first. Only then is a column
    /// with no name known to be the weight.
    pub(super) fn unnamed_weight(
        &mut self,
        after: Option<usize>,
        dictionaries: bool,
    ) -> Option<usize> {
        let nameless = after.is_some_and(|after| {
            let keys = self.evidence.keys.get(after - 2..).unwrap_or_default();
            are_default(keys) && self.all(after, is_number)
        });
        if self.header.is_some() && !dictionaries && !nameless {
            let numeric = |&c: &usize| !self.key(c).ends_with("id") && self.all(c, is_number);
            let unused = self.unclaimed().find(numeric)?;
            self.note(unused, "holds numbers but was not read as weights")
                .advise(&[Setting::WeightColumn], "reads it");
            return None;
        }
        let column = after.and_then(|after| (after..).find(|column| !self.taken.contains(column)));
        let column = column.filter(|&column| Some(column) == after || column < self.width);
        let present = column.filter(|&c| self.sample.rows.iter().any(|row| !row.get(c).is_empty()));
        self.take(column);
        if let Some(column) = present.filter(|_| !self.sample.stated.konect && !dictionaries) {
            self.note(column, "was read as weights")
                .advise(&[Setting::Unweighted], "is right if it holds times or labels");
        }
        let unused = self.unclaimed().next();
        if let Some(unused) = unused {
            self.note(unused, "was not read")
                .advise(&[Setting::WeightColumn], "reads it as weights");
        }
        column
    }
}
