//! Rows of a node, a tag and perhaps a count.

use nashnet_graph::{Attribute, Graph};

use super::cells::Cells;
use super::rows::{Names, Rows, node};
use crate::error::{Error, Result};
use crate::note::{Loaded, Topic};
use crate::number::{self, is_number};
use crate::reader::Reader;
use crate::text::Text;
use crate::vocabulary::{self, NODE_COLUMNS, key, rank};

pub(super) fn read(
    text: Text<'_>,
    options: &Reader,
    graph: Graph,
    name: &str,
) -> Result<Loaded<Graph>> {
    let (mut rows, mut names) = (Rows::new(text, &graph)?, Names::new(options));
    let (mut tags, mut counts, mut doubtful) = (Cells::default(), Vec::new(), None);
    let mut more = rows.advance(&graph)?;
    let (first, named) = (rows.row.get(0), named_columns(&rows.row.keys()));
    let is_worded =
        node(&graph, first).is_none() && !is_number(first) && !is_number(rows.row.get(2));
    if named.is_some() || is_worded {
        let certain =
            named.is_some() || rows.row.len() == 3 || vocabulary::may_name_nodes(&key(first));
        doubtful = (more && !certain).then_some(rows.row.line);
        more = rows.advance(&graph)?;
    }
    let [of_node, of_tag, of_count] = named.unwrap_or([0, 1, 2]);
    while more {
        let row = &rows.row;
        let mut add = || {
            if named.is_none() && row.len() > 3 {
                let found = format!("{} fields", row.len());
                return Err(Error::mismatch("a node, a tag and perhaps a count", found));
            }
            let node = names.number(&graph, row.get(of_node))?;
            if !row.get(of_tag).is_empty() {
                tags.push(node, row.get(of_tag));
                counts.push(count(row.get(of_count))?);
            }
            Ok(())
        };
        add().map_err(|error| error.at(row.line))?;
        more = rows.advance(&graph)?;
    }
    let mut notes = rows.notes();
    if let Some(line) = doubtful {
        notes.add(Topic::Header, format!("line {line} was read as a header"));
    }
    let graph = names.join(graph, options, &mut notes)?;
    if counts.is_empty() {
        return Err(Error::mismatch("rows of a node and a tag", "no tag"));
    }
    let entries = tags.iter().zip(counts).map(|((node, tag), count)| (node, tag, count));
    let entries = entries.filter(|entry| graph.nodes().contains(&entry.0));
    let tags = Attribute::tags(name, graph.node_count(), entries)?;
    Ok(Loaded::new(graph.with_attribute(tags)?, notes, None))
}

/// The columns of the node, the tag and the count, if a header names the first two. A third column is
/// the count whatever its name, and otherwise one past the end stands for none.
fn named_columns(keys: &[String]) -> Option<[usize; 3]> {
    let find = |words| (0..keys.len()).filter_map(|c| Some((rank(words, &keys[c])?, c))).min();
    let (node, tag) = (find(NODE_COLUMNS)?.1, find("tag word term token keyword")?.1);
    let is_count = |&column: &usize| {
        ![node, tag].contains(&column)
            && (keys.len() == 3 || vocabulary::weight(&keys[column]).is_some())
    };
    Some([node, tag, (0..keys.len()).find(is_count).unwrap_or(keys.len())])
}

fn count(cell: &str) -> Result<f32> {
    let count = if cell.is_empty() { Some(1.0) } else { number::parse(cell, false) };
    let count =
        count.map(|count| count as f32).filter(|count| (0.0..f32::INFINITY).contains(count));
    count.ok_or_else(|| Error::expected("a count that is finite, and zero or more", cell))
}
