//! The summed game in which each player holds one label.

use super::state::{SummedLevel, SummedState, TermView};
use super::switches::{Switch, wake_threshold};
use super::turn::Turn;
use super::units::Units;
use crate::search::level::Labelled;
use crate::{Action, Explanation, Game, GameError, Groups};

pub(crate) struct OneLabel<'l, 'a>(pub(crate) &'l SummedLevel<'a>);

impl Game for OneLabel<'_, '_> {
    type State = SummedState;
    type Move = Switch;
    type Scratch = Turn;

    const AFFECTS_NEIGHBORS: bool = true;

    fn players(&self, _: &SummedState) -> usize {
        self.0.tables.links.node_count()
    }

    fn utility(&self, state: &SummedState, player: u32) -> f64 {
        let alone = self.step(state, player, Action::Alone(self.labels(state, player)[0]));
        self.0.paid(state, player, alone)
    }

    fn best_move(
        &self,
        state: &SummedState,
        player: u32,
        turn: &mut Turn,
    ) -> Option<(Switch, f64)> {
        self.respond(state, player, &[], turn).0
    }

    #[inline]
    fn apply(&self, state: &mut SummedState, player: u32, step: &Switch) {
        let (to, (labels, terms)) = (step.to.unwrap_or(state.labels.label_count()), state.edit());
        for (term, sums) in self.0.terms().zip(terms) {
            let links = self.0.in_term(term, TermView(labels, sums), player, *step).links;
            term.shift(sums, step.from, -1, term.tables.cell(player), -Units::FINER * links[0]);
            term.shift(sums, to, 1, term.tables.cell(player), Units::FINER * links[1]);
            if !self.0.plain {
                term.finish(sums, player, [Some(step.from), Some(to)]);
            }
        }
        state.labels.put(player, to);
    }

    #[inline]
    fn affected(&self, _: &SummedState, player: u32, _: &Switch, wake: impl FnMut(u32)) {
        self.0.tables.links.neighbors(player).iter().copied().for_each(wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.0.tables.links.is_hub(player)
    }

    fn moves(
        &self,
        state: &SummedState,
        player: u32,
        turn: &mut Turn,
    ) -> Option<Vec<(Switch, f64)>> {
        let mut moves = Vec::new();
        self.0.offer_switches(state, player, turn, |step, payoff| moves.push((step, payoff)));
        // After a failure no node moves.
        Some(if self.0.status().is_ok() { moves } else { Vec::new() })
    }

    fn always_ends(&self) -> bool {
        true
    }

    fn respond(
        &self,
        state: &SummedState,
        player: u32,
        upcoming: &[u32],
        turn: &mut Turn,
    ) -> (Option<(Switch, f64)>, u8) {
        let (level, tables, labels) = (self.0, &*self.0.tables, state.labels.cells());
        tables.links.prefetch(upcoming, labels);
        if let Some(&next) = upcoming.get(1) {
            state.first.cells().prefetch(labels[next as usize]);
        }
        if !level.plain {
            let mut best = None::<(Switch, f64)>;
            let link = level.offer_switches(state, player, turn, |step, payoff| {
                best = best.filter(|best| best.1 >= payoff).or(Some((step, payoff)));
            });
            return match best.filter(|_| level.failure.get().is_none()) {
                Some(best) if best.1 <= 0.0 => (None, wake_threshold(-best.1, link)),
                best => (best, 1),
            };
        }
        let (player, label) =
            (level.player(player, &labels[player as usize..][..1]), |v| labels[v as usize]);
        level.best_switch(state.first.cells(), player, label, turn)
    }

    #[inline]
    fn anticipate(&self, state: &SummedState, player: u32, step: &Switch) {
        self.0.tables.prefetch(player);
        state.first.cells().prefetch(step.from);
        state.first.cells().prefetch(step.to.unwrap_or(step.from));
    }

    #[inline]
    fn recheck(
        &self,
        state: &SummedState,
        player: u32,
        step: Switch,
        _: &mut Turn,
    ) -> Option<(Switch, f64)> {
        let payoff = self.0.switch_payoff(state, player, step);
        (payoff > 0.0).then_some((step, payoff))
    }
}

impl Groups for OneLabel<'_, '_> {
    fn labels<'s>(&self, state: &'s SummedState, player: u32) -> &'s [u32] {
        state.labels.get(player)
    }

    fn neighbors<'s>(&'s self, _: &SummedState, player: u32) -> &'s [u32] {
        self.0.tables.links.neighbors(player)
    }

    fn step(&self, state: &SummedState, player: u32, action: Action) -> Switch {
        let (row, labels) = (self.0.tables.links.row(player), state.labels.cells());
        let (from, to) = (labels[player as usize], action.joins());
        let links = [Some(from), to].map(|l| row.affinity_to(|v| Some(labels[v as usize]) == l));
        Switch { from, to, links }
    }

    fn partners(
        &self,
        state: &SummedState,
        label: u32,
        members: &[u32],
        turn: &mut Turn,
    ) -> Vec<(u32, f64)> {
        self.0.partners(state, label, members, turn)
    }
}

impl Labelled for OneLabel<'_, '_> {
    fn is_local(&self) -> bool {
        self.0.is_local()
    }

    fn action(step: &Switch) -> Action {
        Action::toward(step.from, step.to)
    }

    fn explanation(&self, state: &SummedState, player: u32, turn: &mut Turn) -> Explanation {
        let mut moves = Vec::new();
        let offer = |step, payoff| moves.push((Self::action(&step), payoff));
        self.0.offer_switches(state, player, turn, offer);
        Explanation::new(player, self.utility(state, player), 0.0, moves)
    }

    fn value(&self, state: &SummedState) -> f64 {
        self.0.total(state)
    }

    fn status(&self) -> Result<(), GameError> {
        self.0.status()
    }
}
