//! Which attributes say nothing about what a node is.

use super::{Attribute, Values};

/// Fewer values than this may all differ by chance.
const FEWEST: usize = 3;

impl Attribute {
    /// Whether it says something about the nodes. An id does not, and neither does what a file has
    /// under `viz.` or `graphics.` to draw them.
    ///
    /// As a heuristic, an id is text that differs for every node, or whole numbers that do and that
    /// either leave no gap or have a name like `id`, `user_id` or `userId`.
    pub fn is_descriptive(&self) -> bool {
        let draws = ["viz.", "graphics."].iter().any(|prefix| self.name.starts_with(prefix));
        !draws && !self.is_identifier()
    }

    pub(super) fn is_identifier(&self) -> bool {
        match self.values() {
            Values::Categories(categories) => {
                let nodes = 0..categories.node_count() as u32;
                let codes = nodes.filter_map(|node| categories.code(node));
                distinct(codes.map(i64::from).collect()).is_some()
            }
            Values::Numbers(numbers) => {
                let present = numbers.iter().filter(|number| !number.is_nan());
                let whole = present.map(|&number| (number.fract() == 0.0).then_some(number as i64));
                whole.collect::<Option<_>>().and_then(distinct).is_some_and(|ids| {
                    let span = ids[ids.len() - 1].abs_diff(ids[0]);
                    span == ids.len() as u64 - 1 || is_named_id(&self.name)
                })
            }
            _ => false,
        }
    }
}

/// The values in order, if they all differ.
fn distinct(mut values: Vec<i64>) -> Option<Vec<i64>> {
    values.sort_unstable();
    (values.len() >= FEWEST && values.is_sorted_by(|a, b| a < b)).then_some(values)
}

fn is_named_id(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let is_id = |word| matches!(word, "id" | "uid" | "nodeid" | "userid" | "index" | "key");
    lower.split(['_', ' ', '.', '-']).any(is_id) || name.ends_with("Id") || name.ends_with("ID")
}
