//! Checks given communities against constraints.

use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;

use super::Constraints;
use super::limits::Limits;

pub(super) fn broken<T>(what: String) -> Result<T, GameError> {
    Err(GameError::Conflict(format!("the communities break a constraint: {what}")))
}

/// Refuses communities that break a constraint, and names the first that they break.
pub(super) fn require_met(
    graph: &Graph,
    cover: &Cover,
    constraints: &Constraints,
) -> Result<(), GameError> {
    let limits = Limits::new(constraints, graph.node_count())?;
    let pair = |nodes: &[u32; 2]| nodes.map(|v| format!("{:?}", graph.name(v))).join(" and ");
    let together = |&&[a, b]: &&[u32; 2]| {
        cover.memberships(a).iter().any(|community| cover.memberships(b).contains(community))
    };
    if let Some(nodes) = constraints.must_links.iter().find(|nodes| !together(nodes)) {
        return broken(format!("{} have a must-link, and are apart", pair(nodes)));
    }
    if let Some(nodes) = constraints.cannot_links.iter().find(together) {
        return broken(format!("{} have a cannot-link, and are together", pair(nodes)));
    }
    if let Some(nodes) = cover.communities().find(|nodes| !limits.allows_size(nodes.len())) {
        let (size, name) = (nodes.len(), graph.name(nodes[0]));
        return broken(format!("that of {name:?} has size {size}; expected {limits}"));
    }
    if limits.count.is_some_and(|count| count != cover.community_count()) {
        return broken(format!("there are {}; expected {limits}", cover.community_count()));
    }
    Ok(())
}
