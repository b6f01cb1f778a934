//! What people call their columns.

/// Pairs that name an edge's two ends wherever they stand.
const SOURCES: &str = "source src from sender origin start tail citing follower orig";
const TARGETS: &str = "target trg tgt dst dest destination to receiver recipient end head cited \
    followee followed";

/// Words that may head a column of nodes, but may also be nodes.
const NODES: &str = "u v i j id node nodes vertex name label user item person people actor movie \
    film author paper hero comic character gene protein word member group event friend ego alter \
    parent child left right row col column customer product page account player team company \
    employee manager student course tag hashtag quelle ziel von nach origen destino cible";

/// Nodes of these two kinds are never the same nodes, and neither are two kinds of thing.
const PEOPLE: &str = "user person people customer client member student author actor director \
    employee player reviewer buyer viewer listener patient voter developer";
const THINGS: &str = "item movie film product book paper article event group course class song \
    track artist album game venue business restaurant hotel tag topic project repo company club \
    team anime video recipe sku store page post question drug disease";

/// Relations that are usual in interaction files.
pub(crate) const RELATIONS: &str = "pp pd pr rc cr gl pm mp interacts interactswith \
    activates inhibits binds regulates activation inhibition incomplexwith";

/// What columns and attributes that hold a community are called, likeliest first.
pub(crate) const COMMUNITY_NAMES: &str = "communities community communityid modularityclass \
    cluster clusterid membership partition module group groupid gt groundtruth truth leiden louvain infomap class club \
    faction block department category comm value label";

/// What the column of nodes is called in a table of their communities.
pub(crate) const NODE_COLUMNS: &str =
    "node nodeid id vertex vertexid name nodename member user userid label";

/// What holds the weight only if it may be negative.
const SIGNS: &str = "sign correlation corr cor r rho pearson spearman";

const WEIGHTS: &str = "weight weights w wt wgt value strength count freq frequency score \
    combinedscore rating gewicht poids peso";

const TIMES: &str = "time timestamp t ts date datetime unixtime unixts epoch createdat created \
    when day year month datum fecha";

/// Lowercase letters and digits only, so that case, spaces and punctuation do not matter.
pub(crate) fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The place of a key in a list of words.
pub(crate) fn rank(words: &str, key: &str) -> Option<usize> {
    words.split(' ').position(|word| word == key)
}

/// `FromNodeId` and `source_name` are `from` and `source`.
fn stem(key: &str) -> &str {
    // Neo4j's import files have `:START_ID(Person)`.
    let spaced = ["start", "end"]
        .into_iter()
        .find(|end| key.strip_prefix(end).is_some_and(|rest| rest.starts_with("id")));
    let key = spaced.map_or(key, |end| &key[..end.len() + 2]);
    ["id", "name", "label", "node", "vertex", "user"].iter().fold(key, |key, suffix| {
        key.strip_suffix(suffix).filter(|stem| !stem.is_empty()).unwrap_or(key)
    })
}

/// Each function ranks a column's key for one role; lower is better.
pub(crate) fn source(key: &str) -> Option<usize> {
    rank(SOURCES, stem(key)).map(|rank| 2 * rank + usize::from(stem(key) != key))
}

pub(crate) fn target(key: &str) -> Option<usize> {
    rank(TARGETS, stem(key)).map(|rank| 2 * rank + usize::from(stem(key) != key))
}

pub(crate) fn weight(key: &str) -> Option<usize> {
    let weight_like = key.starts_with("weight") || key.ends_with("weight");
    rank(WEIGHTS, key).map(|rank| 2 * rank).or(weight_like.then_some(1))
}

pub(crate) fn signed_weight(key: &str) -> Option<usize> {
    weight(key).or_else(|| Some(100 + rank(SIGNS, key)?))
}

pub(crate) fn time(key: &str) -> Option<usize> {
    let time_like = ["time", "date", "timestamp"].iter().any(|word| key.ends_with(word));
    rank(TIMES, key).or((time_like || key.starts_with("timestamp")).then_some(usize::MAX))
}

pub(crate) fn layer(key: &str) -> Option<usize> {
    rank("layer layerid layername", key)
}

/// Whether a row or a column with this label holds sums.
pub(crate) fn is_margin(key: &str) -> bool {
    rank("total all sum grandtotal", key).is_some()
}

pub(crate) fn direction(key: &str) -> Option<usize> {
    rank("type direction edgetype", key)
}

pub(crate) fn may_name_nodes(key: &str) -> bool {
    rank(NODES, stem(key)).or(source(key)).or(target(key)).is_some()
}

/// Whether some of the keys name an edge's first node, and some its second.
pub(crate) fn names_both_ends(keys: &[String]) -> bool {
    keys.iter().any(|key| source(key).is_some()) && keys.iter().any(|key| target(key).is_some())
}

/// Whether two keys name different kinds of node, as `userid` and `movieid` do. `None` if unknown.
pub(crate) fn differ_in_kind(first: &str, second: &str) -> Option<bool> {
    let kind =
        |key| rank(PEOPLE, stem(key)).map(|_| 0).or_else(|| Some(1 + rank(THINGS, stem(key))?));
    Some(kind(first)? != kind(second)?)
}

/// Where two keys such as `node1id` and `node2id`, or `genea` and `geneb`, differ.
pub(crate) fn twins(first: &str, second: &str) -> Option<usize> {
    let at = first.bytes().zip(second.bytes()).position(|(one, two)| one != two)?;
    let marks = [first, second].map(|key| key.as_bytes()[at]);
    let paired = [b"12", b"ab", b"ij", b"uv", b"xy"].contains(&&marks) && first != "1";
    (paired && first[at + 1..] == second[at + 1..]).then_some(at)
}
