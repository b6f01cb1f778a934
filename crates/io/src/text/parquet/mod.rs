//! Parquet files as CSV, a row at a time.

mod column;
mod pages;

use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::metadata::{FileMetaData, ParquetMetaData, ParquetMetaDataReader};

use super::render::{self, Cell};
use crate::error::{Error, Result, shown};
use crate::limits::{Limits, MAX_COLUMNS};
use crate::note::{Notes, Topic, counted};
use column::Column;
use pages::{Budget, Pages};

/// How many numbers are decoded at once, over all columns.
const BATCH: usize = 1 << 14;

struct Rows {
    file: Arc<Bytes>,
    metadata: ParquetMetaData,
    /// The columns that are read, in the order in which they are written.
    chosen: Vec<usize>,
    columns: Vec<Column>,
    next_group: usize,
    /// How many rows the current group has left.
    left: u64,
    /// Counts the pages as they are decompressed.
    budget: Budget,
    /// The bytes of text so far.
    written: u64,
    limits: Limits,
}

pub(super) fn open(file: Vec<u8>, limits: Limits, notes: &mut Notes) -> Result<impl Read + use<>> {
    let file = Bytes::from(file);
    let metadata =
        guarded(|| ParquetMetaDataReader::new().parse_and_finish(&file).map_err(failure))?;
    let mut header = Vec::new();
    let (chosen, names): (Vec<_>, Vec<_>) =
        choose(metadata.file_metadata(), notes)?.into_iter().unzip();
    render::write_line(names.iter().map(|name| Cell::Text(name)), &mut header);
    let mut rows = Rows {
        budget: Budget::new(file.len() as u64, limits),
        file: file.into(),
        metadata,
        chosen,
        columns: Vec::new(),
        next_group: 0,
        left: 0,
        written: 0,
        limits,
    };
    Ok(std::io::Cursor::new(header)
        .chain(render::lines(move |out| guarded(|| rows.write_next(out)))))
}

/// The number and the name of each column that has one value a row. pandas stores its index after
/// the other columns, and here it comes first, as in its CSV files.
fn choose(metadata: &FileMetaData, notes: &mut Notes) -> Result<Vec<(usize, String)>> {
    let all = metadata.schema_descr().columns();
    let (mut columns, mut skipped) = (Vec::new(), Vec::new());
    for (number, column) in all.iter().enumerate() {
        match column::is_readable(column) {
            true => columns.push((number, column.path().string())),
            false => skipped.push(column.path().string()),
        }
    }
    if !(1..=MAX_COLUMNS).contains(&columns.len()) {
        let expected = format!("1 to {MAX_COLUMNS} columns with one value a row");
        return Err(Error::mismatch(expected, columns.len()));
    }
    if let Some(first) = skipped.first() {
        let (count, first) = (counted(skipped.len(), "column"), shown(first));
        notes.add(
            Topic::Skipped,
            format!("left out {count} of lists or half floats, first {first}"),
        );
    }
    let pandas = metadata.key_value_metadata().into_iter().flatten().find(|e| e.key == "pandas");
    let index = pandas.and_then(|entry| index_columns(entry.value.as_deref()?)).unwrap_or_default();
    columns.sort_by_key(|column| !index.contains(&column.1));
    columns.iter_mut().filter(|column| column.1 == "__index_level_0__").for_each(|c| c.1.clear());
    Ok(columns)
}

fn index_columns(pandas: &str) -> Option<Vec<String>> {
    let list = crate::formats::signature::json_value_of(pandas, "index_columns")?;
    // An index that only counts the rows is an object here, and no column.
    serde_json::Deserializer::from_str(list).into_iter().next()?.ok()
}

impl Rows {
    fn write_next(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        while self.left == 0 {
            if !self.start_group()? {
                return Ok(false);
            }
        }
        self.left -= 1;
        let start = out.len();
        for (place, column) in self.columns.iter_mut().enumerate() {
            out.extend((place > 0).then_some(b','));
            column.write_next(out)?;
            self.limits.check_line(out.len() - start)?;
        }
        out.push(b'\n');
        self.written += (out.len() - start) as u64;
        self.limits.check_decompressed(self.written, self.file.len() as u64)?;
        Ok(true)
    }

    fn start_group(&mut self) -> Result<bool> {
        let Some(group) = self.metadata.row_groups().get(self.next_group) else { return Ok(false) };
        self.next_group += 1;
        self.left = u64::try_from(group.num_rows()).map_err(damaged)?;
        self.columns.clear();
        for &number in &self.chosen {
            let chunk =
                group.columns().get(number).ok_or_else(|| damaged("a column is missing"))?;
            let pages = Pages::new(self.file.clone(), chunk, self.budget.clone())?;
            let batch = BATCH.div_ceil(self.chosen.len());
            self.columns.push(Column::new(chunk.column_descr_ptr(), pages, batch));
        }
        Ok(true)
    }
}

/// The decoders panic on some damaged files.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("it cannot be decoded")))
}

fn damaged(cause: impl ToString) -> Error {
    Error::mismatch("a whole Parquet file", format!("a damaged or cut one ({})", cause.to_string()))
}

/// An error of this crate that had to pass through the decoder comes out as it went in.
fn failure(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(damaged, |own| *own),
        other => damaged(other),
    }
}
