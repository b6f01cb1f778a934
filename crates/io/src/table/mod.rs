//! Text in rows and columns: edge lists and tables, matrices, adjacency lists and SIF.
//!
//! Each is read in three steps. [`Sample::take`] looks at the top of the file, [`decide`] makes a
//! [`Plan`] of it, and the plan's reader follows that to the end.

mod annotated;
mod columns;
pub(crate) mod comments;
mod decide;
mod delimiter;
mod dictionary;
mod direct;
mod edges;
mod ends;
mod grid;
mod header;
mod lists;
mod lookalikes;
mod matrix;
pub(crate) mod nodes;
mod numeric;
mod part;
pub(crate) mod profile;
pub(crate) mod records;
mod roles;
pub(crate) mod row;
mod sample;
pub(crate) mod share;
mod tally;
pub(crate) mod typed;

use nashnet_graph::Graph;

use crate::error::{Error, Result};
use crate::format::Format;
use crate::note::{Loaded, Notes};
use crate::reader::Reader;
use crate::text::Text;
use decide::{Plan, decide};
use records::Records;
use sample::Sample;
use typed::Table;

/// `table` is what the text is made from, if that is in memory.
pub(crate) fn graph(
    mut text: Text<'_>,
    table: Option<&Table<'_>>,
    options: &Reader,
) -> Result<Loaded<Graph>> {
    let (options, mut notes) = (&options.settled_by(text.origin), Notes::default());
    match decide(Sample::take(&mut text, options)?, options, false, &mut notes)? {
        Plan::Edges(columns) if columns.has_annotations(options) => {
            annotated::read(Records::new(text, *columns, options, notes)?, options)
        }
        Plan::Edges(columns) => {
            edges::read(Records::new(text, *columns, options, notes)?, table, options)
        }
        Plan::Matrix(grid) => matrix::read(text, &grid, options, notes),
        Plan::Lists(lists) => lists.read(text, options, notes),
    }
}

/// The rows of a table that has one edge on each. With `timed`, each must have a time.
pub(crate) fn records<'a>(
    mut text: Text<'a>,
    options: &Reader,
    timed: bool,
) -> Result<Records<'a>> {
    let (options, mut notes) = (&options.settled_by(text.origin), Notes::default());
    let format = match decide(Sample::take(&mut text, options)?, options, timed, &mut notes)? {
        Plan::Edges(columns) => return Records::new(text, *columns, options, notes),
        Plan::Matrix(_) => Format::Matrix,
        Plan::Lists(lists) => lists.format(),
    };
    Err(not_edges(format))
}

/// The error for a format that does not have one edge a row.
pub(crate) fn not_edges(format: Format) -> Error {
    Error::mismatch("an edge list or a table", format!("the format {format}"))
}
