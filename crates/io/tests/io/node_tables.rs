//! Node tables, tags, and the attributes of a graph's own file, in and out.

use nashnet_graph::{Attribute, Graph, Values};
use nashnet_io::{Error, Reader};

fn path() -> Graph {
    Reader::new().graph(&b"1 2\n2 3\n"[..]).unwrap().into_value()
}

/// Each attribute as `name=values`, with `#` after the name of numbers and `?` for a missing value.
fn listed(attributes: &[Attribute]) -> String {
    let spell = |attribute: &Attribute| {
        let value = |row| attribute.text(row).unwrap_or("?".into());
        let values: Vec<_> = (0..attribute.node_count() as u32).map(value).collect();
        let mark = if matches!(attribute.values(), Values::Numbers(_)) { "#" } else { "" };
        format!("{}{mark}={}", attribute.name(), values.join(","))
    };
    attributes.iter().map(spell).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn table(reader: &Reader, file: &str) -> String {
    listed(reader.nodes(path(), file.as_bytes()).unwrap().value().attributes())
}

#[test]
fn tables_are_read_as_their_programs_wrote_them() {
    let (reader, expected) = (Reader::new(), "age#=1.5,?,40 zip=02139,10001,?");
    for file in [
        "node,age,zip\n3,40,\n1,1.5,02139\n2,NA,10001\n",
        "age\tzip\tid\n40\t\t3.0\n1.5\t02139\t1.0\n\t10001\t2.0\n",
        "# exported\r\nperson;age;zip\r\n1;1,5;02139\r\n2;;10001\r\n3;40;NA\r\n9;1;1\r\n",
        "\"age\" \"zip\"\n\"1\" 1.5 \"02139\"\n\"2\" NA \"10001\"\n\"3\" 40 NA\n",
        "sep=;\nOur staff\n\nnode;age;zip\n1;１.５;02139\n2;;10001\n3;40;\n",
        ",age,zip\n1,1.5,02139\n2,nan,10001\n3,40.0,\n",
    ] {
        assert_eq!(table(&reader, file), expected, "{file}");
    }
    assert_eq!(table(&reader, "1 red\n3 blue\n"), "column 2=red,?,blue");
    assert_eq!(table(&reader.node_column("b"), "a,b\n1,3\n2,1\n"), "a#=2,?,1");
}

#[test]
fn other_nodes_join_only_if_asked() {
    let (file, adding) = ("node,team\n1,x\n7,y\n", Reader::new().add_nodes(true));
    assert_eq!(table(&Reader::new(), file), "team=x,?,?");
    assert_eq!(table(&adding, file), "team=x,?,?,y");
    let tags = "node,tag,count\n7,b,2\n1,b,1\n1,a,1\n1,b,4\n";
    let graph = adding.tags(path(), "words", tags.as_bytes()).unwrap().into_value();
    assert_eq!(listed(graph.attributes()), "words=a|b,?,?,b");
    let Values::Tags(words) = graph.attributes()[0].values() else { panic!("expected tags") };
    assert!(words.of(0).eq([("a", 1.0), ("b", 5.0)]));
    let moved = "word,source,count,id\nb,x,2,7\nb,x,5,1\na,y,1,1\n";
    let again = adding.tags(path(), "words", moved.as_bytes()).unwrap();
    assert_eq!(again.value().attributes(), graph.attributes());
}

#[test]
fn bad_tables_name_their_fault() {
    let said = |result: Result<_, Error>| result.map(drop).unwrap_err().to_string();
    let nodes = |file: &str| said(Reader::new().nodes(path(), file.as_bytes()));
    assert_eq!(
        nodes("node,age\n1,5\n2,6\n1,5\n"),
        "line 4: expected each node once, found \"1\" again, after line 2"
    );
    assert!(nodes("node,age\nAda,1\nGrace,2\n").contains("no name in common"));
    assert!(nodes("node,age\n1,2\n2,3,4\n").starts_with("line 3: expected 2 fields"));
    assert!(nodes("node,age,age\n1,2,3\n").contains("no other column"));
    assert!(nodes("").contains("empty") && nodes("node,age\n").contains("none"));
    let chosen = Reader::new().node_column("who").nodes(path(), &b"node,age\n1,2\n"[..]);
    assert!(said(chosen).contains("no column \"who\""));
    let tags = |file: &str| said(Reader::new().tags(path(), "tags", file.as_bytes()));
    assert!(tags("1,a,2\n2,b,-1\n").starts_with("line 2: expected a count"));
    assert!(tags("node,tag\nx,a\n").contains("no name in common"));
}

#[cfg(feature = "xml")]
#[test]
fn graphml_and_gexf_keep_every_attribute() {
    use nashnet_graph::Cover;
    use nashnet_io::{CommunityFormat, Writer};

    let gml = r#"graph [
        node [ id 0 label "a" code "7" age 30 community 5 graphics [ x 1.5 ] ]
        node [ id 1 label "b" code "<&>" ]
        edge [ source 0 target 1 weight 2 kind "work" since 1999 ]
        edge [ source 0 target 1 kind "lunch" ] ]"#;
    let reader = Reader::new().node_attributes(true).edge_attributes(true);
    let (graph, cover) = (reader.graph(gml.as_bytes()).unwrap(), Cover::new(2, [[0, 1]]).unwrap());
    for format in [CommunityFormat::GraphMl, CommunityFormat::Gexf] {
        let mut file = Vec::new();
        Writer::new().format(format).communities(graph.value(), &cover, &mut file).unwrap();
        let again = reader.graph(&file[..]).unwrap().into_value();
        let nodes = listed(again.attributes());
        let kept = "community#=0,0 input_id=0,1 label=a,b code=7,<&> age#=30,? input_community#=5,? \
            graphics.x#=1.5,?";
        assert!(kept.split(' ').all(|one| nodes.split(' ').any(|own| own == one)), "{nodes}");
        let edges = again.edge_table().unwrap();
        assert_eq!(edges.edges(), [(0, 1, 2.0), (0, 1, 1.0)]);
        assert_eq!(listed(edges.attributes()), "kind=work,lunch since#=1999,?");
    }
}

#[cfg(feature = "json")]
#[test]
fn json_lists_are_tags_and_its_strings_stay_text() {
    let file = r#"{"nodes": [{"id": "a", "n": 1, "s": "1", "t": ["x", "y"]}, {"id": "b", "t": ["x"]}],
        "links": [{"source": "a", "target": "b"}]}"#;
    let graph = Reader::new().node_attributes(true).graph(file.as_bytes()).unwrap();
    assert_eq!(listed(graph.value().attributes()), "n#=1,? s=1,? t=x|y,x");
    assert!(Reader::new().graph(file.as_bytes()).unwrap().value().attributes().is_empty());
}
