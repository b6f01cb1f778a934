//! GraphML 1.0. Nested graphs are flattened, and ports are ignored.

use std::collections::HashMap;

use super::parser::{Owner, Parser, Tag, check_declared};
use crate::assemble::Direction;
use crate::data::Kind;
use crate::error::{Error, Result};
use crate::formats::document::Document;

struct GraphMl<'r, 'a, 'b, 'd> {
    parser: &'r mut Parser<'a, 'b>,
    document: &'r mut Document<'d>,
    /// The name of each key, by its id and whether it is for edges.
    names: HashMap<String, [Option<String>; 2]>,
}

/// Reads the content of the root, and returns the number of graphs in it.
pub(super) fn read(parser: &mut Parser<'_, '_>, document: &mut Document<'_>) -> Result<usize> {
    let (mut reader, mut graphs) = (GraphMl { parser, document, names: HashMap::new() }, 0);
    while let Some(tag) = reader.parser.child()? {
        graphs += usize::from(tag.name() == "graph");
        match tag.name() {
            "key" => reader.key(&tag)?,
            "graph" if graphs == 1 => reader.document.directed = reader.graph(&tag)?,
            _ => reader.parser.skip()?,
        }
    }
    Ok(graphs)
}

impl GraphMl<'_, '_, '_, '_> {
    fn key(&mut self, tag: &Tag) -> Result<()> {
        check_declared(self.names.len())?;
        let id = tag.required("id")?;
        let name = tag.get("attr.name")?.unwrap_or_else(|| id.clone());
        let domain = tag.get("for")?.unwrap_or("all".into());
        let (declared, mut default) = (Kind::named(tag.get("attr.type")?.as_deref()), None);
        while let Some(child) = self.parser.child()? {
            let text = self.parser.text()?;
            default = Some(text).filter(|_| child.name() == "default").or(default);
        }
        if domain == "node" {
            self.document.columns.declare(&name);
        }
        let names = self.names.entry(id.into_owned()).or_default();
        let owners = [("node", Owner::Node(None)), ("edge", Owner::Edge(None))];
        for (slot, (kind, owner)) in names.iter_mut().zip(owners) {
            if domain == kind || domain == "all" {
                *slot = Some(name.to_string());
                self.document.declare_kind(kind == "edge", &name, declared);
                if let Some(value) = &default {
                    owner.set(self.document, &name, value, self.parser.line());
                }
            }
        }
        Ok(())
    }

    /// Reads a graph, and returns the direction that it states.
    fn graph(&mut self, tag: &Tag) -> Result<Option<bool>> {
        let directed = tag.direction("edgedefault", &["directed"], &["undirected"])?;
        while let Some(tag) = self.parser.child()? {
            match tag.name() {
                "node" => {
                    let node = self.document.node(&tag.required("id")?)?;
                    self.content(Owner::Node(Some(node)))?;
                }
                "edge" => {
                    let [from, to] = tag.ends(self.document, self.parser.line())?;
                    let own = tag.direction("directed", &["true", "1"], &["false", "0"])?;
                    let (owner, line) =
                        (Owner::Edge(Some(self.document.edge_count())), self.parser.line());
                    self.document.edge(from, to, Direction::stated(own.or(directed)));
                    // Outside the specification, but some programs write it so.
                    if let Some(weight) = tag.get("weight")? {
                        owner.set(self.document, "weight", &weight, line);
                    }
                    self.content(owner)?;
                }
                "hyperedge" => return Err(Error::unsupported("hyperedges are not read")),
                "locator" => return Err(Error::unsupported("a graph in another file is not read")),
                _ => self.parser.skip()?,
            }
        }
        Ok(directed)
    }

    fn content(&mut self, owner: Owner) -> Result<()> {
        while let Some(tag) = self.parser.child()? {
            match tag.name() {
                "data" => self.data(&tag, owner)?,
                "graph" => _ = self.graph(&tag)?,
                _ => self.parser.skip()?,
            }
        }
        Ok(())
    }

    fn data(&mut self, tag: &Tag, owner: Owner) -> Result<()> {
        let (key, line, depth) = (tag.required("key")?, self.parser.line(), self.parser.depth);
        let (mut text, mut plain) = (String::new(), true);
        while self.parser.depth >= depth {
            let Some(inner) = self.parser.step(plain.then_some(&mut text))? else { continue };
            plain = false;
            // yEd keeps a node's label among its graphics.
            if inner.name() == "NodeLabel" {
                owner.set(self.document, "label", self.parser.text()?.trim(), line);
            }
        }
        let side = usize::from(matches!(owner, Owner::Edge(_)));
        let name = self.names.get(&*key).and_then(|names| names[side].as_deref());
        if plain {
            let value = if text.starts_with('\n') { text.trim() } else { &text };
            owner.set(self.document, name.unwrap_or(&key), value, line);
        }
        Ok(())
    }
}
