//! Games that list their moves, and games that leave one out.

use nashnet_engine::{Deviation, Engine, Options, Outcome, Solver, Stop, Verdict, best_deviation};
use nashnet_graph::{Cover, Graph, classics};
use nashnet_utility::check::{self, Claim};
use nashnet_utility::forms::{Form, Level, Task};
use nashnet_utility::{
    Action, Gain, Game, GameError, GraphFacts, Linear, MapEquation, Modularity, Others,
};

/// One player, who would gain 1 by a step that `best_move` overlooks.
struct Blind {
    lists: bool,
}

impl Game for Blind {
    type State = u8;
    type Move = ();
    type Scratch = ();

    fn players(&self, _: &u8) -> usize {
        1
    }
    fn utility(&self, count: &u8, _: u32) -> f64 {
        (*count).into()
    }
    fn best_move(&self, _: &u8, _: u32, _: &mut ()) -> Option<((), f64)> {
        None
    }
    fn apply(&self, count: &mut u8, _: u32, _: &()) {
        *count += 1;
    }
    fn moves(&self, _: &u8, _: u32, _: &mut ()) -> Option<Vec<((), f64)>> {
        self.lists.then(|| vec![((), 1.0)])
    }
}

impl Solver for Blind {
    fn play(&self, _: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        Ok(engine.outcome(Cover::default(), Stop::Unchecked))
    }
    fn audit(&self, _: &Graph, _: &Cover, _: &mut Engine) -> Result<Option<Deviation>, GameError> {
        let found = best_deviation(self, &0, &[]);
        Ok(found.map(|(node, (), payoff)| Deviation::Node {
            node,
            action: Action::Join(0),
            payoff,
        }))
    }
    fn lists_moves(&self) -> bool {
        self.lists
    }
}

#[test]
fn a_move_that_is_left_out_is_found_or_the_check_says_that_it_could_not_look() {
    let verdict =
        |lists| Blind { lists }.verdict(&classics::karate(), &Cover::default(), &Options::new());
    assert!(matches!(verdict(true), Ok(Verdict::Deviation(found)) if found.payoff() == 1.0));
    assert_eq!(verdict(false), Ok(Verdict::Unlisted));

    let missed = check::game(&Blind { lists: true }, &mut 0).unwrap_err();
    assert_eq!((missed.claim, missed.claimed, missed.found), (Claim::Best, 0.0, 1.0));
    assert_eq!(check::game(&Blind { lists: false }, &mut 0), Ok(()));
    let unlisted = check::moves(&Blind { lists: false }, &mut 0).unwrap_err();
    assert!(unlisted.to_string().ends_with("could not be looked for"));
}

struct Lists;

impl Task for Lists {
    type Output = ();

    fn run<L: Level>(self, level: &L) -> Result<(), GameError> {
        let alone = (0..level.tables().node_count() as u32).collect();
        assert_eq!(check::moves(&level.game(), &mut level.state(alone)), Ok(()));
        let loss = Linear::new(0.5)?;
        let (game, mut state) = level.label_sets(&loss, None)?;
        assert_eq!(check::moves(&game, &mut state), Ok(()));
        Ok(())
    }
}

#[test]
fn every_form_of_gain_lists_its_moves() {
    let (graph, modularity) = (classics::karate(), Modularity::default());
    let closure =
        |node: u32, labels: &[u32], others: &Others| modularity.gain(node, labels, others);
    let gains: [&dyn Gain; 4] = [&modularity, &MapEquation, &closure, &closure.plus(MapEquation)];
    for gain in gains {
        Form::of(gain, &Linear::default(), &GraphFacts::of(&graph)).run(&graph, Lists).unwrap();
    }
}
