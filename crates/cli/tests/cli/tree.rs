//! The tree, its leaf size and `--within`, and play with layers.

use crate::sandbox::Sandbox;

#[test]
fn the_tree_has_the_printed_communities_and_small_leaves() {
    let sandbox = Sandbox::new();
    sandbox.run("generate ring-of-cliques --cliques 6 --size 7 -o g.edges").ok();
    for game in ["auto", "reassign"] {
        let found =
            sandbox.run(&format!("detect g.edges -g {game} --tree t.json --leaf-size 3")).ok();
        let tree = sandbox.json("t.json");
        let all = tree["communities"].as_array().unwrap();
        let names = |community: &serde_json::Value| {
            let nodes = community["nodes"].as_array().unwrap().iter();
            Vec::from_iter(nodes.map(|name| name.as_str().unwrap().to_owned()))
        };
        let chosen = all.iter().filter(|own| own["chosen"] == true).map(|own| names(own).join(" "));
        assert!(chosen.eq(found.stdout.replace('\t', " ").lines()));
        let leaves = all.iter().filter(|own| all.iter().all(|other| other["parent"] != own["id"]));
        let sizes = Vec::from_iter(leaves.map(|leaf| names(leaf).len()));
        assert!(sizes.iter().all(|&size| size <= 3) && sizes.iter().sum::<usize>() == 42);
    }
    sandbox.run("detect g.edges --leaf-size 0").refuses("leaf size");
}

#[test]
fn within_lists_only_the_nodes_of_the_communities_named() {
    let sandbox = Sandbox::new();
    sandbox.run("generate ring-of-cliques --cliques 6 --size 7 -o g.edges").ok();
    sandbox
        .write("half.txt", Vec::from_iter((0..21).map(|node| node.to_string())).join(" ") + "\n");
    for game in ["auto", "reassign"] {
        sandbox.run(&format!("detect g.edges -g {game} --within half.txt -o found.txt")).ok();
        assert!(
            sandbox
                .read("found.txt")
                .lines()
                .map(|line| line.split_whitespace().count())
                .eq([7; 3])
        );
        sandbox.run(&format!("verify g.edges found.txt -g {game} --within half.txt")).ok();
    }
    sandbox.run("detect g.edges --within half.txt --must-link half.txt").refuses("--within");
}

#[test]
fn layers_are_played_checked_and_explained() {
    let sandbox = Sandbox::new();
    sandbox.run("generate layered --mixing 0.2,0.3 --categories 0.9 -o g.csv").ok();
    for game in ["reassign", "cfg-noncoop", "auto"] {
        let flags = format!("-g {game} --layer-column layer");
        sandbox.run(&format!("detect g.csv {flags} -o found.txt")).ok();
        sandbox.run(&format!("verify g.csv found.txt {flags}")).ok();
    }
    let flags = "--layer-column layer --nodes g.nodes.csv --attributes all";
    sandbox
        .run(&format!("detect g.csv {flags} -o found.txt"))
        .ok()
        .says("weights: layer1 1.00, layer2");
    let told = sandbox.run(&format!("explain g.csv found.txt 0 {flags}")).ok();
    assert!(
        told.stdout.contains("its gain comes from label prices")
            && told.stdout.contains(", layer1 ")
    );
}
