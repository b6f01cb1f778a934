//! Which keys of a node or an edge give its structure.
//!
//! Users may call an attribute `source`, `from` or `id`. So each such key is only a claim, and the
//! one that the formats define wins once the whole object has been read.

use smallvec::SmallVec;

use crate::error::Result;
use crate::formats::attributes::Early;
use crate::json::{Json, Kind};

/// The keys of an edge's ends, likeliest first. They match in any case.
const ENDS: [[&str; 2]; 3] = [["source", "target"], ["source_id", "target_id"], ["from", "to"]];

/// Added to a key's rank for each object that it is wrapped in.
pub(super) const WRAPPED: usize = 10;

/// A node's id, and whether it was written as a number.
pub(super) struct Name {
    pub(super) text: String,
    pub(super) is_number: bool,
}

/// Nearly every edge has one key for each end.
type Claims = SmallVec<[(usize, Result<Name>); 1]>;

/// What an object holds.
#[derive(Default)]
pub(super) struct Element {
    /// The best id so far, with its rank. Lower is better.
    id: Option<(usize, String)>,
    /// Ends that the place of the object gives.
    pub(super) known: [Option<u32>; 2],
    /// For each end, the keys that claim it, by their ranks. A value may be no id.
    claims: [Claims; 2],
    pub(super) directed: Option<bool>,
    pub(super) name: Option<String>,
    pub(super) attributes: Early,
    /// Whether Cytoscape's `group` says that this is a node.
    pub(super) is_node: bool,
}

/// The end that a key may give, and its rank.
pub(super) fn end_named(key: &str) -> Option<(usize, usize)> {
    ENDS.iter().enumerate().find_map(|(rank, pair)| {
        let end = pair.iter().position(|name| key.eq_ignore_ascii_case(name))?;
        Some((end, 2 * rank + usize::from(key != pair[end])))
    })
}

impl Element {
    pub(super) fn with_id(id: String) -> Self {
        Self { id: Some((0, id)), ..Self::default() }
    }

    pub(super) fn with_ends(known: [Option<u32>; 2]) -> Self {
        Self { known, ..Self::default() }
    }

    /// Whether an id of this rank would be taken.
    pub(super) fn prefers(&self, rank: usize) -> bool {
        self.id.as_ref().is_none_or(|id| rank < id.0)
    }

    pub(super) fn has_id_of(&self, rank: usize) -> bool {
        self.id.as_ref().is_some_and(|id| id.0 == rank)
    }

    pub(super) fn identify(&mut self, rank: usize, id: String) {
        self.id = Some((rank, id));
    }

    pub(super) fn take_id(&mut self) -> Option<String> {
        self.id.take().map(|id| id.1)
    }

    pub(super) fn claim(&mut self, end: usize, rank: usize, name: Result<Name>) {
        self.claims[end].retain(|claim| claim.0 != rank);
        self.claims[end].push((rank, name));
    }

    /// Whether a claim of this rank has already lost.
    pub(super) fn is_settled(&self, end: usize, rank: usize) -> bool {
        self.known[end].is_some() || self.best_pair().is_some_and(|best| best < rank)
    }

    pub(super) fn has_ends(&self) -> bool {
        (0..2).all(|end| self.known[end].is_some() || !self.claims[end].is_empty())
    }

    fn best_pair(&self) -> Option<usize> {
        let [sources, targets] = &self.claims;
        let paired = sources.iter().filter(|one| targets.iter().any(|other| other.0 == one.0));
        paired.map(|claim| claim.0).min()
    }

    /// The ends in the best pair of keys, or else the best of each.
    pub(super) fn take_ends(&mut self) -> [Option<Result<Name>>; 2] {
        let pair = self.best_pair();
        self.claims.each_mut().map(|claims| {
            let best = claims.drain(..).min_by_key(|claim| (Some(claim.0) != pair, claim.0));
            best.map(|claim| claim.1)
        })
    }
}

/// A node's id. NetworkX writes a tuple as a list, and D3 replaces an id with its node. The inner
/// error is for a value that was read to its end, and is no id.
pub(super) fn identifier(json: &mut Json<'_, '_>, kind: Kind) -> Result<Result<Name>> {
    const EXPECTED: &str = "the id of a node";
    let scalar = |json: &mut Json<'_, '_>, kind| {
        let text = json.scalar(kind, EXPECTED).ok().map(String::from);
        json.skip(kind).map(|()| text)
    };
    let text = match kind {
        Kind::Array => {
            let mut parts = Some(Vec::new());
            while let Some(kind) = json.item()? {
                let part = scalar(json, kind)?;
                parts = parts.filter(|parts| parts.len() < 64 && part.is_some());
                parts.iter_mut().zip(part).for_each(|(parts, part)| parts.push(part));
            }
            parts.map(|parts| format!("({})", parts.join(", ")))
        }
        Kind::Object => {
            let (mut id, mut name) = (None, None);
            while let Some((key, kind)) = json.entry()? {
                match &*key {
                    "id" => id = scalar(json, kind)?,
                    "name" => name = scalar(json, kind)?,
                    _ => json.skip(kind)?,
                }
            }
            id.or(name)
        }
        // pandas makes floats of a column of whole numbers that has a gap.
        Kind::Plain => Some(json.value.strip_suffix(".0").unwrap_or(&json.value).into()),
        _ => scalar(json, kind)?,
    };
    let name = text.map(|text| Name { text, is_number: kind == Kind::Plain });
    Ok(name.ok_or_else(|| json.mismatch(EXPECTED, kind).at(json.line())))
}
