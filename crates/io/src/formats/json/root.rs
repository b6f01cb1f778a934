//! What the keys of the outermost object show of a file's dialect.

use crate::formats::signature::json_value_of;

/// The keys under which a graph has its nodes or its edges.
const LISTS: [&str; 4] = ["nodes", "links", "edges", "elements"];

#[derive(Clone, Copy, Default)]
pub(super) struct Root {
    /// Whether nodes and edges are listed. Otherwise each key is a node.
    pub(super) listed: bool,
    /// Whether NetworkX wrote the file. Then all under `graph`, and all but the ends of an edge, is
    /// the user's.
    pub(super) networkx: bool,
    /// Whether the lists are in this object, and not under `graph`.
    pub(super) has_lists: bool,
    /// Whether it is a table, column by column.
    pub(super) has_columns: bool,
}

impl Root {
    pub(super) fn of(head: &str) -> Self {
        let (keys, closed) = keys(head);
        let has = |name, starts: &[char]| {
            keys.iter().any(|key| key.0 == name && key.1.starts_with(starts))
        };
        let networkx = has("multigraph", &['t', 'f']);
        // The graph's own attributes may be longer than what is looked at.
        let wrapped = !closed && keys.last().is_some_and(|key| key.0 == "graph");
        let listed = LISTS.iter().any(|key| json_value_of(head, key).is_some());
        let listed = listed
            || networkx
            || wrapped
            || has("directed", &['t', 'f'])
            || json_value_of(head, "items").is_some() && has("network", &['{']);
        Self {
            listed,
            networkx,
            has_lists: networkx || LISTS.iter().any(|key| has(key, &['[', '{'])),
            has_columns: !listed && has("source", &['[', '{']),
        }
    }
}

/// Each key with the text from its value on, and whether the object ends within the text.
fn keys(head: &str) -> (Vec<(&str, &str)>, bool) {
    let (mut keys, mut depth, mut opening) = (Vec::new(), 0_usize, None);
    let mut bytes = head.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (opening, byte) {
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(start), b'"') => {
                let value = head[at + 1..].trim_start().strip_prefix(':').filter(|_| depth == 1);
                keys.extend(value.map(|value| (&head[start..at], value.trim_start())));
                opening = None;
            }
            (None, b'"') => opening = Some(at + 1),
            (None, b'{' | b'[') => depth += 1,
            (None, b'}' | b']') => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    (keys, depth == 0)
}
