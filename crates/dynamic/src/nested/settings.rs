use std::fmt;
use std::sync::Arc;

use nashnet_engine::Solver;
use nashnet_utility::GameError;

/// How a [`TreeTracker`](super::TreeTracker) finds its tree. The size of the leaves is
/// [one of the options](nashnet_engine::Options::leaf_size), as in a single solve.
#[derive(Clone)]
#[must_use]
pub struct Nested {
    pub(super) game: Arc<dyn Solver + Send>,
    pub(super) is_local: bool,
    pub(super) threshold: f64,
    pub(super) names: Arc<[String]>,
}

impl Nested {
    /// Follows the tree of any game, such as the default one with terms of your own.
    ///
    /// A node keeps its number for the tracker's life, even while it is absent, when the game sees
    /// it without edges. After a batch the game plays the whole graph with the nodes that the batch
    /// left alone pinned, so a change has a local effect but takes time linear in the edges.
    pub fn new(game: impl Solver + Send + 'static) -> Self {
        Self { game: Arc::new(game), is_local: false, threshold: 0.1, names: Arc::default() }
    }

    /// Follows the tree of a game that knows nodes only by their links, as the default one does.
    ///
    /// A batch takes time that follows its size. Its nodes are placed by a heuristic, and the game
    /// plays only the communities that have changed much, as a subgraph with other numbers.
    pub fn local(game: impl Solver + Send + 'static) -> Self {
        Self { is_local: true, ..Self::new(game) }
    }

    /// Numbers the nodes for your own terms, as [`Dynamic::nodes`](crate::Dynamic::nodes) does.
    pub fn nodes(self, names: impl IntoIterator<Item: ToString>) -> Self {
        Self { names: names.into_iter().map(|name| name.to_string()).collect(), ..self }
    }

    /// Sets the share by which a chosen community's size must change to be reported as growth or
    /// shrinking. The default is 0.1.
    pub fn growth_threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }

    pub(super) fn check(&self) -> Result<(), GameError> {
        crate::settings::check_names(&self.names, !self.is_local)?;
        GameError::non_negative("the growth threshold", self.threshold).map(drop)
    }
}

impl fmt::Debug for Nested {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = out.debug_struct("Nested");
        out.field("is_local", &self.is_local).field("threshold", &self.threshold);
        out.finish_non_exhaustive()
    }
}
