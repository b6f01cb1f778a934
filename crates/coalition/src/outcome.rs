//! A game on one graph, as a solver.

use nashnet_engine::{Deviation, Engine, Outcome, Solver, Stop, require_cover};
use nashnet_graph::{Cover, Graph, Hierarchy};
use nashnet_utility::{Gain, GameError, GraphFacts};

use crate::formula::GainMinusCost;
use crate::levels::Instance;
use crate::network::Network;
use crate::settings::Settings;
use crate::structure::Structure;
use crate::summed::SummedValue;
use crate::totals::Sums;
use crate::upper_level::best_merge;
use crate::value::Value;

/// An [`Instance`] without the type of its value.
pub(crate) trait Prepared: Solver {
    /// The value of each community on a level.
    fn values(&self, cover: &Cover, level: usize) -> Result<Vec<f64>, GameError>;
}

/// Checks the settings and reads the graph, for the settings' formula or else a summed value.
pub(crate) fn prepare<'a>(
    settings: &'a Settings,
    summed: Option<&'a dyn Gain>,
    graph: &'a Graph,
) -> Result<Box<dyn Prepared + 'a>, GameError> {
    fn boxed<'a, V: Value + 'a>(
        settings: &'a Settings,
        (value, network): (V, Network<'a, V::Sums>),
    ) -> Result<Box<dyn Prepared + 'a>, GameError> {
        Ok(Box::new(Instance { settings, value, network }))
    }
    settings.check()?;
    let Some(gain) = summed else {
        return boxed(settings, (GainMinusCost::new(&settings.formula), Network::new(graph)?));
    };
    settings.check_for_summed()?;
    match gain.summed(&GraphFacts::of(graph)).filter(|worth| worth.is_plain()) {
        Some(few) if few.width() <= SummedValue::<6>::WIDTH => {
            boxed(settings, SummedValue::<6>::new(graph, few)?)
        }
        Some(many) if many.width() <= SummedValue::<34>::WIDTH => {
            boxed(settings, SummedValue::<34>::new(graph, many)?)
        }
        _ => Err(GameError::Conflict(
            "the coalition game needs one gain of the summed form, without totals and with at most \
             32 sums"
                .into(),
        )),
    }
}

impl<V: Value> Prepared for Instance<'_, V> {
    fn values(&self, cover: &Cover, level: usize) -> Result<Vec<f64>, GameError> {
        let conditions = self.conditions(level);
        let values = self.network.sums(cover).into_iter().map(|sums| conditions.of(sums)).collect();
        self.value.status().map(|()| values)
    }
}

fn start(graph: &Graph, engine: &Engine) -> Result<Option<Cover>, GameError> {
    if engine.is_traced() {
        let conflict = "a trace follows single nodes, so the coalition game has none";
        return Err(GameError::Conflict(conflict.into()));
    }
    let start = engine.start(graph)?;
    match start.pins() {
        None => Ok(start.cover().cloned()),
        Some(_) => Err(GameError::Conflict(
            "the coalition game takes no pins, since its players are coalitions, not nodes".into(),
        )),
    }
}

impl<V: Value> Solver for Instance<'_, V> {
    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        let levels = self.levels(start(graph, engine)?.as_ref(), engine)?;
        self.value.status()?;
        let (count, mut stop) = (levels.covers.len(), levels.stop);
        let level = match self.settings.level {
            Some(level) if level > count && !stop.is_early() => {
                let problem = format!("there is no level {level}: the top level is {count}");
                return Err(GameError::Conflict(problem));
            }
            level => level.unwrap_or(levels.recommended).min(count),
        };
        let cover = levels.covers[level - 1].clone();
        if levels.cut_short {
            stop = Stop::Unchecked;
        } else if !stop.is_early() {
            let stable = (level == levels.recommended && stop == Stop::Equilibrium)
                || best_merge(&Structure::new(&self.network, &cover), self.final_conditions())
                    .is_none();
            stop = if stable { Stop::Equilibrium } else { Stop::Unchecked };
        }
        let hierarchy = Hierarchy::new(levels.covers)?;
        let counts =
            [("level", level), ("recommended_level", levels.recommended), ("levels", count)];
        let cut_short = levels.cut_short.then(|| {
            format!(
                "the published rule would take very long over level {}; ask for that level to \
                 build it anyway",
                count + 1
            )
        });
        let whole = (cover.community_count() == 1 && graph.node_count() > 1).then(|| {
            let remedy = if V::Sums::PLAIN { "beta or level" } else { "level" };
            format!("all nodes formed one coalition; a lower {remedy} may split it")
        });
        let notes = cut_short.into_iter().chain(whole);
        let mut outcome = notes.fold(engine.outcome(cover, stop), Outcome::with_note);
        if V::Sums::PLAIN {
            let (alpha, upper_alpha) =
                (self.conditions(1).terms.alpha, self.settings.upper_alpha());
            outcome = outcome
                .with_parameters([
                    ("alpha", alpha),
                    ("upper_alpha", upper_alpha),
                    ("beta", levels.beta),
                ])
                .with_parameters([("condition_3", self.settings.condition_3)]);
        }
        let outcome = outcome.with_parameters(self.value.parameters()).with_parameters(counts);
        self.value.status().map(|()| outcome.with_hierarchy(|| hierarchy))
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        require_cover(graph, cover)?;
        start(graph, engine)?;
        let merge = best_merge(&Structure::new(&self.network, cover), self.final_conditions());
        self.value.status().map(|()| merge)
    }
}
