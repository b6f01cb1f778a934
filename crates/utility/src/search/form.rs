//! Finds the fastest form in which a gain and a loss can be played.

use nashnet_graph::Graph;

use crate::kernel::Tables;
use crate::search::called::Called;
use crate::search::level::Level;
use crate::search::summed::{DynObjective, PairwiseSum, SumTables, SummedLevel, of_sum};
use crate::sum::terms_of;
use crate::{Gain, GameError, GraphFacts, Loss, Pairwise};

/// A gain in the form in which it is played.
pub enum Form<'a> {
    /// On the integer kernel.
    Pairwise(&'a dyn Pairwise),
    /// From each community's sums.
    Summed(Box<dyn DynObjective + 'a>),
    /// By a call for each move.
    General(&'a dyn Gain, &'a dyn Loss),
}

/// Work that is written once for all forms.
pub trait Task {
    /// Its result.
    type Output;

    /// Does it on the level of single nodes.
    fn run<L: Level>(self, level: &L) -> Result<Self::Output, GameError>;
}

impl<'a> Form<'a> {
    /// A loss that depends on more than the number of labels makes any gain general.
    pub fn of(gain: &'a dyn Gain, loss: &'a dyn Loss, graph: &GraphFacts) -> Self {
        let special =
            || gain.summed(graph).map(Self::Summed).or(gain.pairwise().map(Self::Pairwise));
        loss.by_count(1).and_then(|_| special()).unwrap_or(Self::General(gain, loss))
    }

    /// The gain's values for an outcome to report.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        match self {
            Self::Pairwise(gain) => gain.parameters(),
            Self::Summed(gain) => gain.reported(),
            Self::General(gain, _) => {
                let pairwise = terms_of(*gain).into_iter().filter_map(|term| term.1.pairwise());
                pairwise.flat_map(Pairwise::parameters).collect()
            }
        }
    }

    /// Prepares the gain on a graph, and runs the task on it.
    pub fn run<T: Task>(&self, graph: &Graph, task: T) -> Result<T::Output, GameError> {
        match self {
            Self::Pairwise(gain) => task.run(&Tables::new(graph, *gain)?),
            Self::Summed(gain) => match PairwiseSum::new(&**gain, graph) {
                Some(sum) => task.run(&Tables::new(graph, &sum)?),
                None => {
                    task.run(&SummedLevel::new(SumTables::new(graph, &**gain)?.into(), &**gain))
                }
            },
            Self::General(gain, loss) => {
                let (facts, terms) = (&GraphFacts::of(graph), terms_of(*gain));
                terms.iter().try_for_each(|term| GameError::factor(term.0))?;
                // A pairwise gain on its own is played as it is written.
                let has_sums = |&(_, term): &(f64, &dyn Gain)| {
                    term.summed(facts).is_some() || terms.len() > 1 && term.pairwise().is_some()
                };
                let (summed, called): (Vec<_>, Vec<_>) = terms.iter().copied().partition(has_sums);
                let rest: Vec<_> =
                    called.iter().map(|&(factor, term)| term.times(factor)).collect();
                let called = Called::new(if summed.is_empty() { *gain } else { &rest }, *loss);
                let summed = of_sum(&summed, facts).expect("these terms have sums");
                task.run(&SummedLevel::calling(graph, called, &summed.addends())?)
            }
        }
    }
}
