//! The reader's options.

use crate::data::Wanted;
use crate::format::{CommunityFormat, Format};
use crate::limits::Limits;
use crate::text::render::Origin;

/// Reads graphs, communities and timed edges.
///
/// With no option set, everything is detected from the content: compression, encoding, format,
/// separator, header and columns. Each guess that could be wrong leaves a [`Note`](crate::Note).
/// Reading takes time and memory in proportion to the input, and nodes are numbered in the order
/// of the file, on any number of threads.
///
/// ```
/// use nashnet_io::Reader;
///
/// let table = "From;To;Calls;Minutes\nAda;Grace;2;7,5\nGrace;Alan;1;3\n";
/// let reader = Reader::new().directed(true).weight_column("minutes");
/// let graph = reader.graph(table.as_bytes())?.into_value();
/// assert_eq!((graph.node_count(), graph.total_weight()), (3, 10.5));
/// # Ok::<(), nashnet_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(crate) format: Option<Format>,
    pub(crate) directed: Option<bool>,
    pub(crate) bipartite: bool,
    pub(crate) separate_sides: bool,
    pub(crate) one_mode: bool,
    pub(crate) unweighted: bool,
    pub(crate) signed: bool,
    pub(crate) literal_names: bool,
    pub(crate) comments: Option<bool>,
    pub(crate) header: Option<bool>,
    pub(crate) delimiter: Option<char>,
    pub(crate) decimal_comma: Option<bool>,
    pub(crate) day_first: Option<bool>,
    pub(crate) source_column: Option<String>,
    pub(crate) target_column: Option<String>,
    pub(crate) weight_column: Option<String>,
    pub(crate) time_column: Option<String>,
    pub(crate) node_names: Option<String>,
    pub(crate) community_format: Option<CommunityFormat>,
    pub(crate) community_column: Option<String>,
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    pub(crate) sheet: Option<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) limits: Limits,
    pub(crate) by_name: bool,
    pub(crate) wanted: Wanted,
}

impl Reader {
    /// A reader that detects everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format of a graph.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Makes the graph directed or undirected, whatever the file states. Without this call a file
    /// that states nothing is undirected.
    #[must_use]
    pub fn directed(self, directed: bool) -> Self {
        Self { directed: Some(directed), ..self }
    }

    /// Gives the nodes sides even if the file states none: in an edge list by their column, and in
    /// other formats by two-coloring.
    #[must_use]
    pub fn bipartite(self, bipartite: bool) -> Self {
        Self { bipartite, ..self }
    }

    /// Reads a bipartite graph whose two columns are numbered apart, so that one name can mean two
    /// nodes. Names get the prefixes `L:` and `R:`.
    #[must_use]
    pub fn separate_sides(self, separate_sides: bool) -> Self {
        Self { separate_sides, ..self }
    }

    /// Gives each record the weight 1, whatever the file states. Repeats still add up.
    #[must_use]
    pub fn unweighted(self, unweighted: bool) -> Self {
        Self { unweighted, ..self }
    }

    /// Allows negative weights, as between enemies or in a correlation matrix.
    #[must_use]
    pub fn signed(self, signed: bool) -> Self {
        Self { signed, ..self }
    }

    /// Numbers a graph's nodes in the order of their names, and not as they first appear. The
    /// default game plays in that order, and then needs no copy of the graph.
    pub fn sort_nodes(self, by_name: bool) -> Self {
        Self { by_name, ..self }
    }

    /// Takes the two columns of a table, or the rows and the columns of a square matrix, as the same
    /// nodes, even if their headers suggest two kinds of node.
    #[must_use]
    pub fn one_mode(self, one_mode: bool) -> Self {
        Self { one_mode, ..self }
    }

    /// Takes every name and label as it is written. Otherwise `NA` and the like are missing values,
    /// and among whole numbers `2.0` is `2`.
    #[must_use]
    pub fn literal_names(self, literal_names: bool) -> Self {
        Self { literal_names, ..self }
    }

    /// Whether a row of a table that starts like `#rust` or `%20` is a comment. A line with a blank
    /// after the mark always is.
    #[must_use]
    pub fn comments(self, comments: bool) -> Self {
        Self { comments: Some(comments), ..self }
    }

    /// Whether the first row of a table names its columns.
    #[must_use]
    pub fn header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// The character between the fields of a table. A space means any run of blanks.
    #[must_use]
    pub fn delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Whether the weight `1,234` is a little over one, and not over a thousand.
    #[must_use]
    pub fn decimal_comma(self, decimal_comma: bool) -> Self {
        Self { decimal_comma: Some(decimal_comma), ..self }
    }

    /// Whether the date `01/02/2024` is in February, and not in January.
    #[must_use]
    pub fn day_first(self, day_first: bool) -> Self {
        Self { day_first: Some(day_first), ..self }
    }

    /// The column of an edge's first node: a name from the header, or a number counted from 1.
    #[must_use]
    pub fn source_column(self, column: impl Into<String>) -> Self {
        Self { source_column: Some(column.into()), ..self }
    }

    /// The column of an edge's second node, by name or number.
    #[must_use]
    pub fn target_column(self, column: impl Into<String>) -> Self {
        Self { target_column: Some(column.into()), ..self }
    }

    /// The column of weights, by name or number, or the edge attribute in GML, XML and JSON.
    #[must_use]
    pub fn weight_column(self, column: impl Into<String>) -> Self {
        Self { weight_column: Some(column.into()), ..self }
    }

    /// The column of times, by name or number.
    #[must_use]
    pub fn time_column(self, column: impl Into<String>) -> Self {
        Self { time_column: Some(column.into()), ..self }
    }

    /// The node attribute that names nodes in GML, GraphML, GEXF, JSON and Pajek, or `id` for the
    /// identifiers that their edges use.
    #[must_use]
    pub fn node_names(self, attribute: impl Into<String>) -> Self {
        Self { node_names: Some(attribute.into()), ..self }
    }

    /// The sheet of a workbook, by name or by number from 1. Without this call it is the first that
    /// is named like one of edges, or else the first that is not empty.
    #[must_use]
    pub fn sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
    }

    /// The format of a community file.
    #[must_use]
    pub fn community_format(self, format: CommunityFormat) -> Self {
        Self { community_format: Some(format), ..self }
    }

    /// The column of a node table, or the node attribute, that holds the community.
    #[must_use]
    pub fn community_column(self, column: impl Into<String>) -> Self {
        Self { community_column: Some(column.into()), ..self }
    }

    /// The encoding of text with no byte-order mark, such as `windows-1251` or `shift_jis`.
    #[must_use]
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// The bounds on what is accepted.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// These options, with what is known of text that was made from typed cells.
    pub(crate) fn settled_by(&self, origin: Origin) -> Self {
        let delimiter = if origin == Origin::Text { self.delimiter } else { Some(',') };
        let header = self.header.or(origin.has_names().then_some(true));
        Self { delimiter, header, ..self.clone() }
    }
}
