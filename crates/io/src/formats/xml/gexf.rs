//! GEXF 1.1 to 1.3. Nested nodes are flattened, and all times are read as one.

use std::collections::HashMap;

use super::parser::{Owner, Parser, Tag, check_declared};
use crate::assemble::Direction;
use crate::data::{Kind, VIZ};
use crate::error::Result;
use crate::formats::document::Document;
use crate::note::Topic;

const UNDIRECTED: &[&str] = &["undirected", "mutual"];

struct Gexf<'r, 'a, 'b, 'd> {
    parser: &'r mut Parser<'a, 'b>,
    document: &'r mut Document<'d>,
    /// The title of each attribute by its id, for nodes and for edges.
    titles: [HashMap<String, String>; 2],
}

/// Reads the content of the root, and returns the number of graphs in it.
pub(super) fn read(parser: &mut Parser<'_, '_>, document: &mut Document<'_>) -> Result<usize> {
    let (mut reader, mut graphs) = (Gexf { parser, document, titles: Default::default() }, 0);
    while let Some(tag) = reader.parser.child()? {
        graphs += usize::from(tag.name() == "graph");
        if tag.name() != "graph" || graphs > 1 {
            reader.parser.skip()?;
            continue;
        }
        if tag.get("defaultedgetype")?.as_deref() != Some("mixed") {
            reader.document.directed =
                tag.direction("defaultedgetype", &["directed"], UNDIRECTED)?;
        }
        if tag.get("mode")?.as_deref() == Some("dynamic") {
            let message = "the graph changes over time; all its nodes and edges were read as one";
            reader.document.notes.add(Topic::Times, message);
        }
        reader.document.declare_kind(false, "label", Kind::Text);
        reader.document.declare_kind(true, "label", Kind::Text);
        reader.content(None)?;
    }
    Ok(graphs)
}

impl Gexf<'_, '_, '_, '_> {
    /// Reads the children of the graph, of a node or an edge, or of a list of them.
    fn content(&mut self, owner: Option<Owner>) -> Result<()> {
        while let Some(tag) = self.parser.child()? {
            let line = self.parser.line();
            match (tag.name(), owner) {
                ("attributes", _) => {
                    self.attributes(tag.get("class")?.as_deref() == Some("edge"))?
                }
                ("nodes" | "edges" | "attvalues", _) => self.content(owner)?,
                ("node", _) => {
                    let node = self.document.node(&tag.required("id")?)?;
                    self.element(&tag, Owner::Node(Some(node)), "label")?;
                }
                ("edge", _) => {
                    let [from, to] = tag.ends(self.document, line)?;
                    let own = tag.direction("type", &["directed"], UNDIRECTED)?;
                    let edge = self.document.edge_count();
                    let mutual = own == Some(false)
                        && tag.get("type")?.is_some_and(|kind| kind.eq_ignore_ascii_case("mutual"));
                    self.document.edge(
                        from,
                        to,
                        if mutual { Direction::Mutual } else { Direction::stated(own) },
                    );
                    for name in ["label", "kind"] {
                        self.keep(Owner::Edge(Some(edge)), name, tag.get(name)?.as_deref());
                    }
                    self.element(&tag, Owner::Edge(Some(edge)), "weight")?;
                }
                ("attvalue", Some(owner)) => {
                    let id = tag.get("id")?.map_or_else(|| tag.required("for"), Ok)?;
                    let title = self.titles[usize::from(matches!(owner, Owner::Edge(_)))].get(&*id);
                    owner.set(
                        self.document,
                        title.map_or(&id, |t| t),
                        &tag.required("value")?,
                        line,
                    );
                    self.parser.skip()?;
                }
                (element, Some(owner)) => {
                    for (_, key, name) in VIZ.iter().filter(|viz| viz.0 == element) {
                        self.keep(owner, name, tag.get(key)?.as_deref());
                    }
                    self.parser.skip()?;
                }
                _ => self.parser.skip()?,
            }
        }
        Ok(())
    }

    /// Takes a value that can be neither a name nor a weight.
    fn keep(&mut self, owner: Owner, name: &str, value: Option<&str>) {
        match (owner, value) {
            (Owner::Node(node), Some(value)) => {
                self.document.columns.attached.set(node, name, value)
            }
            (Owner::Edge(edge), Some(value)) => {
                self.document.of_edges.set(edge.map(|edge| edge as u32), name, value);
            }
            (_, None) => {}
        }
    }

    /// Reads a node or an edge, and the one attribute that GEXF itself gives it.
    fn element(&mut self, tag: &Tag, owner: Owner, own: &str) -> Result<()> {
        if let Some(value) = tag.get(own)? {
            owner.set(self.document, own, &value, self.parser.line());
        }
        self.content(Some(owner))
    }

    fn attributes(&mut self, of_edges: bool) -> Result<()> {
        let owner = if of_edges { Owner::Edge(None) } else { Owner::Node(None) };
        while let Some(tag) = self.parser.child()? {
            check_declared(self.titles[usize::from(of_edges)].len())?;
            let id = tag.required("id")?;
            let title = tag.get("title")?.unwrap_or_else(|| id.clone());
            self.document.declare_kind(of_edges, &title, Kind::named(tag.get("type")?.as_deref()));
            if !of_edges {
                self.document.columns.declare(&title);
            }
            while let Some(child) = self.parser.child()? {
                let text = self.parser.text()?;
                if child.name() == "default" {
                    owner.set(self.document, &title, &text, self.parser.line());
                }
            }
            self.titles[usize::from(of_edges)].insert(id.into(), title.into());
        }
        Ok(())
    }
}
