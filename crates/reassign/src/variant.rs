//! The shared search, with the paper's two additions: the sender-receiver form, and overlap by
//! legitimacy. This is compiled once, and not for each gain.

use std::cmp::Reverse;

use nashnet_engine::stages::{Plan, Played, Preset};
use nashnet_engine::{Deviation, Engine, Explain, Options, Outcome, Solver};
use nashnet_graph::{Cover, Graph, Hierarchy};
use nashnet_utility::{Explanation, Gain, GameError, Linear};

use crate::roles::Roles;
use crate::{Legitimacy, SenderReceiver};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub(crate) plan: Plan,
    pub(crate) sender_receiver: bool,
    pub(crate) overlap: Option<f64>,
}

pub(crate) struct Variant<'a> {
    pub(crate) gain: &'a dyn Gain,
    pub(crate) settings: &'a Settings,
}

fn conflict<T>(text: &str) -> Result<T, GameError> {
    Err(GameError::Conflict(text.into()))
}

impl Variant<'_> {
    fn preset<'s>(&'s self, loss: &'s Linear) -> Preset<'s> {
        Preset { gain: self.gain, loss, plan: &self.settings.plan }
    }

    /// Checks the settings, and returns the sender-receiver form if the graph is played in it.
    fn form(&self, graph: &Graph) -> Result<Option<SenderReceiver>, GameError> {
        let Settings { plan, sender_receiver, overlap } = self.settings;
        let split = *sender_receiver && graph.is_directed() && !graph.is_bipartite();
        overlap.map(|at| GameError::non_negative("the threshold of legitimacy", at)).transpose()?;
        if !plan.constraints.is_empty() && (split || overlap.is_some()) {
            let cause = if split { "the sender-receiver form" } else { "overlap by legitimacy" };
            return conflict(&format!("constraints need a partition, which {cause} does not give"));
        }
        split.then(|| SenderReceiver::new(graph)).transpose()
    }

    /// The form in which given communities are checked.
    fn checked_form(&self, graph: &Graph) -> Result<Option<SenderReceiver>, GameError> {
        let form = self.form(graph)?;
        self.settings.overlap.map_or(Ok(form), |_| {
            conflict("overlap by legitimacy is added after play; check the partition without it")
        })
    }

    fn roles<'s>(
        &self,
        graph: &'s Graph,
        form: &'s SenderReceiver,
    ) -> Result<Roles<'s>, GameError> {
        match self.gain.pairwise() {
            Some(gain) => Roles::new(graph, form, gain),
            None => conflict("the sender-receiver form needs a pairwise gain"),
        }
    }

    /// The players' communities as communities of nodes.
    fn outcome(
        &self,
        graph: &Graph,
        form: Option<&SenderReceiver>,
        played: Played,
        engine: &Engine,
    ) -> Result<Outcome, GameError> {
        let (players, levels) = (played.cover.clone(), played.levels.clone().unwrap_or_default());
        let fold = |cover: &Cover| form.map_or_else(|| Ok(cover.clone()), |form| form.fold(cover));
        let outcome = match self.settings.overlap {
            Some(threshold) => overlapping(graph, form, threshold, played, engine)?,
            None => Played { cover: fold(&players)?, ..played }.outcome(engine),
        };
        if form.is_none() {
            return Ok(outcome.with_hierarchy(move || levels.within(&players)));
        }
        let unfolded = levels.within(&players);
        let folded = unfolded.levels().iter().map(|level| fold(level).map(Cover::sorted));
        let hierarchy = Hierarchy::new(folded.collect::<Result<_, _>>()?)?;
        Ok(outcome.with_hierarchy(|| hierarchy).with_parameters([("sender_receiver", true)]))
    }
}

fn overlapping(
    graph: &Graph,
    form: Option<&SenderReceiver>,
    threshold: f64,
    played: Played,
    engine: &Engine,
) -> Result<Outcome, GameError> {
    let partition = played.cover.to_partition()?;
    let legitimacy = Legitimacy::new(form.map_or(graph, SenderReceiver::graph), &partition)?;
    let nodes = |players: &[u32]| form.map_or_else(|| players.to_vec(), |form| form.nodes(players));
    // In the outcome's order, to find each community's number in the partition again.
    let mut all: Vec<(Vec<u32>, u32)> =
        legitimacy.cover(threshold).communities().map(nodes).zip(0..).collect();
    all.sort_by(|(a, _), (b, _)| (Reverse(a.len()), a).cmp(&(Reverse(b.len()), b)));
    let cover = Cover::new(graph.node_count(), all.iter().map(|(members, _)| members))?;
    Ok(Played { cover, ..played }.outcome(engine).with_strengths(|cover, node, strengths| {
        let players = form.map_or(vec![node], |form| form.roles(node).collect());
        for (strength, &community) in strengths.iter_mut().zip(cover.memberships(node)) {
            let values = players.iter().map(|&p| legitimacy.of(p, all[community as usize].1));
            *strength = values.fold(0.0, f64::max);
        }
    }))
}

impl Solver for Variant<'_> {
    fn check_data(&self, graph: &Graph) -> Result<(), GameError> {
        self.preset(&Linear::default()).check_data(graph)
    }

    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        let (form, loss) = (self.form(graph)?, Linear::default());
        let played = match &form {
            Some(_) if engine.is_traced() => {
                return conflict(
                    "a trace follows single nodes, so there is none in the sender-receiver form",
                );
            }
            Some(form) => self.roles(graph, form)?.play(&self.settings.plan, engine)?,
            None => self.preset(&loss).search(graph, engine)?,
        };
        let outcome = if form.is_none() && self.settings.overlap.is_none() {
            // Without a multilevel search, the hierarchy is the partition alone.
            Played { levels: Some(played.levels.unwrap_or_default()), ..played }.outcome(engine)
        } else {
            self.outcome(graph, form.as_ref(), played, engine)?
        };
        let overlap = self.settings.overlap.map(|threshold| ("overlap", threshold));
        Ok(self.preset(&loss).describe(graph, outcome).with_parameters(overlap))
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        match self.checked_form(graph)? {
            Some(form) => self.roles(graph, &form)?.audit(cover, &engine.start(graph)?),
            None => self.preset(&Linear::default()).audit(graph, cover, engine),
        }
    }
}

impl Explain for Variant<'_> {
    fn explain(
        &self,
        graph: &Graph,
        cover: &Cover,
        nodes: &[u32],
        options: &Options,
    ) -> Result<Vec<Explanation>, GameError> {
        match self.checked_form(graph)? {
            Some(form) => {
                Engine::new(options)?.install(|_| self.roles(graph, &form)?.explain(cover, nodes))
            }
            None => self.preset(&Linear::default()).explain(graph, cover, nodes, options),
        }
    }
}
