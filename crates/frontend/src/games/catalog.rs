//! The games: each one's name, the options that it takes, and how they make its solver.

use nashnet::shapley_diffusion::Genetic;
use nashnet::{
    Auto, CfgNoncoop, Coalition, Constraints, Explain, GameError, Graph, Linear, Reassign,
    ShapleyDiffusion, Solver,
};

use super::settings::{CONSTRAINTS, Settings};
use crate::refusal::{Refusal, choose};

/// The games that have a name. The first is the default.
pub const GAMES: &[Entry] = &[
    Entry {
        name: "auto",
        about: "The default, which needs no parameters",
        options: &["resolution", "level", "strengths", "within"],
        players: Players::Nodes(auto),
        signed: true,
    },
    Entry {
        name: "cfg-noncoop",
        about: "Nodes join, leave and switch communities, which may overlap",
        options: &["paper", "resolution", "barber", "potts", "gain", "label_price"],
        players: Players::Nodes(cfg_noncoop),
        signed: true,
    },
    Entry {
        name: "reassign",
        about: "A partition of high modularity in which no node gains by moving",
        options: &[
            "paper",
            "resolution",
            "barber",
            "potts",
            "gain",
            "level",
            "regroup",
            "sender_receiver",
            "legitimacy",
            "strengths",
            "rm",
            "within",
        ],
        players: Players::Nodes(reassign),
        signed: true,
    },
    Entry {
        name: "coalition",
        about: "Coalitions merge while both gain, into overlapping levels",
        options: &["paper", "level", "alpha", "upper_alpha", "beta", "condition_3"],
        players: Players::Coalitions(coalition),
        signed: false,
    },
    Entry {
        name: "shapley-diffusion",
        about: "Information spreads, and nodes play for their Shapley value of it",
        options: &["paper", "resolution", "label_price", "diffusion", "trials", "mutation"],
        players: Players::Nodes(shapley_diffusion),
        signed: false,
    },
];

/// What every game of nodes takes, beside the constraints.
const OF_NODES: &[&str] = &["partition", "pin", "trace", "unstable"];

/// A game before its options are set.
pub struct Entry {
    /// What front ends call it.
    pub name: &'static str,
    /// One line about it.
    pub about: &'static str,
    options: &'static [&'static str],
    pub(super) players: Players,
    /// Whether it plays a graph with negative weights.
    signed: bool,
}

type NodeGame = Result<Box<dyn Explain>, Refusal>;

/// Who plays, with the function that makes the solver.
pub(super) enum Players {
    Nodes(fn(&Settings, Constraints, &Graph) -> NodeGame),
    Coalitions(fn(&Settings) -> Box<dyn Solver>),
}

impl Entry {
    /// The game with this name.
    pub fn named(name: &str) -> Result<&'static Self, Refusal> {
        choose("game", name, &GAMES.iter().map(|game| (game.name, game)).collect::<Vec<_>>())
    }

    /// The names of the games that take an option.
    pub fn taking(option: &str) -> Vec<&'static str> {
        names(|game| game.takes(option))
    }

    fn takes(&self, option: &str) -> bool {
        let of_nodes = OF_NODES.contains(&option) || CONSTRAINTS.contains(&option);
        // Every game's hierarchy can be made a tree.
        option == "leaf_size"
            || self.options.contains(&option)
            || (of_nodes && matches!(self.players, Players::Nodes(_)))
    }

    /// Refuses what cannot work on any graph, so that none need be read.
    pub fn check(&self, settings: &Settings) -> Result<(), Refusal> {
        if let Some(option) = settings.given().into_iter().find(|option| !self.takes(option)) {
            return Err(Refusal::NotTaken {
                game: self.name,
                option,
                others: Self::taking(option),
            });
        }
        if settings.level == Some(0) {
            let (name, expected) = ("the level", "1 or more");
            return Err(GameError::Parameter { name, value: 0.0, expected }.into());
        }
        if settings.leaf_size == Some(0) {
            let (name, expected) = ("the leaf size", "1 or more");
            return Err(GameError::Parameter { name, value: 0.0, expected }.into());
        }
        settings.check_conflicts()
    }

    pub(super) fn check_graph(&self, settings: &Settings, graph: &Graph) -> Result<(), Refusal> {
        if graph.is_signed() && !self.signed {
            return Err(Refusal::Signed { game: self.name, others: names(|game| game.signed) });
        }
        settings.check_graph(graph)
    }
}

fn names(chosen: impl Fn(&Entry) -> bool) -> Vec<&'static str> {
    GAMES.iter().filter(|game| chosen(game)).map(|game| game.name).collect()
}

fn auto(settings: &Settings, constraints: Constraints, _: &Graph) -> NodeGame {
    let game = settings.resolution.into_iter().fold(Auto::new(), Auto::resolution);
    // Under `within`, the levels are those of all communities together.
    let game =
        settings.level.filter(|_| settings.within.is_none()).into_iter().fold(game, Auto::level);
    Ok(Box::new(game.partition(settings.partition).constraints(constraints)))
}

fn cfg_noncoop(settings: &Settings, constraints: Constraints, graph: &Graph) -> NodeGame {
    let game = if settings.paper { CfgNoncoop::paper() } else { CfgNoncoop::new() };
    let loss = settings.label_price.map(Linear::new).transpose()?;
    let game = loss.into_iter().fold(game, CfgNoncoop::loss).partition(settings.partition);
    Ok(Box::new(game.gain(settings.gain_on(graph)?).constraints(constraints)))
}

fn reassign(settings: &Settings, constraints: Constraints, graph: &Graph) -> NodeGame {
    let needs = |option, what, remedy| Err(Refusal::Needs { option, what, remedy });
    if settings.strengths && settings.legitimacy.is_none() {
        return needs("strengths", "a measure of membership", Some("legitimacy"));
    }
    let roles = settings.sender_receiver || (settings.paper && !settings.partition);
    if roles && graph.is_directed() && !graph.is_bipartite() {
        if let Some(option) = settings.any_of(&["unstable", "rm"]) {
            return needs(option, "a partition, not the sender-receiver form", None);
        }
        if graph.is_signed() && settings.plays_modularity() {
            let option = if settings.sender_receiver { "sender_receiver" } else { "paper" };
            return needs(option, "a directed graph without negative weights", None);
        }
    }
    let game = if settings.paper { Reassign::paper() } else { Reassign::new() };
    let game = settings.legitimacy.into_iter().fold(game, Reassign::overlap);
    let game = game.regroup(settings.regroup).sender_receiver(roles).constraints(constraints);
    Ok(Box::new(game.gain(settings.gain_on(graph)?)))
}

fn coalition(settings: &Settings) -> Box<dyn Solver> {
    let mut game = if settings.paper { Coalition::paper() } else { Coalition::new() };
    let alphas = (1..).zip(settings.alpha.iter().flatten());
    game = alphas.fold(game, |game, (level, &alpha)| game.alpha(level, alpha));
    game = settings.upper_alpha.into_iter().fold(game, Coalition::upper_alpha);
    game = settings.beta.into_iter().fold(game, Coalition::beta);
    // The published rule builds no level above the one asked for, so the game must know it.
    game = settings.level.into_iter().fold(game, Coalition::level);
    Box::new(game.condition_3(settings.condition_3))
}

#[derive(Clone, Copy)]
enum Model {
    Egadm,
    Gadm,
    Weights,
}

fn shapley_diffusion(settings: &Settings, limits: Constraints, _: &Graph) -> NodeGame {
    let models = [("egadm", Model::Egadm), ("gadm", Model::Gadm), ("none", Model::Weights)];
    let model = choose("diffusion", settings.diffusion.as_deref().unwrap_or("egadm"), &models)?;
    let conflict =
        |option, reason| Err(Refusal::Conflict { options: [option, "diffusion"], reason });
    let game = if settings.paper { ShapleyDiffusion::paper() } else { ShapleyDiffusion::new() };
    let mut game = match (model, settings.mutation, settings.trials) {
        (Model::Egadm, mutation, _) => {
            game.diffusion(mutation.into_iter().fold(Genetic::egadm(), Genetic::mutation))
        }
        (_, Some(_), _) => return conflict("mutation", "only egadm mutates"),
        (Model::Gadm, ..) => game.diffusion(Genetic::gadm()),
        (Model::Weights, _, Some(_)) => return conflict("trials", "none simulates nothing"),
        (Model::Weights, ..) => game.without_diffusion(),
    };
    game = settings.trials.into_iter().fold(game, ShapleyDiffusion::trials);
    game = settings.resolution.into_iter().fold(game, ShapleyDiffusion::resolution);
    if let Some(price) = settings.label_price {
        game = game.loss(Linear::new(price)?);
    }
    Ok(Box::new(if settings.partition { game.partition(true) } else { game }.constraints(limits)))
}
