//! Pajek, METIS and Matrix Market.

use std::collections::BTreeMap;

use nashnet_graph::Graph;
use nashnet_io::{Format, Reader, Topic};
use proptest::prelude::*;

use crate::{config, read, read_with, refused, topics};

#[test]
fn pajek_has_pairs_lists_and_matrices() {
    let with = |rest: &str| read(format!("% note\n*Vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n{rest}"));
    assert_eq!(with("*Edges\n1 2 2.5 c Blue\n2 3 c Red\n"), "a b-c:2.5 c-3");
    assert_eq!(with("*arcs :1 \"likes\"\n2 1 [1-4]\n2: 3 1 4\n*Edges\n"), "c>a b 3>a b:4");
    assert_eq!(with("*Edges\n\"a b\" c\n"), "a b-c 3");
    assert_eq!(with("*Arcslist\n1 2 -3\n2\n"), "a b>c a b>3");
    assert_eq!(with("*Edgeslist\n3 1 2\n"), "a b-3 c-3");
    assert_eq!(with("*Matrix\n0 2 0\n0 0\n1 0 0 0\n"), "a b>c:2 c>3");
    assert_eq!(read("*Vertices 2\n0 x\n1 y\n*Edges\n0 1\n"), "x-y");
}

#[test]
fn pajek_has_two_modes_and_projects() {
    let file = "*Network x\n*Vertices 3 1\n*Matrix\n2 1\n*Vector v\n*Vertices 3\n.5\n1\n2\n\
        *Network y\n*Vertices 9\n*Edges\n8 9\n";
    assert_eq!((read(file), topics(file)), ("1-2:2 1-3".into(), vec![Topic::Skipped]));
    assert!(Reader::new().graph(file.as_bytes()).unwrap().value().is_bipartite());
}

#[test]
fn broken_pajek_is_refused_at_its_line() {
    refused("*Vertices 2\n*Edges\n1 3\n", 3, "from 1 to 2");
    refused("*Vertices 2\n*Edges\n0 1\n", 3, "from 1 to 2");
    refused("*Vertices 2\n*Edges\n1 2 -1\n", 3, "-1");
    refused("*Vertices 2\n*Edges\n1 2 nan\n", 3, "nan");
    refused("*Vertices 2\n*Matrix\n0 1\n1\n", 4, "2 by 2");
    refused("*Vertices 2\n*Matrix\n0 1\n1 0 1\n", 4, "2 by 2");
    refused("*Vertices 2 3\n", 1, "first mode");
    refused("*Vertices 2\n*Triangles\n", 2, "*triangles");
}

#[test]
fn metis_has_every_format_code() {
    assert_eq!(read("% note\n4 2\n3\n\n% note\n1 4\n3\n"), "1-3 3-4 2");
    assert_eq!(read("3 1 001\n2 5\n1 5\n\n"), "1-2:5 3");
    assert_eq!(read("2 1 10 2\n7 7 2\n8 8 1\n"), "1-2");
    assert_eq!(read("2 1 111\n1 7 2 5\n1 8 1 5\n"), "1-2:5");
    assert_eq!(read("4 1\n2\n1\n"), "1-2 3 4");
}

#[test]
fn a_file_that_is_both_metis_and_an_edge_list_gets_a_note() {
    let file = "3 3\n2 3\n1 3\n1 2\n";
    assert_eq!((read(file), topics(file)), ("1-2 1-3 2-3".into(), vec![Topic::Format]));
    assert_eq!(read_with(&Reader::new().format(Format::EdgeList), file), "3-3 3-2 3-1 2-1");
    for list in [
        "1 0\n",
        "2 1\n",
        "3 2\n2 1\n1 3\n",
        "3 3\n1 2\n1 2\n3 1\n",
        "5 1\n1 2\n",
        "9 2\n1 2\n",
        "3 1 1\n1 2 1\n",
    ] {
        assert_eq!(
            Reader::new().graph(list.as_bytes()).unwrap().value().total_weight(),
            list.lines().count() as f64
        );
    }
}

#[test]
fn broken_metis_is_refused_at_its_line() {
    let line =
        |file: &str| Reader::new().format(Format::Metis).graph(file.as_bytes()).unwrap_err().line();
    assert_eq!(line("3 2\n2\n1 3\n1\n"), Some(2));
    assert_eq!(line("2 1 1\n2 5\n1 6\n"), Some(2));
    assert_eq!(line("2 1\n3\n1\n"), Some(2));
    assert_eq!(line("2 1\n2\n1\n1\n"), Some(4));
    assert_eq!(line("3 2\n2\n1 3\n"), Some(1));
    assert_eq!(line("2 1 2\n2\n1\n"), Some(1));
    refused("4 4\n2 3 4\n1\n1 4\n1 9\n", 5, "from 1 to 4");
}

fn matrix(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% note\n{body}")
}

#[test]
fn matrix_market_has_coordinates_and_arrays() {
    assert_eq!(read(matrix("coordinate pattern symmetric", "4 4 2\n2 1\n3 3\n")), "1-2 3-3 4");
    assert_eq!(
        read(matrix("Coordinate Real General", "2 2 2\n1 2 1.5D0\n2 1 2e0\n")),
        "1>2:1.5 2>1:2"
    );
    assert_eq!(read(matrix("coordinate integer general", "1 2 1\n1 2 3\n")), "L:1-R:2:3 R:1");
    assert_eq!(read(matrix("array real general", "2 2\n0\n3\n4\n0\n")), "1>2:4 2>1:3");
    assert_eq!(
        read(matrix("array real symmetric", "3 3\n0\n2\n3\n0\n4\n5\n")),
        "1-2:2 1-3:3 2-3:4 3-3:5"
    );
    let pattern = |kind, body| read_with(&Reader::new().unweighted(true), matrix(kind, body));
    assert_eq!(pattern("array real skew-symmetric", "3 3\n-1\n0\n2\n"), "1-2 2-3");
    assert_eq!(pattern("coordinate complex hermitian", "2 2 1\n2 1 0 -1\n"), "1-2");
}

#[test]
fn broken_matrix_market_is_refused_at_its_line() {
    let real = |body| matrix("coordinate real general", body);
    refused(real("2 2 1\n1 2 -1\n"), 4, "-1");
    refused(real("2 2 1\n1 3 1\n"), 4, "from 1 to 2");
    refused(real("2 2 1\n1 2\n"), 4, "value");
    refused(real("2 2 2\n1 2 1\n"), 3, "2 entries");
    refused(real("2 2 1\n1 2 1\n2 1 1\n"), 5, "more");
    refused(matrix("coordinate complex general", "1 1 0\n"), 1, "Reader::unweighted");
    refused(matrix("coordinate real symmetric", "1 2 0\n"), 3, "as many rows");
}

/// One graph in each format that numbers its nodes.
fn spellings(graph: &Graph) -> [String; 4] {
    let (n, m) = (graph.node_count(), graph.edge_count());
    let edges = |spell: fn(u32, u32, f64) -> String| -> String {
        graph.edges().map(|(from, to, weight)| spell(from + 1, to + 1, weight)).collect()
    };
    let pairs = edges(|from, to, weight| format!("{to} {from} {weight}\n"));
    let row = |node| {
        graph.links(node).map(|(to, weight)| format!("{} {weight} ", to + 1)).collect::<String>()
    };
    let nodes: String = (1..=n).map(|id| format!("node [ id {id} ]\n")).collect();
    let links =
        edges(|from, to, weight| format!("edge [ source {from} target {to} weight {weight} ]\n"));
    [
        format!("*Vertices {n}\n*Edges\n{pairs}"),
        matrix("coordinate real symmetric", &format!("{n} {n} {m}\n{pairs}")),
        format!("{n} {m} 1\n{}", graph.nodes().map(|node| row(node) + "\n").collect::<String>()),
        format!("graph [\n{nodes}{links}]"),
    ]
}

#[test]
fn files_longer_than_the_sample_are_detected() {
    let n = 15_000;
    for step in [1, 7_001] {
        let ring = Graph::from_edges(n as usize, (0..n).map(|v| (v, (v + step) % n))).unwrap();
        for file in spellings(&ring) {
            assert!(Reader::new().graph(file.as_bytes()).unwrap().value().csr() == ring.csr());
        }
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_format_gives_the_same_graph(edges in prop::collection::vec((0..8_u32, 1..8_u32, 1..9_u8), 1..20)) {
        let edges: BTreeMap<_, _> = edges.into_iter().map(|(v, step, w)| ((v, (v + step) % 8), w)).collect();
        let graph = Graph::from_weighted_edges(9, edges.into_iter().map(|((u, v), w)| (u, v, w.into()))).unwrap();
        for file in spellings(&graph) {
            let back = Reader::new().graph(file.as_bytes()).unwrap().into_value();
            prop_assert!(back.csr() == graph.csr() && back.name(8) == "9", "{}", file);
        }
    }
}
