//! The forms of gain as the search sees them. Only authors of games need it.
//!
//! | To | Use |
//! |---|---|
//! | Write one search for every gain | A [`Task`] on a [`Level`], which [`Form`] prepares |
//! | Fit a model's parameters without reading the graph again | [`SumTables`], a [`SummedLevel`] on them for each fit, and [`SummedLevel::revalue`] |
//! | Add a user's terms to an objective | [`with_terms`] |
//! | Play on a graph that changes | [`EditableGraph`] and [`EditableGame`] |

pub use super::editable::{EditableGame, EditableGraph, EditableState, LocalGain};
pub use super::form::{Form, Task};
pub use super::level::{Labelled, Level};
pub use super::summed::{
    DynObjective, SumTables, SummedGame, SummedLevel, SummedState, Units, with_terms,
};
pub use crate::sum::terms_of;
// For the engine's updates and for a process that holds part of a graph.
#[doc(hidden)]
pub use {
    super::editable::Excerpt,
    super::summed::{Cells, Player, Switch, Turn, View},
    crate::shardable::Shape,
};
// Earlier names and paths.
#[doc(hidden)]
pub use {
    super::summed::{
        DynObjective as Worth, GeneralLevel, SummedGame as SummedSets, Switch as LocalSwitch,
    },
    crate::{Overlap, significant},
};
