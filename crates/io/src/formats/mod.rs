//! Choosing the reader for a graph.

pub(crate) mod attributes;
pub(crate) mod detect;
pub(crate) mod document;
mod entities;
mod foreign;
mod gml;
#[cfg(feature = "json")]
mod json;
mod matrix_market;
mod metis;
mod naming;
mod neo4j;
mod pajek;
pub(crate) mod signature;
mod weights;
#[cfg(feature = "xml")]
mod xml;

use nashnet_graph::Graph;

use crate::error::{Error, Result};
use crate::format::Format;
use crate::note::Loaded;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::table;
use crate::table::records::Records;
use crate::text::Text;
use attributes::Purpose;
use document::Document;

pub(crate) fn read(mut text: Text<'_>, options: &Reader) -> Result<Loaded<Graph>> {
    let format = detect::format(&mut text, options)?;
    if !has_columns(format) {
        refuse_columns(format, options)?;
    }
    match format {
        Format::Metis => metis::read(text, options),
        Format::MatrixMarket => matrix_market::read(text, options),
        Format::Gml
        | Format::GraphMl
        | Format::Gexf
        | Format::Pajek
        | Format::Json
        | Format::Neo4j => document(text, format, options, Purpose::Graph)?.into_graph(),
        _ => table::graph(text, None, options),
    }
}

/// Reads one of the formats in which nodes have attributes.
pub(crate) fn document<'a>(
    mut text: Text<'_>,
    format: Format,
    options: &'a Reader,
    purpose: Purpose,
) -> Result<Document<'a>> {
    let mut document = Document::new(options, purpose, format);
    match format {
        Format::Gml => gml::read(&mut text, &mut document)?,
        Format::Pajek => pajek::read(&mut text, &mut document)?,
        Format::Neo4j => neo4j::read(&mut text, &mut document)?,
        #[cfg(feature = "xml")]
        Format::GraphMl | Format::Gexf => xml::read(&mut text, &mut document)?,
        #[cfg(feature = "json")]
        Format::Json => json::read(&mut text, &mut document)?,
        _ => {
            let feature = if format == Format::Json { "json" } else { "xml" };
            return Err(Error::unsupported(format!(
                "this is {format}, and nashnet-io was built without `{feature}`"
            )));
        }
    }
    document.notes.append(text.notes());
    Ok(document)
}

/// The rows of a format that has one edge on each. With `timed`, each must have a time.
pub(crate) fn records<'a>(
    mut text: Text<'a>,
    options: &Reader,
    timed: bool,
) -> Result<Records<'a>> {
    if options.wanted.layer_column.is_some() {
        let error = Error::option("layers are read only into a whole graph, and not row by row");
        return Err(error.advise(&[Setting::LayerColumn], "has no meaning here"));
    }
    match detect::format(&mut text, options)? {
        format if has_columns(format) => table::records(text, options, timed),
        format => Err(table::not_edges(format)),
    }
}

fn has_columns(format: Format) -> bool {
    matches!(format, Format::EdgeList | Format::Csv | Format::Tsv)
}

/// An option that chooses something which the format lacks must not be dropped in silence.
fn refuse_columns(format: Format, options: &Reader) -> Result<()> {
    let has_attributes = matches!(
        format,
        Format::Gml | Format::GraphMl | Format::Gexf | Format::Json | Format::Neo4j
    );
    let chosen = [
        (Setting::SourceColumn, options.source_column.is_some()),
        (Setting::TargetColumn, options.target_column.is_some()),
        (Setting::WeightColumn, options.weight_column.is_some() && !has_attributes),
        (Setting::LayerColumn, options.wanted.layer_column.is_some() && !has_attributes),
    ];
    let Some((setting, _)) = chosen.into_iter().find(|option| option.1) else { return Ok(()) };
    let error = Error::option(format!("the format {format} has no columns to choose from"));
    Err(error.advise(&[setting], "has no meaning here"))
}
