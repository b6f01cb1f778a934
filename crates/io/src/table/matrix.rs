//! Adjacency, correlation and incidence matrices. A zero is no edge.

use std::collections::HashSet;

use nashnet_graph::{Graph, GraphBuilder, Side};

use super::comments::tag;
use super::grid::{Grid, is_close, is_same_label, value};
use super::row::{BLANKS, Row};
use crate::assemble::{Assembly, Direction, PREFIXED, prefix};
use crate::cell::are_default;
use crate::error::{Error, Result, shown};
use crate::format::Format;
use crate::layout::Layout;
use crate::note::{Loaded, Notes, Topic, counted};
use crate::number;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::text::{Text, is_comment};
use crate::vocabulary::{self, key};

/// A row, a column and a value that is not zero.
type Entry = (u32, u32, f64);

#[derive(Default)]
struct Matrix {
    /// Empty if the rows have no labels.
    labels: Vec<String>,
    rows: usize,
    /// In order of rows, and then of columns.
    entries: Vec<Entry>,
    /// The cells with no value: below the diagonal, and above it.
    missing: [usize; 2],
    /// The rows with no entry.
    empty: usize,
}

pub(super) fn read(
    mut text: Text<'_>,
    grid: &Grid,
    options: &Reader,
    notes: Notes,
) -> Result<Loaded<Graph>> {
    let (mut matrix, mut row, mut seen) = (Matrix::default(), Row::default(), HashSet::new());
    text.skip_to(grid.body)?;
    while let Some((number, line)) = text.next_line()? {
        let labeled = grid.labeled && tag(line).is_some() && options.comments != Some(true);
        if is_comment(line) && !labeled {
            continue;
        }
        row.start(number, line, grid.delimiter)?;
        row.finish(&mut text, grid.delimiter)?;
        if grid.labeled
            && row.len() > 0
            && (row.get(0).is_empty() || !seen.insert(row.get(0).to_owned()))
        {
            return Err(Error::expected("a label that no other row has", row.get(0)).at(number));
        }
        if row.len() > 0 {
            matrix.add(&row, grid, options).map_err(|error| error.at(number))?;
        }
    }
    let mut all_notes = text.notes();
    all_notes.append(notes);
    if grid.titles > 0 {
        all_notes.add(
            Topic::Header,
            format!("skipped {} above the matrix", counted(grid.titles, "row")),
        );
    }
    matrix.into_graph(grid, options, all_notes)
}

impl Matrix {
    fn add(&mut self, row: &Row, grid: &Grid, options: &Reader) -> Result<()> {
        let (index, skipped, before) = (self.rows, usize::from(grid.labeled), self.entries.len());
        let found = row.len() - skipped;
        let triangular = found == index || found == index + 1;
        if found > grid.width || (found < grid.width && grid.delimiter == BLANKS && !triangular) {
            return Err(Error::mismatch(
                format!("a row of {}", counted(grid.width, "value")),
                found,
            ));
        }
        for (column, cell) in row.fields().skip(skipped).enumerate() {
            let value =
                value(cell, grid.decimal_comma).ok_or_else(|| Error::expected("a number", cell))?;
            if value.is_nan() {
                self.missing[usize::from(column > index)] += usize::from(column != index);
            } else if value != 0.0 {
                let value = number::checked_weight(
                    Some(value),
                    cell,
                    options.signed || options.unweighted,
                )?;
                self.entries.push((index as u32, column as u32, value));
            }
        }
        // Empty cells at the end of a row are not among its fields.
        self.missing[0] += index.min(grid.width).saturating_sub(found);
        self.missing[1] += grid.width.saturating_sub(found.max(index + 1));
        self.labels.extend(grid.labeled.then(|| row.get(0).to_owned()));
        self.rows += 1;
        self.empty += usize::from(self.entries.len() == before);
        options.limits.check_unlisted(self.empty.saturating_sub(self.entries.len()))
    }

    /// Whether each entry has its mirror image. `nodes` is above every row and column.
    fn is_symmetric(&self, nodes: usize) -> bool {
        // Going through the rows in order meets the mirror images of each row in order too.
        let start = |row| self.entries.partition_point(|entry| (entry.0 as usize) < row);
        let mut next: Vec<_> = (0..nodes).map(start).collect();
        self.entries.iter().all(|&(row, column, value)| {
            next[column as usize] += 1;
            let mirror = self.entries.get(next[column as usize] - 1);
            mirror.is_some_and(|m| (m.0, m.1) == (column, row) && is_close(m.2, value))
        })
    }

    fn diagonal(&self) -> impl Iterator<Item = f64> {
        self.entries.iter().filter(|entry| entry.0 == entry.1).map(|entry| entry.2)
    }

    /// Whether the values are correlations or similarities, in which each node has 1 with itself.
    fn is_correlation(&self) -> bool {
        let values = || self.entries.iter().map(|entry| entry.2);
        // A variable that never varies has no correlation, even with itself.
        let defined = self.entries.chunk_by(|a, b| a.0 == b.0).count();
        self.diagonal().filter(|&value| is_close(value, 1.0)).count() == defined
            && values().all(|value| value.abs() <= 1.0 + 1e-6)
            && values().any(|value| !is_close(value, 1.0))
    }

    /// The name of each column, if rows and columns are the same nodes.
    fn one_mode(&self, columns: &[String], grid: &Grid, options: &Reader) -> Option<Vec<String>> {
        let (rows, width, square) = (&self.labels, grid.width, self.rows == grid.width);
        if options.separate_sides || options.bipartite && !(square && self.is_symmetric(width)) {
            return None;
        }
        let unlabeled = [rows, columns].map(are_default);
        let renamed = !unlabeled[1]
            && rows.iter().zip(columns).all(|(row, column)| is_same_label(row, column));
        if square && renamed && !rows.is_empty() {
            return Some(rows.clone());
        }
        let known: HashSet<_> = rows.iter().collect();
        let shared = columns.iter().filter(|label| known.contains(label)).count();
        let numbers = rows.iter().chain(columns).all(|label| number::is_digits(label));
        // pandas' crosstab of an edge list has a row for each source and a column for each target.
        let by_name =
            if numbers { square && shared == width } else { 2 * shared >= width.min(self.rows) };
        if shared > 0 && (by_name || grid.of_sources || (options.one_mode && (numbers || !square)))
        {
            return Some(columns.to_vec());
        }
        let hollow = self.diagonal().next().is_none();
        let plausible = || match unlabeled {
            [true, true] => true,
            [false, false] => self.is_symmetric(width) && (hollow || self.is_correlation()),
            _ => hollow || rows.is_empty() || self.is_symmetric(width),
        };
        let names = match unlabeled {
            _ if !(square && (options.one_mode || plausible())) => return None,
            [true, false] => columns.to_vec(),
            _ if !rows.is_empty() => rows.clone(),
            _ if !columns.is_empty() => columns.to_vec(),
            _ => numbered(width),
        };
        Some(names)
    }

    fn into_graph(
        mut self,
        grid: &Grid,
        options: &Reader,
        mut notes: Notes,
    ) -> Result<Loaded<Graph>> {
        let (columns, line) = grid.labels.clone().unwrap_or_default();
        let mut seen = HashSet::new();
        if let Some(label) = columns.iter().find(|label| label.is_empty() || !seen.insert(*label)) {
            return Err(Error::expected("a label that no other column has", label).at(line));
        }
        let is_margin = |label: &&String| vocabulary::is_margin(&key(label));
        if let Some(label) = self.labels.last().into_iter().chain(columns.last()).find(is_margin) {
            let message =
                format!("{} was read as a node; delete it if it holds sums", shown(label));
            notes.add(Topic::Names, message);
        }
        let mut assembly = Assembly::new(GraphBuilder::new(), options);
        let kind = match self.one_mode(&columns, grid, options) {
            Some(names) => self.adjacency(&names, &mut assembly.builder, options, &mut notes)?,
            None => self.incidence(columns, grid.width, &mut assembly.builder, &mut notes)?,
        };
        if self.missing != [0; 2] {
            let cells = counted(self.missing.iter().sum(), "cell");
            notes.add(Topic::Weights, format!("read {cells} with no value as no edge"));
        }
        for (from, to, value) in self.entries {
            assembly.add(from, to, if options.unweighted { 1.0 } else { value }, kind)?;
        }
        let layout = Layout {
            delimiter: Some(grid.delimiter),
            header_line: grid.labels.as_ref().map(|labels| labels.1),
            source: grid.labeled.then(|| "1".into()),
            ..Layout::of(Format::Matrix)
        };
        assembly.finish(layout, notes)
    }

    /// Adds the nodes, and leaves one entry for each edge between them.
    fn adjacency(
        &mut self,
        columns: &[String],
        builder: &mut GraphBuilder,
        options: &Reader,
        notes: &mut Notes,
    ) -> Result<Direction> {
        let by_name = self.labels.iter().any(|label| columns.contains(label));
        for name in self.labels.iter().filter(|_| by_name) {
            builder.add_node(name)?;
        }
        let nodes =
            columns.iter().map(|name| builder.add_node(name)).collect::<Result<Vec<_>, _>>()?;
        self.entries.iter_mut().for_each(|entry| entry.1 = nodes[entry.1 as usize]);
        self.entries.sort_unstable_by_key(|entry| (entry.0, entry.1));
        let (count, entries) = (builder.node_count(), &self.entries);
        let half = count * count.saturating_sub(1) / 2;
        let one_sided = entries.iter().all(|e| e.0 <= e.1) || entries.iter().all(|e| e.0 >= e.1);
        let blank_half = self.missing.iter().position(|&cells| cells == half && one_sided);
        let symmetric = self.is_symmetric(count);
        if (symmetric || one_sided) && self.is_correlation() {
            self.entries.retain(|entry| entry.0 != entry.1);
            notes.add(Topic::Skipped, "the values are correlations or similarities, so the ones on the diagonal are no self-loops");
        }
        if let Some(side) = blank_half {
            self.missing[side] = 0;
        } else if symmetric {
            self.entries.retain(|entry| entry.0 <= entry.1);
        } else {
            if options.directed.is_none() {
                let message = "the matrix is not symmetric, so each entry is an arc from its row to its column";
                notes
                    .add(Topic::Direction, message)
                    .advise(&[Setting::Directed(false)], "drops the direction");
            }
            return Ok(Direction::Arc);
        }
        Ok(Direction::Edge)
    }

    /// Adds the rows as one side and the columns as the other.
    fn incidence(
        &mut self,
        columns: Vec<String>,
        width: usize,
        builder: &mut GraphBuilder,
        notes: &mut Notes,
    ) -> Result<Direction> {
        let sides = [(std::mem::take(&mut self.labels), self.rows), (columns, width)];
        let [left, right] =
            sides.map(|(labels, count)| if labels.is_empty() { numbered(count) } else { labels });
        let clash = !left.iter().collect::<HashSet<_>>().is_disjoint(&right.iter().collect());
        for (side, labels) in [(Side::Left, left), (Side::Right, right)] {
            for label in labels {
                let node = builder.add_node(&if clash {
                    format!("{}{label}", prefix(side))
                } else {
                    label
                })?;
                builder.set_side(node, side)?;
            }
        }
        self.entries.iter_mut().for_each(|entry| entry.1 += self.rows as u32);
        let note = notes.add(
            Topic::Sides,
            "the rows and the columns were read as the two sides of a bipartite graph",
        );
        if clash || self.rows == width {
            note.advise(&[Setting::OneMode], "reads them as the same nodes");
        }
        if clash {
            notes.add(Topic::Sides, PREFIXED);
        }
        Ok(Direction::Unstated)
    }
}

/// Nodes with no labels are numbered from 0, as NumPy and NetworkX number them.
fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|number| number.to_string()).collect()
}
