//! The default game as users call it.

use nashnet_engine::internal::{Finished, Shards, Staged};
use nashnet_engine::{Constraints, Engine};
use nashnet_utility::{Gain, GameError, Plus};

use crate::search::equilibrium::Rules;
use crate::search::sharded;
use crate::search::source::Extras;

/// The default game. It needs no parameters.
///
/// Nodes join, leave and switch communities until none gains. Play always ends, each round takes
/// time linear in the edges, and every community is connected.
///
/// The [`Outcome`](nashnet_engine::Outcome) has strengths, a tree and these
/// parameters. Those that are fitted are the largest connected component's.
///
/// | Name | Meaning |
/// |---|---|
/// | `structure` | Whether the graph has communities beyond chance. If not, a note says so. It is `unknown` if the search was cut short |
/// | `evidence` | The nats that they save in describing the graph |
/// | `inside` | The share of the links that is inside them |
/// | `mixing` | How often nodes with no community in common are linked, relative to chance |
/// | `overlap` | The share of memberships that are not a node's first |
/// | `weight_power` | A link counts as this power of its weight's rank. At 0, weights are ignored |
/// | `dispersion` | About 1 or less if the model fits the graph |
/// | `fragmentation` | Where it does not, how much the finest communities look like parts of larger ones |
/// | `continuum` | Whether most of the graph is a continuum, such as one cloud of points |
/// | `weight of NAME` | What a layer or an attribute counts for |
/// | `scales` | The number of communities on each level of the hierarchy, finest first |
/// | `level` | The place of the communities among those levels, from 0 |
/// | `resolution`, `partition` | As given |
///
/// ```
/// use nashnet_auto::{Auto, Solver};
///
/// let graph = nashnet_graph::classics::karate();
/// let game = Auto::new().partition(true);
/// let found = game.solve(&graph)?;
/// assert_eq!(game.verify(&graph, found.cover())?, None);
///
/// let finer = game.resolution(4.0).solve(&graph)?;
/// assert!(finer.communities().len() > found.communities().len());
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Auto {
    resolution: f64,
    partition: bool,
    level: Option<usize>,
}

impl Auto {
    /// Communities at the scale that the graph suggests, which overlap where that pays.
    pub fn new() -> Self {
        Self { resolution: 1.0, partition: false, level: None }
    }

    /// Above 1 asks for smaller communities than the graph suggests, and below 1 for larger ones.
    /// It must be positive and finite. A higher one never gives fewer communities.
    pub fn resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    /// Gives each node exactly one community.
    pub fn partition(self, partition: bool) -> Self {
        Self { partition, ..self }
    }

    /// Gives this level of the hierarchy as it is, which need not be an equilibrium. Level 1 is the
    /// finest. It cannot go with a resolution or a number of communities.
    pub fn level(self, level: usize) -> Self {
        Self { level: Some(level), ..self }
    }

    /// The game in which only moves that keep these constraints are allowed. A number of
    /// communities leads to the cut of the tree that has that many.
    ///
    /// ```
    /// use nashnet_auto::{Auto, Solver};
    /// use nashnet_engine::Constraints;
    ///
    /// let game = Auto::new().constraints(Constraints::new().communities(4));
    /// assert_eq!(game.solve(&nashnet_graph::classics::les_miserables())?.communities().len(), 4);
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    pub fn constraints(self, constraints: Constraints) -> ConstrainedAuto {
        ConstrainedAuto { game: self, constraints }
    }

    /// Adds a pairwise, summed or sparse term to the potential, in nats. The scale is still chosen by
    /// the links. A term may tie components together, so the graph is played as one.
    ///
    /// ```
    /// use nashnet_auto::{Auto, Solver};
    /// use nashnet_utility::{Gain, Modularity};
    ///
    /// let (graph, game) = (nashnet_graph::classics::karate(), Auto::new().plus(Modularity::default().times(0.5)));
    /// assert_eq!(game.verify(&graph, game.solve(&graph)?.cover())?, None);
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    pub fn plus<G: Gain>(self, term: G) -> AutoPlus<G> {
        self.constraints(Constraints::new()).plus(term)
    }
}

impl Default for Auto {
    fn default() -> Self {
        Self::new()
    }
}

nashnet_engine::solve_as!([] Auto, |game, _| game.constraints(Constraints::new()));

impl Staged for Auto {
    fn name(&self) -> &'static str {
        "auto"
    }

    fn settings(&self) -> Result<Vec<(&'static str, f64)>, GameError> {
        self.constraints(Constraints::new()).rules().check()?;
        let level = self.level.map(|level| ("level", level as f64));
        let always = [("resolution", self.resolution), ("partition", self.partition.into())];
        Ok(always.into_iter().chain(level).collect())
    }

    fn play_shards(&self, shards: &dyn Shards, engine: &mut Engine) -> Result<Finished, GameError> {
        sharded::play(self.constraints(Constraints::new()).rules(), shards, engine)
    }
}

/// The default game under constraints, from [`Auto::constraints`].
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct ConstrainedAuto {
    game: Auto,
    constraints: Constraints,
}

impl ConstrainedAuto {
    /// As [`Auto::plus`].
    pub fn plus<G: Gain>(self, term: G) -> AutoPlus<G> {
        AutoPlus { game: self, term }
    }

    fn rules(&self) -> Rules<'_> {
        let Auto { resolution, partition, level } = self.game;
        Rules { resolution, partition, level, ..Rules::new(&self.constraints) }
    }
}

nashnet_engine::solve_as!([] ConstrainedAuto, |game, _| game.rules());

/// The default game with a term of the user's, from [`Auto::plus`].
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct AutoPlus<G> {
    game: ConstrainedAuto,
    term: G,
}

impl<G: Gain> AutoPlus<G> {
    /// Adds a further term.
    pub fn plus<H: Gain>(self, term: H) -> AutoPlus<Plus<G, H>> {
        AutoPlus { game: self.game, term: self.term.plus(term) }
    }

    /// As [`Auto::constraints`].
    pub fn constraints(self, constraints: Constraints) -> Self {
        Self { game: ConstrainedAuto { constraints, ..self.game }, ..self }
    }
}

nashnet_engine::solve_as!([G: Gain] AutoPlus<G>, |game, _| {
    Rules { extras: Extras { term: Some(&game.term), is_linear: false }, ..game.game.rules() }
});
