//! One sheet of an Excel workbook as CSV, with a line for each of its rows.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader as _, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::render::Cell;
use crate::error::{Error, Result, shown};
use crate::limits::{Limits, MAX_COLUMNS};
use crate::note::{Notes, Topic};
use crate::reader::Reader;
use crate::setting::Setting;
use crate::time;
use crate::vocabulary::key;

/// The most rows that a sheet has.
const MAX_ROWS: u32 = 1 << 20;

/// What a sheet of edges has in its name, as in the workbooks of NodeXL and Kumu.
const EDGES: [&str; 4] = ["edge", "link", "connection", "relation"];

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// `None` if the file is some other zip archive.
pub(super) fn open(file: &[u8], options: &Reader, notes: &mut Notes) -> Result<Option<Vec<u8>>> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(file)) else { return Ok(None) };
    if archive.index_for_name("xl/workbook.xml").is_none() {
        return Ok(None);
    }
    check_expansion(&mut archive, file.len() as u64, options.limits)?;
    let mut workbook = Xlsx::new(Cursor::new(file)).map_err(damaged)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<_> = sheets.iter().take(20).map(|sheet| shown(&sheet.name)).collect();
    let names = names.join(", ");
    if let Some(chosen) = &options.sheet {
        let by_name = sheets.iter().find(|sheet| sheet.name.eq_ignore_ascii_case(chosen));
        let by_number = || sheets.get(chosen.parse::<usize>().ok()?.checked_sub(1)?);
        let sheet = by_name.or_else(by_number).ok_or_else(|| {
            Error::option(format!("there is no sheet {chosen:?}; the sheets are {names}"))
        })?;
        return render(&mut workbook, &sheet.name, file.len() as u64, options.limits).map(Some);
    }
    let of_edges = |name: &str| EDGES.iter().any(|word| key(name).contains(word));
    sheets.sort_by_key(|sheet| (sheet.visible != SheetVisible::Visible, !of_edges(&sheet.name)));
    // Each is read only if all before it are empty, but sheets may share one large part.
    for sheet in sheets.iter().take(20) {
        let text = render(&mut workbook, &sheet.name, file.len() as u64, options.limits)?;
        if text.is_empty() {
            continue;
        }
        if sheets.len() > 1 {
            let message = format!("read the sheet {} of {names}", shown(&sheet.name));
            notes.add(Topic::Skipped, message).advise(&[Setting::Sheet], "chooses another");
        }
        return Ok(Some(text));
    }
    Ok(Some(Vec::new()))
}

/// calamine holds a workbook's strings and styles in memory, so each part is first decompressed to
/// nowhere. A tag counts as much as is kept for it.
fn check_expansion(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    packed: u64,
    limits: Limits,
) -> Result<()> {
    let (mut size, mut buffer) = (0, vec![0; 1 << 16]);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        let path = String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase();
        let per_tag = match path.rsplit(['/', '\\']).next().unwrap_or_default() {
            name if name.ends_with("styles.xml") => 512,
            name if name.starts_with("sheet") && !name.contains("strings") => 0,
            _ => 32,
        };
        while let count @ 1.. = part.read(&mut buffer).map_err(damaged)? {
            size += (count + per_tag * memchr::memchr_iter(b'<', &buffer[..count]).count()) as u64;
            limits.check_decompressed(size, packed)?;
        }
    }
    Ok(())
}

/// The table may start in any column.
fn render(
    workbook: &mut Workbook<'_>,
    sheet: &str,
    packed: u64,
    limits: Limits,
) -> Result<Vec<u8>> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut text, mut starts, mut margin) = (Vec::new(), Vec::new(), u32::MAX);
    let mut last = None;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if matches!(cell.get_value(), DataRef::Empty) {
            continue;
        } else if row >= MAX_ROWS || column as usize >= MAX_COLUMNS || last >= Some((row, column)) {
            return Err(damaged("a cell is out of place").at(u64::from(row) + 1));
        }
        let (above, left) = last.unwrap_or_default();
        text.resize(text.len() + (row - above) as usize, b'\n');
        let starts_row = last.is_none() || row > above;
        starts.extend(starts_row.then_some(text.len()));
        text.resize(text.len() + (column - if starts_row { 0 } else { left }) as usize, b',');
        write(cell.get_value(), &mut text);
        limits.check_decompressed(text.len() as u64, packed)?;
        (last, margin) = (Some((row, column)), margin.min(column));
    }
    let mut from = 0;
    let mut kept = Vec::with_capacity(text.len());
    for start in starts {
        kept.extend_from_slice(&text[from..start]);
        from = start + margin as usize;
    }
    kept.extend_from_slice(&text[from..]);
    Ok(kept)
}

/// A sheet has one kind of number, and its text is read as in a CSV file saved from it.
fn write(value: &DataRef<'_>, out: &mut Vec<u8>) {
    let text = |text: &str, out: &mut Vec<u8>| match crate::cell::is_na(text.trim()) {
        true => out.extend_from_slice(text.as_bytes()),
        false => Cell::Text(text.trim()).write(out),
    };
    match value {
        DataRef::Int(number) => Cell::Integer(*number).write(out),
        DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e18 => {
            Cell::Integer(*number as i64).write(out);
        }
        DataRef::Float(number) => Cell::Float(*number).write(out),
        DataRef::Bool(yes) => Cell::Integer((*yes).into()).write(out),
        DataRef::SharedString(value) => text(value, out),
        DataRef::String(value) | DataRef::DateTimeIso(value) | DataRef::DurationIso(value) => {
            text(value, out);
        }
        DataRef::DateTime(date) if date.is_duration() => Cell::Float(date.as_f64()).write(out),
        DataRef::DateTime(date) => {
            let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
            let days = time::day_number(year.into(), month.into(), day.into()).unwrap_or_default();
            let minutes = (days as i64 * 24 + i64::from(hour)) * 60 + i64::from(minute);
            let millis = (minutes * 60 + i64::from(second)) * 1000 + i64::from(milli);
            Cell::Time(millis * 1000).write(out);
        }
        DataRef::Error(error) => out.extend_from_slice(error.to_string().as_bytes()),
        DataRef::Empty => {}
    }
}

fn damaged(cause: impl ToString) -> Error {
    Error::mismatch("a whole workbook", format!("a damaged or cut one ({})", cause.to_string()))
}
