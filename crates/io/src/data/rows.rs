//! The rows of a table about a graph's nodes, and the nodes that they name.

use std::borrow::Cow;

use nashnet_graph::{Graph, GraphBuilder};

use crate::cell::whole_number;
use crate::communities::groups::{find, is_comment};
use crate::error::{Error, Result, shown};
use crate::note::{Notes, Topic, counted};
use crate::quoting::unguard;
use crate::reader::Reader;
use crate::table::row::{BLANKS, Row};
use crate::text::{Text, trim};

/// How many rows show the delimiter.
const SAMPLE: usize = 100;

pub(super) struct Rows<'a> {
    text: Text<'a>,
    pub(super) delimiter: char,
    pub(super) row: Row,
    /// The lines above the table, such as a title or a spreadsheet's `sep=;`.
    titles: u64,
}

impl<'a> Rows<'a> {
    /// The delimiter is the one that splits the most of the first rows. The reader's own delimiter
    /// and header describe the graph's file, and not this one.
    pub(super) fn new(mut text: Text<'a>, graph: &Graph) -> Result<Self> {
        let size = text.head_size()?;
        let head = text.lines_ahead(size)?;
        let rows = |delimiter| -> Vec<Row> {
            Row::all(head, 1, delimiter, |line| is_comment(graph, line)).take(SAMPLE).collect()
        };
        let is_title = |row: &&Row| row.filled() < 2 && node(graph, row.get(0)).is_none();
        let fit = |mark| {
            let rows = rows(mark);
            let titles = rows.iter().take_while(is_title).count();
            let first = rows.get(titles).filter(|first| first.len() > 1)?;
            let split =
                rows[titles..].iter().filter(|row| (2..=first.len() + 1).contains(&row.len()));
            let count = split.count();
            (titles == 0 || count > titles).then_some((
                count,
                mark,
                if titles > 0 { first.line - 1 } else { 0 },
            ))
        };
        let best = ['|', ',', ';', '\t'].into_iter().filter_map(fit).max_by_key(|fit| fit.0);
        let (_, delimiter, titles) = best.unwrap_or((0, BLANKS, 0));
        text.skip_to(titles + 1)?;
        Ok(Self { text, delimiter, row: Row::default(), titles })
    }

    /// Moves to the next row that is neither blank nor a comment.
    pub(super) fn advance(&mut self, graph: &Graph) -> Result<bool> {
        while let Some((number, line)) = self.text.next_line()? {
            if !trim(line).is_empty() && !is_comment(graph, line) {
                self.row.start(number, line, self.delimiter)?;
                self.row.finish(&mut self.text, self.delimiter)?;
                if self.row.len() > 0 {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    pub(super) fn notes(&self) -> Notes {
        let mut notes = self.text.notes();
        if self.titles > 0 {
            let lines = counted(self.titles as usize, "line");
            notes.add(Topic::Skipped, format!("skipped {lines} above the table"));
        }
        notes
    }
}

/// The node that a cell names.
pub(super) fn node(graph: &Graph, cell: &str) -> Option<u32> {
    find(graph, cell).or_else(|| graph.node(&unguard(cell)?))
}

/// Numbers the names of a table: the graph's nodes as they are, and others after them.
pub(super) struct Names {
    strangers: GraphBuilder,
    matched: bool,
    literal: bool,
}

impl Names {
    pub(super) fn new(options: &Reader) -> Self {
        Self { strangers: GraphBuilder::new(), matched: false, literal: options.literal_names }
    }

    pub(super) fn number(&mut self, graph: &Graph, cell: &str) -> Result<u32> {
        if let Some(node) = node(graph, cell) {
            self.matched = true;
            return Ok(node);
        } else if cell.is_empty() {
            return Err(Error::expected("the name of a node", cell));
        }
        let name = whole_number(cell).filter(|_| !self.literal).unwrap_or(Cow::Borrowed(cell));
        Ok(graph.node_count() as u32 + self.strangers.add_node(&name)?)
    }

    /// The graph with the other names as nodes, if they are to be added. Otherwise their numbers are
    /// past its end.
    pub(super) fn join(self, graph: Graph, options: &Reader, notes: &mut Notes) -> Result<Graph> {
        let strangers = self.strangers.build()?;
        let first = |graph: &Graph| graph.nodes().next().map(|node| shown(&graph.name(node)));
        let Some(stranger) = first(&strangers) else {
            let empty = Error::mismatch("a row for a node of the graph", "none");
            return if self.matched { Ok(graph) } else { Err(empty) };
        };
        if let Some(own) = first(&graph).filter(|_| !self.matched) {
            let found = format!("no name in common with it; the first is {stranger}");
            return Err(Error::mismatch(format!("nodes of the graph, such as {own}"), found));
        }
        let count = strangers.node_count();
        if !options.wanted.add_nodes || graph.is_bipartite() {
            let names = counted(count, "name");
            let message = format!("left out {names} that the graph lacks, first {stranger}");
            notes.add(Topic::Skipped, message);
            return Ok(graph);
        }
        let nodes = counted(count, "node");
        notes.add(Topic::Names, format!("added {nodes} without links, first {stranger}"));
        Ok(graph.with_nodes(strangers.nodes().map(|node| strangers.name(node)))?)
    }
}
