use nashnet_graph::{Graph, classics};
use nashnet_utility::kernel::{CoverGame, Kernel, PartitionGame, Tables, Tally};
use nashnet_utility::{
    Action, ByCount, Explanation, Gain, Game, GameError, GraphFacts, Linear, Loss, Modularity,
    NodeFacts, Pairwise, Potential, Potts, Profile, Shaped, check,
};
use proptest::prelude::*;

use crate::{NODES, close, config, covers, graphs};

/// Negative affinities, and two masses that are no simple fractions.
struct Odd;

impl Pairwise for Odd {
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        weight * (f64::from((first + 2 * second) % 4) - 1.0)
    }
    fn mass(&self, node: &NodeFacts) -> f64 {
        node.degree.sqrt()
    }
    fn in_mass(&self, node: &NodeFacts) -> f64 {
        f64::from(node.node % 3)
    }
    fn penalty(&self, _: &GraphFacts) -> f64 {
        0.07
    }
}

fn gain(kind: usize) -> Box<dyn Gain> {
    match kind {
        0 => Box::new(Modularity::default()),
        1 => Box::new(Modularity::new(std::f64::consts::E).unwrap()),
        2 => Box::new(Potts::new(0.3).unwrap()),
        _ => Box::new(Shaped(Odd)),
    }
}

fn loss(kind: usize) -> Box<dyn Loss> {
    match kind {
        0 => Box::new(Linear::default()),
        1 => Box::new(Linear::new(0.0).unwrap()),
        2 => Box::new(ByCount(|labels| (labels as f64).ln())),
        _ => Box::new(ByCount(|labels| -0.5 * labels as f64)),
    }
}

/// Each action's payoff by making it and evaluating the formula afresh.
fn by_formula(profile: &Profile, node: u32, action: Action, g: &dyn Gain, l: &dyn Loss) -> f64 {
    let mut after = profile.clone();
    after.apply(node, action);
    after.utility(node, g, l) - profile.utility(node, g, l)
}

fn assert_agrees(told: &Explanation, best: Option<f64>, formula: impl Fn(Action) -> f64) {
    for &(action, payoff) in told.alternatives() {
        assert!(close(payoff, formula(action)), "{action:?}: {payoff} != {}", formula(action));
    }
    assert_eq!(best, told.alternatives().first().map(|first| first.1).filter(|&p| p > 0.0));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn label_sets_follow_the_formula(graph in graphs(), cover in covers(3), g in 0..4usize, l in 0..4usize) {
        let (gain, loss) = (gain(g), loss(l));
        let tables = Tables::new(&graph, gain.pairwise().unwrap()).unwrap();
        let game = CoverGame::new(&tables, &*loss).unwrap();
        let (mut state, profile) = (game.state(Some(&cover)), Profile::new(&graph, Some(&cover)).unwrap());
        let (mut kernel, mut actions) = (Kernel::default(), Vec::new());
        for node in graph.nodes() {
            let told = game.explain(&state, node, &mut kernel);
            profile.actions(node, &mut actions);
            prop_assert_eq!(told.alternatives().len(), actions.len());
            prop_assert!(told.alternatives().iter().all(|(action, _)| actions.contains(action)));
            let best = game.best_move(&state, node, &mut kernel).map(|best| best.1);
            assert_agrees(&told, best, |action| by_formula(&profile, node, action, &*gain, &*loss));
        }
        prop_assert!(close(game.potential(&state), profile.potential(&*gain, &*loss).unwrap()));
        prop_assert_eq!(check::potential(&game, &mut state), Ok(()));
    }

    #[test]
    fn single_labels_follow_the_formula(graph in graphs(), cover in covers(1), g in 0..4usize) {
        let (gain, free) = (gain(g), loss(1));
        let tables = Tables::new(&graph, gain.pairwise().unwrap()).unwrap();
        let game = PartitionGame::new(&tables);
        let mut state = game.state(graph.nodes().map(|node| cover.memberships(node)[0]).collect());
        let (profile, mut kernel) = (Profile::new(&graph, Some(&cover)).unwrap(), Kernel::default());
        for node in graph.nodes() {
            let told = game.explain(&state, node, &mut kernel);
            let best = game.best_move(&state, node, &mut kernel).map(|best| best.1);
            let formula = |action| by_formula(&profile, node, action, &*gain, &*free);
            assert_agrees(&told, best, formula);
            // No community at all, near or far, beats the moves that the kernel considers.
            let from = cover.memberships(node)[0];
            for to in (0..cover.community_count() as u32).filter(|&to| to != from) {
                let payoff = formula(Action::Switch { from, to });
                prop_assert!(payoff <= best.unwrap_or(0.0) + 1e-7);
            }
        }
        prop_assert_eq!(check::potential(&game, &mut state), Ok(()));
    }

    #[test]
    fn contraction_keeps_differences_in_potential(
        graph in graphs(),
        groups in prop::collection::vec(0..4u32, NODES as usize),
        above in prop::collection::vec(0..3u32, 4),
        g in 0..4usize,
    ) {
        let tables = Tables::new(&graph, gain(g).pairwise().unwrap()).unwrap();
        let coarse = tables.contract(&groups, 4);
        let potential = |tables, labels| {
            let game = PartitionGame::new(tables);
            game.potential(&game.state(labels))
        };
        let projected = groups.iter().map(|&group| above[group as usize]).collect();
        let rise = potential(&tables, projected) - potential(&tables, groups);
        prop_assert!(close(rise, potential(&coarse, above)));
    }

    #[test]
    fn a_tally_sums_labels_that_share_their_low_bits(links in prop::collection::vec((0..40u32, -9..9i64), 0..300)) {
        let (mut tally, mut expected) = (Tally::default(), Vec::<(u32, i64)>::new());
        tally.reset(40);
        for (label, affinity) in links.into_iter().map(|(label, affinity)| (label << 20, affinity)) {
            tally.add(label, affinity);
            match expected.iter_mut().find(|sum| sum.0 == label) {
                Some(sum) => sum.1 += affinity,
                None => expected.push((label, affinity)),
            }
        }
        prop_assert_eq!(tally.sums().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn an_infinite_loss_forbids_a_label() {
    let karate = classics::karate();
    let tables = Tables::new(&karate, &Modularity::default()).unwrap();
    let one = ByCount(|labels| if labels > 1 { f64::INFINITY } else { 0.0 });
    let game = CoverGame::new(&tables, &one).unwrap();
    let mut state = game.state(None);
    check::potential(&game, &mut state).unwrap();
    assert_eq!(state.to_cover().overlapping_nodes().count(), 0);
    assert!(state.to_cover().community_count() < 12);
}

struct Broken([f64; 4]);

impl Pairwise for Broken {
    fn affinity(&self, first: u32, _: u32, _: f64) -> f64 {
        if first == 1 { self.0[0] } else { 1.0 }
    }
    fn mass(&self, node: &NodeFacts) -> f64 {
        if node.node == 2 { self.0[1] } else { 1.0 }
    }
    fn penalty(&self, _: &GraphFacts) -> f64 {
        self.0[2]
    }
    fn unit(&self, _: &GraphFacts) -> f64 {
        self.0[3]
    }
}

#[test]
fn values_out_of_range_are_named() {
    let path = Graph::from_edges(3, [(0, 1), (1, 2)]).unwrap();
    let message = |values| Tables::new(&path, &Broken(values)).unwrap_err().to_string();
    assert!(message([f64::NAN, 1.0, 1.0, 1.0]).contains("affinity on a link of node \"1\" is NaN"));
    assert!(message([1.0, -1.0, 1.0, 1.0]).contains("mass of node \"2\" is -1"));
    assert!(message([1.0, 1.0, f64::INFINITY, 1.0]).contains("penalty is inf"));
    assert!(message([1.0, 1.0, 1.0, 0.0]).contains("unit is 0"));

    let tables = Tables::new(&path, &Modularity::default()).unwrap();
    let refused = CoverGame::new(&tables, &ByCount(|_| f64::NAN));
    assert!(matches!(refused, Err(GameError::Conflict(text)) if text.contains("NaN")));
}

#[test]
fn extreme_values_neither_overflow_nor_loop() {
    let path = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)]).unwrap();
    let sizes = [0.0, 5e-324, 1e-200, 0.3, 1e17, 1e200, f64::MAX];
    let mut kernel = Kernel::default();
    for index in 0..sizes.len().pow(4) {
        let values = [1, 7, 49, 343].map(|step| sizes[index / step % 7]);
        let Ok(tables) = Tables::new(&path, &Broken(values)) else { continue };
        let price = Linear::new(values[1]).unwrap();
        let game = CoverGame::new(&tables, &price).unwrap();
        let (mut state, mut moves) = (game.state(None), 0);
        for node in path.nodes().cycle().take(40) {
            if let Some((step, _)) = game.best_move(&state, node, &mut kernel) {
                game.apply(&mut state, node, &step);
                moves += 1;
            }
        }
        assert!(moves < 20, "{values:?}");
    }
}

#[test]
fn a_factor_on_the_penalty_is_a_resolution() {
    let graph = classics::les_miserables();
    let potential = |tables: &Tables| {
        let game = PartitionGame::new(tables);
        game.potential(&game.state(graph.nodes().map(|node| node / 9).collect()))
    };
    let tables = Tables::new(&graph, &Modularity::default()).unwrap();
    for factor in [0.0, 1.0 / 64.0, 0.7, 3.0, 4000.0] {
        let given = Tables::new(&graph, &Modularity::new(factor).unwrap()).unwrap();
        assert!(close(potential(&tables.times_penalty(factor)), potential(&given)), "{factor}");
    }
}
