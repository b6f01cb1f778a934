//! Layers and attributes tell as much as they were asked to.

use nashnet_generate::Layered;
use nashnet_graph::Values;

#[test]
fn each_source_has_its_own_strength() {
    let layered = Layered::new(4, 500).layers([0.2, 0.75]).categories([0.6]).numbers([0.0]);
    let (graph, truth) = layered.clone().words(10, 0.2).generate().unwrap();
    let near = |value: f64, expected: f64| assert!((value - expected).abs() < 0.06, "{value}");
    let mean = |of: &dyn Fn(u32) -> f64| graph.nodes().map(of).sum::<f64>() / 2000.0;
    let group = |node| truth.memberships(node)[0];
    for (layer, mixing) in graph.layers().iter().zip([0.2, 0.75]) {
        let leaving = layer.graph().edges().filter(|edge| group(edge.0) != group(edge.1));
        near(leaving.count() as f64 / layer.graph().edge_count() as f64, mixing);
    }
    let values: Vec<_> = graph.attributes().iter().map(|attribute| attribute.values()).collect();
    let [Values::Categories(kinds), Values::Numbers(numbers), Values::Tags(tags)] = values[..]
    else {
        panic!("expected one attribute of each kind");
    };
    near(mean(&|node| f64::from(kinds.code(node) == Some(group(node)))), 0.6 + 0.4 / 4.0);
    near(mean(&|node| numbers[node as usize].powi(2)).sqrt(), 1.0);
    let topical = |node| {
        tags.of(node).filter(move |tag| tag.0[1..].parse::<u32>().unwrap() / 50 == group(node))
    };
    near(mean(&|node| topical(node).map(|tag| f64::from(tag.1) / 10.0).sum()), 0.2 + 0.8 / 4.0);

    assert!(layered.clone().layers([]).generate().is_err());
    assert!(layered.categories([f64::NAN]).generate().is_err());
}
