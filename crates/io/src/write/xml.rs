//! GraphML and GEXF, with the communities and all else that is known of nodes and edges.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};

use nashnet_graph::{Cover, Graph};

use super::fields::{Edges, Field, Type, node_fields};
use crate::data::VIZ;
use crate::quoting::{is_unsafe, json_string, quote_name};

/// XML 1.0 has no way to write most control characters, igraph refuses an empty identifier, and a
/// line break in front looks like indentation.
pub(super) fn needs_escape(name: &str) -> bool {
    name.is_empty()
        || name.starts_with('\n')
        || name.contains(|c| is_unsafe(c) && !matches!(c, '\t' | '\n' | '\r'))
}

/// The name, or if XML cannot hold it a spelling that is no other node's name.
fn id(graph: &Graph, node: u32) -> Escaped<'_> {
    let name = graph.name(node);
    if !needs_escape(&name) {
        return Escaped(name);
    }
    let mut id = json_string(&name);
    while graph.node(&id).is_some() {
        id.push('_');
    }
    Escaped(id.into())
}

struct Escaped<'a>(Cow<'a, str>);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = &*self.0;
        while let Some(at) = rest.find(['&', '<', '>', '"', '\t', '\n', '\r']) {
            f.write_str(&rest[..at])?;
            match rest.as_bytes()[at] {
                b'&' => f.write_str("&amp;"),
                b'<' => f.write_str("&lt;"),
                b'>' => f.write_str("&gt;"),
                b'"' => f.write_str("&quot;"),
                blank => write!(f, "&#{blank};"),
            }?;
            rest = &rest[at + 1..];
        }
        f.write_str(rest)
    }
}

fn direction(graph: &Graph) -> &'static str {
    if graph.is_directed() { "directed" } else { "undirected" }
}

/// Text as it is, or as a JSON string if XML cannot hold it.
fn text(text: &str) -> Escaped<'_> {
    Escaped(if needs_escape(text) { json_string(text).into() } else { text.into() })
}

/// Each field with the id of its declaration: its name where that is plain and not `taken`.
fn keyed<'a, 'f>(
    fields: &'a [Field<'f>],
    owner: &str,
    taken: &[Field],
) -> Vec<(String, &'a Field<'f>)> {
    let key = |(place, field): (usize, &'a Field<'f>)| {
        let is_plain = field.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && !field.name.is_empty()
            && taken.iter().all(|other| other.name != field.name);
        (if is_plain { field.name.clone() } else { format!("{owner}.{place}") }, field)
    };
    fields.iter().enumerate().map(key).collect()
}

pub(super) fn graphml(
    graph: &Graph,
    cover: &Cover,
    remark: Option<&str>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut of_nodes, mut edges) = (node_fields(graph, cover), Edges::new(graph));
    // igraph names its vertices by `name`, and leaves an ampersand in an id escaped.
    if of_nodes.iter().all(|field| field.name != "name") {
        of_nodes.push(Field::new("name", Type::Text, |node| Some(id(graph, node).0.into())));
    }
    let weighted = edges.weighted;
    if weighted {
        edges.fields.push(Field::new("weight", Type::Double, |_| None));
    }
    // NetworkX reads ids as if nodes and edges shared them.
    let (edge_keys, node_keys) =
        (keyed(&edges.fields, "edge", &[]), keyed(&of_nodes, "node", &edges.fields));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    if let Some(remark) = remark {
        writeln!(out, "  <desc>{}</desc>", Escaped(quote_name(remark)))?;
    }
    for (owner, keys) in [("node", &node_keys), ("edge", &edge_keys)] {
        for (key, field) in keys {
            let (name, kind) = (text(&field.name), field.kind.name("int"));
            writeln!(
                out,
                r#"  <key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>"#
            )?;
        }
    }
    let data = |keys: &[(String, &Field)], row, out: &mut dyn Write| {
        let mut values = keys.iter().filter_map(|(key, field)| Some((key, field.value(row)?)));
        values.try_for_each(|(key, value)| {
            write!(out, r#"<data key="{key}">{}</data>"#, text(&value))
        })
    };
    writeln!(out, r#"  <graph edgedefault="{}">"#, direction(graph))?;
    for node in graph.nodes() {
        write!(out, r#"    <node id="{}">"#, id(graph, node))?;
        data(&node_keys, node, out)?;
        writeln!(out, "</node>")?;
    }
    for (row, (from, to, weight)) in (0..).zip(edges.rows()) {
        write!(out, r#"    <edge source="{}" target="{}""#, id(graph, from), id(graph, to))?;
        if edge_keys.is_empty() {
            writeln!(out, "/>")?;
            continue;
        }
        write!(out, ">")?;
        if weighted {
            write!(out, r#"<data key="weight">{weight:?}</data>"#)?;
        }
        data(&edge_keys, row, out)?;
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}

/// The fields of nodes or of edges, by where GEXF has them.
struct Gexf<'a> {
    /// Those that stand in the element's own tag.
    own: Vec<Field<'a>>,
    viz: Vec<Field<'a>>,
    declared: Vec<Field<'a>>,
}

impl<'a> Gexf<'a> {
    fn new(fields: Vec<Field<'a>>, own: &[&str]) -> Self {
        let is_own = |field: &Field| {
            own.contains(&&*field.name) && (field.name != "weight" || field.kind != Type::Text)
        };
        let (own, rest): (_, Vec<_>) = fields.into_iter().partition(is_own);
        let (viz, declared) = rest.into_iter().partition(|f| VIZ.iter().any(|viz| viz.2 == f.name));
        Self { own, viz, declared }
    }

    /// Returns the ids.
    fn declare(&self, class: &str, out: &mut impl Write) -> io::Result<Vec<String>> {
        let keys = keyed(&self.declared, class, &[]);
        if !keys.is_empty() {
            writeln!(out, r#"    <attributes class="{class}">"#)?;
            for (key, field) in &keys {
                let (title, kind) = (text(&field.name), field.kind.name("integer"));
                writeln!(out, r#"      <attribute id="{key}" title="{title}" type="{kind}"/>"#)?;
            }
            writeln!(out, "    </attributes>")?;
        }
        Ok(keys.into_iter().map(|key| key.0).collect())
    }

    /// Writes the rest of an element whose tag is open.
    fn finish(&self, tag: &str, keys: &[String], row: u32, out: &mut impl Write) -> io::Result<()> {
        for field in &self.own {
            if let Some(value) = field.value(row) {
                write!(out, r#" {}="{}""#, field.name, text(&value))?;
            }
        }
        if keys.is_empty() && self.viz.is_empty() {
            return writeln!(out, "/>");
        }
        write!(out, "><attvalues>")?;
        for (key, field) in keys.iter().zip(&self.declared) {
            if let Some(value) = field.value(row) {
                write!(out, r#"<attvalue for="{key}" value="{}"/>"#, text(&value))?;
            }
        }
        write!(out, "</attvalues>")?;
        for element in VIZ.chunk_by(|a, b| a.0 == b.0) {
            let pair = |&(_, key, name): &(&str, &str, &str)| {
                let value = self.viz.iter().find(|field| field.name == name)?.value(row)?;
                Some(format!(r#" {key}="{}""#, text(&value)))
            };
            let pairs: String = element.iter().filter_map(pair).collect();
            if !pairs.is_empty() {
                write!(out, "<viz:{}{pairs}/>", element[0].0)?;
            }
        }
        writeln!(out, "</{tag}>")
    }
}

/// Version 1.2, the newest that both Gephi and NetworkX read.
pub(super) fn gexf(
    graph: &Graph,
    cover: &Cover,
    remark: Option<&str>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut nodes, mut edges) =
        (Gexf::new(node_fields(graph, cover), &["label"]), Edges::new(graph));
    let label = nodes.own.pop();
    let of_edges = Gexf::new(std::mem::take(&mut edges.fields), &["label", "weight"]);
    let draws = !(nodes.viz.is_empty() && of_edges.viz.is_empty());
    let viz = if draws { r#" xmlns:viz="http://www.gexf.net/1.2draft/viz""# } else { "" };
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<gexf xmlns="http://www.gexf.net/1.2draft"{viz} version="1.2">"#)?;
    if let Some(remark) = remark {
        writeln!(out, "  <meta><description>{}</description></meta>", Escaped(quote_name(remark)))?;
    }
    writeln!(out, r#"  <graph mode="static" defaultedgetype="{}">"#, direction(graph))?;
    let (node_keys, edge_keys) = (nodes.declare("node", out)?, of_edges.declare("edge", out)?);
    writeln!(out, "    <nodes>")?;
    for node in graph.nodes() {
        let (id, label) = (id(graph, node), label.as_ref().and_then(|label| label.value(node)));
        write!(
            out,
            r#"      <node id="{id}" label="{}""#,
            text(label.as_deref().unwrap_or(&id.0))
        )?;
        nodes.finish("node", &node_keys, node, out)?;
    }
    writeln!(out, "    </nodes>\n    <edges>")?;
    for (row, (from, to, weight)) in (0..).zip(edges.rows()) {
        let (from, to) = (id(graph, from), id(graph, to));
        write!(out, r#"      <edge id="{row}" source="{from}" target="{to}""#)?;
        if edges.weighted {
            write!(out, r#" weight="{weight:?}""#)?;
        }
        of_edges.finish("edge", &edge_keys, row, out)?;
    }
    writeln!(out, "    </edges>\n  </graph>\n</gexf>")
}
