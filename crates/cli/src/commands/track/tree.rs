//! Each snapshot's tree, as `detect --tree` writes one but under lasting ids.

use std::io::{self, Write};

use nashnet::dynamic::{TrackedCommunity, TreeTracker};
use serde_json::json;

/// `changed` has the ids of the communities that began, ended or have other members.
pub(super) fn write(tracker: &TreeTracker, changed: &[u64], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"changed\": {},\n\"communities\": [", json!(changed))?;
    for (place, community) in tracker.tree().into_iter().enumerate() {
        let TrackedCommunity { id, parent, depth, chosen, nodes, .. } = community;
        let community =
            json!({"id": id, "parent": parent, "depth": depth, "chosen": chosen, "nodes": nodes});
        write!(out, "{}\n  {community}", if place == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]}}")
}
