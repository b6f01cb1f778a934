//! Any game on labels, with only the moves that keep the constraints.

use std::sync::Arc;

use nashnet_utility::forms::{Labelled, significant};
use nashnet_utility::kernel::Tally;
use nashnet_utility::{Action, Explanation, Game, GameError, Groups};

use super::limits::Limits;
use super::players::Players;
use crate::deviation::better;
use crate::erased::{DynLevel, Position};

/// In a search, a player tries at most this many communities that it has no link to.
const UNLINKED: usize = 128;

/// The constraints on the players of one level.
#[derive(Clone)]
pub(crate) struct Rules {
    pub(super) players: Arc<Players>,
    pub(super) limits: Limits,
    /// If given, a cannot-link may be broken at this cost.
    pub(super) penalty: Option<f64>,
    /// Whether the search moves groups of players too.
    pub(crate) multilevel: bool,
}

impl Rules {
    /// Makes one player of those with the same label, which is below `count`.
    pub(crate) fn contract(&self, labels: &[u32], count: usize) -> Self {
        Self { players: self.players.contract(labels, count).into(), ..*self }
    }

    /// Only the limits that single nodes already meet, and that merging can keep.
    pub(super) fn upper(&self) -> Self {
        Self { limits: Limits { min_size: 1, count: None, ..self.limits }, ..self.clone() }
    }

    /// The game of a gain on these players.
    pub(super) fn on<'a, 'g>(&'a self, gain: &'a DynLevel<'g>) -> Restricted<'a, 'g> {
        let Self { ref players, limits, penalty, .. } = *self;
        Restricted { gain, players, limits, penalty, is_final: false, surplus: &[] }
    }
}

/// What the constraints count in one community: its nodes, and its pinned players.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub(super) size: usize,
    pinned: u32,
}

/// The game without constraints, and the counts of its communities.
pub(super) struct State<'a> {
    pub(super) free: Box<dyn Position + 'a>,
    pub(super) communities: Vec<Counts>,
}

impl State<'_> {
    /// A player's label in a partition.
    pub(super) fn label(&self, player: u32) -> u32 {
        self.free.labels(player)[0]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Restricted<'a, 'g> {
    pub(super) gain: &'a DynLevel<'g>,
    pub(super) players: &'a Players,
    pub(super) limits: Limits,
    pub(super) penalty: Option<f64>,
    /// Whether the play is to prove an equilibrium, and so must look at every move.
    pub(super) is_final: bool,
    /// The players that are not split off a community to be alone at a loss. It may be empty.
    pub(super) surplus: &'a [bool],
}

impl<'a> Restricted<'a, '_> {
    /// The state of a partition.
    pub(super) fn state(&self, labels: Vec<u32>) -> State<'a> {
        self.state_of(self.gain.partition(labels, 0), 0)
    }

    /// Counts the communities of a position, and at least those below `count`.
    pub(super) fn state_of(&self, free: Box<dyn Position + 'a>, count: usize) -> State<'a> {
        let mut state = State { free, communities: vec![Counts::default(); count] };
        self.players.all().for_each(|player| self.count(&mut state, player, 1));
        state
    }

    /// Each player's label in a partition.
    pub(super) fn partition(&self, state: &State) -> Vec<u32> {
        self.players.all().map(|player| state.label(player)).collect()
    }

    /// Adds a player to its communities' counts, or with a negative sign takes it out.
    fn count(&self, State { free, communities }: &mut State, player: u32, sign: i8) {
        let pinned = i32::from(sign) * i32::from(self.players.pinned[player as usize]);
        for &label in free.labels(player) {
            communities.resize(communities.len().max(label as usize + 1), Counts::default());
            let counts = &mut communities[label as usize];
            counts.size =
                counts.size.wrapping_add_signed(isize::from(sign) * self.size(player) as isize);
            counts.pinned = counts.pinned.wrapping_add_signed(pinned);
        }
    }

    /// Moves a player of a partition to another label, whether or not that is allowed.
    pub(super) fn put(&self, state: &mut State<'a>, player: u32, to: u32) {
        let from = state.label(player);
        if from != to {
            self.apply(state, player, &Action::Switch { from, to });
        }
    }

    pub(super) fn size(&self, player: u32) -> usize {
        self.players.sizes[player as usize]
    }

    /// Sums a player's links by community.
    pub(super) fn tally(&self, state: &State<'a>, player: u32, tally: &mut Tally) {
        state.free.tally(self.gain.tables().row(player), tally);
    }

    /// What a player gains in another community, or with none alone, given its links to its own
    /// and to that one.
    pub(super) fn payoff(
        &self,
        state: &State<'a>,
        player: u32,
        to: Option<u32>,
        links: [i64; 2],
    ) -> f64 {
        let payoff = state.free.payoff(player, to, links);
        self.penalty.map_or(payoff, |penalty| {
            let [here, there] = [Some(state.label(player)), to]
                .map(|label| label.map_or(0, |label| self.conflicts(state, player, label).count()));
            significant(payoff + penalty * (here as f64 - there as f64), payoff.abs())
        })
    }

    /// The same, from the player's row.
    pub(super) fn price(&self, state: &State<'a>, player: u32, to: Option<u32>) -> f64 {
        let row = self.gain.tables().row(player);
        let links = [Some(state.label(player)), to];
        self.payoff(
            state,
            player,
            to,
            links.map(|l| row.affinity_to(|v| Some(state.label(v)) == l)),
        )
    }

    /// The members of a community with which a player has a cannot-link.
    fn conflicts(&self, state: &State<'a>, player: u32, label: u32) -> impl Iterator<Item = &u32> {
        let apart = self.players.apart[player as usize].iter();
        apart.filter(move |&&other| state.free.labels(other).contains(&label))
    }

    fn is_barred(&self, state: &State<'a>, player: u32, label: u32) -> bool {
        self.penalty.is_none() && self.conflicts(state, player, label).next().is_some()
    }

    /// Whether a player's community meets the constraints, as far as that player can tell.
    pub(super) fn is_valid_at(&self, state: &State<'a>, player: u32) -> bool {
        let label = state.label(player);
        let own = state.communities[label as usize];
        self.limits.allows_size(own.size)
            && own.pinned <= 1
            && !self.is_barred(state, player, label)
    }

    fn left_behind(&self, state: &State<'a>, player: u32, label: u32) -> usize {
        state.communities[label as usize].size - self.size(player)
    }

    /// Whether another community, which has members, can take a player.
    fn may_join(&self, state: &State<'a>, player: u32, label: u32) -> bool {
        let host = state.communities[label as usize];
        host.size > 0
            && host.size + self.size(player) <= self.limits.max_size
            && !(self.players.pinned[player as usize] && host.pinned > 0)
            && !self.is_barred(state, player, label)
    }

    /// The communities among `labels` that can take a player, with their payoffs. `tally` holds the
    /// player's links.
    fn joins(
        &self,
        state: &State<'a>,
        player: u32,
        tally: &Tally,
        labels: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = (u32, f64)> {
        let own = state.label(player);
        let inside = tally.get(own);
        let allowed = labels.filter(move |&to| to != own && self.may_join(state, player, to));
        allowed.map(move |to| (to, self.payoff(state, player, Some(to), [inside, tally.get(to)])))
    }

    /// The first of the best [`joins`](Self::joins) among the neighbours' labels and some `more`,
    /// whether or not it pays.
    pub(super) fn best_join(
        &self,
        state: &State<'a>,
        player: u32,
        tally: &mut Tally,
        more: impl Iterator<Item = u32>,
    ) -> Option<(u32, f64)> {
        self.tally(state, player, tally);
        self.joins(state, player, tally, tally.sums().map(|sum| sum.0).chain(more)).reduce(better)
    }

    /// Whether a node that holds a set of labels may make a move.
    fn allows(&self, state: &State<'a>, node: u32, action: Action) -> bool {
        let may_leave = |from: u32| {
            let kept = state.free.labels(node).iter().copied().filter(|&label| label != from);
            let held = || kept.clone().chain(action.joins());
            let shares = |other| held().any(|label| state.free.labels(other).contains(&label));
            let rest = self.left_behind(state, node, from);
            self.limits.may_leave(rest)
                && (action != Action::Alone(from) || self.limits.may_split(1, rest))
                && self.players.must_share.iter().flat_map(|pairs| pairs.of(node)).all(shares)
        };
        action.leaves().is_none_or(may_leave)
            && action.joins().is_none_or(|to| self.may_join(state, node, to))
    }

    /// Offers each allowed move. In a partition they are going alone, then the communities of the
    /// earliest neighbours. A player who would rather be alone than anywhere near, and may not, is
    /// also offered the best community with no link to it. With a pairwise gain no such community
    /// beats being alone.
    fn offers(
        &self,
        state: &State<'a>,
        player: u32,
        tally: &mut Tally,
        offer: &mut dyn FnMut(Action, f64),
    ) {
        if self.players.must_share.is_some() {
            let all = state.free.explanation(player);
            let allowed = all.alternatives().iter().filter(|own| self.allows(state, player, own.0));
            return allowed.for_each(|&(action, payoff)| offer(action, payoff));
        }
        let from = state.label(player);
        let rest = self.left_behind(state, player, from);
        if !self.limits.may_leave(rest) {
            return;
        }
        self.tally(state, player, tally);
        let alone =
            if rest > 0 { self.payoff(state, player, None, [tally.get(from), 0]) } else { 0.0 };
        let may_go_alone = rest > 0 && self.limits.may_split(self.size(player), rest);
        if may_go_alone {
            offer(Action::Alone(from), alone);
        }
        let mut best = 0f64;
        for (to, payoff) in self.joins(state, player, tally, tally.sums().map(|sum| sum.0)) {
            offer(Action::Switch { from, to }, payoff);
            best = best.max(payoff);
        }
        if alone > best && !may_go_alone {
            let count = state.communities.len();
            let tried = if self.is_final { count } else { count.min(UNLINKED) };
            let first = if tried < count { player as usize } else { 0 };
            let labels = (first..first + tried).map(|label| (label % count) as u32);
            let far = self.joins(state, player, tally, labels);
            if let Some((to, payoff)) = far.reduce(better).filter(|far| far.1 > best) {
                offer(Action::Switch { from, to }, payoff);
            }
        }
    }
}

/// An integer in the order of the payoffs, for sorting.
pub(super) fn rank(payoff: f64) -> i64 {
    let bits = (payoff + 0.0).to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

impl<'a> Game for Restricted<'a, '_> {
    type State = State<'a>;
    type Move = Action;
    type Scratch = Tally;

    fn players(&self, _: &State<'a>) -> usize {
        self.players.len()
    }

    fn utility(&self, state: &State<'a>, player: u32) -> f64 {
        state.free.utility(player)
    }

    fn best_move(
        &self,
        state: &State<'a>,
        player: u32,
        tally: &mut Tally,
    ) -> Option<(Action, f64)> {
        if self.players.must_share.is_some() {
            let best = state.free.best_move(player)?;
            if self.allows(state, player, best.0) {
                return Some(best);
            }
        }
        let mut best = (None, 0.0);
        self.offers(state, player, tally, &mut |action, payoff| {
            best = better(best, (Some(action), payoff))
        });
        best.0.filter(|_| state.free.status().is_ok()).map(|action| (action, best.1))
    }

    fn apply(&self, state: &mut State<'a>, player: u32, &action: &Action) {
        self.count(state, player, -1);
        state.free.apply(player, action);
        self.count(state, player, 1);
    }

    /// A node with a set of labels may have a further move.
    fn affected(&self, _: &State<'a>, player: u32, _: &Action, wake: impl FnMut(u32)) {
        let again = self.players.must_share.is_some().then_some(player);
        self.gain.tables().neighbors(player).iter().copied().chain(again).for_each(wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.gain.tables().is_hub(player)
    }

    fn moves(
        &self,
        state: &State<'a>,
        player: u32,
        tally: &mut Tally,
    ) -> Option<Vec<(Action, f64)>> {
        let mut moves = Vec::new();
        self.offers(state, player, tally, &mut |action, payoff| moves.push((action, payoff)));
        moves.retain(|offer| offer.1 > f64::NEG_INFINITY);
        Some(moves)
    }

    fn always_ends(&self) -> bool {
        self.gain.always_ends()
    }
}

impl<'a> Groups for Restricted<'a, '_> {
    fn labels<'s>(&self, state: &'s State<'a>, player: u32) -> &'s [u32] {
        state.free.labels(player)
    }

    fn neighbors<'s>(&'s self, _: &'s State<'a>, player: u32) -> &'s [u32] {
        self.gain.tables().neighbors(player)
    }

    fn step(&self, _: &State<'a>, _: u32, action: Action) -> Action {
        action
    }
}

impl<'a> Labelled for Restricted<'a, '_> {
    fn action(&action: &Action) -> Action {
        action
    }

    fn explanation(&self, state: &State<'a>, player: u32, tally: &mut Tally) -> Explanation {
        let moves = self.moves(state, player, tally).unwrap_or_default();
        let free = state.free.explanation(player);
        Explanation::new(player, free.gain(), free.loss(), moves)
    }

    fn value(&self, state: &State<'a>) -> f64 {
        state.free.value()
    }

    fn status(&self) -> Result<(), GameError> {
        self.gain.status()
    }

    fn may_split(&self, state: &State<'a>, label: u32, piece: &[u32]) -> bool {
        let size = piece.iter().map(|&player| self.size(player)).sum();
        let mut tied = piece
            .iter()
            .flat_map(|&node| self.players.must_share.iter().flat_map(move |pairs| pairs.of(node)));
        let loses = |player| {
            let alone = state.free.explanation(player).payoff(Action::Alone(label));
            alone.is_some_and(|payoff| payoff < 0.0)
        };
        self.limits.may_split(size, state.communities[label as usize].size - size)
            && tied.all(|other| piece.binary_search(&other).is_ok())
            && !matches!(*piece, [one] if self.surplus.get(one as usize) == Some(&true) && loses(one))
    }
}

/// Renumbers labels from 0 in the order of their first players, and returns how many there are.
pub(super) fn renumber(labels: &mut [u32]) -> usize {
    let mut numbers = vec![u32::MAX; labels.iter().max().map_or(0, |&last| last as usize + 1)];
    let mut count = 0;
    for label in labels {
        let number = &mut numbers[*label as usize];
        if *number == u32::MAX {
            (*number, count) = (count, count + 1);
        }
        *label = *number;
    }
    count as usize
}
