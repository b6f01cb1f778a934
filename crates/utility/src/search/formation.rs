use std::sync::OnceLock;

use crate::game::{ROUNDING, significant};
use crate::kernel::TallyOf;
use crate::loss::FREE;
use crate::search::level::{Labelled, Level};
use crate::search::summed::{SumTables, SummedLevel};
use crate::{
    Action, Explanation, Gain, Game, GameError, GraphFacts, Groups, Loss, Others, Profile,
};

/// The formation game for any gain and loss, which it calls once for each move open to a node. The
/// shipped games play it when the gain is neither pairwise nor summed.
///
/// A node may take any of [`Profile::actions`], and among equal payoffs the first wins. After
/// those, a node with one label may go alone.
pub struct Formation<'a> {
    pub(crate) gain: &'a dyn Gain,
    pub(crate) loss: &'a dyn Loss,
    /// Whether a node may only switch or go alone.
    one_label: bool,
    /// The loss, if it is the same whatever the node does.
    fixed_loss: Option<f64>,
    failure: OnceLock<GameError>,
}

/// One thread's memory in a [`Formation`].
#[derive(Debug, Default)]
pub struct Scratch {
    actions: Vec<Action>,
    gains: Vec<f64>,
    pub(crate) weights: TallyOf<f64>,
}

impl<'a> Formation<'a> {
    /// The game of a gain and a loss.
    pub fn new(gain: &'a dyn Gain, loss: &'a dyn Loss) -> Self {
        Self { gain, loss, one_label: false, fixed_loss: None, failure: OnceLock::new() }
    }

    pub(crate) fn one_label(gain: &'a dyn Gain, loss: &'a dyn Loss) -> Self {
        Self { one_label: true, fixed_loss: loss.by_count(1), ..Self::new(gain, loss) }
    }

    /// Fails if the gain or the loss has returned something that is not a number. From then on no
    /// node moves, so ask after every play.
    pub fn status(&self) -> Result<(), GameError> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    /// A node's gain and loss, and the moves that it is allowed with their payoffs.
    pub fn explain(&self, profile: &Profile, node: u32) -> Explanation {
        self.explanation_in(profile, node, &mut Scratch::default())
    }

    pub(crate) fn explanation_in(
        &self,
        profile: &Profile,
        node: u32,
        s: &mut Scratch,
    ) -> Explanation {
        let mut moves = Vec::new();
        let (gain, loss) = self.price(profile, node, s, |action, payoff| {
            moves.extend((payoff > f64::NEG_INFINITY).then_some((action, payoff)));
        });
        Explanation::new(node, gain, loss, moves)
    }

    /// A gain and a loss as they are, or a forbidden pair after recording that one is no number.
    #[inline]
    fn checked(&self, others: &Others, node: u32, gain: f64, loss: f64) -> (f64, f64) {
        let (what, value, expected) = match (gain < f64::INFINITY, loss > f64::NEG_INFINITY) {
            (true, true) => return (gain, loss),
            (false, _) => ("gain", gain, "a number or negative infinity"),
            (true, false) => ("loss", loss, "a number or infinity"),
        };
        let node = others.graph().name(node).into();
        self.failure.get_or_init(|| GameError::Value { what, node, value, expected });
        (f64::NEG_INFINITY, 0.0)
    }

    /// A node's gain and loss with these labels.
    #[inline]
    pub(crate) fn evaluate(&self, node: u32, labels: &[u32], others: &Others) -> (f64, f64) {
        let gain = self.gain.gain(node, labels, others);
        let loss = self.fixed_loss.unwrap_or_else(|| self.loss.loss(node, labels, others));
        self.checked(others, node, gain, loss)
    }

    /// Offers each move with its payoff, and returns the node's present gain and loss.
    fn price(
        &self,
        profile: &Profile,
        node: u32,
        Scratch { actions, gains, weights }: &mut Scratch,
        mut offer: impl FnMut(Action, f64),
    ) -> (f64, f64) {
        let (labels, others) = (profile.labels(node), profile.others(node).tallied(weights));
        let now = self.evaluate(node, labels, &others);
        if self.one_label {
            let targets = others.near().filter(|&to| to != labels[0]);
            actions.clear();
            actions.extend(targets.map(|to| Action::Switch { from: labels[0], to }));
        } else {
            profile.actions(node, actions);
            if !profile.labels.has_room(labels.len()) {
                actions.retain(|action| action.leaves().is_some());
            }
        }
        gains.clear();
        self.gain.gains(node, actions, &others, gains);
        gains.resize(actions.len(), f64::NAN);
        let mut offer = |action, (gain, loss): (f64, f64)| {
            let size = gain.abs() + loss.abs() + now.0.abs() + now.1.abs();
            offer(action, significant((gain - loss) - (now.0 - now.1), size));
        };
        for (&action, &gain) in actions.iter().zip(&*gains) {
            let loss = |labels: &[u32]| self.loss.loss(node, labels, &others);
            let loss = self.fixed_loss.unwrap_or_else(|| others.after(action, loss));
            offer(action, self.checked(&others, node, gain, loss));
        }
        if let &[own] = labels
            && others.size(own) > 0
        {
            offer(Action::Alone(own), self.evaluate(node, &[profile.vacant()], &others));
        }
        now
    }
}

impl Profile<'_> {
    /// A node's gain minus its loss.
    pub fn utility(&self, node: u32, gain: &dyn Gain, loss: &dyn Loss) -> f64 {
        let (labels, others) = (self.labels(node), self.others(node));
        gain.gain(node, labels, &others) - loss.loss(node, labels, &others)
    }

    /// The exact potential, if both functions are locally linear: all gains times the gain's
    /// factor, minus all losses times the loss's (Chen and others 2010, Theorem 1). A summed gain has
    /// its own potential in place of the first part.
    pub fn potential(&self, gain: &dyn Gain, loss: &dyn Loss) -> Option<f64> {
        let (up, down) = (gain.linear_factor()?, loss.linear_factor()?);
        let summed = gain.summed(&GraphFacts::of(self.graph));
        let share = |node| {
            let (labels, others) = (self.labels(node), self.others(node));
            let gain = if summed.is_some() { 0.0 } else { gain.gain(node, labels, &others) };
            up * gain - down * loss.loss(node, labels, &others)
        };
        let shares: f64 = self.graph.nodes().map(share).sum();
        let Some(summed) = summed else { return Some(shares) };
        let level = SummedLevel::new(SumTables::new(self.graph, &*summed).ok()?.into(), &*summed);
        let (game, state) = level.label_sets(&FREE, Some(&self.to_cover())).ok()?;
        Some(shares + game.value(&state))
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
    type Scratch = Scratch;

    fn players(&self, profile: &Profile) -> usize {
        profile.graph().node_count()
    }

    fn utility(&self, profile: &Profile, node: u32) -> f64 {
        profile.utility(node, self.gain, self.loss)
    }

    fn best_move(&self, profile: &Profile, node: u32, s: &mut Scratch) -> Option<(Action, f64)> {
        let mut best: Option<(Action, f64)> = None;
        self.price(profile, node, s, |action, payoff| {
            if payoff > best.map_or(0.0, |best| best.1 * (1.0 + ROUNDING)) {
                best = Some((action, payoff));
            }
        });
        best.filter(|_| self.failure.get().is_none())
    }

    fn apply(&self, profile: &mut Profile, node: u32, &action: &Action) {
        profile.apply(node, action);
    }

    fn affected(&self, profile: &Profile, node: u32, _: &Action, mut wake: impl FnMut(u32)) {
        wake(node);
        profile.graph().neighbors(node).iter().copied().for_each(wake);
    }

    fn moves(&self, profile: &Profile, node: u32, s: &mut Scratch) -> Option<Vec<(Action, f64)>> {
        let mut moves = Vec::new();
        self.price(profile, node, s, |action, payoff| moves.push((action, payoff)));
        moves.retain(|offer| offer.1 > f64::NEG_INFINITY && self.failure.get().is_none());
        Some(moves)
    }

    fn always_ends(&self) -> bool {
        self.gain.linear_factor().and(self.loss.linear_factor()).is_some()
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

impl<'a> Labelled for Formation<'a> {
    fn action(&action: &Action) -> Action {
        action
    }

    fn explanation(&self, profile: &Profile<'a>, node: u32, s: &mut Scratch) -> Explanation {
        self.explanation_in(profile, node, s)
    }

    fn value(&self, profile: &Profile<'a>) -> f64 {
        let utility = |node| profile.utility(node, self.gain, self.loss);
        let welfare = || profile.graph().nodes().map(utility).sum();
        profile.potential(self.gain, self.loss).unwrap_or_else(welfare)
    }

    fn status(&self) -> Result<(), GameError> {
        Formation::status(self)
    }
}
