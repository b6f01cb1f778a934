//! From the rows of an edge table to a graph with layers, or with the table's further columns.

use nashnet_graph::{Graph, GraphBuilder};

use super::lookalikes;
use super::nodes::Nodes;
use super::records::Records;
use super::row::Row;
use crate::assemble::{Assembly, Direction};
use crate::cell::is_na;
use crate::data::edges::{complete, sorted, unsorted};
use crate::data::kept::Kept;
use crate::error::{Error, Result};
use crate::note::Loaded;
use crate::reader::Reader;

pub(super) fn read(mut records: Records<'_>, options: &Reader) -> Result<Loaded<Graph>> {
    let columns = &records.columns;
    let header = columns.header.names.as_ref();
    let name = |column: usize| match header.map_or("", |header| header.get(column)) {
        "" => format!("column {}", column + 1),
        name => name.into(),
    };
    let (layer, layer_name) = (columns.layer, columns.layer.map(name));
    let mut kept = Kept::new(options.wanted.edge_attributes, layer_name.as_deref());
    // Without a header, only the layer is known to be more than a part of a name or of a time.
    let further = (0..header.map_or(0, Row::len)).filter(|&column| {
        !columns.ends.contains(&column)
            && Some(column) != columns.direction
            && Some(column) != layer
    });
    let mut places: Vec<_> =
        layer.into_iter().chain(further).filter_map(|c| Some((kept.place(&name(c))?, c))).collect();
    places.sort_by_key(|place| place.0);
    places.dedup_by_key(|place| place.0);

    let (mut nodes, plain) =
        (Nodes::new(records.bipartite(), records.separate_sides()), unsorted(options));
    let (mut assembly, mut rows) = (Assembly::new(GraphBuilder::new(), &plain), Vec::new());
    while let Some(entry) = records.next_entry()? {
        let Some(([from, to], record)) = nodes.add(entry, &mut assembly.builder)? else { continue };
        let (weight, kind, row) = (record.weight, Direction::stated(record.directed), &records.row);
        if let Some(name) = layer.map(|c| row.get(c)).filter(|name| name.is_empty() || is_na(name))
        {
            return Err(Error::expected("the name of a layer", name).at(row.line));
        }
        for &(place, column) in &places {
            kept.push(place, rows.len() as u32, row.get(column));
        }
        assembly.add(from, to, weight, kind)?;
        rows.push((from, to, weight, kind));
    }
    let mut notes = records.all_notes();
    nodes.report(&mut notes);
    let stated = records.columns.stated;
    if stated.directed == Some(true) {
        assembly.presume_directed(stated.konect, &mut notes);
    }
    let pooled = assembly.finish(records.layout(), notes)?.noting(lookalikes::report);
    sorted(complete(pooled, &rows, &kept, layer_name.as_deref(), options)?, options)
}
