//! Parts of a graph to play on. They are made without hashing, and have numbers for names.

use crate::Graph;
use crate::csr::Csr;
use crate::data::Data;
use crate::internal::UnionFind;
use crate::names::Names;

/// Each node's connected component over the links of positive weight, and their number.
pub fn components(graph: &Graph) -> (Vec<u32>, usize) {
    let mut sets = UnionFind::new(graph.node_count());
    let positive = |node| graph.links(node).filter(|link| link.1 > 0.0).map(|link| link.0);
    for node in graph.nodes() {
        positive(node).take(2).for_each(|other| _ = sets.union(node, other));
    }
    // Two links of each node join most of a giant component, whose other links need not be read.
    let hub = graph.nodes().max_by_key(|&node| graph.neighbors(node).len()).unwrap_or(0);
    let outside = Vec::from_iter(graph.nodes().filter(|&node| sets.find(node) != sets.find(hub)));
    for node in outside {
        positive(node).for_each(|other| _ = sets.union(node, other));
    }
    sets.into_labels()
}

/// The subgraph on some nodes in ascending order, with its directions, sides and layers, and without
/// the edges of weight zero. `place` gives a node's place in `nodes`, if it has one.
pub fn restricted(graph: &Graph, nodes: &[u32], place: impl Fn(u32) -> Option<u32>) -> Graph {
    let layers = graph.layers().iter().map(|own| own.with_graph(links(own.graph(), nodes, &place)));
    links(graph, nodes, &place).with_data(Data { layers: layers.collect(), ..Data::default() })
}

fn links(graph: &Graph, nodes: &[u32], place: impl Fn(u32) -> Option<u32>) -> Graph {
    let keep = |(other, weight): (u32, f64)| Some((place(other)?, weight));
    let links = rows(nodes, |node| graph.links(node).filter_map(keep));
    let arcs = graph.is_directed().then(|| rows(nodes, |node| graph.arcs(node).filter_map(keep)));
    let loops = (0..).zip(nodes).map(|(own, &node)| (own, graph.self_loop(node)));
    let sides = nodes.iter().map(|&node| graph.side(node)).collect::<Option<_>>();
    let loops = loops.filter(|own| own.1 != 0.0).collect();
    Graph::assemble(numbers(nodes), links, arcs, loops, sides, graph.is_signed())
}

/// The same with only the undirected links of positive weight, each counting as `weight` says.
pub fn positive_links(
    graph: &Graph,
    nodes: &[u32],
    place: impl Fn(u32) -> Option<u32>,
    weight: impl Fn(f64) -> f64,
) -> Graph {
    let keep = |(other, given): (u32, f64)| Some((place(other)?, weight(given)));
    let links = rows(nodes, |node| graph.links(node).filter(|link| link.1 > 0.0).filter_map(keep));
    Graph::assemble(numbers(nodes), links, None, Box::default(), None, false)
}

fn rows<R: Iterator<Item = (u32, f64)>>(nodes: &[u32], row: impl Fn(u32) -> R) -> Csr {
    let (mut offsets, mut targets, mut weights) = (vec![0], Vec::new(), Vec::new());
    for &node in nodes {
        for (target, weight) in row(node).filter(|link| link.1 != 0.0) {
            // Weights take no memory until one differs from 1.
            if weight != 1.0 || !weights.is_empty() {
                weights.resize(targets.len(), 1.0);
                weights.push(weight);
            }
            targets.push(target);
        }
        offsets.push(targets.len());
    }
    Csr::from_sorted(offsets, targets, weights, false)
}

fn numbers(nodes: &[u32]) -> Names {
    let mut names = Names::default();
    for number in 0..nodes.len() as u64 {
        names.intern_number(number).expect("a part has no more nodes than its graph");
    }
    names
}
