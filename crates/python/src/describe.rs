//! Communities described, resampled, drawn and written. Each function takes the graph apart from
//! the cover, since that may have gained attributes since the play.

use std::path::PathBuf;

use nashnet::draw::{Adjacency, Dendrogram, Levels, Matrix, Network, Page};
use nashnet::io::{CommunityFormat, Writer};
use nashnet::{Hierarchy, Stability, Tree, metrics};
use nashnet_frontend::pictures::{measure_table, positions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cover::Cover;
use crate::error::{Error, Result};
use crate::game::Game;
use crate::graph::Graph;
use crate::keywords::Keywords;
use crate::worker::Worker;

/// The fields of `nashnet.Trait`.
type Trait = (String, String, Option<String>, f64, f64, f64);

/// The fields of `nashnet.Description`, with nodes by their numbers.
#[derive(IntoPyObject)]
struct Row {
    description: String,
    size: usize,
    inner_weight: f64,
    density: Option<f64>,
    conductance: Option<f64>,
    nearest: Option<u32>,
    weight_to_nearest: Option<f64>,
    best_connected: Vec<u32>,
    traits: Vec<Trait>,
}

#[pyfunction]
fn describe(
    py: Python<'_>,
    graph: &Graph,
    given: Cover,
    threads: Option<usize>,
) -> Result<Vec<Row>> {
    let graph = graph.0.clone();
    Worker::new(threads)?.run(py, move || {
        let of_trait = |own: metrics::Trait| {
            (own.to_string(), own.attribute, own.value, own.inside, own.overall, own.evidence)
        };
        let row = |row: metrics::Description| Row {
            description: row.label(&graph),
            size: row.size,
            inner_weight: row.inner_weight,
            density: row.density,
            conductance: row.conductance,
            nearest: row.nearest.map(|nearest| nearest.0),
            weight_to_nearest: row.nearest.map(|nearest| nearest.1),
            best_connected: row.best_connected,
            traits: row.traits.into_iter().map(of_trait).collect(),
        };
        Ok(metrics::describe(&graph, &*given.cover)?.into_iter().map(row).collect())
    })
}

#[derive(IntoPyObject)]
struct Resampled {
    communities: Vec<f64>,
    nodes: Vec<Option<f64>>,
    mean: Option<f64>,
    verdict: &'static str,
    counts: Vec<usize>,
    consensus: Cover,
}

#[pyfunction]
fn resample(
    py: Python<'_>,
    game: &Game,
    given: Cover,
    runs: usize,
    progress: Option<Py<PyAny>>,
) -> Result<Resampled> {
    game.run(py, progress, move |game, graph, options| {
        let all = Stability::new(game, graph, &given.cover, runs, &options)?;
        Ok(Resampled {
            communities: all.communities().into(),
            nodes: graph.nodes().map(|node| all.of_node(node)).collect(),
            mean: all.mean(),
            verdict: all.verdict(),
            counts: all.runs().iter().map(nashnet::Cover::community_count).collect(),
            consensus: Cover::of(&given.graph, all.consensus()),
        })
    })
}

#[pyfunction]
fn write(
    py: Python<'_>,
    graph: &Graph,
    given: Cover,
    path: PathBuf,
    format: Option<String>,
) -> Result<()> {
    let (graph, mut writer) = (graph.0.clone(), Writer::new());
    if let Some(name) = format {
        writer = writer.format(name.parse::<CommunityFormat>()?);
    }
    Worker::new(Some(1))?.finish(py, || Ok(writer.communities_file(&graph, &given.cover, path)?))
}

/// A tree's communities, each with its parent, its depth and whether it is chosen.
type Branches = (Cover, Vec<(Option<u32>, usize, bool)>);

/// The tree again. Its levels run down to the chosen communities, and then on to the leaves.
fn rebuilt((members, shape): &Branches) -> Tree {
    let cut = shape.iter().filter(|own| own.2).map(|own| own.1).max().unwrap_or(0);
    let (mut first, mut labels) = (Vec::new(), vec![vec![0; members.cover.node_count()]; cut + 1]);
    for ((id, nodes), own) in (0..).zip(members.cover.communities()).zip(shape) {
        let after =
            |parent: u32| if shape[parent as usize].2 { cut } else { first[parent as usize] };
        let level = own.0.map_or(0, |parent| after(parent) + 1);
        first.push(level);
        if level == labels.len() {
            labels.push(labels[level - 1].clone());
        }
        for labels in &mut labels[level..] {
            nodes.iter().for_each(|&node| labels[node as usize] = id);
        }
    }
    let nodes = members.graph.nodes().filter(|&node| !members.cover.memberships(node).is_empty());
    Tree::from_levels(nodes.collect(), &labels.iter().map(Vec::as_slice).collect::<Vec<_>>(), cut)
}

#[derive(FromPyObject)]
enum Positions {
    Attributes([String; 2]),
    Points(Vec<[f64; 2]>),
}

/// `_pictures.py` has checked that the picture takes the options.
#[pyfunction]
fn draw(
    graph: &Graph,
    given: Cover,
    picture: String,
    options: &Bound<'_, PyDict>,
) -> Result<String> {
    let (own, keywords) = (graph.0.clone(), Keywords::new(options)?);
    let title: String = keywords.take("title")?.unwrap_or_default();
    let seed = keywords.take("seed")?.unwrap_or(0);
    let (legend, names) = (keywords.take("legend")?, keywords.take("names")?);
    let (max_nodes, most) = (keywords.take("max_nodes")?, keywords.take("max_communities")?);
    let color_by: Option<String> = keywords.take("color_by")?;
    let descriptions: Option<Vec<String>> = keywords.take("descriptions")?;
    let tree = keywords.take::<Branches>("tree")?;
    let levels: Vec<Cover> = keywords.take("levels")?.unwrap_or_default();
    let at = match keywords.take("positions")? {
        Some(Positions::Attributes([x, y])) => Some(positions(&own, [&x, &y])?),
        Some(Positions::Points(points)) => Some(points),
        None => None,
    };
    keywords.finish()?;
    Worker::new(None)?.run(options.py(), move || {
        let (graph, cover) = (&*own, &*given.cover);
        let tree = tree.as_ref().map(rebuilt).unwrap_or_default();
        let levels = Hierarchy::new(levels.iter().map(|level| (*level.cover).clone()).collect())?;
        Ok(match &*picture {
            "graph" | "communities" => Network::new(graph, cover)
                .title(title)
                .seed(seed)
                .with(if picture == "graph" { max_nodes } else { Some(0) }, Network::max_nodes)
                .with(most, Network::max_communities)
                .with(legend, Network::legend)
                .with(names, Network::names)
                .with(color_by, Network::color_by)
                .with(at, Network::positions)
                .with(descriptions, Network::descriptions)
                .to_svg(),
            "page" => Page::new(graph, cover)
                .title(title)
                .seed(seed)
                .hierarchy(&levels)
                .tree(&tree)
                .with(at, Page::positions)
                .with(descriptions, Page::descriptions)
                .to_html(),
            "matrix" => Adjacency::new(graph, cover)
                .title(title)
                .with(max_nodes, Adjacency::max_nodes)
                .to_svg(),
            "tree" => Dendrogram::new(graph, &tree)
                .title(title)
                .with(most, Dendrogram::max_communities)
                .to_svg(),
            "hierarchy" => Levels::new(graph, &levels).title(title).to_svg(),
            "legitimacy" | "rm" => measure_table(graph, cover, picture == "legitimacy")?
                .title(title)
                .with(max_nodes, Matrix::max_nodes)
                .with(most, Matrix::max_communities)
                .to_svg(),
            _ => return Err(Error::value(format!("there is no picture {picture:?}"))),
        }?)
    })
}

/// Calls a setter if its option was given.
trait With: Sized {
    fn with<T>(self, value: Option<T>, set: fn(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> With for Builder {}

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(describe, module)?)?;
    module.add_function(wrap_pyfunction!(draw, module)?)?;
    module.add_function(wrap_pyfunction!(resample, module)?)?;
    module.add_function(wrap_pyfunction!(write, module)?)
}
