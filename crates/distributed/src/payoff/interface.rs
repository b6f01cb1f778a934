use nashnet_engine::stages::{DynLevel, Grouping, Multilevel};
use nashnet_engine::{Engine, Options};
use nashnet_utility::Action;
use nashnet_utility::forms::{Player, Turn};
use nashnet_utility::kernel::{Kernel, Links};

use crate::cache::Known;
use crate::error::Result;
use crate::labels::Labels;
use crate::level::Level;
use crate::net::Mesh;

/// Working memory for finding best moves.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(super) kernel: Kernel,
    pub(super) turn: Turn,
}

/// A small level, all in one place.
pub(crate) struct Whole {
    pub(crate) links: Links,
    pub(crate) cells: Vec<i64>,
}

/// A proposal to join or to leave one label.
#[derive(Clone, Copy)]
pub(crate) struct Claim<'a> {
    /// 1 to join and -1 to leave.
    pub(crate) sign: i64,
    /// The label's cell, what the player brings to it, and what earlier claims of that sign bring.
    pub(crate) cell: &'a [i64],
    pub(crate) part: &'a [i64],
    pub(crate) earlier: &'a [i64],
}

/// What the search asks of a gain with its loss.
pub(crate) trait Payoff {
    /// Whether nodes hold sets of labels.
    fn overlaps(&self) -> bool;

    /// Whether a cell includes the links inside its community, and has a worth. If it does not,
    /// [`risk`](Self::risk) is a true bound.
    fn is_summed(&self) -> bool;

    /// A row's best move with its payoff, if any pays.
    fn best(
        &self,
        level: &Level,
        known: Known,
        row: usize,
        scratch: &mut Scratch,
    ) -> Option<(Action, f64)>;

    /// What a player adds to the cell of each label that it holds, among neighbors with `labels`.
    fn parts(&self, player: Player, labels: &Labels, visit: &mut dyn FnMut(u32, &[i64]));

    /// How far a move's payoff may fall if the earlier claims are all granted, and it wins `links`
    /// less affinity than it expected. It is zero if there are none and `links` is zero.
    fn risk(&self, claims: &[Claim], links: i64) -> f64;

    /// A community's worth, with a summed gain.
    fn worth(&self, cell: &[i64]) -> f64;

    /// Records in the cell of a group the affinity of the links that now lie inside it.
    fn enclose(&self, cell: &mut [i64], links: i64);

    /// The potential. `kept` are the cells of the communities that this process keeps.
    fn potential(&self, mesh: &mut Mesh, level: &Level, known: Known, kept: &[i64]) -> Result<f64>;

    /// Improves the labels of a small level by the search of one machine, and counts its moves.
    fn search(&self, whole: Whole, labels: Vec<u32>, seed: u64) -> Result<(Vec<u32>, u64)>;

    /// Fails if the gain has given a value that is no number.
    fn status(&self) -> Result<()> {
        Ok(())
    }
}

pub(super) fn search(level: &DynLevel, labels: Vec<u32>, seed: u64) -> Result<(Vec<u32>, u64)> {
    let mut engine = Engine::new(&Options::new().seed(seed).threads(1))?;
    let labels = engine.install(|engine| {
        Multilevel::new(engine, Grouping::Refined, &[]).refine_all(true).improve(level, labels)
    });
    Ok((labels, engine.progress().moves))
}
