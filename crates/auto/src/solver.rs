//! The game on any graph: its layers and attributes are first made weighted layers of links.

use nashnet_engine::{Deviation, Engine, Explain, Options, Outcome, Solver};
use nashnet_graph::{Cover, Graph};
use nashnet_layers::Combined;
use nashnet_utility::{Explanation, GameError};

use crate::run;
use crate::search::equilibrium::Rules;
use crate::search::network::Network;

impl Rules<'_> {
    /// Does some work with the rules and the graph that are played.
    fn on_links<T>(
        &self,
        graph: &Graph,
        engine: &mut Engine,
        work: impl FnOnce(Rules, &Graph, &mut Engine) -> Result<T, GameError>,
    ) -> Result<(T, Option<Combined>), GameError> {
        self.check()?;
        let combined =
            graph.has_more_than_links().then(|| Combined::new(graph, engine)).transpose()?;
        let (sum, mut rules) = (combined.as_ref().and_then(|all| all.graph.as_ref()), *self);
        rules.extras.is_linear = sum.is_some();
        if let Some(term) = rules.extras.term {
            Network::check_term(sum.unwrap_or(graph), term)?;
        }
        Ok((work(rules, sum.unwrap_or(graph), engine)?, combined))
    }

    /// Plays with the nodes' numbers as they are, and reports the weights.
    fn play_in_order(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        let (outcome, combined) = self.on_links(graph, engine, run::play)?;
        let Some(Combined { weights, .. }) = combined else { return Ok(outcome) };
        let said = weights.iter().map(|(name, weight)| match weight {
            0.0 => format!("{name} ignored"),
            _ => format!("{name} {weight:.2}"),
        });
        let names: Vec<String> = weights.iter().map(|own| format!("weight of {}", own.0)).collect();
        Ok(outcome
            .with_note(format!("weights: {}", said.collect::<Vec<_>>().join(", ")))
            .with_parameters(names.iter().zip(&weights).map(|(name, own)| (name.as_str(), own.1))))
    }
}

impl Solver for Rules<'_> {
    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        // A term knows the nodes by their numbers.
        if self.extras.term.is_some() {
            return self.play_in_order(graph, engine);
        }
        self.check()?;
        engine.in_name_order(graph, self.constraints, |graph, constraints, engine| {
            Rules { constraints, ..*self }.play_in_order(graph, engine)
        })
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        Ok(self
            .on_links(graph, engine, |rules, graph, engine| {
                run::audit(rules, graph, cover, engine)
            })?
            .0)
    }

    fn check_data(&self, _: &Graph) -> Result<(), GameError> {
        Ok(())
    }

    fn lists_moves(&self) -> bool {
        true
    }
}

impl Explain for Rules<'_> {
    fn explain(
        &self,
        graph: &Graph,
        cover: &Cover,
        nodes: &[u32],
        options: &Options,
    ) -> Result<Vec<Explanation>, GameError> {
        let (all, _) = Engine::new(options)?.install(|engine| {
            self.on_links(graph, engine, |rules, graph, engine| {
                run::explain(rules, graph, cover, nodes, engine)
            })
        })?;
        Ok(all)
    }
}
