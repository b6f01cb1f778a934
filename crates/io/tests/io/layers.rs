//! Layers from a column, an edge attribute and Infomap's format.

use nashnet_io::{Reader, Setting};

use crate::spelled;

/// Each layer as `name: edges`, without its lone nodes.
#[track_caller]
fn layers(reader: &Reader, file: &str) -> Vec<String> {
    let graph = reader.graph(file.as_bytes()).unwrap().into_value();
    let spell = |layer: &nashnet_graph::Layer| {
        let all = spelled(layer.graph());
        let edges: Vec<_> = all.split(' ').filter(|word| word.contains(['-', '>'])).collect();
        format!("{}: {}", layer.name(), edges.join(" "))
    };
    graph.layers().iter().map(spell).collect()
}

fn by(column: &str) -> Reader {
    Reader::new().layer_column(column)
}

#[test]
fn a_column_names_the_layers_wherever_it_stands() {
    let expected = ["2: b-c:3", "10: a-b:2"];
    assert_eq!(layers(&by("layer"), "source,target,layer,weight\na,b,10,2\nb,c,2.0,3\n"), expected);
    assert_eq!(layers(&by("1"), "10 a b 2\n2 b c 3\n"), expected);
    assert_eq!(layers(&by("3"), "a b 10 2\nb c 2 3\n"), expected);
    assert_eq!(layers(&by("4"), "a b 2 10\nb c 3 2\n"), expected);
    assert_eq!(layers(&by("3").sort_nodes(true), "c b x\nb a y\n"), ["x: b-c", "y: a-b"]);
}

#[test]
fn each_layer_is_folded_and_added_up_by_itself() {
    let file = "source,target,tie\na,b,x\nb,a,x\na,b,y\nb,c,y\nb,c,y\n";
    assert_eq!(layers(&by("tie"), file), ["x: a-b", "y: a-b b-c:2"]);
    assert_eq!(layers(&by("tie").directed(true), file), ["x: a>b b>a", "y: a>b b>c:2"]);
    let loaded = by("tie").graph(file.as_bytes()).unwrap();
    assert_eq!(spelled(loaded.value()), "a-b:2 b-c:2");
    assert!(loaded.notes().iter().all(|note| note.to_string().starts_with("layer ")));
}

#[test]
fn a_column_called_layer_earns_only_a_note() {
    let gml = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 layer \"x\" ] ]";
    for file in ["source,target,layer\n1,2,x\n", gml] {
        let loaded = Reader::new().graph(file.as_bytes()).unwrap();
        assert!(loaded.value().layers().is_empty());
        assert!(loaded.notes()[0].settings().eq([Setting::LayerColumn]));
        assert_eq!(layers(&by("layer"), file), ["x: 1-2"]);
        assert!(by("tie").graph(file.as_bytes()).unwrap_err().to_string().contains("\"layer\""));
    }
}

#[test]
fn infomap_lists_layers_in_two_ways() {
    let full =
        "*Multilayer\n# layer node layer node weight\n1 7 1 8 2\n2 8 2 9\n1 8 2 8 1\n1 7 2 9 1\n";
    assert_eq!(layers(&Reader::new(), full), ["1: 7-8:2", "2: 8-9", "between layers: 7-9"]);
    let apart =
        "*Vertices 3\n1 \"a\"\n2 \"b\"\n3 \"c\"\n*Intra\n1 1 2 2\n2 2 3 1\n*Inter\n1 2 2 0.4\n";
    assert_eq!(layers(&Reader::new(), apart), ["1: a-b:2", "2: b-c"]);
    assert_eq!(Reader::new().graph(&b"*Intra\n1 2 3\n1 2\n"[..]).unwrap_err().line(), Some(3));
}

#[test]
fn layers_that_cannot_be_read_are_refused() {
    let error = |file: &str| by("layer").graph(file.as_bytes()).unwrap_err();
    assert_eq!(error("source,target,layer\na,b,x\nb,c,\n").line(), Some(3));
    let ids: String = (0..1001).map(|row| format!("a,b,{row}\n")).collect();
    assert!(error(&format!("source,target,layer\n{ids}")).to_string().contains("1000 layers"));
    assert!(by("3").records(&b"a b x\n"[..]).is_err());
    assert!(by("3").graph(&b"*Vertices 2\n*Edges\n1 2\n"[..]).is_err());
}
