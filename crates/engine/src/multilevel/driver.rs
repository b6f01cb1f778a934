//! The order of a multilevel search. It knows no gain, and not where the players are kept.

/// What a multilevel search needs of the place where it runs: one machine, or a cluster. `L` is the
/// players of one level, with their links and their gain. `depth` is 0 on the level that the search
/// began on.
pub trait Backend<L: ?Sized> {
    /// A label for each player of a level.
    type Labels;
    /// The groups of players that become the players of the next level.
    type Groups;
    /// Why a step may fail.
    type Error;

    /// Lets the players move until little more is gained.
    fn play(
        &mut self,
        level: &L,
        labels: Self::Labels,
        depth: usize,
    ) -> Result<Self::Labels, Self::Error>;

    /// Divides the communities into groups. There are none if the next level would be this one
    /// again, or if the search is to end.
    fn group(
        &mut self,
        level: &L,
        labels: &Self::Labels,
        depth: usize,
    ) -> Result<Option<Self::Groups>, Self::Error>;

    /// The next level, on which each group has the label of its community.
    fn contract(
        &mut self,
        level: &L,
        groups: &mut Self::Groups,
    ) -> Result<(Box<L>, Self::Labels), Self::Error>;

    /// Gives each player the label that its group ended with.
    fn project(
        &mut self,
        level: &L,
        groups: Self::Groups,
        above: Self::Labels,
    ) -> Result<Self::Labels, Self::Error>;

    /// Whether a level is played again after the levels above it.
    fn replays(&self, depth: usize) -> bool;
}

/// Plays one level, then all levels above it, then this one again: a V-cycle.
pub fn cycle<L: ?Sized, B: Backend<L>>(
    backend: &mut B,
    level: &L,
    labels: B::Labels,
    depth: usize,
) -> Result<B::Labels, B::Error> {
    let labels = backend.play(level, labels, depth)?;
    cycle_above(backend, level, labels, depth)
}

/// The rest of a cycle, after the players of this level have moved.
pub(crate) fn cycle_above<L: ?Sized, B: Backend<L>>(
    backend: &mut B,
    level: &L,
    labels: B::Labels,
    depth: usize,
) -> Result<B::Labels, B::Error> {
    let Some(mut groups) = backend.group(level, &labels, depth)? else { return Ok(labels) };
    drop(labels);
    let (coarse, start) = backend.contract(level, &mut groups)?;
    let above = cycle(backend, &coarse, start, depth + 1)?;
    drop(coarse);
    let labels = backend.project(level, groups, above)?;
    if backend.replays(depth) { backend.play(level, labels, depth) } else { Ok(labels) }
}
