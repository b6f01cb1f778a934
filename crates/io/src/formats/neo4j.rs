//! The CSV that Neo4j's APOC exports: a row for each node, then one for each relationship, under
//! one header. The columns left of `_start` are the nodes', and the others the relationships'.

use super::document::Document;
use crate::assemble::Direction;
use crate::error::{Error, Result};
use crate::table::row::Row;
use crate::text::{Text, trim};

const STRUCTURE: [&str; 3] = ["_id", "_start", "_end"];

/// The header, its delimiter, and the columns of [`STRUCTURE`].
fn header(head: &str) -> Option<(Row, char, [usize; 3])> {
    let line = head.lines().next().filter(|line| line.contains("_start"))?;
    [',', ';', '\t', '|'].into_iter().find_map(|delimiter| {
        let row = Row::all(line, 1, delimiter, |_| false).next()?;
        let [id, start, end] = STRUCTURE.map(|name| row.fields().position(|field| field == name));
        Some((row, delimiter, [id?, start?, end?])).filter(|_| id < start)
    })
}

pub(super) fn resembles(head: &str) -> bool {
    header(head).is_some()
}

pub(super) fn read(text: &mut Text<'_>, document: &mut Document<'_>) -> Result<()> {
    let first = text.next_line()?.map_or("", |line| line.1);
    let (names, delimiter, [id, start, end]) = header(first)
        .ok_or_else(|| Error::expected("the columns _id, _start and _end", trim(first)).at(1))?;
    document.directed = Some(true);
    let mut row = Row::default();
    while let Some((line, content)) = text.next_line()? {
        row.start(line, content, delimiter)?;
        row.finish(text, delimiter)?;
        if row.len() > names.len() {
            return Err(Error::mismatch(format!("{} fields", names.len()), row.len()).at(line));
        }
        let cells = names.fields().zip(row.fields());
        let properties =
            cells.filter(|(name, value)| !(value.is_empty() || STRUCTURE.contains(name)));
        match [id, start, end].map(|column| row.get(column)) {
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
