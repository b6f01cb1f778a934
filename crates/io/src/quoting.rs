//! How a name is written so that it reads back, and does nothing else.

use std::borrow::Cow;
use std::fmt::Write;

use crate::text::{is_comment, trim};

/// Characters that a terminal acts on, that reorder or break a line, or that XML forbids.
pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// A name as it stands in a community file or a message: bare if it is plain, and otherwise as a
/// JSON string. A plain name is not empty, has no control character, no blank at either end, and
/// no `"`, `#` or `<` in front.
///
/// ```
/// assert_eq!(nashnet_io::quote_name("Ada Lovelace"), "Ada Lovelace");
/// assert_eq!(nashnet_io::quote_name("#1\tfan"), r##""#1\tfan""##);
/// ```
pub fn quote_name(name: &str) -> Cow<'_, str> {
    let plain = !name.is_empty()
        && !name.starts_with(['"', '#', '<'])
        && trim(name).len() == name.len()
        && !name.contains(is_unsafe);
    if plain { Cow::Borrowed(name) } else { Cow::Owned(json_string(name)) }
}

/// A name as a cell between tabs: as [`quote_name`] gives it, and behind an apostrophe if a
/// spreadsheet would run it as a formula.
///
/// ```
/// assert_eq!(nashnet_io::tsv_cell("=1+1"), "'=1+1");
/// ```
#[doc(hidden)]
pub fn tsv_cell(name: &str) -> Cow<'_, str> {
    if needs_guard(name) { format!("'{}", quote_name(name)).into() } else { quote_name(name) }
}

pub(crate) fn json_string(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    out.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\r' => out.push_str("\\r"),
            // Writing to a string cannot fail.
            c if is_unsafe(c) => _ = write!(out, "\\u{:04x}", u32::from(c)),
            c => out.push(c),
        }
    }
    out.push('"');
    out
}

/// The value of the [`json_string`] at the start of some text, and the text after it.
pub(crate) fn unquote(text: &str) -> Option<(String, &str)> {
    let mut chars = text.strip_prefix('"')?.chars();
    let mut value = String::new();
    loop {
        value.push(match chars.next()? {
            '"' => return Some((value, chars.as_str())),
            '\\' => match chars.next()? {
                'n' => '\n',
                't' => '\t',
                'r' => '\r',
                'u' => {
                    let code =
                        (0..4).try_fold(0, |sum, _| Some(sum * 16 + chars.next()?.to_digit(16)?));
                    char::from_u32(code?)?
                }
                c @ ('"' | '\\' | '/') => c,
                _ => return None,
            },
            c => c,
        });
    }
}

/// Whether a spreadsheet would run a cell as a formula, or the cell looks already guarded.
fn needs_guard(name: &str) -> bool {
    let negative = name
        .strip_prefix('-')
        .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()));
    trim(name).starts_with(['=', '+', '-', '@', '\'']) && !negative
}

/// A name as a cell of a CSV file: in quotes if it needs them, and behind an apostrophe if a
/// spreadsheet would run it as a formula.
///
/// ```
/// assert_eq!(nashnet_io::csv_cell("Hopper, Grace"), "\"Hopper, Grace\"");
/// assert_eq!(nashnet_io::csv_cell("=1+1"), "'=1+1");
/// ```
pub fn csv_cell(name: &str) -> Cow<'_, str> {
    let cell = guard(name);
    if cell.contains([',', ';', '"', '#', '%'])
        || is_comment(&cell)
        || trim(&cell).len() < cell.len()
    {
        return format!("\"{}\"", cell.replace('"', "\"\"")).into();
    }
    cell
}

/// An apostrophe in front keeps a cell text.
fn guard(name: &str) -> Cow<'_, str> {
    if name.is_empty() || name.contains(is_unsafe) {
        Cow::Owned(format!("'{}", json_string(name)))
    } else if needs_guard(name) {
        Cow::Owned(format!("'{name}"))
    } else {
        Cow::Borrowed(name)
    }
}

/// The name that [`guard`] changed into this cell, if there is one.
pub(crate) fn unguard(cell: &str) -> Option<String> {
    let inner = cell.strip_prefix('\'')?;
    match unquote(inner) {
        Some((name, "")) => Some(name),
        _ => needs_guard(inner).then(|| inner.into()),
    }
}
