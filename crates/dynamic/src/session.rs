//! The games of one step, and their report.

use nashnet_engine::{Engine, Options, Outcome, Solver, Stop};
use nashnet_graph::{Cover, Graph, Partition};

use crate::error::TrackError;
use crate::event::Event;
use crate::payoffs::Payoffs;

/// What a snapshot or a batch did.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub(crate) events: Vec<Event>,
    pub(crate) changed: Vec<u64>,
    pub(crate) resolution: Option<f64>,
    pub(crate) stop: Stop,
    pub(crate) moves: u64,
    pub(crate) turns: u64,
}

impl Step {
    /// What happened to the communities, by kind and then by id.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The ids, ascending, of the communities of a [`TreeTracker`](crate::TreeTracker)'s tree that
    /// began, ended or have other members. A [`Tracker`](crate::Tracker) lists none.
    pub fn changed(&self) -> &[u64] {
        &self.changed
    }

    /// Why play ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The resolution of the modularity game, given or chosen.
    pub fn resolution(&self) -> Option<f64> {
        self.resolution
    }

    /// The moves made, over all the games of the step.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// How many times a node or a group looked for a move.
    pub fn turns(&self) -> u64 {
        self.turns
    }
}

pub(crate) struct Session<'a> {
    options: &'a Options,
    pub(crate) engine: Engine,
    pub(crate) step: Step,
}

impl<'a> Session<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self, TrackError> {
        let step = Step {
            events: Vec::new(),
            changed: Vec::new(),
            resolution: None,
            stop: Stop::Equilibrium,
            moves: 0,
            turns: 0,
        };
        Ok(Self { options, engine: Engine::new(options)?, step })
    }

    /// A step that was cut short anywhere says so.
    pub(crate) fn ended(&mut self, stop: Stop) {
        if !self.step.stop.is_early() {
            self.step.stop = stop;
        }
    }

    /// Runs the shared search, afresh or from a warm start.
    pub(crate) fn solve(
        &mut self,
        payoffs: &Payoffs,
        graph: &Graph,
        start: Option<&Cover>,
    ) -> Result<Cover, TrackError> {
        let options = start.cloned().into_iter().fold(self.options.clone(), Options::start);
        let outcome = payoffs.solver().solve_with(graph, &options)?;
        self.count(&outcome);
        Ok(outcome.cover().clone())
    }

    /// Adds one game to the step's report.
    pub(crate) fn count(&mut self, outcome: &Outcome) {
        self.step.moves += outcome.moves();
        self.step.turns += outcome.turns();
        self.ended(outcome.stop());
    }

    /// The same, for a game with one label for each node.
    pub(crate) fn partition(
        &mut self,
        payoffs: &Payoffs,
        graph: &Graph,
        start: Option<&Cover>,
    ) -> Result<Partition, TrackError> {
        Ok(self.solve(payoffs, graph, start)?.to_partition()?)
    }

    pub(crate) fn finish(mut self) -> Step {
        let progress = self.engine.progress();
        self.step.moves += progress.moves;
        self.step.turns += progress.turns;
        self.step
    }
}
