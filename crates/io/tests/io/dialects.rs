//! Files that pass for something else, and the variants that other programs write.

use nashnet_graph::Side;
use nashnet_io::{Format, Reader, Setting};

use crate::{advised, always_reads, error, grouped, read, read_with, refused};

#[test]
fn infomap_has_its_own_pajek() {
    for file in [
        "*Vertices 3\n1 a\n2 b\n3 c\n*Links\n1 2 2 # heavy\n2 3 # light\n",
        "*Vertices\n1 a\n2 b\n3 c\n*Edges\n1 2 2\n2 3\n",
        "*Vertices 3\n1 a\n20 b\n300 c\n*Edges\n1 20 2\n20 300\n",
        "*Links 2\na b 2\nb c\n",
        "*Vertices 3\n1 a\n2 b\n3 c\n*States\n1 1 \"a\"\n2 2\n3 2\n4 3\n*Links\n1 2\n1 3\n3 4\n",
    ] {
        assert_eq!(read(file), "a-b:2 b-c", "{file}");
    }
    for file in ["*Bipartite 5\n1 5\n2 5\n2 9\n", "*Vertices 9\n*Bipartite 5\n1 5\n2 5\n2 9\n"] {
        let graph = Reader::new().graph(file.as_bytes()).unwrap().into_value();
        let sides = ["2", "5"].map(|name| graph.side(graph.node(name).unwrap()));
        assert_eq!(sides, [Some(Side::Left), Some(Side::Right)]);
    }
    refused("*Vertices 1\n*States\n1 1\n*Links\n1 2\n", 5, "a state node");
}

#[test]
fn infomaps_modules_go_by_pajeks_numbers() {
    let graph = Reader::new()
        .graph(&b"*Vertices 3\n1 \"0\"\n2 \"1\"\n3 \"2\"\n*Edges\n1 2\n"[..])
        .unwrap()
        .into_value();
    let truth =
        |file: &str| grouped(&graph, Reader::new().truth(&graph, file.as_bytes()).unwrap().value());
    assert_eq!(truth("# node_id module flow\n1 1 0.5\n2 1 0.4\n3 2 0.1\n"), "0 1|2");
    assert_eq!(truth("# node_id module flow\n0 1 0.5\n1 1 0.4\n2 2 0.1\n"), "0 1|2");
}

#[test]
fn a_size_line_is_no_edge() {
    assert_eq!(read("4 4 3\n2 1 5\n3 1 1\n3 2 1\n"), "1-2:5 1-3 2-3 4");
    assert_eq!(read("% pattern\n3 3 3\n2 1\n3 1\n3 2\n"), "1-2 1-3 2-3");
    let long: String = (1..30_000).map(|node| format!("{} {node} 2.5\n", node + 1)).collect();
    let loaded = Reader::new().graph(format!("30000 30000 29999\n{long}").as_bytes()).unwrap();
    assert_eq!(
        (loaded.layout().unwrap().format(), loaded.value().edge_count()),
        (Format::MatrixMarket, 29_999)
    );
    assert_eq!(read("4 3 3\n2 1 5\n3 1 1\n3 2 1\n"), "4-3:3 3-2 3-1 2-1:5");
}

#[test]
fn layers_in_the_first_column_are_no_nodes() {
    let file = "1 1 2 1\n1 1 3 1\n1 2 3 1\n1 3 4 1\n2 1 2 2\n2 2 4 1\n";
    assert_eq!(read(file), "1-2:3 1-3 2-3 2-4 3-4");
    assert_eq!(read(file.replace("\n2 ", "\nwork ")), read(file));
    assert!(advised(file).contains(&Setting::LayerColumn));
    let ratings = "1 1 5 10\n1 2 3 11\n1 3 4 12\n2 1 2 13\n2 4 1 14\n2 5 3 15\n";
    assert!(!advised(ratings).contains(&Setting::LayerColumn));
}

#[test]
fn tables_of_nodes_are_named() {
    let rows = |row: &dyn Fn(u32) -> String| (1..7).map(row).collect::<Vec<_>>().join("\n");
    for file in [
        format!("id,label,x,y\n{}", rows(&|n| format!("{n},n{n},{n},{}", n % 2))),
        format!(
            "id,display_name,is_oa,is_retracted\n{}",
            rows(&|n| format!("W{n},On {n},{},false", n > 2))
        ),
        format!("id,orcid_url,works,country\n{}", rows(&|n| format!("A{n},o{n},{},NL", n % 2))),
    ] {
        assert!(error(&file).to_string().contains("table of nodes"), "{file}");
    }
    let tree = format!("id,boss,team\n{}", rows(&|n| format!("{n},{},x", n + 1)));
    assert_eq!(read_with(&Reader::new().source_column("id"), &tree), "1-2 2-3 3-4 4-5 5-6 6-7");
}

#[test]
fn neo4j_exports_nodes_and_relationships_together() {
    let file = "_id,_labels,name,_start,_end,_type,weight\n7,:P,Ana,,,,\n8,:P,Bo,,,,\n9,:P,Cy,,,,\n,,,7,8,KNOWS,2\n";
    always_reads(file, "Ana>Bo:2 Cy");
    assert_eq!(read(format!("sep=,\n{}", file.replace("_start", "_START"))), read(file));
    refused(format!("{file},,,7,,KNOWS,2\n"), 6, "a _start and an _end");
    assert_eq!(read("since,:START_ID(Person),:END_ID(Person),:TYPE\n2001,a,b,KNOWS\n"), "a-b");
}

#[test]
fn an_interaction_that_is_repeated_counts_once() {
    assert_eq!(read("a pp b\na pp b c\nb pp c\nb pd c\n"), "a-b a-c b-c:2");
}

#[cfg(feature = "json")]
mod json {
    use crate::read;

    #[test]
    fn free_attributes_never_change_the_structure() {
        for file in [
            r#"{"links": [{"from": 2001, "to": null, "Source": {"db": 1}, "source": "a", "target": "b"}]}"#,
            r#"{"edges": [{"source": "pubmed", "from": "a", "to": "b"}]}"#,
            r#"{"edges": [{"data": {"source": "x", "target": "y", "directed": true}, "source": "a", "target": "b"}]}"#,
            r#"{"graph": {"nodes": ["x"], "edges": [["x", "y"]]}, "nodes": ["a", "b"], "edges": [["a", "b", {"source": "z"}]]}"#,
            r#"{"directed": false, "multigraph": false, "graph": {"directed": true}, "nodes": [{"key": 1, "id": "a"}, {"id": "b"}],
                "links": [{"directed": true, "source": "a", "target": "b"}]}"#,
            r#"[{"data": {"id": "a", "source": "x"}}, {"group": "nodes", "data": {"id": "b", "source": "x", "target": "y"}},
                {"data": {"source": "a", "target": "b"}}]"#,
            r#"{"a": {"b": {"source": ["pubmed"], "to": 3}}}"#,
        ] {
            assert_eq!(read(file), "a-b", "{file}");
        }
    }

    #[test]
    fn some_dialects_are_directed_by_default() {
        let edge = r#"{"source": "a", "target": "b"}"#;
        for (file, edges) in [
            (r#"{"graphs": [{"nodes": {"a": {}, "b": {}}, "edges": [@]}]}"#, "a>b"),
            (r#"{"graph": {"edges": [@], "directed": false}}"#, "a-b"),
            (r#"{"graph": {"links": [@]}}"#, "a-b"),
            (r#"{"options": {"type": "mixed"}, "edges": [@]}"#, "a>b"),
            (r#"{"nodes": [{"key": "a", "attributes": {}}, {"key": "b"}], "edges": [@]}"#, "a>b"),
            (
                r#"{"options": {"type": "mixed"}, "edges": [{"source": "a", "target": "b", "undirected": true}]}"#,
                "a-b",
            ),
        ] {
            assert_eq!(read(file.replace('@', edge)), edges, "{file}");
        }
    }

    #[test]
    fn a_multigraph_keeps_its_weights() {
        let edges = r#"{"0": {"weight": 2}, "1": {"weight": 3}}"#;
        assert_eq!(read(format!(r#"{{"a": {{"b": {edges}}}, "b": {{"a": {edges}}}}}"#)), "a-b:5");
    }

    #[test]
    fn the_graphs_own_attributes_may_be_long() {
        let graph = format!(r#""graph": {{"history": [{}0]}}"#, "0, ".repeat(100_000));
        for start in ["", r#""directed": false, "multigraph": false,"#] {
            assert_eq!(
                read(format!(r#"{{{start} {graph}, "nodes": [], "links": [["a", "b"]]}}"#)),
                "a-b"
            );
        }
    }
}
