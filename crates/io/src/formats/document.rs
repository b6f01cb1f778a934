//! What GML, GraphML, GEXF, Pajek and JSON have in common: nodes with attributes, and edges between
//! their identifiers.

use nashnet_graph::{Attribute, Graph, GraphBuilder, Side};

use super::attributes::{Columns, ESCAPED, Purpose};
use super::naming;
use super::weights::Weights;
use crate::assemble::{Assembly, Direction};
use crate::data::Kind;
use crate::data::edges::{complete, note_unused_layers, sorted, unsorted};
use crate::data::kept::Kept;
use crate::data::multilayer::LAYER;
use crate::error::{Error, Result, shown};
use crate::format::Format;
use crate::layout::Layout;
use crate::note::{Loaded, Notes, Topic, counted};
use crate::reader::Reader;

pub(crate) struct Document<'a> {
    pub(super) options: &'a Reader,
    format: Format,
    /// Numbers the identifiers.
    pub(super) ids: GraphBuilder,
    /// For each node, the line of the edge that first named it, until it is declared.
    undeclared: Vec<Option<u64>>,
    redeclared: usize,
    pub(super) columns: Columns,
    edges: Vec<[u32; 2]>,
    kinds: Vec<Direction>,
    pub(super) weights: Weights<'a>,
    /// The edges' attributes, as far as they are wanted.
    pub(super) of_edges: Kept,
    /// The attribute that names an edge's layer.
    layer: Option<&'a str>,
    /// Whether some edge has an attribute that is called `layer`.
    names_layers: bool,
    /// What holds for the edges that state nothing themselves.
    pub(super) directed: Option<bool>,
    /// The number of nodes on the first side, in a file that lists those first.
    pub(super) first_side: Option<usize>,
    /// The lowest id on the second side, in a file whose ids are numbers.
    pub(super) second_side: Option<usize>,
    /// Whether the file has nothing but one value for each node, in order.
    pub(crate) positional: bool,
    pub(crate) notes: Notes,
}

impl<'a> Document<'a> {
    pub(super) fn new(options: &'a Reader, purpose: Purpose, format: Format) -> Self {
        let layer = options.wanted.layer_column.as_deref();
        Self {
            options,
            format,
            ids: GraphBuilder::new(),
            undeclared: Vec::new(),
            redeclared: 0,
            columns: Columns::new(options, purpose),
            edges: Vec::new(),
            kinds: Vec::new(),
            weights: Weights::new(options),
            of_edges: Kept::new(options.wanted.edge_attributes && purpose == Purpose::Graph, layer),
            layer,
            names_layers: false,
            directed: None,
            first_side: None,
            second_side: None,
            positional: false,
            notes: Notes::default(),
        }
    }

    /// Whether a node must be declared exactly once. NetworkX and igraph ask that only of GML.
    fn is_strict(&self) -> bool {
        self.format == Format::Gml
    }

    /// Declares a node.
    pub(super) fn node(&mut self, id: &str) -> Result<u32> {
        let node = self.mention(id, 0)?;
        if self.undeclared[node as usize].take().is_none() {
            if self.is_strict() {
                return Err(Error::expected("an id that no other node has", id));
            }
            self.redeclared += 1;
        }
        Ok(node)
    }

    /// The node at an end of an edge, which may be declared later.
    pub(super) fn mention(&mut self, id: &str, line: u64) -> Result<u32> {
        let node = self.ids.add_node(id)?;
        if node as usize == self.undeclared.len() {
            self.undeclared.push(Some(line));
        }
        Ok(node)
    }

    /// The number of edges so far, which is the number of the next.
    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn edge(&mut self, from: u32, to: u32, kind: Direction) {
        self.edges.push([from, to]);
        self.kinds.push(kind);
    }

    #[cfg(feature = "json")]
    pub(super) fn edges_mut(&mut self) -> &mut [[u32; 2]] {
        &mut self.edges
    }

    /// Takes an attribute of one edge, or its default for all.
    pub(super) fn edge_attribute(
        &mut self,
        edge: Option<usize>,
        name: &str,
        value: &str,
        line: u64,
    ) {
        self.weights.offer(edge, name, value, line);
        self.of_edges.set(edge.map(|edge| edge as u32), name, value);
        self.names_layers |= name.eq_ignore_ascii_case(LAYER);
    }

    /// Forgets the attributes of the next edge, which turned out to be none.
    #[cfg(feature = "json")]
    pub(super) fn withdraw_edge(&mut self) {
        self.weights.withdraw(self.edges.len());
        self.of_edges.withdraw(self.edges.len() as u32);
    }

    /// Puts the next edge in a layer, in a format that has layers of its own.
    pub(super) fn edge_layer(&mut self, name: &str) {
        if self.layer.is_none() {
            self.layer = Some(LAYER);
            self.of_edges.choose(LAYER);
        }
        self.of_edges.set(Some(self.edges.len() as u32), LAYER, name);
    }

    /// Takes the type of an attribute of the edges, or of the nodes.
    pub(super) fn declare_kind(&mut self, of_edges: bool, name: &str, kind: Kind) {
        if of_edges { &mut self.of_edges } else { &mut self.columns.attached }.declare(name, kind);
    }

    /// The identifiers as a graph with no edges, the attributes, and the notes.
    pub(crate) fn into_nodes(self) -> Result<(Graph, Columns, Notes)> {
        Ok((self.ids.build()?, self.columns, self.notes))
    }

    pub(super) fn into_graph(mut self) -> Result<Loaded<Graph>> {
        let ids = std::mem::take(&mut self.ids).build()?;
        self.check_declarations(&ids)?;
        let mut builder = naming::named(&ids, &self.columns, self.options, &mut self.notes)?;
        for (node, side) in (0..).zip(self.sides(&ids)) {
            builder.set_side(node, side)?;
        }
        self.check_layer()?;
        let layout = Layout { weight: self.weights.name(), ..Layout::of(self.format) };
        let weights = self.weights.finish(self.edges.len(), &mut self.notes)?;
        let mut weights = weights.into_iter();
        let has_rows = self.layer.is_some() || self.options.wanted.edge_attributes;
        let has_data = has_rows || self.options.wanted.node_attributes;
        let (plain, mut rows) = (unsorted(self.options), Vec::new());
        let mut assembly = Assembly::new(builder, if has_data { &plain } else { self.options });
        let usual = Direction::stated(self.directed);
        for ([from, to], kind) in self.edges.into_iter().zip(self.kinds) {
            let kind = if kind == Direction::Unstated { usual } else { kind };
            let weight = weights.next().unwrap_or(1.0);
            assembly.add(from, to, weight, kind)?;
            rows.extend(has_rows.then_some((from, to, weight, kind)));
        }
        drop(weights);
        if self.directed == Some(true) {
            assembly.presume_directed(true, &mut self.notes);
        }
        let pooled = assembly.finish(layout, self.notes)?;
        if !has_data {
            return Ok(pooled);
        }
        let loaded = complete(pooled, &rows, &self.of_edges, self.layer, self.options)?;
        let attach = |graph, notes: &mut Notes| match self.options.wanted.node_attributes {
            true => with_attributes(graph, &ids, &self.columns.attached, notes),
            false => Ok(graph),
        };
        sorted(loaded.then(attach)?, self.options)
    }

    fn check_layer(&mut self) -> Result<()> {
        match self.layer {
            Some(layer) if !self.edges.is_empty() && self.of_edges.find(layer).is_none() => {
                return Err(self.weights.no_attribute(layer));
            }
            None if self.names_layers => note_unused_layers(LAYER, &mut self.notes),
            _ => {}
        }
        Ok(())
    }

    fn check_declarations(&mut self, ids: &Graph) -> Result<()> {
        let mut missing =
            (0..).zip(&self.undeclared).filter_map(|(node, line)| Some((node, (*line)?)));
        if let Some((node, line)) = missing.next() {
            if self.is_strict() {
                return Err(Error::expected("the id of a node", &ids.name(node)).at(line));
            }
            let (nodes, first) = (counted(1 + missing.count(), "node"), shown(&ids.name(node)));
            let message =
                format!("added {nodes} that only edges name, first {first} on line {line}");
            self.notes.add(Topic::Names, message);
        }
        if self.redeclared > 0 {
            let nodes = counted(self.redeclared, "node");
            self.notes
                .add(Topic::Names, format!("merged {nodes} with an earlier one of the same id"));
        }
        Ok(())
    }

    /// Every node's side, or none if the file states none or its edges do not respect them.
    fn sides(&mut self, ids: &Graph) -> Vec<Side> {
        let side = |right| if right { Side::Right } else { Side::Left };
        let from_column = |name| {
            let column = self.columns.find(name)?;
            let flag = |value: &str| match &*value.trim().to_ascii_lowercase() {
                "0" | "0.0" | "false" => Some(Side::Left),
                "1" | "1.0" | "true" => Some(Side::Right),
                _ => None,
            };
            let mut sides = vec![column.default.as_deref().and_then(flag); ids.node_count()];
            for (node, value) in &column.values {
                sides[*node as usize] = flag(value);
            }
            sides.into_iter().collect::<Option<Vec<_>>>()
        };
        let in_order = |first| (0..ids.node_count()).map(|node| side(node >= first)).collect();
        let by_id =
            |lowest| ids.nodes().map(|v| side(ids.name(v).parse().ok() >= Some(lowest))).collect();
        let stated = self.first_side.map(in_order).or(self.second_side.map(by_id));
        let stated = stated.or_else(|| from_column("bipartite"));
        let certain = stated.is_some();
        let Some(sides) = stated.or_else(|| from_column("type")) else { return Vec::new() };
        let within =
            self.edges.iter().find(|edge| sides[edge[0] as usize] == sides[edge[1] as usize]);
        match within {
            None if certain || !self.edges.is_empty() => return sides,
            Some(edge) if certain => {
                let [from, to] = edge.map(|node| shown(&ids.name(node)));
                let message = "joins two nodes on one side, so the sides in the file were not used";
                self.notes.add(Topic::Sides, format!("edge {from} - {to} {message}"));
            }
            _ => {}
        }
        Vec::new()
    }
}

/// Attaches the nodes' attributes, and the file's identifiers if the nodes go by other names.
fn with_attributes(mut graph: Graph, ids: &Graph, kept: &Kept, notes: &mut Notes) -> Result<Graph> {
    let written_anew = if graph.is_bipartite() { &[ESCAPED, "bipartite"][..] } else { &[ESCAPED] };
    let renamed = ids.nodes().any(|node| ids.name(node) != graph.name(node));
    let own =
        renamed.then(|| Attribute::categories("input_id", ids.nodes().map(|v| Some(ids.name(v)))));
    for attribute in
        own.into_iter().chain(kept.attributes(ids.node_count(), written_anew, notes)?)
    {
        graph = graph.with_attribute(attribute)?;
    }
    Ok(graph)
}
