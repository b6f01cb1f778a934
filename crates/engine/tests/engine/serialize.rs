use nashnet_engine::{Method, Options, Outcome, Solver};
use nashnet_graph::classics;
use nashnet_utility::{Linear, Modularity};
use serde_json::json;

#[test]
fn an_outcome_is_saved_whole_and_checked_when_read() {
    let method = Method::new(Modularity::default()).loss(Linear::new(0.5).unwrap()).multilevel();
    let found = method.solve_with(&classics::karate(), &Options::new().trace(true).leaf_size(3));
    let found = found.unwrap().with_note("a note");
    let found = found.with_strengths(|_, node, strengths| strengths.fill(node.into()));
    let saved = serde_json::to_value(&found).unwrap();
    assert_eq!(serde_json::from_value::<Outcome>(saved.clone()).unwrap(), found);

    let faults = [
        ("/strengths", json!([1.0]), "one strength"),
        ("/divisions", json!([[0]]), "divisions"),
        ("/hierarchy", json!([{ "communities": [[0]] }]), "hierarchy"),
        ("/trace/1/0/node", json!(34), "trace"),
        ("/trace/1/0/to", json!(1000), "trace"),
        ("/cover", json!({ "communities": [[0], [1, 2]] }), "largest first"),
    ];
    for (place, value, named) in faults {
        let mut broken = saved.clone();
        *broken.pointer_mut(place).unwrap() = value;
        let error = serde_json::from_value::<Outcome>(broken).unwrap_err().to_string();
        assert!(error.contains(named), "{error}");
    }
}
