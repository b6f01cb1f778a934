//! Tables that are not stored as text. Each is read whole, since its index is at its end.

use std::io::Read;

use super::render::Origin;
use crate::error::{Error, Result};
use crate::note::Notes;
use crate::reader::Reader;

/// A table's CSV, what it was made from, and what was left out of it.
pub(super) type Rendered = (Box<dyn Read>, Origin, Notes);

/// The table in a file with these first bytes, or `None` if it is text.
pub(super) fn open(head: &[u8], rest: &mut dyn Read, options: &Reader) -> Result<Option<Rendered>> {
    let read = match head {
        // A name may start so, but the bytes of a page's header follow here.
        [b'P', b'A', b'R', b'1', 0x15 | 0, ..] => parquet,
        [b'P', b'K', 3, 4, ..] => workbook,
        _ => return Ok(None),
    };
    let mut file = head.to_vec();
    rest.read_to_end(&mut file)?;
    read(file, options).map(Some)
}

#[cfg(feature = "parquet")]
fn parquet(file: Vec<u8>, options: &Reader) -> Result<Rendered> {
    let mut notes = Notes::default();
    let text = super::parquet::open(file, options.limits, &mut notes)?;
    Ok((Box::new(text), Origin::Columns, notes))
}

#[cfg(not(feature = "parquet"))]
fn parquet(_: Vec<u8>, _: &Reader) -> Result<Rendered> {
    Err(Error::unsupported("this is Parquet, and nashnet-io was built without `parquet`"))
}

#[cfg(feature = "xlsx")]
fn workbook(file: Vec<u8>, options: &Reader) -> Result<Rendered> {
    let mut notes = Notes::default();
    let text = super::workbook::open(&file, options, &mut notes)?.ok_or_else(|| {
        Error::unsupported(
            "this is a zip archive and no .xlsx workbook; unpack it, or save it as CSV",
        )
    })?;
    Ok((Box::new(std::io::Cursor::new(text)), Origin::Cells, notes))
}

#[cfg(not(feature = "xlsx"))]
fn workbook(_: Vec<u8>, _: &Reader) -> Result<Rendered> {
    Err(Error::unsupported(
        "this is a zip archive or a workbook, and nashnet-io was built without `xlsx`",
    ))
}
