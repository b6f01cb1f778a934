/// A node's or a community's two masses, as integers. They are equal unless the gain has an
/// [`in_mass`](crate::Pairwise::in_mass) of its own.
pub type Mass = [i64; 2];

/// The integer affinities of one node's links.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Affinities<'a> {
    /// Each is 1.
    Ones,
    /// One for each link, in half the space.
    Narrow(&'a [u32]),
    /// One for each link.
    Wide(&'a [i64]),
}

/// A node as the kernel sees it.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub(super) neighbors: &'a [u32],
    affinities: Affinities<'a>,
    pub(super) mass: Mass,
}

impl<'a> Row<'a> {
    /// Takes the node's neighbours, which exclude itself, their affinities and its mass.
    #[inline]
    pub fn new(neighbors: &'a [u32], affinities: Affinities<'a>, mass: Mass) -> Self {
        Self { neighbors, affinities, mass }
    }

    /// The neighbours.
    #[inline]
    pub fn neighbors(&self) -> &'a [u32] {
        self.neighbors
    }

    /// The node's mass.
    #[inline]
    pub fn mass(&self) -> Mass {
        self.mass
    }

    /// Writes (label, affinity) for each link to the front of `links`, and returns that part. A
    /// link to the label `own` gets the affinity zero.
    /// Neither a branch nor the place of a store depends on a label, so the loads overlap.
    #[inline(always)]
    pub(crate) fn labelled<'l>(
        &self,
        own: u32,
        label: impl Fn(u32) -> u32,
        links: &'l mut Vec<(u32, i64)>,
    ) -> (&'l mut [(u32, i64)], Sums) {
        if links.len() < self.neighbors.len() {
            links.resize(self.neighbors.len(), (0, 0));
        }
        let (links, mut place) = (&mut links[..self.neighbors.len()], 0);
        let mut sums = Sums { outside: 0, total: 0, largest: 1 };
        self.for_each(|other, affinity| {
            let label = label(other);
            let outside = affinity & -i64::from(label != own);
            links[place] = (label, outside);
            place += 1;
            sums.outside += outside;
            sums.total += affinity;
            sums.largest = sums.largest.max(affinity.abs());
        });
        (links, sums)
    }

    /// The affinity to the neighbours for which `counts` holds.
    #[inline]
    pub fn affinity_to(&self, counts: impl Fn(u32) -> bool) -> i64 {
        let mut sum = 0;
        self.for_each(|other, affinity| sum += affinity * i64::from(counts(other)));
        sum
    }

    /// Visits each neighbour with its affinity.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(u32, i64)) {
        let neighbors = self.neighbors.iter();
        match self.affinities {
            Affinities::Ones => neighbors.for_each(|&other| visit(other, 1)),
            Affinities::Narrow(all) => neighbors.zip(all).for_each(|(&o, &a)| visit(o, a.into())),
            Affinities::Wide(all) => neighbors.zip(all).for_each(|(&o, &a)| visit(o, a)),
        }
    }
}

/// Of one node's affinities: the sum outside its community, the sum of all, and the largest.
pub(crate) struct Sums {
    pub(crate) outside: i64,
    pub(crate) total: i64,
    pub(crate) largest: i64,
}
