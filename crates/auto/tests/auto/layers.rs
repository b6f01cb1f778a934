//! Layers and attributes count as far as the links bear them out.

use nashnet_auto::Auto;
use nashnet_engine::{Constraints, Explain, Options};
use nashnet_generate::Layered;
use nashnet_graph::{Attribute, Graph, GraphBuilder, Side};
use nashnet_metrics::f1;
use nashnet_utility::{Gain, Modularity};
use proptest::prelude::*;

use crate::graphs::{blocks, chance, overlapping, random};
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

/// Modularity finds communities in the sum that suit the noise as well as the other layer.
#[test]
fn noise_is_ignored_even_where_it_hides_the_groups() {
    for seed in 0..3 {
        let planted = Layered::new(4, 100).layers([0.35, 0.75, 0.75, 0.75]).seed(seed);
        let (graph, truth) = planted.generate().unwrap();
        assert_eq!(
            solve(Auto::new(), &graph.clone().into_links(), &Options::new()).communities().len(),
            1
        );
        let found = solve(Auto::new(), &graph, &Options::new());
        assert!(f1(found.cover(), &truth).unwrap() > 0.8, "{:?}", found.notes());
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
    let [_, by_links, by_office] = told[0].terms() else { panic!("labels and two kinds of link") };
    assert!(by_links.gain() == 0.0 && by_office.name() == Some("office") && by_office.gain() > 0.0);
    let two =
        solve(Auto::new().constraints(Constraints::new().communities(2)), &graph, &Options::new());
    assert_eq!(two.communities().len(), 2);
}

#[test]
fn layers_keep_the_overlap_of_their_sum() {
    let (whole, truth) = overlapping();
    let part = |side| whole.filter_edges(|a, b| (chance(a, b) < 0.5) == side).unwrap();
    let graph = Graph::from_layers([("one", part(true)), ("other", part(false))]).unwrap();
    let found = solve(Auto::new(), &graph, &Options::new());
    assert!(found.cover().overlapping_nodes().count() > 60);
    assert!(f1(found.cover(), &truth).unwrap() > 0.95);
    let again = solve(Auto::new(), &graph, &Options::new().start(found.cover().clone()).seed(1));
    assert_eq!(again.cover(), found.cover());
}

#[test]
fn the_lightest_of_many_layers_share_a_term() {
    let (graph, truth) = Layered::new(3, 30).mean_degree(2.0).layers([0.2; 20]).generate().unwrap();
    let found = solve(Auto::new(), &graph, &Options::new());
    assert_eq!(f1(found.cover(), &truth).unwrap(), 1.0);
    let told = Auto::new().explain(&graph, found.cover(), &[0], &Options::new()).unwrap();
    assert_eq!((told[0].terms().len(), told[0].terms()[16].name()), (17, Some("other layers")));
}

proptest! {
    #![proptest_config(crate::config(48))]

    /// Sparse layers leave several components, and opposite signs cancel.
    #[test]
    fn any_layers_end_in_an_equilibrium(
        layers in prop::collection::vec(prop::collection::vec((0..16u32, 0..16u32, -1..3i8), 0..24), 1..4),
        [directed, signed, bipartite, tagged, fixed] in any::<[bool; 5]>(),
    ) {
        let layer = |edges: &Vec<(u32, u32, i8)>| {
            let mut builder = GraphBuilder::with_nodes(16).unwrap().directed(directed).signed(true);
            for node in (0..16).filter(|_| bipartite) {
                builder.set_side(node, if node < 8 { Side::Left } else { Side::Right }).unwrap();
            }
            for &(a, b, weight) in edges {
                let (a, b) = if bipartite { (a % 8, 8 + b % 8) } else { (a, b) };
                builder.add_edge(a, b, (if signed { weight } else { weight.abs() }).into()).unwrap();
            }
            builder.build().unwrap()
        };
        let mut graph = Graph::from_layers(["a", "b", "c"].into_iter().zip(layers.iter().map(layer))).unwrap();
        for name in ["a", "b", "c"].into_iter().take(layers.len()).filter(|_| fixed) {
            graph = graph.with_fixed_weight(name, 1.0).unwrap();
        }
        if tagged {
            let age = Attribute::numbers("age", (0..16).map(|node| chance(node, 7))).unwrap();
            graph = graph.with_attribute(age.played(true)).unwrap().with_fixed_weight("age", 0.5).unwrap();
        }
        let (options, plus) = (Options::new(), Auto::new().plus(Modularity::default().times(0.5)));
        solve(Auto::new(), &graph, &options);
        solve(Auto::new().constraints(Constraints::new().max_size(6)), &graph, &options);
        if !signed {
            let found = solve(plus.clone(), &graph, &options);
            let told = plus.explain(&graph, found.cover(), &[0], &options).unwrap();
            let parts: f64 = told[0].terms().iter().map(|term| term.gain()).sum();
            prop_assert!((parts - told[0].gain()).abs() < 1e-6);
        }
    }
}
