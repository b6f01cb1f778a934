//! A tree tracker's state, and one step from it: a local repair, or a solve of the whole graph.

use std::collections::BTreeMap;

use nashnet_engine::stages::Edit;
use nashnet_engine::{Options, Stop};
use nashnet_graph::{Graph, Tree};

use super::forest::Forest;
use super::settings::Nested;
use crate::batch::Staged;
use crate::error::TrackError;
use crate::history::History;
use crate::identity::NO_ID;
use crate::memory::mean_weight;
use crate::network::Network;
use crate::session::Session;
use crate::state::LastSolve;

#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) network: Network,
    pub(super) forest: Forest,
    pub(super) last_solve: LastSolve,
    /// What a pair of nodes in one chosen community costs, for each unit of their degrees' product.
    pub(super) penalty: f64,
    /// The chosen communities that have dispersed.
    pub(super) history: History,
}

pub(super) struct Turn<'a> {
    pub(super) state: &'a mut State,
    pub(super) settings: &'a Nested,
    pub(super) leaf_size: Option<usize>,
    pub(super) options: &'a Options,
    pub(super) session: Session<'a>,
}

impl Turn<'_> {
    /// Plays the game, and counts its moves for the step.
    pub(super) fn solve(&mut self, graph: &Graph, options: &Options) -> Result<Tree, TrackError> {
        let outcome = self.settings.game.solve_with(graph, options)?;
        self.session.count(&outcome);
        Ok(outcome.tree())
    }

    /// Takes the game's own tree for a network. `then` has each node's number before.
    pub(super) fn renew(
        &mut self,
        network: Network,
        then: &[Option<u32>],
    ) -> Result<(), TrackError> {
        let graph = network.played.base().clone();
        let tree = self.solve(&graph, self.options)?;
        let State { network: old, forest, history, .. } = &mut *self.state;
        let identify =
            |node| forest.chosen_of(node).map(|slot| (node, slot, forest.slot(slot).identity.id));
        let before: Vec<(u32, u32, u64)> = old.nodes().filter_map(identify).collect();

        let degrees = network.nodes().map(|node| network.played.node_facts(node).degree);
        forest.restart(then, degrees.collect());
        let number = |node: u32| network.present[node as usize].then_some(node);
        tree.roots().for_each(|root| forest.graft(root, None, number));
        let penalty = fitted_penalty(&graph, forest);
        let chosen_of = |name: &str| forest.chosen_of(network.node(name)?);
        let lookalikes = history.lookalikes(chosen_of, |slot| forest.slot(slot).size);
        let account = forest.account(lookalikes, self.settings.threshold);

        history.age();
        for (node, slot, id) in before {
            if account.dispersed.binary_search(&slot).is_ok() {
                history.record_dispersed(&old.name(node), id);
            }
        }
        (self.session.step.events, self.session.step.changed) = (account.events, account.changed);
        (self.state.network, self.state.penalty) = (network, penalty);
        self.state.last_solve = LastSolve::of(&graph);
        Ok(())
    }

    /// Makes a batch's changes, and mends the tree around them. It is whole even after an error.
    pub(super) fn repair(&mut self, staged: &Staged<'_>, edits: &[Edit]) -> Result<(), TrackError> {
        let State { network, forest, .. } = &mut *self.state;
        staged.apply_unplayed(network);
        forest.resize(network.node_count());
        // The weight that has changed at each node, and the nodes that lost a link in their community.
        let (mut touched, mut loosened) = (BTreeMap::new(), Vec::new());
        for &Edit { ends: [from, to], weight } in edits {
            let [old, new] =
                [network.played.set(from, to, weight), weight].map(|w| w.unwrap_or(0.0));
            if old != new {
                [from, to]
                    .iter()
                    .for_each(|&end| *touched.entry(end).or_insert(0.0) += (new - old).abs());
            }
            if new < old && new <= 0.0 && forest.chosen_of(from) == forest.chosen_of(to) {
                loosened.extend([from, to]);
            }
        }
        for (&node, &present) in staged.presence() {
            touched.entry(node).or_insert(0.0);
            if !present {
                forest.place(node, None);
            }
        }
        for &node in touched.keys() {
            forest.set_degree(node, network.played.node_facts(node).degree);
        }
        touched.retain(|&node, _| network.present[node as usize]);

        let played = match self.settings.is_local {
            true => self.mend_locally(&touched, loosened),
            false => self.mend_by_the_game(&touched),
        };
        let divided = self.divide_large_leaves();
        let account = self.state.forest.account(Vec::new(), self.settings.threshold);
        (self.session.step.events, self.session.step.changed) = (account.events, account.changed);
        self.session.ended(Stop::Unchecked);
        played.and(divided)
    }

    fn mend_locally(
        &mut self,
        touched: &BTreeMap<u32, f64>,
        mut loosened: Vec<u32>,
    ) -> Result<(), TrackError> {
        self.found_new_communities(touched.keys().copied());
        self.play(touched.keys().copied(), &mut loosened);
        self.split_off_pieces(loosened);
        let churned = self.churned(touched);
        self.replay(&churned)
    }

    /// Divides each leaf that has outgrown the leaf size. One that is not chosen keeps its id and
    /// its largest parts, and the others become its siblings.
    fn divide_large_leaves(&mut self) -> Result<(), TrackError> {
        let Some(most) = self.leaf_size else { return Ok(()) };
        let State { network, forest, .. } = &mut *self.state;
        let placed = forest.journal.origins.keys();
        let mut leaves: Vec<u32> =
            placed.filter_map(|&node| forest.leaves[node as usize]).collect();
        leaves.sort_unstable();
        leaves.dedup();
        while let Some(leaf) = leaves.pop() {
            if forest.slot(leaf).members.len() <= most {
                continue;
            }
            let nodes = forest.nodes(leaf);
            let graph = network.induced(&nodes)?;
            let mut parts =
                self.session.engine.divide(&graph, &Vec::from_iter(graph.nodes()), most)?;
            parts.sort_by_key(Vec::len);
            let own = forest.slot(leaf);
            let keeps_a_part = !own.chosen && own.identity.id != NO_ID;
            let parent = if keeps_a_part { own.parent } else { Some(leaf) };
            for part in parts {
                if !keeps_a_part || forest.slot(leaf).members.len() > most {
                    let part: Vec<u32> = part.iter().map(|&at| nodes[at as usize]).collect();
                    leaves.push(forest.gather(&part, parent, false));
                }
            }
        }
        Ok(())
    }
}

/// The geometric mean of the densities of links inside and between the chosen communities, for each
/// unit of a product of degrees. It is no less than modularity's.
fn fitted_penalty(graph: &Graph, forest: &Forest) -> f64 {
    let Some(typical) = mean_weight(graph) else { return 0.0 };
    let chosen: Vec<Option<u32>> = graph.nodes().map(|node| forest.chosen_of(node)).collect();
    let (mut inside, mut between) = (0.0, 0.0);
    for (from, to, weight) in graph.edges() {
        let is_inside = chosen[from as usize] == chosen[to as usize];
        *(if is_inside { &mut inside } else { &mut between }) += weight.max(0.0);
    }
    let (total, held) = (2.0 * graph.total_weight(), forest.slots.iter());
    let shares = held.filter(|slot| slot.chosen && slot.size > 0).map(|slot| slot.volume / total);
    let expected: f64 = shares.map(|share| share * share).sum();
    let within = 2.0 * inside / total / expected;
    let across = 2.0 * f64::max(between, typical) / total / (1.0 - expected);
    let resolution = (within * across).sqrt();
    // One community has nothing across.
    (if expected < 1.0 - 1e-9 { resolution.max(1.0) } else { 1.0 }) / total
}
