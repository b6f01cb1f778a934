/// The rules of a game. The engine plays any of them.
///
/// The rules never change, the [`State`](Self::State) changes only through
/// [`apply`](Self::apply), and each thread has a [`Scratch`](Self::Scratch) of its own. Players are
/// numbered from 0. Four methods make a game, [`moves`](Self::moves) lets it be checked, and the
/// rest make it faster.
///
/// ```
/// use nashnet_utility::Game;
///
/// /// Each player picks one of two rooms, and likes it the less the fuller it is.
/// struct Rooms;
///
/// impl Game for Rooms {
///     type State = Vec<bool>;
///     type Move = bool;
///     type Scratch = ();
///
///     fn players(&self, rooms: &Vec<bool>) -> usize {
///         rooms.len()
///     }
///     fn utility(&self, rooms: &Vec<bool>, player: u32) -> f64 {
///         -(rooms.iter().filter(|&&room| room == rooms[player as usize]).count() as f64)
///     }
///     fn best_move(&self, rooms: &Vec<bool>, player: u32, _: &mut ()) -> Option<(bool, f64)> {
///         let here = -self.utility(rooms, player);
///         let there = rooms.len() as f64 - here + 1.0;
///         (there < here).then_some((!rooms[player as usize], here - there))
///     }
///     fn apply(&self, rooms: &mut Vec<bool>, player: u32, &room: &bool) {
///         rooms[player as usize] = room;
///     }
/// }
///
/// nashnet_utility::check::game(&Rooms, &mut vec![false; 7])?;
/// # Ok::<(), nashnet_utility::check::Violation>(())
/// ```
pub trait Game: Sync {
    /// Everyone's current choices, with any sums kept over them.
    type State: Send + Sync;
    /// One player's change of choice.
    type Move: Send;
    /// Working memory for one thread. Results must not depend on what it held before.
    type Scratch: Default + Send;

    /// Whether [`affected`](Self::affected) may be asked before a move is made, names the same other
    /// players for any move, and each of them would name the mover. All threads then share that work.
    const AFFECTS_NEIGHBORS: bool = false;

    /// The number of players. It stays the same while the engine plays.
    fn players(&self, state: &Self::State) -> usize;

    /// What a player is paid.
    fn utility(&self, state: &Self::State, player: u32) -> f64;

    /// The move that raises the player's utility most, and that rise, its *payoff*. There is none
    /// if no move raises it: a tie or a rounding error must not count, or play may never end.
    fn best_move(
        &self,
        state: &Self::State,
        player: u32,
        scratch: &mut Self::Scratch,
    ) -> Option<(Self::Move, f64)>;

    /// Makes a move.
    fn apply(&self, state: &mut Self::State, player: u32, step: &Self::Move);

    /// Every move open to the player with its payoff, whether it pays or not. Rounding error must
    /// count as zero here too. With the list, [`check`](crate::check) and the engine's `best_deviation` find a
    /// move that [`best_move`](Self::best_move) leaves out. With `None` they cannot look.
    fn moves(
        &self,
        state: &Self::State,
        player: u32,
        scratch: &mut Self::Scratch,
    ) -> Option<Vec<(Self::Move, f64)>> {
        let _ = (state, player, scratch);
        None
    }

    /// Names the players who should look again after a move has been made, usually the mover's
    /// neighbours. Leaving some out is safe, since a full sweep ends every play.
    fn affected(&self, state: &Self::State, player: u32, step: &Self::Move, wake: impl FnMut(u32)) {
        let _ = (state, player, step, wake);
    }

    /// Whether play is sure to end, as it is with an exact [`Potential`]. Otherwise the engine
    /// gives up after 1,000 rounds, unless it has another limit.
    fn always_ends(&self) -> bool {
        false
    }

    /// [`best_move`](Self::best_move) as the engine calls it. `upcoming` are the players that this
    /// thread takes next, whose data can be prefetched. The second value is the player's
    /// *wake threshold*: how often it must be [`affected`](Self::affected) before it looks again. Zero
    /// is as one, but marks a player so near to moving that distant moves may tip it; such players
    /// look again before each full sweep.
    #[inline]
    fn respond(
        &self,
        state: &Self::State,
        player: u32,
        upcoming: &[u32],
        scratch: &mut Self::Scratch,
    ) -> (Option<(Self::Move, f64)>, u8) {
        let _ = upcoming;
        (self.best_move(state, player, scratch), 1)
    }

    /// Reconsiders a move chosen a moment ago. Others have moved since, but none of them
    /// [`affected`](Self::affected) this player. Returns a move that pays now, with its payoff.
    #[inline]
    fn recheck(
        &self,
        state: &Self::State,
        player: u32,
        step: Self::Move,
        scratch: &mut Self::Scratch,
    ) -> Option<(Self::Move, f64)> {
        let _ = step;
        self.best_move(state, player, scratch)
    }

    /// Whether a player's turn costs as much as thousands of others', so that it should wait while
    /// only a few players are moving.
    #[inline]
    fn is_hub(&self, player: u32) -> bool {
        let _ = player;
        false
    }

    /// Starts to load what a move that is soon to be made will read and write.
    #[inline]
    fn anticipate(&self, state: &Self::State, player: u32, step: &Self::Move) {
        let _ = (state, player, step);
    }

    /// Lets a player who has just moved make further moves that pay, and reports each after making
    /// it. They must affect no other players than the first did.
    #[inline]
    fn follow_up(
        &self,
        state: &mut Self::State,
        player: u32,
        made: impl FnMut(&Self::State, &Self::Move, f64),
    ) {
        let _ = (state, player, made);
    }
}

/// A game with an exact potential: one number that every move raises by just its payoff. With
/// finitely many states, play must then end in an equilibrium.
pub trait Potential: Game {
    /// The potential of a state.
    fn potential(&self, state: &Self::State) -> f64;
}

/// A payoff must pass this share of the terms that it comes from. Below it is rounding error.
pub(crate) const ROUNDING: f64 = 1e-10;

/// The payoff, or zero if it may be rounding error in terms whose magnitudes add up to `size`.
#[inline]
pub fn significant(payoff: f64, size: f64) -> f64 {
    if payoff.is_finite() && payoff.abs() <= ROUNDING * size { 0.0 } else { payoff }
}
