//! One graph from all layers and attributes, each weighted by what the links say of it.

use std::sync::Arc;

use nashnet_engine::{Engine, Method, Solver};
use nashnet_graph::internal::canonical_order;
use nashnet_graph::{Attribute, Graph, GraphBuilder, Layer};
use nashnet_utility::{GameError, Modularity};

use crate::embedding::embed;
use crate::features::Features;
use crate::neighbors::nearest;

/// Each term takes a pass over all links. Beyond this many, the lightest share one.
const MOST_TERMS: usize = 16;

/// A layer whose weight is below this share of the heaviest is ignored.
const NEGLIGIBLE: f64 = 0.1;

/// The layers' weights and the communities are fitted in turn, at most this many times.
const MOST_FITS: usize = 4;

/// An attribute links each node to this many others, or to fewer in a small graph.
const NEIGHBORS: usize = 10;

/// An attribute with this many numbers for a node is a layer of its own, which may weigh as much as
/// all links. The others share one, since a few categories alone make cliques whatever they mean.
const RICH: f64 = 8.0;

/// Links of one kind.
struct Source {
    /// The layer, or the attributes, with the share of its weight that each has.
    names: Vec<(String, f64)>,
    links: Arc<Graph>,
    weight: f64,
}

impl Source {
    fn layer(&self) -> Layer {
        let names: Vec<&str> = self.names.iter().map(|own| &*own.0).collect();
        Layer::weighted(&names.join(" + "), self.links.clone(), self.weight)
    }
}

/// A graph's layers and played attributes as weighted links.
pub struct Combined {
    /// The weighted sum, with its terms as its layers. There is none if the graph's own links are all that counts.
    pub graph: Option<Graph>,
    /// What each layer and attribute counts for, where the heaviest layer counts 1 unless fixed.
    pub weights: Vec<(String, f64)>,
}

impl Combined {
    /// The result depends neither on the seed nor on the order of the nodes, so a check finds it again.
    pub fn new(graph: &Graph, engine: &Engine) -> Result<Self, GameError> {
        let Some(order) = canonical_order(graph) else {
            return Self::in_order(graph, &engine.unseeded());
        };
        let mut combined = Self::in_order(&graph.renumbered(&order), &engine.unseeded())?;
        let mut back = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &node)| back[node as usize] = place);
        combined.graph = combined.graph.map(|sum| sum.renumbered(&back));
        Ok(combined)
    }

    fn in_order(graph: &Graph, engine: &Engine) -> Result<Self, GameError> {
        let (mut sources, communities) = weigh_layers(graph, engine)?;
        let mut weights: Vec<_> = sources
            .iter()
            .zip(graph.layers())
            .map(|(own, layer)| (layer.name().into(), own.weight))
            .collect();
        let layers = sources.len();
        if graph.played_attributes().next().is_some() {
            let links = sum(graph, &sources)?;
            sources.extend(weigh_attributes(graph, &links, communities, engine)?);
        }
        for name in graph.played_attributes().map(Attribute::name) {
            let shares = sources[layers..].iter().flat_map(|source| {
                source.names.iter().filter(|own| own.0 == name).map(|own| own.1 * source.weight)
            });
            weights.push((name.into(), shares.fold(0.0, f64::max)));
        }
        let is_plain = sources[layers..].iter().all(|source| source.weight == 0.0);
        let sum = (!is_plain || !graph.layers().is_empty()).then(|| played(graph, &sources));
        Ok(Self { graph: sum.transpose()?, weights })
    }
}

/// The layers, or else the graph's own links, and the communities that their weights were fitted to.
fn weigh_layers(
    graph: &Graph,
    engine: &Engine,
) -> Result<(Vec<Source>, Option<Vec<u32>>), GameError> {
    let source = |name: &str, links, weight: Option<f64>| {
        let (names, weight) = (vec![(name.into(), 1.0)], weight.unwrap_or(1.0));
        Ok::<_, GameError>(Source { names, links: ranked(links)?, weight })
    };
    let layers =
        graph.layers().iter().map(|layer| source(layer.name(), layer.shared(), layer.weight()));
    let (mut sources, mut labels) = (layers.collect::<Result<Vec<_>, _>>()?, None);
    if sources.is_empty() {
        return Ok((vec![source("links", graph.clone().into_links().into(), None)?], None));
    }
    let free: Vec<usize> =
        (0..sources.len()).filter(|&at| graph.layers()[at].weight().is_none()).collect();
    for _ in (0..MOST_FITS).filter(|_| !free.is_empty() && engine.interrupted().is_none()) {
        let found = labels.insert(communities(&sum(graph, &sources)?, engine)?);
        let contrasts: Vec<f64> =
            sources.iter().map(|source| contrast(&source.links, found)).collect();
        let (most, mut change) = (contrasts.iter().copied().fold(0.0, f64::max), 0.0_f64);
        for &at in free.iter().filter(|_| most > 0.0) {
            let weight = Some(contrasts[at] / most).filter(|&own| own >= NEGLIGIBLE).unwrap_or(0.0);
            change =
                change.max((weight - std::mem::replace(&mut sources[at].weight, weight)).abs());
        }
        if change < NEGLIGIBLE {
            break;
        }
    }
    Ok((sources, labels))
}

/// Links between nodes with like attributes. They are weighed on the communities of the `links`
/// alone, since any attribute would confirm the communities that it had made.
fn weigh_attributes(
    graph: &Graph,
    links: &Graph,
    mut labels: Option<Vec<u32>>,
    engine: &Engine,
) -> Result<Vec<Source>, GameError> {
    let (mut groups, mut shared) = (Vec::new(), Vec::new());
    for attribute in graph.played_attributes().filter(|_| engine.interrupted().is_none()) {
        let features = Features::of(attribute);
        let likeness = features.likeness(links);
        match attribute.weight() {
            None if likeness.correlation == 0.0 => {}
            None if features.density() < RICH => {
                shared.push((attribute.name(), features, likeness))
            }
            Some(0.0) => {}
            fixed => {
                let is_rich = features.density() >= RICH;
                groups.push((vec![(attribute.name().to_owned(), 1.0)], features, is_rich, fixed));
            }
        }
    }
    if let Some(most) = shared.iter().map(|own| own.2.correlation).reduce(f64::max) {
        let names = shared.iter().map(|own| (own.0.to_owned(), own.2.correlation / most)).collect();
        let blocks: Vec<_> = shared
            .iter()
            .map(|own| (&own.1, (own.2.correlation / own.2.variance).sqrt()))
            .collect();
        groups.push((names, Features::joined(graph.node_count(), &blocks), false, None));
    }
    drop(shared);

    let mut sources = Vec::new();
    for (names, features, is_rich, fixed) in groups {
        let nodes: Vec<u32> =
            graph.nodes().filter(|&node| !features.row(node).is_empty()).collect();
        let (points, count) =
            (embed(&features, links, engine), (nodes.len().isqrt() / 2).clamp(1, NEIGHBORS));
        let pairs = nearest(&points, nodes, count, engine).into_iter().map(|(a, b)| (a, b, 0.5));
        let near = Graph::from_weighted_edges(graph.node_count(), pairs)?;
        let found = labels.take().map_or_else(|| communities(links, engine), Ok)?;
        let (own, theirs) = (contrast(&near, &found), contrast(links, &found));
        let mass = if is_rich { links.total_weight() / near.total_weight().max(1.0) } else { 1.0 };
        let fitted = if theirs > 0.0 { (own / theirs).min(1.0) * mass.max(1.0) } else { 1.0 };
        sources.push(Source { names, links: near.into(), weight: fixed.unwrap_or(fitted) });
        labels = Some(found);
    }
    Ok(sources)
}

/// A layer in which only the order of the weights matters, and their mean is 1. A link counts as a
/// power of its rank, which is steep where most pairs are linked.
fn ranked(layer: Arc<Graph>) -> Result<Arc<Graph>, GameError> {
    if !layer.is_weighted() && layer.nodes().all(|node| layer.self_loop(node) == 0.0) {
        return Ok(layer);
    }
    let edges = || layer.edges().filter(|edge| edge.0 != edge.1 && edge.2 != 0.0);
    let mut sorted: Vec<f64> = edges().map(|edge| edge.2.abs()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let (links, nodes) = (sorted.len() as f64, layer.node_count() as f64);
    let power = if 4.0 * links > nodes * nodes { 0.5 * (links / nodes).sqrt() } else { 0.5 };
    let is_uniform = sorted.first() == sorted.last();
    let value = |weight: f64| {
        let ends =
            [sorted.partition_point(|&w| w < weight), sorted.partition_point(|&w| w <= weight)];
        libm::pow((ends[0] + ends[1]) as f64 / (2.0 * links), power) * (1.0 + power)
    };
    let mut builder =
        GraphBuilder::with_nodes(layer.node_count())?.directed(layer.is_directed()).signed(true);
    for node in layer.nodes() {
        layer.side(node).map_or(Ok(()), |side| builder.set_side(node, side))?;
    }
    for (from, to, weight) in edges() {
        builder.add_edge(
            from,
            to,
            if is_uniform { 1.0 } else { value(weight.abs()) }.copysign(weight),
        )?;
    }
    Ok(builder.build()?.into())
}

/// The sources that count, at their weights.
fn sum(graph: &Graph, sources: &[Source]) -> Result<Graph, GameError> {
    let counted = sources.iter().filter(|source| source.weight > 0.0);
    Ok(graph.weighted_sum(counted.map(Source::layer).collect())?)
}

/// The same for the game. Its layers are few, and have no link that cancels in the sum.
fn played(graph: &Graph, sources: &[Source]) -> Result<Graph, GameError> {
    let counted = sources.iter().filter(|source| source.weight > 0.0);
    let mut layers: Vec<Layer> = counted.map(Source::layer).collect();
    if layers.len() > MOST_TERMS {
        let mass = |layer: &Layer| layer.weight().unwrap_or(1.0) * layer.graph().total_weight();
        layers.sort_by(|a, b| mass(b).total_cmp(&mass(a)));
        let rest = graph.weighted_sum(layers.split_off(MOST_TERMS - 1))?.into_links();
        layers.push(Layer::weighted("other layers", rest.into(), 1.0));
    }
    let sum = graph.weighted_sum(layers)?;
    if !sum.csr().2.is_some_and(|weights| weights.contains(&0.0)) {
        return Ok(sum);
    }
    let arc = |from, to| sum.weight(from, to).unwrap_or(0.0);
    Ok(sum.filter_edges(|one, other| arc(one, other) + arc(other, one) != 0.0)?)
}

/// A partition of high modularity.
fn communities(graph: &Graph, engine: &Engine) -> Result<Vec<u32>, GameError> {
    let found = Method::new(Modularity::default()).multilevel().play(graph, &mut engine.fork())?;
    Ok(graph.nodes().map(|node| found.cover().memberships(node)[0]).collect())
}

/// The logarithm of the rate of links inside communities over that between them, each against chance,
/// or zero if it is less. This is a layer's weight in a planted partition (Pamfil, Howison, Lambiotte
/// and Porter 2019). Negative links count the other way round.
fn contrast(graph: &Graph, labels: &[u32]) -> f64 {
    let of_sign = |sign: f64| {
        let (mut volumes, mut inner) = (vec![0.0; labels.len()], 0.0);
        for (from, to, weight) in graph.edges().filter(|edge| sign * edge.2 > 0.0) {
            let ends = [from, to].map(|end| labels[end as usize] as usize);
            ends.iter().for_each(|&end| volumes[end] += 0.5 * weight.abs());
            inner += weight.abs() * f64::from(ends[0] == ends[1]);
        }
        let total = volumes.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let chance = volumes.iter().map(|volume| volume * volume).sum::<f64>() / total;
        let ratio = (inner + 1.0) / (chance + 1.0) * (total - chance + 1.0) / (total - inner + 1.0);
        sign * libm::log(ratio) * total / graph.total_weight().max(f64::MIN_POSITIVE)
    };
    (of_sign(1.0) + of_sign(-1.0)).max(0.0)
}
