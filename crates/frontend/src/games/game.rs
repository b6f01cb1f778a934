//! A game with its options set.

use nashnet::engine::{Engine, Within};
use nashnet::{
    Action, Constraints, Cover, Deviation, Explain, Gain, GameError, Graph, Options, Outcome,
    Solver, Stop,
};

use super::catalog::{Entry, Players};
use super::settings::Settings;
use crate::Refusal;

/// A game whose options have been checked, against one another and against a graph.
pub struct Game {
    entry: &'static Entry,
    settings: Settings,
    solver: Kind,
}

enum Kind {
    Nodes(Box<dyn Explain>),
    Coalitions(Box<dyn Solver>),
}

impl Game {
    /// The game for this graph, or the reason why it cannot be played there.
    pub fn new(entry: &'static Entry, settings: Settings, graph: &Graph) -> Result<Self, Refusal> {
        Self::under(settings.constraints(), entry, settings, graph)
    }

    fn under(
        constraints: Constraints,
        entry: &'static Entry,
        settings: Settings,
        graph: &Graph,
    ) -> Result<Self, Refusal> {
        entry.check(&settings)?;
        entry.check_graph(&settings, graph)?;
        let solver = match entry.players {
            Players::Nodes(make) => {
                let game = make(&settings, constraints, graph)?;
                Kind::Nodes(match &settings.within {
                    Some(communities) => Box::new(Within::boxed(game, communities.clone())),
                    None => game,
                })
            }
            Players::Coalitions(make) => Kind::Coalitions(make(&settings)),
        };
        let game = Self { entry, settings, solver };
        game.check_data(graph)?;
        Ok(game)
    }

    fn solver(&self) -> &dyn Solver {
        match &self.solver {
            Kind::Nodes(game) => &**game,
            Kind::Coalitions(game) => &**game,
        }
    }

    /// The game as one that can say why a node is where it is.
    pub fn explainer(&self) -> Result<&dyn Explain, Refusal> {
        match &self.solver {
            Kind::Nodes(game) => Ok(&**game),
            Kind::Coalitions(_) => Err(Refusal::NoExplanations { game: self.entry.name }),
        }
    }

    /// The gain that the options describe, in a game that takes one.
    pub fn gain(&self) -> Result<Box<dyn Gain>, GameError> {
        self.settings.gain()
    }

    /// The nodes that would gain by moving if no constraint or pin held them, each with its best
    /// move and that move's payoff, largest first.
    pub fn unstable(
        &self,
        graph: &Graph,
        cover: &Cover,
        options: &Options,
    ) -> Result<Vec<(u32, Action, f64)>, Refusal> {
        /// The nodes explained at once, so that their moves are never all in memory.
        const BATCH: usize = 1 << 17;

        let free = Self::under(Constraints::new(), self.entry, self.settings.clone(), graph)?;
        let mut unstable = Vec::new();
        for nodes in graph.nodes().collect::<Vec<_>>().chunks(BATCH) {
            for why in free.explainer()?.explain(graph, cover, nodes, options)? {
                let best = why.alternatives().first().filter(|best| best.1 > 0.0);
                unstable.extend(best.map(|&(action, payoff)| (why.node(), action, payoff)));
            }
        }
        unstable.sort_by(|a, b| b.2.total_cmp(&a.2));
        Ok(unstable)
    }

    /// The outcome with a level of its hierarchy for its communities. It is called an equilibrium
    /// only if a check finds it one.
    fn at_level(
        &self,
        level: usize,
        graph: &Graph,
        outcome: Outcome,
        options: &Options,
    ) -> Result<Outcome, GameError> {
        let levels = match outcome.hierarchy().levels() {
            [] => std::slice::from_ref(outcome.cover()),
            levels => levels,
        };
        let (top, early) = (levels.len(), outcome.stop().is_early());
        if level > top && !early {
            let problem = format!("there is no level {level}: the top level is {top}");
            return Err(GameError::Conflict(problem));
        }
        let index = level.min(top) - 1;
        let cover = levels[index].clone().sorted();
        if cover == *outcome.cover() {
            return Ok(outcome);
        }
        let stop = match early {
            true => outcome.stop(),
            false => match self.verify_with(graph, &cover, options) {
                Ok(None) => Stop::Equilibrium,
                // The sender-receiver form refuses a level that is no state of its game.
                Ok(Some(_)) | Err(_) => Stop::Unchecked,
            },
        };
        Ok(outcome.at_level(index, cover, stop))
    }
}

impl Solver for Game {
    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        self.solver().play(graph, engine)
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        self.solver().audit(graph, cover, engine)
    }

    fn lists_moves(&self) -> bool {
        self.solver().lists_moves()
    }

    fn check_data(&self, graph: &Graph) -> Result<(), GameError> {
        self.solver().check_data(graph)
    }

    fn solve_with(&self, graph: &Graph, options: &Options) -> Result<Outcome, GameError> {
        let traced = options.clone().trace(self.settings.trace);
        let traced = self.settings.leaf_size.into_iter().fold(traced, Options::leaf_size);
        let outcome = self.solver().solve_with(graph, &traced)?;
        match (self.settings.level, &self.solver) {
            (Some(level), Kind::Nodes(_)) => self.at_level(level, graph, outcome, options),
            _ => Ok(outcome),
        }
    }
}
