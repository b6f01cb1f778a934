//! Which two columns of an edge table hold the nodes.
//!
//! Names in the header propose columns, and the values below must bear them out.

use std::collections::HashSet;

use super::profile::{self, overlap};
use super::row::Row;
use crate::cell::{counts_up, whole_number};
use crate::number::{self, is_digits, is_number};
use crate::time;
use crate::vocabulary::{self, may_name_nodes, rank};

/// Columns further right are not searched for a pair.
const SEARCHED: usize = 64;

/// The sample's rows, with the key of each column's name. The keys are empty without a header.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a> {
    pub(super) rows: &'a [Row],
    pub(super) keys: &'a [String],
}

impl Evidence<'_> {
    fn key(&self, column: usize) -> &str {
        self.keys.get(column).map_or("", String::as_str)
    }

    fn holds_times(self, column: usize) -> bool {
        profile::all(self.rows, column, time::is_time)
    }

    /// Whether the values are neither times nor fractions.
    fn may_hold_nodes(self, column: usize) -> bool {
        let fraction = |value: &str| is_number(value) && whole_number(value).is_none();
        !self.holds_times(column) && !profile::values(self.rows, column).any(fraction)
    }

    pub(super) fn are_twins(self, first: usize, second: usize) -> bool {
        vocabulary::twins(self.key(first), self.key(second)).is_some()
    }

    /// Whether names or values suggest that two columns are the ends of edges.
    fn is_pair(self, first: usize, second: usize) -> bool {
        let nouns = may_name_nodes(self.key(first)) && may_name_nodes(self.key(second));
        let like = self.are_twins(first, second) || overlap(self.rows, first, second) > 0.0;
        (nouns || like) && self.may_hold_nodes(first) && self.may_hold_nodes(second)
    }

    /// Whether columns that are named like ends, such as `start` and `end`, or a lone `source`, say
    /// when an edge held or where it was found. `others` are the columns that are still free.
    pub(super) fn are_attributes(self, named: [Option<usize>; 2], others: &[usize]) -> bool {
        let Some(&first) = named.iter().flatten().min().filter(|_| others.len() > 1) else {
            return false;
        };
        // An interval that has not ended has no value for its end.
        let is_open = |column| profile::values(self.rows, column).next().is_none();
        if self.holds_times(first)
            && named.iter().flatten().all(|&c| self.holds_times(c) || is_open(c))
        {
            return true;
        }
        let ahead: Vec<_> = others.iter().copied().filter(|&column| column < first).collect();
        let ahead = self.past_row_keys(&ahead);
        let [one, two, ..] = *ahead else { return false };
        let vague = rank("start end head tail", self.key(first)).is_some();
        let [Some(start), Some(end)] = named else { return vague || self.is_pair(one, two) };
        let value = |row: &Row, column| number::parse(row.get(column), false);
        let ordered =
            |row: &Row| value(row, start).zip(value(row, end)).is_none_or(|(a, b)| a <= b);
        let interval = profile::all(self.rows, start, is_number) && self.rows.iter().all(ordered);
        let worded = [one, two].iter().all(|&column| self.may_hold_nodes(column));
        interval && self.key(start) != "source" && ((vague && worded) || self.is_pair(one, two))
    }

    /// The columns after any that identify or date the rows, so long as two are left.
    pub(super) fn past_row_keys(self, mut columns: &[usize]) -> &[usize] {
        while let [first, rest @ ..] = columns
            && let [second, third, ..] = *rest
            && (self.is_row_key(*first, second, third) || self.holds_times(*first))
        {
            columns = rest;
        }
        columns
    }

    /// Whether a column's name shows that it numbers the rows.
    pub(super) fn is_index(self, column: usize) -> bool {
        let key = self.keys.get(column).map(String::as_str);
        matches!(key, Some("" | "index" | "edgeid" | "unnamed0" | "suid"))
    }

    fn is_row_key(self, column: usize, second: usize, third: usize) -> bool {
        let key = self.key(column);
        let index = self.is_index(column);
        if self.keys.is_empty() || index || !profile::is_unique(self.rows, column) {
            return index;
        }
        let is_id = |column| self.key(column).ends_with("id");
        // In "id,friend_id,since" the first column is a node.
        let refers = overlap(self.rows, column, second) > 0.0 && !may_name_nodes(self.key(third));
        let refers = refers && overlap(self.rows, second, third) == 0.0;
        let names_other =
            may_name_nodes(self.key(third)) && rank("name label", self.key(third)).is_none();
        let is_end = refers || (is_id(second) && !is_id(third) && !names_other);
        let numbered = counts_up(self.rows.iter().map(|row| row.get(column)));
        // Weights share values with nodes that are small numbers.
        let by_chance = || {
            profile::all(self.rows, third, is_number)
                && !self.are_twins(second, third)
                && !names_other
        };
        match key {
            "id" => !is_end,
            _ if may_name_nodes(key) || self.are_twins(column, second) || is_digits(key) => false,
            _ => {
                (is_id(column) || numbered)
                    && !is_end
                    && self.is_pair(second, third)
                    && !by_chance()
            }
        }
    }

    /// The likeliest two of the columns that are free: the first two, unless nothing speaks for
    /// them and a later pair has twin names or shares its values.
    pub(super) fn pair(self, free: &[usize]) -> Option<[usize; 2]> {
        let free = self.past_row_keys(&free[..free.len().min(SEARCHED)]);
        let first = *free.first_chunk()?;
        let variety = |pair: [usize; 2]| {
            pair.map(|c| profile::distinct(self.rows, c).len()).into_iter().min()
        };
        let complete = |c: usize| profile::values(self.rows, c).count() == self.rows.len();
        let twins = self.are_twins(first[0], first[1]);
        if self.keys.is_empty() || (self.is_pair(first[0], first[1]) && !twins) {
            return Some(first);
        }
        let rivals = |pair: &[usize; 2]| {
            let [one, two] = *pair;
            let worded = !profile::all(self.rows, one, is_number);
            let shared = !twins && worded && overlap(self.rows, one, two) > 0.25;
            // Of several pairs of twins, as in BioGRID, one may lack values.
            (self.are_twins(one, two) || shared)
                && pair.iter().all(|&column| self.may_hold_nodes(column) && complete(column))
                && variety(*pair) >= variety(first)
        };
        Some(free.array_windows().copied().find(rivals).unwrap_or(first))
    }

    /// Whether rows with no header are `time i j`, as in contact lists, or are numbered.
    pub(super) fn has_leading_number(self) -> bool {
        let rows = self.rows;
        if !profile::all(rows, 0, is_number) || rows.iter().any(|row| row.get(1) == row.get(2)) {
            return false;
        }
        let shared = overlap(rows, 1, 2);
        let numbers = |column| profile::values(rows, column).filter_map(|v| v.parse::<f64>().ok());
        if numbers(1).chain(numbers(2)).next().is_none() {
            return shared > 0.0 || numbers(0).is_sorted();
        }
        let highest = |column| numbers(column).fold(0.0, f64::max);
        let steps = || numbers(0).zip(numbers(0).skip(1)).map(|(earlier, later)| later - earlier);
        let step = steps().filter(|&step| step > 0.0).fold(f64::INFINITY, f64::min);
        let ticks = step > 1.0 && steps().all(|gap| gap % step == 0.0);
        let numbered = rows.len() > 4 && counts_up(rows.iter().map(|row| row.get(0)));
        numbers(0).is_sorted()
            && step.is_finite()
            && (highest(0) > highest(1).max(highest(2)) || ticks || numbered || step < 1.0)
            && shared >= 0.25
            && shared > 2.0 * overlap(rows, 0, 1)
    }

    /// Whether rows between blanks start with two names of two words each.
    pub(super) fn has_two_word_names(self) -> bool {
        let names = |at| self.rows.iter().map(move |row| (row.get(at), row.get(at + 1)));
        let plain = |row: &Row| {
            let ends = row.len() == 4 || is_number(row.get(4)) || row.get(4).starts_with('{');
            ends && row.len() < 6 && !is_number(row.get(2)) && !time::is_date(row.get(2))
        };
        self.rows.iter().all(plain)
            && overlap(self.rows, 0, 1) == 0.0
            && !names(0).collect::<HashSet<_>>().is_disjoint(&names(2).collect())
    }

    /// Whether each row describes one node, as in the node tables of Gephi and Cytoscape.
    pub(super) fn describes_nodes(self, free: &[usize]) -> bool {
        let start = usize::from(free.len() > 2 && self.key(free[0]).is_empty());
        let [id, second, ..] = free[start..] else { return false };
        let attributes = "label name sharedname displayname title doi community modularityclass \
            cluster membership degree";
        // A second column that differs in every row and shares no value gives each node one edge.
        let is_own = || {
            let apart = |other| overlap(self.rows, second, other) == 0.0;
            let others = [id].into_iter().chain(free.get(start + 2).copied());
            self.rows.len() > 4
                && !self.key(second).ends_with("id")
                && !may_name_nodes(self.key(second))
                && free.len() > start + 2
                && profile::is_unique(self.rows, second)
                && others.into_iter().all(apart)
        };
        rank("id node nodeid vertex name suid", self.key(id)).is_some()
            && profile::is_unique(self.rows, id)
            && (rank(attributes, self.key(second)).is_some() || is_own())
            && !free[start + 1..].array_windows().take(SEARCHED).any(|&[one, two]| {
                let worded = !profile::all(self.rows, one, is_number);
                let same = self.rows.iter().all(|row| row.get(one) == row.get(two));
                let position = one != second && self.key(one) == "x";
                (self.are_twins(one, two) && !position && self.may_hold_nodes(one))
                    || (worded
                        && !same
                        && overlap(self.rows, one, two) > 0.25
                        && self.is_varied(one))
            })
    }

    /// Whether a column has more values than one of flags does.
    fn is_varied(self, column: usize) -> bool {
        !profile::all(self.rows, column, |value| {
            rank("true false yes no", &value.to_ascii_lowercase()).is_some()
        })
    }

    /// Whether rows with no header are `layer node node weight`, as in multiplex edge lists.
    pub(super) fn has_leading_layer(self) -> bool {
        let (rows, variety) = (self.rows, |column| profile::distinct(self.rows, column).len());
        let count = |first, second| {
            let pairs: HashSet<_> =
                rows.iter().map(|row| (row.get(first), row.get(second))).collect();
            (pairs.len(), pairs.iter().filter(|pair| pair.0 == pair.1).count())
        };
        let ((leading, _), (following, loops)) = (count(0, 1), count(1, 2));
        // The first rows of a long list may have few sources, and so few values in common.
        let linked = overlap(rows, 1, 2) >= 0.25 || (variety(0) == 1 && 2 * leading < following);
        let weights = profile::all(rows, 3, |value| is_number(value) && !time::is_unix_time(value));
        weights
            && linked
            && rows.len() > 4
            && leading < rows.len()
            && 20 * loops < following
            && variety(0) < variety(1).min(variety(2))
            && self.may_hold_nodes(2)
    }
}

/// The two nodes in `a (pp) b`, which is how Cytoscape's edge table names an edge.
pub(super) fn interaction(name: &str) -> Option<[&str; 2]> {
    let (source, rest) = name.split_once(" (")?;
    Some([source, rest.split_once(") ")?.1])
}
