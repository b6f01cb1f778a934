//! The options of all games, and the combinations that no game can obey.

use std::sync::Arc;

use nashnet::{
    Constraints, Cover, Gain, GameError, Graph, MapEquation, Modularity, Potts, Surprise,
};

use crate::refusal::{Refusal, choose};

/// Makes a gain of the caller's own.
pub type GainMaker = Arc<dyn Fn() -> Box<dyn Gain> + Send + Sync>;

/// A gain by its name, or one of the caller's own.
#[derive(Clone)]
pub enum GainChoice {
    /// Modularity, which other options set.
    Modularity,
    /// The two-level map equation.
    MapEquation,
    /// Asymptotic Surprise.
    Surprise,
    /// The caller's own.
    Own(GainMaker),
}

impl GainChoice {
    /// The stock gains by name.
    pub const NAMES: [(&str, Self); 3] = [
        ("modularity", Self::Modularity),
        ("map-equation", Self::MapEquation),
        ("surprise", Self::Surprise),
    ];

    /// The stock gain with this name.
    pub fn named(name: &str) -> Result<Self, Refusal> {
        choose("gain", name, &Self::NAMES.each_ref().map(|(name, gain)| (*name, gain))).cloned()
    }
}

/// The options of all games. One that is `None` or `false` was not given.
#[derive(Clone, Default)]
pub struct Settings {
    /// The rule as it was published.
    pub paper: bool,
    /// Higher gives smaller communities.
    pub resolution: Option<f64>,
    /// Barber's modularity.
    pub barber: bool,
    /// The density of the constant Potts gain.
    pub potts: Option<f64>,
    /// The gain, which is modularity if none is given.
    pub gain: Option<GainChoice>,
    /// The price of each community after a node's first.
    pub label_price: Option<f64>,
    /// One community for each node.
    pub partition: bool,
    /// The level of the hierarchy to return, counted from 1.
    pub level: Option<usize>,
    /// The most nodes in a leaf of the tree.
    pub leaf_size: Option<usize>,
    /// The communities to divide.
    pub within: Option<Cover>,

    /// The number of communities.
    pub communities: Option<usize>,
    /// The fewest nodes in a community.
    pub min_size: Option<usize>,
    /// The most nodes in a community.
    pub max_size: Option<usize>,
    /// Groups of nodes that must share a community.
    pub must_link: Option<Vec<Vec<u32>>>,
    /// Groups of nodes of which no two may share one.
    pub cannot_link: Option<Vec<Vec<u32>>>,

    /// Whether groups move from a given start too.
    pub regroup: bool,
    /// The sender-receiver form of a directed graph.
    pub sender_receiver: bool,
    /// The threshold of overlap by legitimacy.
    pub legitimacy: Option<f64>,

    /// The weight of a coalition's cost on level 1, 2 and so on.
    pub alpha: Option<Vec<f64>>,
    /// That weight on the other levels.
    pub upper_alpha: Option<f64>,
    /// Lower gives smaller coalitions.
    pub beta: Option<f64>,
    /// The coalition paper's third condition.
    pub condition_3: bool,

    /// `egadm`, `gadm` or `none`.
    pub diffusion: Option<String>,
    /// The runs of the diffusion to average.
    pub trials: Option<usize>,
    /// EGADM's probability of mutation.
    pub mutation: Option<f64>,

    /// Whether the caller pins nodes, in the engine's options.
    pub pin: bool,
    /// Whether the outcome is to have a trace.
    pub trace: bool,
    /// Whether the caller will ask for the unstable nodes.
    pub unstable: bool,
    /// Whether the caller will compute the reassignment measures.
    pub rm: bool,
    /// Whether the caller needs the outcome's strengths.
    pub strengths: bool,
}

pub(super) const CONSTRAINTS: &[&str] =
    &["communities", "min_size", "max_size", "must_link", "cannot_link"];

const OF_MODULARITY: &[&str] = &["resolution", "barber"];
const NOT_MODULARITY: &str = "the gain is no longer modularity";

/// No option of the first list goes with any of the second, for the reason given.
const CONFLICTS: &[(&[&str], &[&str], &str)] = &[
    (&["potts"], OF_MODULARITY, NOT_MODULARITY),
    (&["potts"], &["gain"], "a game has one gain"),
    (&["partition"], &["label_price"], "a node with one community pays no price"),
    (&["legitimacy"], &["partition", "unstable", "rm"], "legitimacy makes communities overlap"),
    (&["sender_receiver"], &["partition"], "a node then has a community in each role"),
    (&["trace"], CONSTRAINTS, "a trace follows single nodes, and under constraints groups move"),
    (&["level"], CONSTRAINTS, "only the communities that play ends in keep the constraints"),
    (
        &["within"],
        &["must_link", "cannot_link", "trace", "unstable", "rm"],
        "each community is played as a graph of its own",
    ),
    (&["level"], &["pin"], "only the communities that play ends in keep the pins"),
    (
        &["level"],
        &["trace", "legitimacy", "strengths"],
        "it is for the communities that play ends in",
    ),
];

impl Settings {
    /// The names of the options that were given.
    pub(super) fn given(&self) -> Vec<&'static str> {
        macro_rules! given {
            ($($flag:ident)*; $($value:ident)*) => {{
                // The pattern makes a field that is left out a compile error.
                let Self { $($flag,)* $($value,)* } = self;
                [$((stringify!($flag), *$flag),)* $((stringify!($value), $value.is_some()),)*]
            }};
        }
        let all = given!(
            paper barber partition regroup sender_receiver condition_3 pin trace unstable rm strengths;
            resolution potts gain label_price level leaf_size within communities min_size max_size must_link
            cannot_link legitimacy alpha upper_alpha beta diffusion trials mutation
        );
        all.into_iter().filter(|option| option.1).map(|option| option.0).collect()
    }

    /// The first of these options that was given.
    pub(super) fn any_of(&self, options: &[&str]) -> Option<&'static str> {
        self.given().into_iter().find(|given| options.contains(given))
    }

    pub(super) fn plays_modularity(&self) -> bool {
        self.potts.is_none() && matches!(self.gain, None | Some(GainChoice::Modularity))
    }

    /// Whether the gain has totals over all communities, and so is not pairwise.
    fn has_totals(&self) -> bool {
        matches!(self.gain, Some(GainChoice::MapEquation | GainChoice::Surprise))
    }

    pub(super) fn check_conflicts(&self) -> Result<(), Refusal> {
        let beside_gain = |options: &[&str], reason| match self.any_of(options) {
            Some(option) => Err(Refusal::Conflict { options: ["gain", option], reason }),
            None => Ok(()),
        };
        if !matches!(self.gain, None | Some(GainChoice::Modularity)) {
            beside_gain(OF_MODULARITY, NOT_MODULARITY)?;
        }
        if self.has_totals() {
            beside_gain(&["sender_receiver", "rm"], "that needs a pairwise gain")?;
        }
        CONFLICTS.iter().try_for_each(|&(first, second, reason)| {
            match self.any_of(first).zip(self.any_of(second)) {
                Some(options) => Err(Refusal::Conflict { options: options.into(), reason }),
                None => Ok(()),
            }
        })
    }

    pub(super) fn check_graph(&self, graph: &Graph) -> Result<(), Refusal> {
        let needs = |option, what, remedy| Err(Refusal::Needs { option, what, remedy });
        if self.barber && !graph.is_bipartite() {
            return needs("barber", "a bipartite graph", Some("bipartite"));
        }
        if self.has_totals() && (graph.is_signed() || graph.is_directed()) {
            return needs("gain", "an undirected graph without negative weights", None);
        }
        if self.sender_receiver && (!graph.is_directed() || graph.is_bipartite()) {
            return needs("sender_receiver", "a directed graph without sides", None);
        }
        match self.any_of(&["legitimacy", "rm"]).filter(|_| graph.is_signed()) {
            Some(option) => needs(option, "a graph without negative weights", None),
            None => Ok(()),
        }
    }

    /// With layers, plain modularity has a null model for each.
    pub(super) fn gain_on(&self, graph: &Graph) -> Result<Box<dyn Gain>, GameError> {
        let other = self.any_of(&["gain", "potts", "barber", "within", "sender_receiver", "rm"]);
        if graph.layers().is_empty() || other.is_some() {
            return self.gain();
        }
        Ok(Box::new(nashnet::LayeredModularity::new(graph, self.resolution.unwrap_or(1.0))?))
    }

    pub(super) fn gain(&self) -> Result<Box<dyn Gain>, GameError> {
        let resolution = self.resolution.unwrap_or(1.0);
        Ok(match (&self.gain, self.potts) {
            (Some(GainChoice::Own(make)), _) => make(),
            (Some(GainChoice::MapEquation), _) => Box::new(MapEquation),
            (Some(GainChoice::Surprise), _) => Box::new(Surprise),
            (_, Some(density)) => Box::new(Potts::new(density)?),
            (_, None) => Box::new(Modularity::new(resolution)?.barber(self.barber)),
        })
    }

    pub(super) fn constraints(&self) -> Constraints {
        let mut all = self.min_size.into_iter().fold(Constraints::new(), Constraints::min_size);
        all = self.max_size.into_iter().fold(all, Constraints::max_size);
        all = self.communities.into_iter().fold(all, Constraints::communities);
        for nodes in self.must_link.iter().flatten() {
            all = nodes.iter().skip(1).fold(all, |all, &node| all.must_link(nodes[0], node));
        }
        for nodes in self.cannot_link.iter().flatten() {
            for (place, &node) in nodes.iter().enumerate() {
                all = nodes[..place].iter().fold(all, |all, &other| all.cannot_link(other, node));
            }
        }
        all
    }
}
