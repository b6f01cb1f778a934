use crate::error::{Error, ErrorKind, Result};
use crate::setting::Setting;

/// The most columns in a table, and attributes in a file: as many as a spreadsheet has.
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// Bounds that make a damaged or hostile file fail early, before it takes much time or memory.
///
/// ```
/// use nashnet_io::{ErrorKind, Limits, Reader};
///
/// let reader = Reader::new().limits(Limits::new().max_line(8));
/// let error = reader.graph("Grace Hopper,Ada Lovelace\n".as_bytes()).unwrap_err();
/// assert!(matches!(error.kind(), ErrorKind::Limit { limit: 8, .. }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) line: usize,
    depth: usize,
    unlisted: usize,
    decompressed: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { line: 64 << 20, depth: 128, unlisted: 2_000_000, decompressed: None }
    }
}

impl Limits {
    /// The defaults, which each method states.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most bytes in a line, or in one token of GML, XML or JSON. The default is 64 MiB.
    #[must_use]
    pub fn max_line(self, bytes: usize) -> Self {
        Self { line: bytes, ..self }
    }

    /// The deepest nesting in GML, XML or JSON. The default is 128. Nested graphs take stack, so more
    /// than 1000 counts as 1000.
    #[must_use]
    pub fn max_depth(self, levels: usize) -> Self {
        Self { depth: levels.min(1000), ..self }
    }

    /// The most nodes that a header may declare beyond those that the rest of the file could
    /// mention. The default is 2,000,000.
    #[must_use]
    pub fn max_unlisted_nodes(self, nodes: usize) -> Self {
        Self { unlisted: nodes, ..self }
    }

    /// The most bytes that gzipped input, a Parquet file or a workbook may expand to. The default is 64 MiB plus 200 times the
    /// compressed bytes read so far.
    #[must_use]
    pub fn max_decompressed(self, bytes: u64) -> Self {
        Self { decompressed: Some(bytes), ..self }
    }

    pub(crate) fn check_line(&self, bytes: usize) -> Result<()> {
        let what = "the length of a line or value in bytes";
        check(what, bytes as u64, self.line as u64, Setting::MaxLine)
    }

    pub(crate) fn check_depth(&self, levels: usize) -> Result<()> {
        check("the depth of nesting", levels as u64, self.depth as u64, Setting::MaxDepth)
    }

    pub(crate) fn check_unlisted(&self, nodes: usize) -> Result<()> {
        let what = "the number of nodes that are declared but never mentioned";
        check(what, nodes as u64, self.unlisted as u64, Setting::MaxUnlistedNodes)
    }

    #[cfg(any(feature = "gzip", feature = "xlsx"))]
    pub(crate) fn check_decompressed(&self, bytes: u64, compressed: u64) -> Result<()> {
        let limit = self.decompressed.unwrap_or(compressed.saturating_mul(200) + (64 << 20));
        check("the decompressed size in bytes", bytes, limit, Setting::MaxDecompressed)
    }
}

#[inline]
fn check(what: &'static str, value: u64, limit: u64, setting: Setting) -> Result<()> {
    if value > limit { Err(exceeded(what, limit, setting)) } else { Ok(()) }
}

#[cold]
fn exceeded(what: &'static str, limit: u64, setting: Setting) -> Error {
    // The field is public, and no message shows it.
    let option = match setting {
        Setting::MaxLine => "--max-line",
        Setting::MaxDepth => "--max-depth",
        Setting::MaxUnlistedNodes => "--max-unlisted-nodes",
        _ => "--max-decompressed",
    };
    Error::from(ErrorKind::Limit { what, limit, option }).advise(&[setting], "raises it")
}
