//! The values of one column as cells.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::pages::Pages;
use super::{damaged, failure};
use crate::error::Result;
use crate::text::render::Cell;

const DAY: i64 = 86_400_000_000;

pub(super) fn is_readable(column: &ColumnDescriptor) -> bool {
    column.max_rep_level() == 0 && column.logical_type_ref() != Some(&LogicalType::Float16)
}

/// What a stored number or string of bytes stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    /// A number with so many digits after the point.
    Decimal(i32),
    /// A time since 1970, with the microseconds in its unit as a fraction.
    Time(i64, i64),
    Uuid,
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(time)), _) => match time.unit {
                TimeUnit::MILLIS => Self::Time(1000, 1),
                TimeUnit::MICROS => Self::Time(1, 1),
                TimeUnit::NANOS => Self::Time(1, 1000),
            },
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Time(1000, 1),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Time(1, 1),
            (_, ConvertedType::DATE) => Self::Time(DAY, 1),
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale()),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Plain,
        }
    }

    /// `unsigned` is the same bits without a sign.
    fn write_number(self, number: i64, unsigned: u64, out: &mut Vec<u8>) {
        match self {
            Self::Unsigned => Cell::Text(&unsigned.to_string()).write(out),
            Self::Decimal(scale) => write_decimal(number.into(), scale, out),
            Self::Time(times, by) => {
                Cell::Time(number.saturating_mul(times).div_euclid(by)).write(out)
            }
            Self::Plain | Self::Uuid => Cell::Integer(number).write(out),
        }
    }

    /// Bytes that are no text are written as hexadecimal digits.
    fn write_bytes(self, bytes: &[u8], out: &mut Vec<u8>) {
        match (self, str::from_utf8(bytes)) {
            (Self::Decimal(scale), _) if (1..=16).contains(&bytes.len()) => {
                let first = i128::from(bytes[0].cast_signed());
                let digits =
                    bytes[1..].iter().fold(first, |sum, &byte| sum << 8 | i128::from(byte));
                write_decimal(digits, scale, out);
            }
            (Self::Plain, Ok(text)) => Cell::Text(text).write(out),
            _ => {
                for (place, byte) in bytes.iter().enumerate() {
                    let dash = matches!((self, place), (Self::Uuid, 4 | 6 | 8 | 10));
                    out.extend(dash.then_some(b'-'));
                    out.extend([byte >> 4, byte & 15].map(|n| b"0123456789abcdef"[usize::from(n)]));
                }
            }
        }
    }
}

fn write_decimal(digits: i128, scale: i32, out: &mut Vec<u8>) {
    match scale {
        0 => Cell::Text(&digits.to_string()).write(out),
        _ => Cell::Float(digits as f64 / 10_f64.powi(scale)).write(out),
    }
}

/// Appends the next cell.
type Writer = Box<dyn FnMut(&mut Vec<u8>) -> Result<()>>;

pub(super) struct Column(Writer);

impl Column {
    /// Numbers are decoded `batch` at a time. Strings are not, since each may be long.
    pub(super) fn new(column: ColumnDescPtr, pages: Pages, batch: usize) -> Self {
        let (meaning, present) = (Meaning::of(&column), column.max_def_level());
        Self(match get_column_reader(column, Box::new(pages)) {
            ColumnReader::BoolColumnReader(reader) => {
                writer(reader, present, batch, |&yes, out| Cell::Integer(yes.into()).write(out))
            }
            ColumnReader::Int32ColumnReader(reader) => {
                writer(reader, present, batch, move |&n, out| {
                    meaning.write_number(n.into(), n.cast_unsigned().into(), out);
                })
            }
            ColumnReader::Int64ColumnReader(reader) => {
                writer(reader, present, batch, move |&n, out| {
                    meaning.write_number(n, n.cast_unsigned(), out);
                })
            }
            ColumnReader::Int96ColumnReader(reader) => {
                writer(reader, present, batch, |time, out| Cell::Time(time.to_micros()).write(out))
            }
            ColumnReader::FloatColumnReader(reader) => {
                writer(reader, present, batch, |&x, out| Cell::Float(x.into()).write(out))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                writer(reader, present, batch, |&x, out| Cell::Float(x).write(out))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                writer(reader, present, 1, move |bytes, out| meaning.write_bytes(bytes.data(), out))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                writer(reader, present, 1, move |bytes, out| meaning.write_bytes(bytes.data(), out))
            }
        })
    }

    pub(super) fn write_next(&mut self, out: &mut Vec<u8>) -> Result<()> {
        self.0(out)
    }
}

/// `present` is the definition level of a row that has a value.
fn writer<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    present: i16,
    batch: usize,
    write: impl Fn(&T::T, &mut Vec<u8>) + 'static,
) -> Writer {
    let (mut levels, mut values, mut rows, mut used) = (Vec::new(), Vec::new(), 0..0, 0);
    Box::new(move |out| {
        if rows.is_empty() {
            levels.clear();
            values.clear();
            let read = reader.read_records(batch, Some(&mut levels), None, &mut values);
            (rows, used) = (0..read.map_err(failure)?.0, 0);
        }
        let short = || damaged("a column has too few values");
        let row = rows.next().ok_or_else(short)?;
        if levels.get(row).is_none_or(|&level| level == present) {
            write(values.get(used).ok_or_else(short)?, out);
            used += 1;
        }
        Ok(())
    })
}
