//! The attribute values that are over-represented in a community.

use std::fmt;

use libm::log;
use nashnet_graph::internal::Tally;
use nashnet_graph::{Attribute, Values};

use super::best;

/// The evidence, in nats, that a trait needs beyond the logarithm of the number of values that
/// were tried. Chance gives that much for about one attribute in twenty.
const MARGIN: f64 = 2.0;

/// An attribute value or a tag that is over-represented in a community, or a number that is higher
/// or lower there. It displays as `office: Lima`, `high age`, or the bare tag.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trait {
    /// The attribute's name. A column of features is `name[column]`, counted from 0.
    pub attribute: String,
    /// The category or the tag, and `None` for a number.
    pub value: Option<String>,
    /// The share of the members that have the value, or their mean. Missing values do not count.
    pub inside: f64,
    /// The same over all the graph's nodes.
    pub overall: f64,
    /// The log-likelihood ratio, in nats, of the members differing from the other nodes: binomial
    /// for a value, and normal for a number. It ranks traits, and is no test of an attribute that
    /// the communities were found with.
    pub evidence: f64,
    is_tag: bool,
}

impl fmt::Display for Trait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Some(tag) if self.is_tag => f.write_str(tag),
            Some(value) => write!(f, "{}: {value}", self.attribute),
            None if self.inside > self.overall => write!(f, "high {}", self.attribute),
            None => write!(f, "low {}", self.attribute),
        }
    }
}

/// An attribute with its totals over all nodes.
pub(super) struct Background<'a> {
    attribute: &'a Attribute,
    /// For categories and tags: the nodes that have each value, and those that could have.
    holders: Tally<u32>,
    known: usize,
    /// For numbers and features: each column's.
    moments: Vec<Moments>,
}

impl<'a> Background<'a> {
    pub(super) fn new(attribute: &'a Attribute) -> Self {
        let (nodes, mut holders) = (0..attribute.node_count() as u32, Tally::default());
        let known = count_values(attribute.values(), nodes.clone(), &mut holders);
        Self { attribute, holders, known, moments: moments(attribute.values(), nodes) }
    }

    /// Adds the clearest traits of some nodes to `traits`. `counts` is scratch memory.
    pub(super) fn find_traits(
        &self,
        members: &[u32],
        counts: &mut Tally<u32>,
        traits: &mut Vec<Trait>,
    ) {
        if members.len() < 2 {
            return;
        }
        let (values, members) = (self.attribute.values(), members.iter().copied());
        let (size, total) =
            (count_values(values, members.clone(), counts) as f64, self.known as f64);
        let shared = counts.entries().iter().filter(|entry| entry.1 > 1);
        let shares = shared.filter_map(|&(value, count)| {
            let (count, all) = (f64::from(count), f64::from(self.holders.get(value)));
            let apart = || binomial(count, size) + binomial(all - count, total - size);
            let (inside, overall) = (count / size, all / total);
            (inside > overall).then(|| (value, inside, overall, apart() - binomial(all, total)))
        });
        let columns = (0..).zip(moments(values, members)).zip(&self.moments);
        let means =
            columns.map(|((column, own), all)| (column, own.mean, all.mean, own.against(all)));
        let tried = self.holders.entries().len() + 2 * self.moments.len();
        let clear = shares.chain(means).filter(|found| found.3 >= log(tried as f64) + MARGIN);
        let clearest = best(clear.collect(), |a, b| b.3.total_cmp(&a.3).then(a.0.cmp(&b.0)));
        traits.extend(clearest.into_iter().map(|(index, inside, overall, evidence)| {
            let (name, index) = (self.attribute.name(), index as usize);
            let (attribute, value) = match values {
                Values::Categories(all) => (name.into(), Some(all.names()[index].clone())),
                Values::Tags(all) => (name.into(), Some(all.names()[index].clone())),
                Values::Sparse(_) => (format!("{name}[{index}]"), Some("nonzero".into())),
                Values::Dense(_) => (format!("{name}[{index}]"), None),
                _ => (name.into(), None),
            };
            let is_tag = matches!(values, Values::Tags(_));
            Trait { attribute, value, inside, overall, evidence, is_tag }
        }));
    }
}

/// Counts the nodes with each category, tag or sparse feature. Returns how many are not missing.
fn count_values(
    values: &Values,
    nodes: impl Iterator<Item = u32>,
    counts: &mut Tally<u32>,
) -> usize {
    counts.clear();
    let matrix = match values {
        Values::Categories(all) => {
            return nodes.filter_map(|node| all.code(node)).inspect(|&c| counts.add(c, 1)).count();
        }
        Values::Tags(tags) => tags.counts(),
        Values::Sparse(matrix) => matrix,
        _ => return 0,
    };
    nodes.inspect(|&node| matrix.row(node).for_each(|entry| counts.add(entry.0, 1))).count()
}

/// The log-likelihood of `count` successes in `trials`, at their own rate.
fn binomial(count: f64, trials: f64) -> f64 {
    let term = |part: f64| if part > 0.0 { part * log(part / trials) } else { 0.0 };
    term(count) + term(trials - count)
}

/// Welford's running mean and sum of squared deviations.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, value: f64) {
        if !value.is_nan() {
            let step = value - self.mean;
            self.count += 1.0;
            self.mean += step / self.count;
            self.squares += step * (value - self.mean);
        }
    }

    /// The log-likelihood ratio of this part of `all` having a mean of its own.
    fn against(&self, all: &Self) -> f64 {
        let (gap, rest) = (self.mean - all.mean, all.count - self.count);
        let explained = gap * gap * self.count * all.count / rest / all.squares;
        if self.count < 2.0 || !explained.is_finite() {
            return 0.0;
        }
        // A number that divides the nodes exactly says as much as a category that does.
        (-all.count / 2.0 * log(1.0 - explained.min(1.0))).min(-binomial(self.count, all.count))
    }
}

fn moments(values: &Values, nodes: impl Iterator<Item = u32>) -> Vec<Moments> {
    match values {
        Values::Numbers(numbers) => {
            let mut all = Moments::default();
            nodes.for_each(|node| all.add(numbers[node as usize]));
            vec![all]
        }
        Values::Dense(matrix) => {
            let mut columns = vec![Moments::default(); matrix.width()];
            for node in nodes {
                columns.iter_mut().zip(matrix.row(node)).for_each(|(to, &x)| to.add(x.into()));
            }
            columns
        }
        _ => Vec::new(),
    }
}
