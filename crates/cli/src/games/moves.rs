//! The files about single moves: `--trace`, `--unstable` and `--rm`.

use std::io;
use std::path::Path;

use nashnet::engine::{Trace, TracedMove, require_partition};
use nashnet::io::tsv_cell;
use nashnet::reassign::{self, Reassignments};
use nashnet::{Action, Cover, Graph, Pairwise, Partition};
use serde_json::{Value, json};

use crate::Result;
use crate::facts::write_json;
use crate::output::Sink;

/// What a move's worth is written in.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Payoff,
    /// The reassignment measure: the payoff over the number of edges.
    Rm,
}

pub(super) fn write_trace(graph: &Graph, trace: &Trace, unit: Unit, path: &Path) -> Result<()> {
    let (start, moves): (Cover, Value) = match unit {
        Unit::Payoff => {
            let step = |&TracedMove { node, from, to, payoff, .. }: &TracedMove| json!({ "node": graph.name(node), "from": from, "to": to, "payoff": payoff });
            (trace.start().clone(), trace.moves().iter().map(step).collect())
        }
        Unit::Rm => {
            let trace = reassign::Trace::of(graph, trace)?;
            let step = |&reassign::Move { node, from, to, measure, .. }: &reassign::Move| json!({ "node": graph.name(node), "from": from, "to": to, "rm": measure });
            (trace.start().to_cover(), trace.moves().iter().map(step).collect())
        }
    };
    let names = |nodes: &[u32]| nodes.iter().map(|&node| graph.name(node)).collect::<Vec<_>>();
    let start: Vec<_> = start.communities().map(names).collect();
    Sink::open(Some(path))?.write(|out| write_json(&json!({ "start": start, "moves": moves }), out))
}

/// A node that only joins has no `from`, and one that only leaves has no `to`.
pub(super) fn write_unstable(
    graph: &Graph,
    unstable: &[(u32, Action, f64)],
    unit: Unit,
    path: &Path,
) -> Result<()> {
    let (heading, divisor) = match unit {
        Unit::Payoff => ("payoff", 1.0),
        Unit::Rm => ("rm", graph.edge_count().max(1) as f64),
    };
    let cell = |community: Option<u32>| community.map(|c| c.to_string()).unwrap_or_default();
    Sink::open(Some(path))?.write(|out| {
        writeln!(out, "node\tfrom\tto\t{heading}")?;
        unstable.iter().try_for_each(|&(node, action, payoff)| {
            let (name, from) = (graph.name(node), cell(action.leaves()));
            let alone = matches!(action, Action::Alone(_));
            let to = if alone { "alone".into() } else { cell(action.joins()) };
            writeln!(out, "{}\t{from}\t{to}\t{}", tsv_cell(&name), payoff / divisor)
        })
    })
}

pub(super) fn write_rm(
    graph: &Graph,
    cover: &Cover,
    gain: &dyn Pairwise,
    path: &Path,
) -> Result<()> {
    let lines = require_partition(graph, cover)?;
    let table = Reassignments::new(graph, &Partition::new(&lines), gain)?;
    let number = |members: &[u32]| table.labels()[members[0] as usize];
    let numbers: Vec<u32> = cover.communities().map(number).collect();
    Sink::open(Some(path))?.write(|out| {
        write!(out, "node\tcommunity")?;
        (0..numbers.len()).try_for_each(|line| write!(out, "\t{line}"))?;
        for node in graph.nodes() {
            write!(out, "\n{}\t{}", tsv_cell(&graph.name(node)), lines[node as usize])?;
            for &number in &numbers {
                write!(out, "\t{}", table.measure(node, number).map_err(io::Error::other)?)?;
            }
        }
        writeln!(out)
    })
}
