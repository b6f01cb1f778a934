use std::path::PathBuf;

use nashnet_graph::GraphError;

/// Why a tracker could not be made, advanced, saved or loaded. A tracker that returns one is as
/// it was before the call.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrackError {
    /// A batch removes an edge that is not there.
    #[error("change {} of the batch removes {from:?} - {to:?}, but there is no such edge", index + 1)]
    NoSuchEdge {
        /// The position of the change in the batch, from 0.
        index: usize,
        /// The name of the edge's first node.
        from: String,
        /// The name of its second node.
        to: String,
    },
    /// A batch removes a node that is not there.
    #[error("change {} of the batch removes {name:?}, but there is no such node", index + 1)]
    NoSuchNode {
        /// The position of the change in the batch, from 0.
        index: usize,
        /// The node's name.
        name: String,
    },
    /// A node was asked about that the tracker does not know.
    #[error("there is no node {name:?}")]
    UnknownNode {
        /// The node's name.
        name: String,
    },
    /// Time cannot be cut into the windows asked for.
    #[error("{0}")]
    Windows(String),
    /// A weight is invalid, or the graph is too large.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// A setting is invalid, or a gain or a loss returned something that is not a number.
    #[error(transparent)]
    Game(#[from] nashnet_utility::GameError),
    /// A file could not be read or written.
    #[cfg(feature = "io")]
    #[error(transparent)]
    Io(#[from] nashnet_io::Error),
    /// A file does not hold a tracker that can be resumed.
    #[error("{}: {problem}", path.display())]
    Saved {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: SavedError,
    },
}

/// Why some bytes are not a saved tracker.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SavedError {
    /// They do not start as one does.
    #[error("this is not a saved tracker")]
    NotATracker,
    /// They are a [`TreeTracker`](crate::TreeTracker) where a [`Tracker`](crate::Tracker) was asked
    /// for, or the reverse.
    #[error("this is the other kind of saved tracker: one follows a tree, and the other does not")]
    OtherKind,
    /// They stop early.
    #[error("the saved tracker is truncated: it has {found} bytes and needs at least {expected}")]
    Truncated {
        /// The number of bytes.
        found: u64,
        /// The number that the header asks for.
        expected: u64,
    },
    /// They are in a later version of the format.
    #[error(
        "the tracker was saved by a newer nashnet, in format version {version}; \
         this one reads up to version {supported}"
    )]
    Newer {
        /// Their version.
        version: u32,
        /// The latest version that can be read.
        supported: u32,
    },
    /// They were changed after they were written.
    #[error("the saved tracker is damaged near byte {offset}: expected {expected}")]
    Damaged {
        /// Where the damage was noticed.
        offset: usize,
        /// What belongs there.
        expected: &'static str,
    },
}
