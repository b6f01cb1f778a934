use super::called::{Called, Listing};
use super::payoff::{allowed, better};
use super::summed::Turn;
use crate::{Action, Explanation, Gain, Game, GameError, Groups, Loss, Profile};

/// The formation game for any gain and loss, which it calls once for each move open to a node. The
/// shipped games have its moves and payoffs when the gain is neither pairwise nor summed.
///
/// A node may take any of [`Profile::actions`], and among equal payoffs the first wins. After
/// those, a node with one label may go alone.
pub struct Formation<'a>(Called<'a>);

impl<'a> Formation<'a> {
    /// The game of a gain and a loss.
    pub fn new(gain: &'a dyn Gain, loss: &'a dyn Loss) -> Self {
        Self(Called::new(gain, loss))
    }

    /// Fails if the gain or the loss has returned something that is not a number. From then on no
    /// node moves, so ask after every play.
    pub fn status(&self) -> Result<(), GameError> {
        self.0.failure.get().cloned().map_or(Ok(()), Err)
    }

    /// A node's gain and loss, and the moves that it is allowed with their payoffs.
    pub fn explain(&self, profile: &Profile, node: u32) -> Explanation {
        let (gain, loss) = self.0.evaluate(profile.labels(node), &profile.others(node));
        Explanation::new(
            node,
            gain,
            loss,
            self.offers(profile, node, &mut Turn::default()).collect(),
        )
    }

    fn offers<'t>(
        &self,
        profile: &Profile,
        node: u32,
        Turn { moves, calls, .. }: &'t mut Turn,
    ) -> impl Iterator<Item = (Action, f64)> + use<'t> {
        self.0.price_node(profile.others(node), Listing::All, moves, calls);
        allowed(moves)
    }
}

impl std::fmt::Debug for Formation<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Formation").finish_non_exhaustive()
    }
}

impl<'a> Game for Formation<'a> {
    type State = Profile<'a>;
    type Move = Action;
    type Scratch = Turn;

    fn players(&self, profile: &Profile) -> usize {
        profile.graph().node_count()
    }

    fn utility(&self, profile: &Profile, node: u32) -> f64 {
        profile.utility(node, self.0.gain, self.0.loss)
    }

    fn best_move(&self, profile: &Profile, node: u32, turn: &mut Turn) -> Option<(Action, f64)> {
        let best = self.offers(profile, node, turn).reduce(better);
        best.filter(|best| best.1 > 0.0 && self.status().is_ok())
    }

    fn apply(&self, profile: &mut Profile, node: u32, &action: &Action) {
        profile.apply(node, action);
    }

    fn affected(&self, profile: &Profile, node: u32, _: &Action, mut wake: impl FnMut(u32)) {
        wake(node);
        profile.graph().neighbors(node).iter().copied().for_each(wake);
    }

    fn moves(&self, profile: &Profile, node: u32, turn: &mut Turn) -> Option<Vec<(Action, f64)>> {
        Some(self.offers(profile, node, turn).filter(|_| self.status().is_ok()).collect())
    }

    fn always_ends(&self) -> bool {
        self.0.has_potential()
    }
}

impl<'a> Groups for Formation<'a> {
    fn labels<'s>(&self, profile: &'s Profile<'a>, node: u32) -> &'s [u32] {
        profile.labels(node)
    }

    fn neighbors<'s>(&'s self, profile: &'s Profile<'a>, node: u32) -> &'s [u32] {
        profile.graph().neighbors(node)
    }

    fn step(&self, _: &Profile, _: u32, action: Action) -> Action {
        action
    }
}
