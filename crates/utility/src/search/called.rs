//! A gain and a loss that are called for each move.

use std::sync::{Arc, OnceLock};

use nashnet_graph::{Cover, Graph};

use super::payoff::Payoff;
use crate::groups::TRIALS;
use crate::kernel::{Tables, Tally, TallyOf};
use crate::others::Shift;
use crate::profile::Memberships;
use crate::{Action, Gain, GameError, Loss, Others};

/// A gain and a loss on one level. A group's move pays what its members' utilities change by as they
/// cross over one after another, which is the rise in the potential if there is one.
#[derive(Clone)]
pub(crate) struct Called<'a> {
    pub(crate) gain: &'a dyn Gain,
    pub(crate) loss: &'a dyn Loss,
    /// The loss for one label, if it is the same for all.
    single_loss: Option<f64>,
    /// Each node's player and each player's nodes, unless the players are the nodes.
    pub(crate) groups: Option<Arc<(Vec<u32>, Cover)>>,
    pub(crate) failure: Arc<OnceLock<GameError>>,
}

/// One thread's memory for the calls.
#[derive(Debug, Default)]
pub(crate) struct Calls {
    actions: Vec<Action>,
    gains: Vec<f64>,
    weights: TallyOf<f64>,
}

/// Which moves of a node are priced.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Listing {
    /// Those that are in the list already.
    Given,
    /// Switches in the order of the neighbours, and then going alone.
    Switches,
    /// [`Profile::actions`](crate::Profile::actions), and then going alone with one label.
    All,
}

impl<'a> Called<'a> {
    /// On the level of single nodes.
    pub(crate) fn new(gain: &'a dyn Gain, loss: &'a dyn Loss) -> Self {
        Self { gain, loss, single_loss: loss.by_count(1), groups: None, failure: Arc::default() }
    }

    pub(crate) fn with_loss(&self, loss: &'a dyn Loss) -> Self {
        Self { loss, single_loss: loss.by_count(1), ..self.clone() }
    }

    /// With each group of players as one player.
    pub(crate) fn contract(&self, groups: &[u32]) -> Self {
        let of = self.of_nodes(groups);
        let members = Cover::from_memberships(of.iter().map(std::slice::from_ref));
        Self { groups: Some((of, members).into()), ..self.clone() }
    }

    /// Gives each node its player's number.
    pub(crate) fn of_nodes(&self, numbers: &[u32]) -> Vec<u32> {
        match &self.groups {
            Some(groups) => groups.0.iter().map(|&player| numbers[player as usize]).collect(),
            None => numbers.to_vec(),
        }
    }

    pub(crate) fn members<'s>(&'s self, player: &'s u32) -> &'s [u32] {
        self.groups.as_ref().map_or(std::slice::from_ref(player), |all| all.1.members(*player))
    }

    pub(crate) fn has_potential(&self) -> bool {
        self.gain.linear_factor().and(self.loss.linear_factor()).is_some()
    }

    /// A gain and a loss as they are, or a forbidden pair after recording that one is no number.
    #[inline]
    fn checked(&self, others: &Others, gain: f64, loss: f64) -> (f64, f64) {
        let (what, value, expected) = match (gain < f64::INFINITY, loss > f64::NEG_INFINITY) {
            (true, true) => return (gain, loss),
            (false, _) => ("gain", gain, "a number or negative infinity"),
            (true, false) => ("loss", loss, "a number or infinity"),
        };
        let node = others.graph().name(others.node).into();
        self.failure.get_or_init(|| GameError::Value { what, node, value, expected });
        (f64::NEG_INFINITY, 0.0)
    }

    /// A node's gain and loss with these labels.
    #[inline]
    pub(crate) fn evaluate(&self, labels: &[u32], others: &Others) -> (f64, f64) {
        let (gain, known) = (self.gain.gain(others.node, labels, others), self.single_loss);
        let loss = || self.loss.loss(others.node, labels, others);
        self.checked(others, gain, known.filter(|_| labels.len() == 1).unwrap_or_else(loss))
    }

    /// Adds what the gain and the loss pay to each of a node's moves.
    pub(crate) fn price_node(
        &self,
        others: Others,
        listing: Listing,
        moves: &mut Vec<(Action, Payoff)>,
        Calls { actions, gains, weights }: &mut Calls,
    ) {
        let (node, state, others) = (others.node, others.state, others.tallied(weights));
        let (held, is_alone) =
            (state.labels(node), |action: &_| matches!(action, Action::Alone(_)));
        actions.clear();
        match listing {
            Listing::Given => actions.extend(moves.iter().map(|m| m.0).filter(|a| !is_alone(a))),
            Listing::Switches => {
                let targets = others.near().filter(|&to| to != held[0]);
                actions.extend(targets.map(|to| Action::Switch { from: held[0], to }));
            }
            Listing::All => {
                state.actions(others.graph(), node, actions);
                actions.retain(|one| state.labels.has_room(held.len()) || one.leaves().is_some());
            }
        }
        if listing != Listing::Given {
            let alone =
                (held.len() == 1 && others.size(held[0]) > 0).then_some(Action::Alone(held[0]));
            moves.clear();
            moves.extend(actions.iter().copied().chain(alone).map(|one| (one, Payoff::default())));
        }
        let now = self.evaluate(held, &others);
        gains.clear();
        self.gain.gains(node, actions, &others, gains);
        let mut gains = gains.iter().copied();
        for (action, payoff) in moves {
            let after = if is_alone(action) {
                self.evaluate(&[state.vacant()], &others)
            } else {
                let known = self.single_loss.filter(|_| action.count_after(held.len()) == 1);
                let loss = || others.after(*action, |labels| self.loss.loss(node, labels, &others));
                self.checked(&others, gains.next().unwrap_or(f64::NAN), known.unwrap_or_else(loss))
            };
            *payoff = payoff.plus_utility(now, after);
        }
    }

    /// Adds what they pay to some switches of any player. Each member's links are read once for all.
    /// What a member has before it moves is asked once too, with the earlier members under the first
    /// label, so the other payoffs are estimates.
    pub(crate) fn price_switches(
        &self,
        (graph, state): (&Graph, &Memberships),
        player: u32,
        moves: &mut [(Action, Payoff)],
        calls: &mut Calls,
    ) {
        let (members, groups) = (self.members(&player), self.groups.as_ref());
        let (from, groups) = (state.labels(members[0])[0], groups.map_or(&[][..], |all| &all.0));
        let (mut volume, mut outflow) = (0.0, 0.0);
        for (place, &node) in members.iter().enumerate() {
            let others = state.others(graph, node).tallied(&mut calls.weights);
            let earlier = graph.links(node).take_while(|link| place > 0 && link.0 < node);
            let weight = earlier.filter(|l| groups[l.0 as usize] == player).map(|l| l.1).sum();
            let mut before = None;
            for (action, payoff) in &mut *moves {
                let (moved, to) = (&members[..place], action.joins().unwrap_or(state.vacant()));
                let shift = Shift { groups, moved, from, to, volume, outflow, weight };
                let others = if place == 0 { others } else { others.with_shift(&shift) };
                let before = *before.get_or_insert_with(|| self.evaluate(&[from], &others));
                *payoff = payoff.plus_utility(before, self.evaluate(&[to], &others));
            }
            volume += graph.degree(node);
            outflow += graph.out_degree(node);
        }
    }

    /// Adds what they pay to a group's moves, given its `links` in the `tables`. Each costs a call for
    /// every member, so a heuristic keeps only going alone and the few that modularity ranks best.
    pub(crate) fn price_group(
        &self,
        nodes @ (graph, state): (&Graph, &Memberships),
        player: u32,
        (tables, links): (&Tables, &Tally),
        moves: &mut Vec<(Action, Payoff)>,
        calls: &mut Calls,
    ) {
        let volume: f64 = self.members(&player).iter().map(|&node| graph.degree(node)).sum();
        let rate = volume / (2.0 * graph.total_weight()) / tables.scale().affinity_unit;
        let score = |to: u32| links.get(to) as f64 - rate * state.volumes[to as usize];
        let mut ranked: Vec<_> =
            moves.iter().filter_map(|&one| Some((score(one.0.joins()?), one))).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        moves.retain(|one| one.0.joins().is_none());
        moves.splice(..0, ranked.iter().take(TRIALS).map(|ranked| ranked.1));
        let unpriced = moves.clone();
        if !moves.is_empty() {
            self.price_switches(nodes, player, moves, calls);
        }
        for (estimate, unpriced) in moves.iter_mut().zip(unpriced).skip(1) {
            if estimate.1.get() > 0.0 {
                *estimate = unpriced;
                self.price_switches(nodes, player, std::slice::from_mut(estimate), calls);
            }
        }
    }
}
