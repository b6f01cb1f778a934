use nashnet_graph::Graph;

use crate::{GameError, GraphFacts, NodeFacts};

/// A gain of the common shape: an affinity for each neighbour who shares a label, minus a penalty
/// for each fellow member of each community, in proportion to the masses of the two.
///
/// ```text
/// gain(i) = ( Σ affinity(i, j)  −  penalty · Σ      Σ     mass(i) · mass(j) ) / unit
///           neighbours j sharing          labels C  j ≠ i in C
/// ```
///
/// Such a gain runs on the tuned kernel, on one machine or several, and has an exact potential.
/// Wrap it in [`Shaped`](crate::Shaped) where a [`Gain`](crate::Gain) is asked for.
///
/// ```
/// use nashnet_utility::{GraphFacts, NodeFacts, Pairwise};
///
/// /// Modularity, with links inside a department counted twice.
/// struct Colleagues(Vec<u8>);
///
/// impl Pairwise for Colleagues {
///     fn affinity(&self, a: u32, b: u32, weight: f64) -> f64 {
///         if self.0[a as usize] == self.0[b as usize] { 2.0 * weight } else { weight }
///     }
///     fn mass(&self, node: &NodeFacts) -> f64 {
///         node.degree
///     }
///     fn penalty(&self, graph: &GraphFacts) -> f64 {
///         1.0 / (2.0 * graph.total_weight)
///     }
/// }
/// ```
pub trait Pairwise: Sync {
    /// What two linked nodes each get from sharing a label: any finite number. It is asked with the
    /// smaller node first, so both get the same. The default is the link's weight.
    #[inline]
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        let _ = (first, second);
        weight
    }

    /// How much a node weighs on its communities: finite, zero or more.
    fn mass(&self, node: &NodeFacts) -> f64;

    /// A second mass, for directed and bipartite graphs. A pair's product of masses is then the
    /// mean of `mass(i) · in_mass(j)` and `in_mass(i) · mass(j)`.
    #[inline]
    fn in_mass(&self, node: &NodeFacts) -> f64 {
        self.mass(node)
    }

    /// The factor on products of masses: finite, zero or more. It is not asked for a graph whose
    /// total weight is zero, and is zero there.
    fn penalty(&self, graph: &GraphFacts) -> f64;

    /// The affinity that counts as a gain of 1, which sets the exchange rate against a loss. The
    /// default is the mean edge weight, so that scaling all weights changes nothing.
    fn unit(&self, graph: &GraphFacts) -> f64 {
        graph.mean_weight()
    }

    /// Values for an outcome to report, by name.
    fn parameters(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// Whether the gain has this shape on a graph with negative weights too. If not, what needs
    /// the shape refuses such a graph.
    fn takes_signs(&self) -> bool {
        true
    }

    /// Whether a pair's product is the mean of `mass · mass` and `in_mass · in_mass` instead, so that
    /// two penalties can be paid at once. Only the kernel's tables ask.
    #[doc(hidden)]
    fn has_separate_masses(&self) -> bool {
        false
    }

    /// Every link's affinity in the order of [`Graph::csr`], from a gain that can list them faster
    /// than it can look each one up.
    fn listed_affinities(&self, graph: &Graph) -> Option<Vec<f64>> {
        let _ = graph;
        None
    }

    /// The affinity that all links have, if they have one. It is a method so that each gain gets a
    /// copy with its own `affinity` inlined, in which the loop often vanishes.
    fn common_affinity(&self, graph: &Graph) -> Option<f64> {
        let (offsets, neighbors, weights) = graph.csr();
        let Some(first) = graph.nodes().find(|&node| offsets[node as usize + 1] > 0) else {
            return Some(1.0);
        };
        let common = affinity(self, first, neighbors[0], weights.map_or(1.0, |all| all[0]));
        let same = |node, other, weight| affinity(self, node, other, weight) == common;
        let row_agrees = |node| match weights {
            Some(_) => graph.links(node).all(|(other, weight)| same(node, other, weight)),
            None => graph.neighbors(node).iter().all(|&other| same(node, other, 1.0)),
        };
        graph.nodes().all(row_agrees).then_some(common)
    }
}

#[inline]
pub(crate) fn affinity(gain: &(impl Pairwise + ?Sized), a: u32, b: u32, weight: f64) -> f64 {
    gain.affinity(a.min(b), a.max(b), weight)
}

pub(crate) fn penalty(gain: &(impl Pairwise + ?Sized), graph: &GraphFacts) -> f64 {
    if graph.total_weight == 0.0 { 0.0 } else { gain.penalty(graph) }
}

/// The penalty and the unit, if the gain is valid on this graph.
pub(crate) fn rates(gain: &dyn Pairwise, graph: &GraphFacts) -> Result<(f64, f64), GameError> {
    if graph.negative_weight > 0.0 && !gain.takes_signs() {
        let conflict = "this needs a pairwise gain, and on a signed graph modularity is not one";
        return Err(GameError::Conflict(conflict.into()));
    }
    let penalty = GameError::non_negative("the gain's penalty", penalty(gain, graph))?;
    let unit = gain.unit(graph);
    if !(unit.is_finite() && unit > 0.0) {
        let expected = "a finite number above zero";
        return Err(GameError::Parameter { name: "the gain's unit", value: unit, expected });
    }
    Ok((penalty, unit))
}
