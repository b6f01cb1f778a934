//! Carries ids from one step's communities to the next's, and names what happened.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::event::{Event, EventKind};
use crate::history::Lookalike;

/// The id of a community that has never had a present member.
pub(crate) const NO_ID: u64 = 0;

/// What lasts of a community from step to step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Identity {
    pub(crate) id: u64,
    /// The size that growth and shrinking are measured from.
    pub(crate) baseline: u32,
}

/// A node's community, by label, and whether the node is present or only remembered.
pub(crate) type Place = Option<(u32, bool)>;

/// How many nodes went from each place to each other. It must hold every node of each community
/// that it mentions.
#[derive(Default)]
pub(crate) struct Flows(BTreeMap<(Place, Place), u32>);

impl Flows {
    pub(crate) fn add(&mut self, from: Place, to: Place, count: u32) {
        if count > 0 {
            *self.0.entry((from, to)).or_insert(0) += count;
        }
    }
}

/// The Jaccard index of two sets of nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Likeness(pub(crate) f64);

impl Likeness {
    pub(crate) fn of(shared: u32, first: u32, second: u32) -> Self {
        let [shared, first, second] = [shared, first, second].map(f64::from);
        Self(shared / (first + second - shared).max(1.0))
    }

    /// Whether the sets share more than they do not. A set is that close to at most one community
    /// of a partition.
    pub(crate) fn is_close(self) -> bool {
        self.0 > 0.5
    }
}

/// What became of the communities in one step.
pub(crate) struct Followed {
    /// The identity of each community after the step, by label.
    pub(crate) named: Vec<(u32, Identity)>,
    pub(crate) events: Vec<Event>,
    /// The labels before the step, ascending, whose ids did not stay with a close community.
    pub(crate) dispersed: Vec<u32>,
}

/// A community on one side of a step.
#[derive(Default)]
struct Side {
    identity: Identity,
    present: u32,
    /// Its nodes that are present on either side of the step. Majorities are taken of these.
    active: u32,
    /// Its nodes that are present now and were known before.
    lasting: u32,
    /// Whether its id has been passed on, or received.
    matched: bool,
    /// The communities on the other side that it is tied to.
    related: Vec<u32>,
    /// How like it is to the community on the other side that has its id.
    likeness: Likeness,
}

type Sides = BTreeMap<u32, Side>;

/// Passes the ids on, to the `lookalikes` of dispersed communities too.
pub(crate) fn follow(
    flows: &Flows,
    identity: impl Fn(u32) -> Identity,
    lookalikes: Vec<Lookalike>,
    next_id: &mut u64,
    threshold: f64,
) -> Followed {
    let (mut before, mut after) = (Sides::new(), Sides::new());
    // For each pair of communities, the nodes they share that are now present, and the rest.
    let mut shared = BTreeMap::<(u32, u32), [u32; 2]>::new();
    for (&(from, to), &count) in &flows.0 {
        let [was, is] = [from, to].map(|place| place.is_some_and(|place| place.1));
        let lasting = from.is_some() && is;
        let sides = [(&mut before, from, was, was || is), (&mut after, to, is, is)];
        for (sides, place, present, active) in sides {
            let Some((label, _)) = place else { continue };
            let side = sides.entry(label).or_default();
            side.present += count * u32::from(present);
            side.active += count * u32::from(active);
            side.lasting += count * u32::from(lasting);
        }
        if let Some((from, to)) = from.zip(to) {
            shared.entry((from.0, to.0)).or_default()[usize::from(!is)] += count;
        }
    }
    before.iter_mut().for_each(|(&label, side)| side.identity = identity(label));

    let mut pairs: Vec<_> = shared.into_iter().collect();
    pairs.sort_by_key(|&((from, to), counts)| (Reverse(counts), before[&from].identity.id, to));
    for ((from, to), [count, _]) in pairs {
        let (Some(old), Some(new)) = (before.get_mut(&from), after.get_mut(&to)) else { continue };
        // One node that comes or goes alone is no merge or split.
        let (smaller, larger) = (old.active.min(new.active), old.active.max(new.active));
        let majority = 2 * count > smaller && (count > 1 || larger <= 2);
        // A community that is only remembered keeps its id for its return, if no other took it.
        let continues = match (old.present, new.present) {
            (_, 0) => true,
            (0, _) => 2 * count > new.active,
            _ => majority || resembles(count, old, new),
        };
        let inherits = continues && !(old.matched || new.matched) && old.identity.id != NO_ID;
        if inherits {
            (old.matched, new.matched, new.identity) = (true, true, old.identity);
            old.likeness = Likeness::of(count, old.present.max(count), new.present);
            new.likeness = old.likeness;
        }
        if (inherits || majority) && old.present > 0 && new.present > 0 {
            old.related.push(to);
            new.related.push(from);
        }
    }

    recall(lookalikes, &mut before, &mut after);
    let is_dispersed = |old: &Side| old.present > 1 && !old.likeness.is_close();
    let dispersed = before.iter().filter(|old| is_dispersed(old.1)).map(|old| *old.0).collect();

    let mut unnamed: Vec<&mut Side> =
        after.values_mut().filter(|side| !side.matched && side.present > 0).collect();
    unnamed.sort_by_key(|side| Reverse(side.present));
    for side in unnamed {
        side.identity.id = *next_id;
        *next_id += 1;
    }
    let events = events(&before, &mut after, threshold);
    let named = after.into_iter().map(|(label, side)| (label, side.identity)).collect();
    Followed { named, events, dispersed }
}

/// Gives returning communities their ids back, the closest first. A community that closely continues
/// another gives its id up only for an older one that fits it better, or to a community that the id
/// fits better.
fn recall(mut lookalikes: Vec<Lookalike>, before: &mut Sides, after: &mut Sides) {
    if lookalikes.is_empty() {
        return;
    }
    let by_id = |sides: &Sides| -> BTreeMap<u64, u32> {
        sides.iter().map(|(&label, side)| (side.identity.id, label)).collect()
    };
    let (owners, mut heirs) = (by_id(before), by_id(after));
    lookalikes.sort_by(|a, b| b.likeness.0.total_cmp(&a.likeness.0));
    for Lookalike { label, id, likeness } in lookalikes {
        let Some(new) = after.get(&label) else { continue };
        let (own, heir) = (new.identity.id, heirs.get(&id).copied());
        let keeps_own = new.likeness.is_close() && (own < id || new.likeness >= likeness);
        if own == id || keeps_own || heir.is_some_and(|heir| after[&heir].likeness >= likeness) {
            continue;
        }
        if let Some(heir) = heir.and_then(|heir| after.get_mut(&heir)) {
            (heir.identity.id, heir.matched, heir.likeness) = (NO_ID, false, Likeness::default());
        }
        heirs.remove(&own);
        heirs.insert(id, label);
        let Some(new) = after.get_mut(&label) else { continue };
        (new.identity.id, new.matched, new.likeness) = (id, true, likeness);
        // The communities that have one id before and after a step are always related.
        if let Some(&from) = owners.get(&id)
            && let Some(old) = before.get_mut(&from).filter(|old| old.present > 0)
            && !old.related.contains(&label)
        {
            old.related.push(label);
            new.related.push(from);
        }
    }
    // Two that are related only to each other, under different ids, are an end and a beginning.
    for new in after.values_mut() {
        if let [from] = new.related[..]
            && let Some(old) = before.get_mut(&from)
            && old.related.len() == 1
            && old.identity.id != new.identity.id
        {
            old.related.clear();
            new.related.clear();
        }
    }
}

/// A Jaccard index of 0.3 among the nodes that last, and of 0.1 among all.
fn resembles(count: u32, old: &Side, new: &Side) -> bool {
    let [count, lasting, active] =
        [count, old.lasting + new.lasting, old.active + new.active].map(u64::from);
    count > 0 && 10 * count >= 3 * (lasting - count) && 10 * count >= active - count
}

/// Also moves the baseline of each community that has an event.
fn events(before: &Sides, after: &mut Sides, threshold: f64) -> Vec<Event> {
    let entry = |side: &Side| (side.identity.id, side.present);
    let entries = |sides: &Sides, labels: &[u32]| -> Vec<(u64, u32)> {
        labels.iter().map(|label| entry(&sides[label])).collect()
    };
    let mut events = Vec::new();
    for old in before.values().filter(|old| old.present > 0 && old.related.len() != 1) {
        let kind = if old.related.is_empty() { EventKind::Death } else { EventKind::Split };
        events.push(Event::new(kind, &[entry(old)], &entries(after, &old.related)));
    }
    for new in after.values_mut().filter(|new| new.present > 0) {
        let Identity { id, baseline } = new.identity;
        let (kind, from) = match new.related[..] {
            [] if new.matched => (Some(EventKind::Return), Vec::new()),
            [] => (Some(EventKind::Birth), Vec::new()),
            [only] if before[&only].related.len() > 1 => (None, Vec::new()),
            [_] if f64::from(new.present.abs_diff(baseline)) <= threshold * f64::from(baseline) => {
                continue;
            }
            [_] if new.present > baseline => (Some(EventKind::Growth), vec![(id, baseline)]),
            [_] => (Some(EventKind::Shrinking), vec![(id, baseline)]),
            _ => (Some(EventKind::Merge), entries(before, &new.related)),
        };
        events.extend(kind.map(|kind| Event::new(kind, &from, &[entry(new)])));
        new.identity.baseline = new.present;
    }
    events.sort();
    events
}
