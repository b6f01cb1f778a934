//! The players: groups of nodes that move as one.

use std::collections::VecDeque;

use nashnet_graph::internal::UnionFind;
use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;

use super::Constraints;
use super::limits::Limits;

/// What the constraints say about each player.
#[derive(Clone, Debug)]
pub(super) struct Players {
    /// Its number of nodes.
    pub(super) sizes: Vec<usize>,
    /// The players that it must not be with. Contracting keeps repeats.
    pub(super) apart: Vec<Vec<u32>>,
    /// Whether it holds pinned nodes. No two such players may be together.
    pub(super) pinned: Vec<bool>,
    /// If the players are nodes that hold sets of labels, the pairs that must share one.
    pub(super) must_share: Option<Pairs>,
}

impl Players {
    /// The groups that must-links and pins make, and each node's group.
    pub(super) fn new(
        graph: &Graph,
        constraints: &Constraints,
        pins: Option<&Cover>,
        limits: &Limits,
    ) -> Result<(Self, Vec<u32>), GameError> {
        let pins = || pins.into_iter().flat_map(Cover::communities);
        let pinned_pairs = pins().flat_map(|nodes| nodes[1..].iter().map(|&node| [nodes[0], node]));
        let pairs = Pairs::new(constraints.must_links.iter().copied().chain(pinned_pairs));
        let ties = Ties { graph, pairs };
        let (group_of, count) = ties.groups();
        let group = |node: u32| group_of[node as usize];

        let mut groups = Self::empty(count);
        group_of.iter().for_each(|&group| groups.sizes[group as usize] += 1);
        for &[a, b] in &constraints.cannot_links {
            if a == b {
                let name = graph.name(a);
                return conflict(format!("a cannot-link keeps {name:?} apart from itself"));
            } else if group(a) == group(b) {
                return conflict(format!("a cannot-link keeps {}", ties.contradiction(a, b)));
            }
            groups.apart[group(a) as usize].push(group(b));
            groups.apart[group(b) as usize].push(group(a));
        }
        for apart in &mut groups.apart {
            apart.sort_unstable();
            apart.dedup();
        }
        for node in pins().map(|nodes| nodes[0]) {
            if std::mem::replace(&mut groups.pinned[group(node) as usize], true) {
                let first = pins().map(|nodes| nodes[0]).find(|&other| group(other) == group(node));
                let chain = ties.contradiction(first.unwrap_or(node), node);
                return conflict(format!("the pins keep {chain}"));
            }
        }
        if let Some(large) = groups.sizes.iter().position(|&size| size > limits.max_size) {
            return conflict(format!(
                "must-links or pins tie {} nodes together ({}), but the maximum size is {}",
                groups.sizes[large],
                names(graph, graph.nodes().filter(|&node| group(node) == large as u32)),
                limits.max_size,
            ));
        }
        if count < limits.fewest() {
            return conflict(format!(
                "must-links or pins tie the nodes into too few groups for {limits}: there are {count}"
            ));
        }
        Ok((groups, group_of))
    }

    /// With overlap, a must-link asks for a shared community and a cannot-link for none, and a node
    /// counts in the size of each of its communities. Every node moves on its own.
    pub(super) fn overlapping(nodes: usize, constraints: &Constraints) -> Self {
        let [must, cannot] = [&constraints.must_links, &constraints.cannot_links]
            .map(|pairs| Pairs::new(pairs.iter().copied().filter(|pair| pair[0] != pair[1])));
        let apart = (0..nodes as u32).map(|node| cannot.of(node).collect()).collect();
        Self { sizes: vec![1; nodes], apart, pinned: vec![false; nodes], must_share: Some(must) }
    }

    fn empty(count: usize) -> Self {
        let (sizes, apart) = (vec![0; count], vec![Vec::new(); count]);
        Self { sizes, apart, pinned: vec![false; count], must_share: None }
    }

    pub(super) fn all(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub(super) fn len(&self) -> usize {
        self.sizes.len()
    }

    /// Whether a player is one node that can be with anyone.
    pub(super) fn is_free(&self, player: u32) -> bool {
        let player = player as usize;
        self.sizes[player] == 1 && self.apart[player].is_empty() && !self.pinned[player]
    }

    /// Makes one player of those with the same label, which is below `count`.
    pub(super) fn contract(&self, labels: &[u32], count: usize) -> Self {
        let mut merged = Self::empty(count);
        for (player, label) in labels.iter().map(|&label| label as usize).enumerate() {
            merged.sizes[label] += self.sizes[player];
            merged.pinned[label] |= self.pinned[player];
            let apart = self.apart[player].iter().map(|&other| labels[other as usize]);
            merged.apart[label].extend(apart.filter(|&other| other as usize != label));
        }
        merged
    }
}

/// Pairs of nodes, as sorted arcs in both directions.
#[derive(Clone, Debug)]
pub(super) struct Pairs(Vec<[u32; 2]>);

impl Pairs {
    pub(super) fn new(pairs: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut arcs: Vec<_> = pairs.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        arcs.sort_unstable();
        Self(arcs)
    }

    /// The nodes that are paired with this one.
    pub(super) fn of(&self, node: u32) -> impl Iterator<Item = u32> {
        let arcs = &self.0[self.0.partition_point(|arc| arc[0] < node)..];
        arcs.iter().take_while(move |arc| arc[0] == node).map(|arc| arc[1])
    }
}

/// The pairs of nodes that must be together.
struct Ties<'g> {
    graph: &'g Graph,
    pairs: Pairs,
}

impl Ties<'_> {
    /// Each node's group, and the number of groups.
    fn groups(&self) -> (Vec<u32>, usize) {
        let mut sets = UnionFind::new(self.graph.node_count());
        self.pairs.0.iter().for_each(|&[a, b]| _ = sets.union(a, b));
        sets.into_labels()
    }

    /// Names the shortest chain of ties between two nodes that should be apart.
    fn contradiction(&self, from: u32, to: u32) -> String {
        let (mut toward, mut queue) =
            (vec![u32::MAX; self.graph.node_count()], VecDeque::from([to]));
        toward[to as usize] = to;
        while let Some(node) = queue.pop_front() {
            for other in self.pairs.of(node) {
                if toward[other as usize] == u32::MAX {
                    toward[other as usize] = node;
                    queue.push_back(other);
                }
            }
        }
        let step = |&node: &u32| (node != to).then(|| toward[node as usize]);
        let name = |node| format!("{:?}", self.graph.name(node));
        let chain: Vec<_> = std::iter::successors(Some(from), step).map(name).collect();
        let (from, to, chain) = (name(from), name(to), chain.join(" - "));
        format!("{from} and {to} apart, but must-links or pins tie them together: {chain}")
    }
}

pub(super) fn conflict<T>(text: String) -> Result<T, GameError> {
    Err(GameError::Conflict(text))
}

/// The first few of the nodes by name, and how many more there are.
pub(super) fn names(graph: &Graph, mut nodes: impl Iterator<Item = u32>) -> String {
    let shown: Vec<_> = nodes.by_ref().take(12).map(|v| format!("{:?}", graph.name(v))).collect();
    match nodes.count() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}
