//! A game that would ignore layers or played attributes refuses them.

use nashnet::{Attribute, Coalition, Dynamic, Graph, ShapleyDiffusion, Solver, classics};

#[test]
fn only_data_that_is_merely_attached_gets_past_a_game_of_links() {
    let karate = classics::karate();
    let ages = Attribute::numbers("age", karate.nodes().map(|node| f64::from(node % 7))).unwrap();
    let attached = karate.clone().with_attribute(ages).unwrap();
    let played = attached.clone().with_all_played();
    let layered = Graph::from_layers([("a", karate.clone()), ("b", karate.clone())]).unwrap();
    for game in [&Coalition::new() as &dyn Solver, &ShapleyDiffusion::new()] {
        let found = game.solve(&karate).unwrap();
        assert_eq!(game.solve(&attached).unwrap().cover(), found.cover());
        assert!(game.solve(&played).unwrap_err().to_string().contains("\"age\""));
        assert!(game.verify(&layered, found.cover()).unwrap_err().to_string().contains("layers"));
    }
    let mut tracker = Dynamic::new().tracker().unwrap();
    assert!(tracker.observe(&layered).unwrap_err().to_string().contains("layers"));
    assert_eq!(tracker.steps(), 0);
}
