//! Constraints on one graph: solving, checking and explaining.

use nashnet_graph::{Cover, Graph};
use nashnet_utility::forms::Labelled;
use nashnet_utility::kernel::Tally;
use nashnet_utility::{Explanation, GameError};

use super::Constraints;
use super::backtrack::{Assignment, Failure, order};
use super::check::{broken, require_met};
use super::climb::{climb, groups};
use super::erased::AnyLevel;
use super::game::{Bounded, Constrained, State, renumber};
use super::limits::Limits;
use super::merge::merge_down;
use super::penalty::relax;
use super::players::{Players, conflict, names};
use super::repair::complete;
use crate::multilevel::project;
use crate::settle::{Settled, Settling};
use crate::{Deviation, Engine, best_deviation, require_partition};

pub(crate) struct Problem<'a> {
    graph: &'a Graph,
    constraints: &'a Constraints,
    limits: Limits,
    level: Constrained<'a>,
    /// Each node's player.
    player_of: Vec<u32>,
    multilevel: bool,
}

impl<'a> Problem<'a> {
    /// Refuses the contradictions that take no search to find.
    pub(crate) fn new(
        graph: &'a Graph,
        gain: &dyn AnyLevel<'a>,
        constraints: &'a Constraints,
        pins: Option<&Cover>,
        multilevel: bool,
    ) -> Result<Self, GameError> {
        let limits = Limits::new(constraints, graph.node_count())?;
        pins.map(|pins| require_partition(graph, &pins.clone().completed())).transpose()?;
        let (players, player_of) = Players::new(graph, constraints, pins, &limits)?;
        let level = Constrained { gain: gain.contract(&player_of, players.len()), players };
        Ok(Self { graph, constraints, limits, level, player_of, multilevel })
    }

    fn game(&self, limits: Limits) -> Bounded<'_, 'a> {
        let (level, multilevel) = (&self.level, self.multilevel);
        Bounded { level, limits, within: None, penalty: None, multilevel, exact: true }
    }

    /// Whether these communities, which may overlap, meet the constraints.
    pub(crate) fn is_met_by(&self, cover: &Cover) -> bool {
        require_met(self.graph, cover, self.constraints).is_ok()
    }

    /// Each player takes the label of its first node.
    fn player_labels(&self, labels: &[u32]) -> Vec<u32> {
        let mut own = vec![0; self.level.players.len()];
        self.player_of.iter().zip(labels).rev().for_each(|(&p, &label)| own[p as usize] = label);
        own
    }

    /// Returns each node's label. They meet the constraints however play ends.
    pub(crate) fn solve(
        &self,
        start: Option<&[u32]>,
        connected: bool,
        engine: &mut Engine,
    ) -> Result<(Vec<u32>, Settled), GameError> {
        let (upper, full) = (self.game(self.limits.upper()), self.game(self.limits));
        let alone = || self.level.all().collect();
        let mut labels = start.map_or_else(alone, |labels| self.player_labels(labels));
        if !self.is_valid(upper, &mut labels) {
            labels = self.assign(upper, &labels)?;
        }
        if start.is_none() {
            climb(upper, &mut labels, engine);
        }
        if !self.is_valid(full, &mut labels) {
            labels = self.reshape(labels, engine)?;
        } else if start.is_some() {
            climb(full, &mut labels, engine);
        }
        let (mut state, settling) =
            (full.state(labels), Settling { connected, ..Settling::default() });
        let settled = engine.settle(&full, self.level.gain.tables(), &mut state, settling);
        Ok((project(&self.player_of, state.labels()), settled))
    }

    /// Makes labels that meet the upper limits meet all. It goes several ways, and keeps the best.
    fn reshape(&self, labels: Vec<u32>, engine: &mut Engine) -> Result<Vec<u32>, GameError> {
        // Whole communities merge well, and small groups of them fit where they do not.
        let full = self.game(self.limits);
        let mut hints = vec![groups(full, &labels, engine), labels];
        hints.iter_mut().for_each(|hints| merge_down(full, hints, engine));
        if !self.constraints.cannot_links.is_empty() {
            hints.push(relax(full, engine));
        }
        // A run that is called off takes the first way that works, and begins with whole communities.
        if engine.is_called_off() {
            hints.swap(0, 1);
        }
        let mut finish = |hints: &Vec<u32>| {
            let labels = self
                .assign(full, hints)
                .map(|mut labels| (climb(full, &mut labels, engine), labels));
            (labels, engine.is_called_off())
        };
        let (mut best, mut is_called_off) = finish(&hints[0]);
        for hints in &hints[1..] {
            if is_called_off && best.is_ok() {
                break;
            }
            let next;
            (next, is_called_off) = finish(hints);
            if best.as_ref().ok().is_none_or(|best| next.as_ref().is_ok_and(|next| next.0 > best.0))
            {
                best = next;
            }
        }
        best.map(|(_, labels)| labels)
    }

    fn is_valid(&self, game: Bounded, labels: &mut [u32]) -> bool {
        let count = renumber(labels);
        let state = game.state(labels.to_vec());
        game.limits.count.is_none_or(|wanted| wanted == count)
            && self.level.all().all(|player| game.is_valid_at(&state, player))
    }

    /// A valid partition as near to `hints` as it can find.
    fn assign(&self, game: Bounded, hints: &[u32]) -> Result<Vec<u32>, GameError> {
        let (players, limits) = (&self.level.players, game.limits);
        let (components, rest) = order(players, &limits);
        let all = [components.concat(), rest].concat();
        let mut placed = Assignment::new(players, limits);
        let mut found = placed.search(&all, Some(hints));
        if found == Err(Failure::GaveUp) {
            found = placed.search(&all, None);
        }
        let Err(failure) = found else { return Ok(complete(game, placed, hints)) };

        // One component that fails alone is the clearest cause, and the easiest to prove.
        let mut infeasible = components.iter().filter(|component| {
            let alone = placed.search(component, None);
            alone.map(|()| placed.clear(component)) == Err(Failure::Impossible)
        });
        match infeasible.next().or((failure == Failure::Impossible).then_some(&all)) {
            Some(players) => {
                conflict(format!("{} cannot all be met in {limits}", self.describe(players)))
            }
            None => conflict(format!(
                "found no way to meet {} in {limits}, and no proof that there is none; loosen \
                 them, or start from communities that meet them",
                self.describe(&all)
            )),
        }
    }

    /// The kinds of constraint on these players, and their nodes.
    fn describe(&self, players: &[u32]) -> String {
        let groups = &self.level.players;
        let mut chosen = vec![false; groups.len()];
        players.iter().for_each(|&player| chosen[player as usize] = true);
        let is_chosen = |node: u32| chosen[self.player_of[node as usize] as usize];
        let among = |pairs: &[[u32; 2]]| pairs.iter().any(|pair| pair.map(is_chosen) == [true; 2]);
        let kinds = [
            ("must-links", among(&self.constraints.must_links)),
            ("cannot-links", among(&self.constraints.cannot_links)),
            ("pins", players.iter().any(|&player| groups.pinned[player as usize])),
        ];
        let kinds: Vec<_> = kinds.iter().filter(|kind| kind.1).map(|kind| kind.0).collect();
        let nodes = names(self.graph, self.graph.nodes().filter(|&node| is_chosen(node)));
        format!("the {} on {nodes}", kinds.join(" and "))
    }

    /// The state of communities that meet the constraints. Others are refused.
    fn state(&self, cover: &Cover) -> Result<State<'_>, GameError> {
        let labels = require_partition(self.graph, cover)?;
        let game = self.game(require_met(self.graph, cover, self.constraints)?);
        let state = game.state(self.player_labels(&labels));
        let misplaced = |&node: &u32| {
            let player = self.player_of[node as usize];
            state.label(player) != labels[node as usize] || !game.is_valid_at(&state, player)
        };
        match self.graph.nodes().find(misplaced) {
            Some(node) => {
                broken(format!("{:?} is not where the pins allow", self.graph.name(node)))
            }
            None => Ok(state),
        }
    }

    /// The allowed move that pays most. A group's move is given as that of its first node.
    pub(crate) fn audit(&self, cover: &Cover) -> Result<Option<Deviation>, GameError> {
        let (game, state) = (self.game(self.limits), self.state(cover)?);
        let best = best_deviation(&game, &state, &self.level.players.pinned);
        game.status()?;
        Ok(best.map(|(player, action, payoff)| {
            let node = self.player_of.iter().take_while(|&&other| other != player).count() as u32;
            Deviation::Node { node, action, payoff }
        }))
    }

    /// Each node's allowed moves, with the gain and payoffs of its whole group.
    pub(crate) fn explain(
        &self,
        cover: &Cover,
        nodes: &[u32],
    ) -> Result<Vec<Explanation>, GameError> {
        let (game, state, mut tally) =
            (self.game(self.limits), self.state(cover)?, Tally::default());
        let explain = |&node: &u32| {
            let told = game.explanation(&state, self.player_of[node as usize], &mut tally);
            Explanation::new(node, told.gain(), told.loss(), told.alternatives().to_vec())
        };
        let all = nodes.iter().map(explain).collect();
        game.status().map(|()| all)
    }
}
