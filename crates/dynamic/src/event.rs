use std::fmt;

/// What happened to communities in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A community appears that comes from no other.
    Birth,
    /// A community's members leave the network or scatter.
    Death,
    /// A community has gained members.
    Growth,
    /// A community has lost members.
    Shrinking,
    /// Several communities become one.
    Merge,
    /// One community becomes several.
    Split,
    /// A community whose members had left the network or dispersed is back, under its old id.
    Return,
}

impl fmt::Display for EventKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Birth => "birth",
            Self::Death => "death",
            Self::Growth => "growth",
            Self::Shrinking => "shrinking",
            Self::Merge => "merge",
            Self::Split => "split",
            Self::Return => "return",
        })
    }
}

/// A change to communities, which are named by their stable ids.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Event {
    kind: EventKind,
    from: Vec<u64>,
    to: Vec<u64>,
    sizes: [usize; 2],
}

impl Event {
    /// Takes the ids and sizes of the communities before and after.
    pub(crate) fn new(kind: EventKind, from: &[(u64, u32)], to: &[(u64, u32)]) -> Self {
        let sizes = [from, to].map(|side| side.iter().map(|entry| entry.1 as usize).sum());
        let [from, to] = [from, to].map(|side| {
            let mut ids: Vec<u64> = side.iter().map(|entry| entry.0).collect();
            ids.sort_unstable();
            ids
        });
        Self { kind, from, to, sizes }
    }

    /// What happened.
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// The communities before, in ascending order: none for a birth or return, several for a merge.
    pub fn before(&self) -> &[u64] {
        &self.from
    }

    /// The communities after, in ascending order: none for a death, several for a split.
    pub fn after(&self) -> &[u64] {
        &self.to
    }

    /// The number of members of the communities before.
    pub fn size_before(&self) -> usize {
        self.sizes[0]
    }

    /// The number of members of the communities after.
    pub fn size_after(&self) -> usize {
        self.sizes[1]
    }
}

/// Reads as `merge 2, 5 -> 2`.
impl fmt::Display for Event {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |ids: &[u64]| ids.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
        let (kind, from, to) = (self.kind, list(&self.from), list(&self.to));
        match kind {
            EventKind::Birth | EventKind::Return => write!(out, "{kind} {to}"),
            EventKind::Death => write!(out, "{kind} {from}"),
            EventKind::Merge | EventKind::Split => write!(out, "{kind} {from} -> {to}"),
            EventKind::Growth | EventKind::Shrinking => {
                write!(out, "{kind} {to} ({} -> {} nodes)", self.sizes[0], self.sizes[1])
            }
        }
    }
}
