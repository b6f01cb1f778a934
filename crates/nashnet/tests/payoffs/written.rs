//! Payoffs as a user writes them, each beside its formula on plain sets.

use nashnet::{
    ByCount, Gain, Graph, GraphFacts, Linear, Loss, Modularity, NodeFacts, Objective, Others,
    Pairwise, Potts, Shaped, Sparse, SparseObjective, Summed,
};

use crate::brute::{Sets, Utility, shared};

/// A gain and a loss, with the utility that they should add up to.
pub(crate) struct Payoff {
    pub(crate) gain: fn() -> Box<dyn Gain + Send + Sync>,
    pub(crate) loss: fn() -> Box<dyn Loss + Send + Sync>,
    pub(crate) utility: Utility,
    /// Whether it is played on graphs with negative weights.
    pub(crate) signed: bool,
}

const PRICE: f64 = 0.5;

fn linear() -> Box<dyn Loss + Send + Sync> {
    Box::new(Linear::new(PRICE).unwrap())
}

fn further_labels(sets: &Sets, node: u32) -> f64 {
    sets[node as usize].len() as f64 - 1.0
}

/// Adds `linked(other, weight)` once for each neighbour who shares a label, and takes `cost(other)`
/// for each label that any other node shares.
fn pairs(
    graph: &Graph,
    sets: &Sets,
    node: u32,
    linked: impl Fn(u32, f64) -> f64,
    cost: impl Fn(u32) -> f64,
) -> f64 {
    let term = |other| match shared(sets, node, other) {
        0 => 0.0,
        count => {
            graph.weight(node, other).map_or(0.0, |weight| linked(other, weight))
                - count as f64 * cost(other)
        }
    };
    graph.nodes().filter(|&other| other != node).map(term).sum()
}

fn modularity(graph: &Graph, sets: &Sets, node: u32, linked: impl Fn(u32, f64) -> f64) -> f64 {
    let chance = |other| graph.degree(node) * graph.degree(other) / (2.0 * graph.total_weight());
    pairs(graph, sets, node, linked, chance) * graph.edge_count() as f64 / graph.total_weight()
}

/// Modularity, with links between nodes of like attributes worth more.
struct Alike;

fn similarity(a: u32, b: u32) -> f64 {
    1.5 - 0.375 * f64::from((a % 3).abs_diff(b % 3))
}

impl Pairwise for Alike {
    fn affinity(&self, a: u32, b: u32, weight: f64) -> f64 {
        weight * similarity(a, b)
    }
    fn mass(&self, node: &NodeFacts) -> f64 {
        node.degree
    }
    fn penalty(&self, graph: &GraphFacts) -> f64 {
        1.0 / (2.0 * graph.total_weight)
    }
}

pub(crate) const ATTRIBUTES: Payoff = Payoff {
    gain: || Box::new(Shaped(Alike)),
    loss: linear,
    utility: |graph, sets, node| {
        modularity(graph, sets, node, |other, weight| weight * similarity(node, other))
            - PRICE * further_labels(sets, node)
    },
    signed: false,
};

/// Signed modularity, from the positive and the negative volume.
struct FriendsAndEnemies;

impl Objective for FriendsAndEnemies {
    type Sums = [f64; 2];

    fn node(&self, node: &NodeFacts) -> [f64; 2] {
        [node.degree - node.negative_degree, node.negative_degree]
    }
    fn worth(&self, inner: f64, [plus, minus]: [f64; 2], graph: &GraphFacts) -> f64 {
        inner - plus * plus / (4.0 * (graph.total_weight - graph.negative_weight))
            + minus * minus / (4.0 * graph.negative_weight)
    }
}

pub(crate) const SIGNED: Payoff = Payoff {
    gain: || Box::new(Summed(FriendsAndEnemies)),
    loss: linear,
    utility: |graph, sets, node| {
        let degree = |v, sign: f64| graph.links(v).map(|l| (sign * l.1).max(0.0)).sum::<f64>();
        // What the null model adds to a community's worth. A bonus is shared out, so that copies
        // cannot collect it again.
        let chance = |members: &[u32], own_share: f64| {
            let [plus, minus] = [1.0, -1.0].map(|sign| {
                let volume: f64 = members.iter().map(|&v| degree(v, sign)).sum();
                volume * volume / (2.0 * graph.nodes().map(|v| degree(v, sign)).sum::<f64>())
            });
            (minus - plus).min((minus - plus) * own_share)
        };
        let in_overlap = |members: &[u32]| {
            let own: f64 = members.iter().map(|&v| 1.0 / sets[v as usize].len() as f64).sum();
            chance(members, own / members.len().max(1) as f64)
        };
        let added = |label| {
            let with = Vec::from_iter(graph.nodes().filter(|&v| sets[v as usize].contains(label)));
            let without = Vec::from_iter(with.iter().copied().filter(|&v| v != node));
            in_overlap(&with) - in_overlap(&without)
        };
        pairs(graph, sets, node, |_, weight| weight, |_| 0.0)
            + sets[node as usize].iter().map(added).sum::<f64>()
            - chance(&[node], 1.0)
            - further_labels(sets, node) * PRICE
    },
    signed: true,
};

/// A loss that is convex in the number of labels.
pub(crate) const CONVEX: Payoff = Payoff {
    gain: || Box::new(Modularity::default()),
    loss: || Box::new(ByCount(|labels| 0.25 * (labels as f64 - 1.0).powi(2))),
    utility: |graph, sets, node| {
        modularity(graph, sets, node, |_, weight| weight)
            - 0.25 * further_labels(sets, node).powi(2)
    },
    signed: false,
};

/// A loss that is convex in the size of each community, which a partition pays too.
pub(crate) const CROWDING: Payoff = Payoff {
    gain: || Box::new(Modularity::default()),
    loss: || {
        Box::new(|_: u32, labels: &[u32], others: &Others| {
            labels
                .iter()
                .map(|&label| 0.2 + 0.02 * (others.size(label) as f64).powi(2))
                .sum::<f64>()
        })
    },
    utility: |graph, sets, node| {
        let others = |label| sets.iter().filter(|set| set.contains(label)).count() as f64 - 1.0;
        let loss: f64 = sets[node as usize].iter().map(|l| 0.2 + 0.02 * others(l).powi(2)).sum();
        modularity(graph, sets, node, |_, weight| weight) - loss
    },
    signed: false,
};

/// A point for each triangle inside one of the node's communities and half a point for each link,
/// less a price for each fellow member.
fn closed_triangles(node: u32, labels: &[u32], others: &Others) -> f64 {
    let graph = others.graph();
    let friends: Vec<u32> =
        graph.neighbors(node).iter().copied().filter(|&v| others.shares(v, labels)).collect();
    let together = |a, b| {
        labels.iter().any(|label| others.labels(a).contains(label) && others.shares(b, &[*label]))
    };
    let closed = |(place, &a): (usize, &u32)| {
        friends[..place].iter().filter(|&&b| graph.weight(a, b).is_some() && together(a, b)).count()
    };
    let triangles: usize = friends.iter().enumerate().map(closed).sum();
    let members: usize = labels.iter().map(|&label| others.size(label)).sum();
    triangles as f64 + 0.5 * friends.len() as f64 - 0.4 * members as f64
}

pub(crate) const TRIANGLES: Payoff = Payoff {
    gain: || Box::new(closed_triangles),
    loss: linear,
    utility: |graph, sets, node| {
        let is_closed = |&(a, b, _): &(u32, u32, f64)| {
            let holds = |v: u32, label| sets[v as usize].contains(label);
            [a, b].iter().all(|&v| v != node && graph.weight(node, v).is_some())
                && sets[node as usize].iter().any(|label| holds(a, label) && holds(b, label))
        };
        graph.edges().filter(is_closed).count() as f64
            + pairs(graph, sets, node, |_, _| 0.5, |_| 0.4)
            - PRICE * further_labels(sets, node)
    },
    signed: false,
};

/// The weight expected between two nodes, which stand on a line in the order of their numbers.
fn expected(graph: &Graph, a: u32, b: u32) -> f64 {
    graph.degree(a) * graph.degree(b)
        / graph.total_weight()
        / (1.0 + 0.3 * f64::from(a.abs_diff(b)))
}

pub(crate) const DISTANCE: Payoff = Payoff {
    gain: || {
        Box::new(|node: u32, labels: &[u32], others: &Others| {
            let members = labels.iter().flat_map(|&label| others.members(label));
            let chance: f64 = members.map(|other| expected(others.graph(), node, other)).sum();
            others.weight_to_any(labels) - chance
        })
    },
    loss: linear,
    utility: |graph, sets, node| {
        pairs(graph, sets, node, |_, weight| weight, |other| expected(graph, node, other))
            - PRICE * further_labels(sets, node)
    },
    signed: false,
};

/// Modularity as a closure, on a graph without weights.
pub(crate) fn modularity_closure(node: u32, labels: &[u32], others: &Others) -> f64 {
    let (graph, volume) = (others.graph(), labels.iter().map(|&l| others.volume(l)).sum::<f64>());
    others.weight_to_any(labels) - graph.degree(node) * volume / (2.0 * graph.total_weight())
}

/// Half of the gain for like attributes, and the Potts gain.
pub(crate) const PAIRWISE_SUM: Payoff = Payoff {
    gain: || Box::new(Shaped(Alike).times(0.5).plus(Potts::new(0.2).unwrap())),
    loss: linear,
    utility: |graph, sets, node| {
        let mean = graph.total_weight() / graph.edge_count() as f64;
        0.5 * modularity(graph, sets, node, |other, weight| weight * similarity(node, other))
            + pairs(graph, sets, node, |_, weight| weight / mean, |_| 0.2)
            - PRICE * further_labels(sets, node)
    },
    signed: false,
};

/// Charges for the square of the number of pairs that lie inside communities.
struct Congestion;

impl Objective for Congestion {
    type Sums = [f64; 1];

    fn node(&self, _: &NodeFacts) -> [f64; 1] {
        [1.0]
    }
    fn worth(&self, _: f64, _: [f64; 1], _: &GraphFacts) -> f64 {
        0.0
    }
    fn total_count(&self) -> usize {
        1
    }
    fn totals(&self, _: f64, [size]: [f64; 1], _: &GraphFacts, pairs: &mut [f64]) {
        pairs[0] = size * (size - 1.0) / 2.0;
    }
    fn global_worth(&self, pairs: &[f64], _: &GraphFacts) -> f64 {
        -pairs[0] * pairs[0]
    }
}

/// Charges for each pair of members whose keys differ.
struct Unlike;

impl SparseObjective for Unlike {
    fn entries(&self, node: &NodeFacts, entries: &mut Vec<(u32, f64)>) {
        entries.push((node.node % 3 * 100_000, 1.0));
    }
    fn term(&self, _: u32, count: f64) -> f64 {
        count * count
    }
    fn worth(&self, alike: f64, _: f64, size: f64, _: &GraphFacts) -> f64 {
        (alike - size * size) / 2.0
    }
}

/// What [`Congestion`] at 0.001 and [`Unlike`] at 0.1 pay a node.
fn congestion_and_keys(graph: &Graph, sets: &Sets, node: u32) -> f64 {
    let of = |node| -pairs(graph, sets, node, |_, _| 0.0, |_| 1.0);
    let all = graph.nodes().map(of).sum::<f64>() / 2.0;
    let unlike = |other| 0.1 * f64::from(other % 3 != node % 3);
    0.001 * ((all - of(node)).powi(2) - all * all) + pairs(graph, sets, node, |_, _| 0.0, unlike)
}

pub(crate) const SUMMED_SUM: Payoff = Payoff {
    gain: || {
        let charges = Summed(Congestion).times(0.001).plus(Sparse(Unlike).times(0.1));
        Box::new(charges.plus(Shaped(Alike)))
    },
    loss: linear,
    utility: |graph, sets, node| {
        (ATTRIBUTES.utility)(graph, sets, node) + congestion_and_keys(graph, sets, node)
    },
    signed: false,
};

pub(crate) const MIXED_SUM: Payoff = Payoff {
    gain: || {
        let closure =
            |node: u32, labels: &[u32], others: &Others| Shaped(Alike).gain(node, labels, others);
        Box::new(Summed(Congestion).times(0.001).plus(closure).plus(Sparse(Unlike).times(0.1)))
    },
    ..SUMMED_SUM
};
