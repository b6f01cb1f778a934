use crate::{Cover, GraphError};

/// Covers of the same nodes, from the finest to the coarsest. Level 1 is at index 0.
///
/// Indexing and iterating give [`levels`](Self::levels), and the feature `serde` stores that list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hierarchy {
    levels: Vec<Cover>,
}

impl IntoIterator for Hierarchy {
    type Item = Cover;
    type IntoIter = std::vec::IntoIter<Cover>;

    fn into_iter(self) -> Self::IntoIter {
        self.levels.into_iter()
    }
}

impl Hierarchy {
    /// Stacks levels, finest first. They must have the same number of nodes.
    pub fn new(levels: Vec<Cover>) -> Result<Self, GraphError> {
        match levels.iter().find(|level| level.node_count() != levels[0].node_count()) {
            Some(odd) => Err(GraphError::NodeCount {
                expected: levels[0].node_count(),
                found: odd.node_count(),
            }),
            None => Ok(Self { levels }),
        }
    }

    /// The levels, finest first.
    pub fn levels(&self) -> &[Cover] {
        &self.levels
    }

    /// The communities on the next level that hold the most members of this one. Where the levels
    /// nest these are the ones that contain it, and overlap can make them several. A community on
    /// the last level, or one that does not exist, has none.
    pub fn parents(&self, level: usize, community: u32) -> Vec<u32> {
        let Some([lower, upper, ..]) = self.levels.get(level..) else { return Vec::new() };
        if community as usize >= lower.community_count() {
            return Vec::new();
        }
        let members = lower.members(community).iter();
        let mut above: Vec<u32> =
            members.flat_map(|&node| upper.memberships(node)).copied().collect();
        above.sort_unstable();
        let runs = || above.chunk_by(|a, b| a == b);
        let most = runs().map(<[u32]>::len).max();
        runs().filter(|run| Some(run.len()) == most).map(|run| run[0]).collect()
    }
}
