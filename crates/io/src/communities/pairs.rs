//! A node and its communities on each line, and how to tell that from one community a line.

use std::collections::HashSet;

use nashnet_graph::Cover;

use super::groups::{Groups, LINES, find, is_comment};
use super::table::{Columns, Table};
use super::{lines, vector};
use crate::error::{Error, Result};
use crate::format::CommunityFormat;
use crate::note::Topic;
use crate::reader::Reader;
use crate::table::comments::separator_hint;
use crate::table::row::Row;
use crate::text::trim;

/// Reads text that is lines, pairs or a vector. `comment` is the last one above it.
pub(super) fn read_any(
    body: &str,
    first: u64,
    comment: &str,
    format: Option<CommunityFormat>,
    options: &Reader,
    groups: &mut Groups<'_>,
) -> Result<()> {
    if format == Some(CommunityFormat::Lines) {
        return lines::read(body, first, groups);
    }
    let chosen = format.is_some() || options.community_column.is_some();
    if !chosen && let Some(labels) = vector::labels(groups.graph, body) {
        return groups.vector(labels);
    }
    let mut table = Table::new(groups.graph, body, first);
    table.find_header(comment, chosen, options)?;
    // What looks like a header may be a community, such as that of the nodes 0 and 1.
    let top = body.lines().next().filter(|line| !line.starts_with('\t'));
    let is_community = top.is_some_and(|line| lines::lists_nodes(groups.graph, line));
    if !chosen && (table.header.is_none() || is_community) && !fits_pairs(&table) {
        return lines::read(body, first, groups);
    }
    if !chosen && table.header.is_none() {
        let note =
            groups.notes.add(Topic::Format, "each line was read as a node and its community");
        note.advise(LINES, "reads each as one community");
    }
    read(&table, options, groups)
}

/// Whether a cover, written one community a line, might be taken for pairs or for a vector of
/// labels. It errs towards yes.
pub(crate) fn resembles_pairs(cover: &Cover) -> bool {
    let seconds: HashSet<_> = cover.communities().filter_map(|members| members.get(1)).collect();
    let partial = (0..cover.node_count() as u32).any(|node| cover.memberships(node).is_empty());
    let all = |test: fn(usize) -> bool| cover.communities().all(|members| test(members.len()));
    (partial && all(|size| size > 1) && few_labels(seconds.len(), cover.community_count()))
        || (all(|size| size == 1) && cover.overlapping_nodes().next().is_some())
}

fn few_labels(labels: usize, rows: usize) -> bool {
    rows >= 4 && 2 * labels <= rows
}

/// Whether rows with no header are better read as a node and its labels.
fn fits_pairs(table: &Table<'_>) -> bool {
    let graph = table.graph;
    let (mut listed, mut mentioned) = (Vec::new(), Vec::new());
    let (mut labels, mut rows, mut unknown_labels, mut wide) = (HashSet::new(), 0, 0, false);
    let mut all_known = true;
    for line in table.body.lines().filter(|l| !trim(l).is_empty() && !is_comment(graph, l)) {
        let mut count = 0;
        for name in lines::names(graph, line) {
            let node = find(graph, &name);
            mentioned.extend(node);
            all_known &= node.is_some();
            count += 1;
        }
        if count == 1 && all_known {
            return false;
        }
    }
    // Known names between tabs are lines if a table would split or unquote them differently.
    let quoted =
        || table.body.starts_with('"') || ["\t\"", "\n\""].iter().any(|q| table.body.contains(q));
    if all_known && table.body.contains('\t') && (table.delimiter != '\t' || quoted()) {
        return false;
    }
    for row in table.rows() {
        let Some(label) = labels_in(&row).next() else { return false };
        listed.extend(table.node(row.get(0)));
        unknown_labels += usize::from(table.node(label).is_none());
        wide |= labels_in(&row).count() > 1;
        labels.insert(label.to_owned());
        rows += 1;
    }
    let [listed, mentioned] = [listed, mentioned].map(|mut nodes: Vec<u32>| {
        nodes.sort_unstable();
        nodes.dedup();
        nodes.len()
    });
    let complete = rows > 0 && listed == graph.node_count();
    if all_known && mentioned == graph.node_count() {
        // A written community lists its nodes in order, so the last node never comes first.
        return complete && labels.len() < rows;
    }
    let known = 2 * listed > rows.min(graph.node_count());
    let foreign = !wide && unknown_labels == rows;
    complete || (known && (foreign || few_labels(labels.len(), rows)))
}

/// The labels in a row with no header. LFR puts spaces between them.
fn labels_in(row: &Row) -> impl Iterator<Item = &str> {
    let fields = row.fields().skip(1).filter(|field| !field.is_empty());
    fields.flat_map(|field| {
        let numbers = field.split(' ').all(|word| word.is_empty() || word.parse::<u64>().is_ok());
        field.split(move |c| numbers && c == ' ').filter(|label| !label.is_empty())
    })
}

fn read(table: &Table<'_>, options: &Reader, groups: &mut Groups<'_>) -> Result<()> {
    let Columns { node: node_column, label: label_column, paths } =
        table.columns(options, &mut groups.notes)?;
    let (mut next, mut vector) = (table.header.as_ref().map_or(0, Row::next_line), Vec::new());
    let by_number = node_column.is_some_and(|column| table.has_vertex_numbers(column));
    if by_number {
        let message =
            "Infomap's node_id was read as the number of a vertex in the graph's file, from 1";
        groups.notes.add(Topic::Names, message);
    }
    for row in table.data() {
        next = row.next_line();
        let label = label_column.map(|column| row.get(column));
        let Some(cell) = node_column.map(|column| row.get(column)) else {
            vector.extend(label.map(String::from));
            continue;
        };
        if label.is_none() && row.len() < 2 {
            return Err(Error::expected("a node and its community", cell).at(row.line));
        }
        let node = match table.node(cell) {
            _ if by_number => cell.parse::<u32>().ok().map(|number| number - 1),
            None => groups.node(cell, Some(row.line))?,
            node => node,
        };
        match (node, label) {
            (None, _) | (_, Some("")) => {}
            (Some(node), Some(path)) if paths => {
                groups.label(node, path.split(':').next().unwrap_or(path))
            }
            (Some(node), Some(label)) if label_column.is_some_and(|c| row.is_quoted(c)) => {
                groups.literal_label(node, label)
            }
            (Some(node), Some(label)) => groups.label(node, label),
            (Some(node), None) => labels_in(&row).for_each(|label| groups.label(node, label)),
        }
    }
    if node_column.is_none() {
        groups.vector(vector.iter().map(String::as_str))?;
    }
    // Rows stop at one that cannot be split.
    let unread = (table.first..).zip(table.body.lines()).find(|&(number, line)| {
        number >= next
            && !line.chars().all(|c| c == table.delimiter || c == '"' || c.is_whitespace())
            && !is_comment(table.graph, line)
            && separator_hint(line).is_none()
    });
    unread.map_or(Ok(()), |(number, line)| {
        Err(Error::expected("a node and its community, with every quote closed", line).at(number))
    })
}
