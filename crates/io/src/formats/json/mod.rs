//! Graphs in JSON: nodes and links as NetworkX, D3, Cytoscape, Graphology, VOSviewer and the JSON
//! Graph Format have them, a bare list of edges, or an object that gives each node its neighbors.

mod element;
mod root;

use std::collections::HashMap;

use nashnet_graph::GraphBuilder;

use super::document::Document;
use crate::assemble::Direction;
use crate::data;
use crate::error::{Error, Result};
use crate::json::{Json, Kind};
use crate::note::Topic;
use crate::number::is_digits;
use crate::text::{HEAD, Text, is_comment};
use element::{Element, Name, WRAPPED, end_named, identifier};
use root::Root;

/// Where some programs keep a node's or an edge's attributes.
const WRAPPERS: [&str; 3] = ["data", "attributes", "metadata"];

/// What an object is known to be from the list that it is in.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Node,
    Edge,
    /// An edge if it has ends.
    Either,
}

struct Parser<'a, 'b> {
    document: &'a mut Document<'b>,
    /// Numbers what edges call their ends. That may be a node's id, its name or its position.
    ends: GraphBuilder,
    /// For each of those, the line where it came first.
    lines: Vec<u64>,
    /// Whether any of them is not a number.
    worded: bool,
    /// Whether any node has an id.
    identified: bool,
    /// The node with each name.
    names: HashMap<String, u32>,
    /// Whether the first end of each edge is a position among the nodes, as in an adjacency list.
    positional: bool,
    root: Root,
    /// The object in which lists were found.
    found: Option<Place>,
    /// Whether the dialect's edges are arcs unless the file says otherwise.
    directed_by_default: bool,
    /// The direction that `type` states, which yields to `directed`.
    typed: Option<bool>,
    graphs: usize,
}

/// An object that may hold the lists.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Root,
    /// The `graph` of the JSON Graph Format.
    Graph,
    /// VOSviewer's `network`.
    Network,
    /// Graphology's `options`, or a `graph` beside the lists. Only a direction is taken from it.
    Aside,
}

pub(super) fn read(text: &mut Text<'_>, document: &mut Document<'_>) -> Result<()> {
    loop {
        // JSON may be one long line, so only the start of a line is looked at.
        let start = text.ahead(HEAD)?.trim_start();
        if !is_comment(start) {
            break;
        }
        text.next_line()?;
    }
    let root = Root::of(text.ahead(HEAD)?);
    if root.has_columns {
        return Err(Error::unsupported(
            "this JSON holds a table column by column; save it with an object for each row, or as CSV",
        ));
    }
    document.weights.in_value = true;
    let (ends, lines, worded, identified, names, positional, found, graphs) = Default::default();
    let (directed_by_default, typed) = Default::default();
    let mut parser = Parser {
        document,
        ends,
        lines,
        worded,
        identified,
        names,
        positional,
        root,
        found,
        directed_by_default,
        typed,
        graphs,
    };
    Json::read(text, |json, kind| match kind {
        Kind::Array => parser.list(json, Role::Either, Place::Root),
        Kind::Object if root.listed => parser.graph(json, Place::Root),
        Kind::Object => parser.neighbors_by_name(json),
        _ => Err(json.mismatch("an object or a list", kind)),
    })?;
    if root.listed && parser.found.is_none() {
        return Err(Error::mismatch("a list of nodes or of links", "none"));
    }
    parser.finish()
}

impl Parser<'_, '_> {
    fn graph(&mut self, json: &mut Json<'_, '_>, place: Place) -> Result<()> {
        while let Some((key, kind)) = json.entry()? {
            let has_lists = self.root.has_lists || self.found.is_some();
            match (&*key, kind) {
                ("directed", Kind::Plain)
                    if place == Place::Root || self.document.directed.is_none() =>
                {
                    self.document.directed = Some(is_true(&json.value));
                }
                ("type", Kind::String) if json.value.ends_with("directed") => {
                    self.typed = Some(json.value == "directed");
                }
                ("type", Kind::String) if json.value == "mixed" => self.directed_by_default = true,
                _ if place == Place::Aside => json.skip(kind)?,
                ("links" | "edges" | "elements", Kind::Array) if self.positional => {
                    return Err(Error::mismatch("links or an adjacency list", "both"));
                }
                ("nodes" | "vertices", Kind::Array) => self.list(json, Role::Node, place)?,
                ("items", Kind::Array) if place == Place::Network => {
                    self.list(json, Role::Node, place)?
                }
                ("links" | "edges", Kind::Array) => {
                    self.directed_by_default |= place == Place::Graph && key == "edges";
                    self.list(json, Role::Edge, place)?;
                }
                ("elements", Kind::Array) => self.list(json, Role::Either, place)?,
                ("nodes", Kind::Object) => {
                    self.enter(place)?;
                    while let Some((id, kind)) = json.entry()? {
                        self.element(json, kind, Role::Node, Element::with_id(id))?;
                    }
                }
                ("adjacency", Kind::Array) => self.neighbors_by_position(json)?,
                ("elements", Kind::Object) => self.graph(json, place)?,
                ("graph", Kind::Object) if !has_lists => self.graph(json, Place::Graph)?,
                ("network", Kind::Object) if !has_lists => {
                    self.document.weights.defined = Some("strength");
                    self.graph(json, Place::Network)?;
                }
                ("graph" | "options", Kind::Object) if !self.root.networkx => {
                    self.graph(json, Place::Aside)?
                }
                ("graphs", Kind::Array) if !has_lists => {
                    while let Some(kind) = json.item()? {
                        self.graphs += 1;
                        if self.graphs == 1 && kind == Kind::Object {
                            self.graph(json, Place::Graph)
                        } else {
                            json.skip(kind)
                        }?;
                    }
                }
                _ => json.skip(kind)?,
            }
        }
        Ok(())
    }

    fn enter(&mut self, place: Place) -> Result<()> {
        match *self.found.get_or_insert(place) == place {
            true => Ok(()),
            false => Err(Error::mismatch("nodes and edges either in `graph` or beside it", "both")),
        }
    }

    fn list(&mut self, json: &mut Json<'_, '_>, role: Role, place: Place) -> Result<()> {
        self.enter(place)?;
        while let Some(kind) = json.item()? {
            self.element(json, kind, role, Element::default())?;
        }
        Ok(())
    }

    /// Reads a node or an edge, of which something may be known.
    fn element(
        &mut self,
        json: &mut Json<'_, '_>,
        kind: Kind,
        role: Role,
        mut element: Element,
    ) -> Result<()> {
        match (kind, role) {
            (Kind::Object, _) => self.fields(json, role, 0, &mut element)?,
            (_, Role::Node) if element.prefers(1) => {
                element.identify(1, identifier(json, kind)??.text)
            }
            (_, Role::Node) => json.skip(kind)?,
            (Kind::Array, _) => self.triple(json, &mut element)?,
            _ => return Err(json.mismatch("an edge", kind)),
        }
        let id = element.take_id();
        if role != Role::Node && !element.is_node && element.has_ends() {
            let mut ends = element.known.map(Option::unwrap_or_default);
            for (end, name) in ends.iter_mut().zip(element.take_ends()) {
                *end = name.map_or(Ok(*end), |name| self.end(&name?, json.line()))?;
            }
            self.document.edge(ends[0], ends[1], Direction::stated(element.directed));
        } else if role == Role::Node || (role == Role::Either && id.is_some()) {
            self.identified |= id.is_some();
            self.document.withdraw_edge();
            let id = id.unwrap_or_else(|| self.document.ids.node_count().to_string());
            let node = self.document.node(&id)?;
            self.names.extend(element.name.map(|name| (name, node)));
            element.attributes.give(&mut self.document.columns, node);
        } else {
            return Err(Error::mismatch("an edge with a source and a target", "one without"));
        }
        Ok(())
    }

    /// `depth` is the number of [`WRAPPERS`] around these fields.
    fn fields(
        &mut self,
        json: &mut Json<'_, '_>,
        role: Role,
        depth: usize,
        element: &mut Element,
    ) -> Result<()> {
        while let Some((key, kind)) = json.entry()? {
            self.field(json, (&key, kind), role, depth, element)?;
        }
        Ok(())
    }

    fn field(
        &mut self,
        json: &mut Json<'_, '_>,
        (key, kind): (&str, Kind),
        role: Role,
        depth: usize,
        element: &mut Element,
    ) -> Result<()> {
        let (scalar, wrapped) = (matches!(kind, Kind::String | Kind::Plain), depth * WRAPPED);
        let end = match self.positional {
            true => (key == "id").then_some((1, 0)),
            false => end_named(key),
        };
        let end = end
            .filter(|&(end, rank)| role != Role::Node && !element.is_settled(end, wrapped + rank));
        let id_rank = wrapped + 1 + usize::from(key == "key");
        let own = depth == 0 && !self.root.networkx;
        match (key, end) {
            (_, Some((end, rank))) => {
                // In a list of both, a node may have an attribute with the name of an end.
                if role == Role::Either && scalar {
                    element.attributes.offer(&mut self.document.columns, key, &json.value);
                }
                element.claim(end, wrapped + rank, identifier(json, kind)?);
            }
            ("id" | "key", _) if role == Role::Edge => json.skip(kind)?,
            ("id" | "key", _) if kind != Kind::Null && element.prefers(id_rank) => {
                element.identify(id_rank, identifier(json, kind)??.text);
            }
            ("directed" | "undirected", _) if own && role != Role::Node && kind == Kind::Plain => {
                element.directed = Some(is_true(&json.value) == (key == "directed"));
            }
            ("group", _)
                if own
                    && role == Role::Either
                    && matches!(&*json.value, "nodes" | "edges")
                    && scalar =>
            {
                element.is_node = json.value == "nodes";
            }
            _ if kind == Kind::Object && WRAPPERS.contains(&key) => {
                // Only Graphology has a `key` and then `attributes`.
                self.directed_by_default |= own && key == "attributes" && element.has_id_of(2);
                self.fields(json, role, depth + 1, element)?;
            }
            _ if scalar => {
                if kind == Kind::String {
                    self.document.declare_kind(role == Role::Edge, key, data::Kind::Text);
                }
                self.attribute(json, key, role, element);
            }
            // A node may list several communities.
            _ if kind == Kind::Array && role == Role::Node => {
                while let Some(kind) = json.item()? {
                    if matches!(kind, Kind::String | Kind::Plain) {
                        element.attributes.offer(&mut self.document.columns, key, &json.value);
                    }
                    json.skip(kind)?;
                }
            }
            _ => json.skip(kind)?,
        }
        Ok(())
    }

    fn attribute(&mut self, json: &Json<'_, '_>, key: &str, role: Role, element: &mut Element) {
        let edge = self.document.edge_count();
        // Where nodes and edges share a list, a weight may come before the ends that show whose it is.
        if role != Role::Node {
            self.document.edge_attribute(Some(edge), key, &json.value, json.line());
        }
        if role != Role::Edge && (element.is_node || !element.has_ends()) {
            element.attributes.offer(&mut self.document.columns, key, &json.value);
            if key == "name" || (key == "label" && element.name.is_none()) {
                element.name = Some(json.value.clone());
            }
        }
    }

    /// Reads `[source, target]`, with perhaps a weight or an object of attributes.
    fn triple(&mut self, json: &mut Json<'_, '_>, element: &mut Element) -> Result<()> {
        for position in 0.. {
            match (json.item()?, position) {
                (None, _) => break,
                (Some(kind), 0 | 1) => {
                    element.known[position] =
                        Some(self.end(&identifier(json, kind)??, json.line())?)
                }
                (Some(kind), 2) => self.link(json, kind, element)?,
                _ => {
                    return Err(Error::mismatch("two nodes and at most a weight", "a longer list"));
                }
            }
        }
        Ok(())
    }

    /// Reads an edge's weight, or an object of its attributes.
    fn link(&mut self, json: &mut Json<'_, '_>, kind: Kind, element: &mut Element) -> Result<()> {
        if kind == Kind::Object {
            return self.fields(json, Role::Edge, 1, element);
        }
        json.scalar(kind, "a weight")?;
        self.attribute(json, "weight", Role::Edge, element);
        Ok(())
    }

    /// Reads `{"a": ["b", "c"]}` or `{"a": {"b": {"weight": 2}}}`.
    fn neighbors_by_name(&mut self, json: &mut Json<'_, '_>) -> Result<()> {
        self.worded = true;
        while let Some((name, kind)) = json.entry()? {
            let from = self.named_end(&name, json.line())?;
            if kind == Kind::Object {
                while let Some((name, kind)) = json.entry()? {
                    let to = self.named_end(&name, json.line())?;
                    self.links(json, kind, [from, to])?;
                }
            } else if kind == Kind::Array {
                while let Some(kind) = json.item()? {
                    let to =
                        self.named_end(json.scalar(kind, "the name of a neighbor")?, json.line())?;
                    self.document.edge(from, to, Direction::Unstated);
                }
            } else {
                return Err(json.mismatch("nodes and links, or the neighbors of each node", kind));
            }
        }
        Ok(())
    }

    /// Reads an edge's weight or attributes. A multigraph has those of each edge under its number.
    fn links(&mut self, json: &mut Json<'_, '_>, kind: Kind, [from, to]: [u32; 2]) -> Result<()> {
        let (mut element, before) =
            (Element::with_ends([Some(from), Some(to)]), self.document.edge_count());
        if kind != Kind::Object {
            self.link(json, kind, &mut element)?;
        }
        while kind == Kind::Object
            && let Some((key, kind)) = json.entry()?
        {
            if kind == Kind::Object && is_digits(&key) {
                self.link(json, kind, &mut element)?;
                self.document.edge(from, to, Direction::Unstated);
            } else {
                self.field(json, (&key, kind), Role::Edge, 1, &mut element)?;
            }
        }
        if self.document.edge_count() == before {
            self.document.edge(from, to, Direction::Unstated);
        }
        Ok(())
    }

    /// Reads NetworkX's `adjacency`: for each node in turn, a list of `{"id": neighbor}`.
    fn neighbors_by_position(&mut self, json: &mut Json<'_, '_>) -> Result<()> {
        if self.document.edge_count() > 0 {
            return Err(Error::mismatch("links or an adjacency list", "both"));
        }
        self.positional = true;
        for position in 0.. {
            match json.item()? {
                None => break,
                Some(Kind::Array) => {}
                Some(kind) => return Err(json.mismatch("a list of neighbors", kind)),
            }
            while let Some(kind) = json.item()? {
                self.element(json, kind, Role::Edge, Element::with_ends([Some(position), None]))?;
            }
        }
        Ok(())
    }

    fn end(&mut self, name: &Name, line: u64) -> Result<u32> {
        self.worded |= !name.is_number;
        self.named_end(&name.text, line)
    }

    fn named_end(&mut self, name: &str, line: u64) -> Result<u32> {
        let end = self.ends.add_node(name)?;
        self.lines.resize(self.ends.node_count(), line);
        Ok(end)
    }

    /// Finds the node that each end of an edge means.
    fn finish(self) -> Result<()> {
        let Self { document, ends, lines, worded, identified, names, .. } = self;
        let by_default = self.directed_by_default.then_some(true);
        document.directed = document.directed.or(self.typed).or(by_default);
        let (ends, declared) = (ends.build()?, document.ids.node_count());
        let all = |find: &dyn Fn(&str) -> Option<u32>| {
            ends.nodes().map(|end| find(&ends.name(end))).collect::<Option<Vec<_>>>()
        };
        let by_id = || all(&|name| document.ids.node(name)).filter(|_| identified);
        let by_position =
            || all(&|name| name.parse().ok().filter(|&node| (node as usize) < declared));
        let by_name = || all(&|name| names.get(name).copied());
        let found = by_id().or_else(|| by_position().filter(|_| !worded)).or_else(by_name);
        let nodes = match found {
            Some(nodes) => nodes,
            None => {
                let mut nodes = Vec::new();
                for (end, line) in ends.nodes().zip(lines) {
                    let name = ends.name(end);
                    nodes.push(match names.get(&*name).filter(|_| !identified) {
                        Some(&node) => node,
                        None if declared == 0 => document.node(&name)?,
                        None => document.mention(&name, line)?,
                    });
                }
                nodes
            }
        };
        for [from, to] in document.edges_mut() {
            let source = if self.positional {
                Some(*from).filter(|&node| (node as usize) < declared)
            } else {
                Some(nodes[*from as usize])
            };
            *from = source
                .ok_or_else(|| Error::mismatch("a node for each list of neighbors", "fewer"))?;
            *to = nodes[*to as usize];
        }
        if self.graphs > 1 {
            document.notes.add(Topic::Skipped, format!("read the first of {} graphs", self.graphs));
        }
        Ok(())
    }
}

fn is_true(value: &str) -> bool {
    matches!(value, "true" | "1")
}
