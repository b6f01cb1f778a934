use crate::{GameError, GraphFacts, NodeFacts};

/// A gain of the summed form. Each node brings a few numbers, and a community's *worth* is any
/// function of their sums and of its inner weight.
///
/// The potential is the sum of worth over communities, and a node's gain is what it adds to that
/// over being alone. So there is always an equilibrium, and groups of nodes move as exactly and
/// nearly as fast as with a [`Pairwise`](crate::Pairwise) gain. Wrap it in
/// [`Summed`](crate::Summed) where a [`Gain`](crate::Gain) is asked for.
///
/// With overlap a node adds its numbers to each of its communities, and a link that lies inside
/// several is divided evenly among them. So that a copy of a community never pays, a community is
/// worth at most `s · worth(inner / s, sums)`, where `s` is the mean over its members of one over
/// their number of labels. For modularity and its like, that bound changes nothing.
///
/// The potential may also have a [term in totals](Self::global_worth) over all communities.
///
/// ```
/// use nashnet_utility::{GraphFacts, NodeFacts, Objective};
///
/// /// Modularity, less half an edge for each member of a community's minority.
/// struct Purity<'a>(&'a [bool]);
///
/// impl Objective for Purity<'_> {
///     type Sums = [f64; 3];
///
///     fn node(&self, node: &NodeFacts) -> [f64; 3] {
///         let red = f64::from(self.0[node.node as usize]);
///         [node.degree, red, 1.0 - red]
///     }
///     fn worth(&self, inner: f64, [volume, red, blue]: [f64; 3], graph: &GraphFacts) -> f64 {
///         inner - volume * volume / (4.0 * graph.total_weight) - 0.5 * red.min(blue)
///     }
/// }
/// ```
pub trait Objective: Sync {
    /// The numbers: `[f64; N]`, or [`Numbers<N>`] for a length at which arrays have no
    /// `Default`. Many numbers that are mostly zero suit a [`SparseObjective`](crate::SparseObjective).
    type Sums: Copy + Default + AsRef<[f64]> + AsMut<[f64]>;

    /// What a node adds to the sums of its community: finite numbers of any sign.
    fn node(&self, node: &NodeFacts) -> Self::Sums;

    /// The worth of a community that has members: a finite number. `inner` is the affinity of the
    /// links inside it, each once and without self-loops.
    ///
    /// Sums are kept as integers, so they do not depend on the order of moves. Counts and short
    /// decimals lose nothing, and other numbers are rounded to 2⁻⁴⁶ of their total.
    fn worth(&self, inner: f64, sums: Self::Sums, graph: &GraphFacts) -> f64;

    /// What a link adds to the inner weight: any finite number. It is asked with the smaller node
    /// first. The default is the link's weight.
    #[inline]
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        let _ = (first, second);
        weight
    }

    /// How many totals over all communities the potential depends on. The next two methods are
    /// called only if there are any.
    fn total_count(&self) -> usize {
        0
    }

    /// Writes what a community that has members adds to each of the totals.
    fn totals(&self, inner: f64, sums: Self::Sums, graph: &GraphFacts, totals: &mut [f64]) {
        let _ = (inner, sums, graph, totals);
    }

    /// A term of the potential beside the communities' worths: a finite function of the totals. They
    /// are floating-point sums, so one that should be zero may be just below it.
    fn global_worth(&self, totals: &[f64], graph: &GraphFacts) -> f64 {
        let _ = (totals, graph);
        0.0
    }

    /// Refuses a graph on which the objective has no meaning, before play.
    fn check(&self, graph: &GraphFacts) -> Result<(), GameError> {
        let _ = graph;
        Ok(())
    }

    /// Values for an outcome to report, by name.
    fn parameters(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// How a node with several labels counts. By default it counts whole in each of its communities.
    fn overlap(&self) -> Overlap {
        Overlap::default()
    }
}

impl<O: Objective + ?Sized> Objective for &O {
    type Sums = O::Sums;

    #[inline]
    fn node(&self, node: &NodeFacts) -> O::Sums {
        (**self).node(node)
    }

    #[inline(always)]
    fn worth(&self, inner: f64, sums: O::Sums, graph: &GraphFacts) -> f64 {
        (**self).worth(inner, sums, graph)
    }

    #[inline]
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        (**self).affinity(first, second, weight)
    }

    fn total_count(&self) -> usize {
        (**self).total_count()
    }

    #[inline]
    fn totals(&self, inner: f64, sums: O::Sums, graph: &GraphFacts, totals: &mut [f64]) {
        (**self).totals(inner, sums, graph, totals);
    }

    #[inline(always)]
    fn global_worth(&self, totals: &[f64], graph: &GraphFacts) -> f64 {
        (**self).global_worth(totals, graph)
    }

    fn check(&self, graph: &GraphFacts) -> Result<(), GameError> {
        (**self).check(graph)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        (**self).parameters()
    }

    fn overlap(&self) -> Overlap {
        (**self).overlap()
    }
}

/// [Sums](Objective::Sums) of any length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Numbers<const N: usize>(pub [f64; N]);

impl<const N: usize> Default for Numbers<N> {
    fn default() -> Self {
        Self([0.0; N])
    }
}

impl<const N: usize> AsRef<[f64]> for Numbers<N> {
    fn as_ref(&self) -> &[f64] {
        &self.0
    }
}

impl<const N: usize> AsMut<[f64]> for Numbers<N> {
    fn as_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}

/// How a node with several labels counts in an [`Objective`], and which moves it has.
///
/// An objective that divides or dilutes is not given the bound on copies, and must see to it that
/// they do not pay.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlap {
    /// A bit for each of the sums that a node divides evenly among its communities.
    pub divided: u32,
    /// `c(1), c(2), …`, where `c(1)` is 0 and the last holds for all larger counts. A link whose
    /// ends hold `a` and `b` labels and share `s` adds its affinity times `c(s) − c(a) − c(b)` to
    /// the potential.
    pub dilution: Vec<f64>,
    /// A node may take a further label only if this many of its neighbours hold it.
    pub least_neighbors: u32,
    /// Whether only a node with one label may switch.
    pub single_switches: bool,
}

impl Overlap {
    /// The dilution `c` for a count of one or more.
    #[inline]
    pub fn dilution(&self, count: usize) -> f64 {
        self.dilution.get(count - 1).or(self.dilution.last()).copied().unwrap_or(0.0)
    }

    /// Whether the sum at this place is divided.
    #[inline]
    pub fn divides(&self, place: usize) -> bool {
        place < 32 && self.divided >> place & 1 == 1
    }

    /// Whether worth is bounded so that copies do not pay. An objective that divides or dilutes sees
    /// to that itself.
    pub(crate) fn bounds_copies(&self) -> bool {
        self.divided == 0 && self.dilution.is_empty()
    }
}
