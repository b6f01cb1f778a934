//! Writing communities.

mod atomic;
mod fields;
mod gzip;
mod stream;
mod target;
mod temporary;
mod xml;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use nashnet_graph::{Cover, Graph, GraphError};

use crate::communities::{self, LINES_MARK, PAIRS_MARK};
use crate::error::Result;
use crate::format::CommunityFormat;
use crate::quoting::quote_name;
pub use atomic::{AtomicFile, write_atomically};
use gzip::{OutputFile, without_gz};
pub use stream::CommunityStream;

/// What the other nashnet crates write with. It is not covered by the promise of compatibility.
pub mod output {
    pub use super::gzip::{OutputFile, read_back, without_gz};
    pub use super::target::{create_folder, is_stream};
    pub use super::temporary::{Temporary, clean_up_and_exit};
}

/// Writes communities so that [`Reader`](crate::Reader) reads them back, whatever the names hold.
///
/// ```
/// use nashnet_graph::{Cover, Graph};
/// use nashnet_io::{CommunityFormat, Writer};
///
/// let graph = Graph::from_edges(3, [(0, 1), (1, 2)])?;
/// let cover = Cover::new(3, [[0, 1], [1, 2]])?;
/// let mut out = Vec::new();
/// Writer::new().format(CommunityFormat::Pairs).communities(&graph, &cover, &mut out)?;
/// assert_eq!(out, b"node,community\n0,0\n1,0\n1,1\n2,1\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Writer {
    format: Option<CommunityFormat>,
    remark: Option<String>,
}

impl Writer {
    /// A writer that gives a stream one community a line, and a file what its extension asks for.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, whatever the extension.
    #[must_use]
    pub fn format(self, format: CommunityFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Marks the output, for example as `cancelled`: with a `#` comment on the first line, under
    /// the key `remark` in JSON, or as the description in XML.
    #[must_use]
    pub fn remark(self, remark: impl Into<String>) -> Self {
        Self { remark: Some(remark.into()), ..self }
    }

    /// Writes to a stream, which needs no buffer. A cover with another number of nodes than the
    /// graph is `InvalidInput`.
    pub fn communities(&self, graph: &Graph, cover: &Cover, out: impl Write) -> io::Result<()> {
        let (expected, found) = (graph.node_count(), cover.node_count());
        if expected != found {
            let error = GraphError::NodeCount { expected, found };
            return Err(io::Error::new(io::ErrorKind::InvalidInput, error));
        }
        let (format, remark) = (self.format.unwrap_or_default(), self.remark.as_deref());
        let mark = match format {
            CommunityFormat::Lines => communities::resembles_pairs(cover).then_some(LINES_MARK),
            CommunityFormat::Pairs => graph.node("node,community").map(|_| PAIRS_MARK),
            CommunityFormat::Json => None,
            CommunityFormat::GraphMl | CommunityFormat::Gexf => {
                let write = if format == CommunityFormat::Gexf { xml::gexf } else { xml::graphml };
                let mut out = BufWriter::with_capacity(1 << 16, out);
                return write(graph, cover, remark, &mut out).and_then(|()| out.flush());
            }
        };
        let comments: Vec<_> =
            remark.into_iter().chain(mark).map(|text| comment(graph, text)).collect();
        let mut stream = CommunityStream::new(out, format, remark, &comments)?;
        if format == CommunityFormat::Pairs {
            for node in graph.nodes() {
                let name = graph.name(node);
                cover.memberships(node).iter().try_for_each(|&label| stream.pair(&name, label))?;
            }
        } else {
            for members in cover.communities() {
                stream.community(members.iter().map(|&node| graph.name(node)))?;
            }
        }
        stream.finish().map(drop)
    }

    /// Starts output that needs no graph: lines, CSV or JSON. The XML formats are `InvalidInput`.
    ///
    /// ```
    /// let mut stream = nashnet_io::Writer::new().stream(Vec::new())?;
    /// stream.community(["a", "b"])?;
    /// stream.community(["c"])?;
    /// assert_eq!(stream.finish()?, b"a\tb\nc\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn stream<W: Write>(&self, out: W) -> io::Result<CommunityStream<W>> {
        let remark = self.remark.as_deref();
        let comment = remark.map(|text| format!("# {}", quote_name(text)));
        CommunityStream::new(out, self.format.unwrap_or_default(), remark, comment.as_slice())
    }

    /// Writes a file through an [`AtomicFile`], gzipped if its name ends in `.gz`.
    pub fn communities_file(
        &self,
        graph: &Graph,
        cover: &Cover,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        let path = path.as_ref();
        let format = self.format.unwrap_or_else(|| CommunityFormat::for_path(without_gz(path)));
        let writer = self.clone().format(format);
        OutputFile::create(path)?.fill(|out| writer.communities(graph, cover, out))
    }
}

/// Writes communities to a file, in the format that its extension asks for. See [`Writer`].
pub fn write_communities(graph: &Graph, cover: &Cover, path: impl AsRef<Path>) -> Result<()> {
    Writer::new().communities_file(graph, cover, path)
}

/// A comment that cannot be taken for a node's name.
fn comment(graph: &Graph, text: &str) -> String {
    let mut line = format!("# {}", quote_name(text));
    while graph.node(&line).is_some() {
        line.push('.');
    }
    line
}
