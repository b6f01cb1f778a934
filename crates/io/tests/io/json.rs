//! Graphs in JSON.

use nashnet_io::{ErrorKind, Limits, Reader};

use crate::{error, grouped, read, refused};

#[test]
fn every_dialect_gives_the_same_graph() {
    let files = [
        r#"{"directed": false, "graph": {"name": "x"}, "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c", "x": NaN}],
            "links": [{"weight": 2, "source": "a", "target": "b"}]}"#,
        r#"{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 0, "target": 1, "value": 2}]}"#,
        r#"{"links": [{"source": "a", "target": "b", "value": 2}], "nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}]}"#,
        r#"{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [{"source": 0, "target": 1, "weight": 2}]}"#,
        r#"{"data": {"name": "x"}, "elements": {"nodes": [{"data": {"id": "7", "name": "a"}, "position": {"x": 1}},
            {"data": {"id": "8", "name": "b"}}, {"data": {"id": "9", "name": "c"}}],
            "edges": [{"data": {"id": "10", "source": "7", "target": "8", "weight": 2}}]}}"#,
        r#"[{"data": {"id": "a", "weight": 9}}, {"data": {"id": "b"}}, {"data": {"id": "c"}},
            {"data": {"weight": 2, "id": "ab", "source": "a", "target": "b"}}]"#,
        r#"{"graph": {"directed": false, "nodes": {"1": {"label": "a"}, "2": {"label": "b"}, "3": {"label": "c"}},
            "edges": [{"source": "1", "target": "2", "metadata": {"weight": 2}}]}}"#,
        r#"{"options": {"type": "undirected"}, "nodes": [{"key": "a"}, {"key": "b"}, {"key": "c"}],
            "edges": [{"key": "e", "source": "a", "target": "b", "attributes": {"weight": 2}}]}"#,
        r#"{"directed": false, "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
            "adjacency": [[{"id": "b", "weight": 2}], [{"id": "a", "weight": 2}], []]}"#,
        r#"{"\u0061": {"b": {"weight": 2}}, "b": {"a": {"weight": 2}}, "c": {}}"#,
    ];
    for file in files {
        let utf16: Vec<u8> = file.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for saved in [
            file.into(),
            format!("// a graph\n```json\n{file}\n```\n").into_bytes(),
            file.replace('\n', "\r\n").into_bytes(),
            utf16,
        ] {
            assert_eq!(read(saved), "a-b:2 c", "{file}");
        }
    }
    assert_eq!(
        read(r#"{"directed": true, "nodes": [], "edges": [{"source": [0, 1], "target": 2}]}"#),
        "(0, 1)>2"
    );
}

#[test]
fn broken_json_is_refused_at_its_line() {
    refused("{\"links\": [\n{\"source\": 1}]}", 2, "a source and a target");
    refused("{\"links\": [\n[1, 2]\n[2, 3]]}", 3, "a comma");
    refused("{\"links\": [\n[1, 2, -1]]}", 2, "-1");
    refused("{\"links\": [\n[1, 2, NaN]]}", 2, "NaN");
    refused("{\"links\": [\n[1, \"2]]}", 2, "closing quote");
    refused("{\"links\": [[1, 2]", 2, "the end of the file");
    refused("{\"links\": []}\n{}", 2, "the end of the file");
    refused("{\"version\": 3}", 1, "nodes and links");
    assert!(matches!(
        error(r#"{"source": {"0": 1}, "target": {"0": 2}}"#).kind(),
        ErrorKind::Unsupported(_)
    ));
}

#[test]
fn json_has_the_limits() {
    let reader = Reader::new().limits(Limits::new().max_depth(3).max_line(40));
    let long = format!("{{\"nodes\": [\n\"{}\"]}}", "x".repeat(50));
    for file in ["{\"nodes\": [], \"x\": [[[]]]}", &long] {
        assert!(matches!(
            reader.graph(file.as_bytes()).unwrap_err().kind(),
            ErrorKind::Limit { .. }
        ));
    }
}

#[test]
fn a_truth_may_be_an_attribute_of_the_nodes() {
    let file = r#"{"nodes": [{"group": 1, "id": "a"}, {"id": "b", "group": [1, 2]}, {"id": "c", "group": 2}], "links": []}"#;
    let graph = Reader::new().graph(file.as_bytes()).unwrap().into_value();
    assert_eq!(
        grouped(&graph, Reader::new().truth(&graph, file.as_bytes()).unwrap().value()),
        "a b|b c"
    );
}
