//! Layers and attributes count as far as the links bear them out.

use nashnet_auto::Auto;
use nashnet_engine::{Constraints, Explain, Options};
use nashnet_generate::Layered;
use nashnet_graph::{Attribute, Graph};
use nashnet_metrics::f1;

use crate::graphs::{blocks, chance, random};
use crate::{number, solve};

#[test]
fn a_layer_of_noise_is_ignored_unless_its_weight_is_fixed() {
    for seed in 0..3 {
        let planted = Layered::new(4, 50).mean_degree(10.0).layers([0.3, 0.75]).seed(seed);
        let (graph, truth) = planted.generate().unwrap();
        let found = solve(Auto::new(), &graph, &Options::new().seed(seed));
        assert!(f1(found.cover(), &truth).unwrap() > 0.95);
        assert!(
            number(&found, "weight of layer1") == 1.0 && number(&found, "weight of layer2") < 0.2
        );
        let fixed =
            solve(Auto::new(), &graph.with_fixed_weight("layer2", 0.5).unwrap(), &Options::new());
        assert_eq!(number(&fixed, "weight of layer2"), 0.5);
    }
}

#[test]
fn each_kind_of_attribute_improves_on_faint_links() {
    let faint = || Layered::new(4, 100).mean_degree(8.0).layers([0.45]).seed(1);
    for planted in [faint().categories([0.9]), faint().numbers([1.5; 4]), faint().words(12, 0.8)] {
        let (graph, truth) = planted.generate().unwrap();
        let score =
            |graph: &Graph| f1(solve(Auto::new(), graph, &Options::new()).cover(), &truth).unwrap();
        let (links, all) = (score(&graph.clone().into_links()), score(&graph.with_all_played()));
        assert!(all > links + 0.05, "{links}, {all}");
    }
}

#[test]
fn attributes_that_say_nothing_change_nothing() {
    let plain = random(120, |a, b| if a / 30 == b / 30 { 0.3 } else { 0.05 });
    let age = Attribute::numbers("age", (0..120).map(|node| chance(node, 500))).unwrap();
    let hair = Attribute::categories(
        "hair",
        (0..120).map(|node| Some(if chance(node, 600) < 0.5 { "a" } else { "b" })),
    );
    let graph =
        plain.clone().with_attribute(age).unwrap().with_attribute(hair).unwrap().with_all_played();
    let found = solve(Auto::new(), &graph, &Options::new());
    assert_eq!(found.cover(), solve(Auto::new(), &plain, &Options::new()).cover());
    assert_eq!(found.notes(), ["weights: age ignored, hair ignored"]);
}

#[test]
fn a_node_without_links_is_placed_by_its_attributes() {
    let links = random(120, |a, b| if a / 30 == b / 30 { 0.3 } else { 0.02 });
    let linked = links.edges().filter(|edge| edge.0 != 0 && edge.1 != 0);
    let office =
        Attribute::categories("office", (0..120).map(|node| Some((node / 30).to_string())));
    let graph = Graph::from_weighted_edges(120, linked)
        .unwrap()
        .with_attribute(office.played(true))
        .unwrap();
    let found = solve(Auto::new(), &graph, &Options::new());
    assert_eq!(found.cover(), &blocks(120, 30));
    let told = Auto::new().explain(&graph, found.cover(), &[0], &Options::new()).unwrap();
    let [(_, by_links), (name, by_office)] = told[0].ties() else { panic!("two kinds of link") };
    assert!(*by_links == 0.0 && name == "office" && *by_office > 0.0);
    let two =
        solve(Auto::new().constraints(Constraints::new().communities(2)), &graph, &Options::new());
    assert_eq!(two.communities().len(), 2);
}
