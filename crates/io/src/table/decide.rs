//! The one decision about a table: what its rows are.

use super::columns::Columns;
use super::grid::Grid;
use super::lists::Lists;
use super::sample::Sample;
use crate::error::Result;
use crate::format::Format;
use crate::note::Notes;
use crate::reader::Reader;
use crate::text::render::Origin;

/// All that is needed to read a table. Nothing is guessed after it is made.
pub(super) enum Plan {
    /// An edge on each row.
    Edges(Box<Columns>),
    /// A row of a matrix on each.
    Matrix(Grid),
    /// A node and its neighbors on each.
    Lists(Lists),
}

/// Options come first, then the shapes that edges never have, and edges are what is left. With
/// `timed`, edges must have a column of times.
pub(super) fn decide(
    sample: Sample,
    options: &Reader,
    timed: bool,
    notes: &mut Notes,
) -> Result<Plan> {
    let chosen = [
        &options.source_column,
        &options.target_column,
        &options.weight_column,
        &options.time_column,
        &options.wanted.layer_column,
    ];
    let plan = match options.format {
        Some(Format::Matrix) => Some(Plan::Matrix(Grid::of(&sample, options))),
        Some(format @ (Format::AdjList | Format::Sif)) => {
            Some(Plan::Lists(Lists::of(&sample, format, options)))
        }
        Some(Format::EdgeList) => None,
        _ if chosen.iter().any(|column| column.is_some()) || sample.stated.konect => None,
        _ if sample.origin == Origin::Matrix => {
            let mut guessed = Notes::default();
            let grid =
                Grid::detect(&sample, options, &mut guessed).inspect(|_| notes.append(guessed));
            Some(Plan::Matrix(grid.unwrap_or_else(|| Grid::of(&sample, options))))
        }
        _ if Lists::is_marked(&sample) => {
            Some(Plan::Lists(Lists::of(&sample, Format::AdjList, options)))
        }
        _ => Grid::detect(&sample, options, notes)
            .map(Plan::Matrix)
            .or_else(|| Lists::detect(&sample, options, notes).map(Plan::Lists)),
    };
    plan.map_or_else(|| Ok(Plan::Edges(Columns::decide(sample, options, timed, notes)?.into())), Ok)
}
