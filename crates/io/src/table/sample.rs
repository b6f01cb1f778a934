//! The first rows of a table, from which its layout is decided.

use super::comments::{Stated, Tags, separator_hint, tag, uncommented};
use super::delimiter;
use super::row::{Row, usual_width};
use crate::error::Result;
use crate::number::is_number;
use crate::reader::Reader;
use crate::text::render::Origin;
use crate::text::{Text, is_comment, trim};
use crate::vocabulary::{self, twins};

/// How many rows the decision rests on.
const ROWS: usize = 1000;

pub(super) struct Sample {
    pub(super) origin: Origin,
    pub(super) stated: Stated,
    pub(super) delimiter: char,
    pub(super) tags: Tags,
    /// The last comment above the rows, split as they are. It may name the columns.
    pub(super) comment: Option<Row>,
    /// The first lines that are not comments, as they are written.
    pub(super) lines: Vec<String>,
    pub(super) rows: Vec<Row>,
    /// Whether the file has no other rows.
    pub(super) whole: bool,
}

impl Sample {
    /// Consumes nothing but comments.
    pub(super) fn take(text: &mut Text<'_>, options: &Reader) -> Result<Self> {
        let (mut stated, mut delimiter, mut comment) = (Stated::default(), options.delimiter, None);
        loop {
            let (number, line) = (text.line(), text.lines_ahead(1)?);
            if let Some(hint) = separator_hint(line) {
                delimiter.get_or_insert(hint);
            } else if is_comment(line) && tag(line).is_none() {
                stated.read(line);
                comment = Some((number, line.to_owned()));
            } else if line.is_empty() || !trim(line).is_empty() {
                break;
            }
            text.next_line()?;
        }
        let (first, size) = (text.line(), text.head_size()?);
        let length = text.lines_ahead(size)?.len();
        let (head, whole) = (&text.rest()[..length], text.ends_after(length));
        let numbered = || (first..).zip(head.lines()).filter(|line| !trim(line.1).is_empty());
        for (number, line) in numbered().take_while(|line| is_comment(line.1)) {
            stated.read(line);
            comment = Some((number, line.to_owned()));
        }
        let rows = |delimiter, skip: fn(&str) -> bool| -> Vec<Row> {
            Row::all(head, first, delimiter, skip).take(ROWS).collect()
        };
        let untagged: fn(&str) -> bool = |line| tag(line).is_none();
        let lines = numbered().map(|line| line.1).filter(|line| !is_comment(line));
        let lines: Vec<_> = lines.take(ROWS).map(String::from).collect();
        let skip = if lines.is_empty() { untagged } else { is_comment };
        let delimiter =
            delimiter.unwrap_or_else(|| delimiter::find(options.format, |d| rows(d, skip)));

        let (mut plain, mut tagged) = (rows(delimiter, is_comment), rows(delimiter, untagged));
        let whole = whole && plain.len().max(tagged.len()) < ROWS;
        let width = usual_width(if plain.is_empty() { &tagged } else { &plain });
        let mut comment = comment.and_then(|(number, line)| {
            Row::all(uncommented(&line), number, delimiter, |_| false).next()
        });
        let heading = comment.as_ref().filter(|row| names_ends(row, &plain)).map(|row| row.line);
        tagged.retain(|row| Some(row.line) != heading);
        let tags = Tags::new(&plain, &tagged, options.comments);
        tagged.retain(|row| row.len() == width && tags.is_data(row));
        comment.take_if(|comment| tagged.first().is_some_and(|row| row.line <= comment.line));
        plain.append(&mut tagged);
        plain.sort_by_key(|row| row.line);
        Ok(Self {
            origin: text.origin,
            stated,
            delimiter,
            tags,
            comment,
            lines,
            rows: plain,
            whole,
        })
    }

    /// The commonest number of fields in a row.
    pub(super) fn width(&self) -> usize {
        usual_width(&self.rows)
    }
}

/// Whether a comment names the ends of the edges below it, as those of SNAP, STRING and BioGRID do.
pub(super) fn names_ends(comment: &Row, rows: &[Row]) -> bool {
    let is_node = |name| rows.iter().any(|row| row.get(0) == name || row.get(1) == name);
    let keys = comment.keys();
    let paired = keys.windows(2).any(|pair| twins(&pair[0], &pair[1]).is_some());
    !comment.fields().any(is_number)
        && (vocabulary::names_both_ends(&keys) || (paired && !is_node(comment.get(1))))
}
