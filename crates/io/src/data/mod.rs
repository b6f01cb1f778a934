//! Layers, node tables, tags and the attributes of a graph's own file.

mod cells;
pub(crate) mod edges;
pub(crate) mod kept;
pub(crate) mod multilayer;
mod nodes;
mod rows;
mod tags;

use std::io::Read;
use std::path::Path;

use nashnet_graph::Graph;

use crate::error::Result;
use crate::note::Loaded;
use crate::read::with_file;
use crate::reader::Reader;
pub(crate) use cells::Kind;

/// What GEXF has for drawing: each element and key, with the attribute that keeps its value.
pub(crate) const VIZ: [(&str, &str, &str); 11] = [
    ("color", "r", "viz.r"),
    ("color", "g", "viz.g"),
    ("color", "b", "viz.b"),
    ("color", "a", "viz.a"),
    ("color", "hex", "viz.hex"),
    ("position", "x", "viz.x"),
    ("position", "y", "viz.y"),
    ("position", "z", "viz.z"),
    ("size", "value", "viz.size"),
    ("thickness", "value", "viz.thickness"),
    ("shape", "value", "viz.shape"),
];

/// The options of a [`Reader`] for what is not links.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wanted {
    pub(crate) layer_column: Option<String>,
    pub(crate) node_attributes: bool,
    pub(crate) edge_attributes: bool,
    node_column: Option<String>,
    add_nodes: bool,
}

impl Reader {
    /// The column, by name or number, or the edge attribute that names each edge's layer. The layers
    /// are in the order of their names. Infomap's multilayer format needs no such option.
    ///
    /// ```
    /// let file = "from,to,tie\nAda,Grace,work\nAda,Grace,lunch\nGrace,Alan,work\n";
    /// let graph = nashnet_io::Reader::new().layer_column("tie").graph(file.as_bytes())?;
    /// let work = &graph.value().layers()[1];
    /// assert_eq!((work.name(), work.graph().edge_count()), ("work", 2));
    /// # Ok::<(), nashnet_io::Error>(())
    /// ```
    #[must_use]
    pub fn layer_column(mut self, column: impl Into<String>) -> Self {
        self.wanted.layer_column = Some(column.into());
        self
    }

    /// Attaches the attributes that GML, GraphML, GEXF, JSON and Pajek give their nodes.
    #[must_use]
    pub fn node_attributes(mut self, keep: bool) -> Self {
        self.wanted.node_attributes = keep;
        self
    }

    /// Keeps the edges' attributes, or a table's further columns, in [`Graph::edge_table`], from
    /// where GraphML and GEXF are written with them.
    #[must_use]
    pub fn edge_attributes(mut self, keep: bool) -> Self {
        self.wanted.edge_attributes = keep;
        self
    }

    /// The column of a node table that names the nodes, by name or number.
    #[must_use]
    pub fn node_column(mut self, column: impl Into<String>) -> Self {
        self.wanted.node_column = Some(column.into());
        self
    }

    /// Whether a name in a node table or among tags that the graph lacks becomes a node without
    /// links. Otherwise, and in a bipartite graph, it is left out with a note.
    #[must_use]
    pub fn add_nodes(mut self, add: bool) -> Self {
        self.wanted.add_nodes = add;
        self
    }

    /// Attaches each column of a table that has a row for each node. A column of numbers and missing
    /// values holds numbers, and any other holds categories. A node that is listed twice is an
    /// error, and so is a table with no name in common with the graph.
    ///
    /// ```
    /// let reader = nashnet_io::Reader::new();
    /// let graph = reader.graph("Ada Grace\n".as_bytes())?.into_value();
    /// let table = "name,age,office\nGrace,85,Yale\nAda,36,\n";
    /// let graph = reader.nodes(graph, table.as_bytes())?.into_value().with_played(["age"])?;
    /// assert_eq!(graph.attribute("office")?.text(1).as_deref(), Some("Yale"));
    /// # Ok::<(), nashnet_io::Error>(())
    /// ```
    pub fn nodes(&self, graph: Graph, input: impl Read) -> Result<Loaded<Graph>> {
        nodes::read(self.text(input)?, self, graph)
    }

    /// The same as [`nodes`](Self::nodes), from a file.
    pub fn nodes_file(&self, graph: Graph, path: impl AsRef<Path>) -> Result<Loaded<Graph>> {
        with_file(path.as_ref(), |file| self.nodes(graph, file))
    }

    /// Attaches rows of a node, a tag and perhaps a count, as one attribute with this name.
    pub fn tags(&self, graph: Graph, name: &str, input: impl Read) -> Result<Loaded<Graph>> {
        tags::read(self.text(input)?, self, graph, name)
    }

    /// The same as [`tags`](Self::tags), from a file.
    pub fn tags_file(
        &self,
        graph: Graph,
        name: &str,
        path: impl AsRef<Path>,
    ) -> Result<Loaded<Graph>> {
        with_file(path.as_ref(), |file| self.tags(graph, name, file))
    }
}
