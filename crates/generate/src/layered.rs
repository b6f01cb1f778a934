//! Equal groups that show in several layers of edges and in the nodes' attributes.

use nashnet_graph::{Attribute, Cover, Graph, GraphError};
use rand::{Rng, RngExt};

use crate::error::{impossible, within};
use crate::random::{Random, seeded};
use crate::{GenerateError, GirvanNewman};

/// How many words each group favors. The vocabulary is those of all groups.
const TOPIC: u32 = 50;

/// Equal groups with any number of layers and attributes, each of which tells as much about the
/// groups as you choose, down to nothing. All are independent, given the groups.
///
/// ```
/// use nashnet_generate::Layered;
///
/// // A faint layer, a layer of noise, and a category that is right four times in five.
/// let (graph, truth) = Layered::new(4, 50).layers([0.5, 0.75]).categories([0.8]).generate()?;
/// assert_eq!((graph.layers().len(), graph.played_attributes().count()), (2, 1));
/// assert_eq!(truth.community_count(), 4);
/// # Ok::<(), nashnet_generate::GenerateError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Layered {
    groups: usize,
    size: usize,
    mean_degree: f64,
    mixings: Vec<f64>,
    fidelities: Vec<f64>,
    spreads: Vec<f64>,
    words: (usize, f64),
    seed: u64,
}

impl Layered {
    /// Groups of consecutive nodes, with one layer of mean degree 8 and mixing 0.4, and no attribute.
    pub fn new(groups: usize, size: usize) -> Self {
        let (mixings, fidelities, spreads) = (vec![0.4], Vec::new(), Vec::new());
        Self {
            groups,
            size,
            mean_degree: 8.0,
            mixings,
            fidelities,
            spreads,
            words: (0, 0.0),
            seed: 0,
        }
    }

    /// A node's expected degree in each layer.
    pub fn mean_degree(self, mean_degree: f64) -> Self {
        Self { mean_degree, ..self }
    }

    /// A [`GirvanNewman`] layer for each mixing, named `layer1` and so on. At `1 - 1 / groups` it is
    /// noise. A single one makes a graph without layers.
    pub fn layers(self, mixings: impl IntoIterator<Item = f64>) -> Self {
        Self { mixings: mixings.into_iter().collect(), ..self }
    }

    /// An attribute `category1` and so on for each chance that a node has its group's category.
    /// Otherwise it has that of a random group.
    pub fn categories(self, fidelities: impl IntoIterator<Item = f64>) -> Self {
        Self { fidelities: fidelities.into_iter().collect(), ..self }
    }

    /// An attribute `number1` and so on for each standard deviation of the groups' means. A node's
    /// value is its group's mean plus standard normal noise.
    pub fn numbers(self, spreads: impl IntoIterator<Item = f64>) -> Self {
        Self { spreads: spreads.into_iter().collect(), ..self }
    }

    /// An attribute `tags` of this many words for each node. With the chance `fidelity` a word is one
    /// of its group's fifty, and otherwise one of a random group's.
    pub fn words(self, count: usize, fidelity: f64) -> Self {
        Self { words: (count, fidelity), ..self }
    }

    /// The seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The graph, whose attributes are all played, and its groups.
    pub fn generate(&self) -> Result<(Graph, Cover), GenerateError> {
        within("the number of layers", self.mixings.len(), 1..=Graph::MAX_LAYERS)?;
        within("the number of words", self.words.0, 0..=10_000)?;
        for &chance in self.fidelities.iter().chain([&self.words.1]) {
            within("a fidelity", chance, 0.0..=1.0)?;
        }
        self.spreads.iter().try_for_each(|&spread| within("a spread", spread, 0.0..=1e6))?;
        let mut rng = seeded(self.seed);
        let layer =
            GirvanNewman::new().groups(self.groups, self.size).mean_degree(self.mean_degree);
        let plant = |&mixing: &f64| layer.clone().mixing(mixing).seed(rng.next_u64()).generate();
        let planted: Vec<_> = self.mixings.iter().map(plant).collect::<Result<_, _>>()?;
        let graph = match &planted[..] {
            [only] => Ok(only.to_graph()),
            all => {
                Graph::from_layers((1..).zip(all).map(|(n, p)| (format!("layer{n}"), p.to_graph())))
            }
        };
        match graph.and_then(|graph| self.with_attributes(graph, &mut rng)) {
            Ok(graph) => Ok((graph, planted[0].truth().clone())),
            Err(error) => impossible(error.to_string()),
        }
    }

    fn with_attributes(&self, mut graph: Graph, rng: &mut Random) -> Result<Graph, GraphError> {
        let (nodes, own) = (graph.nodes(), |node: u32| node / self.size as u32);
        let group = |node, fidelity, rng: &mut Random| match rng.random_bool(fidelity) {
            true => own(node),
            false => rng.random_range(0..self.groups as u32),
        };
        for (n, &fidelity) in (1..).zip(&self.fidelities) {
            let values = nodes.clone().map(|node| Some(format!("c{}", group(node, fidelity, rng))));
            let attribute = Attribute::categories(&format!("category{n}"), values);
            graph = graph.with_attribute(attribute.played(true))?;
        }
        for (n, &spread) in (1..).zip(&self.spreads) {
            let means: Vec<_> = (0..self.groups).map(|_| spread * normal(rng)).collect();
            let values = nodes.clone().map(|node| means[own(node) as usize] + normal(rng));
            let rounded = values.map(|value| (value * 1e4).round() / 1e4);
            graph = graph
                .with_attribute(Attribute::numbers(&format!("number{n}"), rounded)?.played(true))?;
        }
        if let (count @ 1.., fidelity) = self.words {
            let words =
                nodes.clone().flat_map(|node| std::iter::repeat_n(node, count)).map(|node| {
                    let topic = u64::from(group(node, fidelity, rng)) * u64::from(TOPIC);
                    (node, format!("w{}", topic + u64::from(rng.random_range(0..TOPIC))), 1.0)
                });
            graph =
                graph.with_attribute(Attribute::tags("tags", nodes.len(), words)?.played(true))?;
        }
        Ok(graph)
    }
}

/// A standard normal number, by the Box-Muller transform.
fn normal(rng: &mut Random) -> f64 {
    let radius = (-2.0 * libm::log1p(-rng.random::<f64>())).sqrt();
    radius * libm::cos(std::f64::consts::TAU * rng.random::<f64>())
}
