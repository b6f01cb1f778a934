//! Plays disjoint parts of a graph, each as if there were no other, and joins their outcomes.

use std::sync::Arc;

use nashnet_graph::{Cover, Hierarchy};
use nashnet_utility::{Action, Explanation, GameError};

use crate::parallel::par_map;
use crate::{Deviation, Engine, Outcome, Progress, Start, Stop, Trace, TracedMove};

/// Disjoint sets of nodes, the largest first.
pub struct Parts {
    sets: Cover,
    /// Each node's place in its set.
    places: Vec<u32>,
}

/// One of some [`Parts`]. Its nodes are numbered from 0, in ascending order.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    parts: &'a Parts,
    index: u32,
}

/// A cover within a part, with the number that each of its communities has in the whole.
struct Excerpt {
    cover: Cover,
    numbers: Vec<u32>,
}

impl Parts {
    /// Takes sets that do not overlap.
    pub fn new(sets: Cover) -> Self {
        let (mut places, sets) = (vec![0; sets.node_count()], sets.sorted());
        for members in sets.communities() {
            (0..).zip(members).for_each(|(place, &node)| places[node as usize] = place);
        }
        Self { sets, places }
    }

    /// The sets.
    pub fn sets(&self) -> &Cover {
        &self.sets
    }

    /// Works on all parts in parallel. The start and the pins must be of the whole.
    fn each<T: Send>(
        &self,
        engine: &Engine,
        work: impl Fn(Part) -> Result<T, GameError> + Sync,
    ) -> Result<Vec<T>, GameError> {
        Start::new(&engine.options, self.sets.node_count())?;
        let one = |index| work(Part { parts: self, index: index as u32 });
        par_map(self.sets.community_count(), one).into_iter().collect()
    }

    /// Whether each community lies within one part.
    pub fn hold(&self, cover: &Cover) -> bool {
        let part = |node: &u32| self.sets.memberships(*node);
        cover.communities().all(|nodes| nodes.iter().all(|node| part(node) == part(&nodes[0])))
    }

    /// Plays all parts in parallel. Each gets the same random numbers, its share of the start and
    /// the pins, and the whole limit on rounds. Where `play` gives no outcome, the part is one
    /// community. Only the largest is observed, and its parameters stand for all.
    pub fn play(
        &self,
        engine: &mut Engine,
        play: impl Fn(Part, &mut Engine) -> Result<Option<Outcome>, GameError> + Sync,
    ) -> Result<Outcome, GameError> {
        let one = |part: Part| {
            let mut own = part.engine(engine);
            Ok(play(part, &mut own)?.map(|outcome| Box::new((outcome, own.progress))))
        };
        let played = self.each(engine, one)?;
        let (before, total) = (engine.progress.rounds, &mut engine.progress);
        for Progress { rounds, moves, turns, .. } in played.iter().flatten().map(|own| own.1) {
            total.rounds = total.rounds.max(before + rounds);
            (total.moves, total.turns) = (total.moves + moves, total.turns + turns);
        }
        let outcomes: Vec<_> = played.iter().map(|own| own.as_ref().map(|own| &own.0)).collect();
        Ok(self.joined(&outcomes, engine))
    }

    /// The move that pays most, among those that `audit` finds in each part's communities.
    pub fn audit(
        &self,
        cover: &Cover,
        engine: &Engine,
        audit: impl Fn(Part, &Cover, &mut Engine) -> Result<Option<Deviation>, GameError> + Sync,
    ) -> Result<Option<Deviation>, GameError> {
        let one = |part: Part| {
            let own = part.excerpt(cover);
            let whole = |label: u32| own.numbers[label as usize];
            Ok(audit(part, &own.cover, &mut part.engine(engine))?.map(|found| match found {
                Deviation::Node { node, action, payoff } => {
                    let node = part.nodes()[node as usize];
                    Deviation::Node { node, action: own.action(action), payoff }
                }
                Deviation::Merge { first, second, payoff } => {
                    Deviation::Merge { first: whole(first), second: whole(second), payoff }
                }
            }))
        };
        let found = self.each(engine, one)?.into_iter().flatten();
        Ok(found.reduce(|best, next| if next.payoff() > best.payoff() { next } else { best }))
    }

    /// Explains nodes, each of which is in some part, by what `explain` says of them there.
    pub fn explain(
        &self,
        cover: &Cover,
        nodes: &[u32],
        explain: impl Fn(Part, &Cover, &[u32]) -> Result<Vec<Explanation>, GameError> + Sync,
    ) -> Result<Vec<Explanation>, GameError> {
        let mut asked: Vec<(u32, usize)> = nodes
            .iter()
            .enumerate()
            .map(|(at, &node)| (self.sets.memberships(node)[0], at))
            .collect();
        asked.sort_unstable();
        let by_part: Vec<_> = asked.chunk_by(|a, b| a.0 == b.0).collect();
        let one = |index: usize| {
            let asked = by_part[index];
            let part = Part { parts: self, index: asked[0].0 };
            let places: Vec<u32> =
                asked.iter().map(|own| self.places[nodes[own.1] as usize]).collect();
            let own = part.excerpt(cover);
            let told = explain(part, &own.cover, &places)?.into_iter().zip(asked);
            Ok(told.map(|(why, &(_, at))| (at, own.explanation(nodes[at], &why))).collect())
        };
        let told: Result<Vec<Vec<_>>, GameError> =
            par_map(by_part.len(), one).into_iter().collect();
        let mut told: Vec<_> = told?.into_iter().flatten().collect();
        told.sort_unstable_by_key(|own| own.0);
        Ok(told.into_iter().map(|own| own.1).collect())
    }

    /// Puts each part's communities under the graph's numbers, in the order of the parts.
    fn whole<'c>(&self, of_part: impl Fn(usize) -> Option<&'c Cover>) -> Cover {
        let mut all: Vec<Vec<u32>> = Vec::new();
        for (index, nodes) in self.sets.communities().enumerate() {
            let whole = |places: &[u32]| places.iter().map(|&at| nodes[at as usize]).collect();
            match of_part(index) {
                Some(cover) => all.extend(cover.communities().map(whole)),
                None => all.push(nodes.into()),
            }
        }
        Cover::new(self.sets.node_count(), all).expect("the parts are of this graph")
    }

    fn joined(&self, outcomes: &[Option<&Outcome>], engine: &Engine) -> Outcome {
        let played = || outcomes.iter().flatten();
        let stops = || played().map(|outcome| outcome.stop());
        let stop = stops().find(|stop| stop.is_early()).or(stops().find(|&s| s == Stop::Unchecked));
        let cover = self.whole(|index| outcomes[index].map(Outcome::cover));
        let mut joined = engine.outcome(cover, stop.unwrap_or(Stop::Equilibrium));
        if let Some(sum) = played().map(|outcome| outcome.potential()).sum() {
            joined = joined.with_potential(sum);
        }
        if let Some(sum) = played().map(|outcome| outcome.merit()).sum() {
            joined = joined.with_rank(sum);
        }
        if played().all(|outcome| outcome.strengths.is_some()) {
            // Sorting keeps the order of one part's communities.
            joined = joined.with_strengths(|_, node, strengths| {
                let part =
                    self.sets.memberships(node).first().and_then(|&at| outcomes[at as usize]);
                match part.and_then(|part| part.strengths(self.places[node as usize])) {
                    Some(own) => strengths.copy_from_slice(own),
                    None => strengths.fill(1.0),
                }
            });
        }
        for note in played().flat_map(|outcome| outcome.notes()) {
            if !joined.notes().contains(note) {
                joined = joined.with_note(note);
            }
        }
        let parameters = played().take(1).flat_map(|largest| largest.parameters());
        joined
            .with_parameters(parameters.map(|(name, value)| (name, value.clone())))
            .with_trace(engine.is_traced().then(|| self.trace(outcomes)).flatten())
            .with_levels(self.hierarchy(outcomes))
    }

    /// The parts' levels side by side, lined up at their communities. A part that has no level so
    /// far from those repeats its last.
    fn hierarchy(&self, outcomes: &[Option<&Outcome>]) -> Hierarchy {
        let steps = |outcome: &Outcome| {
            let chosen = outcome.chosen_level() as isize;
            [-chosen, (outcome.hierarchy().levels().len() as isize - 1 - chosen).max(0)]
        };
        let own: Vec<[isize; 2]> = outcomes.iter().map(|part| part.map_or([0; 2], steps)).collect();
        let [finest, coarsest] = own.iter().fold([0; 2], |a, b| [b[0].min(a[0]), b[1].max(a[1])]);
        let level = |step: isize| {
            let of_part = |index: usize| {
                let ([first, last], outcome) = (own[index], outcomes[index]?);
                let place = (step.clamp(first, last) - first) as usize;
                Some(outcome.hierarchy().levels().get(place).unwrap_or(outcome.cover()))
            };
            self.whole(of_part).sorted()
        };
        Hierarchy::new((finest..=coarsest).map(level).collect()).expect("every level has all nodes")
    }

    /// The parts' traces, one after another.
    fn trace(&self, outcomes: &[Option<&Outcome>]) -> Option<Trace> {
        let traces =
            outcomes.iter().map(|part| part.map_or(Some(None), |own| own.trace().map(Some)));
        let traces: Vec<Option<&Trace>> = traces.collect::<Option<_>>()?;
        let start = self.whole(|index| traces[index].map(Trace::start));
        let (mut moves, mut first, mut opened) = (Vec::new(), 0, start.community_count() as u32);
        for (trace, nodes) in traces.iter().zip(self.sets.communities()) {
            let count = trace.map_or(1, |trace| trace.start.community_count() as u32);
            let whole = |own: u32| if own < count { first + own } else { opened + own - count };
            let steps = trace.map_or(&[][..], Trace::moves);
            moves.extend(steps.iter().map(|step| TracedMove {
                node: nodes[step.node as usize],
                from: step.from.map(whole),
                to: step.to.map(whole),
                ..*step
            }));
            let end = steps.iter().filter_map(|step| step.to).max().map_or(0, |last| last + 1);
            (first, opened) = (first + count, opened + end.saturating_sub(count));
        }
        Some(Trace { start, moves })
    }
}

impl<'a> Part<'a> {
    /// Its nodes, under the graph's numbers.
    pub fn nodes(self) -> &'a [u32] {
        self.parts.sets.members(self.index)
    }

    /// The number that one of the graph's nodes has here, if it is in this part.
    #[inline]
    pub fn place(self, node: u32) -> Option<u32> {
        let place = self.parts.places[node as usize];
        (self.nodes().get(place as usize) == Some(&node)).then_some(place)
    }

    fn excerpt(self, cover: &Cover) -> Excerpt {
        let held = || self.nodes().iter().map(|&node| cover.memberships(node));
        let mut numbers: Vec<u32> = held().flatten().copied().collect();
        numbers.sort_unstable();
        numbers.dedup();
        Excerpt { cover: Cover::from_memberships(held()), numbers }
    }

    fn engine(self, whole: &Engine) -> Engine {
        let (mut engine, given) = (whole.apart(), &whole.options);
        let own = |cover: &Arc<Cover>| Arc::new(self.excerpt(cover).cover);
        engine.options.start = given.start.as_ref().map(own);
        engine.options.pins = given.pins.as_ref().map(own).filter(|own| own.community_count() > 0);
        engine.options.observer = given.observer.clone().filter(|_| self.index == 0);
        engine
    }
}

impl Excerpt {
    fn explanation(&self, node: u32, why: &Explanation) -> Explanation {
        let moves =
            why.alternatives().iter().map(|&(action, payoff)| (self.action(action), payoff));
        let terms = why.terms().iter().map(|term| self.explanation(node, term));
        Explanation::new(node, why.gain(), why.loss(), moves.collect())
            .with_terms(terms.collect())
            .named(why.name())
    }

    fn action(&self, action: Action) -> Action {
        let whole = |label: u32| self.numbers[label as usize];
        match (action.leaves().map(whole), action.joins().map(whole)) {
            (Some(from), None) if matches!(action, Action::Leave(_)) => Action::Leave(from),
            (Some(from), to) => Action::toward(from, to),
            (None, to) => to.map_or(action, Action::Join),
        }
    }
}

impl Engine {
    /// An engine for other work: the same threads, clock, limits and random numbers, but no start,
    /// pins, observer or counts.
    pub(super) fn apart(&self) -> Self {
        let mut engine = self.fork();
        (engine.options.start, engine.options.pins, engine.options.observer) = (None, None, None);
        engine.progress = Progress { restart: self.progress.restart, ..Progress::default() };
        engine
    }

    /// The same with no limit on rounds, and random numbers that are the same for any seed.
    #[must_use]
    pub fn unseeded(&self) -> Self {
        let mut engine = self.apart();
        (engine.options.seed, engine.options.max_rounds, engine.options.trace) = (0, None, false);
        engine.restart(0)
    }
}

impl Outcome {
    /// Sets the hierarchy, and the parameters `scales` and `level` if the game reports those.
    #[must_use]
    pub fn with_levels(self, levels: Hierarchy) -> Self {
        let counts = levels.levels().iter().map(|level| level.community_count().to_string());
        let counts = counts.collect::<Vec<_>>().join(" ");
        let outcome = self.with_hierarchy(move || levels);
        let level = outcome.chosen_level();
        outcome.with_changed("scales", counts.as_str()).with_changed("level", level)
    }
}
