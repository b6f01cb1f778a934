//! A sum of pairwise gains that is pairwise itself.

use nashnet_graph::Graph;

use super::addends::DynObjective;
use crate::{GraphFacts, NodeFacts, Pairwise, pairwise};

/// Affinities always add up. Penalties do if they are on the same masses, and the kernel has room for
/// two kinds of mass if neither has a direction.
pub(crate) struct PairwiseSum<'a> {
    /// Each term, with what one unit of its affinity pays.
    terms: Vec<(f64, &'a dyn Pairwise)>,
    /// Each kind of mass, with the penalty on it.
    kinds: Vec<(f64, &'a dyn Pairwise)>,
}

impl<'a> PairwiseSum<'a> {
    /// There is none either for a term that is not valid, which the summed form then names.
    pub(crate) fn new(sum: &'a dyn DynObjective, graph: &Graph) -> Option<Self> {
        let masses = |gain: &'a dyn Pairwise| {
            let facts = graph.nodes().map(|node| NodeFacts::of(graph, node));
            facts.map(move |facts| [gain.mass(&facts), gain.in_mass(&facts)])
        };
        let (mut terms, mut kinds) = (Vec::new(), Vec::<(f64, _)>::new());
        for term in sum.addends() {
            let gain = term.pairwise.filter(|_| term.factor.is_finite())?;
            let (penalty, unit) = pairwise::rates(gain, &GraphFacts::of(graph)).ok()?;
            let rate = term.factor / unit;
            terms.push((rate, gain));
            if rate * penalty != 0.0 {
                match kinds.iter_mut().find(|kind| masses(kind.1).eq(masses(gain))) {
                    Some(kind) => kind.0 += rate * penalty,
                    None => kinds.push((rate * penalty, gain)),
                }
            }
        }
        kinds.retain(|kind| kind.0 != 0.0);
        let has_no_direction = |kind: &(f64, _)| masses(kind.1).all(|pair| pair[0] == pair[1]);
        let fits = kinds.len() < 2 || kinds.len() == 2 && kinds.iter().all(has_no_direction);
        (fits && kinds.iter().all(|kind| kind.0 >= 0.0)).then_some(Self { terms, kinds })
    }
}

impl Pairwise for PairwiseSum<'_> {
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        self.terms.iter().map(|(rate, gain)| rate * gain.affinity(first, second, weight)).sum()
    }

    fn mass(&self, node: &NodeFacts) -> f64 {
        self.kinds.first().map_or(0.0, |kind| kind.1.mass(node))
    }

    fn in_mass(&self, node: &NodeFacts) -> f64 {
        match self.kinds[..] {
            [first, second] => second.1.mass(node) * (second.0 / first.0).sqrt(),
            [only] => only.1.in_mass(node),
            _ => 0.0,
        }
    }

    fn penalty(&self, _: &GraphFacts) -> f64 {
        self.kinds.first().map_or(0.0, |first| first.0 * self.kinds.len() as f64)
    }

    fn unit(&self, _: &GraphFacts) -> f64 {
        1.0
    }

    fn has_separate_masses(&self) -> bool {
        self.kinds.len() == 2
    }

    fn common_affinity(&self, graph: &Graph) -> Option<f64> {
        self.terms.iter().map(|(rate, gain)| Some(rate * gain.common_affinity(graph)?)).sum()
    }
}
