//! Names and numbers as they appear in a picture.

use nashnet_graph::{Cover, Graph};

/// The text with each character that XML forbids, or that would reorder or hide its neighbours,
/// written out as `\u{..}`.
pub(crate) fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders || matches!(c, '\u{fffe}' | '\u{ffff}') {
            shown.extend(c.escape_unicode());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The text as the content of an XML or HTML element.
pub(crate) fn escape(text: &str) -> String {
    visible(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// About how wide Helvetica sets the text. The viewer's font is unknown, so this errs wide.
pub(crate) fn width(text: &str, size: f64) -> f64 {
    let ems = |c| match c {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | ' ' | '|' => 0.29,
        'f' | 't' | 'r' | '(' | ')' | '-' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.9,
        'A'..='Z' => 0.71,
        '\u{2e80}'.. => 1.0,
        _ => 0.58,
    };
    visible(text).chars().map(ems).sum::<f64>() * size
}

/// The value to `digits` significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    let near = format!("{value:.*e}", digits - 1).parse().ok();
    near.filter(|near: &f64| near.is_finite()).unwrap_or(value)
}

/// A number to `digits` significant digits, without trailing zeros, and with an exponent only
/// where it is very large or small.
pub(crate) fn number(value: f64, digits: usize) -> String {
    let rounded = rounded(value, digits);
    let size = rounded.abs();
    let text = if size == 0.0 || (1e-4..1e7).contains(&size) {
        format!("{size}")
    } else {
        format!("{size:e}")
    };
    if rounded < 0.0 { format!("\u{2212}{text}") } else { text }
}

/// A name cut to what fits beside a mark. Its tooltip has all of it.
pub(crate) fn short(name: &str) -> String {
    at_most(name, 24)
}

/// The text, cut to a number of characters.
pub(crate) fn at_most(text: &str, length: usize) -> String {
    match text.chars().nth(length) {
        Some(_) => text.chars().take(length - 1).chain(['\u{2026}']).collect(),
        None => text.to_owned(),
    }
}

/// The room to leave for text that must not be cut. Bold DejaVu Sans, which stands in for Helvetica
/// on many systems, is this much wider.
pub(crate) fn room(text: &str, size: f64) -> f64 {
    1.25 * width(text, size)
}

/// The text in lines that need no more [`room`] than `most`, broken after a space where it has one.
pub(crate) fn wrapped(text: &str, size: f64, most: f64) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for c in text.chars() {
        line.push(c);
        if c != ' ' && room(&line, size) > most {
            let last = line.len() - c.len_utf8();
            let rest = line.split_off(line.rfind(' ').map_or(last, |space| space + 1));
            lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
        }
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}

/// A count with its thousands set apart.
pub(crate) fn thousands(count: usize) -> String {
    match count / 1000 {
        0 => count.to_string(),
        more => format!("{},{:03}", thousands(more), count % 1000),
    }
}

/// A count and its noun: "1 node", "1,200 communities".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{} {stem}ies", thousands(count)),
        (_, None) => format!("{} {noun}s", thousands(count)),
    }
}

/// A key that sorts names as people do: "W2" before "W10".
pub(crate) fn natural(name: &str) -> (String, usize, String) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.to_owned(), name.len(), name.to_owned())
}

/// The sizes of a graph and its cover, as a sentence.
pub(crate) fn summary(graph: &Graph, cover: &Cover) -> String {
    format!(
        "{}, {} and {}.",
        counted(graph.node_count(), "node"),
        counted(graph.edge_count(), if graph.is_directed() { "arc" } else { "edge" }),
        counted(cover.community_count(), "community"),
    )
}
