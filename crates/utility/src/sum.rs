//! Sums and multiples of gains.

use nashnet_graph::Graph;

use crate::search::summed::{DynObjective, by_formula, of_sum};
use crate::{Action, Gain, GraphFacts, NodeFacts, Others, Pairwise};

/// The sum of two gains, made by [`Gain::plus`]. A `Vec` of gains is their sum too.
///
/// | Terms | The sum is played as |
/// |---|---|
/// | Pairwise, with one kind of mass, or two that are the same in and out | Pairwise |
/// | Pairwise, summed or sparse | Summed, with an exact potential |
/// | Any closure among them | A closure, beside running sums for the other terms |
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Plus<A, B>(pub(crate) A, pub(crate) B);

/// A multiple of a gain, made by [`Gain::times`]. It keeps the gain's form, except that a pairwise
/// gain times zero or less is summed. A set of labels that the gain forbids stays forbidden.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Times<G>(Multiple<G>);

/// It is apart from [`Times`], which must not be [`Pairwise`] for every gain.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Multiple<G> {
    gain: G,
    factor: f64,
}

/// The single terms of a gain in the order written, each with its factor.
pub fn terms_of(gain: &dyn Gain) -> Vec<(f64, &dyn Gain)> {
    let Some(addends) = gain.addends() else { return vec![(1.0, gain)] };
    let mut terms = Vec::new();
    for (outer, addend) in addends {
        terms.extend(terms_of(addend).into_iter().map(|(inner, term)| (inner * outer, term)));
    }
    terms
}

/// Multiplies a gain, and keeps what it forbids.
fn scale(factor: f64, gain: f64) -> f64 {
    if gain == f64::NEG_INFINITY { gain } else { factor * gain }
}

/// The methods of a sum, given an iterator over its addends.
macro_rules! sum {
    (|$sum:ident| $addends:expr) => {
        fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
            let $sum = self;
            $addends.fold(0.0, |sum, addend| sum + addend.gain(node, labels, others))
        }

        fn gains(&self, node: u32, actions: &[Action], others: &Others, gains: &mut Vec<f64>) {
            let ($sum, start) = (self, gains.len());
            gains.resize(start + actions.len(), 0.0);
            for addend in $addends {
                addend.gains(node, actions, others, gains);
                gains.resize(start + 2 * actions.len(), f64::NAN);
                let (sums, more) = gains[start..].split_at_mut(actions.len());
                sums.iter_mut().zip(more).for_each(|(sum, gain)| *sum += *gain);
                gains.truncate(start + actions.len());
            }
        }

        fn linear_factor(&self) -> Option<f64> {
            let $sum = self;
            let factors = $addends.map(Gain::linear_factor);
            factors.reduce(|first, next| first.filter(|_| first == next)).unwrap_or(Some(1.0))
        }

        fn addends(&self) -> Option<Vec<(f64, &dyn Gain)>> {
            let $sum = self;
            Some($addends.map(|addend| (1.0, addend)).collect())
        }

        fn summed(&self, graph: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
            of_sum(&terms_of(self), graph)
        }
    };
}

impl<A: Gain, B: Gain> Gain for Plus<A, B> {
    sum!(|sum| [&sum.0 as &dyn Gain, &sum.1].into_iter());
}

/// The sum of any number of gains, such as a `Vec<Box<dyn Gain>>` that is made at run time.
#[diagnostic::do_not_recommend]
impl<G: Gain> Gain for Vec<G> {
    sum!(|sum| sum.iter().map(|addend| addend as &dyn Gain));
}

impl<G> Times<G> {
    pub(crate) fn new(gain: G, factor: f64) -> Self {
        Self(Multiple { gain, factor })
    }
}

impl<G: Gain> Gain for Times<G> {
    fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
        let Multiple { gain, factor } = &self.0;
        // The bound on copies applies after the factor, which matters only if that is negative.
        match (*factor < 0.0).then(|| self.summed(&GraphFacts::of(others.graph()))).flatten() {
            Some(worth) => by_formula(&*worth, node, labels, others),
            None => scale(*factor, gain.gain(node, labels, others)),
        }
    }

    fn gains(&self, node: u32, actions: &[Action], others: &Others, gains: &mut Vec<f64>) {
        let (Multiple { gain, factor }, start) = (&self.0, gains.len());
        if *factor < 0.0 {
            let after = |&action| others.after(action, |labels| self.gain(node, labels, others));
            return gains.extend(actions.iter().map(after));
        }
        gain.gains(node, actions, others, gains);
        gains[start..].iter_mut().for_each(|gain| *gain = scale(*factor, *gain));
    }

    fn linear_factor(&self) -> Option<f64> {
        self.0.gain.linear_factor()
    }

    fn pairwise(&self) -> Option<&dyn Pairwise> {
        let is_positive = self.0.factor.is_normal() && self.0.factor > 0.0;
        self.0.gain.pairwise().filter(|_| is_positive).map(|_| &self.0 as _)
    }

    fn addends(&self) -> Option<Vec<(f64, &dyn Gain)>> {
        Some(vec![(self.0.factor, &self.0.gain)])
    }

    fn summed(&self, graph: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
        let stays_pairwise = self.pairwise().is_some() && self.0.gain.summed(graph).is_none();
        if stays_pairwise { None } else { of_sum(&terms_of(self), graph) }
    }
}

impl<G: Gain> Multiple<G> {
    fn shape(&self) -> &dyn Pairwise {
        self.gain.pairwise().expect("only a pairwise gain is lent out in this shape")
    }
}

impl<G: Gain> Pairwise for Multiple<G> {
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        self.shape().affinity(first, second, weight)
    }

    fn mass(&self, node: &NodeFacts) -> f64 {
        self.shape().mass(node)
    }

    fn in_mass(&self, node: &NodeFacts) -> f64 {
        self.shape().in_mass(node)
    }

    fn penalty(&self, graph: &GraphFacts) -> f64 {
        self.shape().penalty(graph)
    }

    fn unit(&self, graph: &GraphFacts) -> f64 {
        self.shape().unit(graph) / self.factor
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.shape().parameters()
    }

    fn takes_signs(&self) -> bool {
        self.shape().takes_signs()
    }

    fn common_affinity(&self, graph: &Graph) -> Option<f64> {
        self.shape().common_affinity(graph)
    }
}
