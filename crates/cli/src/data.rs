//! The options that give a graph layers and node attributes.

use std::path::{Path, PathBuf};

use nashnet::Graph;
use nashnet::io::output::without_gz;
use nashnet::io::{Reader, quote_name};

use crate::input::load;
use crate::{Result, console};

const DATA: &str = "Layers and attributes";

#[derive(clap::Args)]
pub(crate) struct DataArgs {
    /// The column or edge attribute that names each edge's layer
    #[arg(long, value_name = "COLUMN", help_heading = DATA)]
    layer_column: Option<String>,

    /// A further layer of edges, named after its file; repeat for more
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    layer: Vec<PathBuf>,

    /// A table with a row for each node; it changes no community without --attributes
    #[arg(long = "nodes", value_name = "TABLE", help_heading = DATA)]
    node_table: Option<PathBuf>,

    /// The column of that table that names the nodes, by name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "node_table", help_heading = DATA)]
    #[arg(hide_short_help = true)]
    node_column: Option<String>,

    /// Play with these columns of --nodes or attributes of the graph's file, or with all but ids
    #[arg(long, value_name = "all|A,B", value_delimiter = ',', help_heading = DATA)]
    attributes: Vec<String>,

    /// Play with rows of a node, a tag or word, and perhaps a count; repeat for more
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    tags: Vec<PathBuf>,

    /// Fix how much a layer or a played attribute counts; repeat for more [default: fitted]
    #[arg(long, value_name = "NAME=WEIGHT", value_parser = named_weight, help_heading = DATA)]
    #[arg(hide_short_help = true)]
    fix_weight: Vec<(String, f64)>,

    /// What the command needs of the attributes in the graph's own file.
    #[arg(skip)]
    pub(crate) keep: Keep,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Keep {
    #[default]
    Played,
    OfNodes,
    OfNodesAndEdges,
}

fn named_weight(text: &str) -> Result<(String, f64), &'static str> {
    let pair = text.rsplit_once('=').and_then(|(name, w)| Some((name.into(), w.parse().ok()?)));
    pair.ok_or("expected a name and a number, such as age=0.5")
}

/// Lets the commands that play links alone say so, where they would call these options unknown.
pub(crate) fn refuse_if_unplayed(command: clap::Command) -> clap::Command {
    let name = match command.get_name() {
        "track" => "a tracker",
        "cluster" => "a cluster",
        _ => return command,
    };
    let refuse = move |_: &str| {
        Err::<String, _>(format!("{name} cannot play layers or attributes; nashnet detect can"))
    };
    let flags = ["layer-column", "layer", "attributes", "tags", "fix-weight"];
    command.args(flags.map(|flag| clap::Arg::new(flag).long(flag).hide(true).value_parser(refuse)))
}

impl DataArgs {
    /// The reader, with these options too.
    pub(crate) fn reader(&self, mut reader: Reader) -> Reader {
        if let Some(column) = &self.layer_column {
            reader = reader.layer_column(column);
        }
        if let Some(column) = &self.node_column {
            reader = reader.node_column(column);
        }
        reader
            .node_attributes(self.keep != Keep::Played || !self.attributes.is_empty())
            .edge_attributes(self.keep == Keep::OfNodesAndEdges)
            .add_nodes(!self.attributes.is_empty() || !self.tags.is_empty())
    }

    /// Adds the other files to the graph that `reader` has read from `path`.
    pub(crate) fn complete(&self, graph: Graph, path: &Path, reader: &Reader) -> Result<Graph> {
        let mut graph = self.with_layers(graph, path, reader)?;
        let names = if self.tags.len() == 1 { vec!["tags".into()] } else { names(&self.tags) };
        if let Some(path) = &self.node_table {
            graph = attach(graph, path, |graph, input| reader.nodes(graph, input))?;
        }
        for (path, name) in self.tags.iter().zip(&names) {
            if graph.attribute(name).is_ok() {
                console::note(format_args!("--tags replaces the attribute {}", quote_name(name)));
            }
            graph = attach(graph, path, |graph, input| reader.tags(graph, name, input))?;
        }
        graph = self.play_attributes(graph)?.with_played(&names)?;
        for (name, weight) in &self.fix_weight {
            let fixed = graph.with_fixed_weight(name, *weight);
            graph = fixed.map_err(|error| format!("--fix-weight: {error}"))?;
        }
        Ok(graph)
    }

    fn with_layers(&self, first: Graph, path: &Path, reader: &Reader) -> Result<Graph> {
        if self.layer.is_empty() {
            return Ok(first);
        }
        let mut graphs = vec![first];
        for path in &self.layer {
            graphs.push(load(path, |path| reader.graph_file(path), |stdin| reader.graph(stdin))?);
        }
        let paths: Vec<_> = [path.into()].into_iter().chain(self.layer.iter().cloned()).collect();
        Ok(Graph::from_layers(names(&paths).into_iter().zip(graphs))?)
    }

    fn play_attributes(&self, graph: Graph) -> Result<Graph> {
        if self.attributes != ["all"] {
            let played = graph.with_played(&self.attributes);
            return Ok(played.map_err(|error| format!("--attributes: {error}"))?);
        }
        let graph = graph.with_all_played();
        let idle = graph.attributes().iter().filter(|attribute| !attribute.is_played());
        let idle: Vec<_> = idle.map(|attribute| quote_name(attribute.name())).collect();
        if !idle.is_empty() {
            console::note(format_args!(
                "ids and drawing hints are not played: {}",
                idle.join(", ")
            ));
        }
        if graph.played_attributes().next().is_none() {
            return Err("--attributes all found no attribute to play; --nodes gives a table".into());
        }
        Ok(graph)
    }
}

type Attached = Result<nashnet::io::Loaded<Graph>, nashnet::io::Error>;

/// Reads a file that adds to a graph.
pub(crate) fn attach(
    graph: Graph,
    path: &Path,
    read: impl Fn(Graph, &mut dyn std::io::Read) -> Attached,
) -> Result<Graph> {
    let graph = std::cell::Cell::new(Some(graph));
    let read = |input: &mut dyn std::io::Read| read(graph.take().expect("read once"), input);
    let from_file = |path: &Path| {
        let file = std::fs::File::open(path).map_err(nashnet::io::Error::from);
        file.and_then(|mut file| read(&mut file)).map_err(|error| error.in_file(path))
    };
    load(path, from_file, |mut stdin| read(&mut stdin))
}

/// Each file's name without its folder and extension, or if two of those are alike its whole path.
fn names(paths: &[PathBuf]) -> Vec<String> {
    let stem = |path: &PathBuf| without_gz(path).file_stem().map(|s| s.to_string_lossy().into());
    let stems: Vec<Option<String>> = paths.iter().map(stem).collect();
    let name = |(path, stem): (&PathBuf, &Option<String>)| {
        let is_alone = stems.iter().filter(|other| *other == stem).count() == 1;
        stem.clone().filter(|_| is_alone).unwrap_or_else(|| path.display().to_string())
    };
    paths.iter().zip(&stems).map(name).collect()
}
