//! Constraints on one graph: solving, checking and explaining.

use nashnet_graph::Cover;
use nashnet_utility::forms::Labelled;
use nashnet_utility::{Explanation, GameError};

use super::backtrack::{Assignment, Failure, order};
use super::check::{broken, require_met};
use super::game::{Restricted, Rules, State, renumber};
use super::limits::Limits;
use super::merge::merge_down;
use super::penalty::relax;
use super::players::{Players, conflict, names};
use super::repair::complete;
use crate::connect::broken_off;
use crate::deviation::{audit, better};
use crate::erased::DynLevel;
use crate::multilevel::{project, refined};
use crate::parallel::par_map;
use crate::search::{Merges, Played, Search};
use crate::settle::{Settled, Settling};
use crate::{Deviation, Engine, require_cover, require_nodes, require_partition};

pub(crate) struct Problem<'a, 'g> {
    search: Search<'a>,
    rules: Rules,
    /// The gain on the nodes and, unless they hold sets of labels, on the players that they form.
    nodes: &'a DynLevel<'g>,
    contracted: Option<Box<DynLevel<'g>>>,
    /// Each node's player.
    player_of: Vec<u32>,
}

impl<'a, 'g> Problem<'a, 'g> {
    /// Refuses the contradictions that take no search to find.
    pub(crate) fn new(
        search: Search<'a>,
        nodes: &'a DynLevel<'g>,
        overlap: bool,
    ) -> Result<Self, GameError> {
        let (Search { graph, plan, .. }, pins) = (search, search.start.pins());
        let limits = Limits::new(&plan.constraints, graph.node_count())?;
        plan.constraints.nodes().try_for_each(|nodes| require_nodes(graph, nodes))?;
        let (players, player_of) = if overlap {
            (Players::overlapping(graph.node_count(), &plan.constraints), graph.nodes().collect())
        } else {
            pins.map(|pins| require_partition(graph, &pins.clone().completed())).transpose()?;
            Players::new(graph, &plan.constraints, pins, &limits)?
        };
        let contracted = (!overlap).then(|| nodes.contract(&player_of, players.len()));
        let multilevel = plan.grouping.is_some() || plan.merges != Merges::Never;
        let rules = Rules { players: players.into(), limits, penalty: None, multilevel };
        Ok(Self { search, rules, nodes, contracted, player_of })
    }

    fn gain(&self) -> &DynLevel<'g> {
        self.contracted.as_deref().unwrap_or(self.nodes)
    }

    /// The game whose equilibria are sought.
    fn game(&self) -> Restricted<'_, 'g> {
        Restricted { is_final: true, ..self.rules.on(self.gain()) }
    }

    /// Whether these communities, which may overlap, meet the constraints.
    pub(crate) fn is_met_by(&self, cover: &Cover) -> bool {
        require_met(self.search.graph, cover, &self.search.plan.constraints).is_ok()
    }

    /// Each player takes the label of its first node.
    fn player_labels(&self, labels: &[u32]) -> Vec<u32> {
        let mut own = vec![0; self.rules.players.len()];
        self.player_of.iter().zip(labels).rev().for_each(|(&p, &label)| own[p as usize] = label);
        own
    }

    /// Returns each node's label in a partition. They meet the constraints however play ends.
    pub(crate) fn solve(
        &self,
        start: Option<&[u32]>,
        engine: &mut Engine,
    ) -> Result<(Vec<u32>, Settled), GameError> {
        let (upper, full, gain) = (&self.rules.upper(), &self.rules, self.gain());
        let alone = || full.players.all().collect();
        let mut labels = start.map_or_else(alone, |labels| self.player_labels(labels));
        let is_resumed = start.is_some() && self.is_valid(full, &mut labels);
        let own = |player: u32| std::slice::from_ref(&labels[player as usize]);
        let surplus = &self.surplus(is_resumed && self.is_in_pieces(own));
        if !self.is_valid(upper, &mut labels) {
            labels = self.assign(upper, &labels)?;
        }
        if start.is_none() {
            labels = upper.climb(gain, labels, engine);
        }
        if !self.is_valid(full, &mut labels) {
            labels = self.reshape(labels, engine)?;
        } else if start.is_some() {
            labels = full.climb(gain, labels, engine);
        }
        let game = Restricted { surplus, ..self.game() };
        let mut state = game.state(labels);
        let settling = Settling { connected: self.search.plan.connected, ..Settling::default() };
        let settled = engine.settle(&game, gain.tables(), &mut state, settling);
        Ok((project(&self.player_of, &game.partition(&state)), settled))
    }

    /// Plays the game of label sets from communities that meet the constraints.
    pub(crate) fn play_from(
        &self,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Played, GameError> {
        let (Search { plan, start, .. }, surplus) =
            (self.search, &self.surplus(self.is_in_pieces(|node| cover.memberships(node))));
        let (game, mut state) = (Restricted { surplus, ..self.game() }, self.state(cover)?);
        let settling =
            Settling { pinned: start.pinned(), connected: plan.connected, merges: false };
        let settled = engine.settle(&game, self.nodes.tables(), &mut state, settling);
        Played::at(&*state.free, settled, None)
    }

    fn is_in_pieces<'l>(&self, labels: impl Fn(u32) -> &'l [u32]) -> bool {
        !broken_off(self.gain().tables(), labels, |_| true, &[]).is_empty()
    }

    /// The players that are not split off a community if they lose by being alone, since play would
    /// undo it. It is a heuristic.
    ///
    /// They are `all` when play goes on from communities that meet the constraints but are in pieces,
    /// so that a method of many plays does not try again in each. Otherwise they are those whose
    /// neighbours all have more dependants than a community can hold, where a player depends on each
    /// of its neighbours equally. A star's hub would go from one such leaf to the next.
    fn surplus(&self, all: bool) -> Vec<bool> {
        let (tables, Rules { players, limits, .. }) = (self.gain().tables(), &self.rules);
        let share = |&p: &u32| players.sizes[p as usize] as f64 / tables.neighbors(p).len() as f64;
        let is_overloaded = |player: u32| {
            let room = limits.max_size - players.sizes[player as usize];
            room < limits.nodes
                && tables.neighbors(player).iter().map(share).sum::<f64>() > room as f64
        };
        let overloaded: Vec<bool> = players.all().map(is_overloaded).collect();
        let is_surplus = |player| match tables.neighbors(player) {
            [] => false,
            near => all || near.iter().all(|&other| overloaded[other as usize]),
        };
        players.all().map(is_surplus).collect()
    }

    /// Makes labels that meet the upper limits meet all. It goes several ways, and keeps the best.
    fn reshape(&self, labels: Vec<u32>, engine: &mut Engine) -> Result<Vec<u32>, GameError> {
        // Whole communities merge well, and small groups of them fit where they do not.
        let (rules, gain) = (&self.rules, self.gain());
        let mut hints = vec![refined(gain, &labels, engine), labels];
        hints.iter_mut().for_each(|hints| merge_down(rules, gain, hints, engine));
        if !self.search.plan.constraints.cannot_links.is_empty() {
            hints.push(relax(rules, gain, engine));
        }
        // A run that is called off takes the first way that works, and begins with whole communities.
        if engine.is_called_off() {
            hints.swap(0, 1);
        }
        let (mut found, mut failure) = (Vec::new(), None);
        for hints in &hints {
            match self.assign(rules, hints) {
                Ok(labels) => found.push(rules.climb(gain, labels, engine)),
                Err(error) => failure = failure.or(Some(error)),
            }
            if engine.is_called_off() && !found.is_empty() {
                break;
            }
        }
        let valued = |labels: Vec<u32>| (labels.clone(), gain.partition(labels, 0).value());
        let best = found.into_iter().map(valued).reduce(better);
        best.map(|best| best.0).ok_or_else(|| failure.expect("each way is found or fails"))
    }

    fn is_valid(&self, rules: &Rules, labels: &mut [u32]) -> bool {
        let (count, game) = (renumber(labels), rules.on(self.gain()));
        let state = game.state(labels.to_vec());
        game.limits.count.is_none_or(|wanted| wanted == count)
            && game.players.all().all(|player| game.is_valid_at(&state, player))
    }

    /// A valid partition as near to `hints` as it can find.
    fn assign(&self, rules: &Rules, hints: &[u32]) -> Result<Vec<u32>, GameError> {
        let (players, limits) = (&*rules.players, rules.limits);
        let (components, rest) = order(players, &limits);
        let all = [components.concat(), rest].concat();
        let mut placed = Assignment::new(players, limits);
        let mut found = placed.search(&all, Some(hints));
        if found == Err(Failure::GaveUp) {
            found = placed.search(&all, None);
        }
        let Err(failure) = found else { return Ok(complete(rules.on(self.gain()), placed, hints)) };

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
        let (groups, Search { graph, plan, .. }) = (&self.rules.players, self.search);
        let mut chosen = vec![false; groups.len()];
        players.iter().for_each(|&player| chosen[player as usize] = true);
        let is_chosen = |node: u32| chosen[self.player_of[node as usize] as usize];
        let among = |pairs: &[[u32; 2]]| pairs.iter().any(|pair| pair.map(is_chosen) == [true; 2]);
        let kinds = [
            ("must-links", among(&plan.constraints.must_links)),
            ("cannot-links", among(&plan.constraints.cannot_links)),
            ("pins", players.iter().any(|&player| groups.pinned[player as usize])),
        ];
        let kinds: Vec<_> = kinds.iter().filter(|kind| kind.1).map(|kind| kind.0).collect();
        let nodes = names(graph, graph.nodes().filter(|&node| is_chosen(node)));
        format!("the {} on {nodes}", kinds.join(" and "))
    }

    /// The state of communities that meet the constraints. Others are refused.
    fn state(&self, cover: &Cover) -> Result<State<'_>, GameError> {
        let (Search { graph, plan, loss, .. }, game) = (self.search, self.game());
        if self.contracted.is_none() {
            require_cover(graph, cover)?;
            require_met(graph, cover, &plan.constraints)?;
            return Ok(game.state_of(self.nodes.label_sets(loss, Some(cover))?, 0));
        }
        let labels = require_partition(graph, cover)?;
        require_met(graph, cover, &plan.constraints)?;
        let state = game.state(self.player_labels(&labels));
        let misplaced = |&node: &u32| {
            let player = self.player_of[node as usize];
            state.label(player) != labels[node as usize] || !game.is_valid_at(&state, player)
        };
        match graph.nodes().find(misplaced) {
            Some(node) => broken(format!("{:?} is not where the pins allow", graph.name(node))),
            None => Ok(state),
        }
    }

    /// The allowed move that pays most. A group's move is given as that of its first node.
    pub(crate) fn audit(&self, cover: &Cover) -> Result<Option<Deviation>, GameError> {
        let (game, mut state) = (self.game(), self.state(cover)?);
        let pinned = self.contracted.as_ref().map(|_| &game.players.pinned[..]);
        let mut best =
            audit(&game, &mut state, pinned.unwrap_or(self.search.start.pinned()), false);
        if let Some(Deviation::Node { node, .. }) = &mut best {
            *node = self.player_of.iter().take_while(|player| *player != node).count() as u32;
        }
        state.free.status().map(|()| best)
    }

    /// Each node's allowed moves, with the gain and payoffs of its whole group.
    pub(crate) fn explain(
        &self,
        cover: &Cover,
        nodes: &[u32],
    ) -> Result<Vec<Explanation>, GameError> {
        let (game, state) = (self.game(), self.state(cover)?);
        let explain = |place: usize| {
            let (node, tally) = (nodes[place], &mut Default::default());
            let told = game.explanation(&state, self.player_of[node as usize], tally);
            Explanation::new(node, told.gain(), told.loss(), told.alternatives().to_vec())
        };
        let all = par_map(nodes.len(), explain);
        state.free.status().map(|()| all)
    }
}
