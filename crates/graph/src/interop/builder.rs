use std::collections::BTreeMap;
use std::hash::Hash;

use petgraph::visit::{EdgeRef, IntoNodeReferences, NodeRef};

use super::ids::GraphWithIds;
use super::source::{EdgeWeight, PetgraphSource};
use crate::{Attribute, Graph, GraphBuilder, GraphError};

/// Copies a petgraph graph or view, and keeps its node identifiers for the results.
///
/// ```
/// use nashnet_graph::petgraph::stable_graph::StableUnGraph;
/// use nashnet_graph::{Cover, PetgraphBuilder};
///
/// let mut people = StableUnGraph::<&str, f64>::default();
/// let [kurt, ada, grace, alan] = ["Kurt", "Ada", "Grace", "Alan"].map(|n| people.add_node(n));
/// people.extend_with_edges([(ada, grace, 2.0), (grace, alan, -1.0)]);
/// people.remove_node(kurt);
///
/// let graph = PetgraphBuilder::new(&people).names(|n| n.to_string()).signed(true).build()?;
/// assert_eq!(graph.name(0), "Ada");
/// // A game would find this cover.
/// let found = graph.by_id(&Cover::new(3, [vec![0, 1], vec![2]])?)?;
/// assert_eq!(found[grace], [0]);
/// assert_eq!(found.members(0), [ada, grace]);
/// # Ok::<(), nashnet_graph::GraphError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PetgraphBuilder<G> {
    source: G,
    signed: bool,
    /// By petgraph index.
    names: Option<Vec<String>>,
    attributes: Vec<Result<Attribute, GraphError>>,
}

impl<G: PetgraphSource> PetgraphBuilder<G> {
    /// A copy with the direction of `source`, in which each node is named by its index.
    pub fn new(source: G) -> Self {
        Self { source, signed: false, names: None, attributes: Vec::new() }
    }

    /// Whether weights may be negative. See [`GraphBuilder::signed`].
    pub fn signed(self, signed: bool) -> Self {
        Self { signed, ..self }
    }

    /// Names each node from its weight. Building fails if two nodes get the same name.
    pub fn names(self, mut name: impl FnMut(&G::NodeWeight) -> String) -> Self
    where
        G: IntoNodeReferences,
    {
        let mut names = vec![String::new(); self.source.node_bound()];
        for node in self.source.node_references() {
            names[self.source.to_index(node.id())] = name(node.weight());
        }
        Self { names: Some(names), ..self }
    }

    /// Plays with a category that each node's weight gives, or `None` where it is missing.
    pub fn category(
        mut self,
        name: &str,
        mut category: impl FnMut(&G::NodeWeight) -> Option<String>,
    ) -> Self
    where
        G: IntoNodeReferences,
    {
        let values = self.source.node_references().map(|node| category(node.weight()));
        self.attributes.push(Ok(Attribute::categories(name, values)));
        self
    }

    /// Plays with a number that each node's weight gives, or `None` where it is missing.
    pub fn number(
        mut self,
        name: &str,
        mut number: impl FnMut(&G::NodeWeight) -> Option<f64>,
    ) -> Self
    where
        G: IntoNodeReferences,
    {
        let values = self.source.node_references().map(|node| number(node.weight()));
        self.attributes.push(Attribute::numbers(name, values.map(|v| v.unwrap_or(f64::NAN))));
        self
    }

    /// Plays with the tags or words that each node's weight gives. Repeats are counted.
    pub fn tags(mut self, name: &str, mut tags: impl FnMut(&G::NodeWeight) -> Vec<String>) -> Self
    where
        G: IntoNodeReferences,
    {
        let nodes = (0..).zip(self.source.node_references());
        let entries = nodes.flat_map(|(number, node)| {
            tags(node.weight()).into_iter().map(move |tag| (number, tag, 1.0))
        });
        let node_count = self.source.node_identifiers().count();
        self.attributes.push(Attribute::tags(name, node_count, entries));
        self
    }

    /// As [`build_with`](Self::build_with), where each edge gives its layer's name and its weight.
    /// The layers are in the order of their names.
    pub fn build_layers(
        self,
        mut edge: impl FnMut(&G::EdgeWeight) -> (String, f64),
    ) -> Result<GraphWithIds<G::NodeId>, GraphError>
    where
        G::NodeId: Eq + Hash,
    {
        let (nodes, numbers) = self.nodes()?;
        let mut layers = BTreeMap::<String, Vec<_>>::new();
        self.each_edge(&numbers, |from, to, data| {
            let (name, weight) = edge(data);
            layers.entry(name).or_default().push((from, to, weight));
            Ok(())
        })?;
        let graph = Graph::from_layer_edges(nodes, layers)?;
        Ok(GraphWithIds::new(self.attach(graph)?, self.source.node_identifiers().collect()))
    }

    /// Makes the copy, in O(n + m) time. Edges carry numbers, or `()`, which weighs 1.
    pub fn build<Kind>(self) -> Result<GraphWithIds<G::NodeId>, GraphError>
    where
        G::EdgeWeight: EdgeWeight<Kind>,
        G::NodeId: Eq + Hash,
    {
        self.build_with(EdgeWeight::to_weight)
    }

    /// As [`build`](Self::build), for edges that carry any other data.
    pub fn build_with(
        self,
        weight: impl FnMut(&G::EdgeWeight) -> f64,
    ) -> Result<GraphWithIds<G::NodeId>, GraphError>
    where
        G::NodeId: Eq + Hash,
    {
        Ok(GraphWithIds::new(self.copy(weight)?, self.source.node_identifiers().collect()))
    }

    /// Numbers the nodes in the order of `node_identifiers`.
    pub(super) fn copy(
        &self,
        mut weight: impl FnMut(&G::EdgeWeight) -> f64,
    ) -> Result<Graph, GraphError> {
        let (mut builder, numbers) = self.nodes()?;
        self.each_edge(&numbers, |from, to, data| builder.add_edge(from, to, weight(data)))?;
        self.attach(builder.build()?)
    }

    fn attach(&self, mut graph: Graph) -> Result<Graph, GraphError> {
        for attribute in &self.attributes {
            graph = graph.with_attribute(attribute.clone()?.played(true))?;
        }
        Ok(graph)
    }

    /// A builder with the nodes, and each one's number by its petgraph index.
    fn nodes(&self) -> Result<(GraphBuilder, Vec<u32>), GraphError> {
        let source = self.source;
        let mut builder = GraphBuilder::new().directed(source.is_directed()).signed(self.signed);
        let mut numbers = vec![0; source.node_bound()];
        for index in source.node_identifiers().map(|id| source.to_index(id)) {
            numbers[index] = match self.names.as_ref().map(|names| &names[index]) {
                None => builder.add_numbered_node(index as u64)?,
                Some(name) if builder.node(name).is_none() => builder.add_node(name)?,
                Some(name) => return Err(GraphError::DuplicateName { name: name.clone() }),
            };
        }
        Ok((builder, numbers))
    }

    fn each_edge(
        &self,
        numbers: &[u32],
        mut add: impl FnMut(u32, u32, &G::EdgeWeight) -> Result<(), GraphError>,
    ) -> Result<(), GraphError> {
        let source = self.source;
        for edge in source.edge_references() {
            let [from, to] = [edge.source(), edge.target()].map(|id| numbers[source.to_index(id)]);
            if !G::both_ends() || from <= to {
                add(from, to, edge.weight())?;
            }
        }
        Ok(())
    }
}
