//! The one way in: any bytes become UTF-8 with `\n` at the end of every line.

mod binary;
mod decode;
#[cfg(feature = "parquet")]
mod parquet;
pub(crate) mod render;
mod unpack;
#[cfg(feature = "xlsx")]
mod workbook;

use std::io::Read;

use crate::error::Result;
use crate::limits::Limits;
use crate::note::Notes;
use crate::reader::Reader;
use decode::Decoder;
use render::Origin;
use unpack::CHUNK;

/// How much text formats and layouts are detected from.
pub(crate) const HEAD: usize = 1 << 17;

/// How far that is extended past comments and very long lines.
const LONGEST_HEAD: usize = 64 * HEAD;

pub(crate) struct Text<'a> {
    input: Box<dyn Read + 'a>,
    /// Read, but not yet decoded.
    raw: Vec<u8>,
    decoder: Decoder,
    buffer: String,
    /// The start of what is not yet consumed.
    at: usize,
    after_cr: bool,
    open_line: bool,
    ended: bool,
    packed: bool,
    /// The number of the line that `at` is in.
    line: u64,
    pub(crate) limits: Limits,
    pub(crate) origin: Origin,
    /// What was left out when the text was made.
    made: Notes,
}

impl<'a> Text<'a> {
    pub(crate) fn open(input: Box<dyn Read + 'a>, options: &Reader) -> Result<Self> {
        let limits = options.limits;
        let (mut input, mut raw, packed) = unpack::open(input, limits)?;
        if let Some((table, origin, made)) = binary::open(&raw, &mut input, options)? {
            return Ok(Self { made, ..Self::rendered(table, origin, limits) });
        }
        let decoder = Decoder::new(&mut raw, options.encoding.as_deref())?;
        Ok(Self { packed, ..Self::new(input, raw, decoder, limits) })
    }

    /// CSV that was [rendered](render) from typed cells.
    pub(crate) fn rendered(input: Box<dyn Read + 'a>, origin: Origin, limits: Limits) -> Self {
        Self { packed: true, origin, ..Self::new(input, Vec::new(), Decoder::with(None), limits) }
    }

    /// Whether the file's bytes can be cut at any line end and [resumed](Self::resume).
    pub(crate) fn can_be_cut(&self) -> bool {
        !self.packed && self.decoder.is_ascii_compatible()
    }

    /// Another part of the same file. Nothing is detected anew.
    pub(crate) fn resume<'b>(&self, input: Box<dyn Read + 'b>) -> Text<'b> {
        Text::new(input, Vec::new(), self.decoder.restarted(), self.limits)
    }

    fn new(input: Box<dyn Read + 'a>, raw: Vec<u8>, decoder: Decoder, limits: Limits) -> Self {
        let (buffer, at, after_cr, open_line, ended, packed) = Default::default();
        Self {
            input,
            raw,
            decoder,
            buffer,
            at,
            after_cr,
            open_line,
            ended,
            packed,
            line: 1,
            limits,
            origin: Origin::Text,
            made: Notes::default(),
        }
    }

    /// The number of the line that comes next.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// What was assumed about the encoding so far, or about a table that was not text.
    pub(crate) fn notes(&self) -> Notes {
        let mut notes = self.made.clone();
        notes.append(self.decoder.notes());
        notes
    }

    /// The text that is decoded and not yet consumed.
    pub(crate) fn rest(&self) -> &str {
        &self.buffer[self.at..]
    }

    /// At least `bytes` of text, unless the input ends first. It may stop inside a line.
    pub(crate) fn ahead(&mut self, bytes: usize) -> Result<&str> {
        while self.buffer.len() - self.at < bytes && self.fill()? {}
        Ok(self.rest())
    }

    /// Whole lines: as many as reach `bytes`, or all that are left. Empty only at the end.
    pub(crate) fn lines_ahead(&mut self, bytes: usize) -> Result<&str> {
        let known = self.ahead(bytes)?.len().min(bytes).saturating_sub(1);
        let end = self.line_end(known)?.map_or(0, |end| end + 1);
        Ok(&self.rest()[..end])
    }

    /// How many bytes from here hold enough lines of content to decide anything by.
    pub(crate) fn head_size(&mut self) -> Result<usize> {
        let mut size = HEAD;
        while size < LONGEST_HEAD
            && self.ahead(size)?.len() >= size
            && content(&self.rest()[..self.rest().floor_char_boundary(size)]).nth(20).is_none()
        {
            size *= 4;
        }
        Ok(size)
    }

    /// Consumes every line above this one.
    pub(crate) fn skip_to(&mut self, line: u64) -> Result<()> {
        while self.line < line && self.next_line()?.is_some() {}
        Ok(())
    }

    /// Whether `bytes` from here is the end of the input.
    pub(crate) fn ends_after(&self, bytes: usize) -> bool {
        self.ended && self.rest().len() == bytes
    }

    /// The next line without its end, and its number.
    pub(crate) fn next_line(&mut self) -> Result<Option<(u64, &str)>> {
        let Some(length) = self.line_end(0)? else { return Ok(None) };
        let (start, number) = (self.at, self.line);
        self.skip(length + 1, 1);
        Ok(Some((number, &self.buffer[start..start + length])))
    }

    /// Consumes text that holds a known number of line ends.
    pub(crate) fn skip(&mut self, bytes: usize, lines: usize) {
        self.at += bytes;
        self.line += lines as u64;
    }

    /// Some of the text as bytes, for a parser that may stop inside a character.
    #[cfg(feature = "xml")]
    pub(crate) fn bytes(&mut self) -> Result<&[u8]> {
        while self.at == self.buffer.len() && self.fill()? {}
        Ok(&self.buffer.as_bytes()[self.at..])
    }

    /// Consumes some of the [`bytes`](Self::bytes).
    #[cfg(feature = "xml")]
    pub(crate) fn advance(&mut self, bytes: usize) {
        self.skip(bytes, line_ends(&self.buffer.as_bytes()[self.at..][..bytes]));
    }

    /// The offset of the first line end at or after the offset `from`.
    fn line_end(&mut self, from: usize) -> Result<Option<usize>> {
        let mut searched = from;
        loop {
            let rest = self.rest().as_bytes();
            let end = memchr::memchr(b'\n', &rest[searched..]).map(|end| searched + end);
            searched = end.unwrap_or(rest.len());
            self.limits
                .check_line(searched - from)
                .map_err(|error| error.at(self.line + line_ends(&rest[..from]) as u64))?;
            if end.is_some() || !self.fill()? {
                return Ok(end);
            }
        }
    }

    /// Decodes more input, and tells whether there could be any.
    fn fill(&mut self) -> Result<bool> {
        if self.ended {
            return Ok(false);
        }
        self.buffer.drain(..std::mem::take(&mut self.at));
        self.ended = unpack::read_chunk(&mut self.input, &mut self.raw)? < CHUNK;
        let start = self.buffer.len();
        let decoded = self.decoder.decode(&mut self.raw, self.ended, &mut self.buffer);
        self.unify_line_ends(start);
        decoded.map_err(|error| error.at(self.line + line_ends(self.buffer.as_bytes()) as u64))?;
        if self.buffer.len() > start {
            self.open_line = !self.buffer.ends_with('\n');
        }
        if self.ended && self.open_line {
            self.buffer.push('\n');
        }
        Ok(true)
    }

    fn unify_line_ends(&mut self, start: usize) {
        let new = &self.buffer.as_bytes()[start..];
        if new.is_empty() || !(self.after_cr || memchr::memchr(b'\r', new).is_some()) {
            return;
        }
        let new = self.buffer.split_off(start);
        let mut from = usize::from(self.after_cr && new.starts_with('\n'));
        for cr in memchr::memchr_iter(b'\r', new.as_bytes()) {
            self.buffer.push_str(&new[from..cr]);
            self.buffer.push('\n');
            from = cr + 1 + usize::from(new[cr + 1..].starts_with('\n'));
        }
        self.buffer.push_str(&new[from..]);
        self.after_cr = new.ends_with('\r');
    }
}

fn line_ends(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

/// The lines that are neither blank nor comments.
pub(crate) fn content(head: &str) -> impl Iterator<Item = &str> + Clone {
    head.lines().map(trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '%']))
}

/// Whether the text starts so, in any case.
pub(crate) fn starts_with(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|text| text.eq_ignore_ascii_case(start))
}

/// Blanks, and the marks that joining files or old editors leave behind.
pub(crate) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\0')
}

/// Whether a line starts as a comment does.
pub(crate) fn is_comment(line: &str) -> bool {
    let line = trim_start(line);
    line.starts_with(['#', '%']) || line.starts_with("```") || line.starts_with("// ")
}

/// The text without padding at either end.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim_matches(is_padding),
    }
}

/// The text without padding in front.
#[inline]
pub(crate) fn trim_start(text: &str) -> &str {
    let text = text.trim_ascii_start();
    if text.starts_with(|c: char| c.is_ascii_graphic()) {
        text
    } else {
        text.trim_start_matches(is_padding)
    }
}
