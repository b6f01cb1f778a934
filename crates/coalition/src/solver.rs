use std::sync::Arc;

use nashnet_engine::{Deviation, Engine, Outcome, Solver, require_node_count};
use nashnet_graph::{Cover, Graph};
use nashnet_utility::{Gain, GameError, Objective, Summed};

use crate::formula::{CoalitionCost, CoalitionGain};
use crate::outcome::prepare;
use crate::settings::{Settings, check_level};

/// The coalition formation game: coalitions merge while both sides gain.
///
/// The outcome's [hierarchy](Outcome::hierarchy) has every level, level 1 first, and its
/// communities are those of the recommended level or of the one [asked for](Self::level).
/// [`verify`](Solver::verify) checks that a structure is stable, and returns a profitable merge if
/// there is one.
///
/// Nothing is random, so the seed does not matter. A start is taken as level 1. Pins, traces and
/// restarts are refused: nodes do not choose, and there is no potential. Direction is ignored, and
/// negative weights need a [summed value](Self::gain).
///
/// ```
/// use nashnet_coalition::{Coalition, Solver};
///
/// let karate = nashnet_graph::classics::karate();
/// let found = Coalition::paper().solve(&karate)?;
/// assert_eq!(found.hierarchy().levels()[0].overlapping_nodes().count(), 1);
/// assert_eq!(found.communities().len(), 2);
/// assert_eq!(Coalition::paper().verify(&karate, found.cover())?, None);
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Coalition<V = GainAndCost> {
    value: V,
    settings: Settings,
}

impl Coalition {
    /// The default. It chooses beta and the recommended level from the graph, removes coalitions
    /// that repeat others or are not significant, and takes near-linear time on any graph.
    pub fn new() -> Self {
        Self::paper().with(|settings| settings.refined = true)
    }

    /// The published algorithm with beta = 1 and without condition 3. It recommends the top level,
    /// which is stable but often too coarse. Its time and output can be quadratic, so it stops
    /// with a note below a level that is too much work, unless [`level`](Self::level) asks for it.
    pub fn paper() -> Self {
        Self { value: GainAndCost, settings: Settings::default() }
    }

    /// Replaces the gain, [`InnerShare`](crate::InnerShare), with a [`CoalitionGain`], or the whole
    /// value with a [`Summed`] objective.
    ///
    /// Its worth is then *v(S)* on every level, with no cost, alpha, beta or test of significance.
    /// Two coalitions merge if their union is worth more than either, so give a worth per member,
    /// such as a share or a density: one that adds up over coalitions merges them all.
    ///
    /// ```
    /// use nashnet_coalition::{Coalition, Solver};
    /// use nashnet_utility::{GraphFacts, NodeFacts, Objective, Summed};
    ///
    /// /// The share of the volume that stays inside, less the size of the minority.
    /// struct Pure<'a>(&'a [bool]);
    ///
    /// impl Objective for Pure<'_> {
    ///     type Sums = [f64; 3];
    ///
    ///     fn node(&self, node: &NodeFacts) -> [f64; 3] {
    ///         let red = f64::from(self.0[node.node as usize]);
    ///         [node.degree, red, 1.0 - red]
    ///     }
    ///     fn worth(&self, inner: f64, [volume, red, blue]: [f64; 3], _: &GraphFacts) -> f64 {
    ///         2.0 * inner / volume.max(1.0) - red.min(blue)
    ///     }
    /// }
    ///
    /// let karate = nashnet_graph::classics::karate();
    /// let red: Vec<bool> = karate.nodes().map(|node| node < 17).collect();
    /// let found = Coalition::new().gain(Summed(Pure(&red))).solve(&karate)?;
    /// assert!(found.communities().all(|all| all.iter().all(|&v| (v < 17) == (all[0] < 17))));
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    pub fn gain<G: IntoValue>(self, gain: G) -> Coalition<G::Value> {
        gain.into_game(self)
    }

    /// Replaces the cost, [`SquaredVolume`](crate::SquaredVolume).
    ///
    /// ```
    /// use nashnet_coalition::{Coalition, Solver, Terms, Totals};
    ///
    /// let at_most_five = |s: Totals, _: Terms| if s.size() > 5 { f64::INFINITY } else { 0.0 };
    /// let found = Coalition::paper().cost(at_most_five).solve(&nashnet_graph::classics::karate())?;
    /// assert!(found.communities().all(|members| members.len() <= 5));
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    pub fn cost(self, cost: impl CoalitionCost + 'static) -> Self {
        self.with(|settings| settings.formula.cost = Some(Arc::new(cost)))
    }

    /// Sets alpha, from 0 to 1, on one level, counted from 1. Otherwise it is 1/√*m* on level 1 and
    /// [`upper_alpha`](Self::upper_alpha) above.
    pub fn alpha(self, level: usize, alpha: f64) -> Self {
        self.with(|settings| _ = settings.alphas.insert(level, alpha))
    }

    /// Sets alpha, from 0 to 1, on the levels above the first that have none of their own. The
    /// default is 0.25.
    pub fn upper_alpha(self, upper_alpha: f64) -> Self {
        self.with(|settings| settings.upper_alpha = Some(upper_alpha))
    }

    /// Fixes beta, above 0 and at most 1, on every level. A lower one gives smaller coalitions.
    pub fn beta(self, beta: f64) -> Self {
        self.with(|settings| settings.beta = Some(beta))
    }

    /// Whether to refuse merges that bring a coalition's inner weight to √(2 *beta m*). It is off
    /// in both presets, since it cuts large cliques into pieces.
    pub fn condition_3(self, condition_3: bool) -> Self {
        self.with(|settings| settings.condition_3 = condition_3)
    }
}

impl<V: ValueOf> Coalition<V> {
    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }

    /// Returns this level, counted from 1, in place of the recommended one. The
    /// [published](Coalition::paper) rule, whose upper levels can be slow, then builds none above it.
    pub fn level(self, level: usize) -> Self {
        self.with(|settings| settings.level = Some(level))
    }

    /// The value of each community of a cover, with the alpha of the given level. Beta is 1 unless
    /// it has been [fixed](Coalition::beta).
    ///
    /// ```
    /// use nashnet_graph::{Cover, Graph};
    ///
    /// let k4 = Graph::from_edges(4, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])?;
    /// let game = nashnet_coalition::Coalition::paper().alpha(1, 1.0);
    /// assert_eq!(game.values(&k4, &Cover::new(4, [[0, 1, 2, 3]])?, 1)?, [0.0]);
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    pub fn values(
        &self,
        graph: &Graph,
        cover: &Cover,
        level: usize,
    ) -> Result<Vec<f64>, GameError> {
        check_level(level)?;
        require_node_count("communities", graph.node_count(), cover.node_count())?;
        prepare(&self.settings, self.value.summed(), graph)?.values(cover, level)
    }
}

impl Default for Coalition {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: ValueOf> Solver for Coalition<V> {
    fn lists_moves(&self) -> bool {
        true
    }

    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        prepare(&self.settings, self.value.summed(), graph)?.play(graph, engine)
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        prepare(&self.settings, self.value.summed(), graph)?.audit(graph, cover, engine)
    }
}

/// The value of a [`Coalition`] that has no summed one: a gain minus a cost.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct GainAndCost;

/// What a [`Coalition`] holds as its value. It is not covered by the compatibility promise.
#[doc(hidden)]
pub trait ValueOf: Sync {
    fn summed(&self) -> Option<&dyn Gain>;
}

impl ValueOf for GainAndCost {
    fn summed(&self) -> Option<&dyn Gain> {
        None
    }
}

impl<G: Gain> ValueOf for G {
    fn summed(&self) -> Option<&dyn Gain> {
        Some(self)
    }
}

/// What [`Coalition::gain`] takes: a [`CoalitionGain`], or a [`Summed`] objective, which may be
/// behind a `&dyn Gain` or a `Box<dyn Gain>`. Do not implement it yourself.
pub trait IntoValue {
    #[doc(hidden)]
    type Value;

    #[doc(hidden)]
    fn into_game(self, game: Coalition) -> Coalition<Self::Value>;
}

impl<G: CoalitionGain + 'static> IntoValue for G {
    type Value = GainAndCost;

    fn into_game(self, game: Coalition) -> Coalition {
        game.with(|settings| settings.formula.gain = Some(Arc::new(self)))
    }
}

macro_rules! summed_values {
    ($([$($generics:tt)*] $gain:ty),*) => {$(
        impl<$($generics)*> IntoValue for $gain {
            type Value = Self;

            fn into_game(self, game: Coalition) -> Coalition<Self> {
                Coalition { value: self, settings: game.settings }
            }
        }
    )*};
}

summed_values!(
    [O: Objective] Summed<O>,
    [] &(dyn Gain + '_),
    [] Box<dyn Gain + '_>,
    [] Box<dyn Gain + Send + '_>,
    [] Box<dyn Gain + Send + Sync + '_>
);
