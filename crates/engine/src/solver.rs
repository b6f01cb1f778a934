use nashnet_graph::{Cover, Graph};
use nashnet_utility::{Explanation, GameError};
use rayon::prelude::*;

use crate::{Deviation, Engine, Options, Outcome, Stop, Verdict};

/// A way to find communities: a game with its parameters.
///
/// Users call [`solve`](Self::solve) and [`verify`](Self::verify). An author writes
/// [`play`](Self::play) and [`audit`](Self::audit), and gets threads and restarts for nothing.
pub trait Solver: Sync {
    /// Plays once. It runs on the engine's threads, so its own use of rayon obeys the options too.
    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError>;

    /// Finds the best move that remains in these communities, among the nodes that are not pinned.
    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError>;

    /// Refuses, before any play or check, the layers or played attributes of a graph that this game
    /// would ignore. A game that plays them overrides it.
    fn check_data(&self, graph: &Graph) -> Result<(), GameError> {
        require_links_only(graph)
    }

    /// Finds communities with the default [`Options`].
    fn solve(&self, graph: &Graph) -> Result<Outcome, GameError> {
        self.solve_with(graph, &Options::new())
    }

    /// Finds communities.
    fn solve_with(&self, graph: &Graph, options: &Options) -> Result<Outcome, GameError> {
        self.check_data(graph)?;
        solve(graph, options, &|engine| self.play(graph, engine))
    }

    /// Checks any communities, whoever found them. Returns the move that pays most, or nothing if
    /// they are an equilibrium of this game.
    fn verify(&self, graph: &Graph, cover: &Cover) -> Result<Option<Deviation>, GameError> {
        self.verify_with(graph, cover, &Options::new())
    }

    /// Checks communities under the options that they were found with: pinned nodes cannot move,
    /// and a game whose payoffs are sampled needs the same seed.
    fn verify_with(
        &self,
        graph: &Graph,
        cover: &Cover,
        options: &Options,
    ) -> Result<Option<Deviation>, GameError> {
        self.check_data(graph)?;
        Engine::new(options)?.install(|engine| self.audit(graph, cover, engine))
    }

    /// [`verify_with`](Self::verify_with), which also says if it had to take the game at its word.
    fn verdict(
        &self,
        graph: &Graph,
        cover: &Cover,
        options: &Options,
    ) -> Result<Verdict, GameError> {
        let none = if self.lists_moves() { Verdict::Equilibrium } else { Verdict::Unlisted };
        Ok(self.verify_with(graph, cover, options)?.map_or(none, Verdict::Deviation))
    }

    /// Declares that the game which [`audit`](Self::audit) checks
    /// [lists its moves](nashnet_utility::Game::moves).
    fn lists_moves(&self) -> bool {
        false
    }
}

/// Refuses a graph with layers or played attributes.
pub fn require_links_only(graph: &Graph) -> Result<(), GameError> {
    let problem = match (graph.played_attributes().next(), graph.layers().len()) {
        (Some(attribute), _) => {
            format!("node attributes, and {:?} is to be played", attribute.name())
        }
        (None, 0) => return Ok(()),
        (None, count) => format!("layers, and the graph has {count}"),
    };
    Err(GameError::Conflict(format!("this game cannot play {problem}")))
}

/// A [`Solver`] whose players are nodes, and which can say why each is where it is.
pub trait Explain: Solver {
    /// Explains each of `nodes`, in their order. The options matter as in
    /// [`verify_with`](Solver::verify_with), but a pinned node's moves are priced too.
    fn explain(
        &self,
        graph: &Graph,
        cover: &Cover,
        nodes: &[u32],
        options: &Options,
    ) -> Result<Vec<Explanation>, GameError>;
}

type Play<'a> = dyn Fn(&mut Engine) -> Result<Outcome, GameError> + Sync + 'a;

fn solve(graph: &Graph, options: &Options, play: &Play) -> Result<Outcome, GameError> {
    Engine::new(options)?.install(|engine| {
        let outcome = match options.restarts.unwrap_or(1) {
            1 => play(engine),
            restarts => best_of(restarts, engine, play),
        };
        engine.limit_leaves(graph, outcome?)
    })
}

/// The run with the highest potential, and the earliest among equals. One that ran to its end beats
/// any that did not, and a search that was interrupted says so.
fn best_of(restarts: usize, engine: &Engine, play: &Play) -> Result<Outcome, GameError> {
    let interrupted = |stop| matches!(stop, Stop::Cancelled | Stop::TimeLimit);
    let cut = std::sync::OnceLock::new();
    let run = |restart| {
        if let Some(stop) = engine.interrupted().filter(|&stop| restart > 0 && interrupted(stop)) {
            cut.get_or_init(|| stop);
            return None;
        }
        Some(play(&mut engine.restart(restart)).and_then(|outcome| {
            if interrupted(outcome.stop()) {
                cut.get_or_init(|| outcome.stop());
            }
            let conflict = "restarts keep the highest potential, and this game has none";
            let potential = outcome.merit().ok_or(GameError::Conflict(conflict.into()))?;
            Ok(((!outcome.stop().is_early(), potential), outcome))
        }))
    };
    let first_kept = |a: (_, Outcome), b: (_, Outcome)| Ok(if b.0 > a.0 { b } else { a });
    let best = (0..restarts).into_par_iter().map(run).while_some().try_reduce_with(first_kept);
    let (_, mut outcome) = best.or_else(|| run(0)).expect("the first run is never refused")?;
    outcome.stop = cut.into_inner().unwrap_or(outcome.stop);
    Ok(outcome)
}
