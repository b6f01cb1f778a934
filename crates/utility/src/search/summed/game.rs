//! The game on a level, with one label or a set of labels for each player.

use rayon::prelude::*;

use super::level::SummedLevel;
use super::state::{SummedState, TermView};
use super::switches::{Switch, wake_threshold};
use super::term::Term;
use super::turn::{Change, Mover, Turn, with_turn};
use super::units::common;
use super::view::{Player, View};
use crate::groups::nearest_labels;
use crate::loss::{CountLoss, FREE};
use crate::search::called::{Called, Listing};
use crate::search::level::{Labelled, Level};
use crate::search::payoff::{Payoff, allowed, better};
use crate::{Action, Explanation, Game, GameError, Groups, Loss};

/// A player may switch to a neighbour's label, and with one label go alone. If the game has sets of
/// labels, it may also join and leave.
#[derive(Clone)]
pub struct SummedGame<'a> {
    level: &'a SummedLevel<'a>,
    /// With sets of labels, their loss. It is none at all if the loss is called.
    sets: Option<CountLoss<'a>>,
    /// With sets of labels, what is called in place of the level's gain and loss.
    called: Option<Called<'a>>,
}

impl<'a> SummedGame<'a> {
    pub(super) fn one_label(level: &'a SummedLevel<'a>) -> Self {
        Self { level, sets: None, called: None }
    }

    /// The game of label sets on a level that is not contracted. Unless a part of the gain is called,
    /// the loss must answer [`Loss::by_count`].
    pub fn new(level: &'a SummedLevel<'a>, loss: &'a dyn Loss) -> Result<Self, GameError> {
        let called = level.called.as_ref().map(|own| own.1.with_loss(loss));
        let sets = CountLoss::new(if called.is_some() { &FREE } else { loss })?;
        Ok(Self { level, sets: Some(sets), called })
    }

    fn called(&self) -> Option<&Called<'a>> {
        self.called.as_ref().or(self.level.called.as_ref().map(|own| &own.1))
    }

    fn loss(&self, labels: usize) -> f64 {
        self.sets.as_ref().map_or(0.0, |loss| loss.of(labels))
    }

    /// [`Mover::fees`] for a node with this many labels.
    #[inline]
    fn fees(&self, held: usize) -> [f64; 3] {
        let now = self.loss(held);
        [self.loss((held - 1).max(1)) - now, 0.0, self.loss(held + 1) - now]
    }

    fn gain_and_loss(&self, state: &SummedState, player: u32) -> (f64, f64) {
        let (mut gain, mut loss) =
            (self.summed_gain(state, player), self.loss(state.labels.get(player).len()));
        if let Some((called, (_, (graph, nodes)))) = self.called().zip(self.level.calls(state)) {
            for &node in called.members(&player) {
                let own = called.evaluate(nodes.labels(node), &nodes.others(graph, node));
                (gain, loss) = (gain + own.0, loss + own.1);
            }
        }
        (gain, loss)
    }

    fn summed_gain(&self, state: &SummedState, player: u32) -> f64 {
        let gain = |(term, view): (&Term, TermView)| {
            with_turn(|turn| term.gain(&term.gather(&view, player, [0.0; 3], turn), turn))
        };
        self.level.terms.iter().zip(state.views()).map(gain).fold(0.0, |sum, gain| sum + gain)
    }

    /// For a plain objective and sets of labels, a node's best move if any pays, and its
    /// [wake threshold](Game::respond).
    #[inline]
    pub fn best_change(
        &self,
        state: &impl View,
        player: Player,
        turn: &mut Turn,
    ) -> (Option<(Action, f64)>, u8) {
        let (term, fees) = (&self.level.terms[0], self.fees(player.held.len()));
        let (mover, mut best) =
            (&Mover { term, state, player, fees }, (Action::Join(0), f64::NEG_INFINITY));
        turn.gather(mover);
        let gain = turn.offer(mover, |action, payoff| {
            best = if payoff > best.1 { (action, payoff) } else { best };
        });
        if best.1 > 0.0 && self.level.failure.get().is_none() {
            return (Some(best), 1);
        }
        (None, wake_threshold(-best.1, turn.link_worth(player, gain)))
    }

    /// Lists a node's moves among sets of labels, with what the summed terms pay. Returns about what a
    /// link is worth to it.
    fn list_changes(&self, state: &SummedState, node: u32, turn: &mut Turn) -> f64 {
        let (held, new, mut own) = (state.labels.get(node), state.labels.label_count(), Vec::new());
        let (mut fees, mut link) = (self.fees(held.len()), 0.0);
        for (term, view) in self.level.terms.iter().zip(state.views()) {
            let mover = &term.gather(&view, node, fees, turn);
            own.clear();
            let size = turn.offer(mover, |action, payoff| own.push((action, payoff))).abs();
            link += turn.link_worth(mover.player, term.gain(mover, turn));
            let size = 1e4 * size + held.iter().map(|&label| view.worth(label).abs()).sum::<f64>();
            turn.moves.resize(own.len(), (Action::Join(0), Payoff::default()));
            for (place, &(action, payoff)) in own.iter().enumerate() {
                let size = size + action.joins().map_or(0.0, |to| view.worth(to).abs());
                let mut trial = term.trial(view.1, turn.moves[place].1.plus(payoff, size));
                if term.totals > 0 {
                    let inner = turn.change(mover, action).inner;
                    term.shifts((node, held), (action, &inner), new, |one| trial.shift_totals(one));
                }
                turn.moves[place] = (action, trial.payoff());
            }
            // The first term pays the loss, and the others must offer the same moves.
            fees = [0.0, 0.0, if fees[2] < f64::INFINITY { 0.0 } else { f64::INFINITY }];
        }
        link
    }

    /// For any gain, leaves all of a player's moves and their payoffs in the turn. Returns about what
    /// a link is worth to it in the summed terms.
    fn list(&self, state: &SummedState, player: u32, turn: &mut Turn) -> f64 {
        let (level, is_group) =
            (self.level, self.called().is_some_and(|called| called.groups.is_some()));
        turn.moves.clear();
        let (listing, link) = match (&self.sets, level.terms.is_empty() && !is_group) {
            (Some(_), true) => (Listing::All, 0.0),
            (None, true) => (Listing::Switches, 0.0),
            (Some(_), false) => (Listing::Given, self.list_changes(state, player, turn)),
            (None, false) => (Listing::Given, level.list_switches(state, player, turn)),
        };
        if let Some((called, (_, nodes))) = self.called().zip(level.calls(state)) {
            let Turn { kernel, moves, calls, .. } = turn;
            if is_group {
                called.price_group(nodes, player, (level.tables(), &kernel.tally), moves, calls);
            } else {
                called.price_node(nodes.1.others(nodes.0, player), listing, moves, calls);
            }
        }
        link
    }

    /// [`Game::respond`] for any gain.
    fn best_listed(
        &self,
        state: &SummedState,
        player: u32,
        turn: &mut Turn,
    ) -> (Option<(Change, f64)>, u8) {
        let link = self.list(state, player, turn);
        let best =
            allowed(&turn.moves).reduce(better).filter(|_| self.level.failure.get().is_none());
        let threshold = match (self.called(), best) {
            // A group's turn is dear, so it waits until a quarter of its neighbours have moved.
            (Some(called), _) if called.groups.is_some() => {
                (self.neighbors(state, player).len() / 4).clamp(1, 64) as u8
            }
            (None, Some(best)) if best.1 <= 0.0 => wake_threshold(-best.1, link),
            _ => 1,
        };
        let change = |action: Action| match (action.leaves(), action.joins()) {
            (Some(from), to) if self.sets.is_none() && !self.level.terms.is_empty() => {
                let links = [turn.inside, to.map_or(0, |to| turn.kernel.tally.get(to))];
                Switch { from, to, links }.into()
            }
            _ => action.into(),
        };
        (best.filter(|best| best.1 > 0.0).map(|best| (change(best.0), best.1)), threshold)
    }

    /// For a plain objective, a node's terms in the potential: the dilution of its links, less its loss.
    pub fn terms(&self, state: &impl View, node: u32, player: Player) -> f64 {
        dilution(&self.level.terms[0], state, node, player) - self.loss(player.held.len())
    }
}

/// The dilution of a node's links. One between two nodes with several labels counts at the higher.
fn dilution(term: &Term, state: &impl View, node: u32, Player { row, held, .. }: Player) -> f64 {
    let (overlap, mut dilution) = (&term.overlap, 0.0);
    if held.len() > 1 && !overlap.dilution.is_empty() {
        row.for_each(|other, affinity| {
            let theirs = state.labels().get(other);
            let both = common(held, theirs).count();
            if both > 0 && (theirs.len() == 1 || other < node) {
                let [both, a, b] = [both, held.len(), theirs.len()].map(|n| overlap.dilution(n));
                dilution += affinity as f64 * (both - a - b);
            }
        });
    }
    dilution * term.tables.units.inner
}

impl Game for SummedGame<'_> {
    type State = SummedState;
    type Move = Change;
    type Scratch = Turn;

    const AFFECTS_NEIGHBORS: bool = true;

    fn players(&self, _: &SummedState) -> usize {
        self.level.tables.links.node_count()
    }

    fn utility(&self, state: &SummedState, player: u32) -> f64 {
        let (gain, loss) = self.gain_and_loss(state, player);
        gain - loss
    }

    fn best_move(
        &self,
        state: &SummedState,
        player: u32,
        turn: &mut Turn,
    ) -> Option<(Change, f64)> {
        self.respond(state, player, &[], turn).0
    }

    fn apply(&self, state: &mut SummedState, player: u32, change: &Change) {
        self.level.apply(state, player, change.action, &change.inner);
    }

    #[inline]
    fn affected(&self, state: &SummedState, player: u32, step: &Change, mut wake: impl FnMut(u32)) {
        // Among sets of labels, one move may not be all that the node wants.
        let has_several = || state.labels.get(player).len() > 1 || step.action.leaves().is_none();
        if self.sets.is_some() && (self.called.is_some() || has_several()) {
            wake(player);
        }
        self.neighbors(state, player).iter().copied().for_each(wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.level.tables.links.is_hub(player)
    }

    fn moves(
        &self,
        state: &SummedState,
        player: u32,
        turn: &mut Turn,
    ) -> Option<Vec<(Change, f64)>> {
        self.list(state, player, turn);
        // After a failure no node moves.
        let moves = allowed(&turn.moves).filter(|_| self.level.failure.get().is_none());
        Some(moves.map(|(action, payoff)| (action.into(), payoff)).collect())
    }

    fn always_ends(&self) -> bool {
        self.called().is_none_or(Called::has_potential)
    }

    fn respond(
        &self,
        state: &SummedState,
        player: u32,
        upcoming: &[u32],
        turn: &mut Turn,
    ) -> (Option<(Change, f64)>, u8) {
        let (links, labels) = (&*self.level.tables.links, state.labels.cells());
        links.prefetch(upcoming, labels);
        match (self.level.only_term(), &self.sets) {
            (Some(term), None) => {
                let (sums, own) = (&state.terms[0], &labels[player as usize..][..1]);
                if let Some(&next) = upcoming.get(1) {
                    sums.cells().prefetch(labels[next as usize]);
                }
                let (player, label) = (term.player(player, own), |other| labels[other as usize]);
                let (best, threshold) =
                    term.best_switch((sums.cells(), Some(sums)), player, label, turn);
                (best.map(|(step, payoff)| (step.into(), payoff)), threshold)
            }
            (Some(term), Some(_)) if term.totals == 0 => {
                if let Some(&next) = upcoming.first().filter(|_| state.labels.has_overlapped()) {
                    links.peek(next, |other| state.labels.prefetch(other));
                }
                let player = term.player(player, state.labels.get(player));
                let state = &TermView(&state.labels, &state.terms[0]);
                let (best, threshold) = self.best_change(state, player, turn);
                let mover = &Mover { term, state, player, fees: self.fees(player.held.len()) };
                (best.map(|(action, payoff)| (turn.change(mover, action), payoff)), threshold)
            }
            _ => self.best_listed(state, player, turn),
        }
    }

    #[inline]
    fn anticipate(&self, state: &SummedState, player: u32, Change { action, .. }: &Change) {
        if let Some((term, sums)) = self.level.terms.first().zip(state.terms.first()) {
            term.tables.prefetch(player);
            action
                .leaves()
                .into_iter()
                .chain(action.joins())
                .for_each(|l| sums.cells().prefetch(l));
        }
    }

    fn recheck(
        &self,
        state: &SummedState,
        player: u32,
        change: Change,
        turn: &mut Turn,
    ) -> Option<(Change, f64)> {
        if self.sets.is_some() && change.inner.is_empty() {
            return self.best_move(state, player, turn);
        }
        // A gain that is called may have been shown an emptied label as that of a player alone.
        let hosts = state.nodes.as_ref().zip(change.action.joins());
        if hosts.is_some_and(|(nodes, to)| nodes.members[to as usize].is_empty()) {
            return None;
        }
        let payoff = self.level.price(state, player, &change);
        (payoff > 0.0).then_some((change, payoff))
    }
}

impl Groups for SummedGame<'_> {
    #[inline]
    fn labels<'s>(&self, state: &'s SummedState, player: u32) -> &'s [u32] {
        state.labels.get(player)
    }

    #[inline]
    fn neighbors<'s>(&'s self, _: &SummedState, player: u32) -> &'s [u32] {
        self.level.tables.links.neighbors(player)
    }

    fn step(&self, _: &SummedState, _: u32, action: Action) -> Change {
        action.into()
    }

    fn partners(
        &self,
        state: &SummedState,
        label: u32,
        members: &[u32],
        turn: &mut Turn,
    ) -> Vec<(u32, f64)> {
        match self.called() {
            Some(_) => nearest_labels(self, state, label, members),
            None => self.level.partners(state, label, members, turn),
        }
    }
}

impl Labelled for SummedGame<'_> {
    /// Through totals or a gain that is called, any move may change everyone's payoffs.
    fn is_local(&self) -> bool {
        self.called().is_none() && !self.level.has_totals()
    }

    fn action(change: &Change) -> Action {
        change.action
    }

    fn explanation(&self, state: &SummedState, player: u32, turn: &mut Turn) -> Explanation {
        let (gain, loss) = self.gain_and_loss(state, player);
        self.list(state, player, turn);
        Explanation::new(player, gain, loss, allowed(&turn.moves).collect())
    }

    fn value(&self, state: &SummedState) -> f64 {
        let (level, players) = (self.level, 0..self.players(state) as u32);
        if !self.always_ends() {
            return players.map(|player| self.utility(state, player)).sum();
        }
        let calls = self.called().zip(level.calls(state));
        let called =
            calls.and_then(|(own, (_, (graph, nodes)))| nodes.potential(graph, own.gain, own.loss));
        let terms = |node| {
            let (held, terms) = (state.labels.get(node), level.terms.iter().zip(state.views()));
            let of = |(term, view): (&Term, TermView)| {
                dilution(term, &view, node, term.player(node, held))
            };
            terms.map(of).sum::<f64>() - self.loss(held.len())
        };
        // Runs of a fixed length, so that the sum does not depend on the threads.
        let holders = (if self.sets.is_some() { players } else { 0..0 }).into_par_iter();
        let runs: Vec<f64> =
            holders.fold_chunks(4096, || 0.0, |sum, node| sum + terms(node)).collect();
        called.unwrap_or(0.0) + level.total(state) + runs.iter().sum::<f64>()
    }

    fn status(&self) -> Result<(), GameError> {
        self.level.status()
    }
}
