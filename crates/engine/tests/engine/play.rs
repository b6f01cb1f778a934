use std::sync::mpsc;
use std::time::Duration;

use nashnet_engine::{Cancel, Engine, Options, Progress, Stop, Turns, best_deviation};
use nashnet_graph::{Cover, Graph, Partition, classics};
use nashnet_utility::kernel::{PartitionGame, Tables};
use nashnet_utility::{GameError, Modularity, Potential};

use crate::games::{Flags, Pennies, tangle};

/// Plays for modularity from singletons, and checks that the payoffs add up to the potential and
/// that the stop reason is true.
fn play(graph: &Graph, options: &Options) -> (Vec<u32>, Stop, Progress) {
    let tables = Tables::new(graph, &Modularity::default()).unwrap();
    let game = PartitionGame::new(&tables);
    let (mut state, mut engine) =
        (game.state(graph.nodes().collect()), Engine::new(options).unwrap());
    let stop = engine.play(&game, &mut state).unwrap();
    assert!((engine.progress().gained - game.potential(&state)).abs() < 1e-6);
    assert_eq!(best_deviation(&game, &state, &[]).is_none(), stop == Stop::Equilibrium);
    (state.into_labels(), stop, engine.progress())
}

#[test]
fn matching_pennies_ends_without_an_equilibrium() {
    let stop = |options| Engine::new(&options).unwrap().play(&Pennies, &mut [true; 2]).unwrap();
    assert_eq!(stop(Options::new()), Stop::NoEquilibrium);
    assert_eq!(stop(Options::new()).to_string(), "no equilibrium found");
    assert_eq!(stop(Options::new().max_rounds(5000)), Stop::RoundLimit);
    assert_eq!(best_deviation(&Pennies, &[true; 2], &[]), Some((1, (), 1.0)));
}

#[test]
fn threads_change_nothing_and_seeds_do() {
    let graph = tangle(12_000);
    let run = |seed, threads| play(&graph, &Options::new().seed(seed).threads(threads));
    let (labels, stop, counts) = run(1, 1);
    assert_eq!(stop, Stop::Equilibrium);
    for (other, _, theirs) in [run(1, 2), run(1, 8)] {
        assert!(other == labels);
        assert_eq!((theirs.turns, theirs.gained), (counts.turns, counts.gained));
    }
    assert!(run(2, 1).0 != labels);
}

/// Players with consecutive numbers share a batch, so here nearly every choice goes stale.
#[test]
fn neighbors_in_one_batch_each_get_one_turn_and_every_move_pays() {
    let (count, size) = (40_000, 8);
    let pairs = (0..count).flat_map(|node| (1..=node % size).map(move |back| (node - back, node)));
    let graph = Graph::from_edges(count as usize, pairs).unwrap();
    for threads in [1, 3] {
        let (sender, seen) = mpsc::channel();
        let options = Options::new().observer(move |now| sender.send(now.turns).unwrap());
        let (labels, stop, _) = play(&graph, &options.threads(threads));
        assert_eq!(seen.recv(), Ok(u64::from(count)));
        assert_eq!(stop, Stop::Equilibrium);
        assert_eq!(Partition::new(labels), Partition::new((0..count).map(|node| node / size)));
    }
}

#[test]
fn a_seed_gives_the_order_it_always_has() {
    let game = Flags::default();
    Engine::new(&Options::new().seed(1)).unwrap().play(&game, &mut vec![true; 8]).unwrap();
    assert_eq!(*game.0.lock().unwrap(), [5, 7, 4, 1, 3, 2, 0, 6]);
}

#[test]
fn limits_never_look_like_an_equilibrium() {
    let karate = classics::karate();
    let (_, stop, counts) = play(&karate, &Options::new().max_rounds(1));
    assert_eq!((stop, counts.rounds, counts.turns), (Stop::RoundLimit, 1, 34));
    let (_, stop, counts) = play(&karate, &Options::new().time_limit(Duration::ZERO));
    assert_eq!((stop, counts.moves), (Stop::TimeLimit, 0));
}

#[test]
fn an_observer_can_cancel_and_sees_every_round() {
    let (cancel, (sender, seen)) = (Cancel::new(), mpsc::channel());
    let options = Options::new().observer(move |progress| sender.send(*progress).unwrap());
    let (_, _, counts) = play(&classics::karate(), &options);
    let rounds: Vec<Progress> = seen.try_iter().collect();
    assert!(rounds.iter().map(|round| round.rounds).eq(1..=counts.rounds));
    assert_eq!(rounds.iter().map(|round| round.round_moves).sum::<u64>(), counts.moves);

    let options = options.cancel(cancel.clone()).observer(move |_| cancel.cancel());
    let (_, stop, counts) = play(&classics::karate(), &options);
    assert_eq!((stop, counts.rounds, seen.try_iter().count()), (Stop::Cancelled, 1, 1));
}

#[test]
fn pinned_players_get_no_turn() {
    let pins = Cover::new(3000, [(0..3000).filter(|&v| v != 1234).collect::<Vec<_>>()]).unwrap();
    let (game, mut flags) = (Flags::default(), vec![false; 3000]);
    let stop = Engine::new(&Options::new().pins(pins)).unwrap().play(&game, &mut flags);
    assert_eq!(stop, Ok(Stop::Equilibrium));
    assert_eq!(*game.0.lock().unwrap(), [1234, 1234]);
}

#[test]
fn turns_choose_who_plays_and_when() {
    let turns_taken = |turns| {
        let game = Flags::default();
        let stop =
            Engine::new(&Options::new()).unwrap().play_with(&game, &mut vec![false; 4], turns);
        (stop, game.0.into_inner().unwrap())
    };
    let ordered = Turns::new().in_order(1);
    assert_eq!(turns_taken(ordered.awake(&[3, 1, 3]).unchecked()), (Stop::Unchecked, vec![1, 3]));
    assert_eq!(turns_taken(ordered.until(1, 0)), (Stop::Unchecked, vec![0, 1, 2, 3]));
    let (stop, all) = turns_taken(ordered.awake(&[2]));
    assert_eq!((stop, all), (Stop::Equilibrium, vec![2, 0, 1, 2, 3, 0, 1, 2, 3]));
}

#[test]
fn the_best_deviation_is_the_one_that_pays_most() {
    let (game, flags) = (Flags::default(), vec![false, false, false, true]);
    assert_eq!(best_deviation(&game, &flags, &[]), Some((2, (), 3.0)));
    assert_eq!(best_deviation(&game, &flags, &[false, false, true, false]), Some((1, (), 2.0)));
}

#[test]
fn pins_take_over_the_start_that_holds_them() {
    let graph = Graph::from_edges(6, []).unwrap();
    let start = Cover::new(6, [[0, 1, 2, 3]]).unwrap();
    let pins = Cover::new(6, [vec![0, 4], vec![1]]).unwrap();
    let engine = Engine::new(&Options::new().start(start).pins(pins)).unwrap();
    let start = engine.start(&graph).unwrap();
    assert_eq!(start.labels(&graph).unwrap(), [0, 1, 0, 0, 0, 2]);
    assert_eq!(start.pinned(), [true, true, false, false, true, false]);
    let wrong = engine.start(&classics::karate()).unwrap_err();
    assert!(matches!(wrong, GameError::NodeCount { expected: 34, found: 6, .. }));
}

#[test]
fn impossible_options_are_refused() {
    for options in
        [Options::new().threads(0), Options::new().threads(1 << 20), Options::new().restarts(0)]
    {
        assert!(matches!(Engine::new(&options), Err(GameError::Parameter { .. })));
    }
}
