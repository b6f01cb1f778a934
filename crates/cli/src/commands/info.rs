use std::process::ExitCode;

use nashnet::io::{Layout, quote_name};
use nashnet::{Attribute, Graph, Layer, Side, Values};
use serde_json::Map;

use crate::Result;
use crate::data::Keep;
use crate::facts::Facts;
use crate::input::GraphInput;
use crate::wording;

/// Say how a graph was read: its size, columns, layers and attributes
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphInput,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(mut self) -> Result<ExitCode> {
        self.graph.data.keep = Keep::OfNodes;
        let (graph, layout) = self.graph.read_with_layout(false)?;
        let mut facts = describe(&graph);
        if let Some(layout) = &layout {
            add_layout(&mut facts, layout, graph.is_directed());
        }
        facts.print(self.json)?;
        Ok(ExitCode::SUCCESS)
    }
}

fn describe(graph: &Graph) -> Facts {
    let nodes = graph.node_count();
    let count = |test: &dyn Fn(u32) -> bool| graph.nodes().filter(|&node| test(node)).count();
    let neighbors = || graph.nodes().map(|node| graph.neighbors(node).len());
    let components = component_sizes(graph);

    let mut facts = Facts::default();
    facts.add("nodes", nodes);
    facts.add("edges", graph.edge_count());
    facts.add("directed", graph.is_directed());
    facts.add("weighted", graph.is_weighted());
    facts.add("signed", graph.is_signed());
    facts.add("bipartite", graph.is_bipartite());
    if graph.is_bipartite() {
        facts.add("left_nodes", count(&|node| graph.side(node) == Some(Side::Left)));
        facts.add("right_nodes", count(&|node| graph.side(node) == Some(Side::Right)));
    }
    facts.add("total_weight", graph.total_weight());
    facts.add("self_loops", count(&|node| graph.weight(node, node).is_some()));
    facts.add("isolated_nodes", neighbors().filter(|&count| count == 0).count());
    let mean = (nodes > 0).then(|| neighbors().sum::<usize>() as f64 / nodes as f64);
    facts.add("mean_neighbors", mean);
    facts.add("max_neighbors", neighbors().max());
    facts.add("components", components.len());
    facts.add("largest_component", components.into_iter().max());
    if !graph.layers().is_empty() {
        let edges =
            |layer: &Layer| (quote_name(layer.name()).into(), layer.graph().edge_count().into());
        facts.add("layers", graph.layers().iter().map(edges).collect::<Map<_, _>>());
    }
    if !graph.attributes().is_empty() {
        let kind = |attribute: &Attribute| match attribute.values() {
            _ if !attribute.is_descriptive() => "id or drawing hint",
            Values::Categories(_) => "categories",
            Values::Numbers(_) => "numbers",
            Values::Tags(_) => "tags",
            _ => "features",
        };
        let kinds =
            graph.attributes().iter().map(|a| (quote_name(a.name()).into(), kind(a).into()));
        facts.add("attributes", kinds.collect::<Map<_, _>>());
    }
    facts
}

/// Each part is spelled as the option that sets it takes it.
fn add_layout(facts: &mut Facts, layout: &Layout, directed: bool) {
    facts.add("format", layout.format().name());
    if let Some(delimiter) = layout.delimiter() {
        let name = match delimiter {
            '\t' => "tab".into(),
            ' ' => "space".into(),
            other => other.to_string(),
        };
        facts.add("delimiter", name);
    }
    if let Some(line) = layout.header_line() {
        facts.add("header_line", line);
    }
    let columns = [
        ("source_column", layout.source()),
        ("target_column", layout.target()),
        ("weight_column", layout.weight()),
        ("time_column", layout.time()),
    ];
    for (key, column) in columns {
        column.into_iter().for_each(|name| facts.add(key, quote_name(name)));
    }
    if let Some(edge) = layout.first_edge() {
        facts.add("first_edge", wording::edge(edge, directed));
    }
}

/// The number of nodes in each connected piece, with direction ignored.
fn component_sizes(graph: &Graph) -> Vec<usize> {
    let mut seen = vec![false; graph.node_count()];
    let mut first_visit = |node: u32| !std::mem::replace(&mut seen[node as usize], true);
    let (mut sizes, mut stack) = (Vec::new(), Vec::new());
    for start in graph.nodes() {
        if !first_visit(start) {
            continue;
        }
        stack.push(start);
        let mut size = 0;
        while let Some(node) = stack.pop() {
            size += 1;
            stack.extend(graph.neighbors(node).iter().filter(|&&next| first_visit(next)));
        }
        sizes.push(size);
    }
    sizes
}
