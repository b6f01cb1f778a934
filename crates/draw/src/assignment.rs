//! One primary community for each node, since a node can be drawn in only one place, and one
//! representative for each community, which gives it its name.

use nashnet_graph::internal::Tally;
use nashnet_graph::{Cover, Graph};

use crate::links::{Link, positive_strength};

/// A partition of the nodes into groups. The first groups are the cover's communities, under their
/// own numbers, and may be empty. The rest hold the nodes that the cover leaves out.
#[derive(Clone)]
pub(crate) struct Assignment {
    pub(crate) of: Vec<usize>,
    pub(crate) members: Vec<Vec<u32>>,
    /// Whether a node has no other community, or over half of its link weight in its primary one.
    mostly: Vec<bool>,
}

impl Assignment {
    /// A node's primary community is the one of its own that it has most weight to, the first
    /// among equals. A node in no community is alone.
    pub(crate) fn new(graph: &Graph, cover: &Cover) -> Self {
        let mut members = vec![Vec::new(); cover.community_count()];
        let (mut of, mut mostly) = (Vec::new(), vec![true; graph.node_count()]);
        let mut weights = Tally::<f64>::new(cover.community_count());
        for node in graph.nodes() {
            let primary = match *cover.memberships(node) {
                [] => {
                    members.push(Vec::new());
                    members.len() - 1
                }
                [only] => only as usize,
                [first, ref others @ ..] => {
                    weights.clear();
                    for (other, weight) in graph.links(node) {
                        cover.memberships(other).iter().for_each(|&c| weights.add(c, weight));
                    }
                    let heavier = |a, &b| if weights.get(b) > weights.get(a) { b } else { a };
                    let best = others.iter().fold(first, heavier);
                    mostly[node as usize] =
                        2.0 * weights.get(best) > positive_strength(graph, node);
                    best as usize
                }
            };
            members[primary].push(node);
            of.push(primary);
        }
        Self { of, members, mostly }
    }

    /// The links between groups that edges of one sign, 1 or -1, make. Their weights are absolute.
    pub(crate) fn links(&self, graph: &Graph, sign: f64) -> Vec<Link> {
        let (mut links, mut weights) = (Vec::new(), Tally::new(self.members.len()));
        for (group, members) in self.members.iter().enumerate() {
            for (other, weight) in members.iter().flat_map(|&node| graph.links(node)) {
                if sign * weight > 0.0 && self.of[other as usize] > group {
                    weights.add(self.of[other as usize] as u32, sign * weight);
                }
            }
            links.extend(weights.entries().iter().map(|&(to, sum)| (group, to as usize, sum)));
            weights.clear();
        }
        links
    }

    /// For each community, the member of highest degree among those that belong mostly to it, or
    /// else among those whose primary community it is. Failing both, it is a member that represents
    /// as few others as possible.
    pub(crate) fn representatives(&self, graph: &Graph, cover: &Cover) -> Vec<u32> {
        let best = |members: &[u32], rank: &dyn Fn(u32) -> i64| {
            let key = |node| (rank(node), graph.degree(node));
            members.iter().copied().reduce(|a, b| if key(b) > key(a) { b } else { a })
        };
        let primaries = self.members[..cover.community_count()].iter();
        let chosen: Vec<_> =
            primaries.map(|own| best(own, &|node| self.mostly[node as usize].into())).collect();
        let mut uses = vec![0; graph.node_count()];
        chosen.iter().flatten().for_each(|&node| uses[node as usize] += 1);
        let complete = |(chosen, members): (Option<u32>, &[u32])| {
            chosen.unwrap_or_else(|| {
                let node = best(members, &|node| -uses[node as usize]).unwrap_or(members[0]);
                uses[node as usize] += 1;
                node
            })
        };
        chosen.into_iter().zip(cover).map(complete).collect()
    }
}
