use crate::search::summed::{DynObjective, by_formula, of_sparse};
use crate::{Gain, GraphFacts, NodeFacts, Others};

/// A summed gain over many keys, such as words or categories, of which a node has only a few. A move
/// is priced from the node's own entries, however many keys there are. Wrap it in [`Sparse`], and
/// add it to a gain that counts links.
///
/// ```text
/// worth(C) = worth( Σ term(key, sum of C's entries for key),  sum of all C's entries,  |C| )
///                  keys
/// ```
///
/// With overlap a node adds its entries to each of its communities. A worth above zero is then
/// multiplied by the mean, over the members, of one over their number of labels, so that a copy of a
/// community never pays.
///
/// ```
/// use nashnet_utility::{Gain, GraphFacts, Modularity, NodeFacts, Sparse, SparseObjective};
///
/// /// The log-likelihood of each node's words, if each community has frequencies of its own.
/// struct Topics(Vec<Vec<u32>>);
///
/// impl SparseObjective for Topics {
///     fn entries(&self, node: &NodeFacts, entries: &mut Vec<(u32, f64)>) {
///         entries.extend(self.0[node.node as usize].iter().map(|&word| (word, 1.0)));
///     }
///     fn term(&self, _: u32, count: f64) -> f64 {
///         count * count.ln()
///     }
///     fn worth(&self, terms: f64, words: f64, _: f64, _: &GraphFacts) -> f64 {
///         terms - words * words.max(1.0).ln()
///     }
/// }
///
/// let gain = Modularity::default().plus(Sparse(Topics(vec![vec![7, 9000]; 34])).times(0.1));
/// ```
pub trait SparseObjective: Sync {
    /// Appends a node's keys, each with a finite number of any sign. Repeats of a key add up.
    fn entries(&self, node: &NodeFacts, entries: &mut Vec<(u32, f64)>);

    /// What one key's sum in a community counts for: a finite number. A sum of zero counts for
    /// nothing, and is not asked about. Terms are rounded to about 2⁻⁴² of their total in the graph.
    fn term(&self, key: u32, sum: f64) -> f64;

    /// The worth of a community that has members, from the sum of its keys' terms, the sum of all
    /// its entries and its number of nodes: a finite number.
    fn worth(&self, terms: f64, total: f64, size: f64, graph: &GraphFacts) -> f64;

    /// Values for an outcome to report, by name.
    fn parameters(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}

/// A [`SparseObjective`] as a [`Gain`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sparse<O>(pub O);

impl<O: SparseObjective> Gain for Sparse<O> {
    fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
        by_formula(&*of_sparse(&self.0), node, labels, others)
    }

    fn summed(&self, _: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
        Some(of_sparse(&self.0))
    }
}
