//! What sums and the bound on copies add, beyond what any payoff gets.

use nashnet::{
    CfgNoncoop, Coalition, Explain, Gain, Graph, MapEquation, Method, Modularity, Options, Others,
    Reassign, Solver, Summed, Surprise, Verdict, classics,
};

#[test]
fn an_explanation_shows_what_each_term_pays() {
    let (graph, options) = (classics::karate(), Options::new());
    let lonely = |_: u32, labels: &[u32], others: &Others| -(others.size(labels[0]) as f64);
    let gain = Modularity::default().times(0.5).plus(MapEquation).plus(lonely.times(0.01));
    let (method, nodes) = (Method::new(gain).multilevel(), Vec::from_iter(graph.nodes()));
    let cover = method.solve(&graph).unwrap().into_cover();
    assert_eq!(method.verdict(&graph, &cover, &options), Ok(Verdict::Equilibrium));
    let plain = Method::new(Modularity::default()).explain(&graph, &cover, &nodes, &options);
    let all = method.explain(&graph, &cover, &nodes, &options).unwrap();
    for (why, plain) in all.iter().zip(plain.unwrap()) {
        let [first, second, third] = why.terms() else { panic!("three terms") };
        assert!((first.gain() - 0.5 * plain.gain()).abs() < 1e-9 && plain.terms().is_empty());
        assert!((first.gain() + second.gain() + third.gain() - why.gain()).abs() < 1e-9);
        for &(action, payoff) in why.alternatives() {
            let parts: f64 = why.terms().iter().map(|term| term.payoff(action).unwrap()).sum();
            assert!((parts - payoff).abs() < 1e-9);
        }
    }
}

#[test]
fn the_map_equation_reaches_infomaps_code_length_on_the_karate_club() {
    let graph = classics::karate();
    let found = Reassign::new().gain(MapEquation).solve(&graph).unwrap();
    assert_eq!(found.communities().len(), 3);
    assert!((-found.potential().unwrap() / 78.0 - 4.311_79).abs() < 1e-5);
}

#[test]
fn totals_are_refused_as_the_value_of_a_coalition() {
    let refused = Coalition::new().gain(Summed(Surprise)).solve(&classics::karate());
    assert!(refused.unwrap_err().to_string().contains("without totals"));
}

#[test]
fn hostile_camps_are_not_answered_with_copies_of_everyone() {
    let mut state = 1u64;
    let mut chance = |percent| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % 100 < percent
    };
    let pairs = (0..300).flat_map(|a| (0..a).map(move |b| (a, b)));
    let edges = pairs.filter_map(|(a, b)| {
        let is_friend = (a / 60 == b / 60) != chance(10);
        chance(25).then_some((a, b, if is_friend { 1.0 } else { -1.0 }))
    });
    let found = CfgNoncoop::new().solve(&Graph::from_signed_edges(300, edges).unwrap()).unwrap();
    let camps = found.communities().take(5).map(|members| {
        let camp = members[members.len() / 2] / 60;
        assert!(members.len() < 70, "{}", members.len());
        members.iter().filter(|&&node| node / 60 == camp).count()
    });
    assert!(camps.sum::<usize>() > 280);
}
