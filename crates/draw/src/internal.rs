//! For nashnet's own crates. Nothing here is covered by the compatibility promise.

use nashnet_graph::{Cover, Graph, Tree};

use crate::assignment::Assignment;
use crate::error::{DrawError, same_nodes};

/// The member after which the pictures name each community.
pub fn representatives(graph: &Graph, cover: &Cover) -> Result<Vec<u32>, DrawError> {
    same_nodes(graph, cover)?;
    Ok(Assignment::new(graph, cover).representatives(graph, cover))
}

/// The tree that any levels, finest first, make. A node in several communities is under the one that
/// it is drawn in. The level that equals `chosen`, or else the coarsest, is the chosen one.
pub fn tree_of(graph: &Graph, levels: &[Cover], chosen: &Cover) -> Result<Tree, DrawError> {
    let (sorted, mut labels) = (chosen.clone().sorted(), Vec::<Vec<u32>>::new());
    let levels = if levels.is_empty() { std::slice::from_ref(chosen) } else { levels };
    for level in levels.iter().rev() {
        same_nodes(graph, level)?;
        labels.push(Assignment::new(graph, level).of.iter().map(|&group| group as u32).collect());
    }
    let chosen = levels.iter().rev().position(|level| level.clone().sorted() == sorted);
    let labels: Vec<_> = labels.iter().map(Vec::as_slice).collect();
    Ok(Tree::from_levels(graph.nodes().collect(), &labels, chosen.unwrap_or(0)))
}
