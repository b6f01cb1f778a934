//! Group moves: rounds of merges between the rounds of single moves.

use nashnet_utility::Groups;

use crate::engine::Hooks;
use crate::sorted::Sorted;
use crate::{Deviation, Engine, Stop, Turns};

impl Engine {
    /// Plays with group moves. Whenever the players come to rest, each community may merge into
    /// one of its [partners](Groups::partners), and the players near a merge play on.
    ///
    /// [`Stop::Equilibrium`] then also says that no community found a merge that pays. A community
    /// with a pinned player stays where it is, though others may merge into it. The options' pins
    /// apply, with node numbers as player numbers, and so do those of `turns`.
    ///
    /// ```
    /// use nashnet_engine::{Engine, Options, Turns};
    /// use nashnet_utility::kernel::{PartitionGame, Tables};
    /// use nashnet_utility::{Modularity, Potential};
    ///
    /// let karate = nashnet_graph::classics::karate();
    /// let tables = Tables::new(&karate, &Modularity::default())?;
    /// let game = PartitionGame::new(&tables);
    /// let mut state = game.state(karate.nodes().collect());
    /// let mut engine = Engine::new(&Options::new())?;
    ///
    /// engine.play(&game, &mut state)?;
    /// let stuck = game.potential(&state);
    /// engine.play_groups(&game, &mut state, Turns::new());
    /// assert!(game.potential(&state) > stuck);
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    pub fn play_groups<G: Groups>(&mut self, game: &G, state: &mut G::State, turns: Turns) -> Stop {
        let (mut merger, pinned) = (Merger::default(), self.pinned_with(turns.pinned));
        self.install(|engine| {
            let merge = &mut |engine: &mut Self, state: &mut G::State, everyone| {
                merger.round(engine, game, state, &pinned, everyone)
            };
            let hooks = Hooks { interlude: Some(merge), ..Hooks::none() };
            engine.rounds(game, state, turns.pinned(&pinned), hooks)
        })
    }
}

/// The first merge that pays, among those ranked best. It is made in `state`.
pub(crate) fn paying_merge<G: Groups>(
    game: &G,
    state: &mut G::State,
    pinned: &[bool],
) -> Option<Deviation> {
    let (offers, mut scratch) =
        (Merger::default().offers(game, state, pinned, true), G::Scratch::default());
    offers.iter().find_map(|Offer { label, members, partners }| {
        partners.iter().filter(|partner| partner.1 > 0.0).find_map(|&(second, _)| {
            let payoff = game.merge(state, *label, members, second, &mut scratch)?;
            Some(Deviation::Merge { first: *label, second, payoff })
        })
    })
}

/// A community with the labels that it would merge into, and their scores.
struct Offer {
    label: u32,
    members: Vec<u32>,
    partners: Vec<(u32, f64)>,
}

/// What a community has done in this round.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Untouched,
    Grown,
    Gone,
}

#[derive(Default)]
pub(crate) struct Merger {
    /// For each label, a digest of its members when it last found no partner.
    settled: Vec<u64>,
}

impl Merger {
    /// Offers a merge to each community whose members have changed, or to `everyone`. Returns the
    /// players who should look again.
    pub(crate) fn round<G: Groups>(
        &mut self,
        engine: &mut Engine,
        game: &G,
        state: &mut G::State,
        pinned: &[bool],
        everyone: bool,
    ) -> Vec<u32> {
        let offers = self.offers(game, state, pinned, everyone);
        let mut fates = vec![Fate::Untouched; self.settled.len()];
        let mut woken = vec![false; game.players(state)];
        let mut scratch = G::Scratch::default();
        for Offer { label: from, members, partners } in offers {
            let members = &members[..];
            for (into, score) in partners {
                if score <= 0.0
                    || fates[from as usize] == Fate::Grown
                    || fates[into as usize] == Fate::Gone
                {
                    self.settled[from as usize] = 0;
                } else if let Some(payoff) = game.merge(state, from, members, into, &mut scratch) {
                    (fates[from as usize], fates[into as usize]) = (Fate::Gone, Fate::Grown);
                    engine.progress.moves += 1;
                    engine.credit(payoff);
                    let near = members.iter().flat_map(|&member| game.neighbors(state, member));
                    near.chain(members).for_each(|&player| woken[player as usize] = true);
                    break;
                }
            }
        }
        (0..).zip(woken).filter_map(|(player, woken)| woken.then_some(player)).collect()
    }

    /// The offers of the communities that get a turn, the best first.
    fn offers<G: Groups>(
        &mut self,
        game: &G,
        state: &G::State,
        pinned: &[bool],
        everyone: bool,
    ) -> Vec<Offer> {
        let players = 0..game.players(state) as u32;
        // Each label's digest, and whether it holds a pinned player.
        let mut census = vec![(0u64, false); self.settled.len()];
        for player in players.clone() {
            for &label in game.labels(state, player) {
                census.resize(census.len().max(label as usize + 1), (0, false));
                let (digest, held) = &mut census[label as usize];
                *digest = (digest.rotate_left(23) ^ !u64::from(player)).wrapping_mul(GOLDEN);
                *held |= pinned.get(player as usize) == Some(&true);
            }
        }
        let before = std::mem::replace(&mut self.settled, census.iter().map(|c| c.0).collect());
        let wanted = |label: u32| {
            let (digest, held) = census[label as usize];
            !held && (everyone || before.get(label as usize) != Some(&digest))
        };
        let sorted = Sorted::new(players, |player| game.labels(state, player), wanted);
        let mut offers = sorted.flat_map(|community, scratch| {
            let (label, members) = (community.label, community.members);
            let partners = game.partners(state, label, members, scratch);
            (!partners.is_empty()).then(|| Offer { label, members: members.to_vec(), partners })
        });
        best_first(&mut offers);
        offers
    }
}

/// Not generic, so that the sort is compiled once.
fn best_first(offers: &mut [Offer]) {
    offers.sort_by(|a, b| b.partners[0].1.total_cmp(&a.partners[0].1));
}

/// An odd multiplier that spreads a number's bits.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
