//! What each community is.

mod traits;

use nashnet_graph::internal::Tally;
use nashnet_graph::{Cover, Graph, Side};
use rayon::prelude::*;

use crate::cuts::share_of_volume;
use crate::error::same_node_count;
use crate::{Grouping, MetricError};
use traits::Background;
pub use traits::Trait;

/// How many members and traits a description lists.
const LISTED: usize = 5;

/// How many members' rows are fetched at once.
const AHEAD: usize = 32;

/// One community, as [`describe`] gives it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// The number of members.
    pub size: usize,
    /// The weight of the edges between members, with its sign, and self-loops included.
    pub inner_weight: f64,
    /// The share of the possible edges between members that exist, whatever they weigh. Arcs are
    /// possible both ways, and in a bipartite graph only across the sides. `None` if none is.
    pub density: Option<f64>,
    /// As [`conductance`](crate::conductance) gives it, and `None` on a signed graph.
    pub conductance: Option<f64>,
    /// Up to five members with the most weight to other members, the most first. Among equals the
    /// smaller name comes first.
    pub best_connected: Vec<u32>,
    /// The other community to whose own nodes the members have the most weight, with that weight.
    pub nearest: Option<(u32, f64)>,
    /// Up to five attribute values or tags that set the members apart, the clearest first.
    pub traits: Vec<Trait>,
}

impl Description {
    /// A few words for a legend: the clearest two traits, or else the best-connected three members.
    pub fn label(&self, graph: &Graph) -> String {
        let words: Vec<String> = match &self.traits[..] {
            [] => self.best_connected.iter().take(3).map(|&v| graph.name(v).into()).collect(),
            traits => traits.iter().take(2).map(Trait::to_string).collect(),
        };
        words.join(", ")
    }
}

/// Describes each community, in their order, whatever found them.
///
/// Traits come from every attribute of the graph that
/// [describes](nashnet_graph::Attribute::is_descriptive) its nodes, played or not. The cost is the
/// sum, over nodes, of memberships times links and attribute values, on the current rayon pool.
///
/// ```
/// use nashnet_graph::{Attribute, Graph, Partition};
///
/// let barbell = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)])?;
/// let office = Attribute::categories("office", ["Oslo", "Lima"].map(|c| [Some(c); 3]).concat());
/// let graph = barbell.with_attribute(office)?;
/// let rows = nashnet_metrics::describe(&graph, &Partition::new([0, 0, 0, 1, 1, 1]))?;
/// assert_eq!((rows[0].size, rows[0].density, rows[0].nearest), (3, Some(1.0), Some((1, 1.0))));
/// assert_eq!(rows[1].label(&graph), "office: Lima");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn describe(
    graph: &Graph,
    communities: &impl Grouping,
) -> Result<Vec<Description>, MetricError> {
    let cover = &*communities.as_cover();
    same_node_count(graph.node_count(), cover.node_count())?;
    let labels = Labels::new(cover);
    let descriptive = graph.attributes().par_iter().filter(|attribute| attribute.is_descriptive());
    let backgrounds: Vec<_> = descriptive.map(Background::new).collect();
    let one = |(weights, values): &mut (Tally<f64>, Tally<u32>), community: u32| {
        let members = cover.members(community);
        let mut traits = Vec::new();
        backgrounds.iter().for_each(|all| all.find_traits(members, values, &mut traits));
        let traits = best(traits, |a, b| b.evidence.total_cmp(&a.evidence));
        Description { traits, ..labels.links_of(graph, community, weights) }
    };
    let all = (0..cover.community_count() as u32).into_par_iter();
    Ok(all.map_init(Default::default, one).collect())
}

/// Reads both ends of some nodes' rows, so that the waits for them overlap.
fn fetch_rows(graph: &Graph, nodes: &[u32]) {
    let rows = nodes.iter().map(|&node| graph.neighbors(node));
    std::hint::black_box(rows.filter_map(|row| Some(row.first()? ^ row.last()?)).max());
}

/// The first few items in an order, in which equals keep their places.
fn best<T>(items: Vec<T>, order: impl Fn(&T, &T) -> std::cmp::Ordering) -> Vec<T> {
    let mut kept = Vec::with_capacity(LISTED.min(items.len()) + 1);
    for item in items {
        if kept.get(LISTED - 1).is_none_or(|last| order(&item, last).is_lt()) {
            kept.insert(kept.partition_point(|other| order(other, &item).is_le()), item);
            kept.truncate(LISTED);
        }
    }
    kept
}

/// Each node's communities, with one cache miss for a node that has exactly one.
struct Labels<'a> {
    cover: &'a Cover,
    only: Vec<u32>,
}

impl<'a> Labels<'a> {
    const OTHERWISE: u32 = u32::MAX;

    fn new(cover: &'a Cover) -> Self {
        let only =
            |node| if let &[only] = cover.memberships(node) { only } else { Self::OTHERWISE };
        Self { cover, only: (0..cover.node_count() as u32).map(only).collect() }
    }

    #[inline]
    fn of(&self, node: u32) -> &[u32] {
        match &self.only[node as usize] {
            &Self::OTHERWISE => self.cover.memberships(node),
            only => std::slice::from_ref(only),
        }
    }

    /// What the links say about a community. `outside` is scratch memory.
    fn links_of(&self, graph: &Graph, community: u32, outside: &mut Tally<f64>) -> Description {
        let members = self.cover.members(community);
        let holds = |node| self.of(node).binary_search(&community).is_ok();
        let (mut strengths, mut inner_weight, mut cut, mut ends) = (Vec::new(), 0.0, 0.0, 0);
        outside.clear();
        for (place, &node) in members.iter().enumerate() {
            if place % AHEAD == 0 {
                fetch_rows(graph, &members[place..members.len().min(place + AHEAD)]);
            }
            let mut strength = 0.0;
            for (other, weight) in graph.links(node) {
                if holds(other) {
                    strength += weight;
                    ends += 1;
                } else {
                    cut += weight;
                    self.of(other).iter().for_each(|&label| outside.add(label, weight));
                }
            }
            inner_weight += strength / 2.0 + graph.self_loop(node);
            strengths.push((node, strength));
        }
        if graph.is_directed() {
            ends = members.iter().flat_map(|&v| graph.arcs(v)).filter(|arc| holds(arc.0)).count();
        }
        let size = members.len();
        let left = members.iter().filter(|&&node| graph.side(node) == Some(Side::Left)).count();
        let pairs = if graph.is_bipartite() { 2 * left * (size - left) } else { size * (size - 1) };
        let by_name = |a, b| graph.name(a).cmp(&graph.name(b));
        let strongest = best(strengths, |a, b| b.1.total_cmp(&a.1).then_with(|| by_name(a.0, b.0)));
        let linked = outside.entries().iter().copied().filter(|entry| entry.1 > 0.0);
        Description {
            size,
            inner_weight,
            density: (pairs > 0).then(|| ends as f64 / pairs as f64),
            conductance: share_of_volume(graph, members, cut, holds).filter(|_| !graph.is_signed()),
            best_connected: strongest.into_iter().map(|member| member.0).collect(),
            nearest: linked.max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0))),
            traits: Vec::new(),
        }
    }
}
