//! The network as the tracker knows it: the present snapshot, and what it remembers.

use std::borrow::Cow;
use std::sync::Arc;

use hashbrown::HashMap;
use nashnet_graph::{Graph, GraphBuilder, GraphError};
use nashnet_utility::forms::EditableGraph;

/// A graph whose nodes are the present ones, with the tracker's number for each.
pub(crate) type Snapshot = (Arc<Graph>, Vec<u32>);

/// Both graphs number their nodes alike.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    /// The graph that the game is played on, which blends the present with the past.
    pub(crate) played: EditableGraph,
    /// The present edges, unless they are just the played ones.
    pub(crate) unblended: Option<EditableGraph>,
    /// Whether each node is in the present snapshot.
    pub(crate) present: Vec<bool>,
    /// The snapshot as it was given, until a batch changes it.
    pub(crate) observed: Option<Snapshot>,
    /// Whether a batch has changed the graphs since they were built.
    pub(crate) edited: bool,
    added: Vec<Box<str>>,
    numbers: HashMap<Box<str>, u32>,
}

impl Network {
    /// `played` must begin with the nodes of `current`, in their order. A node that `present` does
    /// not reach is absent.
    pub(crate) fn new(current: Arc<Graph>, played: Arc<Graph>, mut present: Vec<bool>) -> Self {
        let mut unblended = (!Arc::ptr_eq(&current, &played)).then(|| EditableGraph::new(current));
        unblended.iter_mut().for_each(|graph| graph.resize(played.node_count()));
        present.resize(played.node_count(), false);
        let (played, added, numbers) = (EditableGraph::new(played), Vec::new(), HashMap::new());
        Self { played, unblended, present, observed: None, edited: false, added, numbers }
    }

    /// A network that has numbers for these nodes, which are all absent.
    pub(crate) fn of_absent(names: &[String]) -> Result<Self, GraphError> {
        let mut builder = GraphBuilder::new();
        names.iter().try_for_each(|name| builder.add_node(name).map(drop))?;
        let graph = Arc::new(builder.build()?);
        Ok(Self::new(Arc::clone(&graph), graph, Vec::new()))
    }

    /// The present edges, with their direction.
    pub(crate) fn current(&self) -> &EditableGraph {
        self.unblended.as_ref().unwrap_or(&self.played)
    }

    pub(crate) fn node_count(&self) -> usize {
        self.present.len()
    }

    pub(crate) fn nodes(&self) -> std::ops::Range<u32> {
        0..self.node_count() as u32
    }

    pub(crate) fn present_nodes(&self) -> impl Iterator<Item = u32> {
        self.nodes().filter(|&node| self.present[node as usize])
    }

    /// Whether a node is present or has a remembered edge.
    pub(crate) fn knows(&self, node: u32) -> bool {
        self.present[node as usize]
            || !self.played.neighbors(node).is_empty()
            || self.played.weight(node, node).is_some()
    }

    pub(crate) fn name(&self, node: u32) -> Cow<'_, str> {
        let base = self.played.base();
        match (node as usize).checked_sub(base.node_count()) {
            Some(position) => Cow::Borrowed(&self.added[position]),
            None => base.name(node),
        }
    }

    pub(crate) fn node(&self, name: &str) -> Option<u32> {
        self.played.base().node(name).or_else(|| self.numbers.get(name).copied())
    }

    pub(crate) fn present_node(&self, name: &str) -> Option<u32> {
        self.node(name).filter(|&node| self.present[node as usize])
    }

    /// Adds an absent node with a new name.
    pub(crate) fn add_node(&mut self, name: &str) {
        self.numbers.insert(name.into(), self.node_count() as u32);
        self.added.push(name.into());
        self.present.push(false);
        for graph in self.unblended.iter_mut().chain([&mut self.played]) {
            graph.resize(graph.facts().node_count.max(self.present.len()));
        }
    }

    /// Takes a graph that has just the present nodes and edges as the present snapshot.
    pub(crate) fn observe_again(&mut self, snapshot: &Graph) {
        let numbers = snapshot.nodes().filter_map(|node| self.node(&snapshot.name(node)));
        self.observed = Some((Arc::new(snapshot.clone()), numbers.collect()));
    }

    /// The present snapshot.
    pub(crate) fn snapshot(&self) -> Result<Snapshot, GraphError> {
        if let Some(observed) = &self.observed {
            return Ok(observed.clone());
        }
        let nodes: Vec<u32> = self.present_nodes().collect();
        Ok((self.assemble(self.current(), &nodes)?, nodes))
    }

    /// The played graph on all nodes.
    pub(crate) fn played_graph(&self) -> Result<Arc<Graph>, GraphError> {
        match self.edited {
            false => Ok(Arc::clone(self.played.base())),
            true => self.assemble(&self.played, &Vec::from_iter(self.nodes())),
        }
    }

    /// The same network on these nodes alone, which must include the ends of every edge.
    pub(crate) fn compacted(&self, nodes: &[u32]) -> Result<Self, GraphError> {
        let played = self.assemble(&self.played, nodes)?;
        let current = self.unblended.as_ref().map(|graph| self.assemble(graph, nodes));
        let present = nodes.iter().map(|&node| self.present[node as usize]).collect();
        Ok(Self::new(current.unwrap_or_else(|| Ok(Arc::clone(&played)))?, played, present))
    }

    /// The played edges among some nodes, in a time that follows their degrees.
    pub(crate) fn induced(&self, nodes: &[u32]) -> Result<Graph, GraphError> {
        let mut builder = GraphBuilder::new().directed(self.played.is_directed()).signed(true);
        let number = |&node: &u32| Ok((node, builder.add_node(&self.name(node))?));
        let numbers: HashMap<u32, u32> =
            nodes.iter().map(number).collect::<Result<_, GraphError>>()?;
        for &from in nodes {
            let others = self.played.neighbors(from).iter().copied().chain([from]);
            for to in others.filter(|&to| from <= to || self.played.is_directed()) {
                if let Some(&other) = numbers.get(&to)
                    && let Some(weight) = self.played.weight(from, to)
                {
                    builder.add_edge(numbers[&from], other, weight)?;
                }
            }
        }
        builder.build()
    }

    fn assemble(&self, graph: &EditableGraph, nodes: &[u32]) -> Result<Arc<Graph>, GraphError> {
        let mut builder = GraphBuilder::new().directed(graph.is_directed()).signed(true);
        let mut numbers = vec![u32::MAX; self.node_count()];
        for &node in nodes {
            numbers[node as usize] = builder.add_node(&self.name(node))?;
        }
        graph.edges().try_for_each(|(from, to, weight)| {
            builder.add_edge(numbers[from as usize], numbers[to as usize], weight)
        })?;
        builder.build().map(Arc::new)
    }
}
