//! Community files, read against a graph.

mod attribute;
pub(crate) mod groups;
#[cfg(feature = "json")]
mod json;
mod lines;
mod pairs;
mod table;
mod vector;

use nashnet_graph::{Cover, Graph};

use crate::error::Result;
use crate::format::{CommunityFormat, Format};
use crate::formats::detect::marked;
use crate::formats::signature::{is_json, json_value_of};
use crate::limits::Limits;
use crate::note::{Loaded, Notes};
use crate::reader::Reader;
use crate::table::comments::uncommented;
use crate::text::{HEAD, Text, trim};
use groups::{Groups, Strangers, is_comment};
use lines::lists_nodes;
pub(crate) use pairs::resembles_pairs;

/// Comments that settle the format. They are written only where the content would mislead.
pub(crate) const LINES_MARK: &str = "one community a line";
pub(crate) const PAIRS_MARK: &str = "one node a line";

pub(crate) fn read(
    mut text: Text<'_>,
    options: &Reader,
    graph: &Graph,
    strangers: Strangers,
) -> Result<Loaded<Cover>> {
    // One line may list every node of the graph.
    if text.limits.line == Limits::new().line {
        text.limits.line += graph.node_count().saturating_mul(256);
    }
    let mut groups = Groups::new(graph, strangers, options);
    let (mut format, mut comment) = (options.community_format, String::new());
    loop {
        let line = text.lines_ahead(1)?;
        if line.is_empty() || !(trim(line).is_empty() || is_comment(graph, line)) {
            break;
        }
        match line.trim_matches(['#', ' ', '.', '\n']) {
            LINES_MARK => format = format.or(Some(CommunityFormat::Lines)),
            PAIRS_MARK => format = format.or(Some(CommunityFormat::Pairs)),
            _ if trim(line).is_empty() => {}
            _ => uncommented(line).clone_into(&mut comment),
        }
        text.next_line()?;
    }
    let head = text.ahead(HEAD)?;
    let open =
        format.is_none() && !head.starts_with("node,community\n") && !lists_nodes(graph, head);
    let numbers =
        |text: &str| text.split(',').take(2).all(|item| trim(item).parse::<f64>().is_ok());
    let vector = head.trim_start().strip_prefix('[').is_some_and(numbers);
    let json = format == Some(CommunityFormat::Json) || (open && (vector || is_json(head)));
    let objects = |nodes: &str| nodes[1..].trim_start().starts_with('{');
    let document = match format {
        Some(CommunityFormat::GraphMl) => Some(Format::GraphMl),
        Some(CommunityFormat::Gexf) => Some(Format::Gexf),
        _ if json => json_value_of(head, "nodes")
            .or_else(|| json_value_of(head, "items"))
            .filter(|nodes| objects(nodes))
            .map(|_| Format::Json),
        _ => marked(head).filter(|&found| open && found != Format::MatrixMarket),
    };
    if let Some(document) = document {
        attribute::read(text, document, options, &mut groups)?;
        return groups.finish(Notes::default());
    }
    match json {
        #[cfg(feature = "json")]
        true => json::read(&mut text, options, &mut groups)?,
        #[cfg(not(feature = "json"))]
        true => {
            return Err(crate::error::Error::unsupported("nashnet-io was built without `json`"));
        }
        false => {
            let (first, mut body) = (text.line(), String::new());
            while let Some((_, line)) = text.next_line()? {
                body.extend([line, "\n"]);
            }
            pairs::read_any(&body, first, &comment, format, options, &mut groups)?;
        }
    }
    groups.finish(text.notes())
}
