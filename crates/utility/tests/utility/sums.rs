//! Sums of gains, totals, sparse entries and the bound on copies.

use nashnet_graph::{Cover, Graph, classics};
use nashnet_utility::forms::{Form, Labelled, Level, SumTables, SummedLevel, Task};
use nashnet_utility::{
    Action, ByCount, Gain, Game, GameError, GraphFacts, Groups, Linear, MapEquation, Modularity,
    NodeFacts, Numbers, Objective, Others, Potts, Profile, Sparse, SparseObjective, Summed,
    Surprise, check,
};
use proptest::prelude::*;

use crate::summed::{Curved, assert_follows_formula};
use crate::{NODES, close, config, covers, graphs};

/// Signed entries under a few keys, with a worth that is not linear in their terms.
struct Words;

impl SparseObjective for Words {
    fn entries(&self, node: &NodeFacts, entries: &mut Vec<(u32, f64)>) {
        let entry = |place: u32| (1000 * ((node.node + place) % 3), f64::from(place) - 0.5);
        entries.extend((0..node.node % 5).map(entry));
    }
    fn term(&self, key: u32, sum: f64) -> f64 {
        sum * sum * f64::from(1 + key / 1000)
    }
    fn worth(&self, terms: f64, total: f64, size: f64, _: &GraphFacts) -> f64 {
        (1.0 + terms).sqrt() - 0.1 * total * size
    }
}

/// It likes many communities, so by the plain count any copy would pay.
struct Many;

impl Objective for Many {
    type Sums = Numbers<40>;

    fn node(&self, _: &NodeFacts) -> Numbers<40> {
        Numbers([1.0; 40])
    }
    fn worth(&self, _: f64, sums: Numbers<40>, _: &GraphFacts) -> f64 {
        sums.0[39].sqrt()
    }
    fn total_count(&self) -> usize {
        9
    }
    fn totals(&self, _: f64, _: Numbers<40>, _: &GraphFacts, totals: &mut [f64]) {
        totals[8] = 1.0;
    }
    fn global_worth(&self, totals: &[f64], _: &GraphFacts) -> f64 {
        (1.0 + totals[8]).ln()
    }
}

const KINDS: usize = 7;

fn gain(kind: usize) -> Box<dyn Gain> {
    let (modularity, potts) = (Modularity::default(), Potts::new(0.3).unwrap());
    match kind {
        0 => Box::new(MapEquation),
        1 => Box::new(Sparse(Words)),
        2 => Box::new(Summed(Many)),
        3 => Box::new(modularity.times(0.5).plus(Summed(Curved(false)).times(-2.0))),
        4 => Box::new(Summed(Curved(true)).times(0.5).plus(Sparse(Words)).plus(MapEquation)),
        5 => Box::new(vec![gain(1), gain(3), gain(2)].times(3.0)),
        _ => Box::new(potts.times(-1.0)),
    }
}

fn on_level<T>(graph: &Graph, gain: &dyn Gain, work: impl FnOnce(&SummedLevel) -> T) -> T {
    let worth = gain.summed(&GraphFacts::of(graph)).unwrap();
    work(&SummedLevel::new(SumTables::new(graph, &*worth).unwrap().into(), &*worth))
}

fn labels_of(cover: &Cover) -> Vec<u32> {
    (0..cover.node_count() as u32).map(|node| cover.memberships(node)[0]).collect()
}

/// The potential of a cover, in whatever form the gain is played, and whether that is pairwise.
struct ValueOf<'a>(&'a Cover);

impl Task for ValueOf<'_> {
    type Output = (f64, bool);

    fn run<L: Level>(self, level: &L) -> Result<(f64, bool), GameError> {
        let (game, state) = level.label_sets(&ByCount(|_| 0.0), Some(self.0))?;
        Ok((game.value(&state), L::ALONE_PAYS_NOTHING))
    }
}

fn value(graph: &Graph, gain: &dyn Gain, cover: &Cover) -> Result<(f64, bool), GameError> {
    Form::of(gain, &Linear::default(), &GraphFacts::of(graph)).run(graph, ValueOf(cover))
}

/// Checks every move in a cover and in a partition against the gain as it is written.
struct FollowsFormula<'a>(&'a Graph, &'a dyn Gain, [&'a Cover; 2]);

impl FollowsFormula<'_> {
    fn check<G: Labelled>(&self, game: &G, mut state: G::State, cover: &Cover) {
        let (profile, loss) = (Profile::new(self.0, Some(cover)).unwrap(), Linear::default());
        for node in 0..NODES {
            let told = game.explanation(&state, node, &mut Default::default());
            let now = profile.utility(node, self.1, &loss);
            assert!(close(told.gain() - told.loss(), now));
            for &(action, payoff) in told.alternatives() {
                let mut after = profile.clone();
                after.apply(node, action);
                assert!(close(payoff, after.utility(node, self.1, &loss) - now), "{action:?}");
            }
        }
        assert_eq!(check::moves(game, &mut state), Ok(()));
    }
}

impl Task for FollowsFormula<'_> {
    type Output = ();

    fn run<L: Level>(self, level: &L) -> Result<(), GameError> {
        let ([sets, one], loss) = (self.2, Linear::default());
        let (game, state) = level.label_sets(&loss, Some(sets))?;
        self.check(&game, state, sets);
        self.check(&level.game(), level.state(labels_of(one)), one);
        Ok(())
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 42, ..config() })]

    #[test]
    fn sums_follow_the_formula(graph in graphs(), sets in covers(2), one in covers(1), kind in 0..KINDS) {
        let (gain, loss) = (gain(kind), Linear::new(0.25).unwrap());
        on_level(&graph, &gain, |level| {
            let (game, mut state) = level.label_sets(&loss, Some(&sets)).unwrap();
            let profile = Profile::new(&graph, Some(&sets)).unwrap();
            assert_follows_formula(&game, &state, &profile, (&gain, &loss));
            assert_eq!(check::game(&game, &mut state), Ok(()));

            let (game, mut state) = (level.game(), level.state(labels_of(&one)));
            let profile = Profile::new(&graph, Some(&one)).unwrap();
            assert_follows_formula(&game, &state, &profile, (&gain, &loss));
            assert_eq!(check::game(&game, &mut state), Ok(()));
        });
    }

    #[test]
    fn sums_with_a_closure_follow_the_formula(graph in graphs(), sets in covers(2), one in covers(1), kind in 0..KINDS) {
        let potts = Potts::new(0.6).unwrap();
        let closure = |node: u32, labels: &[u32], others: &Others| potts.gain(node, labels, others);
        let sum = gain(kind).plus(closure.times(2.0));
        let task = FollowsFormula(&graph, &sum, [&sets, &one]);
        Form::of(&sum, &Linear::default(), &GraphFacts::of(&graph)).run(&graph, task).unwrap();
    }

    #[test]
    fn groups_and_merges_pay_the_rise_in_the_potential(graph in graphs(), groups in covers(1), kind in 0..KINDS) {
        on_level(&graph, &gain(kind), |fine| {
            let (labels, count) = (labels_of(&groups), groups.community_count());
            let (coarse, state) = (fine.contract(&labels, count), fine.state(labels.clone()));
            let (above, before) = (coarse.state((0..count as u32).collect()), fine.game().value(&state));
            assert!(close(coarse.game().value(&above), before));
            for from in 0..count as u32 {
                let members = groups.members(from);
                let partners = fine.game().partners(&state, from, members, &mut Default::default());
                let told = coarse.game().explanation(&above, from, &mut Default::default());
                for &(action, payoff) in told.alternatives() {
                    let Action::Switch { to, .. } = action else { panic!("a group is alone") };
                    let merged = labels.iter().map(|&label| if label == from { to } else { label });
                    assert!(close(payoff, fine.game().value(&fine.state(merged.collect())) - before));
                    let listed = partners.iter().find(|partner| partner.0 == to).map_or(0.0, |p| p.1);
                    assert!(close(listed * members.len() as f64, payoff.max(0.0)));
                }
            }
        });
    }

    #[test]
    fn a_sum_is_worth_its_terms_and_stays_pairwise_if_it_can(graph in graphs(), cover in covers(2)) {
        let (coarse, fine) = (Modularity::new(0.5).unwrap(), Modularity::new(3.0).unwrap());
        let potts = Potts::new(0.3).unwrap();
        let of = |gain: &dyn Gain| value(&graph, gain, &cover).unwrap();
        let (same, mixed) = (of(&coarse.plus(fine.times(0.5))), of(&fine.times(2.0).plus(potts)));
        prop_assert!(close(same.0, of(&coarse).0 + 0.5 * of(&fine).0) && same.1);
        prop_assert!(close(mixed.0, 2.0 * of(&fine).0 + of(&potts).0));
        prop_assert!(mixed.1 || graph.is_directed());
        let summed = of(&potts.plus(MapEquation));
        prop_assert!(close(summed.0, of(&potts).0 + of(&MapEquation).0) && !summed.1);
    }

    #[test]
    fn a_copy_of_a_community_never_pays(graph in graphs(), cover in covers(1), kind in 0..KINDS, copies in 1..4) {
        prop_assume!(kind != 4);
        let copied = cover.communities().chain((0..copies).map(|_| cover.members(0)));
        let copied = Cover::new(NODES as usize, copied).unwrap();
        let [once, again] = [&cover, &copied].map(|cover| value(&graph, &gain(kind), cover).unwrap().0);
        prop_assert!(again < once || close(once, again), "{again} > {once}");
    }
}

#[test]
fn the_map_equation_and_surprise_match_their_definitions() {
    // Two triangles joined by one edge: 7 edges, and each side has volume 7 and exit 1.
    let edges = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)];
    let graph = Graph::from_edges(6, edges).unwrap();
    let halves = Cover::new(6, [[0, 1, 2], [3, 4, 5]]).unwrap();
    let entropy = |counts: &[f64]| -> f64 {
        let total: f64 = counts.iter().sum();
        counts.iter().map(|count| -count / total * (count / total).log2()).sum()
    };
    let bits = 2.0 / 14.0 * entropy(&[1.0, 1.0]) + 16.0 / 14.0 * entropy(&[1.0, 2.0, 2.0, 3.0]);
    assert!(close(value(&graph, &MapEquation, &halves).unwrap().0, -7.0 * bits));
    let (q, p) = (6.0f64 / 7.0, 6.0f64 / 15.0);
    let divergence = q * (q / p).ln() + (1.0 - q) * ((1.0 - q) / (1.0 - p)).ln();
    assert!(close(value(&graph, &Surprise, &halves).unwrap().0, 7.0 * divergence));

    let karate = classics::karate();
    on_level(&karate, &Surprise, |level| {
        let (game, mut state) = (level.game(), level.state(karate.nodes().collect()));
        assert_eq!(check::game(&game, &mut state), Ok(()));
        assert!(game.value(&state) > 30.0 && game.always_ends());
    });
}

struct Broken(f64);

impl SparseObjective for Broken {
    fn entries(&self, _: &NodeFacts, entries: &mut Vec<(u32, f64)>) {
        entries.push((5, self.0));
    }
    fn term(&self, _: u32, sum: f64) -> f64 {
        (3.0 - sum).ln()
    }
    fn worth(&self, terms: f64, _: f64, _: f64, _: &GraphFacts) -> f64 {
        terms
    }
}

#[test]
fn what_cannot_be_played_is_named() {
    let graph = Graph::from_signed_edges(3, [(0, 1, 1.0), (1, 2, -1.0)]).unwrap();
    let all = Cover::new(3, [[0, 1, 2]]).unwrap();
    let refusal = |gain: &dyn Gain| value(&graph, gain, &all).unwrap_err().to_string();
    assert!(refusal(&Modularity::default().plus(MapEquation)).contains("without negative weights"));
    assert!(refusal(&Potts::new(0.1).unwrap().times(f64::NAN)).contains("factor is NaN"));
    assert!(refusal(&Sparse(Broken(f64::INFINITY))).contains("entry of node \"0\" is inf"));
    on_level(&graph, &Sparse(Broken(1.0)), |level| {
        level.state(vec![0; 3]);
        assert!(level.status().unwrap_err().to_string().contains("key 5 for the sum 3 is -inf"));
    });
}
