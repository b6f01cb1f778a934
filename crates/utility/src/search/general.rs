//! Any gain and loss as a level of the shared search.

use std::sync::Arc;

use nashnet_graph::{Cover, Graph};

use crate::game::significant;
use crate::groups::TRIALS;
use crate::kernel::{Tables, Tally, TallyOf};
use crate::labels::LabelSets;
use crate::loss::FREE;
use crate::others::Shift;
use crate::search::formation::{Formation, Scratch};
use crate::search::level::{Labelled, Level};
use crate::search::mixed::{Mixed, plus};
use crate::search::summed::{self, SummedLevel, SummedSets, SummedState};
use crate::{Action, Explanation, Gain, Game, GameError, Groups, Loss, Potts, Profile};

/// A gain that is called for each move. A group's move pays what its members' utilities change by
/// as they cross over one after another, which is the rise in the potential if there is one.
pub struct GeneralLevel<'a> {
    graph: &'a Graph,
    formation: Arc<Formation<'a>>,
    tables: Tables<'a>,
    /// Each node's player and each player's nodes, unless the players are the nodes.
    groups: Option<(Vec<u32>, Cover)>,
    /// Further terms of the gain, which keep running sums.
    summed: Option<SummedLevel<'a>>,
}

/// The nodes' labels, and the players'.
pub struct GeneralState<'a> {
    profile: Profile<'a>,
    labels: Vec<u32>,
}

impl<'a> GeneralLevel<'a> {
    /// The level of single nodes.
    pub fn new(
        graph: &'a Graph,
        gain: &'a dyn Gain,
        loss: &'a dyn Loss,
    ) -> Result<Self, GameError> {
        let tables = Tables::guide(graph, &Potts::new(0.0)?)?;
        let formation = Formation::one_label(gain, loss).into();
        Ok(Self { graph, formation, tables, groups: None, summed: None })
    }

    /// Adds terms that keep running sums to the level of single nodes.
    pub(super) fn beside(self, summed: SummedLevel<'a>) -> Self {
        Self { summed: Some(summed), ..self }
    }

    fn own_gain_and_loss(
        &self,
        GeneralState { profile, .. }: &GeneralState,
        player: u32,
    ) -> (f64, f64) {
        self.members(&player).iter().fold((0.0, 0.0), |sum, &node| {
            let own = self.formation.evaluate(node, profile.labels(node), &profile.others(node));
            (sum.0 + own.0, sum.1 + own.1)
        })
    }

    fn shift(&self, state: &mut GeneralState, player: u32, to: u32) {
        state.profile.shift(self.members(&player), to);
        state.labels[player as usize] = to;
    }

    fn members<'s>(&'s self, player: &'s u32) -> &'s [u32] {
        self.groups.as_ref().map_or(std::slice::from_ref(player), |all| all.1.members(*player))
    }

    /// Sets the payoff of a player's move to each label. Each member's links are read once for all.
    /// What a member has before it moves is asked once too, with the earlier members under the first
    /// label, so the other payoffs are estimates.
    fn price(
        &self,
        state: &GeneralState,
        player: u32,
        offers: &mut [Offer],
        weights: &mut TallyOf<f64>,
    ) {
        let (members, from) = (self.members(&player), state.labels[player as usize]);
        let groups = self.groups.as_ref().map_or(&[][..], |all| &all.0);
        let (mut volume, mut outflow) = (0.0, 0.0);
        for (place, &node) in members.iter().enumerate() {
            let others = state.profile.others(node).tallied(weights);
            let earlier = self.graph.links(node).take_while(|link| place > 0 && link.0 < node);
            let weight = earlier.filter(|l| groups[l.0 as usize] == player).map(|l| l.1).sum();
            let mut before = None;
            for Offer { to, payoff, size } in offers.iter_mut() {
                let moved = &members[..place];
                let shift = Shift { groups, moved, from, to: *to, volume, outflow, weight };
                let others = if place == 0 { others } else { others.with_shift(&shift) };
                let evaluate = |label| self.formation.evaluate(node, &[label], &others);
                let (before, after) =
                    (*before.get_or_insert_with(|| evaluate(from)), evaluate(*to));
                *payoff += (after.0 - after.1) - (before.0 - before.1);
                *size += after.0.abs() + after.1.abs() + before.0.abs() + before.1.abs();
            }
            volume += self.graph.degree(node);
            outflow += self.graph.out_degree(node);
        }
        for offer in offers {
            // One member that leaves a forbidden set does not make up for another that enters one.
            let payoff = if offer.payoff.is_nan() { f64::NEG_INFINITY } else { offer.payoff };
            offer.payoff = significant(payoff, offer.size);
        }
    }

    /// A group's moves. Each costs a call for every member, so a heuristic picks them: the few
    /// communities that modularity ranks best, and going alone.
    fn offers(
        &self,
        state: &GeneralState,
        player: u32,
        (scratch, tally): &mut Memory,
    ) -> Vec<(Action, f64)> {
        let (row, from) = (self.tables.row(player), state.labels[player as usize]);
        tally.reset(row.neighbors().len());
        row.for_each(|other, affinity| tally.add(state.labels[other as usize], affinity));
        let (volumes, members) = (&state.profile.volumes, self.members(&player));
        let volume: f64 = members.iter().map(|&node| self.graph.degree(node)).sum();
        let rate = volume / (2.0 * self.graph.total_weight()) / self.tables.scale().affinity_unit;
        let score = |(to, links): (u32, i64)| (links as f64 - rate * volumes[to as usize], to);
        let mut ranked: Vec<_> = tally.sums().filter(|sum| sum.0 != from).map(score).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let alone = state.profile.vacant();
        let has_company = state.profile.members[from as usize].len() > members.len();
        let targets = ranked.iter().take(TRIALS).map(|ranked| ranked.1);
        let mut offers: Vec<_> =
            targets.chain(has_company.then_some(alone)).map(Offer::to).collect();
        if !offers.is_empty() {
            self.price(state, player, &mut offers, &mut scratch.weights);
        }
        // Beside other terms, any estimate may come to pay.
        for offer in offers.iter_mut().skip(1).filter(|o| o.payoff > 0.0 || self.summed.is_some()) {
            *offer = Offer::to(offer.to);
            self.price(state, player, std::slice::from_mut(offer), &mut scratch.weights);
        }
        let action = |to| Action::toward(from, Some(to).filter(|&to| to != alone));
        offers.into_iter().map(|offer| (action(offer.to), offer.payoff)).collect()
    }
}

/// A label to move to, the payoff, and the sum of the magnitudes of its terms.
struct Offer {
    to: u32,
    payoff: f64,
    size: f64,
}

impl Offer {
    fn to(to: u32) -> Self {
        Self { to, payoff: 0.0, size: 0.0 }
    }
}

impl<'a> Level for GeneralLevel<'a> {
    type State = (GeneralState<'a>, Option<SummedState>);
    type Sets<'s>
        = Mixed<Formation<'s>, SummedSets<'s>>
    where
        Self: 's;

    fn tables(&self) -> &Tables<'_> {
        self.summed.as_ref().map_or(&self.tables, Level::tables)
    }

    fn has_totals(&self) -> bool {
        self.summed.as_ref().is_some_and(Level::has_totals)
    }

    fn game(&self) -> impl Labelled<State = Self::State> {
        Mixed(OneLabel(self), self.summed.as_ref().map(summed::OneLabel))
    }

    fn label_sets<'s>(
        &'s self,
        loss: &'s dyn Loss,
        start: Option<&Cover>,
    ) -> Result<(Self::Sets<'s>, (Profile<'s>, Option<SummedState>)), GameError> {
        let (game, profile) =
            (Formation::new(self.formation.gain, loss), Profile::new(self.graph, start)?);
        let summed = self.summed.as_ref().map(|level| level.label_sets(&FREE, start));
        let (summed, sums) = summed.transpose()?.unzip();
        Ok((Mixed(game, summed), (profile, sums)))
    }

    fn contract(&self, groups: &[u32], count: usize) -> Self {
        let of: Vec<u32> = match &self.groups {
            Some((below, _)) => below.iter().map(|&player| groups[player as usize]).collect(),
            None => groups.to_vec(),
        };
        let members = Cover::from_memberships(of.iter().map(std::slice::from_ref));
        let (formation, tables) = (self.formation.clone(), self.tables.contract(groups, count));
        let summed = self.summed.as_ref().map(|level| level.contract(groups, count));
        Self { graph: self.graph, formation, tables, groups: Some((of, members)), summed }
    }

    fn state_below(&self, labels: Vec<u32>, count: usize) -> Self::State {
        let of_nodes = match &self.groups {
            Some((of, _)) => of.iter().map(|&player| labels[player as usize]).collect(),
            None => labels.clone(),
        };
        let profile = Profile::of(self.graph, LabelSets::single(of_nodes, count));
        let sums = self.summed.as_ref().map(|level| level.state_below(labels.clone(), count));
        (GeneralState { profile, labels }, sums)
    }

    fn labels(state: &Self::State) -> &[u32] {
        &state.0.labels
    }

    fn into_labels(state: Self::State) -> Vec<u32> {
        state.0.labels
    }

    fn payoff(
        &self,
        (state, sums): &Self::State,
        player: u32,
        to: Option<u32>,
        links: [i64; 2],
    ) -> f64 {
        thread_local!(static WEIGHTS: std::cell::Cell<TallyOf<f64>> = Default::default());
        let (mut offer, mut weights) =
            ([Offer::to(to.unwrap_or(state.profile.vacant()))], WEIGHTS.take());
        self.price(state, player, &mut offer, &mut weights);
        WEIGHTS.set(weights);
        match self.summed.as_ref().zip(sums.as_ref()) {
            Some((level, sums)) => plus(offer[0].payoff, level.payoff(sums, player, to, links)),
            None => offer[0].payoff,
        }
    }

    fn gain_and_loss(&self, (state, sums): &Self::State, player: u32) -> (f64, f64) {
        let (gain, loss) = self.own_gain_and_loss(state, player);
        let summed = self.summed.as_ref().zip(sums.as_ref());
        (gain + summed.map_or(0.0, |(level, sums)| level.gain_and_loss(sums, player).0), loss)
    }

    fn put(&self, (state, sums): &mut Self::State, player: u32, to: u32) {
        self.shift(state, player, to);
        if let Some((level, sums)) = self.summed.as_ref().zip(sums.as_mut()) {
            level.put(sums, player, to);
        }
    }
}

struct OneLabel<'l, 'a>(&'l GeneralLevel<'a>);

type Memory = (Scratch, Tally);

impl<'a> Game for OneLabel<'_, 'a> {
    type State = GeneralState<'a>;
    type Move = Action;
    type Scratch = Memory;

    const AFFECTS_NEIGHBORS: bool = true;

    fn players(&self, state: &Self::State) -> usize {
        state.labels.len()
    }

    fn utility(&self, state: &Self::State, player: u32) -> f64 {
        let utility = |&node| self.0.formation.utility(&state.profile, node);
        self.0.members(&player).iter().map(utility).sum()
    }

    fn best_move(
        &self,
        state: &Self::State,
        player: u32,
        memory: &mut Memory,
    ) -> Option<(Action, f64)> {
        self.respond(state, player, &[], memory).0
    }

    fn respond(
        &self,
        state: &Self::State,
        player: u32,
        upcoming: &[u32],
        memory: &mut Memory,
    ) -> (Option<(Action, f64)>, u8) {
        if self.0.groups.is_none() {
            self.0.tables.prefetch(upcoming, state.profile.labels.cells());
            return (self.0.formation.best_move(&state.profile, player, &mut memory.0), 1);
        }
        let paying = self.0.offers(state, player, memory).into_iter().filter(|offer| offer.1 > 0.0);
        let best = paying.reduce(|a, b| if b.1 > a.1 { b } else { a });
        // A group's turn is dear, so it waits until a quarter of its neighbours have moved.
        let threshold = (self.0.tables.neighbors(player).len() / 4).clamp(1, 64) as u8;
        (best.filter(|_| self.status().is_ok()), threshold)
    }

    fn apply(&self, state: &mut Self::State, player: u32, action: &Action) {
        self.0.shift(state, player, action.joins().unwrap_or(state.profile.vacant()));
    }

    fn affected(&self, _: &Self::State, player: u32, _: &Action, wake: impl FnMut(u32)) {
        self.0.tables.neighbors(player).iter().copied().for_each(wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.0.tables.is_hub(player)
    }

    fn moves(
        &self,
        state: &Self::State,
        player: u32,
        memory: &mut Memory,
    ) -> Option<Vec<(Action, f64)>> {
        match self.0.groups {
            Some(_) => Some(self.0.offers(state, player, memory)),
            None => self.0.formation.moves(&state.profile, player, &mut memory.0),
        }
    }

    fn always_ends(&self) -> bool {
        self.0.formation.always_ends()
    }

    fn recheck(
        &self,
        state: &Self::State,
        player: u32,
        action: Action,
        memory: &mut Memory,
    ) -> Option<(Action, f64)> {
        let is_empty = |&to: &u32| state.profile.members[to as usize].is_empty();
        if action.joins().as_ref().is_some_and(is_empty) {
            return None;
        }
        let mut offer = [Offer::to(action.joins().unwrap_or(state.profile.vacant()))];
        self.0.price(state, player, &mut offer, &mut memory.0.weights);
        (offer[0].payoff > 0.0).then_some((action, offer[0].payoff))
    }
}

impl Groups for OneLabel<'_, '_> {
    fn labels<'s>(&self, state: &'s Self::State, player: u32) -> &'s [u32] {
        std::slice::from_ref(&state.labels[player as usize])
    }

    fn neighbors<'s>(&'s self, _: &'s Self::State, player: u32) -> &'s [u32] {
        self.0.tables.neighbors(player)
    }

    fn step(&self, _: &Self::State, _: u32, action: Action) -> Action {
        action
    }
}

impl Labelled for OneLabel<'_, '_> {
    fn action(&action: &Action) -> Action {
        action
    }

    fn explanation(&self, state: &Self::State, player: u32, memory: &mut Memory) -> Explanation {
        if self.0.groups.is_none() {
            return self.0.formation.explanation_in(&state.profile, player, &mut memory.0);
        }
        let moves = self.0.offers(state, player, memory);
        let (gain, loss) = self.0.own_gain_and_loss(state, player);
        Explanation::new(player, gain, loss, moves)
    }

    fn value(&self, state: &Self::State) -> f64 {
        self.0.formation.value(&state.profile)
    }

    fn status(&self) -> Result<(), GameError> {
        self.0.formation.status()
    }
}
