//! Reads the graph and community files that people have, and writes what their tools open.
//!
//! A [`Reader`] detects the format from the content and returns what it read with [`Note`]s on
//! anything it had to assume. Bad input gets an [`Error`] with the line and what was expected. A
//! [`Writer`] writes communities, and files are replaced atomically.
//!
//! ```
//! use nashnet_io::{Reader, Writer};
//!
//! let reader = Reader::new();
//! let (graph, notes) = reader.graph("a b\nb c\nb a\nc b\n".as_bytes())?.into_parts();
//! assert_eq!(graph.edge_count(), 2);
//! assert!(notes[0].to_string().contains("both directions"));
//!
//! let cover = reader.communities(&graph, "a b\nc\n".as_bytes())?.into_value();
//! let mut out = Vec::new();
//! Writer::new().communities(&graph, &cover, &mut out)?;
//! assert_eq!(out, b"a\tb\nc\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default features `gzip`, `xml` and `json` read gzipped input, GraphML and GEXF, and
//! JSON. The features `parquet` and `xlsx` read tables in those formats.

mod assemble;
mod cell;
mod communities;
mod data;
mod error;
mod events;
mod format;
mod formats;
#[cfg(feature = "json")]
mod json;
mod layout;
mod limits;
mod note;
mod number;
mod parse;
mod quoting;
mod read;
mod reader;
mod setting;
mod table;
mod text;
mod time;
mod vocabulary;
mod write;

pub use error::{Error, ErrorKind};
pub use events::{Event, Events};
pub use format::{CommunityFormat, Format};
pub use layout::Layout;
pub use limits::Limits;
pub use note::{Loaded, Note, Topic};
pub use quoting::{csv_cell, quote_name, tsv_cell};
pub use read::{read_communities, read_graph};
pub use reader::Reader;
pub use setting::Setting;
pub use table::records::{Record, Records};
pub use table::typed::{Column, Table};
pub use time::number_as_date;
#[doc(hidden)]
pub use write::output;
pub use write::{AtomicFile, CommunityStream, Writer, write_atomically, write_communities};
