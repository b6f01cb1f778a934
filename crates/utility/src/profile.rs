use nashnet_graph::{Cover, Graph};

use crate::labels::LabelSets;
use crate::loss::FREE;
use crate::search::level::{Labelled, Level};
use crate::search::summed::{SumTables, SummedLevel};
use crate::{Action, Gain, GameError, GraphFacts, Loss, Others};

/// Every node's labels, with each label's members and volume: the state of a game on label sets.
#[derive(Clone, Debug)]
pub struct Profile<'g> {
    graph: &'g Graph,
    state: Memberships,
}

/// A profile apart from its graph.
#[derive(Clone, Debug)]
pub(crate) struct Memberships {
    pub(crate) labels: LabelSets,
    pub(crate) members: Vec<Vec<u32>>,
    pub(crate) volumes: Vec<f64>,
    /// The part of each volume that leaves its nodes, if the graph is directed.
    pub(crate) outflows: Vec<f64>,
    /// Labels that have lost all their members. The last has none now.
    vacated: Vec<u32>,
}

impl<'g> Profile<'g> {
    /// Starts from a cover, whose communities keep their numbers as labels. Any node that it leaves
    /// out is alone, and with no cover every node is.
    pub fn new(graph: &'g Graph, start: Option<&Cover>) -> Result<Self, GameError> {
        let expected = graph.node_count();
        if let Some(found) = start.map(Cover::node_count).filter(|&found| found != expected) {
            return Err(GameError::NodeCount { what: "communities", expected, found });
        }
        Ok(Self { graph, state: Memberships::new(graph, LabelSets::new(expected, start)) })
    }

    /// The graph.
    pub fn graph(&self) -> &'g Graph {
        self.graph
    }

    /// A node's labels, in ascending order.
    #[inline]
    pub fn labels(&self, node: u32) -> &[u32] {
        self.state.labels(node)
    }

    /// What this node sees when it chooses.
    #[inline]
    pub fn others(&self, node: u32) -> Others<'_> {
        self.state.others(self.graph, node)
    }

    /// Replaces `actions` with a node's joins, leaves and switches among its neighbours' labels, in
    /// that order and then by label. A node's last label cannot be left, and going alone is not
    /// listed.
    pub fn actions(&self, node: u32, actions: &mut Vec<Action>) {
        self.state.actions(self.graph, node, actions);
    }

    /// Changes a node's labels. Panics if the action gives up a label that the node lacks, or takes
    /// one that it has or that never existed.
    pub fn apply(&mut self, node: u32, action: Action) {
        self.state.apply(self.graph, node, action);
    }

    /// A node's gain minus its loss.
    pub fn utility(&self, node: u32, gain: &dyn Gain, loss: &dyn Loss) -> f64 {
        let (labels, others) = (self.labels(node), self.others(node));
        gain.gain(node, labels, &others) - loss.loss(node, labels, &others)
    }

    /// The exact potential, if both functions are locally linear: all gains times the gain's
    /// factor, minus all losses times the loss's (Chen and others 2010, Theorem 1). A summed gain has
    /// its own potential in place of the first part.
    pub fn potential(&self, gain: &dyn Gain, loss: &dyn Loss) -> Option<f64> {
        self.state.potential(self.graph, gain, loss)
    }

    /// The communities that have members, in the order of their labels.
    pub fn to_cover(&self) -> Cover {
        self.state.labels.to_cover()
    }
}

impl Memberships {
    pub(crate) fn new(graph: &Graph, labels: LabelSets) -> Self {
        let count = labels.label_count() as usize;
        let (mut members, mut volumes) = (vec![Vec::new(); count], vec![0.0; count]);
        for node in graph.nodes() {
            for &label in labels.get(node) {
                members[label as usize].push(node);
                volumes[label as usize] += graph.degree(node);
            }
        }
        let outflow = |members: &Vec<u32>| members.iter().map(|&node| graph.out_degree(node)).sum();
        let outflows = members.iter().filter(|_| graph.is_directed()).map(outflow).collect();
        Self { labels, members, volumes, outflows, vacated: Vec::new() }
    }

    #[inline]
    pub(crate) fn labels(&self, node: u32) -> &[u32] {
        self.labels.get(node)
    }

    pub(crate) fn actions(&self, graph: &Graph, node: u32, actions: &mut Vec<Action>) {
        let own = self.labels(node);
        let near = graph.neighbors(node).iter().flat_map(|&other| self.labels(other));
        actions.clear();
        actions.extend(near.filter(|label| !own.contains(label)).map(|&label| Action::Join(label)));
        actions.sort_unstable_by_key(|action| action.joins());
        actions.dedup();
        let joins = actions.len();
        if own.len() > 1 {
            actions.extend(own.iter().map(|&label| Action::Leave(label)));
        }
        for &from in own {
            for index in 0..joins {
                actions.extend(actions[index].joins().map(|to| Action::Switch { from, to }));
            }
        }
    }

    /// The label that a node takes if it goes alone. An emptied one is used again, so that labels
    /// stay small.
    #[inline]
    pub(crate) fn vacant(&self) -> u32 {
        self.vacated.last().copied().unwrap_or(self.labels.label_count())
    }

    /// Going alone as a switch to that label, if it is an emptied one.
    #[inline]
    pub(crate) fn reusing_labels(&self, action: Action) -> Action {
        match action {
            Action::Alone(from) => Action::toward(from, self.vacated.last().copied()),
            action => action,
        }
    }

    pub(crate) fn apply(&mut self, graph: &Graph, node: u32, action: Action) {
        let action = self.reusing_labels(action);
        if let Action::Alone(_) = action {
            self.open(graph);
        }
        self.transfer(graph, &[node], action.leaves(), self.labels.taken(action));
        self.labels.apply(node, action);
    }

    /// Moves nodes with the same single label, in ascending order, to another or to the next new one.
    pub(crate) fn shift(&mut self, graph: &Graph, nodes: &[u32], to: u32) {
        if to as usize == self.members.len() {
            self.open(graph);
        }
        self.transfer(graph, nodes, nodes.first().map(|&node| self.labels(node)[0]), Some(to));
        nodes.iter().for_each(|&node| self.labels.put(node, to));
    }

    fn open(&mut self, graph: &Graph) {
        self.members.push(Vec::new());
        self.volumes.push(0.0);
        self.outflows.extend(graph.is_directed().then_some(0.0));
    }

    /// Updates the members and sums of the label that nodes give up, and of the one that they take.
    fn transfer(&mut self, graph: &Graph, nodes: &[u32], from: Option<u32>, to: Option<u32>) {
        if let Some(label) = from {
            let members = &mut self.members[label as usize];
            match nodes {
                [node] => drop(members.remove(members.binary_search(node).expect("its label"))),
                _ => members.retain(|member| nodes.binary_search(member).is_err()),
            }
            self.vacated.extend(members.is_empty().then_some(label));
        }
        if let Some(label) = to {
            let members = &mut self.members[label as usize];
            if let [node] = nodes {
                members.insert(members.binary_search(node).expect_err("a new label"), *node);
            } else {
                // The stable sort merges two ascending runs in linear time.
                members.extend(nodes);
                members.sort();
            }
        }
        let sum = |of: fn(&Graph, u32) -> f64| nodes.iter().map(|&v| of(graph, v)).sum::<f64>();
        for (label, sign) in [(from, -1.0), (to, 1.0)] {
            let Some(label) = label.map(|label| label as usize) else { continue };
            // Rounding must not leave a volume behind in an empty community.
            let kept = f64::from(!self.members[label].is_empty());
            self.volumes[label] = kept * (self.volumes[label] + sign * sum(Graph::degree));
            if let Some(outflow) = self.outflows.get_mut(label) {
                *outflow = kept * (*outflow + sign * sum(Graph::out_degree));
            }
        }
        while self.vacated.pop_if(|label| !self.members[*label as usize].is_empty()).is_some() {}
    }

    pub(crate) fn potential(&self, graph: &Graph, gain: &dyn Gain, loss: &dyn Loss) -> Option<f64> {
        let (up, down) = (gain.linear_factor()?, loss.linear_factor()?);
        let summed = gain.summed(&GraphFacts::of(graph));
        let share = |node| {
            let (labels, others) = (self.labels(node), self.others(graph, node));
            let gain = if summed.is_some() { 0.0 } else { gain.gain(node, labels, &others) };
            up * gain - down * loss.loss(node, labels, &others)
        };
        let shares: f64 = graph.nodes().map(share).sum();
        let Some(summed) = summed else { return Some(shares) };
        let level = SummedLevel::new(SumTables::new(graph, &*summed).ok()?.into(), &*summed);
        let (game, state) = level.label_sets(&FREE, Some(&self.labels.to_cover())).ok()?;
        Some(shares + game.value(&state))
    }
}
