//! How well the communities, and the overlapping nodes, of a result match those of a truth.

use nashnet_graph::Cover;

use crate::error::same_node_count;
use crate::grouping::{Sides, sizes};
use crate::overlaps::for_each_cell;
use crate::{Grouping, MetricError};

/// Best-match F1 (Yang and Leskovec, 2013), from 0 to 1.
///
/// Each community `A` scores the best `2 |A ∩ B| / (|A| + |B|)` over the communities `B` of the
/// other side. The result is the mean of the two sides' means, or 0 if one side has no communities.
/// The cost is the sum, over nodes, of the product of their memberships on the two sides.
///
/// ```
/// use nashnet_graph::Cover;
///
/// let both = Cover::new(6, [[0, 1, 2], [3, 4, 5]])?;
/// let one = Cover::new(6, [[0, 1, 2]])?;
/// assert_eq!(nashnet_metrics::f1(&both, &one)?, 0.75);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn f1(x: &impl Grouping, y: &impl Grouping) -> Result<f64, MetricError> {
    let Sides { x, y, .. } = Sides::covers(x, y)?;
    let (size_x, size_y) = (sizes(&x), sizes(&y));
    let (mut best_x, mut best_y) = (vec![0.0; size_x.len()], vec![0.0; size_y.len()]);
    for_each_cell(&x, &y, |a, b, both| {
        let score = 2.0 * both as f64 / (size_x[a] + size_y[b]) as f64;
        best_x[a] = score.max(best_x[a]);
        best_y[b] = score.max(best_y[b]);
    });
    let mean = |best: &[f64]| best.iter().sum::<f64>() / best.len().max(1) as f64;
    Ok((mean(&best_x) + mean(&best_y)) / 2.0)
}

/// For each community of `x`, the community of `y` with the highest Jaccard index,
/// `|A ∩ B| / |A ∪ B|`, and that index. Among equals it is the first. The cost is that of [`f1`].
///
/// ```
/// use nashnet_graph::Cover;
///
/// let x = Cover::new(6, [vec![0, 1, 2], vec![5]])?;
/// let y = Cover::new(6, [vec![0], vec![1, 2, 3]])?;
/// assert_eq!(nashnet_metrics::best_matches(&x, &y)?, [Some((1, 0.5)), None]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn best_matches(
    x: &impl Grouping,
    y: &impl Grouping,
) -> Result<Vec<Option<(u32, f64)>>, MetricError> {
    let (x, y) = (x.as_cover(), y.as_cover());
    same_node_count(x.node_count(), y.node_count())?;
    let mut best: Vec<Option<(u32, f64)>> = vec![None; x.community_count()];
    for_each_cell(&x, &y, |a, b, both| {
        let (b, index) = (b as u32, both as f64 / (x[a].len() + y[b].len() - both) as f64);
        if best[a].is_none_or(|old| index > old.1 || (index == old.1 && b < old.0)) {
            best[a] = Some((b, index));
        }
    });
    Ok(best)
}

/// The share of the overlapping nodes of `found` that overlap in `truth` too.
///
/// It is undefined if no node of `found` overlaps. Takes O(nodes).
///
/// ```
/// use nashnet_graph::Cover;
///
/// let found = Cover::new(5, [vec![0, 1, 2, 3], vec![2, 3, 4]])?;
/// let truth = Cover::new(5, [[0, 1, 2], [2, 3, 4]])?;
/// assert_eq!(nashnet_metrics::overlap_precision(&found, &truth)?, 0.5);
/// assert_eq!(nashnet_metrics::overlap_recall(&found, &truth)?, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn overlap_precision(found: &impl Grouping, truth: &impl Grouping) -> Result<f64, MetricError> {
    let sides = Sides::covers(found, truth)?;
    confirmed_overlap(&sides.x, &sides.y)
}

/// The share of the overlapping nodes of `truth` that overlap in `found` too.
///
/// It is undefined if no node of `truth` overlaps. See [`overlap_precision`] for an example.
pub fn overlap_recall(found: &impl Grouping, truth: &impl Grouping) -> Result<f64, MetricError> {
    let sides = Sides::covers(found, truth)?;
    confirmed_overlap(&sides.y, &sides.x)
}

fn confirmed_overlap(x: &Cover, y: &Cover) -> Result<f64, MetricError> {
    let confirmed = x.overlapping_nodes().filter(|&node| y.memberships(node).len() > 1);
    match x.overlapping_nodes().count() {
        0 => Err(MetricError::NoOverlap),
        all => Ok(confirmed.count() as f64 / all as f64),
    }
}

/// The relative error in the number of communities, `(found − true) / true`.
///
/// It is negative if too few were found, and undefined if the truth has none. Takes O(nodes).
///
/// ```
/// use nashnet_graph::Partition;
///
/// let (found, truth) = (Partition::new([0, 0, 1, 2]), Partition::new([0, 0, 1, 1]));
/// assert_eq!(nashnet_metrics::community_count_error(&found, &truth)?, 0.5);
/// # Ok::<(), nashnet_metrics::MetricError>(())
/// ```
pub fn community_count_error(
    found: &impl Grouping,
    truth: &impl Grouping,
) -> Result<f64, MetricError> {
    let sides = Sides::covers(found, truth)?;
    match sides.y.community_count() {
        0 => Err(MetricError::NoNodes),
        count => Ok((sides.x.community_count() as f64 - count as f64) / count as f64),
    }
}
