//! The files that `detect` writes.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use nashnet::io::{CommunityFormat, Writer};
use nashnet::{Branch, Cover, Stop};
use serde::Serialize;

use super::report::Run;
use crate::Result;
use crate::facts::write_json;
use crate::output::{
    CommunityOutput, CommunitySink, Sink, create_folder, is_level_name, level_name,
};
use crate::paths::Paths;

#[derive(clap::Args)]
pub(super) struct Files {
    #[command(flatten)]
    communities: CommunityOutput,

    /// Write the game, its parameters, the stop reason, counts and times as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,

    /// Also write each level of the game's hierarchy, as level-0.txt (the finest) and so on
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    levels: Option<PathBuf>,

    /// Write the nested communities, each with its parent and its nodes, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    tree: Option<PathBuf>,

    /// Write how strongly each node belongs to each of its communities, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) strengths: Option<PathBuf>,
}

pub(super) struct Sinks<'a> {
    communities: CommunitySink,
    report: Option<Sink>,
    levels: Option<&'a Path>,
    tree: Option<Sink>,
    strengths: Option<Sink>,
}

impl Files {
    pub(super) fn declare(&self, paths: &mut Paths) -> Result<()> {
        let communities = paths.take("output").unwrap_or("-".into());
        paths.writes("the communities", communities);
        paths.output("report", "the report");
        paths.output("tree", "the tree");
        paths.output("strengths", "the strengths");
        paths.output_folder("levels", "the levels");
        if let Some(folder) = &self.levels {
            paths.writes_in("a level", folder, is_level_name);
        }
        paths.check_one_printed()
    }

    /// Finds a bad path before any long work.
    pub(super) fn open(&self) -> Result<Sinks<'_>> {
        self.levels.as_deref().map(create_folder).transpose()?;
        let open =
            |path: &Option<PathBuf>| path.as_deref().map(|p| Sink::open(Some(p))).transpose();
        Ok(Sinks {
            communities: self.communities.open()?,
            report: open(&self.report)?,
            levels: self.levels.as_deref(),
            tree: open(&self.tree)?,
            strengths: open(&self.strengths)?,
        })
    }
}

#[derive(Serialize)]
struct Strength<'a> {
    node: &'a str,
    community: u32,
    strength: f64,
}

impl Sinks<'_> {
    /// Whether a file lists the nodes one by one, and not by community.
    pub(super) fn go_by_node(&self) -> bool {
        let format = self.communities.format;
        self.strengths.is_some()
            || !matches!(format, CommunityFormat::Lines | CommunityFormat::Json)
    }

    /// Whether the communities are written with the whole graph.
    pub(super) fn write_graph(&self) -> bool {
        matches!(self.communities.format, CommunityFormat::GraphMl | CommunityFormat::Gexf)
    }

    /// The communities come first, so that a later failure does not lose them.
    pub(super) fn write(self, run: &Run) -> Result<()> {
        let Run { graph, outcome, .. } = run;
        let remark = (outcome.stop() == Stop::Cancelled).then_some("cancelled");
        self.communities.write(graph, outcome.cover(), remark)?;
        if let Some(sink) = self.report {
            sink.write(|out| write_json(&run.report(), out))?;
        }
        if let Some(folder) = self.levels {
            write_levels(run, folder, remark)?;
        }
        self.tree.map_or(Ok(()), |sink| write_tree(run, sink))?;
        self.strengths.map_or(Ok(()), |sink| write_strengths(run, sink))
    }
}

/// A game without a hierarchy has one level, its communities.
fn write_levels(run: &Run, folder: &Path, remark: Option<&str>) -> Result<()> {
    let levels: &[Cover] = match run.outcome.hierarchy().levels() {
        [] => std::slice::from_ref(run.outcome.cover()),
        levels => levels,
    };
    let writer = remark.into_iter().fold(Writer::new(), Writer::remark);
    let path = |level: usize| folder.join(level_name(level));
    for (level, cover) in levels.iter().enumerate() {
        Sink::File(path(level)).write(|out| writer.communities(run.graph, cover, out))?;
    }
    if path(levels.len()).exists() {
        let stale = path(levels.len());
        crate::console::note(format_args!("{} is left from an earlier run", stale.display()));
    }
    Ok(())
}

#[derive(Serialize)]
struct Community<'a> {
    id: u32,
    parent: Option<u32>,
    depth: usize,
    chosen: bool,
    nodes: Vec<Cow<'a, str>>,
}

fn write_tree(run: &Run, sink: Sink) -> Result<()> {
    let tree = run.outcome.tree();
    sink.write(|out| {
        write!(out, "{{\"communities\": [")?;
        for branch in tree.communities() {
            let community = Community {
                id: branch.id(),
                parent: branch.parent().map(Branch::id),
                depth: branch.depth(),
                chosen: branch.is_chosen(),
                nodes: branch.nodes().iter().map(|&node| run.graph.name(node)).collect(),
            };
            write!(out, "{}\n  ", if branch.id() == 0 { "" } else { "," })?;
            serde_json::to_writer(&mut *out, &community)?;
        }
        writeln!(out, "\n]}}")
    })
}

fn write_strengths(run: &Run, sink: Sink) -> Result<()> {
    let Run { graph, outcome, .. } = run;
    sink.write(|out| {
        let mut separator = "";
        write!(out, "[")?;
        for node in graph.nodes() {
            let (name, strengths) = (graph.name(node), outcome.strengths(node).unwrap_or_default());
            for (&community, &strength) in outcome.cover().memberships(node).iter().zip(strengths) {
                write!(out, "{}\n  ", std::mem::replace(&mut separator, ","))?;
                serde_json::to_writer(&mut *out, &Strength { node: &name, community, strength })?;
            }
        }
        writeln!(out, "\n]")
    })
}
