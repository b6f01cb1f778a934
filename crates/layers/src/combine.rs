//! One graph from all layers and attributes, each weighted by what the links say of it.

use std::sync::Arc;

use nashnet_engine::Engine;
use nashnet_graph::internal::canonical_order;
use nashnet_graph::{Attribute, Graph, GraphBuilder, Layer};
use nashnet_utility::GameError;

use crate::contrast::{Contrast, CrossValidation};
use crate::embedding::embed;
use crate::features::Features;
use crate::neighbors::{NEIGHBORS, nearest};

/// Each term takes a pass over all links. Beyond this many, the lightest share one.
const MOST_TERMS: usize = 16;

/// A layer whose weight is below this share of the heaviest is ignored, or below twice that if its
/// contrast is not significant.
const NEGLIGIBLE: f64 = 0.1;

/// The layers' weights and the communities are fitted in turn, at most this many times.
const MOST_FITS: usize = 6;

/// With more links than this there are two fits, or one if the sum has this contrast.
const LARGE: usize = 1 << 16;
const CLEAR: f64 = 1.0;

/// An attribute with this many numbers for a node is a layer of its own, which may weigh as much as
/// all links. The others share one, since a few categories alone make cliques whatever they mean.
const RICH: f64 = 8.0;

/// Fewer columns are worth at most this many links each to a node.
const LINKS_PER_COLUMN: f64 = 3.0;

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
) -> Result<(Vec<Source>, Option<CrossValidation>), GameError> {
    let source = |name: &str, links, weight: Option<f64>| {
        let (names, weight) = (vec![(name.into(), 1.0)], weight.unwrap_or(1.0));
        Ok::<_, GameError>(Source { names, links: ranked(links)?, weight })
    };
    let layers =
        graph.layers().iter().map(|layer| source(layer.name(), layer.shared(), layer.weight()));
    let (mut sources, mut last) = (layers.collect::<Result<Vec<_>, _>>()?, None);
    if sources.is_empty() {
        return Ok((vec![source("links", graph.clone().into_links().into(), None)?], None));
    }
    let fixed = Vec::from_iter(graph.layers().iter().map(Layer::weight));
    let fits = if sources.len() > 1 && fixed.contains(&None) { MOST_FITS } else { 0 };
    for fit in (0..fits).take_while(|_| engine.interrupted().is_none()) {
        let links = sum(graph, &sources)?;
        let found = last.insert(CrossValidation::new(&links, engine)?);
        let mut contrasts = Vec::from_iter(sources.iter().map(|own| found.contrast(&own.links)));
        let pooled = found.contrast(&links).value;
        if fit == 0 && heaviest(&contrasts, &fixed).is_none() {
            // Noise may hide in the sum what a layer shows alone.
            let alone =
                |own: &Source| Ok(CrossValidation::new(&own.links, engine)?.contrast(&own.links));
            contrasts = sources.iter().map(alone).collect::<Result<_, GameError>>()?;
        }
        let is_sure = heaviest(&contrasts, &fixed).is_some();
        if !is_sure {
            // Even so the layers that agree pull ahead, and a later fit may find their groups.
            contrasts = sources.iter().map(|own| found.contrast_in_sample(&own.links)).collect();
        }
        let Some(weights) = fitted_weights(&contrasts, &fixed, pooled) else { break };
        let mut change = 0.0_f64;
        for (source, weight) in sources.iter_mut().zip(weights) {
            change = change.max((weight - source.weight).abs());
            source.weight = weight;
        }
        if (change < NEGLIGIBLE && is_sure)
            || (links.edge_count() > LARGE && (pooled > CLEAR || fit > 0))
        {
            break;
        }
    }
    Ok((sources, last))
}

/// The highest significant contrast among the layers that may count.
fn heaviest(contrasts: &[Contrast], fixed: &[Option<f64>]) -> Option<f64> {
    let counted = contrasts.iter().zip(fixed).filter(|own| *own.1 != Some(0.0));
    counted.filter(|own| own.0.is_significant()).map(|own| own.0.value).reduce(f64::max)
}

/// The layers' weights, if any contrast is significant. That of a layer with few links is drawn
/// toward the `pooled` one, by a normal prior whose standard deviation is half the heaviest.
fn fitted_weights(contrasts: &[Contrast], fixed: &[Option<f64>], pooled: f64) -> Option<Vec<f64>> {
    let prior = 0.25 * heaviest(contrasts, fixed)?.powi(2);
    let mean =
        |own: &Contrast| (own.value * prior + pooled * own.variance) / (prior + own.variance);
    let counted = contrasts.iter().zip(fixed).filter(|own| *own.1 != Some(0.0));
    let most = counted.map(|own| mean(own.0)).fold(f64::MIN_POSITIVE, f64::max);
    let weight = |(own, fixed): (&Contrast, &Option<f64>)| {
        let share = mean(own) / most;
        let least = if own.is_significant() { NEGLIGIBLE } else { 2.0 * NEGLIGIBLE };
        fixed.unwrap_or(if share >= least { share } else { 0.0 })
    };
    Some(contrasts.iter().zip(fixed).map(weight).collect())
}

/// Links between nodes with like attributes. They are weighed on the communities of the `links`
/// alone, since any attribute would confirm the communities that it had made.
fn weigh_attributes(
    graph: &Graph,
    links: &Graph,
    mut last: Option<CrossValidation>,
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
            fixed => groups.push((vec![(attribute.name().to_owned(), 1.0)], features, fixed)),
        }
    }
    if let Some(most) = shared.iter().map(|own| own.2.correlation).reduce(f64::max) {
        let names = shared.iter().map(|own| (own.0.to_owned(), own.2.correlation / most)).collect();
        let blocks: Vec<_> = shared
            .iter()
            .map(|own| (&own.1, (own.2.correlation / own.2.variance).sqrt()))
            .collect();
        groups.push((names, Features::joined(graph.node_count(), &blocks), None));
    }
    drop(shared);

    let mut sources = Vec::new();
    for (names, features, fixed) in groups {
        let nodes: Vec<u32> =
            graph.nodes().filter(|&node| !features.row(node).is_empty()).collect();
        let (points, count) =
            (embed(&features, links, engine), (nodes.len().isqrt() / 2).clamp(1, NEIGHBORS));
        let pairs = nearest(&points, nodes, count, engine).map(|(a, b)| (a, b, 0.5));
        let near = Graph::from_weighted_edges(graph.node_count(), pairs)?;
        let found = last.take().map_or_else(|| CrossValidation::new(links, engine), Ok)?;
        let (own, theirs) = (found.contrast(&near), found.contrast(links));
        let columns = features.density();
        let most = match columns >= RICH {
            true => (links.total_weight() / near.total_weight().max(1.0)).max(1.0),
            false => (LINKS_PER_COLUMN * columns / count as f64).min(1.0),
        };
        let fitted = most
            * if theirs.is_significant() {
                (own.value / theirs.value).clamp(0.0, 1.0)
            } else {
                1.0
            };
        sources.push(Source { names, links: near.into(), weight: fixed.unwrap_or(fitted) });
        last = Some(found);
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
