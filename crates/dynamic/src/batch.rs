//! Changes to a network, checked as a whole before any is applied.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use nashnet_engine::stages::Edit;
use nashnet_graph::GraphError;
use nashnet_utility::forms::EditableGraph;

use crate::error::TrackError;
use crate::network::Network;

/// Changes to the present snapshot, for [`Tracker::update`](crate::Tracker::update).
///
/// They take effect in order. If one is invalid, none does.
///
/// ```
/// let mut batch = nashnet_dynamic::Batch::new();
/// batch.insert("Ada", "Alan", 1.0).set_weight("Ada", "Grace", 2.5).remove("Alan", "Kurt");
/// assert_eq!(batch.len(), 3);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Batch {
    changes: Vec<Change>,
    signed: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Change {
    Insert([String; 2], f64),
    SetWeight([String; 2], f64),
    Remove([String; 2]),
    AddNode(String),
    RemoveNode(String),
}

impl Batch {
    /// A batch that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the batch's weights may be negative, as in a signed graph. Otherwise one is refused.
    pub fn signed(&mut self, signed: bool) -> &mut Self {
        self.signed = signed;
        self
    }

    /// Adds an edge, and its nodes if they are new. If the edge exists, the weights add up.
    pub fn insert(&mut self, from: impl ToString, to: impl ToString, weight: f64) -> &mut Self {
        self.push(Change::Insert([from.to_string(), to.to_string()], weight))
    }

    /// Gives an edge this weight. The edge and its nodes are added if they are new.
    pub fn set_weight(&mut self, from: impl ToString, to: impl ToString, weight: f64) -> &mut Self {
        self.push(Change::SetWeight([from.to_string(), to.to_string()], weight))
    }

    /// Removes an edge, which must exist. Its nodes stay.
    pub fn remove(&mut self, from: impl ToString, to: impl ToString) -> &mut Self {
        self.push(Change::Remove([from.to_string(), to.to_string()]))
    }

    /// Adds a node, if it is new.
    pub fn add_node(&mut self, name: impl ToString) -> &mut Self {
        self.push(Change::AddNode(name.to_string()))
    }

    /// Removes a node, which must exist, with its edges and all that is remembered of them.
    pub fn remove_node(&mut self, name: impl ToString) -> &mut Self {
        self.push(Change::RemoveNode(name.to_string()))
    }

    /// The number of changes.
    pub fn len(&self) -> usize {
        self.changes.len()
    }

    /// Whether there are no changes.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    fn push(&mut self, change: Change) -> &mut Self {
        self.changes.push(change);
        self
    }

    /// Works out the net effect on `network`, or finds the first invalid change.
    pub(crate) fn stage<'a>(&'a self, network: &Network) -> Result<Staged<'a>, TrackError> {
        let mut staged = Staged { known: network.node_count(), ..Staged::default() };
        // All names are looked up first, so that the rows can be loaded ahead of their use.
        let numbers = self.changes.iter().flat_map(|change| match change {
            Change::Insert(ends, _) | Change::SetWeight(ends, _) | Change::Remove(ends) => {
                ends.each_ref().map(|name| network.node(name))
            }
            Change::AddNode(name) | Change::RemoveNode(name) => [network.node(name), None],
        });
        let numbers: Vec<Option<u32>> = numbers.collect();
        let rows: Vec<u32> = numbers.iter().map(|number| number.unwrap_or(u32::MAX)).collect();
        for (index, (change, known)) in self.changes.iter().zip(numbers.chunks(2)).enumerate() {
            (0..2).for_each(|end| network.current().prefetch(&rows[2 * index + end..]));
            match change {
                Change::Insert(ends, weight) | Change::SetWeight(ends, weight) => {
                    let edge = [0, 1].map(|end| staged.add_node(network, &ends[end], known[end]));
                    let adds = matches!(change, Change::Insert(..));
                    let before = staged.weight(network, edge).filter(|_| adds).unwrap_or(0.0);
                    if !((*weight >= 0.0 || self.signed) && (before + weight).is_finite()) {
                        let [from, to] = ends.clone();
                        return Err(GraphError::Weight { from, to, weight: *weight }.into());
                    }
                    staged.set(network, edge, Some(before + weight));
                }
                Change::Remove([from, to]) => {
                    let edge = staged
                        .find(network, from, known[0])
                        .zip(staged.find(network, to, known[1]));
                    let edge = edge.map(<[u32; 2]>::from);
                    let Some(edge) = edge.filter(|&edge| staged.weight(network, edge).is_some())
                    else {
                        return Err(TrackError::NoSuchEdge {
                            index,
                            from: from.clone(),
                            to: to.clone(),
                        });
                    };
                    staged.set(network, edge, None);
                }
                Change::AddNode(name) => drop(staged.add_node(network, name, known[0])),
                Change::RemoveNode(name) => match staged.find(network, name, known[0]) {
                    Some(node) => staged.remove_node(network, node),
                    None => return Err(TrackError::NoSuchNode { index, name: name.clone() }),
                },
            }
        }
        Ok(staged)
    }
}

/// The net effect of a valid batch.
#[derive(Default)]
pub(crate) struct Staged<'a> {
    /// The number of nodes before, and the names of the new ones.
    known: usize,
    names: Vec<&'a str>,
    numbers: HashMap<&'a str, u32>,
    /// The nodes that come or go.
    presence: BTreeMap<u32, bool>,
    /// For each pair of nodes, in both orders, the weight of the arc from the first to the second.
    arcs: BTreeMap<[u32; 2], Option<f64>>,
}

impl<'a> Staged<'a> {
    fn is_present(&self, network: &Network, node: u32) -> bool {
        let before = || network.present.get(node as usize) == Some(&true);
        self.presence.get(&node).copied().unwrap_or_else(before)
    }

    /// `known` is the name's number in the network, if it has one.
    fn number(&self, name: &str, known: Option<u32>) -> Option<u32> {
        known.or_else(|| self.numbers.get(name).copied())
    }

    fn find(&self, network: &Network, name: &str, known: Option<u32>) -> Option<u32> {
        self.number(name, known).filter(|&node| self.is_present(network, node))
    }

    fn add_node(&mut self, network: &Network, name: &'a str, known: Option<u32>) -> u32 {
        let node = self.number(name, known).unwrap_or_else(|| {
            let node = self.node_count() as u32;
            self.names.push(name);
            self.numbers.insert(name, node);
            node
        });
        if !self.is_present(network, node) {
            self.presence.insert(node, true);
        }
        node
    }

    fn remove_node(&mut self, network: &Network, node: u32) {
        let staged = self.arcs.range([node, 0]..=[node, u32::MAX]);
        let mut others: Vec<u32> = staged.map(|(edge, _)| edge[1]).chain([node]).collect();
        if (node as usize) < network.node_count() {
            others.extend(network.played.neighbors(node));
        }
        for other in others {
            self.arcs.extend([([node, other], None), ([other, node], None)]);
        }
        self.presence.insert(node, false);
    }

    fn weight(&self, network: &Network, [from, to]: [u32; 2]) -> Option<f64> {
        self.arcs.get(&[from, to]).copied().unwrap_or_else(|| network.current().weight(from, to))
    }

    fn set(&mut self, network: &Network, [from, to]: [u32; 2], weight: Option<f64>) {
        let directed = network.current().is_directed();
        self.arcs
            .insert([to, from], if directed { self.weight(network, [to, from]) } else { weight });
        self.arcs.insert([from, to], weight);
    }

    /// The number of nodes afterwards.
    pub(crate) fn node_count(&self) -> usize {
        self.known + self.names.len()
    }

    /// The changes to one of the network's graphs. They replace what was remembered of a link.
    pub(crate) fn edits(&self, network: &Network, graph: &EditableGraph) -> Vec<Edit> {
        let adds_up = network.current().is_directed() && !graph.is_directed();
        let arcs = self.arcs.iter().filter(|([from, to], _)| from <= to || graph.is_directed());
        let edit = |(&[from, to], &weight): (&[u32; 2], &Option<f64>)| {
            let back = if adds_up && from != to { self.arcs[&[to, from]] } else { None };
            Edit { ends: [from, to], weight: weight.into_iter().chain(back).reduce(|a, b| a + b) }
        };
        arcs.map(edit).collect()
    }

    /// The number of nodes and edges that change in the played graph, and the weight that does.
    pub(crate) fn size(&self, network: &Network, edits: &[Edit]) -> [f64; 2] {
        let change = |&Edit { ends: [from, to], weight }: &Edit| {
            (weight.unwrap_or(0.0) - network.played.weight(from, to).unwrap_or(0.0)).abs()
        };
        [(edits.len() + self.presence.len()) as f64, edits.iter().map(change).sum()]
    }

    /// The nodes that come or go, each with whether it will be present.
    pub(crate) fn presence(&self) -> &BTreeMap<u32, bool> {
        &self.presence
    }

    /// Makes every change but those to the played edges.
    pub(crate) fn apply_unplayed(&self, network: &mut Network) {
        (network.observed, network.edited) = (None, true);
        self.names.iter().for_each(|name| network.add_node(name));
        for (&node, &present) in &self.presence {
            network.present[node as usize] = present;
        }
        let edits = network.unblended.as_ref().map(|graph| self.edits(network, graph));
        if let Some((graph, edits)) = network.unblended.as_mut().zip(edits) {
            edits.iter().for_each(|&Edit { ends: [a, b], weight }| _ = graph.set(a, b, weight));
        }
    }
}
