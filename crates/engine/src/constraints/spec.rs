/// What the communities must satisfy. A move that would break a constraint is not allowed, and the
/// equilibrium is among the moves that are. In a partition, nodes tied by must-links move together.
///
/// With overlap, a must-link asks for a shared community and a cannot-link for none, and a node
/// counts in the size of each of its communities. Play then starts from a partition, so one must
/// exist that meets the constraints.
///
/// Constraints that contradict one another, or the pins, give a
/// [`Conflict`](nashnet_utility::GameError::Conflict) that names them. A start need not meet them.
///
/// ```
/// use nashnet_engine::{Constraints, Method, Solver};
/// use nashnet_utility::Modularity;
///
/// let karate = nashnet_graph::classics::karate();
/// let method = Method::new(Modularity::default()).multilevel();
/// let halves = Constraints::new().communities(2).max_size(17).cannot_link(0, 33);
/// let found = method.clone().constraints(halves).solve(&karate)?;
/// assert!(found.communities().all(|members| members.len() == 17));
///
/// let absurd = Constraints::new().must_link(0, 1).must_link(1, 2).cannot_link(0, 2);
/// let error = method.constraints(absurd).solve(&karate).unwrap_err();
/// assert!(error.to_string().ends_with(r#""1" - "2" - "3""#));
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Constraints {
    pub(super) must_links: Vec<[u32; 2]>,
    pub(super) cannot_links: Vec<[u32; 2]>,
    pub(super) min_size: Option<usize>,
    pub(super) max_size: Option<usize>,
    pub(super) communities: Option<usize>,
}

impl Constraints {
    /// No constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps two nodes in one community, whether or not they are linked.
    pub fn must_link(mut self, first: u32, second: u32) -> Self {
        self.must_links.push([first, second]);
        self
    }

    /// Keeps two nodes in different communities.
    pub fn cannot_link(mut self, first: u32, second: u32) -> Self {
        self.cannot_links.push([first, second]);
        self
    }

    /// The fewest nodes in a community. Isolated nodes must then join others too.
    pub fn min_size(self, nodes: usize) -> Self {
        Self { min_size: Some(nodes), ..self }
    }

    /// The most nodes in a community.
    pub fn max_size(self, nodes: usize) -> Self {
        Self { max_size: Some(nodes), ..self }
    }

    /// Asks for exactly this many communities.
    pub fn communities(self, count: usize) -> Self {
        Self { communities: Some(count), ..self }
    }

    /// The nodes of the must-links, and those of the cannot-links.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = &[u32]> {
        [&self.must_links, &self.cannot_links].into_iter().map(|pairs| pairs.as_flattened())
    }

    /// The same constraints on nodes that have new numbers, with the pairs in ascending order.
    pub(crate) fn renumbered(&self, new: &[u32]) -> Self {
        let mut all = self.clone();
        for pairs in [&mut all.must_links, &mut all.cannot_links] {
            pairs.as_flattened_mut().iter_mut().for_each(|node| *node = new[*node as usize]);
            pairs.iter_mut().for_each(|pair| pair.sort_unstable());
            pairs.sort_unstable();
        }
        all
    }

    /// The number of communities asked for, if any.
    pub fn count(&self) -> Option<usize> {
        self.communities
    }

    /// Whether none is set.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The constraints that are set, for an outcome to report.
    pub fn parameters(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let pairs = |pairs: &[_]| Some(pairs.len()).filter(|&count| count > 0);
        let all = [
            ("must_links", pairs(&self.must_links)),
            ("cannot_links", pairs(&self.cannot_links)),
            ("min_size", self.min_size),
            ("max_size", self.max_size),
            ("communities", self.communities),
        ];
        all.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}
