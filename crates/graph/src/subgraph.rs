use hashbrown::HashMap;

use crate::{Graph, GraphBuilder, GraphError};

impl Graph {
    /// The subgraph induced by some nodes, in which node `i` is `nodes[i]`. Names, weights, signs,
    /// direction, sides, self-loops, layers and node attributes are kept. It takes time for these
    /// nodes only, and refuses a node that does not exist or is listed twice.
    ///
    /// ```
    /// let karate = nashnet_graph::classics::karate();
    /// let part = karate.subgraph(&[33, 32, 0])?;
    /// assert_eq!((part.name(0).as_ref(), part.edge_count()), ("34", 1));
    /// # Ok::<(), nashnet_graph::GraphError>(())
    /// ```
    pub fn subgraph(&self, nodes: &[u32]) -> Result<Self, GraphError> {
        let mut builder = GraphBuilder::new().directed(self.is_directed()).signed(self.is_signed());
        let (mut numbers, node_count) = (HashMap::with_capacity(nodes.len()), self.node_count());
        for &node in nodes {
            if node as usize >= node_count {
                return Err(GraphError::NoSuchNode { node, node_count });
            }
            let name = self.name(node);
            let number = builder.add_node(&name)?;
            if numbers.insert(node, number).is_some() {
                return Err(GraphError::DuplicateName { name: name.into_owned() });
            }
            if let Some(side) = self.side(node) {
                builder.set_side(number, side)?;
            }
        }
        for (from, &node) in (0..).zip(nodes) {
            let own = self.weight(node, node).map(|weight| (node, weight));
            let others = self.arcs(node).filter(|arc| self.is_directed() || node < arc.0);
            for (other, weight) in own.into_iter().chain(others) {
                if let Some(&to) = numbers.get(&other) {
                    builder.add_edge(from, to, weight)?;
                }
            }
        }
        let rows = nodes.iter().copied().map(Some);
        Ok(builder.build()?.with_data(self.data().gathered(rows, |layer| layer.subgraph(nodes))?))
    }
}
