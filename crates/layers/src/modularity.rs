use nashnet_graph::{Graph, Layer};
use nashnet_utility::forms::DynObjective;
use nashnet_utility::{
    Gain, GameError, GraphFacts, Modularity, NodeFacts, Others, Pairwise, Shaped, Times,
};

/// Multilayer modularity: the sum of each layer's modularity against that layer's own degrees, with
/// one label for a node in all layers. A layer counts 1 unless its weight is fixed.
///
/// ```
/// use nashnet_engine::{Method, Solver};
/// use nashnet_graph::Graph;
/// use nashnet_layers::LayeredModularity;
///
/// let work = Graph::from_edges(6, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)])?;
/// let lunch = Graph::from_edges(6, [(0, 2), (3, 5)])?;
/// let graph = Graph::from_layers([("work", work), ("lunch", lunch)])?;
/// let found = Method::new(LayeredModularity::new(&graph, 1.0)?).multilevel().solve(&graph)?;
/// assert!(found.communities().eq([[0, 1, 2], [3, 4, 5]]));
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct LayeredModularity(Vec<Times<Shaped<OfLayer>>>);

#[derive(Clone, Debug)]
struct OfLayer {
    layer: Layer,
    modularity: Modularity,
    is_first: bool,
}

impl LayeredModularity {
    /// The gain for this graph only, which must have layers and no negative weight.
    pub fn new(graph: &Graph, resolution: f64) -> Result<Self, GameError> {
        let layers = graph.layers();
        if layers.is_empty() || layers.iter().any(|layer| layer.graph().is_signed()) {
            let conflict = "multilayer modularity needs layers, and none with a negative weight";
            return Err(GameError::Conflict(conflict.into()));
        }
        let modularity = Modularity::new(resolution)?;
        let term = |(place, layer): (usize, &Layer)| {
            let term = OfLayer { layer: layer.clone(), modularity, is_first: place == 0 };
            Shaped(term).times(layer.weight().unwrap_or(1.0))
        };
        Ok(Self(layers.iter().enumerate().map(term).collect()))
    }
}

impl OfLayer {
    /// A number of a node's, or NaN for a node of another graph.
    fn of(&self, node: u32, number: impl Fn(&NodeFacts) -> f64) -> f64 {
        let graph = self.layer.graph();
        if graph.nodes().contains(&node) { number(&NodeFacts::of(graph, node)) } else { f64::NAN }
    }
}

impl Pairwise for OfLayer {
    fn affinity(&self, first: u32, second: u32, _: f64) -> f64 {
        let graph = self.layer.graph();
        let arc = |from, to| graph.weight(from, to).unwrap_or(0.0);
        match (graph.nodes().contains(&first.max(second)), graph.is_directed()) {
            (false, _) => f64::NAN,
            (true, false) => arc(first, second),
            (true, true) => arc(first, second) + arc(second, first),
        }
    }

    fn mass(&self, node: &NodeFacts) -> f64 {
        self.of(node.node, |own| self.modularity.mass(own))
    }

    fn in_mass(&self, node: &NodeFacts) -> f64 {
        self.of(node.node, |own| self.modularity.in_mass(own))
    }

    fn penalty(&self, _: &GraphFacts) -> f64 {
        let facts = GraphFacts::of(self.layer.graph());
        if facts.total_weight > 0.0 { self.modularity.penalty(&facts) } else { 0.0 }
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        if self.is_first { self.modularity.parameters() } else { Vec::new() }
    }
}

impl Gain for LayeredModularity {
    fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
        self.0.gain(node, labels, others)
    }

    fn addends(&self) -> Option<Vec<(f64, &dyn Gain)>> {
        self.0.addends()
    }

    fn summed(&self, graph: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
        self.0.summed(graph)
    }

    fn takes_layers(&self) -> bool {
        true
    }
}
