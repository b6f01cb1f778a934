//! The multilevel search on one machine.

use std::convert::Infallible;

use super::driver::{Backend, cycle};
use super::hierarchy::Levels;
use super::refine::Groups;
use crate::constraints::Rules;
use crate::erased::DynLevel;
use crate::{Engine, Turns};

/// A round that adds less than this share to the potential is the last on its level. What it leaves
/// is found on another level, or by the final play.
const FLAT: f64 = 1e-4;

/// A level gets this many rounds at most if its game is not sure to end.
const ROUNDS: u64 = 32;

/// From singletons, a community on the first level, where refining costs most, is refined only if
/// it holds this share of the graph. A smaller one has little to gain from a split.
const LARGE: f64 = 1.0 / 256.0;

/// The search is repeated while it improves, up to this many links in all: a few milliseconds.
const EFFORT: usize = 1 << 19;

/// With a term in totals, a level gets only this many rounds. Such turns are dear, and on real graphs
/// more rounds shorten the map equation's code by about a thousandth.
const FEW_ROUNDS: u64 = 2;

/// By how much the effort on repeats is divided. With a term in totals only tiny graphs get any.
pub(super) fn effort_divisor(level: &DynLevel) -> usize {
    if level.has_totals() { 64 } else { 1 }
}

/// How groups are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// Blondel and others (2008): each community becomes one player of the next level.
    Louvain,
    /// Traag, Waltman and van Eck (2019): parts of communities become players, so that communities
    /// can split. Groups also move again on the way back down.
    Refined,
}

/// A multilevel search for any form of gain.
pub struct Multilevel<'e> {
    engine: &'e mut Engine,
    grouping: Grouping,
    /// The share of the graph below which a community on the first level stays whole.
    large: f64,
    /// For each level on the way up, the players who never move.
    pinned: Vec<Vec<bool>>,
    levels: Levels,
    /// If the first level is played again, the players who then begin awake.
    awake: Option<Vec<u32>>,
    opening: bool,
    /// For each level on the way up, the constraints on its players, if there are any.
    rules: Vec<Rules>,
}

impl<'e> Multilevel<'e> {
    /// `pinned` marks the players who never move, and may be empty.
    pub fn new(engine: &'e mut Engine, grouping: Grouping, pinned: &[bool]) -> Self {
        let (pinned, levels) = (vec![pinned.to_vec()], Levels::default());
        let (awake, opening, rules) = (None, false, Vec::new());
        Self { engine, grouping, large: LARGE, pinned, levels, awake, opening, rules }
    }

    /// Refines every community of the first level, so that any in a given start can split.
    #[must_use]
    pub fn refine_all(self, all: bool) -> Self {
        Self { large: if all { 0.0 } else { LARGE }, ..self }
    }

    /// For a search on a large graph that others follow. A cycle then ends with more moves on the
    /// first level, which begin in the communities that hold several of its groups. It leaves out a
    /// contracted level that would be nearly a copy of the one below.
    #[must_use]
    pub fn opening(self, opening: bool) -> Self {
        Self { opening, ..self }
    }

    /// Allows only the moves that keep these constraints. The search must begin where they hold.
    pub(crate) fn under(self, rules: Rules) -> Self {
        Self { rules: vec![rules], ..self.refine_all(true) }
    }

    /// The groups of the last cycle.
    pub fn into_levels(self) -> Levels {
        self.levels
    }

    /// Improves a partition by one cycle. Single players may still want to move.
    pub fn once<'s, 'g: 's>(
        &mut self,
        level: impl Into<&'s DynLevel<'g>>,
        labels: Vec<u32>,
    ) -> Vec<u32> {
        self.levels.0.clear();
        let Ok(labels) = cycle(self, level.into(), labels, 0);
        labels
    }

    /// The same, repeated on a small graph while that pays.
    pub fn improve(&mut self, level: &DynLevel, labels: Vec<u32>) -> Vec<u32> {
        let mut labels = self.once(level, labels);
        let refined = self.grouping == Grouping::Refined;
        // Constraints block many moves, so each cycle finds less.
        let effort = if self.rules.is_empty() { EFFORT } else { 4 * EFFORT };
        let effort = if refined { effort / effort_divisor(level) } else { 0 };
        let cycles = effort / (level.tables().link_count() + 1);
        // Refinement is random, so one cycle in vain is not yet the end. Without a potential the
        // payoffs do not say whether it was.
        let (mut in_vain, exact) = (0, level.always_ends());
        for _ in 1..cycles {
            let before = self.engine.progress().gained;
            labels = self.once(level, labels);
            in_vain = if exact && self.engine.progress().gained > before { 0 } else { in_vain + 1 };
            if in_vain == 2 {
                break;
            }
        }
        labels
    }
}

/// The turns of a play whose end need not be an equilibrium.
pub(crate) fn search_turns<'a>(level: &DynLevel) -> Turns<'a> {
    let turns = Turns::new().unchecked().until_flat(FLAT);
    if level.always_ends() { turns } else { turns.until(ROUNDS, 0) }
}

/// Each player's group, in a refinement of every community. A part of a community that meets the
/// upper limits of some constraints meets them too.
pub(crate) fn refined(level: &DynLevel, labels: &[u32], engine: &mut Engine) -> Vec<u32> {
    Groups::refined(level.tables(), labels, 0.0, engine).of
}

/// Each player's label, from its group and the groups' labels.
pub(crate) fn project(groups: &[u32], above: &[u32]) -> Vec<u32> {
    groups.iter().map(|&group| above[group as usize]).collect()
}

impl<'g> Backend<DynLevel<'g>> for Multilevel<'_> {
    type Labels = Vec<u32>;
    type Groups = Groups;
    type Error = Infallible;

    fn play(
        &mut self,
        level: &DynLevel<'g>,
        labels: Vec<u32>,
        depth: usize,
    ) -> Result<Vec<u32>, Infallible> {
        if let Some(rules) = self.rules.last() {
            return Ok(rules.play(level, labels, depth, self.engine));
        }
        let to_the_end = self.grouping == Grouping::Louvain && level.always_ends();
        let turns = search_turns(level);
        let turns = if level.has_totals() { turns.until(FEW_ROUNDS, 0) } else { turns };
        let turns = if to_the_end { Turns::new() } else { turns };
        let awake = self.awake.take();
        let turns = awake.as_ref().map_or(turns, |awake| turns.awake(awake));
        Ok(level.play(labels, turns.pinned(&self.pinned[depth]), self.engine))
    }

    fn group(
        &mut self,
        level: &DynLevel<'g>,
        labels: &Vec<u32>,
        depth: usize,
    ) -> Result<Option<Groups>, Infallible> {
        if self.engine.interrupted().is_some() || self.rules.iter().any(|own| !own.multilevel) {
            return Ok(None);
        }
        // That a small community has little to gain from a split is so for modularity, but not for the
        // map equation and its like.
        let large = if depth == 0 && !level.has_totals() { self.large } else { 0.0 };
        let spare = if self.opening && depth > 0 { labels.len() / 8 } else { 0 };
        let shrinks = |groups: &Groups| groups.count() + spare < labels.len();
        Ok((self.grouping == Grouping::Refined)
            .then(|| Groups::refined(level.tables(), labels, large, self.engine))
            .filter(shrinks)
            .or_else(|| Some(Groups::whole(labels)).filter(shrinks)))
    }

    fn contract(
        &mut self,
        level: &DynLevel<'g>,
        groups: &mut Groups,
    ) -> Result<(Box<DynLevel<'g>>, Vec<u32>), Infallible> {
        let below = self.pinned.last().map_or(&[][..], Vec::as_slice);
        let mut pinned = vec![false; if below.is_empty() { 0 } else { groups.count() }];
        groups.of.iter().zip(below).for_each(|(&group, &held)| pinned[group as usize] |= held);
        self.pinned.push(pinned);
        self.rules.extend(self.rules.last().map(|own| own.contract(&groups.of, groups.count())));
        Ok((level.contract(&groups.of, groups.count()), std::mem::take(&mut groups.community)))
    }

    fn project(
        &mut self,
        _: &DynLevel<'g>,
        groups: Groups,
        above: Vec<u32>,
    ) -> Result<Vec<u32>, Infallible> {
        let labels = project(&groups.of, &above);
        self.pinned.pop();
        self.rules.pop();
        if self.opening && self.pinned.len() == 1 {
            let mut sizes = vec![0; above.iter().max().map_or(0, |&last| last as usize + 1)];
            above.iter().for_each(|&label| sizes[label as usize] += 1);
            let merged = (0..).zip(&labels).filter(|own| sizes[*own.1 as usize] > 1);
            self.awake = Some(merged.map(|own| own.0).collect());
        }
        self.levels.0.insert(0, groups.of);
        Ok(labels)
    }

    /// The first level's turn otherwise comes with the next cycle, or with the final play.
    fn replays(&self, depth: usize) -> bool {
        self.grouping == Grouping::Refined && (depth > 0 || self.opening)
    }
}
