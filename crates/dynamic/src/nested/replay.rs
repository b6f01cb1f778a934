//! Hands the game the parts of the tree that have changed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use nashnet_graph::internal::components;
use nashnet_graph::{Branch, Cover, Graph};

use super::step::{State, Turn};
use crate::error::TrackError;
use crate::identity::NO_ID;
use crate::state::MAX_CHANGED;

impl Turn<'_> {
    /// Adds the weight that has changed at each node to its chosen community. Returns those that
    /// are new or have changed by a quarter of their volume, which start to count afresh.
    pub(super) fn churned(&mut self, touched: &BTreeMap<u32, f64>) -> BTreeSet<u32> {
        let forest = &mut self.state.forest;
        let mut slots = BTreeSet::new();
        for (&node, &weight) in touched {
            if let Some(slot) = forest.chosen_of(node) {
                forest.slot_mut(slot).churn += weight;
                slots.insert(slot);
            }
        }
        slots.extend(forest.journal.origins.keys().filter_map(|&node| forest.chosen_of(node)));
        slots.retain(|&slot| {
            let own = forest.slot_mut(slot);
            let is_due = own.identity.id == NO_ID || own.churn > MAX_CHANGED * own.volume;
            own.churn = if is_due { 0.0 } else { own.churn };
            is_due
        });
        slots
    }

    /// Plays some chosen communities as one subgraph. The game sees too little of the graph there
    /// to choose a scale, so its communities are taken only where the heuristic's payoff is no lower.
    pub(super) fn replay(&mut self, slots: &BTreeSet<u32>) -> Result<(), TrackError> {
        let (mut nodes, mut old) = (Vec::new(), Vec::new());
        for (label, &slot) in (0..).zip(slots) {
            nodes.extend(self.state.forest.nodes(slot));
            old.resize(nodes.len(), label);
        }
        if nodes.len() < 2 {
            return Ok(());
        }
        let graph = self.state.network.induced(&nodes)?;
        let tree = self.solve(&graph, self.options)?;
        let (found, mut new) = (Vec::from_iter(tree.chosen()), vec![0; nodes.len()]);
        for (label, branch) in (slots.len() as u32..).zip(&found) {
            branch.nodes().iter().for_each(|&node| new[node as usize] = label);
        }

        // Old and new communities that share nodes stand or fall together.
        let count = slots.len() + found.len();
        let shared = Graph::from_edges(count, old.iter().copied().zip(new.iter().copied()))?;
        let (groups, mut rises) = (components(&shared).0, vec![0.0; count]);
        for (labels, sign) in [(&old, -1.0), (&new, 1.0)] {
            for (label, payoff) in self.state.payoffs(&graph, &nodes, labels) {
                rises[groups[label as usize] as usize] += sign * payoff;
            }
        }
        let forest = &mut self.state.forest;
        let parents: Vec<_> = slots.iter().map(|&slot| forest.slot(slot).parent).collect();
        for (label, branch) in (slots.len()..).zip(found) {
            if rises[groups[label] as usize] >= -1e-9 * graph.total_weight() {
                let parent = parents[old[branch.nodes()[0] as usize] as usize];
                forest.graft(branch, parent, |node| Some(nodes[node as usize]));
            }
        }
        Ok(())
    }

    /// Plays the whole graph with every node pinned but the touched ones and those of churned
    /// communities, and moves these to the chosen communities that the game gives them.
    pub(super) fn mend_by_the_game(
        &mut self,
        touched: &BTreeMap<u32, f64>,
    ) -> Result<(), TrackError> {
        if touched.is_empty() {
            return Ok(());
        }
        let churned = self.churned(touched);
        let State { network, forest, .. } = &*self.state;
        let homes: Vec<Option<u32>> = network.nodes().map(|node| forest.chosen_of(node)).collect();
        let is_pinned = |node: &u32| {
            !touched.contains_key(node)
                && homes[*node as usize].is_some_and(|own| !churned.contains(&own))
        };
        let mut members = BTreeMap::<u32, Vec<u32>>::new();
        for (node, home) in network.nodes().zip(&homes) {
            home.iter().for_each(|&home| members.entry(home).or_default().push(node));
        }
        let start = Cover::new(homes.len(), members.values())?;
        members.values_mut().for_each(|nodes| nodes.retain(is_pinned));
        members.retain(|_, nodes| !nodes.is_empty());
        let options = self.options.clone().start(start).leaf_size(usize::MAX);
        let options = options.pins(Cover::new(homes.len(), members.values())?);
        let tree = self.solve(&*network.played_graph()?, &options)?;

        // A community without a pinned node takes the slot that most of it was in, if no other has.
        let mut taken: BTreeSet<u32> = members.into_keys().collect();
        let mut found: Vec<Branch<'_>> = tree.chosen().collect();
        found.sort_by_key(|branch| Reverse(branch.nodes().len()));
        for branch in found {
            let home = |node: &u32| homes[*node as usize];
            let (pinned, mut free): (Vec<u32>, Vec<u32>) =
                branch.nodes().iter().partition(|node| is_pinned(node));
            free.retain(|&node| self.state.network.present[node as usize]);
            let mut counts = BTreeMap::new();
            free.iter().filter_map(home).for_each(|slot| *counts.entry(slot).or_insert(0) += 1);
            let commonest = counts.into_iter().max_by_key(|entry| entry.1).map(|entry| entry.0);
            match pinned
                .first()
                .and_then(home)
                .or_else(|| commonest.filter(|&own| taken.insert(own)))
            {
                Some(slot) => free.iter().for_each(|&node| _ = self.descend(node, slot)),
                None if free.is_empty() => {}
                None => _ = self.state.forest.gather(&free, None, true),
            }
        }
        Ok(())
    }
}

impl State {
    /// What each labelled community of a subgraph is worth. `nodes` has the tracker's numbers.
    fn payoffs(&self, graph: &Graph, nodes: &[u32], labels: &[u32]) -> BTreeMap<u32, f64> {
        let mut volumes = BTreeMap::new();
        for (&node, &label) in nodes.iter().zip(labels) {
            *volumes.entry(label).or_insert(0.0) += self.forest.degrees[node as usize];
        }
        let cost = |(label, volume): (u32, f64)| (label, -self.penalty * volume * volume / 2.0);
        let mut payoffs: BTreeMap<u32, f64> = volumes.into_iter().map(cost).collect();
        for (from, to, weight) in graph.edges() {
            if labels[from as usize] == labels[to as usize] {
                *payoffs.entry(labels[from as usize]).or_default() += weight;
            }
        }
        payoffs
    }
}
