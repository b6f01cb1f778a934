//! A planted graph with layers and attributes, and its files.

use std::io::{self, Write};
use std::path::PathBuf;

use nashnet::generate::Layered;
use nashnet::io::Writer;
use nashnet::io::output::without_gz;
use nashnet::{Attribute, Cover, Graph, Values};

use crate::console::counted;
use crate::output::{Sink, is_file, note_if_misnamed};
use crate::paths::Paths;
use crate::{Result, console};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    /// The number of groups
    #[arg(long, value_name = "N", default_value_t = 4)]
    groups: usize,

    /// The number of nodes in a group
    #[arg(long, value_name = "N", default_value_t = 100)]
    size: usize,

    /// A node's expected degree in each layer
    #[arg(short = 'k', long, alias = "mean-degree", value_name = "X", default_value_t = 8.0)]
    degree: f64,

    /// For each layer, the expected share of a node's edges that leave its group
    #[arg(long, visible_alias = "mu", value_name = "X,Y", value_delimiter = ',')]
    #[arg(default_value = "0.4")]
    mixing: Vec<f64>,

    /// For each column of categories, the chance that a node has its group's and not a random one
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    categories: Vec<f64>,

    /// For each column of numbers, how far the groups' means spread, in units of the noise
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    numbers: Vec<f64>,

    /// The number of words for each node
    #[arg(long, value_name = "N", default_value_t = 0)]
    words: usize,

    /// The chance that a word is of its node's group, and not of a random one
    #[arg(long, value_name = "X", default_value_t = 0.3, requires = "words")]
    word_fidelity: f64,

    /// The seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The table of edges to write, with .truth, .nodes.csv and .tags.csv beside it
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: PathBuf,
}

impl Args {
    fn beside(&self, extension: &str, wanted: bool) -> Option<PathBuf> {
        wanted.then(|| without_gz(&self.output).with_extension(extension))
    }

    /// The truth, the node table and the tags.
    fn companions(&self) -> [Option<PathBuf>; 3] {
        let has_columns = !(self.categories.is_empty() && self.numbers.is_empty());
        [("truth", true), ("nodes.csv", has_columns), ("tags.csv", self.words > 0)]
            .map(|(extension, wanted)| self.beside(extension, wanted))
    }

    pub(super) fn declare(&self, paths: &mut Paths) {
        paths.output("output", "the graph");
        for (path, content) in self.companions().into_iter().zip(["its truth", "nodes", "tags"]) {
            path.into_iter().for_each(|path| paths.writes(content, path));
        }
    }

    pub(super) fn write(&self) -> Result<()> {
        if !is_file(&self.output) {
            return Err("-o must be a file, since others are written beside it".into());
        }
        let (graph, truth) = Layered::new(self.groups, self.size)
            .mean_degree(self.degree)
            .layers(self.mixing.iter().copied())
            .categories(self.categories.iter().copied())
            .numbers(self.numbers.iter().copied())
            .words(self.words, self.word_fidelity)
            .seed(self.seed)
            .generate()?;
        note_if_misnamed(&self.output, "a table of edges");
        Sink::open(Some(&self.output))?.write(|out| write_edges(&graph, out))?;
        for (path, write) in self.companions().iter().zip([write_truth, write_nodes, write_tags]) {
            if let Some(path) = path {
                Sink::open(Some(path))?.write(|out| write(&graph, &truth, out))?;
                console::say(format_args!("wrote {}", path.display()));
            }
        }
        console::say(format_args!(
            "{}, {}, {}",
            counted(graph.node_count(), "node"),
            counted(self.mixing.len(), "layer"),
            counted(graph.attributes().len(), "attribute"),
        ));
        Ok(())
    }
}

fn write_edges(graph: &Graph, out: &mut dyn Write) -> io::Result<()> {
    if graph.layers().is_empty() {
        writeln!(out, "source,target")?;
        return graph.edges().try_for_each(|(from, to, _)| writeln!(out, "{from},{to}"));
    }
    writeln!(out, "source,target,layer")?;
    for layer in graph.layers() {
        let name = layer.name();
        layer.graph().edges().try_for_each(|(from, to, _)| writeln!(out, "{from},{to},{name}"))?;
    }
    Ok(())
}

fn write_truth(graph: &Graph, truth: &Cover, out: &mut dyn Write) -> io::Result<()> {
    Writer::new().communities(graph, truth, out)
}

fn write_nodes(graph: &Graph, _: &Cover, out: &mut dyn Write) -> io::Result<()> {
    let is_column = |attribute: &&Attribute| !matches!(attribute.values(), Values::Tags(_));
    let columns = || graph.attributes().iter().filter(is_column);
    writeln!(out, "node,{}", columns().map(Attribute::name).collect::<Vec<_>>().join(","))?;
    for node in graph.nodes() {
        let cells: Vec<_> = columns().map(|column| column.text(node).unwrap_or_default()).collect();
        writeln!(out, "{node},{}", cells.join(","))?;
    }
    Ok(())
}

fn write_tags(graph: &Graph, _: &Cover, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "node,tag,count")?;
    for attribute in graph.attributes() {
        let Values::Tags(tags) = attribute.values() else { continue };
        for node in graph.nodes() {
            tags.of(node).try_for_each(|(tag, count)| writeln!(out, "{node},{tag},{count}"))?;
        }
    }
    Ok(())
}
