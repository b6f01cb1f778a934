//! Telling the formats apart by their first lines.

use super::matrix_market::{is_banner, starts_with_sizes};
use super::signature::is_json;
use super::{foreign, gml, metis, neo4j, pajek};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::text::render::Origin;
use crate::text::{Text, content, is_comment, starts_with, trim};

/// The chosen format, or else the one that the content shows. Any table is an edge list here.
/// Nothing is consumed.
pub(super) fn format(text: &mut Text<'_>, options: &Reader) -> Result<Format> {
    if let Some(format) = options.format {
        return Ok(format);
    }
    if text.origin != Origin::Text {
        return Ok(Format::EdgeList);
    }
    let size = text.head_size()?;
    let length = text.ahead(size)?.len();
    let (head, whole) = (text.rest(), text.ends_after(length));
    let tabular = options.delimiter.is_some()
        || options.header.is_some()
        || options.source_column.is_some()
        || options.target_column.is_some();
    if let Some(format) = marked(head).filter(|&format| !(tabular && format == Format::Neo4j)) {
        Ok(format)
    } else if !tabular && is_json(past_comments(head)) {
        Ok(Format::Json)
    } else if let Some(kind) = foreign::kind(head).filter(|_| !tabular) {
        let message = format!(
            "this looks like {kind}, which is not read; save it as an edge list, GML or GraphML"
        );
        Err(Error::unsupported(message)
            .advise(&[Setting::Format(Format::EdgeList)], "reads it if it is an edge list"))
    } else if !tabular && metis::resembles(head, whole) {
        Ok(Format::Metis)
    } else if !tabular && options.weight_column.is_none() && starts_with_sizes(head, whole) {
        Ok(Format::MatrixMarket)
    } else {
        Ok(Format::EdgeList)
    }
}

fn past_comments(head: &str) -> &str {
    let above =
        head.split_inclusive('\n').take_while(|line| is_comment(line) || trim(line).is_empty());
    &head[above.map(str::len).sum()..]
}

/// The format of a file that starts with its own signature.
pub(crate) fn marked(head: &str) -> Option<Format> {
    let head = trim(head);
    let root = head.strip_prefix('<').map(|tag| tag.split([' ', '\t', '\n', '>']).next());
    let root = root.flatten().and_then(|name| name.rsplit(':').next()).unwrap_or_default();
    if ["<?xml", "<!--", "<!doctype", "<html"].iter().any(|start| starts_with(head, start))
        || (matches!(root, "graphml" | "gexf") && !head.starts_with("<http"))
    {
        // The XML reader follows the root element, whichever of the two this is.
        let position = |name| head.find(name).unwrap_or(usize::MAX);
        Some(if position("<gexf") < position("<graphml") { Format::Gexf } else { Format::GraphMl })
    } else if head.lines().take(20).any(is_banner) {
        Some(Format::MatrixMarket)
    } else if neo4j::resembles(head) {
        Some(Format::Neo4j)
    } else if content(head).take(20).enumerate().any(pajek::is_opening) {
        Some(Format::Pajek)
    } else {
        gml::resembles(head).then_some(Format::Gml)
    }
}
