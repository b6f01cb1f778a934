//! A record of the single moves that end a search.

use std::collections::{BTreeMap, BTreeSet};

use nashnet_graph::Cover;

/// The way from some communities to their equilibrium, node by node. Ask for one with
/// [`Options::trace`](crate::Options::trace).
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    pub(crate) start: Cover,
    pub(crate) moves: Vec<TracedMove>,
}

/// One node's move. Communities are numbered as in the trace's start, and a node that goes alone
/// opens the next number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TracedMove {
    /// The node.
    pub node: u32,
    /// The community that it leaves, if any.
    pub from: Option<u32>,
    /// The community that it joins, if any.
    pub to: Option<u32>,
    /// The rise in its utility.
    pub payoff: f64,
}

impl Trace {
    /// The communities that were given, or those after the last move of a whole group.
    pub fn start(&self) -> &Cover {
        &self.start
    }

    /// The moves in order. Each pays, except where a piece of a community is split off: its nodes
    /// leave one by one.
    pub fn moves(&self) -> &[TracedMove] {
        &self.moves
    }

    /// This trace followed by one that starts where it ends, or else the later one alone.
    #[must_use]
    pub fn then(mut self, later: Self) -> Self {
        let as_set = |members: &[u32]| BTreeSet::from_iter(members.iter().copied());
        let mut ends: Vec<_> = self.start.communities().map(as_set).collect();
        for step in &self.moves {
            step.from.inspect(|&from| _ = ends[from as usize].remove(&step.node));
            if let Some(to) = step.to {
                ends.resize(ends.len().max(to as usize + 1), BTreeSet::new());
                ends[to as usize].insert(step.node);
            }
        }
        let (count, mut known) = (ends.len() as u32, BTreeMap::<_, Vec<u32>>::new());
        (0..).zip(ends).for_each(|(number, end)| known.entry(end).or_default().push(number));
        let find = |members| known.get_mut(&as_set(members))?.pop();
        let Some(numbers) = later.start.communities().map(find).collect::<Option<Vec<u32>>>()
        else {
            return later;
        };
        let renumber = |old: u32| {
            numbers.get(old as usize).copied().unwrap_or_else(|| count + old - numbers.len() as u32)
        };
        let translate = |step: TracedMove| TracedMove {
            from: step.from.map(renumber),
            to: step.to.map(renumber),
            ..step
        };
        self.moves.extend(later.moves.into_iter().map(translate));
        self
    }
}

/// Writes a trace, and translates a state's labels into its numbers.
pub(crate) struct Recorder {
    pub(crate) trace: Trace,
    numbers: Vec<u32>,
    count: u32,
}

impl Recorder {
    /// `start` holds the communities in the order of their labels.
    pub(crate) fn new<'l>(start: Cover, labels: impl Fn(u32) -> &'l [u32]) -> Self {
        let (count, mut numbers) = (start.community_count() as u32, Vec::new());
        for node in 0..start.node_count() as u32 {
            for (&label, &number) in labels(node).iter().zip(start.memberships(node)) {
                set(&mut numbers, label, number);
            }
        }
        Self { trace: Trace { start, moves: Vec::new() }, numbers, count }
    }

    /// Records a move between labels. If the node `opens` a community, `to` is its label.
    pub(crate) fn push(
        &mut self,
        node: u32,
        [from, to]: [Option<u32>; 2],
        opens: bool,
        payoff: f64,
    ) {
        let from = from.map(|label| self.numbers[label as usize]);
        if let Some(label) = to.filter(|_| opens) {
            set(&mut self.numbers, label, self.count);
            self.count += 1;
        }
        let to = to.map(|label| self.numbers[label as usize]);
        self.trace.moves.push(TracedMove { node, from, to, payoff });
    }
}

fn set(numbers: &mut Vec<u32>, label: u32, number: u32) {
    numbers.resize(numbers.len().max(label as usize + 1), 0);
    numbers[label as usize] = number;
}
