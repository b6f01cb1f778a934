//! Layers and attributes on the command line.

use serde_json::json;

use crate::sandbox::Sandbox;

pub(crate) const PEOPLE: &str = "name,email,office\na,1@x,Oslo\nb,2@x,Oslo\nc,3@x,Oslo\nd,4@x,=Lima\ne,5@x,=Lima\nf,6@x,=Lima\ng,7@x,\n";

#[test]
fn generated_layers_and_attributes_are_read_back() {
    let sandbox = Sandbox::new();
    sandbox
        .run("generate layered --mixing 0.2,0.7 --categories 0.9 --numbers 2 --words 3 -o g.csv")
        .ok();
    let flags = "--layer-column layer --nodes g.nodes.csv --attributes all --tags g.tags.csv";
    let info = sandbox.run(&format!("info g.csv {flags} --fix-weight layer2=0.5 --json")).json();
    assert_eq!(info["layers"].as_object().unwrap().len(), 2);
    let kinds = json!({ "category1": "categories", "number1": "numbers", "tags": "tags" });
    assert_eq!(info["attributes"], kinds);
    sandbox.run("info g.csv").ok().says("--layer-column keeps them apart");
    sandbox.run("info g.csv --fix-weight layer2=1").refuses("no layer or played attribute");
    sandbox.run("detect g.csv --layer-column layer -g coalition").refuses("cannot play layers");
    sandbox.run("verify g.csv g.truth --tags g.tags.csv -g coalition").refuses("cannot play node");
}

#[test]
fn further_files_are_layers_and_a_table_adds_nodes_only_for_play() {
    let sandbox = Sandbox::new();
    sandbox.write("lunch.csv", "source,target\na,z\n");
    sandbox.write("people.csv", PEOPLE);
    let info = sandbox.run("info barbell.edges --layer lunch.csv --json").json();
    assert_eq!(
        (&info["nodes"], &info["layers"]),
        (&json!(7), &json!({ "barbell": 7, "lunch": 1 }))
    );

    let plain = sandbox.run("detect barbell.edges").ok().stdout;
    assert_eq!(sandbox.run("detect barbell.edges --nodes people.csv").ok().stdout, plain);
    let with =
        |flags| sandbox.run(&format!("info barbell.edges --nodes people.csv --json {flags}"));
    assert_eq!(with("--attributes all").says("not played: email").json()["nodes"], 7);
    with("--attributes email").refuses("is an id");
    with("--attributes ofice").refuses("there are \"email\", \"office\"");
    sandbox.run("info barbell.edges --attributes all").refuses("no attribute");
}

#[test]
fn graphml_keeps_the_columns_of_both_tables() {
    let sandbox = Sandbox::new();
    sandbox.write("calls.csv", "source,target,via\na,b,phone\nb,c,fax\n");
    sandbox.write("people.csv", PEOPLE);
    sandbox.run("detect calls.csv --nodes people.csv -o out.graphml").ok();
    sandbox.run("detect out.graphml -o out.gexf").ok();
    let file = sandbox.read("out.gexf");
    assert!(
        file.contains(r#"for="via" value="fax""#) && file.contains(r#"for="email" value="2@x""#)
    );
}

#[test]
fn a_tracker_and_a_cluster_refuse_layers_and_attributes() {
    let sandbox = Sandbox::new();
    for flag in ["--layer-column layer", "--layer more.edges", "--attributes all", "--tags t.csv"] {
        let run = |command: &str| sandbox.run(&format!("{command} barbell.edges {flag}"));
        run("track -o out").refuses("a tracker cannot play layers or attributes");
        #[cfg(feature = "cluster")]
        run("cluster --hosts hosts.txt --process 0").refuses("a cluster cannot play");
    }
}

#[test]
fn the_attributes_of_a_graph_file_are_played_and_explained() {
    let sandbox = Sandbox::new();
    sandbox.run("generate layered --size 30 --mixing 0.2 --categories 0.9 -o g.csv").ok();
    let found = sandbox.run("detect g.csv --nodes g.nodes.csv --attributes all").ok().stdout;
    sandbox.write("found.txt", &found);
    for file in ["out.graphml", "out.gexf"] {
        sandbox.run(&format!("detect g.csv --nodes g.nodes.csv -o {file}")).ok();
        let told =
            sandbox.run(&format!("explain {file} found.txt 0 --attributes category1 --json"));
        let (why, sum) = (&told.json()["nodes"][0], |terms: &serde_json::Value| {
            ["label prices", "links", "category1"]
                .map(|name| terms[name].as_f64().unwrap())
                .iter()
                .sum::<f64>()
        });
        let best = &why["moves"][0];
        assert!((sum(&why["terms"]) - why["gain"].as_f64().unwrap()).abs() < 1e-9);
        assert!((sum(&best["terms"]) + why["margin"].as_f64().unwrap()).abs() < 1e-9);
    }
}
