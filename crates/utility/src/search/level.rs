//! What the shared search asks of a gain, whatever its form.

use nashnet_graph::Cover;

use crate::kernel::Tables;
use crate::{Action, Explanation, Game, GameError, Groups, Loss};

/// A game whose moves are [`Action`]s on labels.
pub trait Labelled: Groups + Send {
    /// Whether a player's payoffs change only when it or a neighbour moves, or when somebody joins,
    /// leaves or moves while in a community that one of those is in.
    fn is_local(&self) -> bool {
        false
    }

    /// The action of a move.
    fn action(step: &Self::Move) -> Action;

    /// A player's gain and loss, and all its moves with their payoffs.
    fn explanation(&self, state: &Self::State, player: u32, s: &mut Self::Scratch) -> Explanation;

    /// The potential if the game [always ends](Game::always_ends), and otherwise the sum of all
    /// utilities. It ranks states.
    fn value(&self, state: &Self::State) -> f64;

    /// Fails if the gain or the loss has returned something that is not a number.
    fn status(&self) -> Result<(), GameError> {
        Ok(())
    }

    /// Whether these holders of a label may leave it together for a new one.
    fn may_split(&self, state: &Self::State, label: u32, piece: &[u32]) -> bool {
        let _ = (state, label, piece);
        true
    }

    /// The communities that have members, in the order of their labels.
    fn cover(&self, state: &Self::State) -> Cover {
        let players = 0..self.players(state) as u32;
        Cover::from_memberships(players.map(|player| self.labels(state, player)))
    }
}

/// A gain on one level of a multilevel search. Its players are the graph's nodes or groups of them,
/// and each holds one label.
pub trait Level: Sync + Sized {
    /// The players' labels, with the sums that the gain needs.
    type State: Send + Sync;
    /// The game in which nodes hold sets of labels.
    type Sets<'s>: Labelled
    where
        Self: 's;

    /// Whether the potential is zero when every node is alone, so that payoffs add up to it.
    const ALONE_PAYS_NOTHING: bool = false;

    /// The links between the players. Unless the gain is pairwise, the masses and the scale are
    /// those of modularity on these links, which only guides the choice of groups.
    fn tables(&self) -> &Tables<'_>;

    /// Whether the potential has a term in totals over all communities.
    fn has_totals(&self) -> bool {
        false
    }

    /// The game in which a player switches to a neighbour's label or goes alone.
    fn game(&self) -> impl Labelled<State = Self::State>;

    /// The game on label sets and its first state, for a level that is not contracted. Any node
    /// that the start leaves out is alone.
    fn label_sets<'s>(
        &'s self,
        loss: &'s dyn Loss,
        start: Option<&Cover>,
    ) -> Result<(Self::Sets<'s>, <Self::Sets<'s> as Game>::State), GameError>;

    /// The level on which each group, numbered below `count`, is one player. No group is empty.
    fn contract(&self, groups: &[u32], count: usize) -> Self;

    /// The state in which the players have these labels, and every label below `count` exists.
    fn state_below(&self, labels: Vec<u32>, count: usize) -> Self::State;

    /// The state in which the players have these labels.
    fn state(&self, labels: Vec<u32>) -> Self::State {
        let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
        self.state_below(labels, count)
    }

    /// Each player's label.
    fn labels(state: &Self::State) -> &[u32];

    /// Each player's label.
    fn into_labels(state: Self::State) -> Vec<u32>;

    /// What a player gains by taking another label, or with none by going alone. `links` is its
    /// affinity in the [`tables`](Self::tables) to its own label and to the other. Rounding error
    /// counts as zero.
    fn payoff(&self, state: &Self::State, player: u32, to: Option<u32>, links: [i64; 2]) -> f64;
}
