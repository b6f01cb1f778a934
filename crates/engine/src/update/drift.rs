//! How far the payoffs of untouched nodes may have moved.
//!
//! An edit or a move shifts every node's payoffs a little, through the communities' sums and the
//! graph's totals. The *drift* adds up the largest such shift for each unit of a node's size. A node
//! whose links and neighbours are as they were keeps its label until the drift has used up its
//! margin. For a pairwise gain the drift is an upper bound. A summed gain may be any function, so
//! there it is an estimate from a sample of nodes.
//!
//! A large shift in one community concerns only the nodes in and around it. Those are woken in place
//! of adding it, if that is likely to take fewer turns.

use nashnet_utility::forms::{EditableGame, EditableState, Switch};
use nashnet_utility::kernel::Tally;

/// The size of the sample.
const SAMPLE: usize = 64;

/// A node is taken to be up to this many times as sensitive as the most sensitive one sampled.
const SAFETY: f64 = 4.0;

/// A turn takes about as long as reading this many nodes' labels.
const LABELS_A_TURN: f64 = 512.0;

#[derive(Clone, Debug)]
pub(super) struct Drift {
    pub(super) total: f64,
    /// How many turns the drift has caused so far.
    pub(super) turns: usize,
    source: Source,
}

#[derive(Clone, Debug)]
enum Source {
    Pairwise {
        penalty: f64,
        /// No community has a larger mass.
        largest: f64,
        /// The changes in each label's masses since the last advance.
        changes: Vec<(u32, [f64; 2])>,
    },
    /// Nodes near the edits, each with a move and what that last paid.
    Summed(Vec<(u32, Switch, f64)>),
}

impl Drift {
    /// Takes the penalty of a pairwise gain.
    pub(super) fn new(state: &EditableState, penalty: Option<f64>) -> Self {
        let source = penalty.map_or(Source::Summed(Vec::new()), |penalty| {
            let masses = (0..state.label_count() as u32).map(|label| state.total_mass(label));
            Source::Pairwise { penalty, largest: masses.fold(0.0, f64::max), changes: Vec::new() }
        });
        Self { total: 0.0, turns: 0, source }
    }

    pub(super) fn is_bound(&self) -> bool {
        matches!(self.source, Source::Pairwise { .. })
    }

    /// The drift at which a node that is `margin` short of moving must look again.
    pub(super) fn deadline(&self, state: &EditableState, node: u32, margin: f64) -> f64 {
        let size = match self.source {
            // Its own community can get worse while another gets better. The excess is for rounding.
            Source::Pairwise { .. } => 1.001 * state.masses(node).iter().sum::<f64>(),
            Source::Summed(_) => SAFETY * state.degree(node),
        };
        self.total + margin.abs() / size
    }

    /// Before the edges at `ends` change, samples their other neighbours. `ends` is sorted.
    pub(super) fn sample(&mut self, game: &EditableGame, state: &EditableState, ends: &[u32]) {
        let Source::Summed(sample) = &mut self.source else { return };
        let known = &ends[..ends.partition_point(|&end| (end as usize) < state.labels().len())];
        let (each, mut tally) = (SAMPLE.div_ceil(known.len().max(1)), Tally::default());
        sample.clear();
        for &end in known.iter().step_by(known.len().div_ceil(SAMPLE).max(1)) {
            let neighbors = game.graph().neighbors(end).iter();
            for &node in neighbors.filter(|node| ends.binary_search(node).is_err()).take(each) {
                let best = game.best(state, node, &mut tally);
                sample.extend(best.map(|(step, payoff)| (node, step, payoff)));
            }
        }
    }

    /// Records that a node's masses enter a label, or with a sign of −1 that they leave it.
    pub(super) fn record(&mut self, state: &EditableState, node: u32, label: u32, sign: f64) {
        if let Source::Pairwise { changes, .. } = &mut self.source {
            changes.push((label, state.masses(node).map(|mass| sign * mass)));
        }
    }

    /// Records a pairwise gain's new penalty.
    pub(super) fn set_penalty(&mut self, new: f64) {
        if let Source::Pairwise { penalty, largest, .. } = &mut self.source {
            self.total += (new - std::mem::replace(penalty, new)).abs() * *largest;
        }
    }

    /// Adds what has changed since the last call, or wakes those whom it concerns.
    pub(super) fn advance(
        &mut self,
        game: &EditableGame,
        state: &EditableState,
        awake: &mut Vec<u32>,
    ) {
        let mut most: f64 = 0.0;
        match &mut self.source {
            Source::Pairwise { penalty, largest, changes } => {
                changes.sort_unstable_by_key(|change| change.0);
                let shift = |run: &[(u32, [f64; 2])]| {
                    let net = [0, 1].map(|side| run.iter().map(|one| one.1[side]).sum::<f64>());
                    *largest = largest.max(state.total_mass(run[0].0));
                    let size = *penalty * net[0].abs().max(net[1].abs());
                    Shift { label: run[0].0, size, shrank: net[0].min(net[1]) < 0.0 }
                };
                let mut shifts: Vec<Shift> =
                    changes.chunk_by(|a, b| a.0 == b.0).map(shift).collect();
                changes.clear();
                shifts.sort_unstable_by(|a, b| b.size.total_cmp(&a.size));
                let rate = if self.total > 0.0 { self.turns as f64 / self.total } else { 0.0 };
                let (local, global) = shifts.split_at(cheaper_locally(&shifts, rate, game, state));
                wake_around(local, game, state, awake);
                most = global.first().map_or(0.0, |shift| shift.size);
            }
            Source::Summed(sample) => sample.retain_mut(|(node, step, payoff)| {
                let Some(now) = game.reprice(state, *node, *step) else { return false };
                let shift = (now - std::mem::replace(payoff, now)).abs() / state.degree(*node);
                most = most.max(if shift.is_finite() { shift } else { 0.0 });
                true
            }),
        }
        self.total += most;
    }
}

/// How far one community's price has moved for each unit of a node's size.
struct Shift {
    label: u32,
    size: f64,
    /// Whether it may have become more attractive to the nodes around it.
    shrank: bool,
}

/// How many of the shifts, which are in descending order, to handle by waking nodes. `rate` is the
/// number of turns that a unit of drift causes.
fn cheaper_locally(
    shifts: &[Shift],
    rate: f64,
    game: &EditableGame,
    state: &EditableState,
) -> usize {
    let nodes = state.labels().len() as f64;
    let outer_links = game.graph().facts().edge_count as f64 / nodes;
    let drifting = |count: usize| shifts.get(count).map_or(0.0, |shift| rate * shift.size);
    let (mut best, mut waking) = ((drifting(0), 0), nodes / LABELS_A_TURN);
    for (count, shift) in (1..).zip(shifts) {
        waking += state.size(shift.label) as f64 * (1.0 + f64::from(shift.shrank) * outer_links);
        if waking + drifting(count) < best.0 {
            best = (waking + drifting(count), count);
        }
    }
    best.1
}

fn wake_around(shifts: &[Shift], game: &EditableGame, state: &EditableState, awake: &mut Vec<u32>) {
    if shifts.is_empty() {
        return;
    }
    let (labels, mut shrank) = (state.labels(), vec![None; state.label_count()]);
    shifts.iter().for_each(|shift| shrank[shift.label as usize] = Some(shift.shrank));
    for (node, &label) in (0..).zip(labels) {
        let Some(shrank) = shrank[label as usize] else { continue };
        awake.push(node);
        if shrank {
            let neighbors = game.graph().neighbors(node).iter();
            awake.extend(neighbors.filter(|&&other| labels[other as usize] != label));
        }
    }
}
