//! The potential of a graph with layers: a term for the labels, and a likelihood for each layer.

use nashnet_graph::Graph;
use nashnet_utility::forms::{DynObjective, Overlap};
use nashnet_utility::{Gain, GraphFacts, NodeFacts, Objective, Summed};

use crate::model::payoff::{Payoff, Prices};
use crate::model::{Model, Sums};

impl Prices {
    /// The labels' term. It has the links and sums of the whole graph, which guide the search.
    pub(crate) fn labels_term<'m>(self, model: &'m Model) -> Box<dyn DynObjective + 'm> {
        Box::new(Labels(Payoff { model, prices: self }))
    }

    /// The likelihood of one layer against its own degrees, as a term of the whole graph's game.
    pub(crate) fn layer_term<'m>(self, model: &'m Model, factor: f64) -> Box<dyn Gain + 'm> {
        let prices = Self { link: self.link, mixing: self.mixing, ..Self::NONE };
        let graph = model.graph.expect("a layer is a whole graph");
        match model.is_plain() {
            true => Box::new(Summed(OfLayer::<2>(Payoff { model, prices }, graph)).times(factor)),
            false => Box::new(Summed(OfLayer::<4>(Payoff { model, prices }, graph)).times(factor)),
        }
    }
}

struct Labels<'m>(Payoff<'m, 4, true>);

impl Objective for Labels<'_> {
    type Sums = [f64; 4];

    fn node(&self, node: &NodeFacts) -> [f64; 4] {
        self.0.node(node)
    }

    #[inline(always)]
    fn worth(&self, inner: f64, numbers: [f64; 4], _: &GraphFacts) -> f64 {
        self.0.prices.after_labels(0.0, self.0.model, Sums::new(inner, &numbers))
    }

    #[inline]
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        self.0.affinity(first, second, weight)
    }

    /// Each layer's term dilutes its own links.
    fn overlap(&self) -> Overlap {
        Overlap { dilution: Vec::new(), ..self.0.overlap() }
    }
}

struct OfLayer<'m, const N: usize>(Payoff<'m, N, true>, &'m Graph);

impl<const N: usize> Objective for OfLayer<'_, N>
where
    [f64; N]: Default,
{
    type Sums = [f64; N];

    fn node(&self, node: &NodeFacts) -> [f64; N] {
        self.0.node(&NodeFacts::of(self.1, node.node))
    }

    #[inline(always)]
    fn worth(&self, inner: f64, numbers: [f64; N], graph: &GraphFacts) -> f64 {
        self.0.worth(inner, numbers, graph)
    }

    #[inline]
    fn affinity(&self, first: u32, second: u32, _: f64) -> f64 {
        let Ok(place) = self.1.neighbors(first).binary_search(&second) else { return 0.0 };
        let (offsets, _, weights) = self.1.csr();
        let weight = weights.map_or(1.0, |all| all[offsets[first as usize] + place]);
        self.0.affinity(first, second, weight)
    }

    fn overlap(&self) -> Overlap {
        self.0.overlap()
    }
}
