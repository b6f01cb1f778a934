//! Tests of the readers and writers.

mod binary;
mod columns;
mod communities;
mod data;
mod dialects;
mod documents;
mod events;
#[cfg(feature = "json")]
mod json;
mod layers;
mod limits;
mod lists;
mod matrices;
mod names;
mod neighbors;
mod node_tables;
mod tables;
mod typed;
mod writing;

use nashnet_graph::{Cover, Graph};
use nashnet_io::{Error, Reader, Setting, Topic};
use proptest::test_runner::{Config, RngSeed};

fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The edges as `a-b`, `a>b` or `a-b:2.5`, then the nodes that have none.
fn spelled(graph: &Graph) -> String {
    let mark = if graph.is_directed() { '>' } else { '-' };
    let edges = graph.edges().map(|(from, to, weight)| {
        let weight = if weight == 1.0 { String::new() } else { format!(":{weight}") };
        format!("{}{mark}{}{weight}", graph.name(from), graph.name(to))
    });
    let alone =
        graph.nodes().filter(|&v| graph.neighbors(v).is_empty() && graph.weight(v, v).is_none());
    edges.chain(alone.map(|node| graph.name(node).into_owned())).collect::<Vec<_>>().join(" ")
}

/// The communities as `a b|c`.
fn grouped(graph: &Graph, cover: &Cover) -> String {
    let names =
        |members: &[u32]| members.iter().map(|&v| graph.name(v)).collect::<Vec<_>>().join(" ");
    cover.communities().map(names).collect::<Vec<_>>().join("|")
}

#[track_caller]
fn read_with(reader: &Reader, file: impl AsRef<[u8]>) -> String {
    spelled(reader.graph(file.as_ref()).unwrap().value())
}

#[track_caller]
fn read(file: impl AsRef<[u8]>) -> String {
    read_with(&Reader::new(), file)
}

#[track_caller]
fn topics(file: impl AsRef<[u8]>) -> Vec<Topic> {
    Reader::new().graph(file.as_ref()).unwrap().notes().iter().map(|note| note.topic()).collect()
}

/// The settings that a file's notes name.
#[track_caller]
fn advised(file: impl AsRef<[u8]>) -> Vec<Setting> {
    let loaded = Reader::new().graph(file.as_ref()).unwrap();
    loaded.notes().iter().flat_map(|note| note.settings()).collect()
}

/// A table with commas, as it is saved with other separators, line ends and encodings.
fn as_saved(table: &str) -> Vec<Vec<u8>> {
    let utf16 = table.encode_utf16().flat_map(u16::to_le_bytes);
    let texts = [
        table.into(),
        table.replace(',', "\t"),
        table.replace(',', ";").replace('.', ","),
        format!("\u{feff}{}", table.replace('\n', "\r\n")),
        table.replace('\n', "\r"),
        table.trim_end().into(),
    ];
    texts
        .map(String::into_bytes)
        .into_iter()
        .chain([[0xff, 0xfe].into_iter().chain(utf16).collect()])
        .collect()
}

/// Asserts that a table gives these edges, however it is saved.
#[track_caller]
fn always_reads(table: &str, edges: &str) {
    for file in as_saved(table) {
        assert_eq!(read(&file), edges, "{:?}", String::from_utf8_lossy(&file));
    }
}

#[track_caller]
fn error(file: impl AsRef<[u8]>) -> Error {
    Reader::new().graph(file.as_ref()).map(|loaded| spelled(loaded.value())).unwrap_err()
}

/// Asserts that a file is refused at a line, with some words in the message.
#[track_caller]
fn refused(file: impl AsRef<[u8]>, line: u64, words: &str) {
    let error = error(file);
    assert!(error.line() == Some(line) && error.to_string().contains(words), "{error}");
}

#[cfg(feature = "gzip")]
fn gzipped(bytes: &[u8]) -> Vec<u8> {
    use std::io::Write;
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
