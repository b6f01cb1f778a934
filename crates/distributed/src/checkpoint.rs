//! The state of a run on disk, from which it can go on.
//!
//! Each process keeps two files and replaces them in turn. No process starts a checkpoint before
//! all have finished the last, so whenever one dies there is a round that all of them have.
//!
//! A file is [`MAGIC`], the version in 32 bits, the terms of the run, the [`State`] and the SHA-256
//! of all that, each as [`Wire`] writes it. The versions differ only in the state's bytes. Users
//! keep these files, so any change needs a new version, and the old ones must still be read.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nashnet_io::write_atomically;
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::net::{Mesh, Terms};
use crate::wire::Wire;

const MAGIC: &[u8] = b"nashnet checkpoint\n";
const VERSION: u32 = 3;

/// What is saved between two rounds. A run is deterministic, so its round tells the rest.
pub(crate) struct State {
    pub(crate) version: u32,
    pub(crate) round: u64,
    pub(crate) bytes: Vec<u8>,
}

pub(crate) struct Checkpoints {
    paths: [PathBuf; 2],
    next: usize,
    terms: Terms,
    interval: Option<Duration>,
    last: Instant,
    /// How long the last checkpoint took.
    cost: Duration,
}

impl Checkpoints {
    /// Makes the folder, so that a bad one is found before any work.
    pub(crate) fn new(folder: &Path, process: usize, interval: Option<Duration>) -> Result<Self> {
        nashnet_io::output::create_folder(folder).map_err(|error| problem(folder, error))?;
        let paths =
            ["a", "b"].map(|turn| folder.join(format!("process-{process}-{turn}.checkpoint")));
        drop(nashnet_io::AtomicFile::create(&paths[0])?);
        Ok(Self {
            paths,
            next: 0,
            terms: Terms::new(),
            interval,
            last: Instant::now(),
            cost: Duration::ZERO,
        })
    }

    /// The latest state that every process has of the run with these terms.
    pub(crate) fn resume(&mut self, mesh: &mut Mesh, terms: Terms) -> Result<Option<State>> {
        (self.terms, self.last) = (terms, Instant::now());
        let mut states = [self.read(&self.paths[0])?, self.read(&self.paths[1])?];
        let own: Vec<u64> = states.iter().flatten().map(|state| state.round).collect();
        let all = mesh.gather(&own)?;
        let common = own.into_iter().filter(|round| all.iter().all(|of| of.contains(round))).max();
        let turn = states.iter().position(|s| s.as_ref().is_some_and(|s| Some(s.round) == common));
        self.next = turn.map_or(0, |turn| 1 - turn);
        Ok(turn.and_then(|turn| states[turn].take()))
    }

    /// Whether any process thinks it time for a checkpoint.
    pub(crate) fn due(&self, mesh: &mut Mesh) -> Result<bool> {
        let interval = self.interval.unwrap_or(20 * self.cost);
        Ok(mesh.sum(u64::from(self.last.elapsed() >= interval))? > 0)
    }

    pub(crate) fn save(
        &mut self,
        mesh: &mut Mesh,
        round: u64,
        state: impl FnOnce() -> Vec<u8>,
    ) -> Result<()> {
        let (start, state) = (Instant::now(), state());
        let head = [MAGIC, &(VERSION, self.terms.clone(), round).to_bytes()].concat();
        let digest = Sha256::new().chain_update(&head).chain_update(&state).finalize();
        write_atomically(&self.paths[self.next], |out| {
            [&head[..], &state, &digest].iter().try_for_each(|part| out.write_all(part))
        })?;
        mesh.barrier()?;
        (self.next, self.last, self.cost) = (1 - self.next, Instant::now(), start.elapsed());
        Ok(())
    }

    /// The error for a state that was read whole but makes no sense.
    pub(crate) fn damaged(&self) -> Error {
        problem(&self.paths[1 - self.next], DAMAGED)
    }

    /// The result is written by now, so a file that stays behind is no failure.
    pub(crate) fn remove(self) {
        self.paths.iter().for_each(|path| _ = fs::remove_file(path));
    }

    fn read(&self, path: &Path) -> Result<Option<State>> {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|error| problem(path, error))?,
        };
        let mut rest = bytes.strip_prefix(MAGIC).ok_or_else(|| problem(path, DAMAGED))?;
        let version = u32::take(&mut rest).ok_or_else(|| problem(path, DAMAGED))?;
        if !(1..=VERSION).contains(&version) {
            let message =
                format!("its format is version {version}, and this nashnet reads 1 to {VERSION}");
            return Err(problem(path, message));
        }
        let whole = rest.split_last_chunk::<32>().and_then(|(mut rest, digest)| {
            let sound = Sha256::digest(&bytes[..bytes.len() - digest.len()])[..] == *digest;
            Some((<(Terms, u64)>::take(&mut rest).filter(|_| sound)?, rest))
        });
        let ((terms, round), rest) = whole.ok_or_else(|| problem(path, DAMAGED))?;
        if let Some((what, ours, theirs)) = crate::net::difference(&self.terms, &terms) {
            let message = format!(
                "it is from a run that differs in its {what}: {theirs}, and now {ours}; remove it \
                 or use another folder"
            );
            return Err(problem(path, message));
        }
        Ok(Some(State { version, round, bytes: rest.into() }))
    }
}

const DAMAGED: &str = "it is damaged, or not a checkpoint; remove it to go on without it";

fn problem(path: &Path, problem: impl ToString) -> Error {
    Error::Checkpoint { path: path.into(), problem: problem.to_string() }
}
