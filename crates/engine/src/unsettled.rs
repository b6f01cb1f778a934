use nashnet_graph::{Cover, Graph};
use nashnet_utility::{Explanation, GameError};

use crate::{Explain, Options, start};

/// The nodes explained at once, so that the moves of a large graph are never all in memory.
const BATCH: usize = 1 << 17;

/// The `count` nodes that are nearest to moving, by their [margins](Explanation::margin).
///
/// Nodes that would gain by a move come first, and those with no move at all last. Among equals the
/// lower node is first. Pinned nodes are left out. It costs about one round of the game.
///
/// ```
/// use nashnet_engine::{Explain, Options, least_settled};
/// use nashnet_graph::Graph;
///
/// fn print_margins(game: &dyn Explain, graph: &Graph) -> Result<(), nashnet_utility::GameError> {
///     let found = game.solve(graph)?;
///     for why in least_settled(game, graph, found.cover(), 3, &Options::new())? {
///         println!("{} could move at a cost of {:?}", graph.name(why.node()), why.margin());
///     }
///     Ok(())
/// }
/// ```
pub fn least_settled(
    game: &dyn Explain,
    graph: &Graph,
    cover: &Cover,
    count: usize,
    options: &Options,
) -> Result<Vec<Explanation>, GameError> {
    // The game refuses communities that are no state of it, and may leave nodes out of play.
    game.explain(graph, cover, &[], options)?;
    let pinned = start::pinned(options, graph.node_count())?;
    let is_free = |&node: &u32| {
        pinned.get(node as usize) != Some(&true) && !cover.memberships(node).is_empty()
    };
    let free: Vec<u32> = graph.nodes().filter(is_free).collect();
    let margin = |why: &Explanation| why.margin().unwrap_or(f64::INFINITY);
    let mut kept = Vec::new();
    for nodes in free.chunks(BATCH) {
        kept.extend(game.explain(graph, cover, nodes, options)?);
        kept.sort_by(|a, b| margin(a).total_cmp(&margin(b)));
        kept.truncate(count);
    }
    Ok(kept)
}
