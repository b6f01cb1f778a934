use nashnet_graph::{Cover, Graph, classics};
use nashnet_utility::forms::{GeneralLevel, Labelled, Level, Overlap, SumTables, SummedLevel};
use nashnet_utility::{
    Action, ByCount, Gain, GraphFacts, Groups, Linear, Loss, Modularity, NodeFacts, Objective,
    Others, Profile, Summed, check,
};
use proptest::prelude::*;

use crate::{NODES, close, config, covers, graphs};

/// Not linear in anything, with signed affinities. The flag makes nodes divide themselves.
pub(crate) struct Curved(pub(crate) bool);

impl Objective for Curved {
    type Sums = [f64; 3];

    fn node(&self, node: &NodeFacts) -> [f64; 3] {
        [node.degree, 1.0, f64::from(node.node % 3) - 0.7]
    }
    fn worth(&self, inner: f64, [volume, size, lean]: [f64; 3], _: &GraphFacts) -> f64 {
        inner * (2.0 + size).ln() - 0.02 * volume * volume + lean.abs() - 0.3
    }
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        weight * (f64::from((first + 2 * second) % 4) - 0.5)
    }
    fn overlap(&self) -> Overlap {
        let dilution = vec![0.0, 0.3, 0.45];
        if self.0 {
            Overlap { divided: 1, dilution, ..Overlap::default() }
        } else {
            Overlap::default()
        }
    }
}

fn level<'a>(graph: &'a Graph, objective: &'a Curved) -> SummedLevel<'a> {
    SummedLevel::new(SumTables::new(graph, objective).unwrap().into(), objective)
}

/// Checks every move of every node against the formula, and against the potential.
pub(crate) fn assert_follows_formula<G: Labelled<State: Clone>>(
    game: &G,
    state: &G::State,
    profile: &Profile,
    (gain, loss): (&dyn Gain, &dyn Loss),
) -> usize {
    let (mut scratch, mut moves) = (G::Scratch::default(), 0);
    for node in 0..NODES {
        let (told, now) =
            (game.explanation(state, node, &mut scratch), profile.utility(node, gain, loss));
        assert!(close(told.gain() - told.loss(), now) && close(game.utility(state, node), now));
        for &(action, payoff) in told.alternatives() {
            let (mut after, mut moved) = (profile.clone(), state.clone());
            after.apply(node, action);
            game.apply(&mut moved, node, &game.step(state, node, action));
            assert!(close(payoff, after.utility(node, gain, loss) - now), "{action:?}");
            assert!(close(payoff, game.value(&moved) - game.value(state)), "{action:?}");
        }
        let best = game.best_move(state, node, &mut scratch).map_or(0.0, |best| best.1);
        assert!(close(best, told.alternatives().first().map_or(0.0, |first| first.1.max(0.0))));
        moves += told.alternatives().len();
    }
    moves
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..config() })]

    #[test]
    fn label_sets_follow_the_formula(graph in graphs(), cover in covers(3), divided: bool) {
        let (objective, loss) = (Curved(divided), ByCount(|labels| (labels as f64).ln()));
        let (level, profile) = (level(&graph, &objective), Profile::new(&graph, Some(&cover)).unwrap());
        let (game, mut state) = level.label_sets(&loss, Some(&cover)).unwrap();
        let moves = assert_follows_formula(&game, &state, &profile, (&Summed(&objective), &loss));
        let count = |node| {
            let (mut actions, own) = (Vec::new(), cover.memberships(node));
            profile.actions(node, &mut actions);
            actions.len() + usize::from(own.len() == 1 && cover.members(own[0]).len() > 1)
        };
        prop_assert_eq!(moves, graph.nodes().map(count).sum::<usize>());
        prop_assert_eq!(check::game(&game, &mut state), Ok(()));
    }

    #[test]
    fn single_labels_follow_the_formula(graph in graphs(), cover in covers(1)) {
        let (objective, profile) = (Curved(false), Profile::new(&graph, Some(&cover)).unwrap());
        let level = level(&graph, &objective);
        let mut state = level.state(graph.nodes().map(|node| cover.memberships(node)[0]).collect());
        assert_follows_formula(&level.game(), &state, &profile, (&Summed(&objective), &Linear::default()));
        prop_assert_eq!(check::game(&level.game(), &mut state), Ok(()));
    }

    #[test]
    fn contraction_keeps_the_potential(
        graph in graphs(),
        groups in covers(1),
        above in prop::collection::vec(0..3u32, NODES as usize),
    ) {
        let objective = Curved(false);
        let (fine, count) = (level(&graph, &objective), groups.community_count());
        let groups: Vec<u32> = graph.nodes().map(|node| groups.memberships(node)[0]).collect();
        let coarse = fine.contract(&groups, count);
        let projected = groups.iter().map(|&group| above[group as usize]).collect();
        let value = coarse.game().value(&coarse.state(above[..count].to_vec()));
        prop_assert!(close(value, fine.game().value(&fine.state(projected))));
    }

    #[test]
    fn a_group_of_a_closure_is_paid_the_rise_in_the_potential(
        graph in graphs(),
        groups in covers(1),
        above in prop::collection::vec(0..3u32, NODES as usize),
        kind in 0..3,
    ) {
        // Between them, these read everything that a closure can see.
        let (objective, loss) = (Summed(Curved(false)), Linear::default());
        let modularity = |node: u32, labels: &[u32], others: &Others| Modularity::default().gain(node, labels, others);
        let sizes = |_: u32, labels: &[u32], others: &Others| others.size(labels[0]) as f64;
        let gain: &dyn Gain = [&objective as &dyn Gain, &modularity, &sizes][kind as usize];
        let (count, fine) = (groups.community_count(), GeneralLevel::new(&graph, gain, &loss).unwrap());
        let coarse = fine.contract(&Vec::from_iter(graph.nodes().map(|v| groups.memberships(v)[0])), count);
        let state = coarse.state_below(above[..count].to_vec(), 3);
        let labels = graph.nodes().map(|node| above[groups.memberships(node)[0] as usize]);
        let cover = Cover::from_memberships(labels.map(|label| [label]));
        for (group, other) in (0..count as u32).flat_map(|group| (0..count).map(move |other| (group, other))) {
            if above[group as usize] != above[other] {
                let [from, to] = [group, other as u32].map(|g| cover.memberships(groups.members(g)[0])[0]);
                let (mut profile, mut expected) = (Profile::new(&graph, Some(&cover)).unwrap(), 0.0);
                for &node in groups.members(group) {
                    expected -= profile.utility(node, gain, &loss);
                    profile.apply(node, Action::Switch { from, to });
                    expected += profile.utility(node, gain, &loss);
                }
                prop_assert!(close(coarse.payoff(&state, group, Some(above[other]), [0; 2]), expected));
            }
        }
    }
}

struct Broken(f64, f64);

impl Objective for Broken {
    type Sums = [f64; 1];

    fn node(&self, node: &NodeFacts) -> [f64; 1] {
        [if node.node == 2 { self.0 } else { 1.0 }]
    }
    fn worth(&self, inner: f64, [size]: [f64; 1], _: &GraphFacts) -> f64 {
        if size == 3.0 { self.1 } else { inner }
    }
}

#[test]
fn values_that_are_not_finite_are_named() {
    let karate = classics::karate();
    let refused = SumTables::new(&karate, &Broken(f64::NAN, 0.0)).unwrap_err();
    assert!(refused.to_string().contains("summed number of node \"3\" is NaN"));
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let objective = Broken(1.0, bad);
        let level =
            SummedLevel::new(SumTables::new(&karate, &objective).unwrap().into(), &objective);
        let (game, mut state) = (level.game(), level.state(karate.nodes().collect()));
        check::game(&game, &mut state).unwrap();
        assert!(
            game.status().unwrap_err().to_string().contains(&format!("the sums [3.0] is {bad}"))
        );
        assert_eq!(game.labels(&state, 0).len(), 1);
    }
}
