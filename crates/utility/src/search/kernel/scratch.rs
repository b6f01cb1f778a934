use super::Tally;

/// Finds best moves. It is working memory: keep one for each thread. It allocates only when it
/// meets a larger node than any before.
#[derive(Debug, Default)]
pub struct Kernel {
    pub(crate) tally: Tally,
    /// Links that leave the node's community, as (label, affinity).
    pub(crate) outside: Vec<(u32, i64)>,
    /// The same for neighbours with several labels, once for each.
    pub(crate) more: Vec<(u32, i64)>,
    /// For each label held, the affinity shared through it alone.
    pub(crate) sole: Vec<i64>,
    /// (label held, other label, affinity) for links that a switch between the two would keep.
    pub(crate) kept: Vec<(u32, u32, i64)>,
    pub(crate) rescued: Tally,
    /// Links to neighbours whose labels are too many to read, as (neighbour, affinity).
    pub(crate) hubs: Vec<(u32, i64)>,
}
