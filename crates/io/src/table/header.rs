//! Which row of an edge table names the columns.

use std::collections::HashSet;

use super::delimiter::TITLE_ROWS;
use super::profile;
use super::row::{BLANKS, Row};
use super::sample::{Sample, names_ends};
use crate::cell::{counts_up, is_na, is_void};
use crate::error::shown;
use crate::note::{Notes, Topic, counted};
use crate::number::{is_digits, is_number};
use crate::reader::Reader;
use crate::setting::Setting;
use crate::time;
use crate::vocabulary::{self, key, twins};

#[derive(Default)]
pub(super) struct Header {
    pub(super) names: Option<Row>,
    /// Whether the names stand in a comment.
    pub(super) commented: bool,
    /// No line above this one is data.
    pub(super) body: u64,
}

/// Takes the header, and any title above it, off the sample's rows.
pub(super) fn cut(sample: &mut Sample, options: &Reader, notes: &mut Notes) -> Header {
    let position = match options.header {
        Some(false) => return Header::default(),
        _ if sample.origin.has_names() && !sample.rows.is_empty() => Some(0),
        Some(true) => named(sample, options),
        None => named(sample, options).or_else(|| labeled_by_default(sample, notes)),
    };
    if position.is_none()
        && let Some(names) = in_comment(sample, options)
    {
        return Header { body: names.next_line(), names: Some(names), commented: true };
    }
    let position = position.or_else(|| match options.header {
        Some(_) => (!sample.rows.is_empty()).then_some(0),
        None => guessed(sample, notes),
    });
    let Some(position) = position else { return Header::default() };
    if position > 0 {
        notes.add(Topic::Header, format!("skipped {} above the header", counted(position, "row")));
    }
    let mut header = sample.rows.drain(..=position).next_back().unwrap_or_default();
    // R gives the column of row names no name.
    let quoted = |row: &Row| row.is_quoted(0) && is_digits(row.get(0));
    let numbered = counts_up(sample.rows.iter().map(|row| row.get(0)))
        || (sample.rows.iter().all(quoted) && profile::is_unique(&sample.rows, 0));
    if numbered && header.len() > 1 && sample.width() == header.len() + 1 {
        header.shift();
    }
    // Words that do not line up with the columns are a title.
    let fits =
        sample.delimiter != BLANKS || sample.rows.is_empty() || header.len() == sample.width();
    let named = header.fields().any(|name| vocabulary::source(&key(name)).is_some());
    let body = header.next_line();
    Header {
        names: (header.len() > 1 && (fits || named)).then_some(header),
        commented: false,
        body,
    }
}

/// Whether the keys include every column that the reader was given by name, and there is one.
fn has_chosen(keys: &[String], options: &Reader) -> bool {
    let chosen = [&options.source_column, &options.target_column, &options.weight_column];
    let mut chosen = chosen.into_iter().flatten().filter(|name| !is_number(name)).peekable();
    chosen.peek().is_some() && chosen.all(|name| keys.contains(&key(name)))
}

/// The row that names both ends of an edge, if nothing above it looks like data.
fn named(sample: &Sample, options: &Reader) -> Option<usize> {
    let rows = &sample.rows;
    let position = rows.iter().take(TITLE_ROWS).position(|row| {
        let keys = row.keys();
        vocabulary::names_both_ends(&keys) || has_chosen(&keys, options)
    })?;
    let (header, below) = (&rows[position], &rows[position + 1..]);
    let set_apart = position > 0 && rows[position - 1].line + 1 < header.line;
    let titles = rows[..position].iter().all(|row| row.filled() != header.filled());
    // In a graph of words or of states, "from to" or "start end" can be an edge.
    let is_edge = header.len() <= 3
        && (is_number(header.get(2)) || (recurs(header, below) && !repeats(header, below)));
    let plain = key(header.get(0)) == "source" && key(header.get(1)) == "target";
    let plain = plain && !is_number(header.get(2));
    ((titles || set_apart) && (plain || !is_edge)).then_some(position)
}

/// The last comment, if it has a name for each column.
fn in_comment(sample: &Sample, options: &Reader) -> Option<Row> {
    let (comment, rows) = (sample.comment.as_ref()?, &sample.rows);
    // Between blanks, any sentence of the right length would fit.
    let delimited = sample.delimiter != BLANKS && sample.width() > 2;
    let lined_up = rows.iter().all(|row| row.len() <= comment.len());
    let fits = comment.len() == sample.width() || (delimited && lined_up);
    let numbers_below = delimited
        && !comment.fields().any(is_value)
        && (0..comment.len()).any(|column| profile::all(rows, column, is_value))
        && rows.first().is_some_and(|row| row.fields().any(is_value));
    let named = names_ends(comment, rows) || has_chosen(&comment.keys(), options);
    let headed = rows.first().is_some_and(|row| sounds_like_header(row, &rows[1..]));
    (fits && (named || numbers_below) && !headed).then(|| comment.clone())
}

/// pandas leaves the name of its index empty, and numbers the columns that have no names.
fn labeled_by_default(sample: &Sample, notes: &mut Notes) -> Option<usize> {
    let (first, below) = sample.rows.split_first().filter(|split| !split.1.is_empty())?;
    let indexed = first.len() > 2 && first.filled() + 1 == first.len() && first.get(0).is_empty();
    if indexed && !first.fields().any(|name| name.contains('.') && is_number(name)) {
        return below.iter().all(|row| !row.get(0).is_empty()).then_some(0);
    }
    if first.len() < 2 || first.get(0) != "0" || !counts_up(first.fields()) {
        return None;
    }
    let index_below = below.iter().all(|row| row.len() == first.len() + 1)
        && below.len() > 3
        && below[0].get(0) == "0"
        && counts_up(below.iter().map(|row| row.get(0)));
    let unlike = |column| below.len() > 2 && profile::all(below, column, |value| !is_digits(value));
    let is_end = |name| below.iter().any(|row| row.get(0) == name || row.get(1) == name);
    let delimited = sample.delimiter != BLANKS;
    // A list whose nodes are numbered from 0 would go on with 0, 1 or 2.
    let apart = delimited && below.len() > 2 && !["0", "1", "2"].into_iter().any(is_end);
    let worded = (0..2).any(|column| profile::all(below, column, |value| !is_digits(value)));
    // Or the edge 0-1 is the only one that comes twice.
    let pairs: HashSet<_> = below.iter().map(|row| (row.get(0), row.get(1))).collect();
    let twice =
        delimited && below.len() > 2 && pairs.len() == below.len() && pairs.contains(&("0", "1"));
    let found = index_below
        || apart
        || twice
        || (worded && !recurs(first, below))
        || (delimited && unlike(2));
    if found || delimited {
        report(first, found, notes);
    }
    found.then_some(0)
}

fn is_value(field: &str) -> bool {
    is_number(field) || time::is_date(field)
}

/// The last of the first rows that differ in kind from all below them.
fn guessed(sample: &Sample, notes: &mut Notes) -> Option<usize> {
    let (first, rest) = sample.rows.split_first()?;
    let width = sample.width().max(2);
    let is_title = |row: &Row| row.filled() < width && !row.fields().all(is_value);
    let titles = sample.rows.iter().take(TITLE_ROWS).take_while(|row| is_title(row)).count();
    let found = [0, titles, 1].into_iter().find(|&position| {
        let Some((row, below)) = sample.rows.get(position..).and_then(<[Row]>::split_first) else {
            return false;
        };
        let numbered = (0..2).all(|column| profile::all(below, column, is_number));
        let first_telling = if below.len() > 1 { 0 } else { 2 };
        let contrast = (first_telling..row.len())
            .any(|column| !is_void(row.get(column)) && profile::all(below, column, is_value));
        let texts = !row.fields().any(is_value);
        let title = numbered && below.len() > 2 && !row.fields().take(2).all(is_value);
        let title = title && !is_value(row.get(0)) && (texts || row.len() != width);
        let title = title && !row.fields().take(2).any(is_na);
        let headed = position == 0 || position == titles || (numbered && !is_value(first.get(0)));
        let named =
            texts && row.len() > 1 && (numbered || contrast || sounds_like_header(row, below));
        headed && (title || named) && (numbered || !recurs(row, below))
    });
    let found = found.or_else(|| counts_the_rest(sample).then_some(0));
    let doubtful = sample.delimiter != BLANKS
        && !rest.is_empty()
        && !first.fields().any(is_value)
        && !recurs(first, rest);
    if found.is_some() || doubtful {
        report(&sample.rows[found.unwrap_or(0)], found.is_some(), notes);
    }
    found
}

/// Whether the first row is one number, and no other row is: it counts the nodes or the edges.
fn counts_the_rest(sample: &Sample) -> bool {
    let [first, rest @ ..] = &sample.rows[..] else { return false };
    let Some(count) = first.get(0).parse::<usize>().ok().filter(|_| first.len() == 1) else {
        return false;
    };
    let nodes = profile::distinct(rest, 0).union(&profile::distinct(rest, 1)).count();
    !rest.is_empty()
        && rest.iter().all(|row| row.len() > 1)
        && (!sample.whole || count == nodes || count == rest.len())
}

fn report(row: &Row, is_header: bool, notes: &mut Notes) {
    let (taken, other) = if is_header {
        ("a header", "reads it as an edge")
    } else {
        ("an edge", "reads it as a header")
    };
    let message =
        format!("line {}, which starts with {}, was read as {taken}", row.line, shown(row.get(0)));
    notes.add(Topic::Header, message).advise(&[Setting::Header(!is_header)], other);
}

/// Whether either of a row's first two fields is a node further down.
fn recurs(row: &Row, below: &[Row]) -> bool {
    let is_end = |name: &str| !name.is_empty() && (name == row.get(0) || name == row.get(1));
    below.iter().any(|other| other.fields().take(2).any(is_end))
}

/// Whether the whole row comes again, as the header does in files that were joined.
fn repeats(row: &Row, below: &[Row]) -> bool {
    below.iter().any(|other| other.fields().eq(row.fields()))
}

fn sounds_like_header(row: &Row, below: &[Row]) -> bool {
    let keys = row.keys();
    let [first, second, ..] = &keys[..] else { return false };
    let names = |column: usize| {
        below.iter().flat_map(move |row| [row.get(column), row.get(column + 1)]).map(key)
    };
    // "node1 node2" is an edge above "node3 node4". R calls its columns V1 and V2, or X1 and X2.
    let paired = keys.windows(2).enumerate().take(8).any(|(column, pair)| {
        let Some(at) = twins(&pair[0], &pair[1]) else { return false };
        let stem = &pair[0][..at];
        let like =
            |name: String| name.strip_prefix(stem).is_some_and(|rest| at > 1 || is_digits(rest));
        let worded = at + 1 == pair[0].len() || !pair[0].as_bytes()[at + 1].is_ascii_digit();
        let known = at > 1 || matches!(&*pair[0], "v1" | "x1");
        known && worded && !stem.ends_with(|c: char| c.is_ascii_digit()) && !names(column).any(like)
    });
    let letters = first.len() == 1 && names(0).all(|name| name.len() == 1);
    let nouns = vocabulary::may_name_nodes(first) && vocabulary::may_name_nodes(second);
    !below.is_empty() && (paired || (nouns && !letters) || (first == "id" && keys.len() > 2))
}
