//! The summed game in which each node holds a set of labels.

use rayon::prelude::*;

use super::entries::correction;
use super::state::{SummedLevel, SummedState, TermState, TermView, common};
use super::switches::{Payoff, wake_threshold};
use super::tables::add;
use super::turn::{Change, Mover, Turn};
use super::view::{Player, View};
use crate::game::significant;
use crate::loss::CountLoss;
use crate::search::level::Labelled;
use crate::{Action, Explanation, Game, GameError, Groups, Loss};

/// A node may join, leave or switch among its neighbours' labels, and with one label go alone.
#[derive(Clone)]
pub struct SummedSets<'a> {
    level: &'a SummedLevel<'a>,
    loss: CountLoss<'a>,
    /// The game of each later term of a sum. The loss is paid in the first only.
    later: Vec<SummedSets<'a>>,
    is_first: bool,
}

/// Lends a thread's memory to work outside a turn.
fn with_turn<T>(work: impl FnOnce(&mut Turn) -> T) -> T {
    thread_local!(static TURN: std::cell::Cell<Option<Box<Turn>>> = Default::default());
    let mut turn = TURN.take().unwrap_or_default();
    let result = work(&mut turn);
    TURN.set(Some(turn));
    result
}

impl<'a> SummedSets<'a> {
    /// The game of a level that is not contracted, with a loss that answers [`Loss::by_count`].
    pub fn new(level: &'a SummedLevel<'a>, loss: &'a dyn Loss) -> Result<Self, GameError> {
        let loss = CountLoss::new(loss)?;
        let term = |level| Self { level, loss: loss.clone(), later: Vec::new(), is_first: false };
        Ok(Self { later: level.later.iter().map(term).collect(), is_first: true, ..term(level) })
    }

    fn games(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.later)
    }

    fn mover<'s, V>(&'s self, state: &'s V, player: Player<'s>) -> Mover<'s, V> {
        Mover { level: self.level, loss: &self.loss, pays: self.is_first, state, player }
    }

    /// Reads a node's links in this term.
    fn gather<'s>(
        &'s self,
        view: &'s TermView<'s>,
        node: u32,
        turn: &mut Turn,
    ) -> Mover<'s, TermView<'s>> {
        let mover = self.mover(view, self.level.player(node, view.0.get(node)));
        turn.gather(&mover);
        if let Some((entries, terms)) = self.level.sparse() {
            let keys = |label: u32| &view.1.keys[label as usize];
            turn.around.replace_links(|l, own| correction(entries.of(node), keys(l), own, &terms));
        }
        mover
    }

    /// An action as a move in this term.
    fn change(&self, view: TermView, node: u32, action: Action) -> Change {
        with_turn(|turn| {
            let mover = self.gather(&view, node, turn);
            let mut change = turn.change(&mover, action);
            // A merge may take a node to a label that no neighbour holds, but that has its keys.
            if let Some(((entries, terms), to)) = self.level.sparse().zip(action.joins()) {
                let links = correction(entries.of(node), &view.1.keys[to as usize], false, &terms);
                change.inner[mover.player.held.len()] = super::Units::FINER * links;
            }
            change
        })
    }

    /// For a plain objective, a node's best move if any pays, and its
    /// [wake threshold](Game::respond).
    #[inline]
    pub fn best_change(
        &self,
        state: &impl View,
        player: Player,
        turn: &mut Turn,
    ) -> (Option<(Action, f64)>, u8) {
        let (mover, mut best) = (&self.mover(state, player), (Action::Join(0), f64::NEG_INFINITY));
        turn.gather(mover);
        let standing = turn.standing(mover);
        turn.offer(mover, standing, |action, payoff| {
            best = if payoff > best.1 { (action, payoff) } else { best };
        });
        self.verdict(best, standing.now - standing.alone, player, turn)
    }

    #[inline]
    fn verdict(
        &self,
        best: (Action, f64),
        gain: f64,
        player: Player,
        turn: &Turn,
    ) -> (Option<(Action, f64)>, u8) {
        if best.1 > 0.0 && self.level.failure.get().is_none() {
            return (Some(best), 1);
        }
        // A neighbour that takes or drops one of several labels changes only a part of its link.
        let link = gain / turn.covered_links(player).max(1.0);
        (None, wake_threshold(-best.1, link / 4.0))
    }

    /// For any objective, a node's gain and all its moves with their payoffs. The turn is left with
    /// the node gathered in the first term.
    fn offers(&self, state: &SummedState, node: u32, turn: &mut Turn) -> (f64, Vec<(Action, f64)>) {
        let (mut gain, mut offers, mut own) = (0.0, Vec::new(), Vec::new());
        let later = self.later.iter().zip(&state.later);
        for (game, sums) in later.chain([(self, &state.first)]) {
            let view = TermView(&state.labels, sums);
            let mover = &game.gather(&view, node, turn);
            let standing = turn.standing(mover);
            gain += standing.now - standing.alone + game.global_gain(sums, mover, turn);
            own.clear();
            turn.offer(mover, standing, |action, payoff| own.push((action, payoff)));
            offers.resize(own.len(), (Action::Join(0), Payoff::default()));
            let held: f64 = mover.player.held.iter().map(|&label| view.worth(label).abs()).sum();
            for (&(action, payoff), offer) in own.iter().zip(&mut offers) {
                let worths = held + action.joins().map_or(0.0, |to| view.worth(to).abs());
                *offer = (action, offer.1.plus(0.0, payoff, worths + 1e4 * standing.now.abs()));
                if !sums.totals.is_empty() {
                    let (change, mut totals) = (turn.change(mover, action), sums.totals.clone());
                    game.shifts((node, mover.player.held), &change, |label, sign, part, links| {
                        let cell = label.map_or(part, |label| view.cell(label));
                        game.level.recount(
                            &mut totals,
                            (cell, sign * i64::from(label.is_some()), part, links),
                        );
                    });
                    let rise = game.level.global(&totals) - sums.global;
                    offer.1 = offer.1.plus(0.0, rise, 4.0 * sums.global.abs());
                }
            }
        }
        let offers = offers.into_iter().map(|(action, payoff)| (action, payoff.get()));
        (gain, offers.filter(|offer| offer.1 > f64::NEG_INFINITY).collect())
    }

    /// What the node that was gathered adds to the worth of this term's totals, over being alone.
    fn global_gain(&self, sums: &TermState, mover: &Mover<TermView>, turn: &Turn) -> f64 {
        if sums.totals.is_empty() {
            return 0.0;
        }
        let (Player { cell, held, .. }, mut totals) = (mover.player, sums.totals.clone());
        let part = self.level.part(cell, held.len());
        for (&label, inner) in held.iter().zip(&turn.around.inner) {
            self.level.recount(&mut totals, (sums.cells().cell(label), -1, &part, -inner));
        }
        self.level.recount(&mut totals, (cell, 0, cell, 0));
        sums.global - self.level.global(&totals)
    }

    /// Visits each community that a move changes: its label, the sign and the part that are added to
    /// its cell, and the further inner affinity. A new community has no label yet.
    fn shifts(
        &self,
        (node, held): (u32, &[u32]),
        Change { action, inner, .. }: &Change,
        mut visit: impl FnMut(Option<u32>, i64, &[i64], i64),
    ) {
        let count = action.count_after(held.len());
        let [old, new] =
            [held.len(), count].map(|n| self.level.part(self.level.tables.cell(node), n));
        let mut change = new.clone();
        add(&mut change, -1, &old);
        for (&label, &inner) in held.iter().zip(inner) {
            if Some(label) == action.leaves() {
                visit(Some(label), -1, &old, inner);
            } else if inner != 0 || old != new {
                visit(Some(label), 1, &change, inner);
            }
        }
        if !matches!(action, Action::Leave(_)) {
            visit(action.joins(), 1, &new, inner[held.len()]);
        }
    }

    /// A node's terms in the potential: the dilution of its links, less its loss. A link between
    /// two nodes with several labels counts at the higher one.
    pub fn terms(&self, state: &impl View, node: u32, Player { row, held, .. }: Player) -> f64 {
        let (overlap, mut dilution) = (&self.level.overlap, 0.0);
        if held.len() > 1 && !overlap.dilution.is_empty() {
            row.for_each(|other, affinity| {
                let theirs = state.labels().get(other);
                let both = common(held, theirs).count();
                if both > 0 && (theirs.len() == 1 || other < node) {
                    let [both, a, b] =
                        [both, held.len(), theirs.len()].map(|n| overlap.dilution(n));
                    dilution += affinity as f64 * (both - a - b);
                }
            });
        }
        dilution * self.level.tables.units.inner
            - if self.is_first { self.loss.of(held.len()) } else { 0.0 }
    }
}

impl Game for SummedSets<'_> {
    type State = SummedState;
    type Move = Change;
    type Scratch = Turn;

    const AFFECTS_NEIGHBORS: bool = true;

    fn players(&self, _: &SummedState) -> usize {
        self.level.tables.links.node_count()
    }

    fn utility(&self, state: &SummedState, node: u32) -> f64 {
        let gain = |(game, view): (&Self, TermView)| {
            with_turn(|turn| {
                let mover = &game.gather(&view, node, turn);
                let standing = turn.standing(mover);
                standing.now - standing.alone + game.global_gain(view.1, mover, turn)
            })
        };
        let gain: f64 = self.games().zip(state.views()).map(gain).sum();
        gain - self.loss.of(state.labels.get(node).len())
    }

    fn best_move(&self, state: &SummedState, node: u32, turn: &mut Turn) -> Option<(Change, f64)> {
        self.respond(state, node, &[], turn).0
    }

    fn apply(&self, state: &mut SummedState, node: u32, change: &Change) {
        let (labels, terms) = state.edit();
        let (action, new) = (change.action, labels.label_count());
        for (game, sums) in self.games().zip(terms) {
            let later = (!game.is_first).then(|| game.change(TermView(labels, sums), node, action));
            let change = later.as_ref().unwrap_or(change);
            game.shifts((node, labels.get(node)), change, |label, sign, part, links| {
                game.level.shift(sums, label.unwrap_or(new), sign, part, links);
            });
            game.level.finish(sums, node, [action.leaves(), labels.taken(action)]);
        }
        state.labels.apply(node, change.action);
    }

    #[inline]
    fn affected(&self, state: &SummedState, node: u32, _: &Change, mut wake: impl FnMut(u32)) {
        // With several labels, one move may not be all that the node wants.
        if state.labels.get(node).len() > 1 {
            wake(node);
        }
        self.level.tables.links.neighbors(node).iter().copied().for_each(wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.level.tables.links.is_hub(player)
    }

    fn moves(&self, state: &SummedState, node: u32, turn: &mut Turn) -> Option<Vec<(Change, f64)>> {
        let (view, mut offers) = (&state.view(), self.offers(state, node, turn).1);
        offers.retain(|_| self.level.failure.get().is_none());
        let mover = &self.mover(view, self.level.player(node, state.labels.get(node)));
        Some(
            offers
                .into_iter()
                .map(|(action, payoff)| (turn.change(mover, action), payoff))
                .collect(),
        )
    }

    fn always_ends(&self) -> bool {
        true
    }

    fn respond(
        &self,
        state: &SummedState,
        node: u32,
        upcoming: &[u32],
        turn: &mut Turn,
    ) -> (Option<(Change, f64)>, u8) {
        self.level.tables.links.prefetch(upcoming, state.labels.cells());
        if let Some(&next) = upcoming.first().filter(|_| state.labels.has_overlapped()) {
            self.level.tables.links.peek(next, |other| state.labels.prefetch(other));
        }
        let view = &state.view();
        let mover = &self.mover(view, self.level.player(node, state.labels.get(node)));
        let (best, threshold) = if self.level.plain {
            self.best_change(view, mover.player, turn)
        } else {
            let (gain, offers) = self.offers(state, node, turn);
            let best = offers.into_iter().reduce(|a, b| if b.1 > a.1 { b } else { a });
            self.verdict(
                best.unwrap_or((Action::Join(0), f64::NEG_INFINITY)),
                gain,
                mover.player,
                turn,
            )
        };
        (best.map(|(action, payoff)| (turn.change(mover, action), payoff)), threshold)
    }

    fn recheck(
        &self,
        state: &SummedState,
        node: u32,
        change: Change,
        turn: &mut Turn,
    ) -> Option<(Change, f64)> {
        if !self.level.plain {
            return self.best_move(state, node, turn);
        }
        let cells = state.first.cells();
        let (mut payoff, mut size) = (change.terms, change.terms.abs());
        self.shifts((node, state.labels.get(node)), &change, |label, sign, part, links| {
            let (before, after) = match label {
                Some(l) => (cells.worth(l), self.level.worth(cells.cell(l), sign, part, links)),
                None => (0.0, self.level.worth(part, 0, part, 0)),
            };
            payoff += after - before;
            size += (after - before).abs() + 1e-4 * before.abs();
        });
        (significant(payoff, size) > 0.0).then_some((change, payoff))
    }
}

impl Groups for SummedSets<'_> {
    fn labels<'s>(&self, state: &'s SummedState, node: u32) -> &'s [u32] {
        state.labels.get(node)
    }

    fn neighbors<'s>(&'s self, _: &SummedState, node: u32) -> &'s [u32] {
        self.level.tables.links.neighbors(node)
    }

    fn step(&self, state: &SummedState, node: u32, action: Action) -> Change {
        self.change(state.view(), node, action)
    }

    fn partners(
        &self,
        state: &SummedState,
        label: u32,
        members: &[u32],
        turn: &mut Turn,
    ) -> Vec<(u32, f64)> {
        self.level.partners(state, label, members, turn)
    }
}

impl Labelled for SummedSets<'_> {
    fn is_local(&self) -> bool {
        self.level.is_local()
    }

    fn action(change: &Change) -> Action {
        change.action
    }

    fn explanation(&self, state: &SummedState, node: u32, turn: &mut Turn) -> Explanation {
        let (gain, moves) = self.offers(state, node, turn);
        Explanation::new(node, gain, self.loss.of(state.labels.get(node).len()), moves)
    }

    fn value(&self, state: &SummedState) -> f64 {
        // Runs of a fixed length, so that the sum does not depend on the threads.
        let (nodes, view) = ((0..self.players(state) as u32).into_par_iter(), &state.view());
        let terms = |node| -> f64 {
            let held = state.labels.get(node);
            self.games().map(|game| game.terms(view, node, game.level.player(node, held))).sum()
        };
        let runs = nodes.fold_chunks(4096, || 0.0, |sum, node| sum + terms(node));
        self.level.total(state) + runs.collect::<Vec<f64>>().iter().sum::<f64>()
    }

    fn status(&self) -> Result<(), GameError> {
        self.level.status()
    }
}
