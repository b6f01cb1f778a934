//! One table, which a resumed run continues without losing a row.
//!
//! A saved tracker has a [`Mark`] of the rows before it. Any rows after those are from a later run,
//! and must be written again by this one.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use csv::StringRecord;
use nashnet::Graph;
use nashnet::io::{AtomicFile, Events, csv_cell};
use serde::{Deserialize, Serialize};

use crate::Result;

/// Recognizes the bytes that a table held when the tracker was saved, or an input that it has taken.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Mark {
    length: u64,
    hash: u64,
}

impl Mark {
    /// Recognizes a graph's nodes and edges, in their order.
    pub(super) fn of_graph(graph: &Graph) -> Self {
        let mut mark = Self::default();
        mark.add(&[graph.is_directed().into()]);
        graph.nodes().for_each(|node| mark.add(format!("{}\n", graph.name(node)).as_bytes()));
        graph
            .edges()
            .for_each(|(from, to, weight)| mark.add_numbers([from.into(), to.into(), weight]));
        mark
    }

    /// Recognizes a list of timestamped edges.
    pub(super) fn of_events(events: &Events) -> Self {
        let mut mark = Self::of_graph(events.nodes());
        for event in events.as_slice() {
            mark.add_numbers([event.source.into(), event.target.into(), event.weight, event.time]);
        }
        mark
    }

    fn add_numbers<const N: usize>(&mut self, numbers: [f64; N]) {
        numbers.iter().for_each(|number| self.add(&number.to_le_bytes()));
    }

    fn add(&mut self, bytes: &[u8]) {
        let mix = |hash: u64, &byte: &u8| hash.wrapping_mul(1_000_003).wrapping_add(byte.into());
        self.hash = bytes.iter().fold(self.hash, mix);
        self.length += bytes.len() as u64;
    }
}

pub(super) struct Table {
    file: AtomicFile,
    path: PathBuf,
    mark: Mark,
    /// The rows of the old file that the new one does not have yet, by their time.
    pending: HashMap<String, Vec<StringRecord>>,
    /// The time of the old file's last row, if that is pending.
    last_time: Option<String>,
}

impl Write for Table {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write_all(bytes)?;
        self.mark.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Table {
    pub(super) fn create(path: &Path, header: &str) -> Result<Self> {
        let mut table = Self::empty(path)?;
        table.append(&format!("{header}\n"))?;
        Ok(table)
    }

    fn empty(path: &Path) -> Result<Self> {
        let (file, mark) = (AtomicFile::create(path)?, Mark::default());
        Ok(Self { file, path: path.into(), mark, pending: HashMap::new(), last_time: None })
    }

    /// Continues the table after the rows of `saved`, or after its header if it lacks those.
    pub(super) fn resume(path: &Path, header: &str, saved: Mark) -> Result<Self> {
        if !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
            return Self::create(path, header);
        }
        let mut start = Mark::default();
        start.add(format!("{header}\n").as_bytes());
        let ways: [(Mark, CopyRows); 3] =
            [(saved, Self::copy_bytes), (saved, Self::copy_cells), (start, Self::copy_cells)];
        for (mark, copy) in ways.into_iter().filter(|(mark, _)| mark.length > 0) {
            let mut table = Self::empty(path)?;
            let attempt = |table: &mut Self| -> Result<bool> {
                let rest = copy(table, File::open(path)?, mark.length)?;
                let matches = table.mark == mark;
                for row in rest.take_while(|_| matches) {
                    let row = row?;
                    table.last_time = Some(row[0].to_owned());
                    table.pending.entry(row[0].to_owned()).or_default().push(row);
                }
                Ok(matches)
            };
            if attempt(&mut table).map_err(|error| refusal(path, error))? {
                return Ok(table);
            }
        }
        Err(refusal(path, format_args!("its header is not {header}")).into())
    }

    fn copy_bytes(&mut self, mut old: File, length: u64) -> Result<Rows<File>> {
        io::copy(&mut Read::by_ref(&mut old).take(length), self)?;
        Ok(rows(old))
    }

    /// Undoes what a spreadsheet changes around the cells: line ends, quotes and a byte-order mark.
    fn copy_cells(&mut self, old: File, length: u64) -> Result<Rows<File>> {
        let mut rows = rows(old);
        while self.mark.length < length
            && let Some(row) = rows.next()
        {
            let requote = |cell: &str| match !cell.is_empty() && csv_cell(cell).starts_with('"') {
                true => format!("\"{}\"", cell.replace('"', "\"\"")),
                false => cell.into(),
            };
            writeln!(self, "{}", row?.iter().map(requote).collect::<Vec<_>>().join(","))?;
        }
        Ok(rows)
    }

    pub(super) fn mark(&self) -> Mark {
        self.mark
    }

    pub(super) fn has_pending_rows(&self) -> bool {
        !self.pending.is_empty()
    }

    pub(super) fn ends_at(&self, time: &str) -> bool {
        self.last_time.as_deref() == Some(time)
    }

    /// Refuses pending rows of any time that the run does not write.
    pub(super) fn expect(&self, is_written: impl Fn(&str) -> bool) -> Result<()> {
        let Some(time) = self.pending.keys().filter(|time| !is_written(time)).min() else {
            return Ok(());
        };
        let cause = format!(
            "its rows for {time} are not those that the tracker was saved with, so the table was \
             edited or the tracker is older than it"
        );
        Err(refusal(&self.path, cause).into())
    }

    /// Adds the rows of one time. They must repeat its pending rows in the first `columns` cells.
    pub(super) fn add(&mut self, time: &str, text: &str, columns: usize) -> Result<()> {
        if let Some(old) = self.pending.remove(time).filter(|_| columns > 0) {
            let key = |row: StringRecord| row.iter().take(columns).map(String::from).collect();
            let new: HashSet<Vec<String>> =
                rows(text.as_bytes()).map(|row| row.map(key)).collect::<Result<_, _>>()?;
            if !old.into_iter().all(|row| new.contains(&key(row))) {
                let cause = format!("it has rows for {time} that this run does not give");
                return Err(refusal(&self.path, cause).into());
            }
        }
        self.append(text)
    }

    fn append(&mut self, text: &str) -> Result<()> {
        let written = self.write_all(text.as_bytes());
        Ok(written.map_err(|error| nashnet::io::Error::from(error).in_file(&self.path))?)
    }

    pub(super) fn commit(self) -> Result<()> {
        Ok(self.file.commit()?)
    }
}

type Rows<R> = csv::StringRecordsIntoIter<R>;

/// Copies the first bytes of the table as it was written, and returns the rows after them.
type CopyRows = fn(&mut Table, File, u64) -> Result<Rows<File>>;

fn rows<R: Read>(text: R) -> Rows<R> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text).into_records()
}

/// A cell as it is read, without its quotes.
pub(super) fn unquoted(cell: &str) -> String {
    let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.map_or(cell.into(), |inner| inner.replace("\"\"", "\""))
}

fn refusal(path: &Path, cause: impl std::fmt::Display) -> String {
    format!(
        "{} cannot be continued without losing rows: {cause}. Resume the tracker that goes with it, \
         or write to another folder",
        path.display()
    )
}
