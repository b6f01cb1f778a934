//! The default game's utility as a plain [`Gain`].

use std::sync::LazyLock;

use nashnet_engine::Constraints;
use nashnet_graph::{Cover, Graph};
use nashnet_utility::{Gain, GameError, Loss, Others, Summed};

use crate::model::Model;
use crate::model::payoff::{Payoff, Prices};
use crate::search::equilibrium::{Fit, Rules};

static NO_CONSTRAINTS: LazyLock<Constraints> = LazyLock::new(Constraints::new);

/// What a node adds to the potential of [`Auto`](crate::Auto), in nats, with the parameters fitted
/// to some communities and then held fixed.
///
/// It already charges for each further label, so pair it with a loss of zero, or with one of your
/// own. A turn reads the links of all members of the communities near the node, so it suits graphs
/// of up to some thousands of nodes.
///
/// ```
/// use nashnet_auto::{Auto, FittedGain, Solver};
/// use nashnet_engine::{Method, Options};
/// use nashnet_utility::ByCount;
///
/// let graph = nashnet_graph::classics::les_miserables();
/// let found = Auto::new().solve(&graph)?.into_cover();
///
/// // The same utility, but each further community costs a hundred nats more.
/// let game = Method::new(FittedGain::new(&graph, &found)?)
///     .loss(ByCount(|labels| 100.0 * (labels - 1) as f64));
/// let stricter = game.solve_with(&graph, &Options::new().start(found))?;
/// assert_eq!(stricter.cover().overlapping_nodes().count(), 0);
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct FittedGain<'g> {
    model: Model<'g>,
    fit: Fit,
}

impl<'g> FittedGain<'g> {
    /// Fits the parameters to communities that hold every node. The gain is for this graph only,
    /// and is NaN on one of another size.
    pub fn new(graph: &'g Graph, communities: &Cover) -> Result<Self, GameError> {
        let (network, fit) = Rules::new(&NO_CONSTRAINTS).game(graph, communities)?;
        Ok(Self { model: network.model, fit })
    }
}

impl Gain for FittedGain<'_> {
    fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
        if Some(others.graph().node_count()) != self.model.graph.map(Graph::node_count) {
            return f64::NAN;
        }
        let prices = Prices::of_game(self.fit.rates, 1.0, &self.model);
        let payoff = Payoff::<4, true> { model: &self.model, prices };
        Summed(payoff).gain(node, labels, others) - self.fit.prior.loss(node, labels, others)
    }
}
