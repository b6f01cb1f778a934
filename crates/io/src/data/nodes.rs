//! A table with a row for each node.

use std::collections::HashSet;

use nashnet_graph::{Graph, Values};
use rayon::prelude::*;

use super::cells::{Cells, Kind, Spelling};
use super::rows::{Names, Rows, node};
use crate::error::{Error, Result, shown};
use crate::note::{Loaded, Notes, Topic, counted};
use crate::number::is_number;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::table::row::{Row, find_column};
use crate::text::Text;
use crate::vocabulary::{NODE_COLUMNS, key, rank};

struct Table {
    header: Option<Row>,
    columns: Vec<Cells>,
    /// The line of each row.
    lines: Vec<u64>,
}

pub(super) fn read(text: Text<'_>, options: &Reader, graph: Graph) -> Result<Loaded<Graph>> {
    let mut rows = Rows::new(text, &graph)?;
    let mut table = Table::read(&mut rows, &graph, options)?;
    let mut notes = rows.notes();
    let naming = table.naming_column(&graph, options)?;
    let naming = table.columns.remove(naming);

    let (mut names, mut row_of) = (Names::new(options), Vec::new());
    for (row, cell) in (0..).zip(naming.by_row(table.lines.len())) {
        let (cell, line) = (cell.unwrap_or_default(), table.lines[row as usize]);
        let node = names.number(&graph, cell).map_err(|error| error.at(line))? as usize;
        row_of.resize(row_of.len().max(node + 1), None);
        if let Some(earlier) = row_of[node].replace(row) {
            let found =
                format!("{} again, after line {}", shown(cell), table.lines[earlier as usize]);
            return Err(Error::mismatch("each node once", found).at(line));
        }
    }
    let mut graph =
        names.join(graph, options, &mut notes).map_err(|error| match table.lines.len() {
            0 => error,
            _ => error.advise(&[Setting::NodeColumn], "chooses the column of names"),
        })?;
    row_of.resize(graph.node_count(), None);
    if let Some(first) = row_of.iter().position(Option::is_none) {
        let nodes = counted(row_of.iter().filter(|row| row.is_none()).count(), "node");
        let first = shown(&graph.name(first as u32));
        notes.add(Topic::Names, format!("the table has no row for {nodes}, first {first}"));
    }

    let spelling = Spelling { commas: rows.delimiter != ',', literal: options.literal_names };
    let count = table.lines.len();
    let convert = |cells: Cells| {
        let (attribute, mut notes) = (cells.attribute(count, spelling)?, Notes::default());
        let is_text = matches!(attribute.values(), Values::Categories(_));
        if is_text
            && cells.kind == Kind::Unstated
            && let Some(stray) = cells.stray(spelling)
        {
            let (name, stray) = (shown(&cells.name), shown(stray));
            notes.add(Topic::Columns, format!("column {name} has {stray}, so it holds categories"));
        }
        Ok((attribute.gathered(row_of.iter().copied()), notes))
    };
    let converted: Vec<Result<_>> = table.columns.into_par_iter().map(convert).collect();
    for column in converted {
        let (attribute, own) = column?;
        notes.append(own);
        if graph.attributes().iter().any(|old| old.name() == attribute.name()) {
            let name = shown(attribute.name());
            notes.add(Topic::Columns, format!("column {name} replaces the graph's own attribute"));
        }
        graph = graph.with_attribute(attribute)?;
    }
    Ok(Loaded::new(graph, notes, None))
}

impl Table {
    fn read(rows: &mut Rows<'_>, graph: &Graph, options: &Reader) -> Result<Self> {
        if !rows.advance(graph)? {
            return Err(Error::mismatch("a table with a row for each node", "an empty file"));
        }
        let first = rows.row.get(0);
        let by_name = options.wanted.node_column.as_deref().is_some_and(|name| !is_number(name));
        let headed = by_name
            || rank(NODE_COLUMNS, &key(first)).is_some()
            || node(graph, first).is_none() && !is_number(first);
        let mut header = headed.then(|| rows.row.clone());
        let mut more = !headed || rows.advance(graph)?;
        // R leaves the column of row names out of the header.
        if let Some(header) = header.as_mut().filter(|h| more && rows.row.len() == h.len() + 1) {
            header.shift();
        }
        let mut table = Self { header, columns: Vec::new(), lines: Vec::new() };
        table.widen(table.header.as_ref().map_or(1, Row::len))?;
        while more {
            let row = &rows.row;
            if headed && row.len() > table.columns.len() {
                let expected = counted(table.columns.len(), "field");
                return Err(Error::mismatch(expected, row.len()).at(row.line));
            }
            table.widen(row.len())?;
            let index = table.lines.len() as u32;
            table.columns.iter_mut().zip(row.fields()).for_each(|(to, cell)| to.push(index, cell));
            table.lines.push(row.line);
            more = rows.advance(graph)?;
        }
        Ok(table)
    }

    /// Adds columns up to a number of them. One that has no name goes by its number.
    fn widen(&mut self, width: usize) -> Result<()> {
        if width <= self.columns.len() {
            return Ok(());
        }
        let mut names = HashSet::new();
        for column in self.columns.len()..width {
            let name = match self.header.as_ref().map_or("", |header| header.get(column)) {
                "" => format!("column {}", column + 1),
                name => name.into(),
            };
            self.columns.push(Cells::named(&name));
            if let Some(twice) = names.replace(name) {
                let line = self.header.as_ref().map_or(1, |header| header.line);
                return Err(Error::expected("a name that no other column has", &twice).at(line));
            }
        }
        Ok(())
    }

    /// The column that has the most of the graph's names, among those that are headed like nodes or
    /// else the first. Any other is taken only for names that are not numbers, which could be ages.
    fn naming_column(&self, graph: &Graph, options: &Reader) -> Result<usize> {
        if let Some(choice) = &options.wanted.node_column {
            return find_column(choice, self.header.as_ref(), self.columns.len());
        }
        let best = |columns: &[usize], numbers: bool| {
            let matches = |&column: &usize| {
                let cells = self.columns[column].iter().map(|cell| cell.1);
                let names = cells.filter(|cell| numbers || !is_number(cell));
                let nodes: HashSet<_> = names.filter_map(|cell| node(graph, cell)).collect();
                (!nodes.is_empty()).then_some((nodes.len(), column))
            };
            columns
                .iter()
                .rev()
                .filter_map(matches)
                .max_by_key(|found| found.0)
                .map(|found| found.1)
        };
        let all: Vec<_> = (0..self.columns.len()).collect();
        let place = |&column: &usize| rank(NODE_COLUMNS, &key(&self.columns[column].name));
        let mut likely: Vec<_> = all.iter().copied().filter(|c| place(c).is_some()).collect();
        likely.sort_by_key(place);
        // "label" heads classes more often than names.
        if likely.iter().all(|&column| key(&self.columns[column].name) == "label") {
            likely.insert(0, 0);
        }
        Ok(best(&likely, true).or_else(|| best(&all, false)).unwrap_or(likely[0]))
    }
}
