//! Edges that have a layer or attributes.

use std::collections::BTreeMap;

use nashnet_graph::internal::canonical_order;
use nashnet_graph::{EdgeTable, Graph, GraphBuilder, GraphError};

use super::kept::Kept;
use crate::assemble::{Assembly, Direction};
use crate::cell::{is_na, whole_number};
use crate::error::{Error, Result, shown};
use crate::layout::Layout;
use crate::note::{Loaded, Notes, Topic};
use crate::reader::Reader;
use crate::setting::Setting;

/// An edge as its file gives it.
pub(crate) type EdgeRow = (u32, u32, f64, Direction);

/// The options under which the pooled graph keeps the numbers that its rows have.
pub(crate) fn unsorted(options: &Reader) -> Reader {
    options.clone().sort_nodes(false)
}

/// Numbers the nodes in the order of their names, if that was asked for.
pub(crate) fn sorted(loaded: Loaded<Graph>, options: &Reader) -> Result<Loaded<Graph>> {
    let order = options.by_name.then(|| canonical_order(loaded.value())).flatten();
    loaded.then(|graph, _| Ok(order.map(|order| graph.renumbered(&order)).unwrap_or(graph)))
}

/// Says how to read a column or an attribute that is called `layer`.
pub(crate) fn note_unused_layers(name: &str, notes: &mut Notes) {
    let message = format!("{} was not read, so its layers are added up", shown(name));
    notes.add(Topic::Columns, message).advise(&[Setting::LayerColumn], "keeps them apart");
}

/// Gives the graph of all `rows` its layers, by the attribute `layer`, and its table of edges.
pub(crate) fn complete(
    pooled: Loaded<Graph>,
    rows: &[EdgeRow],
    kept: &Kept,
    layer: Option<&str>,
    options: &Reader,
) -> Result<Loaded<Graph>> {
    let layout = pooled.layout().cloned();
    pooled.then(|mut graph, notes| {
        if let Some(layout) = layout.as_ref().filter(|_| !rows.is_empty()) {
            if let Some(layer) = layer {
                graph =
                    layered(&graph, by_layer(&graph, rows, kept, layer)?, layout, options, notes)?;
            }
            // The writer gives each edge its weight under that name.
            let weight = layout.weight.as_deref().filter(|&name| name == "weight");
            let attributes = kept.attributes(rows.len(), weight.as_slice(), notes)?;
            if !attributes.is_empty() {
                let (edges, sources) = arcs(rows, graph.is_directed());
                let gathered = attributes.iter().map(|a| a.gathered(sources.iter().copied()));
                graph = graph.with_edge_table(EdgeTable::new(edges, gathered.collect())?)?;
            }
        }
        Ok(graph)
    })
}

type Edges = Vec<(u32, u32, f64)>;

/// The edges as the graph has them, each with its row. Among arcs an undirected edge is two.
fn arcs(rows: &[EdgeRow], directed: bool) -> (Edges, Vec<Option<u32>>) {
    let (mut edges, mut sources) = (Vec::new(), Vec::new());
    for (row, &(from, to, weight, kind)) in (0..).zip(rows) {
        edges.push((from, to, weight));
        if directed && from != to && matches!(kind, Direction::Edge | Direction::Mutual) {
            edges.push((to, from, weight));
        }
        sources.resize(edges.len(), Some(row));
    }
    (edges, sources)
}

fn by_layer(
    graph: &Graph,
    rows: &[EdgeRow],
    kept: &Kept,
    column: &str,
) -> Result<BTreeMap<(usize, String), Vec<EdgeRow>>> {
    let names = kept.find(column).map(|cells| cells.by_row(rows.len())).unwrap_or_default();
    let mut layers = BTreeMap::<_, Vec<_>>::new();
    for (index, row) in rows.iter().enumerate() {
        let Some(name) = names.get(index).copied().flatten().filter(|name| !is_na(name)) else {
            let [from, to] = [row.0, row.1].map(|node| shown(&graph.name(node)));
            let expected = format!("the name of a layer in {}", shown(column));
            return Err(Error::mismatch(expected, format!("none for the edge {from} - {to}")));
        };
        layers.entry(name).or_default().push(*row);
    }
    // Numbers are in the order of their values, and a column of floats spells them as `2.0`.
    let mut ordered = BTreeMap::<_, Vec<_>>::new();
    for (name, mut rows) in layers {
        let place = whole_number(name).map_or((usize::MAX, name.into()), |n| (n.len(), n.into()));
        ordered.entry(place).or_default().append(&mut rows);
    }
    Ok(ordered)
}

/// Reads each layer as if it were a file of its own, on the nodes of the pooled graph.
fn layered(
    pooled: &Graph,
    layers: BTreeMap<(usize, String), Vec<EdgeRow>>,
    layout: &Layout,
    options: &Reader,
    notes: &mut Notes,
) -> Result<Graph> {
    if layers.len() > Graph::MAX_LAYERS {
        return Err(GraphError::TooManyLayers.into());
    }
    let options = unsorted(options).directed(pooled.is_directed());
    let is_of_layer = |topic| matches!(topic, Topic::Repeats | Topic::Mirrored);
    notes.0.retain(|note| !is_of_layer(note.topic()));
    let (nodes, mut graphs) = (GraphBuilder::like(pooled), Vec::new());
    for ((_, name), rows) in layers {
        let mut assembly = Assembly::new(nodes.clone(), &options);
        rows.into_iter().try_for_each(|(a, b, weight, kind)| assembly.add(a, b, weight, kind))?;
        let (graph, own) = assembly.finish(layout.clone(), Notes::default())?.into_parts();
        let own = own.into_iter().filter(|note| is_of_layer(note.topic()));
        notes.0.extend(own.map(|note| note.within(&format!("layer {}", shown(&name)))));
        graphs.push((name, graph));
    }
    Ok(Graph::from_layer_edges(nodes, graphs.iter().map(|(name, graph)| (name, graph.edges())))?)
}
