//! The cluster as a backend of the engine's multilevel driver.

use nashnet_engine::internal::Backend;

use super::contract::{contract, gather, project, renumber};
use super::round::Round;
use super::state::{Game, State};
use crate::error::{Error, Result};
use crate::hash::mix;
use crate::labels::Labels;
use crate::level::Level;
use crate::net::Mesh;
use crate::payoff::Payoff;

/// A contracted level with at most this many nodes and links, counted from both ends, is gathered
/// and searched as on one machine. The limit must not depend on the number of processes.
const SMALL: u64 = 1 << 19;

/// A level gets this many rounds at most before it is contracted.
pub(super) const MOST_ROUNDS: u32 = 32;

const REFINING_ROUNDS: u32 = 2;

pub(crate) fn is_small(level: &Level) -> bool {
    level.links + u64::from(level.node_count()) <= SMALL
}

/// Whether so many nodes want to move that another round is a better use of time than contracting.
pub(super) fn is_active(level: &Level, proposals: u64) -> bool {
    20 * proposals > u64::from(level.node_count())
}

/// One cycle from a level whose own rounds the caller plays, so that it can save after each.
pub(super) struct Distributed<'a> {
    pub(super) mesh: &'a mut Mesh,
    pub(super) payoff: &'a dyn Payoff,
    /// Whether groups are parts of communities, as in the Leiden algorithm (Traag, Waltman and van
    /// Eck 2019), so that a part can leave a community that it does not fit.
    pub(super) refines: bool,
    pub(super) salt: u64,
    pub(super) moves: u64,
}

/// Each row's group, and its community.
pub(super) struct Groups {
    of: Labels,
    communities: Labels,
}

impl Distributed<'_> {
    fn random(&mut self) -> u64 {
        self.salt = mix(self.salt);
        self.salt
    }

    /// Plays while the level is active, and returns the labels and the number of moves.
    fn rounds(&mut self, level: &Level, labels: &Labels, most: u32) -> Result<(Labels, u64)> {
        let (game, mut moves) = (Game { level, payoff: self.payoff }, 0);
        let mut state = State::new(self.mesh, game, labels)?;
        // Far fewer move if they start in communities.
        let mut expected = labels.limit.min(level.node_count()).into();
        for _ in 0..most {
            let round = Round { salt: self.random(), expected, exclusive: false };
            let counts = round.play(self.mesh, game, &mut state)?;
            (moves, expected) = (moves + counts.moves, counts.proposals);
            if !is_active(level, expected) {
                break;
            }
        }
        Ok((state.own(level), moves))
    }

    /// The groups that form when the nodes start alone and see only the links inside communities.
    fn refined(&mut self, level: &Level, labels: &Labels) -> Result<Labels> {
        let labels = labels.only();
        let of_slot = level.rows.spread(self.mesh, |row| labels[row])?;
        let is_inside = |row: usize, other: u32, _| of_slot[other as usize] == labels[row];
        let inside = level.with_links(self.mesh.process(), is_inside);
        let (groups, _) = self.rounds(&inside, &inside.singletons(), REFINING_ROUNDS)?;
        renumber(self.mesh, &groups)
    }
}

impl Backend<Level> for Distributed<'_> {
    type Labels = Labels;
    type Groups = Groups;
    type Error = Error;

    fn play(&mut self, level: &Level, labels: Labels, depth: usize) -> Result<Labels> {
        if depth == 0 {
            return Ok(labels);
        }
        let (labels, moves) = if is_small(level) {
            let (whole, labels) = gather(self.mesh, level, &labels)?;
            let (labels, moves) = self.payoff.search(whole, labels, self.random())?;
            let own = level.rows.slots.ranges.of(self.mesh.process());
            let limit = labels.iter().max().map_or(0, |last| last + 1);
            (Labels::one_each(labels[own.start as usize..own.end as usize].into(), limit), moves)
        } else {
            self.rounds(level, &labels, MOST_ROUNDS)?
        };
        self.moves += moves;
        Ok(labels)
    }

    fn group(&mut self, level: &Level, labels: &Labels, depth: usize) -> Result<Option<Groups>> {
        if depth > 0 && is_small(level) {
            return Ok(None);
        }
        let (communities, nodes) = (renumber(self.mesh, labels)?, u64::from(level.node_count()));
        if u64::from(communities.limit) == nodes {
            return Ok(None);
        }
        let refined = self.refines.then(|| self.refined(level, &communities)).transpose()?;
        let shrunk = refined.filter(|groups| 20 * u64::from(groups.limit) <= 19 * nodes);
        Ok(Some(Groups { of: shrunk.unwrap_or_else(|| communities.clone()), communities }))
    }

    fn contract(&mut self, level: &Level, groups: &mut Groups) -> Result<(Box<Level>, Labels)> {
        let game = Game { level, payoff: self.payoff };
        let (level, labels) = contract(self.mesh, game, &groups.of, &groups.communities)?;
        Ok((level.into(), labels))
    }

    fn project(&mut self, _: &Level, groups: Groups, above: Labels) -> Result<Labels> {
        project(self.mesh, &groups.of, &above)
    }

    fn replays(&self, depth: usize) -> bool {
        depth > 0
    }
}
