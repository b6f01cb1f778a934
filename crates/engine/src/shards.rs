//! A graph that is spread over processes, as a method of several stages sees it.
//!
//! Every process runs the same method and makes the same calls, and gets the same answers but for
//! the labels of nodes, of which it has only its own. When a process fails or the round limit is
//! reached, the method's engine is cancelled. The calls then return at once, with values that are of
//! the right shape and mean nothing.

use std::any::Any;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use nashnet_graph::Graph;
use nashnet_utility::forms::{DynObjective, SumTables};
use nashnet_utility::kernel::{LabelSets, Row};
use nashnet_utility::{GameError, GraphFacts, Loss, NodeFacts};

use crate::engine::Engine;
use crate::outcome::Value;

/// A method that plays summed gains in stages, and can do so on [`Shards`].
pub trait Staged {
    /// Its name on the command line.
    fn name(&self) -> &'static str;

    /// What it was given, which all processes must agree on. It refuses a value out of range.
    fn settings(&self) -> Result<Vec<(&'static str, f64)>, GameError>;

    /// Plays to an equilibrium.
    fn play_shards(&self, shards: &dyn Shards, engine: &mut Engine) -> Result<Finished, GameError>;
}

/// Where a [`Staged`] method ended.
#[derive(Clone, Debug)]
pub struct Finished {
    /// The labels of this process's nodes.
    pub labels: LabelSets,
    /// The potential.
    pub potential: f64,
    /// Whether that is an equilibrium.
    pub equilibrium: bool,
    /// What it fitted and found, by name.
    pub parameters: Vec<(&'static str, Value)>,
    /// What a user should be told.
    pub notes: Vec<String>,
}

/// Writes a node's numbers, given its facts and the affinities of its links.
pub type Numbers<'a> = dyn Fn(&NodeFacts, &[f64], &mut [f64]) + 'a;

/// Writes a node's terms, given its links, its neighbours' labels and its own label.
pub type Terms<'a> = dyn Fn(Row, &[u32], u32, &mut [f64]) + 'a;

/// The graph. It has no negative weight.
pub trait Shards {
    /// Its size.
    fn facts(&self) -> GraphFacts;

    /// Whether it is directed.
    fn is_directed(&self) -> bool;

    /// Whether its nodes have sides.
    fn is_bipartite(&self) -> bool;

    /// The numbers of this process's nodes.
    fn own_nodes(&self) -> Range<u32>;

    /// The number of nodes that have a link whose weight is not zero.
    fn linked_nodes(&self) -> usize;

    /// Counts the links whose weight is not zero by class, from 0 to below `classes`. `class` is
    /// given the weight, and whether the ends have the same of the `labels`, if there are any.
    fn count_links(
        &self,
        labels: Option<&[u32]>,
        classes: usize,
        class: &dyn Fn(f64, bool) -> usize,
    ) -> Vec<u64>;

    /// The weights at these places in the ascending order of those links.
    fn select_weights(&self, places: &[usize]) -> Vec<f64>;

    /// All nodes and links without weights, unless the links have more than this many ends.
    fn gather(&self, most_ends: usize) -> Option<Graph>;

    /// The nodes as players, with an objective's affinities and with `numbers` in place of its own.
    fn nodes(&self, objective: &dyn DynObjective, numbers: &Numbers) -> Players<'static>;

    /// The calls on [spread](Players::Spread) players that these shards have made.
    fn open(&self, players: &Rc<dyn Any>) -> Box<dyn Spread + '_>;

    /// For each of the `count` communities of a partition, the one of another that holds most of it.
    fn parents(&self, fine: &[u32], count: usize, coarse: &[u32]) -> Vec<u32>;

    /// Whether any process says so.
    fn any(&self, own: bool) -> bool;
}

/// Nodes or groups of nodes, with the affinities and numbers of an objective.
#[derive(Clone)]
pub enum Players<'a> {
    /// All in this process.
    Whole(Arc<SumTables<'a>>),
    /// Spread over the processes, in a form that only [`Shards::open`] reads.
    Spread(Rc<dyn Any>),
}

/// Players that are spread over the processes. If they are nodes, labels are those of this
/// process's own. If they are groups, every process has the labels of all.
pub trait Spread {
    /// The number of players that have a link to another.
    fn linked(&self) -> usize;

    /// One multilevel cycle. If `refine` is set, any community may split.
    fn search(&self, objective: &dyn DynObjective, labels: Vec<u32>, refine: bool) -> Vec<u32>;

    /// For each player, the connected component of the links whose affinity is not zero.
    fn components(&self) -> Vec<u32>;

    /// Single moves, until few players have one. With a loss, nodes hold sets of labels.
    fn polish(
        &self,
        objective: &dyn DynObjective,
        loss: Option<&dyn Loss>,
        labels: &LabelSets,
    ) -> LabelSets;

    /// The same to a checked equilibrium with connected communities. Also returns the potential, and
    /// whether a community had to be left in pieces.
    fn settle(
        &self,
        objective: &dyn DynObjective,
        loss: Option<&dyn Loss>,
        labels: &LabelSets,
    ) -> (LabelSets, f64, bool);

    /// The potential of the game on sets of labels.
    fn potential(&self, objective: &dyn DynObjective, loss: &dyn Loss, labels: &LabelSets) -> f64;

    /// The inner affinity and the sums of each community, in the order of their labels.
    fn communities(&self, objective: &dyn DynObjective, labels: &LabelSets)
    -> Vec<(f64, Vec<f64>)>;

    /// Splits the communities into connected pieces, numbers those from 0 and makes each a player.
    /// Also returns their number.
    fn contract(
        &self,
        objective: &dyn DynObjective,
        labels: &mut Vec<u32>,
    ) -> (Players<'static>, usize);

    /// For each of `count` communities in turn, the sums of `width` terms over its members.
    fn sum_terms(&self, labels: &[u32], count: usize, width: usize, terms: &Terms) -> Vec<f64>;
}
