//! The game of partitions in which only moves that keep the constraints are allowed.

use nashnet_utility::forms::{Labelled, significant};
use nashnet_utility::kernel::Tally;
use nashnet_utility::{Action, Explanation, Game, GameError, Groups};

use super::erased::{AnyLevel, AnyState};
use super::limits::Limits;
use super::players::Players;

/// In a search, a player tries at most this many communities that it has no link to.
const UNLINKED: usize = 128;

/// A level with its players' constraints.
pub(super) struct Constrained<'g> {
    pub(super) gain: Box<dyn AnyLevel<'g> + 'g>,
    pub(super) players: Players,
}

impl Constrained<'_> {
    /// Makes one player of those with the same label, which is below `count`.
    pub(super) fn contract(&self, labels: &[u32], count: usize) -> Self {
        Self {
            gain: self.gain.contract(labels, count),
            players: self.players.contract(labels, count),
        }
    }

    pub(super) fn all(&self) -> std::ops::Range<u32> {
        0..self.players.len() as u32
    }
}

/// What the constraints count in one community: its nodes, and its pinned players.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub(super) size: usize,
    pinned: u32,
}

pub(super) struct State<'a> {
    gain: Box<dyn AnyState + 'a>,
    labels: Vec<u32>,
    pub(super) communities: Vec<Counts>,
}

impl State<'_> {
    #[inline]
    pub(super) fn labels(&self) -> &[u32] {
        &self.labels
    }

    #[inline]
    pub(super) fn label(&self, player: u32) -> u32 {
        self.labels()[player as usize]
    }

    pub(super) fn into_labels(self) -> Vec<u32> {
        self.labels
    }
}

#[derive(Clone, Copy)]
pub(super) struct Bounded<'a, 'g> {
    pub(super) level: &'a Constrained<'g>,
    pub(super) limits: Limits,
    /// If given, a player sees only those with the same label here.
    pub(super) within: Option<&'a [u32]>,
    /// If given, a cannot-link may be broken at this cost.
    pub(super) penalty: Option<f64>,
    /// Whether the search moves groups of players too.
    pub(super) multilevel: bool,
    /// Whether the play is to prove an equilibrium, and so must look at every move.
    pub(super) exact: bool,
}

impl<'a> Bounded<'a, '_> {
    pub(super) fn state(&self, labels: Vec<u32>) -> State<'a> {
        let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
        self.state_below(labels, count)
    }

    pub(super) fn state_below(&self, labels: Vec<u32>, count: usize) -> State<'a> {
        let gain = self.level.gain.state_below(labels.clone(), count);
        let mut state = State { gain, labels, communities: vec![Counts::default(); count] };
        self.level.all().for_each(|player| self.count(&mut state, player, 1));
        state
    }

    /// Adds a player to its community's counts, or with a negative sign takes it out.
    fn count(&self, state: &mut State, player: u32, sign: i8) {
        let label = state.label(player) as usize;
        let counts = &mut state.communities[label];
        counts.size =
            counts.size.wrapping_add_signed(isize::from(sign) * self.size(player) as isize);
        if self.level.players.pinned[player as usize] {
            counts.pinned = counts.pinned.wrapping_add_signed(sign.into());
        }
    }

    /// Moves a player to another label whether or not that is allowed.
    pub(super) fn put(&self, state: &mut State, player: u32, label: u32) {
        self.count(state, player, -1);
        state.gain.put(player, label);
        state.labels[player as usize] = label;
        self.count(state, player, 1);
    }

    pub(super) fn size(&self, player: u32) -> usize {
        self.level.players.sizes[player as usize]
    }

    /// Sums a player's links by community.
    pub(super) fn tally(&self, state: &State<'a>, player: u32, tally: &mut Tally) {
        let row = self.level.gain.tables().row(player);
        tally.reset(row.neighbors().len());
        row.for_each(|other, affinity| {
            if self.within.is_none_or(|labels| labels[other as usize] == labels[player as usize]) {
                tally.add(state.label(other), affinity);
            }
        });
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
        let payoff = state.gain.payoff(player, to, links);
        self.penalty.map_or(payoff, |penalty| {
            let [here, there] = [Some(state.label(player)), to]
                .map(|label| label.map_or(0, |label| self.conflicts(state, player, label).count()));
            significant(payoff + penalty * (here as f64 - there as f64), payoff.abs())
        })
    }

    /// The same, from the player's row.
    pub(super) fn price(&self, state: &State<'a>, player: u32, to: Option<u32>) -> f64 {
        let row = self.level.gain.tables().row(player);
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
        let (apart, labels) = (&self.level.players.apart[player as usize], state.labels());
        apart.iter().filter(move |&&other| labels[other as usize] == label)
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

    fn left_behind(&self, state: &State<'a>, player: u32) -> usize {
        state.communities[state.label(player) as usize].size - self.size(player)
    }

    /// Whether another community, which has members, can take a player.
    fn may_join(&self, state: &State<'a>, player: u32, label: u32) -> bool {
        let host = state.communities[label as usize];
        label != state.label(player)
            && host.size > 0
            && host.size + self.size(player) <= self.limits.max_size
            && !(self.level.players.pinned[player as usize] && host.pinned > 0)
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
        let inside = tally.get(state.label(player));
        let allowed = labels.filter(move |&to| self.may_join(state, player, to));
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

    /// Offers each allowed move: going alone, then the communities of the earliest neighbours. A
    /// player who would rather be alone than anywhere near, and may not, is also offered the best
    /// community with no link to it. With a pairwise gain no such community beats being alone.
    fn offers(
        &self,
        state: &State<'a>,
        player: u32,
        tally: &mut Tally,
        mut offer: impl FnMut(Action, f64),
    ) {
        let (from, rest) = (state.label(player), self.left_behind(state, player));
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
            let tried = if self.exact { count } else { count.min(UNLINKED) };
            let first = if tried < count { player as usize } else { 0 };
            let labels = (first..first + tried).map(|label| (label % count) as u32);
            let far = self.joins(state, player, tally, labels);
            if let Some((to, payoff)) = far.reduce(better).filter(|far| far.1 > best) {
                offer(Action::Switch { from, to }, payoff);
            }
        }
    }
}

/// The second only if it pays more.
pub(super) fn better<T>(first: (T, f64), second: (T, f64)) -> (T, f64) {
    if second.1 > first.1 { second } else { first }
}

/// An integer in the order of the payoffs, for sorting.
pub(super) fn rank(payoff: f64) -> i64 {
    let bits = (payoff + 0.0).to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

impl<'a> Game for Bounded<'a, '_> {
    type State = State<'a>;
    type Move = Action;
    type Scratch = Tally;

    fn players(&self, _: &State<'a>) -> usize {
        self.level.players.len()
    }

    fn utility(&self, state: &State<'a>, player: u32) -> f64 {
        state.gain.utility(player)
    }

    fn best_move(
        &self,
        state: &State<'a>,
        player: u32,
        tally: &mut Tally,
    ) -> Option<(Action, f64)> {
        let mut best = (None, 0.0);
        self.offers(state, player, tally, |action, payoff| {
            best = better(best, (Some(action), payoff))
        });
        best.0.filter(|_| self.status().is_ok()).map(|action| (action, best.1))
    }

    fn apply(&self, state: &mut State<'a>, player: u32, action: &Action) {
        let label = action.joins().unwrap_or_else(|| {
            state.communities.push(Counts::default());
            state.communities.len() as u32 - 1
        });
        self.put(state, player, label);
    }

    fn affected(&self, _: &State<'a>, player: u32, _: &Action, wake: impl FnMut(u32)) {
        self.level.gain.tables().neighbors(player).iter().copied().for_each(wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.level.gain.tables().is_hub(player)
    }

    fn moves(
        &self,
        state: &State<'a>,
        player: u32,
        tally: &mut Tally,
    ) -> Option<Vec<(Action, f64)>> {
        let mut moves = Vec::new();
        self.offers(state, player, tally, |action, payoff| moves.push((action, payoff)));
        moves.retain(|offer| offer.1 > f64::NEG_INFINITY);
        Some(moves)
    }

    fn always_ends(&self) -> bool {
        self.level.gain.always_ends()
    }
}

impl<'a> Groups for Bounded<'a, '_> {
    fn labels<'s>(&self, state: &'s State<'a>, player: u32) -> &'s [u32] {
        std::slice::from_ref(&state.labels()[player as usize])
    }

    fn neighbors<'s>(&'s self, _: &'s State<'a>, player: u32) -> &'s [u32] {
        self.level.gain.tables().neighbors(player)
    }

    fn step(&self, _: &State<'a>, _: u32, action: Action) -> Action {
        action
    }
}

impl<'a> Labelled for Bounded<'a, '_> {
    fn action(&action: &Action) -> Action {
        action
    }

    fn explanation(&self, state: &State<'a>, player: u32, tally: &mut Tally) -> Explanation {
        let moves = self.moves(state, player, tally).unwrap_or_default();
        let (gain, loss) = state.gain.gain_and_loss(player);
        Explanation::new(player, gain, loss, moves)
    }

    fn value(&self, state: &State<'a>) -> f64 {
        state.gain.value()
    }

    fn status(&self) -> Result<(), GameError> {
        self.level.gain.status()
    }

    fn may_split(&self, state: &State<'a>, label: u32, piece: &[u32]) -> bool {
        let size = piece.iter().map(|&player| self.size(player)).sum();
        self.limits.may_split(size, state.communities[label as usize].size - size)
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
