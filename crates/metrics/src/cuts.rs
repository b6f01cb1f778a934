//! Measures of the weight that stays inside communities and the weight that leaves them. None is
//! defined on a signed graph.

use std::borrow::Cow;

use nashnet_graph::{Cover, Graph};

use crate::grouping::cover_of;
use crate::overlaps::common;
use crate::{Grouping, MetricError};

/// The share of the edge weight whose two ends have a community in common, from 0 to 1.
///
/// An edge counts once however many communities hold it, and a self-loop always counts. The value
/// is undefined if the graph has no edge weight. Takes O(nodes + edges) on a partition.
///
/// ```
/// use nashnet_graph::{Graph, Partition};
///
/// let square = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// assert_eq!(nashnet_metrics::coverage(&square, &Partition::new([0, 0, 1, 1]))?, 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn coverage(graph: &Graph, communities: &impl Grouping) -> Result<f64, MetricError> {
    let cover = unsigned_cover_of(graph, communities)?;
    let (mut inside, mut outside) = (0.0, 0.0);
    for (from, to, weight) in graph.edges() {
        if from == to || common(cover.memberships(from), cover.memberships(to)) > 0 {
            inside += weight;
        } else {
            outside += weight;
        }
    }
    Ok(inside / (inside + outside))
}

/// Each community's conductance, `cut / min(d, 2m − d)`, from 0 (best) to 1.
///
/// `cut` is the weight that leaves the community and `d` the sum of its degrees; direction is
/// ignored. An entry is `None` if the community, or the rest of the graph, has no edge weight. The
/// cost is the sum, over nodes, of degree times memberships.
///
/// ```
/// use nashnet_graph::{Graph, Partition};
///
/// let graph = Graph::from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let each = nashnet_metrics::conductance(&graph, &Partition::new([0, 0, 1, 1, 2]))?;
/// assert_eq!(each, [Some(0.5), Some(0.5), None]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn conductance(
    graph: &Graph,
    communities: &impl Grouping,
) -> Result<Vec<Option<f64>>, MetricError> {
    let cover = unsigned_cover_of(graph, communities)?;
    let mut each = Vec::with_capacity(cover.community_count());
    for_each_community(&cover, |members, inside| {
        let leaving = |&node| graph.links(node).filter(|link| !inside[link.0 as usize]);
        let cut = members.iter().flat_map(leaving).fold(0.0, |cut, link| cut + link.1);
        each.push(share_of_volume(graph, members, cut, |node| inside[node as usize]));
    });
    Ok(each)
}

/// The conductance of some nodes, given the weight that leaves them.
pub(crate) fn share_of_volume(
    graph: &Graph,
    members: &[u32],
    cut: f64,
    holds: impl Fn(u32) -> bool,
) -> Option<f64> {
    let mut volume: f64 = members.iter().map(|&node| graph.degree(node)).sum();
    // Summing the rest, instead of subtracting, tells an empty rest from a rounding error.
    if volume > graph.total_weight() {
        volume = graph.nodes().filter(|&node| !holds(node)).map(|node| graph.degree(node)).sum();
    }
    (volume > 0.0).then(|| (cut / volume).min(1.0))
}

/// The mean of the values that [`conductance`] defines. It is undefined if there are none.
pub fn mean_conductance(graph: &Graph, communities: &impl Grouping) -> Result<f64, MetricError> {
    let defined: Vec<f64> = conductance(graph, communities)?.into_iter().flatten().collect();
    match defined.len() {
        0 => Err(MetricError::NoCut),
        count => Ok(defined.iter().sum::<f64>() / count as f64),
    }
}

/// The overlapping modularity of Lázár, Ábel and Vicsek (2010), from −1 to 1.
///
/// A community scores its density times the mean over its nodes of
/// `(weight inside − weight outside) / (degree · memberships)`, or 0 if it has one node. The result
/// is the mean over communities. Direction and self-loops are ignored. Unlike
/// [`overlapping_modularity`](crate::overlapping_modularity), which costs the same, it has no null
/// model and differs from Newman's modularity on a partition.
///
/// ```
/// use nashnet_graph::{Cover, Graph};
///
/// let bowtie = Graph::from_edges(5, [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)])?;
/// let wings = Cover::new(5, [[0, 1, 2], [2, 3, 4]])?;
/// assert_eq!(nashnet_metrics::lazar_modularity(&bowtie, &wings)?, 2.0 / 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn lazar_modularity(graph: &Graph, communities: &impl Grouping) -> Result<f64, MetricError> {
    let cover = unsigned_cover_of(graph, communities)?;
    if cover.community_count() == 0 {
        return Err(MetricError::NoNodes);
    }
    let mut total = 0.0;
    for_each_community(&cover, |members, inside| {
        let (mut affinity, mut inner_ends) = (0.0, 0_usize);
        for &node in members {
            let (mut balance, mut degree) = (0.0, 0.0);
            for (other, weight) in graph.links(node) {
                let stays = inside[other as usize];
                inner_ends += usize::from(stays);
                balance += if stays { weight } else { -weight };
                degree += weight;
            }
            if degree > 0.0 {
                affinity += balance / degree / cover.memberships(node).len() as f64;
            }
        }
        let size = members.len() as f64;
        if members.len() > 1 {
            total += affinity / size * (inner_ends as f64 / (size * (size - 1.0)));
        }
    });
    Ok(total / cover.community_count() as f64)
}

/// As [`cover_of`], for a measure that has no signed form.
fn unsigned_cover_of<'a>(
    graph: &Graph,
    communities: &'a impl Grouping,
) -> Result<Cow<'a, Cover>, MetricError> {
    let cover = cover_of(graph, communities)?;
    if graph.is_signed() { Err(MetricError::Signed) } else { Ok(cover) }
}

/// Visits each community's members with a table that tells of any node whether it is one.
fn for_each_community(cover: &Cover, mut visit: impl FnMut(&[u32], &[bool])) {
    let mut inside = vec![false; cover.node_count()];
    for members in cover.communities() {
        members.iter().for_each(|&node| inside[node as usize] = true);
        visit(members, &inside);
        members.iter().for_each(|&node| inside[node as usize] = false);
    }
}
