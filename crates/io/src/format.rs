//! The names of the formats.

use std::fmt;
use std::path::Path;

/// A format that graphs are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One edge a line, as in SNAP, KONECT and NCOL. The separator is detected.
    EdgeList,
    /// An edge table separated by commas or semicolons.
    Csv,
    /// An edge table separated by tabs.
    Tsv,
    /// Graph Modelling Language.
    Gml,
    /// GraphML.
    GraphMl,
    /// GEXF, Gephi's format.
    Gexf,
    /// Pajek's `.net` and `.paj`.
    Pajek,
    /// The adjacency lists of METIS and DIMACS-10.
    Metis,
    /// Matrix Market, as coordinates or as an array.
    MatrixMarket,
    /// An adjacency, correlation or incidence matrix as a table, with or without labels.
    Matrix,
    /// A node and its neighbors on each line, as NetworkX writes them.
    AdjList,
    /// Cytoscape's simple interaction format: a node, a relation and other nodes on each line.
    Sif,
    /// JSON with nodes and links, as NetworkX, D3 and Cytoscape write it.
    Json,
    /// The CSV of nodes and relationships that Neo4j exports.
    Neo4j,
}

/// A format that communities are written in and read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CommunityFormat {
    /// One community a line, with tabs between names.
    #[default]
    Lines,
    /// A node and its community on each line. It is written as CSV with a header.
    Pairs,
    /// An object whose `communities` is a list of lists of names.
    Json,
    /// The whole graph as GraphML, with the community as a node attribute.
    GraphMl,
    /// The whole graph as GEXF, with the community as a node attribute.
    Gexf,
}

/// Gives a format `ALL`, `name`, `named` and `Display` from one table of names.
macro_rules! named {
    ($type:ident { $($variant:ident = $name:literal $(| $alias:literal)*,)* }) => {
        impl $type {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that `Display` gives and `FromStr` takes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The format with this name or alias, in any case.
            pub(crate) fn named(name: &str) -> Option<Self> {
                match name.to_ascii_lowercase().as_str() {
                    $($name $(| $alias)* => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}

named!(Format {
    EdgeList = "edgelist" | "edge-list" | "edges" | "snap" | "konect" | "ncol",
    Csv = "csv",
    Tsv = "tsv",
    Gml = "gml",
    GraphMl = "graphml",
    Gexf = "gexf",
    Pajek = "pajek" | "net",
    Metis = "metis",
    MatrixMarket = "mtx" | "matrix-market" | "matrixmarket",
    Matrix = "matrix",
    AdjList = "adjlist" | "adjacency-list",
    Sif = "sif",
    Json = "json" | "node-link" | "cyjs",
    Neo4j = "neo4j",
});

named!(CommunityFormat {
    Lines = "lines",
    Pairs = "csv" | "pairs",
    Json = "json",
    GraphMl = "graphml",
    Gexf = "gexf",
});

impl CommunityFormat {
    /// The format that a file's extension asks for: `csv`, `json`, `graphml` or `gexf` in any
    /// case, and lines for every other.
    pub fn for_path(path: impl AsRef<Path>) -> Self {
        let extension = path.as_ref().extension().and_then(|extension| extension.to_str());
        extension.and_then(Self::named).unwrap_or_default()
    }
}
