//! Builds nashnet and installs the peers that a run needs.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Result;

/// The programs to run, and a folder for what they write.
pub(crate) struct Tools {
    pub(crate) nashnet: PathBuf,
    pub(crate) python: PathBuf,
    pub(crate) single_clustering: PathBuf,
    pub(crate) scratch: PathBuf,
}

impl Tools {
    pub(crate) fn install(kinds: &[Kind], cache: &Path, own: Option<&Path>) -> Result<Self> {
        let needs = |kind| kinds.contains(&kind);
        let (target, environment) = (target_folder()?, cache.join("python"));
        let peer_target = cache.join("single-clustering");
        let built =
            |target: &Path, name| target.join("release").join(format!("{name}{EXE_SUFFIX}"));
        let tools = Self {
            nashnet: own.map_or_else(|| built(&target, "nashnet"), Path::to_owned),
            python: environment.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" }),
            single_clustering: built(&peer_target, "single-clustering-peer"),
            scratch: cache.join("run"),
        };
        fs::create_dir_all(&tools.scratch)?;
        if needs(Kind::Game) && own.is_none() {
            build("../crates/cli", &target)?;
        }
        if needs(Kind::Rust) {
            build("peers/single-clustering", &peer_target)?;
        }
        if needs(Kind::Python) {
            install_python(&environment, &tools.python)?;
        }
        Ok(tools)
    }
}

/// A path inside this package.
pub(crate) fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The folder that cargo built this program in.
pub(crate) fn target_folder() -> Result<PathBuf> {
    let program = env::current_exe()?;
    Ok(program.ancestors().nth(2).ok_or("run this program through cargo")?.to_owned())
}

fn build(package: &str, target: &Path) -> Result<()> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--release", "--manifest-path"]).arg(source(package).join("Cargo.toml"));
    run(cargo.arg("--target-dir").arg(target))
}

/// A copy of the requirements inside the environment records that they are installed.
fn install_python(environment: &Path, python: &Path) -> Result<()> {
    let (wanted, installed) = (source("peers/requirements.txt"), environment.join("installed.txt"));
    if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
        eprintln!("installing the Python peers in {}", environment.display());
        let system = env::var_os("PYTHON").unwrap_or("python3".into());
        run(Command::new(system).args(["-m", "venv"]).arg(environment))?;
        run(Command::new(python).args(["-m", "pip", "install", "--quiet", "-r"]).arg(&wanted))?;
        fs::copy(wanted, installed)?;
    }
    Ok(())
}

pub(crate) fn run(command: &mut Command) -> Result<()> {
    match command.stdout(Stdio::from(std::io::stderr())).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} ended with {status}").into()),
        Err(error) => Err(format!("{command:?}: {error}").into()),
    }
}

/// How a method is started.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// `nashnet detect --game NAME`.
    Game,
    /// Through `peers.py`.
    Python,
    /// The driver of single-clustering.
    Rust,
}
