//! Typed cells as the CSV that a program would save, so that one reader decides every table.

use std::io::{self, Read, Write};

use super::{is_comment, trim};
use crate::cell::{is_na, whole_number};
use crate::error::Result;
use crate::time;

/// What some text was made from, which settles what a file leaves open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Origin {
    #[default]
    Text,
    /// A sheet, whose first row may be anything.
    #[cfg(feature = "xlsx")]
    Cells,
    /// Columns with names.
    Columns,
    /// The same, known to be a matrix whose first column labels the rows.
    Matrix,
}

impl Origin {
    /// Whether the first line is the header and no other is, and a cell in quotes is text.
    pub(crate) fn has_names(self) -> bool {
        matches!(self, Self::Columns | Self::Matrix)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell<'a> {
    Empty,
    Integer(i64),
    /// NaN is a missing value.
    Float(f64),
    Text(&'a str),
    /// Microseconds since 1970.
    Time(i64),
}

impl Cell<'_> {
    pub(crate) fn write(self, out: &mut Vec<u8>) {
        // Writing to a vector cannot fail.
        _ = match self {
            Self::Empty => Ok(()),
            Self::Integer(number) => write!(out, "{number}"),
            Self::Float(0.0) => out.write_all(b"0.0"),
            Self::Float(number) if number.is_nan() => Ok(()),
            Self::Float(number) if number.fract() == 0.0 && number.abs() < 1e16 => {
                write!(out, "{}.0", number as i64)
            }
            Self::Float(number) => write!(out, "{number:?}"),
            Self::Text(text) if is_plain(text) => out.write_all(text.as_bytes()),
            Self::Text(text) => write!(out, "\"{}\"", text.replace('"', "\"\"")),
            Self::Time(microseconds) => out.write_all(time::spelled(microseconds).as_bytes()),
        };
    }
}

/// Whether text without quotes reads back as itself.
fn is_plain(text: &str) -> bool {
    let respelled = || whole_number(text).is_some_and(|whole| whole != text);
    !(text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r' | b'{'))
        || trim(text).len() < text.len()
        || is_comment(text)
        || is_na(text)
        || (text.starts_with(|c: char| c == '-' || c.is_ascii_digit()) && respelled()))
}

pub(crate) fn write_line<'a>(cells: impl Iterator<Item = Cell<'a>>, out: &mut Vec<u8>) {
    for (column, cell) in cells.enumerate() {
        out.extend((column > 0).then_some(b','));
        cell.write(out);
    }
    out.push(b'\n');
}

/// A stream of the lines that `next` appends, until it returns false.
pub(crate) fn lines(next: impl FnMut(&mut Vec<u8>) -> Result<bool>) -> impl Read {
    Lines { next, buffer: Vec::new(), at: 0 }
}

struct Lines<F> {
    next: F,
    buffer: Vec<u8>,
    at: usize,
}

impl<F: FnMut(&mut Vec<u8>) -> Result<bool>> Read for Lines<F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.at == self.buffer.len() {
            self.buffer.clear();
            self.at = 0;
            while self.buffer.len() < out.len()
                && (self.next)(&mut self.buffer).map_err(io::Error::other)?
            {}
        }
        let count = (&self.buffer[self.at..]).read(out)?;
        self.at += count;
        Ok(count)
    }
}
