//! What a graph holds beside its links, and the graphs that are made from it with all of that.

use crate::{Attribute, EdgeTable, Graph, GraphBuilder, GraphError, Layer};

#[derive(Clone, Debug, Default)]
pub(crate) struct Data {
    pub(crate) layers: Vec<Layer>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) edges: Option<EdgeTable>,
}

pub(crate) static NO_DATA: Data = Data { layers: Vec::new(), attributes: Vec::new(), edges: None };

impl Data {
    /// The data of a graph in which node `i` is node `nodes[i]`, and each layer is as `change`
    /// makes it. The edge table is left out.
    pub(crate) fn gathered<E>(
        &self,
        nodes: impl Iterator<Item = Option<u32>> + Clone,
        change: impl Fn(&Graph) -> Result<Graph, E>,
    ) -> Result<Self, E> {
        Ok(Self {
            layers: self.changed_layers(change)?,
            attributes: self.attributes.iter().map(|old| old.gathered(nodes.clone())).collect(),
            edges: None,
        })
    }

    fn changed_layers<E>(
        &self,
        change: impl Fn(&Graph) -> Result<Graph, E>,
    ) -> Result<Vec<Layer>, E> {
        self.layers.iter().map(|layer| Ok(layer.with_graph(change(layer.graph())?))).collect()
    }
}

impl Graph {
    /// The same nodes, layers and attributes, with only the edges that `keep` accepts. It is given
    /// an edge's smaller node first, so that opposite arcs, and all layers, are treated alike.
    pub fn filter_edges(&self, keep: impl Fn(u32, u32) -> bool) -> Result<Self, GraphError> {
        let filter = |graph: &Self| {
            let kept = graph.edges().filter(|edge| keep(edge.0.min(edge.1), edge.0.max(edge.1)));
            GraphBuilder::like(graph).build_with(kept)
        };
        let layers = self.data().changed_layers(filter)?;
        let data = Data { layers, attributes: self.attributes().to_vec(), edges: None };
        Ok(filter(self)?.with_data(data))
    }

    /// Adds, after the other nodes, each name that the graph lacks. The new nodes have no links
    /// and their attributes are missing. A bipartite graph refuses them, since they have no side.
    pub fn with_nodes(
        self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, GraphError> {
        let mut new = names.into_iter().filter(|name| self.node(name.as_ref()).is_none());
        let Some(first) = new.next() else { return Ok(self) };
        let mut nodes = GraphBuilder::like(&self);
        for name in [first].into_iter().chain(new) {
            nodes.add_node(name.as_ref())?;
        }
        let extend = |graph: &Self| nodes.clone().build_with(graph.edges());
        let old = (0..nodes.node_count() as u32).map(|v| self.nodes().contains(&v).then_some(v));
        let data = Data { edges: self.data().edges.clone(), ..self.data().gathered(old, extend)? };
        Ok(extend(&self)?.with_data(data))
    }

    /// The pooled links alone, without layers, attributes or an edge table.
    #[must_use]
    pub fn into_links(self) -> Self {
        self.with_data(Data::default())
    }

    /// Whether there is more to play with than the pooled links: layers, or played attributes.
    pub fn has_more_than_links(&self) -> bool {
        !self.layers().is_empty() || self.played_attributes().next().is_some()
    }
}
