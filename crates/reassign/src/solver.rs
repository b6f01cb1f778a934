//! The builder.

use nashnet_engine::stages::{Grouping, Plan};
use nashnet_engine::{Constraints, Options, Outcome, Solver};
use nashnet_graph::Graph;
use nashnet_utility::{Gain, GameError, Modularity};

use crate::Trace;
use crate::variant::{Settings, Variant};

/// Finds a partition in which no node gains by moving.
///
/// By default the search is multilevel with Leiden's refinement, and every community is connected.
/// With a [start](Options::start) it polishes that partition instead. Direction counts as in Leicht
/// and Newman's modularity. Sides count only if the gain is [Barber's](Modularity::barber).
///
/// ```
/// use nashnet_reassign::{Options, Reassign, Solver};
/// use nashnet_utility::Modularity;
///
/// let women = nashnet_graph::classics::southern_women();
/// let game = Reassign::new().gain(Modularity::default().barber(true));
/// let found = game.solve_with(&women, &Options::new().restarts(10))?;
/// assert_eq!(found.communities().len(), 4);
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Reassign<G = Modularity> {
    gain: G,
    settings: Settings,
}

impl Reassign {
    /// Modularity, a refined multilevel start, and connected communities.
    pub fn new() -> Self {
        let grouping = Some(Grouping::Refined);
        let plan = Plan { grouping, polish_only: true, connected: true, ..Plan::default() };
        let settings = Settings { plan, sender_receiver: false, overlap: None };
        Self { gain: Modularity::default(), settings }
    }

    /// The published rule: Louvain's partition, then single moves, and a directed graph as
    /// [senders and receivers](Self::sender_receiver). A community may end in pieces.
    pub fn paper() -> Self {
        let mut game = Self::new().sender_receiver(true);
        game.settings.plan.grouping = Some(Grouping::Louvain);
        game.settings.plan.connected = false;
        game
    }
}

impl Default for Reassign {
    fn default() -> Self {
        Self::new()
    }
}

impl<G> Reassign<G> {
    /// Plays for another gain, of any form. Only the sender-receiver form needs a
    /// [`Pairwise`](nashnet_utility::Pairwise) one.
    pub fn gain<H: Gain>(self, gain: H) -> Reassign<H> {
        Reassign { gain, settings: self.settings }
    }

    /// Runs the multilevel search from a given start too, so that whole groups can merge and move.
    /// Without it only single nodes do, and the result stays close to the start.
    pub fn regroup(mut self, regroup: bool) -> Self {
        self.settings.plan.polish_only = !regroup;
        self
    }

    /// Plays a directed graph in its [`SenderReceiver`](crate::SenderReceiver) form, so that a node
    /// may be in two communities. It changes nothing on an undirected or a bipartite graph.
    pub fn sender_receiver(mut self, sender_receiver: bool) -> Self {
        self.settings.sender_receiver = sender_receiver;
        self
    }

    /// Once play has ended, adds each node to the other communities in which its
    /// [`Legitimacy`](crate::Legitimacy) reaches the threshold. The outcome's strengths are then
    /// legitimacies, and the last level of its hierarchy is the equilibrium itself.
    pub fn overlap(mut self, threshold: f64) -> Self {
        self.settings.overlap = Some(threshold);
        self
    }

    /// Allows only the moves that keep these constraints. The search then always moves whole groups
    /// too, even from a given start. A community stays in pieces where they forbid a split.
    pub fn constraints(mut self, constraints: Constraints) -> Self {
        self.settings.plan.constraints = constraints;
        self
    }
}

impl<G: Gain> Reassign<G> {
    /// Finds what [`solve_with`](Solver::solve_with) finds, with the single moves that led there.
    /// There is no trace under constraints or in the sender-receiver form.
    ///
    /// ```
    /// use nashnet_reassign::{Options, Reassign};
    ///
    /// let karate = nashnet_graph::classics::karate();
    /// let thirds = nashnet_graph::Partition::new(karate.nodes().map(|node| node % 3));
    /// let (_, trace) = Reassign::paper().trace(&karate, &Options::new().start(thirds.to_cover()))?;
    /// assert_eq!(*trace.start(), thirds);
    /// assert!(trace.moves().iter().all(|step| step.measure > 0.0));
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    pub fn trace(&self, graph: &Graph, options: &Options) -> Result<(Outcome, Trace), GameError> {
        let outcome = self.solve_with(graph, &options.clone().trace(true))?;
        let trace = Trace::of(graph, outcome.trace().expect("a search is traced or refused"))?;
        Ok((outcome.with_trace(None), trace))
    }
}

nashnet_engine::solve_as!([G: Gain] Reassign<G>, |game, _| {
    Variant { gain: &game.gain, settings: &game.settings }
});
