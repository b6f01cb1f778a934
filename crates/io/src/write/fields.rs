//! What is written of each node and edge in GraphML and GEXF.

use nashnet_graph::{Attribute, Cover, Graph, Side, Values};

use super::xml::needs_escape;
use crate::data::multilayer::LAYER;
use crate::quoting::json_string;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Int,
    Long,
    Double,
    Boolean,
    Text,
}

impl Type {
    /// The two formats differ only in their word for `int`.
    pub(super) fn name(self, int: &'static str) -> &'static str {
        match self {
            Self::Int => int,
            Self::Long => "long",
            Self::Double => "double",
            Self::Boolean => "boolean",
            Self::Text => "string",
        }
    }

    fn of(values: &Values) -> Self {
        let is_whole = |x: &f64| x.is_nan() || (x.fract() == 0.0 && x.abs() < 1e15);
        let is_flag = |name: &String| name == "true" || name == "false";
        match values {
            Values::Numbers(numbers) if numbers.iter().all(is_whole) => Self::Long,
            Values::Numbers(_) => Self::Double,
            Values::Categories(all) if all.names().iter().all(is_flag) => Self::Boolean,
            _ => Self::Text,
        }
    }
}

/// An attribute as it is written.
pub(super) struct Field<'a> {
    pub(super) name: String,
    pub(super) kind: Type,
    value: Box<dyn Fn(u32) -> Option<String> + 'a>,
}

impl<'a> Field<'a> {
    pub(super) fn new(name: &str, kind: Type, value: impl Fn(u32) -> Option<String> + 'a) -> Self {
        Self { name: name.into(), kind, value: Box::new(value) }
    }

    /// The value of a node, or of a row of edges.
    pub(super) fn value(&self, row: u32) -> Option<String> {
        (self.value)(row)
    }
}

/// Adds a field for each attribute, or for each of its columns. One whose name is in use gets
/// `input_` in front. Sparse features become text such as `3:0.5|17:1`.
fn extend<'a>(fields: &mut Vec<Field<'a>>, attributes: &'a [Attribute]) {
    for attribute in attributes {
        let mut name = attribute.name().to_owned();
        while fields.iter().any(|field| field.name == name) {
            name.insert_str(0, "input_");
        }
        match attribute.values() {
            Values::Dense(matrix) => fields.extend((0..matrix.width()).map(|column| {
                Field::new(&format!("{name}[{column}]"), Type::Double, move |row| {
                    Some(matrix.row(row)[column]).filter(|x| !x.is_nan()).map(|x| format!("{x:?}"))
                })
            })),
            Values::Sparse(matrix) => fields.push(Field::new(&name, Type::Text, |row| {
                let entries: Vec<_> = matrix.row(row).map(|(at, x)| format!("{at}:{x}")).collect();
                (!entries.is_empty()).then(|| entries.join("|"))
            })),
            values => fields.push(Field::new(&name, Type::of(values), |row| attribute.text(row))),
        }
    }
}

pub(super) fn node_fields<'a>(graph: &'a Graph, cover: &'a Cover) -> Vec<Field<'a>> {
    let first = |node| cover.memberships(node).first().map(u32::to_string);
    let all = |node| {
        let labels: Vec<_> = cover.memberships(node).iter().map(u32::to_string).collect();
        (!labels.is_empty()).then(|| labels.join(" "))
    };
    let side = |node| graph.side(node).map(|side| u8::from(side == Side::Right).to_string());
    let escaped =
        |node| Some(graph.name(node)).filter(|n| needs_escape(n)).map(|n| json_string(&n));
    let mut fields = vec![
        Field::new("community", Type::Int, first),
        Field::new("communities", Type::Text, all),
        Field::new("bipartite", Type::Int, side),
        Field::new("escaped_name", Type::Text, escaped),
    ];
    // A name is reserved even where it is not used: a reader would prefer an old `communities`.
    extend(&mut fields, graph.attributes());
    let overlapping = cover.overlapping_nodes().next().is_some();
    let escapes = graph.nodes().any(|node| escaped(node).is_some());
    let mut used = [true, overlapping, graph.is_bipartite(), escapes].into_iter();
    fields.retain(|_| used.next().unwrap_or(true));
    fields
}

/// The edges to write: the rows of the graph's edge table, or else each layer's, or else its own.
pub(super) struct Edges<'a> {
    graph: &'a Graph,
    pub(super) fields: Vec<Field<'a>>,
    /// Whether to write the rows' weights, which gives way to an attribute called `weight`.
    pub(super) weighted: bool,
}

impl<'a> Edges<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let mut fields = Vec::new();
        if let Some(table) = graph.edge_table() {
            extend(&mut fields, table.attributes());
        } else if !graph.layers().is_empty() {
            let counts = graph.layers().iter().map(|layer| layer.graph().edge_count());
            let ends: Vec<_> =
                counts.scan(0, |end, count| Some(*end + count).inspect(|&e| *end = e)).collect();
            fields.push(Field::new(LAYER, Type::Text, move |row| {
                Some(graph.layers()[ends.partition_point(|&end| end <= row as usize)].name().into())
            }));
        }
        let free = fields.iter().all(|field| field.name != "weight");
        let edges = Self { graph, fields, weighted: false };
        Self { weighted: free && edges.rows().any(|edge| edge.2 != 1.0), ..edges }
    }

    pub(super) fn rows(&self) -> Box<dyn Iterator<Item = (u32, u32, f64)> + 'a> {
        match (self.graph.edge_table(), self.graph.layers()) {
            (Some(table), _) => Box::new(table.edges().iter().copied()),
            (None, []) => Box::new(self.graph.edges()),
            (None, layers) => Box::new(layers.iter().flat_map(|layer| layer.graph().edges())),
        }
    }
}
