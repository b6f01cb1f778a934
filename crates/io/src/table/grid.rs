//! The layout of a matrix: its labels, and how it differs from a table of edges.

use std::collections::HashSet;

use super::delimiter::TITLE_ROWS;
use super::profile;
use super::row::{BLANKS, Row};
use super::sample::Sample;
use crate::cell::{counts_up, is_void, whole_number};
use crate::format::Format;
use crate::note::{Notes, Topic};
use crate::number::{self, is_digits};
use crate::reader::Reader;
use crate::setting::Setting;
use crate::text::render::Origin;
use crate::vocabulary::{self, key};

/// How many rows and columns are compared for symmetry.
const BLOCK: usize = 32;

pub(super) struct Grid {
    pub(super) delimiter: char,
    /// The labels of the columns of values, and their line.
    pub(super) labels: Option<(Vec<String>, u64)>,
    /// Whether each row starts with its label.
    pub(super) labeled: bool,
    /// Whether the corner calls the rows sources, as in a crosstab of an edge list.
    pub(super) of_sources: bool,
    /// The number of values in a row.
    pub(super) width: usize,
    /// The line of the first row of values.
    pub(super) body: u64,
    pub(super) titles: usize,
    pub(super) decimal_comma: bool,
}

/// The value of a cell, which is NaN if it is missing.
pub(super) fn value(cell: &str, decimal_comma: bool) -> Option<f64> {
    match cell {
        "0" | "0.0" | "False" | "FALSE" | "false" | "." => Some(0.0),
        "True" | "TRUE" | "true" => Some(1.0),
        _ if is_void(cell) => Some(f64::NAN),
        _ => number::parse(cell, decimal_comma),
    }
}

fn is_cell(cell: &str) -> bool {
    value(cell, false).is_some()
}

/// Whether two values differ by no more than rounding makes the halves of a correlation matrix do.
pub(super) fn is_close(first: f64, second: f64) -> bool {
    (first - second).abs() <= 1e-6 * first.abs().max(second.abs())
}

/// Whether a column's label stands for a row's. R rewrites `Ana Ruiz` as `Ana.Ruiz` and `7` as `X7`.
pub(super) fn is_same_label(row: &str, column: &str) -> bool {
    let (row, column) =
        (whole_number(row).unwrap_or(row.into()), whole_number(column).unwrap_or(column.into()));
    row == column
        || key(&row) == key(&column)
        || key(&row) == key(column.strip_prefix('X').unwrap_or(&column))
}

impl Grid {
    /// Finds the labels of a table that is taken to be a matrix.
    pub(super) fn of(sample: &Sample, options: &Reader) -> Self {
        let widest = sample.rows.iter().map(Row::len).max().unwrap_or(0);
        let is_title = |pair: &&[Row]| {
            let (row, next) = (&pair[0], &pair[1]);
            let short =
                row.filled() == 1 || (sample.delimiter == BLANKS && next.line > row.next_line());
            short && !is_cell(row.get(0)) && (row.len() > 1 || next.len() > 2)
        };
        let most = if sample.origin.has_names() { 0 } else { TITLE_ROWS };
        let titles = sample.rows.windows(2).take(most).take_while(is_title).count();
        let rows = &sample.rows[titles..];
        let headed = !rows.is_empty() && options.header.unwrap_or_else(|| has_header(rows));
        let (header, body) = (rows.first().filter(|_| headed), &rows[usize::from(headed)..]);
        let widest = body.iter().map(Row::len).max().unwrap_or(widest);
        let cornerless = header.is_some_and(|header| {
            !header.get(0).is_empty()
                && header.len() + 1 == widest
                && 2 * body.iter().filter(|row| row.len() == widest).count() > body.len()
        });
        let labeled = cornerless
            || (headed && sample.origin == Origin::Matrix)
            || has_row_labels(header, body, widest, sample.whole);
        let skipped = usize::from(labeled);
        let width = header.map_or(widest.saturating_sub(skipped), |h| {
            h.len() + usize::from(cornerless) - skipped
        });
        // numpy.savetxt writes its header as a comment.
        let comment = sample.comment.as_ref().filter(|comment| {
            let distinct = comment.fields().collect::<HashSet<_>>().len() == comment.len();
            !labeled && comment.len() == width && distinct && options.header != Some(false)
        });
        let labels = header.or(comment).map(|row| {
            (row.fields().skip(row.len() - width).map(String::from).collect(), row.line)
        });
        let cells = || body.iter().flat_map(|row| row.fields().skip(skipped));
        let shown_mark = cells().take(10_000).find_map(number::uses_decimal_comma);
        Self {
            delimiter: sample.delimiter,
            labels,
            labeled,
            of_sources: header
                .is_some_and(|h| labeled && vocabulary::source(&key(h.get(0))).is_some()),
            width,
            body: header.map_or(rows.first().map_or(0, |row| row.line), Row::next_line),
            titles,
            decimal_comma: options.decimal_comma.or(shown_mark).unwrap_or(sample.delimiter == ';'),
        }
    }

    /// The layout, if the table is a matrix.
    pub(super) fn detect(sample: &Sample, options: &Reader, notes: &mut Notes) -> Option<Self> {
        let grid = Self::of(sample, options);
        let body = &sample.rows[sample.rows.partition_point(|row| row.line < grid.body)..];
        if grid.width < 2 || body.len() < 2 {
            return None;
        }
        let labels = grid.labels.as_ref().map_or(&[][..], |labels| &labels.0);
        let worded = grid.labeled && !profile::all(body, 0, is_cell);
        let cells = Cells { grid: &grid, body };
        let square = if sample.whole { body.len() == grid.width } else { body.len() < grid.width };
        let keys: Vec<_> = labels.iter().take(BLOCK).map(|label| key(label)).collect();
        let names_edges = vocabulary::names_both_ends(&keys);
        let first_rows = || body.iter().take(8).map(|row| row.get(0));
        let in_order = first_rows().zip(labels).all(|(row, column)| is_same_label(row, column));
        let listed = worded
            && 2 * first_rows().filter(|row| labels.iter().any(|l| l == row)).count()
                >= first_rows().count();
        let matched = grid.labeled
            && !labels.is_empty()
            && (listed || (in_order && (worded || (square && grid.width > 3))));
        let odd = cells.all().filter(Option::is_none).count();
        let written =
            body.iter().take(8 * BLOCK).map(|row| (row.len() - 1).min(8 * BLOCK)).sum::<usize>();
        if matched && 5 * odd < written.max(1) {
            return Some(grid);
        }
        // Between blanks a short row is an error, so the rows of a list of neighbors are no matrix.
        let full = |row: &Row| row.len() == grid.width + usize::from(grid.labeled);
        let lined_up = body.iter().all(full) || (grid.delimiter != BLANKS && !labels.is_empty());
        // With an empty corner over names, a cell that is no number is a slip, which reading finds.
        let cornered = worded && sample.rows[grid.titles].get(0).is_empty();
        let slips = if cornered { written / 4 } else { 0 };
        if odd > slips || names_edges || !lined_up || (grid.labeled && !profile::is_unique(body, 0))
        {
            return None;
        }
        let header = sample.rows.get(grid.titles).filter(|_| !labels.is_empty());
        let no_corner = header.is_some_and(|h| {
            h.get(0).is_empty() || (h.len() == grid.width && (h.is_quoted(0) || h.len() > 2))
        });
        let names_column = |key: &String| {
            let role = vocabulary::weight(key).or(vocabulary::time(key)).is_some();
            key.len() > 2
                && (role
                    || key.starts_with("unnamed")
                    || vocabulary::may_name_nodes(key)
                    || key.ends_with("id"))
        };
        // Labeled rows of two numbers that run over the same nodes are edges with an index.
        let paired = grid.width == 2
            || keys.get(1).is_some_and(|second| vocabulary::twins(&keys[0], second).is_some());
        let indexed = sample.origin.has_names()
            && grid.width < 4
            && paired
            && profile::overlap(body, 1, 2) > 0.25;
        let columns_named = keys.iter().take(3).any(names_column)
            || (indexed && cells.column(1).flatten().any(|value| value > 1.0));
        // How many columns of values would hold nodes, if the rows were edges.
        let ends = if grid.labeled && (worded || !no_corner) { 1 } else { 2 };
        let found = (square && cells.is_adjacency(sample.whole))
            || (worded && no_corner && cells.are_not_nodes(ends))
            || (!columns_named
                && ((worded && no_corner) || cells.are_not_nodes(ends) || grid.width > 100));
        if found {
            let note = notes.add(Topic::Format, "the table was read as a matrix");
            note.advise(&[Setting::Format(Format::EdgeList)], "reads each row as an edge");
        } else if !columns_named
            && grid.width > 2
            && (worded || (grid.width > 3 && (square || no_corner)))
        {
            let note = notes.add(Topic::Format, "each row was read as an edge");
            note.advise(&[Setting::Format(Format::Matrix)], "reads the rows of a matrix");
        }
        found.then_some(grid)
    }
}

/// Whether the first row holds the labels of the columns.
fn has_header(rows: &[Row]) -> bool {
    let (first, below) = (&rows[0], &rows[1..]);
    let (corner, labels) = (first.get(0), || first.fields().skip(1));
    // Labels that are numbers differ from each other, as the values of a row seldom do.
    let numbers = |row: &Row, from| {
        let numbers: Option<HashSet<_>> = row.fields().skip(from).map(whole_number).collect();
        row.len() >= first.len().min(4)
            && numbers.is_some_and(|numbers| numbers.len() + from == row.len())
    };
    let heads_rows = |skipped| {
        let mut pairs = below.iter().zip(first.fields().skip(skipped));
        below.len() > 2 && pairs.all(|(row, label)| is_same_label(row.get(0), label))
    };
    // A blank diagonal leaves the first cell of a matrix with no labels empty.
    let no_corner = corner.is_empty()
        && below.iter().all(|row| !row.get(0).is_empty())
        && first.filled() + 1 == first.len();
    let no_corner = no_corner && labels().collect::<HashSet<_>>().len() + 1 == first.len();
    let shorter = !below.is_empty() && below.iter().all(|row| row.len() == first.len() + 1);
    let counted = first.len() > 2 && counts_up(first.fields()) && rows.len() != first.len();
    let alike = below.iter().take(BLOCK).filter(|row| numbers(row, 1)).count();
    let stands_out = 4 * alike < below.len().min(BLOCK);
    no_corner
        || shorter
        || !labels().all(is_cell)
        || first.is_quoted(1)
        || (!is_cell(corner)
            && (heads_rows(1) || (first.len() > 3 && numbers(first, 1) && stands_out)))
        || (counted && (stands_out || below.len() == first.len()))
        || ((below.len() == first.len() || first.len() > 12) && numbers(first, 0) && stands_out)
}

/// Whether each row starts with a label. `widest` is the most fields that one has.
fn has_row_labels(header: Option<&Row>, body: &[Row], widest: usize, whole: bool) -> bool {
    if body.iter().any(|row| !is_cell(row.get(0))) || header.is_some_and(|h| h.get(0).is_empty()) {
        return true;
    }
    let distinct = body.iter().all(|row| is_digits(row.get(0))) && profile::is_unique(body, 0);
    let one_more = if whole { body.len() + 1 == widest } else { body.len() > 7 };
    let named_corner = header.is_some_and(|header| {
        let corner = key(header.get(0));
        let over_numbers = !is_cell(header.get(0)) && header.fields().skip(1).all(is_cell);
        over_numbers
            || corner.ends_with("id")
            || (corner.len() > 2 && vocabulary::may_name_nodes(&corner))
    });
    let counted = counts_up(body.iter().map(|row| row.get(0)));
    distinct && (named_corner || (one_more && body.len() > 2 && (counted || whole || widest > 12)))
}

/// The values in the sample.
struct Cells<'a> {
    grid: &'a Grid,
    body: &'a [Row],
}

impl Cells<'_> {
    /// A missing value is zero here, and a cell that is no value is `None`.
    fn get(&self, row: usize, column: usize) -> Option<f64> {
        let cell = self.body[row].get(column + usize::from(self.grid.labeled));
        value(cell, self.grid.decimal_comma).map(|value| if value.is_nan() { 0.0 } else { value })
    }

    fn column(&self, column: usize) -> impl Iterator<Item = Option<f64>> {
        (0..self.body.len().min(8 * BLOCK)).map(move |row| self.get(row, column))
    }

    fn all(&self) -> impl Iterator<Item = Option<f64>> {
        (0..self.grid.width.min(8 * BLOCK)).flat_map(|column| self.column(column))
    }

    /// Whether a square is symmetric, or has nothing on its diagonal.
    fn is_adjacency(&self, whole: bool) -> bool {
        let size = self.body.len().min(BLOCK);
        let at = |row, column| self.get(row, column).unwrap_or_default();
        let symmetric = (0..size).all(|i| (0..i).all(|j| is_close(at(i, j), at(j, i))));
        let diagonal = |value: f64| (0..size).all(|i| is_close(at(i, i), value));
        match size {
            2 => {
                whole
                    && symmetric
                    && (at(0, 1).fract() != 0.0 || self.grid.labeled)
                    && (diagonal(0.0) || diagonal(1.0))
            }
            3 => {
                diagonal(0.0)
                    || (symmetric
                        && diagonal(1.0)
                        && self.all().flatten().all(|value| value <= 1.0))
            }
            _ => diagonal(0.0) || symmetric || (whole && size >= 8),
        }
    }

    /// Whether the first one or two columns hold what names of nodes would not: fractions, or zeros
    /// all through a table that is full of them.
    fn are_not_nodes(&self, ends: usize) -> bool {
        let (rows, width) = (self.column(0).count(), self.grid.width);
        let zeros = |column| self.column(column).filter(|&value| value == Some(0.0)).count();
        let fractions = |column| self.column(column).flatten().any(|value| value.fract() != 0.0);
        let sparse =
            5 * self.all().filter(|&value| value == Some(0.0)).count() >= self.all().count();
        let binary = self.all().flatten().all(|value| value == 0.0 || value == 1.0);
        let headed = self.grid.labels.is_some();
        if ends == 1 {
            let spread = (0..width.min(BLOCK)).filter(|&column| zeros(column) > 0).count() > 1;
            return width + usize::from(headed) > 3 && (fractions(0) || (sparse && spread));
        }
        let loops = (0..rows).any(|row| self.get(row, 0) == self.get(row, 1));
        let dense_zeros = sparse && loops && (0..2).all(|column| 5 * zeros(column) >= rows);
        let shared = profile::overlap(self.body, 0, 1) > 0.0;
        match width {
            2 => false,
            3 => {
                ((binary || dense_zeros) && zeros(2) > 0 && rows > 2)
                    || ((0..3).all(fractions) && !shared)
            }
            _ => binary || dense_zeros || (fractions(0) && fractions(1)),
        }
    }
}
