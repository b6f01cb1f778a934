use nashnet_graph::{Cover, Graph, Hierarchy};
use nashnet_utility::{Explanation, GameError};

use super::Parts;
use crate::{
    Deviation, Engine, Explain, Options, Outcome, Solver, require_node_count, require_nodes,
};

/// Divides some communities, by playing a game on each as a [graph of its own](Graph::subgraph).
///
/// The outcome has only their nodes, and they are the roots of its tree. Constraints on number and
/// size hold within each. A subgraph numbers its nodes anew, so the game must not know nodes by
/// their numbers, as must-links, cannot-links and a gain with a table of nodes do.
///
/// ```
/// use nashnet_engine::{Method, Solver, Within};
///
/// let karate = nashnet_graph::classics::karate();
/// let method = Method::new(nashnet_utility::Modularity::default()).multilevel();
/// let first = nashnet_graph::Cover::new(34, [Vec::from_iter(0..17)])?;
/// let found = Within::new(method, first).solve(&karate)?;
/// assert!(found.communities().len() > 1 && found.cover().memberships(20).is_empty());
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Debug)]
pub struct Within<S: ?Sized> {
    game: Box<S>,
    communities: Cover,
}

impl<S: Solver> Within<S> {
    /// The communities may leave nodes out. If they overlap, solving is refused.
    pub fn new(game: S, communities: Cover) -> Self {
        Self::boxed(Box::new(game), communities)
    }
}

impl<S: Solver + ?Sized> Within<S> {
    /// The same for a game whose type is not known.
    pub fn boxed(game: Box<S>, communities: Cover) -> Self {
        Self { game, communities }
    }

    fn parts(&self, graph: &Graph, found: Option<&Cover>) -> Result<Parts, GameError> {
        for cover in [Some(&self.communities), found].into_iter().flatten() {
            require_node_count("communities", graph.node_count(), cover.node_count())?;
        }
        if let Some(node) = self.communities.overlapping_nodes().next() {
            let (memberships, expected) =
                (self.communities.memberships(node).len(), "at most one of those to divide");
            return Err(GameError::Memberships {
                node: graph.name(node).into(),
                memberships,
                expected,
            });
        }
        let parts = Parts::new(self.communities.clone());
        if found.is_some_and(|found| !parts.hold(found)) {
            let conflict = "a community is not inside one of those to divide";
            return Err(GameError::Conflict(conflict.into()));
        }
        Ok(parts)
    }
}

impl<S: Solver + ?Sized> Solver for Within<S> {
    fn lists_moves(&self) -> bool {
        self.game.lists_moves()
    }

    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        let parts = self.parts(graph, None)?;
        let outcome = parts.play(engine, |part, engine| {
            self.game.play(&graph.subgraph(part.nodes())?, engine).map(Some)
        })?;
        let mut levels = outcome.hierarchy().levels().to_vec();
        levels.push(parts.sets().clone());
        levels.dedup();
        Ok(outcome.with_levels(Hierarchy::new(levels)?))
    }

    fn check_data(&self, graph: &Graph) -> Result<(), GameError> {
        self.game.check_data(graph)
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        self.parts(graph, Some(cover))?.audit(cover, engine, |part, cover, engine| {
            self.game.audit(&graph.subgraph(part.nodes())?, cover, engine)
        })
    }
}

impl<S: Explain + ?Sized> Explain for Within<S> {
    fn explain(
        &self,
        graph: &Graph,
        cover: &Cover,
        nodes: &[u32],
        options: &Options,
    ) -> Result<Vec<Explanation>, GameError> {
        let parts = self.parts(graph, Some(cover))?;
        require_nodes(graph, nodes)?;
        if let Some(&node) = nodes.iter().find(|&&v| self.communities.memberships(v).is_empty()) {
            let (node, expected) = (graph.name(node).into(), "one of those to divide");
            return Err(GameError::Memberships { node, memberships: 0, expected });
        }
        let options = &Options { start: None, pins: None, ..options.clone() };
        parts.explain(cover, nodes, |part, cover, nodes| {
            self.game.explain(&graph.subgraph(part.nodes())?, cover, nodes, options)
        })
    }
}
