//! The default game's tree, followed on a real graph in `NASHNET_DATA`.

use std::path::PathBuf;

use nashnet::dynamic::Batch;
use nashnet::metrics::modularity;
use nashnet::{Auto, Cover, Graph, GraphBuilder, Nested, Options, Solver, TreeTracker};

/// A tracker of ca-GrQc with 3,000 leaves on one node, and the names of its nodes.
fn started(options: &Options) -> (TreeTracker, Vec<String>) {
    let data = PathBuf::from(std::env::var_os("NASHNET_DATA").expect("NASHNET_DATA is not set"));
    let read = nashnet::io::read_graph(data.join("static/ca-GrQc.edges")).unwrap().into_value();
    let mut builder = GraphBuilder::new();
    for (from, to, weight) in read.edges() {
        builder.add_named_edge(&read.name(from), &read.name(to), weight).unwrap();
    }
    for leaf in 0..3000 {
        builder.add_named_edge(&read.name(0), &format!("leaf {leaf}"), 1.0).unwrap();
    }
    let graph = builder.build().unwrap();
    let mut tracker = Nested::local(Auto::new()).tracker_with(options).unwrap();
    tracker.observe(&graph).unwrap();
    (tracker, graph.nodes().map(|node| graph.name(node).into()).collect())
}

/// 1% more nodes, each linked to one to three others that are spread over the graph.
fn newcomers(names: &mut Vec<String>) -> Batch {
    let (mut batch, old) = (Batch::new(), names.len());
    for new in old..old + old / 100 {
        names.push(format!("new {new}"));
        for link in 0..=new % 3 {
            batch.insert(&names[new], &names[(3 * new + link) * 2_654_435_761 % old], 1.0);
        }
    }
    batch
}

fn score<'a>(graph: &Graph, communities: impl Iterator<Item = &'a [u32]>) -> f64 {
    modularity(graph, &Cover::new(graph.node_count(), communities).unwrap()).unwrap()
}

#[test]
#[ignore = "needs NASHNET_DATA"]
fn newcomers_leave_most_ids_alone_and_the_tree_near_a_fresh_one() {
    let options = Options::new().leaf_size(10);
    let ((mut tracker, mut names), mut shares) = (started(&options), Vec::new());
    for step in 1..=60 {
        let before: Vec<_> = names.iter().map(|name| tracker.leaf_of(name)).collect();
        tracker.update(&newcomers(&mut names)).unwrap();
        let kept = names.iter().zip(&before).filter(|old| tracker.leaf_of(old.0) == *old.1);
        shares.push(kept.count() as f64 / before.len() as f64);

        let (tree, found) = (tracker.tree(), tracker.communities().unwrap());
        let (graph, leaves) = (found.graph(), tree.iter());
        let leaves = leaves.filter(|own| tracker.leaf_of(&own.nodes[0]) == Some(own.id));
        let numbers = |names: &[String]| names.iter().map(|v| graph.node(v).unwrap()).collect();
        let leaves: Vec<Vec<u32>> = leaves.map(|leaf| numbers(&leaf.nodes)).collect();
        assert!(leaves.iter().all(|leaf| leaf.len() <= 10));
        if step % 4 == 0 {
            let fresh = Auto::new().solve_with(graph, &options).unwrap().tree();
            let ours = [
                score(graph, found.cover().communities()),
                score(graph, leaves.iter().map(|v| &**v)),
            ];
            let theirs = [
                score(graph, fresh.chosen().map(|own| own.nodes())),
                score(graph, fresh.leaves().map(|own| own.nodes())),
            ];
            println!("step {step}: modularity {ours:.3?}, afresh {theirs:.3?}");
            // A fresh solve may choose another scale, so the chosen cut has more room than the leaves.
            assert!(
                (0..2).all(|cut| ours[cut] > theirs[cut] - [0.07, 0.03][cut]),
                "{step}: {ours:?} {theirs:?}"
            );
        }
    }
    println!("shares of nodes that keep their leaf's id: {shares:.3?}");
    // The others are the steps that solve the whole graph again.
    assert!(shares[0] >= 0.95 && shares.iter().filter(|&&share| share < 0.95).count() <= 4);
}
