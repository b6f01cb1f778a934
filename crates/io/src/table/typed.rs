//! A table in memory.

use std::io::Read;

use crate::error::{Error, Result};
use crate::limits::MAX_COLUMNS;
use crate::text::render::{self, Cell, Origin};

/// Named columns in memory, which a [`Reader`](crate::Reader) reads as it would their CSV file.
///
/// Notes and errors count lines as in that file, where the names are line 1. Unlike there, text is
/// never taken for a comment, a missing value or a header.
///
/// ```
/// use nashnet_io::{Column, Reader, Table};
///
/// let table = Table::new()
///     .column("userId", Column::Integers(&[1, 1, 2]))
///     .column("movieId", Column::Integers(&[1, 2, 2]))
///     .column("rating", Column::Floats(&[4.0, 3.5, 5.0]));
/// let graph = Reader::new().table(&table)?.into_value();
/// assert_eq!((graph.node_count(), graph.total_weight()), (4, 12.5));
/// # Ok::<(), nashnet_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Table<'a> {
    names: Vec<String>,
    pub(super) columns: Vec<Column<'a>>,
    matrix: bool,
}

/// The values of one column of a [`Table`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Column<'a> {
    /// Whole numbers.
    Integers(&'a [i64]),
    /// Numbers, with NaN where there is none.
    Floats(&'a [f64]),
    /// Microseconds since 1970 in UTC, with `i64::MIN` where there is no time.
    Times(&'a [i64]),
    /// Text, which is empty where there is none.
    Texts(&'a [&'a str]),
    /// Text that is stored once.
    Categories {
        /// Each row's place in `labels`. Any other number is a missing value.
        codes: &'a [i64],
        /// The different texts.
        labels: &'a [String],
    },
}

impl<'a> Column<'a> {
    fn len(self) -> usize {
        match self {
            Self::Integers(all) | Self::Times(all) | Self::Categories { codes: all, .. } => {
                all.len()
            }
            Self::Floats(all) => all.len(),
            Self::Texts(all) => all.len(),
        }
    }

    fn cell(self, row: usize) -> Cell<'a> {
        match self {
            Self::Integers(all) => Cell::Integer(all[row]),
            Self::Floats(all) => Cell::Float(all[row]),
            Self::Times(all) if all[row] == i64::MIN => Cell::Empty,
            Self::Times(all) => Cell::Time(all[row]),
            Self::Texts(all) => Cell::Text(all[row]),
            Self::Categories { codes, labels } => {
                let label = usize::try_from(codes[row]).ok().and_then(|code| labels.get(code));
                label.map_or(Cell::Empty, |label| Cell::Text(label))
            }
        }
    }
}

impl<'a> Table<'a> {
    /// A table with no columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column on the right. One of row labels may have an empty name.
    #[must_use]
    pub fn column(mut self, name: impl Into<String>, values: Column<'a>) -> Self {
        self.names.push(name.into());
        self.columns.push(values);
        self
    }

    /// Whether the table is known to be a matrix whose first column labels the rows, as a pivot
    /// table is. Otherwise that is detected.
    #[must_use]
    pub fn matrix(self, matrix: bool) -> Self {
        Self { matrix, ..self }
    }

    /// The table as CSV, for any method of the [`Reader`](crate::Reader) that takes a stream. It
    /// fails if the columns differ in length, or are more than 16,384.
    pub fn csv(&self) -> Result<impl Read + '_> {
        let count = self.columns.first().map_or(0, |column| column.len());
        if let Some(other) = self.columns.iter().find(|column| column.len() != count) {
            return Err(Error::mismatch(format!("{count} rows in every column"), other.len()));
        }
        if self.columns.len() > MAX_COLUMNS {
            let expected = format!("at most {MAX_COLUMNS} columns");
            return Err(Error::mismatch(expected, self.columns.len()));
        }
        let (mut names, mut rows) = (Some(&self.names), 0..count);
        Ok(render::lines(move |out| {
            if let Some(names) = names.take() {
                render::write_line(names.iter().map(|name| Cell::Text(name)), out);
            }
            let Some(row) = rows.next() else { return Ok(false) };
            render::write_line(self.columns.iter().map(|column| column.cell(row)), out);
            Ok(true)
        }))
    }

    pub(crate) fn origin(&self) -> Origin {
        if self.matrix { Origin::Matrix } else { Origin::Columns }
    }
}
