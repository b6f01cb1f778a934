//! A plan with its gain and its loss. This is compiled once, and not for each gain.

use nashnet_graph::{Cover, Graph};
use nashnet_utility::forms::{Form, Level, Task, terms_of};
use nashnet_utility::{ByCount, Explanation, Gain, GameError, GraphFacts, Loss};

use crate::erased::DynLevel;
use crate::search::{Plan, Played, Search};
use crate::{Deviation, Engine, Explain, Options, Outcome, Solver, Start};

/// What [`Method`](crate::Method) and the shipped games come down to.
#[derive(Clone, Copy)]
pub struct Preset<'a> {
    /// The gain.
    pub gain: &'a dyn Gain,
    /// The loss.
    pub loss: &'a dyn Loss,
    /// The stages.
    pub plan: &'a Plan,
}

impl<'a> Preset<'a> {
    fn form(&self, graph: &Graph) -> Form<'a> {
        Form::of(self.gain, self.loss, &GraphFacts::of(graph))
    }

    /// Does some work with the search and the gain on a graph.
    fn run<T>(
        &self,
        graph: &Graph,
        start: &Start,
        work: impl FnOnce(Search, &DynLevel) -> Result<T, GameError>,
    ) -> Result<T, GameError> {
        let search = Search { graph, plan: self.plan, loss: self.loss, start };
        self.form(graph).run(graph, Erase(|level: &DynLevel| work(search, level)))
    }

    /// Plays, and leaves the outcome to the caller. Call it on the engine's threads.
    pub fn search(&self, graph: &Graph, engine: &mut Engine) -> Result<Played, GameError> {
        self.run(graph, &engine.start(graph)?, |search, level| search.play(level, engine))
    }

    /// Adds the parameters of the gain, the loss and the constraints to an outcome.
    pub fn describe(&self, graph: &Graph, outcome: Outcome) -> Outcome {
        let losses = self.loss.by_count(2).zip(self.loss.by_count(1)).filter(|_| self.plan.overlap);
        outcome
            .with_parameters(self.form(graph).parameters())
            .with_parameters(losses.map(|(two, one)| ("label_price", two - one)))
            .with_parameters(self.plan.constraints.parameters())
    }
}

impl Solver for Preset<'_> {
    fn check_data(&self, graph: &Graph) -> Result<(), GameError> {
        let plays_all = self.gain.takes_layers() && graph.played_attributes().next().is_none();
        if plays_all { Ok(()) } else { crate::require_links_only(graph) }
    }

    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        let played = self.search(graph, engine)?;
        Ok(self.describe(graph, played.outcome(engine)))
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        self.run(graph, &engine.start(graph)?, |search, level| search.audit(level, cover))
    }
}

impl Explain for Preset<'_> {
    fn explain(
        &self,
        graph: &Graph,
        cover: &Cover,
        nodes: &[u32],
        options: &Options,
    ) -> Result<Vec<Explanation>, GameError> {
        Engine::new(options)?.install(|engine| {
            let (start, terms) = (&engine.start(graph)?, terms_of(self.gain));
            let explain = |preset: Preset| {
                preset.run(graph, start, |search, level| search.explain(level, cover, nodes))
            };
            let whole = explain(*self)?;
            let mut parts = vec![Vec::new(); whole.len()];
            for &(factor, term) in terms.iter().filter(|_| terms.len() > 1) {
                let (gain, loss) = (&term.times(factor), &ByCount(|_| 0.0));
                let told = explain(Preset { gain, loss, plan: self.plan })?;
                parts.iter_mut().zip(told).for_each(|(parts, told)| parts.push(told));
            }
            Ok(whole.into_iter().zip(parts).map(|(whole, parts)| whole.with_terms(parts)).collect())
        })
    }
}

struct Erase<F>(F);

impl<T, F: FnOnce(&DynLevel) -> Result<T, GameError>> Task for Erase<F> {
    type Output = T;

    fn run<L: Level>(self, level: &L) -> Result<T, GameError> {
        self.0(level)
    }
}

/// Implements [`Solver`] and [`Explain`] for a builder by handing each call to another solver, which
/// the closure-like argument makes from the builder and the graph.
#[doc(hidden)]
#[macro_export]
macro_rules! solve_as {
    ([$($generics:tt)*] $builder:ty, |$this:ident, $graph:pat_param| $solver:expr) => {
        const _: () = {
            use $crate::internal::reexports::{Cover, Explanation, GameError, Graph};
            use $crate::{Deviation, Engine, Explain, Options, Outcome, Solver};

            impl<$($generics)*> Solver for $builder {
                fn lists_moves(&self) -> bool {
                    true
                }

                fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
                    let ($this, $graph) = (self, graph);
                    $solver.play(graph, engine)
                }

                fn audit(
                    &self,
                    graph: &Graph,
                    cover: &Cover,
                    engine: &mut Engine,
                ) -> Result<Option<Deviation>, GameError> {
                    let ($this, $graph) = (self, graph);
                    $solver.audit(graph, cover, engine)
                }

                fn check_data(&self, graph: &Graph) -> Result<(), GameError> {
                    let ($this, $graph) = (self, graph);
                    $solver.check_data(graph)
                }
            }

            impl<$($generics)*> Explain for $builder {
                fn explain(
                    &self,
                    graph: &Graph,
                    cover: &Cover,
                    nodes: &[u32],
                    options: &Options,
                ) -> Result<Vec<Explanation>, GameError> {
                    self.check_data(graph)?;
                    let ($this, $graph) = (self, graph);
                    $solver.explain(graph, cover, nodes, options)
                }
            }
        };
    };
}
