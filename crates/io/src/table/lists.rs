//! A node and its neighbors on each line: adjacency lists, and Cytoscape's SIF, which has a relation
//! between the two.

use std::collections::{HashMap, HashSet};

use nashnet_graph::{Graph, GraphBuilder, Side};

use super::comments::{Tags, tag};
use super::nodes::Nodes;
use super::profile;
use super::row::{BLANKS, Row};
use super::sample::Sample;
use super::{dictionary, lookalikes};
use crate::assemble::{Assembly, Direction};
use crate::cell::is_void;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::layout::Layout;
use crate::note::{Loaded, Notes, Topic, counted};
use crate::number::{self, is_digits, is_number};
use crate::reader::Reader;
use crate::setting::Setting;
use crate::text::{Text, is_comment, trim};
use crate::time;
use crate::vocabulary::{self, RELATIONS, key, rank};

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// `a b c`
    Plain,
    /// `a: b c`, or `a: [b, c]`
    Colon,
    /// `a 2`, and then `b {}` and `c {}` on lines of their own
    Multiline,
    /// `a pp b c`
    Sif,
}

pub(super) struct Lists {
    style: Style,
    delimiter: char,
    tags: Tags,
    header_line: Option<u64>,
}

impl Lists {
    /// The layout of a table that is known to be in one of the two formats.
    pub(super) fn of(sample: &Sample, format: Format, options: &Reader) -> Self {
        let style = match format {
            Format::Sif => Style::Sif,
            _ if has_colons(sample) => Style::Colon,
            _ if sample.rows.iter().any(|row| row.get(1).starts_with('{')) => Style::Multiline,
            _ => Style::Plain,
        };
        let commas = sample.lines.iter().any(|line| line.contains(','));
        let delimiter = match style {
            Style::Colon if commas => ',',
            Style::Colon | Style::Multiline => BLANKS,
            _ => sample.delimiter,
        };
        let first = sample.rows.first();
        let named = first.is_some_and(|row| vocabulary::names_both_ends(&row.keys()));
        let header_line = first.filter(|_| options.header.unwrap_or(named)).map(|row| row.line);
        Self {
            style,
            delimiter: options.delimiter.unwrap_or(delimiter),
            tags: sample.tags.clone(),
            header_line,
        }
    }

    /// Whether a comment or a colon after each node shows an adjacency list.
    pub(super) fn is_marked(sample: &Sample) -> bool {
        sample.stated.adjacency || has_colons(sample)
    }

    /// The layout, if the values show that the table is in one of the two formats.
    pub(super) fn detect(sample: &Sample, options: &Reader, notes: &mut Notes) -> Option<Self> {
        let first = sample.rows.first()?;
        let format = if options.header == Some(true) || is_headed(sample, first) {
            return None;
        } else if is_sif(&sample.rows) {
            Format::Sif
        } else if is_adjacency(sample) {
            Format::AdjList
        } else {
            let rows = &sample.rows;
            let has = |width| rows.iter().any(|row| row.len() == width);
            if has(2)
                && has(3)
                && profile::is_unique(rows, 0)
                && rows.iter().flat_map(Row::fields).all(is_digits)
            {
                let note = notes.add(Topic::Format, "each line was read as an edge");
                note.advise(&[Setting::Format(Format::AdjList)], "reads a node and its neighbors");
            }
            return None;
        };
        let relation = if format == Format::Sif { ", a relation" } else { "" };
        let message = format!("each line was read as a node{relation} and its neighbors");
        notes
            .add(Topic::Format, message)
            .advise(&[Setting::Format(Format::EdgeList)], "reads it as an edge");
        Some(Self::of(sample, format, options))
    }

    pub(super) fn format(&self) -> Format {
        if self.style == Style::Sif { Format::Sif } else { Format::AdjList }
    }

    /// Moves to the next row that is not a comment, and counts the comments that might not be.
    fn next_row(&self, text: &mut Text<'_>, row: &mut Row, doubtful: &mut usize) -> Result<bool> {
        while let Some((number, line)) = text.next_line()? {
            if is_comment(line) {
                if tag(line).is_none() || row.start(number, line, self.delimiter).is_err() {
                    continue;
                } else if !self.tags.is_data(row) {
                    // NetworkX starts with the command line of the program.
                    *doubtful += usize::from(number > 1);
                    continue;
                }
            }
            match after_colon(line).filter(|_| self.style == Style::Colon) {
                Some((node, rest)) => {
                    row.start(number, &format!("{node}{}{rest}", self.delimiter), self.delimiter)?;
                }
                None => row.start(number, line, self.delimiter)?,
            }
            row.finish(text, self.delimiter)?;
            if row.len() > 0 && Some(number) > self.header_line {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn read(
        &self,
        mut text: Text<'_>,
        options: &Reader,
        decided: Notes,
    ) -> Result<Loaded<Graph>> {
        let mut assembly = Assembly::new(GraphBuilder::new(), options);
        let mut nodes = Nodes::new(options.separate_sides, options.separate_sides);
        let (mut row, mut doubtful, mut worded) = (Row::list(), 0, false);
        let (mut relations, mut seen, mut repeated) = (GraphBuilder::new(), HashSet::new(), 0);
        while self.next_row(&mut text, &mut row, &mut doubtful)? {
            worded = worded || !is_digits(row.get(0));
            let line = row.line;
            let mut read = || -> Result<()> {
                if row.get(0).is_empty() || (self.style == Style::Sif && row.len() == 2) {
                    let found = row.fields().take(2).collect::<Vec<_>>().join(" ");
                    return Err(Error::expected("a node, alone or with its neighbors", &found));
                }
                let from = nodes.node(row.get(0), Side::Left, &mut assembly.builder)?;
                let relation = (self.style == Style::Sif)
                    .then(|| relations.add_node(row.get(1)))
                    .transpose()?;
                let mut link = |name: &str, weight| {
                    let to = nodes.node(name, Side::Right, &mut assembly.builder)?;
                    // Cytoscape ignores a relation that it has already met between two nodes.
                    if relation.is_some_and(|relation| !seen.insert([from, relation, to])) {
                        repeated += 1;
                        return Ok(());
                    }
                    assembly.add(from, to, weight, Direction::Unstated)
                };
                if self.style != Style::Multiline {
                    let names = row.fields().skip(1 + usize::from(self.style == Style::Sif));
                    // pandas and R fill short rows up.
                    let padding = |name: &str| {
                        name.is_empty()
                            || (self.delimiter != BLANKS && name == "NA" && !options.literal_names)
                    };
                    return names
                        .filter(|name| !padding(name))
                        .try_for_each(|name| link(name, 1.0));
                }
                for _ in 0..number::count(Some(row.get(1)), "the number of neighbors")? {
                    if !self.next_row(&mut text, &mut row, &mut doubtful)? {
                        return Err(Error::mismatch(
                            "a line for each neighbor",
                            "the end of the file",
                        ));
                    }
                    link(
                        row.get(0),
                        weight_in(&row, options).map_err(|error| error.at(row.line))?,
                    )?;
                }
                Ok(())
            };
            read().map_err(|error| error.at(line))?;
        }
        let mut notes = text.notes();
        notes.append(decided);
        nodes.report(&mut notes);
        if repeated > 0 {
            notes.add(
                Topic::Repeats,
                format!("left out {}", counted(repeated, "repeated interaction")),
            );
        }
        if doubtful > 0 && options.comments.is_none() {
            let message = format!("skipped {} as comments", counted(doubtful, "line"));
            notes.add(Topic::Skipped, message).advise(&[Setting::Comments(false)], "reads them");
        }
        let layout = Layout {
            delimiter: Some(self.delimiter),
            header_line: self.header_line,
            ..Layout::of(self.format())
        };
        let loaded = assembly.finish(layout, notes)?;
        Ok(if worded { loaded.noting(lookalikes::report) } else { loaded })
    }
}

/// The weight in the dictionary after a neighbor.
fn weight_in(row: &Row, options: &Reader) -> Result<f64> {
    let attributes = row.fields().skip(1).collect::<Vec<_>>().join(" ");
    match dictionary::entry(&attributes, "weight")? {
        value if value.is_empty() || options.unweighted => Ok(1.0),
        value => number::weight(value, options.signed),
    }
}

/// A node with a colon after it, and its neighbors.
fn after_colon(line: &str) -> Option<(&str, &str)> {
    let (node, rest) = trim(line).split_once(':')?;
    let apart = rest.is_empty() || rest.starts_with([' ', '\t']);
    (apart && !node.contains([',', ';', '\t'])).then(|| (node, trim(rest).trim_matches(['[', ']'])))
}

fn has_colons(sample: &Sample) -> bool {
    let mut heads = HashSet::new();
    let mut lines = sample.lines.iter().map(|line| after_colon(line));
    // A name may have a colon in it, but then no name is also found without what follows that.
    let is_head = |heads: &HashSet<&str>, name: &str| heads.contains(trim(name));
    lines.clone().all(|line| line.is_some_and(|line| heads.insert(line.0)))
        && lines.any(|line| {
            line.is_some_and(|(_, rest)| {
                rest.split([',', ' ']).any(|name| is_digits(name) || is_head(&heads, name))
            })
        })
}

/// Whether the first row is a header, which neither format has: no word of it comes again.
fn is_headed(sample: &Sample, first: &Row) -> bool {
    let words: HashSet<_> = first.fields().filter(|word| !is_digits(word)).collect();
    let recurs = sample.rows[1..].iter().flat_map(Row::fields).any(|field| words.contains(field));
    let telling = sample.rows.len() > 1 && (sample.whole || sample.delimiter != BLANKS);
    first.get(0).is_empty()
        || vocabulary::names_both_ends(&first.keys())
        || (words.len() > 1 && telling && !recurs)
}

/// Whether the second column holds relations, and the others hold nodes.
fn is_sif(rows: &[Row]) -> bool {
    let relations = profile::distinct(rows, 1);
    let is_word = |word: &&str| !is_number(word) && !time::is_date(word);
    if relations.is_empty()
        || !relations.iter().all(is_word)
        || rows.iter().any(|row| row.len() == 2)
    {
        return false;
    }
    let sources = profile::distinct(rows, 0);
    let targets: HashSet<_> = rows.iter().flat_map(|row| row.fields().skip(2)).collect();
    let known = relations.iter().any(|relation| rank(RELATIONS, &key(relation)).is_some());
    let linked = !sources.is_disjoint(&targets) && relations.len() < sources.len();
    let worded = targets.iter().all(is_word) && rows.iter().all(|row| !row.get(2).starts_with('{'));
    let numbered = sources.iter().chain(&targets).all(|name| is_digits(name));
    // Ratings have few values, and nodes have many.
    let varied = targets.len() > 10 && profile::overlap(rows, 0, 2) > 0.25;
    relations.is_disjoint(&sources)
        && relations.is_disjoint(&targets)
        && (known || (linked && (worded || (numbered && (relations.len() == 1 || varied)))))
}

/// Whether each line starts with a node of its own, and all that follows is nodes too.
fn is_adjacency(sample: &Sample) -> bool {
    let rows = &sample.rows;
    let widths: HashSet<_> = rows.iter().map(Row::len).collect();
    if widths.iter().all(|&width| width < 3) || !profile::is_unique(rows, 0) {
        return false;
    }
    let heads = profile::distinct(rows, 0);
    let named = |from| {
        rows.iter().flat_map(move |row| row.fields().skip(from)).filter(|name| !is_void(name))
    };
    let numbered = named(0).all(is_digits);
    let is_name = |name: &str| !is_number(name) && !time::is_date(name) && !name.starts_with('{');
    let mostly_names = |fields: Vec<&str>| {
        let names = fields.iter().filter(|field| is_name(field)).count();
        2 * names > fields.len() && fields.iter().all(|field| is_name(field) || is_digits(field))
    };
    // Where an edge has its weight, a list has more of the names that start the lines.
    let listed = |from| {
        named(from).filter(|name| heads.contains(name)).count() as f64 / named(from).count() as f64
    };
    let ragged = widths.iter().filter(|&&width| width > 1).count() > 2
        || (widths.contains(&1) && widths.len() > 2);
    // In a file of communities, which has lines like these, few names come twice.
    let mentions = named(0).count();
    let repeats = mentions - named(0).collect::<HashSet<_>>().len();
    let ragged = ragged && repeats > if sample.whole { mentions / 5 } else { 0 };
    let widest = widths.iter().copied().max().unwrap_or(0);
    match (numbered, sample.whole) {
        (false, _)
            if !(mostly_names(named(2).collect())
                && mostly_names(heads.iter().copied().collect())) =>
        {
            false
        }
        (false, _) if sample.delimiter == BLANKS && has_name_with_space(rows, &heads) => false,
        (_, false) => ragged,
        (false, true) => {
            listed(1) > 0.6
                || (profile::overlap(rows, 0, 1) > 0.0 && listed(2) > 0.0 && widths.len() > 1)
        }
        (true, true) if widths.len() > 1 => ragged || (listed(1) == 1.0 && rows.len() > 4),
        (true, true) => {
            widest > 3
                && rows.len() > widest
                && listed(1) == 1.0
                && rows.iter().all(lists_each_once)
        }
    }
}

/// Whether most words that recur and start no line always follow one other word, as a surname does.
fn has_name_with_space(rows: &[Row], heads: &HashSet<&str>) -> bool {
    let mut earlier: HashMap<&str, Vec<&str>> = HashMap::new();
    for (before, word) in rows.iter().flat_map(|row| row.fields().zip(row.fields().skip(1))) {
        earlier.entry(word).or_default().push(before);
    }
    earlier.retain(|word, before| before.len() > 1 && !heads.contains(word));
    let bound = earlier.values().filter(|before| before.iter().all(|word| *word == before[0]));
    2 * bound.count() > earlier.len()
}

fn lists_each_once(row: &Row) -> bool {
    row.fields().collect::<HashSet<_>>().len() == row.len()
}
