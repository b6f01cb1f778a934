//! The methods, and one scored run of one.

use std::num::NonZeroUsize;
use std::path::Path;
use std::process::Command;
use std::str::FromStr;
use std::{fmt, fs};

use nashnet::metrics::{onmi_lfk, overlapping_modularity, restrict};
use serde::Deserialize;

use crate::graphs::Prepared;
use crate::install::{Kind, Tools, source};
use crate::results::{Problem, Run};
use crate::{Result, process};

/// Each method's name and kind, and whether it can use several threads.
const KNOWN: [(&str, Kind, bool); 11] = [
    ("reassign", Kind::Game, true),
    ("auto", Kind::Game, true),
    ("cfg-noncoop", Kind::Game, true),
    ("coalition", Kind::Game, true),
    ("shapley-diffusion", Kind::Game, true),
    ("plm", Kind::Python, true),
    ("parallel-leiden", Kind::Python, true),
    ("libreville", Kind::Python, true),
    ("igraph-leiden", Kind::Python, false),
    ("infomap", Kind::Python, true),
    ("single-clustering", Kind::Rust, false),
];

pub(crate) const DEFAULT: &str = "reassign,reassign@1,plm,auto,auto@1,igraph-leiden,cfg-noncoop,\
    cfg-noncoop@1,parallel-leiden,libreville,coalition,single-clustering,shapley-diffusion,infomap";

/// A game or a peer, with its own number of threads or the run's.
#[derive(Clone, Debug)]
pub(crate) struct Method {
    name: &'static str,
    kind: Kind,
    threads: Option<NonZeroUsize>,
}

#[derive(Deserialize)]
struct Report {
    seconds: Seconds,
}

#[derive(Deserialize)]
struct Seconds {
    read: f64,
    solve: f64,
}

impl FromStr for Method {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let (name, threads) = text.split_once('@').map_or((text, None), |(a, b)| (a, Some(b)));
        let Some(&(name, kind, parallel)) = KNOWN.iter().find(|known| known.0 == name) else {
            return Err(format!("expected one of {}", KNOWN.map(|known| known.0).join(", ")));
        };
        let threads = threads.map(str::parse::<NonZeroUsize>).transpose();
        match threads.map_err(|_| "expected a positive number of threads after @")? {
            threads if parallel => Ok(Self { name, kind, threads }),
            None | Some(NonZeroUsize::MIN) => {
                Ok(Self { name, kind, threads: Some(NonZeroUsize::MIN) })
            }
            Some(_) => Err(format!("{name} runs on one thread")),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)?;
        self.threads.map_or(Ok(()), |threads| write!(out, "@{threads}"))
    }
}

impl Method {
    pub(crate) fn name(&self) -> &'static str {
        self.name
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    pub(crate) fn threads(&self, usual: usize) -> usize {
        self.threads.map_or(usual, NonZeroUsize::get)
    }

    /// Runs the method in a process of its own, and scores the communities that it wrote.
    pub(crate) fn run(
        &self,
        tools: &Tools,
        input: &Prepared,
        seed: u64,
        threads: usize,
        timeout: u64,
    ) -> std::result::Result<Run, Problem> {
        let attempt = || -> Result<Option<Run>> {
            let (found, report) = (tools.scratch.join("found.txt"), tools.scratch.join("run.json"));
            for stale in [&found, &report] {
                fs::write(stale, "")?;
            }
            let files = [&input.file, &found, &report].map(|path| path.as_path());
            let command = self.command(tools, files, seed, self.threads(threads));
            let Some(usage) = process::watch(&command, timeout)? else { return Ok(None) };
            let Report { seconds } = serde_json::from_slice(&fs::read(report)?)?;
            let found = nashnet::io::read_communities(&input.graph, found)?.into_value();
            let onmi = input.truth.as_ref().map(|truth| onmi_lfk(&restrict(&found, truth)?, truth));
            Ok(Some(Run {
                read: seconds.read,
                solve: seconds.solve,
                peak_bytes: usage.peak_bytes,
                communities: found.community_count(),
                modularity: overlapping_modularity(&input.graph, &found)?,
                onmi: onmi.transpose()?,
            }))
        };
        attempt().map_err(|error| Problem::Failed(error.to_string()))?.ok_or(Problem::Slow(timeout))
    }

    fn command(&self, tools: &Tools, files: [&Path; 3], seed: u64, threads: usize) -> Command {
        let [graph, found, report] = files;
        let (seed, threads) = (seed.to_string(), threads.to_string());
        let mut command = Command::new(match self.kind {
            Kind::Game => &tools.nashnet,
            Kind::Python => &tools.python,
            Kind::Rust => &tools.single_clustering,
        });
        match self.kind {
            Kind::Game => {
                command.arg("detect").arg(graph).arg("-o").arg(found).arg("--report").arg(report);
                command.args(["--game", self.name, "--seed", &seed, "--threads", &threads])
            }
            Kind::Python => {
                command.arg(source("peers/peers.py")).arg(self.name);
                command.args(files).args([seed, threads])
            }
            Kind::Rust => command.args(files).arg(seed),
        };
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_list_has_every_method() {
        let methods: Vec<Method> = DEFAULT.split(',').map(|name| name.parse().unwrap()).collect();
        assert!(KNOWN.iter().all(|known| methods.iter().any(|method| method.name == known.0)));
    }

    #[test]
    fn threads_follow_an_at_sign() {
        let threads = |text: &str| text.parse::<Method>().map(|method| method.threads(2)).ok();
        assert_eq!(["plm", "plm@4", "igraph-leiden"].map(threads), [Some(2), Some(4), Some(1)]);
        assert_eq!(["plm@0", "igraph-leiden@2", "louvain"].map(threads), [None; 3]);
    }
}
