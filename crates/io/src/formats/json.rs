//! Graphs in JSON: nodes and links as NetworkX, D3, Cytoscape, Graphology and the JSON Graph Format
//! have them, a bare list of edges, or an object that gives each node its neighbors.

use std::collections::HashMap;

use nashnet_graph::GraphBuilder;

use super::attributes::Early;
use super::document::Document;
use super::signature::json_value_of;
use crate::assemble::Direction;
use crate::data;
use crate::error::{Error, Result};
use crate::json::{Json, Kind};
use crate::note::Topic;
use crate::text::{HEAD, Text, is_comment};

/// Where some programs keep a node's or an edge's attributes.
const WRAPPERS: [&str; 3] = ["data", "attributes", "metadata"];

/// What an object holds.
#[derive(Default)]
struct Element {
    id: Option<String>,
    ends: [Option<u32>; 2],
    directed: Option<bool>,
    name: Option<String>,
    attributes: Early,
}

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
    found: bool,
    graphs: usize,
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
    let head = text.ahead(HEAD)?;
    let listed = ["nodes", "links", "edges", "elements"]
        .iter()
        .any(|key| json_value_of(head, key).is_some());
    if !listed && json_value_of(head, "source").is_some() && head.trim_start().starts_with('{') {
        return Err(Error::unsupported(
            "this JSON holds a table column by column; save it with an object for each row, or as CSV",
        ));
    }
    document.weights.in_value = true;
    let (ends, lines, worded, identified, names, positional, found, graphs) = Default::default();
    let mut parser =
        Parser { document, ends, lines, worded, identified, names, positional, found, graphs };
    Json::read(text, |json, kind| match kind {
        Kind::Array => parser.list(json, Role::Either),
        Kind::Object if listed => parser.graph(json),
        Kind::Object => parser.neighbors_by_name(json),
        _ => Err(json.mismatch("an object or a list", kind)),
    })?;
    if listed && !parser.found {
        return Err(Error::mismatch("a list of nodes or of links", "none"));
    }
    parser.finish()
}

impl Parser<'_, '_> {
    fn graph(&mut self, json: &mut Json<'_, '_>) -> Result<()> {
        while let Some((key, kind)) = json.entry()? {
            match (&*key, kind) {
                ("links" | "edges" | "elements", Kind::Array) if self.positional => {
                    return Err(Error::mismatch("links or an adjacency list", "both"));
                }
                ("nodes" | "vertices", Kind::Array) => self.list(json, Role::Node)?,
                ("links" | "edges", Kind::Array) => self.list(json, Role::Edge)?,
                ("elements", Kind::Array) => self.list(json, Role::Either)?,
                ("nodes", Kind::Object) => {
                    while let Some((id, kind)) = json.entry()? {
                        self.element(
                            json,
                            kind,
                            Role::Node,
                            Element { id: Some(id), ..Element::default() },
                        )?;
                    }
                }
                ("adjacency", Kind::Array) => self.neighbors_by_position(json)?,
                ("graph" | "elements" | "options", Kind::Object) => self.graph(json)?,
                ("graphs", Kind::Array) => {
                    while let Some(kind) = json.item()? {
                        self.graphs += 1;
                        if self.graphs == 1 && kind == Kind::Object {
                            self.graph(json)
                        } else {
                            json.skip(kind)
                        }?;
                    }
                }
                ("directed", Kind::Plain) => self.document.directed = Some(is_true(&json.value)),
                ("type", Kind::String) if json.value.ends_with("directed") => {
                    self.document.directed = Some(json.value == "directed");
                }
                _ => json.skip(kind)?,
            }
        }
        Ok(())
    }

    fn list(&mut self, json: &mut Json<'_, '_>, role: Role) -> Result<()> {
        self.found = true;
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
            (Kind::Object, _) => self.fields(json, role, &mut element)?,
            (_, Role::Node) => element.id = element.id.or(Some(identifier(json, kind)?)),
            (Kind::Array, _) => self.triple(json, &mut element)?,
            _ => return Err(json.mismatch("an edge", kind)),
        }
        match element.ends {
            [Some(from), Some(to)] => {
                self.document.edge(from, to, Direction::stated(element.directed))
            }
            [None, None]
                if role == Role::Node || (role == Role::Either && element.id.is_some()) =>
            {
                self.identified |= element.id.is_some();
                self.document.withdraw_edge();
                let id = element.id.unwrap_or_else(|| self.document.ids.node_count().to_string());
                let node = self.document.node(&id)?;
                self.names.extend(element.name.map(|name| (name, node)));
                element.attributes.give(&mut self.document.columns, node);
            }
            _ => return Err(Error::mismatch("an edge with a source and a target", "one without")),
        }
        Ok(())
    }

    fn fields(&mut self, json: &mut Json<'_, '_>, role: Role, element: &mut Element) -> Result<()> {
        while let Some((key, kind)) = json.entry()? {
            let among = |words: [&str; 2]| words.iter().any(|word| key.eq_ignore_ascii_case(word));
            let end = [["source", "from"], ["target", "to"]].into_iter().position(among);
            match (
                &*key,
                end.filter(|&end| {
                    role != Role::Node
                        && element.ends[end].is_none_or(|_| key.len() > 4 && !self.positional)
                }),
            ) {
                (_, Some(end)) => element.ends[end] = Some(self.end(json, kind)?),
                ("id", _) if role == Role::Edge && self.positional => {
                    element.ends[1] = Some(self.end(json, kind)?)
                }
                ("id", _) if kind != Kind::Null => element.id = Some(identifier(json, kind)?),
                ("key", _) if element.id.is_none() && kind != Kind::Null => {
                    element.id = Some(identifier(json, kind)?)
                }
                ("directed", _) if kind == Kind::Plain => {
                    element.directed = Some(is_true(&json.value))
                }
                _ if kind == Kind::Object && WRAPPERS.contains(&&*key) => {
                    self.fields(json, role, element)?
                }
                _ if matches!(kind, Kind::String | Kind::Plain) => {
                    if kind == Kind::String {
                        self.document.declare_kind(role == Role::Edge, &key, data::Kind::Text);
                    }
                    self.attribute(json, &key, role, element)
                }
                // A node may list several communities.
                _ if kind == Kind::Array && role == Role::Node => {
                    while let Some(kind) = json.item()? {
                        if matches!(kind, Kind::String | Kind::Plain) {
                            element.attributes.offer(&mut self.document.columns, &key, &json.value);
                        }
                        json.skip(kind)?;
                    }
                }
                _ => json.skip(kind)?,
            }
        }
        Ok(())
    }

    fn attribute(&mut self, json: &Json<'_, '_>, key: &str, role: Role, element: &mut Element) {
        let edge = self.document.edge_count();
        // Where nodes and edges share a list, a weight may come before the ends that show whose it is.
        if role != Role::Node {
            self.document.edge_attribute(Some(edge), key, &json.value, json.line());
        }
        if role != Role::Edge && element.ends == [None; 2] {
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
                (Some(kind), 0 | 1) => element.ends[position] = Some(self.end(json, kind)?),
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
            return self.fields(json, Role::Edge, element);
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
                    self.link(json, kind, &mut Element::default())?;
                    self.document.edge(from, to, Direction::Unstated);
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
                self.element(
                    json,
                    kind,
                    Role::Edge,
                    Element { ends: [Some(position), None], ..Element::default() },
                )?;
            }
        }
        Ok(())
    }

    fn end(&mut self, json: &mut Json<'_, '_>, kind: Kind) -> Result<u32> {
        self.worded |= kind != Kind::Plain;
        self.named_end(&identifier(json, kind)?, json.line())
    }

    fn named_end(&mut self, name: &str, line: u64) -> Result<u32> {
        let end = self.ends.add_node(name)?;
        self.lines.resize(self.ends.node_count(), line);
        Ok(end)
    }

    /// Finds the node that each end of an edge means.
    fn finish(self) -> Result<()> {
        let Self { document, ends, lines, worded, identified, names, .. } = self;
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

/// A node's id as text. NetworkX writes a tuple as a list, and D3 replaces an id with its node.
fn identifier(json: &mut Json<'_, '_>, kind: Kind) -> Result<String> {
    const EXPECTED: &str = "the id of a node";
    match kind {
        Kind::Array => {
            let mut parts = Vec::new();
            while let Some(kind) = json.item()? {
                parts.push(json.scalar(kind, EXPECTED)?.to_owned());
                if parts.len() > 64 {
                    return Err(json.mismatch(EXPECTED, Kind::Array));
                }
            }
            Ok(format!("({})", parts.join(", ")))
        }
        Kind::Object => {
            let (mut id, mut name) = (None, None);
            while let Some((key, kind)) = json.entry()? {
                match &*key {
                    "id" => id = Some(json.scalar(kind, EXPECTED)?.to_owned()),
                    "name" => name = Some(json.scalar(kind, EXPECTED)?.to_owned()),
                    _ => json.skip(kind)?,
                }
            }
            id.or(name).ok_or_else(|| json.mismatch(EXPECTED, kind))
        }
        // pandas makes floats of a column of whole numbers that has a gap.
        Kind::Plain => Ok(json.value.strip_suffix(".0").unwrap_or(&json.value).into()),
        _ => json.scalar(kind, EXPECTED).map(String::from),
    }
}
