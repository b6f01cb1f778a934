//! Communities in play on one machine, with its pins, constraints and trace.

use std::cell::Cell;

use nashnet_engine::stages::{Played, Settled};
use nashnet_engine::{Engine, Start, Turns};
use nashnet_graph::Cover;
use nashnet_utility::GameError;
use nashnet_utility::forms::{Labelled, SummedSets, SummedState};

use crate::model::Totals;
use crate::model::payoff::{MembershipPrior, Prices};
use crate::search::equilibrium::{Communities, Fit, Position, Rest, Rules};
use crate::search::network::{Candidate, Network, sums};

/// Taking further labels ends with a round in which fewer than one node in this many moves.
const FEW: u64 = 200;

#[derive(Clone)]
pub(crate) struct Local {
    start: Start,
    /// The last play, with the trace of all.
    pub played: Option<Played>,
    /// The communities' totals, since finding them reads every link. They are at one power of the
    /// weights, and either by layer or not.
    totals: Cell<Option<((f64, bool), Totals)>>,
}

impl Local {
    pub(crate) fn new(start: Start) -> Self {
        Self { start, played: None, totals: Cell::new(None) }
    }

    /// A partition, with the pins of a start.
    pub(crate) fn of_labels(start: &Start, labels: &[u32]) -> Self {
        Self::new(start.resumed(start.with_pins(labels)))
    }

    /// Puts a partition that no play led to in place of the last play's communities.
    pub(crate) fn replace_unchecked(&mut self, labels: &[u32]) {
        self.regroup(labels);
        let cover = self.cover().clone();
        if let Some(played) = &mut self.played {
            (played.cover, played.settled.in_pieces, played.settled.trace) = (cover, false, None);
        }
    }

    pub(crate) fn pinned(&self) -> &[bool] {
        self.start.pinned()
    }

    pub(crate) fn cover(&self) -> &Cover {
        self.start.cover().expect("play settles from communities")
    }
}

impl Communities for Local {
    fn totals(&self, network: &Network) -> Totals {
        let model = (network.model.power, network.layers.is_some());
        let known = self.totals.get().filter(|known| known.0 == model);
        let totals = known.map_or_else(|| self.cover().totals(network), |known| known.1);
        self.totals.set(Some((model, totals)));
        totals
    }

    fn overlap(&self, network: &Network) -> bool {
        self.cover().overlap(network)
    }

    fn value(
        &self,
        network: &Network,
        prices: Prices,
        prior: MembershipPrior,
    ) -> Result<f64, GameError> {
        self.cover().value(network, prices, prior)
    }
}

impl Position for Local {
    fn play(
        &mut self,
        rules: Rules,
        network: &Network,
        fit: Fit,
        engine: &mut Engine,
    ) -> Result<Rest, GameError> {
        let earlier = self.played.take().and_then(|played| played.settled.trace);
        let mut played =
            rules.with(network, fit, &self.start, |search, level| search.play(level, engine))?;
        played.settled.trace = played.settled.trace.take().map(|later| match earlier {
            Some(earlier) => earlier.then(later),
            None => later,
        });
        let Settled { stop, in_pieces, .. } = played.settled;
        let rest = Rest { stop, value: played.value, in_pieces };
        if played.cover != *self.cover() {
            *self = Self::new(self.start.resumed(played.cover.clone()));
        }
        self.played = Some(played);
        Ok(rest)
    }

    fn open(
        &self,
        rules: Rules,
        network: &Network,
        inviting: Fit,
        engine: &mut Engine,
    ) -> Result<(Self, f64), GameError> {
        let (model, start, cover) = (&network.model, &self.start, self.cover());
        if !rules.constraints.is_empty() {
            let played =
                rules.with(network, inviting, start, |search, level| search.play(level, engine))?;
            let value = rules.potential(network, &played.cover)?;
            return Ok((Self::new(start.resumed(played.cover)), value));
        }
        let few = model.nodes as u64 / FEW;
        let turns = Turns::new().pinned(start.pinned()).unchecked().until(u64::MAX, few);
        let mut state = network.at(Prices::NONE, |level| level.state_of_cover(cover));
        let mut play = |fit: Fit, turns: Turns, state: &mut SummedState| {
            network.at(Prices::new(fit.rates, rules.resolution), |level| {
                let game = SummedSets::new(level, &fit.prior)?;
                level.revalue(state);
                engine.play_with(&game, state, turns);
                Ok::<_, GameError>(Totals::new(model, sums(level, state)))
            })
        };
        // On a large graph only the nodes that can take a further label begin awake, and then those
        // that have. A full sweep at the end saves later refits.
        let is_large = network.is_large() && start.pins().is_none();
        let turns_of = |awake| if is_large { turns.awake(awake) } else { turns };
        let borders = is_large.then(|| network.at(Prices::NONE, |level| level.on_borders(&state)));
        let borders = borders.unwrap_or_default();
        let mut totals = play(inviting, turns_of(&borders), &mut state)?;
        let holders: Vec<u32> = state.overlapping().collect();
        totals = play(Fit::new(model, &totals), turns_of(&holders), &mut state)?;
        if is_large && state.overlapping().count() as u64 > few {
            totals = play(Fit::new(model, &totals), turns.until(u64::MAX, few / 10), &mut state)?;
        }
        let fit = Fit::new(model, &totals);
        network.at(Prices::new(fit.rates, rules.resolution), |level| {
            let game = SummedSets::new(level, &fit.prior)?;
            level.revalue(&mut state);
            let opened = Self::new(start.resumed(game.cover(&state)));
            opened.totals.set(Some(((model.power, false), totals)));
            Ok((opened, game.value(&state) + Rules::constant(network, fit)))
        })
    }

    fn first_labels(&self, network: &Network) -> Candidate {
        let nodes = 0..self.cover().node_count() as u32;
        network.candidate(
            nodes.map(|node| self.cover().memberships(node)[0]).collect(),
            self.start.pinned(),
        )
    }

    fn regroup(&mut self, labels: &[u32]) {
        self.start = self.start.resumed(self.start.with_pins(labels));
        self.totals.take();
    }
}
