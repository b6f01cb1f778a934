//! The CSV that Neo4j's APOC exports: a row for each node, then one for each relationship, under
//! one header.

use super::document::Document;
use crate::assemble::Direction;
use crate::error::{Error, Result};
use crate::table::row::Row;
use crate::text::{HEAD, Text, is_comment};

const STRUCTURE: [&str; 3] = ["_id", "_start", "_end"];

/// How many lines may stand above the header.
const ABOVE: usize = 20;

/// The header, its delimiter, and the columns of [`STRUCTURE`].
fn header(head: &str) -> Option<(Row, char, [usize; 3])> {
    let mut lines = (1..).zip(head.lines().take(ABOVE));
    let (number, line) = lines.find(|line| line.1.to_ascii_lowercase().contains("_start"))?;
    [',', ';', '\t', '|'].into_iter().find_map(|delimiter| {
        let row = Row::all(line, number, delimiter, |_| false).next()?;
        let [id, start, end] =
            STRUCTURE.map(|name| row.fields().position(|field| field.eq_ignore_ascii_case(name)));
        Some((row, delimiter, [id?, start?, end?]))
    })
}

pub(super) fn resembles(head: &str) -> bool {
    header(head).is_some()
}

pub(super) fn read(text: &mut Text<'_>, document: &mut Document<'_>) -> Result<()> {
    let (names, delimiter, structure) = header(text.ahead(HEAD)?)
        .ok_or_else(|| Error::mismatch("the columns _id, _start and _end", "others"))?;
    text.skip_to(names.next_line())?;
    document.directed = Some(true);
    let mut row = Row::default();
    while let Some((line, content)) = text.next_line()? {
        if is_comment(content) {
            continue;
        }
        row.start(line, content, delimiter)?;
        row.finish(text, delimiter)?;
        if row.len() > names.len() {
            return Err(Error::mismatch(format!("{} fields", names.len()), row.len()).at(line));
        }
        let cells = (0..).zip(names.fields().zip(row.fields()));
        let properties = cells
            .filter(|(column, cell)| !(cell.1.is_empty() || structure.contains(column)))
            .map(|cell| cell.1);
        match structure.map(|column| row.get(column)) {
            ["", "", ""] if row.len() == 0 => {}
            [id, "", ""] if !id.is_empty() => {
                let node = document.node(id).map_err(|error| error.at(line))?;
                properties
                    .for_each(|(name, value)| _ = document.columns.set(Some(node), name, value));
            }
            [_, from, to] if !from.is_empty() && !to.is_empty() => {
                let (from, to) = (document.mention(from, line)?, document.mention(to, line)?);
                let edge = Some(document.edge_count());
                properties
                    .for_each(|(name, value)| document.edge_attribute(edge, name, value, line));
                document.edge(from, to, Direction::Unstated);
            }
            _ => return Err(Error::mismatch("an _id, or a _start and an _end", "neither").at(line)),
        }
    }
    Ok(())
}
