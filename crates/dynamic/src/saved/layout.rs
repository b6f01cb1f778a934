//! What the reader and the writer must agree on.

use crate::rules::Start;

/// The version of the format that [`Tracker::to_bytes`](crate::Tracker::to_bytes) writes. No later one can be read.
///
/// | Bytes | Hold |
/// |---|---|
/// | 8 | `NASHTRAK` |
/// | 4, 8 | The version and the length of the body, little-endian |
/// | any | The body |
/// | 8 | The 64-bit FNV-1a hash of all before it, little-endian |
///
/// In the body an integer or a flag is unsigned LEB128. A real is its IEEE 754 bits with the bytes reversed,
/// as an integer. A list or a UTF-8 string follows its length. In order:
///
/// | Part | Fields |
/// |---|---|
/// | Settings | preset flag; gain (0 chosen resolution, 1 modularity followed by its resolution, 2 similarity, 3 the user's); user's-loss flag; memory; start (0 default, 1 all, 2 previous, 3 alone); overlap flag; growth threshold |
/// | Run | seed; steps; a flag, and if set the resolution; discounted number of snapshots; mean link weight; total weight at the last whole solve; share changed since; nodes plus links at that solve |
/// | Communities | next id; list of (id or 0, size that growth is measured from, weight changed) |
/// | Nodes | list of (name, present flag, position of its community, discounted number of snapshots) |
/// | Graphs | directed flag; the present edges, then the remembered links, each a list of (rise in the first node, second node, weight). The links are arcs if the edges are and the gain sees direction. With a discounted number of snapshots of 1 they repeat the edges |
/// | Label sets | list of further memberships (node, position); list of (name, list of (past id, age)), which outside D-GT holds the communities that have dispersed |
/// | Attachment | list of the caller's bytes. `nashnet track` keeps JSON here: its tables' lengths and hashes, and the last window's edges |
pub const FORMAT_VERSION: u32 = 1;

/// Each start is saved as its position here.
pub(super) const STARTS: [Option<Start>; 4] =
    [None, Some(Start::AllPast), Some(Start::Previous), Some(Start::Alone)];
