//! A table with a row for each node: its delimiter, its header, and which columns hold the node and
//! its community.

use std::collections::HashSet;

use nashnet_graph::Graph;

use super::groups::{find, is_comment};
use super::lines;
use crate::cell::{counts_up, whole_number};
use crate::error::{Result, shown};
use crate::note::{Notes, Topic};
use crate::number::{is_digits, is_number};
use crate::quoting::unguard;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::table::comments::separator_hint;
use crate::table::profile;
use crate::table::row::{BLANKS, Row, find_column, usual_width};
use crate::vocabulary::{COMMUNITY_NAMES, NODE_COLUMNS, key, rank};

/// How many rows the decision rests on.
const ROWS: usize = 1000;

pub(super) struct Table<'a> {
    pub(super) graph: &'a Graph,
    pub(super) body: &'a str,
    /// The number of the body's first line.
    pub(super) first: u64,
    pub(super) delimiter: char,
    pub(super) header: Option<Row>,
}

/// Where a row has its node and its communities.
pub(super) struct Columns {
    /// `None` if the rows only count, in the order of the nodes.
    pub(super) node: Option<usize>,
    /// `None` if every field after the first is a label.
    pub(super) label: Option<usize>,
    /// Whether a label is a path such as `2:1:7` in Infomap's tree, which starts with the module.
    pub(super) paths: bool,
}

/// Ranks a column's key as that of the community; lower is better.
fn community(key: &str) -> Option<usize> {
    let like = ["communit", "cluster", "leiden", "louvain"].iter().any(|word| key.contains(word));
    let last_resort = rank("value label", key).map(|rank| 200 + rank);
    last_resort.or(rank(COMMUNITY_NAMES, key)).or(like.then_some(100))
}

/// Whether a column holds a measure, such as Infomap's flow, and no labels.
pub(super) fn is_measure(rows: &[Row], column: usize) -> bool {
    let fractions = profile::values(rows, column).any(|value| whole_number(value).is_none());
    fractions && profile::all(rows, column, |value| is_number(value) && !value.contains(' '))
}

impl<'a> Table<'a> {
    pub(super) fn new(graph: &'a Graph, body: &'a str, first: u64) -> Self {
        let mut table = Self { graph, body, first, delimiter: BLANKS, header: None };
        let score = |delimiter| {
            let rows = table.rows_by(delimiter).take(200).filter(|row| row.len() > 1);
            let known = |row: &Row| {
                row.fields()
                    .filter(|cell| !cell.is_empty())
                    .take(2)
                    .position(|cell| table.node(cell).is_some())
            };
            rows.map(|row| known(&row).map_or(1, |column| 3 - column)).sum::<usize>()
        };
        let hint = body.lines().next().and_then(separator_hint);
        let best = [BLANKS, ',', ';', '\t'].into_iter().max_by_key(|&d| score(d));
        // Titles and headers aside, a quoted CSV has no other reading.
        let own = body.starts_with("node,community\n").then_some(',');
        table.delimiter = own.or(hint).or(best).unwrap_or(BLANKS);
        table
    }

    fn rows_by(&self, delimiter: char) -> impl Iterator<Item = Row> + use<'a> {
        let graph = self.graph;
        let skip = move |line: &str| is_comment(graph, line) || separator_hint(line).is_some();
        Row::all(self.body, self.first, delimiter, skip)
    }

    /// The name that a cell stands for, if the graph has it.
    pub(super) fn node(&self, cell: &str) -> Option<u32> {
        unguard(cell).and_then(|name| self.graph.node(&name)).or_else(|| find(self.graph, cell))
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row> + use<'a> {
        self.rows_by(self.delimiter)
    }

    /// The rows below the header.
    pub(super) fn data(&self) -> impl Iterator<Item = Row> + use<'a> {
        let start = self.header.as_ref().map_or(0, Row::next_line);
        self.rows().filter(move |row| row.line >= start)
    }

    /// The number of different nodes in a column.
    fn known(&self, rows: &[Row], column: usize) -> usize {
        rows.iter().filter_map(|row| self.node(row.get(column))).collect::<HashSet<_>>().len()
    }

    /// `comment` is the last above the table, and `chosen` says that it is known to be one.
    pub(super) fn find_header(
        &mut self,
        comment: &str,
        chosen: bool,
        options: &Reader,
    ) -> Result<()> {
        let wanted = options.community_column.as_deref().filter(|name| !is_number(name));
        let names_both = |row: &Row, unknown: bool| {
            let keys = row.keys();
            let named = match wanted {
                Some(name) => keys.contains(&key(name)),
                None => keys.iter().any(|key| community(key).is_some() || key == "path"),
            };
            row.len() > 1
                && named
                && (unknown || keys.iter().any(|key| rank(NODE_COLUMNS, key).is_some()))
        };
        let top: Vec<_> = self.rows().take(ROWS).collect();
        let first_line = self.body.lines().next().unwrap_or_default();
        let mut names = lines::names(self.graph, first_line);
        let own = first_line == "node,community" && self.graph.node(first_line).is_none();
        if chosen || own || !names.all(|name| find(self.graph, &name).is_some()) {
            let unknown = |row: &Row| self.node(row.get(0)).is_none();
            let above = top.iter().take(19).take_while(|row| unknown(row)).count();
            self.header =
                top.iter().take(above + 1).find(|row| names_both(row, unknown(row))).cloned();
        }
        // Infomap names its columns in a comment.
        let commented = || Row::all(comment, 0, self.delimiter, |_| false).next();
        let fits =
            |row: &Row| names_both(row, false) && top.iter().all(|other| other.len() == row.len());
        let guessed = || top.first().filter(|first| self.heads(first, &top[1..])).cloned();
        self.header = self.header.clone().or_else(|| commented().filter(fits)).or_else(guessed);
        if let (None, Some(name)) = (&self.header, wanted) {
            find_column(name, top.first(), 0)?;
            self.header = top.first().cloned();
        }
        // R gives the column of row names no name.
        let width = usual_width(&self.data().take(ROWS).collect::<Vec<_>>());
        let short = |header: &&mut Row| {
            header.len() + 1 == width && (header.is_quoted(0) || header.len() == 1)
        };
        self.header.as_mut().filter(short).into_iter().for_each(Row::shift);
        Ok(())
    }

    /// Whether a row with no known names in it heads a column of nodes and one of labels.
    fn heads(&self, row: &Row, below: &[Row]) -> bool {
        let width = usual_width(below);
        let numbered = row.len() == width
            && row.get(0) == "0"
            && counts_up(row.fields())
            && self.delimiter != BLANKS;
        let is_first = |other: &&Row| other.get(0) == "0";
        let numbered = numbered
            && (self.node("0").is_none()
                || (below.iter().filter(is_first).count() == 1 && profile::is_unique(below, 0)));
        let unknown = row.fields().all(|cell| self.node(cell).is_none() && !is_number(cell));
        let in_use = |column| profile::values(below, column).any(|value| value == row.get(column));
        let no_corner = row.get(0).is_empty() && below.iter().all(|other| !other.get(0).is_empty());
        let indexed = no_corner || (row.len() + 1 == width && row.is_quoted(0));
        let named = numbered || no_corner || (unknown && !(0..width).any(in_use));
        let has_nodes =
            indexed || (0..width.min(8)).any(|column| 2 * self.known(below, column) > below.len());
        let has_labels = (1..width).any(|column| !profile::is_unique(below, column));
        let lined_up = row.len() <= width
            && row.len() + 1 >= width
            && below.iter().all(|other| other.len() <= width);
        named
            && lined_up
            && has_nodes
            && has_labels
            && (row.len() == width || indexed || row.len() == 1)
    }

    /// Whether a column of Infomap's `.clu` counts the vertices of a Pajek file, whose labels name
    /// the nodes.
    pub(super) fn has_vertex_numbers(&self, column: usize) -> bool {
        let is_infomap = |header: &Row| header.fields().take(2).eq(["node_id", "module"]);
        let numbers = 1..=self.graph.node_count();
        self.header.as_ref().is_some_and(is_infomap)
            && self.data().all(|row| row.get(column).parse().is_ok_and(|n| numbers.contains(&n)))
            && self.data().any(|row| self.node(row.get(column)).is_none())
    }

    pub(super) fn columns(&self, options: &Reader, notes: &mut Notes) -> Result<Columns> {
        let rows: Vec<_> = self.data().take(ROWS).collect();
        let width = rows.iter().map(Row::len).max().unwrap_or(0);
        let choice = options.community_column.as_deref();
        let chosen =
            choice.map(|name| find_column(name, self.header.as_ref(), width)).transpose()?;
        let Some(header) = &self.header else {
            let label = chosen.or((width > 2 && is_measure(&rows, width - 1)).then_some(1));
            return Ok(Columns { node: Some(usize::from(chosen == Some(0))), label, paths: false });
        };
        let keys = header.keys();
        let paths = chosen.is_none() && keys.first().is_some_and(|key| key == "path");
        let named =
            || (0..keys.len()).filter_map(|column| Some((community(&keys[column])?, column)));
        let label = chosen.or(paths.then_some(0)).or(named().min().map(|best| best.1));
        // Gephi's node table has both Id and Label, and either may be what the graph uses. An index
        // that pandas or R added names the nodes only if no other column does.
        let is_index = |column: usize| {
            column == 0
                && matches!(&*keys[0], "" | "unnamed0" | "index")
                && profile::all(&rows, 0, is_digits)
        };
        let others = (0..keys.len().min(64)).filter(|&column| Some(column) != label);
        let spare = label.is_some() || keys.len() > 2;
        let node = others.map(|column| (column, self.known(&rows, column))).max_by_key(
            |&(column, known)| {
                let rank = rank(NODE_COLUMNS, &keys[column]);
                let plausible = known > 0 && (rank.is_some() || (spare && 2 * known > rows.len()));
                (
                    plausible && !is_index(column),
                    if spare || column == 0 { known + 1 } else { 0 },
                    std::cmp::Reverse((rank.unwrap_or(usize::MAX), column)),
                )
            },
        );
        let (node, known) = node.unwrap_or((0, 0));
        let candidates = || {
            (0..keys.len())
                .filter(|&column| column != node && !is_index(column) && !is_measure(&rows, column))
        };
        let guessed = || candidates().min_by_key(|&column| profile::is_unique(&rows, column));
        let label = label.or_else(guessed).unwrap_or(usize::from(node == 0));
        if chosen.is_none() && !paths && named().count() != 1 {
            let message = format!("column {} was read as the community", shown(header.get(label)));
            notes.add(Topic::Columns, message).advise(&[Setting::CommunityColumn], "changes that");
        }
        let counts =
            is_index(node) && known < rows.len() && counts_up(rows.iter().map(|row| row.get(0)));
        let positional = counts && self.data().count() == self.graph.node_count();
        Ok(Columns { node: (!positional).then_some(node), label: Some(label), paths })
    }
}
