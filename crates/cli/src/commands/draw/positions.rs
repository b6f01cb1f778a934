//! `--positions`.

use std::path::Path;

use nashnet::{Graph, GraphBuilder};
use nashnet_frontend::pictures::positions;

use crate::Result;
use crate::data::attach;
use crate::input::ReadOptions;

/// `given` is a table, or else the names of two of the graph's attributes.
pub(super) fn read(graph: &Graph, given: &Path, input: &ReadOptions) -> Result<Vec<[f64; 2]>> {
    let refuse = |error| format!("--positions: {error}").into();
    if let Some((x, y)) = given.to_str().and_then(|text| text.split_once(','))
        && !given.exists()
    {
        return positions(graph, [x, y]).map_err(refuse);
    }
    let (nodes, reader) = (GraphBuilder::like(graph).build()?, input.reader());
    let table = attach(nodes, given, |nodes, file| reader.nodes(nodes, file))?;
    let names: Vec<_> = table.attributes().iter().map(|column| column.name()).collect();
    let named = |axis| names.iter().copied().find(|name| name.eq_ignore_ascii_case(axis));
    match (named("x").zip(named("y")), &names[..]) {
        (Some((x, y)), _) | (None, &[x, y]) => positions(&table, [x, y]).map_err(refuse),
        _ => {
            Err("--positions needs the columns node, x and y; for others, name two of --nodes"
                .into())
        }
    }
}
