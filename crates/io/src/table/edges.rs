//! From the rows of an edge table to a graph.

use nashnet_graph::{Graph, GraphBuilder};

use super::direct::Direct;
use super::lookalikes;
use super::nodes::Nodes;
use super::numeric::Shape;
use super::records::Records;
use super::typed::Table;
use crate::assemble::{Assembly, Direction};
use crate::error::Result;
use crate::note::{Loaded, Topic};
use crate::number::is_digits;
use crate::reader::Reader;
use crate::setting::Setting;

/// The most rows that are read one by one before the fast path is tried again.
const MAX_PATIENCE: usize = 1 << 16;

pub(super) fn read(
    mut records: Records<'_>,
    table: Option<&Table<'_>>,
    options: &Reader,
) -> Result<Loaded<Graph>> {
    let mut nodes = Nodes::new(records.bipartite(), records.separate_sides());
    let shape = Shape::of(&records);
    let direct = table.and_then(|table| Direct::of(table, &records));
    let mut assembly = Assembly::new(GraphBuilder::new(), options);
    let (mut patience, mut first, mut worded) = (1, None, false);
    'rows: loop {
        // The first row is read alone, to see whether it counts the others.
        if let Some(direct) = direct.filter(|_| first.is_some()) {
            direct.read(records.bipartite(), &mut nodes, &mut assembly.builder)?;
            break;
        }
        let fast = match shape.filter(|_| first.is_some()) {
            Some(shape) => shape.read(&mut records, &mut assembly.builder)?,
            None => 0,
        };
        patience = if fast > 1000 || first.is_none() { 1 } else { MAX_PATIENCE.min(2 * patience) };
        for _ in 0..patience {
            let Some(entry) = records.next_entry()? else { break 'rows };
            let Some(([from, to], record)) = nodes.add(entry, &mut assembly.builder)? else {
                continue;
            };
            first.get_or_insert_with(|| (record.line, record.target.parse::<usize>().ok()));
            worded = worded || !(is_digits(record.source) && is_digits(record.target));
            assembly.add(from, to, record.weight, Direction::stated(record.directed))?;
        }
    }
    let mut notes = records.all_notes();
    nodes.report(&mut notes);
    let rows = assembly.builder.edge_count();
    let may_count = rows > 20 && records.columns.header.names.is_none();
    if let Some((line, _)) = first.filter(|first| may_count && first.1 == Some(rows - 1)) {
        let message = format!("line {line} was read as an edge, but may count the nodes and edges");
        notes.add(Topic::Header, message).advise(&[Setting::Header(true)], "skips it");
    }
    let (stated, layout) = (records.columns.stated, records.layout());
    drop(records);
    if stated.directed == Some(true) {
        assembly.presume_directed(stated.konect, &mut notes);
    }
    let loaded = assembly.finish(layout, notes)?;
    Ok(if worded { loaded.noting(lookalikes::report) } else { loaded })
}
